"""The office with 12 stories, where higher modes matter. The bays, the hazard and the target drift are the same."""

from functools import cache

from pbpd_lab import design
from pbpd_lab.building import Building
from pbpd_lab.examples.office import OBJECTIVE, SYSTEM
from pbpd_lab.units import Q

TOWER = Building(story_heights=Q([14] + [13] * 11, "ft"), floor_weights=Q([519] * 11 + [518], "kip"))


@cache
def designs() -> dict[str, design.Design]:
    """The force-based design and the PBPD one."""
    return {"Force-based": design.force_based(TOWER, SYSTEM, OBJECTIVE), "PBPD": design.pbpd(TOWER, SYSTEM, OBJECTIVE)}
