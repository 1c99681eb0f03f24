"""Standard wave spectra and directional spreading. Frequencies are in Hz, angles in radians."""

import numpy as np
from numpy.typing import ArrayLike

from coupler.arrays import Floats
from coupler.constants import GRAVITY

JONSWAP_GAMMA = 3.3
# The Bretschneider-Mitsuyasu spectrum peaks at this multiple of the significant period.
PEAK_OVER_SIGNIFICANT_PERIOD = 1.05

# A peak is taken between these multiples of its frequency, which hold all but 1e-4 of it.
_PEAK_SPAN = (0.4, 10.0)
_ENHANCED_UP_TO = 1.8  # beyond this multiple, the peak enhancement is 1 to rounding error
_STEPS_PER_OCTAVE = 32
_PHILLIPS = 0.0081


def frequency_axis(shortest: float, longest: float) -> Floats:
    """Frequencies that resolve every peak with a period (s) between `shortest` and `longest`.

    All such axes are parts of one geometric series, so the integrals over a peak do not depend on
    which other peaks share its axis.
    """
    first = np.floor(_STEPS_PER_OCTAVE * np.log2(_PEAK_SPAN[0] / longest)) - 1
    last = np.ceil(_STEPS_PER_OCTAVE * np.log2(_PEAK_SPAN[1] / shortest)) + 1
    return np.exp2(np.arange(first, last + 1) / _STEPS_PER_OCTAVE)


def bandwidths(frequency: Floats) -> Floats:
    """The trapezoidal rule's weights (Hz): `density * bandwidths(f)` is each line's variance."""
    return np.diff(
        np.concatenate([frequency[:1], (frequency[1:] + frequency[:-1]) / 2, frequency[-1:]])
    )


def lines_between(frequency: Floats, lowest: float, highest: float) -> slice:
    """The part of a rising axis from `lowest` to `highest`, whichever way they were rounded."""
    return slice(*np.searchsorted(frequency, [lowest * (1 - 1e-9), highest * (1 + 1e-9)]))


def jonswap(
    frequency: Floats, hm0: ArrayLike, tp: ArrayLike, gamma: ArrayLike = JONSWAP_GAMMA
) -> Floats:
    """JONSWAP variance density (m²/Hz), shape (..., frequency) for parameters of shape (...).

    van Maris eq. 3.5 with σ = 0.07 and 0.09, scaled so that its integral over `frequency` (which
    rises, perhaps from 0) gives `hm0` exactly. `gamma` = 1 is the shape of Pierson-Moskowitz and
    of Bretschneider-Mitsuyasu.
    """
    hm0, tp, gamma = (np.asarray(value, dtype=float)[..., None] for value in (hm0, tp, gamma))
    density = np.zeros(np.broadcast(hm0, tp, gamma, frequency).shape)
    # A hindcast spends much of its time here, so each factor is taken only where it matters.
    lines = lines_between(frequency, _PEAK_SPAN[0] / tp.max(), _PEAK_SPAN[1] / tp.min())
    near = lines_between(frequency, _PEAK_SPAN[0] / tp.max(), _ENHANCED_UP_TO / tp.min())
    ratio = frequency[lines] * tp
    # Capped, because an exponential that underflows is many times slower.
    rise = np.exp(np.maximum(-1.25 / tp**4 * frequency[lines] ** -4, -50))
    density[..., lines] = rise * frequency[lines] ** -5
    density[..., lines] *= (ratio >= _PEAK_SPAN[0]) & (ratio <= _PEAK_SPAN[1])
    offset = frequency[near] * tp - 1
    distance = np.square(offset) * np.where(offset <= 0, -0.5 / 0.07**2, -0.5 / 0.09**2)
    density[..., near] *= np.exp(np.log(gamma) * np.exp(np.maximum(distance, -50)))
    variance = (density @ bandwidths(frequency))[..., None]
    density *= np.square(hm0 / 4) / np.where(variance > 0, variance, 1)
    return density


def developed_period(hm0: float) -> float:
    """Tp (s) of Pierson and Moskowitz's fully developed sea, in which m0 = α g² / (5 ωp⁴)."""
    return float(np.pi * np.sqrt(hm0 / GRAVITY / np.sqrt(_PHILLIPS / 5)))


def mitsuyasu_exponent(frequency: Floats, tp: float, peak_exponent: float) -> Floats:
    """The spreading exponent s(f) of Mitsuyasu et al. (1975), which is largest at the peak.

    `peak_exponent` is Goda's s_max: about 10 for wind sea, and 25 to 75 for swell.
    """
    ratio = frequency * tp
    return peak_exponent * np.minimum(ratio, 1) ** 5 * np.maximum(ratio, 1) ** -2.5


def spreading(direction: Floats, mean: float, exponent: ArrayLike) -> Floats:
    """The share of variance in each of evenly spaced directions, by cos^2s((θ − mean) / 2).

    The shape is (..., direction) for an `exponent` s of shape (...), and the shares sum to 1.
    """
    logarithm = np.log(np.maximum((1 + np.cos(direction - mean)) / 2, 1e-300))
    weight = np.exp(np.asarray(exponent, dtype=float)[..., None] * (logarithm - logarithm.max()))
    return weight / weight.sum(axis=-1, keepdims=True)
