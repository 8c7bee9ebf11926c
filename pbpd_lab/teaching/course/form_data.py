"""The form's upper half: the entries for the building, the hazard and the system."""

import inspect
import warnings
from collections.abc import Iterator
from typing import Any

from pbpd_lab import design
from pbpd_lab.design.sizing.regions import REGIONS
from pbpd_lab.errors import InputError
from pbpd_lab.teaching.course.form_entries import Entries, EntriesError, Remark, set_visible
from pbpd_lab.teaching.course.form_problem import SPECTRUM_FIELDS, UNITS, Problem, Reading, options_of
from pbpd_lab.teaching.course.form_snapshots import Snapshot, Widget
from pbpd_lab.teaching.course.form_upload import story_table
from pbpd_lab.teaching.course.form_values import FIELDS, OPTIONS
from pbpd_lab.teaching.drawing.text import show
from pbpd_lab.units import Q

_STORIES = "story, height (m), weight (kN)\n1, 4.2, 2300\n2, 3.6, 2300\n3, 3.6, 2300\n4, 3.6, 1900"
_POINTS = "period (s), Sa (g)\n0, 0.4\n0.12, 1.0\n0.6, 1.0\n1, 0.6\n2, 0.3\n4, 0.15\n10, 0.06"
_HAZARD_FIELDS = {name for names in SPECTRUM_FIELDS.values() for name in names}
# Each region's name, and its own code's spectrum.
_REGIONS = {"us": ("United States", "ASCE 7"), "europe": ("Europe", "Eurocode 8"), "iran": ("Iran", "Standard 2800")}
_GRAVITY = ("floor_load", "tributary_width", "beam_loads")
_DEFAULTS_DEPEND_ON = ("region", "system", "lightest", *_GRAVITY)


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

        def text(name: str, value: str = "") -> dict[str, tuple[str, Widget]]:
            return {name: (FIELDS[name].label, w.Text(value))}

        super().__init__()
        self._systems = _systems()
        self._refusal = ""  # of the latest file
        self._loaded: tuple[str, str, list[str]] | None = None  # the latest file that was read: name, table, warnings
        area = {"rows": 6, "layout": {"width": "24em"}}
        fields = {
            "title": ("Title", w.Text("My building")),
            "author": ("Your name", w.Text()),
            "region": ("Region", w.Dropdown(options=[(_REGIONS[key][0], key) for key in REGIONS])),
            "stories": ("Story table", w.Textarea(_STORIES, **area)),
            "file": ("or load it", w.FileUpload(description="CSV or xlsx")),
            "use_table": ("Use the table above instead", w.Checkbox(True, indent=False)),
            "units": ("Units of the results", w.Dropdown(options=list(UNITS))),
            "spectrum": ("Spectrum", w.Dropdown(options=list(SPECTRUM_FIELDS))),
            **text("sds", "1.0"),
            **text("sd1", "0.6"),
            **text("acceleration", "0.35"),
            "soil": ("Soil type", w.Dropdown(options=["I", "II", "III", "IV"], value="II")),
            "ground": ("Ground type", w.Dropdown(options=list("ABCDE"), value="C")),
            "points": ("Points", w.Textarea(_POINTS, **area)),
            "system": ("System", w.Dropdown(options=sorted(self._systems), value="Steel moment frame")),
            **text("bays", "8 m; 8 m; 8 m"),
            **{name: text(name)[name] for name in OPTIONS},
            **text("target_drift", "2 %"),
            "lightest": ("Lightest in each story", w.Checkbox(False, indent=False)),
            "iterate": ("Iterate T and θ<sub>y</sub>", w.Checkbox(False, indent=False)),
        }
        for name, (label, widget) in fields.items():
            self.add(name, label, widget.add_class(f"pbpd-entry-{name}"))
        self._first = {name: self.inputs[name].value for name in _HAZARD_FIELDS}
        self.inputs["region"].observe(self._follow_region, "value")
        self.inputs["file"].observe(self._load, "value")
        self.inputs["stories"].observe(self._use_table, "value")
        for name in _DEFAULTS_DEPEND_ON:
            self.inputs[name].observe(self._show_defaults, "value")
        self._show_defaults()

    def arrange(self, now: Snapshot) -> list[Remark]:
        """Show the entries that the present choices need. Returns the remarks that need no button."""
        values = self.values(now)
        needed = {*SPECTRUM_FIELDS[values["spectrum"]], *options_of(self._systems[values["system"]])}
        for name in (*_HAZARD_FIELDS, *OPTIONS):
            set_visible(self.rows[name], name in needed)
        set_visible(self.rows["use_table"], not values["use_table"])
        region = REGIONS[values["region"]]
        materials = f"Steel of {show(region.steel_stress)} and concrete of {show(region.concrete_strength)} by default."
        remarks = [self.status("region", f"{materials} Members are checked to AISC and ACI in every region.", now)]
        if values["lightest"]:
            remarks.append(self.status("lightest", "No rules on splices, stock sizes or fit.", now))
        if not values["use_table"]:
            remarks.append(self.alert("file", self._refusal, now))
        elif self._loaded and self._loaded[1] == values["stories"]:
            name, _, warned = self._loaded
            remarks.append(self.status("file", " ".join([f"The table above is that of {name}.", *warned]), now))
        return remarks

    def _follow_region(self, change: Any) -> None:
        """Go to the region's own spectrum, unless the user has chosen or filled in the hazard."""
        is_untouched = all(self.inputs[name].value == value for name, value in self._first.items())
        if is_untouched and self.inputs["spectrum"].value == _REGIONS[change.old][1]:
            self.inputs["spectrum"].value = _REGIONS[change.new][1]

    def _show_defaults(self, _: object = None) -> None:
        """Show in each empty entry what will be used, so that a change of region overwrites nothing."""
        values = {name: self.inputs[name].value for name in _DEFAULTS_DEPEND_ON}
        values |= {name: "" for name in OPTIONS if name not in _GRAVITY}  # these may not suit the bay that is tried
        with warnings.catch_warnings(action="ignore"):
            system = Reading(values, self._systems[values["system"]]).system(Q([8], "m"))
        for name in OPTIONS:
            if system is None:  # an entry is half typed
                self.inputs[name].placeholder = ""
            elif (used := getattr(system, name, None)) is None:
                self.inputs[name].placeholder = "not used" if name in _GRAVITY else "chosen for you if left empty"
            else:
                self.inputs[name].placeholder = f"{show(used)} if left empty"

    def _use_table(self, _: object = None) -> None:
        self.inputs["use_table"].value = True

    def _load(self, change: Any) -> None:
        """Put a file's table in the text box, where it can be seen and changed."""
        if not change.new:
            return
        name, content = change.new[0]["name"], bytes(change.new[0]["content"])
        try:
            table, warned = story_table(name, content)
        except InputError as error:
            self._refusal, self.inputs["use_table"].value = str(error), False
        else:
            self._loaded, self.inputs["stories"].value = (name, table, warned), table
            self._use_table()
        finally:
            self.inputs["file"].value = ()  # so that choosing the same file again is a change

    def problem(self, shown: Snapshot) -> Problem:
        """What to design. An error marks each entry that cannot be used."""
        values = self.values(shown)
        reading = Reading(values, self._systems[values["system"]])
        problem = reading.problem()
        marks = [self.alert(name, text, shown.only([self.inputs[name]])) for name, text in reading.faults.items()]
        marks += [self.alert(name, text, shown) for name, text in reading.conflicts.items()]
        if not values["use_table"]:
            advice = "Load another file, edit the story table, or tick the box to use the table as it is."
            raise EntriesError(f"The file could not be read. {advice}", marks)
        if problem is None:
            raise EntriesError("Correct the entries marked above.", marks)
        return problem
