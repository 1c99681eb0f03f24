"""Force series as CSV: a column of time, then six columns for each part of the load."""

from collections.abc import Sequence

import numpy as np

from coupler.arrays import Floats
from coupler.constants import MODES

_UNITS = ("N", "N", "N", "Nm", "Nm", "Nm")


def csv_header(parts: Sequence[str]) -> bytes:
    """The first line, with names such as `sway_total_N`."""
    columns = [
        f"{mode}_{part}_{unit}" for part in parts for mode, unit in zip(MODES, _UNITS, strict=True)
    ]
    return (",".join(["time_s", *columns]) + "\n").encode()


def csv_rows(times: Floats, parts: Sequence[Floats]) -> bytes:
    """A line for each of `times` (time,), from parts that are each (time, 6)."""
    table = np.column_stack([times, *parts]) + 0.0
    line = "%.12g" + ",%.7g" * (table.shape[1] - 1) + "\n"
    return (line * len(table) % tuple(table.ravel().tolist())).encode()
