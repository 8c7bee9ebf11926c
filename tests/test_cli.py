import hashlib
import io
import json
import os
import shutil
import signal
import sys
from contextlib import nullcontext

import nbformat
import pytest

from pbpd_lab import cli
from pbpd_lab.publishing import building, notebooks, printing, results
from tests.folders import contents, interrupted, without_running

CHAPTER = "plastic/four_story.ipynb"


def write(folder):
    assert cli.main(["notebooks", str(folder)]) == 0


@pytest.fixture
def one_chapter(monkeypatch, tmp_path):
    def only_one(root, pages, progress):
        return results.page_results(root, [page for page in pages if page.stem == "four_story"], progress)

    monkeypatch.setattr(notebooks, "page_results", only_one)
    write(tmp_path)
    return tmp_path / CHAPTER


@pytest.mark.slow
def test_a_folder_of_the_first_release_keeps_its_edits_and_renews_the_rest(one_chapter, tmp_path):
    earlier = b'{"cells": [], "metadata": {}, "nbformat": 4, "nbformat_minor": 5}\n'
    record = {name: hashlib.sha256(earlier).hexdigest() for name in (CHAPTER, "mine.ipynb")}
    for content, kept in ((earlier, False), (earlier.replace(b"{}", b'{"mine": 1}'), True)):
        (tmp_path / ".pbpd-lab.json").write_text(json.dumps(record, indent=1))
        one_chapter.write_bytes(content)
        write(tmp_path)
        assert (one_chapter.read_bytes() == content) == kept
        assert "mine.ipynb" in json.loads((tmp_path / ".pbpd-lab.json").read_text())


@pytest.mark.parametrize("command", ["notebooks", "lab", "pdf"])
def test_unknown_units_are_refused_before_any_work(command, tmp_path, capsys):
    assert cli.main([command, str(tmp_path), "--units", "metric"]) == 2
    assert "Choose 'SI' or 'US'" in capsys.readouterr().err


