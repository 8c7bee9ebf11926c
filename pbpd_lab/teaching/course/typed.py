"""Reading an answer as a student types it. static/exercises.js does the same in the built book, step for step."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from pbpd_lab.teaching.drawing.unit_systems import dimension_powers
from pbpd_lab.units import Q, Quantity

# Each unit, and its other spellings. Products, quotients and powers of these are read too.
_SPELLINGS = {
    "m": "meter meters metre metres",
    "km": "",
    "cm": "centimeter centimeters centimetre centimetres",
    "mm": "millimeter millimeters millimetre millimetres",
    "ft": "foot feet '",
    "in": 'inch inches "',
    "N": "newton newtons",
    "daN": "",
    "kN": "kilonewton kilonewtons",
    "MN": "meganewton meganewtons",
    "kip": "kips k",
    "lbf": "lb lbs pound pounds",
    "kgf": "",
    "tonf": "tf",
    "J": "joule joules",
    "kJ": "kilojoule kilojoules",
    "MJ": "",
    "Pa": "",
    "kPa": "",
    "MPa": "megapascal megapascals",
    "GPa": "",
    "psi": "",
    "ksi": "",
    "psf": "",
    "ksf": "",
    "plf": "",
    "klf": "",
    "kg": "kilogram kilograms",
    "t": "tonne tonnes",
    "s": "sec secs second seconds",
    "ms": "",
    "year": "years yr yrs",
    "Hz": "hertz",
    "g0": "g",
    "Gal": "",
    "%": "percent",
    "rad": "rads radian radians",
    "mrad": "",
    "deg": "degree degrees °",
}
_MARKS = str.maketrans("−–—‐‑⁄٫٬،٪’′”″×✕·⋅∙", "-----/.',%''\"\"*****")
# Ordinary words, and what they become before the number is read. The browser gets this same list, so each pattern
# must mean the same in JavaScript.
REWORDINGS = (
    (r"^(?:[a-zα-ω][^=]*=|[=≈~]) ?", ""),
    (r"^(?:(?:about|roughly|approximately|once|in|every|by|a factor of) )+", ""),
    (r"^1 in (?=\d[^a-z]*y)", ""),  # 1 in 475 years
    (
        r"^([-+]?) ?(?:us ?\$|usd|\$) ?"
        r"([-+]?[\d.,' ]*\d(?:e[-+]?\d+| ?[x*] ?10\^\d+)?(?: ?(?:[km]|thousand|million)\b)?)",
        r"\1\2 $",
    ),
    (r"^% ?(.*)", r"\1%"),  # as in Persian
    (r"^[x*] ?(?=\d)", ""),
    (r"(\d) ?k(?= ?(?:\$|usd|dollar))", r"\1 thousand"),
    (r"(\d) ?m(?= ?(?:\$|usd|dollar))", r"\1 million"),
    (r"(\d) ?thousand\b", r"\1e3"),
    (r"(\d) ?million\b", r"\1e6"),
    (r"^([-+]?)10 ?\^", r"\1 1*10^"),
    (r"([a-z]\S*) \([-+]?\d.*\)$", r"\1"),  # the same value in other units, as the book prints it
    (r"per ?cent\b", "%"),
    (r"(%|times) (?:of|the|as) [a-z' _]+$", r"\1"),
    (r"(\d) ?(?:times|[x*])$", r"\1 times"),
    (r" per ", "/"),
    (r"\b(?:square|sq\.?) ?([a-z]+)", r"\1^2"),
    (r"\bcubic ([a-z]+)", r"\1^3"),
    (r"\bmetric tons?\b", "tonne"),
    (r"^ ", ""),
)
_NUMERAL = r"[.,]?\d(?:\d|[.,']\d| \d{3}(?!\d))*\.?"
_ANSWER = re.compile(
    rf"([-+]?) ?(?:(\d+)[ -](?=\d+/))?({_NUMERAL})(?: ?/ ?({_NUMERAL}))?"
    r"(?: ?(?:e|[x*] ?10 ?\^) ?[({]?([-+]?\d{1,2})[)}]?)? ?(\D.*)?",
    re.ASCII,
)
_FEET_AND_INCHES = re.compile(
    r"""(\d+) ?(?:ft|feet|foot|')[ -]?(\d+(?:\.\d+)?) ?(?:in\.?|inch|inches|"|'')""", re.ASCII
)


