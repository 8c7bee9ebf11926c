"""The calls that users rely on, spelled as they write them."""

import pytest

from pbpd_lab import Building, Q, analysis, assess, demand, design

building = Building(story_heights=Q([14, 13, 13, 13], "ft"), floor_weights=Q([519, 519, 519, 518], "kip"))


def test_ductility_and_energy():
    assert demand.newmark_hall(Q(0.3, "s"), 4) == pytest.approx(7**0.5)
    assert 2.967 < demand.nassar_krawinkler(Q(0.3, "s"), 4, hardening=0.02) < 3.490  # between 0 and 10%
    assert demand.miranda(Q(1.5, "s"), 4, site="soft", ground_period=Q(1.5, "s")) == pytest.approx(5.216, abs=5e-4)
    assert design.energy_factor(Q(0.3, "s"), 4, relation=demand.newmark_hall) == pytest.approx(1)


def test_from_a_base_shear_to_a_pushover():
    shear = design.base_shear(
        building, period=Q(0.81, "s"), spectral_acceleration=Q(0.74, "g0"), yield_drift=0.01, target_drift=0.02
    )
    assert [shear.coefficient, shear.force.m / 2075, shear.floor_forces.m.sum() / 2075] == pytest.approx(
        [0.2284] * 3, abs=5e-5
    )
    frame = analysis.moment_frame(
        building,
        bays=Q([30, 30], "ft"),
        beams=["W24x62"] * 4,
        columns=["W14x132"] * 4,
        yield_stress=Q(50, "ksi"),
        elastic_modulus=Q(29000, "ksi"),
        beam_loads=Q([1.9, 1.9, 1.9, 1.7], "kip/ft"),
        span_hinges=True,
    )
    assert analysis.modes(frame).periods.m_as("s").shape == (4,)
    # Virtual work on beam sway, with Z = 153 and 234 in³. At the roof's middle joint the column is the weaker.
    resisting = (14 * 153 + 4 * 234) * 50 / 12
    strength = resisting / (shear.floor_forces.m @ [14, 27, 40, 53]) * shear.force.m
    assert analysis.limit_load(frame, pattern=shear.floor_forces).base_shear.m_as("kip") == pytest.approx(strength)
    push = analysis.pushover(frame, pattern=[1, 2, 3, 4], roof_drift=0.04, p_delta=True)
    assert push.roof_drift[-1] == pytest.approx(0.04)
    assert 0 < push.events[0].base_shear.m < push.base_shear.m.max() < resisting / 40
    history = analysis.time_history(frame, demand.el_centro().scaled(2.5), damping=0.05, p_delta=False)
    assert history.peak_story_drifts.shape == (4,) and 0.01 < history.peak_story_drifts.max() < 0.1


def test_records(tmp_path):
    (tmp_path / "bare.txt").write_text("0\n0.1\n-0.3\n0.2\n0\n" * 20)
    record = demand.read_record(tmp_path / "bare.txt", dt=Q(0.02, "s"), unit="g0")
    assert (record.dt.m_as("s"), len(record.acceleration), record.pga.m_as("g0")) == pytest.approx((0.02, 100, 0.3))
    assert len(demand.far_field_records()) == 44
    record, periods = demand.el_centro(), Q([0.5, 1.0], "s")
    peaks = demand.response_spectrum(record, periods, damping=0.02).displacement
    assert peaks.m_as("in") == pytest.approx([2.67, 5.97], rel=0.01)  # Chopra's
    assert (demand.constant_ductility_spectrum(record, periods, ductility=4).reduction_factor > 1).all()


def test_a_building_from_a_table(tmp_path):
    (tmp_path / "stories.csv").write_text("height (m),weight (kN)\n4,900\n3,700\n")
    assert Building.from_table(str(tmp_path / "stories.csv")).weight == Q(1600, "kN")


def test_a_design_and_its_verification():
    objective = design.Objective(spectrum=demand.asce7(sds=1.0, sd1=0.6), target_drift=0.015)
    result = design.pbpd(building, design.EccentricBracedFrame(bays=Q([30], "ft")), [objective])
    events = analysis.pushover(result.frame, result.base_shear.floor_forces, 0.015).events
    assert events and all(event.designated for event in events)
    drifts = assess.verify(result, demand.far_field_records()).median_drifts
    assert drifts.shape == (4,) and drifts.max() <= 0.015


def test_a_curve_and_a_fragility():
    curve = analysis.CapacityCurve(roof_displacement=Q([0, 50, 200], "mm"), base_shear=Q([0, 400, 460], "kN"))
    assert curve.bilinear().yield_shear.m_as("kN") == pytest.approx(400)
    assert assess.fit_fragility([0.8, 1.1, 1.4]).median == pytest.approx((0.8 * 1.1 * 1.4) ** (1 / 3))


def test_other_ways_to_design_for_a_drift():
    objective = design.Objective(spectrum=demand.asce7(sds=1.0, sd1=0.6), target_drift=0.02)
    result = design.displacement_based(building, design.MomentFrame(bays=Q([30, 30, 30], "ft")), objective)
    records = demand.far_field_records()[::15]
    tuned = assess.tune(result, records)
    assert 0.9 * 0.02 <= assess.verify(tuned, records).median_drifts.max() <= 0.02
    push = analysis.pushover(tuned.frame, tuned.base_shear.floor_forces, 0.04)
    assert 0.01 < assess.n2_method(push, objective.spectrum).roof_displacement / building.height < 0.03


@pytest.mark.filterwarnings("ignore::pbpd_lab.RangeWarning")  # some beams are slenderer than those tested
def test_a_collapse_margin():
    objective = design.Objective(spectrum=demand.asce7(sds=1.0, sd1=0.6), target_drift=0.02)
    result = design.pbpd(building, design.MomentFrame(bays=Q([30, 30, 30], "ft")), objective)
    margin = assess.collapse_margin(result, demand.far_field_records()[::9])
    assert margin.adjusted_ratio > margin.ratio > margin.acceptable_ratio > 1
