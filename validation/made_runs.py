"""SWASH runs made from formulas, for the cases that no real sample has."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.io

from coupler.arrays import Complexes, Floats

GRAVITY = 9.81

# (points x + iy, time) -> "eta", "q", "w" and "u" (as u + iv), each (level, i, j), from the top.
Flow = Callable[[Complexes, float], dict[str, np.ndarray]]


@dataclass(frozen=True)
class Layout:
    """`cells` of `step` m, turned by `angle` degrees. With 0 cells across it is a flume."""

    cells: tuple[int, int]
    step: float
    origin: complex = 0j
    angle: float = 0.0
    group: bool = False

    def points(self, shift: float = 0.0) -> Complexes:
        i, j = np.indices((self.cells[0] + 1, self.cells[1] + 1))
        local = i + shift + 1j * (j + shift * bool(self.cells[1]))
        return self.origin + self.step * local * np.exp(1j * np.radians(self.angle))


def write_run(
    folder: Path,
    layout: Layout,
    flow: Flow,
    times: Sequence[float] | Floats,
    layers: int,
    depth: Callable[[Complexes], Floats] = lambda points: np.full(points.shape, 20.0),
    commands: str = "NONHYDROSTATIC BOX 0.5\nTIMEI METH IMPLICIT",
    margin: int = 2,
) -> Path:
    """Write a command file and a MAT file. The default commands give no quantity a lag.

    The computational grid reaches `margin` cells beyond the output.
    """
    vertices, centres = layout.points(), layout.points(0.5 * layout.group)
    arrays = {"Xp": vertices.real, "Yp": vertices.imag, "Botlev": depth(vertices)}
    for time in times:
        scalars, u = flow(centres, time), flow(vertices, time)["u"]
        frame = {"Watlev": scalars["eta"][0]}
        if layers == 1:
            frame |= {"vel_x": u[0].real, "vel_y": u[0].imag, "Nhpres": scalars["q"][0]}
        for k in range(layers + 1 if layers > 1 else 0):
            n = str(k).zfill(len(str(layers)))
            frame[f"w{n}"] = scalars["w"][k]
            if k:
                frame[f"Nprs_k{n}"] = scalars["q"][k - 1]
                frame |= {f"vel_k{n}_x": u[k - 1].real, f"vel_k{n}_y": u[k - 1].imag}
        stamp = _clock(time).replace(".", "_")
        arrays |= {f"{name}_{stamp}": values for name, values in frame.items()}
    folder.mkdir(parents=True, exist_ok=True)
    scipy.io.savemat(folder / "run.mat", {n: v.T.astype(np.float32) for n, v in arrays.items()})

    (nx, ny), step = layout.cells, layout.step
    grid = f"{layout.origin.real!r} {layout.origin.imag!r} {layout.angle!r}"
    grid += f" {nx * step!r} {ny * step!r} {nx} {ny}"
    columns, rows = (f"{margin + 1} {n + margin + 1}" if n else "1 1" for n in (nx, ny))
    output = f"GROUP 's' SUBGRID {columns} {rows}" if layout.group else f"FRAME 's' {grid}"
    quantities = "VELK VZ NHPRSK" if layers > 1 else "VEL NHPRES"
    (folder / "run.sws").write_text(
        f"PROJECT 'made' '1'\nSET GRAV={GRAVITY} RHOWAT=1025.\n"
        f"MODE NONSTATIONARY {'TWOD' if ny else 'ONED'}IMENSIONAL\n"
        f"CGRID REGULAR {_wider(layout, margin)}\nVERTICAL {layers}\n{commands}\n"
        f"{output}\n"
        f"BLOCK 's' NOHEAD 'run.mat' LAY 3 XP YP BOTL WATL {quantities} &\n"
        f"  OUTPUT {_clock(times[0])} {times[1] - times[0]:.3f} SEC\n"
        f"COMPUTE 000000.000 0.01 SEC {_clock(times[-1])}\nSTOP\n"
    )
    (folder / "norm_end").write_text("Normal end of run\n")
    return folder


def _wider(layout: Layout, margin: int) -> str:
    """CGRID's numbers for a grid that reaches some cells beyond the output."""
    (nx, ny), step = layout.cells, layout.step
    nx, ny = nx + 2 * margin, ny + 2 * margin if ny else 0
    corner = layout.points(-margin)[0, 0]
    return f"{corner.real:.9f} {corner.imag:.9f} {layout.angle} {nx * step} {ny * step} {nx} {ny}"


def _clock(time: float) -> str:
    minutes, seconds = divmod(round(time, 3), 60)
    return f"{minutes // 60:02.0f}{minutes % 60:02.0f}{seconds:06.3f}"


def box_wave(
    k: complex, amplitude: complex, layers: int, depth: float = 20.0, current: complex = 0j
) -> tuple[Flow, float]:
    """The linear wave of SWASH's Keller box on equal layers, and its period (s).

    `k` is kx + i ky. The unknowns are the dynamic pressure over ρ g η, p, and its vertical
    derivative, r, at the interfaces.
    """
    n, thickness = layers + 1, depth / layers
    mean = (np.eye(n)[:-1] + np.eye(n)[1:]) / 2
    slope = (np.eye(n)[:-1] - np.eye(n)[1:]) / thickness
    ends = np.eye(2 * n)[[0, -1]]  # p = 1 at the surface, r = 0 at the bed
    system = np.vstack([ends, np.block([[slope, -mean], [-(abs(k) ** 2) * mean, slope]])])
    p, r = np.linalg.solve(system, np.eye(2 * n)[0]).reshape(2, n, 1, 1)
    sigma = np.sqrt(GRAVITY * r.item(0))
    omega = sigma + (k.conjugate() * current).real

    def flow(points: Complexes, time: float) -> dict[str, np.ndarray]:
        eta = amplitude * np.exp(1j * ((k.conjugate() * points).real - omega * time))[None]
        return {
            "eta": eta.real,
            "q": GRAVITY * (p[1:] - 1) * eta.real,
            "w": GRAVITY / sigma * r * eta.imag,
            "u": GRAVITY / sigma * k * (p[:-1] + p[1:]) / 2 * eta.real + current,
        }

    return flow, float(2 * np.pi / omega)


def added(*flows: Flow) -> Flow:
    def flow(points: Complexes, time: float) -> dict[str, np.ndarray]:
        parts = [each(points, time) for each in flows]
        return {name: sum(part[name] for part in parts) for name in parts[0]}

    return flow
