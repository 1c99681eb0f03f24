"""From the panels that another program drew to a sound hull, or to what must be changed."""

from dataclasses import dataclass

import numpy as np

from coupler.arrays import Floats, Integers
from coupler.errors import InputError
from coupler.geometry import vector_areas
from meshes.closure import LEAKY, TIGHT, leak, missing_base, open_edges
from meshes.cutting import below_water
from meshes.hull import Hull
from meshes.orientation import buried, facing_inward, patches, turned
from meshes.panels import mirrored, weld

MOST_PANELS = 500_000
_LARGEST = 2000.0  # m, beyond any floating body; a 2 m model in millimetres is caught
_SMALLEST = 1e-3  # m
_LEVEL = 2e-3  # of the draft: a vertex this near to still water is on it, which spares slivers
_LID = 0.05  # of the draft: some programs put their lid a little under water
_ON_PLANE = 1e-4  # of the size: a vertex this near to a plane of symmetry is on it


@dataclass(frozen=True, eq=False)
class Drawing:
    """Panels as a file has them: `corners` (panel, 4, 3), in its own unit and at its own level.

    `mirrors` are the axes (0 for x, 1 for y) in which the rest of the body is their image.
    `unit` is the unit in metres, where the file says that it is not the metre.
    """

    corners: Floats
    mirrors: tuple[int, ...] = ()
    unit: float | None = None


def wetted_hull(
    drawing: Drawing, scale: float = 1.0, draft: float | None = None
) -> tuple[Hull, tuple[str, ...]]:
    """Scale, sink, mirror, cut and orient the panels. The notes say what else had to be done."""
    notes: list[str] = []
    corners = _placed(drawing, scale, draft)
    for axis in drawing.mirrors:
        corners = _with_image(corners, axis)
    corners = _wet_part(corners, draft, notes)
    vertices, faces = weld(corners)
    faces = _distinct(vertices, faces, notes)
    faces = _without_sunken_lid(vertices, faces, notes)

    inward = facing_inward(vertices, faces)
    base = missing_base(vertices[turned(faces, inward)])
    # Upright sides enclose no volume to judge them by, but their base has to face down.
    inward ^= vector_areas(base)[:, 2].sum() > 0
    faces = turned(faces, inward)
    if inward.any():
        notes.append(f"{inward.sum()} of {len(faces)} panels faced inward, and were turned round.")
    _check_closed(vertices, faces, notes)
    faces = _without_inner_parts(vertices, faces, notes)

    hull = Hull.from_corners(vertices[faces])
    if not len(hull.waterline.panels):
        raise InputError("No part of the body pierces still water. Set `draft` so that it floats.")
    return hull, tuple(notes)


def _placed(drawing: Drawing, scale: float, draft: float | None) -> Floats:
    """The corners in metres, with z = 0 at still water."""
    count = len(drawing.corners) * 2 ** len(drawing.mirrors)
    if not 0 < count <= MOST_PANELS:
        raise InputError(
            f"The mesh has {count:,} panels. It needs at least one and at most {MOST_PANELS:,}; "
            "a ship is served by a few thousand. Export it again."
        )
    sound = (np.abs(drawing.corners) < 1e12).all(axis=(1, 2))
    if not sound.all():
        raise InputError(
            f"Panel {sound.argmin() + 1} has a coordinate that is huge or not a number. Mend it, "
            "or export the mesh again."
        )
    if drawing.unit and scale == 1:
        raise InputError(
            f"By its value of gravity the file is not in metres. Set `scale` to {drawing.unit:g}, "
            "or put the gravity right."
        )
    corners = drawing.corners * float(scale)
    size = np.ptp(corners, axis=(0, 1)).max()
    keel, top = corners[..., 2].min(), corners[..., 2].max()
    faults = []
    if size > _LARGEST:
        faults.append(
            f"The mesh is {size:,.6g} m across. If it is in millimetres, set `scale` to 0.001."
        )
    elif size < _SMALLEST or np.abs(corners).max() > 1000 * size:
        raise InputError(
            f"The mesh is {size:.6g} m across, and reaches {np.abs(corners).max():,.6g} m from its "
            "origin. Check `scale`, and put the origin on the ship."
        )
    if top - keel < 1e-5 * size:
        raise InputError(
            f"Every panel lies in the plane z = {top:.6g}: this is a lid or a waterplane, not a "
            "hull. Give the mesh of the hull itself."
        )
    if draft is None and keel > -0.01 * (top - keel):
        faults.append(
            f"The keel is at z = {keel:.6g} and still water at z = 0, so the hull is dry. "
            "Set `draft` to the depth of the keel, in m."
        )
    if faults:
        raise InputError(" ".join(faults))
    if draft is not None:
        corners[..., 2] -= keel + draft
    return corners


def _with_image(corners: Floats, axis: int) -> Floats:
    across = corners[..., axis]
    across[np.abs(across) < _ON_PLANE * np.ptp(corners, axis=(0, 1)).max()] = 0.0
    if across.min() < 0 < across.max():
        name = "xy"[axis]
        raise InputError(
            f"The mesh is said to be symmetric about {name} = 0, but has panels on both sides, "
            f"from {name} = {across.min():.6g} to {across.max():.6g}. Give one half, or take the "
            "symmetry off."
        )
    # Panels in the plane itself would be a wall through the middle of the ship.
    off_plane = (across != 0).any(axis=1)
    return mirrored(corners[off_plane] if off_plane.any() else corners, axis)


