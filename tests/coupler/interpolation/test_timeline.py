import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coupler.errors import InputError
from coupler.interpolation import resampling
from coupler.interpolation.decimation import decimation
from coupler.interpolation.timeline import timeline


def swash_stamps(asked, step, count=300, begin=308.0):
    """Each frame comes at the first step at or after the time asked for, cut to the millisecond."""
    true = np.ceil((begin + asked * np.arange(count)) / step - 1e-9) * step
    return true, np.floor(true * 1000 - 1e-6) / 1000


def resample(line, samples, lag=0.0, rate=False):
    first, _ = resampling.window(line.stamps, line.fine)
    lags = np.full((len(line.fine), 1), lag)
    taps = resampling.weights(line.stamps, line.fine, lags, np.array([rate]))[:, 0]
    padded = np.append(samples[line.frames], np.zeros(resampling.TAPS))
    fine = (taps * padded[first[:, None] + np.arange(resampling.TAPS)]).sum(axis=1)
    if line.factor == 1:
        return fine
    filters = decimation(fine, line.factor, line.offset, len(line.times))
    begin, stop = filters.span(0, len(line.times))
    return filters.apply(fine[begin:stop, None], 0, len(line.times))[:, 0]


@pytest.mark.parametrize(
    ("asked", "step"), [(0.8, 0.03), (1.0, 0.125), (0.2, 0.125), (0.14, 0.125), (0.025, 0.004)]
)
def test_the_default_step_is_the_one_that_swash_was_asked_for(asked, step):
    line = timeline(swash_stamps(asked, step, 3000)[1], None, None, None)
    assert line.time_step == asked
    assert np.diff(line.times) == pytest.approx(asked)


def test_even_stamps_pass_unchanged_though_cut_to_the_millisecond():
    true, stamps = swash_stamps(1.0, 0.1)
    assert stamps[0] == 307.999
    line = timeline(stamps, None, None, None)
    samples = np.random.default_rng(1).normal(size=len(true))
    assert line.times == pytest.approx(true, abs=1e-9)
    assert np.array_equal(resample(line, samples), samples)


@given(st.floats(4, 30), st.floats(0, 6.28), st.sampled_from([None, 0.1, 0.33, 0.5]))
def test_uneven_stamps_lose_no_amplitude(period, phase, time_step):
    true, stamps = swash_stamps(0.8, 0.06)
    line = timeline(stamps, None, None, time_step)
    error = resample(line, np.cos(2 * np.pi * true / period + phase))
    error -= np.cos(2 * np.pi * line.times / period + phase)
    inner = (line.times > stamps[5]) & (line.times < stamps[-6])
    # Five frames to a period at the least; a straight line between them would lose 19 %.
    assert np.abs(error[inner]).max() < 0.003
    assert np.abs(error).max() < (0.07 if period < 6.4 else 0.007)


def test_a_lag_and_a_rate():
    stamps = 0.5 * np.arange(100)
    line = timeline(stamps, 5.0, 40.0, None)
    assert resample(line, np.sin(stamps), 0.05) == pytest.approx(
        np.sin(line.times + 0.05), abs=1e-5
    )
    rate = resample(line, np.sin(stamps), 0.05, rate=True)
    assert rate == pytest.approx(np.cos(line.times + 0.05), abs=1e-5)


@given(st.sampled_from([0.7, 1.0, 2.0, 2.3, 5.0]), st.floats(0, 0.7), st.floats(0, 1))
def test_a_coarser_step_keeps_what_it_can_hold_and_does_not_alias(time_step, kept, lost):
    stamps = 0.25 * np.arange(2000)
    line = timeline(stamps, None, None, time_step)
    slow = kept * np.pi / time_step
    fast = np.pi / time_step + lost * (2 * np.pi - np.pi / time_step)
    error = resample(line, 0.3 + np.cos(slow * stamps + 1) + np.cos(fast * stamps))
    error -= 0.3 + np.cos(slow * line.times + 1)
    assert np.abs(error[14:-14]).max() < 2e-3
    assert np.abs(error).max() < 0.1


def test_the_ends_of_a_coarser_step_amplify_nothing():
    stamps = 0.25 * np.arange(2000)
    line = timeline(stamps, None, None, 2.0)
    coarse = resample(line, np.random.default_rng(2).normal(size=len(stamps)))
    assert np.abs(coarse[[0, 1, -2, -1]]).max() < np.abs(coarse[14:-14]).max()


@pytest.mark.parametrize("time_step", [None, 0.3, 2.4])
def test_a_part_equals_the_whole(time_step):
    true, stamps = swash_stamps(0.8, 0.06, 600)
    whole = timeline(stamps, None, None, time_step)
    part = timeline(stamps, whole.times[50], whole.times[90], time_step)
    assert part.times == pytest.approx(whole.times[50:91])
    assert len(part.frames) < 400
    assert resample(part, np.sin(true)) == pytest.approx(
        resample(whole, np.sin(true))[50:91], abs=1e-6
    )


def test_a_gap_is_refused_and_either_side_serves():
    stamps = np.concatenate([np.arange(100.0), 150 + 2 * np.arange(20.0)])
    with pytest.raises(InputError, match=r"between 99 s and 150 s.*end = 99 or start = 150"):
        timeline(stamps, None, None, None)
    before, after = timeline(stamps, None, 99, None), timeline(stamps, 150, None, None)
    assert (before.time_step, before.stamps[-1], before.times[-1]) == (1, 99, 99)
    assert (after.time_step, after.stamps[0], after.times[0]) == (2, 150, 150)


def test_one_lost_frame_is_bridged_with_a_warning():
    stamps = np.delete(np.arange(200.0), 70)
    line = timeline(stamps, None, None, None)
    assert "between 69 s and 71 s" in line.warnings[0]
    assert resample(line, np.sin(stamps / 2)) == pytest.approx(np.sin(np.arange(200) / 2), abs=1e-4)


def test_a_frame_repeated_a_moment_later_is_dropped():
    stamps = np.sort(np.append(np.arange(50.0), 20.002))
    assert timeline(stamps, None, None, 0.5).stamps.tolist() == list(range(50))


def test_a_range_beyond_the_record_is_cut_with_a_warning():
    line = timeline(100 + np.arange(50.0), 0.25, 1000, None)
    assert (line.times[0], line.times[-1]) == (100.25, 148.25)
    assert "from 100 s to 149 s" in line.warnings[0]


@pytest.mark.parametrize(
    ("start", "end", "step", "message"),
    [
        (500, None, None, "runs from 100 s to 149 s"),
        (None, 50, None, "runs from 100 s to 149 s"),
        (None, None, 60, "takes 2 to"),
        (None, None, 1e-9, "takes 2 to"),
    ],
)
def test_times_that_cannot_be_had_are_refused(start, end, step, message):
    with pytest.raises(InputError, match=message):
        timeline(100 + np.arange(50.0), start, end, step)


def test_a_single_frame_names_the_swash_command():
    with pytest.raises(InputError, match="OUTPUT"):
        timeline(np.array([3.0]), None, None, None)
