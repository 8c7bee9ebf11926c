"""Every analysis of every valid Model gives a sound result or an InputError, and never anything else."""

import dataclasses
import inspect
import os
import re
from contextlib import suppress
from functools import cache, cached_property

import numpy as np
import pint
import pytest

from pbpd_lab import Building, InputError, Q, analysis, assess, components, demand
from pbpd_lab.examples import bam_frame, research_frames
from pbpd_lab.teaching.course.sources import book_root
from tests.irregular_frames import drawing

# To search more widely, set PBPD_LAB_SEEDS to a larger number.
SEEDS = range(int(os.environ.get("PBPD_LAB_SEEDS", 24)))
SPECTRUM = demand.asce7(sds=1.0, sd1=0.6)
UNBOUNDED = re.compile(r"residual|strength_limit|higher_mode_ratios|^story_drift\.|^(peak|median)_.*(drifts|accel)")
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@cache
def record():
    full = demand.el_centro()
    return demand.Record(2 * full.acceleration[:250], full.dt, "The first seconds of El Centro, doubled")


def attempt(call, *arguments, **options):
    """The result, or None if the call is refused."""
    with suppress(InputError):
        return call(*arguments, **options)
    return None


def numbers_in(result, depth=2):
    """Each public number of a result with its name, through its fields and its properties."""
    if isinstance(result, pint.Quantity | np.ndarray | float):
        yield "", np.asarray(getattr(result, "magnitude", result), dtype=float)
    elif isinstance(result, tuple | dict):
        for item in result.values() if isinstance(result, dict) else result[:3]:
            yield from numbers_in(item, depth)
    elif dataclasses.is_dataclass(result) and depth:
        computed = inspect.getmembers(type(result), lambda each: isinstance(each, property | cached_property))
        for name in {item.name for item in dataclasses.fields(result)} | {name for name, _ in computed}:
            if not name.startswith("_") and name not in ("si", "frame"):
                value = attempt(getattr, result, name)
                yield from ((f"{name}.{inner}", each) for inner, each in numbers_in(value, depth - 1))


def check_numbers(result):
    """Every number is finite, but for those that are documented to be NaN or infinite."""
    repr(result)
    for name, values in numbers_in(result):
        if not UNBOUNDED.search(name):
            assert np.isfinite(values).all(), f"{name} of {result!r}"
        elif "residual" not in name:
            assert not np.isnan(values).any(), f"{name} of {result!r}"


def every_result(frame, p_delta):
    """Each analysis's name and result. A refusal gives None."""
    pattern, leaning = frame.building.si.weights * frame.building.si.levels, {"p_delta": p_delta}
    calls = {
        analysis.elastic: ((Q(pattern / pattern.sum() * 100, "kN"),), leaning),
        analysis.modes: ((), leaning),
        analysis.spectrum_analysis: ((SPECTRUM,), leaning),
        analysis.limit_load: ((pattern,), {}),
        analysis.pushover: ((pattern, 0.06), leaning),
        analysis.time_history: ((record(),), leaning),
        analysis.run_suite: (([record()],), leaning),
        assess.incremental_analysis: (([record()], Q([0.3], "g0")), leaning),
        assess.adaptive_pushover: ((SPECTRUM, 0.04), leaning | {"steps": 8}),
        assess.modal_pushover: ((SPECTRUM,), leaning),
        assess.linear_static: ((SPECTRUM,), {}),
    }
    found = {call.__name__: attempt(call, frame, *values, **options) for call, (values, options) in calls.items()}
    found["force-based"] = attempt(assess.adaptive_pushover, frame, SPECTRUM, 0.04, basis="force", steps=8, **leaning)
    if push := found["pushover"]:
        for method in (assess.n2_method, assess.coefficient_method, assess.energy_method):
            found[method.__name__] = attempt(method, push, SPECTRUM)
        for version in ("FEMA 440", "ATC-40"):
            found[version] = attempt(assess.capacity_spectrum_method, push, SPECTRUM, version=version)
        found["FEMA 356"] = attempt(assess.coefficient_method, push, SPECTRUM, version="FEMA 356")
        found["behavior_factor"] = attempt(assess.behavior_factor, push)
        found["state"] = push.state_at(push.roof_drift[-1])
        found["forces"] = tuple(map(found["state"].member, frame.sections))
        found["performance of the push"] = assess.performance(push, push.roof_drift[-1])
    if history := found["time_history"]:
        assert history.outcome != "unconverged"
        found["performance of the history"] = assess.performance(history)
        found["peaks"] = history.peak_axial_forces("column"), history.peak_moments("column")
    if static := found["linear_static"]:
        found["acceptance"] = static.acceptance(assess.LIFE_SAFETY)
    if spectral := found["spectrum_analysis"]:
        found["spectral forces"] = spectral.member(next(iter(frame.sections)))
    return found


