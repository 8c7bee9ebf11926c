"""Figures for the chapter on safety against collapse."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from pbpd_lab import analysis, components
from pbpd_lab.assess import CollapseMargin, Fragility
from pbpd_lab.assess.risk.collapse import needed_ratio, spectral_shape_factor, total_dispersion
from pbpd_lab.building import Building
from pbpd_lab.demand import Record
from pbpd_lab.errors import AnalysisWarning, InputError
from pbpd_lab.solver import condensed
from pbpd_lab.teaching.drawing import frames
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Player, Slider, View
from pbpd_lab.teaching.drawing.margins import OVER_MCE, counted
from pbpd_lab.teaching.drawing.panels import BLUE, DASHES, GRAY, GREEN, INK, ORANGE, PALE, RED, Figure, Panel
from pbpd_lab.teaching.drawing.text import percent, show, with_unit
from pbpd_lab.teaching.drawing.warned import collected
from pbpd_lab.units import Array, Q, Quantity

_COLORS = (RED, BLUE, GREEN)
_YIELD_MOMENT = Q(1000, "kN*m")
_STEPS = 200  # time steps from one peak to the next
_MAGNIFIED = 3
_STAGES = (("yielded", BLUE, 2.5, True), ("past its cap", ORANGE, 4.0, False), ("far past it", RED, 5.5, False))


def cycle(rule: analysis.Deterioration, peaks: Sequence[float], concrete: bool = False) -> tuple[Array, Quantity]:
    """Rotate a hinge with a strength of 1000 kN·m through `peaks`. Return its rotations and moments.

    Each result has a row for each movement from one peak to the next. The hinge is at the base of a stiff column that
    is 1 m tall. The mass on top is so large that it stays still, so the ground motion imposes the rotation.
    """
    model = analysis.Model(Building(Q([1], "m"), Q([1e15], "kN")), Q(250, "MPa"), Q(200, "GPa"))
    foot, head = (model.joint(Q(0, "m"), level) for level in (0, 1))
    section: components.Section | components.ConcreteSection = components.custom_section(
        "Post", Q(1, "m**2"), Q(0.1, "m**4"), Q(0.004, "m**3")
    )
    if concrete:
        bars = [4, 4], Q(25, "mm"), Q(60, "mm")
        section = components.concrete_section(Q(2, "m"), Q(2, "m"), *bars, Q(25, "MPa"), Q(400, "MPa"))
    model.column(foot, head, section, strength=_YIELD_MOMENT, pinned=(False, True), deterioration=rule)
    duration = 0.01 * _STEPS
    leg = np.sin(2 * np.pi * np.arange(_STEPS) / _STEPS) * 2 * np.pi / duration**2  # moves by 1, from rest to rest
    ground = Record(Q(np.append(-np.outer(np.diff(peaks, prepend=0), leg), 0), "m/s**2"), Q(0.01, "s"))
    history = analysis.time_history(model.frame(), ground, damping=0, collapse_drift=0.2)
    moments = (history.story_shears[1:, 0] * Q(1, "m")).to("kN*m")
    return history.story_drifts[1:, 0].reshape(len(peaks), -1), moments.reshape(len(peaks), -1)


def backbone() -> Figure:
    """Sketch a hinge's monotonic backbone curve, and its first cycle."""
    alt = "Moment against plastic rotation: it rises from the yield moment to a cap, falls to a residual, and breaks."
    one = Panel("Pushed one way", ("", -1.3, 11), ("", -1.6, 7.2), alt, height=270, sketch=True)
    one.add(one.arrow((0, 0), (10.8, 0), GRAY, 1), one.arrow((0, 0), (0, 7), GRAY, 1))
    one.add(one.line([0, 0, 2.2, 5.9, 9.6, 9.6], [0, 4.8, 5.8, 2, 2, 0], BLUE, 2.5))
    one.add(one.line([5.9, 7.85], [2, 0], BLUE, 1, "--"), one.line([2.2, 2.2, 0], [0, 5.8, 5.8], GRAY, 1, ":"))
    one.add(one.line([0, 5.9], 2, GRAY, 1, ":"), one.text(0.25, 6.8, "moment", align="start"))
    one.add(one.text(-0.2, y, name, align="end") for y, name in ((4.8, "M_y"), (5.8, "M_c"), (2, "M_r")))
    for start, end, name in ((0, 2.2, "θ_cap"), (2.2, 7.85, "θ_pc")):
        one.add(one.arrow((start, -0.4), (end, -0.4), INK, 1), one.arrow((end, -0.4), (start, -0.4), INK, 1))
        one.add(one.text((start + end) / 2, -0.95, name))
    one.add(one.text(9.6, -0.6, "θ_ult"), one.text(4.3, 4.5, "softening", align="start"))

    alt = "One cycle. The area under the first push is shaded, and the push back is weaker than it would have been."
    two = Panel("Pushed there and back", ("", -6.2, 6.2), ("", -4.6, 4.2), alt, height=270, sketch=True)
    two.add(two.area([0, 0, 4, 4], [0, 3, 3.6, 0], BLUE, 0.2))
    two.add(two.arrow((-5, 0), (5.4, 0), GRAY, 1), two.arrow((0, -4), (0, 4.1), GRAY, 1))
    two.add(two.line([4, 4, -4], [0, -2.4, -3.6], GRAY, 1.2, "--"), two.text(2, 1.6, "E_1", size=13))
    two.add(two.line([0, 0, 4, 4, -4, -4], [0, 3, 3.6, -1.8, -2.7, 0], BLUE, 2.5))
    two.add(two.arrow((-4, -3.6), (-4, -2.7), RED), two.text(-4.2, -3.2, "β_1", RED, align="end", size=13))
    two.add(two.text(2.4, -3.3, "if undamaged", GRAY), two.text(5.5, -0.5, "θ"))
    return Figure(one, two, caption="The rotations are plastic ones. Until it yields, the hinge is rigid.")


