"""The buckling-restrained braced frame: steel cores that yield alike in tension and in compression."""

import heapq
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from pbpd_lab.analysis import Frame
from pbpd_lab.building import Building
from pbpd_lab.calculation import Term, over
from pbpd_lab.checks import PORTION, STRESS, Arguments
from pbpd_lab.components import Section, catalog
from pbpd_lab.components.sections import AREA, STEEL_DENSITY
from pbpd_lab.design.sizing.briefs import Brief
from pbpd_lab.design.sizing.regions import regional
from pbpd_lab.design.sizing.schedule import Checks, steel_shape
from pbpd_lab.design.system import MULTIPLIER, keep_ratios
from pbpd_lab.design.systems.bracing import ChevronFrame, Chevrons, drift_at_yield, frame_around
from pbpd_lab.design.systems.common import expected_strength
from pbpd_lab.errors import DeformationLimitError, InputError
from pbpd_lab.model.builder import Builder
from pbpd_lab.model.structure import Member
from pbpd_lab.units import Q, Quantity, Ratio, magnitude

_AREA = replace(AREA, example='Q(1, "cm**2")')
_STRAIN = replace(PORTION, example='0.025 or Q(2.5, "%")', high=0.2)
_GROUT_THICKNESS = 0.025  # m, between each edge of a core and its casing
_MIN_CORE_WIDTH = 0.06  # m, the least width of a core
_MIN_CASING_WALL = 0.004  # m, the least wall thickness of a casing
_CORE_OVERSIZE = 1.05  # a core may be this much larger than the least in stock, to fit a lighter casing
_SIZE_PATTERN = re.compile(r"(.+?)(?:\s*\((.*)\))?(?:\s+in\s+((?:HSS|SHS|BOX).*))?", re.IGNORECASE)


class _CorePlate(NamedTuple):
    """A core cut from one plate, in SI."""

    area: float
    width: float
    name: str


@dataclass(frozen=True, eq=False)
class RestrainedBrace:
    """A core, and the tube that keeps it straight. `plate` is the core's thickness and width, if it is from stock."""

    core_area: Quantity
    casing: Section
    si: float = field(repr=False)  # the core's area
    plate: str = ""

    def __str__(self) -> str:
        return f"{self.core_area:.5g~P}{f' ({self.plate})' if self.plate else ''} in {self.casing}"


def _mass(brace: RestrainedBrace) -> float:
    """The mass of a brace in kg/m, without the grout."""
    return STEEL_DENSITY * brace.si + brace.casing.si.mass


