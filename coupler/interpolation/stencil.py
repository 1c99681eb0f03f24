"""Weights that take values from a grid's usable nodes to points in the horizontal plane.

A *place* is a point's two fractional indices in the grid, and its *sides* are the grid's steps
along those indices there, as x + iy. A flume is a grid that is one node wide.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from coupler.arrays import Complexes, Flags, Floats, Integers

Horizontal = Literal["bilinear", "idw"]

# How many of SWASH's cells a node that is left out may lie from the nodes that stand in for it.
REACH = 3

_CORNERS = np.array([(0, 0), (0, 1), (1, 0), (1, 1)])
_DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1)])


@dataclass(frozen=True)
class Stencil:
    """A sparse matrix (point, node) in compressed rows. `nodes` is (entry, 2).

    A point with no usable node in reach has no entries.
    """

    starts: Integers  # (point + 1,)
    nodes: Integers
    weights: Floats

    @property
    def empty(self) -> Flags:
        """Which points have no entries."""
        return np.diff(self.starts) == 0

    @property
    def points(self) -> Integers:
        """The point of each entry."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    def apply(self, field: Floats) -> Floats:
        """A field (i, j) at the points."""
        terms = self.weights * field[tuple(self.nodes.T)]
        return np.bincount(self.points, terms, len(self.starts) - 1).astype(float)

    def least(self, per_entry: Floats) -> Floats:
        """The least of each point's entries. No point may be empty."""
        return np.minimum.reduceat(per_entry, self.starts[:-1])


@dataclass(frozen=True)
class Sites:
    """Points in one quantity's grid. `places` and `sides` are (point, 2), and `usable` is (i, j).

    `per_cell` counts the nodes to one of SWASH's cells each way, for output that is finer.
    """

    places: Floats
    sides: Complexes
    usable: Flags
    per_cell: tuple[int, int] = (1, 1)


def index_steps(sides: Complexes, vectors: Complexes | complex) -> Floats:
    """Vectors (m) as steps of the two indices, (point, 2)."""
    along, across = sides.T
    steps = np.stack([np.conj(vectors) * across, along.conj() * vectors], axis=1).imag
    return steps / (along.conj() * across).imag[:, None]


def value_stencil(sites: Sites, method: Horizontal) -> Stencil:
    """Interpolate from the four nodes around each point."""
    corners, weights = _bilinear(sites.places)
    if method == "idw":
        last = np.array(sites.usable.shape) - 1
        corners = corners - ((sites.places == last) & (last > 0))[:, None]
        # Dobrochinski eq. 3.3. A point on a node takes that node's value.
        apart = ((corners - sites.places[:, None]) * sites.sides[:, None]).sum(axis=-1)
        squared = np.abs(apart) ** 2
        on_node = squared < 1e-18
        weights = np.where(on_node.any(axis=1, keepdims=True), on_node, 1 / (squared + on_node))
        weights *= ((corners == 0) | (last > 0)).all(axis=-1)
        weights /= weights.sum(axis=1, keepdims=True)
    return _over_usable(corners, weights, sites, REACH * max(sites.per_cell))


def gradient_stencil(sites: Sites, toward: complex) -> Stencil:
    """The derivative (1/m) along a unit vector, from differences over one step about each point."""
    rates = index_steps(sites.sides, toward)
    corners, weights = [], []
    for axis in np.flatnonzero(np.array(sites.usable.shape) > 1):
        for side in (1, -1):
            around, shares = _bilinear(sites.places + side * np.eye(2)[axis] / 2)
            corners.append(around)
            weights.append(side * rates[:, axis, None] * shares)
    return _over_usable(
        np.hstack(corners), np.hstack(weights), sites, REACH * max(sites.per_cell) + 1
    )


def touching(flagged: Flags, places: Floats) -> Flags:
    """Whether a flagged node has a share in the bilinear value at each place."""
    corners, weights = _bilinear(places)
    return np.asarray((_look_up(flagged, corners) & (weights > 1e-6)).any(axis=1))


