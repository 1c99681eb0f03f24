"""The panels that are solved: the hull's own, cut into strips along its sharp edges.

The flow round an edge is singular. On even panels that costs several per cent of the added mass,
and tens of per cent of the drift force, and a few thin strips win most of it back.
"""

from dataclasses import dataclass

import numpy as np

from coupler.arrays import Floats, Integers
from coupler.ship.berth import Berth
from coupler.ship.surface import Joints, joints

# An edge where the hull turns by more than so many degrees, and its cuts as shares of the
# narrower of the two panels. Only a much wider panel has room for them all.
_CUTS = ((50.0, (0.08, 0.32, 0.8, 2.0)), (30.0, (0.25, 1.0)))
_LAST_CUT = 0.49
_LEAST_SCALE = 0.1
# The turn, and the factor on the squared velocity across the strips at such an edge. With it, a
# wedge with a round back that is cut as above feels no force in a steady cross flow (d'Alembert).
# The flow near an edge is self-similar, so the size of the panels hardly changes the factor.
_SUCTION = (
    (50.0, 0.84),
    (50.001, 0.65),
    (70.0, 0.67),
    (90.0, 0.71),
    (110.0, 0.76),
    (130.0, 0.85),
    (140.0, 0.93),
    (150.0, 1.08),
    (160.0, 1.41),
    (170.0, 2.55),
)
_MOST_PANELS = 6000  # a mesh that would pass this is fine enough as it is


@dataclass(frozen=True, eq=False)
class Graded:
    """The wet panels, in the hull's order. `parents` (panel,) is the hull's panel of each.

    `under` (segment,) is the panel under the middle of each segment of the waterline.
    """

    corners: Floats
    centroids: Floats
    normals: Floats
    areas: Floats
    parents: Integers
    under: Integers


def graded(berth: Berth) -> Graded:
    """Cut the panels of a hull along its convex edges."""
    (wet,) = np.nonzero(berth.wet)
    whole = berth.corners[wet]
    met, turns, scales = joints(whole), np.zeros((len(whole), 4)), np.ones((len(whole), 4))
    np.maximum.at(turns, (met.panel, met.edge), _turn(met, berth.normals[wet]))
    # The strips are as wide on one side of an edge as on the other.
    ratios = _width(met, whole[met.neighbour]) / _width(met, whole[met.panel])
    np.minimum.at(scales, (met.panel, met.edge), np.maximum(ratios, _LEAST_SCALE))
    pieces = [_cut(*panel) for panel in zip(whole, turns, scales, strict=True)]
    if sum(map(len, pieces)) > _MOST_PANELS:
        pieces = list(whole[:, None])
    corners, parents = np.concatenate(pieces), np.repeat(wet, [len(piece) for piece in pieces])

    centroids, areas = centroids_and_areas(corners)

    under = []
    middles = (corners + np.roll(corners, -1, axis=1)) / 2
    for parent, midpoint in zip(berth.under, berth.midpoints, strict=True):
        (own,) = np.nonzero(parents == parent)
        gaps = np.linalg.norm(middles[own] - midpoint, axis=2)
        gaps[middles[own, :, 2] != 0] = np.inf
        under.append(own[gaps.min(axis=1).argmin()])
    return Graded(corners, centroids, berth.normals[parents], areas, parents, np.array(under))


def centroids_and_areas(corners: Floats) -> tuple[Floats, Floats]:
    """Of panels (panel, 4, 3), over both ways of halving them, so that mirror images agree."""
    halves = corners[:, [[0, 1, 2], [0, 2, 3], [1, 2, 3], [1, 3, 0]]]
    spans = np.cross(halves[:, :, 1] - halves[:, :, 0], halves[:, :, 2] - halves[:, :, 0])
    shares = np.einsum("phi,pi->ph", spans, spans.sum(axis=1))
    shares /= shares.sum(axis=1, keepdims=True)
    areas = np.linalg.norm(spans.sum(axis=1), axis=1) / 4
    return np.einsum("ph,phi->pi", shares, halves.mean(axis=2)), areas


def edge_scaling(panels: Graded) -> Floats:
    """Matrices (panel, 3, 3) for the velocity, so that its square gives an edge's true suction."""
    met = joints(panels.corners)
    turns = _turn(met, panels.normals)
    sharp = turns > _CUTS[-1][0]
    across = np.cross(met.along, panels.normals[met.panel])[sharp]
    # Each edge has two joints.
    change = (np.sqrt(np.interp(turns[sharp], *np.transpose(_SUCTION))) - 1) / 2
    matrices = np.tile(np.eye(3), (len(panels.areas), 1, 1))
    np.add.at(matrices, met.panel[sharp], np.einsum("j,ja,jb->jab", change, across, across))
    return matrices


def _turn(met: Joints, normals: Floats) -> Floats:
    """How far the hull turns away from the water at each joint, in degrees."""
    own, other = normals[met.panel], normals[met.neighbour]
    angles = np.arctan2((np.cross(own, other) * met.along).sum(axis=1), (own * other).sum(axis=1))
    # Rounded, so that the last bit does not choose among the edges of a regular polygon.
    return np.degrees(angles).round(3)


def _width(met: Joints, corners: Floats) -> Floats:
    """How far a panel (joint, 4, 3) reaches from the line of each joint."""
    arms = np.cross(corners - met.points[:, None], met.along[:, None])
    return np.linalg.norm(arms, axis=2).max(axis=1)


def _cut(corners: Floats, turns: Floats, scales: Floats) -> Floats:
    cuts = []
    for turn, scale in zip(turns, scales, strict=True):
        shares = scale * np.array(next((at for least, at in _CUTS if turn > least), ()))
        cuts.append(shares[shares < _LAST_CUT])
    s = np.r_[0, cuts[3], 1 - cuts[1][::-1], 1][:, None, None]
    t = np.r_[0, cuts[0], 1 - cuts[2][::-1], 1][None, :, None]
    a, b, c, d = corners
    nodes = (1 - t) * (a + s * (b - a)) + t * (d + s * (c - d))
    cells = (nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:])
    return np.stack(cells, axis=2).reshape(-1, 4, 3)
