"""Checks each case of a study without running it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from cluster.kinds import kind_named
from cluster.plan import Planned, plan, select
from cluster.study.reading import StudySource, read_study
from cluster.tasks import Tasks, ThreadTasks
from coupler.errors import InputError


@dataclass(frozen=True)
class Checked:
    """`error` is why the case would fail."""

    name: str
    kind: str
    error: str | None = None
    warnings: tuple[str, ...] = ()
    sizes: Mapping[str, float | int | str] = field(default_factory=dict)


def check_study(source: StudySource, only: Sequence[str]) -> Iterator[Checked]:
    """Check the cases one by one, in this process. A bad study raises."""
    study = read_study(source)
    chosen, tasks = select(study, only), ThreadTasks()
    for planned in plan((case for case in study.cases if case.name in chosen), study.folder):
        yield _checked(planned, tasks)


def _checked(planned: Planned, tasks: Tasks) -> Checked:
    case = planned.case
    if planned.problem:
        return Checked(case.name, case.kind, planned.problem)
    try:
        findings = kind_named(case.kind).check(case.settings, tasks)
    except InputError as error:
        return Checked(case.name, case.kind, str(error))
    warnings = tuple(dict.fromkeys(findings.warnings))
    return Checked(case.name, case.kind, findings.error, warnings, findings.sizes)
