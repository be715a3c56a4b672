"""What a file says about itself is used. Expected values are those planted in each file."""

from pathlib import Path

import numpy as np
import pytest

from lithoflow.errors import InputError
from lithoflow.formats.datasets import cores, lab
from lithoflow.formats.datasets.recognition import Content, recognise
from lithoflow.formats.datasets.surveys import read_survey
from lithoflow.formats.datasets.tops import read_tops
from lithoflow.formats.logs.reader import read_each_well, read_log_file
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions
from lithoflow.formats.text import decode
from tests.formats.tables.books import xls, xlsx

CASES = Path(__file__).parents[2] / "cases/reading"
TOPS = "Zone,Top\nHugin,1000\nTy,1100\n"
SURVEY = "MD,Inc,Azi\n0,0,0\n1000,10,20\n"
PLUG = "Depth,Por,Perm\n1000,20,5\n"
THREE = [("Draupne", 2000.5), ("Hugin", 2009.5), ("Sleipner", 2029.5)]
NAN = np.nan


def file_of(case):
    (path,) = (p for p in (CASES / case).iterdir() if p.suffix not in (".las", ".yaml"))
    return Source.open(path, path.name)


def source(content):
    if isinstance(content, Source):
        return content
    return Source("f", content.encode() if isinstance(content, str) else content)


def warnings(notes):
    return " ".join(note.text for note in notes if note.level == "warning")


def tops(content, **options):
    found, notes = read_tops(source(content), TableOptions(**options), "m")
    return found, warnings(notes)


def plugs(content, well="A-1", **options):
    return cores.read_plugs(source(content), TableOptions(**options), "m", [well], shared=False)


@pytest.mark.parametrize(
    ("case", "well", "expected"),
    [
        ("tops_petrel", "A-1", THREE),
        ("tops_md7_MDRTm", "A-1", THREE),
        ("tops_wide_spud", "A-1", THREE),
        ("tops_wide_owc", "A-1", THREE),
        ("tops_owc_row", "A-1", THREE[1:]),
        ("tops_wide_merged", "A-1", THREE[1:]),
        ("tops_tilde_first", None, [("~A sand", 2009.5), THREE[2]]),
        ("tops_cp1252", "A-1", [("Deë Lîmî-Luçtîdä", 2009.5)]),
        ("petrel_tops", "CEDAR 7", [("Upper Shale", 1000), ("Main Sand", 1006)]),
        ("tops_md_beside_tvd", None, [("Upper", 1000), ("Lower", 1006)]),
        ("tops_md_column", None, [("Heather", 3000), ("Hugin", 3030)]),
        ("tops_header_picks", "CEDAR 7", [("Upper Fm.", 1000), ("Lower Fm.", 1006)]),
        ("tops_unknown_well_column", "ELM-4", [("Upper", 1000), ("Lower", 1006)]),
        ("null_zone", "BIRCH-9", [("Upper", 1000), (None, 1004), ("Lower", 1008)]),
    ],
)
def test_cases_of_tops(case, well, expected):
    found, doubts = tops(file_of(case))
    assert [(top.zone, top.depth) for top in found if top.well == well] == expected
    assert {top.reference for top in found} == {"MD"} and not doubts


@pytest.mark.parametrize(
    "case", ["tops_tvdss0_TVDSSm", "tops_tvdss1_TopmTVDSS", "tops_tvdss_unitrow"]
)
@pytest.mark.parametrize("options", [{}, {"units": {"depth": "m"}}, {"columns": {"depth": 3}}])
def test_no_option_turns_subsea_tops_into_measured_ones(case, options):
    found, _ = tops(file_of(case), **options)
    assert [(top.depth, top.reference) for top in found] == [(2004.5, "TVDSS"), (2024.5, "TVDSS")]


