import numpy as np
import pytest

from pbpd_lab import InputError, Q
from pbpd_lab.demand import read_record

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SAMPLES = np.array([0.0125, -0.25, 0.125, -0.5, 1.25, 0.0625])  # in g, 0.005 s apart
GALS = SAMPLES * 980.665


def block(values, form, per_line):
    lines = (values[i : i + per_line] for i in range(0, len(values), per_line))
    return "".join("".join(format(value, form) for value in line) + "\n" for line in lines)


def peer(count="NPTS=    6, DT=   .0050 SEC,", form="15.7E"):
    return f"PEER RECORD\nTest, 1/2/2003, Hill, 90\nACCELERATION TIME SERIES IN UNITS OF G\n{count}\n" + block(
        SAMPLES, form, 5
    )


def csmip(*channels):
    return "".join(
        f"CORRECTED ACCELEROGRAM\nCHAN  {number}: {label}\n    1    2    3\n"
        f"    6 POINTS OF ACCEL DATA EQUALLY SPACED AT  .005 SEC.  (UNITS: CM/SEC/SEC)\n{block(values, '10.5f', 8)}"
        f"    6 POINTS OF VELOC DATA EQUALLY SPACED AT  .005 SEC.  (UNITS: CM/SEC)\n{block(SAMPLES, '10.3f', 8)}/&\n"
        for number, (label, values) in enumerate(channels, 1)
    )


def bhrc(**components):
    return "".join(
        f"* VOL1DS FILE:  1000/01\n\nCOMP {label}\nNO. OF POINTS =  6      DURATION =  .030\n"
        f"UNITS ARE SECONDS AND G/10\n\n{block([0] * 88, '5d', 14)}{block([0.0] * 38, '13.6E', 6)}"
        f"{block(10 * values, '13.6E', 10)}/&\n"
        for label, values in components.items()
    )


def columns(header, form):
    return header + "".join(form.format(t=0.005 * i, ms=5 * i, a=a, gal=GALS[i]) for i, a in enumerate(SAMPLES))


ESM = (
    "EVENT_NAME: Test\nMAGNITUDE_W: 6.1\nSTATION_NAME: Höhe\nVS30_M/S: 420\nSAMPLING_INTERVAL_S: 0.005000\nNDATA: 6\n"
    f"STREAM: HNE\nUNITS: cm/s^2\nDATA_TYPE: ACCELERATION\nUSER5: \n{block(GALS, '.6f', 1)}"
)
SMC = (
    "2 CORRECTED ACCELEROGRAM\n"
    + "*\n" * 10
    + block([-32768] * 15 + [1, 6] + [-32768] * 31, "10d", 8)
    + block([1.7e38, 200] + [1.7e38] * 48, "15.7E", 5)
    + f"| a comment of 1989\n{block(GALS, '10.4f', 8)}"
)
CSV = columns("time (s),acceleration (g)\n", "{t:.3f},{a}\n")
LAYOUTS = {
    "NGA-West2": peer(),
    "numbers first": peer("6    0.0050    NPTS, DT"),
    "lower case": peer("NPTS=   6, dt=  .00500"),
    "step with exponent": peer("NPTS= 6, DT= 5.0E-03 SEC"),
    "step with a decimal comma": peer("NPTS= 6, DT= 0,005"),
    "step in milliseconds": peer("NPTS= 6, DT= 5 MSEC"),
    "step before the count": peer("DT= .005 SEC, NPTS= 6"),
    "touching values": peer(form="13.6E"),
    "D exponents": peer().replace("E-0", "D-0").replace("E+0", "D+0"),
    "long header": "A record\n6 points\n\nThe units are (g)\n***\nNPTS= 6, DT= .005 SEC\n" + block(SAMPLES, "9.5f", 8),
    "padded": peer() + " 0.0 0.0\n*** End Data ***\n",
    "ESM": ESM,
    "CSMIP": csmip(("90 DEG", GALS)),
    "BHRC": bhrc(L1=SAMPLES),
    "SMC": SMC,
    "CSV": CSV,
    "CSV with a title": f"Station 12, east\n\n{CSV}",
    "semicolons": CSV.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": CSV.replace(",", " ").replace(".", ","),
    "units row": columns("TIME\tACC\nMS\tCM/S²\n", "{ms}\t{gal:.6f}\n"),
    "units in cells": columns("time,acc\n", "{t:.3f} s,{a} g\n"),
    "commented header": columns("# t[s] EW[gal] vel[cm/s]\n", "{t:.3f} {gal:.6f} 1.5\n"),
    "spaces in the header, tabs below": columns("Time[s] Accel[g]\n", "{t:.3f}\t{a}\n"),
    "a column of text": columns("time,acc (g),remark\n", "{t:.3f},{a},ok\n"),
}


