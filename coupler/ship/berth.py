"""A hull in its water: all that the scattering and radiation problems depend on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coupler.arrays import Flags, Floats, Integers

_ON_BED = 1e-4  # of the depth


@dataclass(frozen=True)
class Quay:
    """The wall y = `y` (m, body axes), which lets `transmission` of the wave energy through."""

    y: float
    transmission: float

    @property
    def reflection(self) -> float:
        """The strength of a source's image behind the wall."""
        return float(np.sqrt(1 - self.transmission))


@dataclass(frozen=True, eq=False)
class Berth:
    """The arrays of a hull and its waterline, as in `meshes.hull.Hull`, over a flat bed.

    `starts` and `ends` (segment, 3) are the waterline, and `under` is the panel under each segment.
    """

    corners: Floats
    centroids: Floats
    normals: Floats
    areas: Floats
    starts: Floats
    ends: Floats
    under: Integers
    depth: float
    quay: Quay | None = None

    @cached_property
    def length(self) -> float:
        """The hull's greatest horizontal extent along an axis, in m."""
        return float(np.ptp(self.corners[..., :2], axis=(0, 1)).max())

    @cached_property
    def draft(self) -> float:
        return float(-self.corners[..., 2].min())

    @property
    def grounded(self) -> bool:
        """Whether the body stands on the bed."""
        return self.draft > self.depth * (1 - _ON_BED)

    @property
    def buried(self) -> bool:
        """Whether the body reaches below the bed."""
        return self.draft > self.depth * (1 + _ON_BED)

    @cached_property
    def wet(self) -> Flags:
        """(panel,): false for a panel that lies on the bed."""
        return self.centroids[:, 2] > -self.depth * (1 - _ON_BED)

    @cached_property
    def radii(self) -> Floats:
        """From each centroid to the panel's farthest corner, (panel,) in m."""
        return np.linalg.norm(self.corners - self.centroids[:, None], axis=2).max(axis=1)

    @property
    def midpoints(self) -> Floats:
        """Of the waterline's segments, (segment, 3)."""
        return (self.starts + self.ends) / 2
