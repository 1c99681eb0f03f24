"""SWASH's command files and output."""
