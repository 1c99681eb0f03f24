"""SWASH's fields: name -> (units, long name)."""

TABLE: dict[str, tuple[str, str]] = {}
