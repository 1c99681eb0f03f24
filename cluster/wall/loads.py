"""The loads of some sea states by every method of a case, as stored variables."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cluster.wall.case import Case
from coupler.arrays import Floats
from coupler.wall.design import Design
from coupler.wall.names import GROUP
from coupler.wall.section import Load

if TYPE_CHECKING:
    from cluster.wall.record_group import GroupLoads

# As `panel_io.variables.Variables`, but known to hold arrays.
Arrays = dict[str, tuple[tuple[str, ...], NDArray[Any]]]


@dataclass(frozen=True)
class Loads:
    """`groups` holds the second-order group of each row that has one."""

    variables: Arrays
    groups: "dict[int, GroupLoads]"


def method_loads(case: Case, rows: slice, design: Design, profiles: bool) -> Loads:
    """Crest and trough loads, with dimensions (sea_state, method, exceedance) and perhaps z."""
    z = case.levels(rows) if profiles else np.empty((1, 1, 0))
    crests = {m: design.crest_load(m, z) for m in case.methods if m != GROUP}
    troughs = {m: design.trough_load(m, z) for m in case.trough_methods if m != GROUP}
    shape, groups = design.height.shape, {}
    if GROUP in case.methods:
        groups = {
            row: _group(case, rows, design, z, row)
            for row in np.flatnonzero(design.sea.hm0).tolist()
        }
        crests[GROUP], troughs[GROUP] = (
            _gathered(groups, side, shape, z) for side in ("", "seaward_")
        )

    variables: Arrays = {}
    sides = [("", "method", [crests[method] for method in case.methods])]
    if troughs:
        sides.append(("_trough", "trough_method", [troughs[m] for m in case.trough_methods]))
    for ending, axis, loads in sides:
        dims = ("sea_state", axis, "exceedance")
        variables[f"force{ending}"] = dims, _stacked([load.force for load in loads], shape)
        variables[f"moment{ending}"] = dims, _stacked([load.moment for load in loads], shape)
        if profiles:
            pressure = _stacked([load.pressure for load in loads], (*shape, z.shape[-1]))
            variables[f"pressure{ending}"] = (*dims, "z"), pressure.astype(np.float32)
    # The pressure under the base falls linearly from the front edge to nothing at the heel.
    front = _stacked([crests[method].base_pressure for method in case.methods], shape)
    dims, width = ("sea_state", "method", "exceedance"), case.wall.width
    variables["uplift"] = dims, front * width / 2
    variables["uplift_moment"] = dims, front * width**2 / 3
    return Loads(variables, groups)


def _stacked(parts: Sequence[Floats], shape: tuple[int, ...]) -> Floats:
    return np.stack([np.broadcast_to(part, shape) for part in parts], axis=1)


def _group(case: Case, rows: slice, design: Design, z: Floats, row: int) -> "GroupLoads":
    from cluster.wall.record_group import group_loads

    count, wall, spectra = len(design.height), design.wall, case.sea.spectra
    depth, base, top, angle = (
        float(np.broadcast_to(value, (count, 1))[row, 0])
        for value in (wall.depth, wall.base_depth, wall.freeboard, np.degrees(wall.angle))
    )
    density, directions = design.sea.density[row], None
    if spectra and spectra.directional is not None and spectra.angle is not None:
        density = spectra.directional[rows][row]
        directions = spectra.direction + (angle - spectra.angle[rows][row])
    return group_loads(
        case.settings,
        design.sea.frequency,
        density,
        design.height[row] / 2,
        depth=depth,
        water_density=wall.density,
        gravity=wall.gravity,
        reflection=wall.reflection,
        angle=angle,
        bottom=-base,
        top=top if np.isfinite(top) else None,
        z=np.broadcast_to(z, (count, 1, z.shape[-1]))[row, 0],
        directions=directions,
        judged=len(case.exceedance),
    )


def _gathered(
    groups: "dict[int, GroupLoads]", side: str, shape: tuple[int, ...], z: Floats
) -> Load:
    """The groups' landward or seaward loads, which are 0 in a calm."""
    load = Load(np.zeros(shape), np.zeros(shape), np.zeros(shape), np.zeros((*shape, z.shape[-1])))
    for row, group in groups.items():
        load.force[row], load.moment[row], load.base_pressure[row], load.pressure[row] = (
            getattr(group, side + name) for name in ("force", "moment", "bed_pressure", "pressure")
        )
    return load
