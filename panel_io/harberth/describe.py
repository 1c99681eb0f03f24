"""What a panelwave or wlenwave file holds: plain data for people and scripts."""

from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from panel_io.harberth.layout import QUANTITIES
from panel_io.harberth.like import infer, layout_keys
from panel_io.harberth.reader import read_steps

_MOST_VALUES = 1_000_000  # read for the ranges: about a second
_UNITS = {"p": "pa", "eta": "m"}


def describe_harberth(path: Path) -> dict[str, Any]:
    """Sizes, times and layout, and the range of each quantity over the first steps."""
    likeness = infer(path)
    layout = likeness.layout
    facts: dict[str, Any] = {"kind": "Harberth wave file"}
    for name, value in likeness.facts.items():
        facts |= {name: int(value)} if name in ("points", "steps") else {f"{name}_s": float(value)}
    most = max(1, _MOST_VALUES // (likeness.period * len(layout.quantities)))
    steps = list(islice(read_steps(path, layout, likeness.period), min(most, 20_000)))
    ranges: dict[str, Any] = {"over_steps": len(steps)} if "steps" in facts else {}
    for name in layout.quantities if steps else ():
        values = np.array([step.values[name] for step in steps])
        key = f"{QUANTITIES[name]}_{_UNITS.get(name, 'm_s')}"
        ranges[key] = [float(values.min()), float(values.max())]
    assumed = {key: "; ".join(doubts) for key, doubts in likeness.assumed.items()}
    assumed.pop("first_time", None)
    return facts | {"ranges": ranges, "layout": layout_keys(layout), "assumed": assumed}
