"""Figures for the modes of a building of two stories."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pbpd_lab import analysis, demand
from pbpd_lab.analysis.linear import natural_modes
from pbpd_lab.analysis.spectral import cqc_correlation
from pbpd_lab.teaching.drawing import frames
from pbpd_lab.teaching.drawing.explorer import Explorer, Player, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, GREEN, INK, ORANGE, PALE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent, show
from pbpd_lab.units import Array, Q, Quantity

_MODE_STYLES = ((BLUE, "--"), (RED, "-"))
_RULES = {"Sum": ORANGE, "SRSS": BLUE, "CQC": GREEN}
_DAMPING = 0.05
_STORY = 3.0  # the height of a story in the sketches


def _building(panel: Panel, left: float, width: float, sways: Array, color: str) -> list[Mark]:
    """Rigid floors, on columns that bend in double curvature."""
    rise, columns, floors = np.linspace(0, 1, 11), [], []
    for story, (below, above) in enumerate(zip((0, *sways), sways, strict=False)):
        bent, top = left + below + (above - below) * rise**2 * (3 - 2 * rise), _STORY * (story + 1)
        columns += [panel.line(bent + offset, _STORY * (story + rise), INK, 1.6) for offset in (0, width)]
        corners = left + above + np.array([-0.1, width + 0.1, width + 0.1, -0.1])
        floors.append(panel.area(corners, top + np.array([-0.3, -0.3, 0.3, 0.3]), color, 1))
    return columns + floors


def _at_rest(panel: Panel, left: float, width: float) -> list[Mark]:
    outline = panel.line(left + np.array([0, 0, width, width]), [0, 2 * _STORY, 2 * _STORY, 0], PALE, 1)
    return [outline, *frames.ground(panel, left - 0.5, left + width + 0.5, 0.25)]


def free_bodies() -> Figure:
    box = ("", -1, 8), ("", -0.6, 7.6)
    alt = "Two rigid floors on columns. The first floor has moved by u_1, and the roof by u_2."
    frame = Panel("Two stories", *box, alt, height=260, sketch=True)
    sways = np.array([1.1, 2.4])
    frame.add(_at_rest(frame, 0.5, 4), _building(frame, 0.5, 4, sways, BLUE))
    alt = "Each floor cut free. The upper story pulls the roof back and the first floor forward."
    bodies = Panel("The floors, cut free", *box, alt, height=260, sketch=True)
    for i, sway in enumerate(sways, 1):
        y = _STORY * i
        frame.add(frame.text(2.5 + sway, y, f"m_{i}", "white", size=12, shift=(0, 2)))
        frame.add(frame.text(1.9 + 0.7 * sway, y - 1.5, f"k_{i}", size=14))
        frame.add(frame.arrow((0.5, y), (0.4 + sway, y), RED))
        frame.add(frame.text(0.5, y, f"u_{i}", RED, align="end", shift=(-6, 0), size=14))
    for i, y, shear in ((1, 1.8, "k_1 u_1"), (2, 6.4, "k_2 (u_2 − u_1)")):
        bodies.add(bodies.area([1.5, 5.5, 5.5, 1.5], y + np.array([-0.4, -0.4, 0.4, 0.4]), BLUE, 1))
        bodies.add(bodies.text(3.5, y, f"m_{i}", "white", size=13, shift=(0, 1)))
        bodies.add(bodies.arrow((5, y - 0.75), (2, y - 0.75), RED), bodies.text(3.5, y - 1.3, shear, RED, size=13))
    bodies.add(bodies.arrow((2, 2.55), (5, 2.55), RED), bodies.text(3.5, 3.15, "k_2 (u_2 − u_1)", RED, size=13))
    return Figure(frame, bodies, caption="A story's shear pulls the floor above it back, and the floor below it along.")


def swinging(periods: Quantity, shapes: Array) -> Explorer:
    """Free vibration without damping, from the shape of each mode and from their sum."""
    seconds, times = periods.m_as("s"), np.linspace(0, 1.6, 81)
    starts = {"Mode 1": ((1, 0), BLUE, "--"), "Mode 2": ((0, 0.5), RED, "-"), "Both": ((1, 0.5), GRAY, "-")}
    alt = "Three copies of the building swing. In one mode the shape is kept, and in both together it changes."
    sketch = Panel("Let go from three shapes", ("", -1.2, 13.6), ("", -1.4, 7), alt, height=250, sketch=True)
    alt = "The roof's motion: a slow cosine, a fast one, and their uneven sum."
    trace = Panel("The roof", ("Time (s)", 0, times[-1]), ("Displacement", -1.7, 2.3), alt, height=250)
    trace.axes.set_yticks([-1, 0, 1])

    def sways(amounts: tuple[float, float], time: Array) -> Array:
        return amounts * np.cos(2 * np.pi * time[:, None] / seconds) @ shapes

    fine = np.linspace(0, times[-1], 321)
    for place, (name, (amounts, color, dash)) in enumerate(starts.items()):
        sketch.add(_at_rest(sketch, 4.8 * place, 2.2), sketch.text(4.8 * place + 1.1, -0.9, name))
        width = 2.6 if name == "Both" else 1.3
        trace.axes.plot(fine, sways(amounts, fine)[:, -1], dash, color=color, linewidth=width, label=name)
    trace.legend("upper center", ncols=3, columnspacing=1, handlelength=1.6)

    def draw(time: float) -> View:
        marks, readout = [trace.line([time, time], [-1.7, 1.6], GRAY, 1, ":")], {}
        for place, (name, (amounts, color, _)) in enumerate(starts.items()):
            (now,) = sways(amounts, np.array([time]))
            marks += [*_building(sketch, 4.8 * place, 2.2, 0.9 * now, color), trace.dots(time, now[-1], color)]
            readout[f"{name}: u_1/u_2"] = show(now[0] / now[1], 2)
        return View(marks, readout)

    caption = "In a mode the floors keep one ratio, and pass through zero together. Any other motion is a sum of modes."
    player = Player("time", "Time", times, 0.0, "{:.2f} s", rate=15)
    return Explorer("The modes, swinging", [sketch, trace], [player], draw, caption)


def shares(weights: Quantity, factors: Array, shapes: Array) -> Figure:
    """Draw lateral forces that are proportional to the floor weights, and their expansion into the two modes."""
    alt = "A push in proportion to the weights is the sum of a large one-way push and a small opposed pair."
    panel = Panel("One push, split in two", ("", -0.4, 15), ("", -1.4, 7.4), alt, height=240, sketch=True)
    parts = factors[:, None] * shapes
    columns = (("The weights", 0, INK), ("Mode 1", 5.8, BLUE), ("Mode 2", 12.2, RED))
    for (name, x, color), part in zip(columns, (parts.sum(axis=0), *parts), strict=True):
        panel.add(panel.line([x, x], [0, 2 * _STORY], GRAY, 2), frames.ground(panel, x - 0.4, x + 0.4, 0.25))
        panel.add(panel.text(x - 0.4, -0.9, name, color, align="start"))
        for i, (share, length) in enumerate(zip(part, 3.8 * part * weights.m / weights.m.max(), strict=True), 1):
            y = _STORY * i
            panel.add(panel.arrow((x, y), (x + length, y), color, 2.2), panel.dots(x, y, GRAY))
            label = f"w_{i}" if x == 0 else f"{show(share, 2)} w_{i}"
            panel.add(panel.text(x, y, label, color, align="start", shift=(6, 14)))
    panel.add(panel.text(x, 4.7, sign, size=18) for x, sign in ((4.6, "="), (10.6, "+")))
    return Figure(panel, caption="At each floor the modes' shares add up to the whole weight.")


def histories(time: Quantity, modal: Quantity, direct: analysis.TimeHistory) -> Figure:
    """Plot each mode's base shear, given as the rows of `modal`, and compare their sum with the direct analysis."""
    weight = direct.frame.building.floor_weights.sum()
    t, shears, whole = time.m_as("s"), (modal / weight).m_as(""), (direct.story_shears[:, 0] / weight).m_as("")
    x, top = ("Time (s)", 0, 8), 1.15 * np.abs(whole).max()
    y, shown = ("Base shear over W", -top, 1.35 * top), t <= x[2]
    apart = Panel("Each mode", x, y, "The base shears of the two modes, which peak at different times.", height=260)
    for n, (shear, (color, dash)) in enumerate(zip(shears, _MODE_STYLES, strict=True), 1):
        at = np.abs(shear).argmax()
        apart.axes.plot(t[shown], shear[shown], dash, color=color, linewidth=1.3, label=f"Mode {n}")
        apart.add(apart.dots(t[at], shear[at], color))
    together = Panel("Together", x, y, "The sum of the modes lies on the frame's own time history.", height=260)
    steps = direct.time.m_as("s")
    together.axes.plot(steps[steps <= x[2]], whole[steps <= x[2]], color=PALE, linewidth=4, label="The frame")
    together.axes.plot(t[shown], shears.sum(axis=0)[shown], color=INK, linewidth=1, label="Sum of modes")
    for panel in (apart, together):
        panel.legend("upper center", ncols=2, columnspacing=1)
    return Figure(apart, together, caption="The start of El Centro. A dot marks each mode's peak in the whole record.")


