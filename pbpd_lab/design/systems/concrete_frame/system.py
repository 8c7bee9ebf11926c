"""The reinforced-concrete moment frame: beams that are stronger in hogging than in sagging, and loops that degrade."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import count
from typing import TypeAlias

import numpy as np

from pbpd_lab.analysis import Frame
from pbpd_lab.analysis.moment_frames import hinge_spans
from pbpd_lab.building import Building
from pbpd_lab.calculation import Term, total
from pbpd_lab.checks import LENGTH, Arguments
from pbpd_lab.components.concrete_beams import Beam
from pbpd_lab.components.concrete_columns import Column
from pbpd_lab.components.concrete_members import round_up
from pbpd_lab.design.method.column_trees import probable_strength
from pbpd_lab.design.method.forces import p_delta_forces
from pbpd_lab.design.sizing.briefs import Brief, CodeBrief
from pbpd_lab.design.sizing.mechanism import tree_of
from pbpd_lab.design.sizing.regions import usual
from pbpd_lab.design.sizing.schedule import Checks
from pbpd_lab.design.system import MULTIPLIER, Options, keep_ratios
from pbpd_lab.design.systems.common import base_moment
from pbpd_lab.design.systems.concrete import ConcretePlan, ConcreteSystem
from pbpd_lab.design.systems.concrete_frame.members import WIDEST_COLUMN, Members, worst_bending
from pbpd_lab.design.systems.concrete_frame.model import Layout, concrete_frame
from pbpd_lab.errors import AssumptionWarning, warn
from pbpd_lab.units import Array, Q, Quantity

Sizes: TypeAlias = tuple[list[Beam], dict[str, list[Column]]]

_FREE_ROUNDS = 2  # after these, columns may only grow, so that the loop must end


@dataclass(frozen=True, eq=False, kw_only=True)
class ConcreteMomentFrame(ConcreteSystem):
    """A reinforced-concrete moment frame, with sizes in millimeters. Besides the options of every `System`:

    - `concrete_strength`: f′c, a stress. The steel's options are the bars', and `expected_strength` includes hardening.
    - `beam_depth`: a length, the least depth, which sets the yield drift. By default it is a tenth of the longest bay.
    - `hinge_offset`: the length from a column's centerline to the beam's hinge, which is otherwise at the face.
    - `hogging_ratio`: x, a beam's hogging strength over its sagging strength, from 1 to 2.
    - `psi`: the margin ψ against a soft first story.
    - `multi_mode`: use Akbari and Mikhdooz's energy balance, which sums the energy of all modes.

    Bars, hoops and joints follow ACI 318-19. A `buildable` column keeps its section for two stories or more, never
    grows upward, and is as wide as its beams. Without that, the bars still fit and the hinges are still at the faces.
    A beam is written as ``400x700 7+4Ø28 2Ø12@100``, and a column as ``600x600 16Ø25 5Ø12@100``.

    It warns if a beam is too stocky to hinge in bending.
    """

    beam_depth: Quantity | None = None
    hinge_offset: Quantity | None = None
    hogging_ratio: float = 2.0
    psi: float = 1.1
    multi_mode: bool = False

    name = "concrete moment frame"
    period_rule = (0.016, 0.9)
    code_factors = (8.0, 5.5)

    def check_options(self, check: Arguments) -> None:
        if self.beam_depth is not None:
            depth = check.scalar("beam_depth", self.beam_depth, LENGTH)
            if depth < 0.3 or depth > 2:
                check.fail("beam_depth", self.beam_depth, "Give a depth from 0.3 to 2 m (12 to 78 in).")
        if self.hinge_offset is not None:
            hinge_spans(check, self.bays, self.hinge_offset)
        keep_ratios(self, check, hogging_ratio=replace(MULTIPLIER, high=2.0, example="1.5"), psi=MULTIPLIER)
        object.__setattr__(self, "multi_mode", check.flag("multi_mode", self.multi_mode))

    def usual_gravity(self) -> tuple[Quantity, ...]:
        return usual(self.region, "concrete_floor_load"), Q(4.0, "m"), Q(2.5, "m")

    def alternatives(self) -> Iterator[Options]:
        # A deeper beam yields sooner, which lowers the base shear, and it pulls less on its joints.
        if self._depth < 2:
            yield {"beam_depth": Q(min(round_up(1.3 * self._depth), 2.0), "m")}
        yield from super().alternatives()

    @cached_property
    def _depth(self) -> float:
        if self.beam_depth is None:
            return round_up(max(self.si.spans.max() / 10, 0.35))
        return Arguments().scalar("beam_depth", self.beam_depth, LENGTH)

    def estimate_yield_drift(self, building: Building) -> float:
        return float(self.si.materials.yield_strain * self.si.spans.mean() / (2 * self._depth))

    @cached_property
    def si(self) -> ConcretePlan:
        return replace(super().si, multi_mode=self.multi_mode)

    def proportion(self, brief: Brief) -> Frame:
        return self._iterate_hinge_offsets(brief, partial(self._size_for_mechanism, brief))

    def proportion_for_code(self, brief: CodeBrief) -> Frame:
        """Size every member for its elastic forces and for drift, and the columns by the strong-column rule too.

        - `brief`: the building, the code's forces, and the elastic member forces of the previous round.
        """
        return self._iterate_hinge_offsets(brief, partial(self._size_for_code, brief))

    def _iterate_hinge_offsets(self, brief: Brief | CodeBrief, size: Callable[[Members], Sizes]) -> Frame:
        """Repeat `size` until the columns' faces, at which the beams hinge, stop moving. Then build the model."""
        plan, building, steps = self.si, brief.building, len(brief.sheet.steps)
        sides = {kind: [self._depth] * building.stories for kind in plan.lines}
        least, layout = {kind: [0.0] * building.stories for kind in sides}, self._layout(building, sides)
        for number in count(1):
            del brief.sheet.steps[steps:]
            beams, columns = size(Members(brief.schedule, plan, building, layout, self.expected_strength, least))
            sides = {kind: [column.si.depth for column in line] for kind, line in columns.items()}
            assumed, layout = layout, self._layout(building, sides)
            if np.array_equal(assumed.offsets, layout.offsets):
                break
            if number >= _FREE_ROUNDS:
                least = sides
        _warn_if_stocky(min(layout.clear.min(axis=1) / [beam.si.depth - beam.si.cover for beam in beams]))
        return concrete_frame(plan, building, layout, beams, columns)

    def _layout(self, building: Building, sides: dict[str, list[float]]) -> Layout:
        plan = self.si
        offsets = np.minimum(np.transpose([sides[kind] for kind in plan.kinds]), WIDEST_COLUMN * plan.spans.min()) / 2
        if self.hinge_offset is not None:
            offsets[:] = Arguments().scalar("hinge_offset", self.hinge_offset, LENGTH.or_zero())
        return Layout(plan.spans, plan.loads(building), offsets, plan.column_loads(building))

    def _size_for_mechanism(self, brief: Brief, members: Members) -> Sizes:
        n = brief.sheet.given("Number of bays", "n", len(members.layout.spans))
        M_pc = base_moment(brief, self.psi, n)
        beams = self._beams(brief, members, n, M_pc)
        probable = self._probable_moments(brief, members.layout.strengths(beams))
        return beams, {
            kind: _columns_from_trees(brief, members, kind, beams, probable, M_pc.value) for kind in self.si.lines
        }

    def _beams(self, brief: Brief, members: Members, n: Term, M_pc: Term) -> list[Beam]:
        """Choose the beams from the work equation, with one sagging and one hogging hinge in each."""
        sheet, layout, V_i = brief.sheet, members.layout, brief.story_shears
        x = sheet.given("Hogging over sagging strength", "x", self.hogging_ratio)
        rotation = sheet.given("Σ L/L′ over the bays", "Θ", (layout.spans / layout.clear).sum(axis=1))
        share = (brief.work - 2 * n * M_pc) * V_i / ((1 + x) * total(rotation * V_i))
        sagging = sheet.step("Sagging moments", "M_sag", share, "N*m")
        hogging = sheet.step("Hogging moments", "M_hog", x * sagging, "N*m")
        return members.beams(self._depth, x.value, sagging.value, hogging.value, np.zeros(len(layout.loads)))

    def _probable_moments(self, brief: Brief, strengths: Array) -> Array:
        sheet = brief.sheet
        factor = sheet.given("Probable over nominal strength", "Ω_b", self.expected_strength)
        probable = []
        for sense, nominal in zip(("sagging", "hogging"), strengths, strict=True):
            M_n = sheet.given(f"Nominal {sense} moments of the beams chosen", f"M_n{sense[0]}", nominal, "N*m")
            formula = probable_strength(overstrength=factor, nominal=M_n)
            probable.append(sheet.step(f"Probable {sense} moments", f"M_pr{sense[0]}", formula, "N*m").value)
        return np.array(probable)

    def _size_for_code(self, brief: CodeBrief, members: Members) -> Sizes:
        groups = [("beam", story) for story in range(1, brief.building.stories + 1)]
        *_, sagging, hogging = np.transpose([brief.demands[group] for group in groups])
        beams = members.beams(
            depth=self._depth,
            ratio=self.hogging_ratio,
            sagging=np.maximum(sagging, hogging / self.hogging_ratio),
            hogging=hogging,
            inertias=np.array([brief.inertias[group] for group in groups]),
        )
        return beams, {kind: _columns_for_code(brief, members, kind, beams) for kind in self.si.lines}


