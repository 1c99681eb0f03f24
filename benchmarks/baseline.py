"""The plain way to do the benchmark's job: loadmat, a sparse stencil, savetxt and to_zarr.

It shares no code with the product, so it also checks the product's numbers. It knows only this
input: raw output on a regular grid with two layers, and a ship at heading 0.

    python benchmarks/baseline.py RUN_FOLDER OUT X Y
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
import xarray as xr

GRAVITY, DENSITY = 9.813, 1023.04


def stencil(x: np.ndarray, y: np.ndarray, points: np.ndarray) -> scipy.sparse.csr_array:
    """Bilinear weights from a grid with these axes to the points."""
    i, a = np.divmod((points[:, 0] - x[0]) / (x[-1] - x[0]) * (x.size - 1), 1)
    j, b = np.divmod((points[:, 1] - y[0]) / (y[-1] - y[0]) * (y.size - 1), 1)
    corner = (j * x.size + i).astype(int)
    nodes = np.concatenate([corner, corner + 1, corner + x.size, corner + x.size + 1])
    weights = np.concatenate([(1 - a) * (1 - b), a * (1 - b), (1 - a) * b, a * b])
    rows = np.tile(np.arange(len(points)), 4)
    return scipy.sparse.csr_array((weights, (rows, nodes)), shape=(len(points), x.size * y.size))


def write_text(path: Path, times: np.ndarray, values: np.ndarray) -> None:
    """`values` is (time, point, quantity)."""
    with path.open("w") as file:
        file.write(f"{values.shape[1]} {len(times)} {times[1] - times[0]}\n")
        for time, step in zip(times, values, strict=True):
            file.write(f"{time:.3f}\n")
            np.savetxt(file, step, fmt="%12.5E")


def main(run: Path, out: Path, position: np.ndarray) -> None:
    warnings.simplefilter("ignore")
    corners = np.loadtxt(run / "box.gdf", skiprows=4).reshape(-1, 4, 3)
    centroids = corners.mean(axis=1)
    midpoints = np.array([c[c[:, 2] == 0].mean(axis=0) for c in corners if c[:, 2].max() == 0])

    mat = scipy.io.loadmat(run / "oblique_group.mat")
    stamps = [name[-10:] for name in mat if name.startswith("Watlev")]
    times = np.array([3600 * int(s[:2]) + 60 * int(s[2:4]) + int(s[4:6]) for s in stamps], float)
    x, y = mat["Xp"][0].astype(float) - position[0], mat["Yp"][:, 0].astype(float) - position[1]
    vertices = stencil(x, y, centroids)
    x, y = x + (x[1] - x[0]) / 2, y + (y[1] - y[0]) / 2
    centres, waterline = stencil(x, y, centroids), stencil(x, y, midpoints)

    def at(weights: scipy.sparse.csr_array, name: str) -> np.ndarray:
        return (weights @ np.stack([mat[f"{name}_{s}"].ravel() for s in stamps], axis=1)).T

    surface, upper, lower = (at(centres, name) for name in ("Watlev", "hk1", "hk2"))
    below = surface - centroids[:, 2]
    in_upper = below < upper

    def linear(top: np.ndarray | float, middle: np.ndarray, bed: np.ndarray) -> np.ndarray:
        first = top + (middle - top) * below / upper
        return np.where(in_upper, first, middle + (bed - middle) * (below - upper) / lower)

    def sloped(axis: str) -> np.ndarray:
        first, second = at(vertices, f"vel_k1_{axis}"), at(vertices, f"vel_k2_{axis}")
        slope = 2 * (first - second) / (upper + lower)
        top = first + slope * (1 + upper / lower / 2) * (upper / 2 - below)
        return np.where(in_upper, top, second + slope / 2 * (upper + lower / 2 - below))

    q = linear(0.0, at(centres, "Nprs_k1"), at(centres, "Nprs_k2"))
    fields = {"pressure": DENSITY * (GRAVITY * surface + q), "u": sloped("x"), "v": sloped("y")}
    fields["w"] = linear(*(at(centres, f"w{k}") for k in range(3)))
    elevation = at(waterline, "Watlev")

    out.mkdir()
    columns = [fields["pressure"] / 1000, fields["u"], fields["v"], fields["w"]]
    write_text(out / "panelwave.dat", times, np.stack(columns, axis=-1))
    write_text(out / "wlenwave.dat", times, elevation[..., None])
    stored = {name: (("time", "panel"), values.astype("f4")) for name, values in fields.items()}
    stored["elevation"] = (("time", "segment"), elevation.astype("f4"))
    coordinates = {"time": times, "midpoint": (("segment", "xyz"), midpoints)}
    xr.Dataset(stored, coordinates).to_zarr(out / "result.zarr")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), np.array(sys.argv[3:5], float))
