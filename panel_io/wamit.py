"""Coefficients in WAMIT's numeric output formats, with a length scale of 1 m.

Amplitudes come in with exp(−iωt), and go out with WAMIT's exp(+iωt).
"""

import numpy as np

from coupler.arrays import Complexes, Floats

_MODES = np.arange(1, 7)
_PAIRS = (np.repeat(_MODES, 6), np.tile(_MODES, 6))


def coefficients_text(
    omega: Floats, added_mass: Floats, damping: Floats, infinite: Floats, density: float
) -> str:
    """The `.1` file, from (omega, mode, motion). Period 0 stands for infinite frequency."""
    limit = _lines("%14.6E %5d %5d %14.6E", 0.0, *_PAIRS, infinite.ravel() / density)
    rate = omega[:, None]
    return limit + _lines(
        "%14.6E %5d %5d %14.6E %14.6E",
        2 * np.pi / rate,
        *_PAIRS,
        added_mass.reshape(-1, 36) / density,
        damping.reshape(-1, 36) / (density * rate),
    )


def response_text(omega: Floats, directions: Floats, response: Complexes) -> str:
    """The `.3` file from force over ρg, or the `.4` from motion, (omega, direction, mode)."""
    value = response.conj()
    return _lines(
        "%14.6E %14.6E %5d %14.6E %14.6E %14.6E %14.6E",
        2 * np.pi / omega[:, None, None],
        directions[:, None],
        _MODES,
        np.abs(value),
        np.angle(value, deg=True),
        value.real,
        value.imag,
    )


def restoring_text(restoring: Floats, specific_weight: float) -> str:
    """The `.hst` file, from (mode, motion) and ρg."""
    return _lines("%5d %5d %14.6E", *_PAIRS, restoring.ravel() / specific_weight)


def _lines(layout: str, *columns: Floats | float) -> str:
    table = np.stack(np.broadcast_arrays(*columns), axis=-1).reshape(-1, len(columns)) + 0.0
    return (layout + "\n") * len(table) % tuple(table.ravel().tolist())
