"""Small real runs of unusual forms, and ways to save SWASH's output again as people do."""

import shutil
import struct
import warnings
from pathlib import Path

import numpy as np
import scipy.io

FORMS = Path(__file__).parents[2] / "data" / "swash_forms"


def copy_run(source, target, only="*"):
    target.mkdir(exist_ok=True)
    for file in source.glob(only):
        shutil.copyfile(file, target / file.name)
    return target


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def load(path):
    """A MAT file's variables by scipy, which is the independent reader."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return {name: v for name, v in scipy.io.loadmat(path).items() if name[0] != "_"}


def series(variables, name):
    """One array of every frame, as (time, i, j)."""
    return np.array([v.T for key, v in variables.items() if key[:-11] == name])


def save_big_endian(path, variables):
    """MAT level 5, as SWASH writes it on a big-endian machine."""
    with path.open("wb") as file:
        file.write(b"Data produced by SWASH version  7.01".ljust(124) + b"\1\0MI")
        for name, values in variables.items():
            data = values.astype(">f4").tobytes("F")
            body = struct.pack(">10i", 6, 8, 7, 0, 5, 8, *values.shape, 1, len(name))
            body += name.encode() + b" " * (-len(name) % 8)
            body += struct.pack(">2i", 7, len(data)) + data + bytes(-len(data) % 8)
            file.write(struct.pack(">2i", 14, len(body)) + body)


def assert_same(run, expected, tolerance=0.0, frames=None):
    """Both give the same fields at the same times and places."""
    frames = frames or expected.times.size
    assert run.times.size == frames
    np.testing.assert_allclose(run.times, expected.times[:frames], atol=1.1e-3, rtol=0)
    assert run.quantities == expected.quantities
    found, wanted = run.read(0, frames), expected.read(0, frames)
    for name in wanted:
        np.testing.assert_allclose(found[name], wanted[name], atol=tolerance, rtol=0, err_msg=name)
        np.testing.assert_allclose(run.positions(name), expected.positions(name), atol=0.1, rtol=0)
