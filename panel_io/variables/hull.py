"""A hull's geometry: name -> (units, long name)."""

TABLE: dict[str, tuple[str, str]] = {}
