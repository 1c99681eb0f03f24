"""Where the header and the steps of an unknown wave file end, and what stands in a step.

Each guess at the height of a step is turned into the layouts that would break their lines in the
same places. The sizes of the values choose among those.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from coupler.arrays import Floats, Integers
from panel_io.harberth.layout import POINT_NUMBER, Layout, NewLine, Order, TimePlace
from panel_io.harberth.number_format import NumberFormat
from panel_io.harberth.reader import NUMBER, positions
from panel_io.harberth.sample import Sample

_NUMERIC_HEADER_LINES = 12
_CONVINCING_STEPS = 6  # so many even times in a row are no accident
_GUESSES = 20
_SHORT_LINE = 20  # numbers: a line of so few is a broken one, not a whole step
_ARRANGEMENTS: tuple[tuple[Order, NewLine], ...] = (
    ("point", "point"),
    ("quantity", "quantity"),
    ("point", "step"),
    ("quantity", "step"),
)


@dataclass(frozen=True, eq=False)
class Structure:
    """`layout` has the time's place, the order and the line breaks, but no formats yet.

    `table` is (step, number) for the sampled steps, which take `height` rows each from row `skip`
    of the sample. Unless `counted`, nothing in the file gives the number of points, and `points`
    is only what one repeat of its lines holds. `sure` is whether the order was more than a habit.
    `swappable` is whether the counts of points and steps would also fit the other way round.
    """

    layout: Layout
    skip: int
    height: int
    points: int
    counted: bool
    sure: bool
    table: Floats
    swappable: bool = False

    def sizes(self) -> Floats:
        """The root mean square of each quantity."""
        where = positions(self.layout, self.points)
        columns = (self.table[:, where[name]] for name in self.layout.quantities)
        return np.array([np.sqrt(np.mean(column.clip(-1e30, 1e30) ** 2)) for column in columns])


@dataclass(frozen=True, eq=False)
class _Body:
    """The sample below a header of `skip` rows, whose whole numbers are `announced`."""

    skip: int
    counts: Integers
    values: Floats
    announced: list[int]
    whole: bool
    total_rows: int

    @property
    def leading(self) -> Floats:
        return self.values[np.cumsum(self.counts) - self.counts]


def find_structure(sample: Sample, blank: Layout, timed: bool) -> Structure | None:
    """Fit `blank`'s quantities to the sample. Unless `timed`, no clock is looked for."""
    bodies = [_body(sample, skip) for skip in range(min(_NUMERIC_HEADER_LINES, len(sample.rows)))]
    if timed:
        for body in bodies:
            for time, height in _clocks(body):
                found = _best(_fits(body, replace(blank, time=time), height))
                if found and _convincing(body, found):
                    return found
    # Without a clock, only the way in which they are written sets the header's numbers apart.
    skip = max((body.skip for body in bodies if _ends_header(sample, body.skip)), default=0)
    untimed = replace(blank, time="none")
    fits = [(body, fit) for body in bodies[skip : skip + 4] if (fit := _untimed(body, untimed))]
    exact = [fit for body, fit in fits if body.total_rows / fit.height in body.announced]
    return next(iter(exact + [fit for _, fit in fits]), None)


def _body(sample: Sample, skip: int) -> _Body:
    header = " ".join(sample.lines[: sample.rows[skip]])
    announced = [int(word) for word in NUMBER.findall(header) if word.isdigit() and len(word) < 10]
    return _Body(
        skip,
        sample.counts[skip:],
        sample.values[sample.counts[:skip].sum() :],
        [count for count in announced if count],
        sample.whole,
        len(sample.rows) - skip + sample.total_lines - len(sample.lines),
    )


def _ends_header(sample: Sample, skip: int) -> bool:
    """Whether the row before `skip` holds a count, where rows of values hold none."""

    def counts(row: int) -> int:
        words = NUMBER.findall(sample.lines[sample.rows[row]])
        return sum(word.isdigit() and float(word) > 0 for word in words)

    return skip > 0 and counts(skip - 1) > counts(len(sample.rows) - 1)


