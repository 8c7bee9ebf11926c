"""Figures for the chapter on hysteresis and dampers."""

import math
from collections.abc import Callable, Mapping
from functools import cache

import numpy as np

from pbpd_lab import assess, demand
from pbpd_lab.analysis import TimeHistory
from pbpd_lab.assess.devices.dampers import Device, loop_area
from pbpd_lab.design import Design
from pbpd_lab.teaching.drawing import designs, frames
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, DASHES, GRAY, GREEN, INK, ORANGE, PALE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent, show, with_unit
from pbpd_lab.units import Q, Quantity

_PHASE = np.linspace(0, 2 * np.pi, 401)
_SECONDS = 16  # the duration of the part of the record that the explorer uses


def pair(results: Mapping[str, Design]) -> Figure:
    panels = [designs.elevation_panel(result, name) for name, result in results.items()]
    for panel, result in zip(panels, results.values(), strict=True):
        panel.add(designs.elevation(panel, result))
    return Figure(*panels, caption="One office, designed twice. The members that are meant to yield are blue.")


def energies(histories: Mapping[str, TimeHistory]) -> Figure:
    supplied = Q([history.energy.input.max() for history in histories.values()])
    y = (with_unit("Energy", supplied), 0, 1.4 * supplied.magnitude.max())
    panels = []
    for name, history in histories.items():
        energy, time = history.energy, history.time.magnitude[::10]
        alt = f"{name}: the input energy over time, divided into yielding, damping, and what is stored."
        panel = Panel(name, ("Time (s)", 0, time[-1]), y, alt)
        layers = [energy.hysteretic, energy.damping, energy.kinetic + energy.strain]
        labels, colors = ["Yielding", "Damping", "Motion and strain"], [RED, BLUE, PALE]
        panel.axes.stackplot(time, *(layer.magnitude[::10] for layer in layers), labels=labels, colors=colors)
        panel.legend("upper left", reverse=True)
        panels.append(panel)
    return Figure(*panels, caption="Where the work of the ground goes. The red part is paid for in damage.")


def _loop_sketch(title: str, alt: str) -> Panel:
    panel = Panel(title, ("", -1.5, 1.5), ("", -1.15, 1.15), alt, height=280, sketch=True)
    panel.add(panel.arrow((-1.4, 0), (1.4, 0), GRAY, 1), panel.arrow((0, -1.1), (0, 1.1), GRAY, 1))
    panel.add(panel.text(1.38, -0.13, "u", size=13), panel.text(-0.12, 1.05, "F", size=13))
    panel.add(panel.text(1.1, -0.13, "u_0", size=13))
    return panel


def anatomy() -> Figure:
    alt = "A parallelogram loop of area E_D, its secant, and the triangle of area E_S under the secant."
    plastic = _loop_sketch("A yielding spring", alt)
    u, f = [1, 0.4, -1, -0.4, 1], [0.8, -0.8, -0.8, 0.8, 0.8]
    plastic.add(plastic.area(u, f, RED, 0.15), plastic.area([0, 1, 1], [0, 0, 0.8], GREEN, 0.35))
    plastic.add(plastic.line(u, f, RED), plastic.line([-1, 1], [-0.8, 0.8], INK, 1.5, "--"))
    plastic.add(plastic.text(-0.3, 0.3, "E_D", RED, size=14), plastic.text(0.58, 0.17, "E_S", size=14))
    plastic.add(plastic.text(0.42, 0.53, "k_s", size=13), plastic.text(1.17, 0.8, "F_0", size=13))

    alt = "A tilted ellipse. Its height at the greatest displacement gives k′, and its height at zero gives k″."
    viscous = _loop_sketch("A spring and a dashpot", alt)
    x, y = np.sin(_PHASE), 0.65 * np.sin(_PHASE) + 0.5 * np.cos(_PHASE)
    viscous.add(viscous.area(x, y, BLUE, 0.15), viscous.line(x, y, BLUE))
    viscous.add(viscous.line([-1, 1], [-0.65, 0.65], INK, 1.5, "--"), viscous.line(1, [0, 0.65], GRAY, 1, ":"))
    viscous.add(viscous.dots([0, 1], [0.5, 0.65], INK, 4))
    viscous.add(viscous.text(-0.08, 0.62, "k″u_0", align="end", size=13))
    viscous.add(viscous.text(1.08, 0.65, "k′u_0", align="start", size=13))
    caption = "Both loops run clockwise. The dashed line is the secant. The next section explains k′ and k″."
    return Figure(plastic, viscous, caption=caption)


