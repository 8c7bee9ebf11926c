"""Writing the terms of a calculation as MathML, which a browser displays without external scripts or fonts."""

import html
import math
import re
from collections.abc import Callable, Iterable
from functools import cache
from xml.etree import ElementTree

import numpy as np

from pbpd_lab.calculation import Step, Term
from pbpd_lab.teaching.drawing.page import escape
from pbpd_lab.teaching.drawing.reader import SPACE, current, either, for_reader, switchable
from pbpd_lab.teaching.drawing.unit_systems import converted, dimension_powers, is_customary, unit_label
from pbpd_lab.units import Q, Quantity, UnitSystem, from_si, unit

_SIGNS = {"+": "+", "-": "−", "*": "·"}
_WRAP_FROM = 5  # a substitution with at least this many numbers may wrap
_PRECEDENCE = {
    "+": 1,
    "-": 1,
    "sum": 1,
    "sum above": 1,
    "negative": 1,
    "*": 2,
    "root": 2,
    "/": 3,
    "^": 3,
}  # any other operation has the highest precedence


@cache
def _display_unit(si_unit: str, units: UnitSystem, small: bool) -> str:
    """Choose a unit made of the user's force and length. Stresses and section dimensions get their customary units."""
    length, force, time = dimension_powers(unit(si_unit))
    length, time = length - force, time + 2 * force
    customary = units.length_unit in ("foot", "inch")
    if (force, length, time) == (1, -2, 0):
        return "ksi" if customary else "MPa" if "newton" in units.force_unit else "kgf/cm**2"
    fine = ("inch" if customary else "mm" if length == 1 else "cm") if small else units.length_unit
    powers = ((units.force_unit, force), (units.length_unit if force or time else fine, length), ("s", time))
    return "*".join(f"({name})**({power})" for name, power in powers if power)


def in_user_units(term: Term, units: UnitSystem | None, small: bool = False) -> Quantity:
    """Convert a term from SI to the user's `units`. If `units` is None, the term already holds a quantity.

    A length under a meter, or any length if `small` is true, is shown in the unit of section dimensions.
    """
    if units is None:
        return Q(term.value)
    # A sum that should be zero leaves a round-off error, which must not be displayed.
    sizes = np.abs(term.value)
    largest = np.max(sizes, initial=0, where=np.isfinite(sizes))
    values = np.where(sizes <= 1e-11 * largest, 0, term.value)
    if not term.unit:
        return Q(values)
    return from_si(values, term.unit, _display_unit(term.unit, units, small or bool(largest < 1)))


def digits(value: float) -> str:
    """Format a number to four significant digits, which is enough to repeat a step on a calculator."""
    if not value or not 1e-5 <= abs(value) < 1e9:
        return f"{value:z.4g}".replace("-", "−")
    text = f"{value:.{max(0, 3 - math.floor(math.log10(abs(value))))}f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text).replace("-", "−")


def symbol(term: Term) -> str:
    if not term.symbol:
        return f"<mn>{digits(float(term.value))}</mn>"
    words = [_word(word) for word in re.split(r"([\s()/]+)", term.symbol) if word]  # as in "R_y M_p" or "b/t"
    return words[0] if len(words) == 1 else f"<mrow>{''.join(words)}</mrow>"


def _word(word: str) -> str:
    name, _, below = html.escape(word).replace(" ", "\N{THIN SPACE}").partition("_")
    return f"<msub><mi>{name}</mi><mtext>{below}</mtext></msub>" if below else f"<mi>{name}</mi>"


def value(term: Term, units: UnitSystem | None, index: int = 0) -> str:
    return symbol(term) if term.symbol == "π" else number(in_user_units(term, units), index)


def _number(quantity: Quantity, index: int) -> str:
    numbers, label = np.ravel(quantity.magnitude), html.escape(unit_label(quantity))
    space = "" if label == "%" else "&nbsp;"
    written = f"<mtext>{space}{label}</mtext>" if label else ""
    return f"<mrow><mn>{digits(numbers[index if numbers.size > 1 else 0])}</mn>{written}</mrow>"


