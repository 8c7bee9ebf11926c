"""Figures for the chapter on truss moment frames."""

from dataclasses import replace

import numpy as np

from pbpd_lab import analysis, design
from pbpd_lab.components import section
from pbpd_lab.components.double_channels import double_channel
from pbpd_lab.design.systems.truss_frame.model import Truss
from pbpd_lab.design.systems.truss_frame.system import expected_shear
from pbpd_lab.errors import DeformationLimitError, InputError, NoSizeError
from pbpd_lab.teaching.drawing import designs, frames
from pbpd_lab.teaching.drawing.explorer import Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, DASHES, GRAY, INK, ORANGE, PALE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import show
from pbpd_lab.units import Array, Quantity

_NO_DESIGN = {DeformationLimitError: "The hinges cannot take the rotation", NoSizeError: "No shape is large enough"}
_TRUSS, _HEIGHT = Truss(span=12.0, depth=1.2, segment=4.0), 5.0


def _half(truss: Truss, height: float) -> Array:
    """Return the left column and the braced part of the truss as one path of complex points that ends on the post."""
    top, bottom, steps = 1j * height, 1j * (height - truss.depth), np.arange(truss.diagonals + 1)
    zigzag = steps * truss.run + np.where(steps % 2, bottom, top)
    return np.concatenate([[0], zigzag, [top, bottom, truss.side + bottom, truss.side + top]])


def _bay(panel: Panel, truss: Truss, height: float, drift: float, color: str, segment_color: str) -> list[Mark]:
    half = _half(truss, height)
    left, right = half * (1 - 1j * drift), truss.span - half.conj() * (1 - 1j * drift)
    marks = [panel.line(side.real, side.imag, color, 1.6) for side in (left, right)]
    for ends in np.array([left[-2:], right[-2:]]).T:
        marks.append(panel.line(ends.real, ends.imag, segment_color, 2.5))
        if drift:
            marks.append(panel.dots(ends.real, ends.imag, segment_color, 4))
    return marks


def where_to_yield() -> Figure:
    span = _TRUSS.span
    alt = "A truss between two columns. Its middle third has no diagonals."
    sketch = Panel("The special segment", ("", -0.7, 12.7), ("", -1.3, 6.3), alt, height=250, sketch=True)
    sketch.add(frames.ground(sketch, -0.5, span + 0.5, 0.25), _bay(sketch, _TRUSS, _HEIGHT, 0, INK, BLUE))
    sketch.add(
        frames.dimension(sketch, (0, -0.9), (span, -0.9), "L"),
        frames.dimension(sketch, (4, 5.7), (8, 5.7), "L_s", above=True),
    )
    for x, words, color in ((2, "braced", GRAY), (6, "open", BLUE), (10, "braced", GRAY)):
        sketch.add(sketch.text(x, 3.2, words, color))
    alt = "Shear from sway is the same all along the span. Shear from gravity passes through zero at midspan."
    shear = Panel("Shear in the truss", ("Position, x/L", 0, 1), ("Shear (any scale)", -1.2, 1.2), alt, height=250)
    shear.axes.axvspan(1 / 3, 2 / 3, color=BLUE, alpha=0.12, linewidth=0)
    shear.axes.plot([0, 1], [-0.6, -0.6], color=RED, linewidth=2, label="Sway")
    shear.axes.plot([0, 1], [1, -1], "--", color=INK, linewidth=2, label="Gravity")
    shear.axes.set_yticks([0])
    shear.legend("upper right")
    return Figure(sketch, shear, caption="At midspan, only the earthquake needs the diagonals.")


