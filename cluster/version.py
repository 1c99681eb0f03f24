"""The versions that every result carries."""

__version__ = "0.1.0"

# Raise this, and add a migration, when a stored variable changes its name, shape or meaning.
FORMAT_VERSION = 1
