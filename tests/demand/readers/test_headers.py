"""What a header in free text states is used, and what it only mentions is not."""

import re

import openpyxl
import pytest

from pbpd_lab import InputError, Q
from pbpd_lab.demand import read_record
from tests.demand.readers.motion import DT, FILES, GALS, IN_G, assert_holds, rows, wrapped

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

COLUMN, TIMED = rows("{a:.1f}"), rows("{t:.2f} {a:.1f}")
STEPS = [
    "Time step: 0.01 s",
    "dt=0.01",
    "# DT = .0100 SEC",
    "% dt 1.0e-2",
    "Δt = 10 ms",
    "dt (ms): 10",
    "dt_s,0.01",
    "dt;0,01;s",
    "Time increment\t0.01",
    "delta t = 1/100 s",
    "DELTA: 0.01",
    "Time Step (sec) = 0.01",
    "time-step = 0.01 seconds",
    "SAMPLING INTERVAL (sec) : 0.01",
    "Sampling period = 10 msec",
    "The time step of the record is 0.01 s.",
    "200 points at equal spacing of 0.01 sec",
    "Values at 0.01 s intervals",
    "One value every 0.01 s",
    "0.01   ! time step",
    "Sampling rate: 100 Hz",
    "#SampleRate(Hz): 100",
    "SAMPLING RATE= 100Hz",
    "Sampling frequency [Hz] = 100.0",
    "fs=100",
    "Sampled at 0.1 kHz",
    "100 samples/sec",
    "100 sps",
    "Samples per second: 100",
    "Station 12, dt = 0.01 s, npts = 200",
    "NPTS: 200  DT: 0.01",
    "Original dt = 0.005 s, dt = 0.01 s",
    "Resampled from 200 sps to 100 sps",
]
UNITS = [
    "Units: cm/s2",
    "unit = gal",
    "UNITS: CM/SEC/SEC",
    "# Unit,cm/s^2",
    "#AmplitudeUnit:  gal. DCoffset(corr)",
    "Units of acceleration are cm/s²",
    "Acceleration unit (Gal)",
    "Units: s, cm/s2",
    "Units: sec and gal",
    "Acceleration in cm/sec**2",
    "All values in gal",
    "Ground motion [cm s-2] at the surface",
    "Einheit: cm/s²",
    "واحد: gal",
    "Converted from g to cm/s2",
    "Original units: g\nUnits: gal",
    "PGA = 250 gal",
    "Max. acc. (cm/s2): -250.0",
    "PGA: 0.255 g\nUnits: gal",
    "Velocity units: cm/s\nAcceleration units: cm/s2",
]
# None of these says anything of the step, the unit or the count of the numbers below.
REMARKS = [
    "Station G, site class G",
    "Component: G",
    "Gal Oya dam, recorded in Galicia",
    "Band-pass filter: 0.1-25 Hz",
    "Frequency step: 0.05 Hz",
    "Period step 0.02 s",
    "Instrument period = 0.02 s",
    "Predominant period: 0.2 s",
    "Full scale: 2 g",
    "Full scale (g): 2",
    "Sensitivity 2.5 V/g",
    "Trigger level = 0.005 g",
    "PGA = 0.255 g",
    "Peak velocity: 6.7 cm/s",
    "Shear wave velocity 760 m/s",
    "Scaled to Sa(T1) = 0.8 g",
    "Scale factor: 1.0",
    "Matched to the design spectrum",
    "g = 9.81 m/s2",
    "Units: SI",
    "Units: kN, m, s",
    "Original sampling rate: 200 Hz",
    "Analysis time step: 0.001 s",
    "Time interval: 0-40 s",
    "Duration: 2 s",
    "Step 2 of the processing",
    "FFT points: 4096",
    "Pre-event samples: 50",
    "Smoothed over 5 points",
    "1 value per line",
    "Date: 2031-03-04 05:06:20.01",
]


@pytest.mark.parametrize("line", STEPS)
def test_a_stated_step_is_used_and_binds(line):
    text = f"A record\n{line}\n{COLUMN}"
    assert_holds(read_record(text, unit="gal"), GALS, "Gal")
    assert_holds(read_record(text, unit="gal", dt=DT), GALS, "Gal")
    with pytest.raises(InputError, match=r"file's step is 0\.01 s"):
        read_record(text, unit="gal", dt=Q(0.02, "s"))


@pytest.mark.parametrize("data", [COLUMN, TIMED, rows("{t:.2f},{a:.1f}")], ids=["alone", "spaces", "commas"])
@pytest.mark.parametrize("line", UNITS)
def test_a_stated_unit_is_used_and_binds(line, data):
    assert_holds(read_record(f"{line}\n{data}", dt=DT), GALS, "Gal")
    with pytest.raises(InputError, match=r"the file is in (cm/s²|Gal)"):
        read_record(f"{line}\n{data}", dt=DT, unit="g")


@pytest.mark.parametrize("data", [COLUMN, TIMED], ids=["alone", "timed"])
@pytest.mark.parametrize("line", REMARKS)
def test_remarks_state_nothing(line, data):
    text = f"{line}\nas received at the laboratory\n{data}"
    assert_holds(read_record(text, dt=DT, unit="gal"), GALS, "Gal")
    with pytest.raises(InputError, match="no unit"):
        read_record(text)


