"""Turning an uploaded file into the text of the form's story table."""

import tempfile
from pathlib import Path

from pbpd_lab.building import Building
from pbpd_lab.errors import InputError
from pbpd_lab.teaching.course.form_advice import in_form_terms
from pbpd_lab.teaching.drawing.warned import collected

_COPY = "upload"  # the file's own name may not be a valid one on this system


def story_table(name: str, content: bytes) -> tuple[str, list[str]]:
    """The table, and the warnings from reading it. They and any error start with the file's `name`."""
    with tempfile.TemporaryDirectory() as folder, collected() as warned:
        (path := Path(folder) / _COPY).write_bytes(content)
        try:
            building = Building.from_table(path)
        except (InputError, ArithmeticError) as error:
            raise InputError(f"{name}: {in_form_terms(str(error).removeprefix(f'{_COPY}: '))}") from None
    heights, weights = building.story_heights, building.floor_weights
    rows = (f"{n}, {h:.10g}, {w:.10g}" for n, (h, w) in enumerate(zip(heights.m, weights.m, strict=True), 1))
    head = f"story, height ({heights.units:~D}), weight ({weights.units:~D})"
    return "\n".join([head, *rows]), [f"{name}: {in_form_terms(message)}" for message in warned]
