"""Each reader finds its own table among others, and passes over the padding of a file."""

import csv
from itertools import zip_longest
from pathlib import Path

import pytest

from pbpd_lab import AssumptionWarning, Building, InputError, Q
from pbpd_lab.analysis import CapacityCurve
from pbpd_lab.demand import Spectrum, read_record
from tests.demand.readers.motion import DT, GALS, IN_G, assert_holds, rows, text_of
from tests.demand.readers.test_networks import NETWORKS
from tests.demand.readers.test_read_record import LAYOUTS, assert_is_the_record
from tests.workbooks import workbook

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def cells(text):
    return list(csv.reader(text.splitlines()))


def check_stories(source):
    building = Building.from_table(source)
    assert building.story_heights.m_as("m") == pytest.approx([4.5, 3.5, 3.2])
    assert building.floor_weights.m_as("kN") == pytest.approx([1410, 1300, 980])


def check_spectrum(source):
    assert Spectrum.from_table(source)(Q([0, 0.5, 2], "s")).m_as("g0") == pytest.approx([0.4, 1, 0.25])


def check_curve(source):
    curve = CapacityCurve.from_table(source)
    assert curve.roof_displacement.m_as("mm") == pytest.approx([0, 50, 200])
    assert curve.base_shear.m_as("kN") == pytest.approx([0, 400, 460])


def check_record(source):
    assert_holds(read_record(source), IN_G, "g0")


TABLES = {
    check_stories: cells("Story,Height (m),Weight (kN)\nRoof,3.2,980\n2,3.5,1300\n1,4.5,1410"),
    check_spectrum: cells("Period (s),Sa (g)\n0,0.4\n0.5,1\n2,0.25"),
    check_curve: cells("Step,Displacement (mm),Base shear (kN)\n0,0,0\n1,50,400\n2,200,460"),
    check_record: cells("Time (sec),Accel (g)\n" + rows("{t:.2f},{g}")),
}
STORIES, SPECTRUM, CURVE, RECORD = TABLES.values()


def fourier(length):
    return [
        ["Frequency (Hz)", "Amplitude (g-sec)"],
        *([f"{0.1 + 0.2 * i:.1f}", f"{1 / (i + 2):.4f}"] for i in range(length)),
    ]


def beside(left, right, gap=1):
    width = max(map(len, left)) + gap
    return [[*one, *[""] * (width - len(one)), *other] for one, other in zip_longest(left, right, fillvalue=[])]


def written(table, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in table)


@pytest.fixture(params=[",", ";", "\t", "xlsx"])
def saved(request, tmp_path):
    if request.param == "xlsx":
        return lambda table: workbook(tmp_path / "table.xlsx", [[cell or None for cell in row] for row in table])
    return lambda table: written(table, request.param)


@pytest.mark.parametrize("check", TABLES)
@pytest.mark.parametrize("gap", [0, 1])
def test_a_longer_or_shorter_table_on_either_side(check, gap, saved):
    own = TABLES[check]
    for other in (fourier(len(own) + 5), fourier(2)):
        check(saved(beside(own, other, gap)))
        check(saved(beside(other, own, gap)))


@pytest.mark.parametrize("check", TABLES)
@pytest.mark.parametrize(
    "other",
    [cells("Quantity,Value\nPGA (g),0.25\nMagnitude,6.5"), [[], [], *fourier(300)], [["Notes"], ["Checked twice"]]],
    ids=["summary", "lower", "notes"],
)
def test_other_things_beside_a_table(check, other):
    check(written(beside(TABLES[check], other)))
    check(written(beside(other, TABLES[check])))


@pytest.mark.parametrize(
    ("check", "other"),
    [
        (check_spectrum, "Period (s),Sd (cm)\n0.1,0.2\n1,12\n3,30\n4,31"),
        (check_curve, "Story,Displacement (mm)\n1,20\n2,45\n3,60\n4,70"),
        (check_stories, "Section,Height (mm)\nBeam,400\nColumn,300"),
        (check_stories, "Story,Drift (%)\n1,0.8\n2,0.9\n3,0.7"),
        (check_record, "Period (s),PSA (g)\n0.01,0.3\n0.02,0.4\n0.03,0.5\n0.04,0.6"),
        (check_record, "T (s),Sa (g)\n0.1,0.3\n0.2,0.4\n0.3,0.5\n0.4,0.6"),
        (check_record, "Depth (m),PGA (g)\n0,0.3\n1,0.2\n3,0.1"),
        (check_record, "Time (sec),Velocity (cm/s)\n0,0\n0.02,1\n0.04,3\n0.06,2"),
    ],
)
def test_a_column_of_the_same_name_in_the_other_table(check, other):
    check(written(beside(TABLES[check], cells(other))))
    check(written(beside(cells(other), TABLES[check])))


@pytest.mark.parametrize("check", [check_stories, check_spectrum, check_curve])
def test_two_such_tables_side_by_side_are_refused(check):
    with pytest.raises(InputError, match="Line 1 heads two tables"):
        check(written(beside(TABLES[check], TABLES[check])))


