"""Arithmetic that records its formulas, so that a calculation sheet shows the same formulas that a design used.

    sheet = Sheet()
    V, h = sheet.given("Base shear", "V", 500e3, "N"), sheet.given("Height", "h", 4.0, "m")
    M = sheet.step("Overturning moment", "M", V * h, "N*m")    # M.value is 2e6

A function that is written with the operators and functions of this module works on numbers, on arrays and on terms.
Given numbers, it returns numbers. Given terms, it returns a term, which holds both the result and its formula.

Values are in SI. An array has one value for each story, from the bottom up.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from pbpd_lab.units import GRAVITY, Array

Operand: TypeAlias = "Term | float | Array"

OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "sqrt": np.sqrt,
    "log10": np.log10,
    "sum": np.sum,
    "sum above": lambda values: np.cumsum(values[::-1])[::-1],
    "max": np.maximum,
    "min": np.minimum,
}


def _apply(operation: str, *operands: Operand) -> Any:
    """The result is a term if any operand is one, and otherwise a number or an array."""
    if not any(isinstance(operand, Term) for operand in operands):
        return OPERATIONS[operation](*operands)
    terms = tuple(operand if isinstance(operand, Term) else Term(operand) for operand in operands)
    return Term(OPERATIONS[operation](*(term.value for term in terms)), operation=operation, operands=terms)


_Operator: TypeAlias = Callable[["Term", Operand], "Term"]


def _operators(operation: str) -> tuple[_Operator, _Operator]:
    """The methods for a term on the left of an operator, and for one on its right."""
    return (lambda term, other: _apply(operation, term, other)), (lambda term, other: _apply(operation, other, term))


@dataclass(frozen=True, eq=False)
class Term:
    """A number, a named value with its SI unit, or an `operation` on other terms."""

    value: Any  # a number or an array; in the book's hand calculations, a quantity
    symbol: str = ""
    unit: str = ""
    operation: str = ""
    operands: tuple["Term", ...] = ()

    __array_ufunc__ = None  # so that numpy leaves an operation with a term to the methods below
    __add__, __radd__ = _operators("+")
    __sub__, __rsub__ = _operators("-")
    __mul__, __rmul__ = _operators("*")
    __truediv__, __rtruediv__ = _operators("/")
    __pow__, __rpow__ = _operators("^")


Value = TypeVar("Value", float, Array, Term)  # what an equation takes and returns
ByFloor = TypeVar("ByFloor", Array, Term)  # the same, where there is one value for each floor

PI = Term(np.pi, "π")


def pi_and_g(like: Value) -> tuple[Value, Value]:
    """π, and the acceleration of gravity in m/s². They are terms with symbols if `like` is a term."""
    constants: Any = (PI, Term(GRAVITY, "g", "m/s**2")) if isinstance(like, Term) else (np.pi, GRAVITY)
    return constants


def sqrt(value: Value) -> Value:
    return _apply("sqrt", value)


def log10(value: Value) -> Value:
    return _apply("log10", value)


def larger(first: Value, second: Value | float) -> Value:
    return _apply("max", first, second)


def smaller(first: Value, second: Value | float) -> Value:
    return _apply("min", first, second)


def total(values: ByFloor) -> ByFloor:
    """The sum over all floors."""
    return _apply("sum", values)


def total_above(values: ByFloor) -> ByFloor:
    """For each floor, the sum over that floor and those above it."""
    return _apply("sum above", values)


def weighted_total(weights: ByFloor, values: ByFloor) -> ByFloor:
    """The sum of the products. A weight that all floors share is written before the sum."""
    if np.ndim(weights.value if isinstance(weights, Term) else weights):
        return total(weights * values)
    return weights * total(values)


def at_first_floor(values: ByFloor) -> ByFloor:
    """x₁, from xᵢ."""
    if isinstance(values, Term):
        return Term(values.value[0], f"{values.symbol.removesuffix('i')}1", values.unit)
    return values[0]


def at_roof(values: ByFloor) -> ByFloor:
    """xₙ, from xᵢ."""
    if isinstance(values, Term):
        return Term(values.value[-1], f"{values.symbol.removesuffix('i')}n", values.unit)
    return values[-1]


def at_floor_above(values: ByFloor) -> ByFloor:
    """xᵢ₊₁, from xᵢ. It is zero above the roof."""
    if isinstance(values, Term):
        return Term(np.append(values.value[1:], 0), f"{values.symbol}+1", values.unit)
    return np.append(values[1:], 0)


class Part(NamedTuple):
    """`weight` times `demand` over `capacity`. The `symbols` of the two are written as ``"M_u/φM_p"``."""

    demand: float
    capacity: float
    symbols: str
    unit: str = ""
    weight: float = 1.0


class Check(float):
    """Demand over capacity: a number that also holds the `parts` whose sum it is."""

    parts: tuple[Part, ...]


def summed(*parts: Part) -> Check:
    """A check of several parts, such as an interaction equation."""
    check = Check(sum(part.weight * part.demand / part.capacity for part in parts))
    check.parts = parts
    return check


def over(demand: float, capacity: float, symbols: str, unit: str = "") -> Check:
    """A check of one part: `demand` over `capacity`, both in the SI `unit`."""
    check = Check(demand / capacity)
    check.parts = (Part(demand, capacity, symbols, unit),)
    return check


class Step(NamedTuple):
    title: str
    result: Term
    formula: Term | None  # None for a value that was given or looked up


@dataclass
class Sheet:
    """The steps of a calculation, in order, for display.

    A calculation writes on the sheet and passes the returned terms on. Only the finished sheet is read by symbol.
    """

    steps: list[Step] = field(default_factory=list)

    def given(self, title: str, symbol: str, value: object, unit: str = "") -> Term:
        """State a value. A symbol such as ``M_pc`` is shown with its subscript."""
        self.steps.append(Step(title, Term(value, symbol, unit), None))
        return self.steps[-1].result

    def step(self, title: str, symbol: str, formula: Term, unit: str = "") -> Term:
        """Name the result of a formula."""
        self.steps.append(Step(title, Term(formula.value, symbol, unit), formula))
        return self.steps[-1].result

    def abbreviate(self, first: int) -> None:
        """From step number `first` on, write the symbol of an earlier step wherever its formula recurs in a later one.

        This is for steps that list several results of one function.
        """
        results: dict[Term, Term] = {}

        def shortened(term: Term) -> Term:
            return results.get(term) or replace(term, operands=tuple(map(shortened, term.operands)))

        for number, step in enumerate(self.steps[first:], first):
            if step.formula:
                self.steps[number] = step._replace(formula=shortened(step.formula))
                results[step.formula] = step.result

    @property
    def values(self) -> dict[str, Any]:
        """The latest value of each symbol."""
        return {step.result.symbol: step.result.value for step in self.steps}

    def __getitem__(self, symbol: str) -> Term:
        """The latest term that has this symbol."""
        return {step.result.symbol: step.result for step in self.steps}[symbol]
