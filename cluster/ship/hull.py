"""The study keys that choose a hull, and the hull that they give."""

from pathlib import Path

from pydantic import Field, ValidationInfo, field_validator

from cluster.settings import Positive, Settings, resolve
from meshes.bundled import SHIPS, bundled_hull
from meshes.hull import Hull
from panel_io.variables import Variables


class HullSettings(Settings):
    """`mesh` holds the name of a bundled hull, or else an absolute path."""

    mesh: str = Field(description="A bundled hull (`panamax`, `lng`) or a mesh file.")
    scale: Positive = Field(
        1.0, description="Metres to a unit of the mesh: 0.001 for a mesh in millimetres."
    )
    draft: Positive | None = Field(
        None,
        description="Puts the lowest point this far (m) under water. By default z = 0 is still water.",
    )

    @field_validator("mesh", mode="before")
    @classmethod
    def _name_or_path(cls, mesh: object, info: ValidationInfo) -> object:
        if not isinstance(mesh, str | Path):
            return mesh
        name = str(mesh).strip().lower()
        return name if name in SHIPS else str(resolve(Path(mesh), info))

    def input_files(self) -> list[Path]:
        """The files whose contents decide the hull."""
        return [] if self.mesh in SHIPS else [Path(self.mesh)]


def load_hull(settings: HullSettings) -> tuple[Hull, tuple[str, ...]]:
    """The wetted hull, and warnings about it."""
    return bundled_hull(settings.mesh), ()


def hull_variables(hull: Hull) -> Variables:
    """The hull as it is stored."""
    return {
        "xyz": (("xyz",), ["x", "y", "z"]),
        "centroid": (("panel", "xyz"), hull.centroids),
        "normal": (("panel", "xyz"), hull.normals),
        "area": (("panel",), hull.areas),
        "corners": (("panel", "corner", "xyz"), hull.corners),
        "midpoint": (("segment", "xyz"), hull.waterline.midpoints),
    }
