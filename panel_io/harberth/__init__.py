"""Harberth's input files."""
