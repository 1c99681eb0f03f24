"""The method `second_order_group` for one sea state: its design loads and what is stored of it."""

from dataclasses import dataclass

import numpy as np

from cluster.wall.record_settings import RecordSettings
from coupler.arrays import Floats
from coupler.wall.second_order_field import TERMS
from coupler.wall.second_order_group import UnitGroup, nonlinearity, unit_group
from coupler.waves.spectra import bandwidths, mitsuyasu_exponent, spreading
from panel_io.variables import Variables

_EVENTS = {"crest": 1.0, "trough": -1.0}
_DIRECTIONS = 72  # around the circle
_NONLINEARITY_LIMIT = 0.5
_EVERY = 2  # the histories are stored at every second time and level


@dataclass(frozen=True)
class GroupLoads:
    """The largest landward and seaward loads in the crest's and the trough's group.

    Loads are (exceedance,), and negative seaward. A profile (exceedance, z) holds at the instant
    of its force, as does `bed_pressure` at the foot of the face.
    """

    force: Floats
    moment: Floats
    pressure: Floats
    bed_pressure: Floats
    seaward_force: Floats
    seaward_moment: Floats
    seaward_pressure: Floats
    seaward_bed_pressure: Floats
    variables: Variables
    beyond_theory: bool
    warnings: tuple[str, ...]


def group_loads(
    settings: RecordSettings,
    frequency: Floats,
    density: Floats,
    amplitudes: Floats,
    *,
    depth: float,
    water_density: float,
    gravity: float,
    reflection: float,
    angle: float,
    bottom: float,
    top: float | None,
    z: Floats,
    directions: Floats | None = None,
    judged: int | None = None,
) -> GroupLoads:
    """Loads on the face from `bottom` to `top`, for linear incident `amplitudes` (m).

    `density` is the incident spectrum: (frequency,) for waves at `angle`, or (frequency,
    direction) with `directions`. Angles are in degrees from the wall's normal. Only the first
    `judged` amplitudes are stored and warned of; the rest serve an exceedance curve.
    """
    direction, variance, warnings = _toward_the_wall(
        frequency, density, angle, directions, settings.group.spreading
    )
    unit = unit_group(
        frequency,
        direction,
        variance,
        reflection=reflection,
        distance=settings.group.distance,
        depth=depth,
        gravity=gravity,
    )
    scales = np.outer(amplitudes, list(_EVENTS.values()))
    levels = np.concatenate([[bottom], z, unit.level[::_EVERY]])
    profiles = [[unit.profiles(scale, water_density) for scale in row] for row in scales]
    loads = np.array([[event.loads(bottom, top) for event in row] for row in profiles])
    force, moment = loads[:, :, 0], loads[:, :, 1]
    pressure = np.array([[event.wave_pressure(levels) for event in row] for row in profiles])
    foot, face, history = np.split(pressure, [1, 1 + len(z)], axis=-1)
    face = face * ((z >= bottom) & (z <= (np.inf if top is None else top)))

    rows = np.arange(len(scales))
    landward, seaward = (
        (rows, *np.unravel_index(pick(force.reshape(len(rows), -1), axis=1), force.shape[1:]))
        for pick in (np.argmax, np.argmin)
    )
    too_steep = _range_warnings(unit, float(scales[:judged].max()))
    return GroupLoads(
        force=force[landward],
        moment=moment.max(axis=(1, 2)),
        pressure=face[landward],
        bed_pressure=foot[landward][:, 0],
        seaward_force=force[seaward],
        seaward_moment=moment.min(axis=(1, 2)),
        seaward_pressure=face[seaward],
        seaward_bed_pressure=foot[seaward][:, 0],
        variables=_histories(
            unit, water_density, *(a[:judged] for a in (scales, force, moment, history))
        ),
        beyond_theory=bool(too_steep),
        warnings=warnings + too_steep,
    )