def _free_body() -> Panel:
    alt = "Half a truss. Each chord carries half the segment's shear, and a couple at the column holds them."
    panel = Panel("Half a truss", ("", -1.9, 7.3), ("", 2.0, 6.4), alt, height=250, sketch=True)
    half, bottom = _half(_TRUSS, _HEIGHT)[1:], _HEIGHT - _TRUSS.depth
    panel.add(panel.line(half.real, half.imag, INK, 1.6))
    for y, arrow, shift in (
        (_HEIGHT, [(-1.3, _HEIGHT), (-0.1, _HEIGHT)], 12),
        (bottom, [(-0.1, bottom), (-1.3, bottom)], -12),
    ):
        panel.add(panel.line([4, 6], y, BLUE, 2.5), panel.dots(4, y, BLUE, 4))
        panel.add(
            panel.arrow((6, y - 0.85), (6, y - 0.05), RED), panel.text(6.15, y - 0.5, "V_ne/2", RED, align="start")
        )
        panel.add(panel.arrow(arrow[0], arrow[1], RED), panel.text(-0.7, y, "N_c", RED, shift=(0, shift)))
    panel.add(
        panel.text(-0.3, _HEIGHT - _TRUSS.depth / 2, "d", size=13),
        frames.dimension(panel, (0, 2.4), (6, 2.4), "L/2", above=True),
    )
    panel.add(panel.text(2, 5.35, "chord", GRAY), panel.text(4.1, 4.4, "post", GRAY, align="start"))
    return panel


def mechanism() -> Figure:
    alt = "The columns tilt and carry the braced parts with them. The segment's chords hinge at both ends."
    panel = Panel("The mechanism", ("", -0.7, 13.2), ("", -0.8, 6.3), alt, height=250, sketch=True)
    panel.add(frames.ground(panel, -0.5, _TRUSS.span + 0.5, 0.25), _bay(panel, _TRUSS, _HEIGHT, 0, PALE, PALE))
    panel.add(_bay(panel, _TRUSS, _HEIGHT, 0.1, INK, BLUE), panel.dots([0, _TRUSS.span], 0, BLUE, 4))
    panel.add(panel.text(12.7, 2.4, "θ", size=13), panel.text(6.3, 2.6, "each hinge turns θL/L_s", BLUE))
    caption = "Blue dots are hinges. The free body is cut at midspan, where sway leaves the chords with shear alone."
    return Figure(panel, _free_body(), caption=caption)


def _box(panel: Panel, x: tuple[float, float], y: tuple[float, float], color: str, opacity: float) -> Mark:
    return panel.area([x[0], x[1], x[1], x[0]], [y[0], y[0], y[1], y[1]], color, opacity)


def _end_of_segment() -> Panel:
    alt = "Both chords run on unbroken past the post. Their plates stop at its inner face, and the hinges lie beyond."
    panel = Panel("The end of the segment", ("", -4.2, 3.4), ("", -1.5, 4.4), alt, height=260, sketch=True)
    panel.add(_box(panel, (-0.75, 0), (0.3, 2.7), GRAY, 0.35), panel.line([-2.6, -0.8], [0.35, 2.65], GRAY, 5))
    for y in (0, 3):
        panel.add(_box(panel, (-4, 0), (y - 0.2, y + 0.2), ORANGE, 0.6), panel.dots(0.2, y, BLUE, 5))
        panel.add([panel.line([-4, 3.2], y + side, INK, 1.6) for side in (-0.3, 0.3)])
    panel.add(panel.line(0, [-1.2, 3.6], GRAY, 1, "--"), panel.arrow((2.9, -0.8), (0.05, -0.8), GRAY, 1))
    panel.add(panel.text(1.5, -1.15, "L_s", size=13), panel.text(-2, 3.75, "plates, from the column", ORANGE))
    panel.add(panel.text(1.7, 3.75, "bare channels", BLUE), panel.text(0.15, 1.5, "post", GRAY, align="start"))
    return panel


def _plated_chord() -> Panel:
    alt = "Two channels back to back, with a gap for the gusset. A plate lies on each web, between the flanges."
    panel = Panel("Through a plated chord", ("", -10, 10), ("", -8.6, 8), alt, height=260, sketch=True)
    for way in (1, -1):
        panel.add(panel.line(way * np.array([3.5, 0.6, 0.6, 3.5]), [5.8, 5.8, -5.8, -5.8], INK, 5))
        panel.add(_box(panel, (0.85 * way, 1.35 * way), (-4.9, 4.9), ORANGE, 0.9))
    panel.add(panel.text(1.8, 0, "plate", ORANGE, align="start"), panel.text(-4, 5.8, "channel", align="end"))
    panel.add(panel.text(0, -7.3, "gap for the gussets", GRAY))
    return panel


