"""However a file says whose its rows are and in what unit, the planted numbers come back."""

import csv
import io
import random

import numpy as np
import pytest

from lithoflow.formats.datasets.cores import read_plugs
from lithoflow.formats.datasets.surveys import read_survey
from lithoflow.formats.datasets.tops import read_tops
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions
from tests.formats.tables.books import xls, xlsx

WELLS = ["A-1", "B-2", "CEDAR 7", "F-15 A", "7-CP-12-SE", "ELM-10"]
LENGTHS = {"m": 1.0, "metres": 1.0, "ft": 0.3048, "feet": 0.3048}
WELL_TITLES = [["Well: {}"], ["Well name", "{}"], ["# WELL NAME: {}"], ["Report for well {}"]]
UNIT_TITLES = ["All depths in {}", "Depth unit: {}", "# DEPTH (Z, tvd_z) GIVEN IN {}-UNITS"]
OTHER_TITLES = ["Exported in 2019", "Water depth: 91 m", "# Unit in X and Y direction: m"]


def with_units(rng, groups, names, units):
    """Titles and header rows that give each column its unit. The first unit is that of depth."""
    titles = rng.sample(OTHER_TITLES, rng.randint(0, 2))
    units = list(units)
    place = next(i for i, unit in enumerate(units) if unit)
    if rng.random() < 0.4:
        titles.append(rng.choice(UNIT_TITLES).format(units[place]))
        units = [None if unit == units[place] else unit for unit in units]
    header = [groups] if any(groups) else []
    if rng.random() < 0.4 and any(units):
        header += [names, [unit and rng.choice(["{}", "({})"]).format(unit) for unit in units]]
    else:
        header += [[f"{n} ({u})" if u else n for n, u in zip(names, units, strict=True)]]
    return [[title] for title in titles], header


def deliver(rng, rows_by_well, names, units, groups=None):
    """A file of several wells: by a column, in titled blocks, or with a sheet for each."""
    groups = groups or [None] * len(names)
    way = rng.choice(["column", "blocks", "sheets", "titled sheets"])
    if way == "column":
        well = rng.choice(["Well", "WELL_NAME", "Well No", "Pozo", "Hole ID", "Wellbore"])
        groups, names, units = [None, *groups], [well, *names], [None, *units]
    titles, header = with_units(rng, groups, names, units)
    label = rng.choice(WELL_TITLES)
    parts = {
        well: [[cell.format(well) for cell in label], *header, *rows]
        for well, rows in rows_by_well.items()
    }
    if way == "column":
        body = [[well, *row] for well, rows in rows_by_well.items() for row in rows]
        sheets = {"Data": [*titles, *header, *body]}
    elif way == "blocks":
        sheets = {"Data": [*titles, *(row for part in parts.values() for row in part)]}
    elif way == "sheets":
        sheets = {well: [*titles, *part[1:]] for well, part in parts.items()}
    else:
        sheets = {f"Sheet{n}": [*titles, *part] for n, part in enumerate(parts.values(), 1)}
    if len(sheets) == 1 and "Data" in sheets and rng.random() < 0.8:
        text = io.StringIO()
        csv.writer(text, delimiter=rng.choice(",\t")).writerows(sheets["Data"])
        return Source("f", text.getvalue().encode())
    line = len(titles) + (way in ("blocks", "titled sheets"))
    merged = [(line, c, c + 1) for c, group in enumerate(groups) if group]
    if rng.random() < 0.3:
        sheets = {"Cover": [["Job number", 20345], ["Client", "North"]], **sheets}
        merged = []
    return Source("f", rng.choice([xlsx, xls, xls])(sheets, merged))


def depths(rng):
    return sorted(rng.sample(range(10_000, 30_000), rng.randint(2, 4)))


def planted(rng, row):
    return {
        well: [row(n, depth / 10) for n, depth in enumerate(depths(rng))]
        for well in rng.sample(WELLS, rng.randint(1, 3))
    }


def assert_no_warning(notes, source):
    assert not [note.text for note in notes if note.level == "warning"], source.data[:2000]


@pytest.mark.parametrize("seed", range(4))
def test_tops(seed):
    rng = random.Random(seed)
    for _ in range(25):
        unit, kind = rng.choice([*LENGTHS]), rng.choice(["MD", "TVD", "TVDSS"])
        wells = planted(rng, lambda n, depth: [f"Sand {n}", depth, depth + 0.05])
        names, groups = ["Formation", f"Top {kind}", f"Base {kind}"], None
        if rng.random() < 0.5:
            names, groups = ["Formation", "Top", "Base"], [None, kind, None]
        source = deliver(rng, wells, names, [None, unit, unit], groups)
        tops, notes = read_tops(source, TableOptions(), rng.choice(["m", "ft"]))
        expected = [
            (well, zone, pytest.approx(top * LENGTHS[unit]), kind)
            for well, rows in wells.items()
            for zone, top, _ in rows
        ]
        found = [(top.well, top.zone, top.depth, top.reference) for top in tops if top.zone]
        assert found == expected, source.data[:2000]
        assert_no_warning(notes, source)


@pytest.mark.parametrize("seed", range(4))
def test_surveys(seed):
    rng = random.Random(seed)
    for _ in range(25):
        unit = rng.choice([*LENGTHS])
        wells = planted(rng, lambda n, depth: [depth, rng.randint(0, 80) + 0.5, 10.0 * n])
        names = [
            rng.choice(each) for each in (("MD", "Depth"), ("Incl", "DEVI"), ("Azim Grid", "AZI"))
        ]
        source = deliver(rng, wells, names, [unit, "deg", "deg"])
        well = rng.choice([*wells])
        survey = read_survey(source, TableOptions(), rng.choice(["m", "ft"]), [well])
        expected = np.array(wells[well]).T * [[LENGTHS[unit]], [1], [1]]
        np.testing.assert_allclose(survey[:3], expected, err_msg=str(source.data[:2000]))
        assert_no_warning(survey.notes, source)


@pytest.mark.parametrize("seed", range(4))
def test_plugs(seed):
    rng = random.Random(seed)
    for _ in range(25):
        unit, darcy = rng.choice([*LENGTHS]), rng.choice(["mD", "D"])
        wells = planted(rng, lambda n, depth: [depth, 0.5 + n, 2.5 + n, 20.5 + n])
        names, groups = rng.choice(
            [
                (["Depth", "Kv", "Kh", "Porosity"], None),
                (["Depth", "Vert. perm", "Permeability to air", "He porosity"], None),
                (
                    ["Depth", "Vertical", "Horizontal", "Porosity"],
                    [None, "Permeability", None, None],
                ),
            ]
        )
        source = deliver(rng, wells, names, [unit, darcy, darcy, "%"], groups)
        well = rng.choice([*wells])
        plugs = read_plugs(source, TableOptions(), rng.choice(["m", "ft"]), [well], shared=True)
        keys = ("vertical_permeability", "permeability", "porosity")
        found = [plugs.depth, *(plugs.properties[key].values for key in keys)]
        scale = 1000 if darcy == "D" else 1
        expected = np.array(wells[well]).T * [[LENGTHS[unit]], [scale], [scale], [0.01]]
        np.testing.assert_allclose(found, expected, err_msg=str(source.data[:2000]))
        assert_no_warning(plugs.notes, source)
