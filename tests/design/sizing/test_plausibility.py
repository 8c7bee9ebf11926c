import pickle

import pytest

from pbpd_lab import AssumptionWarning, Building, InputError, Q, demand, design

GOAL = design.Objective(demand.asce7(1.0, 0.6), 0.02)
SYSTEMS = [each for each in vars(design).values() if isinstance(each, type) and design.System in each.__mro__[1:]]


def attempt(system, height, bay, weight=1500, procedure=design.pbpd):
    return procedure(Building(Q([height], "m"), Q([weight], "kN")), system(Q([7, bay], "m")), GOAL)


@pytest.mark.filterwarnings("ignore::pbpd_lab.RangeWarning")
@pytest.mark.parametrize(
    ("system", "height", "bay", "named"),
    [
        *((system, 4200, 7, "story 1 is 4200 m.* meant in mm") for system in SYSTEMS),
        (design.MomentFrame, 4, 8000, "bay 2 is 8000 m.* meant in mm"),
        (design.ConcentricBracedFrame, 4, 0.008, "bay 2 is 0.008 m"),
    ],
)
def test_a_length_in_the_wrong_unit_is_named(system, height, bay, named):
    with pytest.raises((InputError, AssumptionWarning), match=named) as error:
        attempt(system, height, bay)
    assert error.match(r"^(?!.*\d{9})")


def test_the_other_procedures_name_it_too():
    with pytest.raises(InputError, match="bay 2 is 8000 m"):
        attempt(design.MomentFrame, 4, 8000, procedure=design.force_based)


def test_an_unusual_building_that_can_be_designed_is_not_questioned():
    assert attempt(design.MomentFrame, 11, 20).adequate


def test_an_unusual_weight_is_named_if_no_size_will_do():
    with pytest.raises(InputError, match=r"floor 1 is 1500000 kN.* meant in N\. No size") as error:
        attempt(design.MomentFrame, 4, 7, weight=1_500_000)
    assert str(pickle.loads(pickle.dumps(error.value))) == str(error.value)
