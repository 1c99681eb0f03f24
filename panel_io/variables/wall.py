"""Wall loads by formula: name -> (units, long name)."""

TABLE: dict[str, tuple[str, str]] = {}
