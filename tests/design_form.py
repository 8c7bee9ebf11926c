"""Operating the design form's widgets, and reading what it shows."""

import base64
import html
import re
from datetime import datetime

SMALL = "height (m), weight (kN)\n4, 2000\n4, 1600"


def alerts(entries):
    found = {
        name: re.fullmatch('<span role="alert">(.*)</span>', each.value, re.S)
        for name, each in entries.messages.items()
    }
    return {name: html.unescape(match[1]) for name, match in found.items() if match}


def press(form, button):
    """Returns every fault that the form then shows, by entry."""
    form._buttons.inputs[button].click()
    return alerts(form._data) | alerts(form._buttons) | (alerts(form._sizes) if form._sizes else {})


def fill(entries, values):
    for name, value in values.items():
        entries.inputs[name].value = value


def submit(form, **values):
    fill(form._data, values)
    return press(form, "design")


def sizes(result):
    return {(member.kind, member.story): str(member.size) for member in result.members}


def upload(form, content, name="x.csv"):
    details = {"name": name, "type": "", "size": len(content), "last_modified": datetime(2020, 1, 1)}
    form._data.inputs["file"].set_trait("value", ({**details, "content": memoryview(content)},))


def downloads(form):
    links = re.findall(r'download="([^"]*)" href="[^,]*,([^"]*)"', form._output.value)
    return {name: base64.b64decode(content).decode() for name, content in links}


def is_visible(widget):
    return widget.layout.display != "none"