@pytest.mark.parametrize(
    ("title", "well", "depth", "reference", "datum"),
    [
        ("All depths in feet", None, 304.8, "MD", None),
        ("Coordinates in m; depths in ft", None, 304.8, "MD", None),
        ("Ft Worth basin tops", None, 1000, "MD", None),
        ("Well 15/9-19 A formation tops", "15/9-19 A", 1000, "MD", None),
        ("B-2 formation tops", "B-2", 1000, "MD", None),
        ("Well tops 2019", None, 1000, "MD", None),
        ("Field: Volve  Well: F-12  KB: 54.9 m", "F-12", 1000, "MD", 54.9),
        ("Well Name:,B-2,KB (ft):,100", "B-2", 1000, "MD", 30.48),
        ("Well: A-1\nWellbore: ST1\nDatum: ED50 UTM 31N", "A-1 ST1", 1000, "MD", None),
        ("TD: 3500 m MD / 3100 m TVD\nWater depth: 300 ft", None, 1000, "MD", None),
        ("Depths below KB (25 m above sea level)", None, 1000, "MD", 25),
        ("Depths in metres below sea level", None, 1000, "TVDSS", None),
        ("# Depth reference: TVD", None, 1000, "TVD", None),
    ],
)
def test_what_a_title_states(title, well, depth, reference, datum):
    (top, _), doubts = tops(f"{title}\n{TOPS}")
    assert (top.well, top.depth, top.reference, top.datum) == (well, depth, reference, datum)
    assert not doubts


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (file_of("base_without_top"), "base with no top: the 30.0 m above it"),
        ("Well,Zone,MD\nA,H Top,5\nB,G Top,10\nB,H Base,30\n", "20.0 m above it are all counted"),
        ("Well,Hugin,Ty,Ar\nA,2000.5,2030.5,2015\n", "'Ar' is read as a top, but may hold years"),
        (xlsx({"A-1": TOPS, "Sheet2": TOPS}), "f[Sheet2]: these tops name no well"),
        ("Tops in MD and TVD\n" + TOPS, "both MD and TVD"),
        (xlsx({"Final": TOPS, "Old": TOPS}), "read, but not 'Old'"),
        (xlsx({"A-1": TOPS, "B-2": "Schicht,Teufe\nHugin,5"}), "are not read: 'B-2'"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_doubts_about_tops_are_warnings(content, message):
    assert message in tops(content)[1]


def test_the_advice_on_a_column_that_may_name_wells_parts_them():
    text = "Site,Zone,Top\nAlpha,H,10\nAlpha,T,20\nBeta,H,12\n"
    assert "set 'columns: {well: 1}'" in tops(text)[1]
    found, doubts = tops(text, columns={"well": 1})
    assert [top.well for top in found] == ["Alpha", "Alpha", "Beta"] and not doubts


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (file_of("tops_titles501"), "first 500 rows, which is the limit"),
        ("Zone,Top (m)\nH,1000\nZone,Top (ft)\nT,4000\n", ":3: .* another unit"),
        ("Zone,Top,Kind\nH,10,MD\nT,20,TVDSS\n", ":3: .* one kind of depth"),
        ("Zone,MD (m MSL)\nH,10\n", "along the hole from sea level"),
        ("Depths in m\nTops in ft\n" + TOPS, "both m and ft"),
    ],
)
def test_tops_that_could_be_misread_are_refused(content, message):
    with pytest.raises(InputError, match=message):
        tops(content)


@pytest.mark.parametrize(
    ("case", "name", "expected"),
    [
        ("core_merged_hv_groups", "porosity", [0.124, 0.206, 0.222]),
        ("core_merged_hv_groups", "permeability", [0.87, 234, 45.2]),
        ("core_merged_hv_groups", "vertical_permeability", [0.5, 120, 20.1]),
        ("core_merged", "porosity", [0.124, 0.206, 0.222]),
        ("core_merged", "permeability", [0.87, 234, 45.2]),
        ("core_merged", "vertical_permeability", [0.5, 120, 20.1]),
        ("core_merged_air_klink", "permeability", [0.87, 234, 45.2]),
        ("core_minmax", "depth", [2011.1, 2012.4, 2013.7]),
        ("core_sheet_per_core", "depth", [2011.1, 2012.4, 2013.7, 2021.1, 2022.4, 2023.7]),
        ("core_sample_v_suffix", "permeability", [100, NAN, 45.2]),
        ("core_sample_v_suffix", "vertical_permeability", [NAN, 10, NAN]),
        ("core_perm_to_air", "permeability", [0.87, 234]),
        ("core_cover_sheet", "porosity", [0.124, 0.206, 0.222]),
        ("core_top_depth", "depth", [1007.1, 1008.1, 1009.1]),
    ],
)
def test_cases_of_cores(case, name, expected):
    found = plugs(file_of(case), "CEDAR 7")
    values = found.depth if name == "depth" else found.properties[name].values
    np.testing.assert_allclose(values, expected)
    assert bool(warnings(found.notes)) == (case == "core_minmax")


def test_a_sheet_can_be_a_core_a_direction_or_the_same_plugs_again():
    assert list(plugs(file_of("core_sheet_per_core")).core) == [*"111222"]
    found = plugs(xlsx({"Vertical": PLUG, "Horizontal": PLUG.replace(",5", ",9")}))
    np.testing.assert_equal(found.properties["permeability"].values, [NAN, 9])
    found = plugs(xlsx({"Ambient": PLUG, "Stressed": PLUG}))
    assert len(found.depth) == 1 and "not 'Stressed'" in warnings(found.notes)


