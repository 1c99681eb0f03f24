"""The benchmark's input: the real run `oblique_group`, repeated in time and padded in space."""

import shutil
import struct
import warnings
from pathlib import Path

import numpy as np
import scipy.io

from coupler.arrays import Floats
from meshes.shapes import box
from panel_io.hulls.files import write_hull

SAMPLE = Path(__file__).parents[1] / "tests" / "data" / "swash" / "oblique_group"
POSITION = (350.0, 240.0)

_FIRST_SECOND = 242
_CYCLE = 80  # frames: eight whole wave periods
_CELL = {"Xp": (0.0, 5.0), "Yp": (484.948 / 97, 0.0)}  # m, along a column and along a row


def build(folder: Path, steps: int, margin: int = 0) -> Path:
    """Write a run, a box of 528 panels and a study. `margin` = 30 makes the grid tenfold."""
    folder.mkdir(parents=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        sample = scipy.io.loadmat(SAMPLE / "oblique_group.mat")
    fixed = b"".join(
        _element(name, _padded(sample[name], margin, name)) for name in ("Xp", "Yp", "Botlev")
    )
    stamps = list(dict.fromkeys(name[-10:] for name in sample if name.startswith("Watlev")))
    frames = [
        {n[:-11]: _padded(v, margin, n) for n, v in sample.items() if n.endswith(stamp)}
        for stamp in stamps[:_CYCLE]
    ]
    with (folder / "oblique_group.mat").open("wb") as file:
        file.write((SAMPLE / "oblique_group.mat").read_bytes()[:128])
        for step in range(steps):
            stamp, frame = _clock(_FIRST_SECOND + step), frames[step % _CYCLE]
            file.write(fixed + b"".join(_element(f"{n}_{stamp}_000", v) for n, v in frame.items()))

    window = f"SUBGRID {41 - margin} {101 + margin} {42 - margin} {56 + margin}"
    command = (SAMPLE / "oblique_group.sws").read_text().replace("SUBGRID 41 101 42 56", window)
    end = _clock(_FIRST_SECOND + steps - 1)
    (folder / "oblique_group.sws").write_text(command.replace("000402.000", f"{end}.000"))
    for name in ("bed.bot", "norm_end"):
        shutil.copyfile(SAMPLE / name, folder / name)
    write_hull(box(240, 32, 11.5, 30, 4, 6), folder / "box.gdf")
    (folder / "study.toml").write_text(
        f'[[ship.case]]\nname = "long"\nmesh = "box.gdf"\nswash = "oblique_group.sws"\n'
        f"position = {list(POSITION)}\n"
    )
    return folder / "study.toml"


def _clock(second: int) -> str:
    return f"{second // 3600:02d}{second // 60 % 60:02d}{second % 60:02d}"


def _padded(values: Floats, margin: int, name: str) -> Floats:
    padded = np.pad(values, margin, mode="edge")
    if margin and name in _CELL:
        rows, columns = np.indices(padded.shape) - margin
        padded = values[0, 0] + _CELL[name][0] * rows + _CELL[name][1] * columns
    return np.asfortranarray(padded, dtype="<f4")


def _element(name: str, values: Floats) -> bytes:
    """One variable, byte for byte as SWASH writes it."""
    label, data = name.ljust(-(-len(name) // 8) * 8).encode(), values.tobytes("F")
    body = struct.pack("<10i", 5, 8, 7, 0, 5, 8, *values.shape, 1, len(name)) + label
    body += struct.pack("<2i", 7, len(data)) + data + bytes(-len(data) % 8)
    return struct.pack("<2i", 14, len(body)) + body
