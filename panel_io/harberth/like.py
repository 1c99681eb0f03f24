"""The layout of a wave file that Harberth has accepted, with what was seen and what assumed."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from coupler.errors import InputError
from panel_io.harberth.columns import with_formats
from panel_io.harberth.layout import Layout
from panel_io.harberth.number_format import NumberFormat
from panel_io.harberth.old_header import header_template
from panel_io.harberth.reader import NUMBER, numbers
from panel_io.harberth.sample import Sample, take_sample
from panel_io.harberth.structure import Structure, find_structure

_SAMPLES = (1 << 21, 1 << 24)  # bytes: the second holds three steps of 100,000 panels
_FORMAT_NUMBERS = 30_000  # enough to meet a negative number and a long one in each column
# p / |u| in a wave is ρ times its speed: some 10 with p in kPa, and 10,000 with p in Pa.
_RATIOS = {"kPa": (0.5, 100.0), "Pa": (500.0, np.inf)}


@dataclass(frozen=True)
class Likeness:
    """A file's layout, and `facts` under the names that a header may use, where it shows them.

    `period` is a number of points for which the layout's steps repeat as the file's lines do.
    `assumed` maps a key of `[harberth]` to each thing about it that the file did not prove.
    """

    path: Path
    layout: Layout
    facts: dict[str, float]
    period: int
    assumed: dict[str, list[str]]


def is_wave_file(path: Path) -> bool:
    """Whether the name is that of a panelwave or wlenwave file."""
    return "panelwave" in path.name.lower() or is_waterline_file(path)


def is_waterline_file(path: Path) -> bool:
    """Whether the name is that of a wlenwave file."""
    return "wlenwave" in path.name.lower()


def waterline_file(path: Path) -> Path | None:
    """The wlenwave file that goes with a panelwave file, in any letter case."""
    name = path.name.lower()
    wanted = name.replace("panelwave", "wlenwave") if "panelwave" in name else "wlenwave.dat"
    try:
        return min((p for p in path.parent.iterdir() if p.name.lower() == wanted), default=None)
    except OSError:
        return None


def infer_pair(path: Path) -> tuple[Likeness, Likeness | None]:
    """The layouts of a panelwave file, and of the wlenwave file beside it if there is one."""
    if is_waterline_file(path):
        raise InputError(f"{path}: `like` takes the panelwave file, and finds this one by itself.")
    panels = _survey(path, Layout(), timed=True)
    other = waterline_file(path)
    if other is None:
        return _likeness(path, *panels, {}), None
    # A slow wave at one point can pass for a clock, so one is sought only if the panels have one.
    waterline = _survey(other, Layout().for_waterline(), panels[1].layout.time != "none")
    return (
        _likeness(path, *panels, _count("segments", waterline[1])),
        _likeness(other, *waterline, _count("panels", panels[1])),
    )


def infer(path: Path) -> Likeness:
    """The layout of one file, of the kind that its name says."""
    blank = Layout().for_waterline() if is_waterline_file(path) else Layout()
    return _likeness(path, *_survey(path, blank, timed=True), {})


def layout_keys(layout: Layout) -> dict[str, Any]:
    """What a file can show of its layout, as keys of `[harberth]`."""
    formats = [str(number) for number in layout.formats]
    numbering, panels = layout.point_number_format, len(layout.quantities) > 1
    keys = {
        "header": list(layout.header),
        "time": layout.time,
        "time_format": str(layout.time_format) if layout.time != "none" else None,
        "order": layout.order if panels else None,
        "quantities": list(layout.quantities) if panels else None,
        "new_line": layout.new_line,
        "values_per_line": layout.values_per_line,
        "point_number_format": numbering and str(numbering),
        "number_format": formats if len(set(formats)) > 1 else formats[0],
        "separator": layout.separator,
        "indent": layout.indent or None,
        "pressure_unit": layout.pressure_unit if panels else None,
        "line_ends": layout.line_ends,
    }
    return {key: value for key, value in keys.items() if value is not None}


def report(likeness: Likeness, settled: set[str], beside: Likeness | None = None) -> list[str]:
    """Lines for the user, without the `settled` keys and what is the same in the file `beside`."""
    facts, name = likeness.facts, likeness.path.name
    counts = ", ".join(f"{int(facts[key])} {key}" for key in ("points", "steps") if key in facts)
    lines = [f"The layout is like {likeness.path}" + (f" ({counts})." if counts else ".")]
    same = layout_keys(beside.layout) if beside else {}
    for key, value in layout_keys(likeness.layout).items():
        if key not in settled and same.get(key) != value:
            doubted = key in likeness.assumed and key in ("order", "quantities", "pressure_unit")
            verb = "assumed" if doubted else "inferred"
            lines.append(f"{name}: {verb} {key} = {json.dumps(value, ensure_ascii=False)}")
    for key, doubts in likeness.assumed.items():
        if key not in settled:
            lines += [f"{name}: assumed that {doubt} (`{key}`)." for doubt in doubts]
    return lines


def _survey(path: Path, blank: Layout, timed: bool) -> tuple[Sample, Structure]:
    for size in _SAMPLES:
        sample = take_sample(path, size)
        with np.errstate(all="ignore"):
            found = find_structure(sample, blank, timed)
        if sample.whole or (found and found.counted and len(found.table) > 2):
            break
    if found is None:
        raise InputError(
            f"{path}: no steps of {', '.join(blank.quantities)} at each point were found in this "
            "file. Give one with three whole steps or more, or leave `like` out and set the layout "
            "with the other keys of [harberth]."
        )
    return sample, found


def _count(name: str, found: Structure) -> dict[str, float]:
    return {name: found.points} if found.counted else {}


def _likeness(path: Path, sample: Sample, found: Structure, other: dict[str, float]) -> Likeness:
    assumed: dict[str, list[str]] = {}
    layout = replace(found.layout, line_ends=sample.line_ends)
    if len(layout.quantities) > 1:
        layout = _with_pressure(layout, found, assumed)
    if not found.sure:
        assumed["order"] = ["the order is the usual one, as the sizes of the values do not show it"]
    if not found.counted:
        assumed["time"] = [
            "every number is a value, as neither a clock nor a count marks the steps"
        ]
    full = layout.values_per_line and found.points % layout.values_per_line == 0
    if full and layout.new_line == "quantity" and len(layout.quantities) > 1:
        assumed["new_line"] = ["each quantity starts a line, though here every line is full"]

    rows = sample.rows[found.skip :][: len(found.table) * found.height]
    enough = int(np.searchsorted(np.cumsum(sample.counts[found.skip :]), _FORMAT_NUMBERS))
    lines = [sample.lines[row] for row in rows[: max(enough, found.height)]]
    layout, aligned = with_formats(layout, found.points, lines)
    if not aligned:
        assumed["number_format"] = ["numbers may be padded to one width, which these are not"]
    # Lines from one step to the next, blank ones included.
    pitch = (rows[found.height] - rows[0]) if len(rows) > found.height else len(rows)
    if rows[-1] - rows[0] >= len(rows):
        assumed.setdefault("new_line", []).append("the blank lines among the steps can be left out")

    header = sample.lines[: rows[0]]
    facts = _count("points", found)
    if found.counted:
        total = (sample.total_lines - rows[0] + pitch - found.height) // pitch
        facts["steps"] = len(found.table) if sample.whole else int(total)
    if layout.time != "none":
        clocks = [NUMBER.findall(sample.lines[row])[0] for row in rows[:: found.height]]
        layout = _with_clock(layout, clocks, header, facts, assumed)
    template, doubts = header_template(header, facts | other)
    if found.swappable:
        doubts.append(f"{found.points} counts the points, though it could count the steps")
    if doubts:
        assumed["header"] = doubts
    return Likeness(path, replace(layout, header=template), facts, found.points, assumed)


def _with_pressure(layout: Layout, found: Structure, assumed: dict[str, list[str]]) -> Layout:
    sizes = found.sizes()
    place = int(sizes.argmax()) if sizes.max() > 3 * np.sort(sizes)[-2] else 0
    names = ["u", "v", "w"]
    names.insert(place, "p")
    which = "the largest value" if place else "the first value"
    assumed["quantities"] = [f"pressure is {which}, and U, V and W come in that order"]
    pressure, speed = sizes[place], np.linalg.norm(np.delete(sizes, place))
    units = [unit for unit, (low, high) in _RATIOS.items() if low * speed < pressure < high * speed]
    if not units:
        assumed["pressure_unit"] = [
            "pressure is in kPa, as in the thesis: the values do not show it"
        ]
    return replace(layout, quantities=tuple(names), pressure_unit=(*units, "kPa")[0])


def _with_clock(
    layout: Layout,
    words: list[str],
    header: list[str],
    facts: dict[str, float],
    assumed: dict[str, list[str]],
) -> Layout:
    """Tell seconds from step numbers, and add the seconds to `facts`."""
    times = numbers(" ".join(words))
    if all(word.isdigit() for word in words):
        if times.tolist() == list(range(1, len(times) + 1)) and 1 not in numbers(" ".join(header)):
            assumed["time_format"] = ["1, 2, 3, ... count the steps, and are not seconds"]
            return replace(layout, time_format=NumberFormat("d", layout.time_format.width, 0))
        assumed["time_format"] = ["the whole numbers that start the steps are seconds"]
    if len(times) > 1:
        step = float(times[-1] - times[0]) / (len(times) - 1)
        duration = step * (facts["steps"] - 1)
        # In this order, the time step has the first claim on a number that equals two of them.
        facts.update(time_step=step, start=times[0], end=times[0] + duration, duration=duration)
    assumed["first_time"] = [f"the clock may start anywhere; this file's starts at {times[0]:g} s"]
    return layout
