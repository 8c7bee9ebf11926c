"""The terms of a calculation as MathML, which a browser draws with no script or font from elsewhere."""

import html
import math
import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any
from xml.etree import ElementTree

import numpy as np

from pbpd_lab.calculation import Step, Term
from pbpd_lab.teaching.drawing.page import escape
from pbpd_lab.teaching.drawing.reader import SPACE, current, either, for_reader, switchable
from pbpd_lab.teaching.drawing.unit_systems import converted, is_customary, unit_label
from pbpd_lab.units import Q, Quantity, UnitSystem, from_si, unit

_SIGNS = {"+": "+", "-": "−", "*": "·"}
_LONG = 5  # numbers in a line
_BINDING = {
    "+": 1,
    "-": 1,
    "sum": 1,
    "sum above": 1,
    "negative": 1,
    "*": 2,
    "root": 2,
    "/": 3,
    "^": 3,
}  # all else binds tightest


@cache
def _display_unit(si_unit: str, units: UnitSystem, small: bool) -> str:
    """The user's force and length, but for stresses and the sizes of sections, which have units of their own."""
    dimensions: Any = unit(si_unit).dimensionality
    force = dimensions["[mass]"]
    length, time = dimensions["[length]"] - force, dimensions["[time]"] + 2 * force
    customary = units.length_unit in ("foot", "inch")
    if (force, length, time) == (1, -2, 0):
        return "ksi" if customary else "MPa" if "newton" in units.force_unit else "kgf/cm**2"
    fine = ("inch" if customary else "mm" if length == 1 else "cm") if small else units.length_unit
    powers = ((units.force_unit, force), (units.length_unit if force or time else fine, length), ("s", time))
    return "*".join(f"({name})**({power})" for name, power in powers if power)


def in_user_units(term: Term, units: UnitSystem | None, small: bool = False) -> Quantity:
    """A length under a meter, or one that is said to be `small`, is taken for the size of a section.

    With no `units`, the term holds a quantity of its own.
    """
    if units is None:
        return Q(term.value)
    # Where a story's sum cancels, rounding leaves a trace that would be shown as a number.
    sizes = np.abs(term.value)
    largest = np.max(sizes, initial=0, where=np.isfinite(sizes))
    values = np.where(sizes <= 1e-11 * largest, 0, term.value)
    if not term.unit:
        return Q(values)
    return from_si(values, term.unit, _display_unit(term.unit, units, small or bool(largest < 1)))


def digits(value: float) -> str:
    """Four significant digits, enough to follow a step on a calculator."""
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
    written = f"<mtext>{'&nbsp;' * (label != '%')}{label}</mtext>" if label else ""
    return f"<mrow><mn>{digits(numbers[index if numbers.size > 1 else 0])}</mn>{written}</mrow>"


def _for_reader(quantity: Quantity, write: Callable[[Quantity], str]) -> str:
    """In the reader's units, unless it is a printed value."""
    systems = () if current().printed else current().systems
    versions = [write(converted(quantity, system)) for system in systems] or [write(quantity)]
    return versions[0] if len(set(versions)) == 1 else f"<mrow>{switchable(either(versions), 'mrow')}</mrow>"


def number(quantity: Quantity, index: int = 0) -> str:
    return _for_reader(quantity, lambda each: _number(each, index))


def _concrete_root(stress: Quantity) -> str:
    """The √f′c of a code written in MPa. With f′c in psi it takes a factor, which is the root of 145 psi per MPa."""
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
    def operand(index: int, binding: int) -> str:
        inner = term.operands[index]
        has_unit = bool(inner.unit or unit_label(Q(inner.value)))
        is_number = numeric and binding > 0 and not inner.operation
        markup = write(inner)
        awkward = is_number and ((binding > 3 and has_unit) or _is_negative(markup))
        return _bracketed(markup) if _BINDING.get(inner.operation, 9) < binding or awkward else markup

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
    binding = _BINDING[term.operation]
    loose = term.operation == "-" or (term.operation == "+" and term.operands[1].operation == "negative")
    sign = "×" if numeric and term.operation == "*" else _SIGNS[term.operation]
    return f"<mrow>{operand(0, binding)}<mo>{sign}</mo>{operand(1, binding + loose)}</mrow>"


def in_symbols(term: Term) -> str:
    return _operation(term, in_symbols, False) if term.operation else symbol(term)


def in_numbers(term: Term, units: UnitSystem | None, index: int = 0) -> str:
    """The formula with its values put in. Of a value for each story, that of `index` is used."""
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
    """A separate element for each side lets a long one wrap."""
    return " ".join(f'<math displaystyle="true">{"<mo>=</mo>" * bool(n)}{side}</math>' for n, side in enumerate(sides))


def _breakable(side: str) -> str:
    """MathML cannot break a line, so a long sum or product becomes a run of elements, one for each of its terms."""

    def flattened(row: ElementTree.Element) -> list[ElementTree.Element]:
        is_chain = row.tag == "mrow" and len(row) >= 3 and row[1].tag == "mo" and row[1].text in ("+", "−", "×")
        # A lone first factor at the end of a line would read as the result.
        if not is_chain or (row[1].text == "×" and len(list(row[0].iter("mn"))) < 3):
            return [row]
        return [*flattened(row[0]), *row[1:]]

    whole = ElementTree.fromstring(side.replace("&nbsp;", SPACE))
    if len(list(whole.iter("mn"))) < _LONG:
        return side
    parts = [(part.tag == "mo", ElementTree.tostring(part, encoding="unicode")) for part in flattened(whole)]
    return "".join(f'</math> <math displaystyle="true"><mi></mi>{part}' if is_sign else part for is_sign, part in parts)


def worked(step: Step, units: UnitSystem | None = None) -> str:
    """Symbol, formula, substitution and result. Of a value for each story, the first is worked and all are listed."""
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
    """Each row is a title, as text, and its markup."""
    listed = "".join(f"<div><dt>{escape(title)}</dt><dd>{markup}</dd></div>" for title, markup in rows)
    return f'<dl class="pbpd-steps">{listed}</dl>'
