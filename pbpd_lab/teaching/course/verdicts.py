"""Judging a student's answer and choosing the feedback. static/exercises.js does the same in the built book."""

import math
import numbers
import re
from collections.abc import Mapping
from typing import NamedTuple

from pbpd_lab.checks import describe
from pbpd_lab.errors import InputError
from pbpd_lab.teaching.course.typed import Measure, known_units, measure, read_answer, read_unit, spellings
from pbpd_lab.teaching.drawing.text import simplify
from pbpd_lab.teaching.drawing.unit_systems import unit_label
from pbpd_lab.units import Q, Quantity, unit

TOLERANCE = 0.01  # allows for rounding to three digits at each step of a calculation
_ROUNDING = 0.005  # the most that one such rounding can change
WORDS = {
    "right": "Correct.",
    "wrong": "Not yet.",
    "coarse": "Too few digits to tell. Give three significant digits.",
    "unread": "Type one number, such as 1250.5, 5/9 or 1.2e3, with or without its unit.",
    "unknown": "What follows the number is not a unit of this answer.",
    "comma": "That comma could mark thousands or decimals. Type the number with a decimal point and no comma.",
    "ton": "A ton can be 1000 kgf or 2000 lbf. Write tonf for 1000 kgf, or use kN or kip.",
    "mass": "Your unit differs by an acceleration. Did you use a weight for a mass, or a mass for a weight? "
    "As forces, kg and t are written kgf and tonf.",
}
_WEIGHT_FOR_MASS = "You are off by a factor of {}. Did you use a weight for a mass, or leave Sa in units of g?"
_GRAVITIES = (9.807, 32.17, 386.1)
_ACCELERATIONS = ((1, 0, -2), (-1, 0, 2))
_ANGLE_NAME = re.compile(r"angle|rotation|drift|racking|slope|theta")
_NAMED_UNITS = ("years", "degrees", "rad")
_DOLLARS = r"(?:us ?)?(?:dollars?|\$)|usd"
_NOUNS = {"dollars": _DOLLARS, "dollars per year": rf"(?:{_DOLLARS})?(?: ?(?:/ ?|per |a |each )(?:year|yr))?"}


class Expected(NamedTuple):
    """A right answer and its feedback. Each verdict is (value, tolerance, text), and the first match is used."""

    value: Quantity
    verdicts: list[tuple[float, float, str]]
    bare_unit: str  # the unit of a number that is given without one
    noun: str  # what a plain number counts, such as "dollars", or the symbol that it multiplies, such as "W"
    ending: str  # a pattern for the words that may end the answer and do not change it
    own_units: dict[str, Measure | None]  # spellings that have another meaning in this answer, or are refused

    @property
    def counts(self) -> bool:
        return _counts(self.noun)

    @property
    def wanted(self) -> str:
        if self.counts:
            return f"The answer should be a number of {self.noun}."
        if self.value.dimensionless and not self.bare_unit:
            return "The answer should be a plain number."
        return f"The answer should be in a unit such as {unit_label(self.value)}."


def _counts(noun: str) -> bool:
    """Whether `noun` names what is counted, such as "dollars". Otherwise it is a symbol that the answer multiplies."""
    return bool(re.fullmatch(r"[a-z]{3}[a-z ]*", noun))


def _ending(name: str, noun: str) -> str:
    """Return a pattern for the words that may follow the number: the noun, and words of the answer's name.

    Examples are "5 records" and "2% drift".
    """
    words = [word for word in name.lower().split("_") if len(word) > 3 and word not in known_units()]
    patterns = [f"{re.escape(word.removesuffix('s'))}s?" for word in words]
    if noun:
        own = re.escape(noun.lower().removesuffix("s")).replace("_", "_?")
        patterns.insert(0, _NOUNS.get(noun, rf"(?:[x*] ?|of |times )?{own}s?"))
    return rf"(^|[ %])(?:(?:{'|'.join(patterns)})\.?(?: |$))*$"


def _own_units(name: str, given: Quantity, noun: str) -> dict[str, Measure | None]:
    """Return the unit spellings that are refused, or that have a special meaning, in this answer.

    Pint treats percent and angles as plain numbers, but a ductility of 3 is not 3 rad, and 8 dollars is not 800%.
    """
    angles = spellings("rad", "mrad", "deg")
    if _counts(noun):
        return dict.fromkeys([*angles, *spellings("%"), "times"])
    if given.dimensionless and given.units not in (unit("rad"), unit("deg")) and not _ANGLE_NAME.search(name):
        return dict.fromkeys(angles)
    if given.check("[mass]"):
        return dict.fromkeys(("lb", "lbs", "pound", "pounds"), measure(Q(1, "lb")))
    return {}


