"""The steel moment frame: hinges at both ends of every beam, and at the column bases."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from pbpd_lab.analysis import Frame
from pbpd_lab.analysis.moment_frames import hinge_spans
from pbpd_lab.building import Building
from pbpd_lab.calculation import Term, over
from pbpd_lab.checks import PORTION, Arguments
from pbpd_lab.components import Section
from pbpd_lab.components.catalogs import Family
from pbpd_lab.components.steel_joints import cut_ratio
from pbpd_lab.design.method.column_trees import column_tree, probable_strength
from pbpd_lab.design.method.yielding_members import beam_strengths, hinge_rotation
from pbpd_lab.design.sizing.briefs import Brief, CodeBrief
from pbpd_lab.design.sizing.mechanism import Mechanism, clear_spans, probable_shear, projected_moment
from pbpd_lab.design.sizing.regions import regional
from pbpd_lab.design.sizing.schedule import PASSES, Checks, Schedule, broken, ratio_text
from pbpd_lab.design.system import MULTIPLIER, Options, Plan, System, keep_ratios
from pbpd_lab.design.systems.columns import ColumnLine, Columns, half_depths, headroom
from pbpd_lab.design.systems.common import base_moment, expected_strength, iterate_hinge_offsets, steel_columns
from pbpd_lab.errors import ColumnFaceError, NoSizeError
from pbpd_lab.units import Array, Q, Quantity, Ratio


class Members(NamedTuple):
    """The sections of a frame, from the bottom up."""

    beams: Sequence[Section]
    columns: Columns


@dataclass(frozen=True, eq=False)
class MomentPlan(Plan):
    """A steel moment frame's options in SI."""

    offset: float  # from a centerline to a hinge, if the user has fixed it
    at_faces: bool  # whether the hinges lie at the columns' faces
    reduction: float  # the plastic moment at the hinge over that of the full beam
    overstrength: float  # C_pr R_y

    def hinge(self, beam: Section) -> float:
        """The nominal plastic moment at a beam's hinge, in N·m."""
        return self.reduction * self.steel.plastic_moment(beam)

    def probable(self, beam: Section) -> float:
        """The probable moment at a beam's hinge, in N·m."""
        return probable_strength(overstrength=self.overstrength, nominal=self.hinge(beam))

    def offsets(self, building: Building, members: Members | None) -> Array:
        """The distance from each column's centerline to the beam hinges beside it, by floor and line."""
        if members and self.at_faces:
            return half_depths(self, members.columns)
        return np.full((building.stories, len(self.spans) + 1), self.offset)

    def mechanism(self, building: Building, beams: Sequence[Section], offsets: Array) -> Mechanism:
        """The mechanism with the beams at their probable moments."""
        moments = np.array([self.probable(beam) for beam in beams])
        return Mechanism(building, self.spans, offsets, moments, self.loads(building), self.column_loads(building))


