"""The folder that the book is built and printed in, which may also hold the user's own files."""

from collections.abc import Callable
from pathlib import Path

from pbpd_lab.errors import InputError, writing_to
from pbpd_lab.folders import check_writable, digest, read_record, set_aside, write_record
from pbpd_lab.saving import replace_file
from pbpd_lab.teaching.drawing.unit_systems import SYSTEMS


def _holds(file: Path, text: bytes) -> bool:
    return file.is_file() and text in file.read_bytes()


class BookFolder:
    def __init__(self, path: Path) -> None:
        self.path, self._build = path, path / "_build"
        self.site, self.pdf, self.draft = self._build / "html", path / "pbpd-lab.pdf", self._build / "pbpd-lab.pdf"
        self._options, self._digests = read_record(self._build)

    @property
    def is_finished(self) -> bool:
        """Whether the last build here ran to its end without a fault."""
        return self._options.get("finished") is True

    @property
    def printed_units(self) -> str:
        """The units of the last PDF. Where they are not recorded, the page that it was printed from has them."""
        if (units := self._options.get("units")) in SYSTEMS:
            return str(units)
        with writing_to(self.path):
            return "US" if _holds(self._build / "print.html", b'data-theme="light" data-units="US">') else "SI"

    def _note(self, **options: object) -> None:
        self._options |= options
        write_record(self._build, self._options, self._digests)

    def note_build(self, is_finished: bool) -> None:
        self._note(finished=is_finished)

    def new_log(self) -> Path:
        """Make the folder ready for a build, unless that would overwrite another project's. Returns the empty log."""
        log, environment = self._build / "build.log", self._build / ".doctrees" / "environment.pickle"
        is_ours = (self.site / "_static" / "pbpd.css").exists() or _holds(environment, b"pbpd_lab")
        is_begun = self._options.get("finished") is False
        if not (is_ours or is_begun) and (environment.exists() or any(self.site.rglob("*.html"))):
            raise InputError(
                f"{self._build} holds the pages of another project, which the book would overwrite. "
                "Choose another folder, as in: pbpd-lab book textbook"
            )
        if not (is_ours or self._options) and log.exists() and log.stat().st_size:
            print(f"The earlier {log.name} is set aside in {set_aside(self.path, [log])}")
        self._note(finished=self._options.get("finished"))
        replace_file(log, b"")
        return log

    def take_draft(self, units: str, tell: Callable[[str], object]) -> None:
        """Make the draft the PDF. An earlier PDF is set aside if it may hold notes, or is in other units."""
        with writing_to(self.pdf):
            content = self.draft.read_bytes()
            check_writable([self.pdf])
            if self.pdf.exists():
                is_as_printed = digest(self.pdf.read_bytes()) == self._digests.get(self.pdf.name)
                if not is_as_printed or units != self._options.get("units"):
                    tell(f"The earlier {self.pdf.name} is set aside in {set_aside(self.path, [self.pdf])}")
            replace_file(self.pdf, content)
            self._digests[self.pdf.name] = digest(content)
            self._note(units=units)
            self.draft.unlink()
