import math
from itertools import count, pairwise

import numpy as np
import pytest

from pbpd_lab import Building, Q, analysis, components
from pbpd_lab.design.systems.plate_wall.model import Story, lay_strips, strip_model
from pbpd_lab.model.frame import changed

E, FY, ANGLE = 200e9, 250e6, math.radians(41)
BEAM, COLUMN = components.section("IPE600"), components.section("HEB800")


def wall(heights, spans, thicknesses, beam=BEAM, column=COLUMN, strips=10, angle=ANGLE, **options):
    building = Building(Q(heights, "m"), Q([1000] * len(heights), "kN"))
    stories = [Story(t, beam, [column] * (len(spans) + 1)) for t in thicknesses]
    steel = {"plate_stress": FY, "frame_stress": FY, "modulus": E}
    return strip_model(building, spans, stories, angle=angle, strips=strips, **steel | options)


@pytest.mark.parametrize("strips", [1, 3, 10, 17])
@pytest.mark.parametrize(("heights", "spans"), [([3.5], [5.0]), ([5.1, 3.3, 3.3], [4.0, 6.5]), ([2.4, 4, 4], [3.0])])
def test_the_strength_is_that_of_the_work_equation_on_any_grid(heights, spans, strips):
    t = 4e-4
    frame = wall(heights, spans, [t] * len(heights), strips=strips, column=components.section("W36x652"))
    frame = changed(frame, slips=(slip._replace(axial=0.0) if slip.moment else slip for slip in frame.si.slips))
    plates = FY * t * sum(spans) * sum(heights) * math.sin(2 * ANGLE) / 2
    base = components.section("W36x652").si.plastic_modulus * (len(spans) + 1)
    hinges = FY * (2 * len(spans) * len(heights) * BEAM.si.plastic_modulus + base)
    at_roof = np.eye(len(heights))[-1]
    for sign in (1, -1):
        strength = analysis.limit_load(frame, sign * at_roof).base_shear.m_as("N")
        assert sign * strength == pytest.approx((plates + hinges) / sum(heights), rel=1e-6)


@pytest.mark.parametrize("strips", [3, 10])
def test_faces_narrow_the_plate_and_turn_the_beams_hinges_further(strips):
    t, span, height, faces = 4e-4, 6.0, 3.5, (0.2, 0.2)
    building, clear = Building(Q([height], "m"), Q([1000], "kN")), span - sum(faces)
    story = Story(t, BEAM, (COLUMN, COLUMN), faces=faces)
    steel = {"plate_stress": FY, "frame_stress": FY, "modulus": E}
    frame = strip_model(building, [span], [story], angle=ANGLE, strips=strips, **steel)
    frame = changed(frame, slips=(slip._replace(axial=0.0) if slip.moment else slip for slip in frame.si.slips))
    plate = FY * t * clear * math.sin(2 * ANGLE) / 2
    hinges = 2 * FY * (BEAM.si.plastic_modulus * span / clear + COLUMN.si.plastic_modulus) / height
    assert analysis.limit_load(frame, [1]).base_shear.m_as("N") == pytest.approx(plate + hinges, rel=1e-6)


def test_a_plate_in_a_rigid_frame_has_the_stiffness_of_a_tension_field():
    """K = E t L sin²2α/(4h), with half of the strips slack."""
    frame = wall([4.0], [6.0], [2e-3], angle=math.pi / 4)
    stiff = [
        m._replace(axial_stiffness=1e15, flexural_stiffness=1e15) if m.role != "strip" else m for m in frame.si.members
    ]
    pins = {
        slip.member: (slip.position == 0, slip.position == 1)
        for slip in frame.si.slips
        if slip.moment and slip.designated
    }
    members = tuple(member._replace(pinned=pins.get(n, member.pinned)) for n, member in enumerate(stiff))
    pinned = changed(frame, members=members, slips=(s for s in frame.si.slips if not s.moment))
    expected = 2 * math.pi * math.sqrt(1e6 / 9.80665 / (E * 2e-3 * 6 / (4 * 4)))
    assert analysis.modes(pinned).periods[0].m == pytest.approx(expected, rel=1e-3)


def test_ten_strips_have_the_published_area():
    """A = t (L cos α + h sin α)/n."""
    angle = math.atan((5 / 6) / (3.5 / 4))
    (strips,) = lay_strips(5.0, [3.5], angle, 10)
    assert [strip.width for strip in strips] == pytest.approx([(5 * math.cos(angle) + 3.5 * math.sin(angle)) / 10] * 10)


