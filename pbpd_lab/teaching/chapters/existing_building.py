"""Figures for the assessment and the retrofit of the frame in Bam."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from pbpd_lab import analysis, assess
from pbpd_lab.errors import InputError
from pbpd_lab.examples import bam, bam_frame, bam_members
from pbpd_lab.solver import condensed
from pbpd_lab.teaching.drawing import frames
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.hinge_states import state_marks, state_panel
from pbpd_lab.teaching.drawing.page import Output
from pbpd_lab.teaching.drawing.panels import BLUE, COLORS, DASHES, GRAY, INK, ORANGE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent, show, story_table
from pbpd_lab.teaching.drawing.warned import collected
from pbpd_lab.units import Array, Q, Quantity

_HEIGHT = bam_frame.BUILDING.height
_STORIES = (1, 2, 3, 4)


def elevation() -> Figure:
    frame = bam_frame.model().frame()
    alt = "A frame of four 3 m stories and three 5 m bays, with the bars of each member."
    panel = frames.frame_panel(frame, "The frame and its bars", alt, left=0.3, right=0.04)
    panel.add(frames.members(panel, frame, INK, 2.4))
    panel.add(panel.line(x, [0, 3], INK, 5) for x in (5, 10))
    texts = {f"beam {n}-3": "4Ø22+1Ø25" if n < 3 else "5Ø20" for n in _STORIES}
    for n, row in enumerate(bam_frame.COLUMNS, 1):
        texts |= {f"column {n}-{line}": row[line - 1].name.partition(", ")[2] for line in (1, 2)}
    panel.add(frames.labels(panel, frame, texts, BLUE))
    panel.add(panel.text(12.5, 3 * n, "2Ø22" if n < 3 else "2Ø20", BLUE, shift=(0, -10), size=11) for n in _STORIES)
    panel.add(
        frames.dimension(panel, (-0.9, 0), (-0.9, 3), ""), frames.dimension(panel, (0, 12.6), (5, 12.6), "5 m", True)
    )
    panel.add(panel.text(-1.1, 1.5, "3 m", align="end", size=13))
    caption = (
        "All members are 400 mm square, but for the two heavy columns, of 500 mm. The frame is symmetric. The label "
        "12Ø16 means twelve bars with a diameter of 16 mm."
    )
    return Figure(panel, caption=caption)


def beside_printed(printed: Array, computed: Array, decimals: int = 2) -> Output:
    """Tabulate published values by story and location, each with the computed value in square brackets.

    Locations that have no published value are omitted.
    """
    columns = zip(bam_members.PLACES, printed.T, computed.T, strict=True)
    return story_table(
        {
            place.capitalize(): [
                f"{show(a, decimals)} [{show(b, decimals)}]" for a, b in zip(theirs, ours, strict=True)
            ]
            for place, theirs, ours in columns
            if np.isfinite(theirs).all()
        }
    )


def column_shear() -> Figure:
    alt = "A column in double curvature, with a moment and a shear at each end, beside its moment diagram."
    panel = Panel("A column with two hinges", ("", -3.2, 5.4), ("", -1.1, 5.1), alt, height=260, sketch=True)
    up = np.linspace(0, 1, 21)
    panel.add(panel.line(0.7 * up**2 * (3 - 2 * up), 4 * up, INK, 5), panel.dots([0, 0.7], [0, 4], ORANGE, 6))
    turn = np.linspace(0.15, 0.85, 12) * np.pi
    for x, y, sign in ((0, 0, -1), (0.7, 4, 1)):
        arc = x + sign * 0.6 * np.cos(turn), y + sign * 0.6 * np.sin(turn)
        panel.add(panel.line(*arc, BLUE, 1.6), panel.arrow((arc[0][-3], arc[1][-3]), (arc[0][-1], arc[1][-1]), BLUE))
        panel.add(panel.text(x, y + sign * 0.9, "M_n", BLUE))
        panel.add(panel.arrow((x - sign * 1.6, y), (x - sign * 0.3, y), RED), panel.text(x - sign * 1.9, y, "V_p", RED))
    panel.add(frames.dimension(panel, (-2.2, 0), (-2.2, 4), "h_n"))
    panel.add(panel.area([4, 3, 5, 4], [0, 0, 4, 4], BLUE, 0.2), panel.line([4, 3, 5, 4, 4], [0, 0, 4, 4, 0], BLUE, 1))
    panel.add(panel.text(4, 4.4, "Moment"))
    return Figure(
        panel, caption="The hinges cap the moments, and so they cap the shear, however hard the ground shakes."
    )


def pushovers(pushes: Mapping[str, analysis.Pushover], hazards: Sequence[float]) -> Figure:
    """The curves, each with a ring at the first hazard's target and a dot at the second's."""
    top = 1.15 * max(push.strength.m_as("kN") for push in pushes.values())
    end = max(push.roof_displacement[-1].m_as("mm") for push in pushes.values())
    alt = f"Base shear against roof displacement for {', '.join(pushes)}, with the targets."
    panel = Panel("Pushovers, with P-Δ", ("Roof displacement (mm)", 0, end), ("Base shear (kN)", 0, top), alt)
    for (name, push), color, dash in zip(pushes.items(), COLORS, DASHES, strict=False):
        panel.axes.plot(push.roof_displacement.m_as("mm"), push.base_shear.m_as("kN"), dash, color=color, label=name)
        for hazard, hollow in zip(hazards, (True, False), strict=True):
            target = assess.coefficient_method(push, bam.spectrum(hazard))
            panel.add(panel.dots(target.roof_displacement.m_as("mm"), target.base_shear.m_as("kN"), color, 3, hollow))
    panel.legend("lower center")
    return Figure(panel, caption=f"Rings are the targets at A = {hazards[0]}, and dots those at A = {hazards[1]}.")


def drifts(
    suites: Mapping[str, Mapping[float, analysis.SuiteResponse]], goals: Mapping[float, assess.PerformanceLevel]
) -> Figure:
    """For each hazard, each frame's median drifts, and the band from the 16th to the 84th percentile."""
    panels = []
    for hazard, level in goals.items():
        alt = f"Story drifts under the records at A = {hazard}, against the limit for {level.name}."
        panel = Panel(f"A = {hazard}: {level.name}", ("Peak story drift (%)", 0, 4.6), ("Story", 0.8, 4.6), alt)
        panel.axes.set_yticks(_STORIES)
        for (name, found), color, dash in zip(suites.items(), (RED, BLUE), DASHES, strict=False):
            low, middle, high = (100 * found[hazard].drift_percentile(each) for each in (16, 50, 84))
            panel.axes.fill_betweenx(_STORIES, low, high, color=color, alpha=0.15, linewidth=0)
            panel.axes.plot(middle, _STORIES, dash, color=color, marker="o", linewidth=2, label=name)
        panel.add(panel.line(100 * float(level.drift), [0.8, 4], GRAY, 1.5, ":"))
        panel.add(panel.text(100 * float(level.drift), 0.92, "limit", GRAY, align="start", shift=(4, 0)))
        panel.legend("upper center", ncols=2)
        panels.append(panel)
    caption = (
        "Lines are each story's median, and bands hold the middle two thirds of the records. The tables take each "
        "record's worst story, and so show a little more."
    )
    return Figure(*panels, caption=caption)


