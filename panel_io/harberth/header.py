"""Header lines, and the clock: text whose few numbers must not lose a digit that matters."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from coupler.arrays import Floats
from coupler.errors import InputError
from panel_io.harberth.number_format import MOST_DECIMALS, NumberFormat, parse_format

COUNTS = ("points", "steps", "panels", "segments")
SECONDS = ("time_step", "start", "end", "duration")

# str.format would let a study file reach into Python's objects.
_BRACES = re.compile(r"\{\{|\}\}|\{(?P<name>[^{}:]*)(?::(?P<format>[^{}]*))?\}|[{}]")


def check_header_line(line: str) -> None:
    """Refuse a line that no run could fill in."""
    if "\n" in line or "\r" in line:
        raise InputError(f"The header line {line!r} holds a line end. Give a list of lines.")
    for match in _BRACES.finditer(line):
        if match[0] in ("{{", "}}"):
            continue
        if match["name"] not in COUNTS + SECONDS:
            known = ", ".join(f"{{{name}}}" for name in COUNTS + SECONDS)
            raise InputError(
                f"The header line {line!r} holds {match[0]!r}. It may hold {known}; write "
                "{{ or }} for a brace."
            )
        if match["format"]:
            parse_format(match["format"])


def header_line(line: str, facts: Mapping[str, float]) -> str:
    """Fill in a line that has passed `check_header_line`."""

    def fill(match: re.Match[str]) -> str:
        if match["name"] is None:
            return match[0][0]
        value = facts[match["name"]]
        if not match["format"]:
            return str(value) if match["name"] in COUNTS else repr(float(f"{value:.12g}"))
        # An error in the time step grows with every step that Harberth adds up.
        allowed = facts["time_step"] * (1e-5 if match["name"] == "time_step" else 0.01)
        if match["name"] in COUNTS:
            allowed = 0.1
        number = fitted(parse_format(match["format"]), np.array([value]), allowed, "header")
        return number.text(value)

    return _BRACES.sub(fill, line)


def fitted(number: NumberFormat, values: Floats, allowed: float, key: str) -> NumberFormat:
    """A format of set width that gives all `values` to within `allowed`.

    A format without a width grows as needed. One with a width is the user's, and stays.
    """
    most = number.decimals if number.width or number.kind == "d" else MOST_DECIMALS + 6
    for decimals in range(number.decimals, most + 1):
        trial = replace(number, decimals=decimals)
        texts = [trial.text(value) for value in values.tolist()]
        errors = np.abs(np.array(texts, dtype=float) - values)
        if errors.max() <= allowed:
            break
    else:
        worst = int(errors.argmax())
        raise InputError(
            f"[harberth] {key}: the format {number} would write {values[worst]:.12g} as "
            f"{texts[worst].strip()}. Give it more digits."
        )
    longest = max(texts, key=len)
    if len(longest) > number.width > 0:
        raise InputError(
            f"[harberth] {key}: {longest} does not fit the format {number}. Make it wider."
        )
    return replace(trial, width=len(longest))
