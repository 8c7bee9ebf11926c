"""Where a sensor stood. An instrumented structure has channels that record its response, and not the ground."""

import re

from pbpd_lab.demand.readers import blocks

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


def stated_location(lines: list[str], start: int = 0, stop: int | None = None) -> str:
    """What a header gives as the location, or else its words that name a place in a structure."""
    stop = min(len(lines) if stop is None else stop, start + blocks.HEADER_LINES)
    stated = [" ".join(found[1].split()) for found in blocks.matches(_KEY, lines, start, stop).values()]
    named = [found[0] for found in blocks.matches(_IN_A_STRUCTURE, lines, start, stop).values()]
    return next((text[:80] for text in [*stated, *named] if re.search(r"[^\W\d]{3}", text)), "")


def is_off_the_ground(location: str, others: list[str]) -> bool:
    """Whether a location is high in a structure, or is not the ground though one of the `others` is."""
    if re.search(_HIGH, location, re.IGNORECASE):
        return True
    return bool(location) and not is_ground(location) and any(map(is_ground, others))


def is_ground(location: str) -> bool:
    return bool(re.search(_GROUND, location, re.IGNORECASE)) and not re.search(_HIGH, location, re.IGNORECASE)
