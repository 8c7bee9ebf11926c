"""Finding the values with units in a text, such as "3 to 12 ft".

A permissive pattern matches every number and symbol that could belong to a value. A strict pattern then parses the
match. A value that is ambiguous or cannot be parsed becomes a `Doubt`, and no part of it is converted.
"""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from pbpd_lab.teaching.drawing.unit_systems import SYMBOL, SYSTEMS, converted
from pbpd_lab.units import Q, Unit, unit

# Each character of a part that is not converted is replaced by one of these, so that positions stay the same.
_OTHER, _FORMULA, _NUMERIC_FORMULA = "\ue003\ue004\ue005"

_SPACE = r"(?:[^\S\n]|\n(?![\n-]) *)"
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
_VULGAR = "[¼-¾⅐-⅞]"

_NAMES = {
    **{"feet": "ft", "foot": "ft", "sec": "s", "tonnes?": "t", "pounds?": "lb", "lbs": "lb", "tons?": "ton"},
    **{"miles?": "mi", "(?:kilo|mega)?newtons?": "", "(?:kilo|centi|milli)?met(?:er|re)s?": "", "kilograms?": ""},
    **{"(?:kilo|mega|giga)pascals?": "", "[kM]?N[cm]?m": "", "k(?=[-·/](?:ft|in))": ""},
}
_NAME = rf"(?:{'|'.join(_NAMES)}|{SYMBOL})(?![^\W\d²³⁴¹])"
_FORCE = r"(?:[kM]?N|kips?|lbf?|tonf|kgf)"
_POWER = (
    r"(?:[²³⁴]|⁻[¹²³⁴]|[234](?!\w)|(?:\^|\*\*)\{?[-−]?[1-4]\}?|\$\^\{?-?[1-4]\}?\$|<sup>[-−]?[1-4]</sup>)(?!\d|\.\d)"
)
_TIMES = r"\s?[·⋅]\s?|[*.-]|\$\\cdot\$"
_FACTOR = rf"({_NAME}|(?:s|rad)(?![^\W\d²³⁴¹]))(?:\.?({_POWER}))?"
# A space multiplies only in a moment, such as "kN m", and before a negative power.
_JOINT = (
    rf"{_TIMES}|\.?\s?/\s?|\sper\s(?:square\s|cubic\s)?|\s(?=\w+(?:⁻|\^\{{?[-−]|\$\^\{{-))"
    rf"|(?:(?<=N)|(?<=kip)|(?<=kips)|(?<=nf)|(?<=[bg]f))\s(?=(?:[cm]?m|ft|feet|s(?=/))\b|in(?:[.,;)]|$))"
    rf"|(?:(?<=ft)|(?<=in))\s(?={_FORCE}\b)"
)
_UNIT = rf"(?:(?:square|sq\.?|cubic)\s)?(?={_NAME}){_FACTOR}(?:(?:{_JOINT}){_FACTOR})*+"
_UNREAD_ENDING = (
    rf"[/·⋅^⁻¹²³⁴⁵⁶\d{{{_FORMULA}{_NUMERIC_FORMULA}]|\*\*?\w|<sup|\s(?:squared|cubed)\b|-force\b"
    rf"|(?<=ft)[\s-]\d[\d. /]*in(?:ches)?\b|\s\^|\\text|\s?[-–‑×]?\s?(?!in\b|t\b){_NAME}"
)

_PLAIN = r"(?:[1-9]\d{0,2}(?:[,\xa0\u2009\u202f]\d{3})+|\d+)(?:\.\d+)?|\.\d+"
_EXPONENT = r"[eE]([-+−]?\d{1,2})|\s?[×x·]\s?10(?:\^\{?([-−]?\d{1,2})\}?|([⁻⁰¹²³⁴-⁹]{1,3}))"
_FRACTION = rf"(?:(\d+)[\s-])?(\d+/(?:2|4|8|16|32|64))(?!\d)|(?:(\d+)\s?)?({_VULGAR})"
_NUMBER = re.compile(rf"{_FRACTION}|({_PLAIN})(?:{_EXPONENT})?")
_FEET_AND_INCHES = (
    rf"(?P<feet>\d+)(?:\s?(?:ft\.?|feet|foot)|['′’]){_SPACE}?-?\s?(?P<inches>{_NUMBER.pattern})"
    r"""(?:\s?(?:inch(?:es)?|in)\b(?![²³⁴^/])|["″”])"""
)

