"""Rewording the package's messages, which are written for code, in the terms of the form.

Every error, warning and note passes through `in_form_terms` before it is displayed. A sentence that still contains
Python after the rewording is omitted, because a user of the form could not act on it.
"""

import re
from collections.abc import Mapping

from pbpd_lab.design.sizing.remedies import NO_REMEDY, DiagnosedError
from pbpd_lab.teaching.course.form_values import FIELDS, as_typed
from pbpd_lab.units import Q

_PHRASES = {
    r"Pass iterate=True": "Tick Iterate",
    r"Design with iterate=False(, and give period and yield_drift yourself)?": "Untick Iterate",
    r"assess\.verify": "Verify",
    r"that were given with with_sizes": "that you typed",
    r"Keep the design that you had, or add[^.]*": "Press Design to return to the design that you had",
    r"(below the (\S+%) at which this .* is taken to yield\. Raise the target)": r"\1 to at least “\2”",
    r"Try other sections": "Try other sizes",
    r"; and check eta, period and yield_drift": "",
    r", or a weaker plate steel,": "",
    r", or leaning_weights,": "",
    r"p_delta=True": "P-Δ",
    r"^frame ": "The frame ",
    r"^Pasted text: ": "",
    r"long_period = (\S+) s lies on the plateau, which ends at sd1/sds = (\S+) s\. Increase it": (
        r"The plateau would end at S_D1/S_DS = \2 s, which is past T_L = \1 s. Raise S_DS, or lower S_D1"
    ),
    r"and rotation_capacity =": "and their rotation capacity is",
    r", or multiply by Q\(1, 'g0'\)": "",
    r" For [\d.]+%, write [\d.]+\d\.": "",  # reading the entry has already dealt with a missing percent sign
    r"periods has \d+ values and accelerations has \d+": "It has too few points",
    r"periods = (.*) repeats": r"The list of periods, \1, repeats",
    # A column with the wrong kind of unit is corrected in its heading.
    r"""(: (?:Its dimension|That unit|That is a).*Give [^,]+), such as Q\([\d.]+, "([^"]+)"\)""": (
        r"\1, with a unit such as “(\2)” in the heading"
    ),
    r" ?Its dimension is [^.]*\.": "",
    r"""\bQ\((-?[\d.]+), ["']([^"']+)["']\)""": r"“\1 \2”",
    r"\b(?:g0|g_0|standard_gravity)\b": "g",
    r"\[((?:'[^']*'|[-+.\de]+)(?:, (?:'[^']*'|[-+.\de]+))*)\]": r"\1",
}
_WORDS = {name: field.label.lower() for name, field in FIELDS.items() if "_" in name} | {
    "floor_weights": "weights in the story table",
    "story_heights": "heights in the story table",
}
_QUOTED = r"""(?<!\w)'[^'\n]*'(?!\w)|(?<!\w)"[^"\n]*"(?!\w)"""  # the user's own text, which is left as it is
_NAME = r"[a-z]{2,}(?:_[a-z0-9]+)+"
_ARGUMENT = re.compile(
    rf"{_QUOTED}|(?P<lead>\b(?:an?|the|that|this|its|smaller|larger|default) |'s )?"
    rf"(?<![\w.])(?:(?P<given>{_NAME}|[a-z]{{4,}}) = |(?P<name>{_NAME})\b(?![=(]|\.\w))"
)
# A keyword, a call, an attribute, or a name with an underscore.
_PYTHON = re.compile(r"\b[A-Za-z]\w*=|\b(?:Q|[a-z_]{3,})\(|\b[a-z]{3,}\.(?!xlsx|csv)[A-Za-z_]|\b" + _NAME)


def in_form_terms(message: str) -> str:
    return " ".join(filter(None, map(_reword_line, message.splitlines())))


def _reword_line(line: str) -> str:
    for pattern, words in _PHRASES.items():
        line = re.sub(pattern, words, line)
    sentences = re.findall(rf"(?:{_QUOTED}|[^.?]|[.?](?! |$))+[.?]?", _ARGUMENT.sub(_in_words, line))
    first, *others = [each.strip()[:1].upper() + each.strip()[1:] for each in sentences] or [""]
    # The first sentence states the fault, so it stays in any case.
    return " ".join([first, *(each for each in others if not _PYTHON.search(re.sub(_QUOTED, "", each)))])


def _in_words(match: re.Match[str]) -> str:
    if not (name := match["given"] or match["name"]):
        return match[0]
    words = _WORDS.get(name, name.replace("_", " "))
    if not match["given"]:
        return f"{match['lead'] or 'the '}{words}"
    return f"{match['lead'] or ('an ' if words[0] in 'aeiou' else 'a ')}{words} of "


def error_in_form_terms(error: Exception) -> str:
    if not isinstance(error, DiagnosedError):
        return in_form_terms(str(error))
    if error.remedy is None:
        return in_form_terms(f"{error.fault} {NO_REMEDY}")
    frames, options = error.remedy
    if frames > 1:
        advice = f"It can be designed as {frames} frames: divide the weights in the story table by {frames}."
    elif options.keys() <= FIELDS.keys():
        advice = f"It can be designed if you {_steps(options)}."
    else:
        advice = f"It can be designed with another {' and '.join(options).replace('_', ' ')}, which only code can give."
    return f"{in_form_terms(error.fault)} {advice}"


def _steps(options: Mapping[str, object]) -> str:
    labels = {name: FIELDS[name].label.partition(",")[0] for name in options}
    return " and ".join(
        f"leave {labels[name]} empty" if value is None else f"type “{as_typed(Q(value))}” for {labels[name]}"
        for name, value in options.items()
    )