def correlation() -> Figure:
    alt = "The correlation is small until the periods are nearly equal, and more damping widens its peak."
    panel = Panel("Correlation of two modes", ("Ratio of periods b", 0.3, 1), ("ρ", 0, 1.03), alt, height=250)
    ratios = np.linspace(0.3, 1, 141)
    for damping, color, dash in ((0.2, RED, "--"), (0.05, BLUE, "-"), (0.02, GREEN, ":")):
        rho = cqc_correlation(ratios, damping)[-1]
        panel.axes.plot(ratios, rho, dash, color=color, linewidth=2, label=f"ξ = {damping:.0%}")
    panel.legend("upper left")
    return Figure(panel, caption="Modes move in step only if their periods are close. Damping widens what is close.")


class _ModalResponse(NamedTuple):
    periods: Array
    shapes: Array  # a row for each mode
    mass_ratios: Array
    peaks: Array  # of the story shears, in N
    ratios: dict[str, Array]  # each combination rule's estimates, divided by `peaks`


def _shake(weights: Quantity, stiffnesses: Quantity, record: demand.Record) -> _ModalResponse:
    """Add the modes' histories, which is exact for an elastic building."""
    masses, k = (weights / Q(1, "g0")).m_as("kg"), stiffnesses.m_as("N/m")
    frequencies, vectors = natural_modes(masses, np.array([[k.sum(), -k[1]], [-k[1], k[1]]]))
    periods, excitation = 2 * np.pi / frequencies, masses @ vectors
    runs = [demand.oscillator(record, Q(period, "s"), damping=_DAMPING) for period in periods]
    displacements = np.array([np.interp(runs[-1].time.m, run.time.m, run.displacement.m_as("m")) for run in runs])
    unit_shears = k * np.diff((vectors * excitation).T, prepend=0)
    peaks = np.abs(unit_shears.T @ displacements).max(axis=1)
    modal = unit_shears * np.abs(displacements).max(axis=1)[:, None]
    cqc = np.sqrt((modal * (cqc_correlation(periods, _DAMPING) @ modal)).sum(axis=0))
    estimates = zip(_RULES, (np.abs(modal).sum(axis=0), np.hypot(*modal), cqc), strict=True)
    ratios = {rule: estimate / peaks for rule, estimate in estimates}
    return _ModalResponse(periods, vectors.T, excitation**2 / masses.sum(), peaks, ratios)