def _braces(panel: Panel, frame: analysis.Frame, width: float) -> Mark:
    model = condensed(frame.si)
    ends = model.coordinates[model.ends][[member.role == "brace" for member in frame.si.members]]
    return panel.line(*frames.broken(ends), BLUE, width)


def braced(frame: analysis.Frame) -> Figure:
    alt = "The frame with a diagonal in the middle bay of each story, in a zigzag, and jackets on two columns."
    panel = frames.frame_panel(frame, "The retrofit", alt, left=0.06, right=0.06, height=290)
    panel.add(frames.members(panel, frame, GRAY, 2))
    panel.add(_braces(panel, frame, 4.5), (panel.line(x, [0.15, 2.75], ORANGE, 8) for x in (5, 10)))
    panel.add(panel.text(10.5, 1.5, "jacket", align="start"), panel.text(8.4, 5.1, "brace", BLUE))
    return Figure(panel, caption="In a zigzag, each brace hands most of its horizontal force straight to the next.")


def explorer(cores: Quantity, goals: Mapping[float, assess.PerformanceLevel]) -> Explorer:
    levels = list(goals.values())
    alt = "The pushover curves of the bare and the braced frame, and the target."
    curve = Panel("Pushover and target", ("Roof displacement (mm)", 0, 480), ("Base shear (kN)", 0, 1600), alt)
    curve.key("No braces", GRAY, "--")
    curve.key("These braces", BLUE)
    curve.legend("upper left")
    states = state_panel(bam_frame.model().frame(), "Hinges at the target", levels, 290)

    @cache
    def frame_of(spacing: int | None, size: float) -> analysis.Frame:
        ties = None if spacing is None else Q(spacing, "mm")
        with collected():  # wide ties are outside the regression's range, as the caption says
            return analysis.with_deterioration(bam_frame.model(tie_spacing=ties, cores=size * cores).frame())

    @cache
    def push_of(pattern: str, spacing: int | None, size: float) -> analysis.Pushover:
        frame = frame_of(spacing, size)
        with collected():  # the curve itself shows where it ends
            return analysis.pushover(frame, bam.patterns(frame)[pattern], 0.04, p_delta=True)

    def draw(pattern: str, spacing: int | None, size: float, hazard: float) -> View:
        bare, push = push_of(pattern, spacing, 0), push_of(pattern, spacing, size)
        marks = [
            curve.line(each.roof_displacement.m_as("mm"), each.base_shear.m_as("kN"), color, 2, dash)
            for each, color, dash in ((bare, GRAY, "--"), (push, BLUE, "-"))
        ]
        try:
            with collected() as warned:
                target = assess.coefficient_method(push, bam.spectrum(hazard))
        except InputError:
            return View(marks, {"Level met": "none: the curve ends before the target"})
        roof = target.roof_displacement.to("mm")
        found = assess.performance(push, roof / _HEIGHT, levels=levels)
        concrete = bam_frame.in_concrete(found)
        marks += [_braces(states, push.frame, 1 + 2 * size)] if size else []
        marks += [curve.dots(roof.m, target.base_shear.m_as("kN")), *state_marks(states, concrete)]
        readout = {
            "Target": show(roof, 0),
            "Story drift": percent(found.story_drift),
            "θ_p": show(concrete.plastic_rotation, 3),
            "Level met": concrete.state,
        }
        return View(marks, readout | ({"Warning": warned[0]} if warned else {}))

    controls = [
        Choice("pattern", "Pattern", {"uniform": "uniform", "first mode": "first mode"}),
        Choice("spacing", "Columns' ties", {"as printed": None, "at 250 mm": 250}),
        Slider("size", "Cores, over ours", [0, 0.25, 0.5, 0.75, 1, 1.5], 0, "{:g} ×"),
        Slider("hazard", "Base acceleration A", [0.2, 0.3, 0.4, 0.5], 0.3, "{:.1f}"),
    ]
    caption = (
        "Ties at 250 mm are lighter than any in the tests behind the hinges' regression. No member here can fail in "
        "shear."
    )
    return Explorer("Brace the frame", [curve, states], controls, draw, caption)
