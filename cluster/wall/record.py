"""A wall case that has a record: its sea for the design methods, and what is stored of it."""

from dataclasses import dataclass

import numpy as np

from cluster.wall.record_settings import RecordSettings
from cluster.wall.record_variables import gauge_variables, load_variables, wave_variables
from coupler.arrays import Floats
from coupler.constants import DENSITY, GRAVITY
from coupler.errors import InputError
from coupler.wall.record import Record
from coupler.wall.record_analysis import RecordedSea, recorded_sea, response_ratio
from coupler.waves.dispersion import cosh_profile, wavenumber
from panel_io.variables import Variables

# Column of summary.csv -> variable, index in it, factor.
_HEADLINE: dict[str, tuple[str, int | tuple[()], float]] = {
    "record_hm0_m": ("record_hm0", (), 1.0),
    "record_force_13_kN_per_m": ("record_force_13", 0, 1e-3),
    "record_force_max_kN_per_m": ("record_force_extreme", 0, 1e-3),
    "record_force_min_kN_per_m": ("record_force_extreme", 1, 1e-3),
    "record_reflection": ("reflection_coefficient", (), 1.0),
}


@dataclass(frozen=True)
class WallRecord:
    """A record, the water that the design methods are to use, and the loaded face."""

    record: Record
    sea: RecordedSea
    depth: float
    gravity: float
    reflection: float
    bottom: float
    top: float | None
    warnings: tuple[str, ...]

    @property
    def density(self) -> float:
        return self.record.density

    @property
    def frequency(self) -> Floats:
        return self.sea.frequency

    @property
    def incident(self) -> Floats:
        return self.sea.incident

    @property
    def regular(self) -> tuple[float, float] | None:
        return self.sea.regular


def load_record(
    settings: RecordSettings,
    *,
    depth: float | None,
    density: float | None,
    gravity: float | None,
    reflection: float,
    bottom: float | None,
    top: float | None,
) -> WallRecord:
    """Read the case's record. An argument is None where the study does not set it."""
    record = _read(settings, depth, density, gravity)
    sea = recorded_sea(record, reflection)
    warnings = record.warnings + sea.warnings
    if depth is not None and abs(depth / record.depth - 1) > 0.01:
        warnings += (
            f"{record.source}: the water is {record.depth:g} m deep here. The recorded loads use "
            f"that, and the design methods the study's depth of {depth:g} m.",
        )
    if record.profiles is None:
        warnings += (f"{record.source}: record.levels places no sensor, so no load is recorded.",)
    elif settings.swash is None:
        warnings += _spacing_warnings(record, sea, sorted(settings.record.levels.values()))
    if abs((ratio := response_ratio(record, sea.segments)) - 1) > 0.2:
        cure = (
            "the point is a whole cell from dry or porous ground, and the layers suit the waves"
            if settings.swash
            else "the levels, units and depth are right, and that gauge and sensors share a clock"
        )
        warnings += (
            f"{record.source}: the recorded force is {ratio:.2f} times what linear theory gives "
            f"for the recorded surface. Check that {cure}.",
        )
    return WallRecord(
        record,
        sea,
        depth or record.depth,
        gravity or record.gravity,
        reflection,
        -record.depth if bottom is None else max(bottom, -record.depth),
        top,
        warnings,
    )


def record_results(
    loaded: WallRecord, response: Floats, exceedance: Floats
) -> tuple[Variables, dict[str, float]]:
    """The record's variables and headline figures.

    `response` (N/m²) is spectral LWT's force for a unit incident amplitude, at `loaded.frequency`.
    """
    record, sea, exceedance = loaded.record, loaded.sea, np.asarray(exceedance, dtype=float)
    variables = {
        "time": (("time",), record.time),
        "record_frequency": (("record_frequency",), sea.frequency),
        **wave_variables(record, sea, loaded.reflection, exceedance),
        **load_variables(
            record, sea, loaded.reflection, (loaded.bottom, loaded.top), response, exceedance
        ),
        **gauge_variables(record, sea),
    }
    headline = {
        column: factor * float(np.asarray(variables[name][1])[index])
        for column, (name, index, factor) in _HEADLINE.items()
        if name in variables
    }
    return variables, headline


def _read(
    settings: RecordSettings, depth: float | None, density: float | None, gravity: float | None
) -> Record:
    keys = settings.record
    if settings.swash is not None:
        from panel_io.swash.table_wall import TableOptions, read_wall_record

        options = TableOptions(
            keys.start, keys.end, keys.point, keys.sets, keys.scheme, depth, density
        )
        return read_wall_record(settings.swash, options)
    from panel_io.gauges import Instruments, read_gauges

    if settings.gauges is None or depth is None:
        raise InputError("a record needs `swash`, or `gauges` and the `depth` at the wall.")
    instruments = Instruments(
        keys.distances,
        keys.levels,
        keys.elevation_unit,
        keys.pressure_unit,
        keys.time_step,
        keys.start,
        keys.end,
    )
    return read_gauges(settings.gauges, instruments, depth, density or DENSITY, gravity or GRAVITY)


def _spacing_warnings(record: Record, sea: RecordedSea, levels: list[float]) -> tuple[str, ...]:
    """How far straight lines between the sensors miss the linear profile of the mean wave."""
    omega = 2 * np.pi * np.average(sea.frequency, weights=sea.incident)
    k = wavenumber(omega, record.depth, record.gravity)
    z = np.linspace(-record.depth, 0, 200)
    nodes = np.array([*(level for level in levels if level < 0), 0.0])
    joined = np.interp(z, nodes, cosh_profile(k, nodes, record.depth))
    error = joined.sum() / cosh_profile(k, z, record.depth).sum() - 1
    if error < 0.05:
        return ()
    return (
        f"{record.source}: the sensors are far apart for these waves. Joining them by straight "
        f"lines makes the force about {error:.0%} too large.",
    )
