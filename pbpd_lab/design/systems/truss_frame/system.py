"""The special truss moment frame: an open panel at the middle of every truss, whose two chords hinge at both ends."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from pbpd_lab.analysis import Frame
from pbpd_lab.building import Building
from pbpd_lab.calculation import Term, Value, larger, over, sqrt
from pbpd_lab.checks import DRIFT, LENGTH, PORTION, Arguments, describe
from pbpd_lab.components import Section
from pbpd_lab.components.catalogs import Family
from pbpd_lab.components.double_channels import DoubleChannel, double_channel, plated_pairs, read_pair
from pbpd_lab.design.method.column_trees import top_moments
from pbpd_lab.design.method.yielding_members import beam_strengths
from pbpd_lab.design.sizing.briefs import Brief
from pbpd_lab.design.sizing.mechanism import Mechanism
from pbpd_lab.design.sizing.regions import regional
from pbpd_lab.design.sizing.schedule import Checks, broken
from pbpd_lab.design.system import MULTIPLIER, Options, System, keep_family, keep_ratios
from pbpd_lab.design.systems.common import base_moment, expected_strength, steel_columns
from pbpd_lab.design.systems.truss_frame.model import Truss, TrussModel, TrussSizes
from pbpd_lab.errors import AssumptionWarning, DeformationLimitError, InputError, warn
from pbpd_lab.units import Array, Quantity, Ratio, magnitude

_SHORTEST_PANEL = 0.67  # length over depth, in UFC 3-310-03A


def expected_shear(R_y: Value, M_p: Value, E: Value, I_c: Value, L: Value, L_s: Value) -> Value:
    """V_ne: the shear of four hinges that harden at a tenth of the chords' stiffness, up to a drift of 1.5%.

    A slender segment has not yielded by then, and gets its expected strength.

    - `R_y`: the expected over the specified yield stress.
    - `M_p`, `E`, `I_c`: a chord's plastic moment in N·m, elastic modulus in Pa, and moment of inertia in m⁴.
    - `L`, `L_s`: the lengths of the bay and of the special segment, in m.
    """
    return larger(3.6 * R_y * M_p / L_s + 0.036 * E * I_c * L / L_s**3, 4 * R_y * M_p / L_s)


class _Segments(NamedTuple):
    """The chords of each story's special segment, with the terms that the later steps need."""

    chords: list[DoubleChannel]
    truss_depth: Term
    length_ratio: Term
    base_moment: Term


