"""Figures for the path from stress to hinge to mechanism."""

import numpy as np

from pbpd_lab import Building, analysis, components
from pbpd_lab.components.steel_members import interaction_ratio
from pbpd_lab.teaching.drawing import frames
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, GREEN, INK, ORANGE, PALE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent, show
from pbpd_lab.units import Array, Q, Quantity

_YIELD_STRESS, _MODULUS = Q(235, "MPa"), Q(200, "GPa")
_SPAN, _HEIGHT, _SHAPE = 8.0, 4.0, "IPE400"  # the portal, in meters
_COLORS = {"Beam": GREEN, "Sway": BLUE, "Combined": RED}


def _stress_block(panel: Panel, x: float, width: float, curvature_ratio: float) -> list[Mark]:
    """Draw the bending stresses over a depth from −1 to 1. `width` is the length that represents the yield stress."""
    core, edge = 1 / max(curvature_ratio, 1), width * min(curvature_ratio, 1)
    marks = []
    for sign, color in ((1, RED), (-1, BLUE)):
        outline = (x - sign * np.array([0, edge, edge, 0]), sign * np.array([0, core, 1, 1]))
        marks += [panel.area(*outline, color, 0.3), panel.line(*outline, color, 1.5)]
    return [*marks, panel.line(x, [-1.08, 1.08], INK, 1.2)]


def stress_blocks() -> Figure:
    alt = "Stress against strain: a straight rise to the yield stress, and then a long level plateau."
    steel = Panel(
        "Idealized steel", ("Strain ÷ yield strain", 0, 8), ("Stress ÷ yield stress", 0, 1.3), alt, height=230
    )
    steel.add(steel.line([0, 1, 8], [0, 1, 1], INK), steel.line([5, 4], [1, 0], GRAY, 1.4, "--"))
    steel.add(steel.text(0.5, 0.5, "slope E", align="start", shift=(8, 0)), steel.text(3, 1, "yielding", shift=(0, 11)))
    steel.add(steel.text(4.5, 0.5, "unloading", GRAY, align="start", shift=(8, 0)))
    alt = "Three stress diagrams: two triangles at first yield, then trapezoids, and at last two rectangles."
    blocks = Panel("Stress through the depth", ("", -1, 5), ("", -1.6, 1.5), alt, height=230, sketch=True)
    for x, ratio, name in ((0, 1, "First yield, M_y"), (2, 2.5, "Partly plastic"), (4, np.inf, "Fully plastic, M_p")):
        blocks.add(_stress_block(blocks, x, 0.6, ratio), blocks.text(x, -1.4, name))
        blocks.add(blocks.text(x - 0.3, 1.22, "F_y", RED))
    blocks.add(blocks.arrow((4.85, 0.5), (4.05, 0.5), RED), blocks.text(4.5, 0.72, "C", RED))
    blocks.add(blocks.arrow((3.95, -0.5), (3.15, -0.5), BLUE), blocks.text(3.5, -0.28, "T", BLUE))
    return Figure(steel, blocks, caption="No fiber can pass F_y. Compression is red and tension is blue.")


def _outline(shape: components.Section, inner: float) -> tuple[Array, Array]:
    """The upper half of a section, from `inner` outward. Lengths are in half-depths."""
    half = shape.si.depth / 2
    web, flange = shape.si.web_thickness / 2 / half, shape.si.flange_width / 2 / half
    under = max(1 - shape.si.flange_thickness / half, inner)
    x, y = np.array([web, web, flange, flange]), np.array([inner, under, under, 1])
    return np.append(x, -x[::-1]), np.append(y, y[::-1])


