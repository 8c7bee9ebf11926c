"""The notebook display of a model or a frame: its members, pins, rigid ends, supports and gravity loads."""

from collections.abc import Sequence

import numpy as np

from pbpd_lab.analysis import Frame, Model
from pbpd_lab.model.structure import Member, Node
from pbpd_lab.teaching.drawing import frames
from pbpd_lab.teaching.drawing.page import Output, folded
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, INK, ORANGE, PALE, RED, Figure, Panel
from pbpd_lab.teaching.drawing.text import table
from pbpd_lab.units import Array

_MOST_LISTED = 200
_KEY = "Rings are pins, and thick ends are rigid. Orange is gravity, and the dashed lines are the rigid floors."


def model_html(model: Model | Frame) -> str:
    """Draw a model and list its members. An unfinished model is drawn with the parts that it has so far."""
    nodes, members = model.si if isinstance(model, Model) else (model.si.nodes, model.si.members)
    if not nodes:
        return Output("<p>A model with no joints yet.</p>", "")._repr_html_()
    figure = Figure(model_panel(nodes, members, model.building.si.levels), caption=_KEY)
    listed = members[:_MOST_LISTED]
    columns = {"Member": [member.name for member in listed], "Section": [member.section for member in listed]}
    title = "Members" if len(listed) == len(members) else f"The first {len(listed)} of {len(members)} members"
    return Output(figure.html + (folded(title, table(columns).html) if listed else ""), "")._repr_html_()


def model_panel(nodes: Sequence[Node], members: Sequence[Member], levels: Array, title: str = "") -> Panel:
    points = np.array([node[:2] for node in nodes])
    (left, low), (right, high) = points.min(axis=0), points.max(axis=0)
    low, high = min(low, 0.0), max(high, levels[-1])
    unit = max(right - left, high - low) / 40
    x, y = ("", left - 3 * unit, right + 3 * unit), ("", low - 2 * unit, high + 4 * unit)
    height = int(np.clip(40 + 340 * (y[2] - y[1]) / (x[2] - x[1]), 150, 460))
    alt = f"A plane frame of {len(nodes)} joints and {len(members)} members."
    panel = Panel(title, x, y, alt, height=height, sketch=True)
    panel.add(panel.line([left - 2 * unit, right + 2 * unit], level, PALE, 1, "--") for level in levels)
    _add_members(panel, points, members, unit)
    connected = {end for member in members for end in (member.start, member.end)}
    for index, node in enumerate(nodes):
        if node.support:
            top = 0.0 if node.support == "pinned" else 1.0  # a triangle, or a block
            panel.add(
                panel.area(
                    node.x + unit * np.array([-top, top, 1, -1]), node.y - unit * np.array([0, 0, 1.2, 1.2]), GRAY, 0.9
                )
            )
        if node.load:
            tail, tip = (node.x, node.y + 3 * unit), (node.x, node.y + 0.2 * unit)
            panel.add(panel.arrow(tail, tip, ORANGE) if node.load > 0 else panel.arrow(tip, tail, ORANGE))
        if index not in connected:
            panel.add(panel.dots(node.x, node.y, RED, 3))
    return panel


def _add_members(panel: Panel, points: Array, members: Sequence[Member], unit: float) -> None:
    lines: dict[tuple[str, float], list[Array]] = {}
    pins = []
    for member in members:
        ends = points[[member.start, member.end]]
        length = np.hypot(*(ends[1] - ends[0]))
        inward = np.outer([1, -1], ends[1] - ends[0]) / length
        is_tie = member.role in ("brace", "strip", "diagonal")
        lines.setdefault((BLUE, 1.2) if is_tie else (INK, 1.8), []).append(ends)
        if member.load:
            band = np.concatenate([ends, ends[::-1] + np.array([0, unit])])
            panel.add(panel.area(band[:, 0], band[:, 1], ORANGE, 0.45))
        for end, way, pinned, zone in zip(ends, inward, member.pinned, member.rigid, strict=True):
            if zone:
                lines.setdefault((INK, 5.0), []).append(np.array([end, end + zone * way]))
            if pinned and member.role != "strip":
                pins.append(end + way * min(unit, length / 4))
    panel.add(panel.line(*frames.broken(np.array(each)), *style) for style, each in lines.items())
    if pins:
        x, y = np.transpose(pins)
        panel.add(panel.dots(x, y, INK, 2.3, hollow=True))
