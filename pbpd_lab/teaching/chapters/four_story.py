"""Figures for the elastic and plastic designs of the 4-story frame."""

import math

import numpy as np

from pbpd_lab import analysis, design
from pbpd_lab.examples import four_story as example
from pbpd_lab.teaching.drawing import frames, mechanisms
from pbpd_lab.teaching.drawing.explorer import Explorer, Player, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, INK, PALE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import bare, percent, show, shown_unit
from pbpd_lab.units import Q, Quantity

_MOMENT_SCALE = 2.4e-6  # meters of diagram for each N·m
_MAGNIFY = 4
_DOT = 2.4  # the radius, in pixels, of a hinge's dot on a curve


def loading() -> Figure:
    frame = example.elastic_frame()
    panels = []
    for name, shear in (("Elastic", example.ELASTIC_SHEAR), ("Plastic", example.PLASTIC_SHEAR)):
        alt = f"A one-bay, four-story frame under gravity loads and lateral forces that add up to {show(shear)}."
        panel = frames.frame_panel(
            frame, f"{name} design: V = {show(shear)}", alt, left=0.3, right=0.2, top=0.14, height=335
        )
        texts = {f"beam {n}-1": f"{show(load, 1)} ↓" for n, load in enumerate(example.BEAM_LOADS, 1)}
        texts |= {f"column {n}-2": show(height, 0) for n, height in enumerate(example.BUILDING.story_heights, 1)}
        panel.add(frames.members(panel, frame), frames.labels(panel, frame, texts, GRAY))
        panel.add(frames.force_arrows(panel, frame, shear * example.PATTERN, 0.04 * shear.m))
        panel.add(panel.text(example.BAY.m_as("m") / 2, 0, f"← {show(example.BAY, 0)} →", GRAY, shift=(0, 10)))
        panels.append(panel)
    return Figure(*panels, caption="The frame, and the loads of its two designs.")


def _moment_panel(state: analysis.FrameState, title: str) -> Panel:
    alt = f"Moment diagram of the frame. {title}."
    panel = frames.frame_panel(state.frame, title, alt, left=0.2, right=0.28, height=340)
    panel.add(frames.moment_diagram(panel, state, _MOMENT_SCALE))
    levels, bay = example.BUILDING.si.levels, example.BAY.m_as("m")
    beams, columns = state.peak_moments("beam"), state.peak_moments("column")
    for level, height, beam, column in zip(levels, example.BUILDING.si.heights, beams, columns, strict=True):
        panel.add(panel.text(0.42 * bay, level, bare(beam, 0), BLUE, shift=(0, 10)))
        panel.add(panel.text(bay + 1.6, level - height / 2, bare(column, 0), RED, align="start"))
    return panel


def elastic_moments(frame: analysis.Frame, forces: Quantity) -> Figure:
    return Figure(
        _moment_panel(analysis.elastic(frame), "Gravity alone"),
        _moment_panel(analysis.elastic(frame, forces), "Gravity and lateral forces"),
        caption="Elastic moments, drawn on the tension side. The numbers are the largest moment in each floor's "
        f"beam (blue) and each story's columns (red), in {shown_unit(Q(1, 'kip*ft'))}.",
    )


def two_mechanisms() -> Figure:
    frame = example.plastic_frame()
    return Figure(
        mechanisms.sway_mechanism(
            frame,
            (1, 2, 3, 4),
            "Beam sway",
            "The whole frame tilts, with hinges at all beam ends and both bases.",
        ),
        mechanisms.sway_mechanism(
            frame, (1,), "Soft story", "Only the first story tilts, with hinges at both ends of its columns."
        ),
        caption="The mechanism that we want, and the one that we fear. In each, the pieces between hinges are "
        "rigid and every hinge turns through θ. Blue dots are hinges that the design intends; red rings are not.",
    )


def column_tree(tree: design.ColumnTree) -> Figure:
    moments = mechanisms.tree_moment_panel(example.BUILDING, tree, 680)
    moments.add(mechanisms.tree_moments(moments, example.BUILDING, tree))
    return Figure(
        mechanisms.tree_free_body(example.BUILDING, tree),
        moments,
        caption="The right column as a tree. The beams' shears and the axial force are left out of the sketch, "
        "since they act along the column and do not bend it.",
    )


def _curve_panel(push: analysis.Pushover, title: str, shear: Quantity, color: str, height: int = 320) -> Panel:
    alt = f"{title}: base shear against roof drift, leveling off at {show(push.strength)}."
    x = ("Roof drift (%)", 0, 100 * push.roof_drift[-1])
    panel = Panel(title, x, ("Base shear (kip)", 0, 135), alt, height=height)
    panel.axes.plot(100 * push.roof_drift, push.base_shear.m, color=color, linewidth=2)
    panel.axes.axhline(shear.m, color=GRAY, linestyle="--", linewidth=1)
    # Place the label where it crosses neither the curve nor the leader lines of the hinge numbers.
    if np.interp(0.03, push.roof_drift, push.base_shear.m) < shear.m:
        panel.add(panel.text(0, shear.m, "design shear", GRAY, align="start", shift=(6, 9)))
    else:
        panel.add(panel.text(x[2], shear.m, "design shear", GRAY, align="end", shift=(-6, -11)))
    return panel


