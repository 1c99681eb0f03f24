"""Any hull by its name or file, and a hull as a file."""

from dataclasses import replace
from pathlib import Path

from coupler.constants import GRAVITY
from coupler.errors import InputError
from meshes.bundled import SHIPS, bundled_hull
from meshes.hull import Hull
from meshes.quality import shape_warnings
from meshes.wetted import Drawing, wetted_hull
from panel_io.hulls import cad, gdf, hydrostar, solvers

FORMATS = {
    ".gdf": ("WAMIT GDF", gdf.read_gdf),
    ".hst": ("Hydrostar", hydrostar.read_hydrostar),
    ".dat": ("Nemoh", solvers.read_nemoh),
    ".mar": ("Nemoh", solvers.read_nemoh),
    ".nemoh": ("Nemoh", solvers.read_nemoh),
    ".pnl": ("HAMS", solvers.read_hams),
    ".stl": ("STL", cad.read_stl),
    ".ply": ("PLY", cad.read_ply),
    ".obj": ("OBJ", cad.read_obj),
}


def bundled_name(mesh: str | Path) -> str | None:
    """The key of `SHIPS` that `mesh` spells, if any."""
    name = str(mesh).strip().lower()
    return name if name in SHIPS else None


def read_drawing(mesh: str | Path) -> Drawing:
    """The panels of a bundled hull or a file, as they stand."""
    if name := bundled_name(mesh):
        return Drawing(bundled_hull(name).corners)
    path = Path(mesh)
    if path.suffix.lower() not in FORMATS:
        raise InputError(
            f"{path}: this is neither a bundled hull ({', '.join(SHIPS)}) nor a mesh file that "
            f"can be read ({', '.join(FORMATS)}). Check the name, or export the hull as GDF or STL."
        )
    return FORMATS[path.suffix.lower()][1](path)


def read_hull(
    mesh: str | Path, scale: float = 1.0, draft: float | None = None, mirrors: tuple[int, ...] = ()
) -> tuple[Hull, tuple[str, ...]]:
    """The wetted hull and warnings about it. `mirrors` adds to the file's own symmetry."""
    name = bundled_name(mesh)
    if name and (scale, draft, mirrors) == (1.0, None, ()):
        return bundled_hull(name), ()
    drawing = read_drawing(mesh)
    drawing = replace(drawing, mirrors=tuple(dict.fromkeys(drawing.mirrors + mirrors)))
    return hull_from_drawing(drawing, str(mesh), scale, draft)


def hull_from_drawing(
    drawing: Drawing, source: str, scale: float, draft: float | None
) -> tuple[Hull, tuple[str, ...]]:
    """`wetted_hull`, with the shape's warnings, and the `source` named in every message."""
    try:
        hull, notes = wetted_hull(drawing, scale, draft)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return hull, tuple(f"{Path(source).name}: {note}" for note in notes + shape_warnings(hull))


def write_hull(hull: Hull, path: Path) -> None:
    """Write the wetted hull in the format that the path's ending names."""
    match path.suffix.lower():
        case ".gdf":
            data = gdf.gdf_text(hull, GRAVITY).encode()
        case ".obj":
            data = cad.obj_text(hull).encode()
        case ".stl":
            data = cad.stl_bytes(hull)
        case _:
            raise InputError(f"{path}: a hull can be written as .gdf, .obj or .stl. Choose one.")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    except OSError as error:
        raise InputError(
            f"{path}: cannot write the file ({error.strerror}). Check the path and its permissions."
        ) from error
