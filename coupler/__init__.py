"""The physics, on arrays. Internal."""
