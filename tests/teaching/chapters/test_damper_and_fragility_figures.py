import numpy as np
import pytest

from pbpd_lab import Q, analysis, assess, demand
from pbpd_lab.examples import office
from pbpd_lab.teaching.chapters import dampers, fragility


def test_the_viscous_loops_have_equal_areas():
    lines = dampers.viscous().panels[0].axes.lines
    assert len(lines) > 1
    for line in lines:
        assert assess.measure_loops(*line.get_data()).energy == pytest.approx([np.pi], rel=1e-3)


def test_a_larger_damper_helps_only_on_a_stiff_brace():
    period = Q(1.55, "s")
    record = demand.scale_to_spectrum(demand.el_centro(), office.SPECTRUM, period)
    explorer = dampers.explorer(record, period, 0.2, 0.13)
    kinds = dict(zip(explorer.controls[0].texts, explorer.controls[0].values, strict=True))

    def deformation(name, size):
        return float(explorer.draw(kinds[name], size, 1).readout["Deformation / bare"])

    assert deformation("Viscous, linear", 4) < deformation("Viscous, linear", 1) < 1
    assert deformation("Viscous, on a soft brace", 1) < deformation("Viscous, on a soft brace", 4) < 1


def test_doubt_about_the_model_turns_a_fragility_about_its_median():
    frame = analysis.with_backbone(office.designs()["Force-based"].frame)
    intensities = np.array([1, 1.5, 2, 3, 4]) * office.SPECTRUM(analysis.modes(frame).periods[0])
    study = assess.incremental_analysis(frame, demand.far_field_records()[:8], intensities, progress=False)
    explorer = fragility.explorer({"Force-based": study}, office.SPECTRUM)

    def chance(level, doubt):
        return float(explorer.draw(study, 0.1, level, doubt).readout["From the curve"].rstrip("%")) / 100

    assert chance(2, 0) == pytest.approx(study.fragility().probability(intensities[2]), abs=5e-4)
    assert chance(1.5, 0) < chance(1.5, 0.4) < 0.5 < chance(4, 0.4) < chance(4, 0)
