"""Drawings that both chapters on chevron bracing use: the mechanism, the beam's free body, and hysteresis loops."""

import numpy as np

from pbpd_lab.teaching.drawing import frames
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, GREEN, INK, PALE, RED, Mark, Panel
from pbpd_lab.units import Array

_BAY, _HEIGHT, _SWAY = 8.0, 4.0, 0.7
_TOP = _BAY / 2 + 1j * _HEIGHT  # where the braces meet; points are complex numbers


def _line(panel: Panel, points: list[complex], color: str, width: float = 2) -> Mark:
    return panel.line(np.real(points), np.imag(points), color, width)


def _arrow(panel: Panel, start: complex, end: complex, color: str = RED, width: float = 2) -> Mark:
    return panel.arrow((start.real, start.imag), (end.real, end.imag), color, width)


def mechanism_panel(buckled: bool) -> Panel:
    behavior = "buckles" if buckled else "shortens"
    alt = f"One story sways to the right. The left brace of the chevron stretches, and the right one {behavior}."
    panel = Panel("The mechanism", ("", -1.7, 9.3), ("", -1.4, 5.0), alt, height=250, sketch=True)
    panel.add(frames.ground(panel, -0.5, _BAY + 0.5, 0.2))
    for sway, color, brace_color, width in ((0, PALE, PALE, 1.5), (_SWAY, INK, BLUE, 3.5)):
        corners, top = [0, sway + 1j * _HEIGHT, _BAY + sway + 1j * _HEIGHT, _BAY], _TOP + sway
        kink = (top + _BAY) / 2 - (0.6 + 0.5j if buckled and sway > 0 else 0)
        panel.add(_line(panel, corners, color), _line(panel, [0, top, kink, _BAY], brace_color, width))
    panel.add(panel.dots(np.real(corners), np.imag(corners), INK, 3, hollow=True))
    panel.add(
        frames.dimension(panel, (0, -0.75), (_BAY, -0.75), "L"),
        frames.dimension(panel, (-0.8, 0), (-0.8, _HEIGHT), "h_s"),
    )
    panel.add(panel.text(1.25, 0.35, "α_b", size=13), panel.text(_BAY + 0.9, 2.6, "θ", size=13))
    panel.add(panel.text(1.75, 3.2, "stretches", BLUE), panel.text(6.95, 3.45, behavior, BLUE))
    panel.add(_arrow(panel, 0.7 + 4.45j, 2.7 + 4.45j), panel.text(3.2, 4.5, "V_i", RED, size=13))
    return panel


def beam_panel(pull: str, push: str, ratio: float) -> Panel:
    """Draw the beam's free body. `pull` and `push` label the brace forces, and `ratio` is compression over tension."""
    way = "up" if ratio > 1 else "down"
    alt = f"The beam, with the two brace forces at its middle. Their vertical parts leave a force {way}ward."
    panel = Panel("The beam", ("", -1.5, 9.5), ("", 0.2, 6.6), alt, height=250, sketch=True)
    panel.add(panel.area([0, _BAY / 2, _BAY], _HEIGHT + np.array([0, 1.4 * (ratio - 1), 0]), GREEN, 0.25))
    panel.add(_line(panel, [_TOP - _BAY / 2, _TOP + _BAY / 2], INK, 4))
    panel.add(panel.dots([0, _BAY], _HEIGHT, INK, 4, hollow=True))
    pulled, pushed = _TOP - 2.6 * (1 + 1j), _TOP + 2.6 * ratio * (1 - 1j)
    panel.add(_arrow(panel, _TOP, pulled, BLUE, 2.5), _arrow(panel, pushed, _TOP + 0.08 - 0.08j, BLUE, 2.5))
    for tip, name in ((pulled, pull), (pushed, push)):
        panel.add(panel.text(tip.real, tip.imag, name, BLUE, shift=(6, -13), size=13))
    ends = (_TOP + 0.55j, _TOP + 1.7j) if ratio > 1 else (_TOP + 1.7j, _TOP + 0.15j)
    panel.add(_arrow(panel, *ends), panel.text(_BAY / 2, 6.15, "left over: Q_b", RED, size=13))
    panel.add(panel.text(6.6, 4.75, "moment Q_b L/4", GREEN))
    return panel


def loop_panel(title: str, alt: str, reach: float, force: str = "Force / Py", top: float = 1.3) -> Panel:
    panel = Panel(title, ("Elongation / elongation at yield", -reach, reach), (force, -top, top), alt)
    panel.axes.axhline(0, color=GRAY, linewidth=0.8)
    panel.axes.axvline(0, color=GRAY, linewidth=0.8)
    return panel


def loop(panel: Panel, stretch: Array, force: Array, color: str = BLUE, width: float = 2) -> Mark:
    return panel.line(stretch[::4], force[::4], color, width)
