"""A stretch of a record as a spectrum, with margins so that nothing wraps round.

A load depends on the waves that came before, and a record is not periodic. So each block of time
is transformed with a margin on both sides, which fades to zero. Where the record ends within the
margin, it is continued by linear prediction.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from coupler.arrays import Complexes, Floats

_FITTED_CHANNELS = 32
_HIGHEST_ORDER = 200
_MOST_GROWTH = 2.0  # of the largest value on record
_NEGLIGIBLE = 0.03  # of the root mean square of a record
_NOTHING = 1e-26  # of the variance: far under the rounding of single precision


@dataclass(frozen=True, eq=False)
class Window:
    """`before` and `after` (step, order) continue the record from its first and last steps.

    `fade` has a weight for each step of the continued record, and `core` is the block within it.
    """

    before: Floats
    after: Floats
    fade: Floats
    core: slice
    time_step: float

    @property
    def _size(self) -> int:
        return int(fft.next_fast_len(len(self.fade), real=True))

    @property
    def omega(self) -> Floats:
        """rad/s, from 0."""
        return 2 * np.pi * fft.rfftfreq(self._size, self.time_step)

    def spectrum(self, record: Floats) -> Complexes:
        """Amplitudes (omega, channel) of exp(−iωt), as precise as `record` (time, channel)."""
        head = self.before @ record[: self.before.shape[1]]
        tail = self.after @ record[len(record) - self.after.shape[1] :]
        whole = np.concatenate([head, record, tail], dtype=record.dtype)
        whole *= self.fade[:, None]
        amplitudes = fft.rfft(whole, self._size, axis=0, overwrite_x=True)
        return np.conjugate(amplitudes, out=amplitudes)

    def series(self, amplitudes: Complexes) -> Floats:
        """The block's steps (time, ...), from amplitudes at the first of `omega`, or at all."""
        return fft.irfft(amplitudes.conj(), self._size, axis=0)[self.core]


def open_window(records: Sequence[Floats], block: slice, margin: int, time_step: float) -> Window:
    """The window round `block` of `records`, each (time, channel), with `margin` steps.

    One predictor serves every channel, so that sums and differences of channels stay exact.
    """
    sample = _sample(records)
    order, span = _order_and_span(len(sample), margin)
    before = _predictor(sample[:span][::-1], order, margin - block.start)[::-1, ::-1]
    after = _predictor(sample[-span:], order, margin - (len(sample) - block.stop))
    steps = np.arange(2 * margin + block.stop - block.start) + 0.5
    fade = smooth_step(np.minimum(steps, steps[::-1]), 0, margin / 2)
    return Window(before, after, fade, slice(margin, len(steps) - margin), time_step)


def past_is_known(record: Floats, steps: int, margin: int) -> bool:
    """Whether what came before `record` (time, channel) can be told, as `open_window` tries to.

    It can if the record starts from still water, or if its first `steps` follow from the rest, as
    those of a regular wave do and those of an irregular sea do not.
    """
    sample = _sample([record])
    steps = min(steps, len(sample) // 3)
    if not steps:
        return False
    negligible = _NEGLIGIBLE**2 * np.mean(sample**2)
    if np.mean(sample[: max(2, steps // 8)] ** 2) <= negligible:
        return True
    order, span = _order_and_span(len(sample) - steps, margin)
    rest = sample[steps : steps + span][::-1]
    matrix = _predictor(rest, order, steps)
    predicted = (matrix @ rest[len(rest) - matrix.shape[1] :])[::-1]
    return bool(np.mean((predicted - sample[:steps]) ** 2) <= negligible)


def smooth_step(x: Floats, start: float, end: float) -> Floats:
    """From 0 at `start` to 1 at `end`, with no slope or curvature at either."""
    share = np.clip((x - start) / (end - start), 0, 1)
    return share - np.sin(2 * np.pi * share) / (2 * np.pi)


def _sample(records: Sequence[Floats]) -> Floats:
    """Some channels of each record, brought to one size."""
    picked = [record[:, :: max(1, record.shape[1] // _FITTED_CHANNELS)] for record in records]
    return np.hstack([part / (np.abs(part).max() or 1) for part in picked])


def _order_and_span(length: int, margin: int) -> tuple[int, int]:
    """The taps of the predictor for a record of `length` steps, and the steps to fit them to."""
    order = min(max(margin // 10, 16), _HIGHEST_ORDER, length // 3)
    return order, max(margin, 4 * order)


def _predictor(history: Floats, order: int, steps: int) -> Floats:
    """The matrix that turns the last steps of a record into its next `steps`."""
    taps = _burg(history, order if steps else 0)
    rows = np.eye(len(taps) + steps, len(taps))
    with np.errstate(over="ignore", invalid="ignore"):
        for step in range(steps):
            rows[len(taps) + step] = taps @ rows[step : step + len(taps)]
        predicted = rows @ history[len(history) - len(taps) :]
    # Burg's taps are stable, but their rounding need not be where the record is a pure tone.
    if np.all(np.abs(predicted) <= _MOST_GROWTH * np.abs(history).max()):
        return rows[len(taps) :]
    return _predictor(history, len(taps) // 2, steps)


def _burg(history: Floats, order: int) -> Floats:
    """Taps, oldest first, by Burg's method over all channels."""
    forward = backward = np.array(history, dtype=float)
    polynomial, floor = np.ones(1), _NOTHING * np.vdot(forward, forward)
    for _ in range(order):
        forward, backward = forward[1:], backward[:-1]
        # Without a taper, the part of a period at each end would shift the frequencies.
        taper = np.sin(np.pi * (np.arange(len(forward))[:, None] + 0.5) / len(forward)) ** 2
        power = np.vdot(taper * forward, forward) + np.vdot(taper * backward, backward)
        if power <= floor:
            break
        reflection = -2 * np.vdot(taper * forward, backward) / power
        forward, backward = forward + reflection * backward, backward + reflection * forward
        polynomial = np.append(polynomial, 0)
        polynomial = polynomial + reflection * polynomial[::-1]
    return -polynomial[:0:-1]