def _numbered_hinges(panel: Panel, push: analysis.Pushover, drift: float, magnify: float) -> list[Mark]:
    formed = [event for event in push.events if event.roof_drift <= drift]
    locked = {(event.member, event.location) for event in push.unloadings if event.roof_drift <= drift}
    # Offset the beam hinges further only if there are column hinges to avoid, or they would seem to be in the span.
    spread = 1.0 if all(event.designated for event in push.events) else 2.3
    points = frames.hinge_points(push.frame, formed, push.state_at(drift), magnify, beam_spread=spread)
    return [
        mark
        for number, (event, (x, y)) in enumerate(zip(formed, points, strict=True), 1)
        for mark in frames.badge(panel, x, y, number, event, (event.member, event.location) in locked)
    ]


def _dots_apart(panel: Panel, points: list[tuple[float, float]]) -> Mark:
    """Draw a dot at each point of a curve, except where it would touch the previous dot."""
    kept = points[:1]
    for point in points[1:]:
        if math.dist(*panel.axes.transData.transform([kept[-1], point])) > 2 * _DOT + 1:
            kept.append(point)
    return panel.dots([x for x, _ in kept], [y for _, y in kept], INK, _DOT)


def pushover(push: analysis.Pushover, name: str, design_shear: Quantity) -> Figure:
    curve = _curve_panel(push, f"{name}: pushover curve", design_shear, GRAY)
    # The first hinges are close together, so the numbers are placed in a row, with a leader line to each point.
    row = np.linspace(0.13, 0.94, len(push.events)) * 100 * push.roof_drift[-1]
    points = [(100 * event.roof_drift, event.base_shear.m) for event in push.events]
    for number, (event, point, x) in enumerate(zip(push.events, points, row, strict=True), 1):
        curve.add(curve.line([point[0], x], [point[1], 35], PALE, 0.8), frames.badge(curve, x, 35, number, event))
    curve.add(_dots_apart(curve, points))
    alt = f"The frame with its {len(push.events)} hinges numbered in the order in which they form."
    sketch = frames.frame_panel(push.frame, "Shapes and hinges", alt, left=0.08, right=0.26)
    sketch.add(frames.members(sketch, push.frame), frames.section_labels(sketch, push.frame))
    sketch.add(_numbered_hinges(sketch, push, push.roof_drift[-1], 0))
    caption = (
        f"{name}: hinges in order of forming. Those that form almost together share a dot on the curve, and those at "
        "the ends of members are drawn a little way in. Blue disks are in beams and at the bases."
    )
    if any(not event.designated for event in push.events):
        caption += " Red rings are in columns."
    if push.unloadings:
        caption += " The gray one locks again."
    return Figure(curve, sketch, caption=caption)


def explorer() -> Explorer:
    designs = {
        "Elastic design": (analysis.pushover(example.elastic_frame(), example.PATTERN, 0.07), example.ELASTIC_SHEAR),
        "Plastic design": (analysis.pushover(example.plastic_frame(), example.PATTERN, 0.07), example.PLASTIC_SHEAR),
    }
    sketches, curves = {}, {}
    for name, (push, shear) in designs.items():
        alt = f"{name}: the frame, deformed, with its hinges."
        sketches[name] = sketch = frames.frame_panel(push.frame, name, alt, left=0.08, right=0.34, height=300)
        sketch.add(frames.at_rest(sketch, push.frame))
        curves[name] = _curve_panel(push, name, shear, PALE, height=190)

    def draw(roof_drift: float) -> View:
        marks, readout = [], {}
        for name, (push, _) in designs.items():
            sketch, curve, state = sketches[name], curves[name], push.state_at(roof_drift)
            drifts = np.append(push.roof_drift[push.roof_drift < roof_drift], roof_drift)
            shears = np.interp(drifts, push.roof_drift, push.base_shear.m)
            marks += [frames.deformed(sketch, state, _MAGNIFY), *_numbered_hinges(sketch, push, roof_drift, _MAGNIFY)]
            marks += [curve.line(100 * drifts, shears, INK), curve.dots(100 * roof_drift, shears[-1], INK)]
            short = name.split()[0]
            readout[f"{short}: base shear"] = show(Q(shears[-1], push.base_shear.units), 1)
            readout[f"{short}: worst story drift"] = percent(state.story_drifts.max(), 2)
        return View(marks, readout)

    return Explorer(
        "Push both frames",
        [*sketches.values(), *curves.values()],
        [Player("roof_drift", "Roof drift", np.linspace(0, 0.07, 71), 0.03, "{:.1%}", rate=6)],
        draw,
        f"Both frames at the same roof drift, with displacements drawn {_MAGNIFY} times their true size. Red rings are "
        "hinges in columns, and a gray one has locked again.",
    )
