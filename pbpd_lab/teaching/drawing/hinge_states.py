"""The performance states of hinges, drawn on their frame."""

from collections.abc import Mapping, Sequence

from pbpd_lab.analysis import Frame
from pbpd_lab.assess import Performance, PerformanceLevel
from pbpd_lab.solver import condensed
from pbpd_lab.teaching.drawing import frames
from pbpd_lab.teaching.drawing.page import Output
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, ORANGE, RED, SKY, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent, readout, show

# The markers are in order from the best state to the worst. They differ in size as well as in color.
_SYMBOLS = ((GRAY, 2.5, True), (SKY, 3.2, True), (BLUE, 4.3, False), (ORANGE, 5.6, False), (RED, 7.0, False))


def abbreviation(state: str) -> str:
    """Abbreviate a performance state: LS for life safety, and > CP for beyond collapse prevention."""
    beyond, level = state.startswith("beyond "), state.removeprefix("beyond ")
    short = "".join(word[0] for word in level.split()).upper() if " " in level else level
    return f"> {short}" if beyond else short


def _symbols(levels: Sequence[PerformanceLevel]) -> dict[str, tuple[str, float, bool]]:
    states = [level.name for level in levels if level.plastic_rotation] + [f"beyond {levels[-1].name}"]
    return {state: _SYMBOLS[max(n - len(states), -len(_SYMBOLS))] for n, state in enumerate(states)}


def state_panel(frame: Frame, title: str, levels: Sequence[PerformanceLevel], height: int) -> Panel:
    """Draw the undeformed frame above a legend of the performance states."""
    width, roof = condensed(frame.si).coordinates.max(axis=0)
    size, symbols = max(width, roof), _symbols(levels)
    x, y = ("", -0.07 * size, width + 0.07 * size), ("", -0.16 * size, roof + 0.04 * size)
    panel = Panel(title, x, y, f"{title}: the state of each hinge, on the frame.", height=height, sketch=True)
    panel.add(frames.ground(panel, -0.05 * size, width + 0.05 * size, 0.025 * size))
    panel.add(frames.members(panel, frame, GRAY, 1.4))
    left, right = panel.axes.get_xlim()
    for n, (state, symbol) in enumerate(symbols.items()):
        across, up = left + (right - left) * (0.12 + 0.85 * n / len(symbols)), -0.1 * size
        panel.add(panel.dots(across, up, *symbol))
        panel.add(panel.text(across, up, abbreviation(state), align="start", shift=(11, 0)))
    return panel


def state_marks(panel: Panel, found: Performance) -> list[Mark]:
    """A dot for each hinge."""
    symbols, points = _symbols(found.levels), frames.hinge_points(found.frame, found.hinges)
    return [panel.dots(x, y, *symbols[state]) for (x, y), state in zip(points, found.hinge_states, strict=True)]


def states_figure(found: Mapping[str, Performance]) -> Figure:
    """Draw one frame for each named result, with the state of each hinge marked and the overall state in the title."""
    panels = []
    for name, each in found.items():
        panels.append(panel := state_panel(each.frame, f"{name}: {each.state}", each.levels, 270))
        panel.add(state_marks(panel, each))
    return Figure(*panels, caption="Each hinge is marked with the best level whose limit it still meets.")


def performance_html(found: Performance) -> str:
    drift, rotation = percent(found.story_drift, 2), show(found.plastic_rotation, 4)
    values = readout({"Largest story drift": drift, "Largest plastic rotation": rotation})
    return Output(values.html + states_figure({"State": found}).html, "")._repr_html_()
