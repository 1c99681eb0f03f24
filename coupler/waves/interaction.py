"""The waves that two linear waves bind at second order (Sharma and Dean 1981), in any depth.

The linear sea is η₁ = Σ aᵢ cos ψᵢ with ψᵢ = kᵢ·x − ωᵢ t + εᵢ. Summed over **every ordered pair**
(i, j), i = j included, and over both signs s = ±1:

    η₂ = Σ aᵢ aⱼ elevation cos(ψᵢ + s ψⱼ)
    φ₂ = Σ aᵢ aⱼ potential C(z) sin(ψᵢ + s ψⱼ),        C = cosh K(z + h) / cosh Kh

Two different waves therefore bind a wave of amplitude 2 a₁ a₂ `elevation`. From the potential:

    (u₂, v₂) = Σ aᵢ aⱼ potential (kx, ky) C(z) cos(ψᵢ + s ψⱼ)
    w₂       = Σ aᵢ aⱼ potential K S(z) sin(ψᵢ + s ψⱼ),  S = sinh K(z + h) / cosh Kh
    −∂φ₂/∂t  = Σ aᵢ aⱼ potential omega C(z) cos(ψᵢ + s ψⱼ)

The whole second-order pressure is ρ (−∂φ₂/∂t − |u₁|²/2). Bernoulli's constant is zero, so a wave
paired with itself gives the set-down −a² k / (2 sinh 2kh) against water that has no waves.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from coupler.arrays import Floats
from coupler.waves.dispersion import wavenumber


@dataclass(frozen=True)
class BoundWave:
    """The bound wave of each pair, for unit amplitudes. All arrays have the pairs' shape."""

    omega: Floats  # ω₁ ± ω₂ (rad/s); negative where the second wave is the faster
    kx: Floats  # k₁ ± k₂ (rad/m)
    ky: Floats
    wavenumber: Floats  # K = |k₁ ± k₂|
    elevation: Floats  # 1/m
    potential: Floats  # 1/s, at still water level


def bound_wave(
    omega1: ArrayLike,
    direction1: ArrayLike,
    omega2: ArrayLike,
    direction2: ArrayLike,
    sign: Literal[1, -1],
    depth: float,
    gravity: float,
) -> BoundWave:
    """The sum (`sign` 1) or difference (−1) interaction. Arguments broadcast.

    Frequencies (rad/s) are positive; directions of travel are in radians from the x axis.
    """
    w1, w2 = np.asarray(omega1, dtype=float), np.asarray(omega2, dtype=float)
    k1, k2 = wavenumber(w1, depth, gravity), wavenumber(w2, depth, gravity)
    x1, y1 = k1 * np.cos(direction1), k1 * np.sin(direction1)
    x2, y2 = k2 * np.cos(direction2), k2 * np.sin(direction2)
    kx, ky = x1 + sign * x2, y1 + sign * y2
    k = np.hypot(kx, ky)
    omega = np.broadcast_to(w1 + sign * w2, k.shape)

    # The second wave enters a difference as a wave of frequency −ω₂ and wavenumber −k₂.
    w2 = sign * w2
    # u₁·u₂ at the surface: the pair's share of |u|²/2 is a quarter of this.
    velocities = gravity**2 * sign * (x1 * x2 + y1 * y2) / (w1 * w2) - w1 * w2
    # φ_tt + g φ_z = −∂|u|²/∂t − η ∂(φ_tt + g φ_z)/∂z at z = 0 (Dalzell 1999 has the same form).
    curvature1 = (gravity * k1) ** 2 / w1 - w1**3
    curvature2 = (gravity * k2) ** 2 / w2 - w2**3
    forcing = -omega * velocities / 2 - (curvature1 + curvature2) / 4
    detuning = gravity * k * np.tanh(k * depth) - omega**2
    # Equal frequencies force no difference potential; with equal directions that is 0/0.
    steady = np.abs(omega) <= 1e-9 * w1
    potential = np.where(steady, 0.0, forcing / np.where(steady, 1.0, detuning))
    # g η₂ = −φ₂_t − |u|²/2 − η₁ φ₁_tz
    elevation = (omega * potential - velocities / 4 + (w1**2 + w2**2) / 4) / gravity
    return BoundWave(omega, kx, ky, k, elevation, potential)
