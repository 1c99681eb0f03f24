"""Before work starts: does each worker have this version, and see the files?"""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from distributed import Client

from cluster.version import __version__
from coupler.errors import InputError

_MOST_SHOWN = 5


def examine(client: Client, workers: Sequence[str], files: Sequence[str], marker: str) -> None:
    """Refuse to go on unless the workers see the input `files` and the output's `marker` file."""
    # A file that has gone for everybody fails its own cases, not a night's run.
    probe, files = _probe(), [name for name in files if os.access(name, os.R_OK)]
    problems = _problems("the scheduler", client.run_on_scheduler(probe, (), None))
    answers = client.run(probe, files, marker, workers=list(workers), on_error="ignore")
    for address, answer in answers.items():
        problems += _problems(f"worker {address}", answer)
    if problems:
        more = len(problems) - _MOST_SHOWN
        shown = problems[:_MOST_SHOWN] + [f"... and {more} more."] * (more > 0)
        raise InputError("\n  ".join(["the cluster cannot run this study:", *shown]))


def _probe() -> Callable[[Sequence[str], str | None], dict[str, Any]]:
    # A nested function is sent whole, so it also runs where berthwave is not installed.
    def probe(files: Sequence[str], marker: str | None) -> dict[str, Any]:
        try:
            from cluster.version import __version__ as version
        except ImportError:
            return {"version": None, "python": sys.executable}
        unseen = [name for name in files if not os.access(name, os.R_OK)]
        output = None
        if marker and "://" in marker:
            import fsspec

            try:
                fs, path = fsspec.core.url_to_fs(marker)
                fs.cat_file(path)
            except Exception as error:
                output = f"{type(error).__name__}: {error}"
        elif marker and not os.access(os.path.dirname(marker), os.W_OK):  # noqa: PTH120
            output = "it is not there, or is read-only"
        return {"version": version, "python": sys.executable, "unseen": unseen, "output": output}

    return probe


def _problems(who: str, answer: Mapping[str, Any]) -> list[str]:
    if answer["version"] != __version__:
        has = f"has berthwave {answer['version']}" if answer["version"] else "lacks berthwave"
        return [f"{who} {has}. Install berthwave {__version__} for {answer['python']}."]
    problems = []
    if unseen := answer["unseen"]:
        others = f" and {len(unseen) - 1} more files" if len(unseen) > 1 else ""
        problems.append(
            f"{who} cannot read {unseen[0]}{others}. Put the inputs on a disk that every "
            "machine mounts at the same path."
        )
    if answer["output"]:
        problems.append(
            f"{who} cannot use the output folder ({answer['output']}). Choose a folder on a "
            "shared disk, or a URL for which the workers have credentials."
        )
    return problems
