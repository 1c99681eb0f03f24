"""The two ships of Dobrochinski (2014). The thesis gives no lines, so these are generated."""

from dataclasses import dataclass

from meshes.hull import Hull
from meshes.shapes import ship


@dataclass(frozen=True)
class Particulars:
    """A ship as the thesis gives it, in m and m³.

    `kg` is the centre of gravity above the keel. `radii_of_gyration` are for roll, pitch and yaw.
    """

    source: str
    length: float
    beam: float
    draft: float
    volume: float
    kg: float
    radii_of_gyration: tuple[float, float, float]
    panels: int
    segments: int


SHIPS = {
    "panamax": Particulars(
        "Table 4.1", 255.0, 32.26, 12.0, 58_660.0, 13.5, (12.4, 69.25, 70.35), 576, 104
    ),
    # The table has no radius for yaw. That for pitch stands in, as is usual for a slender ship.
    "lng": Particulars(
        "Table 3.5", 273.0, 42.0, 11.5, 98_740.0, 13.7, (14.7, 65.52, 65.52), 1134, 126
    ),
}


def bundled_hull(name: str) -> Hull:
    """The hull of one of `SHIPS`."""
    given = SHIPS[name]
    return ship(given.length, given.beam, given.draft, given.volume, given.panels)
