"""Files with several channels: their names, steps and locations."""

import numpy as np
import pytest

from pbpd_lab import AssumptionWarning, InputError, Q
from pbpd_lab.demand import read_record
from tests.demand.readers.motion import DT, FILES, GALS, IN_G, assert_holds, rows, text_of
from tests.demand.readers.test_read_record import ESM, LAYOUTS, SMC, bhrc, csmip, peer

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ASA, BUILDING, UNKNOWN_SMC = map(text_of, ["step_per_channel.asa", "building_channels.v1", "type_unknown.smc"])
VERTICAL, NORTH, EAST = np.loadtxt(FILES / "order_in_comment.dat", usecols=(1, 2, 3)).T  # the series of these files
ASA_HEADER = "".join(ASA.splitlines(keepends=True)[:16])


def three(form):
    series = enumerate(zip(VERTICAL, NORTH, EAST, strict=True))
    return "".join(form.format(i=i + 1, t=0.01 * i, v=v, n=n, e=e) + "\n" for i, (v, n, e) in series)


def test_the_mexican_standard_file():
    record = read_record(ASA, component="N00E")
    assert_holds(record, NORTH, "Gal")
    assert (record.pga, record.station) == (Q(250, "Gal"), "LOMA INVENTADA")
    with pytest.warns(UserWarning, match="1 or 'V', 2 or 'N00E', 3 or 'N90E'"):
        assert_holds(read_record(ASA), NORTH, "Gal")


def test_a_mexican_file_may_repeat_its_last_row():
    assert_holds(
        read_record(ASA_HEADER + rows("{a:10.3f}" * 3, np.r_[GALS, 7, 7, 7][1:]), component=1),
        np.r_[GALS[1:], 7],
        "Gal",
    )


def test_mexican_channels_with_their_own_steps_and_lengths():
    header = ASA_HEADER.replace("/100/100", "/50/100", 1).replace("/0.01", "/0.02", 1).replace("/200", "/100", 1)
    text = header + "".join(
        (f"{VERTICAL[2 * i]:10.4f}" if i < 100 else " " * 10) + f"{NORTH[i]:10.4f}{EAST[i]:10.4f}\n" for i in range(200)
    )
    assert_holds(read_record(text, component="V"), VERTICAL[::2], "Gal", dt=0.02)
    assert_holds(read_record(text, component="N00E"), NORTH, "Gal")
    with pytest.raises(InputError, match=r"file's step is 0\.02 s"):
        read_record(text, component="V", dt=DT)


def test_mexican_channels_past_the_sixth_and_values_that_touch():
    text = (
        "ARCHIVO ESTÁNDAR DE ACELERACIÓN:\nUNIDADES DE LOS DATOS : Gal (cm/s/s)\n"
        f"INTERVALO DE MUESTREO, C1-C6 (s) : {'/0.01' * 6}\nINTERVALO DE MUESTREO, C7-C12 (s) : /0.005\n"
        f"NUM. TOTAL DE MUESTRAS, C1-C6 : {'/200' * 6}\nNUM. TOTAL DE MUESTRAS, C7-C12 : /200\n"
        "FORMATO DATOS (FORTRAN,10 campos/dato) : 7F8.3\nDATOS DE ACELERACION:\n"
    )
    assert_holds(read_record(text + rows("{b:8.3f}" * 6 + "{a:8.3f}"), component=7), GALS, "Gal", dt=0.005)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ASA.replace("/0.01/0.01", "/0.01/0.02"), "Line 7 gives a step of 0.02 s, and line 6 a rate of 100"),
        (ASA.replace("/0.01/0.01", "/0.01"), "Line 7 describes 2 channels"),
        (ASA.replace("/100/100", "/100/0"), "Line 6 has '0'"),
        (ASA.replace("/200", "/201"), "Line 9 announces 201 points, but 200"),
        (ASA.replace("/200", "/150"), "Line 9 announces 150 points, but 200"),
        (ASA.replace("    0.0100", " " * 10, 1), "Line 18 has 2 values"),
        (ASA.replace("Gal (cm/s/s)", "cm/s"), "not an acceleration"),
        (ASA.replace("Gal (cm/s/s)", ""), "no unit"),
    ],
    ids=range(8),
)
def test_refused_mexican_files(text, message):
    with pytest.raises(InputError, match=message):
        read_record(text, component=2)


