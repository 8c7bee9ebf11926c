"""Sketches of a moment frame's mechanisms and of a column tree."""

from collections.abc import Sequence

import numpy as np

from pbpd_lab.analysis import Frame
from pbpd_lab.building import Building
from pbpd_lab.design import ColumnTree
from pbpd_lab.solver import condensed
from pbpd_lab.teaching.drawing import frames
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, INK, RED, Mark, Panel
from pbpd_lab.teaching.drawing.text import bare, show, unit_label
from pbpd_lab.units import Q

_TILT = 0.16  # the angle θ as drawn


def sway_mechanism(frame: Frame, stories: Sequence[int], title: str, alt: str) -> Panel:
    """A rigid-plastic mechanism in which a run of `stories` tilts by θ, with the hinges that this needs."""
    building, (first, *_), last = frame.building, stories, stories[-1]
    panel = frames.frame_panel(frame, title, alt, left=0.22, right=0.22)
    lines, levels = np.unique(condensed(frame.si).coordinates[:, 0]), np.append(0, building.si.levels)
    sway = np.append(0, np.cumsum([_TILT * h * (n in stories) for n, h in enumerate(building.si.heights, 1)]))
    gap = 0.04 * max(levels[-1], lines[-1])
    panel.add(frames.at_rest(panel, frame), [panel.line(x + sway, levels, INK) for x in lines])
    for floor in range(1, len(levels)):
        x, y = lines + sway[floor], levels[floor]
        reach = 0.17 * levels[-1] * (0.3 + 0.7 * y / levels[-1])
        panel.add(panel.line(x, y, INK), panel.arrow((x[0] - reach - gap / 2, y), (x[0] - gap / 2, y), RED))
        panel.add(panel.text(x[0] - reach - gap, y, f"F_{floor}", RED, align="end"))
        if first <= floor < last or floor == last == building.stories:
            panel.add(panel.dots(np.append(x[:-1] + gap, x[1:] - gap), y, BLUE, 5))
    bottom = (lines + sway[first - 1] + _TILT * gap, levels[first - 1] + gap)
    panel.add(panel.dots(*bottom, BLUE if first == 1 else RED, 5, hollow=first > 1))
    if last < building.stories:
        panel.add(panel.dots(lines + sway[last] - _TILT * gap, levels[last] - gap, RED, 5, hollow=True))
    middle = (levels[first - 1] + levels[first]) / 2
    panel.add(panel.text(lines[-1] + _TILT * (middle - levels[first - 1]), middle, "θ", align="start", shift=(8, 0)))
    return panel


def _moment_arc(panel: Panel, y: float, radius: float) -> list[Mark]:
    """A counterclockwise moment on the column at height y."""
    angles = np.linspace(-1.2, 1.5, 16)
    x, rise = radius * np.cos(angles), radius * np.sin(angles)
    head = panel.arrow((x[-4], y + rise[-4]), (x[-1] - 0.3 * radius, y + rise[-1]), BLUE)
    return [panel.line(x[:-2], y + rise[:-2], BLUE, 1.6), head]


def tree_free_body(building: Building, tree: ColumnTree, title: str = "Free body") -> Panel:
    """The column with the beams' moments on it, and the lateral forces that balance them."""
    levels = building.si.levels
    roof = levels[-1]
    alt = "A column line cut free, with a moment at every floor and at the base, balanced by lateral forces."
    panel = Panel(title, ("", -0.55 * roof, 0.55 * roof), ("", -0.09 * roof, 1.09 * roof), alt, height=320, sketch=True)
    panel.add(panel.line(0, [0, roof], INK, 3))
    moments = [tree.bottom_moments[0], *tree.joint_moments]
    for level, moment in zip([0, *levels], moments, strict=True):
        panel.add(_moment_arc(panel, level, 0.055 * roof), panel.dots(0, level, INK, 3))
        panel.add(panel.text(0.085 * roof, level, show(moment, 0), BLUE, align="start"))
    for level, force in zip(levels, tree.lateral_forces, strict=True):
        tail = -roof * (0.06 + 0.22 * float(force / tree.lateral_forces.max()))
        panel.add(panel.arrow((tail, level), (-0.025 * roof, level), RED))
        panel.add(panel.text(tail, level, show(force, 1), RED, align="end", shift=(-4, 0)))
    panel.add(panel.arrow((-0.025 * roof, 0), (-0.28 * roof, 0), GRAY))
    panel.add(panel.text(-0.28 * roof, 0, show(tree.shears[0], 1), GRAY, align="end", shift=(-4, 0)))
    return panel


def tree_moment_panel(building: Building, tree: ColumnTree, limit: float, title: str = "Column moments") -> Panel:
    """Make empty axes for `tree_moments`, from −`limit` to `limit` in the column tree's unit of moment."""
    x = (f"Moment ({unit_label(tree.moments)})", -limit, limit)
    y = (f"Height ({unit_label(building.height)})", -0.07 * building.height.m, 1.07 * building.height.m)
    panel = Panel(
        title, x, y, "The moment diagram of the column line, a sawtooth that jumps at each floor.", height=320
    )
    panel.axes.set_yticks([0, *building.floor_heights.m])
    panel.axes.axvline(0, color=INK)
    return panel


def tree_moments(panel: Panel, building: Building, tree: ColumnTree, color: str = RED) -> list[Mark]:
    """The moment diagram, with each story's end values."""
    tops = building.floor_heights.m
    y = np.column_stack([tops - building.story_heights.m, tops]).ravel()
    x = np.column_stack([-tree.bottom_moments.m, tree.top_moments.m]).ravel()
    outline = (np.concatenate([[0], x, [0]]), np.concatenate([[0], y, [y[-1]]]))
    values = []
    for n, (moment, height) in enumerate(zip(x, y, strict=True)):
        words, shift = bare(Q(abs(moment), tree.top_moments.units), 0), (np.copysign(4, moment), 7 - 14 * (n % 2))
        values.append(panel.text(moment, height, words, align="start" if moment > 0 else "end", shift=shift))
    return [panel.area(*outline, color, 0.2), panel.line(*outline, color, 1.5), *values]
