"""Figures for ground motions and their spectra."""

from collections.abc import Mapping, Sequence

import numpy as np

from pbpd_lab import demand
from pbpd_lab.teaching.drawing import frames
from pbpd_lab.teaching.drawing.explorer import Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, COLORS, DASHES, GRAY, INK, ORANGE, PALE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import show
from pbpd_lab.units import Array, Q, Quantity

_PERIOD_AXIS = ("Period T (s)", 0, 3)
_SPECTRAL_ACCELERATION = "$S_a$ (g)"
_OFFICE_PERIOD = 0.81  # s; suites are scaled here, so their curves need a point here


def _time_axis(record: demand.Record) -> tuple[str, float, float]:
    return "Time (s)", 0, record.time.m[-1]


def ground_motion(record: demand.Record) -> Figure:
    time, acceleration = record.time.m, record.acceleration.m_as("cm/s**2")
    velocity = np.append(0, np.cumsum(acceleration[1:] + acceleration[:-1]) * record.dt.m / 2)
    panels = []
    for name, unit, values in (("acceleration", "g", record.acceleration.m_as("g0")), ("velocity", "cm/s", velocity)):
        at = np.abs(values).argmax()
        peak = abs(values[at])
        written = f"{show(peak)} g" if unit == "g" else show(Q(peak, unit))
        alt = f"Ground {name} of {record.name}, with a peak of {written} at {time[at]:.1f} s."
        y = (f"{name.capitalize()} ({unit})", -1.2 * peak, 1.2 * peak)
        panel = Panel(f"Ground {name}", _time_axis(record), y, alt, height=230)
        panel.axes.plot(time, values, linewidth=0.8)
        panel.add(panel.dots(time[at], values[at], radius=3.5))
        panel.add(panel.text(time[at], values[at], written, RED, align="start", shift=(8, 0)))
        panels.append(panel)
    return Figure(*panels, caption=f"{record.name}. The velocity is the integral of the acceleration.")


def oscillator_sketch() -> Figure:
    alt = "A mass on two columns. The ground has moved by u_g, and the mass by a further u."
    frame = Panel("The oscillator", ("", -0.6, 8), ("", -1.2, 5.2), alt, height=240, sketch=True)
    rise = np.linspace(0, 1, 21)
    frame.add(frames.ground(frame, 1.2, 6.2, 0.25), frame.line([0, 0], [-1, 4.9], GRAY, 1, "--"))
    for base in (1.8, 5.6):
        frame.add(frame.line([base, base], [0, 3], PALE, 1))
        frame.add(frame.line(base + 1.4 * rise**2 * (3 - 2 * rise), 3 * rise, INK))
    frame.add(frame.area([3.2, 7, 7, 3.2], [3, 3, 3.9, 3.9], BLUE, 1), frame.text(5.1, 3.45, "M", "white", size=14))
    frame.add(frame.line([1.8, 1.8], [3, 4.6], PALE, 1), frame.line([3.2, 3.2], [3.9, 4.6], PALE, 1))
    frame.add(frame.arrow((0, 4.4), (1.8, 4.4), GRAY), frame.text(0.9, 4.4, "u_g", GRAY, shift=(0, 13), size=14))
    frame.add(frame.arrow((1.8, 4.4), (3.2, 4.4), RED), frame.text(2.5, 4.4, "u", RED, shift=(0, 13), size=14))
    frame.add(frame.text(4.4, 1.5, "k, c", size=14), frame.text(0.15, -0.8, "fixed in space", GRAY, align="start"))

    alt = "The mass cut free. The spring force and the damping force pull it back."
    body = Panel("The mass, cut free", ("", -0.6, 8), ("", -1.2, 5.2), alt, height=240, sketch=True)
    body.add(body.area([3.2, 7, 7, 3.2], [1.6, 1.6, 3, 3], BLUE, 1), body.text(5.1, 2.3, "M", "white", size=14))
    body.add(body.arrow((3.2, 2.8), (0.4, 2.8), RED), body.text(1.7, 2.8, "k × u", RED, shift=(0, 13), size=13))
    body.add(body.arrow((3.2, 1.8), (0.4, 1.8), RED), body.text(1.6, 1.8, "c × velocity", RED, shift=(0, -14), size=13))
    body.add(body.arrow((4.1, 3.6), (6.1, 3.6), GRAY), body.text(5.1, 3.6, "total acceleration", GRAY, shift=(0, 14)))
    return Figure(frame, body, caption="The columns feel only u, but the mass must accelerate through u_g + u.")


def _steps_to_draw(history: demand.OscillatorHistory) -> Array:
    """Select the time steps to draw: every peak of the force, and ten others in each second."""
    turns = np.flatnonzero(np.diff(np.sign(np.diff(history.force)))) + 1
    return np.union1d(turns, np.arange(0, len(history.force), round(0.1 / history.time.m[1])))


