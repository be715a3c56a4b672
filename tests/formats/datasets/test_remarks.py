"""What describes a table is used, and what is only said in passing is not. All is planted."""

import numpy as np
import pytest

from lithoflow.errors import InputError
from lithoflow.formats.datasets import lab
from lithoflow.formats.datasets.recognition import recognise
from lithoflow.formats.datasets.surveys import read_survey
from lithoflow.formats.tables import TableOptions
from lithoflow.formats.tables.wells import own_names
from tests.formats.datasets.test_as_delivered import (
    PLUG,
    SURVEY,
    TOPS,
    plugs,
    source,
    tops,
    warnings,
)
from tests.formats.tables.books import xlsx
from tests.projects import Project


def survey(content):
    return read_survey(source(content), TableOptions(), "m", ["A-1"])


def permeability(found):
    values = found.properties["permeability"].values
    return values[~np.isnan(values)].tolist()


@pytest.mark.parametrize(
    "content",
    [
        f"Picks (measured depth; ft below KB)\n{TOPS}",
        f"Alle Teufen in Fuß\n{TOPS}",
        f"Profundidades en pies\n{TOPS}",
        f"Units: Imperial\n{TOPS}",
        f"Depth unit: F\n{TOPS}",
        f"Depths in feet (not corrected)\n{TOPS}",
        f"Depths converted from metres to feet\n{TOPS}",
        f"{TOPS}Note: all depths are in feet\n",
        "Zone,Top,Unit of measure\nHugin,1000,ft\n",
        "Zone,MD,TVD (ft)\nHugin,1000,1000\n",
        xlsx({"Tops (ft)": TOPS}),
        xlsx({"Front": "Report\nUnits,feet", "Data": TOPS}),
    ],
    ids=range(12),
)
def test_feet_are_read_wherever_they_are_stated(content):
    found, warned = tops(content)
    assert (found[0].depth, warned) == (pytest.approx(304.8), "")


@pytest.mark.parametrize(
    ("remark", "warning"),
    [
        ("Depths converted from feet", ""),
        ("Depths converted from TVDSS", ""),
        ("Tops in MD (m); TVDSS not computed", ""),
        ("Correlated with well B-2", ""),
        ("Datum: MSL", "a remark speaks of TVDSS"),
        ("The 2015 picks were in feet", "a remark speaks of feet"),
        ("Tops in TVDSS not yet checked", "a remark speaks of TVDSS"),
    ],
)
def test_a_remark_in_passing_changes_no_top(remark, warning):
    found, warned = tops(f"# {remark}\n{TOPS}")
    assert (found[0].depth, found[0].reference, found[0].well) == (1000, "MD", None)
    assert warning in warned if warning else not warned


def test_old_tops_of_another_well_are_still_that_wells():
    assert tops(f"Original tops for well B-2\n{TOPS}")[0][0].well == "B-2"


@pytest.mark.parametrize(
    "content",
    [
        f"Original hole, in TVDSS\n{TOPS}",
        "Zone,Top,Datum\nHugin,1000,MSL",
        "Zone,Tiefe u. NN\nA,10",
    ],
)
def test_tops_are_subsea_by_a_title_a_column_or_a_header(content):
    options = {"columns": {"depth": 2}} if "NN" in content else {}
    assert tops(content, **options)[0][0].reference == "TVDSS"


def test_a_kind_of_depth_from_another_sheet_is_a_warning():
    found, warned = tops(xlsx({"Data": TOPS, "Notes": "Depths are TVDSS"}))
    assert found[0].reference == "TVDSS"
    assert "another sheet speaks of TVDSS" in warned


def test_a_sheet_of_notes_does_not_change_the_plugs():
    notes = "Sidewall depths from the 1998 report are in feet\nPermeability reaches several darcies"
    found = plugs(xlsx({"Plugs": PLUG, "Notes": notes}))
    assert (found.depth.tolist(), permeability(found)) == ([1000], [5])
    assert "a remark speaks of feet" in warnings(found.notes)


def test_a_cover_with_numbers_on_it_is_a_cover():
    book = xlsx({"Cover": "Well,A-1\nPermeability,darcy\nPlugs,1", "Data": PLUG})
    assert permeability(plugs(book)) == [5000]
    with pytest.raises(InputError, match="no row is of well B-2"):
        plugs(book, "B-2")


