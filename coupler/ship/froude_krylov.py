"""The force of the undisturbed waves' pressure on a hull."""

import numpy as np
from numpy.typing import ArrayLike

from coupler.arrays import Floats


def mode_normals(points: Floats, normals: Floats, centre: ArrayLike) -> Floats:
    """n and (r − centre) × n, (point, 6): the normal velocity in each mode at unit speed."""
    return np.hstack([normals, np.cross(points - np.asarray(centre, dtype=float), normals)])


def froude_krylov(
    pressure: Floats, centroids: Floats, normals: Floats, areas: Floats, centre: ArrayLike
) -> Floats:
    """−∫ p n dS and its moment about `centre`, (time, 6) in N and N m (Dobrochinski eq. 2.10).

    `pressure` is (time, panel) in Pa, and `normals` point into the water.
    """
    # In double precision: under a long wave the two sides of the hull all but cancel.
    return pressure @ (-mode_normals(centroids, normals, centre) * areas[:, None])
