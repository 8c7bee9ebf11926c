"""The engineer's own sizes, the printed schedule, and what is said when no size will do."""

import pickle
import re
from functools import cache

import pytest

from pbpd_lab import Building, InputError, Q, analysis, demand, design
from pbpd_lab.design.sizing.schedule import ratio_text
from tests.design.test_systems import every_system
from tests.marks import any_assumptions

pytestmark = any_assumptions

BUILDING = Building(Q([4.2, 3.6, 3.6, 3.6], "m"), Q([1500] * 4, "kN"))
GOAL = design.Objective(demand.asce7(1.0, 0.6), 0.02)
every_method = pytest.mark.parametrize("method", [design.pbpd, design.force_based])


@cache
def designed(system=design.MomentFrame, method=design.pbpd, region="europe"):
    return method(BUILDING, system(Q([7, 7], "m"), region=region), GOAL)


def names(result):
    return {(member.kind, member.story): str(member.size) for member in result.members}


@every_system
@pytest.mark.parametrize(
    ("method", "region"), [(design.pbpd, "us"), (design.pbpd, "iran"), (design.force_based, "europe")]
)
def test_the_printed_sizes_give_the_design_back(system, method, region):
    result = pickle.loads(pickle.dumps(designed(system, method, region)))
    rows = [re.split(r"\s{2,}", line) for line in str(result).splitlines()[2 : 2 + len(result.members)]]
    again = result.with_sizes({(kind, int(story)): size for story, kind, size, *_ in rows})
    assert again.adequate and names(again) == names(result)
    assert again.weight.m == pytest.approx(result.weight.m)
    assert analysis.modes(again.frame).periods.m == pytest.approx(analysis.modes(result.frame).periods.m)


def test_a_weak_beam_is_marked_and_nothing_else_is_resized():
    result = designed()
    before, mine = result.of_kind("beam")[1], result.with_sizes({("beam", 2): "ipe 360"})
    after = mine.of_kind("beam")[1]
    assert names(mine) == names(result) | {("beam", 2): "IPE360"} and result.adequate
    assert not mine.adequate and not after.adequate
    # An IPE360 has Z = 1019 cm³.
    scale = before.size.plastic_modulus.m_as("cm**3") / 1019
    assert after.checks["mechanism"] == pytest.approx(before.checks["mechanism"] * scale, rel=1e-3)
    assert re.search(r"^2 +beam +IPE360 .*FAILS: mechanism", str(mine), re.MULTILINE) and "FAILS" not in str(result)
    assert mine.frame.sections["beam 2-1"] == "IPE360"
    assert analysis.modes(mine.frame).periods[0] > analysis.modes(result.frame).periods[0]


@every_method
def test_a_strong_beam_fails_the_columns_beside_it(method):
    mine = designed(method=method).with_sizes({("beam", 2): "HEB900"})
    assert not mine.of_kind("interior column")[1].adequate


def test_a_force_based_frame_is_checked_for_drift_again():
    mine = designed(method=design.force_based).with_sizes({("beam", story): "IPE300" for story in (1, 2, 3)})
    assert mine.of_kind("beam")[1].checks["drift"] > 1


@every_method
def test_sizes_too_weak_to_stand_are_marked_too(method):
    mine = designed(method=method).with_sizes(dict.fromkeys(names(designed(method=method)), "IPE100"))
    assert not any(member.adequate for member in mine.members)


def test_changes_add_up_and_can_be_undone():
    result = designed()
    twice = result.with_sizes({("beam", 1): "IPE300"}).with_sizes({("beam", 4): "IPE200"})
    assert names(twice) == names(result) | {("beam", 1): "IPE300", ("beam", 4): "IPE200"}
    assert str(twice.with_sizes(names(result))) == str(result.with_sizes({}))


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ({("beam", 2): "IPE410"}, r"beam of story 2.*Did you mean IPE400"),
        ({("beam", 2): "UPN300"}, "wrong form.*I-shape"),
        ({("beam", 2): 400}, "not the name of a shape"),
        ({("beam", 5): "IPE400"}, r"story of the beam.*4"),
        ({("girder", 2): "IPE400"}, r"girder.*beam"),
        ({"beam": "IPE400"}, r"\('beam', 2\)"),
        (["IPE400"], r"\('beam', 2\)"),
    ],
)
def test_bad_sizes(sizes, message):
    with pytest.raises(InputError, match=message):
        designed().with_sizes(sizes)


@pytest.mark.parametrize(("ratio", "text"), [(1, "1.00"), (1.0004, "1.0004"), (1.004, "1.004"), (1.26, "1.26")])
def test_a_failing_ratio_never_reads_as_one(ratio, text):
    assert ratio_text(ratio) == text


def follow(advice, building, system, options):
    """Do what the message says, from its words alone."""
    if match := re.match(r"as (\d+) frames", advice):
        building = Building(building.story_heights, building.floor_weights / int(match[1]))
    for name in re.findall(r"with the default (\w+)", advice):
        del options[name]
    for name, value in re.findall(r"with (\w+) (= .+?)(?= and |$)", advice):
        if match := re.fullmatch(r"= \[(.*)\] (\w+)", value):
            options[name] = Q([float(each) for each in re.split(r"[, ]+", match[1].strip())], match[2])
        else:
            options[name] = Q(value[2:])
    return design.pbpd(building, system(**options), GOAL)


@pytest.mark.parametrize(
    ("system", "weight", "options"),
    [
        (design.MomentFrame, 3000, {"beams": "W12"}),
        (design.MomentFrame, 3000, {"beams": "W12", "columns": "W8"}),
        (design.MomentFrame, 40_000, {}),
        (design.ConcentricBracedFrame, 1500, {"braces": ["HSS3x3x1/4"]}),
        (design.EccentricBracedFrame, 60_000, {}),
        (design.TrussMomentFrame, 20_000, {}),
        (design.BucklingRestrainedFrame, 80_000, {}),
        (design.PlateShearWall, 60_000, {}),
        (design.ConcreteMomentFrame, 15_000, {}),
        (design.CoupledWalls, 30_000, {}),
    ],
)
def test_the_change_that_an_error_names_does_work(system, weight, options):
    building, options = Building(BUILDING.story_heights, Q([weight] * 4, "kN")), {"bays": Q([7], "m"), **options}
    with pytest.raises(InputError, match="It can be designed") as error:
        design.pbpd(building, system(**options), GOAL)
    assert "1.00 times" not in str(error.value)
    advice = str(error.value).partition("It can be designed ")[2].removesuffix(".")
    assert follow(advice, building, system, options).adequate
