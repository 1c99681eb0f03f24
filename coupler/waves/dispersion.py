"""The linear dispersion relation, and the depth profiles that go with it."""

import numpy as np
from numpy.typing import ArrayLike

from coupler.arrays import Floats


def wavenumber(omega: ArrayLike, depth: ArrayLike, gravity: float) -> Floats:
    """Solve ω² = g k tanh kh for k (rad/m), to rounding error. Arguments broadcast; ω may be 0."""
    depth = np.asarray(depth, dtype=float)
    deep = np.square(np.asarray(omega, dtype=float)) * depth / gravity
    target = np.maximum(deep, 1e-200)
    # Fenton and McKee's guess is within 2 %, from where three Newton steps reach rounding error.
    kh = target / np.tanh(target**0.75) ** (2 / 3)
    for _ in range(3):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - target) / (tanh + kh * (1 - tanh * tanh))
    return np.where(deep == 0, 0.0, kh) / depth


def cosh_profile(k: ArrayLike, z: ArrayLike, depth: ArrayLike) -> Floats:
    """cosh k(z + h) / cosh kh, without overflow. z (m) is up from still water."""
    k, z, depth = np.asarray(k), np.asarray(z), np.asarray(depth)
    return np.exp(k * z) * (1 + np.exp(-2 * k * (z + depth))) / (1 + np.exp(-2 * k * depth))


def sinh_profile(k: ArrayLike, z: ArrayLike, depth: ArrayLike) -> Floats:
    """sinh k(z + h) / cosh kh, without overflow. z (m) is up from still water."""
    k, z, depth = np.asarray(k), np.asarray(z), np.asarray(depth)
    return -np.exp(k * z) * np.expm1(-2 * k * (z + depth)) / (1 + np.exp(-2 * k * depth))