@pytest.mark.parametrize("text", [*LAYOUTS.values(), ASA, BUILDING, UNKNOWN_SMC], ids=[*LAYOUTS, "ASA", "V1", "SMC 0"])
def test_a_step_that_contradicts_the_file_is_refused_in_every_layout(text):
    with pytest.raises(InputError, match=r"dt = 0\.02 s, but the file's step is 0\.0(1|05) s"):
        read_record(text, component=1, dt=Q(0.02, "s"))


@pytest.mark.parametrize(
    "line",
    [
        "dt (s): /0.02/0.01/0.005",
        "dt = 0.02 0.01 0.005",
        "V: dt = 0.02 s\nN: dt = 0.01 s\nE: dt = 0.005 s",
        "dt_V = 0.02\ndt_N = 0.01\ndt_E = 0.005",
        "# Time step: 0.02 s, 0.01 s, 0.005 s",
        "Sampling rate (Hz): 50/100/200",
        "Sampling rate of each channel: 50; 100; 200 Hz",
    ],
)
def test_a_free_header_may_list_a_step_for_each_channel(line):
    text = f"{line}\nV (gal),N (gal),E (gal)\n" + three("{v},{n},{e}")
    assert_holds(read_record(text, component="N"), NORTH, "Gal")
    assert_holds(read_record(text, component="E"), EAST, "Gal", dt=0.005)
    with pytest.raises(InputError, match=r"file's step is 0\.01 s"):
        read_record(text, component="N", dt=Q(0.02, "s"))


def test_steps_that_do_not_match_the_channels_need_dt():
    with pytest.raises(InputError, match="no time step for certain"):
        read_record("dt = 0.02/0.01\nV (gal),N (gal),E (gal)\n" + three("{v},{n},{e}"), component="N")


def test_the_order_in_a_comment():
    assert_holds(read_record(FILES / "order_in_comment.dat", component="N"), NORTH, "Gal")
    with pytest.warns(UserWarning, match="1 or 'U', 2 or 'N', 3 or 'E'"):
        read_record(FILES / "order_in_comment.dat")


@pytest.mark.parametrize(
    "comment",
    [
        "# Columns: time, U, N, E",
        "% time U N E",
        "// order = U N E",
        "! Components: U/N/E",
        "* The columns are time, U, N and E.",
        "; Channel order: U(+), N(+), E(+)",
        "# U N E",
        "Order: U N E",
        "# Columns: t (s) | U (gal) | N (gal) | E (gal)",
        "# Columns: Time U N E (gal)",
        "# Data: U, N, E in gal",
        "# Column 1: time\n# Column 2: U\n# Column 3: N\n# Column 4: E",
        "# ch1=U ch2=N ch3=E",
        "# Columns: 1) time 2) U 3) N 4) E",
        "C  TIME  U  N  E",
        "Components (in order): U, N, E",
        "# Columns: time acc_U acc_N acc_E",
        "# Format: time (UTC), U, N, E",
        "# Column 2 U\n# Column 3 N\n# Column 4 E",
        "/* time, U, N, E */",
    ],
)
@pytest.mark.parametrize("form", ["{t:8.3f}{v:10.3f}{n:10.3f}{e:10.3f}", "{t:.2f},{v},{n},{e}"])
@pytest.mark.parametrize("below", ["", "# Station: a made-up one\n"])
def test_the_order_in_other_styles(comment, form, below):
    text = f"{comment}\n{below}{three(form)}"
    assert_holds(read_record(text, component="N", unit="gal"), NORTH, "Gal")
    assert_holds(read_record(text, component=3, unit="gal"), EAST, "Gal")