def section_explorer() -> Explorer:
    shapes = {
        "IPE400": components.section("IPE400"),
        "Solid rectangle": components.plate_section(*(Q(size, "mm") for size in (400, 120, 20, 120))),
    }
    ratios = np.linspace(0, 8, 81)
    curves = {}
    for name, shape in shapes.items():
        first_yield = components.moment_curvature(shape, _YIELD_STRESS, _MODULUS).yield_curvature
        curves[name] = components.moment_curvature(shape, _YIELD_STRESS, _MODULUS, ratios * first_yield)
    alt = "A cross-section with its yielded parts colored, beside its stress diagram."
    sketch = Panel("Section and stress", ("", -0.7, 2.7), ("", -1.35, 1.2), alt, sketch=True)
    sketch.add(sketch.line([-0.6, 2.6], 0, PALE, 1, "-."), sketch.text(0, -1.22, "yielded steel in color", GRAY))
    sketch.add(sketch.text(1.7, -1.22, "stress", GRAY))
    alt = "Moment against curvature, rising toward the plastic moment."
    plot = Panel(
        "Moment against curvature", ("Curvature ÷ yield curvature", 0, 8.2), ("M ÷ plastic moment", 0, 1.1), alt
    )
    plot.add(plot.line([0, 8.2], 1, GRAY, 1, "--"))
    heights = {name: (curve.moment / curve.plastic_moment).m_as("") for name, curve in curves.items()}
    plot.add([plot.line(ratios, height, PALE, 1.5) for height in heights.values()])

    def draw(ratio: float, name: str) -> View:
        n, marks = int(np.abs(ratios - ratio).argmin()), []
        for sign, color in ((1, RED), (-1, BLUE)):
            x, y = _outline(shapes[name], 0)
            marks.append(sketch.area(x, sign * y, PALE, 1))
            if ratio > 1:
                x, y = _outline(shapes[name], 1 / ratio)
                marks.append(sketch.area(x, sign * y, color, 1))
        marks += _stress_block(sketch, 1.7, 0.75, ratio)
        marks += [plot.line(ratios[: n + 1], heights[name][: n + 1], INK), plot.dots(ratio, heights[name][n])]
        readout = {
            "Moment": show(curves[name].moment[n], 0),
            "M/M_p": percent(heights[name][n]),
            "Depth still elastic": percent(1 / max(ratio, 1), 0),
            "Shape factor": f"{curves[name].shape_factor:.2f}",
        }
        return View(marks, readout)

    controls = [
        Slider("ratio", "Curvature φ/φ_y", ratios[::2], 1.4, "{:.1f}"),
        Choice("name", "Section", {name: name for name in shapes}),
    ]
    return Explorer("Bend a section", [sketch, plot], controls, draw)


def cantilever(shape: components.Section, yield_stress: Quantity, modulus: Quantity) -> Figure:
    """Compare a cantilever with distributed plasticity and one with a concentrated plastic hinge."""
    landmarks = components.moment_curvature(shape, yield_stress, modulus)
    phi = np.append(0, np.geomspace(0.002, 300, 600))
    curve = components.moment_curvature(shape, yield_stress, modulus, phi * landmarks.yield_curvature)
    m, factor = (curve.moment / curve.plastic_moment).m_as(""), curve.shape_factor

    alt = "A cantilever with a load at its tip. Wedges of yielded steel reach a short way out from the support."
    sketch = Panel("Where it yields", ("", -0.08, 1.08), ("", -0.5, 0.3), alt, height=260, sketch=True)
    x, core = 1 - m[phi >= 1], 0.08 / phi[phi >= 1]
    sketch.add(sketch.area([0, 1, 1, 0], [-0.08, -0.08, 0.08, 0.08], PALE, 0.7))
    for sign, color in ((1, BLUE), (-1, RED)):
        sketch.add(sketch.area(np.append(x, 0), sign * np.append(core, 0.08), color, 1))
    sketch.add(sketch.line(0, [-0.14, 0.14], INK, 4), sketch.arrow((0.99, 0.24), (0.99, 0.09)))
    sketch.add(sketch.line([0, 0, x[0], x[0]], [0.16, 0.18, 0.18, 0.16], INK, 1), sketch.text(x[0] / 2, 0.23, "L_p"))
    sketch.add(sketch.area([0, 1, 0], [-0.45, -0.45, -0.22], GRAY, 0.25), sketch.text(0, -0.22, "M_p", shift=(-13, 0)))
    level = -0.45 + 0.23 / factor
    sketch.add(sketch.line([x[0], x[0]], [-0.08, -0.45], GRAY, 1, ":"), sketch.dots(x[0], level, INK, 3))
    sketch.add(sketch.text(x[0], level, "M_y", align="start", shift=(6, 8)), sketch.text(0.35, -0.4, "moment", GRAY))

    # By the moment-area method, the tip deflection is the first moment of the curvature diagram. The distance from the
    # tip is proportional to M.
    area = np.cumsum(np.diff(m) * (phi[1:] * m[1:] + phi[:-1] * m[:-1]) / 2)
    deflection = 3 * area / m[1:] ** 2 / factor
    alt = "Load against tip deflection. The curve for spreading yield only rounds the corner of the hinge model."
    x_axis, y_axis = ("Tip deflection ÷ that at the corner", 0, 2), ("Load ÷ collapse load", 0, 1.1)
    plot = Panel("What the hinge misses", x_axis, y_axis, alt, height=260)
    plot.axes.plot([0, 1, 2], [0, 1, 1], "--", color=INK, label="Hinge at a point")
    plot.axes.plot([0, *deflection, 2], [0, *m[1:], 1], color=RED, label="Yielding spreads")
    plot.legend("lower right")
    return Figure(sketch, plot, caption=f"An {shape} cantilever as its support reaches M_p.")


