"""WAMIT's low-order geometric data file."""

from meshes.hull import Hull


def gdf_text(hull: Hull, gravity: float) -> str:
    """The whole hull, without symmetry, so that the panels keep their numbers."""
    header = (
        "Wetted hull written by berthwave, in metres\n"
        f"1.0 {float(gravity)!r}    ULEN GRAV\n"
        "0 0    ISX ISY\n"
        f"{len(hull.faces)}\n"
    )
    corners = hull.corners.round(7) + 0.0
    return header + (" %14.7f %14.7f %14.7f\n" * (4 * len(corners))) % tuple(corners.flat)
