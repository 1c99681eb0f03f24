"""Defaults and names that the whole product shares."""

GRAVITY = 9.81  # m/s²
DENSITY = 1025.0  # kg/m³
MODES = ("surge", "sway", "heave", "roll", "pitch", "yaw")