def _wet_part(corners: Floats, draft: float | None, notes: list[str]) -> Floats:
    z = corners[..., 2]
    depth, top = -z.min(), z.max()
    if top < -_LEVEL * depth:
        raise InputError(
            f"The top of the mesh is {-top:.4g} m under water, so it has no waterline. Set `draft` "
            f"to {depth + top:.6g} m or less, or give a mesh that reaches higher."
        )
    z[np.abs(z) <= _LEVEL * depth] = 0.0
    level = corners[(z == 0).all(axis=1)]
    if lid := int((np.abs(vector_areas(level)[:, 2]) > (_LEVEL * depth) ** 2).sum()):
        notes.append(f"{lid} panels in the waterplane (a lid or a deck) were left out.")
    if draft is None and z.max() > 0:
        notes.append(
            f"The mesh reaches {top:.4g} m above z = 0, and was cut there at a draft of "
            f"{depth:.4g} m. Set `draft` if still water is elsewhere."
        )
    return below_water(corners)


def _distinct(vertices: Floats, faces: Integers, notes: list[str]) -> Integers:
    """Without the panels that have no area, and the second copies."""
    corners = vertices[faces]
    areas = np.linalg.norm(vector_areas(corners), axis=1)
    real = areas > 1e-7 * (np.ptp(corners, axis=1) ** 2).sum(axis=1)
    if not real.any():
        raise InputError("No panel under water has an area. Check `draft` and the mesh.")
    if not real.all():
        notes.append(f"{(~real).sum()} panels without area were left out.")
    faces = faces[real]
    names = faces.copy()
    names[faces[:, 2] == faces[:, 3], 3] = -1
    first = np.unique(np.sort(names, axis=1), axis=0, return_index=True)[1]
    if len(first) < len(faces):
        notes.append(f"{len(faces) - len(first)} panels that repeat another were left out.")
    return faces[np.sort(first)]


def _without_sunken_lid(vertices: Floats, faces: Integers, notes: list[str]) -> Integers:
    """Flat panels just under water are a lid if they hang free; on a shelf they have neighbours."""
    z = vertices[faces, 2]
    shallow = (np.ptp(z, axis=1) <= 1e-6 * -z.min()) & (z[:, 0] > _LID * z.min())
    if not shallow.any() or shallow.all():
        return faces

    def missing(kept: Integers) -> float:
        return leak(vertices, turned(kept, facing_inward(vertices, kept)))

    if missing(faces[~shallow]) >= missing(faces):
        return faces
    notes.append(f"{shallow.sum()} flat panels just under water (a lid) were left out.")
    return faces[~shallow]


def _check_closed(vertices: Floats, faces: Integers, notes: list[str]) -> None:
    missing = leak(vertices, faces)
    if missing <= TIGHT:
        return
    base = missing_base(vertices[faces])
    if len(base) and leak(*weld(np.concatenate([vertices[faces], base]))) <= TIGHT:
        notes.append(
            f"The body has no bottom, so it has to stand on the bed, in {-base[0, 0, 2]:.6g} m of "
            "water. If it floats, close the mesh."
        )
        return
    rim = open_edges(vertices, faces)
    corners = vertices[faces]
    near = _ON_PLANE * np.ptp(corners, axis=(0, 1)).max()
    for axis in (1, 0):
        across = corners[..., axis]
        if missing > 0.1 and min(abs(across.min()), abs(across.max())) < near:
            on_plane = (np.abs(rim[..., axis]) < near).all(axis=1)
            if on_plane.any():
                name = "xy"[axis]
                raise InputError(
                    f"The mesh is open along {name} = 0, as half a hull is. Set the file's "
                    f"symmetry flag, or make it whole with `berthwave mesh FILE --mirror {name}`."
                )
    fault = f"The hull is not closed: {missing:.2%} of its projected area is missing or doubled."
    if len(rim):
        low, high = (_point(end) for end in (rim.min(axis=(0, 1)), rim.max(axis=(0, 1))))
        fault += f" {len(rim)} edges under water have no neighbour, from {low} to {high}."
    if missing > LEAKY:
        raise InputError(
            f"{fault} Fill the holes and remove inner walls, or check that the file is whole."
        )
    notes.append(f"{fault} Forces in long waves may be off by several times that share.")


def _without_inner_parts(vertices: Floats, faces: Integers, notes: list[str]) -> Integers:
    """Tanks, and the inner skin of a shell, are closed surfaces that no wave reaches."""
    patch, _ = patches(faces)
    if not patch.any():
        return faces
    inside = buried(vertices, faces, patch)
    dry = (inside == 1)[patch]
    if dry.any() and not dry.all() and leak(vertices, faces[~dry]) <= LEAKY:
        notes.append(f"{dry.sum()} panels that lie inside the hull were left out.")
        return faces[~dry]
    if inside.any() and not len(open_edges(vertices, faces)):
        notes.append(
            "Parts of the mesh overlap, so some panels lie inside the hull and the volume is too "
            "large. Join the parts into one surface."
        )
    return faces


def _point(point: Floats) -> str:
    return "({:.4g}, {:.4g}, {:.4g})".format(*point)
