"""The form's schedule, in which the user may change any size."""

import html
from collections.abc import Callable

from pbpd_lab.design import Design
from pbpd_lab.design.sizing.schedule import Group, ratio_text
from pbpd_lab.errors import InputError
from pbpd_lab.teaching.course.form_entries import Entries
from pbpd_lab.teaching.drawing.designs import failed_checks


class Sizes(Entries):
    """An entry for each group of members in the `designed` frame, from the roof down."""

    def __init__(self, designed: Design, on_edit: Callable[[object], None]) -> None:
        import ipywidgets as w

        super().__init__()
        self.designed = designed
        self._printed = {(member.kind, member.story): str(member.size) for member in designed.members}
        stories: dict[int, list[w.Widget]] = {}
        for (kind, story), size in self._printed.items():
            entry = w.Text(size, placeholder=size).add_class("pbpd-entry-size")
            entry.observe(on_edit, "value")
            cell = self.add((kind, story), html.escape(kind), entry, "pbpd-size")
            longest = max(len(text) for (each, _), text in self._printed.items() if each == kind)
            cell.layout.width = f"{max(14, 0.62 * longest + 3):.0f}em"
            stories.setdefault(story, [w.HTML(f"Story {story}")]).append(cell)
        self.widget = w.VBox([w.Box(stories[story]).add_class("pbpd-sizes") for story in sorted(stories)[::-1]])
        self._mark(designed)

    @property
    def edits(self) -> dict[Group, str]:
        """An empty entry stands for the designed size."""
        return {
            group: self[group].strip() for group, size in self._printed.items() if self[group].strip() not in ("", size)
        }

    def recall(self, edits: dict[Group, str]) -> None:
        """Keep in view the sizes that were typed for an earlier design."""
        for group, size in edits.items():
            if group in self.messages and size != self._printed[group]:
                self.say(group, f"{self._check(self.designed, group)}. Before, you had typed {size}", "status")

    def checked(self) -> Design:
        """The design as edited. Each entry gets its governing check, or the reason that it cannot be used."""
        edits = self.edits
        try:
            result = self.designed.with_sizes(edits) if edits else self.designed
        except InputError:
            for group in self._printed:
                with self.using(group):
                    if group in edits:
                        self.designed.with_sizes({group: edits[group]})
            if self.faulty:
                raise InputError("Mend the sizes marked above.") from None
            raise
        self._mark(result)
        return result

    def _mark(self, result: Design) -> None:
        for member in result.members:
            group = member.kind, member.story
            if member.adequate:
                self.say(group, self._check(result, group), "status")
            else:
                self.say(group, f"FAILS: {failed_checks(member)}")

    @staticmethod
    def _check(result: Design, group: Group) -> str:
        member = next(each for each in result.members if (each.kind, each.story) == group)
        return f"{member.governing_check} {ratio_text(member.checks[member.governing_check])}"