@pytest.mark.parametrize(
    ("header", "form", "label"),
    [
        ("# Components: UD NS EW\n# dt = 0.01", "{v} {n} {e}", "NS"),
        ("# Order: vertical, north, east", "{i} {t:.2f} {v} {n} {e}", "north"),
        ("# Components: T, L, V", "{t:.2f} {n} {e} {v}", "T"),
        ("time,V,T,L", "{t:.2f},{v},{n},{e}", "T"),
        ("# Columns: time, displacement, velocity, acceleration\n# A note", "{t:.2f} {v} {e} {n}", 1),
        ("# Components: N, E, U\ntime,U,N,E", "{t:.2f},{v},{n},{e}", "N"),
    ],
)
def test_other_lists_of_columns(header, form, label):
    assert_holds(read_record(f"{header}\n{three(form)}", component=label, unit="gal"), NORTH, "Gal")


@pytest.mark.parametrize(
    "comment",
    ["# Positive directions: N, E, U", "# Order: N, E", "# Order: N, E, U\n# Columns: time, U, N, E", "# 23 N, 121 E"],
)
def test_a_comment_that_leaves_the_order_in_doubt_names_nothing(comment):
    with pytest.raises(InputError, match="1 or 'column 2'"):
        read_record(f"{comment}\n# Station\n" + three("{t:.2f} {v} {n} {e}"), component="N", unit="gal")


def test_the_channels_of_a_building_are_listed_with_their_locations():
    listed = r"2 or '180 Deg' \(Roof: East End\), 3 or '180 Deg' \(Ground Floor: Center\)"
    with pytest.warns(UserWarning, match=listed):
        read_record(BUILDING, baseline=False)
    with pytest.raises(InputError, match=listed):
        read_record(BUILDING, component=180)
    with pytest.warns(AssumptionWarning, match=f"'Roof: East End', so this is not the ground's motion.*{listed}"):
        assert_holds(read_record(BUILDING, component=2, baseline=False), NORTH / 1000, "g0", dt=0.005)
    assert_holds(read_record(BUILDING, component=3, baseline=False), EAST / 1000, "g0", dt=0.005)


def test_the_default_is_the_first_horizontal_channel_at_the_ground():
    with pytest.warns(UserWarning, match=r"so component 3 or '180 Deg' \(Ground Floor: Center\) was read"):
        assert_holds(read_record(BUILDING, baseline=False), EAST / 1000, "g0", dt=0.005)


@pytest.mark.parametrize(
    ("headings", "position"),
    [
        *((names, 2) for names in ["UP,360,90", "V,H1,H2", "acc_z,acc_y,acc_x", "ZZQ.HNZ,ZZQ.HNN,ZZQ.HNE"]),
        *((names, 2) for names in ["UD2,NS2,EW2", "Roof,Base,Floor 2", "Level 3,Level 1,Level 2"]),
        *((names, 3) for names in ["Base Z,Roof X,Base X", "Roof,Other,Free field"]),
        *((names, 1) for names in ["L,V,T", "U,V,W", "Up-stream,X,Y", "Downhole,Surface,X"]),
    ],
)
def test_the_default_channel_by_its_heading(headings, position):
    said = "the first was read" if position == 1 else f"so component {position} or"
    with pytest.warns(UserWarning, match=said):
        record = read_record(f"time,{headings}\n" + three("{t:.2f},{v},{n},{e}"), unit="gal")
    assert_holds(record, (VERTICAL, NORTH, EAST)[position - 1], "Gal")


def test_a_column_that_a_comment_names_keeps_its_number():
    assert_holds(read_record(FILES / "order_in_comment.dat", component="column 3"), NORTH, "Gal")
    text = "# Columns: time, displacement, velocity, acceleration\n# A note\n" + three("{t:.2f} {v} {e} {n}")
    assert_holds(read_record(text, component=3, unit="gal"), NORTH, "Gal")


