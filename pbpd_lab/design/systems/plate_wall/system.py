"""The steel plate shear wall: plates that yield in diagonal tension, and hinges at the beam ends and column bases."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean
from typing import NamedTuple

import numpy as np

from pbpd_lab.analysis import Frame
from pbpd_lab.building import Building
from pbpd_lab.calculation import Sheet, Term, at_floor_above, larger, over, total
from pbpd_lab.checks import LENGTH, STRESS, Arguments
from pbpd_lab.components.catalogs import Family
from pbpd_lab.components.plates import Plate, plate_thickness, tension_field_angle
from pbpd_lab.components.sections import STEEL_DENSITY
from pbpd_lab.design.method.yielding_members import column_base_moment
from pbpd_lab.design.sizing.briefs import Brief
from pbpd_lab.design.sizing.mechanism import clear_spans
from pbpd_lab.design.sizing.regions import regional, usual
from pbpd_lab.design.sizing.schedule import Checks, broken
from pbpd_lab.design.system import MULTIPLIER, Options, System, keep_ratios
from pbpd_lab.design.systems.columns import half_depths
from pbpd_lab.design.systems.common import iterate_hinge_offsets
from pbpd_lab.design.systems.plate_wall.boundary import Boundary, Panels, PlateForces
from pbpd_lab.design.systems.plate_wall.model import Story, strip_model
from pbpd_lab.errors import NoSizeError
from pbpd_lab.units import Array, Q, Quantity, magnitude

_FIRST_ANGLE = math.radians(40)
_STRIPS_IN_ALL = 24  # each way. More hardly change the drifts, and a time history's cost grows as their square.


class _Required(NamedTuple):
    """The solution of the work equation."""

    thickness: Term  # of each story's plates
    plate_share: Term  # κ, the share of the story shears that the plates carry
    anchor_moments: Term  # in the beams, if the plates carried the whole shear
    base_moment: Term


@dataclass(frozen=True, eq=False, kw_only=True)
class PlateShearWall(System):
    """A steel plate shear wall, with an unstiffened plate in every bay. Besides the options of every `System`:

    - `plates`: the thicknesses to choose from, as lengths. By default they are the region's stock, from 3 mm or 1/8 in.
      If the design is not `buildable`, they are any multiple of 0.02 mm, which can be thinner than a mill supplies. In
      a low or wide wall even the thinnest in stock is several times the need, and the schedule says so. The frame must
      anchor it all the same, so the wall comes out far stronger than asked, and heavy. Use fewer or narrower walls, or
      a weaker plate steel.
    - `plate_yield_stress`: a stress. By default the region's mild steel, or the frame's `yield_stress` if you give one.
      One `expected_strength` serves plates and frame. Mild plate often needs a larger one than rolled shapes do.
    - `beams`, `columns`, `psi`, `strain_hardening`: as for `MomentFrame`.
    - `strips`: about how many strips model each plate, each way. By default from 10 in a small wall to 3 in a large.
    """

    plates: Quantity = regional("plates")
    plate_yield_stress: Quantity | None = None
    beams: Family = regional("beams")
    columns: Family = regional("columns")
    psi: float = 1.1
    strain_hardening: float = 1.1
    strips: int | None = None

    name = "steel plate shear wall"
    period_rule = (0.02, 0.75)
    code_factors = (7.0, 6.0)
    families = ("beams", "columns")

    def usual_options(self) -> Options:
        values = super().usual_options()
        if not self.buildable:
            values["plates"] = Q(np.arange(1, 1501) / 50, "mm")
        if self.yield_stress is None:
            values["plate_yield_stress"] = usual(self.region, "plate_stress")
        return values

    def alternatives(self) -> Iterator[Options]:
        yield {"plates": None}
        if len(self.si.spans) > 1:  # the thinnest plate in stock may be far too strong
            yield {"bays": Q(self.bays)[:1]}
        yield from super().alternatives()

    def check_options(self, check: Arguments) -> None:
        if check.vector("plates", self.plates, replace(LENGTH, example='Q([2, 3, 4], "mm")')).max() > 0.2:
            check.fail("plates", self.plates, "A plate over 200 mm thick is no thin web. Check the unit.")
        if self.plate_yield_stress is not None:
            stress = check.scalar("plate_yield_stress", self.plate_yield_stress, STRESS)
            if stress > Arguments().scalar("elastic_modulus", self.elastic_modulus, STRESS) / 20:
                check.fail("plate_yield_stress", self.plate_yield_stress, "That is over 5% of elastic_modulus.")
        if self.strips is not None and check.count("strips", self.strips) > 50:
            check.fail("strips", self.strips, "Give at most 50. The results hardly change beyond 10.")
        keep_ratios(self, check, psi=replace(MULTIPLIER, high=1.9), strain_hardening=MULTIPLIER)

    @property
    def _plate_stress(self) -> float:
        given = self.plate_yield_stress
        return self.si.steel.yield_stress if given is None else Arguments().scalar("plate_yield_stress", given, STRESS)

    def estimate_yield_drift(self, building: Building) -> float:
        """2εy for the plates, plus εc H/B for the `building`, with the exterior columns at half their yield strain."""
        slenderness = building.si.levels[-1] / self.si.spans.sum()
        return float(2 * self._plate_stress + self.si.steel.yield_stress / 2 * slenderness) / self.si.steel.modulus

    def proportion(self, brief: Brief) -> Frame:
        # The plates' width and the angle of their tension both depend on the members.
        stories = iterate_hinge_offsets(brief, partial(self._size, brief))
        return strip_model(
            brief.building,
            self.si.spans.tolist(),
            stories,
            angle=self._angle(brief.building, stories),
            strips=self.strips or min(max(_STRIPS_IN_ALL // (len(stories) * len(self.si.spans)), 3), 10),
            plate_stress=self._plate_stress,
            frame_stress=self.si.steel.yield_stress,
            modulus=self.si.steel.modulus,
            hardening=float(self.hardening),
        )

    def _angle(self, building: Building, stories: Sequence[Story]) -> float:
        """The mean angle of the tension field from the vertical, in radians."""
        return fmean(
            tension_field_angle(story.thickness, span, height, story.beam, story.columns[0])
            for story, height in zip(stories, building.si.heights, strict=True)
            for span in self.si.spans
        )

    def _size(self, brief: Brief, before: Sequence[Story] | None) -> list[Story]:
        """One round of sizing, with the column faces and the tension field of the round `before`."""
        building, plan = brief.building, self.si
        faces = np.array([story.faces for story in before]) if before else np.zeros((building.stories, len(plan.kinds)))
        clear = clear_spans(plan.spans, faces)
        if clear.min() <= 0:
            raise NoSizeError("The columns are so deep that they leave no room for a plate. Give shallower ones.")
        angle = self._angle(building, before) if before else _FIRST_ANGLE
        panels = self._state_panels(brief.sheet, clear, faces[:, 0], angle)
        required = self._solve_work_equation(brief, panels)
        thicknesses = enumerate(required.thickness.value, 1)
        plates = [self._plate(brief, story, t, clear[story - 1].sum()) for story, t in thicknesses]
        forces = self._plate_forces(brief, panels, required, plates)
        boundary = Boundary(plan, brief, clear, self.strain_hardening, panels, forces, required.base_moment)
        beams, M_pr = boundary.beams(self.shapes("beams", "I"))
        columns = boundary.columns(self.shapes("columns", "I", "BOX"), beams, M_pr, before[0].columns if before else ())
        return list(
            map(
                Story,
                plates,
                beams,
                zip(*(columns[kind] for kind in plan.kinds), strict=True),
                plan.loads(building).tolist(),
                (half_depths(plan, columns) if self.buildable else np.zeros_like(faces)).tolist(),
                plan.column_loads(building).tolist(),
            )
        )

    def _state_panels(self, sheet: Sheet, clear: Array, face: Array, angle: float) -> Panels:
        n = sheet.given("Number of bays", "n", len(self.si.spans))
        B = sheet.given("Clear width of all the plates", "B", clear.sum(axis=1), "m")
        L = sheet.given("Widest clear bay", "L", clear.max(axis=1), "m")
        e = sheet.given("From an outer column's centerline to its face", "e", face, "m")
        title = "Rotation of a beam's hinge per unit θ: the bay over its clear width"
        r = sheet.given(title, "r", (self.si.spans / clear).mean(axis=1))
        F_yp = sheet.given("Yield stress of the plates", "F_yp", self._plate_stress, "Pa")
        phi = sheet.given("Resistance factor", "φ", self.resistance_factor)
        R_y = sheet.given("Expected over specified yield stress", "R_y", self.expected_strength)
        sheet.given("Angle of the tension field from the vertical, in degrees", "α_t", math.degrees(angle))
        s = sheet.given("sin 2α_t", "s", math.sin(2 * angle))
        c = sheet.given("cos² α_t", "c", math.cos(angle) ** 2)
        return Panels(n, B, L, e, r, F_yp, phi, R_y, s, c)

    def _solve_work_equation(self, brief: Brief, panels: Panels) -> _Required:
        """The beam moments grow with the plates' share κ, and the base moments with 1 − κ. So it is linear in κ."""
        sheet, (n, B, L, _, r, F_yp, phi, R_y, s, c) = brief.sheet, panels
        alone = plate_thickness(brief.story_shears, phi * F_yp, B, s)
        t_0 = sheet.step("Plates that would carry the shear alone", "t_0i", alone, "m")
        M_b = sheet.step(
            "Beam moments to anchor them", "M_b", R_y * F_yp * (t_0 - at_floor_above(t_0)) * c * L**2 / 4, "N*m"
        )
        psi = sheet.given("Margin against a soft story", "ψ", self.psi)
        h_1 = sheet.given("Height of the first story", "h_1", brief.heights.value[0], "m")
        moment = column_base_moment(psi=psi, base_shear=brief.base_shear, bays=n, story_height=h_1)
        M_c = sheet.step("Base moment with no plates", "M_c", moment, "N*m")
        rest, beams = brief.work - 2 * n * M_c, 2 * n * total(r * M_b)
        kappa = sheet.step("The plates' share, from the work equation", "κ", rest / (rest + beams))
        needed = sheet.step("Plates needed", "t_req", kappa * t_0, "m")
        return _Required(needed, kappa, M_b, sheet.step("Column base moment", "M_pc", (1 - kappa) * M_c, "N*m"))

    def _plate_forces(self, brief: Brief, panels: Panels, required: _Required, plates: list[float]) -> PlateForces:
        """The forces that the chosen plates apply to the beams and columns, once they have yielded."""
        sheet, (_, _, L, _, _, F_yp, _, R_y, s, c) = brief.sheet, panels
        t_req, kappa, M_b, _ = required
        t = sheet.given("Plates chosen", "t_i", np.array(plates), "m")
        title = "Plates chosen over those needed; the frame must anchor all of it"
        brief.schedule.notes.pop("plates", None)
        if (surplus := sheet.step(title, "Ω_t", t / t_req).value.min()) > 2:
            brief.schedule.notes["plates"] = (
                f"Every plate is at least {surplus:.1f} times as thick as it need be, and the frame is sized to anchor "
                "it. Fewer or narrower walls, or a weaker plate steel, would be lighter."
            )
        w = sheet.given("Gravity on the beams", "w_g", self.si.loads(brief.building), "N/m")
        w_b = sheet.step(
            "Net pull on the beams, with gravity", "w_b", R_y * F_yp * (t - at_floor_above(t)) * c + w, "N/m"
        )
        H = sheet.step("Inward pull on a column", "H_i", R_y * F_yp * t * (1 - c) * brief.heights, "N")
        q = sheet.step("Shear flow along the plates' edges", "q_i", R_y * F_yp * t * s / 2, "N/m")
        # A thicker plate above pulls the beam up.
        pull = w_b if (w_b.value >= 0).all() else larger(w_b, w - w_b)
        M_pb = sheet.step("Beam moments", "M_pb", larger(kappa * M_b, pull * L**2 / 4), "N*m")
        P_b = sheet.step("Beam axial forces", "P_b", (H + at_floor_above(H) + (q - at_floor_above(q)) * L) / 2, "N")
        return PlateForces(w, w_b, H, q, M_pb, P_b)

    def _plate(self, brief: Brief, story: int, needed: float, width: float) -> float:
        stock, unit = np.sort(np.ravel(magnitude(Q(self.plates), "m"))), f"{Q(self.plates).units:D}"
        thinnest = min(int(np.searchsorted(stock, needed * (1 - 1e-9))), len(stock) - 1)

        def checks(plate: Plate) -> Checks:
            is_least = needed < plate.si and math.isclose(plate.si, stock[0])
            name = "mechanism (thinnest in stock)" if is_least else "mechanism"
            rules: Checks = {"thinner than stock": over(stock[0], plate.si, "t_min/t", "m")}
            return {name: over(needed, plate.si, "t_req/t", "m")} | (broken(rules) if self.buildable else {})

        # A plate never keeps its size from an earlier round, since a thicker plate loads the frame more.
        schedule, group = brief.schedule, ("plate", story)
        if group in schedule.given:
            plate = schedule.read(group, _read_plate)
        else:
            plate = schedule.first(group, (Plate(t, unit) for t in stock[thinnest:].tolist()), checks)
        mass = STEEL_DENSITY * plate.si * width * brief.building.si.heights[story - 1]
        schedule.enter(group, plate, checks(plate), (mass, 0.0), designated=True)
        return float(plate.si)


def _read_plate(size: object) -> Plate:
    if isinstance(size, Plate):
        return size
    with Arguments() as check:
        thickness = check.scalar("its thickness", size, replace(LENGTH, example="'4 mm'", high=0.2))
    return Plate(thickness, f"{Q(size).units:D}")
