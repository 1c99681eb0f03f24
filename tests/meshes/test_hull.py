"""Geometry and hydrostatics against closed forms, and the generated hulls against the thesis."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coupler.errors import InputError
from meshes.bundled import SHIPS, bundled_hull
from meshes.closure import leak, open_edges
from meshes.hull import Hull
from meshes.hydrostatics import hydrostatics
from meshes.quality import coarse_panels, flares, shape_warnings
from meshes.shapes import barge, box, ship


def pyramid():
    """Apex 3 m down, under a right triangle with sides of 4 m along x and 2 m along y."""
    a, b, c, apex = [0, 0, 0], [4, 0, 0], [0, 2, 0], [0, 0, -3]
    return Hull.from_corners([[b, b, a, apex], [c, b, apex, c], [a, c, c, apex]])


def test_a_box():
    hull = box(240, 32, 11.5, 40, 4, 3)
    found = hydrostatics(hull)
    assert (len(hull.faces), len(hull.waterline.panels)) == (424, 88)
    assert found.volume == pytest.approx(240 * 32 * 11.5)
    assert found.wetted_area == pytest.approx(240 * 32 + 2 * 272 * 11.5)
    assert found.centre_of_buoyancy == pytest.approx((0, 0, -5.75), abs=1e-9)
    assert found.metacentre_above_keel == pytest.approx(5.75 + 32**2 / (12 * 11.5))
    assert (np.einsum("pi,pi->p", hull.normals, hull.centroids) > 0).all()


def test_a_pyramid_of_triangles():
    hull = pyramid()
    found = hydrostatics(hull)
    assert (hull.faces[:, 2] == hull.faces[:, 3]).all()
    np.testing.assert_allclose(hull.centroids, hull.corners[:, :3].mean(axis=1), atol=1e-14)
    assert found.volume == pytest.approx(4.0)
    assert found.centre_of_buoyancy == pytest.approx((1.0, 0.5, -0.75))
    assert found.centre_of_flotation == pytest.approx((4 / 3, 2 / 3))
    assert found.waterplane_inertia == pytest.approx((4 * 8 / 36, 2 * 64 / 36, -64 / 72))


def test_the_centroid_of_a_trapezoid_is_not_the_mean_of_its_corners():
    hull = Hull.from_corners([[[-3, 0, -3], [3, 0, -3], [1, 0, 0], [-1, 0, 0]]])
    assert hull.areas == pytest.approx([12])
    assert hull.centroids[0] == pytest.approx([0, 0, -1.75])


def test_the_waterline_runs_anticlockwise_from_the_stern_whatever_the_panels_order():
    hull = bundled_hull("panamax")
    line = hull.waterline
    assert line.starts[0].tolist() == [-127.5, 0, 0]
    assert line.midpoints[20, 1] < 0
    np.testing.assert_array_equal(line.ends, np.roll(line.starts, -1, axis=0))
    np.testing.assert_allclose(line.normals, hull.normals[line.panels], atol=1e-12)
    shuffled = Hull.from_corners(np.random.default_rng(1).permutation(hull.corners))
    np.testing.assert_allclose(pickle.loads(pickle.dumps(shuffled)).waterline.starts, line.starts)


@pytest.mark.parametrize(
    ("name", "size", "volume", "panels"),
    [("panamax", (255, 32.26, 12), 58_660, 576), ("lng", (273, 42, 11.5), 98_740, 1134)],
)
def test_the_bundled_hulls_match_the_thesis(name, size, volume, panels):
    hull = bundled_hull(name)
    found = hydrostatics(hull)
    assert (found.length, found.beam, found.draft) == pytest.approx(size)
    assert found.volume == pytest.approx(volume)
    assert len(hull.faces) == pytest.approx(panels, rel=0.01)
    assert found.metacentre_above_keel > SHIPS[name].kg + 1
    assert abs(found.centre_of_buoyancy[0]) < 0.005 * found.length
    assert shape_warnings(hull) == ()

    edges = np.linalg.norm(hull.corners - np.roll(hull.corners, 1, axis=1), axis=2)
    assert (edges.max(axis=1) < 5 * edges.min(axis=1)).all()
    off_plane = np.einsum("pci,pi->pc", hull.corners - hull.centroids[:, None], hull.normals)
    assert (np.abs(off_plane).max(axis=1) < 0.06 * np.sqrt(hull.areas)).all()


@given(
    st.floats(1, 400),
    st.floats(3, 10),
    st.floats(1.5, 6),
    st.floats(0.53, 0.86),
    st.integers(110, 1500),
)
def test_any_generated_ship_is_closed_and_wall_sided(length, slender, flat, block, panels):
    beam, draft = length / slender, length / slender / flat
    hull = ship(length, beam, draft, block * length * beam * draft, panels)
    found = hydrostatics(hull)
    assert (found.length, found.beam, found.draft) == pytest.approx((length, beam, draft))
    assert found.block_coefficient == pytest.approx(block)
    assert len(hull.faces) == pytest.approx(panels, rel=0.1)
    assert leak(hull.vertices, hull.faces) < 1e-12
    assert len(open_edges(hull.vertices, hull.faces)) == 0
    assert flares(hull).max() < 1e-9


def test_a_displacement_out_of_reach_is_refused():
    with pytest.raises(InputError, match=r"block coefficient of 0\.990"):
        ship(100, 20, 5, 9900, 500)


def test_a_barge_has_about_the_panels_asked_for():
    assert len(barge(100, 30, 4, 600).faces) == pytest.approx(600, rel=0.02)


def test_warnings_of_coarse_and_flared_panels():
    hull = box(60, 12, 4, 6, 3, 1)
    assert coarse_panels(hull, 60.1) == ()
    assert "30 of 36 panels" in coarse_panels(hull, 59.0)[0]
    assert "1 of 3 waterline panels" in shape_warnings(pyramid())[0]
    assert "x points to the bow" in shape_warnings(box(12, 60, 4, 1, 1, 1))[0]