def _toward_the_wall(
    frequency: Floats,
    density: Floats,
    angle: float,
    directions: Floats | None,
    peak_exponent: float | None,
) -> tuple[Floats, Floats, tuple[str, ...]]:
    """Directions (rad), the variance (frequency, direction) that meets the wall, and warnings."""
    width = bandwidths(frequency)[:, None] if len(frequency) > 1 else np.ones((1, 1))
    if directions is not None:
        direction = np.angle(np.exp(1j * np.radians(directions)))
        variance = density * width * _sector_widths(direction)
    elif peak_exponent is None or len(frequency) == 1:
        return np.radians([angle]), density[:, None] * width, ()
    else:
        # Offset by half a step, so that no direction runs along the wall.
        direction = (np.arange(_DIRECTIONS) + 0.5) * 2 * np.pi / _DIRECTIONS - np.pi
        peak = frequency[np.argmax(np.where(frequency > 0, density, -1.0))]
        exponent = mitsuyasu_exponent(frequency, 1 / peak, peak_exponent)
        variance = density[:, None] * width * spreading(direction, np.radians(angle), exponent)
    # A sector that is centred on the wall's own line is half in front of it.
    share = (1 + np.sign(np.cos(direction).round(9))) / 2
    away = 1 - np.sum(variance * share) / max(np.sum(variance), 1e-300)
    warnings = (
        f"second_order_group: {away:.0%} of the variance travels away from the wall. The group "
        "has the shape of the rest, and the height of the design wave.",
    )
    return direction[share > 0], (variance * share)[:, share > 0], warnings if away > 0.1 else ()


def _sector_widths(direction: Floats) -> Floats:
    """Each direction's share of the circle. The two ends of a fan do not reach across its gap."""
    order = np.argsort(direction)
    ahead = np.diff(direction[order], append=direction[order[0]] + 2 * np.pi)
    behind = np.roll(ahead, 1)
    widths = np.empty(len(direction))
    widths[order] = np.where(
        np.maximum(ahead, behind) > 2.5 * np.minimum(ahead, behind) + 1e-9,
        np.minimum(ahead, behind),
        (ahead + behind) / 2,
    )
    return widths


def _range_warnings(unit: UnitGroup, amplitude: float) -> tuple[str, ...]:
    ratio = nonlinearity(unit, amplitude)
    if ratio <= _NONLINEARITY_LIMIT:
        return ()
    return (
        f"second_order_group: for an incident wave of {2 * amplitude:.3g} m the second-order part "
        f"is {ratio:.0%} of the linear one. Above {_NONLINEARITY_LIMIT:.0%} the waves are too "
        "steep or the water too shallow for the theory: check the loads with a SWASH run.",
    )


def _histories(
    unit: UnitGroup, density: float, scales: Floats, force: Floats, moment: Floats, pressure: Floats
) -> Variables:
    """What is stored of the groups. `scales` is (exceedance, event)."""
    kept = slice(None, None, _EVERY)
    scale = scales[..., None]
    series = ("exceedance", "group_event", "group_time")
    wall, focus = unit.wall, unit.focus
    linear = density * scale[..., None] * wall.linear_pressure[kept, kept]
    terms = density * scales[:, :1, None, None] ** 2 * wall.terms[:, kept, kept]
    return {
        "group_event": (("group_event",), list(_EVENTS)),
        "group_term": (("group_term",), list(TERMS)),
        "group_time": (("group_time",), unit.time[kept]),
        "group_z": (("group_z",), unit.level[kept]),
        "group_elevation": (series, wall.elevation(scale)[..., kept]),
        "group_elevation_linear": (series, (scale * wall.linear_elevation)[..., kept]),
        "group_elevation_focus": (series, focus.elevation(scale)[..., kept]),
        "group_force": (series, force[..., kept]),
        "group_moment": (series, moment[..., kept]),
        "group_pressure": ((*series, "group_z"), pressure[:, :, kept].astype(np.float32)),
        "group_pressure_linear": ((*series, "group_z"), linear.astype(np.float32)),
        "group_pressure_term": (
            ("exceedance", "group_term", "group_time", "group_z"),
            terms.astype(np.float32),
        ),
    }