def test_the_advice_on_an_unread_permeability_reads_it():
    text = "Permeability in darcies\nDepth,Por,Perm at 800 psi\n1000,20,0.5\n"
    assert "set 'columns: {permeability: 3}'" in warnings(plugs(text).notes)
    assert plugs(text, columns={"permeability": 3}).properties["permeability"].values == [500]


@pytest.mark.parametrize("options", [{}, {"columns": {"depth": 1}}, {"units": {"depth": "m"}}])
def test_plugs_in_vertical_depth_are_refused_whatever_the_options(options):
    with pytest.raises(InputError, match=r"TVDSS.*measured depth is needed"):
        plugs("Depth (m TVDSS),Por\n1000,20\n", **options)


def test_an_old_workbooks_percent_format_is_not_lost():
    found = plugs(xls({"Data": "Depth,Porosity (%)\n1000,0.17\n1001,0.2"}))
    assert list(found.properties["porosity"].values) == pytest.approx([0.17, 0.2])
    assert "formatted as percentages" in warnings(found.notes)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            file_of("lab_merged"),
            {
                ("dry", 10): 3600,
                ("dry", 20): 3770,
                ("saturated", 10): 3900,
                ("saturated", 20): 4010,
            },
        ),
        (file_of("lab_sheets"), {("dry", 10): 3600, ("saturated", 10): 3900}),
        (
            xlsx({"Dry": "Plug,Vp\nA,3600", "Brine": "Plug,Vp\nA,3900"}),
            {("dry", 0): 3600, ("saturated", 0): 3900},
        ),
    ],
    ids=["merged", "sheets", "named sheets"],
)
def test_states_of_laboratory_plugs(content, expected):
    found = {}
    lab.read_plugs(source(content), TableOptions(), found)
    readings = found["A"].readings.items()
    assert {key[:2]: reading.value for key, reading in readings if key[2] == "p"} == expected


def test_a_fault_in_another_wells_survey_does_not_stop_this_one():
    text = "Well,MD,Inc,Azi\nF-1,0,0,0\nF-1,x,1,1\nF-12,0,0,0\nF-12,10,3,1\n"
    survey = read_survey(source(text), TableOptions(), "m", ["15/9-F-12"])
    assert list(survey.inclination) == [0, 3]
    with pytest.raises(InputError, match="no row is of well 15/9-F-2: the table has F-1, F-12"):
        read_survey(source(text), TableOptions(), "m", ["15/9-F-2"])


def test_sheets_of_logs_are_wells_or_runs():
    logs = "Depths in feet\nDepth,GR\n1000,50\n1001,60"
    wells = read_each_well(source(xls({"A-1": logs, "B-2": logs.replace("50", "70")})))
    assert [(well.well, well.curves["GR"].values[0]) for well in wells] == [
        ("A-1", 50),
        ("B-2", 70),
    ]
    later = logs.replace("1000", "1002").replace("1001", "1003")
    depth = read_log_file(source(xlsx({"Run 1": logs, "Run 2": later}))).curves["DEPTH"].values
    np.testing.assert_allclose(depth / 0.3048, [1000, 1001, 1002, 1003])


def test_each_kind_is_recognised_by_content():
    sheets = {"a": "Well: A-1\n" + TOPS, "b": "Well: B-2\n" + SURVEY, "Sheet3": PLUG}
    book = xlsx({**sheets, "d": "UWI,lat,lng\nA,1.5,2.5\nB,1.6,2.4"})
    assert [content.kind for content in recognise(source(book))] == [
        "tops",
        "survey",
        "core",
        "locations",
    ]
    assert recognise(source("Well: B-2\n" + SURVEY)) == [Content("survey", ("B-2",))]
    assert "f:3: 'soon'" in recognise(source("Zone,Top\nH,10\nT,soon\n"))[0].problem
    assert recognise(source("Well,Oil,Water\nA,10,20\n")) == recognise(source(b"\0\1")) == []


def test_a_koi8_name():
    assert read_log_file(Source.open(CASES / "koi8_name.las")).well == "Берёзовая-1001"


@pytest.mark.parametrize(
    ("text", "pages"),
    [
        ("Тюменская свита", "cp1251 koi8_r cp866"),
        ("ПРИОБСКОЕ 5", "cp1251 koi8_r cp866"),
        ("Formação Itiúba", "cp1252 cp850 mac_roman"),
        ("井名 长庆", "gb18030"),
        ("深度 ガンマ線", "cp932"),
        ("Incl (°)", "cp932 cp1252"),
    ],
)
def test_code_pages(text, pages):
    for page in pages.split():
        assert decode(source(text.encode(page)))[0] == text, page