@pytest.mark.parametrize("line", ["Sampling rate: 100 Hz, 25 Hz", "dt: 0.01 s, 0.05", "dt (s): /0.01/0.01/0.01"])
def test_a_single_channel_takes_the_first_step_of_a_list(line):
    assert_holds(read_record(f"{line}\n" + three("{n}"), unit="gal"), NORTH, "Gal")


def on_floor(floor):
    lines = SMC.splitlines()
    lines[13], lines[14] = f"{lines[13][:20]}{1:10}{lines[13][30:]}", f"{floor:10}{lines[14][10:]}"
    return "\n".join(lines)


OFF_THE_GROUND = {
    "CSMIP V1": text_of("csmip.V1").replace("90 Deg", "90 Deg    Location: 6th Floor: Center"),
    "CSMIP V1 with times": text_of("csmip_pairs.V1").replace("90 DEG", "90 DEG    LOCATION: LEVEL 3"),
    "CSMIP V2": csmip(("90 DEG   ROOF, NORTH WALL", GALS[:6])),
    "beside a channel on the ground": BUILDING.replace("Ground Floor: Center", "Tower leg", 1),
    "COSMOS": text_of("cosmos.V2c").replace("Location:", "Location:Roof"),
    "GeoNet": text_of("geonet.V2A").replace("Made-up site", "Made-up building, 9th floor"),
    "ESM": ESM.replace("STREAM", "SENSOR_DEPTH_M: -12.0\nSTREAM"),
    "SMC": on_floor(12),
    "BHRC": bhrc(L1=IN_G[:6]).replace("COMP L1", "COMP L1\nMade-up dam crest"),
    "PEER": peer().replace("Hill", "Hill Bldg Roof"),
    "ASA": ASA.replace("NUMERO DE", "LOCALIZACION DE LA ESTACION : AZOTEA DEL EDIFICIO\nNUMERO DE"),
    "free header": "# Sensor location: roof\n" + rows("{t:.2f} {g}").replace("0.00", "t (s) a (g)\n0.00", 1),
    "heading": "time (s),Roof (g),Base (g)\n" + rows("{t:.2f},{g},{g}"),
}


@pytest.mark.parametrize("layout", OFF_THE_GROUND)
def test_a_sensor_above_the_ground_brings_a_warning(layout):
    with pytest.warns(AssumptionWarning, match="not the ground's motion"):
        read_record(OFF_THE_GROUND[layout], component=1, baseline=False)


@pytest.mark.parametrize("place", ["Free-field", "Basement: Center", "1st Floor", "10", "Crestline", "Made-up town"])
def test_other_locations_bring_none(place):
    assert_holds(read_record(text_of("cosmos.V2c").replace("Location:", f"Location:{place}")), GALS, "Gal")


@pytest.mark.parametrize("title", ["0 UNKNOWN", "*", "A note\n0 UNKNOWN"])
def test_an_smc_file_of_unknown_type_needs_its_unit(title):
    text = UNKNOWN_SMC.replace("0 UNKNOWN", title)
    assert read_record(text, unit="gal").acceleration.m_as("Gal") == pytest.approx(NORTH, rel=1e-3)
    with pytest.raises(InputError, match="states no unit"):
        read_record(text)


def test_an_smc_file_of_another_type_is_refused():
    with pytest.raises(InputError, match="Line 1 gives the SMC type '6 FOURIER AMPLITUDE'"):
        read_record(UNKNOWN_SMC.replace("0 UNKNOWN", "6 FOURIER AMPLITUDE"), unit="gal")


@pytest.mark.parametrize("text", [peer(), ESM, SMC, ASA], ids=["PEER", "ESM", "SMC", "ASA"])
def test_a_second_file_joined_to_one_of_a_single_header_is_refused(text):
    with pytest.raises(InputError, match="should hold only numbers"):
        read_record(text + text, component=1)