def _bilinear(places: Floats) -> tuple[Integers, Floats]:
    """The corners (point, 4, 2) of each place's cell, and their weights (point, 4)."""
    corners = np.floor(places).astype(int)[:, None] + _CORNERS
    return corners, (1 - np.abs(corners - places[:, None])).prod(axis=-1)


def _look_up(flags: Flags, indices: Integers) -> Flags:
    """`flags` at (..., 2) indices; False beyond the grid."""
    clipped = np.clip(indices, 0, np.array(flags.shape) - 1)
    return flags[clipped[..., 0], clipped[..., 1]] & (clipped == indices).all(axis=-1)


def _over_usable(corners: Integers, weights: Floats, sites: Sites, reach: int) -> Stencil:
    """Pass the weight of each unusable corner on to the usable nodes that stand in for it."""
    shape, size = sites.usable.shape, sites.usable.size
    points = np.nonzero(weights)[0]
    corners, weights = corners[weights != 0], weights[weights != 0]
    bad = ~_look_up(sites.usable, corners)
    nodes, shares = _stand_ins(corners[bad], sites.places[points[bad]], sites, reach)
    lost = points[bad][~shares.any(axis=1)]
    points = np.concatenate([points[~bad], np.repeat(points[bad], 3)])
    corners = np.concatenate([corners[~bad], nodes.reshape(-1, 2)])
    weights = np.concatenate([weights[~bad], (weights[bad, None] * shares).ravel()])
    kept = ~np.isin(points, lost) & (weights != 0)
    keys = points * size + corners[:, 0] * shape[1] + corners[:, 1]
    keys, entry = np.unique(keys[kept], return_inverse=True)
    starts = np.searchsorted(keys, np.arange(len(sites.places) + 1) * size)
    nodes = np.column_stack(np.unravel_index(keys % size, shape))
    return Stencil(starts, nodes, np.bincount(entry, weights[kept], len(keys)).astype(float))


def _stand_ins(
    corners: Integers, places: Floats, sites: Sites, reach: int
) -> tuple[Integers, Floats]:
    """Continue the open water to each corner along a grid line: nodes (corner, 3, 2) and shares.

    It takes a parabola, because the waves stand before a quay: the nearest value or a straight
    line would miss their crest at the wall by a tenth. With fewer usable nodes in the line the
    order drops, and with none in reach the shares are zero.
    """
    rays = corners[:, None, None] + _DIRECTIONS[:, None] * np.arange(1, reach + 1)[:, None]
    found = _look_up(sites.usable, rays)
    steps = found.argmax(axis=-1) + 1
    ends = corners[:, None] + _DIRECTIONS * steps[..., None]
    # The node nearest to the point is on its own side of a thin wall. A diagonal comes last, and
    # the order of the directions settles ties, so that rounding does not.
    cost = np.linalg.norm((ends - places[:, None]) / sites.per_cell, axis=-1)
    cost += 1e-5 * np.arange(len(_DIRECTIONS))
    cost = np.where(found.any(axis=-1), cost + _DIRECTIONS.all(axis=1), np.inf)
    each, best = np.arange(len(corners)), cost.argmin(axis=1)
    stride = (np.abs(_DIRECTIONS[best]) * sites.per_cell).max(axis=1)
    jump = _DIRECTIONS[best] * stride[:, None]
    nodes = ends[each, best, None] + jump[:, None] * np.arange(3)[:, None]
    has = np.cumprod(_look_up(sites.usable, nodes), axis=1) * np.isfinite(cost[each, best, None])
    s = steps[each, best] / stride
    # Newton's backward differences.
    terms = has * np.column_stack([np.ones(len(s)), s, s * (s + 1) / 2])
    return nodes, terms @ np.array([[1, 0, 0], [1, -1, 0], [1, -2, 1]])
