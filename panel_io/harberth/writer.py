"""panelwave.dat and wlenwave.dat in records of one size, so that any task can write its steps."""

from dataclasses import dataclass, replace
from typing import IO

import numpy as np
from numpy.typing import NDArray

from coupler.arrays import Floats, Integers
from coupler.errors import InputError
from coupler.hull_values import HullValues
from meshes.hull import Hull
from panel_io.harberth.header import fitted, header_line
from panel_io.harberth.layout import (
    LINE_ENDS,
    PANEL_FILE,
    PASCALS,
    POINT_NUMBER,
    QUANTITIES,
    TIME,
    WATERLINE_FILE,
    Layout,
)
from panel_io.harberth.number_format import NumberFormat

_BUFFER = 1 << 19  # bytes: formatted and handed to the system while still in the core's cache
_TIMES_TRIED = 50  # at each end of the record, where the digits run out first


@dataclass(frozen=True, eq=False)
class WaveFile:
    """One file to be written: `header`, then a record for each step. Small, and picklable.

    `blank` is a record without its time and values. For the time and for each quantity,
    `formats` has the format, and `places` has where in the record each of its fields starts.
    """

    name: str
    layout: Layout
    header: bytes
    blank: bytes
    formats: dict[str, NumberFormat]
    places: dict[str, NDArray[np.uint32]]
    first_time: float
    time_step: float
    steps: int

    @property
    def size(self) -> int:
        """Of the whole file, in bytes."""
        return self.offset(self.steps)

    def offset(self, step: int) -> int:
        """The byte of the file at which a step starts."""
        return len(self.header) + step * len(self.blank)

    def write(self, stream: IO[bytes], start: int, values: HullValues) -> None:
        """Write the records of the steps from `start` on, at the stream's position."""
        steps = len(values.elevation)
        rows = max(1, min(steps, _BUFFER // len(self.blank)))
        records = np.tile(np.frombuffer(self.blank, np.uint8), (rows, 1))
        clock = self._clock(start, steps)
        columns = self.places[TIME][:, None] + np.arange(clock.shape[1])
        for first in range(0, steps, rows):
            part = slice(first, min(first + rows, steps))
            filled = records[: part.stop - first]
            filled[:, columns] = clock[part, None]
            for name in self.layout.quantities:
                self._put(name, getattr(values, QUANTITIES[name])[part], start + first, filled)
            stream.write(filled.reshape(-1).data)

    def _clock(self, start: int, steps: int) -> NDArray[np.uint8]:
        number = self.formats[TIME]
        times = _times(number, self.first_time, self.time_step, np.arange(start, start + steps))
        text = (str(number) * steps) % tuple(times.tolist())
        return np.frombuffer(text.encode(), np.uint8).reshape(steps, number.width)

    def _put(self, name: str, values: Floats, start: int, records: NDArray[np.uint8]) -> None:
        from panel_io.harberth.digits import put_numbers

        divisor = PASCALS[self.layout.pressure_unit] if name == "p" else 1.0
        number, touching = self.formats[name], not self.layout.separator
        single = np.ascontiguousarray(values, dtype=np.float32)
        failed = put_numbers(single, divisor, number, self.places[name], records, touching)
        if failed >= 0:
            step, point = divmod(failed, values.shape[1])
            value = values[step, point] / divisor
            cure = (
                f"does not fit the format {number} beside a sign. Widen [harberth] number_format."
                if np.isfinite(value)
                else "cannot be written. Check the wave run for an instability."
            )
            raise InputError(
                f"{self.name}: {QUANTITIES[name]} = {value:.6g} at point {point + 1} in step "
                f"{start + step + 1} {cure}"
            )


def wave_files(
    layouts: tuple[Layout, Layout], hull: Hull, times: Floats, time_step: float
) -> tuple[WaveFile, WaveFile]:
    """Plan panelwave.dat and wlenwave.dat for these even `times` (s)."""
    waterline = hull.waterline
    panels, segments = np.arange(len(hull.faces)), np.arange(len(waterline.panels))
    if layouts[1].segment_order == "clockwise":
        segments = np.lexsort((-segments, waterline.loops))
    elif layouts[1].segment_order == "panel":
        segments = np.argsort(waterline.panels, kind="stable")
    counts = {"steps": len(times), "panels": len(panels), "segments": len(segments)}
    start, step = float(times[0]), float(time_step)
    return (
        _plan(PANEL_FILE, layouts[0], panels, counts, start, step),
        _plan(WATERLINE_FILE, layouts[1], segments, counts, start, step),
    )


def _plan(
    name: str, layout: Layout, order: Integers, counts: dict[str, int], start: float, step: float
) -> WaveFile:
    """`order` has the hull's index of each point of the file."""
    start = start if layout.first_time is None else layout.first_time
    steps, duration = counts["steps"], (counts["steps"] - 1) * step
    seconds = {"time_step": step, "start": start, "end": start + duration, "duration": duration}
    facts = {"points": len(order), **counts, **seconds}
    header = "".join(
        header_line(line, facts) + LINE_ENDS[layout.line_ends] for line in layout.header
    )

    formats = dict(zip(layout.quantities, map(_with_width, layout.formats), strict=True))
    clock = layout.time_format if layout.time != "none" else Layout().time_format
    tried = np.unique(np.r_[:_TIMES_TRIED, steps - _TIMES_TRIED : steps].clip(0, steps - 1))
    formats[TIME] = fitted(clock, _times(clock, start, step, tried), 0.01 * step, "time_format")
    if layout.point_number_format:
        last = np.array([len(order)])
        formats[POINT_NUMBER] = fitted(layout.point_number_format, last, 0, "point_number_format")

    blank, places = _record(layout, formats, len(order))
    for quantity in layout.quantities:
        places[quantity] = places[quantity][np.argsort(order)]
    return WaveFile(name, layout, header.encode(), blank, formats, places, start, step, steps)


def _record(
    layout: Layout, formats: dict[str, NumberFormat], points: int
) -> tuple[bytes, dict[str, NDArray[np.uint32]]]:
    text = bytearray()
    places: dict[str, list[int]] = {name: [] for name in formats}
    for line in layout.lines(points):
        before = " " * layout.indent
        for name, point in line:
            text += before.encode()
            places[name].append(len(text))
            field = formats[name].text(point + 1) if name == POINT_NUMBER else ""
            text += field.rjust(formats[name].width).encode()
            before = layout.separator
        text += LINE_ENDS[layout.line_ends].encode()
    return bytes(text), {name: np.array(found, np.uint32) for name, found in places.items()}


def _with_width(number: NumberFormat) -> NumberFormat:
    # Six digits before the point hold any wave's pressure, even in Pa.
    return replace(number, width=number.width or number.narrowest + (0 if number.scientific else 5))


def _times(number: NumberFormat, start: float, step: float, indices: Integers) -> Floats:
    """What the clock shows: seconds, or in a format for whole numbers the step's number."""
    return indices + 1.0 if number.kind == "d" else start + step * indices