@dataclass(frozen=True, eq=False, kw_only=True)
class MomentFrame(System):
    """A steel moment frame. Besides the options of every `System`:

    - `beams`, `columns`: the families to choose from, as for `components.catalog`. Where a whole series runs out,
      welded I-sections follow it.
    - `hinge_offset`: the length from a column's centerline to the beam's hinge, which is otherwise at the column's
      face. Unless the section is reduced, the beam must be reinforced up to there; that reinforcement is not designed.
    - `reduced_section`: the plastic moment at the hinge over that of the full beam; below 1 if the flanges are cut. It
      needs a `hinge_offset` beyond the columns' faces, where the full beam is then checked. Only shapes that reach it
      with at least half of their flanges' width reduced_moment are chosen.
    - `psi`: the margin ψ against a soft first story.
    - `strain_hardening`: C_pr, the hinges' probable moment over their expected plastic moment.
    """

    beams: Family = regional("beams")
    columns: Family = regional("columns")
    hinge_offset: Quantity | None = None
    reduced_section: Ratio = 1.0
    psi: float = 1.1
    strain_hardening: float = 1.1

    name = "steel moment frame"
    period_rule = (0.028, 0.8)
    code_factors = (8.0, 5.5)
    families = ("beams", "columns")

    def check_options(self, check: Arguments) -> None:
        if self.hinge_offset is not None:
            hinge_spans(check, self.bays, self.hinge_offset)
        keep_ratios(self, check, reduced_section=PORTION, psi=MULTIPLIER, strain_hardening=MULTIPLIER)
        if self.hinge_offset is None and self.reduced_section < 1:
            check.fail("reduced_section", self.reduced_section, "Give hinge_offset too, to say where the cut is.")

    def estimate_yield_drift(self, building: Building) -> float:
        return 0.01

    def alternatives(self) -> Iterator[Options]:
        if self.hinge_offset is not None and self.reduced_section < 1:
            cuts = [round(self.reduced_section + step, 2) for step in (-0.05, 0.05, -0.15, 0.15)] + [0.7]
            yield from ({"reduced_section": cut} for cut in cuts if 0.5 <= cut < 1)
            if 3 * self.si.offset < self.si.spans.min():
                yield {"hinge_offset": 1.25 * Q(self.hinge_offset)}
        yield from super().alternatives()
        if self.hinge_offset is not None:
            yield {"reduced_section": 1, "hinge_offset": None}

    @cached_property
    def si(self) -> MomentPlan:
        spans, clear = hinge_spans(Arguments(), self.bays, self.hinge_offset)
        return MomentPlan(
            **vars(super().si),
            offset=float(spans[0] - clear[0]) / 2,
            at_faces=self.buildable and self.hinge_offset is None,
            reduction=float(self.reduced_section),
            overstrength=self.strain_hardening * self.expected_strength,
        )

    def proportion(self, brief: Brief) -> Frame:
        """Size the column bases, then the beams from the work equation, then the columns from their trees.

        - `brief`: the building, its design forces and its drifts.
        """
        n = brief.sheet.given("Number of bays", "n", len(self.si.spans))
        M_pc = base_moment(brief, self.psi, n)

        def size(before: Members | None) -> Members:
            offsets = self.si.offsets(brief.building, before)
            beams = self._beams(brief, n, M_pc, clear_spans(self.si.spans, offsets))
            return Members(beams, self._columns(brief, beams, offsets, M_pc))

        members = iterate_hinge_offsets(brief, size) if self.si.at_faces else size(None)
        self._check_faces(brief.schedule, brief.building, members)
        return self._model(brief.building, members)

    def _beams(self, brief: Brief, n: Term, M_pc: Term, clear: Array) -> list[Section]:
        """Choose each floor's beams for the plastic moment that the work equation requires."""
        sheet, by_floor = brief.sheet, hinge_rotation(spans=self.si.spans, clear_spans=clear)
        title = "Hinge rotation of one floor per unit θ, Σ 2L/L′"
        rotation = sheet.given(title, "Θ", by_floor if self.si.at_faces else by_floor[0])
        moments = beam_strengths(
            overturning=brief.work, bays=n, base_moment=M_pc, story_shears=brief.story_shears, rotation=rotation
        )
        M_pb = sheet.step("Beam moments", "M_pb", moments, "N*m")

        def mechanism(floor: int, beam: Section) -> Checks:
            strength = self._mean_end_moment(beam, loads[floor], longest[floor])
            is_full = math.isclose(strength, self.si.steel.resistance_factor * self.si.steel.plastic_moment(beam))
            return {"mechanism": over(needed[floor], strength, "M_pb/φM_p" if is_full else "M_pb/φM_av", "N*m")}

        needed, loads, longest = M_pb.value.tolist(), self.si.loads(brief.building).tolist(), clear.max(axis=1).tolist()
        return [
            self._beam(brief, floor, spans, partial(mechanism, floor)) for floor, spans in enumerate(clear.tolist())
        ]

    def _mean_end_moment(self, beam: Section, load: float, clear: float) -> float:
        """The mean of a beam's two end moments in the mechanism. A hinge inside the span lowers the sagging one."""
        phi = self.si.steel.resistance_factor
        end, middle = phi * self.si.hinge(beam), phi * self.si.steel.plastic_moment(beam)
        beyond = max(clear - math.sqrt(2 * (end + middle) / load), 0) if load else 0
        return max(end + min(end, middle - load * beyond**2 / 2), 1e-9) / 2

    def _beam(
        self, brief: Brief | CodeBrief, floor: int, clear: list[float], lateral: Callable[[Section], Checks]
    ) -> Section:
        """Choose the beam of a `floor`, counted from 0. `lateral` gives the checks for the lateral forces."""
        plan, steel = self.si, self.si.steel
        load, height = float(plan.loads(brief.building)[floor]), float(brief.building.si.heights[floor])
        gravity = load * float(plan.spans.max()) ** 2 / 8

        def checks(beam: Section) -> Checks:
            ratios = lateral(beam) | {
                "gravity": steel.bending(beam, gravity),
                "shear": steel.shear(beam, max(probable_shear(plan.probable(beam), span, load) for span in clear)),
                "compactness": steel.compactness(beam),
            }
            if plan.reduction < 1:
                ratios["flange cut"] = cut_ratio(beam.si, plan.reduction)
            return ratios | headroom(plan, beam, height)

        # Most shapes fail on `lateral`, which is quick. They are tried in full only to name the nearest.
        every = self.shapes("beams", "I")
        shapes = chain((beam for beam in every if brief.schedule.passes(("beam", floor + 1), lateral(beam))), every)
        return brief.schedule.choose("beam", floor + 1, shapes, checks, length=plan.spans.sum(), designated=True)

    def _columns(self, brief: Brief, beams: Sequence[Section], offsets: Array, M_pc: Term) -> Columns:
        """Choose each kind of column for the largest forces in its trees, with sway in either direction."""
        sheet, plan = brief.sheet, self.si
        M_p = sheet.given("Hinges of the beams chosen", "M_p", np.array([*map(plan.hinge, beams)]), "N*m")
        R_y = expected_strength(brief, self)
        C_pr = sheet.given("Strain hardening", "C_pr", self.strain_hardening)
        sheet.step("Probable moments", "M_pr", probable_strength(overstrength=C_pr * R_y, nominal=M_p), "N*m")
        mechanism, columns = plan.mechanism(brief.building, beams, offsets), {}
        drift = brief.drift if brief.p_delta else 0.0
        tree = partial(mechanism.tree, forces=brief.forces.value, base_moment=M_pc.value, drift=drift)
        _state_leeward_tree(brief, mechanism, M_pc)
        for kind, lines in plan.lines.items():
            cases = [
                (actions.axial_forces, np.maximum(abs(each.bottom_moments), abs(each.top_moments)), each.shears)
                for actions, each in (tree(line, sway) for line in lines for sway in (1, -1))
            ]
            forces = np.abs(cases).max(axis=0)
            sheet.given(f"{kind.capitalize()} tree: moments", f"M_{kind[:3]}", forces[1], "N*m")
            sheet.given(f"{kind.capitalize()} tree: axial forces", f"P_{kind[:3]}", forces[0], "N")
            shapes = self.shapes("columns", "I")
            columns[kind] = steel_columns(brief, plan, kind, shapes, beams, forces.T.tolist(), hinging=True)
        return columns

    def _check_faces(self, schedule: Schedule, building: Building, members: Members) -> None:
        """Check that a reduced section yields before the full beam does at the face of the chosen column."""
        plan = self.si
        if plan.reduction == 1:
            return
        floors = zip(members.beams, plan.loads(building), half_depths(plan, members.columns), strict=True)
        for story, (beam, load, halves) in enumerate(floors, 1):
            stub = max(plan.offset - halves.min(), 0)
            face = max(projected_moment(plan.probable(beam), span - 2 * plan.offset, load, stub) for span in plan.spans)
            ratio = over(face, self.expected_strength * plan.steel.plastic_moment(beam), "M_f/M_pe", "N*m")
            inside = broken({"cut outside the column": over(halves.max(), plan.offset, "e_face/e", "m")})
            schedule.add_checks(("beam", story), {"column face": ratio} | inside)
            if inside and not schedule.given:
                raise NoSizeError(f"The reduced section of the beam of story {story} lies inside a column.")
            # A heavier beam has a stronger hinge too, so choosing again would not help.
            if ratio > PASSES and not schedule.given:
                raise ColumnFaceError(
                    f"The beam of story {story}, {beam}, has {ratio_text(ratio)} times its capacity at the column face."
                )

    def proportion_for_code(self, brief: CodeBrief) -> Frame:
        """Size every member for its elastic forces and for drift, and the columns by the strong-column rule too.

        - `brief`: the building, the code's forces, and the elastic member forces of the previous round.
        """
        plan, building, stiffest = self.si, brief.building, _largest_inertia(self.shapes("beams", "I"))

        def elastic(floor: int, beam: Section) -> Checks:
            moment, strength = brief.demands["beam", floor + 1].moment, plan.steel.resistance_factor * plan.hinge(beam)
            drift = min(brief.inertias["beam", floor + 1], stiffest) / beam.si.inertia
            return {"bending": over(moment, strength, "M_u/φM_p", "N*m"), "drift": drift}

        def size(before: Members | None) -> Members:
            offsets = plan.offsets(building, before)
            clear = clear_spans(plan.spans, offsets)
            beams = [self._beam(brief, n, spans, partial(elastic, n)) for n, spans in enumerate(clear.tolist())]
            mechanism = plan.mechanism(building, beams, offsets)
            return Members(beams, {kind: self._columns_for_code(brief, kind, beams, mechanism) for kind in plan.lines})

        members = iterate_hinge_offsets(brief, size) if plan.at_faces else size(None)
        self._check_faces(brief.schedule, building, members)
        return self._model(building, members)

    def _columns_for_code(
        self, brief: CodeBrief, kind: str, beams: Sequence[Section], mechanism: Mechanism
    ) -> list[Section]:
        """Choose one kind of column in a force-based design."""
        plan, steel, heights = self.si, self.si.steel, brief.building.si.heights.tolist()
        # The columns above and below a joint each take half of its beams' moments. The roof's joint is exempt.
        levers = (plan.spans / clear_spans(plan.spans, mechanism.offsets)).max(axis=1)
        halves = mechanism.beam_moments * levers * (1 if kind == "interior column" else 0.5)
        joints = [0.0, *halves[:-1].tolist(), 0.0]
        shapes = self.shapes("columns", "I")
        stiffest = _largest_inertia(shapes)

        def strength(story: int, column: Section) -> Checks:
            forces = brief.demands[kind, story]
            reduced_moment = steel.plastic_moment(column) * max(1 - forces.axial / steel.squash_load(column), 1e-9)
            return steel.beam_column_checks(column, heights[story - 1], forces.axial, forces.moment, forces.shear) | {
                "strong column": over(max(joints[story - 1 : story + 1]), reduced_moment, "M_pb/M_pc", "N*m"),
                "drift": min(brief.inertias[kind, story], stiffest) / column.si.inertia,
            }

        if plan.buildable:
            hinge_force = max(mechanism.compression(line)[0] for line in plan.lines[kind])
            return ColumnLine(brief.schedule, brief.building, plan, kind, beams, strength, hinge_force).choose(shapes)

        def checks_with_column_above(story: int, column: Section) -> Checks:
            above = {"column above": line[0].si.plastic_modulus / column.si.plastic_modulus} if line else {}
            return strength(story, column) | above

        line: list[Section] = []
        for story in range(len(beams), 0, -1):
            length = heights[story - 1] * len(plan.lines[kind])
            line.insert(
                0, brief.schedule.choose(kind, story, shapes, partial(checks_with_column_above, story), length=length)
            )
        return line

    def _model(self, building: Building, members: Members) -> Frame:
        """The model that `moment_frame` builds, but with an offset for each hinge and point loads on the columns."""
        plan, steel, builder = self.si, self.si.steel, self.si.builder(building)
        joints, offsets = builder.grid(plan.positions), plan.offsets(building, members).tolist()
        # Beams come first, so that where a beam and a column tie, the hinge goes to the beam.
        for story, (shape, load) in enumerate(zip(members.beams, plan.loads(building).tolist(), strict=True), 1):
            for bay, (ends, offset) in enumerate(
                zip(pairwise(joints[story]), pairwise(offsets[story - 1]), strict=True), 1
            ):
                beam = builder.steel(f"beam {story}-{bay}", "beam", story, *ends, shape, load=load)
                builder.beam_hinges(
                    beam, steel.plastic_moment(shape), offset=offset, reduction=plan.reduction, in_span=True
                )
        for story in range(1, building.stories + 1):
            for line, kind in enumerate(plan.kinds):
                shape, ends = members.columns[kind][story - 1], (joints[story - 1][line], joints[story][line])
                column = builder.steel(f"column {story}-{line + 1}", "column", story, *ends, shape, kind=kind)
                strength, squash_load = steel.plastic_moment(shape), steel.squash_load(shape)
                builder.column_hinges(column, strength, base=story == 1, squash_load=squash_load)
        return plan.frame(builder)