def hinge_explorer() -> Explorer:
    alt = "The loops of a hinge under growing cycles, inside the curve for one push."
    panel = Panel("Growing cycles", ("Plastic rotation (%)", -6.5, 6.5), ("Moment / yield moment", -1.2, 1.2), alt)
    peaks = np.outer(np.repeat([0.01, 0.02, 0.03, 0.04, 0.06], 2), [1, -1]).ravel().tolist()

    def draw(concrete: bool, cap: float, capacity: float) -> View:
        rule = analysis.Deterioration(cap_rotation=cap, post_cap_rotation=0.15, cyclic_capacity=capacity)
        rotations, moments = cycle(rule, peaks, concrete)
        shares = (moments / _YIELD_MOMENT).m_as("")
        x, y = np.array([0, 0, cap, 0.065]), np.array([0, 1, 1.1, 1.1 * (1 - (0.065 - cap) / 0.15)])
        # Keep only the points at which the curve changes direction.
        path = np.array([np.append(0, 100 * rotations), np.append(0, shares)])
        bends = np.abs(np.diff(np.arctan2(*np.diff(path)))) > 0.01
        marks = [panel.line(sign * 100 * x, sign * y, GRAY, 1.5, "--") for sign in (1, -1)]
        kept = path[:, np.concatenate([[True], bends, [True]])]
        marks.append(panel.line(kept[0], kept[1], BLUE, 1.2))
        energy = np.trapezoid(path[1], path[0] / 100)
        return View(marks, {"Last moment / M_y": show(abs(shares[-1, -1]), 2), "Energy / M_y": show(energy, 2)})

    controls = [
        Choice("concrete", "Loops", {"Steel": False, "Concrete": True}),
        Slider("cap", "θ_cap", [0.015, 0.03, 0.045], 0.03),
        Slider("capacity", "Capacity Λ", [0.5, 1, 2, 100], 1),
    ]
    return Explorer(
        "Wearing a hinge out", [panel], controls, draw, "The dashed line is the backbone, with θ_pc = 0.15."
    )