@pytest.mark.parametrize("strips", [3, 10])
def test_equal_plates_pull_equally_on_the_beam_between_unequal_stories(strips):
    def pull(panel, height, end):
        """Vertical forces by place, along the panel's bottom (0) or top (1)."""
        places = {}
        for strip in panel:
            if strip[end][1] == end:
                run, rise = np.subtract(strip.end, strip.start) * (7.0, height)
                x = round(strip[end][0], 9)
                places[x] = places.get(x, 0) + strip.width * rise / math.hypot(run, rise)
        return places

    first, second, _ = lay_strips(7.0, [4.9, 3.4, 3.4], ANGLE, strips)
    assert pull(first, 4.9, 1)
    assert pull(first, 4.9, 1) == pytest.approx(pull(second, 3.4, 0))


def test_a_column_hardens_as_a_whole_however_it_is_cut():
    slopes = {wall([3.5], [5.0], [1e-3], strips=n, hardening=0.02).si.slips[-1].hardening for n in (3, 10)}
    assert list(slopes) == pytest.approx([0.02 / 0.98 * 6 * E * COLUMN.si.inertia / 3.5] * len(slopes))


def test_the_pushover_against_opensees(opensees):
    """OpenSees gets its own grid of strips, with fibers of no strength in compression and springs for hinges."""
    ops, tags, nodes = opensees.ops, count(100), {}
    span, height, across, up, plates = 5.0, 3.5, 6, 4, [1.2e-3, 1.0e-3, 0.6e-3]
    angle, beam, column = (
        math.atan2(span / across, height / up),
        components.section("IPE550"),
        components.section("W36x652"),
    )
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("ElasticPP", 1, E, FY / E, -1e-10)

    def node(i, j):
        """In half cells."""
        if (i, j) not in nodes:
            ops.node(nodes.setdefault((i, j), next(tags)), i * span / across / 2, j * height / up / 2)
            if j == 0:
                ops.fix(nodes[i, j], 1, 1, 1)
        return nodes[i, j]

    def chain(points, shape, stiffer=1):
        for ends in pairwise(points):
            ops.element("elasticBeamColumn", next(tags), *ends, stiffer * shape.si.area, E, shape.si.inertia, 1)

    def hinged(joint):
        ops.node(end := next(tags), *ops.nodeCoord(joint))
        ops.equalDOF(joint, end, 1, 2)
        spring = 2000 * E * beam.si.inertia / span
        ops.uniaxialMaterial("Steel01", material := next(tags), FY * beam.si.plastic_modulus, spring, 1e-8)
        ops.element("zeroLength", next(tags), joint, end, "-mat", material, "-dir", 3)
        return end

    wide, tall = 2 * across, 2 * up
    for story, t in enumerate(plates):
        base, top = story * tall, (story + 1) * tall
        for i in (0, wide):
            chain([node(i, j) for j in (base, *range(base + 1, top, 2), top)], column)
        chain([hinged(node(0, top)), *(node(i, top) for i in range(1, wide, 2)), hinged(node(wide, top))], beam, 1e3)
        area = t * (span * math.cos(angle) + height * math.sin(angle)) / (across + up)
        for i, j in [(i, 0) for i in range(1, wide, 2)] + [(0, j) for j in range(1, tall, 2)]:
            run = min(wide - i, tall - j)
            for left, right in ((i, i + run), (wide - i, wide - i - run)):
                ops.element("Truss", next(tags), node(left, base + j), node(right, base + j + run), area, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for floor in (1, 2, 3):
        ops.load(node(0, floor * tall), floor / 6, 0, 0)
    ops.constraints("Transformation")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 1e-9, 100)
    ops.algorithm("KrylovNewton")
    drifts, shears = np.linspace(0, 0.005, 101)[1:], []
    ops.integrator("DisplacementControl", node(0, 3 * tall), 1, drifts[0] * 3 * height)
    ops.analysis("Static")
    for _ in drifts:
        assert ops.analyze(1) == 0
        shears.append(ops.getLoadFactor(1))

    push = analysis.pushover(wall([height] * 3, [span], plates, beam, column, angle=angle), [1, 2, 3], drifts[-1])
    kinds = [event.member.split()[0] for event in push.events]
    assert kinds.count("strip") > 15 and kinds.count("beam") > 2 and "column" not in kinds
    assert np.interp(drifts, push.roof_drift, push.base_shear.m_as("N")) == pytest.approx(shears, rel=0.005)
