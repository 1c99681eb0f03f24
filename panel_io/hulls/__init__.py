"""Hull mesh files."""