def _clocks(body: _Body) -> Iterator[tuple[TimePlace, int]]:
    """The heights of a step at which the first number goes up evenly."""
    leading = body.leading
    run = int(np.argmax(np.r_[leading, np.nan] != leading[0]))
    steps = leading[: len(leading) // run * run].reshape(-1, run)
    if run > 1 and (steps == steps[:, :1]).all() and _even(steps[:, 0]):
        yield "column", run
    heights = np.arange(1, (len(leading) + 1) // 2)
    for step in range(2, _CONVINCING_STEPS):
        later = leading[np.minimum(step * heights, len(leading) - 1)] - leading[0]
        rise = leading[heights] - leading[0]
        level = np.abs(later - step * rise) < 0.25 * step * rise
        heights = heights[level | (step * heights >= len(leading))]
    short = [len(leading) // 2, len(leading)] if body.whole else []
    for height in [*heights[:_GUESSES].tolist(), *short]:
        if height and _even(leading[: len(leading) // height * height : height]):
            yield "line" if body.counts[0] == 1 else "first", height


def _even(times: Floats) -> bool:
    """Loosely, for times may be rounded or come straight from SWASH."""
    gaps = np.diff(times)
    return not len(gaps) or bool((np.abs(gaps - gaps.mean()) < 0.25 * gaps.mean()).all())


def _convincing(body: _Body, found: Structure) -> bool:
    """A few even numbers in a row are a clock only if something else agrees."""
    steps = len(found.table)
    exact = body.whole and steps * found.height == len(body.counts)
    ragged = len(set(body.counts[: found.height].tolist())) > 1
    if found.layout.time == "column" and body.counts[0] > len(found.layout.quantities):
        return True
    if steps >= _CONVINCING_STEPS or (steps > 1 and found.points in body.announced):
        return True
    return (steps > 2 and (exact or ragged)) or (
        exact and (found.points in body.announced or (steps == 2 and ragged))
    )


def _untimed(body: _Body, blank: Layout) -> Structure | None:
    """The header's counts give the height of a step. Failing that, the lines' pattern does."""
    ends, width = np.cumsum(body.counts), len(blank.quantities)
    found = []
    for points, numbered in product(body.announced, (0, 1)):
        height = int(np.searchsorted(ends, points * (width + numbered))) + 1
        fit = _best([f for f in _fits(body, blank, height) if f.points == points])
        if fit and points > 1 and (len(fit.table) > 1 or height == len(body.counts)):
            found.append(fit)
    if agreed := [f for f in found if round(body.total_rows / f.height) in body.announced]:
        # Points and steps can swap places. With the right ones, a step resembles the last.
        change = [
            np.abs(np.diff(f.table, axis=0)).mean() if len(f.table) > 1 else 0 for f in agreed
        ]
        best = next(f for f, c in zip(agreed, change, strict=True) if not c > 2 * min(change) > 0)
        return replace(best, swappable=len({f.points for f in agreed}) > 1)
    if found:
        return found[0]

    leading = body.leading
    restart = np.flatnonzero(leading == 1)[1:2].tolist() if leading[:2].tolist() == [1, 2] else []
    period = int(np.argmax(body.counts < body.counts[0])) + 1
    heights = dict.fromkeys([*restart, period, width * period])
    fit = _best([f for height in heights for f in _fits(body, blank, height) if len(f.table) > 2])
    if fit and fit.layout.new_line != "point" and period == 1 and body.counts[0] <= _SHORT_LINE:
        wrapped = replace(fit.layout, new_line="step", values_per_line=int(body.counts[0]))
        fit = replace(fit, layout=wrapped, sure=False)
    return fit and replace(fit, counted=fit.layout.point_number_format is not None)


def _fits(body: _Body, blank: Layout, height: int) -> list[Structure]:
    """The layouts whose steps have the line lengths that repeat every `height` rows."""
    pattern = body.counts[:height]
    size, column = int(pattern.sum()), blank.time == "column"
    steps = min(len(body.counts) // height, len(body.values) // size)
    surplus = body.counts - np.resize(pattern, len(body.counts))
    # The last line of a file that was cut off may be short.
    if not steps or surplus[:-1].any() or surplus[-1] > 0:
        return []
    table = body.values[: steps * size].reshape(steps, size)
    clocks = height if column else blank.time != "none"
    fits = []
    for numbering, (order, new_line) in product((NumberFormat("d", 0, 0), None), _ARRANGEMENTS):
        points, rest = divmod(size - clocks, len(blank.quantities) + bool(numbering))
        if rest or not points or (numbering and order == "quantity"):
            continue
        for most in (None, int(pattern.max()) - column):
            layout = replace(
                blank,
                order=order,
                new_line=new_line,
                values_per_line=most,
                point_number_format=numbering,
            )
            if [len(line) for line in layout.lines(points)] != pattern.tolist():
                continue
            fit = Structure(layout, body.skip, height, points, True, True, table)
            if not numbering:
                fits.append(fit)
            elif (table[:, positions(layout, points)[POINT_NUMBER]] == np.arange(points) + 1).all():
                return [fit]
            break
    return fits


def _best(fits: list[Structure]) -> Structure | None:
    """Pressure and the velocities differ in size, unless the wrong order has mixed them."""
    if len({fit.layout.order for fit in fits}) < 2 or len(fits[0].layout.quantities) == 1:
        return fits[0] if fits else None
    contrasts = [
        (sizes.max() + 1e-30) / (sizes.min() + 1e-30) for sizes in map(Structure.sizes, fits)
    ]
    plain = [fit for fit, c in zip(fits, contrasts, strict=True) if 2 * c > max(contrasts)]
    return replace(plain[0], sure=len({fit.layout.order for fit in plain}) == 1)
