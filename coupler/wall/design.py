"""The design wave of a sea state, and its load by each formula."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from coupler.arrays import Floats
from coupler.wall import goda, linear, sainflou
from coupler.wall.section import Load, Wall
from coupler.waves.spectra import PEAK_OVER_SIGNIFICANT_PERIOD
from coupler.waves.spectra_parameters import SeaStates


def design_period(sea: SeaStates, choice: str | float) -> Floats:
    """The period (s) that the single-period formulae use, shape (sea_state, 1)."""
    periods = {
        "tp": sea.tp,
        "t13": sea.tp / PEAK_OVER_SIGNIFICANT_PERIOD,
        "tm10": sea.tm10,
        "1.1tm": 1.1 * sea.tm01,
    }
    return periods[choice] if isinstance(choice, str) else np.full_like(sea.tp, choice)


def per_wave(risk: ArrayLike, duration: float, mean_period: Floats) -> Floats:
    """The exceedance of one wave that gives this `risk` in a storm of `duration` seconds."""
    waves = np.maximum(duration / np.maximum(mean_period, 1e-3), 1)
    return -np.expm1(np.log1p(-np.asarray(risk)) / waves)


@dataclass(frozen=True)
class Design:
    """Sea states against a wall, with the design waves that stand for them.

    `factor` (sea_state, exceedance) is the design wave over Hm0; `period` and Goda's
    `significant` height have shape (sea_state, 1). `linearisation` is γ_lin, or None to iterate.
    """

    wall: Wall
    sea: SeaStates
    factor: Floats
    period: Floats
    significant: Floats
    linearisation: float | None

    @cached_property
    def height(self) -> Floats:
        """The incident design wave (m)."""
        return self.factor * self.sea.hm0

    @cached_property
    def k(self) -> Floats:
        """The design wave's wavenumber (rad/m)."""
        return linear.wavenumber_of(self.wall, self.period)

    @cached_property
    def response(self) -> linear.Response:
        """The response functions below still water."""
        return linear.response(self.wall, self.sea.frequency)

    @cached_property
    def alpha2(self) -> Floats:
        """Goda's coefficient for breaking."""
        return goda.breaking_coefficient(self.wall, self.height, self.significant)

    @cached_property
    def alpha_impulsive(self) -> Floats:
        """Takahashi's coefficient for impulsive pressure."""
        return goda.impulsive_coefficient(self.wall, self.height, self.k)

    def reference(self, factor: Floats | float = 1.0) -> Floats:
        """a_ref (m). van Maris's iteration (§A.4) ends where γ_lin equals the design factor."""
        return (factor if self.linearisation is None else self.linearisation) * self.sea.hm0 / 2

    def significant_load(self, z: Floats) -> Load:
        """F_m0, M_m0 and p_m0(z) (Tuin eqs. 13 and 14)."""
        return linear.spectral(self.wall, self.sea, self.response, np.ones(1), self.reference(), z)

    def crest_load(self, method: str, z: Floats) -> Load:
        """The landward load by a formula. Levels `z` have shape (sea_state or 1, 1, z)."""
        wall, sea, height, k = self.wall, self.sea, self.height, self.k
        match method:
            case "spectral_lwt":
                reference = self.reference(self.factor)
                return linear.spectral(wall, sea, self.response, self.factor, reference, z)
            case "new_wave":
                return linear.new_wave(wall, sea, self.response, height, z)
            case "lwt":
                return linear.quasi_regular(wall, height, k, z)
            case "lwt_quadratic":
                return linear.quadratic_sum(wall, sea, height, z)
            case "sainflou_taw":
                return sainflou.taw(wall, self._amplitude(method), k, z)
            case "sainflou_cem" | "miche_rundgren":
                return sainflou.cem(wall, self._amplitude(method), k, z)
            case "caisson_linear":
                return sainflou.caisson(wall, self._amplitude(method), k, z)
            case "goda":
                return goda.goda(wall, height, k, self.alpha2, z)
            case "goda_takahashi":
                return goda.goda(wall, height, k, np.maximum(self.alpha2, self.alpha_impulsive), z)
        raise ValueError(f"{method} is not a formula")

    def trough_load(self, method: str, z: Floats) -> Load:
        """The seaward load, which is negative, by a formula that has one."""
        match method:
            case "lwt":
                return linear.quasi_regular_trough(self.wall, self.height, self.k, z)
            case "sainflou_cem" | "miche_rundgren":
                return sainflou.cem_trough(self.wall, self._amplitude(method), self.k, z)
        raise ValueError(f"{method} has no trough")

    def _amplitude(self, method: str) -> Floats:
        # The CEM's form is for full reflection; Miche-Rundgren is the same with the wall's own.
        reflection = 1.0 if method == "sainflou_cem" else self.wall.reflection
        return (1 + reflection) * self.height / 2