def _for_reader(quantity: Quantity, write: Callable[[Quantity], str]) -> str:
    """Write a quantity in the reader's units. A value that is quoted from a publication keeps its own unit."""
    systems = () if current().printed else current().systems
    versions = [write(converted(quantity, system)) for system in systems] or [write(quantity)]
    return versions[0] if len(set(versions)) == 1 else f"<mrow>{switchable(either(versions), 'mrow')}</mrow>"


def number(quantity: Quantity, index: int = 0) -> str:
    return _for_reader(quantity, lambda each: _number(each, index))


def _concrete_root(stress: Quantity) -> str:
    """Write √f′c of a code that uses MPa. With f′c in psi, it is multiplied by √145, since 1 MPa is 145 psi."""
    name = "psi" if is_customary(stress) else "MPa"
    factor = f"<mn>{digits(math.sqrt(Q(1.0, 'MPa').m_as(name)))}</mn><mo>×</mo>" if name == "psi" else ""
    root = f"<msqrt><mn>{digits(np.ravel(stress.m_as(name))[0])}</mn></msqrt>"
    return f"<mrow>{factor}{root}<mtext>&nbsp;{name}</mtext></mrow>"


def _is_negative(markup: str) -> bool:
    return bool(re.match(r"(?:<mrow[^>]*>)*<mn>−", markup))


def _listed(quantity: Quantity) -> str:
    def write(each: Quantity) -> str:
        return f"{', '.join(map(digits, np.ravel(each.magnitude)))}{SPACE}{unit_label(each)}".strip()

    return switchable(html.escape(for_reader(quantity, write)))


def _bracketed(markup: str) -> str:
    return f"<mrow><mo>(</mo>{markup}<mo>)</mo></mrow>"


def _operation(term: Term, write: Callable[[Term], str], numeric: bool) -> str:
    def operand(index: int, precedence: int) -> str:
        inner = term.operands[index]
        has_unit = bool(inner.unit or unit_label(Q(inner.value)))
        is_number = numeric and precedence > 0 and not inner.operation
        markup = write(inner)
        is_ambiguous = is_number and ((precedence > 3 and has_unit) or _is_negative(markup))
        return _bracketed(markup) if _PRECEDENCE.get(inner.operation, 9) < precedence or is_ambiguous else markup

    match term.operation:
        case "/":
            return f"<mfrac>{operand(0, 0)}{operand(1, 0)}</mfrac>"
        case "^":
            return f"<msup>{operand(0, 4)}{write(term.operands[1])}</msup>"
        case "root" if numeric:
            return _for_reader(Q(term.operands[0].value), _concrete_root)
        case "sqrt" | "root":
            return f"<msqrt>{operand(0, 0)}</msqrt>"
        case "negative":
            return f"<mrow><mo>−</mo>{operand(0, 2)}</mrow>"
        case "abs":
            return f"<mrow><mo>|</mo>{operand(0, 0)}<mo>|</mo></mrow>"
        case "log10" | "ln" | "exp" | "sin" | "cos" | "tan" | "arctan":
            return f"<mrow><mi>{term.operation.replace('10', '₁₀')}</mi>{_bracketed(operand(0, 0))}</mrow>"
        case "sum":
            return f"<mrow><mi>Σ</mi>{operand(0, 2)}</mrow>"
        case "sum above":
            return f"<mrow><msub><mi>Σ</mi><mtext>from i up</mtext></msub>{operand(0, 2)}</mrow>"
        case "max" | "min":
            return f"<mrow><mi>{term.operation}</mi>{_bracketed(f'{operand(0, 0)}<mo>,</mo>{operand(1, 0)}')}</mrow>"
    precedence = _PRECEDENCE[term.operation]
    brackets_equal = term.operation == "-" or (term.operation == "+" and term.operands[1].operation == "negative")
    sign = "×" if numeric and term.operation == "*" else _SIGNS[term.operation]
    return f"<mrow>{operand(0, precedence)}<mo>{sign}</mo>{operand(1, precedence + brackets_equal)}</mrow>"


