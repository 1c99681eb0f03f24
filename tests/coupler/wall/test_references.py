"""The formulae against worked examples, closed forms and Tuin's ranking."""

import numpy as np
import pytest
from pytest import approx

from berthwave import wall_loads
from validation.walls import FORMULAE, GODA_CASES, flume_responses, one, ranking, worked_examples

WEIGHT = 1025 * 9.81


def period_for(kh, depth):
    return 2 * np.pi / np.sqrt(9.81 * kh / depth * np.tanh(kh))


def test_worked_examples():
    for name, _, recomputed, ours in worked_examples():
        assert ours == approx(recomputed, rel=0.005), name


def test_response_at_the_peaks_of_tuins_experiments():
    assert np.round(flume_responses()).tolist() == [128, 41, 120, 31]


@pytest.mark.parametrize(("keys", "figures"), GODA_CASES)
def test_goda_against_the_deltares_toolbox(keys, figures):
    goda = one("goda", **keys)
    pressures = np.interp([0, -keys["base_depth"], keys["crest"]], goda.z, goda.pressure)
    ours = [goda.force, goda.moment, goda.uplift, goda.uplift_moment, *pressures]
    assert [float(value) for value in ours] == approx(figures, rel=3e-5)


def test_takahashi_peaks_at_twice_the_standing_pressure_on_the_worst_berm():
    depth, kh, height = 10.0, 1.0, 8.5
    keys = {"regular": {"height": height, "period": period_for(kh, depth)}, "depth": depth}
    keys |= {"berm_depth": 4.0, "berm_width": 0.12 * 2 * np.pi * depth / kh, "width": 5}
    impulsive = one("goda_takahashi", **keys)
    alpha1 = 0.6 + 0.5 * (2 * kh / np.sinh(2 * kh)) ** 2
    assert float(impulsive.pressure.sel(z=0)) == approx((alpha1 + 2) * WEIGHT * height)
    assert float(impulsive.uplift) == approx(float(one("goda", **keys).uplift))
    assert impulsive.advised_method == "goda_takahashi"


@pytest.mark.parametrize(
    ("berm_depth", "width_over_length", "expected"),
    [
        # δ1 = 15 × 0.0384 and δ2 = 4.9 × −0.1218; δ1 = 20 × −0.0291 and δ2 = 3 × 0.1182.
        (5.0, 0.20, 5 / 5 * np.cos(0.59682) / np.cosh(0.576)),
        (3.0, 0.05, 5 / 3 / np.cosh(0.582) / np.sqrt(np.cosh(0.3546))),
    ],
)
def test_takahashi_on_both_branches(berm_depth, width_over_length, expected):
    keys = {"regular": {"height": 5.0, "period": period_for(1.0, 10)}, "depth": 10}
    load = one(
        "goda_takahashi", berm_depth=berm_depth, berm_width=width_over_length * 20 * np.pi, **keys
    )
    alpha1 = 0.6 + 0.5 * (2 / np.sinh(2)) ** 2
    assert float(load.pressure.sel(z=0)) / (WEIGHT * 5) - alpha1 == approx(expected, rel=1e-5)


def test_sainflou_of_the_cem_under_crest_and_trough():
    depth, kh, height = 8.0, 0.8, 2.0
    load = one(
        "sainflou_cem", regular={"height": height, "period": period_for(kh, depth)}, depth=depth
    )
    rise = kh / depth * height**2 / 2 / np.tanh(kh)
    bed = WEIGHT * height / np.cosh(kh)
    # Whole triangles of absolute pressure, less that of still water.
    still = WEIGHT * depth**2 / 2
    crest, trough = depth + rise + height, depth + rise - height
    assert float(load.force) == approx(crest * (WEIGHT * depth + bed) / 2 - still)
    assert float(load.force_trough) == approx(trough * (WEIGHT * depth - bed) / 2 - still)
    assert float(load.moment) == approx(crest**2 * (WEIGHT * depth + bed) / 6 - still * depth / 3)
    assert float(load.moment_trough) == approx(
        trough**2 * (WEIGHT * depth - bed) / 6 - still * depth / 3
    )


def test_miche_rundgren_is_the_cem_form_for_the_standing_wave_that_the_reflection_gives():
    partial = one("miche_rundgren", regular={"height": 2.0, "period": 9}, depth=8, reflection=0.9)
    full = one("sainflou_cem", regular={"height": 1.9, "period": 9}, depth=8)
    assert float(partial.force) == approx(float(full.force))
    assert float(partial.force_trough) == approx(float(full.force_trough))


