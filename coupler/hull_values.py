"""The incident waves on a hull: what the coupling gives, and the loads and Harberth take."""

from dataclasses import dataclass

from coupler.arrays import Floats


@dataclass(frozen=True)
class HullValues:
    """A block of time steps, as C-contiguous float32.

    `pressure` (Pa, dynamic) and `u`, `v`, `w` (m/s, body axes) have shape (time, panel);
    `elevation` (m above still water) has shape (time, segment).
    """

    pressure: Floats
    u: Floats
    v: Floats
    w: Floats
    elevation: Floats
