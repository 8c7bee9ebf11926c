"""Every switch of the public calls takes booleans of any kind, 0 and 1, and nothing else."""

import dataclasses
import importlib
import inspect
from functools import cache, partial

import numpy as np
import pytest

from pbpd_lab import Building, InputError, Q, analysis, assess, components, demand, design, teaching
from pbpd_lab.examples import four_story

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BUILDING = Building(Q([4], "m"), Q([900], "kN"))
SPECTRUM, PERIOD, BAYS = demand.asce7(1.0, 0.6), Q(0.5, "s"), Q([7], "m")
GOAL, STEEL = design.Objective(SPECTRUM, 0.02), (Q(345, "MPa"), Q(200, "GPa"))
SYSTEM = design.MomentFrame(BAYS)
CONCRETE = components.concrete_section(
    Q(300, "mm"), Q(500, "mm"), [4, 2], Q(20, "mm"), Q(50, "mm"), Q(30, "MPa"), Q(420, "MPa")
)
# These are results, which users read but do not make, and an abstract class.
NOT_CALLED = {"AdaptivePushover", "Event", "Hinge", "Joint", "MemberDesign", "Pushover", "SpectrumAnalysis", "System"}


@cache
def designed():
    return design.pbpd(BUILDING, SYSTEM, GOAL)


@cache
def records():
    return [demand.Record(each.acceleration[500:800], each.dt, each.name) for each in demand.far_field_records()[:2]]


def frame():
    return designed().frame


def push():
    return analysis.pushover(frame(), [1], 0.08)


def member(role, **flag):
    model = analysis.Model(BUILDING, *STEEL)
    getattr(model, role)(model.joint(Q(0, "m"), 0), model.joint(Q(3, "m"), 1), "HEB200", **flag)
    return model.si


def choose(**flag):
    @dataclasses.dataclass(frozen=True, eq=False)
    class Own(design.MomentFrame):
        def proportion(self, brief):
            brief.choose("strut", 1, ["HEB200"], lambda _: {"axial": 0.5}, length=Q(1, "m"), **flag)
            return super().proportion(brief)

    return design.pbpd(BUILDING, Own(BAYS), GOAL).members


def is_maker(value):
    return inspect.isfunction(inspect.unwrap(value))


def on(call, *makers, **options):
    """The call with its other arguments, which are made only when they are needed."""
    return lambda **flag: call(*(each() if is_maker(each) else each for each in makers), **options, **flag)


def use_units(**flag):
    teaching.use_units(None, **flag)


AXES = ("x", 0, 1), ("y", 0, 1), "A test."
CALLS = {
    **{
        f"ConcreteSection.{name}": getattr(CONCRETE, name)
        for name in ("interaction_diagram", "moment_curvature", "nominal_moment")
    },
    **{f"Model.{role}": partial(member, role) for role in ("beam", "brace", "column")},
    **{each.__name__: partial(each, BAYS) for each in map(vars(design).get, design.__all__) if hasattr(each, "si")},
    "far_field_records": lambda **flag: demand.far_field_records(**flag)[0].pga,
    "read_record": on(demand.read_record, "tests/demand/readers/files/header_dt_unit.txt"),
    "scale_to_spectrum": on(demand.scale_to_spectrum, records, SPECTRUM, PERIOD),
    "CapacityCurve.bilinear": lambda **flag: push().curve.bilinear(**flag),
    "Model": on(analysis.Model, BUILDING),
    "elastic": lambda **flag: analysis.elastic(frame(), Q([50], "kN"), **flag).story_drifts,
    "modes": on(analysis.modes, frame),
    "moment_frame": lambda **flag: analysis.moment_frame(BUILDING, BAYS, "IPE300", "HEB200", *STEEL, **flag).si.slips,
    "pushover": on(analysis.pushover, frame, [1], 0.02),
    "run_suite": on(analysis.run_suite, frame, records),
    "spectrum_analysis": on(analysis.spectrum_analysis, frame, SPECTRUM),
    "time_history": on(analysis.time_history, frame, lambda: records()[0]),
    "to_opensees": on(analysis.to_opensees, frame),
    "Brief.choose": choose,
    "base_shear": on(design.base_shear, BUILDING, PERIOD, SPECTRUM, 0.01, 0.02),
    "displacement_based": on(design.displacement_based, BUILDING, SYSTEM, GOAL),
    "force_based_shear": on(design.force_based_shear, BUILDING, PERIOD, SPECTRUM, 8),
    "pbpd": on(design.pbpd, BUILDING, SYSTEM, GOAL),
    "adaptive_pushover": on(assess.adaptive_pushover, frame, SPECTRUM, 0.02, steps=2),
    "behavior_factor": on(assess.behavior_factor, push),
    "collapse_margin": on(assess.collapse_margin, designed, lambda: records()[:1]),
    "energy_method": on(assess.energy_method, push, SPECTRUM),
    "incremental_analysis": on(assess.incremental_analysis, frame, records, Q([0.5], "g0")),
    "modal_pushover": on(assess.modal_pushover, frame, SPECTRUM),
    "tune": on(assess.tune, designed, lambda: records()[:1]),
    "verify": on(assess.verify, designed, records),
    "Panel": lambda **flag: teaching.Panel("Title", *AXES, **flag).alt,
    "Panel.dots": lambda **flag: teaching.Panel("Title", *AXES).dots([0], [0], **flag).svg,
    "comparison_table": lambda **flag: teaching.comparison_table(four_story.plastic_design(), **flag)._repr_html_(),
    "use_units": use_units,
}


def flags():
    for package in ("components", "demand", "analysis", "design", "assess", "teaching"):
        module = importlib.import_module(f"pbpd_lab.{package}")
        for name in sorted(set(module.__all__) - NOT_CALLED):
            value = getattr(module, name)
            methods = inspect.getmembers(value, inspect.isfunction) if inspect.isclass(value) else []
            for key, call in [(name, value), *((f"{name}.{each}", method) for each, method in methods)]:
                if callable(call) and "._" not in key and getattr(call, "__module__", "").startswith("pbpd_lab"):
                    for parameter in inspect.signature(call).parameters.values():
                        if isinstance(parameter.default, bool) or str(parameter.annotation) == "bool | None":
                            yield key, parameter.name


@pytest.mark.parametrize(("call", "flag"), list(flags()))
def test_a_flag_takes_booleans_and_refuses_the_rest(call, flag):
    for wrong in ("no", "False", 2, 0.5, np.nan):
        with pytest.raises(InputError, match=rf"{flag} = .*True"):
            CALLS[call](**{flag: wrong})
    for plain, other in [(True, np.True_), (False, 0)]:
        assert repr(CALLS[call](**{flag: other})) == repr(CALLS[call](**{flag: plain}))