@pytest.mark.parametrize("method", ["spectral_lwt", "new_wave", "lwt", "lwt_quadratic"])
def test_shallow_limit_is_hydrostatic(method):
    load = one(
        method, peaks=[{"hm0": 0.1, "tp": 2000}], depth=2, crest=0, design_factor=1, exceedance=None
    )
    assert float(load.force) == approx(WEIGHT * 0.1 * 2, rel=1e-4)
    assert float(load.moment) == approx(WEIGHT * 0.1 * 2, rel=1e-4)


@pytest.mark.filterwarnings("error")
def test_deep_limit_is_independent_of_depth_and_nothing_overflows():
    period = period_for(1e4, 10_000)
    loads = wall_loads(
        regular={"height": 0.1, "period": period}, depth=10_000, crest=0, methods=FORMULAE, width=1
    )
    assert float(loads.force.sel({"method": "lwt"})[0, 0]) == approx(WEIGHT * 0.1)
    deep, deeper = (
        one("spectral_lwt", peaks=[{"hm0": 0.2, "tp": 2}], depth=depth).force
        for depth in (200, 10_000)
    )
    assert float(deep) == approx(float(deeper), rel=1e-9)


def test_submerged_wall():
    depth, kh, top = 10.0, 1.3, 6.0
    wave = {"height": 1.0, "period": period_for(kh, depth)}
    load = one("lwt", regular=wave, depth=depth, crest=top - depth)
    k = kh / depth
    assert float(load.force) == approx(WEIGHT * np.sinh(k * top) / (k * np.cosh(kh)))
    assert float(load.force_trough) == approx(-float(load.force))


def test_new_wave_is_tuins_equation_2():
    from coupler.waves.dispersion import wavenumber

    load = one("new_wave", peaks=[{"hm0": 0.3, "tp": 13}, {"hm0": 1, "tp": 5}], depth=15)
    f, s, height = load.frequency.values, load.wave_spectrum.values, float(load.design_height)
    kh = wavenumber(2 * np.pi * f, 15, 9.81) * 15
    mean = np.trapezoid(s * np.tanh(kh) / kh, f) / np.trapezoid(s, f)
    assert float(load.force) == approx(WEIGHT * (15 * height * mean + height**2 / 2))


def test_quadratic_sum_of_two_regular_waves():
    load = one("lwt_quadratic", peaks=[{"hm0": 0.3, "tp": 20}, {"hm0": 1, "tp": 4}], depth=15)
    factor = float(load.design_height / load.hm0)
    swell, sea = (
        float(one("lwt", regular={"height": factor * hm0, "period": tp}, depth=15).force)
        for hm0, tp in ((0.3, 20), (1, 4))
    )
    assert float(load.force) == approx(np.hypot(swell, sea), rel=0.005)


def test_iteration_ends_where_the_linearisation_equals_the_design_factor():
    keys = {"peaks": [{"hm0": 1.5, "tp": 6}], "depth": 12}
    iterated = one("spectral_lwt", linearisation="iterate", **keys)
    fixed = one("spectral_lwt", linearisation=np.sqrt(-np.log(0.02) / 2), **keys)
    assert float(iterated.force) == approx(float(fixed.force))
    assert float(iterated.force) > float(one("spectral_lwt", **keys).force)


def test_significant_force_is_less_than_the_integral_of_significant_pressure():
    load = one("spectral_lwt", peaks=[{"hm0": 0.2, "tp": 12.5}, {"hm0": 1, "tp": 4.35}], depth=20)
    assert 0.85 < load.force_m0 / load.pressure_m0.integrate("z") < 0.99
    assert float(2 * np.sqrt(load.force_spectrum.integrate("frequency"))) == approx(
        float(load.force_m0)
    )
    variance = (load.governing_pressure_response**2 * load.wave_spectrum).integrate("frequency")
    assert 2 * np.sqrt(variance.values) == approx(load.pressure_m0.values, rel=1e-5)


def test_tuins_ranking_against_relative_depth():
    kph = np.array([0.25, 0.4, 0.8, 1.0, 1.22, 2.0, 3.5, 5.0])
    force = ranking(kph)
    spectral, goda, lwt = force["spectral_lwt"], force["goda"], force["lwt"]
    assert (lwt > spectral).all() and (spectral > force["new_wave"]).all()
    assert (spectral > 0.8 * lwt).all()
    assert (goda > spectral)[(kph < 0.5) | (kph > 2.5)].all()
    assert (goda < lwt)[(kph > 0.5) & (kph < 2.5)].all()
    excess = force["sainflou_taw"] / lwt
    assert (excess > 1).all() and (excess[kph <= 1] < 1.2).all() and (excess[kph >= 3] > 2).all()
