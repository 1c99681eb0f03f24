"""Which even times a record of frames gives, from the study's `start`, `end` and `time_step`."""

from dataclasses import dataclass

import numpy as np

from coupler.arrays import Floats, Integers
from coupler.errors import InputError
from coupler.interpolation.decimation import REACH
from coupler.interpolation.resampling import STAMP_PRECISION, TAPS

MOST_STEPS = 20_000_000

# In usual intervals between frames: a longer interval is bridged with a warning, or refused.
_HOLE, _GAP = 1.6, 2.5
_COARSEST = 64


@dataclass(frozen=True)
class Timeline:
    """Even `times` (s), and the frames that they come from.

    The coupling works at `fine` times, which resolve all that the frames hold. They are `times`
    unless those are coarser than the frames, and then `times` are `fine[offset::factor]`.
    """

    times: Floats
    time_step: float
    fine: Floats
    factor: int
    offset: int
    frames: Integers
    stamps: Floats  # of `frames`
    warnings: tuple[str, ...]


def even_times(start: float, end: float, step: float) -> Floats:
    """From `start` up to `end` (s), which is included if it falls on a step."""
    count = (end - start) / step + 1 + 1e-9
    if not 2 <= count <= MOST_STEPS:
        raise InputError(
            f"From {start:g} s to {end:g} s at a step of {step:g} s there are {max(count, 0):.0f} "
            f"steps, and a case takes 2 to {MOST_STEPS:,}. Change start, end or time_step."
        )
    return start + step * np.arange(int(count))


def timeline(
    stamps: Floats, start: float | None, end: float | None, time_step: float | None
) -> Timeline:
    """Lay even times over increasing stamps (s). By default they follow the record's own step."""
    record = f"The record runs from {stamps[0]:g} s to {stamps[-1]:g} s"
    low = stamps[0] if start is None else start
    high = stamps[-1] + STAMP_PRECISION if end is None else end
    # The frames from the last one at or before `low` to the first one at or after `high`.
    first = max(int(np.searchsorted(stamps, low + STAMP_PRECISION)) - 1, 0)
    last = min(int(np.searchsorted(stamps, high - STAMP_PRECISION)), len(stamps) - 1)
    if last <= first:
        raise InputError(
            f"{record}, and fewer than two of its frames lie between start and end."
            if len(stamps) > 1
            else "The record has one frame. Give the BLOCK command OUTPUT [tbegblk] [deltblk] SEC."
        )
    usual = float(np.median(np.diff(stamps[first : last + 1])))
    # A continued run can repeat a frame a moment later, which would only amplify rounding errors.
    frames = np.flatnonzero(np.diff(stamps, prepend=-np.inf) > usual / 5)
    warnings = _check_gaps(stamps[first : last + 1], usual)
    own_step = _own_step(stamps[frames[(frames >= first) & (frames <= last)]], usual)
    step = time_step or own_step

    if low < stamps[0] - usual or high > stamps[-1] + usual:
        warnings.append(f"{record}, so the results do not reach from {low:g} s to {high:g} s.")
    if start is None:
        low = _roundest(stamps[0], STAMP_PRECISION)
    low += step * max(np.ceil((stamps[0] - STAMP_PRECISION - low) / step - 1e-9), 0)
    times = even_times(low, min(high, stamps[-1] + STAMP_PRECISION), step)

    # Frames beyond start and end serve too, up to a gap, so that a part equals the whole.
    gaps = np.flatnonzero(np.diff(stamps[frames]) > _GAP * usual) + 1
    part = np.searchsorted(stamps[frames[gaps]], times[0] + STAMP_PRECISION, side="right")
    frames = np.split(frames, gaps)[part]
    fine, factor, offset = times, 1, 0
    if step > 1.011 * own_step:
        fine, factor, offset = _finer(times, step, own_step, stamps[frames[0]], stamps[frames[-1]])
    before, after = np.searchsorted(stamps[frames], fine[[0, -1]])
    frames = frames[max(before - TAPS // 2 - 1, 0) : after + TAPS // 2]
    return Timeline(times, step, fine, factor, offset, frames, stamps[frames], tuple(warnings))


def _check_gaps(stamps: Floats, usual: float) -> list[str]:
    intervals = np.diff(stamps)
    at = int(intervals.argmax())
    where = (
        f"no frame between {stamps[at]:g} s and {stamps[at + 1]:g} s, though frames are usually "
        f"{usual:.3g} s apart"
    )
    if intervals[at] > _GAP * usual:
        raise InputError(
            f"The record has {where}. Set end = {stamps[at]:.10g} or start = "
            f"{stamps[at + 1]:.10g} to use one side of the gap."
        )
    holes = int((intervals > _HOLE * usual).sum())
    if holes:
        return [f"The record has {where}. Such intervals ({holes} in all) are interpolated."]
    return []


def _own_step(stamps: Floats, usual: float) -> float:
    """The step that SWASH was asked for: the roundest number that the stamps' jitter allows."""
    intervals = np.diff(stamps)
    if len(intervals) == 0:
        return usual
    # A lost frame must not stretch the step, but stamps that often skip a beat set it.
    holes = intervals > _HOLE * usual
    if holes.mean() < 0.02:
        intervals = intervals[~holes]
    jitter = float(np.ptp(intervals)) + STAMP_PRECISION
    return _roundest(intervals.mean(), min(jitter / len(intervals), usual / 20))


def _roundest(value: float, tolerance: float) -> float:
    rounded = (round(float(value), digits) for digits in range(10))
    return next((near for near in rounded if abs(near - value) <= tolerance), float(value))


def _finer(
    times: Floats, step: float, own_step: float, begin: float, end: float
) -> tuple[Floats, int, int]:
    """Times that divide each step finely enough for the frames, as far as the filter reaches."""
    factor = int(np.ceil(step / own_step - 0.01))
    if factor > _COARSEST:
        raise InputError(
            f"time_step = {step:g} is more than {_COARSEST} times the record's step of "
            f"{own_step:g} s. Choose a smaller one."
        )
    fine_step, reach = step / factor, REACH * factor
    before = min(int((times[0] - begin + STAMP_PRECISION) / fine_step), reach)
    after = min(int((end + STAMP_PRECISION - times[-1]) / fine_step), reach)
    fine = times[0] + fine_step * np.arange(-before, factor * (len(times) - 1) + after + 1)
    return fine, factor, before
