"""Times that were rounded in print, and times that are really uneven."""

import numpy as np
import pytest

from pbpd_lab import InputError, Q
from pbpd_lab.demand import read_record
from pbpd_lab.demand.readers.times import even_step
from tests.demand.readers.motion import IN_G, assert_holds, rows

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def printed(times, form):
    return np.array([float(format(time, form)) for time in times])


def step_of(times):
    return even_step(times, range(1, len(times) + 1))


def test_times_of_five_digits_repeat_past_100_seconds():
    values = np.resize(IN_G, 28_000)
    text = "".join(f"{0.005 * i:.5g},{value:g}\n" for i, value in enumerate(values))
    assert_holds(read_record(text, unit="g"), values, "g0", dt=0.005)


@pytest.mark.parametrize("form", [".3g", ".4g", ".5g", ".6g", ".3e", ".2f", ".3f"])
@pytest.mark.parametrize("dt", [0.02, 0.005, 0.004, 0.0025, 0.0125, 1 / 128, 1 / 256, 1 / 60, 1 / 204.8])
@pytest.mark.parametrize("start", [0, 0.02, -5])
def test_every_time_is_within_its_rounding_of_an_even_step(form, dt, start):
    count = 1500 if form == ".3g" else 9000
    assert step_of(printed(start + dt * np.arange(count), form)) == pytest.approx(dt, rel=1e-9)


@pytest.mark.parametrize(
    ("dt", "form", "count"), [(0.01, ".2f", 100), (0.01, ".2f", 1000), (0.1, ".1f", 50), (0.005, ".4g", 3000)]
)
def test_rounding_does_not_hide_a_missing_or_a_repeated_line(dt, form, count):
    times = printed(dt * np.arange(count), form)
    for at in np.linspace(1, count - 6, 40).astype(int):
        for faulty in (np.delete(times, at), np.insert(times, at, times[at])):
            with pytest.raises(InputError, match="must rise evenly"):
                step_of(faulty)


def test_a_gap_is_named_and_not_the_rounding():
    with pytest.raises(InputError, match=r"from 4\.995 to 5\.005 on line 1001"):
        step_of(np.delete(printed(0.005 * np.arange(3000), ".4g"), 1000))


def test_a_step_that_changes_is_refused():
    with pytest.raises(InputError, match="must rise evenly"):
        step_of(np.r_[0.01 * np.arange(500), 5 + 0.02 * np.arange(500)].round(2))


@pytest.mark.parametrize("lines", [2, 3])
def test_components_that_take_turns_are_not_a_shorter_step(lines):
    with pytest.raises(InputError, match="must rise evenly"):
        read_record(rows("\n".join(["{t:.2f},{g}"] * lines)), unit="g")


@pytest.mark.parametrize(("header", "form"), [("", "{t:.2f} {g}"), ("", "{n},{t:.2f},{g}"), ("t,a\n", "{t:.2f},{g}")])
def test_rounded_times_are_no_component_and_fix_the_step(header, form):
    text = header + "".join(form.format(n=i + 1, t=0.004 * i, g=g) + "\n" for i, g in enumerate(IN_G))
    assert_holds(read_record(text, unit="g", dt=Q(4, "ms")), IN_G, "g0", dt=0.004)
    with pytest.raises(InputError, match=r"file's step is 0\.004 s"):
        read_record(text, unit="g", dt=Q(0.01, "s"))