@pytest.mark.parametrize(
    ("written", "in_g"),
    [("g", 1), ("G", 1), ("g/10", 0.1), ("mg", 1e-3), ("%g", 0.01), ("0.001 g", 1e-3), ("10^-3 g", 1e-3)],
)
@pytest.mark.parametrize("header", ["Units: {}\n", "time (s),acc ({})\n"])
def test_parts_of_g(header, written, in_g):
    text = header.format(written) + rows("{t:.2f},{a:.4f}", IN_G / in_g)
    assert_holds(read_record(text), IN_G, "g0")


def test_headers_of_the_sample_files():
    assert_holds(read_record(FILES / "header_dt_unit.txt"), GALS, "cm/s**2")
    with pytest.raises(InputError, match=r"0\.01 s.*cm/s²"):
        read_record(FILES / "header_dt_unit.txt", dt=Q(0.02, "s"), unit="g")
    three = FILES / "header_three_components.txt"
    assert_holds(read_record(three, component="N-S"), GALS, "Gal")
    assert_holds(read_record(three, component="ew"), -GALS / 2, "Gal")
    with pytest.warns(UserWarning, match="2 or 'E-W'"):
        assert_holds(read_record(three), GALS, "Gal")
    with pytest.raises(InputError, match="the file is in Gal"):
        read_record(three, component="U-D", unit="g")


def test_a_statement_below_the_numbers():
    assert_holds(read_record(f"{COLUMN}\nNote: dt = 0.01 s, values in gal\n"), GALS, "Gal")


def test_a_workbook_s_header(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet()
    for row in (["Time step (s)", 0.01], ["Unit", "g"], [], ["Acceleration"], *([value] for value in IN_G.tolist())):
        sheet.append(row)
    book.save(tmp_path / "motion.xlsx")
    assert_holds(read_record(tmp_path / "motion.xlsx"), IN_G, "g0")


def test_a_rounded_step_agrees_with_the_exact_one():
    assert read_record(f"dt = 0.0078\n{COLUMN}", dt=Q(1 / 128, "s"), unit="gal").dt.m_as("s") == 1 / 128


@pytest.mark.parametrize("line", ["Number of points: 200", "NPTS = 200", "200 values", "samples: 200", "200"])
@pytest.mark.parametrize("gap", [" ", ", ", "\t"])
def test_a_count_shows_that_the_lines_are_one_series(line, gap):
    assert_holds(read_record(f"{line}\n{wrapped(IN_G, '.3f', 7, gap)}", dt=DT, unit="g"), IN_G, "g0")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (f"dt = 0.02 s\n{TIMED}", {"unit": "gal"}, "0.02 s on line 1, but its times rise by 0.01"),
        ("dt = 0.02 s\n" + rows("{ms} {a}"), {"unit": "gal"}, "0.02 s on line 1, but it has a step of 10"),
        (rows("{ms} {a}"), {"unit": "gal", "dt": Q(0.02, "s")}, "a step of 10 with no unit"),
        (f"dt = 10\n{COLUMN}", {"unit": "gal"}, "no time step for certain"),
        (f"dt = 10\n{COLUMN}", {"unit": "gal", "dt": Q(0.02, "s")}, "a step of 10 with no unit on line 1"),
        (f"dt = 0.01\nSampling rate: 200 Hz\n{COLUMN}", {"unit": "gal"}, "0.01 s on line 1 and 0.005 s on line 2"),
        (f"Zeitschritt: 0,01 s\n{COLUMN}", {"unit": "gal"}, "only 0.01 s on line 1"),
        (f"Units: g\nUnits: gal\n{TIMED}", {}, "on line 1 and Gal on line 2"),
        (f"Units: gal\ntime(s) acc(g)\n{TIMED}", {}, "Line 1 gives the unit Gal, but the column is in g"),
        (f"Units: counts\n{TIMED}", {"unit": "gal"}, "Line 1 gives the unit 'counts'"),
        (f"Units: cm/s\n{TIMED}", {"unit": "gal"}, "Line 1 gives the unit 'cm/s'"),
        (f"Velocity time history\n{TIMED}", {"unit": "gal"}, "not an accelerogram"),
        (f"Scale factor: 0.25\n{TIMED}", {"unit": "gal"}, "seem to be counts"),
        (f"Number of samples: 4000\n{TIMED}", {"unit": "gal"}, "Line 1 announces 4000 points, but 200 follow"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_contradictions_are_refused(text, options, message):
    with pytest.raises(InputError, match=message):
        read_record(text, **options)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (COLUMN, {}, "no time step and no unit"),
        (COLUMN, {"dt": 0.01}, "dt = 0.01: It has no unit"),
        (COLUMN, {"dt": DT, "unit": "cm/s"}, "Give an acceleration's unit"),
        (COLUMN, {"dt": DT, "unit": "furlongs!"}, "Give an acceleration's unit"),
        (wrapped(GALS, "8.1f", 5), {"dt": DT, "unit": "gal"}, "one series and not components"),
        (wrapped(GALS, "8.1f", 40), {"dt": DT, "unit": "gal"}, "40 values and no time"),
    ],
    ids=range(6),
)
def test_no_message_offers_a_value_to_copy(text, options, message):
    with pytest.raises(InputError, match=message) as refusal:
        read_record(text, **options)
    assert not re.search(r"""Q\([\d.]|unit="\w|component=|'g0?'""", str(refusal.value))
