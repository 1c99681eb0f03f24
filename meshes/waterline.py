"""The segments along which a hull meets still water, in order."""

from dataclasses import dataclass

import numpy as np

from coupler.arrays import Flags, Floats, Integers
from meshes.panels import free_edges


@dataclass(frozen=True, eq=False)
class Waterline:
    """Loop after loop, each from its aftmost point, with the body on the left.

    So a ship's waterline runs anticlockwise seen from above: from the stern along starboard.
    `starts` and `ends` are (segment, 3) in m, with z = 0. `panels` (segment,) is the panel under
    each segment, and `loops` (segment,) counts the loops from 0.
    """

    starts: Floats
    ends: Floats
    panels: Integers
    loops: Integers

    @property
    def midpoints(self) -> Floats:
        """(segment, 3) in m."""
        return (self.starts + self.ends) / 2

    @property
    def lengths(self) -> Floats:
        """(segment,) in m."""
        return np.linalg.norm(self.ends - self.starts, axis=1)

    @property
    def normals(self) -> Floats:
        """Horizontal unit vectors into the water, (segment, 3)."""
        return np.cross(self.ends - self.starts, [0.0, 0.0, 1.0]) / self.lengths[:, None]

    def encloses(self, x: Floats, y: Floats) -> Flags:
        """Whether each point is inside: a ray from it toward the bow crosses an odd number."""
        x, y = x[:, None], y[:, None]
        (x0, y0), (x1, y1) = self.starts.T[:2], self.ends.T[:2]
        spans = (y0 > y) != (y1 > y)
        ahead = ((x1 - x0) * (y - y0) > (x - x0) * (y1 - y0)) == (y1 > y0)
        return np.asarray((spans & ahead).sum(axis=1) % 2 == 1)


def trace_waterline(vertices: Floats, faces: Integers) -> Waterline:
    """Put the free edges that lie in z = 0 in order."""
    # A panel that faces the water runs along its top edge with the body on the right.
    end, start, panel = free_edges(faces)
    level = (vertices[start, 2] == 0) & (vertices[end, 2] == 0)
    start, end, panel = start[level], end[level], panel[level]
    # Rounded, so that the last digits of a file do not choose among the points of a transom.
    x, y, _ = np.round(vertices[start] / np.ptp(vertices, axis=0).max(), 5).T
    from_aft = np.lexsort((y, np.abs(y), x))
    start, end, panel = start[from_aft], end[from_aft], panel[from_aft]
    order, loops = _chain(vertices, start, end)
    return Waterline(vertices[start[order]], vertices[end[order]], panel[order], loops)


def _chain(vertices: Floats, start: Integers, end: Integers) -> tuple[Integers, Integers]:
    leaving: dict[int, list[int]] = {}
    for segment, vertex in enumerate(start.tolist()):
        leaving.setdefault(vertex, []).append(segment)
    starts = vertices[start]
    unused = np.ones(len(start), dtype=bool)

    def following(segment: int, first: int) -> int | None:
        if end[segment] == start[first]:
            return None
        for candidate in leaving.get(int(end[segment]), ()):
            if unused[candidate]:
                return candidate
        # Patches that were meshed apart need not share a vertex: step over the crack.
        gaps = np.linalg.norm(starts - vertices[end[segment]], axis=1)
        nearest = int(np.where(unused, gaps, np.inf).argmin())
        return nearest if unused[nearest] and gaps[nearest] < gaps[first] else None

    order: list[int] = []
    loops: list[int] = []
    for first in range(len(start)):
        loop = loops[-1] + 1 if loops else 0
        current = first if unused[first] else None
        while current is not None:
            unused[current] = False
            order.append(current)
            loops.append(loop)
            current = following(current, first)
    return np.array(order, dtype=np.intp), np.array(loops, dtype=np.intp)
