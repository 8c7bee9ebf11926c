"""Figures for modal and adaptive pushover."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from pbpd_lab import analysis, assess, demand
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, GREEN, INK, ORANGE, PURPLE, RED, Figure, Panel
from pbpd_lab.teaching.drawing.text import percent
from pbpd_lab.units import Array, Q

_STYLES = ((BLUE, "-"), (RED, "--"), (GREEN, "-."), (PURPLE, ":"))
_MODES = 4
_PERIODS = np.geomspace(0.05, 2, 25)  # s; enough of a spectrum to show where its peak ends


def _by_story(title: str, x: tuple[str, float, float], alt: str, stories: int, name: str = "Story") -> Panel:
    panel = Panel(title, x, (name, 0.5, stories + 0.5), alt, height=320)
    panel.axes.set_yticks(range(1, stories + 1))
    return panel


def _plot(panel: Panel, curves: Mapping[str, Array], where: str) -> None:
    for (name, values), (color, dash) in zip(curves.items(), _STYLES, strict=False):
        panel.axes.plot(values, np.arange(len(values)) + 1, dash, color=color, linewidth=2, label=name)
    panel.legend(where)


def drifts(reference: Array, estimates: Mapping[str, Array]) -> Figure:
    alt = f"Story drifts from time histories, and from {', '.join(estimates)}."
    largest = np.abs([reference, *estimates.values()]).max()
    panel = _by_story("Story drifts", ("Story drift (%)", 0, 140 * largest), alt, len(reference))
    panel.axes.plot(100 * reference, np.arange(len(reference)) + 1, "o-", color=INK, markersize=4, label="Records")
    _plot(panel, {name: 100 * np.abs(values) for name, values in estimates.items()}, "center right")
    return Figure(panel)


def modal_shares(frame: analysis.Frame, spectrum: demand.Spectrum) -> Figure:
    modes, stories = analysis.modes(frame, p_delta=True), frame.building.stories
    shares = modes.participation_factors[:3, None] * modes.shapes[:3]
    alt = "Each mode's share of a uniform push. The second changes sign once, and the third twice."
    forces = _by_story("Shares of a uniform push", ("Γ φ", -0.8, 1.6), alt, stories, "Floor")
    forces.axes.axvline(1, color=GRAY, linewidth=1)
    forces.add(forces.text(1, 1, "all modes", GRAY, align="start", shift=(4, 0)))
    _plot(forces, {f"Mode {n}": share for n, share in enumerate(shares, 1)}, "lower left")
    alt = "Elastic drifts of each mode. In the top stories the second mode's are the largest."
    panel = _by_story("Elastic drifts of each mode", ("Story drift (%)", -2, 2), alt, stories)
    modal = analysis.spectrum_analysis(frame, spectrum, modes=3, p_delta=True).modal_story_drifts
    _plot(panel, {f"Mode {n}": 100 * row for n, row in enumerate(modal, 1)}, "lower left")
    return Figure(forces, panel, caption="The shares of all twelve modes add up to 1 at every floor.")


def mode_curves(found: assess.ModalPushover) -> Figure:
    curves = [(mode.displacement.m_as("in"), mode.acceleration.m) for mode in found.modes]
    d, a = (1.15 * max(curve[axis].max() for curve in curves) for axis in (0, 1))
    panel = Panel("An oscillator for each mode", ("D (in)", 0, d), ("A (g)", 0, a), "The curve of each mode's push.")
    for n, ((x, y), (color, dash)) in enumerate(zip(curves, _STYLES, strict=False), 1):
        panel.axes.plot(x, y, dash, color=color, linewidth=2, label=f"Mode {n}")
        panel.add(panel.dots(x[-1], y[-1], color))
    panel.legend("upper right")
    return Figure(panel, caption="Each curve ends at its mode's target.")


def reversal(mode: assess.ModePush) -> Figure:
    a, roof, d = mode.acceleration.m, 100 * mode.roof_drift, mode.displacement.m_as("in")
    y, x = ("A (g)", 0, 1.15 * a.max()), ("Roof drift (%)", min(1.2 * roof.min(), 0), 1.2 * roof.max())
    by_roof = Panel("Against the roof", x, y, "The second mode's curve doubles back.", height=240)
    by_work = Panel("Against D", ("D (in)", 0, 1.1 * d[-1]), y, "The same curve moves steadily on.", height=240)
    for panel, values in ((by_roof, roof), (by_work, d)):
        panel.add(panel.line(values, a, RED), panel.dots(values[-1], a[-1], RED))
    return Figure(by_roof, by_work, caption="One push in the second mode of a frame with a weak first story.")


def adapted_forces(pushes: Mapping[str, assess.AdaptivePushover]) -> Figure:
    panels, every = [], np.concatenate([push.floor_forces.m for push in pushes.values()])
    x = ("Force (kip)", 1.1 * min(every.min(), 0), 1.1 * every.max())
    for name, push in pushes.items():
        forces = push.floor_forces.m
        alt = f"{name}: the floor forces at the first hinge, and at the end of the push."
        panels.append(panel := _by_story(f"{name}: floor forces", x, alt, forces.shape[1], "Floor"))
        first = np.searchsorted(push.roof_drift, push.events[0].roof_drift)
        _plot(panel, {"First hinge": forces[first], "End": forces[-1]}, "center right")
    return Figure(*panels, caption="The total force on each floor, at two moments of the push.")


class _Study(NamedTuple):
    reference: Array
    single_runs: dict[str, Array]
    modal: assess.ModalPushover

    def modal_drifts(self, modes: int) -> Array:
        return assess.ModalPushover(self.modal.modes[:modes]).story_drifts


@cache
def median_spectrum(checked: assess.Verification) -> demand.Spectrum:
    """Return the median spectrum of the scaled records, with points at the periods of the first modes."""
    own = analysis.modes(checked.design.frame, p_delta=True).periods[:_MODES]
    periods = Q(np.union1d(_PERIODS, own.m_as("s")), "s")
    spectra = [demand.response_spectrum(record, periods).pseudo_acceleration.m_as("g0") for record in checked.records]
    return demand.site_spectrum(periods, Q(np.median(spectra, axis=0), "g0"))


@cache
def _study(checked: assess.Verification) -> _Study:
    frame, suite = checked.design.frame, checked.suite
    roof = float(np.median([response.peak_roof_drift for response in suite.responses]))
    weights, spectrum = frame.building.si.weights, checked.objective.spectrum
    pushes = {
        "First mode": analysis.pushover(
            frame, weights * analysis.modes(frame, p_delta=True).shapes[0], roof, p_delta=True
        ),
        "Uniform": analysis.pushover(frame, weights, roof, p_delta=True),
        "FAP": assess.adaptive_pushover(frame, spectrum, roof, basis="force", p_delta=True),
        "DAP": assess.adaptive_pushover(frame, spectrum, roof, p_delta=True),
    }
    modal = assess.modal_pushover(frame, median_spectrum(checked), modes=_MODES, p_delta=True)
    return _Study(suite.median_drifts, {name: push.state_at(roof).story_drifts for name, push in pushes.items()}, modal)


def errors(checked: Mapping[str, assess.Verification]) -> dict[str, dict[str, float]]:
    """Return the error in the story drifts of each pushover method, for each frame."""
    found = {}
    for name, each in checked.items():
        study = _study(each)
        estimates = study.single_runs | {"MPA": study.modal_drifts(3)}
        found[name] = {method: assess.drift_error(drifts, study.reference) for method, drifts in estimates.items()}
    return found


def explorer(checked: Mapping[str, assess.Verification]) -> Explorer:
    height = ("Height, as a part of the whole", 0, 1)
    alt = "Story drifts over the height, from time histories and from two pushover methods."
    profile = Panel("Story drifts", ("Story drift (%)", 0, 3.2), height, alt, height=320)
    ratios = Panel("Estimate over records", ("Ratio", 0, 2.4), height, "The same drifts, as ratios.", height=320)
    ratios.axes.axvline(1, color=INK, linewidth=1.2)
    for label, color, dash in (("Records", INK, "-"), ("Single run", ORANGE, "--"), ("MPA", BLUE, "-")):
        profile.key(label, color, dash)
    profile.legend("center right")

    def draw(case: assess.Verification, method: str, modes: int) -> View:
        study, building = _study(case), case.design.building
        middles = (building.si.levels - building.si.heights / 2) / building.si.levels[-1]
        marks = [
            profile.line(100 * study.reference, middles, INK),
            profile.dots(100 * study.reference, middles, INK, 3),
        ]
        readout = {}
        for name, estimate, color, dash in (
            ("Single run", study.single_runs[method], ORANGE, "--"),
            ("MPA", study.modal_drifts(modes), BLUE, "-"),
        ):
            marks.append(profile.line(100 * estimate, middles, color, 2.2, dash))
            marks.append(ratios.line(estimate / study.reference, middles, color, 2.2, dash))
            readout[f"{name}: error"] = percent(assess.drift_error(estimate, study.reference), 0)
        return View(marks, readout | {"Ductility of mode 1": f"{study.modal.modes[0].ductility:.2f}"})

    cases = dict(sorted(checked.items(), key=lambda item: -item[1].design.building.stories))
    controls = [
        Choice("case", "Frame", cases),
        Choice("method", "Single run", {name: name for name in ("First mode", "Uniform", "FAP", "DAP")}),
        Slider("modes", "Modes in MPA", range(1, _MODES + 1), 3),
    ]
    caption = (
        "Each single run is pushed to the records' median roof drift. MPA finds its own from their median spectrum."
    )
    return Explorer("Pushovers against the records", [profile, ratios], controls, draw, caption)
