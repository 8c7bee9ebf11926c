import csv
import random
import re
from functools import cache

import ipywidgets
import pytest

from pbpd_lab import Building, Q, analysis, assess, demand, design
from pbpd_lab.teaching import DesignForm
from pbpd_lab.teaching.course import form as form_module
from tests.design_form import SMALL, alerts, downloads, fill, is_visible, press, sizes, submit, upload


@pytest.fixture
def form():
    form = DesignForm()
    assert submit(form, stories=SMALL, bays="7 m; 7 m") == {}
    return form


@pytest.fixture
def no_figures(monkeypatch):
    """They take most of the time of a sheet."""
    monkeypatch.setattr(form_module, "sheet_body", lambda result, checked: f"{result} {checked!r}")


@pytest.fixture
def records(monkeypatch):
    few = demand.far_field_records()[::15]
    monkeypatch.setattr(demand, "far_field_records", lambda: few)
    return few


def test_the_form_designs_what_the_package_does():
    form = DesignForm()
    table = "Story\tHeight (ft)\tWeight (kip)\nRoof\t12\t300\n1\t14\t400"
    entries = {"region": "iran", "acceleration": "۰٫۳", "soil": "III", "units": "kN and m", "lightest": True}
    entries |= {"floor_load": "7 kPa; 500 kgf/m^2", "tributary_width": "5 m"}
    assert submit(form, stories=table, bays="24 ft; 7 m;", target_drift="0.025", **entries) == {}
    system = design.MomentFrame(
        Q([7.3152, 7], "m"),
        region="iran",
        buildable=False,
        floor_load=Q([7, 4.903325], "kPa"),
        tributary_width=Q(5, "m"),
    )
    building = Building(Q([14, 12], "ft"), Q([400, 300], "kip"))
    expected = design.pbpd(building, system, design.Objective(demand.standard_2800(0.3, "III"), 0.025))
    assert sizes(form.result) == sizes(expected)
    assert form.result.si["P_int"].value == pytest.approx(expected.si["P_int"].value)
    assert form.result.base_shear.force.m == pytest.approx(expected.base_shear.force.m_as("kN"))


@pytest.mark.slow
def test_every_choice_works_with_the_other_entries_left_alone():
    form = DesignForm()
    for name in ("spectrum", "units", "region"):
        entry = form._data.inputs[name]
        for index in [*range(1, len(entry.options)), 0]:
            entry.index = index
            assert submit(form) == {}, entry.value
            assert "Save the sheet" in form._output.value


EXPORTED = [each for each in vars(design).values() if isinstance(each, type) and issubclass(each, design.System)]
NAMES = sorted(system.name.capitalize() for system in EXPORTED if system is not design.System)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_every_system_is_designed_and_takes_a_size_as_it_prints_it(name):
    form = DesignForm()
    assert len(NAMES) == 8 and submit(form, system=name) == {}
    before = sizes(form.result)
    typed = {(kind, story): before.get((kind, 1), size) for (kind, story), size in before.items()}
    fill(form._sizes, typed)
    assert "check" not in press(form, "check")
    assert sizes(form.result) == typed


def test_the_defaults_follow_the_region_but_never_replace_what_was_typed():
    data = DesignForm()._data
    fill(data, {"region": "europe"})
    assert data.inputs["spectrum"].value == "Eurocode 8" and "355" in data.messages["region"].value
    assert re.match(r"5\skPa", data.inputs["floor_load"].placeholder)
    fill(data, {"acceleration": "0.2", "floor_load": "4 kPa", "region": "iran"})
    assert (data.inputs["spectrum"].value, data.inputs["floor_load"].value) == ("Eurocode 8", "4 kPa")
    assert re.match(r"12(\.0)?\skN/m", data.inputs["beam_loads"].placeholder)  # on a strip of 3 m


def test_a_warning_stands_above_the_sheet_in_the_forms_own_terms():
    form = DesignForm()
    stories = "height (m), weight (kN)\n4, 20\n4, 20"  # so light that the least sizes make it far stiffer than assumed
    assert submit(form, stories=stories, iterate=False) == {}
    assert "Tick Iterate" in form._output.value.partition("Save the sheet")[0]


