"""Volume and waterplane of a hull, by Gauss's theorem on its panels."""

from dataclasses import dataclass

import numpy as np

from meshes.closure import missing_base
from meshes.hull import Hull
from meshes.panels import quadrature


@dataclass(frozen=True)
class Hydrostatics:
    """In SI units and body axes. `length` and `beam` are the extents of the wetted hull.

    `waterplane_inertia` is (∫y² dA, ∫x² dA, ∫xy dA) about the centre of flotation: for roll, for
    pitch, and their product.
    """

    length: float
    beam: float
    draft: float
    volume: float
    wetted_area: float
    waterplane_area: float
    centre_of_buoyancy: tuple[float, float, float]
    centre_of_flotation: tuple[float, float]
    waterplane_inertia: tuple[float, float, float]

    @property
    def block_coefficient(self) -> float:
        """The share of its bounding box that the hull fills."""
        return self.volume / (self.length * self.beam * self.draft)

    @property
    def metacentre_above_keel(self) -> float:
        """The transverse KM = KB + BM, in m."""
        return self.draft + self.centre_of_buoyancy[2] + self.waterplane_inertia[0] / self.volume


def hydrostatics(hull: Hull) -> Hydrostatics:
    """Exact for flat panels."""
    points, weights = quadrature(np.concatenate([hull.corners, missing_base(hull.corners)]))
    x, y, z = points.reshape(-1, 3).T
    # The waterplane closes the hull. It adds nothing to an integrand that holds z, and it
    # cancels one that does not.
    up = weights[..., 2].ravel()
    volume, area = float(z @ up), float(-up.sum())
    xf, yf = float(-x @ up / area), float(-y @ up / area)
    length, beam, draft = np.ptp(hull.vertices, axis=0).tolist()
    return Hydrostatics(
        length=length,
        beam=beam,
        draft=draft,
        volume=volume,
        wetted_area=float(hull.areas.sum()),
        waterplane_area=area,
        centre_of_buoyancy=(
            float(x * z @ up / volume),
            float(y * z @ up / volume),
            float(z * z @ up / (2 * volume)),
        ),
        centre_of_flotation=(xf, yf),
        waterplane_inertia=(
            float(-((y - yf) ** 2) @ up),
            float(-((x - xf) ** 2) @ up),
            float(-(x - xf) * (y - yf) @ up),
        ),
    )
