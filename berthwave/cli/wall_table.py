"""What `berthwave wall` prints of a result."""

from typing import TYPE_CHECKING, Any

import numpy as np

from berthwave.cli.output import print_facts, print_table
from coupler.wall.ranges import reasons_in

if TYPE_CHECKING:
    import xarray as xr

# Variable -> label, and the factor from SI to the label's unit.
_FACTS = {
    "water_level": ("water level (m)", 1),
    "hm0": ("Hm0 (m)", 1),
    "tp": ("Tp (s)", 1),
    "tm10": ("Tm-1,0 (s)", 1),
    "kph": ("kp·h", 1),
    "force_m0": ("F_m0 (kN/m)", 1e-3),
    "record_force_m0": ("recorded 2σ of force (kN/m)", 1e-3),
    "reflection_coefficient": ("recorded reflection", 1),
}
_SWELL = {
    "split_frequency": ("swell split (Hz)", 1),
    "swell_hm0": ("swell Hm0 (m)", 1),
    "swell_tp": ("swell Tp (s)", 1),
    "m_sw": ("M_sw", 1),
    "phi_sw": ("Φ_sw", 1),
}
_LOADS = {
    "force": "force kN/m",
    "moment": "moment kNm/m",
    "force_trough": "trough kN/m",
    "uplift": "uplift kN/m",
    "uplift_moment": "its moment kNm/m",
}


def as_data(loads: "xr.Dataset") -> dict[str, Any]:
    """The governing sea state in SI units, with a list over `exceedance` for each load."""
    state = loads.isel(sea_state=int(loads["governing"][0]))
    methods: dict[str, dict[str, Any]] = {}
    for method in map(str, loads["method"].values):
        own = state.sel({"method": method})
        names = ["force", "moment", "uplift", "uplift_moment", "governing_pressure"]
        if method in loads.coords.get("trough_method", ()):
            own = own.sel(trough_method=method)
            names += ["force_trough", "moment_trough", "governing_pressure_trough"]
        methods[method] = {name.removeprefix("governing_"): own[name].values for name in names}
        methods[method]["out_of_range"] = reasons_in(int(own["range_reasons"]))
    figures = {
        str(name): np.datetime_as_string(array.values, "s")
        if array.dtype.kind == "M"
        else array.values
        for name, array in state.data_vars.items()
        if array.dims in ((), ("exceedance",))
    }
    return {
        "sea_states": loads.sizes["sea_state"],
        "sea_state": int(state["sea_state"]),
        **figures,
        "exceedance": loads["exceedance"].values,
        "exceedance_per": loads.attrs["exceedance_per"],
        "z": loads["z"].values,
        "methods": methods,
        **({"record": _record(loads)} if "record_force" in loads else {}),
        "warnings": loads.attrs["warnings"],
    }


def print_loads(loads: "xr.Dataset") -> None:
    """Print the governing sea state, and a table of the methods for each exceedance."""
    data = as_data(loads)
    facts: dict[str, Any] = {}
    if data["sea_states"] > 1:
        facts["governing sea state"] = f"{data['sea_state']} (from 0) of {data['sea_states']:,}"
    facts |= {name: str(data[name]) for name in ("time", "site") if name in data}
    for name, (label, scale) in (_FACTS | (_SWELL if data.get("m_sw") else {})).items():
        if name in data:
            facts[label] = _rounded(data[name] * scale)
    print_facts(facts | {"advised method": str(data["advised_method"])})

    methods = data["methods"]
    shown = [name for name in _LOADS if any(np.any(own.get(name, 0)) for own in methods.values())]
    per = data["exceedance_per"]
    for level, probability in enumerate(data["exceedance"][: 1 if per == "none" else None]):
        title = "Regular wave" if per == "none" else f"Exceedance {probability:.3g} per {per}"
        breaking = ", near breaking" if data["near_breaking"][level] else ""
        wave = f"H = {data['design_height'][level]:.3g} m, T = {data['design_period']:.3g} s"
        print(f"\n{title}: {wave}{breaking}")
        rows = [
            [
                method,
                *(_rounded(own[name][level] / 1e3) if name in own else None for name in shown),
                _verdict(method, own, data),
            ]
            for method, own in methods.items()
        ]
        if record := data.get("record"):
            rows.append(_record_row(record, shown, level))
        print_table(["method", *(_LOADS[name] for name in shown), ""], rows)
    if record := data.get("record"):
        landward, seaward = map(_rounded, record["force_extreme"] / 1e3)
        print(f"\nThe recorded force lies between {seaward:g} and {landward:g} kN/m.")
    flagged = {method: "; ".join(own["out_of_range"]) for method, own in methods.items()}
    if any(flagged.values()):
        print()
        print_facts({"Out of range": {method: why for method, why in flagged.items() if why}})


def _record(loads: "xr.Dataset") -> dict[str, Any]:
    """The recorded peaks at each exceedance, named as the methods' loads are."""
    peaks = {
        name + ending: loads[f"record_{name}"].sel(sense=sense).values
        for name in ("force", "moment")
        for ending, sense in (("", "landward"), ("_trough", "seaward"))
    }
    return peaks | {"force_extreme": loads["record_force_extreme"].values}


def _record_row(record: dict[str, Any], shown: list[str], level: int) -> list[Any]:
    if np.isnan(record["force"][level]):
        return ["record", *(None for _ in shown), "too few waves"]
    peaks = (record[name][level] if name in record else np.nan for name in shown)
    return ["record", *(None if np.isnan(peak) else _rounded(peak / 1e3) for peak in peaks), ""]


def _verdict(method: str, own: dict[str, Any], data: dict[str, Any]) -> str:
    words = {"advised": method == data["advised_method"], "out of range": own["out_of_range"]}
    return ", ".join(word for word, applies in words.items() if applies)


def _rounded(value: float) -> float:
    return float(f"{value:.4g}") if abs(value) < 1000 else float(round(float(value)))
