"""Checking answers to exercises. The right value is always the one that the book's own solution computes."""

import ast
import contextlib
import difflib
import html
import io
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import EllipsisType

from pbpd_lab.errors import InputError
from pbpd_lab.teaching.course import sources
from pbpd_lab.teaching.course.typed import REWORDINGS, known_units, measure
from pbpd_lab.teaching.course.verdicts import WORDS, Expected, expect, verdict
from pbpd_lab.teaching.drawing.page import Output, escape, is_static
from pbpd_lab.teaching.drawing.reader import SPACE, current
from pbpd_lab.teaching.drawing.text import as_shown, readable_name, report, show
from pbpd_lab.teaching.drawing.unit_systems import SYSTEMS, converted, unit_label
from pbpd_lab.units import Q, Quantity, unit

# Offered in a list beside each box of the built book.
_UNITS = (
    "m cm mm ft in kN N MN kip lbf tonf kgf kN*m N*m kip*ft kip*in tonf*m kgf*m kJ MPa ksi psi kgf/cm**2 "
    "kN/m kN/mm kip/ft kip/in tonf/m m**2 cm**2 mm**2 in**2 cm**3 mm**3 in**3 cm**4 in**4 m/s cm/s in/s ft/s "
    "g0 m/s**2 ft/s**2 kg t"
)


@dataclass(frozen=True, repr=False)
class Answer(Output):
    expected: Mapping[str, Expected]


def answer(
    slips: Mapping[str, float | Quantity | Mapping[str, float | Quantity]] | None = None,
    /,
    *,
    within: float | Mapping[str, float] | None = None,
    measured_in: str | Mapping[str, str] = "",
    **values: float | Quantity,
) -> Answer:
    """Show the answers at the end of a solution, and define the values against which `check` tests a student's.

    - `slips`: common mistakes. Each hint is mapped to the wrong result that the mistake gives for the first value, or
      to wrong results by name.
    - `within`: the relative tolerance, for all values or by name. By default it is 1%, and an ``int`` must be exact. It
      is reduced if the result of a mistake is close to the right value.
    - `measured_in`: what a plain number means, for all values or by name. Give ``"years"``, ``"degrees"`` or ``"rad"``;
      what it counts, such as ``"dollars"``; or the symbol that it multiplies, such as ``"W"``. A student may type this
      word after the number.
    - `values`: the right answers by name, each a single number or quantity.
    """
    first = next(iter(values), "")
    wrong = {hint: slip if isinstance(slip, Mapping) else {first: slip} for hint, slip in (slips or {}).items()}
    tolerances = within if isinstance(within, Mapping) else dict.fromkeys(values, within)
    nouns = measured_in if isinstance(measured_in, Mapping) else dict.fromkeys(values, measured_in)
    if unknown := [name for names in (*wrong.values(), tolerances, nouns) for name in names if name not in values]:
        raise InputError(
            f"{unknown[0]!r} has a slip, a tolerance or a unit, but no value. Name one of {', '.join(values)}."
        )
    expected = {}
    for name, value in values.items():
        own_slips = {hint: slip[name] for hint, slip in wrong.items() if name in slip}
        expected[name] = expect(name, value, own_slips, tolerances.get(name), nouns.get(name, ""))
    with_nouns = {name: f"{show(values[name])}{SPACE}{noun}" for name, noun in nouns.items() if noun}
    shown = report(**values | with_nouns)
    data = html.escape(json.dumps(_for_browser(expected), separators=(",", ":"))) if is_static() else ""
    return Answer(f'<div class="pbpd-answer" data-check="{data}">{shown.html}</div>', shown.text, expected)


def _for_browser(expected: Mapping[str, Expected]) -> dict[str, object]:
    """All that the built book needs to check these answers."""
    boxes = [_box(name, each) for name, each in expected.items()]
    return {"words": WORDS, "rewordings": REWORDINGS, "units": known_units(), "boxes": boxes}


def _box(name: str, expected: Expected) -> dict[str, object]:
    right = expected.value
    others = _UNITS.split()
    if right.dimensionless:
        others = {"": [] if expected.counts else ["", "%"], "rad": ["%", "deg"]}.get(expected.bare_unit, ["rad"])
    usual = {system: converted(as_shown(right), system) for system in SYSTEMS} if current().systems else {}
    offered = [str(each.units) for each in (right, *usual.values())] + others
    units = [Q(1, each) for each in offered if unit(each).dimensionality == right.dimensionality]
    plain = expected.noun.partition(" per ")[0] or "number"  # the list is narrow
    return {
        "label": escape(readable_name(name)),
        "unit": measure(right),
        "choices": {unit_label(each) or plain: measure(each) for each in units},
        "usual": {} if current().printed else {system: unit_label(each) for system, each in usual.items()},
        "ending": expected.ending,
        "ownUnits": expected.own_units,
        "wanted": expected.wanted,
        "verdicts": expected.verdicts,
    }


