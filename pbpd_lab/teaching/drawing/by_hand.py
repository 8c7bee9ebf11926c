"""A calculation as a student would write it: symbol, formula, substitution and result."""

import ast
from collections.abc import Callable

import numpy as np
import pint

from pbpd_lab.calculation import OPERATIONS, PI, Step, Term
from pbpd_lab.errors import InputError
from pbpd_lab.teaching.drawing import formulas
from pbpd_lab.teaching.drawing.page import Output
from pbpd_lab.teaching.drawing.text import GREEK, Numbers, show, simplify
from pbpd_lab.teaching.drawing.unit_systems import is_customary
from pbpd_lab.units import Array, Q, Quantity

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_FUNCTIONS: dict[str, Callable[..., Quantity]] = {
    **{name: getattr(np, name) for name in ("sqrt", "sin", "cos", "tan", "arctan", "exp", "log10", "abs", "sum")},
    "ln": np.log,
    "max": np.maximum,
    "min": np.minimum,
    "negative": np.negative,
    "root": lambda stress: Q(np.sqrt(stress.m_as("MPa")), "MPa").to(stress.units if is_customary(stress) else "MPa"),
}
_OPERAND_COUNTS = {"max": 2, "min": 2}
_MARKS = {"star": "*", "prime": "′"}


def _symbol(name: str) -> str:
    """Turn a Python name into a symbol: ``theta_u`` is θ_u, ``h_star`` is h*, and ``M_pb_2`` is M_pb,2."""
    head, *rest = name.split("_")
    marks = "".join(_MARKS.get(part, "") for part in rest)
    below = ",".join(GREEK.get(part, part) for part in rest if part and part not in _MARKS)
    subscript = f"_{below}" if below else ""
    return f"{GREEK.get(head, head)}{marks}{subscript}"


class ByHand:
    """A hand calculation. Each step is computed from the same formula that it displays.

    - `given`: the known values, as numbers or quantities, under the names that the formulas use.

    For example:

        hand = ByHand(V=Q(500, "kN"), h_1=Q(4, "m"))
        M_pc = hand.step("Moment at a column's base", "M_pc = 1.1 * V * h_1 / 4", "kN*m")
        hand

    A formula is Python, with ``pi``, ``sqrt``, ``sin``, ``cos``, ``tan``, ``arctan``, ``exp``, ``ln``, ``log10``,
    ``abs``, ``max``, ``min`` and ``sum``. ``root(f_c)`` is the √f′c of concrete codes: a stress, with both in MPa. In
    US units it is shown as the same stress, 12.04√f′c with both in psi.
    """

    def __init__(self, **given: Numbers) -> None:
        self._terms = {"pi": PI} | {name: Term(Q(value), _symbol(name)) for name, value in given.items()}
        self._steps: list[Step] = []

    def step(self, title: str, equation: str, unit: str | None = None) -> Quantity | Array | float:
        """Compute one step and return its value. A dimensionless value is returned as a plain number or array.

        - `title`: the words that are shown beside the step.
        - `equation`: text of the form ``"name = formula"``. Later steps can use the name.
        - `unit`: the unit of the result. By default it follows from the units in the formula.
        """
        name, _, text = (part.strip() for part in equation.partition("="))
        try:
            formula = self._term(ast.parse(text, mode="eval").body)
            value = Q(formula.value).to(unit) if unit else simplify(Q(Q(formula.value).to_reduced_units()))
        except SyntaxError:
            raise InputError(f"{equation!r} is not an equation. Write one such as 'M = V * h / 4'.") from None
        except ZeroDivisionError:
            raise InputError(f"{equation!r} divides by zero. Check the values in it.") from None
        except pint.DimensionalityError as error:
            raise InputError(f"The units of {equation!r} do not agree: {error}. Check each value's unit.") from None
        self._terms[name] = Term(value, _symbol(name))
        self._steps.append(Step(title, self._terms[name], formula))
        return value if value.units != Q(1).units else value.magnitude

    def _term(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant(value=int() | float() as number):
                return Term(Q(float(number)))
            case ast.Name(id=name) if name in self._terms:
                return self._terms[name]
            case ast.UnaryOp(op=ast.USub(), operand=inner):
                return self._applied("negative", _FUNCTIONS["negative"], inner)
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
                return self._applied(_OPERATORS[type(sign)], OPERATIONS[_OPERATORS[type(sign)]], left, right)
            case ast.Call(func=ast.Name(id=name), args=operands) if len(operands) == _OPERAND_COUNTS.get(name, 1):
                if name in _FUNCTIONS:
                    return self._applied(name, _FUNCTIONS[name], *operands)
        raise InputError(f"{ast.unparse(node)!r} is not known. Give it to ByHand, or find it in an earlier step.")

    def _applied(self, operation: str, function: Callable[..., Quantity], *nodes: ast.expr) -> Term:
        operands = tuple(map(self._term, nodes))
        values = [simplify(Q(operand.value)) for operand in operands]
        # Pint would keep the percent of a ratio under a root or a power.
        plain = [value.to("") if str(value.units) == "percent" else value for value in values]
        return Term(function(*plain), operation=operation, operands=operands)

    def __repr__(self) -> str:
        return "\n".join(f"{step.title}: {step.result.symbol} = {show(step.result.value)}" for step in self._steps)

    def _repr_html_(self) -> str:
        return Output(formulas.lines((step.title, formulas.worked(step)) for step in self._steps), "")._repr_html_()