def ductility(margin: CollapseMargin, design_shear: Quantity, yielding: Quantity) -> Figure:
    curve = margin.pushover.curve
    d, v, peak = curve.roof_displacement.to(yielding.units), curve.base_shear, curve.strength.magnitude
    start, end = yielding.magnitude, curve.ultimate_displacement.m_as(d.units)
    x, y = (with_unit("Roof displacement", d), 0, 1.6 * end), (with_unit("Base shear", v), 0, 1.15 * peak)
    panel = Panel("Pushover in the first mode", x, y, "The curve rises far above the design shear, and then falls.")
    panel.add(panel.line(d.magnitude, v.magnitude), panel.line([0, start, x[2]], [0, peak, peak], GRAY, 1, "--"))
    panel.add(panel.line([0, x[2]], design_shear.m_as(v.units), GRAY, 1, "--"))
    for place, height, name in ((start, peak, "δ_y"), (end, 0.8 * peak, "δ_u")):
        panel.add(panel.line(place, [0, height], INK, 1, ":"), panel.dots(place, height, INK, 3))
        panel.add(panel.text(place, 0, name, align="start", shift=(4, 12)))
    panel.add(panel.text(end, 0.8 * peak, "0.8 V_max", align="start", shift=(7, 5)))
    panel.add(panel.text(x[2], peak, "V_max", align="end", shift=(-4, 11)))
    panel.add(panel.text(end / 2, design_shear.m_as(v.units), "design V", shift=(0, 10)))
    return Figure(panel, caption="The force-based office, with deteriorating hinges and P-Δ.")


def pushovers(worn: Mapping[str, CollapseMargin], whole: Mapping[str, CollapseMargin]) -> Figure:
    shears = [margin.pushover.strength for margin in worn.values()]
    y = (with_unit("Base shear", shears[0]), 0, 1.3 * max(shears).magnitude)
    alt = "The pushover curves of three designs. With deterioration each falls far more steeply past 3% of drift."
    panel = Panel("Three offices", ("Roof drift (%)", 0, 10), y, alt)
    for name, color, dash in zip(worn, _COLORS, DASHES, strict=False):
        for margins, width, label in ((worn, 2.2, name), (whole, 0.8, None)):
            push = margins[name].pushover
            x, v = 100 * push.roof_drift, push.base_shear.magnitude
            panel.axes.plot(x, v, dash, color=color, linewidth=width, label=label)
    panel.legend("upper center", ncols=3, columnspacing=0.8, handlelength=1.6)
    return Figure(panel, caption="Thick lines have deteriorating hinges, and thin ones do not. All have P-Δ.")


def verdict_explorer(margins: Mapping[str, CollapseMargin]) -> Explorer:
    alt = "The counted collapses, and the adjusted curve. A dot marks its chance of collapse at the MCE."
    whole = Panel("The fragility", (OVER_MCE, 0, 7), ("Probability of collapse", -0.03, 1.03), alt)
    alt = "The foot of the same curve, with lines at the chances of 10% and 20%."
    foot = Panel("Its foot", (OVER_MCE, 0, 1.6), ("Probability of collapse", 0, 0.4), alt)
    foot.add(foot.line([0, 1.6], chance, GRAY, 1, "--") for chance in (0.1, 0.2))
    foot.add(foot.line(1, [0, 0.4], PALE, 1.5))
    grid = np.append(0, np.geomspace(0.1, 7, 70))

    def draw(margin: CollapseMargin, epsilon: float, rating: str) -> View:
        adjusted = margin.ratio * spectral_shape_factor(margin.period.m_as("s"), margin.ductility, epsilon)
        curve = Fragility(adjusted, total_dispersion(margin.ductility, 3 * rating))
        chance, needed = curve.probability(1), needed_ratio(curve.dispersion, 0.1)
        marks = [counted(whole, margin, GRAY)]
        for panel in (whole, foot):
            marks += [panel.line(grid, curve.probability(grid)), panel.dots(1, chance)]
        values = {
            "ACMR": show(adjusted, 2),
            "β_TOT": show(curve.dispersion, 3),
            "Acceptable": show(needed, 2),
            "Collapse in the MCE": percent(chance),
            "Passes": adjusted >= needed,
        }
        return View(marks, values)

    controls = [
        Choice("margin", "Design", margins),
        Slider("epsilon", "The site's ε_0", [0.5, 1, 1.5, 2], 1.5, "{:.1f}"),
        Slider("rating", "All three ratings", "ABCD", "B", "{}"),
    ]
    caption = "Gray dots are the records. The curve has the adjusted median and the total dispersion."
    return Explorer("From a margin to a verdict", [whole, foot], controls, draw, caption)


def last_drift(margin: CollapseMargin) -> float:
    """Return the median, over the records, of the peak drift in the last analysis before the first collapse."""
    return float(np.median([drifts[np.argmax(drifts == math.inf) - 1] for _, drifts in margin.curves]))


