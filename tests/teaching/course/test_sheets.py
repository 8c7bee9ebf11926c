import base64
import csv
import errno
import io
import os
import re
from dataclasses import dataclass, replace

import numpy as np
import pytest
from bs4 import BeautifulSoup

from pbpd_lab import Building, InputError, Q, assess, cli, demand, design
from pbpd_lab.assess.unmodeled_failures import why_no_analysis
from pbpd_lab.calculation import Sheet, Term
from pbpd_lab.examples.office import OFFICE, SPECTRUM, SYSTEM, designs
from pbpd_lab.teaching import assignment, calculation_sheet
from pbpd_lab.teaching.course.sheets import CalculationSheet
from pbpd_lab.teaching.drawing import formulas
from pbpd_lab.units import UnitSystem

HOSTILE = '=1+1 <img src=x onerror="alert(1)"> & $x$'


def soup(text):
    return BeautifulSoup(text, "html.parser")


def test_the_sheet_shows_the_check_value_in_the_users_units():
    objective = design.Objective(demand.asce7(sds=1.0, sd1=0.74 * 0.81), 0.02)
    metric = Building(OFFICE.story_heights.to("m"), OFFICE.floor_weights.to("tonf"))
    result = design.pbpd(metric, SYSTEM, objective, period=Q(0.81, "s"), p_delta=False)
    steps = {row.dt.text: row.dd.text for row in soup(calculation_sheet(result).html).select(".pbpd-steps > div")}
    assert steps["Base shear coefficient"].endswith("=0.2284")
    assert steps["Column base moment"].endswith("tonf·m")


def test_the_saved_files_stand_alone_and_users_text_stays_text(tmp_path):
    result = design.pbpd(OFFICE, SYSTEM, design.Objective(SPECTRUM, 0.02, HOSTILE))
    checked = assess.verify(result, demand.el_centro())
    sheet = calculation_sheet(result, checked, title=HOSTILE, author="@علی")
    page = soup(sheet.save(tmp_path / "sheet.html").read_text(encoding="utf-8"))
    assert page.title.text == page.select_one(".pbpd-sheet-title").text == HOSTILE
    assert not page.select("script, link, [onerror]")
    assert page.select("img")
    assert all(image["src"].startswith("data:") for image in page.select("img"))
    rows = list(csv.reader(io.StringIO(sheet.save(tmp_path / "members.CSV").read_text(encoding="utf-8-sig"))))
    assert [row[1] for row in rows[:3]] == [f"'{HOSTILE}", "'@علی", f"'{HOSTILE}"]
    assert sum(float(row[6]) for row in rows[5:]) == pytest.approx(result.steel_weight.m, rel=1e-4)


def test_bad_arguments(tmp_path):
    sheet = calculation_sheet(designs()["Force-based"])
    with pytest.raises(InputError, match=r"'\.html', '\.csv'"):
        sheet.save(tmp_path / "sheet.pdf")
    with pytest.raises(InputError, match="Cannot write"):
        sheet.save(tmp_path / "missing" / "sheet.html")
    with pytest.raises(InputError, match="this very design"):
        calculation_sheet(designs()["PBPD"], assess.verify(designs()["Force-based"], demand.el_centro()))


def verdicts(page):
    return {row.td.text: row.select("td")[1].text for row in page.select_one("table").select("tbody tr")}


def test_the_verdict_covers_the_members_and_each_test_of_the_model():
    result, records = designs()["PBPD"], demand.far_field_records()[::15]
    page = soup(calculation_sheet(result).html)
    assert verdicts(page) == {"Members": "passes"} and "untested" in page.select_one(".pbpd-verdict").text
    assert all(code in page.text for code in ("AISC 360", "341-10", "ACI 318-19")) and "filled" not in page.text
    for intensity, drift in ((0.3, "passes"), (3, "FAILS")):
        checked = assess.verify(result, records, intensity=intensity, progress=False)
        page = soup(calculation_sheet(result, checked).html)
        assert verdicts(page) == {"Members": "passes", "Strength": "passes", "Mechanism": "passes", "Drift": drift}
        assert page.select_one(".pbpd-verdict strong").text == ("Adequate." if drift == "passes" else "Not adequate.")


