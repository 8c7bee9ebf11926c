"""The form's entries: widgets by name, each with a place beside it for a remark."""

from __future__ import annotations

import html
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, Generic, Literal, NamedTuple, TypeVar

from pbpd_lab.errors import InputError
from pbpd_lab.teaching.course.form_snapshots import Snapshot

if TYPE_CHECKING:
    from ipywidgets import Widget

Name = TypeVar("Name", bound=Hashable)


class Remark(NamedTuple):
    """Text in the `place` beside an entry. It is shown only while the inputs still have the values in `basis`."""

    place: Widget
    text: str
    role: Literal["alert", "status"]
    basis: Snapshot


class EntriesError(InputError):
    """Entries that cannot be used, each with a remark that says why."""

    def __init__(self, message: str, remarks: Iterable[Remark]) -> None:
        super().__init__(message)
        self.remarks = list(remarks)


class Entries(Generic[Name]):
    def __init__(self) -> None:
        self.inputs: dict[Name, Widget] = {}
        self.messages: dict[Name, Widget] = {}
        self.rows: dict[Name, Widget] = {}

    def add(self, name: Name, label: str, widget: Widget, css: str = "pbpd-field") -> Widget:
        """Make an entry's row. The `label` is markup."""
        import ipywidgets as w

        self.inputs[name], self.messages[name] = widget, w.HTML().add_class("pbpd-message")
        self.rows[name] = w.Box([w.HTML(label), widget, self.messages[name]]).add_class(css)
        return self.rows[name]

    def values(self, shown: Snapshot) -> dict[Name, Any]:
        """Return the value in the snapshot of each entry, by name. Its type depends on the entry's widget."""
        return {name: shown.values[widget] for name, widget in self.inputs.items() if widget in shown.values}

    def alert(self, name: Name, text: str, basis: Snapshot) -> Remark:
        return Remark(self.messages[name], text, "alert", basis)

    def status(self, name: Name, text: str, basis: Snapshot) -> Remark:
        """A remark that reports no fault."""
        return Remark(self.messages[name], text, "status", basis)

    def show(self, remarks: Iterable[Remark], now: Snapshot) -> None:
        """Put beside each entry its last remark that still applies, and remove any other."""
        markup = {
            each.place: f'<span role="{each.role}">{html.escape(each.text)}</span>'
            for each in remarks
            if each.basis <= now
        }
        for place in self.messages.values():
            place.value = markup.get(place, "")


def set_visible(widget: Widget, is_visible: bool) -> None:
    widget.layout.display = None if is_visible else "none"
