"""The location and direction of each sensor, which decide whether a channel holds horizontal ground motion."""

import re
from dataclasses import replace

from pbpd_lab.demand.readers import blocks
from pbpd_lab.demand.readers.component import Component

_KEY = r"(?:\blocation|\bposition|localizaci[oó]n[a-z ]*?)\s*[:=][ \t]*(\S.*)"
_UPPER = r"(?:[2-9]|[1-9]\d{1,2})"
_ORDINAL = rf"(?:{_UPPER}(?:st|nd|rd|th)|second|third|(?:four|fif|six|seven|eigh|nin|ten)th|top|upper)"
_IN_A_STRUCTURE = (
    rf"\b(?:roof(?:top)?|penthouse|mezzanine|azotea|dam crest|bridge deck|m above the ground"
    rf"|{_ORDINAL}[ -](?:floor|flr|level)|(?:floor|piso) ?{_UPPER})\b"
)
# Outside a statement of the location, these words may belong to a place name or to a stage of processing.
_HIGH = rf"{_IN_A_STRUCTURE}|\b(?:deck|crest|top of|(?:level|nivel|story|storey) ?{_UPPER})\b"
_GROUND = r"\b(?:ground|free.?field|basement|foundation|base|grade|surface|(?:1st|first) (?:floor|level)|floor 1)\b"
_VERTICAL = (
    r"(?<![a-z])(?:up(?!\W?stream)|down(?!\W?(?:stream|hole))|dwn|ver(?:t\w*)?|u-?d|(?:a|acc|[beh][ghln])?z)(?![a-z])"
)


def stated_location(lines: list[str], start: int, stop: int) -> str:
    """The location field of a header or, if it has none, the words in it that name a place in a structure."""
    stop = min(stop, start + blocks.HEADER_LINES)
    stated = [" ".join(found[1].split()) for found in blocks.matches(_KEY, lines, start, stop).values()]
    named = [found[0] for found in blocks.matches(_IN_A_STRUCTURE, lines, start, stop).values()]
    return next((text[:80] for text in [*stated, *named] if re.search(r"[^\W\d]{3}", text)), "")


def with_locations(channels: list[Component], lines: list[str]) -> list[Component]:
    """Fill in missing locations from the channels' labels or, if no channel has its own, from the file's header."""
    own = [
        each.location or (each.label if re.search(f"{_HIGH}|{_GROUND}", each.label, re.I) else "") for each in channels
    ]
    if not any(own) or (len(channels) == 1 and not channels[0].location):
        own = [stated_location(lines, 0, len(lines)) or own[0]] * len(channels)
    return [replace(each, location=location) for each, location in zip(channels, own, strict=True)]


def is_off_the_ground(channel: Component, channels: list[Component]) -> bool:
    """Whether a sensor is high in a structure, or is placed elsewhere while another channel is at the ground."""
    if re.search(_HIGH, channel.location, re.IGNORECASE):
        return True
    return bool(channel.location) and not _is_at_ground(channel) and any(map(_is_at_ground, channels))


def default_channel(channels: list[Component]) -> Component:
    """The first channel, unless it is vertical or off the ground. Then it is the first horizontal one at the ground."""
    # U and V each mean the vertical, except together, when they are the axes of a plane.
    letters = {
        each.label: found[1].upper() for each in channels if (found := re.search(r"(?i)\b([uv])\d?$", each.label))
    }
    vertical = set(letters) if len(set(letters.values())) == 1 else set()
    vertical |= {each.label for each in channels if re.search(_VERTICAL, each.label, re.IGNORECASE)}
    if channels[0].label not in vertical and not is_off_the_ground(channels[0], channels):
        return channels[0]
    horizontal = [each for each in channels if each.label not in vertical] or channels
    return min(horizontal, key=lambda each: (not _is_at_ground(each), bool(re.search(_HIGH, each.location, re.I))))


def _is_at_ground(channel: Component) -> bool:
    return bool(re.search(_GROUND, channel.location, re.I)) and not re.search(_HIGH, channel.location, re.I)
