"""The figures of the chapters on plastic behavior and seismic demand, and what their prompts promise."""

import itertools
import re

import numpy as np
import pytest

from pbpd_lab import Q, analysis, demand
from pbpd_lab.examples import four_story as example
from pbpd_lab.teaching import check
from pbpd_lab.teaching.chapters import energy_factor, four_story, performance, reduction_factors
from pbpd_lab.teaching.drawing.panels import GRAY

CIRCLE = re.compile(r'<circle cx="([^"]+)" cy="([^"]+)" r="([^"]+)"')
PATH = re.compile(r'<svg x="(\S+)" y="(\S+)" width="(\S+)" height="(\S+)"[^>]*><path d="([^"]+)"')


def least_gap(svg):
    """Between the edges of any two dots or badges, in pixels."""
    pairs = itertools.combinations(np.array(CIRCLE.findall(svg), dtype=float), 2)
    return min((np.linalg.norm(a[:2] - b[:2]) - a[2] - b[2] for a, b in pairs), default=np.inf)


def every_view(explorer):
    names = [control.name for control in explorer.controls]
    for values in itertools.product(*(control.values for control in explorer.controls)):
        yield explorer.draw(**dict(zip(names, values, strict=True)))


def cycles(reduction):
    history = demand.oscillator(demand.el_centro(), Q(0.81, "s"), reduction_factor=reduction)
    return energy_factor.one_push_and_many_cycles(history)


@pytest.mark.parametrize(
    "frame", [example.elastic_frame(), example.plastic_frame(), example.plastic_frame(span_hinges=True)]
)
def test_neither_numbered_hinges_nor_their_dots_on_the_curve_overlap(frame):
    figure = four_story.pushover(analysis.pushover(frame, example.PATTERN, 0.07), "Frame", example.PLASTIC_SHEAR)
    curve, sketch = figure.panels
    assert 0.8 < least_gap(curve.svg) < np.inf
    assert 2 < least_gap(sketch.svg) < np.inf


def test_numbered_hinges_do_not_overlap_as_the_frames_lean():
    explorer = four_story.explorer()
    pairs = itertools.product(every_view(explorer), explorer.panels[:2])
    gaps = [least_gap("".join(mark.svg for mark in view.marks if mark.panel is sketch)) for view, sketch in pairs]
    assert 2 < np.min(gaps) < np.inf


def test_the_player_shows_what_its_prompts_promise():
    explorer = four_story.explorer()

    def hinges(drift):
        marks = explorer.draw(roof_drift=drift).marks
        drawn = ("".join(mark.svg for mark in marks if mark.panel is sketch) for sketch in explorer.panels[:2])
        return [(len(CIRCLE.findall(svg)), f'stroke="{GRAY}"' in svg) for svg in drawn]

    assert hinges(0.01) == [(0, False), (2, False)]
    assert hinges(0.013)[0] == (6, False)
    assert hinges(0.015)[0] == (7, True)


@pytest.mark.parametrize(
    "draw",
    [
        energy_factor.newmark_hall_curves,
        energy_factor.all_relations,
        lambda: energy_factor.housner(demand.asce7(sds=1.0, sd1=0.6), Q(0.81, "s")),
        lambda: cycles(3),
        lambda: cycles(8),
        reduction_factors.newmark_hall,
        reduction_factors.other_relations,
    ],
)
def test_no_axis_cuts_a_curve(draw):
    for panel in draw().panels:
        low, high = panel.axes.get_ylim()
        values = np.concatenate([line.get_ydata() for line in panel.axes.lines]).round(9)
        assert low <= values.min() <= values.max() <= high


@pytest.mark.parametrize(
    "build",
    [
        energy_factor.explorer,
        energy_factor.corner_explorer,
        reduction_factors.explorer,
        reduction_factors.site_explorer,
        performance.explorer,
    ],
)
def test_no_axis_cuts_a_curve_at_any_setting(build):
    for view in every_view(build()):
        paths = PATH.findall("".join(mark.svg for mark in view.marks))
        assert paths
        for *box, path in paths:
            left, top, width, height = map(float, box)
            x, y = np.array(path.replace("M", " ").split(), dtype=float).reshape(-1, 2).T
            assert left <= x.min() <= x.max() <= left + width
            assert top + 5 <= y.min() <= y.max() <= top + height


@pytest.mark.parametrize(
    ("build", "setting"),
    [(energy_factor.explorer, {"target_drift": 0.04}), (energy_factor.corner_explorer, {"corner": 1.2})],
)
def test_the_energy_factor_is_drawn_all_the_way_up_to_that_of_a_rigid_structure(build, setting):
    explorer = build()
    panel = explorer.panels[1]
    marks = explorer.draw(period=0.5, **setting).marks
    *_, path = PATH.findall("".join(mark.svg for mark in marks if mark.panel is panel))[0]
    x, y = map(float, path.removeprefix("M").split()[:2])
    start = panel.axes.transData.inverted().transform((x, panel.height - y))
    assert panel.axes.get_xlim()[0] == 0
    assert start == pytest.approx([0, 2 * 4 - 1], abs=0.01)


@pytest.mark.parametrize(
    ("corner", "period", "used", "gamma"),
    [
        (1.0, 0.1, 1.0, 7),
        (1.0, 0.3, 1.0, 1),
        (1.0, 0.6, 1.0, 1),
        (1.0, 0.8, 1.0, 7 / 3.2**2),
        (1.0, 1.0, 1.0, 7 / 16),
        (0.8, 0.8, 0.8, 7 / 16),
        (0.6, 0.5, 0.6, 7 * (0.6 / 2) ** 2),
        (0.5, 0.5, 0.57, 7 * (0.57 / 2) ** 2),
        (0.4, 0.5, 0.57, 7 * (0.57 / 2) ** 2),
    ],
)
def test_the_corner_explorer_by_hand(corner, period, used, gamma):
    readout = energy_factor.corner_explorer().draw(corner=corner, period=period).readout
    assert readout["T₁ in design"] == f"{used:.2f} s"
    assert float(readout["γ with it"]) == pytest.approx(gamma, abs=0.0006)


def test_the_corner_exercise_is_what_the_relation_gives():
    on_soil_iv = demand.newmark_hall(Q(0.7, "s"), [5, 5 / 0.7], corner_period=Q(1, "s"))
    assert on_soil_iv == pytest.approx([3.5, 5])


def test_the_virtual_work_exercise_tells_the_two_designs_apart():
    def verdict(kips):
        return check("four-story-virtual-work", strength=Q(kips, "kip")).text

    assert "plastic design's strength" in verdict(115.6)
    assert "lever arm" in verdict(99.4)
    assert verdict(117.4) == verdict(117.5) != verdict(116.5)
