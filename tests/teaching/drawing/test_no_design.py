"""An explorer chooses its message by the kind of an error, whatever the error's text is."""

import pytest

from pbpd_lab import InputError, Q, design
from pbpd_lab.design.sizing.remedies import with_remedy
from pbpd_lab.errors import ColumnFaceError, CouplingRotationError, DeformationLimitError, NoSizeError
from pbpd_lab.examples.office import OBJECTIVE, OFFICE
from pbpd_lab.teaching.drawing.designs import why_no_design
from tests.marks import any_assumptions

MESSAGES = {DeformationLimitError: "deformation", ColumnFaceError: "face", NoSizeError: "size"}
BAYS = Q([30, 30], "ft")


@pytest.mark.parametrize("bays", [BAYS, Q([30, 30], "mm")], ids=["usual bays", "implausible bays"])
@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        (DeformationLimitError, "deformation"),
        (CouplingRotationError, "deformation"),
        (ColumnFaceError, "face"),
        (NoSizeError, "size"),
        (InputError, "There is no design"),
    ],
)
def test_the_kind_decides_after_the_search_for_a_remedy(kind, expected, bays):
    def attempt(building, system):
        raise kind("No size: it cannot take the rotation at the column face, past core_strain_limit.")

    with pytest.raises(InputError) as caught:
        with_remedy(attempt, OFFICE, design.MomentFrame(bays))
    assert why_no_design(caught.value, MESSAGES) == expected


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        (design.EccentricBracedFrame(bays=BAYS, link_length=Q(0.6, "m")), "deformation"),
        (design.TrussMomentFrame(bays=BAYS, segment_ratio=0.15), "deformation"),
        (design.MomentFrame(bays=Q([9, 4, 9], "m"), reduced_section=0.85, hinge_offset=Q(0.8, "m")), "face"),
        (design.MomentFrame(bays=BAYS, beams=["W12x26"]), "size"),
    ],
    ids=["link", "segment", "column face", "small beams"],
)
@any_assumptions
def test_each_cause_has_its_own_kind(system, expected):
    with pytest.raises(InputError) as caught:
        design.pbpd(OFFICE, system, OBJECTIVE)
    assert why_no_design(caught.value, MESSAGES) == expected