def interaction(shape: components.Section) -> Figure:
    alt = "A fully plastic stress block. A central band carries the axial force, and the outer parts the moment."
    sketch = Panel("Sharing the section", ("", -1.5, 2.3), ("", -1.2, 1.2), alt, height=260, sketch=True)
    for low, high, side, color, words in (
        (0.35, 1, -0.9, RED, "compression, for M"),
        (-0.35, 0.35, -0.9, ORANGE, "compression, for P"),
        (-1, -0.35, 0.9, BLUE, "tension, for M"),
    ):
        sketch.add(sketch.area([0, side, side, 0], [low, low, high, high], color, 0.45))
        sketch.add(sketch.text(max(side, 0) + 0.1, (low + high) / 2, words, align="start"))
    sketch.add(sketch.line(0, [-1.08, 1.08], INK, 1.2), sketch.text(-1.15, 0, "a"))
    sketch.add(sketch.line([-0.96, -1.03, -1.03, -0.96], [-0.35, -0.35, 0.35, 0.35], INK, 1))

    y = np.linspace(0, shape.si.depth / 2, 601)[1:]
    width = np.where(y > y[-1] - shape.si.flange_thickness, shape.si.flange_width, shape.si.web_thickness)
    p, m = np.cumsum(width) / width.sum(), 1 - np.cumsum(width * y) / (width @ y)
    alt = "Moment capacity against axial force. It falls slowly at first, and then almost in a straight line."
    plot = Panel("What is left for moment", ("P ÷ squash load", 0, 1), ("M ÷ plastic moment", 0, 1.05), alt, height=260)
    plot.axes.plot(p, 1 - p**2, ":", color=GRAY, label="Rectangle")
    plot.axes.plot(p, m, color=BLUE, label=f"{shape}, plates only")
    scale = np.array([interaction_ratio(*point) for point in zip(p, m, strict=True)])
    plot.axes.plot(p / scale, m / scale, "--", color=RED, label="Two-line rule")
    plot.legend("lower left")
    return Figure(sketch, plot, caption="Axial force takes the steel nearest the axis, which bending needs least.")


def fixed_beam() -> Figure:
    x = np.linspace(0, 1, 41)
    alt = "Two parabolas with the same end moments. The later one sags twice as far at midspan."
    moments = Panel("Moments", ("Position x/L", 0, 1), ("M ÷ plastic moment (sagging down)", 1.25, -1.25), alt)
    moments.axes.axhline(0, color=INK, linewidth=1)
    for load, name, dash, color in ((12, "First hinges", "--", BLUE), (16, "Collapse", "-", RED)):
        moments.axes.plot(x, load * x * (1 - x) / 2 - 1, dash, color=color, label=name)
    moments.legend("upper center")
    alt = "Load against deflection in three straight lines: fixed ends, hinged ends, and a level mechanism."
    curve = Panel(
        "Load against deflection",
        ("Midspan deflection ÷ that at first hinges", 0, 4),
        ("wL² ÷ plastic moment", 0, 19),
        alt,
    )
    collapse = 1 + 5 * (16 - 12) / 12  # a simple span is five times as flexible
    curve.add(curve.line([0, 1, collapse, 4], [0, 12, 16, 16], INK), curve.dots(1, 12, BLUE), curve.dots(collapse, 16))
    curve.add(curve.text(1, 12, "the ends hinge", BLUE, align="start", shift=(8, -8)))
    curve.add(curve.text(collapse, 16, "midspan hinges", RED, shift=(0, 14)))
    return Figure(moments, curve, caption="A beam with fixed ends under a growing uniform load.")


