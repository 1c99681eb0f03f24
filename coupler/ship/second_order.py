"""Pinkster's four terms of the second-order load, as series (Dobrochinski eq. 2.25)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from coupler.arrays import Complexes, Floats
from coupler.ship.froude_krylov import mode_normals
from coupler.ship.grading import edge_scaling, graded
from coupler.ship.radiation import Radiation, support
from coupler.ship.surface import slope_operators
from coupler.ship.window import Window

_VALUES_AT_ONCE = 250_000
_STEEPEST_FLARE = 0.25  # the cosine below which a side is too flat for small waves to climb


@dataclass(frozen=True, eq=False)
class FirstOrder:
    """Amplitudes at `omega`, which are the first frequencies of a window.

    The incident `velocity` is (omega, panel, 3) and `elevation` (omega, segment). `motion` and
    `force` are (omega, 6), where the force is that of waves, radiation, buoyancy and weight.
    """

    omega: Floats
    velocity: Complexes
    elevation: Complexes
    motion: Complexes
    force: Complexes


def second_order(
    radiation: Radiation,
    scattering: Callable[[float], Complexes],
    window: Window,
    first: FirstOrder,
    nonlinear: bool,
) -> Floats:
    """Terms I to IV, (term, time, 6) in N and N m.

    `scattering` gives the solver's matrix at one of the radiation's nodes. If the waves are
    `nonlinear`, their pressure already holds their own −ρ|u|²/2, and term II leaves it out.
    """
    berth, panels, centre = radiation.berth, graded(radiation.berth), np.array(radiation.centre)
    density, gravity, rate = radiation.density, radiation.gravity, -1j * first.omega[:, None]
    # Scattering and radiation are one problem: the flow that the hull adds through itself.
    added = rate * first.motion @ radiation.modes.T - (first.velocity * berth.normals).sum(axis=2)
    added = added.astype(np.complex64)
    potential = np.zeros((len(added), len(panels.areas) + len(berth.under)), dtype=np.complex64)
    for k, share in zip(radiation.nodes, radiation.weights(first.omega).T, strict=False):
        rows = support(share)
        potential[rows] += share[rows, None] * (added[rows] @ scattering(k).T)

    motion, force = window.series(first.motion), window.series(first.force)
    shift, turn = motion[:, :3], motion[:, 3:]
    terms = np.zeros((4, len(motion), 6))

    surface = window.series(first.elevation - rate / gravity * potential[:, len(panels.areas) :])
    surface -= shift[:, 2:] + turn @ np.cross(berth.midpoints - centre, [0, 0, 1]).T
    terms[0] = -density * gravity / 2 * surface**2 @ _waterline_modes(radiation)

    slopes = slope_operators(
        panels.corners, panels.centroids, panels.normals, berth.midpoints, panels.under
    )
    modes = mode_normals(panels.centroids, panels.normals, centre) * panels.areas[:, None]
    by_panel, scaling = np.ascontiguousarray(potential.T), edge_scaling(panels)
    count = max(1, _VALUES_AT_ONCE // len(window.fade))
    for start in range(0, len(modes), count):
        part = slice(start, start + count)
        parents, arms = panels.parents[part], panels.centroids[part] - centre
        incident = first.velocity[:, parents]
        flow = incident + np.stack([(slope[part] @ by_panel).T for slope in slopes], axis=-1)
        flow += added[:, parents, None] * panels.normals[part]
        squared = np.square(window.series(flow)).sum(axis=2)
        # Only the flow past an edge is singular, so the edge's own velocity is not scaled.
        sharp = (scaling[part] != np.eye(3)).any(axis=(1, 2))
        if sharp.any():
            own = first.motion[:, None, :3] + np.cross(first.motion[:, None, 3:], arms[sharp])
            past = window.series(flow[:, sharp] - rate[..., None] * own)
            scaled = np.einsum("pab,tpb->tpa", scaling[part][sharp], past)
            squared[:, sharp] += (np.square(scaled) - np.square(past)).sum(axis=2)
        if nonlinear:
            squared -= np.square(window.series(incident)).sum(axis=2)
        terms[1] += density / 2 * squared @ modes[part]
        if motion.any():
            moved = shift[:, None] + np.cross(turn[:, None], arms)
            acceleration = window.series(rate[..., None] * flow)
            # The thesis's eq. 2.21 has a minus sign here; its own eq. 2.19 gives a plus.
            terms[2] += density * np.einsum("tpa,tpa->tp", moved, acceleration) @ modes[part]

    # The force is M ẍ in a free mode, as in the thesis, but unlike that holds in a fixed one too.
    terms[3] = np.hstack([np.cross(turn, force[:, :3]), np.cross(turn, force[:, 3:])])
    return terms


def _waterline_modes(radiation: Radiation) -> Floats:
    """n dS for each metre that the water rises, (segment, 6). A flared side is longer."""
    berth = radiation.berth
    span = berth.ends - berth.starts
    normals = np.cross(span, [0, 0, 1])
    lean = berth.normals[berth.under, 2]
    upright = np.maximum(np.sqrt(np.maximum(1 - lean**2, 0)), _STEEPEST_FLARE)
    normals[:, 2] = np.linalg.norm(span, axis=1) * lean / upright
    return mode_normals(berth.midpoints, normals, radiation.centre)
