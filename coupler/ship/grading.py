"""The panels that are solved: the hull's own, cut into strips along its sharp edges.

The flow round an edge is singular. On even panels that costs several per cent of the added mass,
and tens of per cent of the drift force, and a few thin strips win most of it back.
"""

from dataclasses import dataclass

import numpy as np

from coupler.arrays import Floats, Integers
from coupler.ship.berth import Berth
from coupler.ship.surface import joints

# An edge where the hull turns by more than so many degrees, and its cuts as shares of the panel.
_CUTS = ((50.0, (0.08, 0.32)), (30.0, (0.25,)))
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
    pieces = [
        _cut(panel, turns)
        for panel, turns in zip(whole, _turns(whole, berth.normals[wet]), strict=True)
    ]
    if sum(map(len, pieces)) > _MOST_PANELS:
        pieces = list(whole[:, None])
    corners, parents = np.concatenate(pieces), np.repeat(wet, [len(piece) for piece in pieces])

    normals, halves = berth.normals[parents], corners[:, [[0, 1, 2], [0, 2, 3]]]
    spans = np.cross(halves[:, :, 1] - halves[:, :, 0], halves[:, :, 2] - halves[:, :, 0])
    shares = np.einsum("phi,pi->ph", spans, normals) / 2
    areas = shares.sum(axis=1)
    centroids = np.einsum("ph,phi->pi", shares, halves.mean(axis=2)) / areas[:, None]

    under = []
    middles = (corners + np.roll(corners, -1, axis=1)) / 2
    for parent, midpoint in zip(berth.under, berth.midpoints, strict=True):
        (own,) = np.nonzero(parents == parent)
        gaps = np.linalg.norm(middles[own] - midpoint, axis=2)
        gaps[middles[own, :, 2] != 0] = np.inf
        under.append(own[gaps.min(axis=1).argmin()])
    return Graded(corners, centroids, normals, areas, parents, np.array(under))


def _turns(corners: Floats, normals: Floats) -> Floats:
    """How far the hull turns away from the water at each edge, (panel, 4) in degrees."""
    met = joints(corners)
    own, other = normals[met.panel], normals[met.neighbour]
    angles = np.arctan2((np.cross(own, other) * met.along).sum(axis=1), (own * other).sum(axis=1))
    turns = np.zeros((len(corners), 4))
    # Rounded, so that the last bit does not choose among the edges of a regular polygon.
    np.maximum.at(turns, (met.panel, met.edge), np.degrees(angles).round(3))
    return turns


def _cut(corners: Floats, turns: Floats) -> Floats:
    cuts = [np.array(next((at for least, at in _CUTS if turn > least), ())) for turn in turns]
    s = np.r_[0, cuts[3], 1 - cuts[1][::-1], 1][:, None, None]
    t = np.r_[0, cuts[0], 1 - cuts[2][::-1], 1][None, :, None]
    a, b, c, d = corners
    nodes = (1 - t) * (a + s * (b - a)) + t * (d + s * (c - d))
    cells = (nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:])
    return np.stack(cells, axis=2).reshape(-1, 4, 3)