@dataclass(frozen=True, eq=False, kw_only=True)
class BucklingRestrainedFrame(ChevronFrame):
    """A chevron of buckling-restrained braces in every bay. Besides the options of every `System`:

    - `beams`, `columns`: the families to choose from, as for `components.catalog`.
    - `core_yield_stress`: the yield stress of the cores' steel.
    - `core_step`: an area. Core areas are multiples of it, and are shown in its unit. With the region's own step, each
      core is a stock plate 3 to 12 times as wide as it is thick, and its casing leaves room for grout.
    - `yield_length`: the part of a brace's length between work points that yields. The rest is taken as rigid.
    - `core_strain_limit`: the strain that a core may reach at the largest target drift.
    - `strain_hardening`: ω, a core's largest tension over its yield force.
    - `compression_adjustment`: β, its largest compression over its largest tension.

    The least stock core can be far more than an upper story needs. The columns must make it yield all the same, and
    come out heavy. Use fewer braced bays, or a weaker core steel.

    The defaults are typical; a real brace's come from its tests. Each brace's `size` has a `core_area` and a `casing`.
    """

    core_yield_stress: Quantity = regional("core_stress")
    core_step: Quantity = regional("core_step")
    yield_length: Ratio = 0.7
    core_strain_limit: Ratio = 0.025
    strain_hardening: float = 1.4
    compression_adjustment: float = 1.1

    name = "buckling-restrained braced frame"
    period_rule = (0.03, 0.75)
    code_factors = (8.0, 5.0)

    def check_options(self, check: Arguments) -> None:
        stress = check.scalar("core_yield_stress", self.core_yield_stress, STRESS)
        if stress > Arguments().scalar("elastic_modulus", self.elastic_modulus, STRESS) / 20:
            check.fail(
                "core_yield_stress", self.core_yield_stress, "That is over 5% of elastic_modulus. Check its unit."
            )
        check.scalar("core_step", self.core_step, _AREA)
        keep_ratios(self, check, yield_length=PORTION, core_strain_limit=_STRAIN)
        keep_ratios(self, check, strain_hardening=MULTIPLIER, compression_adjustment=MULTIPLIER)

    @property
    def _core_stress(self) -> float:
        return float(magnitude(Q(self.core_yield_stress), "Pa"))

    def estimate_yield_drift(self, building: Building) -> float:
        overstrength = self.expected_strength * self.strain_hardening * (1 + self.compression_adjustment) / 2
        strain = float(self.yield_length) * self._core_stress / self.si.steel.modulus
        return drift_at_yield(self.si, building, strain, overstrength)

    def proportion(self, brief: Brief) -> Frame:
        sheet, chevrons = brief.sheet, Chevrons.of(brief.building, self.si.spans)
        phi = sheet.given("Resistance factor", "φ", self.resistance_factor)
        F_ysc = sheet.given("Yield stress of the cores", "F_ysc", self._core_stress, "Pa")
        c = sheet.given("Cosines of the braces' slopes, added over the bays", "c_i", chevrons.cos.sum(axis=1))
        needed = sheet.step("Core areas needed", "A_req", brief.story_shears / (2 * phi * F_ysc * c), "m**2")

        theta = sheet.given("Largest target drift", "θ_max", brief.drift)
        k = sheet.given("Strain of a brace per unit drift", "k_i", chevrons.strain_per_drift.max(axis=1))
        rho = sheet.given("Part of the length that yields", "ρ", self.yield_length)
        strains = sheet.step("Core strains", "ε_sc", theta * k / rho)
        demands = enumerate(zip(needed.value.tolist(), strains.value.tolist(), strict=True), 1)
        braces = [self._brace(brief, story, chevrons.lengths[story - 1].tolist(), *each) for story, each in demands]
        return self._frame(brief, braces, F_ysc, rho)

    def _frame(self, brief: Brief, braces: list[RestrainedBrace], F_ysc: Term, rho: Term) -> Frame:
        """Size the beams and columns for the adjusted strengths of the braces chosen, and build the model."""
        sheet = brief.sheet
        A_sc = sheet.given("Cores chosen", "A_sc", np.array([brace.si for brace in braces]), "m**2")
        R_y = expected_strength(brief, self)
        omega = sheet.given("Strain hardening", "ω", self.strain_hardening)
        beta = sheet.given("Compression over tension", "β_c", self.compression_adjustment)
        T = sheet.step("Adjusted strength in tension", "T_max", omega * R_y * F_ysc * A_sc, "N")
        C = sheet.step("Adjusted strength in compression", "C_max", beta * T, "N")

        def add_brace(builder: Builder, name: str, story: int, start: int, end: int) -> None:
            brace = braces[story - 1]
            stiffness, strength = builder.modulus * brace.si / rho.value, F_ysc.value * brace.si
            member = Member(name, "brace", story, start, end, stiffness, 0.0, str(brace), pinned=(True, True))
            builder.axial_yield(builder.add(member), strength, strength, True)

        every_bay, overstrength = np.ones(len(self.si.spans)), omega.value * R_y.value
        return frame_around(
            self, brief, np.outer(T.value, every_bay), [np.outer(C.value, every_bay)], overstrength, add_brace
        )

    def _brace(self, brief: Brief, story: int, lengths: list[float], needed: float, strain: float) -> RestrainedBrace:
        if strain > self.core_strain_limit:
            raise DeformationLimitError(
                f"The core of the brace of story {story} would be strained {strain:.2%} at a drift of "
                f"{brief.drift:.2%}, past core_strain_limit = {self.core_strain_limit:.2%}. A larger core does not "
                "help. Raise yield_length, or lower the target drift."
            )
        stress = self.compression_adjustment * self.strain_hardening * self.expected_strength * self._core_stress
        euler = self.si.steel.resistance_factor * math.pi**2 * self.si.steel.modulus / max(lengths) ** 2

        def casing_checks(brace: RestrainedBrace) -> Checks:
            tube, width = brace.casing.si, self._core_plate(brace.si).width
            room = over(width + 2 * _GROUT_THICKNESS, tube.depth - 2 * tube.web_thickness, "b_req/b_clear", "m")
            buckling = over(stress * brace.si, euler * tube.inertia, "C_max/φP_e", "N")
            return {"casing": buckling} | ({"room for the core": room} if width else {})

        def checks(brace: RestrainedBrace) -> Checks:
            return {
                "mechanism": over(needed, brace.si, "A_req/A_sc", "m**2"),
                "core strain": over(strain, float(self.core_strain_limit), "ε_sc/ε_max"),
            } | casing_checks(brace)

        return brief.schedule.choose(
            "brace",
            story,
            heapq.merge(*map(self._in_each_casing, self._core_areas(needed)), key=_mass),
            checks,
            length=2 * sum(lengths),
            designated=True,
            masses=lambda brace: (_mass(brace), 0.0),
            read=partial(self._read, casing_checks),
        )

    def _core_areas(self, needed: float) -> list[float]:
        """The core areas to try: the smallest adequate ones in stock, or without stock a multiple of `core_step`."""
        least, step = needed * (1 - 1e-12), magnitude(Q(self.core_step), "m**2")
        if not self._stock:
            return [math.ceil(least / step) * step]
        areas = [flat.area for flat in self._stock if flat.area >= least] or [self._stock[-1].area]
        return [area for area in dict.fromkeys(areas) if area <= _CORE_OVERSIZE * areas[0]]

    @cached_property
    def _stock(self) -> list[_CorePlate]:
        """The cores that can be cut from the region's plates: the smallest first, and of two equal, the narrower."""
        region = self.si.region
        if not self.buildable or Q(self.core_step) != region.core_step:
            return []
        thicknesses, unit = region.core_plates.magnitude.tolist(), float(magnitude(Q(1, region.core_plates.units), "m"))
        step, widths = magnitude(region.core_step, "m**2"), [n * thicknesses[0] / 2 for n in range(200)]
        plates = sorted(
            (t * b, b, t) for t in thicknesses for b in widths if 3 <= b / t <= 12 and b * unit >= _MIN_CORE_WIDTH
        )
        flats = (_CorePlate(area * unit**2, b * unit, f"{t:g}x{b:g}") for area, b, t in plates)
        return [flat for flat in flats if math.isclose(flat.area / step, round(flat.area / step))]

    def _core_plate(self, area: float) -> _CorePlate:
        return next((flat for flat in self._stock if math.isclose(flat.area, area)), _CorePlate(area, 0.0, ""))

    def _in_each_casing(self, area: float, casings: Sequence[Section] = ()) -> Iterator[RestrainedBrace]:
        unit, (area, _, plate) = Q(self.core_step).units, self._core_plate(area)
        thinnest = _MIN_CASING_WALL if self.buildable else 0.0
        tubes = [tube for tube in catalog(self.si.region.tubes) if tube.si.web_thickness >= thinnest]
        core_area = Q(round(Q(area, "m**2").m_as(unit), 12), unit)
        for casing in casings or [*tubes, *catalog("BOX")]:
            yield RestrainedBrace(core_area, casing, area, plate)

    def _read(self, checks: Callable[[RestrainedBrace], Checks], size: object) -> RestrainedBrace:
        """Read a brace as the schedule prints it. A core's area alone gets the lightest adequate casing."""
        if isinstance(size, RestrainedBrace):
            return size
        match = _SIZE_PATTERN.fullmatch(size.strip()) if isinstance(size, str) else None
        core, plate, casing = match.groups() if match else (size, None, None)
        with Arguments() as check:
            area = check.scalar("its core's area", core, replace(_AREA, example="'40 cm² in SHS200x200x8'", high=1.0))
        braces = list(self._in_each_casing(area, [steel_shape(casing, ("tube",))] if casing else ()))
        if plate and plate != braces[0].plate:
            raise InputError(f"The stock plate for {core} is not {plate}. Leave out the part in brackets.")
        return next((brace for brace in braces if max(checks(brace).values()) <= 1), braces[-1])
