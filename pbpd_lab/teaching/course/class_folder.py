"""A class's folder of handouts and keys. Students can be added at any time, and what is replaced is set aside."""

import hashlib
import html
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import mode
from typing import NamedTuple

from pbpd_lab.errors import InputError, writing_to
from pbpd_lab.folders import (
    RECORD,
    as_mapping,
    check_writable,
    differs,
    read_record,
    set_aside,
    update_file,
    write_record,
)
from pbpd_lab.teaching.course.answer_table import AnswerTable
from pbpd_lab.teaching.course.assignments import Assignment, assignment, handout, main_answers, student_name
from pbpd_lab.teaching.course.sheets import calculation_sheet, file_content
from pbpd_lab.teaching.drawing.page import document
from pbpd_lab.teaching.drawing.reader import checked_system
from pbpd_lab.teaching.drawing.unit_systems import SYSTEMS


class _Options(NamedTuple):
    course: str | None  # None if it is not known, since the first releases did not record it
    units: str


def _file_name(student: str) -> str:
    """Make a file name that is valid on every operating system, and is different for different students."""
    safe = re.sub(r"[^\w-]", "_", student)[:60]
    return f"student-{safe}{'' if safe == student else '-' + hashlib.sha256(student.encode()).hexdigest()[:6]}.html"


def _handouts(folder: Path) -> dict[str, str]:
    """The text of each student's handout."""
    found = {}
    for file in sorted(folder.glob("handouts/student-*.html")):
        text = file.read_text(encoding="utf-8", errors="replace")
        names = [*map(html.unescape, re.findall(r">Student ([^<]+)<", text)), file.stem.removeprefix("student-")]
        if student := next((name for name in names if _file_name(name) == file.name), None):
            found[student] = text
    return found


