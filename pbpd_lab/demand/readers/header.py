"""What a header in free text states: the step, the unit, the count of samples and the peak."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pbpd_lab.checks import ACCELERATION
from pbpd_lab.demand.readers.blocks import LINE_LENGTH, announced
from pbpd_lab.demand.readers.times import LONGEST_STEP
from pbpd_lab.errors import InputError
from pbpd_lab.tables.cells import parse_unit
from pbpd_lab.units import Q, Unit, unit


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_MARKS = r"""[\s:=,;|"'()\[\]]"""
_DECIMAL = r"(?:\d++(?:[.,]\d++|\.)?+|\.\d++)(?:e[-+]?\d{1,2}(?!\d))?+"
_AMOUNT = rf"(?<![\w.])(?P<amount>{_DECIMAL})(?: ?/ ?(?P<divisor>[1-9]\d*+))?(?![/:.-]?\d)"
_END = r"(?![^\W\d]|/)"
_TIME_UNIT = rf"(?:m|milli)?s(?:ec(?:ond)?s?)?{_END}"
_RATE_UNIT = rf"(?:k?hz|sps|(?:samples|points|pts) ?(?:/|per) ?s(?:ec(?:ond)?)?){_END}"
_CLAUSE = r"(?:^|(?<=[,;|(\t#*%!]))\W*?"  # a common word such as "step" counts only at a clause start

_STEP = (
    r"(?:(?<![^\W\d])(?:[dδ∆]t|delta ?t|(?:time|sampl\w*?)[ -]?(?:step|interval|increment|spacing)s?(?: size)?"
    rf"|sampl\w*? ?(?:period|time)|equal\w* (?:spac|interval|step)\w*|intervals of|every)"
    rf"|{_CLAUSE}(?:step(?: size)?|interval|increment|delta))"
)
_RATE = r"(?<![^\W\d])(?:sampl\w*?[ -]?(?:rate|freq\w*)|sampled|sampling|fs|sps|samples per sec\w*)"
_LINK = rf"(?:{_MARKS}|\.(?!\d)|(?:is|was|of|in|at|the|data|record|dt|fs){_END})*+"
_OTHER_UNIT = r"(?! ?(?:[ck]?m|g|hz|%|min\w*|[uµ]s)(?!\w))"
_STEPS = [
    _pattern(
        rf"{_STEP}{_LINK}(?P<before>{_TIME_UNIT})?{_LINK}{_AMOUNT}(?:{_MARKS}*(?P<after>{_TIME_UNIT})|{_OTHER_UNIT})"
    ),
    _pattern(
        rf"{_AMOUNT} ?(?P<after>{_TIME_UNIT})?[\s=!#%:-]+(?:intervals?|spacing|(?:time ?)?steps?|dt)\b(?!{_LINK}[.\d])"
    ),
]
_RATES = [
    _pattern(rf"{_RATE}{_LINK}(?P<before>{_RATE_UNIT})?{_LINK}{_AMOUNT}(?:{_MARKS}*(?P<after>{_RATE_UNIT}))?"),
    _pattern(rf"{_AMOUNT} ?(?!k?hz(?! sampl))(?P<after>{_RATE_UNIT})"),
]
_LISTED = r"(?P<list>\d*\.?\d++(?: ?(?:s|hz))?(?:(?:[ \t]*+[/,;]|[ \t])[ \t]*+\d*\.?\d++(?: ?(?:s|hz))?)++)"
_PER_CHANNEL = _pattern(rf"(?:(?P<step>{_STEP})|{_RATE})[^:=\d]{{0,30}}?[:=]?[ \t/]*+{_LISTED}[^\w.]*(?:sec|sps)?\W*$")
_SHORT_TIME = [
    _pattern(rf"{_AMOUNT} ?(?P<after>{_TIME_UNIT})"),
    _pattern(rf"[(\[](?P<before>{_TIME_UNIT})[)\]] ?[:=] *{_AMOUNT}"),
]
_POINTS = r"(?:data ?points|points|pts|samples|values|data)"
_COUNTS = [
    _pattern(
        rf"(?:\b(?:npts|ndata|n ?(?:samples|points))|{_CLAUSE}(?:total )?(?:(?:number|no\.?|num\.?) ?(?:of )?{_POINTS}"
        rf"|(?:data ?)?points|samples)){_MARKS}++(?P<amount>\d++)(?![.:/]\d)"
    ),
    _pattern(rf"^\W*+(?P<amount>\d++)[\s=!#]+(?:{_POINTS}|npts)\b(?! ?(?:/|per\b|to a\b|a line|across|in each))"),
]
_SCALE = _pattern(rf"(?:(?:scal\w+|calib\w*|conversion) ?factor|{_CLAUSE}(?:scale|multiplier)){_MARKS}++{_AMOUNT}")

_SECOND = r"s(?:ec(?:ond)?)?"
_PER_SECOND_SQUARED = rf"(?: ?/ ?\(?{_SECOND}(?:(?:\^|\*\*)?[2²]|[/*]{_SECOND}|s)|[ .·*]{_SECOND}(?:\^?-2|⁻²))"
_ACCELERATION = _pattern(
    rf"(?<![^\W\d])(?<!/)(?:(?P<length>[cm]?m|in(?:ch)?|ft){_PER_SECOND_SQUARED}|(?P<gal>gals?)"
    r"|(?P<part>m|milli-?|% ?)?g(?: ?0(?![.,]\d)|'s)?(?:/(?P<divisor>10+))?)(?![\w/-])"
)
_FACTOR = _pattern(
    r"(?<![\w.])(?:10(?:\^|\*\*)\(?(?P<power>-?\d)\)?|(?P<plain>0?\.0*1|1(?:\.0*)?e-0?\d|1/10+))[ *x×]*$"
)
_UNIT_KEY = _pattern(rf"units?\b(?: of)?(?: (?:the )?(?:acc\w*|data|values))?(?: is| are| in)?{_MARKS}*+")
_NO_ACCELERATION = _pattern(rf"(?:counts?|volts?|(?:[cm]?m|in|ft)/{_SECOND})\W*$")
_PEAK = _pattern(r"(?<![^\W\d])(?:pga|peak|pk|a?max(?:imum)?)(?![^\W\d])")
# A statement about the instrument, or about the record before it was processed, does not describe these numbers.
_OTHER_SUBJECT = _pattern(
    r"\b(?:orig\w*|from|before|instr\w*|recorder|sensor|analysis|integration|fft|spectr\w*|uncor)\b"
    r"(?:(?!\bto\b)[^,;:])*:?[^,;:\w]*$"
)
_OTHER_MOTION = r"vel(?:ocity)?|displ?(?:acement)?"


class Scale(NamedTuple):
    """The numbers of a file, times `factor`, are in `unit`."""

    unit: Unit
    factor: float = 1.0

    @property
    def size(self) -> float:
        return float(f"{Q(self.factor, self.unit).m_as('m/s**2'):.9g}")

    def __str__(self) -> str:
        return f"{self.unit:~P}" if self.factor == 1 else f"{self.factor:g} {self.unit:~P}"


@dataclass
class Header:
    """The values that a header states. Most fields map each value to the number of its line."""

    steps: dict[float, int] = field(default_factory=dict)  # in seconds
    listed_steps: dict[tuple[float, ...], int] = field(default_factory=dict)  # in seconds, one for each channel
    bare_steps: dict[float, int] = field(default_factory=dict)  # too long to be seconds, and with no unit
    short_times: dict[float, int] = field(default_factory=dict)  # in seconds, under some other name
    counts: dict[int, int] = field(default_factory=dict)
    units: dict[Scale, int] = field(default_factory=dict)  # after the word "unit"
    mentioned_units: dict[Scale, int] = field(default_factory=dict)
    multipliers: dict[float, int] = field(default_factory=dict)
    peaks_by_unit: dict[Scale, list[float]] = field(default_factory=dict)
    uncorrected: bool = False
    rest: dict[int, str] = field(default_factory=dict)  # each line without its statements, which a table would misread

    @property
    def peaks(self) -> tuple[float, ...]:
        """The peaks in m/s²."""
        return tuple(amount * scale.size for scale, amounts in self.peaks_by_unit.items() for amount in amounts)

    def scale(self) -> Scale | None:
        """The unit that the header gives, or None if it gives none or only mentions several."""
        by_size = {scale.size: (scale, line) for scale, line in (self.units or self.mentioned_units).items()}
        if len(by_size) > 1 and self.units:
            both = " and ".join(f"{scale} on line {line}" for scale, line in by_size.values())
            raise InputError(f"Its header gives the units {both}. Remove the wrong one.")
        return next(iter(by_size.values()))[0] if len(by_size) == 1 else None


def read_header(lines: dict[int, str]) -> Header:
    """Collect the statements on some lines, which are keyed by their numbers."""
    header = Header()
    for line, written in lines.items():
        text = written[:LINE_LENGTH].replace("_", " ")  # of the same length, so that places in both agree
        spans = [*_steps(header, text, line), *_counts(header, text, line), *_units(header, text, line)]
        spans += _peaks(header, text)
        kept = [letter for at, letter in enumerate(written[:LINE_LENGTH]) if not any(a <= at < b for a, b in spans)]
        rest = "".join(kept) + written[LINE_LENGTH:]
        header.rest[line] = rest if not spans or re.search(r"[(\[].+[)\]]|[,;\t].*\w{3}", rest) else ""
        if not spans and not re.search(r"(?i)period|\bt ?\w?\s*[=:]|peak|max|pg[avd]|start|delay|offset", text):
            header.short_times |= {time: line for _, time in _times(_SHORT_TIME, text) if 0 < time <= LONGEST_STEP / 4}
    corrected = re.search(r"(?i)\b(un)?corrected\b", " ".join(lines.values()))
    header.uncorrected = bool(corrected and corrected[1])
    return header


def read_unit(text: str) -> Unit:
    """Parse a unit, including the networks' spellings of acceleration. The caller checks its dimension."""
    found = _ACCELERATION.fullmatch(text.strip())
    return _scale(found).unit if found and not found["divisor"] else parse_unit(text, ACCELERATION)


def refuse_other_motion(text: str, line: int) -> None:
    """Refuse a line that names the quantity in a file, if that is not acceleration."""
    other = re.search(rf"(?i)\b(?:{_OTHER_MOTION}|spectr(?:um|al?)|p?sa)\b", text)
    if other and not re.search(r"(?i)\bacc(?!.*spectr)", text):
        raise _not_an_accelerogram(other[0], line)


def refuse_other_title(lines: dict[int, str]) -> None:
    """Refuse a free header that says its data are velocities or displacements, and never speaks of acceleration."""
    if any(re.search(r"(?i)\bacc", text) or _ACCELERATION.search(text[:LINE_LENGTH]) for text in lines.values()):
        return
    title = rf"(?i)\b({_OTHER_MOTION})[ -](?:time|record|data|hist)|(?:type|quantity|data)\W+({_OTHER_MOTION})\b"
    for line, text in lines.items():
        if other := re.search(title, text[:LINE_LENGTH]):
            raise _not_an_accelerogram(other[1] or other[2], line)


def _not_an_accelerogram(word: str, line: int) -> InputError:
    return InputError(
        f"Line {line} says {word!r}, so this is not an accelerogram. "
        "Give the file of accelerations (.AT2 from PEER, ACC from ESM)."
    )


def _statements(patterns: list[re.Pattern[str]], text: str) -> Iterator[re.Match[str]]:
    return (found for pattern in patterns for found in pattern.finditer(text))


def _describes_samples(found: re.Match[str]) -> bool:
    return not _OTHER_SUBJECT.search(found.string[: found.start()])


def _amount(found: re.Match[str]) -> float:
    return float(found["amount"].replace(",", ".")) / float(found["divisor"] or 1)


def _unit_of(found: re.Match[str]) -> str:
    groups = found.groupdict()
    return (groups.get("after") or groups.get("before") or "").lower()


def _times(patterns: list[re.Pattern[str]], text: str) -> Iterator[tuple[re.Match[str], float]]:
    for found in _statements(patterns, text):
        if _describes_samples(found):
            yield found, _amount(found) / (1000 if _unit_of(found).startswith("m") else 1)


def _steps(header: Header, text: str, line: int) -> Iterator[tuple[int, int]]:
    if (listed := _PER_CHANNEL.search(text)) and _describes_samples(listed) and (steps := _listed_steps(listed)):
        header.listed_steps[steps] = line
        yield listed.span()
    for found, step in _times(_STEPS, text):
        if 0 < step <= (1 if _unit_of(found) else LONGEST_STEP):
            header.steps.setdefault(step, line)
            yield found.span()
        elif 1 < step <= 100 and not _unit_of(found) and re.search(r"[:=]", found[0]):
            header.bare_steps.setdefault(step, line)
            yield found.span()
    for found in _statements(_RATES, text):
        rate = _amount(found) * (1000 if _unit_of(found).startswith("k") else 1)
        if 1 / LONGEST_STEP <= rate <= 1e5 and _describes_samples(found):
            header.steps.setdefault(1 / rate, line)
            yield found.span()
        elif 0 < rate <= LONGEST_STEP and not _unit_of(found) and _describes_samples(found):  # "sampling rate: 0.01 s"
            header.steps.setdefault(rate, line)
            yield found.span()


def _listed_steps(found: re.Match[str]) -> tuple[float, ...]:
    """The steps in a list such as "0.01/0.01/0.005". There are none if it may be one number, as 1/200 and 62,5 are."""
    numbers = [float(each) for each in re.findall(r"\d*\.?\d+", found["list"])]
    if re.fullmatch(r"\d+,\d+\D*", found["list"]) or re.search(r"(?i)\b(?:m|milli)s|khz", found[0]) or not all(numbers):
        return ()
    steps = tuple(number if found["step"] else 1 / number for number in numbers)
    return steps if max(steps) <= LONGEST_STEP and max(steps) <= 10 * min(steps) else ()


def _counts(header: Header, text: str, line: int) -> Iterator[tuple[int, int]]:
    for found in filter(_describes_samples, _statements(_COUNTS, text)):
        header.counts.setdefault(announced(found["amount"], line - 1), line)
        yield found.span()


def _scale(found: re.Match[str]) -> Scale:
    if found["length"]:
        return Scale(unit(f"{found['length'].lower()}/s**2"))
    if found["gal"]:
        return Scale(unit("Gal"))
    prefix = {"": "", "m": "m", "%": "c"}[(found["part"] or "")[:1].lower()]
    return Scale(unit(f"{prefix}g0"), 1 / float(found["divisor"] or 1))


def _units(header: Header, text: str, line: int) -> Iterator[tuple[int, int]]:
    """Record the units on a line, and yield the spans to remove. A unit with no number is that of the data."""
    if multiplier := _SCALE.search(text):
        header.multipliers[_amount(multiplier)] = line
    key = next(filter(_describes_samples, _UNIT_KEY.finditer(text)), None)
    if key and (other := _NO_ACCELERATION.match(text, key.end())):
        if re.search(r"(?i)vel|vs|pgv", text):  # of some other quantity
            yield 0, len(text)
            return
        raise InputError(f"Line {line} gives the unit {other[0].strip()!r}. Give a file of accelerations.")
    for found in filter(_describes_samples, _ACCELERATION.finditer(text)):
        before, after, scale = text[: found.start()], text[found.end() :], _scale(found)
        factor = _FACTOR.search(before)
        if factor and re.search(r"(?i)(?:[(\[]|\bunits?\b.*|\bin\b)[ x×*]*$", before[: factor.start()]):
            top, _, bottom = (factor["plain"] or f"1e{factor['power']}").partition("/")
            scale, before = Scale(scale.unit, scale.factor * float(top) / float(bottom or 1)), before[: factor.start()]
        is_keyed = key is not None and key.end() <= found.start() and not re.search(r"\d\W*$", before)
        after_number = re.search(r"\d[ \t,;(\[]*$", before) and not re.search(r"[^\W\d]\d+ ?[(\[]$|\d[,;] $", before)
        with_number = after_number or re.match(r"[)\]]?[ \t]*[:=,;\t]\W*(?:\([^()]*\)\W*)?\d", after)
        # "g" and "Gal" are also a letter and a name.
        is_plain = found["length"] or re.search(r"(?i)(?:[(\[]|\b(?:in|to|acc\w*:?) )[ x×*]*$", before)
        is_plain = is_plain or (found[0].islower() and re.search(r"(?:^|[:=,;\t])\W*$", before) and not after.strip())
        if is_keyed and key:
            header.units.setdefault(scale, line)
            if re.fullmatch(r"\W*\w*\W*", text[: key.start()]):
                yield 0, len(text)
        elif is_plain and not with_number and not _PEAK.search(before):
            header.mentioned_units.setdefault(scale, line)


def _peaks(header: Header, text: str) -> Iterator[tuple[int, int]]:
    for key in filter(_describes_samples, _PEAK.finditer(text)):
        statement = re.split(r"(?i)\bat\b|\brms\b|\bpg[vd]\b|\bdt\b", text[key.end() :])[0]
        if not (written := _ACCELERATION.search(statement)):
            continue
        numbers = re.compile(rf"(?<![\w.^]){_DECIMAL}", re.IGNORECASE)
        amounts = numbers.findall(statement[: written.start()]) or numbers.findall(statement[written.end() :])
        header.peaks_by_unit.setdefault(_scale(written), []).extend(float(each.replace(",", ".")) for each in amounts)
        if amounts:
            yield key.start(), key.end() + len(statement)


def stated_peaks(lines: list[str], start: int, stop: int) -> tuple[float, ...]:
    """The peak accelerations on some lines of a network's header, in m/s²."""
    header = Header()
    for text in lines[start:stop]:
        list(_peaks(header, text[:LINE_LENGTH].replace("_", " ")))
    return header.peaks
