"""Whether panels and the waterplane together enclose a body."""

import numpy as np

from coupler.arrays import Floats, Integers
from coupler.geometry import vector_areas
from meshes.panels import free_edges, quadrature

# Shares of the projected area. Pressure on a hole has nothing to cancel it, and in long waves the
# true force is itself a small remainder, so even a small hole matters.
TIGHT = 2e-4
LEAKY = 5e-3


def leak(vertices: Floats, faces: Integers) -> float:
    """The share of the hull's projected area that is missing, doubled or turned: 0 if closed.

    Counting free edges would not do, because meshes from CAD are full of harmless seams where
    panels meet without sharing vertices. But a flow without sources passes nothing through a
    closed surface, so this is the largest net flux of a few such flows, over their gross flux.
    """
    points, weights = quadrature(vertices[faces])
    middle = (points.min(axis=(0, 1)) + points.max(axis=(0, 1))) / 2 * [1, 1, 0]
    x, y, z = np.moveaxis(points - middle, -1, 0)
    nx, ny, nz = np.moveaxis(weights, -1, 0)

    first, second, _ = free_edges(faces)
    a, b = vertices[first] - middle, vertices[second] - middle
    level = (a[:, 2] == 0) & (b[:, 2] == 0)
    waterplane = ((a[:, 1] + b[:, 1]) / 2 * (b[:, 0] - a[:, 0]))[level].sum()

    # Only the upward flow crosses the waterplane. The last two see holes that face each other.
    flows = ((nx, 0.0), (ny, 0.0), (nz, waterplane), (x * nx, -z * nz), (y * ny, -z * nz))
    shares = []
    for one, other in flows:
        gross = np.abs(one).sum() + np.abs(other).sum()
        shares.append(abs(one.sum() + np.sum(other)) / gross if gross else 1.0)
    return float(max(shares))


def open_edges(vertices: Floats, faces: Integers) -> Floats:
    """The ends of the free edges under water, (edge, 2, 3)."""
    first, second, _ = free_edges(faces)
    ends = np.stack([vertices[first], vertices[second]], axis=1)
    return ends[(ends[..., 2] < 0).any(axis=1)]


def missing_base(corners: Floats) -> Floats:
    """Triangles (n, 4, 3) that close a body which is open below, as one on the bed is drawn.

    There are none for any other body. They fan out from one point and may overlap with opposite
    signs, so they serve for integrals only.
    """
    z = corners[..., 2]
    lowest = z < z.min() * (1 - 1e-6)
    rim = lowest & np.roll(lowest, -1, axis=1)
    if lowest.all(axis=1).any() or not rim.any():
        return corners[:0]
    start, end = corners[rim], np.roll(corners, -1, axis=1)[rim]
    apex = np.broadcast_to(start.mean(axis=0), start.shape)
    fan = np.stack([end, start, apex, apex], axis=1)
    # The two sides of a sharp keel cancel.
    is_open = abs(vector_areas(fan)[:, 2].sum()) > 1e-6 * np.ptp(corners, axis=(0, 1))[:2].prod()
    return fan if is_open else corners[:0]
