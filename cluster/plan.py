"""Which cases of a study have to be done, and from which files."""

import difflib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from cluster.fingerprint import fingerprint, signature
from cluster.study.reading import Case, Study
from coupler.errors import InputError
from panel_io.swash.locate import RunFiles, locate


@dataclass(frozen=True)
class Planned:
    """A case with its inputs (path -> signature), or the `problem` in finding them.

    `unfinished` says that its SWASH run has not come to its end.
    """

    case: Case
    fingerprint: str = ""
    inputs: Mapping[str, str] = field(default_factory=dict)
    problem: str | None = None
    unfinished: bool = False


def plan(cases: Iterable[Case], folder: Path) -> list[Planned]:
    """Look at the inputs of each case. A file that many cases share is looked at once."""
    located, signed = cache(locate), cache(signature)
    return [_planned(case, folder, located, signed) for case in cases]


def select(study: Study, only: Sequence[str], strict: bool = True) -> set[str]:
    """The names of the cases that `only` asks for: by name, by the name as typed, or by pattern."""
    if not only:
        return {case.name for case in study.cases}
    chosen: set[str] = set()
    for wanted in only:
        named = {case.name for case in study.cases if wanted in (case.name, case.family)}
        named = named or {case.name for case in study.cases if fnmatchcase(case.name, wanted)}
        if not named and strict:
            names = [case.name for case in study.cases]
            nearest = difflib.get_close_matches(wanted, names, n=1, cutoff=0)[0]
            raise InputError(
                f'{study.label}: no case is named "{wanted}". Did you mean "{nearest}"?'
            )
        chosen |= named
    return chosen


def _planned(
    case: Case, folder: Path, located: Callable[[Path], RunFiles], signed: Callable[[Path], str]
) -> Planned:
    if case.unmatched:
        return Planned(case, problem=case.unmatched, unfinished=True)
    settings, unfinished = case.settings, False
    try:
        files = []
        if settings.swash:
            unfinished = True
            run = located(settings.swash)
            unfinished = not run.finished
            files = [*run.inputs, *run.outputs]
        inputs = {str(path): signed(path) for path in (*files, *settings.input_files())}
    except InputError as error:
        return Planned(case, problem=str(error), unfinished=unfinished)
    return Planned(case, fingerprint(settings, inputs, folder), inputs, unfinished=unfinished)
