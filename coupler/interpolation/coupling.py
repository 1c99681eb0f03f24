"""A coupling: everything that the kernel needs for one hull in one run, worked out once."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from coupler.arrays import Complexes, Floats, Integers
from coupler.hull_values import HullValues
from coupler.interpolation import resampling
from coupler.interpolation.kernel import Across, Down, frames_to_hull
from coupler.interpolation.stencil import Stencil
from coupler.interpolation.wave_profile import corrections

Profile = Literal["constant", "sloped", "wave"]
Pressure = Literal["box", "standard", "hydrostatic"]

# The fields that `Coupling.values` takes, in order.
_ELEVATION, _Q, _W, _FIRST, _SECOND = range(5)
# What each field lags by, as a column of `lags`; the elevation's lag is zero.
_LAG = {_ELEVATION: None, _Q: 1, _W: 0, _FIRST: 0, _SECOND: 0}


@dataclass(frozen=True)
class Columns:
    """The water columns that a hull's points stand in.

    `stencils` belong to the elevation, q, w and the two horizontal components. `gradient` is
    along the body axes: of w, or of the elevation if `bed_slope` is given, and then w is derived.
    Only that and the `wave` profile need it.
    """

    shape: tuple[int, int]  # of the frames
    stencils: tuple[Stencil, ...]
    gradient: tuple[Stencil, ...]
    axes: Complexes  # (2, column): each horizontal component's unit vector in body axes
    still: Floats  # (interface, column): levels (m) in still water, from the surface
    follow: Floats  # (interface, column): how much of the elevation each interface follows
    bed_slope: Floats | None  # (2, column)
    of_panels: Integers
    of_segments: Integers


@dataclass(frozen=True)
class Coupling:
    across: Across
    down: Down
    waterline: Integers
    # For each clock: its column of `lags` or None, and whether it gives a time derivative.
    clocks: tuple[tuple[int | None, bool], ...]

    def values(
        self, fields: tuple[Floats, ...], stamps: Floats, start: int, times: Floats, lags: Floats
    ) -> HullValues:
        """The values at `times`, from frames that begin at `stamps[start]` and cover each window.

        `fields` are the elevation, q, w and the two horizontal components, each (frame, level,
        node) in C-contiguous float32; one that the run lacks is not read. `lags` (time, 2) says
        how far (s) the velocities and q are behind the elevation, and only `wave` heeds it.
        """
        late = [np.zeros(len(times)) if lag is None else lags[:, lag] for lag, _ in self.clocks]
        rates = np.array([rate for _, rate in self.clocks])
        taps = resampling.weights(stamps, times, np.stack(late, axis=1), rates)
        first, counts = resampling.window(stamps, times)
        first -= start
        panels = np.empty((4, len(times), len(self.down.z)), np.float32)
        elevation = np.empty((len(times), len(self.waterline)), np.float32)
        frames_to_hull(
            fields, first, counts, taps, self.across, self.down, self.waterline, panels, elevation
        )
        return HullValues(panels[0], panels[1], panels[2], panels[3], elevation)


def couple(
    columns: Columns,
    z: Floats,
    profile: Profile,
    pressure: Pressure,
    density: float,
    gravity: float,
) -> Coupling:
    """Lay out the kernel's work for panels at heights `z` (m above still water)."""
    layers = len(columns.still) - 1
    channels, clocks = _channels(layers, profile, pressure, columns.bed_slope is not None)
    stencils = columns.stencils + columns.gradient
    offsets = np.cumsum([0] + [len(stencil.nodes) for stencil in stencils[:-1]])
    nodes = np.concatenate([stencil.nodes for stencil in stencils])
    across = Across(
        channels,
        (np.stack([stencil.starts for stencil in stencils]) + offsets[:, None]).astype(np.uint32),
        np.ravel_multi_index(tuple(nodes.T), columns.shape).astype(np.uint32),
        _single(np.concatenate([stencil.weights for stencil in stencils])),
        _single(np.stack([columns.axes.real, columns.axes.imag])),
        _single(columns.still),
        _single(columns.follow),
        _single(np.empty((0, 0)) if columns.bed_slope is None else columns.bed_slope),
    )
    centred = pressure == "standard"
    if profile == "wave":
        tables, layering, on_q = corrections(columns.still[:, columns.of_panels], z, centred)
    else:
        tables, layering, on_q = np.empty((0, 0, 0, 0)), np.empty(0, int), np.empty((0, 0))
    down = Down(
        columns.of_panels.astype(np.uint32),
        _single(z),
        layers,
        profile != "constant",
        centred,
        _single(tables),
        layering.astype(np.uint32),
        _single(on_q),
        float(density),
        float(gravity),
    )
    return Coupling(across, down, columns.of_segments.astype(np.uint32), clocks)


def _channels(
    layers: int, profile: Profile, pressure: Pressure, derive_w: bool
) -> tuple[Integers, tuple[tuple[int | None, bool], ...]]:
    """The kernel's table of channels, in the order that its module gives, and their clocks."""
    clocks: dict[tuple[int | None, bool], int] = {}

    def rows(field: int, levels: range, stencil: int = -1, rate: bool = False) -> list[list[int]]:
        clock = clocks.setdefault((_LAG[field] if profile == "wave" else None, rate), len(clocks))
        return [[field, level, field if stencil < 0 else stencil, clock] for level in levels]

    none, one, each = [[-1, 0, 0, 0]], range(1), range(layers)
    along, athwart = 5, 6
    table = rows(_ELEVATION, one) + none * layers
    table += none * layers if pressure == "hydrostatic" else rows(_Q, each)
    table += rows(_ELEVATION, one, rate=True) + none if derive_w else rows(_W, range(layers + 1))
    table += rows(_FIRST, each) + rows(_SECOND, each)
    if profile == "wave":
        for stencil in (along, athwart):
            table += rows(_ELEVATION if derive_w else _W, each, stencil, rate=derive_w)
        table += rows(_Q, each[-1:], rate=True)
    if derive_w:
        table += rows(_ELEVATION, one, along) + rows(_ELEVATION, one, athwart)
    return np.array(table, dtype=np.int64), tuple(clocks)


def _single(values: Floats) -> Floats:
    return np.ascontiguousarray(values, dtype=np.float32)
