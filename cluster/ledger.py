"""The state of each case during a run, and the decision whether it has to be done."""

import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from cluster.output.folder import REPORT, STATE, SUMMARY, OutputFolder, reaching
from cluster.output.publishing import is_whole, read_record
from cluster.output.summary import Row, Status, done_row, read_summary, write_summary
from cluster.plan import Planned, plan, select
from cluster.study.reading import Study
from cluster.swash_exe import stale_runs
from cluster.version import __version__
from coupler.errors import InputError


@dataclass(frozen=True)
class Options:
    """The flags of `berthwave run` that decide what is done."""

    only: Sequence[str] = ()
    force: bool = False
    watch: bool = False
    swash_exe: Path | None = None


class Ledger:
    """Holds a row for each case of the study, and the queue of those that are yet to start."""

    def __init__(self, folder: OutputFolder, options: Options) -> None:
        self.folder, self.options = folder, options
        self.queue: deque[Planned] = deque()
        self.chosen: set[str] = set()
        self.files: list[str] = []
        earlier = read_summary(folder)[0] if folder.exists(STATE) else []
        self.rows = {row.name: row for row in earlier}
        self._label = ""
        self._taken: dict[str, str] = {}
        self._busy: set[str] = set()
        self.saved = folder.exists(SUMMARY)
        self._next_save = 0.0

    def take_in(self, study: Study) -> None:
        """Compare the study with the output folder, and queue what is missing or outdated."""
        self._label = study.label
        self.chosen = select(study, self.options.only, strict=not self.options.watch)
        cases = [case for case in study.cases if case.name not in self._busy]
        stale = stale_runs(cases) if self.options.swash_exe else {}
        rows, due = dict(self.rows), []
        for planned in plan(cases, study.folder):
            row, wanted = self._judge(planned, stale.get(planned.case.name))
            rows[row.name] = row
            due += [planned] * wanted
        rows = {case.name: rows[case.name] for case in study.cases}
        self.saved &= list(rows.items()) == list(self.rows.items())
        self.rows = rows
        # Cases of one SWASH run go together, so that its index is made once and soon let go.
        order: dict[Path | None, int] = {}
        due.sort(key=lambda planned: order.setdefault(planned.case.settings.swash, len(order)))
        self.queue.extend(due)
        self._busy.update(planned.case.name for planned in due)
        self.files = sorted({name for planned in self.queue for name in planned.inputs})

    def start(self) -> Planned:
        """The next case, which is running from now on."""
        planned = self.queue.popleft()
        self._mark(planned.case.name, "running")
        return planned

    def put_back(self, planned: Planned) -> None:
        """The case did not come to an end, through no fault of its own."""
        self.queue.appendleft(planned)
        self._mark(planned.case.name, "pending")

    def end(self, row: Row) -> None:
        """The case is done or has failed."""
        self._busy.discard(row.name)
        if row.name in self.rows:
            self.rows[row.name] = row
            self.saved = False

    def save(self) -> None:
        """Write the summary if it has changed. A report of the earlier state is withdrawn."""
        if not self.saved:
            with reaching(self.folder, "write the summary"):
                self.folder.remove(REPORT)
                about = {"study": self._label, "berthwave_version": __version__}
                write_summary(self.folder, list(self.rows.values()), about)
            self.saved = True

    def save_now_and_then(self) -> None:
        """Keep `status` current at a small share of the time. Excel may have the file open."""
        began = time.monotonic()
        if not self.saved and began >= self._next_save:
            with suppress(InputError):
                self.save()
            self._next_save = time.monotonic() + max(1.0, 20 * (time.monotonic() - began))

    def _mark(self, name: str, status: Status) -> None:
        if name in self.rows:
            self.rows[name] = replace(self.rows[name], status=status)
            self.saved = False

    def _judge(self, planned: Planned, stale: str | None) -> tuple[Row, bool]:
        """The case's row as of now, and whether to queue it. `stale` identifies SWASH's input."""
        case, options = planned.case, self.options
        earlier = self.rows.get(case.name)
        pending = Row(case.name, case.folder, case.kind, "pending", fingerprint=planned.fingerprint)
        state = stale or planned.fingerprint or planned.problem or ""
        chosen = case.name in self.chosen
        if earlier and self._taken.get(case.name) == state:
            return earlier, False
        if options.watch and planned.unfinished and not stale:
            self._taken.pop(case.name, None)
            return replace(pending, message="waiting for the SWASH run to finish"), False
        forced = chosen and options.force and case.name not in self._taken
        if chosen:
            self._taken[case.name] = state
        record = None if stale or forced else read_record(self.folder, case.folder)
        current = record and record["fingerprint"] == planned.fingerprint
        if record and current and is_whole(self.folder, case.folder, record):
            return done_row(record | {"name": case.name, "folder": case.folder}), False
        if not chosen and earlier and earlier.status == "failed":
            return (earlier if earlier.fingerprint == planned.fingerprint else pending), False
        return pending, chosen
