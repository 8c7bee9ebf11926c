"""Strength deterioration of plastic hinges, and fracture of members."""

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
from pbpd_lab.model.rules import Buckling, IMKRule, Takeda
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
# These limits are assumed, and are of the order that tests report. A core's strain is averaged over its whole brace.
_FRACTURE = {"brace": 0.02, "core": 0.03, "plate": 0.025, "link": 0.15, "coupling beam": 0.09}
_BEAMS, _COLUMNS = ("beam", "segment", "link"), ("column", "wall")


@dataclass(frozen=True, kw_only=True)
class Deterioration:
    """The parameters of the modified Ibarra-Medina-Krawinkler hinge. Rotations are plastic rotations, in radians.

    - `capping_ratio`: the peak (capping) moment over the yield moment My.
    - `cap_rotation`: the rotation at the peak moment.
    - `post_cap_rotation`: the further rotation in which the falling branch would reach zero.
    - `residual_strength`: the moment at which the falling branch ends, as a fraction of My.
    - `ultimate_rotation`: the rotation at which the hinge fractures.
    - `cyclic_capacity`: Λ, such that the hinge can dissipate the energy Λ My. An excursion that dissipates E removes
      the fraction E/(Λ My − ΣE) of the strength in the opposite direction, both before and after the peak. With None
      there is no cyclic deterioration.

    The unloading stiffness does not deteriorate, since the hinge is rigid until it yields.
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
        """Return the deterioration parameters of one member.

        - `frame`: a frame from `with_deterioration`.
        - `member`: the member's name, such as ``"beam 2-1"``.
        """
        require_frame(frame)
        pieces = frame.si.pieces(member_index(frame, member))
        for slip in frame.si.slips:
            if slip.member in pieces and isinstance(imk := slip.rule, IMKRule):
                return cls(
                    capping_ratio=imk.ratio,
                    cap_rotation=imk.cap,
                    post_cap_rotation=imk.post_cap,
                    residual_strength=imk.residual,
                    ultimate_rotation=slip.fracture,
                    cyclic_capacity=imk.capacity if math.isfinite(imk.capacity) else None,
                )
        raise InputError(f"{member!r} has no hinge that deteriorates. Give a frame from with_deterioration.")


def with_deterioration(
    frame: Frame,
    *,
    beams: Deterioration | None = None,
    columns: Deterioration | None = None,
    fracture: Mapping[str, Ratio | None] | None = None,
) -> Frame:
    """Return a copy of a frame whose hinges deteriorate, and whose braces, plates and links can fracture.

    Steel hinges have bilinear hysteresis, and concrete hinges peak-oriented hysteresis.

    - `frame`: the frame to copy.
    - `beams`: the `Deterioration` of beams, links and the special segments of a truss.
    - `columns`: the `Deterioration` of columns and walls.
    - `fracture`: the plastic strain or rotation at which each kind of member fractures, or None for never. The defaults
      are assumed: ``{"brace": 0.02, "core": 0.03, "plate": 0.025, "link": 0.15, "coupling beam": 0.09}``. A core is any
      brace that is designated to yield and does not buckle.

    Without `beams` or `columns`, a member keeps any rule that it has, or else gets one from a regression: that of
    Lignos and Krawinkler (2011) for steel beams, Lignos et al. (2019) for steel columns, and Haselton et al. for
    concrete. A `RangeWarning` names members outside the range of the tests. Walls, links and segments have no
    regression, and get an assumed rule. `Deterioration.of` shows any member's rule.

    The hinges keep the model's yield moments. As is usual, a column's is fixed at its value under gravity, though the
    column can still yield axially. A beam's span keeps one hinge, at its middle, which does not deteriorate.
    """
    require_frame(frame)
    with Arguments() as check:
        for name, rule in (("beams", beams), ("columns", columns)):
            check_rule(check, name, rule)
        limits = _fracture_limits(check, fracture)
    members, defaults = frame.si.members, DefaultHinges(frame)
    given = dict.fromkeys(_BEAMS, beams) | dict.fromkeys(_COLUMNS, columns)
    has_rule = {slip.member for slip in frame.si.slips if isinstance(slip.rule, IMKRule)}
    rules = {}
    for index in _hinging(frame):
        if rule := given[members[index].role]:
            rules[index] = rule
        elif index not in has_rule:
            rules[index] = Deterioration(**defaults.of(index))
    defaults.warn()

    def with_fracture(slip: Slip) -> Slip:
        kind = _fracture_kind(members[slip.member], slip)
        return slip._replace(fracture=limits[kind]) if kind in limits else slip

    deteriorated = deteriorating(frame, rules)
    return changed(deteriorated, slips=map(with_fracture, deteriorated.si.slips))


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
    """The members with a hinge at an end. A beam with axial force, as beside a link, keeps its yield surface."""
    members, slips = frame.si.members, frame.si.slips
    struts = {slip.member for slip in slips if slip.axial and members[slip.member].role in _BEAMS}
    bent = dict.fromkeys(slip.member for slip in slips if slip.moment and slip.location != "span")
    return [index for index in bent if members[index].role in _BEAMS + _COLUMNS and index not in struts]


def deteriorating(frame: Frame, rules: Mapping[int, Deterioration]) -> Frame:
    """Return a copy of the frame in which the end hinges of these members have these rules."""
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
            slips.append(_with_imk_rule(slip, low, high, rules[slip.member]))
    for pieces, each in stations.items():
        middle = sum(map(frame.si.length, pieces)) / 2
        slips.append(each[int(np.argmin([abs(frame.si.distance(station) - middle) for station in each]))])
    for index, load in squashing.items():
        length = frame.si.length(index)
        slips.append(Slip(index, "length", 0.5, -load * length, load * length, False, axial=length))
    _warn_of_spans(frame, [s for s in slips if frame.si.pieces(s.member) in stations and s.location != "span"])
    return changed(frame, slips=slips)


def _with_imk_rule(slip: Slip, low: float, high: float, rule: Deterioration) -> Slip:
    imk = IMKRule(
        ratio=float(rule.capping_ratio),
        cap=float(rule.cap_rotation),
        post_cap=float(rule.post_cap_rotation),
        residual=float(rule.residual_strength),
        capacity=rule.cyclic_capacity or math.inf,
        peak_oriented=isinstance(slip.rule, Takeda) or (isinstance(slip.rule, IMKRule) and slip.rule.peak_oriented),
    )
    hardening = (imk.ratio - 1) * high / imk.cap
    return slip._replace(low=low, high=high, hardening=hardening, rule=imk, fracture=float(rule.ultimate_rotation))


def _warn_of_spans(frame: Frame, ends: list[Slip]) -> None:
    """Warn if a heavy load would move the sagging hinge into the span, where the model no longer has one."""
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