def test_the_model_is_offered_for_opensees(form):
    assert downloads(form)["opensees_model.py"] == analysis.to_opensees(form.result.frame, p_delta=True)


def test_errors_stand_beside_their_entries_and_nothing_is_lost(form):
    wrong = {"stories": "height, weight\n4, 100", "bays": "<b>8", "target_drift": "2", "sds": ""}
    wrong |= {"floor_load": "5 kN/m", "tributary_width": "-4 m"}
    fill(form._sizes, {("beam", 1): "W36x150"})
    messages = submit(form, **wrong)
    assert set(messages) == {*wrong, "design"}
    assert "“2 %”" in messages["target_drift"] and "&lt;b&gt;" in form._data.messages["bays"].value
    assert {name: form._data.inputs[name].value for name in wrong} == wrong and is_withdrawn(form)
    assert form._sizes.inputs["beam", 1].value == "W36x150"
    fill(form._data, {"sds": "1"})  # the other errors stay in view while this one is corrected
    assert set(alerts(form._data)) == wrong.keys() - {"sds"}


def test_a_load_for_each_floor_must_have_as_many_values(form):
    assert set(submit(form, floor_load="5 kPa; 5 kPa; 4 kPa")) == {"floor_load", "design"}


def test_a_fault_in_the_users_own_system_does_not_leave_the_form_working(monkeypatch):
    monkeypatch.setattr(design.MomentFrame, "proportion", lambda *_: {}["beam"])
    assert "KeyError" in submit(DesignForm())["design"]


def test_a_design_that_cannot_be_met_is_explained():
    assert "below" in submit(DesignForm(), target_drift="0.5 %")["design"]


def test_an_edited_size_is_checked_and_a_failure_is_marked_beside_it(form):
    designed = form.result
    fill(form._sizes, {("beam", 1): " w16x26 "})
    assert is_withdrawn(form)
    messages = press(form, "check")
    assert messages["beam", 1].startswith("FAILS: mechanism") and "check" not in messages
    assert sizes(form.result) == sizes(designed) | {("beam", 1): "W16x26"} and not form.result.adequate
    assert "Not adequate" in form._output.value
    fill(form._sizes, {("beam", 1): ""})
    assert press(form, "check") == {} and form.result is designed


def test_each_size_that_cannot_be_read_is_marked_and_kept_as_text(form):
    typed = {("beam", 1): "<img src=x>", ("beam", 2): "W36x150", ("exterior column", 2): "W14x1"}
    fill(form._sizes, typed)
    messages = press(form, "verify")
    assert set(messages) == {("beam", 1), ("exterior column", 2), "verify"}
    assert "&lt;img src=x&gt;" in form._sizes.messages["beam", 1].value
    assert {group: form._sizes.inputs[group].value for group in typed} == typed and is_withdrawn(form)


@pytest.mark.slow
def test_verify_shakes_the_design_as_edited(form, records):
    expected = assess.verify(form.result.with_sizes({("beam", 2): "W21x44"}), records, progress=False)
    fill(form._sizes, {("beam", 2): "W21x44"})
    fill(form._data, {"title": "<i>Mine</i>"})
    assert "verify" not in press(form, "verify")
    assert form.verification.design is form.result and sizes(form.result)["beam", 2] == "W21x44"
    assert form.verification.median_drifts == pytest.approx(expected.median_drifts)
    assert "&lt;i&gt;Mine" in form._output.value and "median story drift" in form._output.value
    press(form, "check")
    assert form.verification is None


def test_sizes_too_weak_to_stand_are_reported(form, records):
    fill(form._sizes, dict.fromkeys(sizes(form.result), "W6x9"))
    messages = press(form, "verify")
    assert messages["beam", 1].startswith("FAILS") and "Not adequate" in form._output.value
    assert "fails under gravity" in messages["verify"] and form.verification is None
    assert "Drift" not in form._output.value