def assert_is_the_record(record):
    assert record.dt.m_as("s") == pytest.approx(0.005)
    assert record.acceleration.m_as("g0") == pytest.approx(SAMPLES, rel=1e-5)


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r")])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_are_told_apart_by_content(tmp_path, layout, encoding, newline):
    path = tmp_path / "motion.V1"
    path.write_text(LAYOUTS[layout], encoding=encoding, newline=newline)
    record = read_record(path, baseline=False)
    assert_is_the_record(record)
    assert record.name == "motion"


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("title", ["", "Tabas (1978)\n"])
def test_bare_columns(title, mark):
    assert_is_the_record(read_record(columns(title, "{a}\n").replace(".", mark), dt=Q(5, "ms"), unit="g"))
    assert_is_the_record(read_record(columns("", "{t:.3f} {gal:.6f}\n").replace(".", mark), unit="cm/s2"))
    assert_is_the_record(read_record(columns("", "{ms};{a}\n").replace(".", mark), dt=Q(5, "ms"), unit="g0"))


def test_times_rounded_in_print_give_the_true_step():
    text = "t (s),a (g)\n" + "".join(f"{i / 128:.3f},0.1\n" for i in range(1281))
    assert read_record(text).dt.m_as("s") == pytest.approx(1 / 128)


def test_facts_from_an_esm_header():
    record = read_record(ESM)
    assert (record.event, record.station, record.magnitude, record.vs30) == ("Test", "Höhe", 6.1, Q(420, "m/s"))


@pytest.mark.parametrize(
    ("text", "label"),
    [
        (csmip(("360 DEG", GALS / 2), ("90 DEG", GALS)), 90),
        (bhrc(L1=SAMPLES / 2, T2=SAMPLES), "t"),
        (columns("time (s),NS (g),EW (g)\n", "{t:.3f},0.1,{a}\n"), "EW"),
    ],
)
def test_components(text, label):
    with pytest.warns(UserWarning, match="first was read. Choose with component= 1 or"):
        assert read_record(text, baseline=False).pga < Q(1, "g0")
    assert_is_the_record(read_record(text, component=2, baseline=False))
    assert_is_the_record(read_record(text, component=label, baseline=False))


def test_uncorrected_data_is_returned_as_it_is_with_an_offer():
    with pytest.warns(UserWarning, match="baseline=True"):
        assert_is_the_record(read_record(bhrc(L1=SAMPLES)))


def test_baseline_correction_removes_a_drift_and_keeps_the_shaking():
    t = np.arange(4001) * 0.005
    shaking = 0.3 * np.cos(4 * np.pi * t) * np.sin(np.pi * t / 20) ** 2
    text = block(shaking + 0.01 - 0.002 * t + 1e-4 * t**2, ".9f", 1)
    record = read_record(text, dt=Q(0.005, "s"), unit="g", baseline=True)
    assert record.acceleration.m_as("g0") == pytest.approx(shaking, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (peer("NPTS= 7, DT= .005"), {}, "Line 4 announces 7 points, but 6 follow"),
        (peer("NPTS= 5, DT= .005"), {}, "Line 4 announces 5 points, but 6 follow"),
        (peer("NPTS= 6, DT= none"), {}, "no time step"),
        (peer("NPTS= 6, DT= 0.0"), {}, "dt = 0"),
        (peer().replace("-2.5000000E-01", "NaN"), {}, "Line 5.*only numbers"),
        (peer().replace("ACCELERATION", "VELOCITY"), {}, "Line 3 says 'VELOCITY'"),
        (peer(), {"dt": Q(0.01, "s")}, "the file's step is 0.005 s"),
        (peer(), {"unit": "m/s^2"}, "the file is in g"),
        (peer(), {"unit": "cm/s"}, "unit = .*Give an acceleration"),
        (peer(), {"dt": 0.005}, "It has no unit"),
        (peer(), {"component": 0}, "Choose with component="),
        (ESM.replace("ACCELERATION", "DISPLACEMENT"), {}, "Line 9 says 'DISPLACEMENT'"),
        (ESM.replace("NDATA: 6", "NDATA: 60"), {}, "Line 6 announces 60"),
        (SMC.replace("2 CORRECTED ACCELEROGRAM", "3 VELOCITY"), {}, "not an accelerogram"),
        (CSV.replace("acceleration (g)", "velocity (cm/s)"), {}, "not an accelerogram"),
        ("T (s),Sa (g)\n0,0.4\n0.1,1\n", {}, "not an accelerogram"),
        (CSV.replace("(g)", "(cm)"), {"unit": "g"}, "not an acceleration"),
        (CSV.replace("0.015,-0.5\n", ""), {}, "from 0.01 to 0.02 on line 5"),
        (CSV.replace("0.0125", "n/a"), {}, "Line 2 has 'n/a' under 'acceleration"),
        (CSV.replace(" (g)", ""), {}, "no unit"),
        (columns("", "{a}\n"), {}, "no time step and no unit"),
        (columns("", "{ms} {a}\n"), {"unit": "g"}, "no time step"),
        (columns("NaN\n", "{a}\n"), {}, "Line 1 has 'NaN'"),
        (columns("", "{a}\n") + "#N/A\n", {}, "Line 7 has '#N/A'"),
        ("Ground acceleration values\n" + block(SAMPLES, "9.4f", 3), {}, "Line 2 has 3 values and no time"),
        ("Some other\nnetwork's file\n", {}, "formats that work are PEER AT2"),
        ("missing.AT2", {}, "Check the path"),
    ],
)
def test_refusals_name_cause_and_line(text, options, message):
    with pytest.raises(InputError, match=message):
        read_record(text, **options)
