"""A hull's geometry: name -> (units, long name)."""

TABLE: dict[str, tuple[str, str]] = {
    "xyz": ("1", "body axis: x to the bow, y to port, z up from still water"),
    "centroid": ("m", "centroid of the panel"),
    "normal": ("1", "unit normal of the panel, into the water"),
    "area": ("m2", "area of the panel"),
    "corners": ("m", "corners of the panel, anticlockwise seen from the water"),
    "midpoint": ("m", "midpoint of the waterline segment"),
}