def test_tune_replaces_the_sizes_and_recalls_those_that_were_typed(form, records):
    expected = assess.tune(form.result, records, progress=False)
    fill(form._sizes, {("beam", 1): "W36x150"})
    assert press(form, "tune") == {}
    assert (
        sizes(form.result) == sizes(expected) == {group: form._sizes.inputs[group].value for group in sizes(expected)}
    )
    assert form.verification.design is form.result and "Tuned to" in form._output.value
    assert "W36x150" in form._sizes.messages["beam", 1].value


@pytest.mark.usefixtures("no_figures")
def test_a_loaded_file_fills_the_table_each_time_that_it_is_chosen(form):
    content = "Height (m);Weight (tonf)\n3,5;120,5\n".encode("utf-16")
    for _ in range(2):
        fill(form._data, {"stories": SMALL})
        upload(form, content)
        assert Building.from_table(form._data.inputs["stories"].value).weight == Q(120.5, "tonf")
        assert form.result is None and "x.csv" in form._data.messages["file"].value
        assert form._data.inputs["file"].value == ()  # or the browser would see no change in the same file


def test_a_warning_about_a_file_is_shown_with_its_table():
    form = DesignForm()
    upload(form, b"story, height (m), weight (kN)\nBase, 3, 900\n1, 3, 1000\n")
    assert "so it is read as a story" in form._data.messages["file"].value
    fill(form._data, {"stories": SMALL})
    assert not form._data.messages["file"].value


@pytest.mark.parametrize("way_out", ["tick", "edit", "load"])
@pytest.mark.usefixtures("no_figures")
def test_a_refused_file_stops_the_design_until_the_user_answers_it(form, way_out):
    upload(form, b"nothing here\n", "my_tower <2>.csv")
    messages = press(form, "design")
    assert set(messages) == {"file", "design"} and messages["file"].startswith("my_tower <2>.csv: ")
    assert form.result is None and form._data.inputs["stories"].value == SMALL
    assert is_visible(form._data.rows["use_table"])
    if way_out == "load":
        upload(form, SMALL.encode())
    else:
        fill(form._data, {"use_table": True} if way_out == "tick" else {"stories": f"{SMALL}\n"})
    assert not alerts(form._data) | alerts(form._buttons) and not is_visible(form._data.rows["use_table"])


def is_withdrawn(form):
    return (form.result, form.verification, form.sheet, form._output.value) == (None, None, None, "")


@pytest.mark.usefixtures("no_figures")
def test_any_input_withdraws_the_outputs_even_one_that_is_added_later(form):
    added = ipywidgets.Text(continuous_update=False)
    form._widget.children += (ipywidgets.Box([added]),)
    assert press(form, "design") == {} and added.continuous_update
    designed = form.result
    entries = {name: each for name, each in form._data.inputs.items() if name not in ("title", "author", "file")}
    for name, widget in {**entries, **form._sizes.inputs, "added": added}.items():
        before, options = widget.value, getattr(widget, "options", ())
        if options:
            widget.index = (widget.index + 1) % len(options)
        else:
            widget.value = not before if isinstance(before, bool) else f"{before}1"
        assert is_withdrawn(form), name
        assert not any("pushover" in each.value or "mechanism" in each.value for each in form._sizes.messages.values())
        if name not in form._sizes.inputs:
            assert not is_visible(form._after) and not press(form, "verify").keys() - {"file"} and is_withdrawn(form)
        widget.value = before
        assert form.result is designed and is_visible(form._after), name


@pytest.mark.usefixtures("no_figures")
def test_a_new_title_goes_into_the_sheet_and_its_files_and_keeps_the_verification(form, records):
    press(form, "verify")
    verification = form.verification
    fill(form._data, {"title": "Tower B", "author": "Group 7"})
    assert verification is not None and form.verification is verification
    files = downloads(form)
    for text in (form.sheet.html, form._output.value, files["calculation-sheet.html"], files["members.csv"]):
        assert "Tower B" in text and "Group 7" in text and "My building" not in text