@pytest.mark.parametrize("left", ["Story", "Story,Use", "Etage,Use"])
def test_story_names_past_an_empty_column_still_set_the_order(left):
    names = [left.split(","), *([name, "office"][: left.count(",") + 1] for name in ("Roof", "2", "1"))]
    check_stories(written(beside(names, [row[1:] for row in STORIES])))


@pytest.mark.parametrize("gap", [0, 1])
@pytest.mark.parametrize(("header", "count"), [("Time (s),NS (g)\n", 120), ("Time (s),NS (g)\n", 200), ("", 200)])
def test_records_side_by_side_keep_their_own_steps(header, count, gap):
    slower = cells(header + "".join(f"{0.02 * i:.2f},{-g}\n" for i, g in enumerate(IN_G[:count])))
    text = written(beside(RECORD if header else RECORD[1:], slower, gap))
    assert_holds(read_record(text, component=1, unit="g"), IN_G, "g0")
    assert_holds(read_record(text, component=2, unit="g"), -IN_G[:count], "g0", dt=0.02)


@pytest.mark.parametrize("check", TABLES)
@pytest.mark.parametrize("row", [2, -1])
def test_an_empty_cell_is_still_refused_beside_a_longer_table(check, row):
    own = [list(each) for each in TABLES[check]]
    own[row][-1] = ""
    with pytest.raises(InputError, match="has nothing under"):
        check(written(beside(own, fourier(210))))


def test_a_record_search_report():
    spectrum = Spectrum.from_table(Path(__file__).with_name("files") / "spectra" / "two_tables.csv")
    assert spectrum(Q(1, "s")).m_as("g0") == pytest.approx(0.51)


@pytest.mark.parametrize("check", TABLES)
@pytest.mark.parametrize(
    "second",
    [
        "Frequency (Hz),Amplitude (cm/s)\n0.5,12\n1,30",
        "\nModal results\nMode,Period (s),Mass ratio,Sum,Damping\n1,0.8,0.85,0.85,0.05\n2,0.3,0.1,0.95,0.05",
        "\nTable 2\n\nLayer,Depth,Density,Speed\n,m,kg/m^3,m/s\n1,5,1800,200",
        "\nLayer,Top,Bottom,Ratio\n1,0,5,0.2",
    ],
    ids=range(4),
)
def test_a_second_table_below(check, second, saved):
    check(saved([*TABLES[check], *cells(second)]))


@pytest.mark.parametrize("check", TABLES)
def test_a_second_table_below_one_that_spaces_separate(check):
    check(written([*TABLES[check], [], ["Fourier", "spectrum"], *fourier(4)], "   "))


@pytest.mark.parametrize("check", TABLES)
@pytest.mark.parametrize("between", [[], [[], ["Y direction"]]])
def test_a_second_table_with_the_same_header_is_refused(check, between):
    own = TABLES[check]
    with pytest.raises(InputError, match=f"second table starts on line {len(own) + len(between) + 1}"):
        check(written([*own, *between, *own]))


def test_another_table_that_could_be_meant_brings_a_warning():
    other = cells("Period (s),Mean pSa (g)\n0,0.3\n0.5,0.8\n2,0.2")
    with pytest.warns(AssumptionWarning, match="under line 1 was read, but the one under line 6"):
        check_spectrum(written([*SPECTRUM, [], *other]))
    with pytest.warns(AssumptionWarning, match="under line 6 was read, but the one under line 1"):
        check_spectrum(written([*other, [], *SPECTRUM]))


@pytest.mark.parametrize(
    "row", ["3,TBD,TBD", "Mezzanine,TBD,TBD", "\nMezzanine,unknown,pending", "Tower,steel", "Mezzanine"]
)
def test_a_row_of_words_does_not_end_a_story_table(row):
    with pytest.raises(InputError, match=r"(?i)line [34]"):
        Building.from_table(f"Story,Height (m),Weight (kN)\n1,4.5,1410\n{row}\n2,3.5,1300\n")


@pytest.mark.parametrize("between", ["EW (g)", "\nComponent EW"])
def test_a_second_series_is_not_joined_to_the_first(between):
    with pytest.raises(InputError, match=r"(?i)line 20[23]"):
        read_record(f"NS (g)\n{rows('{g}')}{between}\n{rows('{g}')}", dt=DT)


@pytest.mark.parametrize("comment", ["# strong part", "# acc (g)"])
def test_a_comment_between_untimed_samples_brings_a_warning(comment):
    text = f"# acc (g)\n{rows('{g}', GALS[:100])}{comment}\n{rows('{g}', GALS[100:])}"
    with pytest.warns(AssumptionWarning, match="Line 102 is a comment between rows of numbers"):
        assert_holds(read_record(text, dt=DT), IN_G, "g0")


@pytest.mark.parametrize("check", TABLES)
@pytest.mark.parametrize("delimiter", [",", "\t", "   "])
def test_comments_do_not_end_a_table(check, delimiter):
    header, first, *rest = TABLES[check]
    repeated, disabled = ([f"# {row[0]}", *row[1:]] for row in (header, first))
    check(
        written([header, first, [], ["# checked", "twice"], disabled, ["# Mass (t)", "Speed (m/s)"], *rest], delimiter)
    )
    text = written([header, first, repeated, *rest], delimiter)
    if check is check_record:  # its times show that it continues
        check(text)
    else:
        with pytest.warns(AssumptionWarning, match="Line 3 is a comment between rows of numbers"):
            check(text)


