"""Pictures and tables of a design and of its verification, for any structural system."""

from collections.abc import Iterable, Mapping

import numpy as np

from pbpd_lab.analysis import Pushover
from pbpd_lab.assess import Verification
from pbpd_lab.design import Design, MemberDesign
from pbpd_lab.design.sizing.remedies import DiagnosedError
from pbpd_lab.design.sizing.schedule import broken, ratio_text
from pbpd_lab.errors import InputError
from pbpd_lab.solver import condensed
from pbpd_lab.teaching.drawing import frames
from pbpd_lab.teaching.drawing.page import Output, escape, folded
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, INK, PALE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent, readout, show, table, with_unit
from pbpd_lab.units import Array

_LINE = 13  # pixels for a line of text
_TEXT_START = 0.5  # of the panel's width


def elevation_panel(result: Design, title: str = "") -> Panel:
    """Make an empty panel for `elevation`, with the frame on the left and a line of text for each size on the right."""
    stories = result.building.stories
    lines = max(sum(member.story == story for member in result.members) for story in range(1, stories + 1))
    alt = f"Elevation of the {result.system.name}, with the member sizes of each story."
    alt += "" if result.adequate else " Those that fail are marked."
    height = max(240, 50 + stories * (lines * _LINE + 8))
    panel = Panel(title or result.system.name.capitalize(), ("", 0, 1), ("", 0, 1), alt, height=height, sketch=True)
    # The stories are drawn as tall as their text needs, so the two scales differ.
    roof = result.building.si.levels[-1]
    panel.axes.set(xlim=(0, 1), ylim=(-12 / height * roof, (1 + 6 / height) * roof))
    panel.add(frames.ground(panel, 0, _TEXT_START - 0.03, 7 / height * roof))
    return panel


def elevation(panel: Panel, result: Design) -> list[Mark]:
    """Draw the members and their sizes. Designated yielding members are blue, and failing ones are dashed in red."""
    model, building = condensed(result.frame.si), result.building
    left, width = model.coordinates[:, 0].min(), np.ptp(model.coordinates[:, 0])
    ends = (model.coordinates[model.ends] - (left, 0)) * ((_TEXT_START - 0.09) / width, 1) + (0.03, 0)
    yielding = {(member.kind, member.story) for member in result.members if member.designated}
    blue = np.array([(member.kind, member.story) in yielding for member in result.frame.si.members])
    thickness = 1.8 if len(ends) < 20 * building.stories else 1.0
    failing = {(member.kind, member.story) for member in result.members if not member.adequate}
    red = np.array([(member.kind, member.story) in failing for member in result.frame.si.members])
    parts = ((~blue & ~red, INK), (blue & ~red, BLUE))
    marks = [panel.line(*frames.broken(ends[part]), color, thickness) for part, color in parts]
    if red.any():
        marks.append(panel.line(*frames.broken(ends[red]), RED, 1.6 * thickness, "--"))
    for story, (level, height) in enumerate(zip(building.si.levels, building.si.heights, strict=True), 1):
        members = [member for member in result.members if member.story == story]
        marks.append(panel.line([_TEXT_START - 0.04, 1], level, PALE, 0.6))
        for row, member in enumerate(members):
            color, shift = BLUE if member.designated else INK, (0, _LINE * ((len(members) - 1) / 2 - row))
            text = f"{member.kind} {member.size}".partition(" web ")[0]  # the table gives a wall's full description
            if not member.adequate:
                color, text = RED, f"FAILS: {text}"
            size = min(10.5, 280 / len(text))
            marks.append(
                panel.text(_TEXT_START - 0.02, level - height / 2, text, color, align="start", shift=shift, size=size)
            )
    return marks


def why_no_design(error: InputError, messages: Mapping[type[InputError], str]) -> str:
    """Choose an explorer's message for a design that failed: the first in `messages` for that kind of error."""
    cause = error.cause if isinstance(error, DiagnosedError) else error
    return next((message for kind, message in messages.items() if isinstance(cause, kind)), "There is no design")


def failed_checks(member: MemberDesign) -> str:
    return ", ".join(f"{name} {ratio_text(ratio)}" for name, ratio in broken(dict(member.checks)).items())


