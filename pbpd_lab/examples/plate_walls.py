"""Gholhaki and Shoeibi's six steel plate shear walls: 5 and 10 stories, each designed for ductilities of 2, 3 and 4.

Inferred: the floor weights, that 2 walls share the 5-story building and 4 the 10-story one, and that the bay is both
the distance between the columns' centerlines and the plates' width. Assumed: E = 200 GPa.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from pbpd_lab import analysis, demand, design
from pbpd_lab.building import Building, sum_above
from pbpd_lab.components import Section, catalog, section
from pbpd_lab.components.plates import flexural_drift, plate_thickness, story_flexural_drift, tension_field_angle
from pbpd_lab.components.sections import STEEL_DENSITY
from pbpd_lab.design.iteration import model_yield_drift
from pbpd_lab.design.systems.plate_wall.model import Story, strip_model
from pbpd_lab.examples.comparison import Validation, compare, derived, recorded, unexplained
from pbpd_lab.units import GRAVITY, Array, Q, Quantity, magnitude

BAY, STORY_HEIGHT = Q(5, "m"), Q(3.5, "m")
YIELD_STRESS, ELASTIC_MODULUS = Q(2400, "kgf/cm**2"), Q(200, "GPa")
SPECTRUM = demand.standard_2800(0.35, "II", edition=3)
_L, _H, _FY, _E = BAY.m_as("m"), STORY_HEIGHT.m_as("m"), YIELD_STRESS.m_as("Pa"), ELASTIC_MODULUS.m_as("Pa")
_SIN_2_ALPHA = 0.95


@dataclass(frozen=True)
class Wall:
    """One design. The fields are as printed, bottom up, and the properties are computed from them."""

    stories: int
    ductility: int
    period: str  # s
    yield_displacement: str  # cm
    reached_ductility: str
    shear_terms: str  # Sa, α and V/W
    plates: str  # mm
    column_sizes: str  # IPB
    beam_size: int  # IPE

    def __str__(self) -> str:
        return f"{self.stories} stories, μ = {self.ductility}"

    @property
    def walls(self) -> int:
        return {5: 2, 10: 4}[self.stories]

    @cached_property
    def building(self) -> Building:
        """The part of the building that one wall carries."""
        weights = Q([333] * (self.stories - 1) + [283.5], "tonf") / self.walls
        return Building(STORY_HEIGHT * np.ones(self.stories), weights)

    @property
    def pattern(self) -> Array:
        return self.building.si.weights * self.building.si.levels

    @property
    def yield_drift(self) -> float:
        return float(self.yield_displacement) / (100 * _H * self.stories)

    @property
    def thicknesses(self) -> Quantity:
        return Q(np.array(self.plates.split(), dtype=float), "mm")

    @property
    def columns(self) -> list[Section]:
        return [section(f"IPB{size}") for size in self.column_sizes.split()]

    @property
    def beam(self) -> Section:
        return section(f"IPE{self.beam_size}")

    @property
    def steel_weight(self) -> Quantity:
        """The weight of one wall's plates, beams and columns, on centerlines."""
        plates = STEEL_DENSITY * magnitude(self.thicknesses, "m").sum() * _L * _H
        frame = self.stories * _L * self.beam.si.mass + 2 * _H * sum(column.si.mass for column in self.columns)
        return self.building.units.force((plates + frame) * GRAVITY)

    def base_shear(self, yield_drift: float | None = None) -> design.BaseShear:
        """The base shear of one wall, from the printed period and yield displacement."""
        drifts = np.array([1, self.ductility]) * (yield_drift or self.yield_drift)
        return design.base_shear(self.building, Q(float(self.period), "s"), SPECTRUM, *drifts, pattern=self.pattern)

    @cached_property
    def _shears(self) -> Array:
        return magnitude(self.base_shear().story_shears, "N")

    def plates_alone(self) -> Quantity:
        """Plates that would carry the story shears with no help from the frame."""
        return Q(plate_thickness(self._shears, _FY, _L, _SIN_2_ALPHA), "m").to("mm")

    def needed_plates(self, yield_drift: float | None = None) -> Quantity:
        """The plates from the work equation, with the printed beams and first columns at their plastic moments."""
        frame = 2 * _FY * (self.stories * self.beam.si.plastic_modulus + self.columns[0].si.plastic_modulus)
        shears = magnitude(self.base_shear(yield_drift).story_shears, "N")
        share = 1 - frame / (shears.sum() * _H)
        return Q(plate_thickness(share * shears, _FY, _L, _SIN_2_ALPHA), "m").to("mm")

    def column_ratio(self, story: int, shape: Section) -> float:
        """P/Py + (8/9) M/Mp, with P the overturning moment over L, and M = Fy t h²/16."""
        axial = sum_above(self._shears * _H)[story - 1] / _L
        moment = _FY * magnitude(self.thicknesses, "m")[story - 1] * _H**2 / 16
        return float(axial / shape.si.area + 8 / 9 * moment / shape.si.plastic_modulus) / _FY

    def lightest_column(self, story: int) -> Section:
        """The lightest IPB that passes, or the heaviest IPB if an early trial needs more than the series has."""
        shapes = catalog("IPB")
        return next((shape for shape in shapes if self.column_ratio(story, shape) <= 1), shapes[-1])

    def approximate_yield_drift(self, *, overturning: bool) -> float:
        """2εy, plus the drift from the columns' axial strain, with or without the overturning of the stories above."""
        stretch = flexural_drift if overturning else story_flexural_drift
        areas = np.array([column.si.area for column in self.columns])
        return 2 * _FY / _E + stretch(self._shears, self.building.si.heights, areas, _L, _E)

    def frame(self, strips: int = 10) -> analysis.Frame:
        """A strip model of the printed design, without gravity on its beams and without hardening."""
        rows = zip(magnitude(self.thicknesses, "m").tolist(), self.columns, strict=True)
        stories = [Story(t, self.beam, (column, column)) for t, column in rows]
        angle = fmean(tension_field_angle(each.thickness, _L, _H, each.beam, each.columns[0]) for each in stories)
        steel = {"plate_stress": _FY, "frame_stress": _FY, "modulus": _E}
        return strip_model(self.building, [_L], stories, angle=angle, strips=strips, **steel)

    @cached_property
    def model(self) -> analysis.Frame:
        return self.frame()

    @cached_property
    def model_yield_drift(self) -> float:
        """The yield drift of the equal-area elastoplastic fit to the model's pushover, up to the target."""
        return model_yield_drift(self.model, self.pattern, self.ductility * self.yield_drift)

    def model_ductility(self, *, p_delta: bool = False) -> float:
        """C0 Sa g T²/4π² over the yield displacement. These periods are past the plateau, so C1 = C2 = C3 = 1."""
        modes = analysis.modes(self.model, p_delta=p_delta)
        period = modes.periods[0]
        spectral = magnitude(SPECTRUM(period), "g0") * GRAVITY * (period.m / (2 * math.pi)) ** 2
        return float(modes.participation_factors[0] * spectral / (self.model_yield_drift * _H * self.stories))


