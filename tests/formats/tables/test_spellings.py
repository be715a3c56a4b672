"""Planted numbers come back from any ordinary spelling, and damage never crashes the reader."""

import contextlib
import csv
import io
import random

import numpy as np
import openpyxl
import pytest

from lithoflow.errors import InputError
from lithoflow.formats.datasets.surveys import read_survey
from lithoflow.formats.datasets.tops import read_tops
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions, read_table

ZONES = ["Hugin Fm", "Ty", "Calumbi", "Rødby", "Barra de Itiúba", "Sand B2"]
HEADERS = [["Zone", "Depth", "Porosity"], ["Formação", "Profundidade", "Porosidade"]]
UNITS = ["", "ft", "%"]


def plant(rng):
    rows = [
        [rng.choice(ZONES), round(rng.uniform(1, 9000), 2), round(rng.uniform(0, 35), 1)]
        for _ in range(rng.randint(2, 12))
    ]
    for row in rows[1:]:
        if rng.random() < 0.2:
            row[2] = np.nan
    return rows


def heading(rng):
    names = [rng.choice([str.upper, str.lower, str])(name) for name in rng.choice(HEADERS)]
    style = rng.choice(["{} ({})", "{} [{}]", "{}_{}", None])
    if style is None:
        return [names, UNITS]
    return [
        [style.format(*pair) if pair[1] else pair[0] for pair in zip(names, UNITS, strict=True)]
    ]


def as_workbook(rng, rows):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    margin = [None] * rng.randint(0, 2)
    for row in [["Core report"], []][: rng.randint(0, 2)] + heading(rng) + rows:
        book.active.append(margin + [None if cell != cell else cell for cell in row])
    book.save(buffer)
    return buffer.getvalue()


def as_lines(rng, rows):
    delimiter = rng.choice([",", ";", "\t", "|", None])
    mark, null = rng.choice(".,"), rng.choice(["", "NaN", "-999.25", "n/a"])
    cells = heading(rng) + [
        [zone, *(null if np.isnan(x) else str(x).replace(".", mark) for x in numbers)]
        for zone, *numbers in rows
    ]
    if delimiter is None:
        align = rng.choice([str.ljust, str.rjust])
        return [f"{zone:20}{align(a, 22)}{align(b, 22)}" for zone, a, b in cells]
    buffer = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(buffer, delimiter=delimiter, quoting=quoting).writerows(cells)
    return buffer.getvalue().splitlines()


def as_text(rng, rows):
    lines = as_lines(rng, rows)
    for extra in rng.sample(["", "  ", "# checked, twice; 2019", "! note"], rng.randint(0, 3)):
        lines.insert(rng.randint(0, len(lines)), extra)
    titles = rng.sample(
        ["Core report", "Exported in 2019 by the lab", "KB: 25.0"], rng.randint(0, 2)
    )
    text = rng.choice(["\n", "\r\n", "\r"]).join(titles + lines + [""] * rng.randint(0, 2))
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))


@pytest.mark.parametrize("seed", range(10))
def test_any_ordinary_spelling_gives_the_planted_numbers(seed):
    rng = random.Random(seed)
    for _ in range(60):
        rows = plant(rng)
        content = (as_workbook if rng.random() < 0.05 else as_text)(rng, rows)
        table = read_table(Source("t", content))
        zones, feet, percent = zip(*rows, strict=True)
        assert table.require("zone", "formação").texts() == list(zones), content
        depth = table.require("depth", "profundidade").numbers("m")
        porosity = table.require("porosity", "porosidade").numbers("v/v")
        np.testing.assert_allclose(depth, np.array(feet) * 0.3048, rtol=1e-14)
        np.testing.assert_allclose(porosity, np.array(percent) / 100, rtol=1e-14)


@pytest.mark.parametrize("seed", range(5))
def test_damage_gives_a_result_or_an_input_error(seed):
    rng = random.Random(seed)
    results = 0
    for _ in range(200):
        content = bytearray((as_workbook if rng.random() < 0.03 else as_text)(rng, plant(rng)))
        for _ in range(rng.randint(1, 4)):
            place = rng.randrange(len(content) + 1)
            patch = rng.choices(b'",;\t\n .-#(<e9\xff', k=rng.randint(0, 3))
            content[place : place + rng.choice([0, 1, 5, 200])] = patch
        for read in (read_tops, read_survey):
            with contextlib.suppress(InputError):
                results += bool(read(Source("t", bytes(content)), TableOptions(), "m"))
    assert 0 < results < 200