_ATOM = (
    rf"(?>(?:\.?\d+|{_VULGAR}|{_NUMERIC_FORMULA}+)"
    rf"(?:[.,:']\d+|(?:\^[{{(]?|[eE])[-+−]?\d+\}}?|[⁻⁰¹²³⁴-⁹]|\s?{_VULGAR})*)"
)
_LINKING_WORDS = r"and/or|and|or|to|by|through|versus|vs\.?|up|down|about|even|then|not|rather than|instead of"
_LINK = (
    rf"\*{{0,2}}(?:{_SPACE}?[-–—×x*·±/+…]{_SPACE}?|[,;]{_SPACE}|{_SPACE}(?=\d{{3}}(?!\d)|\d+/\d)"
    rf"|\.\.\.?|[-,]?(?:{_SPACE}(?:{_LINKING_WORDS}))+{_SPACE})\*{{0,2}}[-+−]?"
)
_VALUE = re.compile(
    rf"(?<![\w.,/^{_NUMERIC_FORMULA}])(?:{_FEET_AND_INCHES}|(?P<numbers>{_ATOM}(?:(?:{_LINK}){_ATOM})*)"
    rf"(?:(?P<gap>(?:\)|\*\*?|\s(?:thousand|million))?{_SPACE}|-|)(?P<unit>{_UNIT})(?P<ending>{_UNREAD_ENDING})?"
    r"""|(?P<mark>[′″]|["'](?=[\s-][a-z×])))"""
    rf"|(?P<unitless>{_ATOM}(?:(?:{_LINK}){_ATOM}){{20,}}))"  # passed over whole, and not tried again from each number
)

_LABEL = re.compile(
    r"\b(?:stor(?:y|ies|eys?)|(?:floor|level|figure|table|equation|mode|chapter|section|step|line|bay|exercise|case"
    r"|frame|column|beam|wall|example|page|row|type|zone)s?|fig\.|eq\.|no\.)\s$",
    re.IGNORECASE,
)
# Only the text after "in" can show whether it is the preposition or the unit.
_AFTER_INCHES = re.compile(
    r"$|\S|\s*(?:\n\n|\Z|[|×=,.;])|\s(?:and|or|by|to|from|of|at|on|in|with|for|is|are|x)\s"
    r"|\s(?:wide|deep|thick|long|high|tall|square)(?:[,.;:)]|\Z|\s(?:and|or|by|with|in|at)\s)|\sapart\b"
)
_AFTER_PREPOSITION = re.compile(
    rf"\s+(?:[\d\[{_OTHER}{_FORMULA}{_NUMERIC_FORMULA}]|\{{(?:eq|numref|ref|doc|cite)\b"
    r"|(?:the|an?|each|every|all|both|any|this|that|these|those|its|our"
    r"|their|your|which|one|two|three|four|some|most|other|either|place|turn|total|tension|compression|shear|bending"
    r"|stor(?:y|ies)|mode|[A-Z][a-z]+|SI|US|ASCE|AISC|ACI|FEMA)\b)"
)
_IN_FORMULA = re.compile(rf"\d(?:\\[,;: ]|[ ~])*\\(?:text|mathrm|rm)\{{[ ~]?{_NAME}[^}}]*\}}")


class Number(NamedTuple):
    size: float
    digits: int  # the significant digits that were written


class Value(NamedTuple):
    """A value between `start` and `end` in a text. `parts` are its numbers and the words between them."""

    start: int
    end: int
    parts: list[Number | str]
    unit: Unit