def _parsed(code: str) -> ast.Module:
    """The Python in a cell, without its magics and shell commands. Code that cannot be parsed counts as none."""
    with contextlib.suppress(SyntaxError):
        return ast.parse(code)
    from IPython.core.inputtransformer2 import TransformerManager

    with contextlib.suppress(SyntaxError):
        statements = ast.parse(TransformerManager().transform_cell(code)).body
        return ast.Module([each for each in statements if not ast.unparse(each).startswith("get_ipython()")], [])
    return ast.Module([], [])


def answer_names(solution: Iterable[str]) -> list[str]:
    """The names in a solution's call of `answer`, read from its code."""
    calls = [node for code in solution for node in ast.walk(_parsed(code)) if isinstance(node, ast.Call)]
    words = [word.arg for call in calls if ast.unparse(call.func) == "answer" for word in call.keywords]
    return [word for word in words if word and word not in ("within", "measured_in")]


def _run(page: Path, cell: sources.Cell, namespace: dict[str, object]) -> None:
    """Run one of the book's cells in its page's folder. Skip its last line if that would only display something."""
    tags = cell.metadata.get("tags", [])
    module = _parsed("" if "skip-execution" in tags else cell.source)
    if module.body and isinstance(last := module.body[-1], ast.Expr) and not answer_names([ast.unparse(last)]):
        module.body.pop()
    allowed = contextlib.suppress(*[Exception] * ("raises-exception" in tags))
    with contextlib.redirect_stdout(io.StringIO()), contextlib.chdir(sources.book_root() / page.parent), allowed:
        exec(compile(module, "<book>", "exec"), namespace)


@cache
def _chapter(page: Path) -> dict[str, object]:
    namespace: dict[str, object] = {}
    for cell in sources.cells(page):
        if cell.is_code and not cell.solves:
            _run(page, cell, namespace)
    return namespace


@cache
def _solve(exercise: str) -> Mapping[str, Expected]:
    """Compute the right answers from the book's own copy of the chapter, which a student's edits do not affect."""
    homes = {cell.solves: page for page in sources.pages() for cell in sources.cells(page) if cell.solves}
    if exercise not in homes:
        near = " or ".join(map(repr, difflib.get_close_matches(exercise, homes, 2, 0)))
        raise InputError(f"exercise = {exercise!r} is not a label in the book. Did you mean {near}?")
    solution = [cell for cell in sources.cells(homes[exercise]) if cell.is_code and cell.solves == exercise]
    if not answer_names(cell.source for cell in solution):
        raise InputError(f"exercise = {exercise!r} has no single numeric answer. Compare your work with its solution.")
    found: list[Answer] = []
    namespace = _chapter(homes[exercise]) | {"answer": lambda *slips, **values: found.append(answer(*slips, **values))}
    for cell in solution:
        _run(homes[exercise], cell, namespace)
    return {name: expected for each in found for name, expected in each.expected.items()}


def check(exercise: str, /, **values: float | Quantity | str | EllipsisType) -> Output:
    """Check your answers to an exercise, usually to within 1%: ``check("four-story-soft", margin=1.16)``.

    - `exercise`: the label of the exercise in the book.
    - `values`: your answers by name, in any compatible unit. An answer may be a number, a quantity, or text such as
      ``"5/9"``, ``"55.6%"``, ``"1,994 kN"`` or ``"667 years"``. A value left as ``...`` is not checked.

    The first check in a chapter runs that chapter again, which takes some seconds.
    """
    given = {name: value for name, value in values.items() if value is not ...}
    if not given:
        return Output("<p>Put your answers in place of the dots.</p>", "Put your answers in place of the dots.")
    expected = _solve(str(exercise))
    if unknown := [name for name in given if name not in expected]:
        raise InputError(f"{unknown[0]} is not asked for in {exercise!r}. Give {' or '.join(expected)}.")
    lines = [f"{readable_name(name)}: {verdict(expected[name], value)}" for name, value in given.items()]
    return Output("".join(f"<p>{escape(line)}</p>" for line in lines), "\n".join(lines))
