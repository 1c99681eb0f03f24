"""Incident and reflected waves from a line of gauges (Zelt and Skjelbreia 1992)."""

from dataclasses import dataclass

import numpy as np

from coupler.arrays import Complexes, Flags, Floats
from coupler.waves.dispersion import wavenumber
from coupler.waves.statistics import segment_transforms, spectrum

# As well conditioned as two gauges that are 0.05 or 0.45 wave lengths apart (Goda and Suzuki).
_LEAST_CONDITION = np.sin(0.1 * np.pi) ** 2


@dataclass(frozen=True)
class Separation:
    """Spectra (m²/Hz) at even frequencies (Hz), and NaN where the gauges cannot tell them apart.

    `resolved` is the share of the gauges' variance that was separated, and `misfit` the share of
    that which two opposed free waves do not explain.
    """

    frequency: Floats
    incident: Floats
    reflected: Floats
    resolved: float
    misfit: float

    def hm0(self, density: Floats) -> float:
        return float(4 * np.sqrt(np.nansum(density) * self.frequency[1]))

    @property
    def coefficient(self) -> float:
        return self.hm0(self.reflected) / self.hm0(self.incident)


def separate(
    elevation: Floats,
    time_step: float,
    position: Floats,
    depth: float,
    gravity: float,
    segments: int = 8,
) -> Separation:
    """Fit two opposed waves to `elevation` (time, gauge) at each frequency.

    `position` (m) grows the way that the incident waves travel. `segments` sets the resolution of
    the result, as in `spectrum`.
    """
    # The fit is made on long segments, because a wide band would mix wave lengths.
    fine, now = segment_transforms(elevation[:-1], time_step, 2)
    later = segment_transforms(elevation[1:], time_step, 2)[1]
    # A line's phase advance in one step is the frequency of the waves that leak into it.
    omega = np.abs(np.angle(np.sum(later * now.conj(), axis=(0, 2)))) / time_step
    phase = np.outer(wavenumber(omega, depth, gravity), position - position.mean())
    incident, reflected, usable = _fit(now, phase)
    turn = np.exp(1j * phase)
    residual = now - incident[..., None] / turn - reflected[..., None] * turn

    frequency, measured = spectrum(elevation, time_step, segments)
    band = np.minimum(np.rint(fine / frequency[1]).astype(int), len(frequency) - 1)
    power = np.mean(np.abs(now) ** 2, axis=(0, 2))
    scale = measured.mean(axis=1).sum() / max(power.sum(), 1e-300)

    def in_bands(values: Floats) -> Floats:
        return scale * np.bincount(band, values, len(frequency))

    told = in_bands(power * usable) > 0.5 * in_bands(power)
    usable &= told[band]
    incident_density, reflected_density = (
        np.where(told, in_bands(np.mean(np.abs(wave) ** 2, axis=0) * usable), np.nan)
        for wave in (incident, reflected)
    )
    separated = power[usable].sum()
    return Separation(
        frequency,
        incident_density,
        reflected_density,
        resolved=float(separated / max(power.sum(), 1e-300)),
        misfit=float(
            np.mean(np.abs(residual) ** 2, axis=(0, 2))[usable].sum() / max(separated, 1e-300)
        ),
    )


def _fit(transforms: Complexes, phase: Floats) -> tuple[Complexes, Complexes, Flags]:
    """Weighted least squares for transform = incident e^(−i phase) + reflected e^(i phase)."""
    weight = np.zeros_like(phase)
    for other in phase.T:
        # A gauge counts most if the others are an odd quarter of a wave length away, and near.
        apart = phase - other[:, None]
        weight += np.sin(apart) ** 2 / (1 + (apart / np.pi) ** 2)
    total = weight.sum(axis=1, keepdims=True)
    weight /= np.maximum(total, 1e-300)
    turn = np.exp(1j * phase)
    overlap = np.sum(weight * turn**2, axis=1)
    condition = 1 - np.abs(overlap) ** 2
    usable = (condition >= _LEAST_CONDITION) & (total[:, 0] > _LEAST_CONDITION / 4)
    condition = np.where(usable, condition, np.inf)
    forward = np.sum(weight * turn * transforms, axis=-1)
    backward = np.sum(weight / turn * transforms, axis=-1)
    return (
        (forward - overlap * backward) / condition,
        (backward - overlap.conj() * forward) / condition,
        usable,
    )