def member_table(members: Iterable[MemberDesign]) -> Output:
    """Tabulate members of one kind from the roof down, with the demand-to-capacity ratio of each check."""
    rows = sorted(members, key=lambda member: -member.story)
    checks = dict.fromkeys(name for member in rows for name in member.checks)
    sizes = {"Story": [str(row.story) for row in rows], rows[0].kind.capitalize(): [str(row.size) for row in rows]}
    if not all(row.adequate for row in rows):
        sizes["Verdict"] = ["passes" if row.adequate else "FAILS" for row in rows]
    return table(sizes | {name: [_ratio_cell(member, name) for member in rows] for name in checks})


def _ratio_cell(member: MemberDesign, name: str) -> str | None:
    if name not in member.checks:
        return None
    text = ratio_text(member.checks[name])
    return f"✗\N{NO-BREAK SPACE}{text}" if name in broken(dict(member.checks)) else text


def failures_html(result: Design) -> str:
    """A box that names every member that fails, if any does."""
    failing = [member for member in result.members if not member.adequate]
    items = "".join(
        f"<li>{escape(f'The {each.kind} of story {each.story}, {each.size}: {failed_checks(each)}')}</li>"
        for each in failing
    )
    lead = "<strong>This design fails.</strong> These have more demand than capacity:"
    return f'<div class="pbpd-caution pbpd-fails" role="note">{lead}<ul>{items}</ul></div>' if failing else ""


def notes_html(result: Design) -> str:
    return "".join(f'<p class="pbpd-note"><strong>Note.</strong> {escape(note)}</p>' for note in result.notes)


def history_table(result: Design) -> Output:
    """Tabulate the assumed and the computed period and yield drift in each round of an iterated design."""
    rounds = result.history
    return table(
        {
            "Round": range(1, len(rounds) + 1),
            "T assumed": [each.period for each in rounds],
            "θ_y assumed": [percent(each.yield_drift, 2) for each in rounds],
            "V": [each.base_shear for each in rounds],
            "T of model": [each.model_period for each in rounds],
            "θ_y of model": [percent(each.model_yield_drift, 2) for each in rounds],
        }
    )


def design_parts(result: Design) -> tuple[Output, Figure, list[Output]]:
    """The headline values, the elevation, and a table for each kind of member."""
    shear = result.base_shear
    values: dict[str, object] = {"V": shear.force, "V/W": shear.coefficient, "Steel": result.steel_weight}
    if result.weight > result.steel_weight:
        values["Concrete"] = result.weight - result.steel_weight
    if found := result.measured:
        values["Period: assumed, model"] = f"{show(found.period, 2)}, {show(found.model_period, 2)}"
        drifts = percent(found.yield_drift, 2), percent(found.model_yield_drift, 2)
        values["Yield drift: assumed, model"] = ", ".join(drifts)
    if len(result.objectives) > 1:
        values["Governed by"] = result.governing.name
    panel = elevation_panel(result)
    panel.add(elevation(panel, result))
    failing = "" if result.adequate else " Those that fail are dashed, in red."
    figure = Figure(panel, caption=f"Members meant to yield are blue.{failing} Width and height are not to one scale.")
    kinds = dict.fromkeys(member.kind for member in result.members)
    return readout(values), figure, [member_table(result.of_kind(kind)) for kind in kinds]


def design_html(result: Design) -> str:
    values, figure, tables = design_parts(result)
    folds = folded("Member checks: demand over capacity", "".join(each.html for each in tables))
    if result.history:
        folds += folded("Rounds of the iteration", history_table(result).html)
    return Output(failures_html(result) + values.html + notes_html(result) + figure.html + folds, "")._repr_html_()


def interaction_panel(title: str, alt: str, moment: float, tension: float, compression: float) -> Panel:
    """Empty axes for a concrete section's strength, in MN·m and MN."""
    panel = Panel(title, ("Moment (MN·m)", 0, moment), ("Compression (MN)", -tension, compression), alt)
    panel.axes.axhline(0, color=GRAY, linewidth=1)
    return panel


