"""Hinges that soften and wear out, and members that fracture."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pbpd_lab.analysis.backbones import yield_moments
from pbpd_lab.analysis.default_hinges import DefaultHinges
from pbpd_lab.checks import FACTOR, PORTION, Arguments, Kind, rounded_up
from pbpd_lab.errors import AssumptionWarning, InputError, warn
from pbpd_lab.model.frame import Frame, changed, member_index, require_frame
from pbpd_lab.model.rules import Buckling, Takeda, Wear
from pbpd_lab.model.structure import Member, Slip
from pbpd_lab.units import Ratio

_ROTATION = Kind("a plastic rotation in radians", "", "0.025", low=1e-4, low_allowed=True, high=1.0)
_FIELDS = {
    "capping_ratio": replace(FACTOR, low=1.0, low_allowed=True, high=3.0),
    "cap_rotation": _ROTATION,
    "post_cap_rotation": _ROTATION,
    "residual_strength": PORTION.or_zero(),
    "ultimate_rotation": _ROTATION,
}
_LIMIT = Kind("a plastic strain or rotation", "", "0.02", high=0.5)
# Assumed, and of the order that tests report. A core's strain is taken over the whole length of its brace.
_FRACTURE = {"brace": 0.02, "core": 0.03, "plate": 0.025, "link": 0.15, "coupling beam": 0.09}
_BEAMS, _COLUMNS = ("beam", "segment", "link"), ("column", "wall")


@dataclass(frozen=True, kw_only=True)
class Deterioration:
    """The modified Ibarra-Medina-Krawinkler hinge. Its rotations are plastic ones, in radians.

    From its yield moment My it hardens to `capping_ratio` times My at `cap_rotation`. It then softens on a line that
    would reach zero after a further `post_cap_rotation`, as far as `residual_strength` times My, and it breaks at
    `ultimate_rotation`.

    `cyclic_capacity` is Λ: the hinge can absorb an energy of Λ My. An excursion that absorbs E takes the share
    E/(Λ My − ΣE) from the strength the other way, both before and after the cap. With None, cycles cost nothing.
    Unloading never softens, since the hinge is rigid until it yields.
    """

    capping_ratio: Ratio = 1.1
    cap_rotation: Ratio = 0.025
    post_cap_rotation: Ratio = 0.2
    residual_strength: Ratio = 0.4
    ultimate_rotation: Ratio = 0.4
    cyclic_capacity: float | None = None

    def __post_init__(self) -> None:
        with Arguments() as check:
            for name, kind in _FIELDS.items():
                object.__setattr__(self, name, check.scalar(name, getattr(self, name), kind))
            if self.cyclic_capacity is not None:
                capacity = check.scalar(
                    "cyclic_capacity", self.cyclic_capacity, replace(FACTOR, example="1.0, or None")
                )
                object.__setattr__(self, "cyclic_capacity", capacity)
            if self.ultimate_rotation < self.cap_rotation:
                fix = f"It must be at least cap_rotation, {rounded_up(self.cap_rotation)}."
                check.fail("ultimate_rotation", self.ultimate_rotation, fix)

    @classmethod
    def of(cls, frame: Frame, member: str) -> "Deterioration":
        """The rule that a member of a deteriorating frame has."""
        require_frame(frame)
        pieces = frame.si.pieces(member_index(frame, member))
        for slip in frame.si.slips:
            if slip.member in pieces and isinstance(wear := slip.rule, Wear):
                return cls(
                    capping_ratio=wear.ratio,
                    cap_rotation=wear.cap,
                    post_cap_rotation=wear.post_cap,
                    residual_strength=wear.residual,
                    ultimate_rotation=slip.fracture,
                    cyclic_capacity=wear.capacity if math.isfinite(wear.capacity) else None,
                )
        raise InputError(f"{member!r} has no hinge that deteriorates. Give a frame from with_deterioration.")


def with_deterioration(
    frame: Frame,
    *,
    beams: Deterioration | None = None,
    columns: Deterioration | None = None,
    fracture: Mapping[str, Ratio | None] | None = None,
) -> Frame:
    """A copy of `frame` that can lose its strength. Steel hinges have bilinear loops, and concrete ones peak-oriented.

    `beams` serves beams, links and a truss's segments, and `columns` serves columns and walls. Without it, a member
    keeps any rule that it has, or else gets its own from a regression: Lignos and Krawinkler's for steel beams, Lignos
    et al.'s for steel columns, and Haselton's for concrete. A `RangeWarning` names those outside the range of the
    tests. Walls, links and segments have no regression, and get an assumed rule. `Deterioration.of` shows any rule.

    `fracture` changes the plastic strain or rotation at which a member breaks, or with None removes it. These are
    assumed: ``{"brace": 0.02, "core": 0.03, "plate": 0.025, "link": 0.15, "coupling beam": 0.09}``. A core is any
    brace that is meant to yield and does not buckle.

    The hinges keep the model's yield moments. As is usual, a column's is fixed at its value under gravity, though the
    column can still be squashed. A beam's span keeps one hinge, at its middle, which does not deteriorate.
    """
    require_frame(frame)
    with Arguments() as check:
        for name, rule in (("beams", beams), ("columns", columns)):
            check_rule(check, name, rule)
        limits = _fracture_limits(check, fracture)
    members, defaults = frame.si.members, DefaultHinges(frame)
    given = dict.fromkeys(_BEAMS, beams) | dict.fromkeys(_COLUMNS, columns)
    has_rule = {slip.member for slip in frame.si.slips if isinstance(slip.rule, Wear)}
    rules = {}
    for index in _hinging(frame):
        if rule := given[members[index].role]:
            rules[index] = rule
        elif index not in has_rule:
            rules[index] = Deterioration(**defaults.of(index))
    defaults.warn()

    def breakable(slip: Slip) -> Slip:
        kind = _fracture_kind(members[slip.member], slip)
        return slip._replace(fracture=limits[kind]) if kind in limits else slip

    worn = deteriorating(frame, rules)
    return changed(worn, slips=map(breakable, worn.si.slips))


def check_rule(check: Arguments, name: str, rule: object) -> None:
    if rule is not None:
        check.instance(name, rule, Deterioration, "analysis.Deterioration(cap_rotation=0.025, ...)")


def _fracture_limits(check: Arguments, given: Mapping[str, Ratio | None] | None) -> dict[str, float]:
    if given is not None and not isinstance(given, Mapping):
        check.fail("fracture", given, "Give a limit for each kind that you change, as in {'brace': 0.015}.")
        return {}
    limits = dict(_FRACTURE)
    for name, limit in (given or {}).items():
        kind = check.choice("a key of fracture", name, _FRACTURE)
        limits[kind] = math.inf if limit is None else check.scalar(f"fracture[{name!r}]", limit, _LIMIT)
    return limits


def _fracture_kind(member: Member, slip: Slip) -> str | None:
    if isinstance(slip.rule, Buckling):
        return "brace" if slip.low else "plate"
    if slip.shear and member.role in _BEAMS:
        return "coupling beam" if isinstance(slip.rule, Takeda) else "link"
    return "core" if member.role == "brace" and slip.designated else None


def _hinging(frame: Frame) -> list[int]:
    """The members with a hinge at an end. A beam that works as a strut, as beside a link, keeps its yield surface."""
    members, slips = frame.si.members, frame.si.slips
    struts = {slip.member for slip in slips if slip.axial and members[slip.member].role in _BEAMS}
    bent = dict.fromkeys(slip.member for slip in slips if slip.moment and slip.location != "span")
    return [index for index in bent if members[index].role in _BEAMS + _COLUMNS and index not in struts]


def deteriorating(frame: Frame, rules: Mapping[int, Deterioration]) -> Frame:
    """Give the end hinges of these members their rules."""
    members, strengths = frame.si.members, yield_moments(frame)
    rules = {piece: rule for index, rule in rules.items() for piece in frame.si.pieces(index)}
    stations: dict[tuple[int, ...], list[Slip]] = {}
    squashing: dict[int, float] = {}
    slips = []
    for index, slip in enumerate(frame.si.slips):
        is_span = slip.location == "span"
        if slip.member not in rules or not slip.moment or (is_span and members[slip.member].role != "beam"):
            slips.append(slip)
        elif is_span:
            stations.setdefault(frame.si.pieces(slip.member), []).append(slip)
        elif slip.axial:  # a face of the yield surface. The steeper one meets the axis at the squash load
            squashing[slip.member] = min(squashing.get(slip.member, math.inf), slip.high / abs(slip.axial))
        else:
            low, high = strengths.get(index, (slip.low, slip.high))
            if not high > 0:
                raise InputError(f"Gravity alone squashes {members[slip.member].name!r}. Give it a larger section.")
            slips.append(_worn(slip, low, high, rules[slip.member]))
    for pieces, each in stations.items():
        middle = sum(map(frame.si.length, pieces)) / 2
        slips.append(each[int(np.argmin([abs(frame.si.distance(station) - middle) for station in each]))])
    for index, load in squashing.items():
        length = frame.si.length(index)
        slips.append(Slip(index, "length", 0.5, -load * length, load * length, False, axial=length))
    _warn_of_spans(frame, [s for s in slips if frame.si.pieces(s.member) in stations and s.location != "span"])
    return changed(frame, slips=slips)


def _worn(slip: Slip, low: float, high: float, rule: Deterioration) -> Slip:
    wear = Wear(
        ratio=float(rule.capping_ratio),
        cap=float(rule.cap_rotation),
        post_cap=float(rule.post_cap_rotation),
        residual=float(rule.residual_strength),
        capacity=rule.cyclic_capacity or math.inf,
        peak_oriented=isinstance(slip.rule, Takeda) or (isinstance(slip.rule, Wear) and slip.rule.peak_oriented),
    )
    hardening = (wear.ratio - 1) * high / wear.cap
    return slip._replace(low=low, high=high, hardening=hardening, rule=wear, fracture=float(rule.ultimate_rotation))


def _warn_of_spans(frame: Frame, ends: list[Slip]) -> None:
    """A heavy load moves the sagging hinge into the span, where there is then none to find it."""
    worst, name = 1.0, ""
    for left, right in pairwise(ends):
        if right.member in frame.si.pieces(left.member) and (beam := frame.si.members[left.member]).load > 0:
            both = left.high - right.low
            clear = frame.si.distance(right) - frame.si.distance(left)
            beyond = max(clear - math.sqrt(2 * both / beam.load), 0)
            worst, name = min((worst, name), (1 - beam.load * beyond**2 / 2 / both, beam.name))
    if worst < 0.95:
        warn(
            f"Under its load, {name!r} would hinge inside its span, and resist {1 - worst:.0%} less sway than with "
            "these hinges at its ends. Lower its sagging strength to suit, or use with_backbone.",
            AssumptionWarning,
        )
