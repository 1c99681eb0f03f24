import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coupler.waves.dispersion import wavenumber
from coupler.waves.interaction import bound_wave

G = 9.81


@pytest.mark.parametrize(
    ("periods", "amplitude"), [((16.95, 15.38), -0.10783), ((6.94, 6.29), -0.01778)]
)
def test_the_difference_kernel_gives_dobrochinskis_bound_long_waves(periods, amplitude):
    first, second = 2 * np.pi / np.array(periods)
    kernel = bound_wave(first, 0, second, 0, -1, 15.0, G).elevation
    assert 2 * 0.5 * 0.5 * kernel == pytest.approx(amplitude, abs=5e-6)


@given(st.floats(0.2, 2.0), st.floats(3.0, 30.0))
def test_a_wave_with_itself_gives_stokes_harmonic_and_set_down(omega, depth):
    k = wavenumber(omega, depth, G)
    kh = k * depth
    harmonic = bound_wave(omega, 0.3, omega, 0.3, 1, depth, G)
    assert harmonic.elevation == pytest.approx(
        k / 4 * np.cosh(kh) * (2 + np.cosh(2 * kh)) / np.sinh(kh) ** 3
    )
    assert harmonic.potential == pytest.approx(
        3 / 8 * omega * np.cosh(2 * kh) / np.sinh(kh) ** 4, rel=1e-9, abs=1e-12
    )
    mean = bound_wave(omega, 0.3, omega, 0.3, -1, depth, G)
    assert mean.elevation == pytest.approx(-k / (2 * np.sinh(2 * kh)), rel=1e-9, abs=1e-12)


def test_deep_water_has_longuet_higgins_kernels():
    first, second = 1.3, 0.9
    k1, k2 = first**2 / G, second**2 / G
    assert bound_wave(first, 0, second, 0, 1, 1e5, G).elevation == pytest.approx((k1 + k2) / 4)
    assert bound_wave(first, 0, second, 0, -1, 1e5, G).elevation == pytest.approx(-(k1 - k2) / 4)
