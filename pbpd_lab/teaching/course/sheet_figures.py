"""The calculation sheet's pictures: the spectrum with the design point, and the column trees."""

from itertools import cycle

import numpy as np

from pbpd_lab.analysis import modes
from pbpd_lab.calculation import Term
from pbpd_lab.demand import Spectrum
from pbpd_lab.design import Design
from pbpd_lab.errors import InputError
from pbpd_lab.teaching.drawing.formulas import in_user_units
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, INK, ORANGE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import show, story_table, with_unit
from pbpd_lab.teaching.drawing.warned import collected
from pbpd_lab.units import GRAVITY, Array, Quantity

_KINDS = {"ext": "Exterior", "int": "Interior"}
_STYLES = ((BLUE, "-"), (ORANGE, "--"), (INK, ":"))


def _ordinate(spectrum: Spectrum, period: float) -> float:
    try:
        return float(spectrum.si.at(period)) / GRAVITY
    except InputError:  # beyond the ends of the user's table
        return np.nan


def spectrum(result: Design) -> Figure:
    """Each objective's spectrum, the point that the design used, and the period that its model has."""
    known, own = result.si.values, float(modes(result.frame).periods[0].m_as("s"))
    t, sa, name = known.get("T", 0), known.get("S_a"), "T"
    if "T_e" in known:  # displacement-based design reads the spectrum at the effective period
        t, name = known["T_e"], "Te"
        with collected():
            sa = _ordinate(result.governing.spectrum, t)
    reach = max(2.0, 1.3 * own, 1.3 * t)
    periods = np.union1d(np.linspace(0, reach, 241), [each.spectrum.si.corner for each in result.objectives])
    with collected():  # a curve may run on past a code's last period, though the design does not
        curves = [[_ordinate(each.spectrum, at) for at in periods] for each in result.objectives]
    alt = "Spectral acceleration against period, with the design point marked."
    panel = Panel("The spectrum", ("Period (s)", 0, reach), ("Sa (g)", 0, 1.45 * np.nanmax(curves)), alt)
    for objective, curve in zip(result.objectives, curves, strict=True):
        governs = objective is result.governing
        panel.axes.plot(periods, curve, color=BLUE if governs else GRAY, linewidth=2 if governs else 1)
    panel.axes.axvline(own, ymax=0.75, color=INK, linestyle=":", linewidth=1.2, label=f"Model: T = {show(own)} s")
    caption = "The governing objective's spectrum is the heavy line. " if len(curves) > 1 else ""
    if t and sa:
        panel.axes.plot([0, t, t], [sa, sa, 0], color=RED, linestyle="--", linewidth=1)
        panel.axes.plot(t, sa, "o", color=RED, label=f"Design: {name} = {show(t)} s, Sa = {show(sa)} g")
    panel.legend("upper right")
    return Figure(panel, caption=f"{caption}{result.governing.spectrum.name}.")


def column_trees(result: Design) -> str:
    """Diagrams and a table of the columns' forces, if the design's steps have them."""
    axial, moments = _by_kind(result, "P"), _by_kind(result, "M")
    bottom_moments = {} if moments else _bottom_moments(result)
    if not axial or not (moments or bottom_moments):
        return ""
    if moments:
        bending = _by_story(result, "Moment", "Larger end moment of each story", moments)
        caption = "Each story has the worst of its kind of column, with the frame swaying either way."
    else:
        bending = _by_story(result, "Moment", "Moment in each column", bottom_moments, continuous=True)
        caption = "The columns are continuous, and share the shear that the braces leave. M_c is at a story's foot."
    figure = Figure(bending, _by_story(result, "Axial force", "Largest axial force", axial), caption=caption)
    columns = {f"{name} P": values for name, values in axial.items()}
    columns |= {f"{name} M": values for name, values in moments.items()}
    columns |= {f"M_c, {name}" if len(bottom_moments) > 1 else "M_c": values for name, values in bottom_moments.items()}
    return _free_body(result) + figure.html + story_table(columns).html


def _free_body(result: Design) -> str:
    """Draw the free body and the moment diagram of the exterior column toward which the frame sways."""
    if "M_j" not in result.si.values:
        return ""
    symbols: list[str] = [
        each for each in ("M_j", "F_L", "H_L", "V_L", "P_L", "M_bot", "M_top") if each in result.si.values
    ]
    found = {symbol: in_user_units(result.si[symbol], result.building.units) for symbol in symbols}
    foot, top = found["M_bot"], found["M_top"]
    lateral_forces = found["F_L"] + found["H_L"] if "H_L" in found else found["F_L"]
    # Moments of double curvature lie on opposite sides at the two ends of a story.
    zigzag = np.concatenate([[0], np.column_stack([-foot.magnitude, top.magnitude]).ravel(), [0]])
    height = max(290, 60 + 34 * result.building.stories)
    diagram = _diagram(
        result, with_unit("Moment", foot), "Its moments", {"": (zigzag, _doubled_levels(result))}, height
    )
    sketch = _sketch(result, lateral_forces, found["M_j"], foot[0], height)
    caption = "The exterior column toward which the frame sways. The lateral forces include those for P-Δ, if any. "
    caption += "The beams' shears and gravity, which give the axial forces, are not drawn."
    return Figure(sketch, diagram, caption=caption).html + story_table(found).html


