"""Seeded irregular frames that use every option of `Model`. Each can also be built mirrored, or with members split."""

from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

import numpy as np

from pbpd_lab import Building, Q, analysis, components

COLUMNS, BEAMS, TUBES = ["HEB200", "HEB300", "W14x90"], ["IPE300", "IPE400", "W21x50"], ["HSS4x4x1/4", "HSS6x6x3/8"]


@cache
def other_sections():
    def concrete(width, depth, bars):
        sizes = Q(width, "mm"), Q(depth, "mm"), bars, Q(22, "mm"), Q(55, "mm")
        return components.concrete_section(*sizes, Q(30, "MPa"), Q(420, "MPa"))

    plate = components.plate_section(*Q([420, 220, 16, 10], "mm"))
    custom = components.custom_section("Rolled in 1950", Q(110, "cm**2"), Q(21000, "cm**4"), Q(1500, "cm**3"))
    return {
        "column": [concrete(450, 450, [3, 2, 3]), concrete(400, 550, [4, 4]), plate, custom],
        "beam": [concrete(300, 550, [5, 3]), concrete(350, 500, [3, 3]), plate, custom],
        "brace": [concrete(200, 200, [2, 2])],
    }


@dataclass(frozen=True)
class Point:
    x: float
    y: float
    level: int | None = None
    support: str | None = None


@dataclass
class Drawing:
    """A frame as data, in kN and m."""

    building: Building
    options: dict
    members: list = field(default_factory=list)  # role, start, end, section, options
    loads: list = field(default_factory=list)  # point, force

    def model(self, *, mirrored=False, split=False, plastic=False):
        """With `plastic` nothing hardens, buckles or deteriorates, so that the theorems of limit analysis hold."""
        options = self.options | ({"hardening": 0} if plastic else {})
        model = analysis.Model(self.building, Q(345, "MPa"), Q(200, "GPa"), **options)
        random = np.random.default_rng(0)

        def joint(point):
            place = {"height": Q(point.y, "m")} if point.level is None else {"level": point.level}
            return model.joint(Q(-point.x if mirrored else point.x, "m"), support=point.support, **place)

        for number, (role, start, end, section, given) in enumerate(self.members):
            given = given | {"name": f"{role} {number}"}
            if plastic:
                given = {key: value for key, value in given.items() if key not in ("hardening", "deterioration")}
                given |= {"buckles": False} if role == "brace" else {}
            cuts = [[0.5], [0.3], [0.35, 0.7], []][random.integers(4)] if split and role != "brace" else []
            inner = [_between(start, end, share) for share in cuts]
            for piece, (first, last) in enumerate(pairwise([start, *inner, end])):
                outer = {"name": given["name"] + "'" * piece}
                for key, none in (("pinned", False), ("rigid_ends", Q(0, "m"))):
                    if key in given:
                        outer[key] = [given[key][0] if first is start else none, given[key][1] if last is end else none]
                getattr(model, role)(joint(first), joint(last), section, **given | outer)
        for point, force in self.loads:
            model.load(joint(point), Q(force, "kN"))
        return model


def _between(start, end, share):
    level = start.level if start.level == end.level else None
    return Point(start.x + share * (end.x - start.x), start.y + share * (end.y - start.y), level)


