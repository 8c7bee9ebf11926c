"""The story heights and floor weights of the part of a building that one lateral frame carries."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pbpd_lab.checks import FORCE, LENGTH, Arguments, require
from pbpd_lab.errors import InputError
from pbpd_lab.limits import STORIES
from pbpd_lab.tables import Source
from pbpd_lab.tables.stories import read_stories
from pbpd_lab.units import Array, Q, Quantity, UnitSystem, magnitude


class Floors(NamedTuple):
    """A building's story heights, floor heights above the base, and floor weights, in meters and newtons."""

    heights: Array
    levels: Array
    weights: Array


def _frozen_copy(value: Quantity) -> Quantity:
    given = Q(value)
    copy = Q(np.ravel(given.magnitude), given.units)
    copy.magnitude.setflags(write=False)
    return copy


def _refuse_too_many(name: str, values: object) -> None:
    """Raise an error if there are too many stories. The values are counted before conversion, which copies them."""
    numbers = values.magnitude if isinstance(values, Quantity) else values
    count = len(numbers) if isinstance(numbers, list | tuple | range) else getattr(numbers, "size", 1)
    if count > STORIES:
        raise InputError(f"{name} has {count:,} values, over the limit of {STORIES} stories. Give one for each story.")


@dataclass(frozen=True, eq=False)
class Building:
    """A building's story heights and floor weights. Results are returned in the units that are used here.

    - `story_heights`: the height of each story, from the bottom up.
    - `floor_weights`: the seismic weight of each floor, from the bottom up. Give only the part that is carried by the
      one frame that is being designed.
    """

    story_heights: Quantity
    floor_weights: Quantity

    def __post_init__(self) -> None:
        _refuse_too_many("story_heights", self.story_heights)
        _refuse_too_many("floor_weights", self.floor_weights)
        with Arguments() as check:
            heights = check.vector("story_heights", self.story_heights, LENGTH)
            weights = check.vector("floor_weights", self.floor_weights, FORCE)
        if len(heights) != len(weights):
            raise InputError(
                f"story_heights has {len(heights)} values but floor_weights has {len(weights)}. "
                "Give one height and one weight for each story, from the bottom up."
            )
        object.__setattr__(self, "story_heights", _frozen_copy(self.story_heights))
        object.__setattr__(self, "floor_weights", _frozen_copy(self.floor_weights))

    @classmethod
    def from_table(cls, source: Source) -> "Building":
        """Read a building from a table with columns such as "height (m)" and "weight (kN)".

        - `source`: the path of a CSV, TSV or xlsx file, or the text of the table.

        A column of story names or of elevations sets the order. Without one, the rows run from the bottom up.
        """
        return cls(*read_stories(source))

    @property
    def stories(self) -> int:
        """The number of stories."""
        return len(self.story_heights)

    @property
    def floor_heights(self) -> Quantity:
        """The height of each floor above the base."""
        return Q(np.cumsum(self.story_heights.magnitude), self.story_heights.units)

    @property
    def height(self) -> Quantity:
        """The height of the roof above the base."""
        return self.floor_heights[-1]

    @property
    def weight(self) -> Quantity:
        """The total weight, W."""
        return Q(self.floor_weights.magnitude.sum(), self.floor_weights.units)

    @cached_property
    def units(self) -> UnitSystem:
        return UnitSystem(f"{self.floor_weights.units:D}", f"{self.story_heights.units:D}")

    @cached_property
    def si(self) -> Floors:
        heights = magnitude(self.story_heights, "m")
        floors = Floors(heights, np.cumsum(heights), magnitude(self.floor_weights, "N"))
        for values in floors:
            values.setflags(write=False)
        return floors


def require_building(building: object) -> None:
    require("building", building, Building, "Building(story_heights=..., floor_weights=...)")


def sum_above(values: Array) -> Array:
    """Add to each floor's value those of the floors above it. For floor forces, the result is the story shears."""
    return np.cumsum(values[::-1])[::-1]