def explorer() -> Explorer:
    record, dampings = demand.el_centro(), (0.02, 0.05, 0.1, 0.2)
    periods = np.linspace(0, 3, 151)
    spectra = {damping: demand.response_spectrum(record, Q(periods, "s"), damping) for damping in dampings}
    time = _time_axis(record)
    rows = [
        (
            Panel(f"{name} in time", time, (label, -top, top), f"The oscillator's {name.lower()}.", height=210),
            Panel(title, _PERIOD_AXIS, (ordinate, 0, top), f"{title} of El Centro, with one point marked.", height=210),
        )
        for name, label, title, ordinate, top in (
            ("Displacement", "u (cm)", "Displacement spectrum", "$S_d$ (cm)", 48),
            ("Base shear", "V/W", "Pseudo-acceleration spectrum", _SPECTRAL_ACCELERATION, 1.45),
        )
    ]
    curves = {xi: (each.displacement.m_as("cm"), each.pseudo_acceleration.m) for xi, each in spectra.items()}
    for ordinates in curves.values():
        for (_, spectrum), curve in zip(rows, ordinates, strict=True):
            spectrum.axes.plot(periods, curve, color=PALE, linewidth=0.8)

    def draw(period: float, damping: float) -> View:
        history = demand.oscillator(record, Q(period, "s"), damping=damping)
        point = demand.response_spectrum(record, Q(period, "s"), damping)
        t, shown, at = history.time.m, _steps_to_draw(history), np.abs(history.force).argmax()
        marks: list[Mark] = []
        series = (history.displacement.m_as("cm"), history.force)
        for (left, right), values, curve in zip(rows, series, curves[damping], strict=True):
            marks += [left.line(t[shown], values[shown], BLUE, 1), left.dots(t[at], values[at])]
            marks += [right.line(periods, curve), right.dots(period, abs(values[at]))]
        readout = {
            "S_d": point.displacement.to("cm"),
            "S_v": point.pseudo_velocity.to("cm/s"),
            "S_a": point.pseudo_acceleration,
            "Time of the peak": f"{t[at]:.1f} s",
        }
        return View(marks, readout)

    controls = [
        Slider("period", "Period T", np.linspace(0.1, 3, 30), 1.0, "{:.1f} s"),
        Slider("damping", "Damping ξ", dampings, 0.05, "{:.0%}"),
    ]
    caption = "The red dot of a history is the red dot of its spectrum. Gray curves are for the other damping ratios."
    return Explorer("One oscillator, one point", [panel for row in rows for panel in row], controls, draw, caption)


def energy(record: demand.Record, period: Quantity) -> Figure:
    history = demand.oscillator(record, period)
    time, terms = history.time.m[::4], history.energy
    put_in, damped, strain = (term.m_as("J/kg")[::4] for term in (terms.input, terms.damping, terms.strain))
    level = (demand.response_spectrum(record, period).pseudo_velocity ** 2 / 2).m_as("J/kg")
    alt = "Input energy climbs in steps, and damping follows. Strain energy flickers below, up to the dotted line."
    panel = Panel(f"T = {show(period, 2)}", _time_axis(record), ("Energy / M (J/kg)", 0, 1.1 * put_in.max()), alt)
    panel.axes.plot(time, put_in, color=INK, linewidth=1.2, label="Put in by the ground")
    panel.axes.plot(time, damped, "--", color=ORANGE, label="Lost to damping")
    panel.axes.plot(time, strain, color=BLUE, linewidth=0.8, label="Strain energy")
    panel.axes.axhline(level, color=RED, linestyle=":")
    panel.add(panel.text(time[-1], level, "E_I / M", RED, align="end", shift=(0, -12)))
    panel.legend((0.42, 0.37))
    return Figure(panel, caption=f"Energy in an elastic oscillator with 5% damping, under {record.name}.")


def _suite_panel(title: str, records: Sequence[demand.Record], target: demand.Spectrum | None, top: float) -> Panel:
    periods = Q(np.union1d([0, _OFFICE_PERIOD], np.geomspace(0.04, 3, 60)), "s")
    spectra = [demand.response_spectrum(record, periods).pseudo_acceleration.m_as("g0") for record in records]
    alt = f"{title}: {len(records)} jagged spectra, widely scattered about a smoother median."
    panel = Panel(title, _PERIOD_AXIS, (_SPECTRAL_ACCELERATION, 0, top), alt)
    panel.add(panel.line(periods.m, spectrum, PALE, 0.6) for spectrum in spectra)
    panel.add(panel.line(periods.m, np.median(spectra, axis=0), BLUE, 2.5))
    panel.key("Median", BLUE, linewidth=2.5)
    if target is not None:
        panel.add(panel.line(periods.m, target(periods).m, RED, 2, "--"))
        panel.key("Design spectrum", RED, "--", linewidth=2)
    panel.legend("upper right")
    return panel


def far_field() -> Figure:
    return Figure(
        _suite_panel("As recorded", demand.far_field_records(normalized=False), None, 2.5),
        _suite_panel("Normalized", demand.far_field_records(), None, 2.5),
        caption="The spectra of the 44 far-field records at 5% damping.",
    )


def design_spectra(spectra: Mapping[str, demand.Spectrum]) -> Figure:
    periods = Q(np.linspace(0, 3, 301), "s")
    per_radian = periods / (2 * np.pi)
    alt = "Each design spectrum rises to a plateau and then falls."
    forces = Panel("Pseudo-acceleration", _PERIOD_AXIS, (_SPECTRAL_ACCELERATION, 0, 1.2), alt)
    alt = "Spectral displacement grows with period. Only Eurocode 8's levels off, at 2 s."
    displacements = Panel("Displacement", _PERIOD_AXIS, ("$S_d$ (cm)", 0, 80), alt)
    for (name, spectrum), color, dash in zip(spectra.items(), COLORS, DASHES, strict=False):
        sa = spectrum(periods)
        forces.axes.plot(periods.m, sa.m, dash, color=color, linewidth=2)
        displacements.axes.plot(periods.m, (sa * per_radian**2).m_as("cm"), dash, color=color, linewidth=2, label=name)
    displacements.legend("upper left")
    return Figure(forces, displacements, caption="The same four spectra, as forces and as displacements.")


def scaled_suites(suites: Mapping[str, Sequence[demand.Record]], target: demand.Spectrum) -> Figure:
    panels = [_suite_panel(title, records, target, 4) for title, records in suites.items()]
    return Figure(*panels, caption="The far-field records, scaled in two ways. Peaks above 4 g are cut off.")
