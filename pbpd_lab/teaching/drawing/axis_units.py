"""Relabeling a panel in the reader's units. The plotted data do not change; only the labels and the ticks do."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullLocator

from pbpd_lab.teaching.drawing.reader import current, in_system, with_written_values
from pbpd_lab.teaching.drawing.text import as_shown
from pbpd_lab.teaching.drawing.unit_systems import beside, converted, split_label, unit_label
from pbpd_lab.units import Q, Quantity


def _converted_unit(label: str, system: str) -> Quantity | None:
    """Convert one unit of the axis to the unit that the reader sees. Return None if no conversion is needed."""
    _, units = split_label(label)
    if units is None:
        return None
    other = (beside if current().printed else converted)(as_shown(Q(1.0, units)), system)
    return None if other.units == units else other


def has_second_scale(label: str) -> bool:
    return current().printed and any(_converted_unit(label, system) is not None for system in current().systems)


def _text_artists(axes: Axes) -> list[Text]:
    legend = axes.get_legend()
    named = [axes.title, axes.xaxis.label, axes.yaxis.label, *axes.texts]
    return [*named, *legend.get_texts(), legend.get_title()] if legend else named


def wording(axes: Axes, system: str) -> list[str]:
    """List the texts that `in_units` would change. A panel with the same texts in both systems is drawn only once."""
    words = [in_system(with_written_values(text.get_text()), system) for text in _text_artists(axes)]
    return words + [str(_converted_unit(axis.get_label_text(), system)) for axis in (axes.xaxis, axes.yaxis)]


def _set_round_ticks(axis: Axis, limits: tuple[float, float], factor: float, logarithmic: bool) -> None:
    """Place ticks at round numbers of the new unit. `factor` converts the unit of the data to the new unit."""
    low, high = sorted(factor * np.array(limits))
    few_decades = logarithmic and high / low < 300
    even = MaxNLocator(5 if max(-low, high) >= 1000 else 6, steps=[1, 2, 2.5, 5, 10])
    ticks = (LogLocator(subs=(1, 2, 5) if few_decades else (1,)) if logarithmic else even).tick_values(low, high)
    axis.set_major_locator(FixedLocator([tick / factor for tick in ticks if low - 1e-9 <= tick <= high + 1e-9]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value * factor:zg}".replace("-", "−")))
    axis.set_minor_locator(NullLocator())


def _rescale(axes: Axes, name: str, system: str, undo: ExitStack) -> None:
    axis = getattr(axes, f"{name}axis")
    if (one := _converted_unit(axis.get_label_text(), system)) is None:
        return
    limits, logarithmic = axis.get_view_interval(), axis.get_scale() == "log"
    if current().printed:
        second = axes.secondary_xaxis("top") if name == "x" else axes.secondary_yaxis("right")
        undo.callback(second.remove)
        axis = getattr(second, f"{name}axis")
        axis.set_tick_params(labelsize=9, pad=1.5, length=2.5)
        axis.set_label_text(unit_label(one), fontsize=9)
        axis.labelpad = 1.5
    else:
        undo.callback(axis.set_major_locator, axis.get_major_locator())
        undo.callback(axis.set_major_formatter, axis.get_major_formatter())
        undo.callback(axis.set_minor_locator, axis.get_minor_locator())
        axis.label.set_text(f"{split_label(axis.get_label_text())[0]} ({unit_label(one)})".strip())
    _set_round_ticks(axis, limits, one.magnitude, logarithmic)


@contextmanager
def in_units(axes: Axes, system: str) -> Iterator[None]:
    """Relabel the axes in the units of `system`, and restore the labels when the block ends."""
    with ExitStack() as undo:
        for text in _text_artists(axes):
            undo.callback(text.set_text, text.get_text())
            text.set_text(in_system(with_written_values(text.get_text()), system))
        for name in "xy":
            _rescale(axes, name, system, undo)
        yield