def test_what_fails_is_marked_in_words_wherever_it_is_shown():
    sound = designs()["PBPD"]
    weak = replace(sound.with_sizes({("beam", 2): "W16x26"}), notes=(HOSTILE,))
    for markup in (weak._repr_html_(), calculation_sheet(weak).html):
        page = soup(markup)
        assert "The beam of story 2, W16x26: mechanism" in page.select_one(".pbpd-fails li").text
        assert page.select_one(".pbpd-note").text == f"Note. {HOSTILE}"
        row = next(row for row in page.select("tr") if "W16x26" in row.text)
        assert "FAILS" in row.text and "✗" in row.text
        assert "FAILS: beam W16x26" in base64.b64decode(page.img["src"].partition(",")[2]).decode()
    assert not re.search("FAILS|✗", sound._repr_html_() + calculation_sheet(sound).html)


def test_the_spreadsheet_has_demand_capacity_and_verdict():
    weak = designs()["PBPD"].with_sizes({("beam", 2): "W18x35"})
    rows = list(csv.DictReader(calculation_sheet(weak).csv.splitlines()[4:]))
    for row in rows:
        ratio = float(row["Demand"]) / float(row["Capacity"])
        assert ratio == pytest.approx(float(row["Demand over capacity"]), abs=1e-3)
        assert row["Verdict"] == ("fail" if ratio > 1 else "pass")
    (beam,) = (row for row in rows if row["Size"] == "W18x35")
    strength = 0.9 * 50 * 66.5 / 12  # AISC gives Z = 66.5 in³
    assert (float(beam["Capacity"]), beam["Unit"]) == (pytest.approx(strength, rel=1e-4), "kip·ft")


def test_a_system_of_the_users_own_gets_a_sheet_and_no_claim_of_a_code():
    @dataclass(frozen=True, eq=False, kw_only=True)
    class Own(design.MomentFrame):
        table: object = None

        def proportion(self, brief):
            return super().proportion(brief)

    result = design.pbpd(OFFICE, Own(SYSTEM.bays, table={"<b>": 1}), design.Objective(SPECTRUM, 0.02))
    bare = replace(result, si=Sheet(), members=tuple(replace(m, checks={"mine": 0.5}) for m in result.members))
    page = soup(calculation_sheet(bare).html)
    assert "AISC" not in page.text and "{'<b>': 1}" in page.text and "0.500" in page.text


def data(variant):
    return re.sub(r"Student [^<]*", "", variant.html)


def test_an_assignment_depends_on_the_student_and_the_course_alone():
    assert data(assignment(4021)) == data(assignment(" ۴۰۲۱ "))
    assert data(assignment("ab1")) == data(assignment("AB1"))
    assert data(assignment(4021)) != data(assignment(4021, "next year"))
    for units in ("SI", "US"):
        assert len({data(assignment(number, units=units)) for number in range(12)}) == 12


def test_the_key_answers_the_handout(tmp_path):
    """The handout is read as a student reads it, and solved with the book's formulas."""
    assert cli.main(["assignments", str(tmp_path), "4021", "../=x", "--course", "secret"]) == 0
    assert len(list((tmp_path / "handouts").iterdir())) == 2
    handout = soup((tmp_path / "handouts/student-4021.html").read_text(encoding="utf-8"))
    assert "secret" not in handout.text
    given = {row.dt.text: float(re.match(r"[\d.]+", row.dd.text)[0]) for row in handout.select(".pbpd-readout div")}
    stories = [[float(cell.text) for cell in row] for row in reversed(handout.select("tbody tr"))]
    building = Building(Q([row[1] for row in stories], "m"), Q([row[2] for row in stories], "kN"))
    sa = Q(min(given["SDS"], given["SD1"] / given["T"]), "g0")
    shear = design.base_shear(building, Q(given["T"], "s"), sa, 0.01, given["θu"] / 100, p_delta=True)
    first, second = csv.DictReader(io.StringIO((tmp_path / "key/answers.csv").read_text(encoding="utf-8-sig")))
    assert float(first["V (kN)"]) == pytest.approx(shear.force.m, rel=1e-3)
    # With the hinges on the centerlines, the beams and the bases do all the work of the forces.
    bays = handout.select_one(".pbpd-readout dd").text.count(",") + 1
    work = shear.floor_forces.m @ building.floor_heights.m
    hinges = (
        2 * bays * (assignment("4021", "secret").solution.si["M_pb"].value.sum() / 1e3 + float(first["M_pc (kN·m)"]))
    )
    assert hinges == pytest.approx(work, rel=1e-3)
    assert second["Student"] == "../=x"
    assert cli.main(["assignments", str(tmp_path), "a", "A"]) == 2


