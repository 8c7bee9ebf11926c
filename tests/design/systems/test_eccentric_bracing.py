import numpy as np
import pytest

from pbpd_lab import Building, InputError, Q, analysis, components, design
from pbpd_lab.components.links import Link, welded_links
from pbpd_lab.components.steel_members import Steel
from pbpd_lab.examples.office import OFFICE, SPECTRUM
from tests.marks import any_assumptions

STEEL = Steel(Q(50, "ksi").m_as("Pa"), Q(29_000, "ksi").m_as("Pa"), 0.9)
ONE_STORY = Building(Q([4], "m"), Q([2500], "kN"))


def designed(building=OFFICE, target=0.015, bays=(30,), **options):
    system = design.EccentricBracedFrame(bays=Q(bays, "ft"), **options)
    return design.pbpd(building, system, design.Objective(SPECTRUM, target))


def plastic_shear(shape):
    return (0.6 * Q(50, "ksi") * (shape.depth - 2 * shape.flange_thickness) * shape.web_thickness).to("kip")


@pytest.mark.parametrize(
    ("inches", "behavior", "kips", "rotation"),
    [(36, "shear", 179.6, 0.08), (59.06, "intermediate", 171.0, 0.05), (100, "flexural", 101.0, 0.02)],
)
def test_the_three_classes_by_hand(inches, behavior, kips, rotation):
    # W18x50: Vp = 0.6 (50) (18 − 2 × 0.57) (0.355) = 179.6 kip, Mp = 5050 kip·in, and Mp/Vp = 28.12 in.
    link = Link(components.section("W18x50"), STEEL, inches * 0.0254)
    assert link.behavior == behavior
    assert Q(link.strength, "N").m_as("kip") == pytest.approx(kips, rel=1e-3)
    assert link.rotation_capacity == pytest.approx(rotation, rel=1e-3)


@pytest.mark.parametrize(("shear", "length"), [(30e3, 0.6), (400e3, 2.0), (2500e3, 1.5)])
def test_every_welded_link_yields_in_shear_above_its_demand(shear, length):
    links = [Link(shape, STEEL, length) for shape in welded_links(STEEL, shear, length)]
    assert {link.behavior for link in links} == {"shear"}
    assert min(link.strength for link in links) >= shear / 0.9


def test_limit_analysis_confirms_the_work_equation():
    result = designed(bays=(30, 22), columns=["W14x398"])  # strong enough to make every link yield
    forces = result.base_shear.floor_forces
    work = Q([plastic_shear(link.size) for link in result.of_kind("link")]).sum() * Q(52, "ft")
    limit = analysis.limit_load(result.frame, forces)
    assert limit.base_shear.m == pytest.approx((work * forces.sum() / (forces * OFFICE.floor_heights).sum()).m)
    assert {hinge.location for hinge in limit.hinges} == {"web"}


@pytest.mark.parametrize(("feet", "places"), [(2, {"web"}), (12, {"left end", "right end"})])
@any_assumptions
def test_a_link_turns_by_the_bay_over_its_length(feet, places):
    result = designed(ONE_STORY, 0.007, links=["W21x93"], link_length=Q(feet, "ft"))
    limit = analysis.limit_load(result.frame, [1])
    assert {hinge.location for hinge in limit.hinges} == places
    assert [abs(hinge.rotation) for hinge in limit.hinges] == pytest.approx([30 / feet] * len(places))
    shape = components.section("W21x93")
    strength = min(plastic_shear(shape), 2 * shape.plastic_moment(Q(50, "ksi")) / Q(feet, "ft"))
    assert limit.base_shear.m == pytest.approx((strength * Q(30, "ft") / Q(4, "m")).m_as("kN"))


def test_the_free_body_gives_the_models_forces():
    result = designed(beam_loads=Q(0, "kip/ft"), hardening=0, link_length=Q(6, "ft"), columns=["W14x398"])
    state = analysis.pushover(result.frame, result.base_shear.floor_forces, 0.05).state_at(0.05)
    sheet = result.si.values
    for symbol, name in (("P_b", "brace {}-1 right"), ("N_b", "beam {}-1 right"), ("P_ext", "column {}-2")):
        model = [abs(state.member(name.format(story)).axial_force.m_as("N")) for story in (1, 2, 3, 4)]
        assert sheet[symbol] == pytest.approx(1.25 * 1.1 * np.array(model), rel=1e-6)