def _portal_panel(title: str, alt: str, height: int) -> Panel:
    panel = Panel(title, ("", -1.8, _SPAN + 1.4), ("", -0.5, _HEIGHT + 1.5), alt, height=height, sketch=True)
    panel.add(frames.ground(panel, -0.6, _SPAN + 0.6, 0.22))
    panel.add(panel.line([0, 0, _SPAN, _SPAN], [0, _HEIGHT, _HEIGHT, 0], PALE, 1))
    panel.add(panel.arrow((-1.5, _HEIGHT), (-0.2, _HEIGHT), GRAY), panel.text(-0.9, _HEIGHT, "H", GRAY, shift=(0, 11)))
    panel.add([panel.arrow((x, _HEIGHT + 0.85), (x, _HEIGHT + 0.25), GRAY, 1) for x in np.linspace(0, _SPAN, 9)])
    panel.add(panel.line([0, _SPAN], _HEIGHT + 0.85, GRAY, 1), panel.text(_SPAN / 2, _HEIGHT + 1.2, "w", GRAY))
    return panel


def _mechanism(panel: Panel, name: str, hinge: float) -> list[Mark]:
    """One of the portal's mechanisms, with its sagging hinge `hinge` meters from the left."""
    theta = 0.2
    sway = 0 if name == "Beam" else theta * _HEIGHT
    x = np.array([0, sway, sway + hinge, sway + _SPAN, _SPAN])
    y = np.array([0, _HEIGHT, _HEIGHT - theta * hinge, _HEIGHT, 0])
    hinged = [1, 2, 3] if name == "Beam" else [0, 2, 3, 4]
    return [panel.line(x, y, INK), panel.dots(x[hinged], y[hinged], _COLORS[name], 5.5)]


def portal_mechanisms() -> Figure:
    panels = []
    for name, hinge, alt, turns in (
        ("Beam", 4, "The beam folds at its ends and its middle.", {(0.5, 3.3): "θ", (4, 2.6): "2θ", (7.5, 3.3): "θ"}),
        ("Sway", 0, "The columns tilt and the beam stays level.", {(1.2, 3.5): "θ", (8.1, 3.5): "θ"}),
        ("Combined", 3, "The columns tilt and the beam folds.", {(3.8, 2.8): "θL/(L−x)", (7.4, 3.15): "θL/(L−x)"}),
    ):
        panel = _portal_panel(f"{name} mechanism", alt, 220)
        if name != "Beam":
            turns |= {(0.6, 0.45): "θ", (7.5, 0.45): "θ"}
        panel.add(
            _mechanism(panel, name, hinge), [panel.text(*at, words, _COLORS[name]) for at, words in turns.items()]
        )
        panels.append(panel)
    panel.add(panel.line([0.8, 0.8, 3.8, 3.8], [2.1, 1.95, 1.95, 2.1], GRAY, 1), panel.text(2.3, 1.6, "x", GRAY))
    return Figure(
        *panels, caption="Three ways for a portal to collapse, with the angle through which each hinge turns."
    )


def portal_moments(push: analysis.Pushover) -> Figure:
    alt = "The portal's moment diagram at collapse. It reaches the plastic moment at the four hinges only."
    sketch = frames.frame_panel(push.frame, "Moments at collapse", alt, left=0.2, right=0.2, height=260)
    state = push.state_at(push.roof_drift[-1])
    sketch.add(frames.moment_diagram(sketch, state, 1.1 / state.si.peak_moments.max()))
    sketch.add(frames.hinge_dots(sketch, push.frame, push.hinges_at(push.roof_drift[-1])))
    alt = "Lateral load against drift, bending over at each hinge and ending level."
    x, y = ("Drift (%)", 0, 100 * push.roof_drift[-1]), ("Lateral load H (kN)", 0, 1.15 * push.strength.m_as("kN"))
    curve = Panel("The way there", x, y, alt, height=260)
    curve.add(curve.line(100 * push.roof_drift, push.base_shear.m_as("kN"), INK))
    for number, event in enumerate(push.events, 1):
        curve.add(frames.badge(curve, 100 * event.roof_drift, event.base_shear.m_as("kN"), number, event))
    names = {"beam 1-1": "beam", "column 1-1": "left column", "column 1-2": "right column"}
    order = ", ".join(f"({n}) {names[event.member]} {event.location}" for n, event in enumerate(push.events, 1))
    return Figure(sketch, curve, caption=f"Moments are drawn on the tension side. The hinges in order: {order}.")