def test_a_sum_that_cancels_is_shown_as_zero():
    term = Term(np.array([3.5e-11, -4195.0, 10_780.0]), "M_c", "N*m")
    assert formulas.in_user_units(term, UnitSystem("kN", "m")).m.tolist() == pytest.approx([0, -4.195, 10.78], abs=0)


def test_a_save_that_fails_leaves_the_earlier_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "sheet.html").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        CalculationSheet("new", "title", "").save(path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.filterwarnings("ignore::pbpd_lab.AssumptionWarning")
def test_a_column_that_buckles_under_gravity_gets_no_verdict_from_an_analysis():
    # Its model stands. A W6x9 has r_y = 0.905 in and A = 2.68 in², and 0.877 F_e A is its strength.
    system = design.MomentFrame(Q([20], "ft"), floor_load=Q(100, "psf"), tributary_width=Q(30, "ft"))
    sound = design.pbpd(Building(Q(20, "ft"), Q(10, "kip")), system, design.Objective(SPECTRUM, 0.02))
    weak = sound.with_sizes({("exterior column", 1): "W6x9"})
    page = soup(calculation_sheet(weak, assess.verify(weak, demand.el_centro(), progress=False)).html)
    assert verdicts(page) == {"Members": "FAILS", "Stability": "FAILS"} and "Drift / target" not in page.text
    ratio = float(re.search(r"gravity alone: the exterior column of story 1 is loaded to ([\d.]+)", page.text)[1])
    strength = 0.877 * np.pi**2 * 29_000 / (240 / 0.905) ** 2 * 2.68
    assert ratio == pytest.approx(0.1 * 30 * 20 / 2 / strength, abs=0.02)  # each column carries half of the floor


@pytest.mark.filterwarnings("ignore::pbpd_lab.AssumptionWarning")
@pytest.mark.parametrize(
    ("system", "options", "sizes", "reason"),
    [
        (design.MomentFrame, {}, {"beam": "W6x9"}, "under gravity alone: the beam of story 1"),
        (design.MomentFrame, {"beam_loads": Q(0, "kN/m")}, {"exterior column": "W6x9"}, "under gravity alone"),
        (design.BucklingRestrainedFrame, {}, {"exterior column": "W8x18"}, "In the earthquake, the exterior column"),
        (
            design.ConcreteMomentFrame,
            {"floor_load": Q(30, "kPa"), "tributary_width": Q(12, "m")},
            {"exterior column": "250x250 4Ø16 2Ø10@100"},
            "under gravity alone",
        ),
        (design.MomentFrame, {}, {"beam": "W16x31"}, None),
    ],
)
def test_the_reason_for_giving_no_verdict_names_the_failure(system, options, sizes, reason):
    building = Building(Q([4, 4], "m"), Q([2500, 2500], "kN"))
    sound = design.pbpd(building, system(Q([7], "m"), **options), design.Objective(SPECTRUM, 0.02))
    weak = sound.with_sizes({(kind, 1): size for kind, size in sizes.items()})
    assert not why_no_analysis(sound) and not weak.adequate
    assert reason in why_no_analysis(weak) if reason else not why_no_analysis(weak)


def test_an_analysis_cannot_pass_a_frame_whose_column_is_overloaded_in_bending():
    weak = designs()["PBPD"].with_sizes({("interior column", 4): "W8x24"})
    checked = assess.verify(weak, demand.el_centro(), intensity=0.1, progress=False)
    found = verdicts(soup(calculation_sheet(weak, checked).html))
    assert checked.drift_ratio < 1 and (found["Drift"], found["Mechanism"]) == ("no verdict", "FAILS")


def test_a_member_with_no_strength_left_has_no_ratio_of_many_digits():
    system = design.MomentFrame(Q([12], "m"), beam_loads=Q(60, "kN/m"))
    sound = design.pbpd(Building(Q(4, "m"), Q(2000, "kN")), system, design.Objective(SPECTRUM, 0.02))
    weak = sound.with_sizes({("beam", 1): "W6x9"})
    sheet = calculation_sheet(weak)
    assert max(weak.of_kind("beam")[0].checks.values()) > 1e12
    for text in (soup(sheet.html).get_text(" "), sheet.csv, str(weak)):
        assert not re.search(r"\d{9}", text)
