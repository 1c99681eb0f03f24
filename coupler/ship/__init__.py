"""Loads on a ship."""
