"""How the period, the spectral ordinate, R_μ, the code's shear and a column tree were found, as steps of a sheet.

The functions that find them serve every case, so each step here states the one branch that applied. It keeps the
function's own value, and the tests work out every formula against that.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from pbpd_lab.building import Building
from pbpd_lab.calculation import Sheet, Step, Term, larger, smaller, sqrt, total, total_above
from pbpd_lab.checks import describe
from pbpd_lab.demand import Spectrum, newmark_hall
from pbpd_lab.demand.reduction import FIRM_CORNER, Relation
from pbpd_lab.demand.sites import site_period
from pbpd_lab.design.method.column_trees import Tree
from pbpd_lab.design.others.code_rules import Site
from pbpd_lab.units import GRAVITY, Quantity, magnitude

# Each code's plateau, in words and as a symbol, and its symbols for the corners.
_NOTATION = {
    "ASCE 7": ("", "S_DS", ("T_0", "T_S", "T_L")),
    "Eurocode 8": (", 2.5 a_g S η", "S_max", ("T_B", "T_C", "T_D")),
    "Standard 2800": (", A (S + 1)", "S_max", ("T_0", "T_s", "")),
}


def _found(sheet: Sheet, title: str, symbol: str, formula: Term | None, value: Any, unit: str = "") -> Term:
    sheet.steps.append(Step(title, Term(value, symbol, unit), formula))
    return sheet.steps[-1].result


def _approximate_period(sheet: Sheet, building: Building, rule: tuple[float, float], cap: float) -> tuple[Term, Term]:
    height = sheet.given("Height of the roof, in feet", "h_ft", float(magnitude(building.height, "ft")))
    C_t = sheet.given("ASCE 7's period coefficient for this system", "C_t", rule[0], "s")
    T_a = sheet.step("Approximate period", "T_a", C_t * height ** Term(rule[1], "x"), "s")
    return T_a, sheet.given("ASCE 7's cap on the period, for this site", "C_u", cap)


def estimated_period(
    building: Building, rule: tuple[float, float], spectra: Iterable[Spectrum], period: float
) -> Sheet:
    """The steps to a system's estimate of T. They are Cu Ct hˣ, unless the system has a way of its own."""
    sheet = Sheet()
    T_a, C_u = _approximate_period(sheet, building, rule, min(Site.of(each).period_cap for each in spectra))
    if math.isclose(C_u.value * T_a.value, period):
        _found(sheet, "Period", "T", C_u * T_a, period, "s")
    else:
        sheet.steps.clear()
        sheet.given("Period, by the system's own estimate", "T", period, "s")
    return sheet


def _bound(function: Any) -> dict[str, Any]:
    """The numbers that make up a spectrum's shape."""
    own = dict(getattr(function, "keywords", {}))
    return own | _bound(own["shape"]) if "shape" in own else own


def spectral_steps(sheet: Sheet, spectrum: Spectrum) -> Term:
    """Read the spectrum at the sheet's T."""
    numbers, scale = _bound(spectrum.si.function), spectrum.si.factor / GRAVITY
    value = float(spectrum.si.at(sheet["T"].value)) / GRAVITY
    if "periods" in numbers:
        where, formula = "between two points", _between_points(sheet, numbers, scale)
    elif "plateau" in numbers:
        where, formula = _code_branch(sheet, spectrum.name, numbers, scale)
    else:
        where, formula = "read from the spectrum", None
    return _found(sheet, f"Spectral acceleration, in g, {where}", "S_a", formula, value)


def _between_points(sheet: Sheet, numbers: dict[str, Any], scale: float) -> Term:
    periods, ordinates, T = numbers["periods"], scale * numbers["accelerations"], sheet["T"]
    after = int(np.clip(np.searchsorted(periods, T.value), 1, len(periods) - 1))
    T_j, T_k = Term(periods[after - 1], "T_j", "s"), Term(periods[after], "T_k", "s")
    S_j, S_k = Term(ordinates[after - 1], "S_j"), Term(ordinates[after], "S_k")
    return S_j + (S_k - S_j) * (T - T_j) / (T_k - T_j)


