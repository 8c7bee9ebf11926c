"""A figure with controls, defined once: live widgets in Jupyter, and precomputed frames in the built book."""

import base64
import gzip
import html
import itertools
import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from pbpd_lab.errors import AssumptionWarning, InputError
from pbpd_lab.teaching.drawing import pictures
from pbpd_lab.teaching.drawing.page import Output, attribute, escape, is_static, style
from pbpd_lab.teaching.drawing.panels import Mark, Panel, caption_html, image_html, overlay_html
from pbpd_lab.teaching.drawing.reader import current, in_system, reading, with_written_values
from pbpd_lab.teaching.drawing.text import readout_items
from pbpd_lab.teaching.drawing.unit_systems import SYSTEMS
from pbpd_lab.teaching.drawing.warned import collected

if TYPE_CHECKING:
    from ipywidgets import Widget


class Slider:
    """A slider that sets one argument of an explorer's drawing function.

    - `name`: the name of that argument.
    - `label`: the text beside the slider.
    - `values`: the values that the slider offers, in order.
    - `default`: the value that is selected at first. It must be one of `values`.
    - `form`: the format in which a value is shown, such as ``"{:.1f} s"``.
    """

    def __init__(self, name: str, label: str, values: Iterable[object], default: object, form: str = "{:g}") -> None:
        self.name, self.label, self.values = name, label, list(values)
        self.texts = [form.format(value) for value in self.values]
        if form.format(default) not in self.texts:
            raise InputError(f"default = {default!r} is not among the values of {name!r}. Choose one of them.")
        self.start = self.texts.index(form.format(default))


class Choice(Slider):
    """A menu that sets one argument of an explorer's drawing function.

    - `name`: the name of that argument.
    - `label`: the text beside the menu.
    - `options`: the text of each item, mapped to the value that it gives. The first item is the default.
    """

    def __init__(self, name: str, label: str, options: Mapping[str, object]) -> None:
        super().__init__(name, label, options, next(iter(options)), "{}")
        self.values = list(options.values())


class Player(Slider):
    """A slider with a button that plays through its values. It plays only after the button is pressed.

    - `name`, `label`, `values`, `form`: as for `Slider`.
    - `default`: the value that is shown before playing, and in print.
    - `rate`: the number of values that are shown in one second, at most 60.
    """

    def __init__(
        self, name: str, label: str, values: Iterable[object], default: object, form: str = "{:g}", *, rate: float = 12
    ) -> None:
        super().__init__(name, label, values, default, form)
        if not 0 < rate <= 60:
            raise InputError(f"rate = {rate!r} cannot be played. Give more than 0 and at most 60 values in a second.")
        self.rate = rate


def _texts(control: Slider, system: str = "SI") -> list[str]:
    return [in_system(with_written_values(text), system) for text in control.texts]


def _control_html(control: Slider) -> str:
    label, texts = f"<span>{escape(control.label)}</span>", _texts(control)
    both = html.escape(json.dumps({system: _texts(control, system) for system in SYSTEMS}, separators=(",", ":")))
    common = f'name="{html.escape(control.name)}" data-texts="{both}" autocomplete="off"'
    if isinstance(control, Choice):
        options = "".join(f'<option value="{n}">{html.escape(text)}</option>' for n, text in enumerate(texts))
        return f"<label>{label}<select {common}>{options}</select></label>"
    shown = html.escape(texts[control.start])
    slider = (
        f'<label>{label}<input type="range" {common} min="0" max="{len(texts) - 1}" value="{control.start}" '
        f'aria-valuetext="{shown}"><output>{shown}</output></label>'
    )
    if isinstance(control, Player):
        return f'<div class="pbpd-player"><button data-rate="{control.rate:g}">Play</button>{slider}</div>'
    return slider


def _with_play_button(control: Player, slider: "Widget") -> "Widget":
    from ipywidgets import HBox, Play, link

    button = Play(value=control.start, max=len(control.values) - 1, interval=round(1000 / control.rate))
    link((button, "value"), (slider, "index"))
    return HBox([button, slider])


def _control_widget(control: Slider) -> "Widget":
    from ipywidgets import Dropdown, SelectionSlider

    widget = Dropdown if isinstance(control, Choice) else SelectionSlider
    label = escape(control.label)
    return widget(options=_texts(control), index=control.start, description=label, description_allow_html=True)


class View(NamedTuple):
    """What an explorer shows for one setting of its controls.

    - `marks`: the lines, areas, dots, text and arrows that were made by the methods of its panels.
    - `readout`: the values to list below the panels, by their labels.
    """

    marks: Sequence[Mark]
    readout: Mapping[str, object]


