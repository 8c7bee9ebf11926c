"""Capacity design of a plate wall's beams and columns, from the plates' pull as the calculation sheet has it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pbpd_lab.building import sum_above
from pbpd_lab.calculation import Term, larger, total, total_above
from pbpd_lab.components import Section
from pbpd_lab.components.steel_members import INTERACTION_FACES
from pbpd_lab.design.sizing.briefs import Brief
from pbpd_lab.design.sizing.schedule import Checks
from pbpd_lab.design.system import Plan
from pbpd_lab.design.systems.columns import Columns, headroom
from pbpd_lab.design.systems.steps import steel_columns
from pbpd_lab.units import Array


@dataclass(frozen=True)
class Boundary:
    """`clear` holds the widths between the columns, by story and bay."""

    plan: Plan
    brief: Brief
    clear: Array
    strain_hardening: float

    def beams(self, shapes: Sequence[Section]) -> list[Section]:
        """A beam for each floor, and on the sheet the moments that they can deliver."""
        sheet = self.brief.sheet
        demands = np.column_stack([sheet[symbol].value for symbol in ("P_b", "M_pb", "w_b")]).tolist()
        beams = [self._beam(shapes, story, *forces) for story, forces in enumerate(demands, 1)]
        strengths = np.array([self.plan.steel.plastic_moment(beam) for beam in beams])
        M_p = sheet.given("Plastic moments of the beams chosen", "M_p", strengths, "N*m")
        C_pr = sheet.given("Strain hardening", "C_pr", self.strain_hardening)
        sheet.step("Probable moments", "M_pr", C_pr * sheet["R_y"] * M_p, "N*m")
        return beams

    def columns(self, shapes: Sequence[Section], beams: Sequence[Section], bases: Sequence[Section]) -> Columns:
        """`bases` are the first story's columns in the last round, if there was one."""
        sheet, plan, axial = self.brief.sheet, self.plan, self._axial_forces()
        tree = self._tree(sheet["M_pc"], "")
        if plan.buildable:
            # No column is heavier than the one below, so the base is strong anyway, and can relieve those above.
            title = "Base moment that equals the largest moment below the roof"
            tree = self._tree(sheet.given(title, "M_pc′", self._balanced_base(), "N*m"), "′")
        elif bases:
            # Axial force makes the first columns much stronger than M_pc. Those above must bear either base.
            moments = map(self._spare_moment, bases, (axial[kind][0] for kind in plan.kinds))
            spare = sum(moments) / (2 * len(plan.spans))
            strong = self._tree(sheet.given("Probable base moment of the first columns", "M_pc′", spare, "N*m"), "′")
            tree[:, 1:] = np.maximum(tree, strong)[:, 1:]
        return self._lines(shapes, beams, axial, tree)

    def _axial_forces(self) -> dict[str, Array]:
        sheet, building, spans, clear = self.brief.sheet, self.brief.building, self.plan.spans[:, None], self.clear.T
        M_pr, w_b, w_g, q = (sheet[symbol].value for symbol in ("M_pr", "w_b", "w_g", "q_i"))
        # The beams' end shears, bay by bay. The plates' edges pull on the columns too.
        sway, pull = 2 * M_pr / clear + q * building.si.heights, (w_b * clear + w_g * (spans - clear)) / 2
        points = self.plan.column_loads(building).T
        outer = sum_above(((sway + pull)[[0, -1]] + points[[0, -1]]).max(axis=0))
        axial = {"exterior column": sheet.given("Exterior column axial forces", "P_ext", outer, "N").value}
        if len(spans) > 1:
            # Equal bays would cancel in the column between them. So one of the two gets only its nominal strength.
            nominal = (2 * M_pr / self.strain_hardening / clear + q * building.si.heights) / sheet["R_y"].value
            left_over = np.maximum(sway[1:] - nominal[:-1], sway[:-1] - nominal[1:])
            inner = sum_above((left_over + pull[:-1] + pull[1:] + points[1:-1]).max(axis=0))
            axial["interior column"] = sheet.given("Interior column axial forces", "P_int", inner, "N").value
        return axial

    def _tree(self, base: Term, mark: str) -> Array:
        """The larger end moment and the shear in each story of an outer column, when the mechanism has formed.

        That takes every plate, however far it exceeds its need: a plate yields at a drift that its thickness does
        not change.
        """
        sheet, brief, h = self.brief.sheet, self.brief, self.brief.heights
        n, B, q, r, M_pr = (sheet[symbol] for symbol in ("n", "B", "q_i", "r", "M_pr"))
        absorbed = total(q * B * h) + 2 * n * (total(r * M_pr) + base)
        Omega = sheet.step("Strength of the mechanism over the design shear", f"Ω{mark}", absorbed / brief.work)
        left_over = (Omega * brief.story_shears - q * B) / (2 * n)
        V_c = sheet.step("Shears that the plates leave to an outer column", f"V_c{mark}", left_over, "N")
        bottom = sheet.step("Its bottom moments", f"M_bot{mark}", total_above(V_c * h - r * M_pr), "N*m")
        top = sheet.step("Its top moments", f"M_top{mark}", V_c * h - bottom, "N*m")
        return np.array([np.maximum(abs(bottom.value), abs(top.value)), abs(V_c.value)])

    def _lines(
        self, shapes: Sequence[Section], beams: Sequence[Section], axial: dict[str, Array], tree: Array
    ) -> Columns:
        """An interior column has twice the tree, but the plates on its two sides cancel each other's pull."""
        sheet, H, (moment, shear) = self.brief.sheet, self.brief.sheet["H_i"], tree
        M_t = sheet.given("Largest moments of the tree", "M_t", moment, "N*m")
        # The plate's inward pull and the beam's load at the face bend a column's top the same way, and either may
        # serve as the other's fixed-end moment.
        pulled = larger(H * self.brief.heights / 12, sheet["w_b"] * sheet["L"] * sheet["e"] / 2)
        M_e = sheet.step("Exterior column moments", "M_ext", M_t + pulled, "N*m")
        bending = {"exterior column": (M_e.value, shear + H.value / 2)}
        if "interior column" in axial:
            bending["interior column"] = sheet.step("Interior column moments", "M_int", 2 * M_t, "N*m").value, 2 * shear
        forces = {kind: np.column_stack([axial[kind], *bending[kind]]).tolist() for kind in axial}
        return {
            kind: steel_columns(self.brief, self.plan, kind, shapes, beams, forces[kind], hinging=True)
            for kind in axial
        }

    def _balanced_base(self) -> float:
        """More moment at the base takes some off each column's top, in proportion to the overturning there."""
        sheet, overturning = self.brief.sheet, sum_above(self.brief.story_shears.value * self.brief.heights.value)
        least, tops, relief = sheet["M_pc"].value, sheet["M_top"].value[:-1], overturning[1:] / overturning[0]
        return float(np.max((tops + relief * least) / (1 + relief), initial=least))

    def _spare_moment(self, column: Section, axial: float) -> float:
        """The moment at which a column of the expected strength hinges under this axial force."""
        steel, expected = self.plan.steel, self.brief.sheet["R_y"].value
        used = axial / steel.squash_load(column)
        return steel.plastic_moment(column) * max(min((expected - a * used) / b for a, b in INTERACTION_FACES), 0)

    def _beam(self, shapes: Sequence[Section], story: int, axial: float, moment: float, load: float) -> Section:
        steel, spans, height = self.plan.steel, self.clear[story - 1].tolist(), self.brief.heights.value[story - 1]
        overstrength = self.strain_hardening * self.brief.sheet["R_y"].value

        def checks(beam: Section) -> Checks:
            probable = overstrength * steel.plastic_moment(beam)
            shear = max(2 * probable / span + abs(load) * span / 2 for span in spans)
            # The floor braces it against buckling.
            return steel.beam_column_checks(beam, 0.0, axial, moment, shear) | headroom(self.plan, beam, height)

        return self.brief.schedule.choose("beam", story, shapes, checks, length=self.plan.spans.sum(), designated=True)