def run_everything(frame, p_delta):
    compile(analysis.to_opensees(frame, p_delta=p_delta), "model.py", "exec")
    found = every_result(frame, p_delta)
    for result in found.values():
        check_numbers(result)
    # A frame that can be pushed can be shaken, and one that falls under gravity is not blamed on an earthquake.
    assert len({found[name] is None for name in ("time_history", "run_suite", "incremental_analysis")}) == 1
    assert (found["pushover"] is None) == (found["time_history"] is None)
    return found


def variant(frame, seed):
    """In turn as it is, with backbones, and deteriorating."""
    rule = analysis.Deterioration(cyclic_capacity=0.5)
    if seed % 3 == 0 or frame is None:
        return frame
    if seed % 3 == 1:
        return attempt(analysis.with_backbone, frame, cap_rotation=0.02, ultimate_rotation=0.04) or frame
    deteriorate = analysis.with_deterioration
    return attempt(deteriorate, frame) or attempt(deteriorate, frame, beams=rule, columns=rule) or frame


def frame_of(seed, **how):
    return variant(attempt(drawing(seed).model(**how).frame), seed)


def push_of(frame, seed, direction=1, **options):
    building = drawing(seed).building.si
    return frame and attempt(analysis.pushover, frame, direction * building.weights * building.levels, 0.04, **options)


def assert_same_curve(one, other):
    """Equal shears between the events, and so equal curves."""
    assert (one is None) == (other is None)
    if one:
        assert abs(one.roof_drift[-1]) == pytest.approx(abs(other.roof_drift[-1]), rel=1e-4)
        drifts = abs(one.roof_drift[-1]) * np.linspace(0.013, 0.987, 40)
        first, second = (np.interp(drifts, abs(each.roof_drift), abs(each.base_shear.m)) for each in (one, other))
        assert first == pytest.approx(second, abs=1e-4 * first.max())


@pytest.mark.parametrize("seed", SEEDS)
def test_every_analysis_gives_numbers_or_a_refusal(seed):
    assert "<img" in drawing(seed).model()._repr_html_()
    if frame := frame_of(seed, split=seed % 4 == 3):
        run_everything(frame, p_delta=seed % 2 == 0)


def test_the_frames_use_every_option_and_most_of_them_stand():
    frames = [drawing(seed) for seed in SEEDS]
    assert {key for each in frames for key in each.options} == _options(analysis.Model)
    for role in ("column", "beam", "brace"):
        used = {key for each in frames for member in each.members if member[0] == role for key in member[-1]}
        assert used | {"name"} == _options(getattr(analysis.Model, role))
    assert np.mean([push_of(frame_of(seed), seed) is not None for seed in SEEDS]) >= 0.6


def _options(function):
    return {name for name, each in inspect.signature(function).parameters.items() if each.kind is each.KEYWORD_ONLY}


@pytest.mark.parametrize("how", ["mirrored", "split"])
@pytest.mark.parametrize("seed", SEEDS)
def test_mirroring_a_frame_or_splitting_its_members_changes_nothing(seed, how):
    frame, other = frame_of(seed), frame_of(seed, **{how: True})
    direction, p_delta = -1 if how == "mirrored" else 1, seed % 2 == 0
    push = push_of(frame, seed, p_delta=p_delta)
    assert_same_curve(push, push_of(other, seed, direction, p_delta=p_delta))
    if push:
        assert analysis.modes(other).periods.m == pytest.approx(analysis.modes(frame).periods.m, rel=1e-6)
        shaken = demand.Record(direction * record().acceleration, record().dt)
        first, second = (analysis.time_history(*pair, p_delta=p_delta) for pair in [(frame, record()), (other, shaken)])
        assert first.outcome == second.outcome
        if first.outcome == "finished":
            assert second.peak_story_drifts == pytest.approx(first.peak_story_drifts, rel=0.01)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_plateau_is_the_limit_load(seed):
    frame = attempt(drawing(seed).model(plastic=True, split=seed % 4 == 3).frame)
    if frame is None:
        return
    # Stiffer members reach the same plateau at a small drift.
    stiff = [
        member._replace(
            axial_stiffness=1e3 * member.axial_stiffness, flexural_stiffness=1e3 * member.flexural_stiffness
        )
        for member in frame.si.members
    ]
    frame = dataclasses.replace(frame, si=dataclasses.replace(frame.si, members=tuple(stiff)))
    pattern = (-1) ** seed * frame.building.si.weights
    push, limit = attempt(analysis.pushover, frame, pattern, 0.2), attempt(analysis.limit_load, frame, pattern)
    if push and limit:
        assert push.base_shear.m[-1] == pytest.approx(limit.base_shear.m, rel=1e-5)
    else:  # either it cannot stand, or nothing in it can yield
        assert not limit and (not push or push.base_shear.m[-1] / push.base_shear.m[-2] > 1.01 or len(push.events) == 0)


