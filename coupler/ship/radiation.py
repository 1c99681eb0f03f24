"""A berth's radiation potentials, and the forces that follow from them at any frequency.

Complex amplitudes go with exp(−iωt), as in Capytaine.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coupler.arrays import Complexes, Floats
from coupler.ship.berth import Berth
from coupler.ship.frequencies import node_weights
from coupler.ship.froude_krylov import mode_normals
from coupler.waves.dispersion import angular_frequency, cosh_profile, sinh_profile, wavenumber


@dataclass(frozen=True, eq=False)
class Radiation:
    """`potentials` (node + 1, 2, panel, 6) are the solver's, at `nodes` (rad/m) and at infinity.

    Every result refers to `centre`.
    """

    berth: Berth
    nodes: Floats
    potentials: Complexes
    centre: tuple[float, float, float]
    density: float
    gravity: float

    @cached_property
    def modes(self) -> Floats:
        """The normal velocity in each mode at unit speed, (panel, 6)."""
        return mode_normals(self.berth.centroids, self.berth.normals, self.centre)

    @cached_property
    def _weighted(self) -> Complexes:
        """ρ φ dS about `centre`. The potentials shift as the normals do, being linear in them."""
        moving, turning = self.potentials[..., :3], self.potentials[..., 3:]
        shifted = np.concatenate([moving, turning - np.cross(self.centre, moving)], axis=-1)
        return self.density * self.berth.areas[:, None] * shifted

    @cached_property
    def _inertia(self) -> Complexes:
        return -self.modes.T @ self._weighted[:, 0]

    def omega(self, k: Floats) -> Floats:
        """The frequency (rad/s) of wavenumbers at this berth."""
        return angular_frequency(k, self.berth.depth, self.gravity)

    def weights(self, omega: Floats) -> Floats:
        """(omega, node + 1): the share of each solution at these frequencies."""
        return node_weights(self.nodes, wavenumber(omega, self.berth.depth, self.gravity))

    def coefficients(self, omega: Floats) -> tuple[Floats, Floats]:
        """Added mass and damping, each (omega, mode, motion)."""
        inertia = np.tensordot(self.weights(omega), self._inertia, 1)
        return inertia.real, inertia.imag * omega[:, None, None]

    @property
    def added_mass_infinite(self) -> Floats:
        """(mode, motion)."""
        return self._inertia[-1].real

    def diffraction(self, omega: Floats, normal_velocity: Complexes) -> Complexes:
        """The force (omega, ..., 6) of scattering any incident velocity (omega, ..., panel).

        By Haskind's relation it is iωρ ∫ φ v_n dS, with the radiation potentials φ.
        """
        force = np.zeros((*normal_velocity.shape[:-1], 6), dtype=complex)
        spread = (slice(None), *(None,) * (force.ndim - 1))
        for share, weighted in zip(self.weights(omega).T, self._weighted[:, 1], strict=True):
            rows = _support(share)
            part = normal_velocity[rows] @ weighted.astype(normal_velocity.dtype)
            force[rows] += share[rows][spread] * part
        return 1j * omega[spread] * force

    def potential(
        self,
        scattering: Callable[[float], Complexes],
        omega: Floats,
        causes: Complexes,
        points: int,
    ) -> Complexes:
        """(omega, point), from `causes` (omega, ...) and the solver's matrix at each node."""
        potential = np.zeros((len(omega), points), dtype=np.complex64)
        for k, share in zip(self.nodes, self.weights(omega).T, strict=False):
            rows = _support(share)
            potential[rows] += share[rows, None] * (causes[rows] @ scattering(k).T)
        return potential

    def plane_wave_force(self, omega: Floats, direction: float) -> Complexes:
        """Froude-Krylov plus diffraction force (omega, 6) of a wave of unit amplitude.

        The wave travels toward `direction` (rad), with a crest at the origin at t = 0.
        """
        berth = self.berth
        pressure, velocity = plane_wave(
            berth.centroids, omega, direction, berth.depth, self.gravity
        )
        incident = -self.density * (pressure * berth.areas) @ self.modes
        return incident + self.diffraction(omega, (velocity * berth.normals).sum(axis=-1))

    def retardation(self, duration: float) -> tuple[Floats, Floats]:
        """Lags (s) up to `duration`, and K = (2/π) ∫ b(ω) cos ωt dω, (lag, mode, motion)."""
        # A round step that carries twice the highest frequency solved, or a little more.
        step = 2.0 ** np.floor(np.log2(np.pi / (2 * self.omega(self.nodes)[-1])))
        count = int(duration / step) + 1
        # The transform is periodic, and four durations keep its repeats out of sight.
        damping = self.coefficients(2 * np.pi * np.fft.rfftfreq(4 * count, step))[1]
        return step * np.arange(count), np.fft.irfft(damping, axis=0)[:count] * 2 / step


def _support(share: Floats) -> slice:
    """The run of frequencies in which a solution has a share."""
    (rows,) = np.nonzero(share)
    return slice(rows[0], rows[-1] + 1) if len(rows) else slice(0, 0)


def plane_wave(
    points: Floats, omega: Floats, direction: float, depth: float, gravity: float
) -> tuple[Complexes, Complexes]:
    """Pressure over density (omega, point) and velocity (omega, point, 3) for unit amplitude."""
    k, (x, y, z) = wavenumber(omega, depth, gravity)[:, None], points.T
    surface = gravity * np.exp(1j * k * (x * np.cos(direction) + y * np.sin(direction)))
    pressure, rising = surface * cosh_profile(k, z, depth), surface * sinh_profile(k, z, depth)
    parts = (pressure * np.cos(direction), pressure * np.sin(direction), -1j * rising)
    return pressure, np.stack(parts, axis=-1) * (k / omega[:, None])[..., None]
