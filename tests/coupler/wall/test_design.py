"""What must hold for any wall in any sea, and the ranges of the methods."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from coupler.wall.design import Design, per_wave
from coupler.wall.names import GROUP, METHODS, TROUGH_METHODS
from coupler.wall.ranges import judge, reasons_in
from coupler.wall.section import Wall
from coupler.waves.spectra import frequency_axis
from coupler.waves.spectra_parameters import from_peaks

FORMULAE = [method for method in METHODS if method != GROUP]
NO_LEVELS = np.empty((1, 1, 0))


def design(wall, *peaks, factor=1.8):
    hm0, tp = np.array(peaks, dtype=float).T[:, None]
    sea = from_peaks(frequency_axis(tp.min(), tp.max()), hm0, tp, np.full_like(tp, 3.3))
    return Design(wall, sea, np.array([[factor]]), sea.tp, sea.hm0, 1.0)


def all_loads(case, z=NO_LEVELS):
    crests = {method: case.crest_load(method, z) for method in FORMULAE}
    return crests | {f"{m} trough": case.trough_load(m, z) for m in TROUGH_METHODS if m != GROUP}


def period_for(kh, depth=10.0):
    return 2 * np.pi / np.sqrt(9.81 * kh / depth * np.tanh(kh))


@given(
    base=st.floats(-0.5, 10),
    face=st.floats(0.5, 20),
    reflection=st.floats(0, 1),
    kh=st.floats(0.2, 6),
    hm0=st.floats(0.05, 2),
)
def test_force_and_moment_are_the_integrals_of_the_profile(base, face, reflection, kh, hm0):
    wall = Wall(10.0, 10.0, base, face - base, 0.3, reflection, width=3.0, bed_slope=0.01)
    z = np.linspace(-base, face - base, 3001)
    for name, load in all_loads(design(wall, (hm0, period_for(kh))), z[None, None]).items():
        if name in ("spectral_lwt", "lwt_quadratic"):
            continue  # their profiles are envelopes
        pressure = load.pressure[0, 0]
        assert load.force.item() == approx(np.trapezoid(pressure, z), rel=1e-3, abs=1), name
        assert load.moment.item() == approx(
            np.trapezoid(pressure * (z + base), z), rel=1e-3, abs=5
        ), name
        if "goda" not in name:
            assert load.base_pressure.item() == approx(pressure[0], abs=1e-6), name
        if "trough" in name:
            assert (pressure >= np.minimum(wall.weight * z, 0) - 1e-6).all(), f"a vacuum in {name}"


@given(cut=st.floats(-9, 3))
def test_two_parts_of_a_wall_carry_the_whole(cut):
    whole = Wall(10.0, 10.0, 10.0)
    parts = (whole, replace(whole, freeboard=cut), replace(whole, base_depth=-cut))
    total, lower, upper = (all_loads(design(wall, (1.2, 7))) for wall in parts)
    for name in total.keys() - {"spectral_lwt"}:
        assert lower[name].force + upper[name].force == approx(total[name].force), name


@pytest.mark.filterwarnings("error")
@given(
    depth=st.floats(-2, 4).map(lambda x: 10**x),
    tp=st.floats(-1, 3.5).map(lambda x: 10**x),
    hm0=st.sampled_from([0, 1e-6, 0.5, 50]),
    berm=st.floats(0.05, 1),
)
def test_every_load_is_finite_and_has_its_sign(depth, tp, hm0, berm):
    case = design(Wall(depth, berm * depth, berm * depth, width=1.0, berm_width=500.0), (hm0, tp))
    for name, load in all_loads(case, np.linspace(-depth, 5, 7)[None, None]).items():
        sign = -1 if "trough" in name else 1
        for values in (load.force, load.moment, load.base_pressure, load.pressure):
            assert np.isfinite(values).all() and (sign * values >= -1e-6 * (1 + depth**2)).all(), (
                name
            )
    assert np.isfinite(judge(case, METHODS, regular=False).breaking_ratio).all()


def test_partial_reflection_scales_the_linear_load_below_still_water():
    full, partial = (
        all_loads(design(Wall(10.0, 10.0, 10.0, 0.0, reflection=r), (1, 7))) for r in (1.0, 0.5)
    )
    for name in ("spectral_lwt", "new_wave", "lwt", "goda", "caisson_linear"):
        assert partial[name].force == approx(0.75 * full[name].force)


def test_a_storm_of_a_thousand_waves():
    most_probable, tenth = per_wave([1 - np.exp(-1), 0.1], 6000.0, np.array([[6.0]]))[0]
    assert most_probable == approx(1e-3, rel=1e-3)
    assert np.sqrt(-np.log(tenth) / 2) == approx(2.146, abs=0.01)  # van Maris eq. 2.41


FLAT = Wall(10.0, 10.0, 10.0)
LINEAR = {"spectral_lwt", "new_wave", "lwt", "lwt_quadratic", GROUP}
STRAIGHT = {"sainflou_taw", "sainflou_cem", "miche_rundgren", "caisson_linear"}
GODA = {"goda", "goda_takahashi"}


@pytest.mark.parametrize(
    ("wall", "peaks", "in_range", "advised"),
    [
        (FLAT, [(1, period_for(0.4))], GODA | STRAIGHT, "goda"),
        (FLAT, [(1, period_for(0.8))], LINEAR | STRAIGHT, "spectral_lwt"),
        (FLAT, [(1, period_for(1.5))], LINEAR, "spectral_lwt"),
        (FLAT, [(0.5, period_for(4))], LINEAR, "spectral_lwt"),
        (FLAT, [(3.2, period_for(0.8))], GODA, "goda"),
        (Wall(10.0, 7.0, 8.0), [(1, period_for(1.5))], GODA, "goda"),
        (Wall(10.0, 4.0, 5.0, berm_width=7.0), [(1, 7.3)], {"goda_takahashi"}, "goda_takahashi"),
        (FLAT, [(0.6, 12), (1, 4)], LINEAR - {"lwt"}, "spectral_lwt"),
        # The swell has the highest density and kp·h below 0.5, but little of the variance.
        (FLAT, [(0.45, 25), (1, 4)], LINEAR - {"lwt"}, "spectral_lwt"),
        (
            replace(FLAT, reflection=0.8),
            [(1, 9)],
            LINEAR | STRAIGHT - {"sainflou_cem"},
            "spectral_lwt",
        ),
        (replace(FLAT, freeboard=-3.0), [(1, 9)], LINEAR, "spectral_lwt"),
        (FLAT, [(0, 9)], set(METHODS), "spectral_lwt"),
    ],
)
def test_ranges_and_advice(wall, peaks, in_range, advised):
    judgement = judge(design(wall, *peaks), METHODS, regular=False)
    flagged = dict(zip(METHODS, judgement.reasons[0], strict=True))
    assert {method for method, bits in flagged.items() if not reasons_in(bits)} == in_range
    assert METHODS[judgement.advised[0]] == advised


def test_a_standing_wave_breaks_in_a_depth_of_about_one_and_a_half_heights():
    case = design(FLAT, (10 / 1.5, 200), factor=1.0)
    assert judge(case, METHODS, regular=False).breaking_ratio.item() == approx(1, abs=0.03)
