"""Reading a wave file whose layout is known."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from coupler.arrays import Floats, Integers
from coupler.errors import InputError
from panel_io.harberth.layout import PASCALS, TIME, Layout

# A sign starts a new number, so Fortran's fields need no gap between them.
NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d{1,3})?", re.ASCII)


@dataclass(frozen=True, eq=False)
class Step:
    """What the clock shows (None without one), and each quantity in SI, (point,) in file order."""

    time: float | None
    values: dict[str, Floats]


def is_numeric(line: str) -> bool:
    """Whether a line holds nothing but numbers and what separates them."""
    return not NUMBER.sub("", line).strip(" \t,;\r\n")


def numbers(text: str) -> Floats:
    """All the numbers in a text."""
    return np.array(NUMBER.findall(text.lower().replace("d", "e")), dtype=float)


def positions(layout: Layout, points: int) -> dict[str, Integers]:
    """Which of a step's numbers are the time, the point numbers and each quantity."""
    names = np.array([name for line in layout.lines(points) for name, _ in line])
    return {name: np.flatnonzero(names == name) for name in dict.fromkeys(names.tolist())}


def read_steps(path: Path, layout: Layout, points: int) -> Iterator[Step]:
    """The whole steps of a file, one at a time. Blank lines between them are skipped."""
    where = positions(layout, points)
    height, size = len(layout.lines(points)), sum(map(len, where.values()))
    with path.open(encoding="latin-1") as file:
        body = islice(enumerate(file, 1), len(layout.header), None)
        filled = (item for item in body if item[1].strip())
        while len(lines := list(islice(filled, height))) == height:
            text = "".join(line for _, line in lines)
            found = numbers(text)
            if len(found) < size and not text.endswith("\n"):
                return
            if len(found) != size or not is_numeric(text.replace("\n", " ")):
                raise InputError(
                    f"{path}, lines {lines[0][0]} to {lines[-1][0]}: a step should hold {size} "
                    "numbers and nothing else. Check that the file is sound, and plain ASCII."
                )
            values = {name: found[where[name]] for name in layout.quantities}
            if "p" in values:
                values["p"] = values["p"] * PASCALS[layout.pressure_unit]
            yield Step(float(found[where[TIME][0]]) if TIME in where else None, values)
