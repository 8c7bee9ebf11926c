"""What the design form accepts, and that its advice works when it is typed in."""

import ast
import html
import re
from pathlib import Path

import pytest

import pbpd_lab
from pbpd_lab import InputError, Q
from pbpd_lab.teaching import DesignForm
from pbpd_lab.teaching.course import form as form_module
from pbpd_lab.teaching.course.form_advice import in_form_terms
from pbpd_lab.teaching.course.form_values import FIELDS, as_typed, read
from pbpd_lab.teaching.drawing.designs import notes_html
from tests.design_form import SMALL, alerts, fill, is_visible, press, submit

PYTHON = re.compile(r"\bQ\(|\w=|\b[a-z]{2,}_[a-z]|\b[a-z]{4,} = |\b(?:assess|design|demand|analysis)\.\w|\[|\bg_?0\b")
SYSTEMS = [
    "Steel moment frame",
    "Concentrically braced frame",
    "Eccentrically braced frame",
    "Buckling-restrained braced frame",
    "Truss moment frame",
    "Steel plate shear wall",
    "Concrete moment frame",
    "Coupled wall system",
]


@pytest.fixture
def form(monkeypatch):
    """Its sheet has only the notes, since the figures take most of the time."""
    monkeypatch.setattr(form_module, "sheet_body", lambda result, _: notes_html(result))
    form = DesignForm()
    fill(form._data, {"stories": SMALL, "bays": "7 m"})
    return form


def table(height, weight, units=("m", "kN"), stories=1):
    return f"height ({units[0]}), weight ({units[1]})" + f"\n{height}, {weight}" * stories


def offers(text):
    return re.findall("“(.*?)”", text)


def shown(form):
    """All the words of the form's errors, warnings and notes."""
    output = re.sub(r'<p class="pbpd-downloads">.*?</p>|<p class="pbpd-caption.*', " ", form._output.value)
    places = [*form._data.messages.values(), *form._buttons.messages.values()]
    places += form._sizes.messages.values() if form._sizes else []
    return html.unescape(re.sub("<[^>]*>", "", " ".join([output, *(each.value for each in places)])))


@pytest.mark.parametrize(
    ("name", "texts", "meant"),
    [
        ("sds", ["1", "1.0 g", "1g", "1 G", "1,0", "۱٫۰", "9.80665 m/s^2", "9.80665 m/s²", "980.665 gal"], "1 g0"),
        ("acceleration", ["۰/۳۵", "٠٫٣٥ g", "35 %g", "35%", "343.23275 cm/s2"], "0.35 g0"),
        ("target_drift", ["2.5%", "۲٫۵٪", "۲/۵٪", "٪۲٫۵", "٢٫٥ %", "۲.۵ درصد", "2,5 %", "0,025", "1/40"], "2.5 %"),
        ("tributary_width", ["3600 mm", "3,600 mm", "3,6 m", "3.6M", "۳۶۰ سانتی\u200cمتر", "۳٬۶۰۰ mm"], "3.6 m"),
        ("tributary_width", ["12'-6\"", "12 ft 6 in", "12 1/2 ft", "12.5'", '150"', "12.5 FT."], "12.5 ft"),
        ("tributary_width", ["0", "0 m"], "0 m"),
        ("bays", ["8 m, 8 m", "8m,8m", "8, 8 m", "8; 8 m;", "2 x 8 m", "2@8 m", "۸ متر، ۸ متر", "۸ m؛ ۸ m"], "8 m;8 m"),
        ("bays", ["8000 mm; 6.5 m", "8 m; 6,50 m", "[8, 6.5] m"], "8 m;6.5 m"),
        ("floor_load", ["5 kN/m2,4 kN/m2", "5 KPA; 4 kpa", "5, 4 kN/m²"], "5 kPa;4 kPa"),
    ],
)
def test_values_are_read_as_engineers_type_them(name, texts, meant):
    expected = Q(meant.split(";"))
    for text in texts:
        values = read(FIELDS[name], text)
        assert Q(values).m_as(expected.units) == pytest.approx(expected.m), text
        assert Q(read(FIELDS[name], as_typed(values))).m_as(expected.units) == pytest.approx(expected.m), text


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("target_drift", "2", ["2 %"]),
        ("target_drift", "۱/۵", ["1.5 %"]),
        ("sds", "9.81", ["9.81 m/s^2"]),
        ("bays", "8; 6", ["8 m; 6 m"]),
        ("bays", "24, 24", ["24 ft; 24 ft"]),
        ("bays", "6,5 m", ["6.5 m", "6 m; 5 m"]),
        ("bays", "6 5 6 m", ["6 m; 5 m; 6 m"]),
        ("floor_load", "500 kg/m2", ["500 kgf/m^2"]),
        ("floor_load", "3 kPa + 2 kPa", ["5 kPa"]),  # the example: a sum is not read as a list
    ],
)
def test_a_doubtful_value_is_refused_with_what_it_may_mean(name, text, expected):
    with pytest.raises(InputError) as error:
        read(FIELDS[name], text)
    assert offers(str(error.value)) == expected


