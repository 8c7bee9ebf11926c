"""Gholhaki and Shoeibi's four nested loops, which find a plate wall from a guess at its period and yield drift.

Each trial is a `Wall`, kept to the digits that the source prints. The source finds its one beam by trial, with no rule,
so the beam is an input. Inferred: each column is the lightest IPB that passes, and the fourth loop puts the pushover's
yield drift in place of the formula's.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from pbpd_lab import analysis
from pbpd_lab.checks import Arguments
from pbpd_lab.components import catalog
from pbpd_lab.errors import InputError
from pbpd_lab.examples.comparison import Comparison, Validation, compare, derived, recorded, unexplained
from pbpd_lab.examples.plate_walls import WALLS, Wall

_FIRST_YIELD_DRIFT = 0.01  # the source's
_SETTLED = 0.005
_ROUNDS = 30
_AGREEMENT = 0.03


class Loops(NamedTuple):
    """The wall after each loop has first converged, together with the loops inside it. The last is the design."""

    formula: Wall
    frame_share: Wall
    modal_period: Wall
    pushover: Wall


def iterate(stories: int, ductility: int, beam_size: int) -> Loops:
    """Design one of the source's two buildings for a target ductility, with this IPE as the beam of every floor."""
    with Arguments() as check:
        stories = check.choice("stories", stories, (5, 10))
        ductility = check.choice("ductility", ductility, (2, 3, 4))
        beam_size = check.choice("beam_size", beam_size, [int(shape.name[3:]) for shape in catalog("IPE")])
    return _iterate(stories, ductility, beam_size)


@cache
def _iterate(stories: int, ductility: int, beam_size: int) -> Loops:
    blank = Wall(stories, ductility, "", "", "", "", "", "", beam_size)
    guess = _with_period(blank, 0.05 * blank.building.height.m_as("m") ** 0.75)

    def by_formula(wall: Wall, share: bool = True) -> Wall:
        sized = _sized(wall, share)
        return _with_yield_drift(sized, sized.approximate_yield_drift(overturning=False))

    def by_modes(wall: Wall, inner: Callable[[Wall], Wall]) -> Wall:
        sized = _settle(inner, wall)
        return _with_period(sized, analysis.modes(sized.model).periods[0].m_as("s"))

    def by_pushover(wall: Wall) -> Wall:
        return _settle(partial(by_modes, inner=_sized), _with_yield_drift(wall, wall.model_yield_drift))

    first = _settle(partial(by_formula, share=False), _with_yield_drift(guess, _FIRST_YIELD_DRIFT))
    second = _settle(by_formula, first)
    third = _settle(partial(by_modes, inner=by_formula), second)
    last = _settle(_sized, _settle(by_pushover, third))
    if last.column_ratio(1, catalog("IPB")[-1]) > 1:
        raise InputError(f"With IPE{beam_size} beams, no IPB is strong enough for the first story. Try another beam.")
    return Loops(first, second, third, last)


def _with_period(wall: Wall, seconds: float) -> Wall:
    return replace(wall, period=f"{seconds:.3f}")


def _with_yield_drift(wall: Wall, drift: float) -> Wall:
    return replace(wall, yield_displacement=f"{drift * wall.building.height.m_as('cm'):.2f}")


def _sized(wall: Wall, share: bool = True) -> Wall:
    """Plates for the base shear, less the `share` of the last trial's frame, and columns for those plates."""
    plates = (wall.needed_plates() if share else wall.plates_alone()).m_as("mm")
    if plates.min() < 0.01:
        raise InputError(f"With IPE{wall.beam_size} beams, the frame leaves the plates no shear. Try a lighter beam.")
    wall = replace(wall, plates=" ".join(f"{t:.2f}" for t in plates))
    columns = (wall.lightest_column(story) for story in range(1, wall.stories + 1))
    return replace(wall, column_sizes=" ".join(shape.name.removeprefix("HEB") for shape in columns))


def _settle(step: Callable[[Wall], Wall], wall: Wall) -> Wall:
    """Repeat `step` until a trial recurs. It may be any earlier one, since a column can alternate between two sizes."""
    trials: list[Wall] = []
    for _ in range(_ROUNDS):
        wall = step(wall)
        if any(_alike(wall, earlier) for earlier in trials):
            return wall
        trials.append(wall)
    raise InputError(f"With IPE{wall.beam_size} beams, the loops do not settle in {_ROUNDS} rounds. Try another beam.")


def _alike(one: Wall, other: Wall) -> bool:
    pairs = (float(one.period), float(other.period)), (one.yield_drift, other.yield_drift)
    return one.column_sizes == other.column_sizes and all(math.isclose(*pair, rel_tol=_SETTLED) for pair in pairs)


def found_again(printed: Wall) -> Wall:
    """The end of the iteration for a published wall's height, ductility and beam."""
    return iterate(printed.stories, printed.ductility, printed.beam_size).pushover


_HEAVIER = (
    "Many printed columns are heavier than the lightest that pass, which we take. With the printed ones, the yield "
    "displacement of our wall is within 1% of the printed one."
)
_SMALLER_SHEAR = "It follows from the larger yield displacement: at a fixed ductility, that lowers the base shear."
_PINS = {
    (5, 2, "μ reached"): unexplained(
        "Our model of the printed wall gives too much as well, and we have found only part of the cause.", 1.978
    ),
    (10, 2, "yield displacement (cm)"): recorded(_HEAVIER, 23.24),
    (10, 4, "yield displacement (cm)"): recorded(_HEAVIER, 22.92),
    (10, 4, "V/W"): derived(_SMALLER_SHEAR, 0.06172, within=0.001),
    (10, 4, "plate 1 (mm)"): derived(_SMALLER_SHEAR, 0.65),
    (10, 4, "IPB of story 1"): unexplained(
        "IPB300 is the lightest that passes, under the printed forces too. We do not know why the source took IPB320.",
        300,
    ),
    (10, 4, "μ reached"): recorded(
        "It follows from the larger yield displacement. The target displacement, which is μ times the yield "
        "displacement, is within 2% of the printed one.",
        3.652,
    ),
}


def _outcome(printed: Wall) -> list[Comparison]:
    ours = found_again(printed)
    values = {
        "T (s)": (printed.period, float(ours.period)),
        "yield displacement (cm)": (printed.yield_displacement, float(ours.yield_displacement)),
        "V/W": (printed.shear_terms.split()[-1], ours.base_shear().coefficient),
        "plate 1 (mm)": (printed.plates.split()[0], ours.thicknesses[0].m),
        "IPB of story 1": (printed.column_sizes.split()[0], int(ours.column_sizes.split()[0])),
        "μ reached": (printed.reached_ductility, ours.model_ductility()),
    }
    case = printed.stories, printed.ductility
    return [compare(f"{printed}: {name}", *pair, _AGREEMENT, _PINS.get((*case, name))) for name, pair in values.items()]


def iterations() -> Validation:
    basis = (
        "The source's four loops, run from a yield drift of 1% and a rough period. Of each printed design only the "
        "beam is used, since the source gives no rule for it. The strip model is our own, so 3% is asked of each value."
    )
    rows = [row for printed in WALLS.values() for row in _outcome(printed)]
    return Validation("Six shear walls designed from a guess", "Printed", basis, rows)
