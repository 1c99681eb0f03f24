"""The loads of some sea states by every method of a case, as stored variables."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cluster.wall.case import Case
from coupler.arrays import Floats
from coupler.wall.design import Design
from coupler.wall.names import GROUP
from coupler.wall.section import Load

# As `panel_io.variables.Variables`, but known to hold arrays.
Arrays = dict[str, tuple[tuple[str, ...], NDArray[Any]]]


@dataclass(frozen=True)
class Loads:
    """`histories` and `warnings` are the second-order group's own, for the last sea state."""

    variables: Arrays
    histories: Arrays
    warnings: tuple[str, ...]


def method_loads(case: Case, rows: slice, design: Design, profiles: bool) -> Loads:
    """Crest and trough loads, with dimensions (sea_state, method, exceedance) and perhaps z."""
    z = case.levels(rows) if profiles else np.empty((1, 1, 0))
    crests = {m: design.crest_load(m, z) for m in case.methods if m != GROUP}
    troughs = {m: design.trough_load(m, z) for m in case.trough_methods if m != GROUP}
    histories: Arrays = {}
    warnings: tuple[str, ...] = ()
    if GROUP in case.methods:
        crests[GROUP], troughs[GROUP], histories, warnings = _groups(case, rows, design, z)

    variables: Arrays = {}
    sides = [("", "method", [crests[method] for method in case.methods])]
    if troughs:
        sides.append(("_trough", "trough_method", [troughs[m] for m in case.trough_methods]))
    shape = design.height.shape
    for ending, axis, loads in sides:
        dims = ("sea_state", axis, "exceedance")
        variables[f"force{ending}"] = dims, _stacked([load.force for load in loads], shape)
        variables[f"moment{ending}"] = dims, _stacked([load.moment for load in loads], shape)
        if profiles:
            pressure = _stacked([load.pressure for load in loads], (*shape, z.shape[-1]))
            variables[f"pressure{ending}"] = (*dims, "z"), pressure.astype(np.float32)
    # The pressure under the base falls linearly from the front edge to nothing at the heel.
    front = _stacked([crests[method].base_pressure for method in case.methods], shape)
    dims, width = variables["force"][0], case.wall.width
    variables["uplift"] = dims, front * width / 2
    variables["uplift_moment"] = dims, front * width**2 / 3
    return Loads(variables, histories, warnings)


def _stacked(parts: Sequence[Floats], shape: tuple[int, ...]) -> Floats:
    return np.stack([np.broadcast_to(part, shape) for part in parts], axis=1)


def _groups(
    case: Case, rows: slice, design: Design, z: Floats
) -> tuple[Load, Load, Arrays, tuple[str, ...]]:
    from cluster.wall.record_group import group_loads

    count, levels = design.height.shape
    wall, spectra = design.wall, case.sea.spectra
    # Landward and seaward; then force, moment, the pressure at the base, and the profile.
    found = np.zeros((2, count, levels, 3 + z.shape[-1]))
    histories: Arrays = {}
    warnings: tuple[str, ...] = ()
    for row in np.flatnonzero(design.sea.hm0):
        depth, base, top, angle = (
            float(np.broadcast_to(value, (count, 1))[row, 0])
            for value in (wall.depth, wall.base_depth, wall.freeboard, np.degrees(wall.angle))
        )
        density, directions = design.sea.density[row], None
        if spectra and spectra.directional is not None and spectra.angle is not None:
            density = spectra.directional[rows][row]
            directions = spectra.direction + (angle - spectra.angle[rows][row])
        group = group_loads(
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
        found[0, row] = np.column_stack(
            [group.force, group.moment, group.bed_pressure, group.pressure]
        )
        found[1, row] = np.column_stack(
            [
                group.seaward_force,
                group.seaward_moment,
                group.seaward_bed_pressure,
                group.seaward_pressure,
            ]
        )
        histories = {name: (dims, np.asarray(v)) for name, (dims, v) in group.variables.items()}
        warnings = group.warnings
    crest, trough = (Load(s[..., 0], s[..., 1], s[..., 2], s[..., 3:]) for s in found)
    return crest, trough, histories, warnings