def specimen(displacement: Quantity, force: Quantity, measures: assess.LoopMeasures) -> Figure:
    u, f = displacement.magnitude, force.magnitude
    x = (with_unit("Displacement", displacement), 1.1 * u.min(), 1.1 * u.max())
    y = (with_unit("Force", force), 1.15 * f.min(), 1.15 * f.max())
    loops = Panel("The readings", x, y, "Pinched loops of growing amplitude, two at each, that lose strength.")
    loops.axes.plot(u, f, color=INK, linewidth=1.2)

    cycles = np.arange(1, len(measures.pinching) + 1)
    alt = "From cycle to cycle the stiffness falls fast, and the strength slowly."
    left = Panel("What is left", ("Cycle", 0.5, cycles[-1] + 0.5), ("Share of the best so far", 0, 1.1), alt)
    left.axes.set_xticks(cycles)
    left.axes.plot(cycles, measures.strength_ratio, "o-", label="Strength")
    left.axes.plot(cycles, measures.stiffness_ratio, "s--", label="Secant stiffness")
    left.legend("lower left")
    return Figure(loops, left, caption="A made-up specimen, with the faults that real ones show.")


def viscous() -> Figure:
    alt = "Three loops of equal area. As the exponent falls, the ellipse turns into a lower rectangle."
    shapes = Panel("Equal areas", ("u / u₀", -1.15, 1.15), ("Force / the linear damper's peak", -1.15, 1.15), alt)
    speed = np.cos(_PHASE)
    for exponent, dash in zip((1, 0.4, 0.1), DASHES, strict=False):
        force = np.pi / loop_area(exponent) * np.sign(speed) * np.abs(speed) ** exponent
        shapes.axes.plot(np.sin(_PHASE), force, dash, label=f"α = {exponent}", linewidth=2)
    shapes.legend("center")

    alt = "With a brace of stiffness Cω, half of the damping is lost. With five times that, hardly any is."
    brace = Panel("A flexible brace", ("Stiffness of the brace / Cω", 0, 6), ("Stiffness / Cω", 0, 1.1), alt)
    ratio = np.linspace(0, 6, 200)
    brace.axes.plot(ratio, ratio**2 / (1 + ratio**2), label="Loss, k″", linewidth=2)
    brace.axes.plot(ratio, ratio / (1 + ratio**2), "--", label="Storage, k′", linewidth=2)
    brace.legend("center right")
    return Figure(shapes, brace, caption="The exponent sets the shape, and the brace sets what is delivered.")


def _portal(panel: Panel, left: float, base: float, name: str) -> list[Mark]:
    outline = panel.line(left + np.array([0, 0, 2.4, 2.4]), base + np.array([0, 2.2, 2.2, 0]), INK)
    floor = panel.line([left - 0.1, left + 2.5], base + 2.2, INK, 6)
    return [outline, floor, *frames.ground(panel, left - 0.3, left + 2.7, 0.15), panel.text(left + 1.2, -0.65, name)]


def devices() -> Figure:
    x, y = ("", -0.5, 6.7), ("", -1.0, 3.4)
    alt = "A frame with a dashpot in its diagonal, and one with a sliding plate on top of a pair of braces."
    within = Panel("Absorb it in the story", x, y, alt, height=230, sketch=True)
    within.add(_portal(within, 0, 0, "Viscous"), _portal(within, 3.8, 0, "Friction or yielding"))
    within.add(within.line([0, 2.4], [0, 2.2], GRAY), within.line([0.9, 1.5], [0.825, 1.375], BLUE, 11))
    within.add(within.line([3.8, 5, 6.2], [0, 1.75, 0], GRAY), within.line(5, [1.72, 2.13], BLUE, 22))

    alt = "A frame with a small mass on a spring on its roof, and one that stands on a slab over two bearings."
    without = Panel("Move it elsewhere", x, y, alt, height=230, sketch=True)
    without.add(_portal(without, 0, 0, "Tuned mass"), _portal(without, 3.8, 0.5, "Base isolation"))
    coils = 2.65 + 0.13 * np.array([0, 0, 1, -1, 1, -1, 1, -1, 0, 0])
    without.add(without.line(0.2, [2.2, 2.9], INK), without.line(np.linspace(0.2, 1.4, 10), coils, BLUE))
    without.add(without.line([1.4, 2.1], 2.65, BLUE, 20), without.dots([1.55, 1.95], 2.35, GRAY, 3))
    without.add(without.line([3.6, 6.4], 0.5, INK, 5), [without.line(at, [0.03, 0.43], BLUE, 18) for at in (3.9, 6.1)])
    return Figure(within, without, caption="Four ways to spare a frame. The device is blue.")


