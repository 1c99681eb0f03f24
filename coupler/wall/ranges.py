"""Where each method holds (Tuin §6), and which one to use."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coupler.arrays import Flags, Floats, Integers
from coupler.wall.design import Design
from coupler.wall.linear import linearised_share, wavenumber_of
from coupler.wall.names import GROUP, METHODS
from coupler.waves.dispersion import wavenumber

NEAR_BREAKING = 0.8  # of the limiting height
# Lower waves than this share of the depth break by steepness, which Goda's formula leaves out.
_DEPTH_INDUCED = 0.4
# With γ_lin = 1, a wall of full depth keeps more of its force than this until the waves break.
_LEAST_LINEARISED = 0.85

_GODA = ("goda", "goda_takahashi")
_STRAIGHT = ("sainflou_taw", "sainflou_cem", "miche_rundgren", "caisson_linear")
_STANDING = tuple(method for method in METHODS if method not in _GODA)
_LINEAR = tuple(method for method in _STANDING if method not in _STRAIGHT)

# A reason's place in this table is its bit in the stored `range_reasons`: add only at the end.
_REASONS: dict[str, tuple[tuple[str, ...], str]] = {
    "shallow": (_LINEAR, "underestimates below kp·h = 0.5"),
    "deep": (_STRAIGHT, "overestimates above kp·h = 1"),
    "goda_low": (_GODA, "underestimates for kp·h from 0.5 to 2.5"),
    "goda_high": (_GODA, "overestimates above kp·h = 2.5"),
    "swell": (("lwt", *_STRAIGHT, *_GODA), "has one period, for a sea with much swell"),
    "berm": (_STANDING, "leaves out the berm"),
    "breaking": (_STANDING, "is not for waves near breaking"),
    "impulsive": (("goda",), "leaves out the impulsive pressure of this berm"),
    "reflection": (("sainflou_cem",), "assumes full reflection"),
    "submerged": ((*_STRAIGHT, *_GODA), "is not for a submerged wall"),
    "nonlinear": ((GROUP,), "has too large a second-order part"),
    "crest": (("spectral_lwt",), 'misses load above still water; set linearisation to "iterate"'),
    "progressive": ((GROUP,), "needs the incident sea and its reflection, not the sea at the wall"),
}
REASONS = tuple(text for _, text in _REASONS.values())


@dataclass(frozen=True)
class Judgement:
    """`kph` and `advised` have shape (sea_state,), `breaking_ratio` (sea_state, exceedance), and
    `reasons` (sea_state, method), with a bit set for each entry of REASONS that applies.
    """

    kph: Floats
    breaking_ratio: Floats
    reasons: Integers
    advised: Integers  # index into METHODS


def reasons_in(bits: int) -> list[str]:
    """The words for a value of `Judgement.reasons`."""
    return [text for bit, text in enumerate(REASONS) if bits >> bit & 1]


def breaking_ratio(design: Design) -> Floats:
    """The design wave over the highest that can stand in the least depth before the wall.

    The limits on H / (L tanh kd) are Miche's 0.142 for the incident wave, and 0.218 for the
    standing wave, which in shallow water gives the usual depth of 1.5 incident wave heights.
    """
    wall = design.wall
    omega = 2 * np.pi / np.where(design.period > 0, design.period, 1.0)
    k = wavenumber(omega, wall.berm_depth, wall.gravity)
    steepness = design.height * k / (2 * np.pi * np.tanh(k * wall.berm_depth))
    return steepness * max(1 / 0.142, (1 + wall.reflection) / 0.218)


def judge(
    design: Design, methods: Sequence[str], regular: bool, nonlinear: Flags | bool = False
) -> Judgement:
    """Judge the methods at the highest design wave of each sea state.

    `nonlinear` (sea_state, 1) is the second-order group's own verdict.
    """
    wall, sea = design.wall, design.sea
    waves = sea.hm0 > 0
    kph = wavenumber_of(wall, sea.tp) * wall.depth * waves
    ratio = breaking_ratio(design)
    breaking = _ever(ratio > NEAR_BREAKING)
    berm = np.asarray(wall.berm_depth < wall.depth)
    submerged = np.asarray(wall.freeboard < 0)
    # Takahashi's coefficient is never quite zero; a hundredth on p1 is not worth a flag.
    impulsive = berm & _ever(design.alpha_impulsive > design.alpha2 + 0.01)
    shoaled = breaking & _ever(design.height > _DEPTH_INDUCED * wall.berm_depth)
    # A low, sharp swell can have the highest density. It is the bulk of the sea that is shallow.
    bulk_period = np.where(sea.swell_share > 0.5, sea.swell_tp, sea.sea_tp)
    shallow = wavenumber_of(wall, bulk_period) * wall.depth < 0.5
    for_goda = shallow | berm | shoaled
    highest = design.factor.max(axis=1, keepdims=True)
    kept = linearised_share(
        wall, sea, design.response, design.reference(highest), highest * sea.hm0 / 2
    )
    applies = {
        "shallow": shallow,
        "deep": kph > 1,
        "goda_low": ~for_goda & (kph >= 0.5) & (kph <= 2.5),
        "goda_high": ~for_goda & (kph > 2.5),
        "swell": (sea.swell_share > 0.2) | (sea.tp == sea.swell_tp),
        "berm": berm,
        "breaking": breaking,
        "impulsive": impulsive,
        "reflection": np.asarray(wall.reflection < 1),
        "submerged": submerged,
        "nonlinear": np.asarray(nonlinear),
        "progressive": np.asarray(wall.reflection == 0),
        "crest": kept < _LEAST_LINEARISED,
    }
    reasons = np.zeros((len(kph), len(methods)), np.uint16)
    for bit, (name, (affected, _)) in enumerate(_REASONS.items()):
        reasons[applies[name] & waves & [method in affected for method in methods]] |= 1 << bit
    advised = np.where(
        for_goda & waves & ~submerged,
        np.where(impulsive, METHODS.index("goda_takahashi"), METHODS.index("goda")),
        METHODS.index("lwt" if regular else "spectral_lwt"),
    )
    return Judgement(kph[:, 0], ratio, reasons, advised[:, 0])


def _ever(flags: Flags) -> Flags:
    return np.asarray(flags.any(axis=1, keepdims=True))
