"""The profiles in one water column, through the same kernel as a whole run."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coupler.interpolation.coupling import Columns, couple
from coupler.interpolation.stencil import Stencil
from coupler.interpolation.wave_profile import discrete_modes

NODE = Stencil(np.array([0, 1]), np.array([[0, 0]]), np.array([1.0]))
FLAT = Stencil(np.array([0, 0]), np.empty((0, 2), int), np.array([]))


def column(z, profile, shares, depth, eta, q, w, u, pressure="box"):
    """p, u and w at heights z in a steady column, with ρ = 1000 and g = 10."""
    below = np.concatenate([[0], np.cumsum(shares)])[:, None]
    zeros = np.zeros(len(z), int)
    columns = Columns(
        (1, 1),
        (NODE,) * 5,
        (FLAT, FLAT),
        np.array([[1], [1j]]),
        -depth * below,
        1 - below,
        None,
        zeros,
        zeros[:1],
    )
    fields = tuple(
        np.tile(np.array(levels, np.float32)[:, None], (2, 1, 1)) for levels in ([eta], q, w, u, u)
    )
    stamps = np.array([0.0, 1.0])
    coupling = couple(columns, np.array(z), profile, pressure, 1000, 10)
    values = coupling.values(fields, stamps, 0, stamps, np.zeros((2, 2)))
    assert np.array_equal(values.u, values.v)
    return values.pressure[0], values.u[0], values.w[0]


# 19 m of water under a crest of 1 m: interfaces at 1, −3, −9 and −19 m, centres at −1, −6, −14 m.
THREE = {
    "shares": [0.2, 0.3, 0.5],
    "depth": 19.0,
    "eta": 1.0,
    "q": [-2.0, -3.5, -4.0],
    "w": [0.8, 0.6, 0.3, 0.0],
    "u": [2.0, 1.0, 0.6],
}
HEIGHTS = [-0.5, -2.0, -4.0, -6.0, -11.5, -19.0]


@pytest.mark.parametrize("profile", ["constant", "sloped"])
def test_pressure_and_w_are_linear_between_the_moving_interfaces(profile):
    p, _, w = column(HEIGHTS, profile, **THREE)
    assert p == pytest.approx([9250, 8500, 7750, 7250, 6375, 6000], rel=1e-6)
    assert w == pytest.approx([0.725, 0.65, 0.55, 0.45, 0.225, 0], abs=1e-6)


def test_constant_takes_the_layers_own_velocity():
    assert column(HEIGHTS, "constant", **THREE)[1] == pytest.approx([2, 2, 1, 1, 0.6, 0.6])


def test_sloped_is_the_thesis_worked_by_hand():
    # At the interfaces: 0 at the bed, 0.4 / 8 = 0.05, 1 / 5 = 0.2, and by eq. 3.2 at the surface
    # 0.2 + 4 (0.2 − 0.05) / 6 = 0.3. So the layers' slopes are 0.25, 0.125 and 0.025.
    expected = [2.125, 1.75, 1.25, 1.0, 0.6625, 0.475]
    assert column(HEIGHTS, "sloped", **THREE)[1] == pytest.approx(expected, rel=1e-6)


def test_sloped_on_two_layers_takes_the_surfaces_slope_from_the_bed():
    # 0.1 between the layers, so 0.2 at the surface; 0.15 and 0.05 in the layers.
    u = column([0, -20], "sloped", [0.5, 0.5], 20, 0, [0, 0], [0, 0, 0], [2, 1])[1]
    assert u == pytest.approx([2.75, 0.75])


def test_a_trough_that_uncovers_a_point_continues_the_top_layer():
    # Interfaces at −1, −5, −11 and −21 m: the same column as above, 2 m lower.
    p, u, w = column([-0.2], "sloped", **THREE | {"depth": 21.0, "eta": -1.0})
    assert (p[0], u[0], w[0]) == pytest.approx((-10000 + 400, 2.7, 0.84), rel=1e-6)


def test_the_standard_layout_has_q_at_the_centres():
    p = column([2, 0, -1, -3.5, -10, -17], "sloped", **THREE, pressure="standard")[0]
    assert p == pytest.approx([11000, 9000, 8000, 7250, 6250, 6000], rel=1e-6)


def test_a_hydrostatic_run_has_the_same_pressure_at_every_depth():
    p = column(HEIGHTS, "sloped", **THREE | {"q": []}, pressure="hydrostatic")[0]
    assert p == pytest.approx(10000)


@given(st.lists(st.floats(-2, 2), min_size=3, max_size=3), st.floats(-1, 1))
def test_wave_leaves_a_sheared_current_and_a_long_wave_as_they_are(current, eta):
    state = THREE | {"eta": eta, "q": [0, 0, 0], "w": [0, 0, 0, 0], "u": current}
    assert np.array_equal(column(HEIGHTS, "wave", **state), column(HEIGHTS, "sloped", **state))


def test_wave_leaves_the_flow_over_a_sloping_bed_as_it_is():
    state = THREE | {"q": [0, 0, 0], "w": [0, 0.02, 0.05, 0.1]}
    assert column(HEIGHTS, "wave", **state)[2] == pytest.approx(
        column(HEIGHTS, "sloped", **state)[2], abs=1e-7
    )


@pytest.mark.parametrize("layout", ["box", "standard"])
def test_wave_is_smooth_where_the_surface_passes_a_point(layout):
    p = column(np.linspace(0.8, 1.2, 41), "wave", **THREE, pressure=layout)[0]
    assert np.abs(np.diff(p, 2)).max() < 0.05 * np.abs(np.diff(p)).min()


def test_the_discrete_modes_have_the_keller_boxs_dispersion():
    # ω² d / g in closed form, on one and on two equal layers.
    kd = np.array([0.3, 1.0, 3.0, 4.0, 7.0])
    one = discrete_modes(np.array([1.0]), kd, False)[2][0]
    two = discrete_modes(np.array([0.5, 0.5]), kd, False)[2][0]
    assert one == pytest.approx(kd**2 / (1 + kd**2 / 4))
    assert two == pytest.approx(kd**2 * (1 + kd**2 / 16) / (1 + 3 * kd**2 / 8 + kd**4 / 256))


@pytest.mark.parametrize("centred", [False, True])
def test_many_discrete_layers_tend_to_linear_theory(centred):
    kd = np.array([0.5, 2.0, 5.0])
    pressure, _, rise = discrete_modes(np.full(100, 0.01), kd, centred)
    assert rise[0] == pytest.approx(kd * np.tanh(kd), rel=1e-3)
    assert pressure[-1] == pytest.approx(1 / np.cosh(kd), rel=3e-3)