def _common_mistakes(right: Quantity, is_ratio: bool) -> list[tuple[float, str]]:
    """List the factors by which common mistakes change any answer, each with its hint."""
    factors = [(factor, "Mind percent and ratio: 2% is 0.02.") for factor in (100, 0.01) if is_ratio]
    for root, symbol in ((1, "g"), (0.5, "√g")):
        factors += [(g ** (sign * root), _WEIGHT_FOR_MASS.format(symbol)) for g in _GRAVITIES for sign in (1, -1)]
    if "[length]" in right.dimensionality:
        factors += [(factor, "You are off by a factor of 12. Feet or inches?") for factor in (12, 1 / 12)]
    factors += [(factor, "You are off by a factor of 1000. Check the unit.") for factor in (1e3, 1e-3)]
    return [*factors, (-1, "Check the sign.")]


def expect(
    name: str,
    value: float | Quantity,
    slips: Mapping[str, float | Quantity],
    within: float | None = None,
    noun: str = "",
) -> Expected:
    right = simplify(Q(value))
    if right.ndim or not math.isfinite(right.magnitude):
        raise InputError(f"{name} = {describe(value)}: Give one finite value. Show anything else with report.")
    if within is None:
        within = 0.0 if isinstance(value, numbers.Integral) else TOLERANCE
    if not isinstance(within, numbers.Real) or not 0 <= within < 0.5:
        raise InputError(f"within = {describe(within)}: Give a ratio, such as 0.03 for 3%.")
    if not isinstance(noun, str) or (noun and unit_label(right)):
        raise InputError(
            f"measured_in = {describe(noun)}: Give a word, such as 'dollars', and only for a plain number."
        )
    if not unit_label(right) and (stated := re.search(r"_in_(degrees|years)$", name)):
        noun = stated[1]
    bare_unit, noun = (noun, "") if noun in _NAMED_UNITS else ("", noun)
    number = float(right.magnitude)
    wrong = [(float(Q(Q(slip), right.units).magnitude), hint) for hint, slip in slips.items()]
    # An answer that is nearer to the result of a known mistake than to the right value counts as that mistake.
    halfway = min((abs(slip / number - 1) / 2 for slip, _ in wrong if number), default=within)
    verdicts = [(number, min(within, max(halfway, _ROUNDING)), WORDS["right"])]
    is_ratio = right.dimensionless and not _counts(noun) and bare_unit in ("", "rad")
    wrong += [(factor * number, hint) for factor, hint in _common_mistakes(right, is_ratio)]
    verdicts += [(slip, within, f"{WORDS['wrong']} {hint}") for slip, hint in wrong]
    own_units = _own_units(name, Q(number, bare_unit) if bare_unit else Q(value), noun)
    right = Q(number, bare_unit) if bare_unit else right
    return Expected(right, verdicts, bare_unit, noun, _ending(name, noun), own_units)


def _compared(expected: Expected, reading: float, scale: float) -> str:
    for value, tolerance, text in expected.verdicts:
        if abs(reading * scale - value) <= tolerance * abs(value) + 1e-12:
            return text
    exact, tolerance, _ = expected.verdicts[0]
    # Both neighbors of a value such as 0.125 are fair roundings of it.
    rounded = [float(f"{exact / scale * nudge:.2g}") for nudge in (1 - 1e-9, 1 + 1e-9)]
    coarse = tolerance and any(math.isclose(reading, two_digits) for two_digits in rounded)
    return WORDS["coarse" if coarse else "wrong"]


def _judge(expected: Expected, readings: list[float], given_unit: Measure) -> str:
    right = measure(expected.value)
    excess = tuple(given - wanted for given, wanted in zip(given_unit.powers, right.powers, strict=True))
    if any(excess):
        return WORDS["mass"] if excess in _ACCELERATIONS and right.powers[1] else expected.wanted
    texts = [_compared(expected, reading, given_unit.size / right.size) for reading in readings]
    if len(readings) == 1:
        return texts[0]
    index = texts.index(WORDS["right"]) if WORDS["right"] in texts else 0
    # Reading 1,994 as 1.994 would accept the most common mistake, an error by a factor of 1000.
    if index and math.isclose(readings[0], 1000 * readings[index]):
        return WORDS["comma"]
    return f"{texts[index]} Read as {readings[index]:.9g}."


def verdict(expected: Expected, given: object) -> str:
    """Judge a number, a quantity, or text such as "5/9" or "1,994 kN"."""
    bare = measure(Q(1, expected.bare_unit))
    if isinstance(given, str):
        readings, words = read_answer(given)
        if not readings:
            return WORDS["unread"]
        written = re.sub(expected.ending, r"\1", words).strip()
        if found := read_unit(written, known_units() | expected.own_units) if written else bare:
            return _judge(expected, readings, found)
        is_ton = measure(expected.value).powers[1] and re.search(r"\btons?\b", written)
        return WORDS["ton"] if is_ton else f"{WORDS['unknown']} {expected.wanted}"
    quantity = Q(given)
    if quantity.ndim:
        return "Give one value, with no comma in it. In quotation marks, a number may have commas."
    if not unit_label(quantity) and not expected.value.dimensionless and not expected.bare_unit:
        return f'The answer should be in a unit such as Q(…, "{expected.value.units:~D}").'
    return _judge(expected, [float(quantity.magnitude)], measure(quantity) if unit_label(quantity) else bare)
