"""What the chapter on the frame in Bam says in words, checked on the chapter's own variables."""

import contextlib
import io

import numpy as np
import pytest

from pbpd_lab import Q, analysis, assess
from pbpd_lab.examples import bam, bam_frame
from pbpd_lab.teaching.course import sources


@pytest.fixture(scope="module")
def page():
    (path,) = (each for each in sources.pages() if each.stem == "existing_building")
    names = {}
    with contextlib.redirect_stdout(io.StringIO()):
        for cell in sources.cells(path):
            if cell.is_code and not cell.solves:
                exec(cell.source, names)
    return names


def medians(page, suite):
    found = [bam_frame.in_concrete(assess.performance(run)) for run in suite.responses]
    return np.median([(each.story_drift, each.plastic_rotation) for each in found], axis=0)


@pytest.mark.slow
def test_the_page_builds_the_frame_of_the_example(page):
    ours, example = page["frame"].si, bam.model().frame().si
    assert ours.nodes == example.nodes and ours.slips == example.slips


def test_the_bare_frame_narrowly_fails_every_push_and_passes_at_the_sources_target(page):
    for push in page["pushes"].values():
        design, rare = (page["at_target"](push, hazard) for hazard in (0.3, 0.4))
        assert 0.02 < design.story_drift < 0.025
        assert 0.02 < rare.plastic_rotation < 0.025 and rare.story_drift < 0.04
    assert page["theirs"].meets(page["goals"][0.3])


def test_only_the_heavy_columns_outrun_their_ties(page):
    for arrives in (page["arrives"], page["arriving"](page["braced_pushes"])):
        assert (arrives > page["ties"]).tolist() == [True, False, False, False]
        assert (arrives < page["ties"] + page["concrete"]).all()
    assert page["V_p"] > page["V_c"] + page["V_s"]
    assert 1 < page["V_sparse"] / page["arrives"][0] < 1.15


def test_the_records_are_marginal_and_loose_ties_add_collapses(page):
    assert 0.02 < medians(page, page["bare"][0.3])[0] < 0.023
    assert medians(page, page["bare"][0.4])[1] == pytest.approx(0.02, rel=0.05)
    assert page["few_ties"].collapses > page["bare"][0.4].collapses


def test_the_retrofit_is_as_sized_and_passes_with_room(page):
    assert (page["cores"] >= page["needed"]).all()
    assert 0.55 < analysis.modes(page["braced"]).periods.m[0] < 0.6
    for hazard, level in page["goals"].items():
        assert (medians(page, page["fixed"][hazard]) < 0.7 * np.array([level.drift, level.plastic_rotation])).all()
        assert all(page["at_target"](push, hazard).meets(level) for push in page["braced_pushes"].values())
    assert page["strain"] < 0.025 and page["plate"] < Q(6, "mm") and page["least"][0].m < 0


def test_half_our_cores_are_the_least_that_pass_in_the_explorer(page):
    draw = page["figures"].explorer(page["cores"], page["goals"]).draw
    met = {size: [draw("uniform", None, size, a).readout["Level met"] for a in (0.3, 0.4)] for size in (0.25, 0.5)}
    assert met[0.5] == ["life safety", "collapse prevention"]
    assert met[0.25][1] == "beyond collapse prevention"