def _odd(name):
    """Frames at the edge of what a Model allows."""
    floors = 2 if name in ("two towers", "braced top story", "hanging floor") else 1
    building = Building(Q([4] * floors, "m"), Q([300] * floors, "kN"))
    model = analysis.Model(building, Q(345, "MPa"), Q(200, "GPa"), hardening=0.99 if name == "no softening" else 0.02)

    def at(x, level=None, height=None):
        return model.joint(Q(x, "m"), level, height=height and Q(height, "m"))

    if name == "nothing can yield":
        for x in (0, 6):
            model.column(at(x, 0), at(3, 1), "HEB200", pinned=True)
        return model
    if name == "two towers":  # whose floors do not touch, so that one mode leaves the roof still
        model.column(at(0, 0), at(0, 1), "HEB100")
        model.column(at(6, 0), at(6, 2), "HEB600")
        return model
    if name == "hanging floor":
        model.column(at(0, 0), at(0, 2), "HEB600")
        model.beam(at(0, 2), at(3, 2), "IPE600")
        model.column(at(3, 2), at(3, 1), "HEB100")
        return model
    stiff = components.custom_section("Rigid", Q(1e3, "m**2"), Q(1e3, "m**4"), Q(1e3, "m**3"))
    for x in (0, 6):
        model.column(at(x, 0), at(x, 1), "HEB200", strength=Q(1, "N*m") if name == "no strength" else None)
    if name == "a stub of 5 mm":
        model.beam(at(0, 1), at(0.005, 1), "IPE400")
    left = at(0.005 if name == "a stub of 5 mm" else 0, 1)
    model.beam(left, at(6, 1), stiff if name == "rigid beam" else "IPE300", load=Q(10, "kN/m"))
    if name == "braced top story":
        for x in (0, 6):
            model.brace(at(x, 1), at(3, 2), "HSS4x4x1/4")
    return model


ODD = ["nothing can yield", "two towers", "hanging floor", "braced top story", "rigid beam", "a stub of 5 mm"]


@pytest.mark.parametrize("kind", range(3))
@pytest.mark.parametrize("name", [*ODD, "no strength", "no softening"])
@pytest.mark.slow
def test_every_analysis_takes_an_odd_frame(name, kind):
    for p_delta in (False, True):
        found = run_everything(variant(_odd(name).frame(), kind), p_delta)
        assert found["pushover"] or p_delta or kind


def _frame_in(page, marker):
    """Run the page's code as far as the cell that holds `marker`."""
    names = {"__name__": __name__}
    for code in re.findall(r"```\{code-cell\}.*?\n(.*?)```", (book_root() / page).read_text("utf-8"), re.S):
        exec(re.sub(r"^:.*$", "", code, flags=re.M), names)
        if marker in code:
            return names["model"].frame()
    raise AssertionError(f"{page} has no {marker}")


def _own_system():
    from pbpd_lab import design
    from tests.design.test_own_system import BAYS, BUILDING, CODE, GOAL

    exec(CODE, names := {"__name__": __name__})
    return design.pbpd(BUILDING, names["DiagonalFrame"](BAYS), GOAL).frame


MANUAL = {
    "modeling": lambda: _frame_in("book/reference/modeling.md", "analysis.Model("),
    "contributing": _own_system,
    "existing_building": lambda: _frame_in("book/assessment/existing_building.md", "analysis.Model("),
    "Bam with braces": lambda: bam_frame.model(cores=Q([20, 15, 10, 0], "cm**2")).frame(),
    "SAC": lambda: research_frames.sac_three_story().frame(),
    "Eads": lambda: research_frames.eads_frame().frame(),
}


def test_no_model_of_the_book_is_left_out():
    assert {page.stem for page in book_root().glob("book/**/*.md") if "Model(" in page.read_text("utf-8")} <= set(
        MANUAL
    )


@pytest.mark.parametrize("name", MANUAL)
def test_every_frame_of_the_manual_goes_through_every_analysis(name):
    frame = MANUAL[name]()
    found = run_everything(frame, p_delta=True)
    public = ["elastic", "modes", "spectrum_analysis", "limit_load", "pushover", "time_history", "adaptive_pushover"]
    assert [each for each in [*public, "modal_pushover", "linear_static"] if found[each] is None] == []
    run_everything(variant(frame, 2), p_delta=False)
