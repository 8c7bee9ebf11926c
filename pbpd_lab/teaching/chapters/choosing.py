"""Figures for the chapter that designs one building in every system."""

from collections.abc import Iterable, Mapping, Sequence
from typing import cast

import numpy as np

from pbpd_lab import design
from pbpd_lab.assess import Verification
from pbpd_lab.building import Building
from pbpd_lab.solver import condensed
from pbpd_lab.teaching.drawing import frames
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, INK, PALE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import Text
from pbpd_lab.units import Array, Quantity

_GAP = 4.0  # m, between two elevations


def listed(names: Iterable[str]) -> Text:
    """Join the names of systems for use inside a sentence: "the plate wall and the coupled walls"."""
    *others, last = [f"the {name.lower()}" for name in names] or ["none"]
    return Text(f"{', '.join(others)} and {last}" if others else last)


def least(values: Mapping[str, float | Quantity], count: int = 1) -> Text:
    return listed(sorted(values, key=values.__getitem__)[:count])


def most(values: Mapping[str, float | Quantity], count: int = 1) -> Text:
    return listed(sorted(values, key=values.__getitem__, reverse=True)[:count])


def elevations(results: Mapping[str, design.Design]) -> Figure:
    """Draw the elevations of the designs, with two in each panel and all at the same scale."""
    pairs = [list(results)[k : k + 2] for k in range(0, len(results), 2)]
    widths = {name: np.ptp(condensed(result.frame.si).coordinates[:, 0]) for name, result in results.items()}
    slot, roof = max(widths.values()) + _GAP, max(result.building.si.levels[-1] for result in results.values())
    panels = []
    for names in pairs:
        alt = f"Elevations of two designs: {' and '.join(names).lower()}."
        panel = Panel("", ("", 0, 2 * slot), ("", -1, roof + 0.5), alt, height=235, sketch=True)
        for place, name in enumerate(names):
            result, middle = results[name], (place + 0.5) * slot
            model, left = condensed(result.frame.si), middle - widths[name] / 2
            ends = model.coordinates[model.ends] + (left - model.coordinates[:, 0].min(), 0)
            yielding = {(member.kind, member.story) for member in result.members if member.designated}
            blue = np.array([(member.kind, member.story) in yielding for member in result.frame.si.members])
            panel.add(frames.ground(panel, left - 1, left + widths[name] + 1, 0.8))
            panel.add(
                panel.line(*frames.broken(ends[~blue]), INK, 1), panel.line(*frames.broken(ends[blue]), BLUE, 1.3)
            )
            panel.add(panel.text(middle, roof, name, shift=(0, 14)))
        panels.append(panel)
    caption = "The analysis models, to one scale. What is meant to yield is blue. A concrete wall is its centerline."
    return Figure(*panels, caption=caption)


def _rows(title: str, label: str, limit: float, names: Sequence[str]) -> Panel:
    """A row for each system, the first on top, with its name above its bar."""
    alt = f"{label}, for each of the systems."
    panel = Panel(title, (label, 0, limit), ("", len(names) - 0.6, -0.8), alt, height=330)
    panel.axes.set_yticks([])
    panel.add(panel.text(0, row, name, align="start", shift=(4, 13), size=10.5) for row, name in enumerate(names))
    return panel


def _bars(panel: Panel, values: Sequence[float], color: str = BLUE, decimals: int | None = None) -> list[Mark]:
    marks = [panel.line([0, value], row, color, 9) for row, value in enumerate(values)]
    if decimals is not None:
        marks += [
            panel.text(value, row, f"{value:.{decimals}f}", align="start", shift=(4, -1), size=10.5)
            for row, value in enumerate(values)
        ]
    return marks


def drifts(checks: Mapping[str, Verification]) -> Figure:
    """Plot each system's largest peak story drift and largest residual story drift under each record."""
    peaks = [100 * each.suite.peak_story_drifts.max(axis=1) for each in checks.values()]
    left = [100 * residual_drifts(each) for each in checks.values()]
    target = 100 * next(iter(checks.values())).target_drift
    panels = [
        _rows("During the earthquake", "Largest story drift (%)", 2.2 * target, list(checks)),
        _rows("After it", "Largest residual story drift (%)", target, list(checks)),
    ]
    panels[0].axes.axvline(target, color=RED, linestyle=":", linewidth=1.5)
    for panel, rows in zip(panels, (peaks, left), strict=True):
        edge = panel.axes.get_xlim()[1]
        for row, values in enumerate(rows):
            panel.add(panel.dots(np.fmin(values, edge), row, PALE, 2.8))
            panel.add(panel.dots(np.median(np.fmin(values, edge)), row, BLUE, 5.5))
    caption = "Gray dots are records, drawn at the edge if past. Blue dots are medians. The dotted line is the target."
    return Figure(*panels, caption=caption)


def residual_drifts(checked: Verification) -> Array:
    """For each record, the largest drift left in any story."""
    return np.array([np.abs(response.residual_story_drifts).max() for response in checked.suite.responses])


def retargeted(result: design.Design, target: float) -> design.Design:
    """Design again for another target drift. The iteration starts from this design's period and yield drift."""
    shear = cast(design.BaseShear, result.base_shear)
    return design.pbpd(
        result.building,
        result.system,
        design.Objective(result.governing.spectrum, target),
        period=shear.period * target / shear.target_drift,  # drift is roughly proportional to period
        yield_drift=min(shear.yield_drift, target),
        iterate=True,
    )


def explorer(
    building: Building,
    systems: Mapping[str, design.System],
    objective: design.Objective,
    known: Mapping[str, design.Design] | None = None,
) -> Explorer:
    """Compare the systems. All designs are computed in advance, because eight take too long for a slider.

    `known` may hold the designs that have already been made for this building and objective.
    """
    targets, names = [0.0125, 0.015, 0.02], list(systems)
    kept = [*range(building.stories // 2 - 1), -1]
    half = Building(building.story_heights[kept], building.floor_weights[kept])
    buildings = {f"{each.stories} stories": each for each in (building, half)}
    results = {}
    for each in buildings.values():
        ready = known if known and each is building else {}
        first = [ready.get(name) or design.pbpd(each, systems[name], objective, iterate=True) for name in names]
        for target in targets:
            same = target == objective.target_drift
            results[each.stories, target] = first if same else [retargeted(result, target) for result in first]
    shears = {key: [result.base_shear.coefficient for result in row] for key, row in results.items()}
    steel = {
        key: [100 * float(result.steel_weight / result.building.floor_weights.sum()) for result in row]
        for key, row in results.items()
    }
    shear_panel = _rows("Strength", "V/W", 1.2 * max(map(max, shears.values())), names)
    steel_panel = _rows("Steel", "Steel, in % of the building's weight", 1.2 * max(map(max, steel.values())), names)

    def draw(building: Building, target: float) -> View:
        v, weight = shears[building.stories, target], steel[building.stories, target]
        marks = [*_bars(shear_panel, v, BLUE, 3), *_bars(steel_panel, weight, GRAY, 2)]
        values = {"Least V/W": names[int(np.argmin(v))], "Least steel": names[int(np.argmin(weight))]}
        return View(marks, values | {"Largest V/W over the least": max(v) / min(v)})

    controls = [Choice("building", "Height", buildings), Slider("target", "Target drift", targets, 0.015, "{:.2%}")]
    caption = "Each bar is a whole, consistent design. In the concrete systems, the steel is the reinforcement."
    return Explorer("Eight systems, one building", [shear_panel, steel_panel], controls, draw, caption)
