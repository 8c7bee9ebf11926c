"""Folders that the releases wrote open whole.

Those in folders/ were written by each release with the commands below. Then they were cut down to two notebooks of a
few cells, with their digests taken again, and to pages without styles and keys without their calculations.

    pbpd-lab notebooks full
    pbpd-lab notebooks bare --no-solutions    (and --units US, which only a6dc949 has)
    pbpd-lab assignments class 007 Ab12 --course "spring rain" --units US
"""

import hashlib
import json
import shutil
from pathlib import Path

import pytest

from pbpd_lab import cli
from pbpd_lab.publishing import notebooks
from pbpd_lab.teaching import assignment
from tests.folders import contents, rows, with_short_keys, without_running

CHAPTER, OTHER = "plastic/four_story.ipynb", "plastic/hinges.ipynb"
MADE = {
    "a9e3c3e/full": (True, "SI"),
    "a9e3c3e/bare": (False, "SI"),
    "a6dc949/full": (True, "SI"),
    "a6dc949/bare": (False, "US"),
}


@pytest.fixture
def copied(tmp_path, monkeypatch):
    without_running(monkeypatch)
    with_short_keys(monkeypatch)
    return lambda name: Path(shutil.copytree(Path(__file__).with_name("folders") / name, tmp_path / "folder"))


@pytest.mark.parametrize("since", ["untouched", "one edited", "all edited", "all renamed", "no record", "bad record"])
@pytest.mark.parametrize("name", MADE)
def test_notebooks_open_as_they_were_handed_out(name, since, copied):
    folder = copied(name)
    for file in {"one edited": [CHAPTER], "all edited": [CHAPTER, OTHER]}.get(since, []):
        (folder / file).write_bytes((folder / file).read_bytes().replace(b"# Your work", b"V = 583"))
    if since == "all renamed":
        for file in (CHAPTER, OTHER):
            (folder / file).rename(folder / file.replace(".ipynb", "-mine.ipynb"))
    if since == "no record":
        (folder / ".pbpd-lab.json").unlink()
    if since == "bad record":
        (folder / ".pbpd-lab.json").write_text('{"plastic/hinges.ipynb": [1], "pbpd-lab": 7}')
    before = {file: content for file, content in contents(folder).items() if file.endswith(".ipynb")}
    renewed = {"untouched": {CHAPTER, OTHER}, "one edited": {OTHER}}.get(since, set())
    for _ in range(2):
        assert cli.main(["lab", str(folder)]) == 0
        after = contents(folder)
        assert {file for file in before if after[file] != before[file]} == renewed
        for file in (*renewed, "method/members.ipynb"):
            assert after[file].decode() == notebooks.notebook_text(None, Path(file), None, *MADE[name])


def test_a_release_can_read_the_record_and_write_to_the_folder_again(copied, tmp_path):
    folder, theirs = tmp_path / "new", copied("a6dc949/bare")
    cli.main(["notebooks", str(folder)])
    # Both releases read the record in this way, and write it back with the digests of their own notebooks.
    known = dict(json.loads((folder / ".pbpd-lab.json").read_text(encoding="utf-8")))
    assert known[CHAPTER] == hashlib.sha256((folder / CHAPTER).read_bytes()).hexdigest()
    known |= json.loads((theirs / ".pbpd-lab.json").read_text())
    shutil.copytree(theirs, folder, dirs_exist_ok=True)
    (folder / ".pbpd-lab.json").write_text(json.dumps(known, indent=1))
    cli.main(["lab", str(folder)])
    assert (folder / CHAPTER).read_text() == notebooks.notebook_text(None, Path(CHAPTER), None, False, "US")


@pytest.mark.parametrize("release", ["a9e3c3e", "a6dc949"])
def test_a_class_takes_late_students_and_learns_its_phrase(release, copied, capsys):
    before = contents(folder := copied(f"{release}/class"))
    assert cli.main(["assignments", str(folder), "104"]) == 0
    assert "no record of the phrase" in capsys.readouterr().out
    assert cli.main(["assignments", str(folder), "105", "--course", "spring rain"]) == 0
    assert cli.main(["assignments", str(folder), "106"]) == 0
    after = contents(folder)
    assert after.pop("key/answers.csv").startswith(before.pop("key/answers.csv"))
    assert before.items() <= after.items()
    assert list(rows(folder)) == ["007", "Ab12", "104", "105", "106"]
    assert assignment("106", "spring rain", "US").html in after["handouts/student-106.html"].decode()


@pytest.mark.parametrize("release", ["a9e3c3e", "a6dc949"])
def test_a_student_who_is_repeated_without_the_phrase_has_the_earlier_files_set_aside(release, copied, capsys):
    before = contents(folder := copied(f"{release}/class"))
    assert cli.main(["assignments", str(folder), "ab12"]) == 0
    assert "set aside" in capsys.readouterr().out
    replaced = ("handouts/student-Ab12.html", "key/student-Ab12.html", "key/answers.csv")
    assert contents(folder / "earlier/1") == {name: before[name] for name in replaced}
    assert list(rows(folder)) == ["007", "Ab12"]


def test_rows_that_a_release_erased_come_back_with_the_phrase(copied, capsys):
    whole = rows(folder := copied("a6dc949/class"))
    table = folder / "key/answers.csv"
    table.write_bytes(b"".join(line for line in table.read_bytes().splitlines(True) if not line.startswith(b"007")))
    cli.main(["assignments", str(folder), "104", "--course", "another"])
    assert "has no row for 007" in capsys.readouterr().out
    cli.main(["assignments", str(folder), "105", "--course", "spring rain"])
    assert rows(folder)["007"] == whole["007"]