class Measure(NamedTuple):
    """A unit, as its size in SI and its powers of length, mass and time."""

    size: float
    powers: tuple[float, ...]


def measure(quantity: Quantity) -> Measure:
    return Measure(float(Q(1.0, quantity.units).to_base_units().magnitude), dimension_powers(quantity.units))


@cache
def known_units() -> dict[str, Measure]:
    """Return every unit that an answer may have, by its spelling in lower case."""
    names = {word.lower(): name for name, others in _SPELLINGS.items() for word in (name, *others.split())}
    return {word: measure(Q(1, name)) for word, name in (names | {"times": ""}).items()}


def spellings(*names: str) -> list[str]:
    return [word.lower() for name in names for word in (name, *_SPELLINGS[name].split())]


def read_unit(text: str, known: Mapping[str, Measure | None]) -> Measure | None:
    """Read a unit such as kN·m, kNm, kip-ft or kgf/cm2. Every factor after a slash is in the denominator.

    Return None if a factor is not in `known`, or is mapped to None there.
    """
    size, powers = Measure(1.0, (0.0, 0.0, 0.0))
    longest_first = "|".join(sorted(known, key=len, reverse=True))  # so that mm is not read as m m
    factor = re.compile(rf"({longest_first})(?:\^?([1-4])|\^(-[1-4]))?[-*. ()]*")
    for side, part in enumerate(text.split("/")):
        rest = part.strip(" ()")
        if not rest:
            return None
        while rest:
            if not (match := factor.match(rest)) or not (each := known[match[1]]):
                return None
            power = int(match[2] or match[3] or 1) * (-1 if side else 1)
            size *= each.size**power
            powers = tuple(total + power * own for total, own in zip(powers, each.powers, strict=True))
            rest = rest[match.end() :]
    return Measure(size, powers)


def _plain(text: str) -> str:
    text = re.sub("[⁺⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text)
    text = re.sub("[¼-¾⅐-⅞]", r" \g<0>", text)  # or 1½ would become 11/2
    text = unicodedata.normalize("NFKC", text.translate(_MARKS)).translate(_MARKS)
    text = re.sub("[۰-۹٠-٩]", lambda digit: str(int(digit[0])), text)
    text = re.sub("[\u200c-\u200f\u2060]", "", text)  # invisible marks, which come with copied text
    text = " ".join(text.lower().replace("**", "^").split())
    for pattern, replacement in REWORDINGS:
        text = re.sub(pattern, replacement, text, flags=re.ASCII)
    return text


def _values(numeral: str) -> list[float]:
    """List the possible values of a numeral: 1,994 is 1994 or 1.994. A single point is always a decimal point."""
    values = []
    for mark, separators in ((".", "[, ']"), (",", "[. ']")):
        whole = rf"(?:\d*|[1-9]\d{{0,2}}(?:{separators}\d{{3}})+)"
        if re.fullmatch(rf"{whole}(?:[{mark}]\d*)?", numeral):
            values.append(float(re.sub(separators, "", numeral).replace(mark, ".")))
    return list(dict.fromkeys(values if "," in numeral else values[:1]))


def read_answer(text: str) -> tuple[list[float], str]:
    """Return the possible values of an answer, most likely first, and the text after the number.

    If the text is not a number, the list is empty.
    """
    plain = _plain(text) if len(text) <= 100 else ""
    if match := _FEET_AND_INCHES.fullmatch(plain):
        return [int(match[1]) + float(match[2]) / 12], "ft"
    if not (match := _ANSWER.fullmatch(plain)):
        return [], ""
    sign, whole, top, bottom, exponent, unit = match.groups("")
    values = [int(whole or 0) + over / under for over in _values(top) for under in _values(bottom or "1") if under]
    if re.search("[۰-۹]/[۰-۹]", text) and not whole and (top + bottom).isdigit():
        values.append(float(f"{top}.{bottom}"))  # in Persian a slash is also the decimal mark
    return [value * float(f"{sign}1e{exponent or 0}") for value in values], unit
