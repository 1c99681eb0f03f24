"""The format of one number, as C or Fortran spell it."""

import re
from dataclasses import dataclass

from coupler.errors import InputError

MOST_DECIMALS = 9  # single precision holds no more
WIDEST = 40

_C = re.compile(r"%?(?P<width>[1-9]\d{0,2})?(?:\.(?P<decimals>\d{1,2}))?(?P<kind>[eEfd])")
_FORTRAN = re.compile(
    r"(?P<kind>ES|E|F|I)(?P<width>[1-9]\d{0,2})(?:\.(?P<decimals>\d{1,2}))?", re.I
)
_FORTRAN_KINDS = {"ES": "E", "E": "E", "F": "f", "I": "d"}


@dataclass(frozen=True)
class NumberFormat:
    """`kind` is C's letter: e, E, f or d. A `width` of 0 leaves the writer to choose it."""

    kind: str
    width: int
    decimals: int

    def __str__(self) -> str:
        precision = "" if self.kind == "d" else f".{self.decimals}"
        return f"%{self.width or ''}{precision}{self.kind}"

    @property
    def scientific(self) -> bool:
        return self.kind in "eE"

    @property
    def narrowest(self) -> int:
        """The width of a negative number with one digit before the point."""
        return self.decimals + (7 if self.scientific else 3) if self.kind != "d" else 1

    def text(self, value: float) -> str:
        """Python's own formatting, which may be wider than `width`."""
        return str(self) % value


def is_fortran(text: str) -> bool:
    """Whether the format is spelled as an edit descriptor, whose width includes the gap."""
    return _FORTRAN.fullmatch(text.strip()) is not None


def parse_format(text: str) -> NumberFormat:
    """Read `%12.5E`, `%.4f`, `%6d`, or Fortran's `E13.5`, `F10.4`, `I6`."""
    match = _C.fullmatch(text.strip()) or _FORTRAN.fullmatch(text.strip())
    if not match:
        raise InputError(
            f"{text!r} is not a number format that can be written. Give one number's format, as "
            'in C ("%12.5E", "%10.4f") or in Fortran ("E13.5", "F10.4").'
        )
    kind = _FORTRAN_KINDS[match["kind"].upper()] if is_fortran(text) else match["kind"]
    decimals = 0 if kind == "d" else int(match["decimals"] or 6)
    found = NumberFormat(kind, int(match["width"] or 0), decimals)
    if kind != "d" and not 1 <= decimals <= MOST_DECIMALS:
        raise InputError(
            f"The format {text!r} has {decimals} decimals. Give it 1 to {MOST_DECIMALS}: the "
            "values are single precision."
        )
    if found.width and not found.narrowest <= found.width <= WIDEST:
        raise InputError(
            f"The format {text!r} is {found.width} wide. Make it {found.narrowest} to {WIDEST} "
            "wide, so that a negative number fits."
        )
    return found
