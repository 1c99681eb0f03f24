"""Small studies, and ways to run and compare them, for tests of the whole product."""

import csv
import subprocess
import sys
import time
from pathlib import Path

import xarray as xr

from meshes.shapes import box
from panel_io.hulls.files import write_hull

BERTHWAVE = [sys.executable, "-m", "berthwave"]
HEAD = """\
[ship]
mesh = "box.gdf"
waves = { height = 1.0, period = 10.0, direction = 225.0, depth = 20.0, duration = 60.0 }
"""


def write_study(folder, cases='[[ship.case]]\nname = "a"\n', head=HEAD):
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / "box.gdf").exists():
        write_hull(box(40, 10, 5, 8, 2, 2), folder / "box.gdf")
    (folder / "study.toml").write_text(head + cases, encoding="utf-8")
    return folder / "study.toml"


def named(*names):
    return "".join(f'[[ship.case]]\nname = "{name}"\n' for name in names)


def command(*arguments, **options):
    return subprocess.run(
        [*BERTHWAVE, *map(str, arguments)], capture_output=True, text=True, timeout=240, **options
    )


def summary(out):
    with Path(out, "summary.csv").open(encoding="utf-8", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def result(out, name):
    return xr.open_zarr(f"{out}/{name}/result.zarr").load()


def contents(folder):
    """Every file of a tree by its relative path."""
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def assert_same_results(out, expected):
    """The same summary, and in each case the same files with the same bytes."""
    assert summary(out) == summary(expected)
    for row in summary(expected).values():
        ours, theirs = (contents(Path(folder, row["folder"])) for folder in (out, expected))
        assert ours.keys() == theirs.keys()
        # The record has the time of day, and the root metadata lists variables in any order.
        differing = {name for name in theirs if ours[name] != theirs[name]}
        assert differing <= {"case.json", "result.zarr/zarr.json"}
    assert not contents(Path(out, ".berthwave", "staging"))


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return found
