"""The mechanisms that Goel and Chao describe for the two designs of their 4-story frame."""

import numpy as np
import pytest

from pbpd_lab import analysis
from pbpd_lab.examples import four_story as example
from tests.plane_frame import PlaneFrame
from tests.published import pins_of

FORCES, LEVELS = np.array([9, 18.1, 29.3, 56.6]), np.array([14, 27, 40, 53])  # kip and ft


def test_the_elastic_design_fails_in_its_lower_three_stories():
    limit = analysis.limit_load(example.elastic_frame(), example.PATTERN)
    assert limit.story_drifts == pytest.approx([1, 1, 1, 0])
    unintended = {(hinge.member, hinge.location) for hinge in limit.hinges if not hinge.designated}
    assert unintended == {("column 3-1", "top"), ("column 3-2", "top")}


def test_the_plastic_design_hinges_only_where_intended_and_on_the_right_first():
    events = analysis.pushover(example.plastic_frame(), example.PATTERN, 0.07).events
    assert [event.designated for event in events] == [True] * 10
    assert [event.location for event in events[:4]] == ["right end"] * 4


def test_the_pinned_first_hinge_is_that_of_a_separate_elastic_analysis():
    """In kip and inches, with the tabulated I and Z. The other pin of this design is checked against OpenSees."""
    beams, columns = np.array([1550, 1550, 1350, 518]), np.outer([1140, 843, 518, 518], [1, 1])
    frame = PlaneFrame([168, 156, 156, 156], 432, 30_000 * beams, 30_000 * columns, np.full((4, 2), 1e12))
    gravity = frame.solve(beam_loads=np.array([1.9, 1.9, 1.9, 1.7]) / 12)["beams"][:, 0, 3]
    shears = (-50 * np.array([153, 153, 134, 73]) - gravity) / frame.solve(FORCES / 113)["beams"][:, 0, 3]
    assert shears.argmin() == 1
    assert pins_of(example.elastic_design)[0] == pytest.approx(shears.min(), abs=5e-4)


def test_one_column_hinge_of_the_elastic_design_locks_again():
    push = analysis.pushover(example.elastic_frame(), example.PATTERN, 0.04)
    drifts = [event.roof_drift for event in push.events[-2:]]
    before, after = ({(h.member, h.location): h.rotation for h in push.hinges_at(drift)} for drift in drifts)
    assert [hinge for hinge, turn in before.items() if turn == pytest.approx(after[hinge])] == [
        ("column 2-2", "bottom")
    ]


def test_the_pinned_plastic_strength_is_that_of_virtual_work():
    work = 2 * 50 / 12 * (153 + 134 + 112 + 78.4 + 110)  # the tabulated Z of the four beams and of the base, in in³
    assert pins_of(example.plastic_design) == pytest.approx([work * 113 / (FORCES @ LEVELS)], abs=0.005)


def test_the_pinned_beam_moment_is_that_of_the_work_equation():
    shears, base = np.cumsum(FORCES[::-1]), 1.1 * 113 * 14 / 4
    moment = (FORCES @ LEVELS - 2 * base) / 2 * 113 / shears.sum()
    assert pins_of(example.independent_calculation) == pytest.approx([moment], abs=0.005)
