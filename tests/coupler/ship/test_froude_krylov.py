import numpy as np
import pytest

from coupler.ship.froude_krylov import froude_krylov
from coupler.waves.dispersion import cosh_profile
from meshes.shapes import box

LENGTH, BEAM, DRAFT, DEPTH = 240.0, 32.0, 11.5, 20.0


def closed_form(k, direction, centre):
    """By Gauss's theorem: −∫∇p dV over the box, less the waterplane that closes it."""
    kx, ky = k * np.cos(direction), k * np.sin(direction)

    def moments(wavenumber, size):
        half = wavenumber * size / 2
        first = 2j * (np.sin(half) - half * np.cos(half)) / wavenumber**2
        return 2 * np.sin(half) / wavenumber, first

    (x0, x1), (y0, y1) = moments(kx, LENGTH), moments(ky, BEAM)
    top, keel, scale = k * DEPTH, k * (DEPTH - DRAFT), np.cosh(k * DEPTH)
    bottom = np.cosh(keel) / scale
    z0 = (np.sinh(top) - np.sinh(keel)) / (k * scale)
    z1 = (DRAFT * np.sinh(keel) / scale - (1 - bottom) / k) / k
    force = np.array([-1j * kx * z0, -1j * ky * z0, bottom]) * x0 * y0
    moment = [
        bottom * x0 * y1 + 1j * ky * x0 * y0 * z1,
        -bottom * x1 * y0 - 1j * kx * x0 * y0 * z1,
        1j * z0 * (kx * x0 * y1 - ky * x1 * y0),
    ]
    return np.r_[force, moment - np.cross(centre, force)]


@pytest.mark.parametrize(("k", "degrees"), [(0.002, 200.0), (0.03, 135.0), (0.06, 250.0)])
def test_the_force_on_a_box_matches_the_closed_form(k, degrees):
    hull, direction, centre = box(LENGTH, BEAM, DRAFT, 160, 48, 16), np.radians(degrees), (5, 1, 2)
    x, y, z = hull.centroids.T
    wave = cosh_profile(k, z, DEPTH) * np.exp(
        1j * k * (x * np.cos(direction) + y * np.sin(direction))
    )
    pressure = np.stack([wave.real, wave.imag]).astype(np.float32)

    real, imaginary = froude_krylov(pressure, hull.centroids, hull.normals, hull.areas, centre)

    np.testing.assert_allclose(real + 1j * imaginary, closed_form(k, direction, centre), rtol=5e-3)