@pytest.mark.parametrize("name", FIELDS)
def test_every_entry_takes_the_values_that_it_offers(form, name):
    for system in SYSTEMS:
        fill(form._data, {"system": system, "spectrum": "Eurocode 8" if name == "acceleration" else "ASCE 7"})
        if is_visible(form._data.rows[name]):
            break
    fill(form._data, {"stories": ""})  # so that the entries are read, but nothing is designed
    offered = set()
    for text in ("abc", "-1", "7 kg", "1e999", "1,2,3,x", "0.5 s", "70", "1/0", "9" * 6000, "4 m/"):
        message = submit(form, **{name: text})[name]
        assert offers(message) and not PYTHON.search(message), message
        offered.update(offers(message))
    for text in offered:
        assert name not in submit(form, **{name: text}), text


def follow(form, message):
    """Do what a remedy says, from its words alone."""
    by_label = {field.label.partition(",")[0]: name for name, field in FIELDS.items()}
    advice = message.partition("It can be designed")[2]
    if match := re.search(r"divide the weights in the story table by (\d+)", advice):
        stories = form._data.inputs["stories"].value
        return {"stories": re.sub(r"(?m)\d+$", lambda weight: str(int(weight[0]) / int(match[1])), stories)}
    entries = {by_label[label]: text for text, label in re.findall(r"type “(.*?)” for ([\w ]+?)(?:\.| and)", advice)}
    return entries | {by_label[label]: "" for label in re.findall(r"leave ([\w ]+?) empty", advice)}


@pytest.mark.parametrize(
    ("system", "entries"),
    [
        *((system, {"stories": table(4, 70_000, stories=3)}) for system in SYSTEMS[:6] if "restr" not in system),
        ("Buckling-restrained braced frame", {"stories": table(4, 150_000, stories=3)}),
        ("Steel moment frame", {"stories": table(4, 2_800_000), "bays": "14 x 7.125 m"}),
        ("Concrete moment frame", {"stories": table(3.4, 9000, stories=3), "bays": "6 m"}),
        ("Coupled wall system", {"stories": table(9, 2000), "wall_length": "6 m"}),
        ("Coupled wall system", {"stories": table(9, 5000), "beam_depth": "0.3 m"}),
    ],
)
def test_a_remedy_works_when_it_is_followed(form, system, entries):
    message = submit(form, system=system, **entries)["design"]
    assert not PYTHON.search(shown(form)) and (changes := follow(form, message)), message
    assert submit(form, **changes) == {} and not PYTHON.search(shown(form))


@pytest.mark.parametrize("system", SYSTEMS)
def test_no_message_holds_python_and_each_size_that_is_offered_is_taken(form, system):
    options = {"wall_length": "9 m", "beam_depth": "5 m", "coupling_ratio": "0.9", "link_length": "6 m"}
    options |= {"truss_depth": "3 m", "segment_ratio": "0.9", "yield_length": "0.1", "concrete_strength": "300 MPa"}
    cases = [{"target_drift": "0.1 %"}, {"target_drift": "9 %"}, {"stories": table(4, 20)}, {"sds": "0.05"}]
    cases += [{"beam_loads": "90 kN/m", "floor_load": "1 kPa"}, {"floor_load": "5 MPa"}]
    fill(form._data, {"system": system, "stories": table(4, 1500)})
    cases += [{name: text} for name, text in options.items() if is_visible(form._data.rows[name])]
    for case in cases:
        before = {name: form._data.inputs[name].value for name in case}
        messages = submit(form, **case)
        assert not PYTHON.search(shown(form)), shown(form)
        for name in case.keys() & messages.keys():
            for text in offers(messages[name]):
                assert name not in submit(form, **{name: text}), messages[name]
        fill(form._data, before)
    assert submit(form) == {}
    for group, box in form._sizes.inputs.items():
        box.value = "W14x7"
        message = press(form, "check")[group]
        assert offers(message) and not PYTHON.search(message), message
        for size in [offers(message)[0], *re.findall("such as '(.*?)'", message)]:
            box.value = size
            assert "check" not in press(form, "check"), message
        box.value = ""


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_least_target_drift_that_is_offered_is_taken(form, system):
    (least,) = offers(submit(form, system=system, target_drift="0.1 %")["design"])
    assert submit(form, target_drift=least) == {} and not PYTHON.search(shown(form))


