"""Figures for the beams and column trees of the three-bay office."""

import numpy as np

from pbpd_lab import Building, analysis, components, demand, design
from pbpd_lab.examples.office import OFFICE
from pbpd_lab.teaching.drawing import frames, mechanisms
from pbpd_lab.teaching.drawing.explorer import Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, INK, PALE, RED, Figure, Panel
from pbpd_lab.teaching.drawing.text import percent, show
from pbpd_lab.units import Q, Quantity

_BAYS, _OFFSET, _LOAD = Q([30, 30, 30], "ft"), Q(1, "ft"), Q(1, "kip/ft")
_POINT_LOADS = {4: Q(7.5, "kip"), 2: Q(15, "kip")}  # on an exterior and an interior column line
_YIELD_STRESS, _MODULUS = Q(50, "ksi"), Q(29_000, "ksi")
_TRUE_OVERSTRENGTH = 1.1 * 1.1
_TARGET, _PUSH = 0.02, 0.04


def mechanism() -> Figure:
    # Only the frame's outline is drawn, so its shapes do not matter.
    frame = analysis.moment_frame(OFFICE, _BAYS, "W24x62", "W24x62", _YIELD_STRESS, _MODULUS)
    alt = "A three-bay frame tilts as a whole, with hinges at all beam ends and the four column bases."
    whole = mechanisms.sway_mechanism(frame, (1, 2, 3, 4), "The chosen mechanism", alt)
    alt = "One beam between tilted columns. Its stubs tilt with the columns, and its middle part tilts the other way."
    beam = Panel("One of its beams", ("", -1.2, 11.2), ("", -4.2, 3), alt, height=320, sketch=True)
    theta, e, span = 0.25, 1.8, 10
    x, y = [0, e, span - e, span], [0, -theta * e, theta * e, 0]
    for at in (0, span):
        beam.add(beam.line(at, [-3.6, 2.4], PALE, 1), beam.line(at + theta * np.array([-2, 2]), [-2, 2], INK, 3))
        beam.add(beam.text(at + 0.25, 2.3, "θ"))
    beam.add(beam.line([0, span], 0, PALE, 1), beam.line(x, y, INK, 2.5), beam.dots(x[1:3], y[1:3], BLUE, 5.5))
    beam.add(beam.text(e + 0.3, -1.1, "θL/L′", BLUE), beam.text(span - e - 0.3, 1.1, "θL/L′", BLUE))
    for start, end, level, name in (
        (0, e, -2.6, "e"),
        (e, span - e, -2.6, "L′"),
        (span - e, span, -2.6, "e"),
        (0, span, -3.5, "L"),
    ):
        middle = (start + end) / 2
        beam.add([beam.arrow((middle, level), (tip, level), GRAY, 1) for tip in (start, end)])
        beam.add(beam.text(middle, level, name, shift=(0, 9)))
    return Figure(whole, beam, caption="A hinge that stands off the centerline turns further than the column does.")


def beam_free_body() -> Figure:
    alt = "The beam between its hinges, with a moment and a shear at each end, and the stub that joins it to a column."
    panel = Panel("From hinge to column", ("", -1.4, 12.2), ("", -2.6, 2.6), alt, height=190, sketch=True)
    panel.add(panel.line([0, 6, np.nan, 9.6, 11.5], 0, INK, 3), panel.line(11.5, [-2, 2], INK, 4))
    panel.add([panel.arrow((x, 0.9), (x, 0.15), GRAY, 1) for x in (1, 2, 3, 4, 5, 10.2, 10.9)])
    panel.add(panel.text(3, 1.3, "w", GRAY), panel.text(3, -0.6, "L′"), panel.text(10.6, -0.6, "e"))
    # Sway to the right turns both ends of the beam clockwise, and the stub the other way.
    for x, start, end in ((0, 4.1, 2.2), (6, 0.95, -0.95), (9.6, 2.2, 4.1)):
        angles = np.linspace(start, end, 12)
        arc = np.column_stack([x + 0.75 * np.cos(angles), 0.75 * np.sin(angles)])
        panel.add(panel.line(arc[:-2, 0], arc[:-2, 1], BLUE, 1.6), panel.arrow(tuple(arc[-5]), tuple(arc[-1]), BLUE))
    panel.add([panel.text(x, 1.1, "M_pr", BLUE) for x in (-0.7, 6.8, 8.7)], panel.dots([0, 6, 9.6], 0, BLUE, 4))
    panel.add(panel.arrow((6, -1.7), (6, -0.2), RED), panel.text(6, -2.1, "V_h", RED))
    panel.add(panel.arrow((9.6, 1.7), (9.6, 0.2), RED), panel.text(9.6, 2.1, "V_h", RED))
    panel.add(panel.arrow((0, -0.2), (0, -1.7), RED), panel.text(0.4, -2.1, "V_h − wL′", RED))
    return Figure(panel, caption="A beam cut at its hinges, as the frame sways to the right.")


def tree(building: Building, column: design.ColumnTree, name: str) -> Figure:
    moments = mechanisms.tree_moment_panel(building, column, 2200, f"{name}: moments")
    moments.add(mechanisms.tree_moments(moments, building, column))
    return Figure(mechanisms.tree_free_body(building, column, f"{name}: free body"), moments)


def _hinge_panel(frame: analysis.Frame, title: str) -> Panel:
    alt = "The frame, with a blue dot at each intended hinge and a red ring at each other one."
    return frames.frame_panel(frame, title, alt, left=0.05, right=0.08, height=280)


