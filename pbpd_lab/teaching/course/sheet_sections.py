"""The section properties and design strengths that a reader needs in order to follow a member's checks."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from pbpd_lab.calculation import PI, Step, Term, sqrt
from pbpd_lab.components import ConcreteSection, Section
from pbpd_lab.design import Design, MemberDesign
from pbpd_lab.teaching.drawing import formulas
from pbpd_lab.teaching.drawing.text import table, with_unit
from pbpd_lab.units import UnitSystem

# A heading, an attribute of the section in SI, and its unit.
_STEEL = (
    ("d", "depth", "m"),
    ("b_f", "flange_width", "m"),
    ("t_f", "flange_thickness", "m"),
    ("t_w", "web_thickness", "m"),
    ("r", "root_radius", "m"),
    ("A", "area", "m**2"),
    ("Z", "plastic_modulus", "m**3"),
    ("I", "inertia", "m**4"),
    ("r_y", "weak_radius", "m"),
)
_CONCRETE = (("b", "width", "m"), ("h", "depth", "m"), ("To the bars", "cover", "m"), ("A_s", "steel_area", "m**2"))


def _section(size: object) -> Section | ConcreteSection | None:
    """Return the section of a member's size, such as the casing of a buckling-restrained brace, or None."""
    candidates = [size, *getattr(size, "__dict__", {}).values()]
    return next((each for each in candidates if isinstance(each, Section | ConcreteSection)), None)


def sections_html(members: Sequence[MemberDesign], units: UnitSystem) -> str:
    found = {str(shape): shape for member in reversed(members) if (shape := _section(member.size)) is not None}
    tables = []
    for sort, properties in ((Section, _STEEL), (ConcreteSection, _CONCRETE)):
        shapes = [shape for shape in found.values() if isinstance(shape, sort)]
        columns: dict[str, Sequence[str | None]] = {"Section": [str(shape) for shape in shapes]}
        for heading, name, unit in properties if shapes else ():
            term = Term(np.array([getattr(shape.si, name) for shape in shapes]), unit=unit)
            values = formulas.in_user_units(term, units, small=True)
            # A custom section has no plates.
            cells = [None if math.isnan(each) else formulas.digits(each) for each in values.magnitude]
            columns[with_unit(heading, values)] = cells
        tables += [table(columns).html] if shapes else []
    return "".join(tables)


def from_section(result: Design, member: MemberDesign) -> list[Step]:
    """A steel member's strengths and slenderness. A formula is shown only if it gives a number that a check used."""
    if not isinstance(member.size, Section):
        return []
    parts = [part for ratio in member.checks.values() for part in getattr(ratio, "parts", ())]
    used = [(value, part.unit) for part in parts for value in (part.demand, part.capacity)]
    axial = next((part.demand for part in parts if part.symbols.startswith("P_u/")), 0.0)
    return [
        step
        for *before, last in [*_strengths(result, member), *_slenderness(result, member.size, axial)]
        if any(unit == last.result.unit and math.isclose(value, last.result.value) for value, unit in used)
        for step in (*before, last)
    ]


def _step(title: str, symbol: str, formula: Term, unit: str = "") -> Step:
    return Step(title, Term(formula.value, symbol, unit), formula)


def _terms(shape: Section, *symbols: str) -> list[Term]:
    known = {symbol: Term(getattr(shape.si, name), symbol, unit) for symbol, name, unit in _STEEL}
    return [known[symbol] for symbol in symbols]


def _steel(result: Design) -> tuple[Term, Term, Term]:
    steel = result.system.si.steel
    return Term(steel.resistance_factor, "φ"), Term(steel.yield_stress, "F_y", "Pa"), Term(steel.modulus, "E", "Pa")


def _strengths(result: Design, member: MemberDesign) -> Iterator[list[Step]]:
    (phi, F_y, E), (d, t_w, A, Z, r_y) = _steel(result), _terms(member.size, "d", "t_w", "A", "Z", "r_y")
    yield [_step("strength in bending", "φM_p", phi * F_y * Z, "N*m")]
    yield [_step("strength in shear", "φV_n", phi * 0.6 * F_y * d * t_w, "N")]
    for share in (0.5, 0.25):
        yield [_step("limit on the axial load", f"{share}φP_y", share * phi * F_y * A, "N")]
    height = Term(result.building.si.heights[member.story - 1], "h_s", "m")
    euler = _step("elastic buckling stress, over the story", "F_e", PI**2 * E * (r_y / height) ** 2, "Pa")
    F_e = euler.result
    ratio = Term(F_y.value / F_e.value, "F_y/F_e")  # as a fraction, it would be too small to read
    stress = 0.658**ratio * F_y if ratio.value <= 2.25 else 0.877 * F_e
    yield [euler, _step("strength in compression", "φP_n", phi * stress * A, "N")]


def _slenderness(result: Design, shape: Section, axial: float) -> Iterator[list[Step]]:
    (phi, F_y, E), (d, b_f, t_f, t_w, r, A) = _steel(result), _terms(shape, "d", "b_f", "t_f", "t_w", "r", "A")
    web, root = (d - 2 * t_f - 2 * r) / t_w, sqrt(E / F_y)
    if shape.si.form == "tube":
        yield [_step("slenderness of the wall", "λ_f", web)]
    else:
        yield [_step("slenderness of the flange", "λ_f", b_f / (2 * t_f))]
        yield [_step("slenderness of the web", "λ_w", web)]
    for factor in (0.30, 0.38, 0.55, 0.64, 1.49, 2.45):
        yield [_step("limit on the slenderness", "λ_max", factor * root)]
    if axial:
        load = _step("axial load ratio", "C_a", Term(axial, "P_u", "N") / (phi * F_y * A))
        C_a = load.result
        limit = 2.45 * (1 - 0.93 * C_a) if C_a.value <= 0.125 else 0.77 * (2.93 - C_a)
        yield [load, _step("limit on the slenderness", "λ_max", limit * root)]
