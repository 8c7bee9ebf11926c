"""The statistics behind the figures of the verification chapter, and its player against the time history."""

import re
from types import SimpleNamespace

import numpy as np
import pytest

from pbpd_lab import Q, analysis, demand
from pbpd_lab.analysis import Hinge
from pbpd_lab.examples.office import OFFICE, SPECTRUM, designs
from pbpd_lab.teaching import percent
from pbpd_lab.teaching.chapters import verification
from pbpd_lab.teaching.drawing.panels import RED


def test_a_hinge_counts_as_zero_under_records_that_do_not_form_it():
    def response(**turns):
        return SimpleNamespace(hinges=[Hinge(name, "top", 1.0, False, turn) for name, turn in turns.items()])

    responses = [response(often=-0.03, once=0.05), response(often=0.01), response()]
    medians = verification.hinge_rotations(responses, 50)
    assert {hinge.member: turn for hinge, turn in medians.items()} == {"often": pytest.approx(0.01)}
    assert sorted(verification.hinge_rotations(responses, 100).values()) == pytest.approx([0.03, 0.05])


def test_the_shear_shape_is_each_storys_median_over_the_first():
    responses = [SimpleNamespace(peak_story_shears=Q(row, "kN")) for row in ([100, 90], [200, 50], [900, 60])]
    checked = SimpleNamespace(suite=SimpleNamespace(responses=responses))
    assert verification.shear_shape(checked) == pytest.approx([1, 0.3])


def _play(intensity):
    offices = designs()
    period = analysis.modes(offices["PBPD"].frame).periods[0]
    record = demand.scale_to_spectrum(demand.far_field_records()[0], SPECTRUM, [0.2 * period, 1.5 * period])
    record = record.scaled(intensity)
    histories = {name: analysis.time_history(each.frame, record, p_delta=True) for name, each in offices.items()}
    return verification.side_by_side(offices, record, Q(15, "s")), histories, record


@pytest.fixture(scope="module")
def played():
    return _play(1.0)


def _scraps(view, panel, tag):
    return [mark.svg for mark in view.marks if mark.panel is panel and f"<{tag}" in mark.svg]


def _points(panel, scraps):
    """What the paths or the dots show, read back through the panel's axes."""
    text = " ".join(" ".join(re.findall(r' (?:d|cx|cy)="(.*?)"', scrap)) for scrap in scraps)
    pixels = np.array(text.replace("M", " ").split(), float).reshape(-1, 2)
    return panel.axes.transData.inverted().transform(pixels * (1, -1) + (0, panel.height))


@pytest.mark.parametrize("time", [0.0, 5.5, 9.5, 15.0])
def test_the_player_shows_the_time_history_up_to_its_instant(played, time):
    player, histories, _ = played
    view = player.draw(time=time)
    for (name, history), sketch, loops in zip(histories.items(), player.panels[:2], player.panels[2:], strict=True):
        past = history.time.m_as("s") <= time + 1e-9
        drifts, shears = history.story_drifts[past], (history.story_shears[past] / OFFICE.weight).m_as("")
        expected, tenth_of_a_pixel = np.column_stack([100 * drifts[:, 0], shears[:, 0]]), (0.0015, 0.0005)
        first, *rest = (_points(loops, [piece]) for piece in _scraps(view, loops, "path"))
        traced = np.vstack([first, *(piece[1:] for piece in rest)])
        assert (abs(traced - expected) <= tenth_of_a_pixel).all()
        assert (abs(_points(loops, _scraps(view, loops, "circle")) - expected[-1]) <= tenth_of_a_pixel).all()
        assert view.readout[f"{name}: peak drift"] == percent(abs(drifts).max(), 2)

        joints = _points(sketch, _scraps(view, sketch, "path"))
        levels, sways = history.frame.building.floor_heights, history.floor_displacements[past][-1]
        for level, sway in zip(levels.m_as("m"), sways.m_as("m"), strict=True):
            assert joints[abs(joints[:, 1] - level) < 0.1, 0].min() == pytest.approx(8 * sway, abs=0.01)


def test_hinges_appear_when_the_history_starts_to_absorb_energy(played):
    player, histories, record = played
    for history, sketch in zip(histories.values(), player.panels, strict=False):
        absorbed = history.energy.hysteretic.magnitude
        first = history.time.m_as("s")[np.argmax(absorbed > 1e-9 * absorbed[-1])]
        before = np.ceil(10 * first - 1e-6) / 10 - 0.1
        assert not _scraps(player.draw(time=before), sketch, "circle")
        assert _scraps(player.draw(time=before + 0.1), sketch, "circle")
        assert verification.hinges_until(history.frame, record, 15) == history.hinges


def test_the_last_still_has_every_hinge_at_its_size_and_rings_the_unintended():
    player, histories, _ = _play(2.0)
    view = player.draw(time=15.0)
    assert any(not hinge.designated for hinge in histories["Force-based"].hinges)
    for (name, history), sketch in zip(histories.items(), player.panels, strict=False):
        dots, unintended = _scraps(view, sketch, "circle"), [not hinge.designated for hinge in history.hinges]
        radii = [float(re.findall(r' r="(.*?)"', dot)[0]) for dot in dots]
        assert radii == pytest.approx([max(50 * abs(h.rotation) ** 0.5, 1.5) for h in history.hinges], abs=0.051)
        assert [RED in dot for dot in dots] == unintended
        assert view.readout[f"{name}: hinges"] == f"{len(dots)} ({sum(unintended)} unintended)"


def test_each_still_reuses_the_pieces_of_loop_before_it(played):
    player, _, _ = played
    for loops in player.panels[2:]:
        earlier, later = (_scraps(player.draw(time=time), loops, "path") for time in (9.0, 9.1))
        assert earlier and later[:-1] == earlier


def test_what_the_chapter_says_of_the_first_record(played):
    _, histories, record = played
    usual, plastic = histories.values()
    assert verification.hinges_until(usual.frame, record, 7)
    assert not verification.hinges_until(plastic.frame, record, 7)
    assert usual.peak_story_drifts.max() == pytest.approx(plastic.peak_story_drifts.max(), rel=0.05)
    for history in (usual, plastic):
        assert all(hinge.designated for hinge in history.hinges)
        assert len(verification.hinges_until(history.frame, record, 10)) == len(history.hinges)