@cache
def drawing(seed):
    random = np.random.default_rng(seed)

    def chance(probability):
        return random.random() < probability

    def pick(choices):
        return choices[random.integers(len(choices))]

    stories, bays = random.integers(1, 4), random.integers(1, 4)
    heights, weights = random.uniform(3, 5, stories), random.uniform(200, 1200, stories)
    levels, lines = np.append(0, heights.cumsum()), np.append(0, random.uniform(4, 8, bays).cumsum())
    options = {"hardening": pick([0, 0.02, 0.05]), "span_hinges": chance(0.8), "axial_interaction": chance(0.5)}
    if chance(0.3):
        options["leaning_weights"] = Q(weights * random.choice([0, 0.5, 2], stories), "kN")
    frame = Drawing(Building(Q(heights, "m"), Q(weights, "kN")), options)
    pins, gravity = pick([0, 0.15, 0.4]), pick([0, 15, 30, 45])

    def add(role, start, end):
        if chance(0.3):
            start, end = end, start
        is_rolled = chance(0.7)
        section = pick(
            {"column": COLUMNS, "beam": BEAMS, "brace": TUBES}[role] if is_rolled else other_sections()[role]
        )
        some = {"hardening": pick([0, 0.03]), "designated": chance(0.5), "kind": "special"}
        if is_rolled:
            some["yield_stress"] = Q(pick([235, 450]), "MPa")
        if role == "brace":
            some |= {"buckles": False, "residual_strength": pick([0.1, 0.5, 1.0])}
        else:
            some["rigid_ends"], some["stiffness_factor"] = Q(random.uniform(0, 0.3, 2), "m"), random.uniform(0.3, 2)
            some["strength"] = Q(random.uniform(150, 500, 1 + (role == "beam")), "kN*m")
            some["deterioration"] = analysis.Deterioration(
                capping_ratio=pick([1.0, 1.2]),
                cap_rotation=pick([0.005, 0.03]),
                post_cap_rotation=pick([0.03, 0.2]),
                residual_strength=pick([0, 0.4, 1]),
                ultimate_rotation=pick([0.04, 0.4]),
                cyclic_capacity=pick([None, 0.3]),
            )
        if role == "beam":
            some |= {"hinge_offset": Q(0.15, "m"), "reduced_section": 0.7}
        given = {key: value for key, value in some.items() if chance(0.15)}
        if role != "brace":
            given["pinned"] = (
                [True, True] if chance(pins / (2 if role == "column" else 1)) else [chance(pins / 2), False]
            )
            if is_rolled and chance(0.1 if role == "column" else 0.03):
                given["weak_axis"] = True
        if role == "beam" and start.y == end.y and chance(0.8):
            given["load"] = Q(gravity * random.uniform(0.3, 1), "kN/m")
        frame.members.append((role, start, end, section, given))

    below = [Point(x, 0.0, 0, pick([None, None, "pinned"])) for x in lines]
    if chance(0.25):  # a stepped foundation
        below[-1] = Point(lines[-1], pick([-1.0, 1.0]), None, pick(["fixed", "pinned"]))
    for level in range(1, stories + 1):
        if level > 1 and len(below) > 2 and chance(0.3):  # a setback
            below = below[1:]
        above = [Point(point.x, levels[level], level) for point in below]
        if chance(0.2):  # a leaning column
            above[0] = Point(above[0].x + 0.6, levels[level], level)
        columns = list(zip(below, above, strict=True))
        if has_mezzanine := chance(0.12) and below[0].y == below[1].y:
            middles = [_between(*column, 0.5) for column in columns[:2]]
            add("beam", *middles)
            columns[:2] = [(foot, middle) for (foot, _), middle in zip(columns, middles, strict=False)]
            columns += zip(middles, above, strict=False)
        for foot, head in columns:
            add("column", foot, head)
        for bay, (left, right) in enumerate(pairwise(above)):
            layout = pick(["plain"] * 5 + ["diagonal", "diagonal", "cross", "chevron", "point load", "gable"])
            middle = _between(left, right, pick([0.5, 0.4]))
            if has_mezzanine and bay == 0:
                layout = "plain"
            if layout == "gable" and level == stories:
                middle = Point(middle.x, middle.y + 1.5)
            is_broken = layout in ("chevron", "point load", "gable")
            for ends in [(left, middle), (middle, right)] if is_broken else [(left, right)]:
                add("beam", *ends)
            rising, falling = (below[bay], right), (below[bay + 1], left)
            chevron = [(below[bay], middle), (below[bay + 1], middle)]
            for ends in {"diagonal": [rising], "cross": [rising, falling], "chevron": chevron}.get(layout, []):
                add("brace", *ends)
            if layout in ("point load", "gable"):
                frame.loads.append((middle, 2 * gravity))
        if chance(0.15):  # a balcony
            add("beam", above[-1], Point(above[-1].x + 2.5, levels[level], level))
            frame.members[-1][-1].pop("pinned")
        frame.loads += [(point, random.uniform(-50, 400)) for point in above if chance(0.4)]
        below = above
    return frame