@pytest.mark.parametrize(("button", "module", "name"), [("design", design, "pbpd"), ("tune", assess, "tune")])
@pytest.mark.parametrize("entry", ["target_drift", ("beam", 1)])
@pytest.mark.usefixtures("no_figures")
def test_a_change_during_a_run_is_not_overwritten_by_its_result(
    form, monkeypatch, records, button, module, name, entry
):
    designed, entries = form.result, form._data if entry == "target_drift" else form._sizes
    seen = []

    def run(*_, **__):
        seen.extend(each.disabled for each in (entries.inputs[entry], form._buttons.inputs["check"]))
        entries.inputs[entry].value = "3"
        return designed

    monkeypatch.setattr(module, name, run)
    press(form, button)
    assert seen == [True, True] and not entries.inputs[entry].disabled
    assert is_withdrawn(form) and (form._data.inputs | form._sizes.inputs)[entry].value == "3"
    assert "changed during the run" in form._buttons.messages[button].value


@pytest.mark.usefixtures("no_figures")
def test_an_interrupted_run_leaves_the_form_usable(form, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(assess, "verify", interrupt)
    with pytest.raises(KeyboardInterrupt):
        press(form, "verify")
    assert not form._buttons.inputs["design"].disabled and not form._buttons.messages["verify"].value


# What the walk may type, and what each text means. None marks a text that must be refused.
MEANINGS = {
    "stories": {f"height (m), weight (kN)\n4, {weight}": weight for weight in (900, 2500)} | {"height": None},
    "system": {"Steel moment frame": design.MomentFrame, "Eccentrically braced frame": design.EccentricBracedFrame},
    "sds": {"1.0": 1.0, "1.5 g": 1.5},
    "target_drift": {"2 %": 0.02, "۱٫۵٪": 0.015, "2": None},
    "title": {"One": "", "Two": ""},
}


@cache
def designed_by_code(weight, system, sds, drift, _):
    objective = design.Objective(demand.asce7(sds, 0.6), drift)
    return design.pbpd(Building(Q(4, "m"), Q(weight, "kN")), system(Q([7], "m")), objective)


@pytest.mark.filterwarnings("ignore::pbpd_lab.AssumptionWarning")
@pytest.mark.usefixtures("no_figures")
def test_in_a_random_walk_whatever_is_shown_belongs_to_the_inputs(monkeypatch):
    record = demand.el_centro()
    monkeypatch.setattr(demand, "far_field_records", lambda: [record])
    monkeypatch.setattr(assess, "tune", lambda result, *_, **__: result.with_sizes({("beam", 1): "W30x99"}))
    form, choose, shown = DesignForm(), random.Random(17).choice, set()
    fill(form._data, {"bays": "7 m"} | {name: next(iter(texts)) for name, texts in MEANINGS.items()})
    for _ in range(160):
        step = choose(["entry", "entry", "size", "file", "design", "design", "check", "verify", "tune"])
        if step == "entry":
            name = choose(list(MEANINGS))
            fill(form._data, {name: choose(list(MEANINGS[name]))})
        elif step == "size" and form._sizes:
            fill(form._sizes, {("beam", 1): choose(["W24x76", "W27x94", "", "W2"])})
        elif step == "file":
            upload(form, b"?") if choose([True, False, False]) else fill(form._data, {"use_table": True})
        elif step in form._buttons.inputs:
            press(form, step)
        typed = {name: widget.value for name, widget in form._data.inputs.items()}
        meant = [MEANINGS[name][typed[name]] for name in MEANINGS]
        if step == "design" and None not in meant and typed["use_table"]:
            assert form.result is not None
        if form.result is None:
            assert is_withdrawn(form)
            continue
        assert None not in meant and typed["use_table"]
        boxes = {group: box.value or box.placeholder for group, box in form._sizes.inputs.items()}
        expected, files = designed_by_code(*meant).with_sizes(boxes), downloads(form)
        assert str(expected) in form._output.value and str(expected) in files["calculation-sheet.html"]
        assert files["opensees_model.py"] == analysis.to_opensees(expected.frame, p_delta=True)
        rows = list(csv.reader(files["members.csv"].splitlines()))
        assert (rows[0][1], rows[2][1]) == (typed["title"], expected.governing.name)
        assert {(row[1], int(row[0])): row[2] for row in rows[5:]} == boxes
        assert form.verification is None or form.verification.design is form.result
        assert ("Verification(" in form._output.value) == (form.verification is not None)
        shown.add(step)
    assert shown >= {"entry", "file", "design", "check", "verify", "tune"}
