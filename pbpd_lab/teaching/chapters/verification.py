"""Figures for the test of two designs under recorded earthquakes."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pbpd_lab import assess, demand, design
from pbpd_lab.analysis import Frame, Hinge, Response, TimeHistory, run_suite, time_history
from pbpd_lab.assess import Verification
from pbpd_lab.examples.office import OFFICE, SPECTRUM, SYSTEM
from pbpd_lab.solver import condensed
from pbpd_lab.teaching.drawing import designs, frames
from pbpd_lab.teaching.drawing.explorer import Explorer, Player, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, DASHES, GRAY, GREEN, INK, ORANGE, PALE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent, show
from pbpd_lab.units import Array, Quantity

_RADIUS = 5.0  # pixels, for a plastic rotation of 1%
_DOTS = "A dot's area shows its plastic rotation."
_MAGNIFY = 8  # of the sway, in the player


def _hinge_panel(frame: Frame, title: str) -> Panel:
    alt = "The frame, with a dot at each hinge that grows with its plastic rotation."
    panel = frames.frame_panel(frame, title, alt, left=0.07, right=0.07, height=250)
    panel.add(frames.members(panel, frame, GRAY, 1.2))
    return panel


def _hinge_dot(panel: Panel, hinge: Hinge, turn: float, x: float, y: float) -> Mark:
    radius = max(_RADIUS * (100 * turn) ** 0.5, 1.5)
    return panel.dots(x, y, frames.hinge_color(hinge), radius, hollow=not hinge.designated)


def _hinge_marks(panel: Panel, frame: Frame, rotations: Mapping[Hinge, float]) -> list[Mark]:
    points = frames.hinge_points(frame, rotations)
    return [_hinge_dot(panel, hinge, turn, *at) for (hinge, turn), at in zip(rotations.items(), points, strict=True)]


def hinge_rotations(responses: Sequence[Response], percentile: float) -> dict[Hinge, float]:
    """A percentile of each hinge's peak rotation, counting zero for a record under which it does not form."""
    turns: dict[tuple[str, str], Array] = defaultdict(lambda: np.zeros(len(responses)))
    places = {}
    for number, response in enumerate(responses):
        for hinge in response.hinges:
            places[hinge.member, hinge.location] = hinge
            turns[hinge.member, hinge.location][number] = abs(hinge.rotation)
    return {places[key]: turn for key, each in turns.items() if (turn := float(np.percentile(each, percentile)))}


