"""The cross-section of a wall in its water, and the loads that a method finds on it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from coupler.arrays import Floats
from coupler.constants import DENSITY, GRAVITY

# One number, or a column of shape (sea_state, 1) where it differs between sea states.
PerSeaState = Any


@dataclass(frozen=True)
class Wall:
    """A vertical wall. Lengths are in metres, and depths and freeboard count from still water.

    The loaded face runs from z = −base_depth to z = freeboard, which is infinite for a wall that
    no wave tops and negative for a submerged one. `angle` (rad) is from the wall's normal.
    """

    depth: PerSeaState
    berm_depth: PerSeaState
    base_depth: PerSeaState
    freeboard: PerSeaState = np.inf
    angle: PerSeaState = 0.0
    reflection: float = 1.0
    width: float = 0.0
    berm_width: float = 0.0
    bed_slope: float = 0.0
    density: float = DENSITY
    gravity: float = GRAVITY

    @property
    def weight(self) -> float:
        """ρg (N/m³)."""
        return self.density * self.gravity

    def at_level(self, water_level: PerSeaState) -> "Wall":
        """The same wall with still water `water_level` (m) higher."""
        return replace(
            self,
            depth=self.depth + water_level,
            berm_depth=self.berm_depth + water_level,
            base_depth=self.base_depth + water_level,
            freeboard=self.freeboard - water_level,
        )

    def in_sea_state(self, row: int) -> "Wall":
        """The wall with plain numbers in place of its columns."""
        columns = {name: value for name, value in vars(self).items() if np.ndim(value)}
        return replace(self, **{name: value[row].item() for name, value in columns.items()})


@dataclass(frozen=True)
class Load:
    """The wave load under a crest or a trough: positive landward, without still water's own.

    `force` (N/m), `moment` about the base (N·m/m) and `base_pressure` (Pa, at the front edge of
    the underside) have shape (sea_state, exceedance). `pressure` (Pa) adds an axis z, which is
    empty where no profile was asked for.
    """

    force: Floats
    moment: Floats
    base_pressure: Floats
    pressure: Floats
