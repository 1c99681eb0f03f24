"""Where each number stands in panelwave.dat and wlenwave.dat."""

from dataclasses import dataclass, replace
from typing import Literal

from panel_io.harberth.number_format import NumberFormat

PANEL_FILE, WATERLINE_FILE = "panelwave.dat", "wlenwave.dat"
# The names in a layout, and the fields of HullValues that they stand for.
QUANTITIES = {"p": "pressure", "u": "u", "v": "v", "w": "w", "eta": "elevation"}
PASCALS = {"kPa": 1000.0, "Pa": 1.0}
LINE_ENDS = {"lf": "\n", "crlf": "\r\n"}
TIME, POINT_NUMBER = "time", "point number"

TimePlace = Literal["line", "first", "column", "none"]
Order = Literal["point", "quantity"]
NewLine = Literal["point", "quantity", "step"]
SegmentOrder = Literal["anticlockwise", "clockwise", "panel"]
# What a field holds (a quantity, TIME or POINT_NUMBER), and for which point.
Field = tuple[str, int]

SIX_DIGITS = NumberFormat("E", 12, 5)


@dataclass(frozen=True)
class Layout:
    """The layout of one file. The `[harberth]` keys of the same names describe the fields.

    `formats` has an entry for each of `quantities`. The defaults are those of panelwave.dat.
    """

    quantities: tuple[str, ...] = ("p", "u", "v", "w")
    formats: tuple[NumberFormat, ...] = (SIX_DIGITS,) * 4
    header: tuple[str, ...] = ("{points} {steps} {time_step}",)
    time: TimePlace = "line"
    time_format: NumberFormat = NumberFormat("f", 0, 6)  # noqa: RUF009
    first_time: float | None = None
    order: Order = "point"
    new_line: NewLine = "point"
    values_per_line: int | None = None
    point_number_format: NumberFormat | None = None
    separator: str = " "
    indent: int = 0
    line_ends: str = "lf"
    pressure_unit: str = "kPa"
    segment_order: SegmentOrder = "anticlockwise"

    def for_waterline(self) -> "Layout":
        """The same layout for the elevation, which takes the format of a velocity."""
        return replace(
            self, quantities=("eta",), formats=(self.formats[self.quantities.index("u")],)
        )

    def lines(self, points: int) -> list[list[Field]]:
        """The fields of one step, line by line."""
        numbered = (POINT_NUMBER,) if self.point_number_format else ()
        if self.order == "point":
            groups = [[(name, i) for name in numbered + self.quantities] for i in range(points)]
        else:
            groups = [[(name, i) for i in range(points)] for name in self.quantities]
        if self.new_line != self.order:
            fields = [field for group in groups for field in group]
            groups = [fields] if self.new_line == "step" else [[field] for field in fields]
        time = (TIME, 0)
        if self.time == "first":
            groups[0].insert(0, time)
        most = self.values_per_line or len(groups[0])
        lines = [group[i : i + most] for group in groups for i in range(0, len(group), most)]
        if self.time == "column":
            return [[time, *line] for line in lines]
        return [[time], *lines] if self.time == "line" else lines
