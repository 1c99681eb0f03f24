"""Records of waves and loads at a wall: name -> (units, long name)."""

TABLE: dict[str, tuple[str, str]] = {}
