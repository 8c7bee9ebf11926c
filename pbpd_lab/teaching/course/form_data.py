"""The form's upper half: the building, the hazard and the system, and how they are read."""

import inspect
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from pbpd_lab import demand, design
from pbpd_lab.building import Building
from pbpd_lab.checks import DRIFT, FACTOR, LENGTH, LINE_LOAD, STRESS, Arguments
from pbpd_lab.design.sizing.regions import REGIONS
from pbpd_lab.errors import InputError
from pbpd_lab.teaching.course.form_entries import Entries, quantities
from pbpd_lab.teaching.drawing.text import show
from pbpd_lab.units import Q, Quantity

_STORIES = "story, height (m), weight (kN)\n1, 4.2, 2300\n2, 3.6, 2300\n3, 3.6, 2300\n4, 3.6, 1900"
_POINTS = "period (s), Sa (g)\n0, 0.4\n0.12, 1.0\n0.6, 1.0\n1, 0.6\n2, 0.3\n4, 0.15\n10, 0.06"
_UNITS = {"As in the table": None, "kN and m": ("kN", "m"), "kip and ft": ("kip", "ft"), "tonf and m": ("tonf", "m")}
_SPECTRUM_FIELDS = {
    "ASCE 7": ("sds", "sd1"),
    "Standard 2800": ("acceleration", "soil"),
    "Eurocode 8": ("acceleration", "ground"),
    "Your own points": ("points",),
}
_HAZARD_FIELDS = {name for names in _SPECTRUM_FIELDS.values() for name in names}
# Each region's name, and its own code's spectrum.
_REGIONS = {"us": ("United States", "ASCE 7"), "europe": ("Europe", "Eurocode 8"), "iran": ("Iran", "Standard 2800")}
_FLOOR_LOAD = replace(STRESS.or_zero(), noun="a force per area", example='Q(5, "kPa")')
_GRAVITY = {"floor_load": _FLOOR_LOAD, "tributary_width": LENGTH.or_zero(), "beam_loads": LINE_LOAD}


def _descendants(parent: Any) -> Iterator[type[design.System]]:
    for child in parent.__subclasses__():
        yield child
        yield from _descendants(child)


def _systems() -> dict[str, type[design.System]]:
    """Every system that can be built, the user's own too, by its name."""
    found = {}
    for system in _descendants(design.System):
        if hasattr(system, "name") and not inspect.isabstract(system):
            # A variant that inherits its name must not take its parent's place.
            variant = "" if "name" in vars(system) else f" ({system.__name__})"
            found[system.name.capitalize() + variant] = system
    return found


