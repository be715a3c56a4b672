"""The overview, from tables whose right sums and order can be seen at a glance."""

import json

import numpy as np

from lithoflow.report.overview import Overview, evaluated, summarise
from lithoflow.storage.columns import TEXT, as_column
from lithoflow.storage.results import RECORD_TABLES
from tests.projects import command, planted_project


def table(columns, rows):
    return {
        name: np.array([row[i] for row in rows], object if unit == TEXT else float)
        for i, (name, unit) in enumerate(columns.items())
    }


def field(statuses, summary=(), messages=()):
    wells = [(well, status, "file") for well, status in statuses.items()]
    lengths = dict.fromkeys(["PAY", "PAY_LOW", "PAY_HIGH", "STALE"], "m")
    return summarise(
        {
            "wells": table(dict.fromkeys(RECORD_TABLES["wells"], TEXT), wells),
            "summary": table({"WELL": TEXT, "ZONE": TEXT, **lengths}, summary),
            "messages": {
                name: as_column([row[i] for row in messages], column)
                for i, (name, column) in enumerate(RECORD_TABLES["messages"].items())
            },
        }
    )


def test_zones_are_summed_over_current_wells_and_the_others_are_explained():
    overview = field(
        {"A": "current", "B": "current", "C": "stale", "D": "current"},
        [
            ("A", "Upper", 1, 0, 2, 0),
            ("A", "Lower", 10, 8, 13, 0),
            ("B", "Lower", 5, None, None, 0),
            ("C", "Lower", 100, 100, 100, 1),
            ("D", "Lower", None, None, None, 0),
        ],
        [
            ("C", "ingest", "error", "c.las is gone.", None, None),
            ("D", "porosity", "skipped", "there is no RHOB", None, None),
            ("D", "pay", "skipped", "there is no PHIE", None, None),
        ],
    )
    assert evaluated(overview) == "2 of 4 wells evaluated"
    assert overview.zones[0] == ("Lower", {"PAY": 15, "PAY_LOW": 13, "PAY_HIGH": 18}, 2)
    assert overview.field.sums == {"PAY": 16, "PAY_LOW": 13, "PAY_HIGH": 20}
    assert [(cause.wells, cause.stage) for cause in overview.unevaluated] == [
        (["C"], "ingest"),
        (["D"], "porosity"),
    ]
    assert not overview.unranked
    assert Overview.from_json(json.loads(json.dumps(overview))) == overview


def test_many_warnings_are_told_once_a_kind_with_the_largest_stake_first():
    names = [f"W{number}" for number in range(10)]
    many = [(w, "pay", "warning", f"{n} m rests on Rw.", "rw", n + 1) for n, w in enumerate(names)]
    gaps = [(w, "ingest", "warning", f"{w}.las: {w} rows lost.", None, None) for w in names]
    overview = field(
        dict.fromkeys(names, "current"),
        [(well, "All", 1, 1, 1, 0) for well in names],
        [
            ("W0", "pay", "warning", "20 m is in bad hole.", "hole", 20),
            *many,
            ("W9", "pay", "warning", "3 m of the same rock rests on m.", "rw", 3),
            *gaps,
            (None, None, "warning", "a key has no effect.", None, None),
        ],
    )
    assert [(r.at_stake, r.wells[0], len(r.wells)) for r in overview.ranked] == [
        (55, "W9", 10),
        (20, "W0", 1),
    ]
    assert [len(remark.wells) for remark in overview.unranked] == [0, 10]


def test_a_run_of_many_wells_ends_in_one_screen(tmp_path):
    project = planted_project(tmp_path, [f"W{n}" for n in range(14)], samples=100)
    project.add_curves("No density", DEPTH=[1, 2], GR=[30, 90], RT=[2, 2])
    screen = command("run", tmp_path, "--direct", "--workers", 1).out
    assert len(screen.splitlines()) <= 30
    assert "14 of 15 wells evaluated" in screen
    assert "No density, porosity: skipped, there is no RHOB" in screen
    assert f"{project.results.summary['PAY'].sum():,.1f}" in screen
