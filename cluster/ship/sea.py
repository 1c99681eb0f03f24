"""The sea that a hull met, summed up once its blocks are stored."""

from dataclasses import dataclass

import numpy as np

from cluster.ship.coupling import Coupling
from cluster.store import ResultStore
from coupler.arrays import Floats
from coupler.waves.dispersion import wavenumber
from coupler.waves.statistics import spectrum
from meshes.quality import coarse_panels

# The shortest wave that counts has this share of the variance at higher frequencies.
_TAIL = 0.05


@dataclass(frozen=True)
class Sea:
    """Columns of summary.csv, and warnings about the mesh in this sea."""

    headline: dict[str, float]
    warnings: tuple[str, ...]


def summarise_sea(sums: Floats, coupling: Coupling, store: ResultStore) -> Sea:
    """`sums` (2, panel) are those of the pressure and of its square over the record."""
    water, waterline = coupling.water, coupling.hull.waterline
    steps = len(coupling.source.times)
    mean, square = sums / steps
    significant = 2 * np.sqrt(np.maximum(square - mean**2, 0))
    store.write({"pressure_significant": (("panel",), significant.astype(np.float32))})
    headline = {"duration_s": (steps - 1) * water.time_step}
    if not len(waterline.panels):
        return Sea(headline, ())

    midpoints = waterline.midpoints
    middle = (midpoints.min(axis=0) + midpoints.max(axis=0)) / 2
    amidships = int(np.argmin(np.linalg.norm(midpoints - middle, axis=1)))
    elevation = store.get("elevation", slice(None), amidships).astype(np.float64)
    store.write({"elevation_amidships": (("time",), elevation.astype(np.float32))})
    headline["hm0_m"] = 4 * float(elevation.std())
    frequency, density = spectrum(elevation, water.time_step, segments=1)
    if not density[1:].any():
        return Sea(headline, ("The water at the ship does not move in this record.",))
    below = np.cumsum(density) / density.sum()
    highest = frequency[max(1, int(np.searchsorted(below, 1 - _TAIL)))]
    length = 2 * np.pi / float(wavenumber(2 * np.pi * highest, water.depth, water.gravity))
    return Sea(headline, coarse_panels(coupling.hull, length))
