"""The order of stories, from their names and from the order in which a table lists them."""

import re
from itertools import pairwise
from typing import NamedTuple

from pbpd_lab.checks import describe
from pbpd_lab.errors import InputError

BASE = re.compile(r"base|foundation", re.IGNORECASE)
GROUND = re.compile(rf"{BASE.pattern}|ground(?: floor| level)?|gf?|(?:\w+ ?)?(?<!\d)0|همکف", re.IGNORECASE)
TOP = 1e6  # the rank of every roof and penthouse, above any numbered story

_ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"]
_NUMBER = re.compile(r"(?:(?<!\w)-)?\d{1,5}(?:\.\d+)?")
_FILLER = re.compile(r"(?<![a-z])(?:store?y|floor|level|lvl?|fl|no|st|nd|rd|th|[lf])(?![a-z])|طبقه|[\W\d_]")
_PENTHOUSE = re.compile(r"pent|^phr?$|خرپشته")
_ROOF = re.compile(r"roof|^rf?$|^top$|بام")
_RANGE = re.compile(r"(\d{1,3})(?:st|nd|rd|th|f)? ?(?:-|~|to|\.\.+) ?[a-z]* ?(\d{1,3})(?!\d)")


class Story(NamedTuple):
    line: int
    name: str
    rank: float | None  # increases with height in the building; None if the name does not show it
    series: str  # what the name holds beside its number: "" for "Level 3", and "p" for "P3"
    number: float | None


def stories_named(names: dict[int, str]) -> list[Story]:
    """Parse the story name on each line into its rank, series and number."""
    stories = [_story(line, name) for line, name in names.items()]
    if any(story.number is not None and not story.series for story in stories):
        return stories
    # R1 is a roof beside 2F and 3F, but not where all floors are R1, R2 and so on.
    return [s._replace(rank=s.number) if s.series == "r" and s.number is not None else s for s in stories]


def _story(line: int, name: str) -> Story:
    text = name.lower()
    digits = _NUMBER.search(text)
    number = float(digits[0]) if digits else next((n for n, word in enumerate(_ORDINALS, 1) if word in text), None)
    series = _FILLER.sub("", re.sub("|".join(_ORDINALS), "", text))
    rank = number
    if text == "rf" or _PENTHOUSE.search(series) or _ROOF.search(series):
        rank = TOP
    elif re.match(r"b ?\d", text) or re.search("basement|زیرزمین", series) or (series in ("b", "bf") and number):
        rank = -abs(number or 1)
    elif GROUND.fullmatch(text):
        rank = 0
    return Story(line, name, rank, series, number)


def refuse_groups(stories: list[Story]) -> None:
    """Refuse a row such as "2-5", which stands for several stories."""
    for story in stories:
        span = _RANGE.search(story.name.lower())
        if span and int(span[2]) > int(span[1]) + 1 and not any(s.rank == int(span[1]) + 1 for s in stories):
            raise InputError(f"{story.name!r} on line {story.line} names several stories. Give each story one row.")


def bottom_up(stories: list[Story]) -> list[int]:
    """The positions of the stories, from the bottom up. The table's order is kept unless the names contradict it."""
    for story in stories:
        if not story.name:
            raise InputError(f"Line {story.line} names no story. Name it, or remove it if it holds totals.")
    order = list(range(len(stories)))
    ranked = _without_low_roofs([story for story in stories if story.rank is not None])
    other_series = _other_series(ranked)
    known = [story for story in ranked if story not in other_series]
    _refuse_repeats(known)
    if len(stories) == 1:
        return order
    rising = _direction(ranked, stories)
    if rising is None and other_series:
        rising = _direction_without(other_series, known, stories)
    if rising is not None:
        return order if rising else order[::-1]
    places = [_sort_key(story) for story in ranked]
    # With no floor above ground to compare with, B1 and B2 need not be basements.
    unsure = sum(rank < 0 for rank, _, _ in places) > 1 and not any(0 <= rank < TOP for rank, _, _ in places)
    if len(set(places)) < len(stories) or unsure:
        names = describe([story.name for story in stories])
        raise InputError(f"The stories from line {stories[0].line}, {names}, show no order. Number them from 1 upward.")
    return sorted(order, key=places.__getitem__)


def _sort_key(story: Story) -> tuple[float, bool, float]:
    """The key that sorts unordered stories from the bottom up, with a penthouse above the roof."""
    if story.rank == TOP:
        return TOP, bool(_PENTHOUSE.search(story.series)), story.number or 0
    return story.rank or 0, False, 0


def _without_low_roofs(ranked: list[Story]) -> list[Story]:
    """Leave out a roof such as "Podium roof" that is listed between two floors."""
    floors = [story.line for story in ranked if story.rank != TOP]
    return [
        story
        for story in ranked
        if not (floors and floors[0] < story.line < floors[-1] and re.search(".roof|roof.", story.series))
    ]


def _other_series(ranked: list[Story]) -> list[Story]:
    """The stories whose numbers belong to some other series than the floors', such as P2 among levels."""
    numbered = [story for story in ranked if 0 < (story.rank or 0) < TOP]
    if len({story.series for story in numbered}) < 2:
        return []
    # Words after the number only describe the floor: "Level 2 (offices)".
    return [
        s for s in numbered if s.series and (len(s.series) < 3 or _FILLER.sub("", re.split(r"\d", s.name.lower())[0]))
    ]


def _refuse_repeats(stories: list[Story]) -> None:
    seen: dict[object, Story] = {}
    for story in stories:
        first = seen.setdefault(story.name.lower() if story.rank == TOP else story.rank, story)
        if first is not story:
            raise InputError(f"Lines {first.line} and {story.line} name the same story. Give each story one row.")


def _direction(ranked: list[Story], stories: list[Story]) -> bool | None:
    """Whether the table runs upward. None if the names run both ways, or show neither."""
    steps = [(b.rank or 0) - (a.rank or 0) for a, b in pairwise(ranked) if not a.rank == b.rank == TOP]
    if steps:
        return steps[0] > 0 if min(steps) > 0 or max(steps) < 0 else None
    if ranked and ranked[0].rank == TOP and (stories[0] in ranked) != (stories[-1] in ranked):
        return stories[-1] in ranked
    return None


def _direction_without(other_series: list[Story], known: list[Story], stories: list[Story]) -> bool | None:
    """The direction of the `known` stories. Refuse a name of another series whose number could be a floor's."""
    numbers = [story.rank for story in other_series + known if story.rank != TOP]
    rising = _direction(known, stories)
    if rising is not None and len(set(numbers)) == len(numbers):
        names = " and ".join(f"{story.name!r} on line {story.line}" for story in other_series[:2])
        raise InputError(
            f"The number in {names} disagrees with the order of the rows. Number the stories from 1 upward."
        )
    return rising