# fmt: off
WALLS = {(wall.stories, wall.ductility): wall for wall in (
    Wall(5, 2, "0.761", "7.12", "1.897", "0.6619 0.712 0.318",
         "3.23 3.00 2.55 1.87 0.97", "900 650 500 320 240", 400),
    Wall(5, 3, "1.078", "7.50", "2.851", "0.5243 0.748 0.1669",
         "1.76 1.63 1.39 1.02 0.53", "450 360 300 240 200", 360),
    Wall(5, 4, "1.305", "7.42", "3.720", "0.4616 0.757 0.1078",
         "1.17 1.09 0.93 0.68 0.35", "320 300 260 220 180", 300),
    Wall(10, 2, "1.718", "22.45", "1.898", "0.3855 0.424 0.1828",
         "1.97 1.94 1.86 1.75 1.60 1.42 1.20 0.94 0.65 0.31", "900 800 650 550 450 360 300 260 220 180", 300),
    Wall(10, 3, "2.329", "23.20", "2.737", "0.3137 0.474 0.096",
         "1.02 1.00 0.97 0.91 0.82 0.74 0.62 0.49 0.33 0.16", "450 400 340 300 280 260 220 200 180 160", 300),
    Wall(10, 4, "2.834", "21.43", "3.836", "0.2752 0.445 0.065",
         "0.69 0.68 0.65 0.61 0.56 0.50 0.42 0.33 0.23 0.11", "320 300 280 260 240 220 200 180 160 140", 270),
)}
# fmt: on


def base_shears() -> Validation:
    rounding = (
        "The printed yield displacement gives θ_y = 0.00663. The source seems to have carried 0.0066, which gives "
        "both its α and its base shear to the last digit: see the last two rows."
    )
    rows = []
    for case, wall in WALLS.items():
        shear, (sa, alpha, coefficient) = wall.base_shear(), wall.shear_terms.split()
        rows += [
            compare(f"{wall}: S_a (g)", sa, shear.spectral_acceleration.m, 0.005),
            compare(f"{wall}: α", alpha, shear.alpha, 0.005, derived(rounding, 0.47637) if case == (10, 3) else None),
            compare(f"{wall}: V/W", coefficient, shear.coefficient, 0.005),
        ]
    wall = WALLS[10, 3]
    rounded, name = wall.base_shear(0.0066), f"{wall}, θ_y = 0.0066"
    rows.append(compare(f"{name}: α", "0.474", rounded.alpha))
    rows.append(compare(f"{name}: V (tonf)", "314.6", wall.walls * rounded.force.m))
    basis = (
        "Gholhaki and Shoeibi's six steel plate shear walls, on the 3rd edition of Standard 2800, with forces in "
        "proportion to weight times height. The floor weights (333 tonf, and 283.5 at the roof) are inferred. "
        "The printed yield displacements have as few as three digits, so 0.5% is asked."
    )
    return Validation("Base shears of six shear walls", "Printed", basis, rows)