def _columns_from_trees(
    brief: Brief, members: Members, kind: str, beams: list[Beam], probable: Array, M_pc: float
) -> list[Column]:
    """Size one kind of column from its trees, swaying either way."""
    building, layout, drift = brief.building, members.layout, brief.drift if brief.p_delta else 0.0
    cases, trees = members.cases(kind), []
    for line, sway in cases:
        joints, opposite = (layout.joint_moments(probable, line, way) for way in (sway, -sway))
        # The two exterior lines share their 2 M_pc as they share the beams' moments.
        base = 2 * M_pc * (joints.sum() / (joints + opposite).sum() if kind == "exterior column" else 1)
        weights = building.si.weights * layout.tributary(line) / layout.spans.sum()
        tree = tree_of(building, brief.forces.value, joints, base, p_delta_forces(weights=weights, drift=drift))
        trees.append((tree.shears, tree.bottom_moments, tree.top_moments))
    moments, shears = np.abs(trees)[:, 1:].max(axis=1), np.abs(trees)[:, 0].max(axis=0)
    axial = np.array([layout.axial_range(probable, *case) for case in cases])
    for title, symbol, values, unit in (
        ("moments", "M", moments.max(axis=0), "N*m"),
        ("shears", "V", shears, "N"),
        ("largest compression", "P", axial.max(axis=(0, 1)), "N"),
        ("least compression", "N", axial.min(axis=(0, 1)), "N"),
    ):
        brief.sheet.given(f"{kind.capitalize()} tree: {title}", f"{symbol}_{kind[:3]}", values, unit)
    joints = members.joint_shears(beams, kind == "interior column")
    brief.sheet.given(f"Shears in the joints of an {kind}", f"V_j{kind[0]}", joints, "N")
    return members.columns(kind, beams, axial, moments, shears)