def test_the_interior_column_by_hand():
    """Equal links would cancel in it, so one bay has its probable shears and the other its nominal ones."""
    result = designed(Building(Q([12, 12], "ft"), Q([900, 900], "kip")), bays=(30, 30), link_length=Q(6, "ft"))
    lower, upper = (plastic_shear(link.size).m_as("kip") for link in result.of_kind("link"))
    # It carries the links above its story. Its own beam holds its link's moment with a shear of V e/(L − e), reversed.
    one_bay = np.array([upper - lower * 6 / 24, upper * 6 / 24])
    gravity = np.array([2, 1]) * 0.1 * 15 * 30
    assert Q(result.si["P_int"].value, "N").m_as("kip") == pytest.approx(gravity + (1.25 * 1.1 - 1) * one_bay)


def test_a_narrow_bay_can_govern_the_braces():
    """With links of one length, a brace carries V_pr L/(L − e) upward, which is most in the narrowest bay."""
    result = designed(ONE_STORY, bays=(20, 11), link_length=Q(5.5, "ft"), beam_loads=Q(0, "kip/ft"))
    (link,), (brace,) = result.of_kind("link"), result.of_kind("brace")
    length = np.hypot(2.75 * 0.3048, 4)
    force = 1.25 * 1.1 * plastic_shear(link.size).m_as("N") * 2 * length / 4
    assert brace.checks["buckling"] == pytest.approx(STEEL.axial_and_bending(brace.size, force, 0, length))


@pytest.mark.parametrize("target", [0.012, 0.015, 0.02])
def test_the_default_link_is_about_as_short_as_its_rotation_allows(target):
    links = designed(target=target).of_kind("link")
    assert all(0.9 < link.checks["rotation (shear link)"] <= 1 for link in links)


def test_a_pushover_against_opensees(opensees):
    """The link is two elastic halves, joined by a bilinear spring that has the web's shear flexibility."""
    result = designed(ONE_STORY, link_length=Q(1.6, "m"), beam_loads=Q(0, "kN/m"), hardening=0)
    link, beam, brace, column = (member.size.si for member in result.members)
    ops, modulus, span = opensees.ops, STEEL.modulus, 9.144
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Elastic", 1, modulus)
    along = [0, span / 2 - 0.8, span / 2, span / 2, span / 2 + 0.8, span]
    for tag, point in enumerate([(x, 4) for x in along] + [(0, 0), (span, 0)], 1):
        ops.node(tag, *map(float, point))
    for base in (7, 8):
        ops.fix(base, 1, 1, 1)
    ops.equalDOF(1, 6, 1)
    ops.equalDOF(3, 4, 1, 3)
    for tag, shape in ((1, beam), (2, link), (4, link), (5, beam)):
        ops.element("elasticBeamColumn", tag, tag, tag + 1, shape.area, modulus, shape.inertia, 1)
    for tag, (*ends, shape) in enumerate([(7, 1, column), (8, 6, column), (7, 2, brace), (8, 5, brace)], 6):
        ops.element("Truss", tag, *ends, shape.area, 1)
    web = (link.depth - 2 * link.flange_thickness) * link.web_thickness
    ops.uniaxialMaterial("Steel01", 2, 0.6 * STEEL.yield_stress * web, modulus / 2.6 * web / 1.6, 1e-7)
    ops.element("zeroLength", 3, 3, 4, "-mat", 2, "-dir", 2)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(1, 1.0, 0.0, 0.0)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 30)
    ops.algorithm("Newton")
    ops.integrator("DisplacementControl", 1, 1, 0.002)
    ops.analysis("Static")
    push = analysis.pushover(result.frame, [1], 0.01)
    for step in range(1, 21):
        assert ops.analyze(1) == 0
        ours = np.interp(step * 0.0005, push.roof_drift, push.base_shear.m_as("N"))
        assert ours == pytest.approx(ops.getLoadFactor(1), rel=1e-4)
    assert [event.location for event in push.events] == ["web"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"link_length": Q(2, "ft")}, r"link of story 1 cannot take the rotation.*link_length at least 4\.\d+ ft"),
        (
            {"target": 0.025, "links": "W24"},
            r"link of story 1\..*on rotation \(\w+ link\).*designed with .*links",
        ),
        ({"link_length": Q(16, "ft")}, "link_length = 16 ft: Keep it within half"),
        ({"link_length": 4}, "link_length = 4: It has no unit"),
        ({"links": "HSS"}, "links = 'HSS': A link must be an I-shape"),
        ({"links": "X"}, "links = 'X'.*not a series"),
        ({"strain_hardening": 0.25}, "strain_hardening = 0.25: It must be at least 1"),
        ({"braces": ["HSS3x3x1/4"]}, r"brace of story 1\..*buckling.*can be designed with .*braces"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        designed(**options)
