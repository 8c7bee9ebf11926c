"""The calculation sheet's member checks: each demand beside its capacity."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from pbpd_lab.calculation import Part, Term
from pbpd_lab.design import Design, MemberDesign
from pbpd_lab.design.sizing.schedule import PASSES, broken, ratio_text
from pbpd_lab.teaching.course.sheet_sections import from_section, sections_html
from pbpd_lab.teaching.drawing import formulas
from pbpd_lab.teaching.drawing.page import Output, escape
from pbpd_lab.teaching.drawing.panels import caption_html
from pbpd_lab.teaching.drawing.unit_systems import unit_label
from pbpd_lab.units import Quantity, UnitSystem

_CODES = (
    "Steel members are checked with the equations of AISC 360 and AISC 341-10, and concrete members with those of "
    "ACI 318-19. That is so in every region: a region sets only the materials, the sizes and the loads."
)
# By the name of a check, or by the symbols of one of its parts.
_EXPLAINED = {
    "M_pb/φM_av": "M_av is the mean of a beam's two end moments, where a cut or a hinge in the span lowers them.",
    "pushover": "“Pushover” is the largest force over the strength, when the model is pushed to the target drift.",
    "drift": "“Drift” is the worse of a story's amplified drift and its stability coefficient, each over its limit.",
}


def checks_html(result: Design, ratios: Sequence[Output]) -> str:
    """For each kind of member: its table of `ratios`, its sections, and its checks worked out."""
    is_built_in = type(result.system).proportion.__module__.startswith("pbpd_lab.")
    checks = [check for member in result.members for check in member.checks.items()]
    names = {name for name, _ in checks} | {part.symbols for _, ratio in checks for part in getattr(ratio, "parts", ())}
    lead = f"<p>{_CODES if is_built_in else 'The checks are those written into this system by its author.'}</p>"
    lead += caption_html(
        "Each ratio is demand over capacity, and must not exceed 1. Worked out for each member are its first check, "
        "which is one of strength, the one that governs, and any that fail. "
        + " ".join(words for name, words in _EXPLAINED.items() if name in names)
    )
    parts, units = [lead], result.building.units
    for kind, listed in zip(dict.fromkeys(member.kind for member in result.members), ratios, strict=True):
        members = result.of_kind(kind)
        role = ", meant to yield" if members[0].designated else ""
        rows = [
            (f"{_name(members[0])}: {step.title}", formulas.worked(step, units))
            for step in from_section(result, members[0])
        ]
        rows += [row for member in members for row in _checks(member, units)]
        parts += [f'<p class="pbpd-subheading">{escape(kind.capitalize())}{role}</p>', listed.html]
        parts += [sections_html(members, units), formulas.lines(rows)]
    return "".join(parts)


def _name(member: MemberDesign) -> str:
    return f"Story {member.story}, {member.size}"


def _checks(member: MemberDesign, units: UnitSystem) -> Iterator[tuple[str, str]]:
    for name in dict.fromkeys([next(iter(member.checks)), member.governing_check, *broken(dict(member.checks))]):
        governs = " (governs)" if name == member.governing_check else ""
        yield f"{_name(member)}: {name}{governs}", _worked(member.checks[name], units)


def _demand_and_capacity(part: Part, units: UnitSystem) -> Quantity:
    """Demand and capacity, in one unit."""
    return formulas.in_user_units(Term(np.array([part.demand, part.capacity]), unit=part.unit), units)


def _symbols(part: Part) -> tuple[str, str]:
    """Split a check's symbols into those of the demand and of the capacity. A slash in parentheses is skipped."""
    demand, *capacity = re.split(r"/(?![^(]*\))", part.symbols, maxsplit=1)
    return _without_parentheses(demand), _without_parentheses(capacity[0]) if capacity else "limit"


def _without_parentheses(symbol: str) -> str:
    return re.sub(r"^\(([^()]*)\)$", r"\1", symbol.strip())


def _worked(ratio: float, units: UnitSystem) -> str:
    symbols, numbers = [], []
    for part in getattr(ratio, "parts", ()):
        weight = "" if part.weight == 1 else f"<mn>{formulas.digits(part.weight)}</mn><mo>×</mo>"
        pair = _demand_and_capacity(part, units)
        symbols.append(f"{weight}<mfrac>{''.join(formulas.symbol(Term(0, each)) for each in _symbols(part))}</mfrac>")
        numbers.append(f"{weight}<mfrac>{formulas.number(pair, 0)}{formulas.number(pair, 1)}</mfrac>")
    sides = ["<mo>+</mo>".join(each) for each in (symbols, numbers) if each] or ["<mtext>ratio</mtext>"]
    fails = not ratio <= PASSES
    result = ratio_text(ratio) if fails and not 1.001 <= ratio < 1000 else f"{ratio:.3f}"
    verdict = "<strong>&gt; 1, FAILS</strong>" if fails else "≤ 1, passes"
    return f"{formulas.equation(*sides, f'<mn>{result}</mn>')} <span>{verdict}</span>"


def spreadsheet_cells(ratio: float, units: UnitSystem) -> list[str | float]:
    """Return a check's symbols, demand, capacity and unit as cells of a spreadsheet.

    For an interaction equation or a plain ratio, the demand is the ratio and the capacity is 1.
    """
    parts: Sequence[Part] = getattr(ratio, "parts", [])
    if len(parts) == 1 and parts[0].weight == 1:
        pair = _demand_and_capacity(parts[0], units)
        return [parts[0].symbols, *(float(f"{each:.5g}") for each in pair.magnitude), unit_label(pair)]
    terms = (part.symbols if part.weight == 1 else f"{part.weight:.4g} {part.symbols}" for part in parts)
    return [" + ".join(terms), float(f"{ratio:.5g}"), 1, ""]