def rule_ratios(weights: Quantity, stiffnesses: Quantity) -> Mapping[str, Array]:
    """Return each combination rule's story shears, divided by the exact peaks, with a row for each far-field record."""
    runs = [_shake(weights, stiffnesses, record).ratios for record in demand.far_field_records()]
    return {rule: np.array([run[rule] for run in runs]) for rule in _RULES}


def explorer(weights: Quantity, stiffnesses: Quantity) -> Explorer:
    record, (w_1, w_2), (k_1, k_2) = demand.el_centro(), weights.m_as("kN"), stiffnesses
    alt = "The shapes of the two modes."
    shapes = Panel("Mode shapes", ("Shape, scaled to a largest value of 1", -1.15, 1.15), ("Floor", 0, 2.5), alt)
    shapes.axes.set_yticks([0, 1, 2])
    for n, (color, dash) in enumerate(_MODE_STYLES, 1):
        shapes.key(f"Mode {n}", color, dash)
    shapes.legend("upper center", ncols=2)
    alt = "Each rule's estimate of the two story shears, over the peak of the time history."
    bars = Panel("The rules under El Centro", ("", -0.55, 1.55), ("Estimate over true peak", 0, 2.6), alt)
    bars.axes.set_xticks([0, 1], ["Base shear", "Upper story's shear"])
    bars.axes.grid(False, axis="x")
    bars.axes.axhline(1, color=INK, linewidth=1.2)
    places = np.array([0, 1]) + np.array([[-0.3], [0], [0.3]])

    def draw(roof: float, stiffness: float) -> View:
        found = _shake(Q([w_1, roof], "kN"), Q([k_1, stiffness * k_1 * roof / w_1]), record)
        marks: list[Mark] = []
        for shape, (color, dash) in zip(found.shapes, _MODE_STYLES, strict=True):
            scaled = np.append(0, shape * np.sign(shape[-1]) / np.abs(shape).max())
            marks += [shapes.line(scaled, range(3), color, 2, dash), shapes.dots(scaled[1:], [1, 2], color)]
        for (rule, color), row in zip(_RULES.items(), places, strict=True):
            for x, ratio in zip(row, found.ratios[rule], strict=True):
                marks.append(bars.area(x + np.array([-0.13, 0.13, 0.13, -0.13]), [0, 0, ratio, ratio], color, 0.6))
                marks.append(bars.text(x, max(ratio, 1), f"{ratio:.2f}", shift=(0, 9), size=10.5))
                marks.append(bars.text(x, 0, rule, shift=(0, 11), size=10.5))
        readout = {
            "T_1, T_2": show(Q(found.periods, "s"), 2),
            "W_1/W": percent(found.mass_ratios[0], 0),
            "ρ": show(cqc_correlation(found.periods, _DAMPING)[0, 1], 2),
            "Upper shear over w_2": show(found.peaks[1] / (1000 * roof), 2),
        }
        return View(marks, readout)

    own = float(k_2 / w_2 / (k_1 / w_1))
    controls = [
        Slider("roof", "Upper weight w_2", sorted({30, 100, 300, 1000, w_2, w_1}), w_2, "{:.0f} kN"),
        Slider("stiffness", "Upper k/w over lower", sorted({0.25, 0.5, round(own, 2), 1, 1.5, 2, 4, 8}), own, "{:.2f}"),
    ]
    caption = "The lower story stays as it was. With the second slider at 1, each story alone has the same period."
    return Explorer("Two stories, two modes", [shapes, bars], controls, draw, caption)