@dataclass(frozen=True, eq=False, kw_only=True)
class TrussMomentFrame(System):
    """Trusses of double channels, each with a Vierendeel special segment. Besides the options of every `System`:

    - `segment_ratio`: the length of the special segment over that of its bay, from 0.1 to 0.5. It is the clear length
      between the hinges: posts, gussets and plates must stand outside it.
    - `truss_depth`: the length between the chords' centerlines. By default it is a third of the lowest story or of the
      narrowest bay, whichever is less.
    - `chords`: the channels to pair; by default the region's, and then welded ones. A chord is one pair from column to
      column, so no splice lies near a hinge. If need be it gets a plate on each web, from the column to the end of the
      segment: ``2C12x25+3/8in``. If the design is not `buildable`, any pair as deep may stand there.
    - `diagonals`, `columns`: the families to choose from, as for `components.catalog`.
    - `rotation_capacity`: the plastic rotation allowed at a chord's hinge, in radians. The default is an assumption.
    - `psi`: the margin ψ against a soft first story.
    """

    segment_ratio: Ratio = 1 / 3
    truss_depth: Quantity | None = None
    chords: Family = regional("channels")
    diagonals: Family = regional("tubes")
    columns: Family = regional("columns")
    rotation_capacity: Ratio = 0.07
    psi: float = 1.1

    name = "truss moment frame"
    period_rule = (0.028, 0.8)
    code_factors = (7.0, 5.5)
    families = ("chords", "diagonals", "columns")

    def check_options(self, check: Arguments) -> None:
        rotation = replace(DRIFT, noun="a rotation in radians", example="0.07")
        keep_ratios(
            self, check, segment_ratio=replace(PORTION, example="0.3"), rotation_capacity=rotation, psi=MULTIPLIER
        )
        if (ratio := round(float(self.segment_ratio), 9)) < 0.1 or ratio > 0.5:
            check.fail("segment_ratio", self.segment_ratio, "Keep it from 0.1 to 0.5.")
        if self.truss_depth is not None:
            check.scalar("truss_depth", self.truss_depth, LENGTH)
        if others := [shape.name for shape in keep_family(self, check, "chords") if shape.si.form != "channel"]:
            check.fail("chords", others, "Chords are pairs of channels. Give 'C', 'MC', 'UPN' or a list of them.")

    def estimate_yield_drift(self, building: Building) -> float:
        return 0.0075

    def alternatives(self) -> Iterator[Options]:
        if self.truss_depth is not None:
            yield {"truss_depth": None}
        for ratio in (0.25, 0.2):
            if ratio < self.segment_ratio:
                yield {"segment_ratio": ratio}
        yield from super().alternatives()

    def _trusses(self, building: Building) -> list[Truss]:
        lowest = building.si.heights.min()
        depth = min(lowest, self.si.spans.min()) / 3 if self.truss_depth is None else magnitude(self.truss_depth, "m")
        if depth > lowest / 2:
            raise InputError(
                f"truss_depth = {describe(self.truss_depth)} fills more than half of story "
                f"{building.si.heights.argmin() + 1}. Use a shallower truss."
            )
        if (aspect := self.si.spans.min() * float(self.segment_ratio) / depth) < _SHORTEST_PANEL:
            warn(
                f"The special segment is only {aspect:.2f} times as long as the truss is deep, and design rules ask "
                f"for {_SHORTEST_PANEL}. Raise segment_ratio, or lower truss_depth.",
                AssumptionWarning,
            )
        return [Truss(span, float(depth), span * float(self.segment_ratio)) for span in self.si.spans.tolist()]

    def proportion(self, brief: Brief) -> Frame:
        trusses = self._trusses(brief.building)
        segments = self._segments(brief, trusses)
        *outer, joint_moments = self._truss_forces(brief, trusses, segments)
        sizes = [
            self._elastic_members(brief, trusses, story, segment, *demands)
            for story, (segment, demands) in enumerate(
                zip(segments.chords, np.transpose(outer).tolist(), strict=True), 1
            )
        ]
        columns = self._columns(brief, [each.chord for each in sizes], joint_moments, segments)
        model = TrussModel(self.si.builder(brief.building), self.si.steel, trusses)
        for story, load in enumerate(self.si.loads(brief.building).tolist(), 1):
            model.add_trusses(story, sizes[story - 1], load)
            model.add_columns(story, [(kind, columns[kind][story - 1]) for kind in self.si.kinds])
        return self.si.frame(model.builder)

    def _segments(self, brief: Brief, trusses: list[Truss]) -> _Segments:
        """Choose the chords of the special segments for the moments that the work equation requires."""
        sheet = brief.sheet
        n = sheet.given("Number of bays", "n", len(trusses))
        d = sheet.given("Depth of the trusses", "d", trusses[0].depth, "m")
        r = sheet.given("Length of the special segment over the bay, L_s/L", "r", self.segment_ratio)
        M_pc = base_moment(brief, self.psi, n, truss_depth=d)
        rotation = sheet.step("Hinge rotation of one floor per unit θ", "Θ", 4 * n / r)
        moments = beam_strengths(
            overturning=brief.work, bays=n, base_moment=M_pc, story_shears=brief.story_shears, rotation=rotation
        )
        M_u = sheet.step("Chord moments", "M_u", moments, "N*m")
        theta = sheet.given("Largest plastic drift", "θ_pl", max(brief.drift - brief.yield_drift, 0))
        gamma = sheet.step("Plastic rotation of a chord's hinge", "γ_p", theta / r)
        chords = [self._segment(brief, trusses, i, moment, gamma.value) for i, moment in enumerate(M_u.value)]
        return _Segments(chords, d, r, M_pc)

    def _truss_forces(self, brief: Brief, trusses: list[Truss], segments: _Segments) -> Array:
        """The forces when the segments reach V_ne: V_ne, M_ne, N_c, N_s, P_d and the moment on a column, by story."""
        sheet, (chords, d, r, _) = brief.sheet, segments
        moments, inertias = np.array([(self.si.steel.plastic_moment(s), s.si.inertia) for s in chords]).T
        M_p = sheet.given("Chords chosen: plastic moments", "M_p", moments, "N*m")
        I_c = sheet.given("Their moments of inertia", "I", inertias, "m**4")
        E = sheet.given("Elastic modulus", "E", self.si.steel.modulus, "Pa")
        R_y = expected_strength(brief, self)
        w = sheet.given("Beam loads", "w_b", self.si.loads(brief.building), "N/m")
        # A narrow bay has the larger shear, and a wide one the more gravity, so every width is worked out.
        forces = []
        for truss in sorted(set(trusses)):
            L, a = sheet.given("Bay", "L", truss.span, "m"), sheet.given("Run of its diagonals", "a", truss.run, "m")
            L_s = sheet.step("Length of its special segment", "L_s", r * L, "m")
            V_ne = sheet.step("Expected shear of the segment", "V_ne", expected_shear(R_y, M_p, E, I_c, L, L_s), "N")
            M_ne = sheet.step("Moment of each hinge", "M_ne", V_ne * L_s / 4, "N*m")
            N_c = sheet.step("Chord force at the column", "N_c", (V_ne * L / 2 + w * L**2 / 8) / d, "N")
            N_s = sheet.step("Chord force beside the segment", "N_s", (V_ne * (L_s / 2 + a) + w * L**2 / 8) / d, "N")
            P_d = sheet.step("Diagonal force", "P_d", (V_ne + w * L / 2) * sqrt(a**2 + d**2) / d, "N")
            forces.append([term.value for term in (V_ne, M_ne, N_c, N_s, P_d, V_ne * L / 2)])
        return np.max(forces, axis=0)

    @cached_property
    def _double_channels(self) -> list[DoubleChannel]:
        return [double_channel(channel) for channel in self.shapes("chords", "U")]

    def _segment(self, brief: Brief, trusses: list[Truss], floor: int, moment: float, rotation: float) -> DoubleChannel:
        steel, load = self.si.steel, self.si.loads(brief.building)[floor]
        narrowest, widest = min(trusses), max(trusses)
        axial = load * widest.span**2 / 8 / widest.depth  # at most: that of a simple span
        if rotation > self.rotation_capacity * (1 + 1e-9):
            raise DeformationLimitError(
                f"The segment of story {floor + 1} cannot take the rotation: its hinges must turn {rotation:.3f} rad, "
                f"and rotation_capacity = {self.rotation_capacity:g}. Raise segment_ratio, or lower the target drift."
            )

        def checks(pair: DoubleChannel) -> Checks:
            chord = (self.expected_strength, steel.plastic_moment(pair), steel.modulus, pair.si.inertia)
            V_ne = expected_shear(*chord, narrowest.span, narrowest.segment)
            return {
                "mechanism": steel.axial_and_bending(pair, axial, moment, widest.segment / 2),
                "rotation": over(rotation, float(self.rotation_capacity), "γ_p/γ_max"),
                "shear": steel.shear(pair, V_ne / 2),
                "compactness": max(
                    steel.compactness(pair.channel, axial / 2),
                    # The same channels run on as a strut.
                    steel.brace_compactness(pair.channel, highly_ductile=False) if self.buildable else 0.0,
                ),
                "depth": over(pair.si.depth, widest.depth / 2, "d/d_max", "m"),
            }

        length = 2 * sum(truss.segment for truss in trusses)
        return brief.schedule.choose(
            "segment", floor + 1, self._double_channels, checks, length=length, designated=True, read=read_pair
        )

    def _elastic_members(
        self, brief: Brief, trusses: list[Truss], story: int, segment: DoubleChannel, *forces: float
    ) -> TrussSizes:
        """Choose the members outside the segment. The post takes all of a hinge's moment, the chord half."""
        steel, depth, (V_ne, M_ne, N_c, N_s, P_d) = self.si.steel, trusses[0].depth, forces
        run, slant = max((truss.run, truss.diagonal) for truss in trusses)

        def chord(pair: DoubleChannel) -> Checks:
            ends = steel.axial_and_bending(pair, N_c, 0, run), steel.axial_and_bending(pair, N_s, M_ne / 2, run)
            splice: Checks = {"depth for the splice": over(segment.si.depth, pair.si.depth, "d_s/d", "m")}
            if self.buildable:
                splice = broken({"channels at the hinge": float(len({segment.channel, pair.channel}))})
            return {
                "axial and bending": max(ends),
                # The buckling load is that of the whole section, which a slender web would not reach.
                "compactness": steel.brace_compactness(pair.channel, highly_ductile=False),
            } | splice

        def post(pair: DoubleChannel) -> Checks:
            return {
                "axial and bending": steel.axial_and_bending(pair, V_ne / 2, M_ne, depth),
                "shear": steel.shear(pair, 2 * M_ne / depth),
                "compactness": steel.compactness(pair.channel, V_ne / 4, highly_ductile=False),
            }

        def diagonal(shape: Section) -> Checks:
            compactness = steel.brace_compactness(shape, highly_ductile=False)
            return {"buckling": steel.axial_and_bending(shape, P_d, 0, slant), "compactness": compactness}

        choose = partial(brief.schedule.choose, story=story)
        pairs = [
            *self._double_channels,
            *plated_pairs(max(self._double_channels, key=lambda pair: pair.si.area).channel),
        ]
        chords = [segment, *plated_pairs(segment.channel)] if self.buildable else pairs
        sides, slants = sum(t.side for t in trusses), sum(t.diagonals * t.diagonal for t in trusses)
        return TrussSizes(
            segment,
            choose("chord", sizes=chords, checks=chord, length=4 * sides, read=read_pair),
            choose("post", sizes=pairs, checks=post, length=2 * depth * len(trusses), read=read_pair),
            choose("diagonal", sizes=self.shapes("diagonals", "BOX"), checks=diagonal, length=2 * slants),
        )

    def _columns(
        self, brief: Brief, chords: list[Section], joints: Array, segments: _Segments
    ) -> dict[str, list[Section]]:
        """Choose the columns from trees in which each truss applies V_ne L/2. The top moment is taken below it."""
        building, plan, sheet = brief.building, self.si, brief.sheet
        depth, M_pc = segments.truss_depth.value, segments.base_moment.value
        drift = brief.drift if brief.p_delta else 0.0
        loads, points = plan.loads(building), plan.column_loads(building)

        def forces(line: int, sway: int) -> list[Array]:
            # A truss's ends never yield, so they keep their gravity moment. Two trusses at a joint offset each other.
            beside = plan.spans[max(line - 1, 0) : line + 1] ** 2
            gravity = loads / 12 * (beside[0] if len(beside) == 1 else np.ptp(beside) / 2)
            mechanism = Mechanism(building, plan.spans, np.zeros_like(points), joints + gravity, loads, points)
            actions, tree = mechanism.tree(line, sway, brief.forces.value, M_pc, drift)
            clear = building.si.heights - depth
            under_truss = top_moments(shears=tree.shears, story_heights=clear, bottom_moments=tree.bottom_moments)
            return [actions.axial_forces, np.abs([tree.bottom_moments, under_truss]).max(axis=0), tree.shears]

        columns, shapes = {}, self.shapes("columns", "I")
        for kind, lines in plan.lines.items():
            worst = np.abs([forces(line, sway) for sway in (1, -1) for line in lines]).max(axis=0)
            sheet.given(f"{kind.capitalize()} tree: axial forces", f"P_{kind[:3]}", worst[0], "N")
            sheet.given(f"{kind.capitalize()} tree: moments", f"M_{kind[:3]}", worst[1], "N*m")
            columns[kind] = steel_columns(brief, plan, kind, shapes, chords, worst.T.tolist(), hinging=True)
        return columns
