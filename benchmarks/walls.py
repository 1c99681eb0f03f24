"""A hindcast of bimodal sea states by spectral LWT and Goda, from CSV to Zarr.

Every sea state has its own water level, so no response function can be shared.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.processes import BERTHWAVE, cost

_STUDY = """
[[wall.case]]
name = "hindcast"
depth = 20.0
sea_states = "seas.csv"
methods = ["spectral_lwt", "goda"]
"""
_COLUMNS = {
    "hm0": (0.2, 2.0),
    "tp": (3.5, 8.0),
    "gamma": (1.0, 5.0),
    "swell_hm0": (0.05, 0.6),
    "swell_tp": (10.0, 20.0),
    "water_level": (-2.0, 2.0),
}
_ROWS_AT_ONCE = 50_000


def write_table(path: Path, count: int) -> None:
    """A seeded table of hourly sea states."""
    random = np.random.default_rng(0)
    low, high = np.array(list(_COLUMNS.values())).T
    with path.open("w") as file:
        print("time", *_COLUMNS, sep=",", file=file)
        for start in range(0, count, _ROWS_AT_ONCE):
            hours = np.arange(start, min(start + _ROWS_AT_ONCE, count)).astype("timedelta64[h]")
            times = (np.datetime64("1950-01-01T00:00") + hours).astype(str)
            rows = random.uniform(low, high, (len(times), len(low))).round(3)
            for time, row in zip(times, rows.tolist(), strict=True):
                print(time, *row, sep=",", file=file)


def main() -> None:
    print("Wall hindcast, spectral_lwt and goda; the ratio is to reading the table with pandas")
    for count in (100_000, 1_000_000):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            write_table(folder / "seas.csv", count)
            (folder / "study.toml").write_text(_STUDY)
            reading = "import pandas, sys; pandas.read_csv(sys.argv[1], parse_dates=['time'])"
            floor = cost([sys.executable, "-c", reading, folder / "seas.csv"])
            run = cost(
                [*BERTHWAVE, "run", folder / "study.toml", "-o", folder / "out", "--no-report"]
            )
            print(f"{count:>9,} sea states {run}  {run.seconds / floor.seconds:5.1f} x")


if __name__ == "__main__":
    main()
