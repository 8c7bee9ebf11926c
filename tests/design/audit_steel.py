"""The rules of practice for steel, stated apart from the package's own checks.

`faults` reads only what an engineer would be handed: the printed sizes, their dimensions and the analysis model.
"""

import math
import re
from itertools import groupby, pairwise

import numpy as np

from pbpd_lab import analysis, components, design

MM = {"us": [25.4 * n / 16 for n in range(2, 21)], "metric": [3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80]}
BRACED = design.ConcentricBracedFrame | design.BucklingRestrainedFrame | design.EccentricBracedFrame


def faults(result):
    rules = (splices, fit, stock, hinges_at_faces, clear_plates, hinging_columns, chords, gravity, interior_columns)
    return [fault for rule in rules for fault in rule(result)]


def sizes(result, kind):
    return [member.size for member in sorted(result.members, key=lambda each: each.story) if member.kind == kind]


def lines(result):
    return {kind: line for kind in ("exterior column", "interior column") if (line := sizes(result, kind))}


def meters(value):
    return value.m_as("m")


def positions(result):
    return np.append(0, np.cumsum(meters(result.system.bays)))


def column_at(result, line, story):
    inside = 0 < line < len(positions(result)) - 1
    return sizes(result, "interior column" if inside else "exterior column")[story - 1]


def splices(result):
    for kind, line in lines(result).items():
        if len({re.match(r"(HE|[A-Z]+)[ABM]?(\d+)", str(shape)).groups() for shape in line}) > 1:
            yield f"{kind}: more than one depth series"
        if any(above.depth > below.depth or above.area > below.area for below, above in pairwise(line)):
            yield f"{kind}: stands on a smaller one"
        if len(line) > 1 and min(len(list(run)) for _, run in groupby(map(str, line))) < 2:
            yield f"{kind}: a size lasts for one story"


def fit(result):
    beams = sizes(result, "beam") or sizes(result, "chord")
    for story, (beam, height) in enumerate(zip(beams, result.building.story_heights, strict=True), 1):
        if any(
            meters(beam.flange_width) > meters(line[story - 1].flange_width) + 1e-9 for line in lines(result).values()
        ):
            yield f"beam {story}: wider than its column"
        if meters(beam.depth) > meters(height) / 3 + 1e-9:
            yield f"beam {story}: fills its story"


def stock(result):
    is_us = result.system.region == "us"
    for member in result.members:
        foreign = r"IPE|HE[ABM]|UPN|SHS" if is_us else r"\bW\d|HSS|\b2M?C\d|in²|\d in$"
        if re.search(foreign, str(member.size)):
            yield f"{member.kind} {member.story}: {member.size} is not sold here"
    for plate in sizes(result, "plate"):
        if not np.isclose(plate.thickness.m_as("mm"), MM["us" if is_us else "metric"]).any():
            yield f"plate: {plate} is not in stock"
    for brace in sizes(result, "brace") if isinstance(result.system, design.BucklingRestrainedFrame) else ():
        plate = re.search(r"\(([\d.]+)x([\d.]+)\)", str(brace))
        t, b = (float(each) * (25.4 if is_us else 1) for each in plate.groups()) if plate else (0, 0)
        if not math.isclose(t * b, brace.core_area.m_as("mm**2")) or t < 10 or b < 60:
            yield f"core: {brace} is not a stock plate"
        if b + 50 > (brace.casing.depth - 2 * brace.casing.web_thickness).m_as("mm") + 1e-6:
            yield f"core: {brace} does not fit"


def hinges_at_faces(result):
    if not isinstance(result.system, design.MomentFrame | design.PlateShearWall):
        return
    model, centers = result.frame.si, positions(result)
    for slip in model.slips:
        beam = model.members[slip.member]
        if beam.role == "beam" and slip.location.endswith("end"):
            start, end = model.nodes[beam.start].x, model.nodes[beam.end].x
            x = start + slip.position * (end - start)
            line = int(np.abs(centers - x).argmin())
            if not math.isclose(abs(x - centers[line]), meters(column_at(result, line, beam.story).depth) / 2):
                yield f"{beam.name}: its hinge is not at the face"


def clear_plates(result):
    """The strips that lean one way carry ½ Fy t L sin 2α across a story, where sin 2α is a little under 1."""
    model, centers = result.frame.si, positions(result)
    work = np.zeros(result.building.stories)
    for slip in model.slips:
        if (strip := model.members[slip.member]).role == "strip":
            (x0, y0), (x1, y1) = model.nodes[strip.start][:2], model.nodes[strip.end][:2]
            strain = (x1 - x0) * (y1 - y0) / ((x1 - x0) ** 2 + (y1 - y0) ** 2)  # for a unit drift
            work[strip.story - 1] += slip.high * max(strain, 0)
    for story, plate in enumerate(sizes(result, "plate"), 1):
        depths = [meters(column_at(result, line, story).depth) for line in range(len(centers))]
        clear = centers[-1] - sum(depths) + (depths[0] + depths[-1]) / 2
        stress = (result.system.plate_yield_stress or result.system.yield_stress).m_as("Pa")
        most = stress * meters(plate.thickness) * clear / 2 * meters(result.building.story_heights[story - 1])
        if not 0.93 < work[story - 1] / most < 1.001:
            yield f"plate {story}: has {work[story - 1] / most:.3f} of the strength of its clear width"


def hinging_columns(result):
    if isinstance(result.system, BRACED):
        return
    state = analysis.pushover(result.frame, result.base_shear.floor_forces, 0.02).state_at(0.02)
    for member, (axial, *_) in zip(result.frame.si.members, state.si.forces, strict=True):
        if member.role == "column" and member.story == 1:
            squash = (components.section(member.section).area * result.system.yield_stress).m_as("N")
            if not abs(axial) <= 0.5 * squash:
                yield f"{member.name}: hinges under {abs(axial) / squash:.2f} Py"


def chords(result):
    for segment, chord in zip(sizes(result, "segment"), sizes(result, "chord"), strict=True):
        if str(chord).partition("+")[0] != str(segment):
            yield f"chord: {chord} is spliced to {segment} at the hinge"


def floor_gravity(result):
    """Per length of frame, on each floor."""
    return (result.system.floor_load * result.system.tributary_width).m_as("N/m")


def gravity(result):
    model = result.frame.si
    spread = sum(each.load * abs(model.nodes[each.end].x - model.nodes[each.start].x) for each in model.members)
    total = floor_gravity(result) * positions(result)[-1] * result.building.stories
    if not math.isclose(spread + sum(node.load for node in model.nodes), total):
        yield "gravity: the model does not carry the floor"
    if not all(node.load > 0 for node in model.nodes if node.floor is not None and node.x in positions(result)):
        yield "gravity: a column has no point load"


def interior_columns(result):
    if not isinstance(result.system, BRACED) or "interior column" not in lines(result):
        return
    spans, stories = meters(result.system.bays), result.building.stories
    dead = floor_gravity(result) * stories * max(spans[:-1] + spans[1:]) / 2
    if stories > 1 and not result.si["P_int"].value[0] >= 1.02 * dead:
        yield "interior column: designed for no seismic axial force"
