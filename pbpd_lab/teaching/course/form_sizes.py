"""The form's schedule, in which the user may change any size."""

import html
import re
import warnings
from collections.abc import Mapping

from pbpd_lab.design import Design
from pbpd_lab.design.sizing.schedule import Group, ratio_text
from pbpd_lab.errors import InputError, UnknownShapeError, UnusableSizeError
from pbpd_lab.tables.sources import plain_text
from pbpd_lab.teaching.course.form_advice import in_form_terms
from pbpd_lab.teaching.course.form_entries import Entries, EntriesError, Remark
from pbpd_lab.teaching.course.form_snapshots import Snapshot
from pbpd_lab.teaching.drawing.designs import failed_checks


class Sizes(Entries[Group]):
    """An entry for each group of members in the `designed` frame, from the roof down.

    `basis` holds the inputs from which it was designed, and `warned` the warnings that came with it.
    """

    def __init__(self, designed: Design, basis: Snapshot, warned: tuple[str, ...]) -> None:
        import ipywidgets as w

        super().__init__()
        self.designed, self.basis, self.warned = designed, basis, warned
        self._designed_sizes = {(member.kind, member.story): str(member.size) for member in designed.members}
        stories: dict[int, list[w.Widget]] = {}
        for (kind, story), size in self._designed_sizes.items():
            entry = w.Text(size, placeholder=size).add_class("pbpd-entry-size")
            cell = self.add((kind, story), html.escape(kind), entry, "pbpd-size")
            longest = max(len(text) for (each, _), text in self._designed_sizes.items() if each == kind)
            cell.layout.width = f"{max(14, 0.62 * longest + 3):.0f}em"
            stories.setdefault(story, [w.HTML(f"Story {story}")]).append(cell)
        self.widget = w.VBox([w.Box(stories[story]).add_class("pbpd-sizes") for story in sorted(stories)[::-1]])

    def edits(self, shown: Snapshot) -> dict[Group, str]:
        """Return the sizes that the user has changed. An empty entry means the designed size."""
        typed = {group: plain_text(text).strip() for group, text in self.values(shown).items()}
        return {group: text for group, text in typed.items() if text not in ("", self._designed_sizes[group])}

    def checked(self, shown: Snapshot) -> Design:
        """The design as edited. An error marks each size that cannot be used."""
        edits = self.edits(shown)
        try:
            return self.designed.with_sizes(edits) if edits else self.designed
        except InputError:
            faults = [
                self.alert(group, self._advice(group, error), shown.only([self.inputs[group]]))
                for group, size in edits.items()
                if (error := self._size_error(group, size))
            ]
            if faults:
                raise EntriesError("Correct the sizes marked above.", faults) from None
            raise

    def _size_error(self, group: Group, size: str) -> InputError | None:
        try:
            with warnings.catch_warnings(action="ignore"):
                self.designed.with_sizes({group: size})
        except UnusableSizeError as error:
            return error.cause
        except InputError as error:
            return error
        return None

    def _advice(self, group: Group, error: InputError) -> str:
        """Reword the error for the form. Of the shapes that it suggests, offer only those that this member can have."""
        near = error.suggestions if isinstance(error, UnknownShapeError) else ()
        names = [f"“{name}”" for name in near if not self._size_error(group, name)]
        fault = in_form_terms(re.sub(r" Did you mean .*\?| Write it like .*?'\.", "", str(error)))
        offer = (
            f"Did you mean {' or '.join(names)}?" if names else f"The designed size is “{self._designed_sizes[group]}”."
        )
        return f"{fault} {offer}"

    def marks(self, result: Design, basis: Snapshot, earlier: Mapping[Group, str]) -> list[Remark]:
        """The governing check of each member, with any size that was typed for it in an `earlier` design."""
        remarks = []
        for member in result.members:
            group, name = (member.kind, member.story), member.governing_check
            text = f"{name} {ratio_text(member.checks[name])}" if member.adequate else f"FAILS: {failed_checks(member)}"
            if earlier.get(group, str(member.size)) != str(member.size):
                text += f". Before, you had typed {earlier[group]}"
            remarks.append((self.status if member.adequate else self.alert)(group, text, basis))
        return remarks