def chord_detail() -> Figure:
    caption = "The channels are never cut. Blue dots are the hinges. Gussets and welds are not drawn."
    return Figure(_end_of_segment(), _plated_chord(), caption=caption)


def expected_shears(span: Quantity, yield_stress: Quantity, modulus: Quantity) -> Figure:
    alt = "Expected over nominal shear for three chords. It climbs steeply as the segment shortens, most for deep ones."
    panel = Panel(f"In a span of {show(span, 0)}", ("Segment over span", 0.1, 0.5), ("Vne / Vn", 0, 4), alt)
    ratios, length = np.linspace(0.15, 0.5, 50), span.m_as("m")
    for name, dash in zip(("C15x33.9", "C12x25", "C8x11.5"), DASHES, strict=False):
        pair = double_channel(section(name))
        moment = pair.plastic_moment(yield_stress).m_as("N*m")
        given = (1.1, moment, modulus.m_as("Pa"), pair.si.inertia, length, ratios * length)
        shears = expected_shear(*given)
        panel.axes.plot(ratios, shears * ratios * length / (4 * moment), dash, linewidth=2, label=str(pair))
    panel.legend("upper right")
    return Figure(panel, caption="What the rest of the frame must carry, for each unit of the segment's strength.")


def explorer(result: design.Design) -> Explorer:
    building, span = result.building, float(result.system.si.spans[0])
    alt = "One bay of the first story, with the segment at its chosen length."
    height = float(building.si.heights[0])
    sketch = Panel("First story", ("", -0.5, span + 0.5), ("", -0.6, height + 1.2), alt, height=260, sketch=True)
    sketch.add(frames.ground(sketch, -0.4, span + 0.4, 0.25))
    alt = "The expected shear of each story's segment, over its nominal strength."
    y = ("Story", 0.5, building.stories + 0.5)
    excess = Panel("What the rest must carry", ("Vne over 4Mp/Ls", 0, 4), y, alt, height=260)
    excess.axes.set_yticks(range(1, building.stories + 1))
    excess.axes.axvline(1, color=GRAY, linestyle="--", linewidth=1)
    names = ("V/W", "Hinge rotation", "Period of the model", "Steel in segments", "All steel")

    def draw(target: float, ratio: float) -> View:
        system = replace(result.system, segment_ratio=ratio)  # type: ignore[call-arg]
        truss = Truss(span, result.si["d"].value, ratio * span)
        marks = _bay(sketch, truss, height, 0, INK, BLUE)
        try:
            trial = design.pbpd(building, system, design.Objective(result.governing.spectrum, target))
        except InputError as error:
            why = designs.why_no_design(error, _NO_DESIGN)
            return View([*marks, sketch.text(span / 2, height / 3, why, RED)], dict.fromkeys(names, "–"))
        sheet, segments = trial.si.values, trial.of_kind("segment")
        marks.append(designs.profile(excess, sheet["V_ne"] * sheet["L_s"] / (4 * sheet["M_p"])))
        marks.append(sketch.text(span / 2, height, segments[0].size, BLUE, shift=(0, 12)))
        marks.append(sketch.text(span / 2, height / 3, f"other chords: {trial.of_kind('chord')[0].size}", GRAY))
        values = (
            trial.base_shear.coefficient,
            f"{sheet['γ_p']:.3f} rad",
            analysis.modes(trial.frame).periods[0],
            sum(segment.steel_weight for segment in segments),
            trial.steel_weight,
        )
        return View(marks, dict(zip(names, values, strict=True)))

    controls = [
        Slider("target", "Target drift", [0.015, 0.0175, 0.02, 0.0225, 0.025], 0.02, "{:.2%}"),
        Slider("ratio", "Segment over span", np.arange(3, 11) / 20, 0.3, "{:.2f}"),
    ]
    return Explorer("How long a segment?", [sketch, excess], controls, draw, "Every setting is a new design.")
