"""A form that designs the user's own building, in live Jupyter.

Each button reads one snapshot of the inputs, and its result is stored with that snapshot. Only `_refresh` writes to the
screen. It runs after every change, and hides any result whose snapshot differs from the current inputs.
"""

import base64
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from pbpd_lab import analysis, assess, demand, design
from pbpd_lab.assess.unmodeled_failures import why_no_analysis
from pbpd_lab.errors import InputError
from pbpd_lab.teaching.course.form_advice import error_in_form_terms, in_form_terms
from pbpd_lab.teaching.course.form_data import Data
from pbpd_lab.teaching.course.form_entries import Entries, EntriesError, Remark, set_visible
from pbpd_lab.teaching.course.form_sizes import Sizes
from pbpd_lab.teaching.course.form_snapshots import Snapshot, inputs_in, locked, watch
from pbpd_lab.teaching.course.sheets import CalculationSheet, file_content, sheet_body, titled_sheet
from pbpd_lab.teaching.drawing.page import Output, is_static, style
from pbpd_lab.teaching.drawing.warned import caution_html, collected

_COMPILING = "The first run also compiles the solver, which takes some seconds."
_TITLE_ENTRIES = ("title", "author")  # the only entries that need no new calculation


class _ActionResult(NamedTuple):
    """The result of pressing a button. If `is_new` is true, the design's sizes replace those in the entries."""

    result: design.Design
    verification: assess.Verification | None = None
    is_new: bool = False
    refusal: str = ""  # why it could not be verified


@dataclass(frozen=True)
class _Outcome:
    """Everything that is displayed for a design. `basis` holds the inputs from which it was computed."""

    basis: Snapshot
    result: design.Design
    verification: assess.Verification | None
    cautions: str
    body: str
    model: str
    marks: list[Remark]