def pushover(plain: analysis.Pushover, leaning: analysis.Pushover, design_shear: Quantity) -> Figure:
    end = leaning.roof_drift[-1]
    alt = "Base shear against roof drift. Both curves pass the design shear; the one with P-Δ then slopes down."
    curve = Panel("Pushover", ("Roof drift (%)", 0, 100 * end), ("Base shear (kip)", 0, 700), alt, height=280)
    for push, name, color, dash in ((plain, "Without P-Δ", BLUE, "--"), (leaning, "With P-Δ", INK, "-")):
        curve.axes.plot(100 * push.roof_drift, push.base_shear.m_as("kip"), dash, color=color, label=name)
    curve.axes.axhline(design_shear.m_as("kip"), color=GRAY, linestyle=":", label="Design shear")
    curve.legend("lower right")
    sketch = _hinge_panel(leaning.frame, f"Hinges at {percent(end, 0)}, with P-Δ")
    sketch.add(frames.members(sketch, leaning.frame), frames.hinge_dots(sketch, leaning.frame, leaning.hinges_at(end)))
    return Figure(curve, sketch, caption="The office with its beams at their probable strength.")


def trial(forces: Quantity, overstrength: float, psi: float) -> tuple[analysis.Frame, Quantity]:
    """Design the office with these two factors. Return the frame, with its beams' probable strength, and its weight."""
    base = design.column_base_moment(OFFICE, forces.sum(), _BAYS, psi)
    needed = design.beam_strengths(OFFICE, forces, _BAYS, base, hinge_offset=_OFFSET)
    beams = [components.lightest_section(moment, _YIELD_STRESS) for moment in needed]
    moments = Q([beam.plastic_moment(_YIELD_STRESS) for beam in beams])
    lines = []
    for line, point_load in _POINT_LOADS.items():
        column = design.column_tree(
            OFFICE,
            forces,
            _BAYS,
            moments,
            base,
            line=line,
            overstrength=overstrength,
            beam_loads=_LOAD,
            hinge_offset=_OFFSET,
            column_loads=point_load,
            drift=_TARGET,
        )
        demands = zip(column.moments, column.axial_forces, strict=True)
        lines.append([components.lightest_section(m, _YIELD_STRESS, "W24", axial_force=p) for m, p in demands])
    columns = [[outer, inner, inner, outer] for outer, inner in zip(*lines, strict=True)]
    frame = analysis.moment_frame(
        OFFICE,
        _BAYS,
        beams,
        columns,
        _YIELD_STRESS,
        _MODULUS,
        beam_loads=_LOAD,
        axial_interaction=True,
        hinge_offset=_OFFSET,
        beam_overstrength=_TRUE_OVERSTRENGTH,
    )
    mass = sum(beam.si.mass for beam in beams) * _BAYS.sum().m_as("m")
    mass += OFFICE.si.heights @ [sum(shape.si.mass for shape in row) for row in columns]
    return frame, (Q(mass, "kg") * Q(1, "g0")).to("kip")


def explorer() -> Explorer:
    forces = design.base_shear(OFFICE, Q(0.81, "s"), demand.asce7(sds=1.0, sd1=0.6), 0.01, _TARGET).floor_forces
    sketch = _hinge_panel(trial(forces, 1.2, 1.1)[0], f"Hinges at {percent(_PUSH, 0)} roof drift")
    alt = "The drift of each story, at the target roof drift and at twice the target."
    profile = Panel("Story drifts", ("Story drift (%)", 0, 14), ("Story", 0.5, 4.5), alt, height=280)
    profile.axes.set_yticks([1, 2, 3, 4])
    profile.key(f"Roof at {percent(_TARGET, 0)}", GRAY, "--")
    profile.key(f"Roof at {percent(_PUSH, 0)}", INK)
    profile.legend("upper right")
    steps = np.repeat(np.arange(0.5, 5), 2)[1:-1]

    def draw(overstrength: float, psi: float) -> View:
        frame, weight = trial(forces, overstrength, psi)
        push = analysis.pushover(frame, forces, _PUSH, p_delta=True)
        state, hinges = push.state_at(_PUSH), push.hinges_at(_PUSH)
        points = frames.hinge_points(frame, hinges, state, 1.5)
        marks = [frames.deformed(sketch, state, 1.5)]
        for hinge, (x, y) in zip(hinges, points, strict=True):
            marks.append(sketch.dots(x, y, frames.hinge_color(hinge), 4.5, hollow=not hinge.designated))
        marks += [
            profile.line(np.repeat(100 * push.state_at(_TARGET).story_drifts, 2), steps, GRAY, 1.6, "--"),
            profile.line(np.repeat(100 * state.story_drifts, 2), steps, INK),
        ]
        readout = {
            "Unintended hinges": sum(not hinge.designated for hinge in hinges),
            "Worst story drift": percent(state.story_drifts.max()),
            "Peak base shear": show(push.strength, 0),
            "Steel": show(weight, 1),
        }
        return View(marks, readout)

    controls = [
        Slider("overstrength", "Ω_b in the trees", np.linspace(0.9, 1.4, 11), 1.2, "{:.2f}"),
        Slider("psi", "Base factor ψ", np.linspace(0.7, 1.5, 5), 1.1, "{:.1f}"),
    ]
    caption = (
        f"Each setting is a new design, pushed with P-Δ. Its beams always deliver {_TRUE_OVERSTRENGTH:.2f} M_p, "
        "whatever the trees assumed. Red rings are hinges that the design did not intend."
    )
    return Explorer("How strong must the columns be?", [sketch, profile], controls, draw, caption)
