"""The potential that a normal velocity on the hull makes, by Capytaine's direct method."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from coupler.arrays import Complexes, Floats
from coupler.ship.berth import Berth
from coupler.ship.frequencies import highest_wavenumber
from coupler.ship.froude_krylov import mode_normals
from coupler.ship.grading import Graded, centroids_and_areas, graded
from coupler.ship.green_function import FiniteDepthGreenFunction
from coupler.ship.lid import lid
from coupler.ship.quiet_capytaine import capytaine

# In wavenumbers. A strip of open water beside the lid first resonates when it is 2/k wide.
_LID_CELL = 1.8
_OFF_HULL = 0.01  # of a panel's radius: where the waterline's potential is taken


@dataclass(frozen=True, eq=False)
class Solver:
    """What is the same at every frequency. It can be pickled, and shared by threads.

    `mesh` is the graded panels and then the lid. `points` are its centroids, and then a point just
    off the middle of each segment of the waterline.
    """

    berth: Berth
    panels: Graded
    mesh: Any
    points: Floats
    green_function: FiniteDepthGreenFunction


def prepare(berth: Berth) -> Solver:
    """Mesh the berth and integrate its Rankine terms."""
    panels = graded(berth)
    cover = lid(berth.starts, berth.ends, _LID_CELL / highest_wavenumber(berth))
    mesh = capytaine_mesh(np.concatenate([panels.corners, cover]))
    outward = np.cross(berth.ends - berth.starts, [0, 0, 1])
    outward /= np.linalg.norm(outward, axis=1, keepdims=True)
    # A twisted panel is solved as a flat one, which may stand out past its own edge.
    normals = mesh.faces_normals[panels.under]
    behind = ((mesh.faces_centers[panels.under] - berth.midpoints) * normals).sum(axis=1)
    off = _OFF_HULL * mesh.faces_radiuses[panels.under]
    off += np.abs(behind) / np.maximum((outward * normals).sum(axis=1), 0.25)
    points = np.concatenate([mesh.faces_centers, berth.midpoints + off[:, None] * outward])
    solver = Solver(berth, panels, mesh, points, FiniteDepthGreenFunction(berth.quay))
    solver.green_function.prepare(points, mesh, berth.depth)
    return solver


def capytaine_mesh(corners: Floats) -> Any:
    """Capytaine's mesh of panels (panel, 4, 3), in their order."""
    sides = np.where(np.linalg.norm(corners[:, 2] - corners[:, 3], axis=1) < 1e-10, 3, 4)
    faces = [list(range(4 * i, 4 * i + count)) for i, count in enumerate(sides)]
    mesh = capytaine.Mesh(corners.reshape(-1, 3), faces, auto_clean=False, auto_check=False)
    # Capytaine's own depend on which corner comes first, which gives sway in head seas.
    mesh.faces_centers, mesh.faces_areas = centroids_and_areas(corners)
    mesh.faces_radiuses = np.linalg.norm(corners - mesh.faces_centers[:, None], axis=2).max(axis=1)
    return mesh


def solve(solver: Solver, k: float, scattering: bool) -> dict[str, Complexes]:
    """The solutions at wavenumber k (rad/m), which may be infinite.

    `radiation` (hull panel, 6) is the mean potential on each panel for unit velocity in each mode,
    about the origin. `scattering` (graded panel + segment, hull panel) is the potential for unit
    normal velocity on each of the hull's panels in turn.
    """
    berth, panels = solver.berth, solver.panels
    count, unknowns = len(panels.areas), solver.mesh.nb_faces
    engine = capytaine.DefaultMatrixEngine(green_function=solver.green_function)
    single, double = engine.build_matrices(
        solver.points,
        solver.mesh,
        free_surface=0.0,
        water_depth=berth.depth,
        wavenumber=k,
        adjoint_double_layer=False,
    )
    wet, firsts = np.unique(panels.parents, return_index=True)
    modes = mode_normals(berth.centroids, berth.normals, (0, 0, 0)).astype(np.complex64)
    forcing = single[:, :count] @ modes[panels.parents]
    if scattering:
        forcing = np.hstack([forcing, np.add.reduceat(single[:, :count], firsts, axis=1)])
    potential = engine.linear_solver(double[:unknowns], forcing[:unknowns])

    radiation = np.zeros_like(modes)
    radiation[wet] = np.add.reduceat(potential[:count, :6] * panels.areas[:, None], firsts)
    radiation[wet] /= np.add.reduceat(panels.areas, firsts)[:, None]
    if not scattering:
        return {"radiation": radiation}

    # Green's identity just off the waterline takes the panel's own, constant, potential for the
    # share of the view that the hull fills. Putting the waterline's own in its place gives this.
    beside = forcing[unknowns:, 6:] - double[unknowns:] @ potential[:, 6:]
    own = potential[panels.under, 6:]
    water = np.clip(np.arccos(-panels.normals[panels.under, 2]) / np.pi, 0.25, 1)[:, None]
    operator = np.zeros((count + len(own), len(modes)), dtype=np.complex64)
    operator[:count, wet] = potential[:count, 6:]
    operator[count:, wet] = own + (beside - own) / water
    return {"radiation": radiation, "scattering": operator}
