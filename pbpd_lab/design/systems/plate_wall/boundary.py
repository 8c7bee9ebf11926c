"""Capacity design of a plate wall's beams and columns, for the forces that its yielded plates apply to them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pbpd_lab.building import sum_above
from pbpd_lab.calculation import Term, larger, total
from pbpd_lab.components import Section
from pbpd_lab.components.steel_members import INTERACTION_FACES
from pbpd_lab.design.method.column_trees import bottom_moments, probable_strength, top_moments
from pbpd_lab.design.sizing.briefs import Brief
from pbpd_lab.design.sizing.schedule import Checks
from pbpd_lab.design.system import Plan
from pbpd_lab.design.systems.columns import Columns, headroom
from pbpd_lab.design.systems.common import steel_columns
from pbpd_lab.units import Array


class Panels(NamedTuple):
    """The geometry and the material of the plates. Lengths are by story."""

    bays: Term  # n, their number
    total_width: Term  # B, between the columns, of all bays together
    widest: Term  # L, the clear width of the widest bay
    face_offset: Term  # e, from an exterior column's centerline to its face
    hinge_rotation: Term  # r, of a beam's hinge for a unit drift
    yield_stress: Term
    resistance_factor: Term
    expected_strength: Term
    sin_twice_angle: Term  # of the tension field
    cos_squared_angle: Term


class PlateForces(NamedTuple):
    """What the yielded plates and gravity apply to the beams and the columns, by story."""

    gravity_load: Term  # w_g, on a beam
    beam_load: Term  # w_b, the net downward load on a beam, with gravity
    column_pull: Term  # H, the whole inward force on a column
    shear_flow: Term  # q, along the plate's edges
    beam_moments: Term
    beam_axial_forces: Term


class _TreeForces(NamedTuple):
    envelope: Array  # a row for the larger end moment of each story, and a row for its shear
    top_moments: Array


@dataclass(frozen=True)
class Boundary:
    """The beams and columns around the plates. `clear` holds the widths between the columns, by story and bay."""

    plan: Plan
    brief: Brief
    clear: Array
    strain_hardening: float
    panels: Panels
    forces: PlateForces
    base_moment: Term

    def beams(self, shapes: Sequence[Section]) -> tuple[list[Section], Term]:
        """Choose the beam of each floor. Their probable moments are returned too."""
        sheet, terms = (
            self.brief.sheet,
            (self.forces.beam_axial_forces, self.forces.beam_moments, self.forces.beam_load),
        )
        demands = np.column_stack([term.value for term in terms]).tolist()
        beams = [self._beam(shapes, story, *forces) for story, forces in enumerate(demands, 1)]
        strengths = np.array([self.plan.steel.plastic_moment(beam) for beam in beams])
        M_p = sheet.given("Plastic moments of the beams chosen", "M_p", strengths, "N*m")
        C_pr = sheet.given("Strain hardening", "C_pr", self.strain_hardening)
        probable = probable_strength(overstrength=C_pr * self.panels.expected_strength, nominal=M_p)
        return beams, sheet.step("Probable moments", "M_pr", probable, "N*m")

    def columns(
        self, shapes: Sequence[Section], beams: Sequence[Section], M_pr: Term, bases: Sequence[Section]
    ) -> Columns:
        """Choose the columns. `bases` are the first story's columns in the previous round, if there was one."""
        sheet, plan, axial = self.brief.sheet, self.plan, self._axial_forces(M_pr.value)
        tree, tops = self._tree(M_pr, self.base_moment, "")
        if plan.buildable:
            # No column is heavier than the one below, so the base is strong anyway, and can relieve those above.
            title = "Base moment that equals the largest moment below the roof"
            tree = self._tree(M_pr, sheet.given(title, "M_pc′", self._balanced_base(tops), "N*m"), "′").envelope
        elif bases:
            # Axial force makes the first columns much stronger than M_pc. Those above must bear either base.
            moments = map(self._reduced_plastic_moment, bases, (axial[kind][0] for kind in plan.kinds))
            mean_moment = sum(moments) / (2 * len(plan.spans))
            probable = sheet.given("Probable base moment of the first columns", "M_pc′", mean_moment, "N*m")
            strong = self._tree(M_pr, probable, "′").envelope
            tree[:, 1:] = np.maximum(tree, strong)[:, 1:]
        return self._choose_columns(shapes, beams, axial, tree)

    def _axial_forces(self, M_pr: Array) -> dict[str, Array]:
        """The largest compression in each kind of column, by story."""
        sheet, building, spans, clear = self.brief.sheet, self.brief.building, self.plan.spans[:, None], self.clear.T
        w_b, w_g, q = self.forces.beam_load.value, self.forces.gravity_load.value, self.forces.shear_flow.value
        R_y = self.panels.expected_strength.value
        # The beams' end shears, bay by bay. The plates' edges pull on the columns too.
        sway, pull = 2 * M_pr / clear + q * building.si.heights, (w_b * clear + w_g * (spans - clear)) / 2
        points = self.plan.column_loads(building).T
        outer = sum_above(((sway + pull)[[0, -1]] + points[[0, -1]]).max(axis=0))
        axial = {"exterior column": sheet.given("Exterior column axial forces", "P_ext", outer, "N").value}
        if len(spans) > 1:
            # Equal bays would cancel in the column between them. So one of the two gets only its nominal strength.
            nominal = (2 * M_pr / self.strain_hardening / clear + q * building.si.heights) / R_y
            left_over = np.maximum(sway[1:] - nominal[:-1], sway[:-1] - nominal[1:])
            inner = sum_above((left_over + pull[:-1] + pull[1:] + points[1:-1]).max(axis=0))
            axial["interior column"] = sheet.given("Interior column axial forces", "P_int", inner, "N").value
        return axial

    def _tree(self, M_pr: Term, base: Term, mark: str) -> _TreeForces:
        """The tree of an exterior column when the mechanism has formed. `mark` is added to its symbols.

        Every plate is taken to have yielded, even one much thicker than required, because its yield drift does not
        depend on its thickness.
        """
        sheet, brief, h = self.brief.sheet, self.brief, self.brief.heights
        n, B, r, q = self.panels.bays, self.panels.total_width, self.panels.hinge_rotation, self.forces.shear_flow
        absorbed = total(q * B * h) + 2 * n * (total(r * M_pr) + base)
        Omega = sheet.step("Strength of the mechanism over the design shear", f"Ω{mark}", absorbed / brief.work)
        left_over = (Omega * brief.story_shears - q * B) / (2 * n)
        V_c = sheet.step("Shears that the plates leave to an outer column", f"V_c{mark}", left_over, "N")
        formula = bottom_moments(shears=V_c, story_heights=h, joint_moments=r * M_pr)
        bottom = sheet.step("Its bottom moments", f"M_bot{mark}", formula, "N*m")
        formula = top_moments(shears=V_c, story_heights=h, bottom_moments=bottom)
        top = sheet.step("Its top moments", f"M_top{mark}", formula, "N*m")
        return _TreeForces(np.array([np.maximum(abs(bottom.value), abs(top.value)), abs(V_c.value)]), top.value)

    def _choose_columns(
        self, shapes: Sequence[Section], beams: Sequence[Section], axial: dict[str, Array], tree: Array
    ) -> Columns:
        """Choose each kind of column. An interior one has twice the tree's forces, but no net pull from the plates."""
        sheet, H, (moment, shear) = self.brief.sheet, self.forces.column_pull, tree
        M_t = sheet.given("Largest moments of the tree", "M_t", moment, "N*m")
        # The plate's inward pull and the beam's load at the face bend a column's top the same way, and either may
        # serve as the other's fixed-end moment.
        pulled = larger(
            H * self.brief.heights / 12, self.forces.beam_load * self.panels.widest * self.panels.face_offset / 2
        )
        M_e = sheet.step("Exterior column moments", "M_ext", M_t + pulled, "N*m")
        bending = {"exterior column": (M_e.value, shear + H.value / 2)}
        if "interior column" in axial:
            bending["interior column"] = sheet.step("Interior column moments", "M_int", 2 * M_t, "N*m").value, 2 * shear
        forces = {kind: np.column_stack([axial[kind], *bending[kind]]).tolist() for kind in axial}
        return {
            kind: steel_columns(self.brief, self.plan, kind, shapes, beams, forces[kind], hinging=True)
            for kind in axial
        }

    def _balanced_base(self, top_moments: Array) -> float:
        """The base moment that equals the largest top moment below the roof.

        A larger base moment lowers each top moment, in proportion to the overturning moment at that level.
        """
        overturning = sum_above(self.brief.story_shears.value * self.brief.heights.value)
        least, tops, relief = self.base_moment.value, top_moments[:-1], overturning[1:] / overturning[0]
        return float(np.max((tops + relief * least) / (1 + relief), initial=least))

    def _reduced_plastic_moment(self, column: Section, axial: float) -> float:
        """The moment at which a column of the expected strength hinges under this axial force."""
        steel, expected = self.plan.steel, self.panels.expected_strength.value
        used = axial / steel.squash_load(column)
        return steel.plastic_moment(column) * max(min((expected - a * used) / b for a, b in INTERACTION_FACES), 0)

    def _beam(self, shapes: Sequence[Section], story: int, axial: float, moment: float, load: float) -> Section:
        steel, spans, height = self.plan.steel, self.clear[story - 1].tolist(), self.brief.heights.value[story - 1]
        overstrength = self.strain_hardening * self.panels.expected_strength.value

        def checks(beam: Section) -> Checks:
            probable = probable_strength(overstrength=overstrength, nominal=steel.plastic_moment(beam))
            shear = max(2 * probable / span + abs(load) * span / 2 for span in spans)
            # The floor braces it against buckling.
            return steel.beam_column_checks(beam, 0.0, axial, moment, shear) | headroom(self.plan, beam, height)

        return self.brief.schedule.choose("beam", story, shapes, checks, length=self.plan.spans.sum(), designated=True)
