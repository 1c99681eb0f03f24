"""From a fine step to a coarser one, without aliasing."""

from dataclasses import dataclass

import numpy as np

from coupler.arrays import Floats
from coupler.waves.statistics import spectrum

# The share of the coarse Nyquist frequency that is kept unchanged. All above that frequency goes.
PASSBAND = 0.7
# In coarse steps, and Kaiser's β: enough for both bands to be right within 0.1 %.
REACH = 14
_BETA = 6.2
# Noise, as a share of the variance, that the ends' filters must not amplify.
_NOISE = 1e-3


@dataclass(frozen=True)
class Decimation:
    """A low-pass filter that keeps every `factor`-th sample of an even record of `length`.

    `filters[i]` gives the filtered sample i of a window of `width` samples. The middle one serves
    wherever the record allows a centred window.
    """

    factor: int
    length: int
    offset: int  # the fine sample that is coarse step 0
    width: int
    filters: dict[int, Floats]
    lost: float  # the share of the elevation's variance that is filtered out

    def span(self, start: int, stop: int) -> tuple[int, int]:
        """The range of fine samples that coarse steps `start` to `stop` need."""
        return self._first(start), self._first(stop - 1) + self.width

    def apply(self, fine: Floats, start: int, stop: int) -> Floats:
        """Coarse steps (step, point) from the fine samples (sample, point) of their `span`."""
        coarse = np.empty((stop - start, fine.shape[1]), np.float32)
        for step in range(start, stop):
            first = self._first(step)
            at = first - self._first(start)
            row = self.filters[self.offset + step * self.factor - first]
            coarse[step - start] = row @ fine[at : at + self.width]
        return coarse

    def _first(self, step: int) -> int:
        centred = self.offset + step * self.factor - self.width // 2
        return min(max(centred, 0), self.length - self.width)


def decimation(elevation: Floats, factor: int, offset: int, steps: int) -> Decimation:
    """The filters for `steps` coarse steps of records that are like this fine `elevation`.

    Near an end the filter lacks samples. No fixed filter can keep the passband there and stop the
    rest, so those samples are predicted from the elevation's spectrum (Wiener's estimate).
    """
    length, reach = len(elevation), REACH * factor
    around = np.arange(-reach, reach + 1)
    kaiser = np.sinc((1 + PASSBAND) / 2 * around / factor) * np.kaiser(len(around), _BETA)
    kaiser /= kaiser.sum()

    frequency, density = spectrum(elevation, 1.0, segments=max(length // (8 * reach), 1))
    shares = density / density.sum() if density.any() else density
    waves = np.cos(2 * np.pi * np.outer(np.arange(3 * reach + 1), frequency))
    gain = kaiser @ waves[np.abs(around)]
    # The 1 stands for a mean value, which must pass whatever the waves are.
    correlation = waves @ shares + 1
    correlation[0] += _NOISE

    width = min(len(around), length)
    window = np.arange(width)[:, None]
    centres = offset + factor * np.arange(steps)
    rows = np.unique(centres - np.clip(centres - width // 2, 0, length - width))
    wanted = np.stack([correlation[np.abs(window - row - around)] @ kaiser for row in rows], axis=1)
    filters = np.linalg.solve(correlation[np.abs(window - window.T)], wanted)
    filters = np.ascontiguousarray((filters / filters.sum(axis=0)).T, dtype=np.float32)
    by_row = dict(zip(rows.tolist(), filters, strict=True))
    return Decimation(factor, length, offset, width, by_row, float(shares @ (1 - gain**2)))