class DesignForm:
    """Type or load a story table, choose the region, the hazard, the system and the target drift, and press Design.

    Then change any size and Check it, Verify the design as edited under 44 records, or Tune it to them.
    `result`, `verification` and `sheet` hold what the form shows, for use in later cells. After an entry changes,
    they are None until a button is pressed.
    """

    def __init__(self) -> None:
        self.result: design.Design | None = None
        self.verification: assess.Verification | None = None
        self.sheet: CalculationSheet | None = None
        if not is_static():  # the mere existence of a widget makes a built page fetch scripts from the network
            self._build()

    def _build(self) -> None:
        import ipywidgets as w

        self._data, self._buttons = Data(), Entries[str]()
        self._sizes: Sizes | None = None
        self._outcome: _Outcome | None = None
        self._remarks: list[Remark] = []  # from the latest press of a button
        actions = {
            "design": ("", f"Designing. {_COMPILING}", self._design),
            "check": ("with these sizes", "Checking.", self._check),
            "verify": ("under 44 records", f"Analyzing. {_COMPILING}", self._verify),
            "tune": (
                "to the target drift",
                "Analyzing about a dozen trial designs. This may take a minute.",
                self._tune,
            ),
        }
        for name, (words, progress, action) in actions.items():
            button = w.Button(description=name.capitalize(), button_style="primary" if name == "design" else "")
            button.on_click(partial(self._press, name, progress, action))
            self._buttons.add(name, words and f"{name.capitalize()} {words}", button.add_class(f"pbpd-entry-{name}"))
        first, *later = self._buttons.rows.values()
        self._schedule, self._output = w.Box(), w.HTML()
        heading = w.HTML('<p class="pbpd-heading">Sizes</p>Change any of them. Under each is its governing check.')
        self._after = w.VBox([heading, self._schedule, *later])
        rows = [w.HTML(style()), *self._data.rows.values(), first, self._after, self._output]
        self._widget = w.VBox(rows).add_class("pbpd")
        self._refresh()

    def _refresh(self, _: object = None) -> None:
        """Make every output agree with the inputs on the screen."""
        watch(self._widget, self._refresh)
        now = Snapshot.of(self._widget)
        outcome = self._outcome if self._outcome and self._outcome.basis <= now else None
        has_sizes = self._sizes is not None and self._sizes.basis <= now
        remarks = self._data.arrange(now)
        if outcome:
            title, author = (self._data.values(now)[name] for name in _TITLE_ENTRIES)
            self.result, self.verification = outcome.result, outcome.verification
            self.sheet = titled_sheet(outcome.result, outcome.body, title, author)
            self._output.value = outcome.cautions + _downloads(self.sheet, outcome.model) + self.sheet.html
            remarks += outcome.marks
        else:
            self.result, self.verification, self.sheet, self._output.value = None, None, None, ""
            if has_sizes:
                remarks.append(self._buttons.status("check", "The sizes have changed. Press Check or Verify.", now))
            elif self._sizes:
                remarks.append(self._buttons.status("design", "The entries have changed. Press Design.", now))
        set_visible(self._after, has_sizes)
        for entries in (self._data, self._buttons, self._sizes):
            if entries:
                entries.show(remarks + self._remarks, now)

    def _press(self, name: str, progress: str, action: Callable[[Snapshot], _ActionResult], _: object = None) -> None:
        shown = Snapshot.of(self._widget).without(self._data.inputs[each] for each in _TITLE_ENTRIES)
        if name == "design":
            basis = shown.without(inputs_in(self._schedule))
        elif self._sizes and self._sizes.basis <= shown:
            basis = shown
        else:  # the click arrived after the button had been hidden
            return
        self._remarks = [self._buttons.status(name, progress, Snapshot({}))]
        self._refresh()
        self._remarks = []
        try:
            with locked(self._widget), collected() as warned:
                found = action(basis)
                if shown <= Snapshot.of(self._widget):
                    basis = self._store(found, shown, warned)
                    self._remarks = [self._buttons.alert(name, found.refusal, basis)] if found.refusal else []
                else:
                    words = f"An entry changed during the run. Press {name.capitalize()} again."
                    self._remarks = [self._buttons.status(name, words, Snapshot.of(self._widget))]
        except EntriesError as error:
            self._remarks = [*error.remarks, self._buttons.alert(name, str(error), basis)]
        except (InputError, ArithmeticError) as error:
            # A doubtful entry may be the cause of the error, so the warnings come first.
            words = " ".join([*_reworded(warned), error_in_form_terms(error)])
            self._remarks = [self._buttons.alert(name, words, basis)]
        except Exception as error:  # Jupyter would only log it
            self._remarks = [self._buttons.alert(name, f"It stopped with {type(error).__name__}: {error}", basis)]
            raise
        finally:
            self._refresh()

    def _design(self, shown: Snapshot) -> _ActionResult:
        result = design.pbpd(*self._data.problem(shown), iterate=self._data.values(shown)["iterate"])
        return _ActionResult(_with_form_notes(result), is_new=True)

    def _check(self, shown: Snapshot) -> _ActionResult:
        assert self._sizes
        return _ActionResult(_with_form_notes(self._sizes.checked(shown)))

    def _verify(self, shown: Snapshot) -> _ActionResult:
        return _verified(self._check(shown))

    def _tune(self, _: Snapshot) -> _ActionResult:
        assert self._sizes
        result = assess.tune(self._sizes.designed, demand.far_field_records(), progress=False)
        return _verified(_ActionResult(_with_form_notes(result), is_new=True))

    def _store(self, found: _ActionResult, shown: Snapshot, warned: list[str]) -> Snapshot:
        """Store a result that was computed from the inputs `shown`. Return the snapshot for which it is valid."""
        result, sizes, earlier, basis = found.result, self._sizes, {}, shown
        body, model = sheet_body(result, found.verification), analysis.to_opensees(result.frame, p_delta=True)
        if found.is_new or sizes is None:
            earlier, data = sizes.edits(shown) if sizes else {}, shown.without(inputs_in(self._schedule))
            sizes = Sizes(result, data, tuple(warned))
            basis = data | Snapshot.of(sizes.widget)
        cautions = "".join(map(caution_html, _reworded([*sizes.warned, *warned])))
        marks = sizes.marks(result, basis, earlier)
        self._sizes, self._outcome = sizes, _Outcome(basis, result, found.verification, cautions, body, model, marks)
        self._schedule.children = [sizes.widget]
        return basis

    def _ipython_display_(self) -> None:
        from IPython.display import display

        note = "The form appears here when this page runs in Jupyter."
        display(Output(f"<p><em>{note}</em></p>", note) if is_static() else self._widget)


def _verified(found: _ActionResult) -> _ActionResult:
    """Verify the design. If that is impossible, keep the design and record the reason, so that its sheet is shown."""
    if reason := why_no_analysis(found.result):
        return found._replace(refusal=f"{reason} So it was not analyzed. Strengthen the members that are marked.")
    try:
        return found._replace(verification=assess.verify(found.result, demand.far_field_records(), progress=False))
    except (InputError, ArithmeticError) as error:
        return found._replace(refusal=error_in_form_terms(error))


def _reworded(messages: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(in_form_terms, messages)))


def _with_form_notes(result: design.Design) -> design.Design:
    notes = _reworded(result.notes)
    return result if notes == result.notes else replace(result, notes=notes)


def _downloads(sheet: CalculationSheet, model: str) -> str:
    """Make download links that contain their files as data, so that they also work on a remote server."""
    files = {
        "calculation-sheet.html": ("Save the sheet", file_content(sheet, ".html")),
        "members.csv": ("Save the members as CSV", file_content(sheet, ".csv")),
        "opensees_model.py": ("Save the model for OpenSeesPy", model.encode()),
    }
    prefix = "data:application/octet-stream;base64,"
    links = (
        f'<a download="{name}" href="{prefix}{base64.b64encode(content).decode()}">{text}</a>'
        for name, (text, content) in files.items()
    )
    return f'<p class="pbpd-downloads">{" ".join(links)}</p>'