def _code_branch(sheet: Sheet, name: str, numbers: dict[str, Any], scale: float) -> tuple[str, Term]:
    code = next((code for code in _NOTATION if code in name), "")
    words, symbol, names = _NOTATION.get(code, ("", "S_max", ("T_0", "T_S", "T_L")))
    T, (first, corner, last) = sheet["T"], numbers["corners"]
    scaled = "" if math.isclose(scale * GRAVITY, 1) else f", scaled by {scale * GRAVITY:g}"
    top = sheet.given(f"Plateau of the spectrum{words}, in g{scaled}", symbol, scale * numbers["plateau"])
    if T.value <= corner:
        T_0 = sheet.given("Start of the plateau", names[0], first, "s")
    if T.value < first:
        start = sheet.given("Spectrum at T = 0, in g", "S_a0", scale * numbers["start"])
        return "on the rising branch", start + (top - start) * T / T_0
    T_s = sheet.given("End of the plateau", names[1], corner, "s")
    if T.value <= corner:
        return "on the plateau", top
    formula = top * (T_s / T) ** (Term(2) / 3) if "decay" in numbers else top * T_s / T
    if T.value > last:
        T_L = sheet.given("Start of the last branch", names[2], last, "s")
        return "on the last branch", top * T_s * T_L / T**2
    if "most" in numbers:
        end, growth = Term(4.0, unit="s"), numbers["most"] - 1
        N = 1 + growth * (T - T_s) / (end - T_s) if T.value < end.value else Term(numbers["most"])
        formula = formula * sheet.step("Near-field factor", "N", N)
    return "on the falling branch", formula


def reduction_steps(sheet: Sheet, relation: Relation, mu: Term, value: float) -> Term:
    """R_μ: Newmark and Hall's branch worked out, or another relation named with its arguments."""
    relation = getattr(relation, "relation", relation)  # on soft soil it comes wrapped in a warning
    function, corner = getattr(relation, "func", relation), site_period(relation)
    if function is newmark_hall:
        T_c = sheet.given("Corner period of the R-μ-T relation", "T_c", corner or FIRM_CORNER, "s")
        where, formula = _newmark_hall_branch(sheet, mu, T_c)
        return _found(sheet, f"Ductility reduction factor, by Newmark and Hall for {where}", "R_μ", formula, value)
    if corner is not None:
        sheet.given("Period of the site, in the R-μ-T relation", "T_c", corner, "s")
    name = getattr(function, "__name__", type(function).__name__)
    options = "".join(f", {key} = {describe(each)}" for key, each in getattr(relation, "keywords", {}).items())
    arguments = f"T = {sheet['T'].value:.4g} s, μ = {mu.value:.4g}{options}"
    return sheet.given(f"Ductility reduction factor, from {name}({arguments})", "R_μ", value)


def _newmark_hall_branch(sheet: Sheet, mu: Term, T_c: Term) -> tuple[str, Term | None]:
    T, root = sheet["T"], sqrt(2 * mu - 1)
    if T.value < T_c.value / 10:
        return "T < T_c/10", None
    if T.value < T_c.value / 4:
        logarithm = Term(np.log10(1 / root.value), operation="log10", operands=(1 / root,))
        return "T_c/10 ≤ T < T_c/4", root * (T_c / (4 * T)) ** (2.513 * logarithm)
    if T.value >= T_c.value:
        return "T ≥ T_c", mu
    end = sheet.step("End of the equal-energy branch", "T_c′", T_c * root / mu, "s")
    return ("T_c/4 ≤ T < T_c′", root) if T.value < end.value else ("T_c′ ≤ T < T_c", mu * T / T_c)


