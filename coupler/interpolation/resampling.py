"""From a record's own time stamps to any other times, without loss of amplitude."""

import numpy as np

from coupler.arrays import Flags, Floats, Integers

# SWASH cuts its stamps off at the millisecond, so 307 s is often written as 306.999.
STAMP_PRECISION = 1.1e-3
TAPS = 12

# A polynomial of high order swings wide near the ends of its points, so the ends use fewer.
_TAPS_AT_ENDS = 6


def window(stamps: Floats, times: Floats) -> tuple[Integers, Integers]:
    """The first of the stamps that each time is interpolated from, and their number."""
    after = np.searchsorted(stamps, times - STAMP_PRECISION)
    counts = np.clip(2 * np.minimum(after, len(stamps) - after), _TAPS_AT_ENDS, TAPS)
    counts = np.minimum(counts, len(stamps))
    return np.clip(after - counts // 2, 0, len(stamps) - counts), counts


def weights(stamps: Floats, times: Floats, lags: Floats, rates: Flags) -> Floats:
    """Lagrange weights (time, clock, TAPS) on each time's `window`, for time + lag.

    `lags` is (time, clock) in s. Where `rates` (clock,) is set, they give the time derivative.
    """
    first, counts = window(stamps, times)
    used = np.arange(TAPS) < counts[:, None]
    nodes = stamps[np.minimum(first[:, None] + np.arange(TAPS), len(stamps) - 1)] - times[:, None]
    # A time that is a stamp, as far as the stamp tells, takes that frame as it is.
    nearest = np.take_along_axis(nodes, np.abs(nodes).argmin(axis=1)[:, None], axis=1)
    nodes = nodes - np.where(np.abs(nearest) <= STAMP_PRECISION, nearest, 0)
    nudge = 1e-4 * (nodes[:, 1:2] - nodes[:, :1])
    every = _lagrange(nodes, used, np.hstack([lags + nudge * rates, lags[:, rates] - nudge]))
    taps, before = every[:, : len(rates)], every[:, len(rates) :]
    taps[:, rates] = (taps[:, rates] - before) / (2 * nudge[:, None])
    return np.ascontiguousarray(taps, dtype=np.float32)


def resample(stamps: Floats, samples: Floats, times: Floats) -> Floats:
    """One series at other times."""
    taps = weights(stamps, times, np.zeros((len(times), 1)), np.array([False]))[:, 0]
    frames = np.minimum(window(stamps, times)[0][:, None] + np.arange(TAPS), len(stamps) - 1)
    return (taps * samples[frames]).sum(axis=1)


def _lagrange(nodes: Floats, used: Flags, targets: Floats) -> Floats:
    # Time runs innermost: numpy is slow over short axes.
    nodes, used, targets = nodes.T.copy(), used.T.copy(), targets.T.copy()
    above = np.ones((len(targets), *nodes.shape))
    below = np.ones(nodes.shape)
    for tap, node in enumerate(nodes):
        others = used & used[tap]
        others[tap] = False
        np.multiply(above, (targets - node)[:, None], out=above, where=others)
        np.multiply(below, nodes - node, out=below, where=others)
    return (above / below * used).transpose(2, 0, 1)
