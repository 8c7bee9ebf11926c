"""Reading Sa and R_μ for a design, with the branch of the spectrum or of the relation that applies on the sheet."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.calculation import Sheet, Step, Term
from pbpd_lab.checks import ACCELERATION, FACTOR, Arguments, describe
from pbpd_lab.demand import Spectrum, newmark_hall
from pbpd_lab.demand.reduction import FIRM_CORNER, Relation, newmark_hall_branches
from pbpd_lab.demand.sites import site_period
from pbpd_lab.demand.spectrum_branches import falling_branch, long_period_branch, rising_branch
from pbpd_lab.units import GRAVITY, Array, Q, Quantity

# For each code: the words that describe its plateau, the plateau's symbol, and the symbols of its corner periods.
_NOTATION = {
    "ASCE 7": ("", "S_DS", ("T_0", "T_S", "T_L")),
    "Eurocode 8": (", 2.5 a_g S η", "S_max", ("T_B", "T_C", "T_D")),
    "Standard 2800": (", A (S + 1)", "S_max", ("T_0", "T_s", "")),
}


class Reading(NamedTuple):
    """Sa at a period, and the spectrum's plateau if it has one, both in g."""

    acceleration: Term
    plateau: Term | None


def spectral_ordinate(check: Arguments, value: object, period: float) -> float:
    """Check `spectral_acceleration`, a value or a spectrum to read at the period, and return it in g."""
    if isinstance(value, Spectrum):
        return float(value.si.at(period)) / GRAVITY if math.isfinite(period) else math.nan
    return check.scalar("spectral_acceleration", value, ACCELERATION) / GRAVITY


def checked_reduction(relation: Relation, period: Quantity, ductility: ArrayLike) -> Array:
    """R_μ from a relation that may be the user's own, so that both it and its result are checked."""
    with Arguments() as check:
        if not callable(relation):
            check.fail("relation", relation, "Give a function of period and ductility, such as demand.miranda.")
    factors = relation(period, ductility)
    with Arguments() as check:
        return check.array("the result of relation", factors, FACTOR)


def read_spectrum(sheet: Sheet, spectrum: Spectrum, period: Term) -> Reading:
    """Sa at the period. The value is the spectrum's own, which also warns of a period outside its range."""
    shape, scale = _shape_parameters(spectrum.si.function), spectrum.si.factor / GRAVITY
    result = Term(float(spectrum.si.at(period.value)) / GRAVITY, "S_a")
    where, formula, plateau = "read from the spectrum", None, None
    if "periods" in shape:
        where, formula = "between two points", _interpolation(period, shape["periods"], scale * shape["accelerations"])
    elif "plateau" in shape:
        code = next((code for code in _NOTATION if code in spectrum.name), "")
        words, symbol, corner_symbols = _NOTATION.get(code, ("", "S_max", ("T_0", "T_S", "T_L")))
        scaled = "" if math.isclose(spectrum.si.factor, 1) else f", scaled by {spectrum.si.factor:g}"
        plateau = sheet.given(f"Plateau of the spectrum{words}, in g{scaled}", symbol, scale * shape["plateau"])
        where, formula = _code_branch(sheet, period, plateau, corner_symbols, shape, scale)
    sheet.steps.append(Step(f"Spectral acceleration, in g, {where}", result, formula))
    return Reading(result, plateau)


def _shape_parameters(function: object) -> dict[str, Any]:
    """The keyword arguments that are bound to a spectrum's function, and to any function that it wraps."""
    own = dict(getattr(function, "keywords", {}))
    return own | _shape_parameters(own["shape"]) if "shape" in own else own


def _interpolation(T: Term, periods: Array, accelerations: Array) -> Term:
    after = int(np.clip(np.searchsorted(periods, T.value), 1, len(periods) - 1))
    T_j, T_k = Term(periods[after - 1], "T_j", "s"), Term(periods[after], "T_k", "s")
    S_j, S_k = Term(accelerations[after - 1], "S_j"), Term(accelerations[after], "S_k")
    return S_j + (S_k - S_j) * (T - T_j) / (T_k - T_j)


def _code_branch(
    sheet: Sheet, T: Term, plateau: Term, symbols: tuple[str, str, str], shape: dict[str, Any], scale: float
) -> tuple[str, Term]:
    """The name and the formula of the branch on which T lies."""
    first, corner, last = shape["corners"]
    if T.value <= corner:
        T_0 = sheet.given("Start of the plateau", symbols[0], first, "s")
    if T.value < first:
        start = sheet.given("Spectrum at T = 0, in g", "S_a0", scale * shape["start"])
        return "on the rising branch", rising_branch(period=T, start=start, plateau=plateau, plateau_start=T_0)
    T_s = sheet.given("End of the plateau", symbols[1], corner, "s")
    if T.value <= corner:
        return "on the plateau", plateau
    if T.value > last:
        T_L = sheet.given("Start of the last branch", symbols[2], last, "s")
        return "on the last branch", long_period_branch(period=T, plateau=plateau, plateau_end=T_s, long_period=T_L)
    decay = Term(2) / 3 if "decay" in shape else None  # only the 3rd edition of Standard 2800 has one
    formula = falling_branch(period=T, plateau=plateau, plateau_end=T_s, decay=decay)
    if "most" in shape:
        end, growth = Term(4.0, unit="s"), shape["most"] - 1
        N = 1 + growth * (T - T_s) / (end - T_s) if T.value < end.value else Term(shape["most"])
        formula = formula * sheet.step("Near-field factor", "N", N)
    return "on the falling branch", formula


def read_reduction_factor(sheet: Sheet, relation: Relation, period: Term, ductility: Term) -> Term:
    """R_μ. Newmark and Hall's branch is shown as a formula, and any other relation is named with its arguments."""
    # Rounding may leave μ just under 1.
    value = float(checked_reduction(relation, Q(period.value, "s"), max(ductility.value, 1.0)))
    relation = getattr(relation, "relation", relation)  # on soft soil it is wrapped in an object that warns
    function, corner = getattr(relation, "func", relation), site_period(relation)
    if function is newmark_hall:
        return _newmark_hall(sheet, period, ductility, corner or FIRM_CORNER)
    if corner is not None:
        sheet.given("Period of the site, in the R-μ-T relation", "T_c", corner, "s")
    name = getattr(function, "__name__", type(function).__name__)
    options = "".join(f", {key} = {describe(each)}" for key, each in getattr(relation, "keywords", {}).items())
    arguments = f"T = {period.value:.4g} s, μ = {ductility.value:.4g}{options}"
    return sheet.given(f"Ductility reduction factor, from {name}({arguments})", "R_μ", value)


def _newmark_hall(sheet: Sheet, period: Term, ductility: Term, corner: float) -> Term:
    T_c = sheet.given("Corner period of the R-μ-T relation", "T_c", corner, "s")
    branches = newmark_hall_branches(period=period, ductility=ductility, corner_period=T_c)
    branch = next(each for each in branches if period.value < getattr(each.end, "value", each.end))
    equal_energy = branches[2]
    if "T_c′" in branch.name and isinstance(equal_energy.end, Term):
        sheet.step("End of the equal-energy branch", "T_c′", equal_energy.end, "s")
    title = f"Ductility reduction factor, by Newmark and Hall for {branch.name}"
    if isinstance(branch.factor, Term):
        return sheet.step(title, "R_μ", branch.factor)
    return sheet.given(title, "R_μ", branch.factor)
