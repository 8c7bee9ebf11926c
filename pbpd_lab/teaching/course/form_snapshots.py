"""The values of the form's inputs at one moment. Inputs are found by searching the widget tree, so none is missed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ipywidgets import Widget


def _walk(widget: Widget) -> Iterator[Widget]:
    yield widget
    for child in getattr(widget, "children", ()):
        yield from _walk(child)


def inputs_in(root: Widget) -> list[Widget]:
    """The widgets that have a value, and that the user can operate."""
    return [widget for widget in _walk(root) if widget.has_trait("value") and widget.has_trait("disabled")]


def watch(root: Widget, on_change: Callable[[object], None]) -> None:
    """Report every change of an input, and of the set of inputs. Watching a widget twice has no further effect."""
    for widget in _walk(root):
        if widget.has_trait("children"):
            widget.observe(on_change, "children")
    for widget in inputs_in(root):
        widget.observe(on_change, "value")
        if widget.has_trait("continuous_update"):
            widget.continuous_update = True  # at each keystroke


@contextmanager
def locked(root: Widget) -> Iterator[None]:
    """Disable the inputs and the buttons during a calculation, because a busy kernel cannot react to a change."""
    widgets = [widget for widget in _walk(root) if getattr(widget, "disabled", True) is False]
    try:
        for widget in widgets:
            widget.disabled = True
        yield
    finally:
        for widget in widgets:
            widget.disabled = False


@dataclass(frozen=True)
class Snapshot:
    """The value of each input. ``earlier <= now`` says that all the values in `earlier` are still on the screen."""

    values: Mapping[Widget, object]

    @classmethod
    def of(cls, root: Widget) -> Snapshot:
        return cls(MappingProxyType({widget: widget.value for widget in inputs_in(root)}))

    def __le__(self, other: Snapshot) -> bool:
        return self.values.items() <= other.values.items()

    def __or__(self, other: Snapshot) -> Snapshot:
        return Snapshot(MappingProxyType({**self.values, **other.values}))

    def only(self, widgets: Iterable[Widget]) -> Snapshot:
        return Snapshot(MappingProxyType({widget: self.values[widget] for widget in widgets}))

    def without(self, widgets: Iterable[Widget]) -> Snapshot:
        return self.only(self.values.keys() - set(widgets))