@pytest.mark.parametrize(
    ("stories", "heading", "named"),
    [
        (table(4200, 2000), "(m)", "The height of story 1 is 4200 m"),
        (table(4, 2000, ("mm", "kN")), "(mm)", "The height of story 1 is 4 mm"),
        (table(13, 2000), "(m)", "The height of story 1 is 13 m"),
        (table(4, 2_000_000), "(kN)", "The weight of floor 1 is 2000000 kN"),
        (table(4, 200, ("m", "kg")), "(kg)", "holds a mass"),
        (table(4, 2000, ("s", "kN")), "(s)", "Give a length"),
        (f"{SMALL}\n360, 1000", "360", "The height of story 3 is 360 m"),
    ],
)
def test_a_wrong_unit_in_the_story_table_is_named_with_its_correction(form, stories, heading, named):
    submit(form, stories=stories)
    assert named in shown(form) and not PYTHON.search(shown(form))
    (correction,) = offers(shown(form))
    assert submit(form, stories=stories.replace(heading, correction)) == {} and "usual" not in shown(form)


@pytest.mark.parametrize(("bays", "is_designed"), [("7 m; 8000 m", False), ("7 m; 8 mm", False), ("7 m; 22 m", True)])
def test_an_unusual_bay_is_named_and_only_an_impossible_one_is_refused(form, bays, is_designed):
    submit(form, bays=bays)
    assert "The width of bay 2 is" in shown(form) and (form.result is not None) == is_designed
    assert ("bays" in alerts(form._data)) != is_designed
    (correction,) = offers(shown(form))
    assert submit(form, bays=correction) == {} and "usual" not in shown(form)


def sentences_in(folder):
    """Every string in the source that ends as a sentence does, with 1 for each value. Docstrings are left out."""
    for path in sorted((Path(pbpd_lab.__file__).parent / folder).rglob("*.py")):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        skipped = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree):
            if isinstance(node, ast.JoinedStr):
                skipped.update(node.values)
                yield "".join(part.value if isinstance(part, ast.Constant) else "1" for part in node.values)
            elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in skipped:
                yield node.value


def test_no_advice_in_the_package_keeps_its_python_in_the_form():
    texts = [text for folder in ("design", "assess", "solver", "tables", "components") for text in sentences_in(folder)]
    messages = [text for text in texts if re.fullmatch(r"[^\\]* [^\\]*[a-z)]\.", text)]
    assert len(messages) > 200
    for message in messages:
        reworded = re.sub("'[^' ]*'", "", in_form_terms(f"It failed. {message}"))
        assert not PYTHON.search(reworded), reworded


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        (
            "It is slow. Design with iterate=False, and give period and yield_drift yourself.",
            "It is slow. Untick Iterate.",
        ),
        ("It is weak. Check that with assess.n2_method. Add bays.", "It is weak. Add bays."),
        (
            "There is no shape 'my_beam. x=1'. Shorten wall_length.",
            "There is no shape 'my_beam. x=1'. Shorten the wall length.",
        ),
        ("V/W = 0.3, above Sa = 0.2 g, and R_y is 1.1.", "V/W = 0.3, above Sa = 0.2 g, and R_y is 1.1."),
        (
            "It holds binary data. Save it as CSV, or as .xlsx (not .xls).",
            "It holds binary data. Save it as CSV, or as .xlsx (not .xls).",
        ),
    ],
)
def test_rewording_keeps_symbols_and_the_users_own_text(message, expected):
    assert in_form_terms(message) == expected
