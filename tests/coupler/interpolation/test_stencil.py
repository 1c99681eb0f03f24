import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coupler.interpolation.stencil import Sites, gradient_stencil, touching, value_stencil

SHAPE = (9, 7)
I, J = np.indices(SHAPE, dtype=float)  # noqa: E741
OPEN = np.ones(SHAPE, bool)
places = st.tuples(st.floats(0, 8), st.floats(0, 6)).map(lambda place: np.array([place]))


def sites(usable, places, along=2.0, across=3j, per_cell=(1, 1)):
    return Sites(places, np.tile([along, across], (len(places), 1)), usable, per_cell)


@given(places)
def test_bilinear_is_exact_for_a_bilinear_field(place):
    i, j = place[0]
    value = value_stencil(sites(OPEN, place), "bilinear").apply(2 + I - 3 * J + I * J)
    assert value == pytest.approx(2 + i - 3 * j + i * j, abs=1e-9)


def test_idw_is_the_thesis_equation_3_3():
    # Cells of 2 by 3 m, and a point 0.5 and 1 m from the first node.
    field = np.zeros(SHAPE)
    field[4:6, 2:4] = [[10, 20], [30, 40]]
    weights = 1 / np.array([0.5**2 + 1, 0.5**2 + 4, 1.5**2 + 1, 1.5**2 + 4])
    value = value_stencil(sites(OPEN, np.array([[4.25, 2 + 1 / 3]])), "idw").apply(field)
    assert value == pytest.approx(weights @ [10, 20, 30, 40] / weights.sum())


@pytest.mark.parametrize("method", ["bilinear", "idw"])
@pytest.mark.parametrize("node", [(0, 0), (3, 2), (8, 6)])
def test_a_point_on_a_node_takes_its_value(method, node):
    field = np.sin(I + 3 * J)
    stencil = value_stencil(sites(OPEN, np.array([node], dtype=float)), method)
    assert stencil.apply(field) == field[node]


@given(places, st.floats(0, 6.28), st.floats(0, 6.28))
def test_the_gradient_of_a_plane_is_exact_on_a_skewed_grid_and_at_its_edges(place, turn, toward):
    along, across = np.exp(1j * turn) * np.array([2, 0.4 + 3j])
    points = along * I + across * J
    stencil = gradient_stencil(sites(OPEN, place, along, across), np.exp(1j * toward))
    slope = stencil.apply(0.3 * points.real - 0.7 * points.imag)
    assert slope == pytest.approx(0.3 * np.cos(toward) - 0.7 * np.sin(toward), abs=1e-9)


@given(st.floats(1, 7))
def test_the_gradient_is_of_second_order(i):
    stencil = gradient_stencil(sites(OPEN, np.array([[i, 2.3]])), 1)
    assert stencil.apply((2 * I) ** 2) == pytest.approx(4 * i)


@given(st.floats(0, 8), st.floats(3, 5.4))
def test_nodes_left_out_have_no_share_and_a_plane_is_continued(i, j):
    usable = J < 4
    field = np.where(usable, 1 + 2 * I + 5 * J, np.nan)
    place = np.array([[i, j]])
    value = value_stencil(sites(usable, place), "bilinear").apply(field)
    assert value == pytest.approx(1 + 2 * i + 5 * j)
    assert gradient_stencil(sites(usable, place), 1j).apply(field) == pytest.approx(5 / 3)


@pytest.mark.parametrize("method", ["bilinear", "idw"])
def test_values_do_not_leak_through_a_thin_wall(method):
    usable = np.abs(J - 3) > 1
    field = np.where(J < 3, 1.0, 100.0)
    place = np.array([[4.3, 2.7], [4.3, 3.3]])
    values = value_stencil(sites(usable, place), method).apply(field)
    assert values == pytest.approx([1, 100])


def test_a_standing_wave_is_continued_to_its_crest_at_the_wall():
    # 25 nodes to a wave length, and the wall two nodes from the last usable one.
    field = np.cos(2 * np.pi * (J - 5) / 25)
    stencil = value_stencil(sites(J < 4, np.array([[4.0, 4.5]])), "bilinear")
    assert stencil.apply(field) == pytest.approx(np.cos(np.pi / 25), abs=0.025)


def test_output_finer_than_the_cells_is_continued_from_whole_cells_apart():
    stencil = value_stencil(sites(I < 5, np.array([[8.0, 1.0]]), per_cell=(2, 1)), "bilinear")
    assert stencil.nodes[:, 0].tolist() == [0, 2, 4]
    assert stencil.apply(I**2) == pytest.approx(64)


def test_a_corner_of_two_quays_is_reached_along_the_diagonal():
    usable = (I < 5) & (J < 4)
    stencil = value_stencil(sites(usable, np.array([[4.5, 3.5]])), "bilinear")
    assert stencil.apply(np.where(usable, I - J, np.nan)) == pytest.approx(1)


def test_a_point_far_from_usable_nodes_has_no_entries():
    place = np.array([[4.0, 0.5], [4.0, 5.5]])
    stencil = value_stencil(sites(J < 2, place), "bilinear")
    assert stencil.empty.tolist() == [False, True]


def test_touching_sees_only_the_nodes_with_a_share():
    place = np.array([[1.5, 3.0], [1.5, 3.5], [1.5, 6.5]])
    assert touching(J == 4, place).tolist() == [False, True, False]
