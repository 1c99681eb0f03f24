"""Geometry of panels (panel, 4, 3), of which a triangle repeats its last corner."""

import numpy as np

from coupler.arrays import Floats


def vector_areas(corners: Floats) -> Floats:
    """∫ n dS of each panel, (panel, 3) in m². It is exact for a twisted quad too."""
    return 0.5 * np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])


def flat_arms(corners: Floats, centroids: Floats, normals: Floats) -> Floats:
    """From each centroid to the corners, (panel, 4, 3), laid into the panel's plane."""
    arms = corners - centroids[:, None]
    return arms - np.einsum("pci,pi,pj->pcj", arms, normals, normals)


def quads(nodes: Floats) -> Floats:
    """The cells of a sheet of nodes (i, j, 3), facing along i × j."""
    cells = (nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:])
    return np.stack(cells, axis=2).reshape(-1, 4, 3)
