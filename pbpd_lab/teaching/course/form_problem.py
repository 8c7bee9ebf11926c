"""Reading the building, the system and the objective from the values of the form's entries."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from typing import Any, NamedTuple

from pbpd_lab import demand, design
from pbpd_lab.building import Building
from pbpd_lab.design.sizing.plausibility import STORY, WEIGHT, Usual, doubt
from pbpd_lab.errors import AssumptionWarning, InputError, warn
from pbpd_lab.teaching.course.form_advice import in_form_terms
from pbpd_lab.teaching.course.form_values import FIELDS, OPTIONS, as_typed, read
from pbpd_lab.units import Q, Quantity

UNITS = {"As in the table": None, "kN and m": ("kN", "m"), "kip and ft": ("kip", "ft"), "tonf and m": ("tonf", "m")}
SPECTRUM_FIELDS = {
    "ASCE 7": ("sds", "sd1"),
    "Standard 2800": ("acceleration", "soil"),
    "Eurocode 8": ("acceleration", "ground"),
    "Your own points": ("points",),
}


class Problem(NamedTuple):
    building: Building
    system: design.System
    objective: design.Objective


def options_of(system: type[design.System]) -> list[str]:
    """List the options of a system for which the form has an entry."""
    return [item.name for item in fields(system) if item.name in OPTIONS and item.init]


class Reading:
    """Reads a design problem from the `values` of the entries, and collects the errors by entry.

    `faults` holds the errors of entries that are invalid by themselves. `conflicts` holds those of entries that are
    invalid in combination with others.
    """

    def __init__(self, values: Mapping[str, str], system: type[design.System]) -> None:
        self._values, self._system = values, system
        self.faults: dict[str, str] = {}
        self.conflicts: dict[str, str] = {}

    def problem(self) -> Problem | None:
        building, spectrum, drift = self._building(), self._spectrum(), self._quantity("target_drift")
        system = self.system(self._quantity("bays"))
        for name in {"floor_load", "beam_loads"} - self.faults.keys():
            if building and (count := len(read(FIELDS[name], self._values[name]))) not in (0, 1, building.stories):
                self.conflicts[name] = (
                    f"It has {count} values for {building.stories} floors. Type one value for all the floors, such as "
                    f"“{FIELDS[name].example}”, or one for each from the bottom up, with semicolons between them."
                )
        if self.faults or self.conflicts or not (building and system and spectrum):
            return None
        return Problem(building, system, design.Objective(spectrum, drift))

    def system(self, bays: Quantity | None) -> design.System | None:
        names, values = options_of(self._system), self._values
        given: dict[str, Any] = {name: value for name in names if (value := self._quantity(name)) is not None}
        if bays is None or self.faults.keys() & set(names):
            return None
        with self._recording_errors("system", self.conflicts):
            return self._system(bays, region=values["region"], buildable=not values["lightest"], **given)
        return None

    @contextmanager
    def _recording_errors(self, name: str, marks: dict[str, str]) -> Iterator[None]:
        """Record an error under the entry `name`. A fault in another entry's argument goes to that entry."""
        try:
            yield
        except (InputError, ArithmeticError) as error:
            faults = error.faults if isinstance(error, InputError) else ()
            by_entry = [(each.name, each.fix) if each.name in FIELDS else (name, str(each)) for each in faults]
            for entry, text in by_entry or [(name, str(error))]:
                marks[entry] = f"{marks.get(entry, '')} {in_form_terms(text)}".strip()

    def _quantity(self, name: str) -> Quantity | None:
        field = FIELDS[name]
        try:
            values = read(field, self._values[name])
            if field.usual and (found := doubt(values, field.usual)):
                meant = [
                    Q(each.m, found.unit) if found.unit and at in found.positions else each
                    for at, each in enumerate(values)
                ]
                offer = f" If so, type “{as_typed(meant)}”." if found.unit else ""
                # The system has its own limits for its options, and no acceleration is too small to design for.
                _refuse_or_warn(in_form_terms(found.text) + offer, refuse=found.is_far and name == "bays")
        except InputError as error:
            self.faults[name] = str(error)
            return None
        return Q(values if len(values) > 1 else values[0]) if values else None

    def _building(self) -> Building | None:
        with self._recording_errors("stories", self.faults):
            building = Building.from_table(f"{self._values['stories']}\n")  # with a line break it is no file's name
            _check_column_is_plausible(building.story_heights, STORY, "heights")
            _check_column_is_plausible(building.floor_weights, WEIGHT, "weights")
            if units := UNITS[self._values["units"]]:
                return Building(Q(building.story_heights, units[1]), Q(building.floor_weights, units[0]))
            return building
        return None

    def _spectrum(self) -> demand.Spectrum | None:
        name = self._values["spectrum"]
        if name == "Your own points":
            with self._recording_errors("points", self.faults):
                return demand.Spectrum.from_table(f"{self._values['points']}\n")
            return None
        make: dict[str, Callable[..., demand.Spectrum]] = {
            "ASCE 7": demand.asce7,
            "Standard 2800": demand.standard_2800,
            "Eurocode 8": demand.eurocode8,
        }
        given = [self._quantity(each) if each in FIELDS else self._values[each] for each in SPECTRUM_FIELDS[name]]
        with self._recording_errors("spectrum", self.conflicts):
            return None if any(each is None for each in given) else make[name](*given)
        return None


def _refuse_or_warn(text: str, *, refuse: bool) -> None:
    if refuse:
        raise InputError(text)
    warn(text, AssumptionWarning)


def _check_column_is_plausible(values: Quantity, usual: Usual, column: str) -> None:
    if not (found := doubt(values, usual)):
        return
    text = found.text
    if found.unit and len(found.positions) == len(values):
        text += f" If so, write “({found.unit})” in the heading of the {column}."
    elif found.unit:
        value = values[found.positions[0]]
        text += f" If so, write “{Q(value.m, found.unit).m_as(value.units):.6g}” in its place."
    _refuse_or_warn(text, refuse=found.is_far and usual is STORY)