class Data(Entries):
    def __init__(self) -> None:
        import ipywidgets as w

        super().__init__()
        self._systems = _systems()
        area = {"rows": 6, "layout": {"width": "24em"}}
        fields = {
            "title": ("Title", w.Text("My building")),
            "author": ("Your name", w.Text()),
            "region": ("Region", w.Dropdown(options=[(_REGIONS[key][0], key) for key in REGIONS])),
            "stories": ("Story table", w.Textarea(_STORIES, **area)),
            "file": ("or load it", w.FileUpload(description="CSV or xlsx")),
            "units": ("Units of the results", w.Dropdown(options=list(_UNITS))),
            "spectrum": ("Spectrum", w.Dropdown(options=list(_SPECTRUM_FIELDS))),
            "sds": ("S<sub>DS</sub> (g)", w.Text("1.0")),
            "sd1": ("S<sub>D1</sub> (g)", w.Text("0.6")),
            "acceleration": ("Ground acceleration (g)", w.Text("0.35")),
            "soil": ("Soil type", w.Dropdown(options=["I", "II", "III", "IV"], value="II")),
            "ground": ("Ground type", w.Dropdown(options=list("ABCDE"), value="C")),
            "points": ("Points", w.Textarea(_POINTS, **area)),
            "system": ("System", w.Dropdown(options=sorted(self._systems), value="Steel moment frame")),
            "bays": ("Bays, left to right", w.Text("8 m; 8 m; 8 m")),
            "floor_load": ("Floor load", w.Text()),
            "tributary_width": ("Tributary width", w.Text()),
            "beam_loads": ("Gravity on the beams", w.Text()),
            "target_drift": ("Target drift", w.Text("2 %")),
            "lightest": ("Lightest in each story", w.Checkbox(False, indent=False)),
            "iterate": ("Iterate T and θ<sub>y</sub>", w.Checkbox(False, indent=False)),
        }
        for name, (label, widget) in fields.items():
            self.add(name, label, widget.add_class(f"pbpd-entry-{name}"))
        self._first = self.values()
        self.inputs["spectrum"].observe(self._show_spectrum_fields, "value")
        self.inputs["file"].observe(self._load, "value")
        self.inputs["region"].observe(self._follow_region, "value")
        for name in ("region", "system", "lightest", *_GRAVITY):
            self.inputs[name].observe(self._show_defaults, "value")
        self._show_spectrum_fields()
        self._show_defaults()

    def values(self) -> dict[str, Any]:
        """Of the entries on which a design depends."""
        return {name: self[name] for name in self.inputs if name not in ("title", "author", "file")}

    def _show_spectrum_fields(self, _: object = None) -> None:
        for name in _HAZARD_FIELDS:
            self.rows[name].layout.display = None if name in _SPECTRUM_FIELDS[self["spectrum"]] else "none"

    def _follow_region(self, change: Any) -> None:
        """Go to the region's own spectrum, unless the user has chosen or filled in the hazard."""
        is_untouched = all(self[name] == self._first[name] for name in _HAZARD_FIELDS)
        if is_untouched and self["spectrum"] == _REGIONS[change.old][1]:
            self.inputs["spectrum"].value = _REGIONS[change.new][1]

    def _show_defaults(self, _: object = None) -> None:
        """Show in each empty gravity entry what will be used, so that a change of region overwrites nothing."""
        region = REGIONS[self["region"]]
        materials = f"Steel of {show(region.steel_stress)} and concrete of {show(region.concrete_strength)}."
        self.say("region", f"{materials} Members are checked to AISC and ACI in every region.", "status")
        self.say("lightest", "No rules on splices, stock sizes or fit." * self["lightest"], "status")
        try:
            system = self._system(Q([8], "m"), {name: self._gravity(name) for name in _GRAVITY})
        except (InputError, ArithmeticError):  # an entry is half typed
            return
        for name in _GRAVITY:
            used = getattr(system, name)
            self.inputs[name].placeholder = "not used" if used is None else f"{show(used)} if left empty"

    def _load(self, _: object = None) -> None:
        """Put a file's table in the text box, where it can be seen and changed."""
        with self.using("file") as files, tempfile.TemporaryDirectory() as folder:
            for file in files:
                (path := Path(folder) / "upload").write_bytes(file["content"])
                building = Building.from_table(path)
                heights, weights = building.story_heights, building.floor_weights
                rows = (
                    f"{n}, {h:.10g}, {w:.10g}" for n, (h, w) in enumerate(zip(heights.m, weights.m, strict=True), 1)
                )
                head = f"story, height ({heights.units:~D}), weight ({weights.units:~D})"
                self.inputs["stories"].value = "\n".join([head, *rows])

    def _building(self, table: str) -> Building:
        building = Building.from_table(f"{table}\n")  # with a line break it cannot be taken for a file's name
        if units := _UNITS[self["units"]]:
            return Building(Q(building.story_heights, units[1]), Q(building.floor_weights, units[0]))
        return building

    def _spectrum(self, name: str) -> demand.Spectrum | None:
        if name == "Your own points":
            return self.read("points", lambda table: demand.Spectrum.from_table(f"{table}\n"))
        first, second = _SPECTRUM_FIELDS[name]
        level = self.quantities(first, FACTOR)
        other = self.quantities(second, FACTOR) if name == "ASCE 7" else self[second]
        make: Any = {"ASCE 7": demand.asce7, "Standard 2800": demand.standard_2800, "Eurocode 8": demand.eurocode8}
        return None if level is None or other is None else make[name](level, other)

    def _system(self, bays: Quantity, gravity: dict[str, Any]) -> design.System:
        return self._systems[self["system"]](bays, region=self["region"], buildable=not self["lightest"], **gravity)

    def _gravity(self, name: str, stories: int | None = None) -> Quantity | None:
        """One value, or for a load one for each floor. There is none if the entry is empty."""
        if not self[name].strip():
            return None
        value = quantities(name, self[name], _GRAVITY[name], several=name != "tributary_width")
        if stories and name != "tributary_width":
            with Arguments() as check:
                check.per_floor(name.replace("_", " "), value, _GRAVITY[name], stories, one_for_all=True)
        return value

    def problem(self) -> tuple[Building, design.System, design.Objective] | None:
        """What to design. If there is none, the entries at fault are marked."""
        for name in self.messages:
            self.say(name, "")
        self._show_defaults()
        building, spectrum = self.read("stories", self._building), self.read("spectrum", self._spectrum)
        bays, drift = self.quantities("bays", LENGTH, several=True), self.quantities("target_drift", DRIFT)
        gravity = {}
        for name in _GRAVITY:
            with self.using(name):
                gravity[name] = self._gravity(name, building and building.stories)
        if self.faulty or spectrum is None or bays is None:
            return None
        with self.using("system"):
            return building, self._system(bays, gravity), design.Objective(spectrum, drift)
        return None