def _hinges_until(frame: analysis.Frame, record: Record, time: float) -> tuple[analysis.Hinge, ...]:
    """Find the hinges at `time` by analyzing the record up to then, since a time history stores only their peaks."""
    cut = Record(record.acceleration[: math.ceil(time / record.si.dt - 1e-6) + 1], record.dt)
    with collected(AnalysisWarning):
        return analysis.time_history(frame, cut, p_delta=True).hinges


def _stage(frame: analysis.Frame, hinge: analysis.Hinge) -> int:
    """Return the hinge's index in `_STAGES`, by its peak rotation. Cyclic deterioration is not taken into account."""
    rule = analysis.Deterioration.of(frame, hinge.member)
    past = abs(hinge.rotation) - rule.cap_rotation
    return int(past > 0) + int(past > rule.post_cap_rotation / 4)


def collapse_player(frame: analysis.Frame, record: Record) -> Explorer:
    """Animate a frame with deteriorating hinges under a record that collapses it."""
    with collected(AnalysisWarning):
        history = analysis.time_history(frame, record, p_delta=True)
    if not history.collapsed:
        raise InputError(f"record = {record.name!r} does not collapse the frame. Scale it up.")
    story, clock = int(history.peak_story_drifts.argmax()), history.time.m_as("s")
    drifts = 100 * history.story_drifts[:, story]
    start = max(math.floor(clock[np.argmax(np.abs(drifts) > 0.5)]) - 1, 0)
    step = 0.1 * math.ceil((clock[-1] - start) / 15)
    times = np.append(np.arange(start + step, clock[-1] - step / 2, step), clock[-1])
    model, sways = condensed(frame.si), np.pad(history.floor_displacements.m_as("m"), ((0, 0), (1, 0)))

    width, roof = model.coordinates.max(axis=0)
    alt = "The frame sways. Its hinges yield and pass their caps, and then its lower stories run away to one side."
    sketch = Panel("The frame", ("", -0.2 * width, 1.2 * width), ("", -0.3 * roof, 1.1 * roof), alt, sketch=True)
    sketch.add(frames.ground(sketch, -0.06 * width, 1.06 * width, 0.025 * width), frames.at_rest(sketch, frame))
    for (name, color, radius, hollow), across in zip(_STAGES, (-0.1, 0.26, 0.73), strict=True):
        place = across * width, -0.22 * roof
        sketch.add(sketch.dots(*place, color, radius, hollow))
        sketch.add(sketch.text(*place, name, align="start", shift=(9, 0), size=11))
    alt = "That story's drift swings about a lean that grows, and then runs away to the limit of 10%."
    axes = ("Time (s)", start, math.ceil(clock[-1] + 0.2)), ("Story drift (%)", -11, 11)
    trace = Panel(f"Story {story + 1}", *axes, alt)
    trace.axes.plot(clock, drifts, color=GRAY, linewidth=1.2)
    trace.add(trace.line(axes[0][1:], limit, RED, 1, ":") for limit in (-10, 10))
    x, y = frames.broken(model.coordinates[model.ends])
    levels = np.append(0, frame.building.si.levels)

    def draw(time: float) -> View:
        row, hinges = np.abs(clock - time).argmin(), _hinges_until(frame, record, time)
        stages, moved = np.array([_stage(frame, hinge) for hinge in hinges]), _MAGNIFIED * sways[row]
        points = np.reshape(frames.hinge_points(frame, hinges, beam_spread=1.3), (-1, 2))
        points[:, 0] += np.interp(points[:, 1], levels, moved)
        marks = [sketch.line(x + np.interp(y, levels, moved), y, INK, 1.5), trace.dots(clock[row], drifts[row], INK)]
        marks += [sketch.dots(*points[stages == n].T, *symbol) for n, (_, *symbol) in enumerate(_STAGES)]
        values = {
            f"Drift of story {story + 1}": percent(drifts[row] / 100),
            "Hinges that have yielded": len(hinges),
            "Past their cap": int((stages > 0).sum()),
        }
        return View(marks, values)

    caption = (
        f"{record.name}. The sway is drawn {_MAGNIFIED} times its size, and the members straight. Each hinge is marked "
        "by the farthest that it has turned, and is “far past” its cap after a further quarter of θ_pc."
    )
    player = Player("time", "Time", times, times[-1], "{:.2f} s", rate=8)
    return Explorer("A collapse", [sketch, trace], [player], draw, caption)
