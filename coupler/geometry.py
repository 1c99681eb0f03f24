"""Measures of panels (panel, 4, 3), of which a triangle repeats its last corner."""

import numpy as np

from coupler.arrays import Floats


def vector_areas(corners: Floats) -> Floats:
    """∫ n dS of each panel, (panel, 3) in m². It is exact for a twisted quad too."""
    return 0.5 * np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
