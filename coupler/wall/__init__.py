"""Loads on a vertical wall."""