def one_record(history: TimeHistory) -> Figure:
    time, story = history.time.m_as("s"), int(history.peak_story_drifts.argmax())
    x, every = ("Time (s)", 0, time[-1]), slice(None, None, 1 + len(time) // 1500)
    alt = "The drift swings back and forth a few times, and dies out about a small permanent value."
    drift = Panel(f"Drift of story {story + 1}", x, ("Drift (%)", -2.5, 2.5), alt, height=250)
    drift.axes.plot(time[every], 100 * history.story_drifts[every, story], color=INK, linewidth=1.2)
    drift.axes.hlines([-2, 2], 0, time[-1], color=RED, linestyle=":", label="Target")
    drift.legend("lower right", borderaxespad=2.2)

    sketch = _hinge_panel(history.frame, "Hinges")
    sketch.add(_hinge_marks(sketch, history.frame, hinge_rotations([history], 100)))

    energy = history.energy
    parts = [part.m_as("kip*ft")[every] for part in (energy.hysteretic, energy.damping, energy.kinetic + energy.strain)]
    alt = "The input energy climbs in a few steps. Hinges and damping take it up, and a little stays in the motion."
    stack = Panel("Energy", x, ("Energy (kip·ft)", 0, 1.35 * energy.input.m_as("kip*ft").max()), alt, height=250)
    labels = ["Hinges", "Damping", "Kinetic and strain"]
    stack.axes.stackplot(time[every], *parts, colors=[BLUE, PALE, ORANGE], labels=labels)
    stack.axes.plot(time[every], energy.input.m_as("kip*ft")[every], color=INK, linewidth=1, label="Input")
    stack.legend("upper left", ncols=2, columnspacing=1)
    return Figure(drift, sketch, stack, caption=f"The PBPD office under {history.record_name}. {_DOTS}")


def hinges_until(frame: Frame, record: demand.Record, time: float) -> tuple[Hinge, ...]:
    """Find the hinges at `time` by analyzing the record up to then, since a time history stores only their peaks."""
    samples = max(2, round(time / record.si[1]) + 1)
    return time_history(frame, replace(record, acceleration=record.acceleration[:samples]), p_delta=True).hinges


class _AnimatedFrame:
    """One building in the animation: its swaying sketch, and the hysteresis loops of its first story."""

    def __init__(self, name: str, history: TimeHistory, times: Array, reach: float, top: float) -> None:
        self.frame, self.times, self.drifts = history.frame, times, history.story_drifts
        self.steps = np.abs(history.time.m_as("s")[:, None] - times).argmin(axis=0)
        self.sways = np.pad(history.floor_displacements.m_as("m"), ((0, 0), (1, 0)))
        self.x, self.y = 100 * self.drifts[:, 0], (history.story_shears[:, 0] / self.frame.building.weight).m_as("")
        alt = f"The {name} frame as it sways, with a dot at each hinge that has formed."
        self.sketch = frames.frame_panel(self.frame, name, alt, left=0.12, right=0.12, height=215)
        self.sketch.add(frames.at_rest(self.sketch, self.frame))
        alt = f"Base shear against first-story drift in the {name} frame. The line opens into loops as hinges form."
        x, y = ("Drift of story 1 (%)", -reach, reach), ("Base shear / weight", -top, top)
        self.loops = Panel(f"{name}: first story", x, y, alt, height=250)
        # Each later step of the animation reuses these marks, so that the page stores each of them only once.
        pieces = [slice(start, end + 1) for start, end in pairwise([0, *self.steps])]
        self.pieces = [self.loops.line(self.x[piece], self.y[piece], BLUE, 1.2) for piece in pieces]

    def marks(self, still: int, hinges: Sequence[Hinge]) -> list[Mark]:
        step, levels = self.steps[still], np.append(0, self.frame.building.si.levels)

        def swayed(points: Array) -> Array:
            sway = np.interp(points[..., 1], levels, self.sways[step])
            return np.asarray(points + _MAGNIFY * sway[..., None] * (1, 0))

        model = condensed(self.frame.si)
        points = swayed(np.reshape(frames.hinge_points(self.frame, hinges), (-1, 2)))
        return [
            self.sketch.line(*frames.broken(swayed(model.coordinates[model.ends])), GRAY, 1.4),
            *(_hinge_dot(self.sketch, h, abs(h.rotation), *at) for h, at in zip(hinges, points, strict=True)),
            *self.pieces[: still + 1],
            self.loops.dots(self.x[step], self.y[step], INK, 4),
        ]


def side_by_side(offices: Mapping[str, design.Design], record: demand.Record, end: Quantity) -> Explorer:
    """Animate the frames under one record, in steps of 0.1 s up to the time `end`."""
    times = np.arange(round(10 * end.m_as("s")) + 1) / 10
    histories = {name: time_history(result.frame, record, p_delta=True) for name, result in offices.items()}
    reach = 115 * max(history.peak_story_drifts[0] for history in histories.values())
    top = 1.15 * max(float(each.peak_story_shears[0] / each.frame.building.weight) for each in histories.values())
    shaken = {name: _AnimatedFrame(name, history, times, reach, top) for name, history in histories.items()}

    def draw(time: float) -> View:
        still, marks, readout = int(np.abs(times - time).argmin()), [], {}
        for name, each in shaken.items():
            formed = hinges_until(each.frame, record, times[still])
            marks += each.marks(still, formed)
            readout[f"{name}: peak drift"] = percent(np.abs(each.drifts[: each.steps[still] + 1]).max(), 2)
            readout[f"{name}: hinges"] = show(f"{len(formed)} ({sum(not h.designated for h in formed)} unintended)")
        return View(marks, readout)

    panels = [each.sketch for each in shaken.values()] + [each.loops for each in shaken.values()]
    caption = (
        f"The first {times[-1]:g} s of {record.name}, with the same scale factor for both frames. The sway is drawn "
        f"{_MAGNIFY} times too large, and the members straight. A dot's area shows its largest plastic rotation so "
        "far, and red rings are hinges that nobody intended. The peak drift is that of the worst story so far."
    )
    player = Player("time", "Time", times, times[-1], "{:.1f} s", rate=10)
    return Explorer("Two offices in one earthquake", panels, [player], draw, caption)


def drifts(checks: Mapping[str, Verification], limit: float) -> Figure:
    panels = []
    for name, checked in checks.items():
        panel = designs.drift_panel(checked.design.building.stories, limit, name)
        steps = np.repeat(np.arange(checked.design.building.stories + 1) + 0.5, 2)[1:-1]
        each = 100 * np.repeat(checked.suite.peak_story_drifts.clip(max=1), 2, axis=1).T
        panel.axes.plot(each, steps, color=PALE, linewidth=0.5)
        panel.add(designs.drift_profiles(panel, checked, records=False))
        designs.drift_legend(panel, "center right")
        panels.append(panel)
    return Figure(*panels, caption="The peak drift of each story. Each gray line is one record.")


def hinges(checks: Mapping[str, Verification]) -> Figure:
    panels = []
    for name, checked in checks.items():
        panel = _hinge_panel(checked.design.frame, name)
        panel.add(_hinge_marks(panel, checked.design.frame, hinge_rotations(checked.suite.responses, 84)))
        panels.append(panel)
    caption = f"Each hinge at the 84th percentile of the records. {_DOTS} Red rings are hinges that nobody intended."
    return Figure(*panels, caption=caption)


def shear_shape(checked: Verification) -> Array:
    """Return the median peak shear of each story, divided by that of the first story."""
    shears = np.median([response.peak_story_shears.magnitude for response in checked.suite.responses], axis=0)
    return np.asarray(shears / shears[0])


def shears(checks: Mapping[str, Verification]) -> Figure:
    panels = []
    for name, checked in checks.items():
        building, period = checked.design.building, getattr(checked.design.base_shear, "period", checked.period)
        alt = "Story shear over base shear. In the top stories the records give more than either design pattern."
        panel = Panel(name, ("Story shear / base shear", 0, 1.05), ("Story", 0.5, building.stories + 0.5), alt)
        stories = np.arange(1, building.stories + 1)
        panel.axes.set_yticks(stories[:: 1 + building.stories // 13])
        panel.axes.plot(shear_shape(checked), stories, "o-", color=INK, markersize=4, label="Records, median")
        patterns = (("β pattern", design.force_distribution, BLUE), ("Code pattern", design.code_distribution, GREEN))
        for (label, pattern, color), dash in zip(patterns, DASHES[1:], strict=False):
            beta = pattern(building, period).beta
            panel.axes.plot(beta / beta[0], stories, dash, color=color, label=label)
        panel.legend("lower left")
        panels.append(panel)
    return Figure(*panels, caption="Peak story shears. The peaks of different stories come at different instants.")


def column_moments(checked: Verification, tree: design.ColumnTree, strengths: Quantity) -> Figure:
    peaks = np.array([response.peak_moments("column").m_as("kip*ft") for response in checked.suite.responses])
    alt = "Peak column moments under each record, beside those of the column tree and the columns' plastic moments."
    panel = Panel("Interior columns", ("Moment (kip·ft)", 0, 2800), ("Story", 0.5, 5.3), alt, height=320)
    stories = np.arange(1, peaks.shape[1] + 1)
    panel.axes.set_yticks(stories)
    spread = np.linspace(-0.3, 0.3, len(peaks))[:, None]
    panel.axes.plot(peaks.ravel(), (stories + spread).ravel(), ".", color=GRAY, markersize=4, label="Records")
    for label, values, color, dash in (("Tree", tree.moments, BLUE, "-"), ("$M_p$", strengths, RED, "--")):
        panel.add(designs.profile(panel, values.m_as("kip*ft"), color, 2, dash))
        panel.key(label, color, dash)
    panel.legend("upper center", ncols=3, columnspacing=1)
    return Figure(panel, caption="The largest column moment in each story of the PBPD office, a dot for each record.")


def explorer() -> Explorer:
    records = demand.far_field_records()[::3]
    targets, intensities = (0.015, 0.02, 0.03), (0.5, 1.0, 1.5)
    methods: dict[str, Callable[..., design.Design]] = {"Force-based": design.force_based, "PBPD": design.pbpd}
    checks = {}
    for name, method in methods.items():
        for target in targets:
            result = method(OFFICE, SYSTEM, design.Objective(SPECTRUM, target))
            checks[name, target, 1.0] = checked = assess.verify(result, records, progress=False)
            # Fitting the records again would only give the same factors times the intensity.
            for intensity in set(intensities) - {1.0}:
                scaled = tuple(record.scaled(intensity) for record in checked.records)
                suite = run_suite(result.frame, scaled, p_delta=True, progress=False)
                checks[name, target, intensity] = replace(checked, records=scaled, suite=suite)
    profiles = {name: designs.drift_panel(OFFICE.stories, 0.08, name) for name in methods}
    sketches = {name: _hinge_panel(result.frame, f"{name}: hinges") for name in methods}
    designs.drift_legend(profiles["PBPD"])

    def draw(target: float, intensity: float) -> View:
        marks, readout = [], {}
        for name in methods:
            checked = checks[name, target, intensity]
            marks += designs.drift_profiles(profiles[name], checked, records=False)
            marks += _hinge_marks(sketches[name], checked.design.frame, hinge_rotations(checked.suite.responses, 84))
            readout[f"{name}: steel"] = show(checked.design.weight, 1)
            readout[f"{name}: median drift"] = percent(checked.median_peak_drift, 2)
            readout[f"{name}: collapses"] = show(checked.suite.collapses)
        return View(marks, readout)

    controls = [
        Slider("target", "Target drift", targets, 0.02, "{:.1%}"),
        Slider("intensity", "Intensity", intensities, 1.0, "× {:.1f}"),
    ]
    caption = (
        f"Both frames are designed anew for each target, and shaken with every third record, {len(records)} in all. "
        "The intensity changes the records and not the designs. Hinges are at the 84th percentile."
    )
    return Explorer("Two designs under one suite", [*profiles.values(), *sketches.values()], controls, draw, caption)
