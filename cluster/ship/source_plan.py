"""The variables of a plan view, whichever source it shows."""

import numpy as np

from coupler.arrays import Complexes, Floats, Integers
from panel_io.variables import Variables

PLAN_POINTS = 6000
WATER, POROUS, DRY = range(3)


def plan_variables(
    points: Complexes, time: float, elevation: Floats, ground: Integers, waterline: Complexes
) -> Variables:
    """`points` (x + iy), `elevation` and `ground` are 2-D; `waterline` is (segment,)."""
    plane = ("plan_i", "plan_j")
    return {
        "plan_x": (plane, points.real),
        "plan_y": (plane, points.imag),
        "plan_time": ((), np.float64(time)),
        "plan_elevation": (plane, np.where(ground == DRY, 0, elevation).astype(np.float32)),
        "plan_ground": (plane, ground.astype(np.int8)),
        "plan_hull_x": (("segment",), waterline.real),
        "plan_hull_y": (("segment",), waterline.imag),
    }
