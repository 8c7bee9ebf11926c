"""Figures for the opening chapter: a one-story building in the El Centro earthquake."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from pbpd_lab import analysis, demand
from pbpd_lab.examples.office import OFFICE
from pbpd_lab.teaching.drawing import frames, mechanisms
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, INK, PALE, RED, Figure, Panel
from pbpd_lab.teaching.drawing.text import percent
from pbpd_lab.units import Array, Q, Quantity

_HEIGHT = Q(4, "m")
_STRENGTHS = np.linspace(0.05, 1, 20)


def _drift(displacement: Quantity) -> Array:
    """Convert a roof displacement to a drift in percent."""
    return 100 * (displacement / _HEIGHT).m_as("")


def building_and_record(record: demand.Record) -> Figure:
    alt = "A one-story frame. The ground has moved, and the roof has swayed a distance u relative to it."
    sketch = Panel("The building", ("", -1.6, 8.6), ("", -1.5, 5.7), alt, height=240, sketch=True)
    along = np.linspace(0, 1, 21)
    bent = 1.2 * along**2 * (3 - 2 * along)
    sketch.add(frames.ground(sketch, -1, 8, 0.25), sketch.line([0, 0, 6, 6], [0, 4, 4, 0], PALE, 1))
    sketch.add([sketch.line(x + bent, 4 * along, INK, 2.5) for x in (0, 6)])
    sketch.add(sketch.area([1, 7.4, 7.4, 1], [4, 4, 4.7, 4.7], BLUE, 0.9))
    sketch.add(sketch.text(4.2, 4.35, "weight W", "white"), sketch.text(0, 2, "h", align="end", shift=(-8, 0)))
    sketch.add(sketch.arrow((0, 5.05), (1.2, 5.05)), sketch.text(0.6, 5.05, "u", shift=(0, 10)))
    sketch.add(sketch.arrow((4.4, 0.4), (1.6, 0.4), RED), sketch.text(3, 0.4, "base shear V", RED, shift=(0, 12)))
    sketch.add(sketch.arrow((1.5, -0.9), (-0.2, -0.9), GRAY), sketch.arrow((5.5, -0.9), (7.2, -0.9), GRAY))
    sketch.add(sketch.text(3.5, -0.9, "the ground shakes", GRAY))
    alt = "Ground acceleration against time. It is strongest in the first five seconds."
    motion = Panel(record.name, ("Time (s)", 0, 32), ("Ground acceleration (g)", -0.4, 0.4), alt, height=240)
    motion.axes.plot(record.time.m, record.acceleration.m_as("g0"), color=INK, linewidth=0.7)
    return Figure(sketch, motion, caption="One weight on springy columns, and the motion of the ground beneath it.")


def two_buildings(elastic: demand.OscillatorHistory, weak: demand.OscillatorHistory) -> Figure:
    alt = "Drift against time. The two buildings reach similar peaks, and the weak one ends off center."
    history = Panel("Much the same sway", ("Time (s)", 0, 32), ("Drift (%)", -1.6, 1.6), alt)
    alt = "Base shear against drift: a steep line for the elastic building, and flat loops for the weak one."
    loops = Panel("Very different forces", ("Drift (%)", -1.6, 1.6), ("Base shear V/W", -1, 1), alt)
    for response, name, color, width in ((elastic, "Elastic", GRAY, 0.7), (weak, "Weak", RED, 1.4)):
        drift = _drift(response.displacement)
        history.axes.plot(response.time.m, drift, color=color, linewidth=width, label=name)
        loops.axes.plot(drift, response.force, color=color, linewidth=1, label=name)
    loops.axes.set_yticks([-1, -0.5, 0, 0.5, 1])
    history.legend("upper right")
    loops.legend("upper left")
    return Figure(history, loops, caption="Two buildings with the same weight and stiffness, in the same earthquake.")


def scatter(ratios: Mapping[float, Array], estimate: float) -> Figure:
    """Plot a column of dots for each period in seconds, and the code's `estimate` of the same ratio as a line."""
    alt = "A dot for each record at each period. Most lie above the code's estimate, and far above at short periods."
    y = ("Peak drift ÷ elastic peak drift", 0.3, 12)
    panel = Panel("One rule, many earthquakes", ("Period T (s)", -0.5, len(ratios) - 0.5), y, alt, height=320)
    panel.axes.set_yscale("log")
    panel.axes.set_yticks([0.5, 1, 2, 5, 10], ["0.5", "1", "2", "5", "10"])
    panel.axes.set_xticks(range(len(ratios)), [f"{period:g}" for period in ratios])
    for n, values in enumerate(ratios.values()):
        panel.axes.plot(n + np.linspace(-0.25, 0.25, len(values)), values, "o", color=BLUE, markersize=3.5, alpha=0.7)
        panel.axes.plot([n - 0.33, n + 0.33], [np.median(values)] * 2, color=INK, linewidth=2)
    panel.key("Median", INK)
    panel.axes.axhline(estimate, color=RED, linestyle="--", label="Code estimate")
    panel.legend("upper right")
    return Figure(panel, caption="Each dot is one recorded ground motion. The vertical scale is logarithmic.")