_CARRIED = "It agrees with θ_y = 0.0066, which the source seems to have carried."
_MISPRINT = "Probably a misprint for 0.83. The plates follow the story shears, and the other nine plates imply it."
_PLATE_PINS = {
    (5, 2, 5): derived("It falls 0.0001 mm short of rounding to the printed value.", 0.96493),
    (10, 3, 3): derived(_CARRIED, 0.96125),
    (10, 3, 4): derived(_CARRIED, 0.90417),
    (10, 3, 5): derived(_MISPRINT, 0.82805),
    (10, 3, 6): derived(_CARRIED, 0.73290),
}


def plates() -> Validation:
    rows = [
        compare(f"{wall}: plate {story} (mm)", printed, needed, 0.005, _PLATE_PINS.get((*case, story)))
        for case, wall in WALLS.items()
        for story, (printed, needed) in enumerate(zip(wall.plates.split(), wall.needed_plates().m, strict=True), 1)
    ]
    basis = (
        "From our own base shears, less the share of the printed beams and columns. The number of walls (2 for five "
        "stories, 4 for ten) is inferred. Agreement is asked to the last digit, or to the base shears' 0.5%."
    )
    return Validation("Plates of six shear walls", "Printed", basis, rows)


def columns() -> Validation:
    borderline = "The IPB320 of story 4 has a ratio of 1.0001, which is 1 to the precision of any table of shapes."
    heavier = "The printed shape passes too, with a ratio of 0.88. We do not know why the next size up was taken."
    counts, sizes = {(5, 2): derived(borderline, 4)}, {(10, 4): unexplained(heavier, 300)}
    rows = []
    for case, wall in WALLS.items():
        passing = sum(wall.column_ratio(story, shape) <= 1 for story, shape in enumerate(wall.columns, 1))
        printed, lightest = wall.column_sizes.split()[0], int(wall.lightest_column(1).name.removeprefix("HEB"))
        rows += [
            compare(f"{wall}: columns that pass", str(wall.stories), passing, 0, counts.get(case)),
            compare(f"{wall}: lightest IPB for story 1", printed, lightest, 0, sizes.get(case)),
        ]
    basis = (
        "The source's check, P/P_y + (8/9) M/M_p ≤ 1, with P the overturning moment over the bay and M = F_y t h²/16. "
        "The copy that we read prints 1/9 for 8/9. Some upper stories are printed a size or two above the lightest."
    )
    return Validation("Columns of six shear walls", "Printed", basis, rows)


_MODEL_PINS = {
    (5, 2, "T"): unexplained(
        "Our model is a little softer, and we have not found why. This wall has the deepest members, so "
        "joints of finite size, which centerlines leave out, would stiffen it most.",
        0.7840,
    ),
    (5, 2, "μ"): unexplained(
        "The longer period accounts for 4 of the 6%, since the target displacement grows as T to the power 4/3. We "
        "have not found the cause of the rest.",
        2.010,
    ),
    (10, 4, "T"): recorded(
        "The source seems to have included P-Δ, which matters most in this softest wall: see the last rows.", 2.7016
    ),
    (10, 4, "μ"): recorded(
        "The shorter period accounts for 6 of the 7%. With P-Δ the two agree: see the last row.", 3.556
    ),
}


def strip_models() -> Validation:
    rows = []
    for case, wall in WALLS.items():
        period, displacement = analysis.modes(wall.model).periods[0].m, wall.model_yield_drift * 100 * _H * case[0]
        pins = {symbol: _MODEL_PINS.get((*case, symbol)) for symbol in "Tμ"}
        rows += [
            compare(f"{wall}: T (s)", wall.period, period, 0.03, pins["T"]),
            compare(f"{wall}: yield displacement (cm)", wall.yield_displacement, displacement, 0.03),
            compare(f"{wall}: μ reached", wall.reached_ductility, wall.model_ductility(), 0.03, pins["μ"]),
        ]
    wall = WALLS[10, 4]
    rows += [
        compare(f"{wall}, P-Δ: T (s)", wall.period, analysis.modes(wall.model, p_delta=True).periods[0].m, 0.03),
        compare(f"{wall}, P-Δ: μ reached", wall.reached_ductility, wall.model_ductility(p_delta=True), 0.03),
    ]
    basis = (
        "Our own strip models of the printed designs, with the inferred weights and an assumed E of 200 GPa. The "
        "ductility is the coefficient method's displacement over our own yield displacement. Two different models "
        "are asked to agree within 3%, as a design and its model are when we iterate."
    )
    return Validation("Strip models of six shear walls", "Printed", basis, rows)
