"""The wall formulae against published worked examples, and their ranking against kp·h."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from berthwave import wall_loads
from coupler.constants import DENSITY, GRAVITY
from coupler.wall.names import GROUP, METHODS

if TYPE_CHECKING:
    import xarray as xr

FORMULAE = [method for method in METHODS if method != GROUP]
_VAN_MARIS = {"depth": 20, "density": 1023, "gravity": 9.813, "reflection": 0}
# The two cases of the Deltares coastal structures toolbox 1.1.0, and its force, moment, uplift,
# uplift moment, p1, p3 and p4.
GODA_CASES: list[tuple[dict[str, Any], tuple[float, ...]]] = [
    (
        {"regular": {"height": 9, "period": 11}, "depth": 18, "berm_depth": 12, "base_depth": 13.5}
        | {"crest": 4.5, "width": 20, "bed_slope": 0.02},
        (1243413, 11253809, 572587, 7634487, 78590, 61959, 52393),
    ),
    (
        {"regular": {"height": 5.4, "period": 8}, "depth": 14, "berm_depth": 10, "base_depth": 11}
        | {"crest": 9, "width": 14, "bed_slope": 0.01, "angle": 30},
        (491296, 3962610, 175425, 1637296, 37654, 25803, 0),
    ),
]


def one(method: str, **keys: Any) -> "xr.Dataset":
    """One method's results for one sea state, at 2 % unless the keys say otherwise."""
    return wall_loads(methods=method, **{"exceedance": 0.02} | keys).squeeze()


def worked_examples() -> list[tuple[str, float, float, float]]:
    """Name, published figure, the figure recomputed from the source's formulae, and ours."""
    peaks = [{"hm0": 0.2, "tp": 1 / 0.08}, {"hm0": 1.0, "tp": 1 / 0.23}]
    a4 = one("spectral_lwt", peaks=peaks, linearisation=1.5, **_VAN_MARIS)
    rows: list[tuple[Any, ...]] = [
        ("van Maris A.4, m0,F ((kN/m)²)", 202.5, 203.2, (a4.force_m0 / 2e3) ** 2),
        ("van Maris A.4, F_m0 (kN/m)", 28.5, 28.51, a4.force_m0 / 1e3),
        ("van Maris A.4, F_2% (kN/m)", 39.9, 39.87, a4.force / 1e3),
    ]
    for name, height, period, published, recomputed in (
        ("swell", 0.36, 12.44, (32.34, 27.23, 30.78), (31.9, 26.5, 30.3)),
        ("sea", 2.31, 4.90, (144.17, 81.22, 78.27), (143.3, 80.4, 75.6)),
    ):
        for method, *figures in zip(
            ("sainflou_taw", "goda", "lwt"), published, recomputed, strict=True
        ):
            force = one(method, regular={"height": height, "period": period}, **_VAN_MARIS).force
            rows.append((f"van Maris Table 4.1, {name}, `{method}` (kN/m)", *figures, force / 1e3))
    caisson = one("caisson_linear", regular={"height": 1.2, "period": 8}, depth=5, width=4)
    rows += [
        ("Caisson notes, kh", 0.5918, 0.5918, caisson.kph),
        ("Caisson notes, force (N/m)", 62970, 62963, caisson.force),
        (
            "Caisson notes, moment with uplift (N·m/m)",
            236800,
            236766,
            caisson.moment + caisson.uplift_moment,
        ),
    ]
    for number, (keys, toolbox) in enumerate(GODA_CASES, start=1):
        goda = one("goda", **keys)
        for name, figure in zip(
            ("force", "moment", "uplift", "uplift_moment"), toolbox, strict=False
        ):
            rows.append(
                (f"Deltares toolbox, Goda case {number}, `{name}` (SI)", figure, figure, goda[name])
            )
    return [
        (name, published, recomputed, float(ours)) for name, published, recomputed, ours in rows
    ]


def flume_responses() -> list[float]:
    """R_F² (10⁶ N²/m⁴) at the swell and sea peaks of Tuin's experiments 4 and 5."""
    found = []
    for hm0, frequencies in ((0.081, (0.37, 0.90)), (0.075, (0.41, 0.99))):
        flume = one("spectral_lwt", depth=0.6, density=1000, peaks=[{"hm0": hm0, "tp": 1.5}])
        found += list(np.interp(frequencies, flume.frequency, flume.force_response) ** 2 / 1e6)
    return found


def ranking(kph: np.ndarray) -> dict[str, np.ndarray]:
    """Each formula's force below still water over ρ g h Hm0, as in Tuin's Figure 17."""
    depth, hm0 = 10.0, 1.5
    periods = 2 * np.pi / np.sqrt(GRAVITY * kph / depth * np.tanh(kph))
    keys = {"depth": depth, "crest": 0, "design_factor": 1, "methods": FORMULAE, "profiles": False}
    forces = [wall_loads(peaks=[{"hm0": hm0, "tp": tp}], **keys).force[0, :, 0] for tp in periods]
    return dict(
        zip(FORMULAE, np.transpose(forces) / (DENSITY * GRAVITY * depth * hm0), strict=True)
    )


def section(shared: Path, figures: Path) -> str:
    """The Markdown section, and its figure."""
    rows = worked_examples()
    rows += [
        (f"Tuin Table 2, R² of experiment {name} (measured; 10⁶ N²/m⁴)", measured, recomputed, ours)
        for name, measured, recomputed, ours in zip(
            ("4, swell", "4, sea", "5, swell", "5, sea"),
            (130, 45, 118, 34),
            (128, 41, 120, 31),
            flume_responses(),
            strict=True,
        )
    ]
    _draw(figures / "wall_ranking.png")
    table = [
        f"| {name} | {published:,} | {recomputed:,} | {_figure(ours)} "
        f"| {ours / recomputed - 1:+.2%} |"
        for name, published, recomputed, ours in rows
    ]
    return "\n".join(
        [
            "## Wall formulae",
            "",
            "Worked examples of the sources. *Recomputed* is the source's formula evaluated apart "
            "from berthwave, with its misprints mended, and the last column is against that. Table "
            "4.1 was published for a measured H1/3, for which Hm0 stands in here. Tuin's values "
            "are recomputed to whole numbers only.",
            "",
            "| Case | Published | Recomputed | berthwave | Difference |",
            "|---|---:|---:|---:|---:|",
            *table,
            "",
            "The force below still water for a JONSWAP sea with Hm0 = 0.15 h ranks the methods as "
            "in Tuin §5.3: Goda is above spectral LWT in shallow and in deep water and below it in "
            "between, and Sainflou leaves the linear methods beyond kp·h = 1.",
            "",
            "![Force by each method against kp·h](figures/wall_ranking.png)",
            "",
        ]
    )


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value > 1e4 else f"{value:.4g}"


def _draw(path: Path) -> None:
    from matplotlib.figure import Figure

    kph = np.geomspace(0.2, 6, 30)
    forces = ranking(kph)
    figure = Figure(figsize=(6.5, 4), layout="constrained")
    axes = figure.subplots()
    for method in ("spectral_lwt", "new_wave", "lwt", "sainflou_taw", "sainflou_cem", "goda"):
        axes.plot(kph, forces[method], label=method)
    for limit in (0.5, 2.5):
        axes.axvline(limit, color="0.7", linewidth=0.8)
    axes.set(
        xlabel="kp·h (–)",
        ylabel="F below still water / (ρ g h Hm0) (–)",
        xlim=(0, 6),
        ylim=(0, 1.4),
    )
    axes.legend()
    figure.savefig(path, dpi=110)