def test_a_name_that_the_output_cannot_encode_is_escaped(one_chapter, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdout", output := io.TextIOWrapper(io.BytesIO(), encoding="cp1252"))
    write(tmp_path / "course 地震")
    output.seek(0)
    assert r"course \u5730\u9707" in output.read()


@pytest.mark.parametrize("record", ["kept", "deleted", "damaged"])
def test_an_edited_notebook_is_never_overwritten(one_chapter, tmp_path, capsys, record):
    one_chapter.write_text("my work")
    (known,) = tmp_path.glob(".*.json")
    if record == "deleted":
        known.unlink()
    if record == "damaged":
        known.write_text("[1, 2")
    for _ in range(2):
        write(tmp_path)
        assert one_chapter.read_text() == "my work"
        assert "Kept your edited" in capsys.readouterr().out


def test_an_untouched_notebook_follows_a_new_edition(one_chapter, tmp_path, monkeypatch):
    monkeypatch.setattr(notebooks, "notebook_text", lambda *_, **__: "second edition")
    write(tmp_path)
    assert one_chapter.read_text() == "second edition"


def test_a_deleted_notebook_comes_back_the_same(one_chapter, tmp_path):
    first = one_chapter.read_bytes()
    one_chapter.unlink()
    write(tmp_path)
    assert one_chapter.read_bytes() == first


@pytest.mark.parametrize("command", ["book", "notebooks", "lab"])
def test_a_folder_that_cannot_be_written_gets_a_message(command, tmp_path, capsys):
    (tmp_path / "file").touch()
    assert cli.main([command, str(tmp_path / "file")]) == 2
    assert "Choose another folder" in capsys.readouterr().err


@pytest.mark.parametrize(("build", "flags", "opens"), [(0, [], True), (0, ["--no-browser"], False), (1, [], False)])
def test_the_book_opens_only_if_it_built(build, flags, opens, tmp_path, monkeypatch, capsys):
    words = "chatter\n" * 400 + "one.md: WARNING: a broken link" * build
    sphinx = f"input(); print({words!r}); raise SystemExit({build})"
    opened = []
    monkeypatch.setattr(building, "page_results", lambda *_: {})
    monkeypatch.setattr(building, "_START", sphinx)
    monkeypatch.setattr(cli.webbrowser, "open", opened.append)
    assert cli.main(["book", str(tmp_path), *flags]) == build
    assert opened == [(tmp_path / "_build/html/index.html").as_uri()] * opens
    said = capsys.readouterr().err
    assert "Building the book" in said and "chatter" not in said
    assert ("a broken link" in said) == ("build.log" in said) == bool(build)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in the test's folder, with no page run, and returns what it said."""

    def run(command, *flags, folder=tmp_path):
        assert cli.main([command, str(folder), *flags]) == 0
        return capsys.readouterr().out

    without_running(monkeypatch)
    return run


def test_a_folder_keeps_its_options_until_a_flag_changes_one(run, tmp_path):
    for arguments, options, is_change in [
        (["notebooks", "--no-solutions", "--units", "us"], (False, "US"), False),
        (["lab"], (False, "US"), False),
        (["lab", "--units", "SI"], (False, "SI"), True),
        (["notebooks"], (False, "SI"), False),
        (["notebooks", "--solutions"], (True, "SI"), True),
        (["lab"], (True, "SI"), False),
    ]:
        assert ("From now on" in run(*arguments)) == is_change
        assert (tmp_path / CHAPTER).read_text() == f"four_story {options}\n"


def test_opening_a_folder_again_writes_no_file(run, tmp_path, monkeypatch):
    run("notebooks", "--no-solutions")
    assert not interrupted(["lab", tmp_path], 0, monkeypatch)


def test_options_outlast_an_interruption_while_the_pages_run(run, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(notebooks, "page_results", lambda *_: signal.default_int_handler(signal.SIGINT, None))
        assert cli.main(["notebooks", str(tmp_path), "--no-solutions", "--units", "US"]) == 130
    run("lab")
    assert (tmp_path / CHAPTER).read_text() == "four_story (False, 'US')\n"


def test_after_interruptions_at_any_file_only_edited_notebooks_are_kept(run, tmp_path, monkeypatch):
    run("notebooks", folder=tmp_path / "start")
    (tmp_path / "start" / CHAPTER).write_text("my work")
    run("notebooks", "--no-solutions", folder=shutil.copytree(tmp_path / "start", tmp_path / "end"))
    for first, second in [(0, 1), (1, 3), (2, 0), (3, 2), (3, 3), (4, 2)]:
        folder = shutil.copytree(tmp_path / "start", tmp_path / f"{first}-{second}")
        assert interrupted(["notebooks", folder, "--units", "US"], first, monkeypatch)
        interrupted(["notebooks", folder, "--no-solutions"], second, monkeypatch)
        assert run("notebooks", "--no-solutions", "--units", "SI", folder=folder).count("Kept") == 1
        assert contents(folder) == contents(tmp_path / "end")


@pytest.mark.parametrize("change", [lambda text: text.replace(b"\n", b"\r\n"), lambda _: b""])
def test_other_line_ends_and_an_empty_file_are_not_edits(run, tmp_path, change):
    run("notebooks")
    (tmp_path / CHAPTER).write_bytes(change((tmp_path / CHAPTER).read_bytes()))
    assert "Kept" not in run("notebooks", "--units", "US")
    assert "US" in (tmp_path / CHAPTER).read_text()


def test_a_notebook_that_was_only_opened_is_not_edited_but_one_that_was_run_is(one_chapter, tmp_path, capsys):
    notebook = nbformat.read(one_chapter, as_version=4)
    notebook.metadata.kernelspec.display_name = "Python 3 (ipykernel)"
    notebook.metadata.language_info = {"name": "python", "version": "3.11.7"}
    for count in (None, 1):
        notebook.cells[0].execution_count = count
        nbformat.write(notebook, one_chapter)
        write(tmp_path)
        assert ("Kept your edited" in capsys.readouterr().out) == bool(count)


def test_a_renamed_notebook_stays_and_its_return_is_announced(run, tmp_path):
    run("notebooks")
    mine = (tmp_path / CHAPTER).rename(tmp_path / "mine.ipynb")
    assert "four_story.ipynb was missing" in run("lab")
    assert mine.read_bytes() == (tmp_path / CHAPTER).read_bytes()


def test_an_edited_notebook_that_keeps_its_solutions_is_named(one_chapter, tmp_path, capsys):
    one_chapter.write_bytes(one_chapter.read_bytes().replace(b"# Your work", b"# My work"))
    cli.main(["notebooks", str(tmp_path), "--no-solutions"])
    assert "four_story.ipynb still has its solutions" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["old.ipynb", ".ipynb_checkpoints/four_story-checkpoint.ipynb"])
def test_a_copy_that_keeps_its_solutions_is_named(one_chapter, tmp_path, capsys, name):
    (copy := one_chapter.parent / name).parent.mkdir(exist_ok=True)
    shutil.copy(one_chapter, copy)
    cli.main(["notebooks", str(tmp_path), "--no-solutions"])
    told = capsys.readouterr().out
    assert f"{copy.name} still has its solutions" in told
    assert told.count("still has its solutions") == 1


def test_a_folder_of_a_later_release_is_left_as_it_is(tmp_path, capsys):
    (tmp_path / ".pbpd-lab.json").write_text(record := '{"pbpd-lab": {"version": 2}}')
    assert cli.main(["notebooks", str(tmp_path)]) == 2
    assert "later release" in capsys.readouterr().err
    assert contents(tmp_path) == {".pbpd-lab.json": record.encode()}


@pytest.mark.skipif(os.name == "nt", reason="Windows sends Ctrl+C to every process of the console.")
def test_jupyter_is_given_time_to_stop(tmp_path):
    server = f"""
import os, pathlib, signal, sys, time
signal.signal(signal.SIGTERM, lambda *_: (time.sleep(0.5), pathlib.Path(sys.argv[1]).touch(), sys.exit()))
time.sleep(0.2), os.kill({os.getpid()}, signal.SIGINT), time.sleep(60)"""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        cli._run("-c", server, tmp_path / "saved")
    signal.signal(signal.SIGINT, before)
    assert (tmp_path / "saved").exists()


@pytest.fixture
def quick_build(monkeypatch, tmp_path):
    """In the place of Sphinx, a program that logs its options, and fails if there is a file named "fault"."""
    sphinx = f"import os, sys; input(); print(*sys.argv); sys.exit(os.path.exists({str(tmp_path / 'fault')!r}))"
    monkeypatch.setattr(building, "page_results", lambda *_: {})
    monkeypatch.setattr(building, "_START", sphinx)
    monkeypatch.setattr(printing, "browser", nullcontext)
    monkeypatch.setattr(printing, "print_book", lambda _, file, units: file.write_text(units))


@pytest.mark.parametrize("command", ["book", "pdf"])
def test_another_projects_pages_are_not_overwritten(command, quick_build, tmp_path, capsys):
    (tmp_path / "_build/html").mkdir(parents=True)
    (tmp_path / "_build/html/index.html").write_text("My thesis")
    assert cli.main([command, str(tmp_path)]) == 2
    assert "another project" in capsys.readouterr().err
    assert contents(tmp_path) == {"_build/html/index.html": b"My thesis"}


def test_after_a_build_that_did_not_finish_every_page_is_written_again(quick_build, tmp_path):
    def writes_all():
        cli.main(["book", str(tmp_path), "--no-browser"])
        return "--all" in (tmp_path / "_build/build.log").read_text()

    assert writes_all() and not writes_all()
    (tmp_path / "fault").touch()
    assert not writes_all()
    (tmp_path / "fault").unlink()
    assert writes_all() and not writes_all()


def test_a_pdf_keeps_its_units_and_is_set_aside_if_it_has_notes_or_other_units(quick_build, run, tmp_path):
    pdf = tmp_path / "pbpd-lab.pdf"
    assert "set aside" not in run("pdf", "--units", "US") + run("pdf")
    assert pdf.read_text() == "US"
    pdf.write_text("US, with my notes")
    assert "set aside" in run("pdf")
    assert "set aside" in run("pdf", "--units", "SI")
    assert pdf.read_text() == "SI"
    assert contents(tmp_path / "earlier") == {"1/pbpd-lab.pdf": b"US, with my notes", "2/pbpd-lab.pdf": b"US"}
