"""`pbpd-lab assignments`, run again and again in one folder, as it is during a course."""

import itertools
import shutil
from pathlib import Path

import pytest

from pbpd_lab import cli
from pbpd_lab.teaching import assignment
from pbpd_lab.teaching.course.answer_table import AnswerTable
from tests.folders import contents, interrupted, rows, with_short_keys


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Runs the command, and returns what it said."""

    def run(*arguments, folder=tmp_path):
        assert cli.main(["assignments", str(folder), *arguments]) == 0
        return capsys.readouterr().out

    with_short_keys(monkeypatch)
    return run


def test_a_late_student_joins_the_class_with_its_phrase_and_units(run, tmp_path):
    run("101", "102", "--course", "autumn", "--units", "US", folder=tmp_path / "late")
    assert "set aside" not in run("103", folder=tmp_path / "late")
    run("101", "102", "103", "--course", "autumn", "--units", "US", folder=tmp_path / "together")
    assert contents(tmp_path / "late") == contents(tmp_path / "together")
    assert list(rows(tmp_path / "late")) == ["101", "102", "103"]
    assert not any(b"autumn" in content for content in contents(tmp_path / "late/handouts").values())


def test_repeating_a_student_changes_nothing(tmp_path, capsys):
    cli.main(["assignments", str(tmp_path), "Ab", "--course", "autumn"])
    before = contents(tmp_path)
    assert cli.main(["assignments", str(tmp_path), " aB"]) == 0
    assert contents(tmp_path) == before
    assert "Used the phrase that is recorded" in capsys.readouterr().out


def test_each_change_sets_the_earlier_files_aside_in_a_folder_of_their_own(run, tmp_path):
    run("101", "102", "--course", "autumn")
    other, states = rows(tmp_path)["102"], []
    for options in (["--course", ""], ["--course", "autumn", "--units", "US"], ["--units", "SI"]):
        states.append({name: content for name, content in contents(tmp_path).items() if "earlier" not in name})
        assert f"set aside in {tmp_path / 'earlier' / str(len(states))}" in run("101", *options)
        assert other.items() <= rows(tmp_path)["102"].items()
        assert bool(rows(tmp_path)["101"]["V (kN)"]) == ("US" not in options)
    for number, state in enumerate(states, 1):
        assert contents(tmp_path / f"earlier/{number}") == {name: state[name] for name in state if "102" not in name}


def test_one_student_with_another_phrase_does_not_change_that_of_the_class(run, tmp_path):
    run("101", "102")
    run("103", "--course", "autumn")
    assert "different phrases" in run("104")
    assert assignment("104").html.encode() in (tmp_path / "handouts/student-104.html").read_bytes()


def test_a_handout_that_was_edited_stays_until_its_student_is_repeated(run, tmp_path):
    run("101", "--course", "autumn")
    (tmp_path / "handouts/student-101.html").write_text("Due on Monday")
    run("102")
    assert (tmp_path / "handouts/student-101.html").read_text() == "Due on Monday"
    assert "set aside" in run("101")
    assert (tmp_path / "earlier/1/handouts/student-101.html").read_text() == "Due on Monday"
    assert assignment("101", "autumn", "SI").html.encode() in (tmp_path / "handouts/student-101.html").read_bytes()


@pytest.mark.parametrize("damage", ["[1, 2", "[]", '{"pbpd-lab": {"students": {"101": {"course": 1, "units": []}}}}'])
def test_with_a_damaged_record_the_units_are_read_from_the_handouts(run, tmp_path, damage):
    run("101", "--course", "autumn", "--units", "US")
    (tmp_path / "key/.pbpd-lab.json").write_text(damage)
    run("102", "--course", "autumn")
    assert [bool(row["V (kip)"]) for row in rows(tmp_path).values()] == [True, True]


@pytest.mark.parametrize("table", [None, b"", b"My notes\n"])
def test_a_table_that_is_gone_is_made_again_for_the_whole_class(run, tmp_path, table):
    run("101", "--course", "autumn")
    (file := tmp_path / "key/answers.csv").unlink()
    if table is not None:
        file.write_bytes(table)
    assert "no row for 101" in run("102")
    assert list(rows(tmp_path)) == ["101", "102"]
    assert contents(tmp_path).get("earlier/1/key/answers.csv") == (table or None)


def test_a_file_that_cannot_be_replaced_stops_the_command_before_any_change(run, tmp_path, monkeypatch, capsys):
    run("101", "--course", "autumn")
    before, plain_open = contents(tmp_path), Path.open

    def locked(path, mode="r", *others, **named):
        if path.name == "answers.csv" and "+" in mode:  # as Excel locks it on Windows
            raise PermissionError(13, "Permission denied", str(path))
        return plain_open(path, mode, *others, **named)

    monkeypatch.setattr(Path, "open", locked)
    assert cli.main(["assignments", str(tmp_path), "101", "--course", ""]) == 2
    assert "close the file" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_an_interruption_at_any_file_loses_nothing_and_leaves_no_handout_with_another_key(run, tmp_path, monkeypatch):
    run("101", "102", "--course", "autumn", folder=tmp_path / "start")
    before = contents(tmp_path / "start")
    run("101", "--course", "", folder=shutil.copytree(tmp_path / "start", tmp_path / "end"))
    after, handout, key = contents(tmp_path / "end"), "handouts/student-101.html", "key/student-101.html"
    for step in itertools.count():
        folder = shutil.copytree(tmp_path / "start", tmp_path / str(step))
        if not interrupted(["assignments", folder, "101", "--course", ""], step, monkeypatch):
            break
        now = contents(folder)
        assert set(before.values()) <= set(now.values())
        assert handout not in now or all(now[name] == before[name] for name in (handout, key, "key/answers.csv"))
        run("101", "--course", "", folder=folder)
        assert all(contents(folder)[name] == after[name] for name in after if "earlier" not in name)
    assert step == 8


ANSWERS = {"S_a": "0.5", "μ": "2", "γ": "0.75", "α": "1.25", "V (kN)": "1200"}


def updated(content, answers, students=()):
    table = AnswerTable(content, students)
    table.put(answers)
    return table.content()


@pytest.mark.parametrize(
    ("saved", "encoding", "added"),
    [
        ("Name,Student,S_a,μ,γ,α,V (kN),Grade\r\nZoë,7,1,1,1,1,1,=G2*2\r\n", "utf-8-sig", ",8,0.5,2,0.75,1.25,1200,"),
        ("Student;S_a;µ;?;a;V (kN);Note\r\n7;0,4;1;1;1;1;très bien\r\n", "cp1252", "8;0,5;2;0,75;1,25;1200;"),
        ("Week 4\nStudent,V (kN),S_a,?,?,?\n7,1,1,1,1,1", "ascii", "\r\n8,1200,0.5,2,0.75,1.25"),
        ("\ufeffStudent\tS_a\tμ\tγ\tα\tV (kN)\r\n7\t1\t1\t1\t1\t1\r\n", "utf-16-le", "8\t0.5\t2\t0.75\t1.25\t1200"),
    ],
)
def test_a_table_from_a_spreadsheet_gains_a_row_in_its_own_format(saved, encoding, added):
    content = updated(saved.encode(encoding), {"8": ANSWERS})
    assert content == f"{saved}{added}\r\n".encode(encoding)
    assert updated(content, {"8": ANSWERS}) == content


@pytest.mark.parametrize(("student", "cell"), [("007", "7"), ("402110000123", "4.0211E+11"), ("=a", "'=a"), ("b", "B")])
def test_new_answers_go_into_the_students_own_row_beside_the_grade(student, cell):
    saved = f"Student,V (kN),Grade\r\n{cell},900,=B2/9\r\n9,800,15\r\n"
    assert updated(saved.encode(), {student: {"V (kN)": "1200"}}).decode("utf-8-sig") == saved.replace("900", "1200")


def test_a_row_that_may_be_another_students_is_left_alone():
    saved = b"Student,V (kN)\r\n7,900\r\n"  # that of 007, without its zeros
    assert updated(saved, {"7": {"V (kN)": "1200"}}, ["007"]) == saved + b"7,1200\r\n"


def test_an_id_that_the_tables_encoding_lacks_turns_it_into_unicode():
    content = updated("Student,V (kN)\r\nZoë,900\r\n".encode("cp1252"), {"地震": {"V (kN)": "1200"}})
    assert content.decode() == "\ufeffStudent,V (kN)\r\nZoë,900\r\n地震,1200\r\n"


def test_a_lost_table_is_restored_even_if_the_handouts_have_been_moved_away(run, tmp_path):
    run("101", "102", "--course", "autumn")
    before = rows(tmp_path)
    shutil.rmtree(tmp_path / "handouts")
    (tmp_path / "key" / "answers.csv").unlink()
    assert "no row for 101, 102" in run("103")
    assert before.items() < rows(tmp_path).items()


def test_no_key_goes_into_the_folder_of_handouts(run, tmp_path, capsys):
    run("101")
    assert cli.main(["assignments", str(tmp_path / "handouts"), "102"]) == 2
    assert "no key may go into it" in capsys.readouterr().err and not (tmp_path / "handouts" / "key").exists()
