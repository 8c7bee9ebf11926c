"""The concentrically braced frame: in each chevron one brace buckles, and the other then yields in tension."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pbpd_lab.analysis import Frame
from pbpd_lab.building import Building
from pbpd_lab.calculation import Term, Value, over
from pbpd_lab.checks import PORTION, Arguments
from pbpd_lab.components import Section, catalog
from pbpd_lab.components.catalogs import Family
from pbpd_lab.components.steel_members import bow_strain
from pbpd_lab.design.sizing.briefs import Brief
from pbpd_lab.design.sizing.schedule import Checks
from pbpd_lab.design.system import Options, keep_family, keep_ratios
from pbpd_lab.design.systems.bracing import ChevronFrame, Chevrons, drift_at_yield, frame_around
from pbpd_lab.design.systems.common import expected_strength
from pbpd_lab.model.builder import Builder
from pbpd_lab.model.rules import Buckling
from pbpd_lab.units import Ratio

_SLENDERNESS_LIMIT = 200
_STRAIGHT_BRACE = 1 / 0.877  # removes the allowance for crookedness from the column curve
_AXIAL_SHARE = 0.5  # the share of a column's strength that the braces use; buckling, bending and gravity use the rest


def _pair_strength(yield_load: Value, buckling_load: Value, residual: Value) -> Value:
    """P_y + κ P_cr: one brace has yielded in tension, and the other has buckled."""
    return yield_load + residual * buckling_load


@dataclass(frozen=True, eq=False, kw_only=True)
class ConcentricBracedFrame(ChevronFrame):
    """A chevron of pin-ended braces that buckle, in every bay. Besides the options of every `System`:

    - `beams`, `columns`: the families to choose from, as for `components.catalog`.
    - `braces`: a family of tubes or I-shapes. By default the region's square tubes, and where none will do, its column
      shapes and then welded boxes.
    - `eta`: η, the factor for pinched loops in the energy balance, a number up to 1.
    - `residual_strength`: what a buckled brace still carries, over its buckling load.

    The braces do not harden in the analysis model, and they never fracture.
    """

    braces: Family | None = None
    eta: Ratio = 0.5
    residual_strength: Ratio = 0.3

    name = "concentrically braced frame"
    period_rule = (0.02, 0.75)
    code_factors = (6.0, 5.0)

    def check_options(self, check: Arguments) -> None:
        keep_ratios(self, check, eta=replace(PORTION, example="0.5"), residual_strength=replace(PORTION, example="0.3"))
        if any(shape.si.form == "channel" for shape in keep_family(self, check, "braces")):
            check.fail("braces", self.braces, "A single channel twists as it buckles. Give tubes or I-shapes.")

    def alternatives(self) -> Iterator[Options]:
        if self.braces is not None:
            yield {"braces": None}
        yield from super().alternatives()

    @property
    def _brace_shapes(self) -> tuple[Section, ...]:
        if self.braces is not None:
            return self.shapes("braces", "BOX")
        return catalog(self.si.region.tubes) + catalog(self.si.region.columns) + catalog("BOX")

    def estimate_yield_drift(self, building: Building) -> float:
        """The drift of the `building` at first buckling, for braces that buckle at half their P_y.

        A pair then carries P_y, and its columns are sized for 1.5 R_y P_y.
        """
        strain = 0.5 * self.si.steel.yield_stress / self.si.steel.modulus
        return drift_at_yield(self.si, building, strain, 1.5 * self.expected_strength / _AXIAL_SHARE)

    def loop_factor(self) -> float:
        return float(self.eta)

    def proportion(self, brief: Brief) -> Frame:
        sheet, chevrons = brief.sheet, Chevrons.of(brief.building, self.si.spans)
        phi = sheet.given("Resistance factor", "φ", self.resistance_factor)
        c = sheet.given("Cosines of the braces' slopes, added over the bays", "c_i", chevrons.cos.sum(axis=1))
        needed = sheet.step("Strength needed of a pair of braces", "P_req", brief.story_shears / (phi * c), "N")
        braces = [self._brace(brief, chevrons, story, force) for story, force in enumerate(needed.value.tolist(), 1)]
        return self._frame(brief, chevrons, braces, c)

    def _frame(self, brief: Brief, chevrons: Chevrons, braces: list[Section], c: Term) -> Frame:
        """Size the beams and columns for the forces of the braces before and after buckling, and build the model."""
        sheet, steel = brief.sheet, self.si.steel
        critical = np.array([self._buckling_loads(*each) for each in zip(braces, chevrons.lengths, strict=True)])
        P_y = sheet.given("Yield load of the braces chosen", "P_y", np.array([*map(steel.squash_load, braces)]), "N")
        P_cr = sheet.given(
            "Their buckling load, averaged", "P_cr", (critical * chevrons.cos).sum(axis=1) / c.value, "N"
        )
        residual = sheet.given("Part of it that is left after buckling", "κ", self.residual_strength)
        sheet.step("Strength of a pair", "P_n", _pair_strength(P_y, P_cr, residual), "N")
        R_y = expected_strength(brief, self)
        T = sheet.step("Expected strength in tension", "T_max", R_y * P_y, "N")

        def add_brace(builder: Builder, name: str, story: int, start: int, end: int) -> None:
            shape = braces[story - 1]
            brace = builder.steel(name, "brace", story, start, end, shape, pinned=(True, True))
            length = builder.length(brace)
            rule = Buckling(bow_strain(shape, length), residual.value)
            builder.axial_yield(brace, steel.squash_load(shape), steel.buckling_load(shape, length), True, rule)

        tension = np.outer(T.value, np.ones(len(self.si.spans)))
        pushes = np.minimum(_STRAIGHT_BRACE * R_y.value * critical, tension), residual.value * critical
        return frame_around(self, brief, tension, pushes, R_y.value, add_brace)

    def _buckling_loads(self, shape: Section, lengths: list[float]) -> list[float]:
        return [self.si.steel.buckling_load(shape, length) for length in lengths]

    def _brace(self, brief: Brief, chevrons: Chevrons, story: int, needed: float) -> Section:
        steel, (lengths, cos, sin) = self.si.steel, (values[story - 1] for values in chevrons)
        shares, spans, phi = (cos / cos.sum()).tolist(), lengths.tolist(), steel.resistance_factor
        # Until they buckle, the braces prop the beam as the middle support of two spans.
        gravity_forces = (5 / 8 * self.si.loads(brief.building)[story - 1] * self.si.spans / (2 * sin)).tolist()

        def checks(shape: Section) -> Checks:
            critical = self._buckling_loads(shape, spans)
            mean = sum(P * share for P, share in zip(critical, shares, strict=True))
            strength = _pair_strength(steel.squash_load(shape), mean, float(self.residual_strength))
            return {
                "mechanism": over(needed, strength, "P_req/P_n", "N"),
                "slenderness": over(max(spans) / shape.si.weak_radius, _SLENDERNESS_LIMIT, "λ/λ_max"),
                "compactness": steel.brace_compactness(shape),
                "gravity": max(
                    over(N, phi * P, "P_g/φP_n", "N") for N, P in zip(gravity_forces, critical, strict=True)
                ),
            }

        return brief.schedule.choose("brace", story, self._brace_shapes, checks, length=2 * sum(spans), designated=True)
