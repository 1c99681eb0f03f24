"""How SWASH's VERTICAL command divides the water column."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coupler.arrays import Floats


@dataclass(frozen=True)
class Layers:
    """Layers from the top down: a share of the column each, or metres where `fixed`."""

    thicknesses: tuple[float, ...] = (1.0,)
    fixed: tuple[bool, ...] = (False,)

    @staticmethod
    def from_shares(shares: ArrayLike) -> "Layers":
        shares = np.asarray(shares, dtype=float)
        return Layers(tuple((shares / shares.sum()).tolist()), (False,) * shares.size)

    @property
    def count(self) -> int:
        return len(self.thicknesses)

    @property
    def fractions(self) -> Floats | None:
        """Each layer's share (layer,), or None if the shares change with the depth."""
        return None if any(self.fixed) else np.array(self.thicknesses)

    def interfaces(self, elevation: ArrayLike, depth: ArrayLike) -> Floats:
        """Levels (interface, ...) in m above still water, as in SWASH's routine sigmacoor."""
        elevation, depth = np.broadcast_arrays(elevation, depth)
        column = elevation + depth
        reserved = sum(size for size, fixed in self._pairs() if fixed)
        levels = [elevation]
        for size, fixed in self._pairs()[:-1]:
            thickness = size if fixed else size * (column - reserved)
            if reserved:
                # Where the fixed layers do not fit, each kind shares half of the column.
                squeezed = column * (size / reserved if fixed else size) / 2
                thickness = np.where(column > reserved, thickness, squeezed)
            levels.append(levels[-1] - thickness)
        return np.stack([*levels, -depth])

    def __str__(self) -> str:
        return ", ".join(
            f"{size:.4g} m" if fixed else f"{100 * size:.3g} %" for size, fixed in self._pairs()
        )

    def _pairs(self) -> list[tuple[float, bool]]:
        return list(zip(self.thicknesses, self.fixed, strict=True))
