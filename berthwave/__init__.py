"""Wave loads on moored ships and harbour walls, from SWASH runs."""