def _handout_numbers(text: str) -> list[float]:
    """Extract the numbers from a handout's table and list of values. The handouts of every release have both."""
    cells = " ".join(re.findall(r"<(?:td|dd)\b[^>]*>(.*?)</(?:td|dd)>", text))
    return [float(number.replace(",", "")) for number in re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", cells)]


def _recorded_options(folder: Path) -> dict[str, _Options]:
    found = {}
    for student, entry in as_mapping(read_record(folder / "key").options.get("students")).items():
        course, units = as_mapping(entry).get("course"), as_mapping(entry).get("units")
        if isinstance(course, str | None) and units in SYSTEMS:
            found[student] = _Options(course, str(units))
    return found


def _options_of_handout(student: str, text: str, courses: Iterable[str | None]) -> _Options:
    """Find the units of a handout, and which of the phrases in `courses` reproduces its data."""
    units = "US" if "(kip)" in text else "SI"
    known = (course for course in dict.fromkeys(courses) if course is not None)
    return _Options(
        next(
            (each for each in known if _handout_numbers(handout(student, each, units)) == _handout_numbers(text)), None
        ),
        units,
    )


def _most_common_options(known: Sequence[_Options]) -> _Options:
    """The options of most students, or of the later ones if there is a tie."""
    latest_first = list(reversed(known)) or [_Options("", "SI")]
    courses = [options.course for options in latest_first]
    if None in courses:  # an empty phrase may then have been only a substitute for the unknown one
        courses = [course for course in courses if course] or [None]
    return _Options(mode(courses), mode(options.units for options in latest_first))


def _names(students: Iterable[str], known: Sequence[str]) -> list[str]:
    """Return the IDs as they are spelled in the folder. IDs that differ only in letter case are the same student."""
    names = [student_name(student) for student in students]
    folded = [name.casefold() for name in names]
    if repeated := [name for name in folded if folded.count(name) > 1]:
        raise InputError(f"The student {repeated[0]!r} is listed twice. Give each ID once.")
    spellings = {name.casefold(): name for name in known}
    return [name if name in known else spellings.get(name.casefold(), name) for name in names]


def _files(folder: Path, variant: Assignment) -> dict[Path, bytes]:
    """Make a student's files. The key is first, so that an interrupted run leaves no handout without its key."""
    sheet = calculation_sheet(variant.solution, title="Answer key", author=f"Student {variant.student}")
    name = _file_name(variant.student)
    return {
        folder / "key" / name: file_content(sheet, ".html"),
        folder / "handouts" / name: document(variant.text, variant.html).encode(),
    }


def _save(folder: Path, files: dict[Path, bytes], students: dict[str, _Options], tell: Callable[[str], object]) -> None:
    changed = [path for path, content in files.items() if differs(path, content)]
    check_writable([*changed, record := folder / "key" / RECORD])
    # A table to which rows are only added needs no backup copy.
    replaced = [path for path in changed if path.suffix != ".csv" or not files[path].startswith(path.read_bytes())]
    if replaced:
        place = set_aside(folder, [*replaced, record] if record.exists() else replaced)
        tell(f"These files are being replaced. The earlier ones are set aside in {place}:")
        for path in replaced:
            tell(f"  {path.relative_to(folder)}")
    write_record(folder / "key", {"students": {name: options._asdict() for name, options in students.items()}})
    for path in replaced:
        if path.parent.name == "handouts":
            path.unlink()  # so that an interruption cannot leave the earlier handout beside the new key
    for path, content in files.items():
        update_file(path, content)


def write_assignments(
    folder: Path, students: Iterable[str], course: str | None, units: str | None, tell: Callable[[str], object]
) -> None:
    """Write handouts/ for the students, and key/ for the instructor.

    Where `course` or `units` is None, a student keeps the earlier one, and a new student gets that of most others.
    """
    system = None if units is None else checked_system(units)
    if folder.name == "handouts" and (folder.parent / "key").is_dir():
        raise InputError(f"{folder} is for the students, so no key may go into it. Give {folder.parent} instead.")
    with writing_to(folder):
        known, confirmed = _recorded_options(folder), []
        courses = [*(options.course for options in known.values()), course, ""]
        for name, text in (handouts := _handouts(folder)).items():
            found = _options_of_handout(name, text, [known[name].course, *courses] if name in known else courses)
            if found.course is not None:
                confirmed.append(name)
            if found.course is not None or name not in known:
                known[name] = found
        usual = _most_common_options(list(known.values()))
        earlier = {name: known.get(name, usual) for name in _names(students, list(known))}
        chosen = {
            name: _Options((before.course or "") if course is None else course, system or before.units)
            for name, before in earlier.items()
        }
        variants = [assignment(name, options.course or "", options.units) for name, options in chosen.items()]
        sheets = {path: content for variant in variants for path, content in _files(folder, variant).items()}

        file = folder / "key" / "answers.csv"
        table = AnswerTable(file.read_bytes() if file.exists() else b"", known)
        unlisted = [name for name in known if name not in chosen and not table.may_list(name)]
        # A handout may have been moved away to be sent. Its key and its recorded phrase then speak for it.
        keyed = [name for name in known if name not in handouts and (folder / "key" / _file_name(name)).exists()]
        confirmed += [name for name in keyed if known[name].course is not None]
        restored = [name for name in unlisted if name in confirmed]
        others = [assignment(name, known[name].course or "", known[name].units) for name in restored]
        table.put({variant.student: main_answers(variant) for variant in (*others, *variants)})
        _save(folder, {file: table.content(), **sheets}, known | chosen, tell)

    tell(f"Wrote {len(variants)} handouts to {folder / 'handouts'}, and their answers to {folder / 'key'}")
    if course is None and any(before.course is None for before in earlier.values()):
        tell("The folder has no record of the phrase of its earlier handouts, so none was used. Give it with --course.")
    if course is None and any(options.course for options in chosen.values()):
        tell(f"Used the phrase that is recorded in {folder / 'key' / RECORD}.")
    if system is None and any(options.units == "US" for options in chosen.values()):
        tell("Used US units, as before in this folder.")
    if len({options.course for options in (known | chosen).values()} - {None}) > 1:
        tell(f"The students in this folder have different phrases. {Path('key', RECORD)} lists the phrase of each.")
    if restored:
        tell(f"answers.csv had no row for {', '.join(restored)}. Their answers were computed again and added.")
    if lost := [name for name in unlisted if name not in restored and known[name].course is None]:
        tell(f"answers.csv has no row for {', '.join(lost)}. To add them, run this again with their --course.")
