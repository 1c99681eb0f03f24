"""The formats and separator of an unknown wave file, from where its numbers end on their lines."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import cycle

from panel_io.harberth.layout import POINT_NUMBER, SIX_DIGITS, TIME, Layout
from panel_io.harberth.number_format import MOST_DECIMALS, WIDEST, NumberFormat
from panel_io.harberth.reader import NUMBER

_SHAPE = re.compile(r"[-+]?\d*(?:\.(?P<decimals>\d*))?(?P<letter>[eEdD]?)")


@dataclass(frozen=True)
class _Cell:
    """A number, and how many columns it takes from the end of the one before."""

    text: str
    span: int
    first: bool


def with_formats(layout: Layout, points: int, lines: Sequence[str]) -> tuple[Layout, bool]:
    """Add the formats of these lines, which start at a step. Also, whether they are in columns."""
    cells: dict[str, list[_Cell]] = defaultdict(list)
    marks = set()
    for line, fields in zip(lines, cycle(layout.lines(points))):
        end = 0
        for match, (name, _) in zip(NUMBER.finditer(line), fields, strict=False):
            if end:
                marks.add(line[end : match.start()].strip(" ")[:1])
            cells[name].append(_Cell(match[0], match.end() - end, first=not end))
            end = match.end()
    mark = max(marks, default="")

    # Where a line's first value takes other room than the rest, that is a separator or an indent.
    values = [cell for name in layout.quantities for cell in cells[name]]
    firsts = {cell.span for cell in values if cell.first}
    others = {cell.span - len(mark) for cell in values if not cell.first}
    shift = min(others) - min(firsts) if len(firsts) == len(others) == 1 else 0
    if shift < 0 and not any(len({c.first for c in cells[name]}) > 1 for name in layout.quantities):
        shift = 0  # the first column has a wider format of its own
    separator, indent = mark + " " * min(max(shift, 0), WIDEST), min(max(-shift, 0), WIDEST)

    def width_of(name: str) -> int:
        widths = {cell.span - (indent if cell.first else len(separator)) for cell in cells[name]}
        return widths.pop() if len(widths) == 1 else 0

    def format_of(name: str, default: NumberFormat, padded: bool) -> NumberFormat:
        words = {cell.text for cell in cells[name]}
        return word_format(words, width_of(name) if padded else 0, default)

    formats = tuple(
        format_of(name, SIX_DIGITS, _padded(values, mark)) for name in layout.quantities
    )
    aligned = all(number.width for number in formats)
    if not aligned:
        separator, indent = mark or " ", 0
        formats = tuple(replace(number, width=0) for number in formats)
    layout = replace(layout, formats=formats, separator=separator, indent=indent)
    if cells[TIME]:
        layout = replace(
            layout, time_format=format_of(TIME, layout.time_format, _padded(cells[TIME], mark))
        )
    if cells[POINT_NUMBER]:
        number = format_of(
            POINT_NUMBER, NumberFormat("d", 0, 0), _padded(cells[POINT_NUMBER], mark)
        )
        # Without a separator, only a set width keeps the number off the time before it.
        width = number.width or (0 if separator else cells[POINT_NUMBER][-1].span + 3)
        layout = replace(layout, point_number_format=replace(number, width=width))
    return layout, aligned


def _padded(cells: Sequence[_Cell], mark: str) -> bool:
    """Equal widths may be chance, unless some number is padded out to them."""
    return any(cell.span - len(cell.text) > (0 if cell.first else 1 + len(mark)) for cell in cells)


def word_format(words: Collection[str], width: int, default: NumberFormat) -> NumberFormat:
    """The format that writes all these numbers, or else `default`. A `width` of 0 is free.

    Fortran reads 1.23450E+00 as it does 0.12345E+01, so such differences are not kept.
    """
    matches = filter(None, map(_SHAPE.match, words))
    shapes = {
        (len(m["decimals"] or ""), m["letter"].replace("d", "e").replace("D", "E")) for m in matches
    }
    width = width if width <= WIDEST else 0
    if shapes == {(0, "")} and default.kind == "d":
        return replace(default, width=width)
    decimals, letter = max(shapes)
    if len(shapes) > 1 or not decimals:
        return replace(default, width=width if width > default.narrowest else 0)
    number = NumberFormat(letter or "f", width, min(decimals, MOST_DECIMALS))
    if 0 < width < number.narrowest:
        # Fortran may drop the zero before the point; the same digits then need a decimal less.
        shorter = replace(number, decimals=number.decimals - 1)
        fits = number.scientific and shorter.decimals and width == shorter.narrowest
        return shorter if fits else replace(number, width=0)
    return number
