"""The form's upper half: the entries for the building, the hazard and the system."""

import inspect
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from pbpd_lab import design
from pbpd_lab.building import Building
from pbpd_lab.design.sizing.regions import REGIONS
from pbpd_lab.errors import InputError
from pbpd_lab.teaching.course.form_advice import in_form_terms
from pbpd_lab.teaching.course.form_entries import Entries, EntriesError, Remark, set_visible
from pbpd_lab.teaching.course.form_problem import SPECTRUM_FIELDS, UNITS, Problem, Reading, options_of
from pbpd_lab.teaching.course.form_snapshots import Snapshot
from pbpd_lab.teaching.course.form_values import FIELDS, OPTIONS
from pbpd_lab.teaching.drawing.text import show
from pbpd_lab.teaching.drawing.warned import collected
from pbpd_lab.units import Q

if TYPE_CHECKING:
    from traitlets import Bunch

_STORIES = "story, height (m), weight (kN)\n1, 4.2, 2300\n2, 3.6, 2300\n3, 3.6, 2300\n4, 3.6, 1900"
_POINTS = "period (s), Sa (g)\n0, 0.4\n0.12, 1.0\n0.6, 1.0\n1, 0.6\n2, 0.3\n4, 0.15\n10, 0.06"
_HAZARD_FIELDS = {name for names in SPECTRUM_FIELDS.values() for name in names}
# Each region's name, and its own code's spectrum.
_REGIONS = {"us": ("United States", "ASCE 7"), "europe": ("Europe", "Eurocode 8"), "iran": ("Iran", "Standard 2800")}
_COPY = "upload"  # the name of an uploaded file's copy, since its own name may be invalid on this system
_GRAVITY = ("floor_load", "tributary_width", "beam_loads")
_DEFAULTS_DEPEND_ON = ("region", "system", "lightest", *_GRAVITY)


def _with_subclasses(systems: list[type[design.System]]) -> Iterator[type[design.System]]:
    for system in systems:
        yield system
        yield from _with_subclasses(system.__subclasses__())


def _systems() -> dict[str, type[design.System]]:
    """Find every concrete subclass of `System`, including the user's own, by its name."""
    found = {}
    for system in _with_subclasses(design.System.__subclasses__()):
        if hasattr(system, "name") and not inspect.isabstract(system):
            # A variant that inherits its name must not take its parent's place.
            variant = "" if "name" in vars(system) else f" ({system.__name__})"
            found[system.name.capitalize() + variant] = system
    return found


def _uploaded_story_table(name: str, content: bytes) -> tuple[str, list[str]]:
    """Return an uploaded file as the text of a story table, with its warnings. Messages start with `name`."""
    with tempfile.TemporaryDirectory() as folder, collected() as warned:
        (path := Path(folder) / _COPY).write_bytes(content)
        try:
            building = Building.from_table(path)
        except (InputError, ArithmeticError) as error:
            raise InputError(f"{name}: {in_form_terms(str(error).removeprefix(f'{_COPY}: '))}") from None
    heights, weights = building.story_heights, building.floor_weights
    rows = (f"{n}, {h:.10g}, {w:.10g}" for n, (h, w) in enumerate(zip(heights.m, weights.m, strict=True), 1))
    head = f"story, height ({heights.units:~D}), weight ({weights.units:~D})"
    return "\n".join([head, *rows]), [f"{name}: {in_form_terms(message)}" for message in warned]


class Data(Entries[str]):
    def __init__(self) -> None:
        import ipywidgets as w

        def text(name: str, value: str = "") -> dict[str, tuple[str, w.Widget]]:
            return {name: (FIELDS[name].label, w.Text(value))}

        super().__init__()
        self._systems = _systems()
        self._file_error = ""  # why the latest file could not be read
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
        self._initial_hazard = {name: self.inputs[name].value for name in _HAZARD_FIELDS}
        self.inputs["region"].observe(self._select_region_spectrum, "value")
        self.inputs["file"].observe(self._load, "value")
        self.inputs["stories"].observe(self._use_table, "value")
        for name in _DEFAULTS_DEPEND_ON:
            self.inputs[name].observe(self._show_defaults, "value")
        self._show_defaults()

    def arrange(self, now: Snapshot) -> list[Remark]:
        """Show only the entries that the current choices need. Return the remarks that depend only on the entries."""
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
            remarks.append(self.alert("file", self._file_error, now))
        elif self._loaded and self._loaded[1] == values["stories"]:
            name, _, warned = self._loaded
            remarks.append(self.status("file", " ".join([f"The table above is that of {name}.", *warned]), now))
        return remarks

    def _select_region_spectrum(self, change: "Bunch") -> None:
        """Select the spectrum of the new region's code, unless the user has changed the spectrum or its values."""
        is_untouched = all(self.inputs[name].value == value for name, value in self._initial_hazard.items())
        if is_untouched and self.inputs["spectrum"].value == _REGIONS[change.old][1]:
            self.inputs["spectrum"].value = _REGIONS[change.new][1]

    def _show_defaults(self, _: object = None) -> None:
        """Show each default as the placeholder of its entry, so that a change of region overwrites no typed value."""
        values = {name: self.inputs[name].value for name in _DEFAULTS_DEPEND_ON}
        values |= {name: "" for name in OPTIONS if name not in _GRAVITY}  # these may be invalid for the trial bay below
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

    def _load(self, change: "Bunch") -> None:
        """Put a file's table in the text box, where it can be seen and changed."""
        if not change.new:
            return
        name, content = change.new[0]["name"], bytes(change.new[0]["content"])
        try:
            table, warned = _uploaded_story_table(name, content)
        except InputError as error:
            self._file_error, self.inputs["use_table"].value = str(error), False
        else:
            self._loaded, self.inputs["stories"].value = (name, table, warned), table
            self._use_table()
        finally:
            self.inputs["file"].value = ()  # so that choosing the same file again is a change

    def problem(self, shown: Snapshot) -> Problem:
        """Read the building, the system and the objective. Raise an error with a remark for each invalid entry."""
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