def load_factors(gravity: float, lateral: float) -> tuple[dict[str, float], float]:
    """Return the collapse load factor of each mechanism, and x/L of the span hinge in the combined mechanism.

    `gravity` is wL²/Mp, and `lateral` is Hh/Mp.
    """
    x = np.linspace(0, 0.5, 501)
    combined = (2 + 2 / (1 - x)) / (lateral + gravity * x / 2)
    factors = {"Beam": 16 / gravity, "Sway": 4 / lateral, "Combined": float(combined.min())}
    return factors, float(x[combined.argmin()])


def portal(load: Quantity) -> analysis.Frame:
    story = Building(Q([_HEIGHT], "m"), Q([400], "kN"))
    return analysis.moment_frame(story, Q([_SPAN], "m"), _SHAPE, _SHAPE, _YIELD_STRESS, _MODULUS, beam_loads=load)


def portal_explorer() -> Explorer:
    strength = components.section(_SHAPE).plastic_moment(_YIELD_STRESS).m_as("kN*m")
    unit_w, unit_h = strength / _SPAN**2, strength / _HEIGHT
    alt = "Lateral against gravity load. The safe region is bounded by a level line, a curve and an upright line."
    plot = Panel("The loads it can carry", ("Gravity load w (kN/m)", 0, 90), ("Lateral load H (kN)", 0, 400), alt)
    g = np.linspace(4, 16, 30)
    edge = 2 + 2 * np.sqrt(g) - g / 2
    plot.axes.fill(unit_w * np.r_[0, 0, g, 16], unit_h * np.r_[0, 4, edge, 0], color=PALE, alpha=0.3)
    for name, w, h, at in (
        ("Sway", [0, 4], [4, 4], (10, 330)),
        ("Combined", g, edge, (62, 290)),
        ("Beam", [16, 16], [2, 0], (83.5, 80)),
    ):
        plot.add(plot.line(unit_w * np.array(w), unit_h * np.array(h), _COLORS[name], 2.5))
        plot.add(plot.text(at[0], at[1], name, _COLORS[name]))
    loads = np.arange(5, 80, 10.0)
    limits = [analysis.limit_load(portal(Q(load, "kN/m")), [1]).base_shear.m_as("kN") for load in loads]
    plot.add(plot.dots(loads, limits, INK, 3, hollow=True))
    sketch = _portal_panel("The mechanism that wins", "The portal in the mechanism that forms first.", 290)

    def draw(w: float, h: float) -> View:
        factors, x = load_factors(w / unit_w, h / unit_h)
        governing = min(factors, key=lambda name: round(factors[name], 9))
        factor = factors[governing]
        marks = [
            plot.line([0, w * max(factor, 1)], [0, h * max(factor, 1)], GRAY, 1.2, "--"),
            plot.dots(w * factor, h * factor, _COLORS[governing], 6),
            plot.dots(w, h, INK),
            *_mechanism(sketch, governing, _SPAN * (0.5 if governing == "Beam" else x)),
            sketch.text(_SPAN / 2, 1.4, governing, _COLORS[governing], size=14),
        ]
        readout = {f"λ, {name.lower()}": f"{value:.2f}" for name, value in factors.items()}
        return View(marks, readout | {"Under these loads it": "stands" if factor > 1 else "collapses"})

    controls = [
        Slider("w", "Gravity w", np.arange(5, 86, 5), 40, "{:g} kN/m"),
        Slider("h", "Lateral H", np.arange(25, 351, 25), 150, "{:g} kN"),
    ]
    caption = (
        "The small solid dot is your pair of loads, and the large one is that pair times λ. The boundary is from "
        "virtual work, and the rings are from limit analysis."
    )
    return Explorer("Which mechanism wins?", [plot, sketch], controls, draw, caption)
