"""`pbpd` computes with the functions of `design/method`, and so do the public functions that the book teaches."""

import ast
import inspect
import os
import sys
from pathlib import Path

import numpy as np
import pytest

from pbpd_lab import Building, Q, demand, design
from pbpd_lab.calculation import Sheet
from pbpd_lab.design.method import column_trees, energy, forces, yielding_members
from pbpd_lab.design.others.displacement_based import secant_base_shear
from tests.design.test_systems import every_system
from tests.marks import any_assumptions
from tests.test_docstrings import undocumented

BUILDING = Building(Q([14, 13, 13, 13], "ft"), Q([519, 519, 519, 518], "kip"))
BAYS, PERIOD, SPECTRUM = Q([30, 30, 30], "ft"), Q(0.81, "s"), demand.asce7(sds=1.0, sd1=0.6)
GOAL = design.Objective(SPECTRUM, 0.02)
FORCES, MOMENTS = Q([40, 80, 130, 230], "kip"), Q([900, 800, 700, 400], "kip*ft")
FOLDER = Path(design.__file__).parent
EQUATIONS = [
    function
    for module in (forces, energy, yielding_members, column_trees)
    for function in vars(module).values()
    if inspect.isfunction(function) and function.__module__ == module.__name__
]
TAUGHT = {
    forces.force_distribution: lambda: design.force_distribution(BUILDING, PERIOD),
    energy.energy_factor: lambda: design.energy_factor(PERIOD, 2),
    energy.base_shear_coefficient: lambda: design.base_shear(BUILDING, PERIOD, SPECTRUM, 0.01, 0.02),
    yielding_members.column_base_moment: lambda: design.column_base_moment(BUILDING, FORCES.sum(), BAYS),
    yielding_members.beam_strengths: lambda: design.beam_strengths(BUILDING, FORCES, BAYS, MOMENTS[0]),
    column_trees.column_tree: lambda: design.column_tree(BUILDING, FORCES, BAYS, MOMENTS, MOMENTS[0], line=1),
}


def trace(call):
    """Each function of `design` that the call enters, in the order of first entry, with its depth in that package."""
    depths = {}

    def is_ours(frame):
        return frame.f_code.co_filename.startswith(f"{FOLDER}{os.sep}")

    def enter(frame, event, _):
        if is_ours(frame) and frame.f_code not in depths:
            code, depth = frame.f_code, 0
            while frame:
                frame, depth = frame.f_back, depth + is_ours(frame)
            depths[code] = depth

    before = sys.gettrace()
    sys.settrace(enter)
    try:
        call()
    finally:
        sys.settrace(before)
    return depths


@pytest.fixture(scope="module")
def entered():
    return trace(lambda: design.pbpd(BUILDING, design.MomentFrame(BAYS), GOAL))


def test_pbpd_takes_the_taught_steps_in_the_order_of_the_book(entered):
    taught = [function.__code__ for function in TAUGHT]
    assert [code for code in entered if code in taught] == taught


def test_a_moment_frame_uses_every_equation_but_that_for_pinched_loops(entered):
    assert [each for each in EQUATIONS if each.__code__ not in entered] == [energy.pinched_energy_factor]


def test_the_base_shear_is_near_the_top_of_the_call(entered):
    assert entered[energy.base_shear_coefficient.__code__] <= 5


@pytest.mark.parametrize("equation", TAUGHT, ids=lambda function: function.__name__)
def test_a_taught_function_calls_the_equation_that_pbpd_calls(equation):
    assert equation.__code__ in trace(TAUGHT[equation])


def test_the_taught_functions_give_the_numbers_of_a_design():
    offset = Q(1, "ft")
    system = design.MomentFrame(BAYS, hinge_offset=offset, beam_loads=Q(1, "kip/ft"))
    result = design.pbpd(BUILDING, system, GOAL, period=PERIOD)
    shear = design.base_shear(BUILDING, PERIOD, SPECTRUM, 0.01, 0.02, p_delta=True)
    base = design.column_base_moment(BUILDING, shear.force, BAYS)
    beams = design.beam_strengths(BUILDING, shear.floor_forces, BAYS, base, hinge_offset=offset)
    chosen = Q([beam.size.plastic_moment(system.yield_stress) for beam in result.of_kind("beam")])
    options = {"overstrength": 1.1 * 1.1, "beam_loads": system.beam_loads, "hinge_offset": offset, "drift": 0.02}
    tree = design.column_tree(BUILDING, shear.floor_forces, BAYS, chosen, base, line=4, **options)
    for symbol, taught in {"F_i": shear.floor_forces, "M_pc": base, "M_pb": beams, "M_top": tree.top_moments}.items():
        assert result.si[symbol].value == pytest.approx(taught.m_as(result.si[symbol].unit))


@every_system
@any_assumptions
def test_no_system_reads_a_result_from_the_sheet(system, monkeypatch):
    def refuse(*_):
        raise AssertionError("A step looked up a symbol on the sheet.")

    monkeypatch.setattr(Sheet, "__getitem__", refuse)
    monkeypatch.setattr(Sheet, "values", property(refuse))
    small = Building(Q([4.5, 4], "m"), Q([1500, 1500], "kN"))
    assert design.pbpd(small, system(Q([7], "m")), GOAL).adequate


def test_the_method_imports_only_arithmetic():
    nodes = (node for path in FOLDER.glob("method/*.py") for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert modules == {"typing", "pbpd_lab.calculation", "pbpd_lab.units"}


def test_the_equations_take_plain_numbers():
    """The office of the book, whose V/W is worked by hand there."""
    weights, levels = np.array([519.0, 519, 519, 518]), 0.3048 * np.array([14.0, 27, 40, 53])
    shares = forces.force_distribution(shear_ratios=forces.shear_ratios(weights=weights, levels=levels, period=0.81))
    height = forces.effective_height(shares=shares, levels=levels)
    alpha = energy.plastic_work_term(effective_height=height, plastic_drift=0.01, period=0.81)
    gamma = energy.energy_factor(ductility=2, reduction_factor=2)
    coefficient = energy.base_shear_coefficient(alpha=alpha, energy_factor=gamma, spectral_acceleration=0.74)
    assert shares == pytest.approx([0.0828, 0.1660, 0.2677, 0.4836], abs=5e-5)
    assert coefficient == pytest.approx(0.2284, abs=5e-5)


@pytest.mark.parametrize("equation", [*EQUATIONS, secant_base_shear], ids=lambda function: function.__name__)
def test_an_equation_gives_its_source_and_lists_its_arguments(equation):
    assert "Source: " in equation.__doc__
    assert undocumented(equation) == []