def code_period(
    building: Building, rule: tuple[float, float], site: Site, model: float, used: float, given: bool
) -> Sheet:
    """The steps to the period of a force-based design."""
    sheet = Sheet()
    if given:
        sheet.given("Period, as given", "T", used, "s")
        return sheet
    T_a, C_u = _approximate_period(sheet, building, rule, site.period_cap)
    within = smaller(larger(sheet.given("Period of the model", "T_1", model, "s"), T_a), C_u * T_a)
    if not math.isclose(within.value, used):
        within = smaller(within, sheet.given("Shortest period met while sizing, which is kept", "T_k", used, "s"))
    _found(sheet, "Period", "T", within if math.isclose(within.value, used) else None, used, "s")
    return sheet


def code_steps(sheet: Sheet, building: Building, site: Site, r: float, forces: Quantity) -> None:
    """From the sheet's T to the code's floor `forces`."""
    T, newtons = sheet["T"], magnitude(forces, "N")
    w = sheet.given("Floor weights", "w_i", building.si.weights, "N")
    h = sheet.given("Floor heights", "h_i", building.si.levels, "m")
    W, S_a = sheet.step("Total weight", "W", total(w), "N"), spectral_steps(sheet, site.spectrum)
    S_DS = sheet["S_DS"] if "S_DS" in sheet.values else sheet.given("The plateau, for ASCE 7's rules", "S_DS", site.sds)
    if (raised := site.acceleration(T.value)) > S_a.value * (1 + 1e-9):
        S_a = _found(sheet, "The same, raised to the plateau", "S_a", larger(S_a, S_DS), raised)
    R, least = sheet.given("Behavior factor", "R", r), larger(0.044 * S_DS, 0.01)
    if site.near_fault_minimum(r):
        least = larger(least, 0.5 * sheet.given("Acceleration at 1 s, in g: S_D1 unless given", "S_1", site.s1) / R)
    C_min = _found(sheet, "Least base shear coefficient", "C_min", least, site.minimum(r))
    C_s = _found(sheet, "Base shear coefficient", "C_s", larger(S_a / R, C_min), newtons.sum() / W.value)
    V = sheet.step("The code's base shear", "V", C_s * W, "N")
    k = sheet.step("Exponent of the heights, with T in s", "k", smaller(larger(0.5 * Term(T.value, "T") + 0.75, 1), 2))
    relative = sheet.step("Floor heights over the roof's", "z_i", h / Term(h.value[-1], "h_n", "m"))
    _found(sheet, "The code's floor forces", "F_i", V * (w * relative**k / total(w * relative**k)), newtons, "N")


def tree_steps(sheet: Sheet, tree: Tree) -> None:
    """The free body of the exterior column toward which the frame sways."""
    F, h, h_s, M_pc, M_0 = (sheet[symbol] for symbol in ("F_i", "h_i", "h_si", "M_pc", "M_0"))
    M_j = sheet.given("Leeward column tree: the beams' moments at its centerline", "M_j", tree.joints, "N*m")
    sheet.given("Its axial forces, from the beams' shears and gravity", "P_L", tree.axial, "N")
    resisting = sheet.step("Moment that its beams and base resist", "M_L", total(M_j) + M_pc, "N*m")
    leaning = -np.diff(tree.shears, append=0) - tree.lateral
    if leans := bool(np.abs(leaning).max() > 1e-9 * np.abs(tree.shears).max()):
        H = sheet.given("Its share of the forces for P-Δ", "H_L", leaning, "N")
        resisting = resisting - sheet.step("Their moment about the base", "M_H", total(H * h), "N*m")
    F_L = _found(sheet, "Lateral forces that balance it", "F_L", F * resisting / M_0, tree.lateral, "N")
    V_L = _found(sheet, "Its shears", "V_L", total_above(F_L + H if leans else F_L), tree.shears, "N")
    foot = _found(sheet, "Its moments at the stories' feet", "M_bot", total_above(V_L * h_s - M_j), tree.bottom, "N*m")
    _found(sheet, "Its moments at their tops", "M_top", V_L * h_s - foot, tree.top, "N*m")
