"""The wetted surface of a ship, as panels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coupler.arrays import Floats, Integers
from coupler.geometry import vector_areas
from meshes.panels import quadrature, weld
from meshes.waterline import Waterline, trace_waterline


@dataclass(frozen=True, eq=False)
class Hull:
    """A whole hull below still water, in body axes: x to the bow, y to port, z up, in m.

    `vertices` is (n, 3), with z exactly 0 on the waterline. `faces` is (panel, 4), anticlockwise
    seen from the water; a triangle repeats its last vertex.
    """

    vertices: Floats
    faces: Integers

    @classmethod
    def from_corners(cls, corners: Floats) -> "Hull":
        """Join panels (panel, 4, 3) that are known to be a sound hull, keeping their order."""
        return cls(*weld(np.asarray(corners, dtype=float)))

    @cached_property
    def corners(self) -> Floats:
        """(panel, 4, 3) in m."""
        return self.vertices[self.faces]

    @cached_property
    def areas(self) -> Floats:
        """(panel,) in m²."""
        return np.linalg.norm(vector_areas(self.corners), axis=1)

    @cached_property
    def normals(self) -> Floats:
        """Unit vectors into the water, (panel, 3)."""
        return vector_areas(self.corners) / self.areas[:, None]

    @cached_property
    def centroids(self) -> Floats:
        """Centres of area, (panel, 3) in m."""
        points, weights = quadrature(self.corners)
        shares = np.einsum("pqi,pi->pq", weights, self.normals) / self.areas[:, None]
        return np.einsum("pq,pqi->pi", shares, points)

    @cached_property
    def waterline(self) -> Waterline:
        """The segments in z = 0."""
        return trace_waterline(self.vertices, self.faces)
