"""One series of an accelerogram file, with what the file says about it."""

from dataclasses import dataclass, field
from typing import TypedDict

from pbpd_lab.errors import InputError
from pbpd_lab.limits import SAMPLES
from pbpd_lab.units import Array, Quantity, Unit

FORMATS = (
    "PEER AT2, ESM, CSMIP V1 and V2, COSMOS, K-NET and KiK-net, GeoNet, BHRC V1, USGS SMC, Mexico's ASA "
    "and plain columns"
)


class Facts(TypedDict, total=False):
    """The fields of a `Record` that a header may give."""

    event: str | None
    station: str | None
    magnitude: float
    vs30: Quantity


@dataclass(frozen=True)
class Component:
    """One channel of a file. `dt`, in seconds, and `unit` are None where the file does not give them."""

    label: str
    samples: Array
    dt: float | None
    unit: Unit | None
    uncorrected: bool = False
    facts: Facts = field(default_factory=Facts)
    peaks: tuple[float, ...] = ()  # in m/s², as the header states them; one should be this component's
    possible_steps: dict[float, str] = field(default_factory=dict)  # where the file allows several, each with its place
    short_times: dict[float, str] = field(default_factory=dict)  # in the header, under names that are not understood
    location: str = ""  # of the sensor, in the header's words
    column: int = 0  # its column in a table, counted from 1


def check_size(samples: float, subject: str) -> None:
    """Refuse a count over the limit on samples. `subject` begins the message, as in "Line 4 announces"."""
    if samples > SAMPLES:
        raise InputError(
            f"{subject} {samples:,.0f} samples, over the limit of {SAMPLES:,}. Keep only the strong part of the motion."
        )


def wrong_count(line: int, announced: int, found: int | str) -> InputError:
    return InputError(
        f"Line {line} announces {announced} points, but {found} follow. "
        "Download the file again, or correct that count if you changed the data."
    )