@pytest.mark.parametrize(
    "content",
    [
        f"No vertical plugs were cut\n{PLUG}",
        f"Permeability by Lab D\n{PLUG}",
        "Depth,Perm,Remarks\n1000,5,no vertical plug possible",
        "Depth,Perm,Remarks\n1000,5,average sorting\n1001,,",
        "Depth,Perm,Sorting\n1000,5,average\n1001,,good",
        "Depth,Perm,Perm unit\n1000,0.005,D",
        "Depth,Perm,Unit\n1000,5,D",
        "Permeability values darcy\nDepth,Perm\n1000,0.005",
        "Depth,Perm,Dir\n1000,5,\n1001,2,V",
        "Ref,Depth,Perm\n1H,1000,5\n1V,1001,2",
        "Depth,Perm\nHorizontal plugs,\n1000,5\nVertical plugs,\n1001,2",
        "Depth,Perm,Comment\n1000,5,\n1001,2,Average",
        "Plug,Depth,Perm\nP50,1000,5\nCore 1 arithmetic avg.,1000,2\nP90,1000,2\nMoyenne,1000,2",
        "Глубина;Проницаемость\n1000;5",
    ],
)
def test_only_the_horizontal_plug_has_a_permeability(content):
    assert permeability(plugs(content)) == [5]


@pytest.mark.parametrize("name", ["Kite No. 2", "Kite-02", "K-2", "Kite 2 core 1", "Acme Kite #2"])
def test_a_wells_own_file_may_spell_it_loosely(name):
    assert own_names([name], ["KITE-2"]) == [name]
    assert own_names([name], ["KITE-2"], shared=True) == []


@pytest.mark.parametrize("name", ["Kite 12", "Kite 2A", "Kite 2 ST1", "West Kite 2", "B-2", "2"])
def test_other_wells_are_not_loose_spellings(name):
    assert own_names([name], ["KITE-2"]) == []


@pytest.mark.parametrize("names", [["Q3 2021"], ["Lab 47123"], ["Interp A", "Interp B"]])
def test_sheets_named_for_versions_are_not_wells(names):
    assert tops(xlsx(dict.fromkeys(names, TOPS)))[0][0].well is None


@pytest.mark.parametrize("names", [["Q1", "Q2"], ["FT-2", "FT-3"], ["Kite 12345", "Kite 12346"]])
def test_like_sheets_are_wells(names):
    assert [top.well for top in tops(xlsx(dict.fromkeys(names, TOPS)))[0][::2]] == names


def test_a_sheet_called_d_is_not_in_darcies():
    assert permeability(plugs(xlsx({"D": PLUG}))) == [5]


def test_names_on_rows_of_their_own_are_wells():
    found, warned = tops("Zone,Top\nA-1,\nNess,1010\nA-2,\nBrent,1050")
    assert ([(top.well, top.depth) for top in found], warned) == (
        [("A-1", 1010), ("A-2", 1050)],
        "",
    )


def test_a_long_sentence_on_another_sheet_is_a_warning():
    book = xlsx({"Data": TOPS, "Notes": "The depths on the first sheet are given in TVDSS"})
    assert "a remark speaks of TVDSS" in tops(book)[1]


def test_sheets_of_a_numbered_wells_cores_may_be_formations():
    found = plugs(xlsx({"Brent": PLUG, "Dunlin": "Depth,Perm\n1100,7"}))
    assert permeability(found) == [5, 7]
    assert "not taken as wells" in warnings(found.notes)


def test_the_drilled_survey_is_read_before_the_proposed():
    book = xlsx({"Proposed": "MD,Inc,Azi\n0,0,0\n500,1,1", "As drilled": SURVEY})
    assert survey(book).md[-1] == 1000


def test_bearings_are_azimuths():
    found = survey("MD,Inc,Azi\n0,1,N10E\n1,1,S 10 E\n2,1,S10W\n3,1,N10.5W")
    assert found.azimuth.tolist() == [10, 170, 190, 349.5]


@pytest.mark.parametrize(
    ("content", "options", "warning"),
    [
        ("MD,Inc,Azi,North (ft)\n0,0,0,0", {}, "is in ft"),
        ("MD,Dip,Azi\n0,90,0", {"inclination": "Dip"}, "angle from vertical"),
    ],
)
def test_a_survey_in_doubt_is_a_warning(content, options, warning):
    assert warning in warnings(
        read_survey(source(content), TableOptions(columns=options), "m").notes
    )


def test_a_survey_with_no_azimuth_gives_the_tvd_of_a_circular_arc(tmp_path):
    text = "MD,Inc\n0,0\n1000,60\n"
    (tmp_path / "survey.csv").write_text(text)
    project = Project(tmp_path)
    project.add_curves("A", DEPTH=[999, 1000], GR=[50, 60])
    project.set("wells", "A", "survey", "survey.csv")
    radius = 1000 / np.radians(60)
    assert project.curves("A")["TVD"].iloc[-1] == pytest.approx(radius * np.sin(np.radians(60)))
    assert [found.kind for found in recognise(source(text))] == ["survey"]
    assert not recognise(source("MD,Inc,GR\n0,0,50\n1,1,60\n"))


def test_a_laboratory_sheet_of_dried_plugs_with_a_mean():
    rows = "plug,porosity,vp (m/s),note\nA,0.2,3000,\n,0.1,3500,mean"
    found = {}
    lab.read_plugs(source(xlsx({"Oven-dried": rows})), TableOptions(), found)
    assert {key: each.value for key, each in found["A"].readings.items()} == {("dry", 0, "p"): 3000}
