import os
from pathlib import Path

import pytest

from pbpd_lab.saving import replace_file

posix = pytest.mark.skipif(os.name == "nt", reason="Windows has no file modes, and links need a privilege.")


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_an_interrupted_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch, failure):
    (file := tmp_path / "sheet.html").write_bytes(b"old")

    def fail(_):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(failure)):
        replace_file(file, b"new")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"sheet.html": b"old"}


def test_an_error_names_the_file_and_not_its_draft(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        replace_file(tmp_path / "missing" / "sheet.html", b"new")
    assert Path(caught.value.filename).name == "sheet.html"


@posix
def test_a_link_and_a_mode_are_kept(tmp_path):
    (file := tmp_path / "answers.csv").write_bytes(b"old")
    file.chmod(0o600)
    (link := tmp_path / "link.csv").symlink_to(file)
    replace_file(link, b"new")
    assert (link.is_symlink(), file.read_bytes(), file.stat().st_mode & 0o777) == (True, b"new", 0o600)
