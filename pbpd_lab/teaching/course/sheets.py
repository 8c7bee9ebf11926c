"""The calculation sheet: a design's own steps, members and verification, as one page to hand in."""

import csv
import html
import io
import math
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

from pbpd_lab.assess import Verification
from pbpd_lab.assess.unmodeled_failures import is_overloaded, why_no_analysis
from pbpd_lab.checks import Arguments
from pbpd_lab.design import Design
from pbpd_lab.design.results import require_design, target_drift
from pbpd_lab.design.sizing.schedule import ratio_text
from pbpd_lab.errors import writing_to
from pbpd_lab.saving import replace_file
from pbpd_lab.teaching.course import sheet_checks, sheet_figures
from pbpd_lab.teaching.drawing import designs, formulas
from pbpd_lab.teaching.drawing.page import Output, document, escape
from pbpd_lab.teaching.drawing.panels import caption_html
from pbpd_lab.teaching.drawing.text import percent, readout, show, story_table, table, with_unit
from pbpd_lab.teaching.drawing.unit_systems import unit_label
from pbpd_lab.units import Q, Quantity


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """CSV for a spreadsheet. An apostrophe keeps text that starts like a formula from being run as one."""
    file = io.StringIO()
    csv.writer(file).writerows(
        [f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[-+=@]|[\t\r]", cell) else cell for cell in row]
        for row in rows
    )
    return f"\N{BYTE ORDER MARK}{file.getvalue()}"  # without the mark, Excel misreads all but ASCII


@dataclass(frozen=True, repr=False)
class CalculationSheet(Output):
    """A calculation sheet, as made by `calculation_sheet`. A notebook displays it, and `save` writes it to a file.

    - `html`: the markup of the sheet.
    - `text`: its title.
    - `csv`: the table of its members, as the text of a CSV file.
    """

    csv: str

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the sheet to a file, and return the file's path.

        - `path`: a name that ends in ``.html`` for the whole sheet as one self-contained page, or in ``.csv`` for the
          table of its members.
        """
        file = Path(path)
        with Arguments() as check:
            suffix = check.choice("the ending of path", file.suffix, (".html", ".csv"))
        with writing_to(file):
            replace_file(file, file_content(self, suffix))
        return file


def file_content(sheet: CalculationSheet, suffix: str) -> bytes:
    return (sheet.csv if suffix == ".csv" else document(sheet.text, sheet.html)).encode()


def calculation_sheet(
    result: Design, verification: Verification | None = None, *, title: str = "Calculation sheet", author: str = ""
) -> CalculationSheet:
    """Write out a design for review, with each step and each check as symbol, substitution and result.

    - `result`: the design.
    - `verification`: the result of `assess.verify` for this same design, if it is to be included.
    - `title`, `author`: the text at the top of the sheet.

    The sheet begins with a verdict on the members, and on the verification if there is one. If the frame fails under
    gravity, or a member would buckle or crush, the verification is omitted, because the analysis model cannot represent
    those failures.
    """
    require_design(result)
    with Arguments() as check:
        if verification is not None and getattr(verification, "design", None) is not result:
            check.fail("verification", verification, "Give assess.verify's result for this very design.")
    return titled_sheet(result, sheet_body(result, verification), str(title), str(author))


def sheet_body(result: Design, verification: Verification | None) -> str:
    """All of the sheet but its title, which the design form can change without drawing the figures again."""
    values, elevation, tables = designs.design_parts(result)
    if obstacle := why_no_analysis(result):
        verification = None
    sections = {
        "Verdict": _verdict(result, verification, obstacle) + designs.notes_html(result),
        "The design": values.html + elevation.html,
        "Data": _data(result),
        "The hazard": _objectives(result).html + sheet_figures.spectrum(result).html,
        "Iteration of the period and the yield drift": designs.history_table(result).html if result.history else "",
        "Steps": _steps(result),
        "Column trees": sheet_figures.column_trees(result),
        "Member checks": sheet_checks.checks_html(result, tables),
    }
    if verification:
        sections["Verification"] = "".join(part.html for part in designs.verification_parts(verification))
    return "".join(f'<p class="pbpd-heading">{name}</p>{content}' for name, content in sections.items() if content)


def titled_sheet(result: Design, body: str, title: str, author: str) -> CalculationSheet:
    head = f'<p class="pbpd-sheet-title" dir="auto">{html.escape(title)}</p>'
    head += f'<p dir="auto">{html.escape(author)}</p>'
    foot = caption_html("Made with pbpd-lab, for teaching. It is not a complete check against a building code.")
    page = f'<div class="pbpd-sheet">{head}{body}{foot}</div>'
    return CalculationSheet(page, title, _members_csv(result, title, author))


def _verdict(result: Design, checked: Verification | None, obstacle: str) -> str:
    worst = max(result.members, key=lambda member: max(member.checks.values()))
    ratio = ratio_text(worst.checks[worst.governing_check])
    found = f"{ratio}: {worst.governing_check}, in the {worst.kind} of story {worst.story}"
    rows = [("Members", result.adequate, f"The largest demand over capacity is {found}.")]
    if obstacle:
        rows.append(("Stability", False, obstacle))
    if checked:
        rows += _verification_checks(checked)
    failed = [name.lower() for name, passes, _ in rows if not passes]
    if failed:
        words = f"<strong>Not adequate.</strong> It fails on: {', '.join(failed)}."
    elif checked:
        words = "<strong>Adequate.</strong> The members pass their checks, and the model passes its tests."
    else:
        words = "<strong>The members are adequate.</strong>"
    if obstacle:
        words += " An analysis of this frame would mislead, so there is no verdict on its strength, mechanism or drift."
    elif not checked:
        words += " The design has not been shaken, so its drift under earthquakes is untested."
    names, passes, reasons = zip(*rows, strict=True)
    passed = "passes"
    if checked and is_overloaded(result):
        passed = "no verdict"
        words += (
            " A member that must stay elastic is overloaded. The model lets it yield, but not buckle or break, so the"
            " analyses can show a failure but cannot show a pass."
        )
    listed = table({"Test": names, "Verdict": [passed if each else "FAILS" for each in passes], "Why": reasons})
    classes = "pbpd-verdict pbpd-fails" if failed else "pbpd-verdict"
    box = f'<div class="{classes}">{words}</div>'
    return box + listed.html + designs.failures_html(result)


def _verification_checks(checked: Verification) -> list[tuple[str, bool, str]]:
    """The name of each test of the model, whether it is passed, and why."""
    places = ", ".join(dict.fromkeys(event.member for event in checked.unintended_yielding))
    strength, drifts, target = checked.strength_ratio, checked.median_drifts, checked.target_drift
    share, count = float(drifts.max() / target), len(checked.records)
    drift = f"The largest median story drift, in story {drifts.argmax() + 1}, is {percent(drifts.max(), 2)}"
    drift += f", or {ratio_text(share)} of the {percent(target, 2)} target."
    if share == math.inf:
        drift = "The median response is collapse."
    elif checked.drift_ratio > share + 0.005:
        drift += f" Taking each record's worst story before the median gives {ratio_text(checked.drift_ratio)}."
    if collapses := checked.suite.collapses:
        drift += f" It collapses under {collapses} of the {count} records."
    mechanism = (
        f"Against our intention, the pushover yields {places}." if places else "Only the intended members yield."
    )
    return [
        ("Strength", strength >= 1 - 1e-9, f"The limit load is {strength:.3f} times the design base shear."),
        ("Mechanism", not places, mechanism),
        ("Drift", share <= 1 + 1e-9, drift),
    ]


def _data(result: Design) -> str:
    building, system = result.building, result.system
    options = {item.name: getattr(system, item.name) for item in fields(system) if not item.name.startswith("_")}
    listed = readout({name.replace("_", " "): _option(value) for name, value in options.items() if value is not None})
    stories = story_table({"Story height": building.story_heights, "Floor weight": building.floor_weights})
    return f"{stories.html}<p>{escape(system.name.capitalize())}:</p>{listed.html}"


def _option(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    if isinstance(value, float | Quantity):  # with a digit more than a result gets, so that it can be used again
        return f"{', '.join(map(formulas.digits, np.ravel(Q(value).magnitude)))} {unit_label(Q(value))}".strip()
    return show(value) if isinstance(value, bool) else str(value)


def _objectives(result: Design) -> Output:
    return table(
        {
            "Objective": [objective.name for objective in result.objectives],
            "Spectrum": [objective.spectrum.name for objective in result.objectives],
            "Target drift": [percent(target_drift(result, objective), 2) for objective in result.objectives],
            "V": [shear.force for shear in result.base_shears],
            "Governs": [objective is result.governing for objective in result.objectives],
        }
    )


def _steps(result: Design) -> str:
    rows = [(step.title, formulas.worked(step, result.building.units)) for step in result.si.steps]
    return f"<p>Lists run from the bottom story up.</p>{formulas.lines(rows)}" if rows else ""


def _ratio_cell(ratio: float) -> float | str:
    return round(ratio, 3) if ratio <= 1000 else f"{ratio:.2e}"


def _members_csv(result: Design, title: str, author: str) -> str:
    heads = ["Story", "Member", "Size", "Meant to yield", "Governing check", "Demand over capacity"]
    heads += [with_unit("Steel", result.steel_weight), "Compared", "Demand", "Capacity", "Unit", "Verdict"]
    rows = [
        [
            member.story,
            member.kind,
            str(member.size),
            show(member.designated),
            member.governing_check,
            _ratio_cell(max(member.checks.values())),
            float(f"{member.steel_weight.magnitude:.5g}"),
            *sheet_checks.spreadsheet_cells(member.checks[member.governing_check], result.building.units),
            "pass" if member.adequate else "fail",
        ]
        for member in result.members
    ]
    about = [["Title", title], ["Author", author], ["Objective", result.governing.name], []]
    return csv_text([*about, heads, *rows])
