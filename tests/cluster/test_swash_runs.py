"""`--swash-exe` and `--watch`, with a stand-in that replays the real SWASH's output."""

import os
import shutil
import signal
import subprocess
import sys

import pytest
from distributed import Client

import berthwave
from tests.studies import BERTHWAVE, named, summary, wait_until, write_study

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a shell and signals")

RUN = "flume_level4"
HEAD = '[ship]\nmesh = "box.gdf"\nposition = [393, 0]\n'
# As the real one, it reports a failure only in PRINT, and exits with 0.
STAND_IN = """#!/bin/sh
echo run >> '{calls}'
echo ' SWASH is preparing computation'
if [ -f ../common/bed.bot ] && [ -f INPUT ]; then cp '{output}' .; echo ' STOP' > PRINT
else echo ' ** Terminating error: File cannot be opened/does not exist: bed.bot   ' > PRINT; fi
touch norm_end
"""


@pytest.fixture
def client():
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    with Client(processes=False, n_workers=1, set_as_default=False, **local) as client:
        yield client


def test_swash_runs_once_where_needed_and_its_failure_is_quoted(sample, tmp_path, client):
    calls, exe, out = tmp_path / "calls", tmp_path / "swash.exe", tmp_path / "out"
    exe.write_text(STAND_IN.format(calls=calls, output=sample(RUN) / f"{RUN}.mat"))
    exe.chmod(0o755)
    home, bed = tmp_path / "a run", tmp_path / "common" / "bed.bot"
    for folder in (home, bed.parent):
        folder.mkdir()
    text = (sample(RUN) / f"{RUN}.sws").read_text()
    (home / "a.sws").write_text(text.replace("'bed.bot'", "'../common/bed.bot'"))
    (home / "INPUT").write_text("mine")
    shutil.copyfile(sample(RUN) / "bed.bot", bed)
    cases = named("a") + "swash = 'a run/a.sws'\nsweep = { heading = [0, 90] }\n"
    study = write_study(tmp_path, cases, HEAD)

    def run():
        found = berthwave.run(study, out, client, swash_exe=exe, report=False)
        return set(found.status.values), len(calls.read_text().split())

    assert run() == ({"done"}, 1)
    assert {p.name for p in home.iterdir()} == {"a.sws", "a.prt", "INPUT", "norm_end", f"{RUN}.mat"}
    assert (home / "INPUT").read_text() == "mine"
    assert "SWASH is preparing" in next((out / "swash-logs").iterdir()).read_text()
    assert run() == ({"done"}, 1)
    os.utime(home / f"{RUN}.mat", (1, 1))
    assert run() == ({"done"}, 2)
    bed.unlink()
    os.utime(home / f"{RUN}.mat", (1, 1))
    with pytest.warns(UserWarning, match="Terminating error: File cannot be opened"):
        assert run() == ({"failed"}, 3)
    assert (home / f"{RUN}.mat").exists()


def test_watch_takes_each_run_when_it_has_finished(sample, tmp_path):
    study, out = write_study(tmp_path, named("w") + "swash = 'runs/*'\n", HEAD), tmp_path / "out"

    def statuses():
        found = summary(out) if (out / "summary.csv").exists() else {}
        return {name: row["status"] for name, row in found.items()}

    def arrive(name, **options):
        shutil.copytree(sample(RUN), tmp_path / name, **options).chmod(0o755)
        (tmp_path / name).rename(tmp_path / "runs" / name)

    (tmp_path / "runs").mkdir()
    flags = ["-o", out, "--watch", "--workers", "1", "--no-report"]
    with subprocess.Popen([*BERTHWAVE, "run", study, *flags], stderr=subprocess.DEVNULL) as watch:
        try:
            wait_until(lambda: statuses() == {"w": "pending"})
            arrive("going", ignore=shutil.ignore_patterns("norm_end"))
            arrive("over")
            wait_until(lambda: statuses() == {"w_going": "pending", "w_over": "done"})
            assert "waiting for the SWASH run" in summary(out)["w_going"]["message"]
            (tmp_path / "runs" / "going" / "norm_end").touch()
            wait_until(lambda: statuses() == {"w_going": "done", "w_over": "done"})
            assert watch.poll() is None
        finally:
            watch.send_signal(signal.SIGTERM)
