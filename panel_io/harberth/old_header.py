"""The header of an old wave file, turned into lines that any run can fill in."""

import re
from collections.abc import Mapping, Sequence

from panel_io.harberth.columns import word_format
from panel_io.harberth.header import COUNTS, SECONDS
from panel_io.harberth.number_format import WIDEST, NumberFormat
from panel_io.harberth.reader import NUMBER, is_numeric, numbers

# A number that stands alone: not a part of a name or a date.
_WORD = re.compile(rf"(?P<pad> *)(?<![\w./-])(?P<word>{NUMBER.pattern})(?![\d./-])", re.ASCII)
_FREE = NumberFormat("f", 0, 1)

Place = tuple[int, int]  # line, and column


def header_template(
    lines: Sequence[str], facts: Mapping[str, float]
) -> tuple[tuple[str, ...], list[str]]:
    """Put a name in place of each number that equals one of the file's own `facts`.

    Also returns what had to be assumed.
    """
    lines = [line.replace("{", "{{").replace("}", "}}") for line in lines]
    words = {
        (i, m.start()): m["word"] for i, line in enumerate(lines) for m in _WORD.finditer(line)
    }
    # A number in a title has the weakest claim to mean anything.
    bare = {place: word for place, word in words.items() if is_numeric(lines[place[0]])}
    names: dict[Place, str] = {}
    assumed = []
    for place, word in (bare | words).items():
        equal = [name for name, value in facts.items() if _stands_for(word, name, value, facts)]
        fresh = [name for name in equal if name not in names.values()]
        if word.isdigit() and not set(equal) & set(COUNTS):
            continue
        if fresh or set(equal) & set(COUNTS):
            names[place] = (fresh or equal)[0]
            if len(equal) > 1:
                assumed.append(
                    f"{word} in the header is {{{names[place]}}}, though it equals "
                    + " and ".join(f"{{{name}}}" for name in equal if name != names[place])
                )

    def assume(name: str, places: Sequence[Place], reason: str) -> None:
        free = [place for place in places if place not in names]
        if free and name not in names.values():
            names[free[0]] = name
            assumed.append(f"{words[free[0]]} in the header is {{{name}}}: {reason}")

    whole = [place for place, word in (bare or words).items() if word.isdigit()]
    for name in ("time_step", "duration", "end", "start"):
        if facts.get(name):
            equal_places = [place for place in whole if float(words[place]) == facts[name]]
            assume(name, equal_places, "it has that value")
    if "points" not in facts:
        assume("points", [p for p in whole if float(words[p]) > 4], "the file does not show it")
    larger = [
        place for place in whole if place in bare and float(words[place]) > facts.get("steps", 4)
    ]
    if len([place for place in larger if place not in names]) == 1:
        assume("steps", larger, "the file has fewer, and is taken to be cut short")
    if "time_step" not in facts:
        fractions = [p for p, word in (bare or words).items() if 0 < numbers(word)[0] <= 5]
        fractions.sort(key=lambda place: words[place].isdigit())
        assume("time_step", fractions, "the file has no times to check it by")
    if kept := [word for place, word in words.items() if place not in names]:
        assumed.append(f"these numbers in the header hold for every run: {', '.join(kept[:20])}")

    def template(i: int, line: str) -> str:
        return _WORD.sub(lambda match: _field(match, names.get((i, match.start()))), line)

    return tuple(template(i, line) for i, line in enumerate(lines)), assumed


def _stands_for(word: str, name: str, value: float, facts: Mapping[str, float]) -> bool:
    if name in SECONDS:
        return bool(abs(numbers(word)[0] - value) <= 0.02 * facts.get("time_step", 0.0))
    return word.isdigit() and float(word) == value


def _field(match: re.Match[str], name: str | None) -> str:
    if name is None:
        return match[0]
    # One blank stays outside the field, so that a wider number cannot touch its neighbour.
    gap = match["pad"][: 1 if match.start() else 0]
    width = len(match[0]) - len(gap)
    if width == len(match["word"]) or width > WIDEST:
        gap, width = match["pad"], 0
    if name in COUNTS:
        return f"{gap}{{{name}:{width}d}}" if width else f"{gap}{{{name}}}"
    number = word_format([match["word"]], width, _FREE)
    return f"{gap}{{{name}}}" if number == _FREE else f"{gap}{{{name}:{str(number)[1:]}}}"
