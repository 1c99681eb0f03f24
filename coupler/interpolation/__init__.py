"""From a layered wave field to points on a hull."""