class Doubt(NamedTuple):
    """A value that must stay as it is written, and how to write it so that it can be converted."""

    start: int
    end: int
    advice: str


class _UnclearError(Exception):
    """A value is ambiguous. The message says how to write it clearly."""


def _number(match: re.Match[str]) -> Number:
    whole, fraction, other_whole, vulgar, plain, *exponents = match.groups("")
    if not plain:
        part = Fraction(fraction) if fraction else unicodedata.numeric(vulgar)
        return Number(int(whole or other_whole or 0) + float(part), 0)
    bare = re.sub(r"[^\d.]", "", plain)
    return Number(float(f"{bare}e{''.join(exponents).translate(_RAISED) or 0}"), len(bare.replace(".", "").strip("0")))


def _unit(text: str) -> Unit:
    found, divides, position = unit(""), False, 0
    for factor in re.finditer(rf"(?<![a-zA-Z]){_FACTOR}", text):
        before, name, position = text[position : factor.start()], factor[1], factor.end()
        name = next((short or name for long, short in _NAMES.items() if re.fullmatch(long, name)), name)
        name = "kip" if name == "k" else re.sub(r"(?<=N)(?=[cm]?m$)", "*", name)  # as in k-ft and kNm
        if name in ("lb", "ton"):
            raise _UnclearError("That unit can be a force or a mass. Write lbf, kip, tonf, kg or t.")
        if divides and not re.search("/|per", before):
            raise _UnclearError("Write the factors of the unit before its slash, as in kN·s/m.")
        divides = bool(re.search("/|per", before))
        power = int(re.sub(r"[^-\d]", "", (factor[2] or "1").translate(_RAISED)))
        power *= 2 if "sq" in before else 3 if "cubic" in before else 1
        found *= unit(name) ** (-power if divides else power)
    return found


def _parts(numbers: str, units: Unit, before: str) -> list[Number | str]:
    """Split the text before a unit into numbers and linking words. Raise an error unless all clearly have that unit."""
    if _NUMERIC_FORMULA in numbers:
        raise _UnclearError("Write each number outside the mathematics, with its own unit.")
    found = list(_NUMBER.finditer(numbers))
    links = [numbers[one.end() : other.start()] for one, other in pairwise(found)]
    values = [_number(each) for each in found]
    kinds = {" ".join(link.rstrip("-+−").split()) if link.strip() != "-" else "-" for link in links}
    is_length = units.dimensionality == unit("m").dimensionality
    # 3 × 8 m can be three bays, and 1.5 × 300 mm a factor on a length.
    is_section = units in (unit("mm"), unit("cm"), unit("in")) and min(each.size for each in values) >= 10
    is_clear = (
        kinds <= {"to", "–", "±"}
        or (kinds == {"by"} and is_length)
        or (kinds <= {"×", "x"} and is_section)
        or (len(links) == 1 and kinds == {"and"} and re.search(r"\bbetween\s+[-+−]?$", before, re.IGNORECASE))
    )
    has_odd_fraction = any(each[2] and (units != unit("in") or Fraction(each[2]) >= 1) for each in found)
    is_split = any(link.strip() in ("", "/") or re.fullmatch(r"[,.:'^]\S*", link) for link in links)
    if has_odd_fraction or is_split or found[0].start() or found[-1].end() < len(numbers):
        raise _UnclearError("Write one plain number, such as 1200 or 1.5, before the unit.")
    has_exponent = any(any(each.groups()[5:]) for each in found)  # in 2 to 3 × 10⁵ it may belong to both
    if not is_clear or (links and (has_exponent or _LABEL.search(before))):
        raise _UnclearError("Give each value its own unit, and write a count in words.")
    return [part for pair in zip(values, [*links, ""], strict=True) for part in pair]