@dataclass(frozen=True, eq=False, repr=False)
class Explorer:
    """A figure with controls. It uses live widgets in Jupyter, and precomputed views in the built book.

    - `title`: the heading of the explorer.
    - `panels`: the `Panel` objects, with everything that does not change already drawn on them.
    - `controls`: the `Slider`, `Choice` and `Player` objects.
    - `draw`: a function that takes the value of each control by its name, and returns a `View`. If it gives an
      `AssumptionWarning`, the warning is shown in the readout.
    - `caption`: the text below the explorer.
    """

    title: str
    panels: Sequence[Panel]
    controls: Sequence[Slider]
    draw: Callable[..., View]
    caption: str = ""

    def __repr__(self) -> str:
        return f"Explorer: {self.title}"

    def _frame(self, setting: Iterable[int]) -> list[list[str]]:
        """Draw one setting. Return a list of markup fragments for each panel, followed by one for the readout."""
        with collected(AssumptionWarning) as messages:
            view = self.draw(**{c.name: c.values[index] for c, index in zip(self.controls, setting, strict=True)})
        slots = [[mark.svg for mark in view.marks if mark.panel is panel] for panel in self.panels]
        warned = [f'<div class="pbpd-caution"><dt>Warning</dt><dd>{escape(text)}</dd></div>' for text in messages[:1]]
        return [*slots, [*readout_items(view.readout), *warned]]

    def _packed_frames(self) -> str:
        """Compress the views of all settings, as indices into a list of their distinct markup fragments.

        The settings are in the order in which the last control varies fastest.
        """
        scraps: dict[str, int] = {}
        frames = [
            [[scraps.setdefault(scrap, len(scraps)) for scrap in slot] for slot in self._frame(setting)]
            for setting in itertools.product(*(range(len(control.values)) for control in self.controls))
        ]
        data = json.dumps({"scraps": list(scraps), "frames": frames}, separators=(",", ":"))
        return base64.b64encode(gzip.compress(data.encode(), mtime=0)).decode()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save the panels as they are at the default setting.

        - `path`: the file to write. Its name must end in ``.svg`` or ``.png``.
        """
        slots = self._frame(control.start for control in self.controls)
        drawn = (panel.versions(marks) for panel, marks in zip(self.panels, slots, strict=False))
        pictures.save([next(iter(versions.values())) for versions in drawn], path)

    def _static(self) -> Output:
        *slots, readout = self._frame(control.start for control in self.controls)
        panels = "".join(
            f'<div class="pbpd-panel">{image_html(panel)}{overlay_html(panel, marks)}</div>'
            for panel, marks in zip(self.panels, slots, strict=True)
        )
        return Output(
            f'<div class="pbpd-explorer" role="group" aria-label="{attribute(self.title)}" '
            f'data-frames="{self._packed_frames()}"><p class="pbpd-title">{escape(self.title)}</p>'
            f'<div class="pbpd-controls">{"".join(map(_control_html, self.controls))}</div>'
            f'<div class="pbpd-panels">{panels}</div>'
            f'<dl class="pbpd-readout" aria-live="polite">{"".join(readout)}</dl>{caption_html(self.caption)}</div>',
            repr(self),
        )

    def widget(self) -> "Widget":
        """Return a new Jupyter widget of this explorer. Its controls are independent of those of any other copy."""
        from ipywidgets import HTML, Box, VBox

        controls = [_control_widget(control) for control in self.controls]
        overlays, readout, reader = [HTML() for _ in self.panels], HTML(), current()

        def update(_: object = None) -> None:
            with reading(reader):  # later cells may have chosen other units
                *slots, items = self._frame(control.index for control in controls)
            for overlay, panel, marks in zip(overlays, self.panels, slots, strict=True):
                overlay.value = overlay_html(panel, marks)
            readout.value = f'<dl class="pbpd-readout" aria-live="polite">{"".join(items)}</dl>'

        for control in controls:
            control.observe(update, names="index")
        update()
        panels = [
            Box([HTML(image_html(panel)), overlay]).add_class("pbpd-panel")
            for panel, overlay in zip(self.panels, overlays, strict=True)
        ]
        title = HTML(f'{style()}<p class="pbpd-title">{escape(self.title)}</p>')
        rows = [
            _with_play_button(control, widget) if isinstance(control, Player) else widget
            for control, widget in zip(self.controls, controls, strict=True)
        ]
        parts = [VBox(rows).add_class("pbpd-controls"), Box(panels).add_class("pbpd-panels"), readout]
        return VBox([title, *parts, HTML(caption_html(self.caption))]).add_class("pbpd").add_class("pbpd-explorer")

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(self._static() if is_static() else self.widget())
