"""Warnings of the values in a page's prose and captions that stay as written, because they cannot be read surely."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from pbpd_lab.publishing import prose
from pbpd_lab.publishing.execution import READERS
from pbpd_lab.publishing.outline import cell_figure
from pbpd_lab.teaching.course.sources import cells, page_text
from pbpd_lab.teaching.drawing.reader import reading, unconverted_in

_BREAK = "\N{LINE SEPARATOR}"


def unconverted(root: Path, page: Path, results: Sequence[Sequence[str]]) -> Iterator[str]:
    """A warning for each such value, with its file and line. `results` holds the values that each cell computes."""
    source, position = page_text(page, root), 0
    for cell, values in zip(cells(page, root), results, strict=True):
        written = str((cell.metadata | cell_figure(cell)).get("caption", "")) if cell.is_code else cell.source
        if not written:
            continue
        found = source.find(written, position)  # a caption that is folded or quoted is not found
        first_line = source.count("\n", 0, max(found, position)) + 1
        position = position if found < 0 else found + len(written)
        if cell.units == "fixed":
            continue
        # The break before a computed value would be dropped, and with it the count of lines.
        with reading(READERS[cell.units]):
            text = written if cell.is_code else prose.prepared(re.sub(r"\n(?= *\{eval\})", _BREAK, written), values)
        text = "\n".join(re.sub(".", "", part) if kind == "literal" else part for kind, part in prose.passages(text))
        for start, end, advice in unconverted_in(text, prose.VERBATIM):
            line = first_line + len(re.findall(f"[\n{_BREAK}]", text[:start]))
            if page.suffix == ".ipynb":  # its cells are stored as JSON, so the value itself is searched for
                line = source.partition(text[start:end].partition("\n")[0])[0].count("\n") + 1
            words = " ".join(text[start:end].split())
            yield f'{page.as_posix()}:{line}: warning: "{words}" is shown as written in both systems of units. {advice}'


def unconverted_warnings(root: Path, results: Mapping[Path, Sequence[Sequence[str]]]) -> list[str]:
    """The warnings of all pages, followed by the remedy. They do not stop the build."""
    found = [warning for page in results for warning in unconverted(root, page, results[page])]
    return [*found, "To keep a value as it is with no warning, write it as {fixed}`3 m`."] if found else []
