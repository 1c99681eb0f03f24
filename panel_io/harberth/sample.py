"""The start of a wave file of unknown layout, as lines of numbers."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from coupler.arrays import Floats, Integers
from coupler.errors import InputError
from panel_io.harberth.reader import NUMBER, is_numeric, numbers
from panel_io.text import decode

MOST_HEADER_LINES = 40


@dataclass(frozen=True, eq=False)
class Sample:
    """`lines` are the first whole lines, of `total_lines` in the file.

    `rows` indexes the lines of numbers that follow the last line of words. `counts` says how many
    numbers each holds, and `values` has them all.
    """

    lines: list[str]
    total_lines: int
    line_ends: str
    rows: Integers
    counts: Integers
    values: Floats

    @property
    def whole(self) -> bool:
        return len(self.lines) >= self.total_lines


def take_sample(path: Path, size: int) -> Sample:
    """Read about `size` bytes, and only count the lines of the rest."""
    try:
        with path.open("rb") as file:
            data = file.read(size)
            more, beyond = False, 0
            while block := file.read(1 << 22):
                more, beyond = True, beyond + block.count(b"\n")
    except OSError as error:
        raise InputError(
            f"{path}: cannot read the file ({error.strerror}). Check the path and its permissions."
        ) from error
    text = decode(data, path)
    lines = text.split("\n")[:-1] if more else text.rstrip().split("\n")

    worded = [i for i, line in enumerate(lines) if not is_numeric(line)]
    if late := [i for i in worded if i >= MOST_HEADER_LINES]:
        raise InputError(
            f"{path}, line {late[0] + 1}: {lines[late[0]].strip()[:60]!r} is not a row of numbers. "
            "Only the header may hold words. Give a file that Harberth has accepted, or set the "
            "layout with the keys of [harberth]."
        )
    start = worded[-1] + 1 if worded else 0
    counts = np.array([len(NUMBER.findall(line)) for line in lines[start:]], dtype=np.intp)
    return Sample(
        lines=lines,
        total_lines=len(lines) + beyond,
        line_ends="crlf" if b"\r\n" in data.replace(b"\0", b"") else "lf",
        rows=start + np.flatnonzero(counts),
        counts=counts[counts > 0],
        values=numbers("\n".join(lines[start:])),
    )
