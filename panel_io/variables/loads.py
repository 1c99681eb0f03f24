"""A ship's first- and second-order loads: name -> (units, long name)."""

TABLE: dict[str, tuple[str, str]] = {}