@pytest.mark.parametrize("delimiter", [",", " "])
def test_a_comment_with_another_unit_heads_a_second_table(delimiter):
    text = "# time(s),acc(g)\n" + rows("{t:.2f},{g}") + "# time(s),vel(cm/s)\n" + rows("{t:.2f},{b}")
    check_record(text.replace(",", delimiter))


def test_other_columns_and_notes_do_not_split_a_table():
    check_record("time (s),vel (cm/s),depth (m),acc (g)\n" + rows("{t:.2f},{b},5,{g}"))
    check_record("time (s),vel (cm/s),layer,acc (g)\n" + rows("{t:.2f},{b},{n},{g}"))
    assert_holds(read_record(rows("{t:.2f} {b} 20.{n:03} {g}"), component=2, unit="g"), IN_G, "g0")
    check_record("Row\t\tt\tNote\tNS\n\t\ts\t\tg\n" + rows("{n}\t\t{t:.2f}\tok\t{g}"))
    check_spectrum(written(beside(SPECTRUM, cells(",Note\n7,ok"), gap=0)))
    check_stories(written(STORIES) + "\nTotal,H (m),W (kN)\n,11.2,3690\n")


def test_velocities_below_a_single_column():
    assert_holds(read_record(f"Acceleration (g)\n{rows('{g}')}Velocity (cm/s)\n{rows('{b}')}", dt=DT), IN_G, "g0")


@pytest.mark.parametrize("check", TABLES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "utf-16-be"])
def test_padding_after_a_table(check, encoding, tmp_path):
    for padding in (b"\0" * 513, b"\x1a", b"\x1a" * 4, b"\x1a\0\0\0"):
        (tmp_path / "table.csv").write_bytes(written(TABLES[check]).strip().encode(encoding) + padding)
        check(tmp_path / "table.csv")


@pytest.mark.parametrize("padding", ["\0" * 513 + "\r\n", "\x1a" * 3, "\x1a\0\0", "\0\0\r\n\0\0\r\n"], ids=range(4))
def test_padding_after_every_layout(padding):
    for text in LAYOUTS.values():
        assert_is_the_record(read_record(text + padding, baseline=False))
    for name, expected in NETWORKS.items():
        assert_holds(read_record(text_of(name) + padding, component=1, baseline=False), *expected)


def test_padding_between_channels_that_were_joined():
    assert_holds(read_record((text_of("cosmos.V2c") + "\0" * 90) * 2, component=2), GALS, "Gal")


def test_nul_bytes_in_place_of_samples_are_refused():
    text = rows("{g:7.3f}")
    with pytest.raises(InputError, match="Line 11 holds binary data"):
        read_record(text[:80] + "\0" * 80 + text[160:], dt=DT, unit="g")


def test_padding_at_the_end_of_each_line():
    text = "".join(line.ljust(100, "\0") + "\n" for line in text_of("cosmos.V2c").splitlines())
    assert_holds(read_record(text), GALS, "Gal")


@pytest.mark.parametrize("check", TABLES)
def test_tables_side_by_side_in_columns_of_fixed_width(check):
    for both in (beside(TABLES[check], fourier(210)), beside(fourier(210), TABLES[check])):
        check("".join("".join(cell.ljust(20) for cell in row) + "\n" for row in both))


def test_a_stray_comma_beside_a_shorter_table_is_refused():
    with pytest.raises(InputError, match="Line 3 has a number in column 4"):
        Building.from_table("Story,Height (m),Weight (kN),,Mode,Period (s)\n1,4.5,1410,,1,0.5\n2,3,5,1300\n")


def test_more_stories_under_other_headings_are_refused():
    with pytest.raises(InputError, match="second table starts on line 6"):
        check_stories(written(STORIES) + "\nLevel,h (m),W (kN)\nPenthouse,3,200\n")


@pytest.mark.parametrize("heading", ["t2", "Time 2", "Zeit (s)"])
def test_the_times_of_a_second_record_under_another_heading(heading):
    text = f"time,NS (g),{heading},EW (g)\n" + "".join(f"{i / 100},0.1,{i / 50},{g}\n" for i, g in enumerate(IN_G))
    assert_holds(read_record(text, component="EW"), IN_G, "g0", dt=0.02)


def test_motions_at_several_depths_are_components():
    text = "Time (s),Surface (g),Depth 5 m (g),Layer 3 (g)\n" + rows("{t:.2f},0.1,{g},0.2")
    assert_holds(read_record(text, component="Depth 5 m"), IN_G, "g0")


def test_an_empty_column_does_not_part_a_record_from_its_times():
    text = "n,time (s),,acc (g),vel (cm/s)\n" + rows("{n},{t:.2f},,{g},1") + "201,2.00\n"
    with pytest.raises(InputError, match="Line 202 has nothing under 'acc"):
        read_record(text, dt=Q(0.02, "s"))
