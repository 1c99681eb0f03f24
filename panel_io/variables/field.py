"""The wave field around a ship, seen from above: name -> (units, long name)."""

TABLE: dict[str, tuple[str, str]] = {
    "plan_x": ("m", "x of the plan view's points: SWASH's, or the ship's for waves from theory"),
    "plan_y": ("m", "y of the plan view's points"),
    "plan_time": ("s", "time of the plan view"),
    "plan_elevation": ("m", "incident elevation above still water; 0 where SWASH gives none"),
    "plan_ground": ("1", "0 for open water, 1 for porous, 2 for dry and 3 for no output"),
    "plan_hull_x": ("m", "x of each waterline segment's midpoint in the plan view"),
    "plan_hull_y": ("m", "y of each waterline segment's midpoint in the plan view"),
}