def _sketch(result: Design, lateral_forces: Quantity, joints: Quantity, base: Quantity, height: int) -> Panel:
    levels = result.building.si.levels / result.building.si.levels[-1]
    alt = "Free body of the leeward column, with a lateral force and a beam's moment at each floor."
    panel = Panel("Free body of a column", ("", 0, 1), ("", 0, 1), alt, height=height, sketch=True)
    pixel = 1 / (height - 80)
    panel.axes.set(xlim=(-176, 176), ylim=(-28 * pixel, 1 + 20 * pixel))
    panel.add(panel.line([0, 0], [0, 1], INK, 3))

    def moment_arrow(level: float, start: float, moment: Quantity) -> list[Mark]:
        """A counterclockwise arrow, which resists the sway."""
        angles = np.radians(np.linspace(start, start + 150, 13))
        x, y = 13 * np.cos(angles), level + 13 * pixel * np.sin(angles)
        head = panel.arrow((x[-5], y[-5]), (x[-1], y[-1]), BLUE, 0)
        return [panel.line(x[:-1], y[:-1], BLUE, 1.6), head, panel.text(22, level, show(moment), BLUE, align="start")]

    for level, push, moment in zip(levels, lateral_forces, joints, strict=True):
        length = 12 + 55 * abs(push.magnitude / np.abs(lateral_forces.magnitude).max())
        ends = [(-4 - length, level), (-4, level)][:: 1 if push.magnitude >= 0 else -1]
        panel.add(panel.arrow(ends[0], ends[1], RED), moment_arrow(level, -75, moment))
        panel.add(panel.text(-9 - length, level, show(abs(push)), RED, align="end"))
    shear = lateral_forces.sum()
    panel.add(
        moment_arrow(0, -105, base),
        panel.arrow((-4, 0), (-70, 0), RED),
        panel.text(-75, 0, show(shear), RED, align="end"),
    )
    return panel


def _has_value_per_story(result: Design, term: Term) -> bool:
    return np.shape(term.value) == (result.building.stories,)


def _by_kind(result: Design, letter: str) -> dict[str, Quantity]:
    terms = {
        name: result.si[f"{letter}_{key}"] for key, name in _KINDS.items() if f"{letter}_{key}" in result.si.values
    }
    units = result.building.units
    return {name: in_user_units(term, units) for name, term in terms.items() if _has_value_per_story(result, term)}


def _bottom_moments(result: Design) -> dict[str, Quantity]:
    """Return a braced frame's column moments at the bottom of each story, for each state of its braces."""
    terms = [step.result for step in result.si.steps if step.result.symbol == "M_c"]
    found = [in_user_units(term, result.building.units) for term in terms if _has_value_per_story(result, term)]
    names = ("before buckling", "after buckling") if len(found) == 2 else [f"case {n + 1}" for n in range(len(found))]
    return dict(zip(names, found, strict=True))


def _doubled_levels(result: Design) -> Array:
    """List the height of each level twice, from the ground up, for drawing a stepped diagram."""
    return np.repeat(np.append(0, result.building.floor_heights.magnitude), 2)


def _by_story(result: Design, name: str, title: str, curves: dict[str, Quantity], continuous: bool = False) -> Panel:
    """Plot one value for each story as steps. If `continuous`, join the values at the floors, with zero at the roof."""
    outlines = {}
    for label, values in curves.items():
        inside = values.magnitude if continuous else np.repeat(values.magnitude, 2)
        outlines[label] = (
            np.pad(inside, 1),
            np.append(0, _doubled_levels(result)[::2]) if continuous else _doubled_levels(result),
        )
    return _diagram(result, with_unit(name, next(iter(curves.values()))), title, outlines)


def _diagram(
    result: Design, name: str, title: str, outlines: dict[str, tuple[Array, Array]], height: int = 290
) -> Panel:
    floors, everything = result.building.floor_heights, np.concatenate([x for x, _ in outlines.values()])
    levels, spare = np.append(0, floors.magnitude), 0.08 * (np.ptp(everything) or 1)
    x = (name, everything.min() - spare, everything.max() + spare)
    y = (with_unit("Height", floors), 0, (1.2 if len(outlines) > 1 else 1.05) * levels[-1])
    panel = Panel(title, x, y, f"{title}, against height. The table below has the values.", height=height)
    ticks = levels[:: 1 + len(levels) // 11]
    panel.axes.locator_params(axis="x", nbins=5)
    panel.axes.set_yticks(ticks, [f"{each:.3g}" if each < 100 else f"{each:.0f}" for each in ticks])
    panel.axes.plot([0, 0], [0, levels[-1]], color=INK, linewidth=2)
    for (label, outline), (color, dash) in zip(outlines.items(), cycle(_STYLES)):
        panel.axes.fill(*outline, color=color, alpha=0.12, linewidth=0)
        panel.axes.plot(*outline, color=color, linestyle=dash, linewidth=1.8, label=label)
    if len(outlines) > 1:
        panel.legend("upper center", ncols=2)
    return panel