def same_roof() -> Figure:
    # Only the frame's outline is drawn, so its shapes do not matter.
    frame = analysis.moment_frame(OFFICE, Q([30], "ft"), "W24x62", "W24x62", Q(50, "ksi"), Q(29000, "ksi"))
    return Figure(
        mechanisms.sway_mechanism(frame, (1, 2, 3, 4), "The beams yield", "All four stories of a frame lean equally."),
        mechanisms.sway_mechanism(frame, (1,), "The columns yield", "The first story leans; the rest stay upright."),
        caption="Two ways for a frame to give. Dots and rings mark where the steel yields, and F_1 to F_4 are the "
        "forces on the floors. Both are drawn at the same story drift θ: the soft story gets there with far less sway.",
    )


def method_map() -> Figure:
    chains = {
        "Force-based design": (
            ("Choose R for the system", BLUE),
            ("Base shear = elastic force ÷ R", GRAY),
            ("Size all members, elastically", GRAY),
            ("Estimate the drift with C_d", GRAY),
            ("Mechanism: whatever results", RED),
        ),
        "Performance-based plastic design": (
            ("Choose a mechanism and a drift", BLUE),
            ("Base shear from work and energy", GRAY),
            ("Size the members that yield", GRAY),
            ("Make all others stronger", GRAY),
            ("Verify with real earthquakes", GRAY),
        ),
    }
    panels = []
    for title, steps in chains.items():
        alt = f"{title}, in order: {'; '.join(words for words, _ in steps)}."
        panel = Panel(title, ("", -3.5, 3.5), ("", -4.5, 0.5), alt, height=280, sketch=True)
        for n, (words, color) in enumerate(steps):
            panel.add(panel.area([-2.5, 2.5, 2.5, -2.5], np.array([-0.3, -0.3, 0.3, 0.3]) - n, color, 0.18))
            panel.add(panel.text(0, -n, words, size=12.5, color=INK))
            if n:
                panel.add(panel.arrow((0, 0.7 - n), (0, 0.3 - n)))
        panels.append(panel)
    loop = panels[0]
    loop.add(loop.line([2.5, 3, 3], [-3, -3, -2], RED, 1.6), loop.arrow((3, -2), (2.5, -2), RED))
    loop.add(loop.text(2.9, -2.5, "too large?", RED, align="end"))
    return Figure(*panels, caption="What one method finds out last, the other chooses first.")


def explorer() -> Explorer:
    record = demand.el_centro()
    alt = "Peak drift against strength for the chosen period, with a dot at the chosen strength."
    peaks = Panel("What strength buys", ("Strength ÷ weight", 0, 1.03), ("Peak drift (%)", 0, 4), alt)
    peaks.key("Peak drift", BLUE)
    peaks.key("If it stayed elastic", GRAY, "--")
    peaks.legend("upper right", ncols=2, columnspacing=1)
    alt = "Drift against time for the chosen building."
    history = Panel("The roof's motion", ("Time (s)", 0, 32), ("Drift (%)", -4, 4), alt)

    @cache
    def responses(period: float) -> tuple[list[demand.OscillatorHistory], Array, float]:
        runs = [demand.oscillator(record, Q(period, "s"), yield_strength=strength) for strength in _STRENGTHS]
        elastic = demand.oscillator(record, Q(period, "s"))
        return runs, _drift(Q([run.peak_displacement for run in runs])), float(_drift(elastic.peak_displacement))

    def draw(strength: float, period: float) -> View:
        runs, drifts, elastic = responses(period)
        n = int(np.abs(_STRENGTHS - strength).argmin())
        run = runs[n]
        marks = [
            peaks.line([0, 1.03], elastic, GRAY, 1.2, "--"),
            peaks.line(_STRENGTHS, drifts),
            peaks.dots(strength, drifts[n]),
            history.line(run.time.m[::6], _drift(run.displacement)[::6], BLUE, 1.1),
        ]
        readout = {
            "Peak drift": percent(drifts[n] / 100, 2),
            "Peak ÷ yield drift, μ": f"{run.ductility:.1f}",
            "Permanent drift": percent(abs(run.residual_displacement) / _HEIGHT, 2),
        }
        return View(marks, readout)

    periods = {"0.5 s": 0.5, "0.3 s (stiffer)": 0.3, "1.0 s (more flexible)": 1.0}
    controls = [Slider("strength", "Strength ÷ weight", _STRENGTHS, 0.5, "{:.2f}"), Choice("period", "Period", periods)]
    for period in periods.values():
        responses(period)  # fill the cache in advance, so that the controls respond at once
    caption = "A one-story building, 4 m tall, in the El Centro earthquake. With μ below 1 it never yields."
    return Explorer("Strength against drift", [peaks, history], controls, draw, caption)