def _columns_for_code(brief: CodeBrief, members: Members, kind: str, beams: list[Beam]) -> list[Column]:
    """Choose one kind of column in a force-based design."""
    building, layout, cases = brief.building, members.layout, members.cases(kind)
    strengths = layout.strengths(beams)
    # The columns above and below a joint each take half of its beams' moments. At the roof there is only one.
    joints = 1.2 * np.array([layout.joint_moments(strengths, *case) for case in cases])
    joints[:, :-1] /= 2
    ends = np.maximum(joints, np.pad(joints[:, :-1], ((0, 0), (1, 0))))
    mechanism = np.array([layout.axial_range(strengths, *case) for case in cases])

    def strong_column(story: int, column: Column) -> Checks:
        supplied = column.si.least_moment(mechanism[..., story - 1])
        return {"strong column": worst_bending(ends[:, story - 1], supplied, "M_u/M_n")}

    def stiffness(story: int, column: Column) -> Checks:
        return {"drift": brief.inertias[kind, story] / column.si.inertia}

    demands = [brief.demands[kind, story] for story in range(1, building.stories + 1)]
    _, moments, shears, tension, compression, *_ = np.transpose(demands)
    return members.columns(
        kind,
        beams,
        axial=np.array([[-tension, compression]]),
        moments=moments[None],
        shears=np.maximum(shears, members.probable / 1.2 * 2 * ends.max(axis=0) / building.si.heights),
        more_strength=strong_column,
        stiffness=stiffness,
    )


def _warn_if_stocky(slenderness: float) -> None:
    """Warn if a beam's clear span is under four times its effective depth (ACI 318-19, 18.6.2.1)."""
    if slenderness < 4:
        warn(
            f"The stockiest beam spans {slenderness:.2f} times its effective depth, but the design assumes "
            "hinges in bending, for which ACI 318 asks for 4. Widen that bay, or reduce beam_depth.",
            AssumptionWarning,
        )
