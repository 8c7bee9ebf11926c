import numpy as np
import pytest

from pbpd_lab import Q, analysis
from pbpd_lab.examples import four_story
from tests.published import pins_of

PATTERN = [1, 2, 3, 4]


@pytest.fixture
def three_bays(opensees):
    return opensees.Description(
        heights=[5.0, 3.8, 3.8, 3.8],
        weights=[2.4e6, 2.3e6, 2.3e6, 1.9e6],
        bays=[9.0, 6.0, 7.5],
        beams=["W27x84", "W24x76", "W24x62", "W21x44"],
        columns=["W14x176", "W14x176", "W14x109", "W14x109"],
        load=30e3,
        hardening=0.03,
    )


@pytest.mark.parametrize("p_delta", [False, True])
def test_periods(opensees, three_bays, p_delta):
    expected = opensees.Model(three_bays, p_delta).periods(2)
    assert analysis.modes(three_bays.frame(), p_delta=p_delta).periods.m[:2] == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize("p_delta", [False, True])
def test_pushover_with_gravity_and_hardening(opensees, three_bays, p_delta):
    drifts, shears = opensees.Model(three_bays, p_delta).pushover(PATTERN, 0.04, 200)
    push = analysis.pushover(three_bays.frame(), PATTERN, 0.04, p_delta=p_delta)
    assert len(push.events) > 20
    assert np.interp(drifts, push.roof_drift, push.base_shear.m) == pytest.approx(shears, rel=0.015)


def test_the_four_story_elastic_design_reaches_its_mechanism_before_the_printed_drift(opensees, monkeypatch):
    """The source prints 2.7%."""
    building, member = four_story.BUILDING, opensees.Model.member
    monkeypatch.setattr(opensees, "E", four_story.ELASTIC_MODULUS.m_as("Pa"))
    monkeypatch.setattr(opensees, "FY", four_story.YIELD_STRESS.m_as("Pa"))
    loads = iter(four_story.BEAM_LOADS.m_as("N/m"))

    def as_in_the_source(model, start, end, name, axial_factor=1.0):
        """Nothing shortens, and each floor has its own load."""
        if axial_factor > 1:
            model.frame.load = next(loads)
        return member(model, start, end, name, 1e4)

    monkeypatch.setattr(opensees.Model, "member", as_in_the_source)
    sizes = (building.story_heights.m_as("m"), building.floor_weights.m_as("N"), [four_story.BAY.m_as("m")])
    # A trace of hardening keeps the stiffness matrix from becoming singular.
    frame = opensees.Description(*sizes, four_story.ELASTIC_BEAMS, four_story.ELASTIC_COLUMNS, load=1, hardening=1e-6)
    drifts, shears = opensees.Model(frame, p_delta=False).pushover(four_story.PATTERN, 0.03, 1500)
    slopes = np.diff(shears)
    mechanism = drifts[np.argmax(slopes < 1e-3 * slopes[0])]
    push = analysis.pushover(four_story.elastic_frame(), four_story.PATTERN, 0.03)
    assert push.events[-1].roof_drift == pytest.approx(mechanism, rel=0.003)
    assert 100 * mechanism == pytest.approx(pins_of(four_story.elastic_design)[1], rel=0.001)
    assert push.strength.m == pytest.approx(Q(shears[-1], "N").m_as("kip"), rel=0.001)
