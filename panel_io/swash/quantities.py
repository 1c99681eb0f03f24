"""SWASH's output quantities: their keywords, their names in files, and what each one holds."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

Levels = Literal["one", "interfaces", "layers"]


@dataclass(frozen=True)
class Quantity:
    """`short` names it in MAT files and tables, `long` in text blocks with headers.

    `missing` is the value at a dry point. A `timed` one has a time stamp in its MAT name. An
    `averaged` one exists only at the end of a run.
    """

    keyword: str
    short: str
    long: str = ""
    levels: Levels = "one"
    vector: bool = False
    missing: float = -99.0
    timed: bool = True
    averaged: bool = False

    def level_numbers(self, layers: int) -> range:
        """The numbers of its levels. SWASH writes no layer quantity for one layer."""
        if self.levels == "one":
            return range(1)
        return range(self.levels == "layers", layers + 1) if layers > 1 else range(0)


@dataclass(frozen=True, order=True)
class Field:
    """One array of a frame: a quantity's keyword, a level (0 if it has none), and "x" or "y"."""

    keyword: str
    level: int = 0
    component: str = ""


def _plain(text: str, **common: object) -> list[Quantity]:
    """Quantities that the product only has to recognise, from KEYWORD:short pairs."""
    return [Quantity(*pair.split(":"), **common) for pair in text.split()]  # type: ignore[arg-type]


_Q = Quantity
_MEAN = {"timed": False, "averaged": True}
QUANTITIES = {
    quantity.keyword: quantity
    for quantity in [
        _Q("XP", "Xp", "X user coordinate", missing=-1e10, timed=False),
        _Q("YP", "Yp", "Y user coordinate", missing=-1e10, timed=False),
        _Q("BOTL", "Botlev", "Bottom level", timed=False),
        _Q("DEP", "Depth", "Depth"),
        _Q("WATL", "Watlev", "Water level"),
        _Q("VEL", "vel", "Flow velocity", vector=True, missing=0),
        _Q("VKSI", "Vksi", "Grid-oriented U-velocity", missing=0),
        _Q("VETA", "Veta", "Grid-oriented V-velocity", missing=0),
        _Q("NHPRES", "Nhpres", "Non-hydrostatic pressure at bottom"),
        _Q("PRESS", "Press", "Pressure at bottom"),
        _Q("ZK", "zk", "Layer interface", "interfaces"),
        _Q("VZ", "w", "Velocity in z-direction", "interfaces"),
        _Q("HK", "hk", "Layer thickness", "layers"),
        _Q("VELK", "vel_k", "Flow velocity per layer", "layers", vector=True, missing=0),
        _Q("VKSIK", "Vksi_k", "Grid-oriented U-velocity per layer", "layers", missing=0),
        _Q("VETAK", "Veta_k", "Grid-oriented V-velocity per layer", "layers", missing=0),
        _Q("NHPRSK", "Nprs_k", "Non-hydrostatic pressure per layer", "layers"),
        _Q("PRESSK", "Pres_k", "Pressure per layer", "layers"),
        _Q("SETUP", "Setup", "Setup due to waves", missing=-9, timed=False, averaged=True),
        _Q("HS", "Hsig", "Significant wave height", missing=-9, timed=False, averaged=True),
        _Q("HRMS", "Hrms", "RMS wave height", missing=-9, timed=False, averaged=True),
        *_plain("TIME:Time TSEC:Tsec", missing=-99999.0),
        *_plain("DIST:Dist HRUN:Hrunup XC:Xc YC:Yc", timed=False),
        *_plain("VMAG:Vmag QMAG:Qmag QKSI:Qksi QETA:Qeta WMAG:Wndvel USTAR:Ustar", missing=0.0),
        *_plain("VDIR:Vdir QDIR:Qdir WDIR:Windir", missing=-999.0),
        *_plain("SAL:Sal TEMP:Temp SED:Sed FRC:FrCoef BRKP:Brkpnt VORT:vort DRAF:Draft"),
        *_plain("DISCH:disch WIND:wind UFRIC:Ufric", vector=True, missing=0.0),
        *_plain("VOMEGA:omega TKE:Tke EPS:Eps VISC:Visc", levels="interfaces"),
        *_plain("VMAGK:Vmag_k VDIRK:Vdir_k QMAGK:Qmag_k QDIRK:Qdir_k", levels="layers"),
        *_plain("QKSIK:Qksi_k QETAK:Qeta_k SALK:Salk TEMPK:Tempk SEDK:Sedk", levels="layers"),
        *_plain("DISCHK:disc_k", levels="layers", vector=True),
        *_plain("MVMAG:MVmag MVDIR:MVdir MVKSI:MVksi MVETA:MVeta", **_MEAN),
        *_plain("MSAL:MSal MTEMP:MTemp MSED:MSed", **_MEAN),
        *_plain("MVEL:Mvel", vector=True, **_MEAN),
        *_plain("MTKE:MTke MEPS:MEps MVISC:MVisc", levels="interfaces", **_MEAN),
        *_plain("MVMAGK:MVmagk MVDIRK:MVdirk MVKSIK:MVksik", levels="layers", **_MEAN),
        *_plain("MVETAK:MVetak MSALK:MSalk MTEMPK:MTempk MSEDK:MSedk", levels="layers", **_MEAN),
        *_plain("MVELK:Mvel_k", levels="layers", vector=True, **_MEAN),
        *_plain("FORCEX:Fx FORCEY:Fy FORCEZ:Fz MOMX:Mx MOMY:My MOMZ:Mz RUNUP:Runlev"),
        *_plain("MOMXY:Mxy MOMXZ:Mxz MOMYX:Myx MOMYZ:Myz MOMZX:Mzx MOMZY:Mzy"),
    ]
}
# SWASH lets VELK win over VEL, and so on: the longest keyword that the word starts with.
KEYWORDS = tuple(sorted(QUANTITIES, key=len, reverse=True))
# The quantities that are read from BLOCK output.
READ = {keyword: quantity for keyword, quantity in QUANTITIES.items() if quantity.long}

_SHORT = {quantity.short.lower(): keyword for keyword, quantity in READ.items()}


def field_named(name: str, renamed: Mapping[str, str]) -> Field | None:
    """The field behind a MAT name without its stamp. `renamed` maps own names to keywords."""
    match = re.fullmatch(r"(.+?)([0-9]{0,4})(?:_([xy]))?", name)
    if match is None:
        return None
    if name in renamed and READ[renamed[name]].levels == "one":
        return Field(renamed[name])
    keyword = renamed.get(match[1]) or _SHORT.get(match[1].lower())
    if keyword is None:
        return None
    quantity = READ[keyword]
    if bool(match[2]) == (quantity.levels == "one") or bool(match[3]) != quantity.vector:
        return None
    return Field(keyword, int(match[2] or 0), match[3] or "")


def fields_of(keyword: str, layers: int) -> list[Field]:
    """A quantity's arrays, in the order of a text block."""
    quantity = QUANTITIES[keyword]
    return [
        Field(keyword, level, component)
        for level in quantity.level_numbers(layers)
        for component in (("x", "y") if quantity.vector else ("",))
    ]