def in_symbols(term: Term) -> str:
    return _operation(term, in_symbols, False) if term.operation else symbol(term)


def in_numbers(term: Term, units: UnitSystem | None, index: int = 0) -> str:
    """Write the formula with its values substituted. If a term has a value for each story, `index` selects one."""
    if term.operation in ("sum", "sum above"):
        inner = term.operands[0]
        indices = range(index if term.operation == "sum above" else 0, np.size(inner.value))
        most = 4 if units is None or not inner.operation else 2
        shown = indices if len(indices) <= most else (indices[0], None, -1)
        addends = ["<mo>⋯</mo>" if each is None else in_numbers(inner, units, each) for each in shown]
        addends[1:] = [_bracketed(each) if _is_negative(each) else each for each in addends[1:]]
        return f"<mrow>{'<mo>+</mo>'.join(addends)}</mrow>"
    if term.operation:
        return _operation(term, lambda inner: in_numbers(inner, units, index), True)
    return value(term, units, index)


def equation(*sides: str) -> str:
    """Join the sides with equals signs. Each side is a separate element, so that a long equation can wrap."""
    with_signs = [*sides[:1], *(f"<mo>=</mo>{side}" for side in sides[1:])]
    return " ".join(f'<math displaystyle="true">{side}</math>' for side in with_signs)


def _breakable(side: str) -> str:
    """Split a long sum or product into one element for each term, because MathML cannot break a line."""

    def flattened(row: ElementTree.Element) -> list[ElementTree.Element]:
        is_chain = row.tag == "mrow" and len(row) >= 3 and row[1].tag == "mo" and row[1].text in ("+", "−", "×")
        # A lone first factor at the end of a line would read as the result.
        if not is_chain or (row[1].text == "×" and len(list(row[0].iter("mn"))) < 3):
            return [row]
        return [*flattened(row[0]), *row[1:]]

    whole = ElementTree.fromstring(side.replace("&nbsp;", SPACE))
    if len(list(whole.iter("mn"))) < _WRAP_FROM:
        return side
    parts = [(part.tag == "mo", ElementTree.tostring(part, encoding="unicode")) for part in flattened(whole)]
    return "".join(f'</math> <math displaystyle="true"><mi></mi>{part}' if is_sign else part for is_sign, part in parts)


def worked(step: Step, units: UnitSystem | None = None) -> str:
    """Write a step as symbol, formula, substitution and result.

    If the step has a value for each story, the substitution is shown for the first story, and all results are listed.
    """
    result, sides = in_user_units(step.result, units), [symbol(step.result)]
    if step.formula is not None and (step.formula.operation or step.formula.symbol):
        sides.append(in_symbols(step.formula))
    if step.formula is not None and step.formula.operation:
        substituted = in_numbers(step.formula, units)
        sides.append(substituted if units else _breakable(substituted))
    single = np.size(result.magnitude) == 1
    if single and current().printed and "(" in (both := _listed(result)):
        return f'{equation(*sides)} <span class="pbpd-result">= {both}</span>'
    if step.formula is not None or single:
        sides.append(value(step.result, units))
    if single:
        return equation(*sides)
    lead = " for i = 1<br>All:" if step.formula is not None else " ="
    return f"{equation(*sides)}<span>{lead} {_listed(result)}</span>"


def lines(rows: Iterable[tuple[str, str]]) -> str:
    """Lay out the steps as a list. Each row is a title, in plain text, and the markup of its equation."""
    listed = "".join(f"<div><dt>{escape(title)}</dt><dd>{markup}</dd></div>" for title, markup in rows)
    return f'<dl class="pbpd-steps">{listed}</dl>'
