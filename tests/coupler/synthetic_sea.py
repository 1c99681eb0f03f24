"""Linear random waves before a partly reflecting wall at x = 0."""

from dataclasses import dataclass

import numpy as np

from coupler.waves.dispersion import wavenumber
from coupler.waves.spectra import jonswap

G, RHO = 9.81, 1025.0


@dataclass
class SyntheticSea:
    reflection: float = 1.0
    hm0: float = 0.02
    tp: float = 1.5
    depth: float = 0.6
    step: float = 0.05
    count: int = 8000

    def __post_init__(self):
        self.time = self.step * np.arange(self.count)
        # Longer than the record, so that the waves do not fit it a whole number of times.
        self.length = int(1.37 * self.count) // 2 * 2
        frequency = np.fft.rfftfreq(self.length, self.step)
        density = jonswap(frequency, self.hm0, self.tp) * (frequency < 2.5 / self.tp)
        phase = np.random.default_rng(7).uniform(0, 2 * np.pi, len(frequency))
        self.amplitude = np.sqrt(2 * density * frequency[1]) * np.exp(1j * phase)
        self.k = np.maximum(wavenumber(2 * np.pi * frequency, self.depth, G), 1e-9)

    def series(self, transfer):
        return np.fft.irfft(self.amplitude * transfer * self.length / 2)[: self.count]

    def elevation(self, distance):
        turn = np.exp(1j * self.k * distance)
        return self.series(turn + self.reflection / turn)

    def pressure(self, z):
        """Wave pressure on the wall, well under the troughs."""
        fading = np.exp(self.k * z) + np.exp(-self.k * (z + 2 * self.depth))
        fading /= 1 + np.exp(-2 * self.k * self.depth)
        return self.series((1 + self.reflection) * RHO * G * fading)

    def force(self):
        linear = self.series((1 + self.reflection) * np.tanh(self.k * self.depth) / self.k)
        return RHO * G * (linear + self.elevation(0.0) ** 2 / 2)
