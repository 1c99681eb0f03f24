"""The hull: panels, waterline, hydrostatics, generated and bundled hulls. Internal."""
