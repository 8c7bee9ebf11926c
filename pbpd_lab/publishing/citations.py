"""Citations and bibliographies for the notebooks, formatted by pybtex, as they are on the site."""

import re
from functools import cached_property
from pathlib import Path

from pybtex.database import BibliographyData
from pybtex.database.input.bibtex import Parser
from pybtex.plugin import find_plugin
from pybtex.style import FormattedEntry

from pbpd_lab.publishing.outline import Outline, missing
from pbpd_lab.teaching.course.markup import Block
from pbpd_lab.teaching.course.sources import cells

_CITATION = re.compile(r"\{(?:foot)?cite[:\w]*\}`([^`]+)`")


def _keys(content: str) -> list[str]:
    return [key.strip() for key in re.sub(r"\{[^}]*\}", "", content).split(",")]


class Citations:
    def __init__(self, outline: Outline, page: Path) -> None:
        self._outline, self._page = outline, page
        self._settings = outline.settings | outline.sphinx_settings

    @cached_property
    def _data(self) -> BibliographyData:
        files = self._settings.get("bibtex_bibfiles", [])
        files = [files] if isinstance(files, str) else files
        return Parser(encoding="utf-8").parse_files([str(self._outline.root / file) for file in files])

    def _cited(self, pages: list[Path]) -> list[str]:
        text = "\n".join(cell.source for page in pages for cell in cells(page, self._outline.root))
        return [key for content in _CITATION.findall(text) for key in _keys(content) if key in self._data.entries]

    def _formatted(self, keys: list[str], style: str = "") -> list[FormattedEntry]:
        made = find_plugin("pybtex.style.formatting", style or self._settings.get("bibtex_default_style", "alpha"))()
        return list(made.format_entries([self._data.entries[key] for key in dict.fromkeys(keys)]))

    @cached_property
    def _labels(self) -> dict[str, str]:
        return {entry.key: entry.label for entry in self._formatted(self._cited(self._outline.pages))}

    def _authors(self, key: str) -> str:
        persons = self._data.entries[key].persons
        people = persons.get("author") or persons.get("editor") or []
        names = [" ".join(map(str, person.rich_prelast_names + person.rich_last_names)) for person in people]
        return f"{names[0]} *et al.*" if len(names) > 2 else " and ".join(names)

    def citation(self, role: str, content: str) -> str:
        """The text of a role such as cite:p or cite:t."""
        keys, by_year = _keys(content), self._settings.get("bibtex_reference_style") == "author_year"
        if unknown := [key for key in keys if key not in self._labels]:
            raise missing(self._page.as_posix(), f"the BibTeX entry {unknown[0]}")
        marks = {key: self._data.entries[key].fields.get("year", "") if by_year else self._labels[key] for key in keys}
        if re.search(r":c?t", role):
            return ", ".join(rf"{self._authors(key)} \[{mark}\]" for key, mark in marks.items())
        listed = ", ".join(f"{self._authors(key)}, {mark}" if by_year else mark for key, mark in marks.items())
        return rf"\[{listed}\]"

    def bibliography(self, block: Block) -> str:
        is_local = block.kind == "footbibliography" or "docname" in block.options.get("filter", "")
        cited = self._cited([self._page] if is_local else self._outline.pages)
        keys = list(self._data.entries) if "all" in block.options else cited
        entries = self._formatted(keys, block.options.get("style", ""))
        return "\n\n".join(rf"\[{entry.label}\] {entry.text.render_as('markdown')}" for entry in entries)