def _state_leeward_tree(brief: Brief, mechanism: Mechanism, M_pc: Term) -> None:
    """List on the sheet the tree of the exterior column toward which the frame sways."""
    sheet, line = brief.sheet, len(mechanism.spans)
    actions = mechanism.beam_actions(line, sway=1)
    M_j = sheet.given("Leeward column tree: the beams' moments at its centerline", "M_j", actions.joint_moments, "N*m")
    sheet.given("Its axial forces, from the beams' shears and gravity", "P_L", actions.axial_forces, "N")
    H = Term(mechanism.p_delta_forces(line, brief.drift), "H_L", "N")
    tree = column_tree(
        forces=brief.forces,
        overturning=brief.work,
        levels=brief.levels,
        story_heights=brief.heights,
        joint_moments=M_j,
        base_moment=M_pc,
        p_delta_forces=H if brief.p_delta else None,
    )
    first = len(sheet.steps)
    sheet.step("Moment that its beams and base resist", "M_L", tree.resisting_moment, "N*m")
    if tree.p_delta_moment:
        sheet.given("Its share of the forces for P-Δ", H.symbol, H.value, H.unit)
        sheet.step("Their moment about the base", "M_H", tree.p_delta_moment, "N*m")
    sheet.step("Lateral forces that balance it", "F_L", tree.lateral_forces, "N")
    sheet.step("Its shears", "V_L", tree.shears, "N")
    sheet.step("Its moments at the stories' feet", "M_bot", tree.bottom_moments, "N*m")
    sheet.step("Its moments at their tops", "M_top", tree.top_moments, "N*m")
    sheet.abbreviate(first)


def _largest_inertia(shapes: Sequence[Section]) -> float:
    """The largest moment of inertia in a family. If drift requires more, the other members must supply it."""
    return max(shape.si.inertia for shape in shapes)
