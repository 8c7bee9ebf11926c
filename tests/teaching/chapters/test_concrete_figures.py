import re

import numpy as np
import pytest

from pbpd_lab import Building, Q, assess, demand, design
from pbpd_lab.examples.concrete import BAM_COLUMN
from pbpd_lab.examples.office import OBJECTIVE
from pbpd_lab.teaching.chapters import concrete_frames, coupled_walls
from tests.marks import any_assumptions

TOWER = Building(Q([3.4] * 12, "m"), Q([2500] * 12, "kN"))
WALLS = design.CoupledWalls(bays=Q(8, "m"), wall_length=Q(5.5, "m"), beam_depth=Q(1, "m"))


def test_extra_displacements_are_those_of_single_oscillators():
    record = demand.el_centro()
    takeda, bilinear = (
        demand.oscillator(record, Q(0.2, "s"), reduction_factor=4, hysteresis=rule).ductility
        for rule in ("takeda", "bilinear")
    )
    assert concrete_frames.extra_displacements([record])["takeda"][0] == pytest.approx(takeda / bilinear, rel=1e-3)


@any_assumptions
def test_one_story_has_no_concentration_and_hinges_where_it_should():
    result = design.pbpd(Building(Q([4], "m"), Q([200], "kN")), design.ConcreteMomentFrame(bays=Q(6, "m")), OBJECTIVE)
    strong, weak = (assess.verify(result, [demand.el_centro()], intensity=x, progress=False) for x in (5, 0.05))
    assert concrete_frames.drift_concentration(strong) == pytest.approx(1)
    assert {hinge.location for hinge in concrete_frames.usual_hinges(strong)} == {"left end", "right end", "bottom"}
    assert not concrete_frames.usual_hinges(weak)
    assert "0 column hinges" in repr(concrete_frames.comparison({"PBPD": strong}))


def test_deeper_beams_need_less_shear_and_at_last_more_concrete():
    building = Building(Q([4.0] + [3.2] * 6, "m"), Q([1200] * 7, "kN"))
    explorer = concrete_frames.explorer(design.pbpd(building, design.ConcreteMomentFrame(Q([6] * 3, "m")), OBJECTIVE))
    shallow, middle, deep = (explorer.draw(False, 0.02, depth).readout for depth in (0.6, 0.7, 0.9))
    assert shallow["V/W"] > middle["V/W"] > deep["V/W"]
    assert shallow["Concrete"] > middle["Concrete"] < deep["Concrete"]


def test_the_wall_explorer_has_a_best_coupling_and_says_why_there_is_no_design():
    explorer = coupled_walls.explorer(design.pbpd(TOWER, WALLS, design.Objective(OBJECTIVE.spectrum, 0.015)))
    bars = [explorer.draw(ratio, 0.015, 5.5).readout["Bars"].magnitude for ratio in (0.2, 0.6, 0.7)]
    assert np.argmin(bars) == 1
    assert "cannot take the rotation" in explorer.draw(0.4, 0.02, 6.0).marks[0].svg


def test_the_figures_draw_with_finite_coordinates():
    walls = design.pbpd(TOWER, WALLS, design.Objective(OBJECTIVE.spectrum, 0.015))
    figures = [
        concrete_frames.mechanism(),
        concrete_frames.strain_compatibility(),
        concrete_frames.column(BAM_COLUMN, Q([0, 3000], "kN"), 0.015),
        coupled_walls.mechanism(),
        coupled_walls.diagonal_beam(),
        coupled_walls.demands(assess.verify(walls, [demand.el_centro()], progress=False)),
    ]
    assert all(
        panel.alt and not re.search(r"\b(nan|inf)\b", panel.svg) for figure in figures for panel in figure.panels
    )
