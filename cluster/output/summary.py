"""The state of every case of a study: `summary.csv` for people, and its twin in JSON."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from cluster.output.folder import RECORD, REPORT, STATE, SUMMARY, OutputFolder, reaching
from cluster.output.publishing import read_record
from cluster.version import FORMAT_VERSION
from coupler.errors import InputError

Status = Literal["done", "failed", "running", "pending"]

REPORT_MARK = '<meta name="generator" content="berthwave'
_COLUMNS = ("name", "kind", "status", "message")


@dataclass(frozen=True)
class Row:
    """One case. `fingerprint` is that of the inputs to which the status applies."""

    name: str
    folder: str
    kind: str
    status: Status
    message: str = ""
    headline: Mapping[str, float | str] = field(default_factory=dict)
    warnings: Sequence[str] = field(default_factory=list)
    fingerprint: str = ""


def done_row(record: Mapping[str, Any]) -> Row:
    """The row of a case from its `case.json`."""
    keys = ("name", "folder", "kind", "headline", "warnings", "fingerprint")
    return Row(status="done", **{key: record[key] for key in keys})


def write_summary(folder: OutputFolder, rows: Sequence[Row], about: Mapping[str, Any]) -> None:
    """Replace both files. `about` holds facts of the run as a whole."""
    state = {"format_version": FORMAT_VERSION, **about, "cases": [vars(row) for row in rows]}
    folder.write_json(STATE, state)
    figures = list(dict.fromkeys(name for row in rows for name in row.headline))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*_COLUMNS, *figures, "warnings", "folder"])
    for row in rows:
        cells = [getattr(row, column) for column in _COLUMNS]
        cells += [row.headline.get(name, "") for name in figures]
        writer.writerow(map(_cell, [*cells, " | ".join(row.warnings), row.folder]))
    folder.write(SUMMARY, text.getvalue().encode("utf-8", "replace"))


def refuse_foreign_summary(folder: OutputFolder) -> None:
    """Refuse a folder in which somebody else's file has the name of the summary or the report."""
    for name, mark in ((SUMMARY, ",".join(_COLUMNS)), (REPORT, REPORT_MARK)):
        path = folder.path(name)
        if folder.exists(name) and mark.encode() not in folder.fs.cat_file(path, start=0, end=500):
            raise InputError(
                f"{folder.address(name)} is not as berthwave writes it, and would be replaced. "
                "Move it, or choose another output folder."
            )


def read_summary(folder: OutputFolder) -> tuple[list[Row], dict[str, Any]]:
    """The rows and the facts of the latest run on a folder."""
    with reaching(folder, "read the results"):
        state = folder.read_json(STATE)
        if state is None:
            # A copy that left out the hidden folder still has each case's own record.
            records = {name: read_record(folder, name) for name in folder.names()}
            rows = [done_row(r | {"folder": name}) for name, r in records.items() if r]
            if not rows:
                raise InputError(
                    f"{folder.url}: there are no results here: no folder holds a {RECORD}. "
                    "Give the folder that `berthwave run -o` wrote."
                )
            return rows, {}
        refuse_newer(state["format_version"], folder.address(STATE))
        return [_caught_up(folder, Row(**row)) for row in state.pop("cases")], state


def refuse_newer(format_version: int, where: str) -> None:
    """Refuse what a later release wrote, because its variables may mean something else."""
    if format_version > FORMAT_VERSION:
        raise InputError(
            f"{where}: this has format version {format_version}, and this berthwave reads up to "
            f"{FORMAT_VERSION}. Upgrade berthwave."
        )


def _caught_up(folder: OutputFolder, row: Row) -> Row:
    """The summary is written now and then, so a killed run may have finished more than it says."""
    record = read_record(folder, row.folder) if row.status == "running" else None
    return done_row(record) if record and record["fingerprint"] == row.fingerprint else row


def _cell(value: float | str) -> str:
    if not isinstance(value, str):
        return f"{value:.6g}" if isinstance(value, float) else str(value)
    # A spreadsheet would run a cell that starts like a formula.
    formula = value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))
    return f"'{value}" if formula else value