def drift_panel(stories: int, limit: float, title: str = "Peak story drifts") -> Panel:
    """Empty axes for `profile`, up to a drift of `limit`."""
    alt = "Peak drift of each story under the records, beside the target."
    panel = Panel(title, ("Story drift (%)", 0, 100 * limit), ("Story", 0.5, stories + 0.5), alt)
    panel.axes.set_yticks(range(1, stories + 1, 1 + stories // 13))
    return panel


def profile(panel: Panel, values: Array, color: str = BLUE, width: float = 2, dash: str = "-") -> Mark:
    """Draw one value for each story as a stepped line. The infinite drift of a collapse is drawn beyond the axes."""
    beyond = 2 * panel.axes.get_xlim()[1]
    edges = np.repeat(np.arange(len(values) + 1) + 0.5, 2)[1:-1]
    return panel.line(np.repeat(np.minimum(values, beyond), 2), edges, color, width, dash)


def drift_profiles(panel: Panel, checked: Verification, records: bool = True) -> list[Mark]:
    """Draw each record's peak story drifts in gray, with their median, their 84th percentile and the target."""
    each = [profile(panel, 100 * row, PALE, 0.5) for row in checked.suite.peak_story_drifts] if records else []
    return [
        *each,
        panel.line(100 * checked.target_drift, panel.axes.get_ylim(), RED, 1.5, ":"),
        profile(panel, 100 * checked.percentile_84_drifts, BLUE, 1.5, "--"),
        profile(panel, 100 * checked.median_drifts, BLUE, 2.5),
    ]


def drift_legend(panel: Panel, where: str = "lower right") -> None:
    panel.key("Median", BLUE, linewidth=2.5)
    panel.key("84%", BLUE, "--")
    panel.key("Target", RED, ":")
    panel.legend(where)


def pushover_panel(push: Pushover, design_shear: float) -> Panel:
    """Draw the pushover curve with a dot where each hinge forms. `design_shear` is in the curve's unit of force."""
    drifts, shears = 100 * push.roof_drift, push.base_shear.magnitude
    y = (with_unit("Base shear", push.base_shear), 0, 1.15 * max(shears.max(), design_shear))
    panel = Panel("Pushover", ("Roof drift (%)", 0, drifts[-1]), y, "Base shear against roof drift, up to the target.")
    panel.axes.plot(drifts, shears, color=INK, linewidth=2)
    panel.axes.axhline(design_shear, color=GRAY, linestyle="--", linewidth=1, label="Design shear")
    for designated, color in ((True, BLUE), (False, RED)):
        if events := [event for event in push.events if event.designated == designated]:
            x, v = [100 * event.roof_drift for event in events], [event.base_shear.magnitude for event in events]
            panel.add(panel.dots(x, v, color, 3, hollow=not designated))
            label, face = ("Intended yielding", color) if designated else ("Unintended", "white")
            panel.key(label, color, "", marker="o", markersize=5, markerfacecolor=face)
    panel.legend("lower right")
    return panel


def verification_parts(checked: Verification) -> tuple[Output, Figure]:
    """The headline values, and the pushover curve beside the drift profiles."""
    count, target = len(checked.records), checked.target_drift
    places = ", ".join(dict.fromkeys(event.member for event in checked.unintended_yielding))
    values = {
        "Strength over design shear": show(checked.strength_ratio, 2),
        "Period of the model": checked.period,
        "Records over spectrum at T_1": show(checked.spectral_ratio, 2),
        "Unintended yielding in the pushover": places or "none",
        "Records with unintended yielding": f"{(checked.unintended_rotations > 0).sum()} of {count}",
        "Median of the largest story drift": percent(checked.median_peak_drift, 2),
        "Drift / target": show(checked.drift_ratio, 2),
        "Collapses": f"{checked.suite.collapses} of {count}",
    }
    widest = min(checked.percentile_84_drifts.max(), 3 * target)
    drifts = drift_panel(checked.design.building.stories, 1.45 * max(target, widest))
    # Drawn on the axes, so that the legend lies over them.
    stories = np.repeat(np.arange(checked.design.building.stories + 1) + 0.5, 2)[1:-1]
    each = 100 * np.repeat(checked.suite.peak_story_drifts.clip(max=1), 2, axis=1).T
    drifts.axes.plot(each, stories, color=PALE, linewidth=0.5)
    drifts.add(drift_profiles(drifts, checked, records=False))
    drift_legend(drifts)
    curve = pushover_panel(checked.pushover, checked.design.base_shear.force.magnitude)
    caption = f"Objective: {checked.objective.name}. Each gray line is one of the {count} scaled records."
    return readout(values), Figure(curve, drifts, caption=caption)


def verification_html(checked: Verification) -> str:
    values, figure = verification_parts(checked)
    return Output(values.html + figure.html, "")._repr_html_()
