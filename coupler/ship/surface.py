"""Which panels adjoin, and the slope along the hull of a value that is known on its panels."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from coupler.arrays import Floats, Integers

_CANDIDATES = 24
_CRACK = 0.05  # of an edge's length: how far apart two patches may be and still adjoin


@dataclass(frozen=True)
class Joints:
    """Places where edge `edge` (0 to 3) of `panel` meets `neighbour`. Each is (joint,).

    `points` are on the edge and `along` are unit vectors along it, both (joint, 3).
    """

    panel: Integers
    edge: Integers
    neighbour: Integers
    points: Floats
    along: Floats


def joints(corners: Floats) -> Joints:
    """Two joints on each edge of panels (panel, 4, 3). The panels need not share vertices."""
    starts = corners.reshape(-1, 3)
    spans = np.roll(corners, -1, axis=1).reshape(-1, 3) - starts
    lengths = np.linalg.norm(spans, axis=1)
    (edges,) = np.nonzero(lengths > 1e-9 * lengths.max())
    starts, spans, lengths = starts[edges], spans[edges], lengths[edges]
    along, middles = spans / lengths[:, None], starts + spans / 2
    near = KDTree(middles).query(middles, min(_CANDIDATES, len(edges)))[1]
    # Two panels that face the same way run along their common edge in opposite directions.
    opposed = np.einsum("ei,eci->ec", along, along[near]) < -0.9
    opposed &= edges[near] // 4 != edges[:, None] // 4

    found = []
    for share in (0.25, 0.75):
        points = starts + share * spans
        offset = points[:, None] - starts[near]
        foot = np.clip((offset * along[near]).sum(axis=2), 0, lengths[near])
        gaps = np.linalg.norm(offset - foot[..., None] * along[near], axis=2)
        gaps[~opposed] = np.inf
        other = np.take_along_axis(near, gaps.argmin(axis=1)[:, None], axis=1)[:, 0]
        met = gaps.min(axis=1) < _CRACK * lengths
        found.append(
            (edges[met] // 4, edges[met] % 4, edges[other[met]] // 4, points[met], along[met])
        )
    return Joints(*(np.concatenate(column) for column in zip(*found, strict=True)))


def slope_operators(
    corners: Floats, centroids: Floats, normals: Floats, extra: Floats, owners: Integers
) -> list[sparse.csr_array]:
    """Matrices that give the x, y and z parts of the slope in each panel's plane.

    They act on the values at the centroids followed by those at `extra` (point, 3), each of which
    lies on the edge of the panel that `owners` names. The slope is fitted by least squares to
    the neighbours, unfolded into the panel's plane.
    """
    met, count = joints(corners), len(corners)
    beyond = centroids[met.neighbour] - met.points
    lengthwise = (beyond * met.along).sum(axis=1, keepdims=True) * met.along
    crosswise = np.linalg.norm(beyond - lengthwise, axis=1, keepdims=True)
    unfolded = met.points + lengthwise + crosswise * np.cross(met.along, normals[met.panel])

    panel = np.concatenate([met.panel, owners])
    source = np.concatenate([met.neighbour, count + np.arange(len(extra))])
    offsets = np.concatenate([unfolded, extra]) - centroids[panel]
    offsets -= (offsets * normals[panel]).sum(axis=1, keepdims=True) * normals[panel]
    # The inverse cube makes the fit exact for a parabola through unevenly spaced panels.
    weights = np.linalg.norm(offsets, axis=1) ** -3.0
    weights[len(met.panel) :] *= 2  # an edge's worth, which is two joints
    moments = np.zeros((count, 3, 3))
    np.add.at(moments, panel, np.einsum("j,ja,jb->jab", weights, offsets, offsets))
    inverse = np.linalg.pinv(moments, rtol=1e-8, hermitian=True)
    gains = np.einsum("jab,jb,j->aj", inverse[panel], offsets, weights)
    index = (np.tile(panel, 2), np.concatenate([source, panel]))
    shape = (count, count + len(extra))
    return [sparse.csr_array((np.concatenate([gain, -gain]), index), shape) for gain in gains]