def explorer(record: demand.Record, period: Quantity, yield_strength: float, hardening: float) -> Explorer:
    kinds: dict[str, Callable[[float], Device]] = {
        "Viscous, linear": lambda size: assess.ViscousDamper(0.15 * size),
        "Viscous, α = 0.4": lambda size: assess.ViscousDamper(0.15 * size, 0.4, Q(6, "in")),
        "Viscous, on a soft brace": lambda size: assess.ViscousDamper(0.15 * size, stiffness_ratio=0.3),
        "Friction": lambda size: assess.HystereticDamper(0.05 * size, stiffness_ratio=3),
        "Tuned mass": lambda size: assess.TunedMassDamper(0.05 * size),
        "Base isolation": lambda size: assess.Isolator(Q(4, "s"), 0.04 * size, Q(0.4, "in")),
    }
    start = demand.Record(record.acceleration[record.time <= Q(_SECONDS, "s")], record.dt)
    alt = "The deformation of the structure over time, with the device and without it."
    motion = Panel("The structure", ("Time (s)", 0, _SECONDS), ("Deformation (in)", -15, 15), alt)
    reach = Q(yield_strength, "g0") * (period / (2 * math.pi)) ** 2
    motion.axes.axhspan(-reach.m_as("in"), reach.m_as("in"), color=ORANGE, alpha=0.15, linewidth=0)
    motion.key("Bare", GRAY, linewidth=1)
    motion.key("With the device", BLUE)
    motion.legend("lower right", ncols=2)
    alt = "The force in the device against its stroke."
    # The devices differ tenfold in stroke and force, so on common axes most loops would be too small to read.
    loop = Panel("The device", ("Stroke / its peak", -1.1, 1.1), ("Force / its peak", -1.1, 1.1), alt)
    loop.axes.set_yticks([-1, -0.5, 0, 0.5, 1])

    def shake(device: Device | None, intensity: float) -> assess.DampedHistory:
        scaled = start.scaled(intensity)
        return assess.damped_oscillator(scaled, period, device, yield_strength=yield_strength, hardening=hardening)

    @cache
    def shake_bare(intensity: float) -> assess.DampedHistory:
        return shake(None, intensity)

    def trace(run: assess.DampedHistory, color: str, width: float) -> Mark:
        times = np.linspace(0, _SECONDS, 200)
        return motion.line(times, np.interp(times, run.time.magnitude, run.displacement.m_as("in")), color, width)

    def draw(kind: Callable[[float], Device], size: float, intensity: float) -> View:
        bare, run = shake_bare(intensity), shake(kind(size), intensity)
        every = slice(None, None, len(run.time) // 500)
        peak_force = np.abs(run.device_force).max()
        stroke, force = (run.stroke / run.peak_stroke).m_as(""), run.device_force / peak_force
        cycles = loop.line(stroke[every], force[every], BLUE, 1.2)
        values = {
            "Deformation / bare": show(run.peak_displacement / bare.peak_displacement, 2),
            "Acceleration / bare": show(run.peak_acceleration / bare.peak_acceleration, 2),
            "Device force / weight": show(peak_force, 3),
            "Stroke": show(run.peak_stroke.to("in"), 1),
            "Yielding / input": percent(run.energy.hysteretic[-1] / run.energy.input[-1], 0),
        }
        return View([trace(bare, GRAY, 1), trace(run, BLUE, 2), cycles], values)

    controls = [
        Choice("kind", "Device", kinds),
        Slider("size", "Size", [0.25, 0.5, 1, 2, 4], 1, "× {:g}"),
        Slider("intensity", "Intensity", [0.25, 0.5, 1, 1.5], 1, "× {:g}"),
    ]
    caption = (
        f"The force-based frame's oscillator, in the first {_SECONDS} s of one record. It first yields at the edge of "
        "the shaded band. Size 1 is the text's device; it multiplies C, the slip force, the tuned mass or the "
        "bearings' strength. Intensity 1 is the design earthquake. A damper's stroke includes its brace's stretch."
    )
    return Explorer("Choose a device", [motion, loop], controls, draw, caption)
