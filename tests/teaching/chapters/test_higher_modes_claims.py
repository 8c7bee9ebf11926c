"""What the chapter on higher modes says in words about its two tall frames."""

from functools import cache

import numpy as np
import pytest

from pbpd_lab import analysis, assess, demand
from pbpd_lab.examples import office, tower
from pbpd_lab.teaching.chapters import higher_modes

BOTH = pytest.mark.parametrize("name", ["Force-based", "PBPD"])


@cache
def verified(name, intensity=1.0):
    return assess.verify(tower.designs()[name], demand.far_field_records(), intensity=intensity, progress=False)


@BOTH
@pytest.mark.slow
def test_the_records_fall_short_of_the_spectrum_in_the_first_mode_only(name):
    checked = verified(name)
    periods = analysis.modes(checked.design.frame, p_delta=True).periods[:3]
    first, *higher = (higher_modes.median_spectrum(checked)(periods) / office.SPECTRUM(periods)).m_as("")
    assert max(first, checked.spectral_ratio) < 0.9
    assert min(higher) > 1
    assert checked.drift_ratio > 1


@BOTH
@pytest.mark.slow
def test_stronger_records_raise_every_error_and_keep_the_ranking(name):
    mild = verified(name)
    strong = verified(name, 1 / mild.spectral_ratio)
    before, after = higher_modes.errors({"mild": mild, "strong": strong}).values()
    for errors in (before, after):
        assert sorted(errors, key=errors.get) == ["MPA", "DAP", "First mode", "FAP", "Uniform"]
    assert all(after[method] > before[method] for method in before)
    assert before["MPA"] < before["First mode"] / 2
    assert round(strong.drift_ratio, 2) >= 1.25  # "by a quarter or more"


def test_only_the_first_mode_yields_and_it_misses_the_top_story():
    checked = verified("Force-based")
    modal = assess.modal_pushover(checked.design.frame, higher_modes.median_spectrum(checked), modes=3, p_delta=True)
    assert [mode.ductility > 1 for mode in modal.modes] == [True, False, False]
    assert checked.median_drifts.argmax() == 11
    assert np.argsort(modal.modes[0].story_drifts)[:2].tolist() == [0, 11]