def _read(match: re.Match[str]) -> Value | None:
    """Parse one match of `_VALUE`. Return None if the text only resembles a value."""
    text, start, end = match.string, match.start(), match.end()
    if match["unitless"]:
        return None
    if match["feet"]:
        inches = _NUMBER.fullmatch(match["inches"])
        assert inches
        if re.search(r"\d(?:\s(?:to|and|or|by)\s|[–×])$", text[max(start - 8, 0) : start]):
            raise _UnclearError("Give each value its own unit.")
        return Value(start, end, [Number(int(match["feet"]) + _number(inches).size / 12, 0)], unit("ft"))
    if mark := match["mark"]:
        if len(re.findall(rf"(?<!\w){mark}", text[:start].rpartition("\n\n")[2])):  # it closes a quotation
            return None
        raise _UnclearError("Write ft or in.")
    numbers, gap, name = match["numbers"], match["gap"], match["unit"]
    if name == "in" and gap != "\N{NO-BREAK SPACE}" and not match["ending"]:
        if gap == "-" and text.startswith("-", end) and text[end + 1 : end + 2].isdigit():  # a 1-in-100 chance
            return None
        if gap not in ("-", "") and not _AFTER_INCHES.match(text, end):
            if _AFTER_PREPOSITION.match(text, end):
                return None
            raise _UnclearError("If that is a length, write inches. If not, reword it so that no number precedes 'in'.")
    if match["ending"]:
        raise _UnclearError("Write the unit as in kN·m, kN/m or m².")
    if gap.strip() not in ("", "-") or (not gap and (len(name) == 1 or name == "in")):
        raise _UnclearError("Write a plain number, a space and the unit.")
    # In "story 2, 300 kN" and in "in 1994, 30 ft", the first number is no part of the value.
    before = text[max(start - 20, 0) : start]
    lead = re.match(rf"([\d.]+|{_NUMERIC_FORMULA}+)[,;]\s+[-+−]?(?=[\d.,]+$)", numbers)
    if lead and (_LABEL.search(before) or re.fullmatch(rf"(?:19|20)\d\d|{_NUMERIC_FORMULA}+", lead[1])):
        numbers, start, before = numbers[lead.end() :], start + lead.end(), ""
    if name.endswith(("in", "ft")) and re.match(r"\.(?:\s[a-z]|[-,])", text[end : end + 3]):
        end += 1  # the period of an abbreviation
    units = _unit(name)
    if all(converted(Q(1.0, units), system).units == units for system in SYSTEMS):
        raise _UnclearError("Write the unit as in kN·m, kN/m or m².")
    return Value(start, end, _parts(numbers, units, before), units)


def _placeholder(match: re.Match[str]) -> str:
    if re.fullmatch(rf"{_POWER}|{_TIMES}", match[0]):
        return match[0]
    is_formula = re.fullmatch(r"\$[^$]+\$", match[0])
    is_numeric = re.search(r"(?:[$=<>(\s]|\\times)[-+]?[\d.,/{}]*\d(?:\^\{?-?\d+\}?)?\$$", match[0])
    return (_OTHER if not is_formula else _NUMERIC_FORMULA if is_numeric else _FORMULA) * len(match[0])


def values_in(text: str, verbatim: re.Pattern[str]) -> Iterator[Value | Doubt]:
    """The values of a text in their order, outside the parts that match `verbatim`."""
    for match in _VALUE.finditer(verbatim.sub(_placeholder, text)):
        try:
            if value := _read(match):
                yield value
        except _UnclearError as error:
            yield Doubt(match.start(), match.end(), str(error))


def doubts_in(text: str, verbatim: re.Pattern[str]) -> list[Doubt]:
    """The values that cannot be converted, among them those inside mathematics."""
    formulas = [part for part in verbatim.finditer(text) if part[0].startswith("$")]
    inside = [value for part in formulas for value in _IN_FORMULA.finditer(text, *part.span())]
    found = [Doubt(*value.span(), "Write the value outside the mathematics.") for value in inside]
    return sorted(found + [each for each in values_in(text, verbatim) if isinstance(each, Doubt)])
