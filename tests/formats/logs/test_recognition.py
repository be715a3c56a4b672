"""Which channel becomes which standard curve. Expected values are planted."""

# ruff: noqa: RUF001

import re
from collections import Counter
from zipfile import ZipFile

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose, assert_array_equal

from lithoflow.formats.logs import dictionary
from lithoflow.formats.logs.header_values import stated
from lithoflow.formats.logs.mnemonics import STANDARDS
from lithoflow.formats.logs.reader import (
    LogInput,
    LogOptions,
    read_log_file,
    read_well,
    standard_curves,
)
from lithoflow.formats.logs.recognition import all_names, matches, unused_curves_hint
from lithoflow.formats.logs.splicing import Grid
from lithoflow.formats.source import Source
from lithoflow.science.neutron import from_limestone
from lithoflow.tasks.preparation.ingest import IngestSettings
from tests.projects import Project

NAN = np.nan


def las(curves, parameters="", top=100):
    """A file from ``{"MNEM.UNIT : description": values}``, with a row for each metre."""
    rows = zip(*map(np.atleast_1d, curves.values()), strict=True)
    data = "".join(f"{top + n} {' '.join(map(str, row))}\n" for n, row in enumerate(rows))
    listed = "".join(f"{line}{'' if ':' in line else ' :'}\n" for line in curves)
    text = f"~W\nNULL. -999.25 :\n~P\n{parameters}\n~C\nDEPT.M :\n{listed}~A\n{data}"
    return Source(f"{top}.las", text.replace("nan", "-999.25").encode())


def read(curves, parameters="", /, **options):
    return read_log_file(las(curves, parameters), LogOptions(**options))


def notes(logs, level):
    return " ".join(note.text for note in logs.notes if note.level == level)


def advice_in(text):
    """The options that the first piece of advice in a message asks for."""
    given = yaml.safe_load(re.search(r"`ingest: (.*?)`", text)[1])
    settings = IngestSettings.model_validate(given)
    return {key: getattr(settings, key) for key in given}


@pytest.mark.parametrize(
    ("line", "value", "name", "expected"),
    [
        ("DGRCC.api", 50, "GR", 50),
        ("ГК.API", 50, "GR", 50),
        ("GR_EDIT.gAPI", 50, "GR", 50),
        ("LWD_GR_R2.gAPI", 50, "GR", 50),
        ("GR3.", 50, "GR", 50),
        ("XYZ.gAPI : GR", 50, "GR", 50),
        ("ГГКП.г/см3", 2.3, "RHOB", 2.3),
        ("DEN(CDL).G/CC", 2.3, "RHOB", 2.3),
        ("DLDN.GM/CC : 12 BULK DENSITY", 2.3, "RHOB", 2.3),
        ("DENC.", 0.02, "DRHO", 0.02),
        ("DENC.g/cc", 2.3, "RHOB", 2.3),
        ("NPCKLFM.", 21, "NPHI", 0.21),
        ("NCNPL.PERCNT : NEUTRON POROSITY (LIMESTONE)", 21, "NPHI", 0.21),
        ("声波时差.μs/m", 250, "DT", 76.2),
        ("DT2.us/ft : Shear slowness", 180, "DTS", 180),
        ("DS.м", 0.2159, "CALI", 8.5),
        ("IK.мСм/м", 250, "RT", 4),
        ("R39PC.ohmm", 12, "RT", 12),
        ("COND.MMHO : DEEP CONDUCTIVITY (DIL)", 250, "RT", 4),
        ("RES.ohmm : Shallow resistivity", 9, "RSHAL", 9),
        ("DEEP_INDUCTION.ohmm", 12, "RT", 12),
        ("INC.deg", 30, "DEVI", 30),
        ("PHID.%", 25, "DPHI_LOG", 0.25),
    ],
)
def test_curve_is_recognised(line, value, name, expected):
    logs = read({line: value})
    assert standard_curves(logs) == [name]
    assert_allclose(logs.curves[name].values, expected)


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("RES.ohmm", 12),
        ("RM.ohmm", 1),
        ("BK.", 12),
        ("NGK.у.е.", 2),
        ("DS.ppm", 8),
        ("RT_20.ohmm", 12),
        ("GR[3].gAPI : gamma ray", 50),
        ("GRU.gAPI : Gamma ray, up quadrant", 50),
        ("GRMAX.gAPI : Gamma Ray Shale Value", 120),
        ("RW.ohmm : Formation Resistivity", 0.05),
        ("X.ohmm : Deep Resistivity Uncalibrated", 12),
        ("X.ohmm : Deep and shallow", 12),
        ("X. : Gamma ray", 50),
        ("X.g/cc : Bulk density", 240),
        ("X.v/v : Neutron-density porosity", 0.2),
        ("DELTA.v/v : (NPHI-PORD)", 0.05),
        ("X.us/ft : Synthetic sonic", 90),
        ("RHOM.g/cc : Apparent matrix density", 2.7),
        ("DEN.g/cc : Mud density", 1.3),
        ("RD.ohmm : Formation water resistivity", 0.1),
        ("AZIM.deg : Dip azimuth", 30),
        ("SP. : Logging speed", 9),
    ],
)
def test_what_is_doubtful_or_something_else_is_left_alone(line, value):
    assert standard_curves(read({line: value})) == []


@pytest.mark.parametrize(
    ("line", "value", "name"),
    [
        ("LLD.ohmm : Laterolog, corrected for mud resistivity", 12, "RT"),
        ("ILD.ohmm : Deep resistivity (mud resistivity 0.2)", 12, "RT"),
        ("RD.ohmm : Resistivity, water based mud", 12, "RT"),
        ("RHOB.g/cc : Density, matrix limestone", 2.3, "RHOB"),
        ("DT.us/ft : Dipole Shear Imager delta-T", 90, "DT"),
        ("RHOB.g/cc : Bulk density (matrix density 2.65)", 2.3, "RHOB"),
        ("RHOB.g/cc : Bulk density with density correction", 2.3, "RHOB"),
        ("DT.us/ft : Compressional slowness, dipole shear sonic", 90, "DT"),
        ("DT.us/ft : Delta-T (also called Slowness or Interval Transit Time)", 90, "DT"),
    ],
)
def test_a_passing_mention_rules_nothing_out(line, value, name):
    assert standard_curves(read({line: value})) == [name]


def test_every_name_in_the_dictionary_has_one_meaning_and_is_found():
    counts = Counter(name for standard in STANDARDS for name in all_names(standard))
    both = {"DENC", "CALX", "CALY", "C1", "C13", "C2", "C24"}
    assert {name for name, count in counts.items() if count > 1} == both
    for rows in dictionary.NAMES.values():
        for standard, names in rows.items():
            for name in names.replace("?", "").split():
                found = matches(name, STANDARDS[standard].unit, "")
                assert standard in [match.standard for match in found], name


def test_a_curve_taken_for_its_description_is_reported_and_can_be_declined():
    curves = {"IDID.OHMM : DEEP INDUCTION": 12}
    logs = read(curves)
    assert "IDID was taken as RT for its unit and its description" in notes(logs, "assumed")
    assert logs.curves["IDID"].values == [12]
    declined = advice_in(notes(logs, "assumed").partition("for none")[2])
    assert "RT" not in read(curves, **declined).curves


def test_a_description_that_rules_out_a_main_log_is_a_warning_with_a_way_back():
    curves = {"DT.us/ft : Shear slowness": 180}
    logs = read(curves)
    assert standard_curves(logs) == ["DTS"]
    assert read(curves, **advice_in(notes(logs, "warning"))).curves["DT"].values == [180]


def test_a_usual_name_outranks_a_new_one_within_a_file_and_between_files():
    assert read({"RES_D.ohmm": 1, "RACELM.ohmm": 2}).curves["RT"].values == [2]
    files = [las({"GRCFM.gAPI": [1, 1, 1]}), las({"GR.gAPI": [2, 2]}, top=101)]
    logs = read_well([LogInput(file) for file in files], Grid())
    assert_array_equal(logs.curves["GR"].values, [1, 2, 2])
    assert_array_equal(logs.curves["GRCFM"].values, [1, 1, 1])


def test_a_gamma_ray_in_other_units_continues_no_other():
    files = [las({"GR.gAPI": [60, 60]}), las({"GK.uR/h": [6, 6]}, top=102)]
    assert_array_equal(read_well([*map(LogInput, files)], Grid()).curves["GR"].values[2:], NAN)
    assert_array_equal(
        read({"GR.gAPI": [60, NAN], "GK.uR/h": [NAN, 6]}).curves["GR"].values[1], NAN
    )


def test_runs_are_joined_each_in_its_own_unit_and_matrix():
    sand = float(from_limestone(np.array(0.2), "sandstone"))
    curves = {"NPHL.v/v": [0.1, NAN], "NPHS.pu": [NAN, 100 * sand]}
    logs = read(curves)
    assert_allclose(logs.curves["NPHI"].values, [0.1, 0.2])
    alone = read(curves, **advice_in(notes(logs, "assumed")))
    assert_array_equal(alone.curves["NPHI"].values, [0.1, NAN])


def test_what_an_editor_took_out_is_not_filled_from_the_raw_log():
    logs = read({"RHOB.g/cc": [2.3, NAN, 2.3, 2.3], "RHOZ.g/cc": [2.3, 1.5, 2.3, 2.3]})
    assert_array_equal(logs.curves["RHOB"].values, [2.3, NAN, 2.3, 2.3])


def test_advice_on_a_short_curve_loses_none_of_it():
    curves = {"LLD.ohmm": [9, 9, NAN, NAN, NAN, NAN], "ILD.ohmm": [4, 4, 4, 4, 4, 4]}
    followed = read(curves, **advice_in(notes(read(curves), "warning")))
    assert_array_equal(followed.curves["RT"].values, [9, 9, 4, 4, 4, 4])
    assert not notes(followed, "warning")


@pytest.mark.parametrize(
    ("line", "header", "matrix", "density"),
    [
        ("DPHI.v/v : PHID - DENSITY POROSITY (SANDSTONE)", "MATR. LIME :", "sandstone", 2.65),
        ("DPHI.v/v : Density porosity, 2.68 g/cc", "", "sandstone", 2.68),
        ("DPHI_DOL.v/v", "", "dolomite", 2.87),
        ("DPRL.v/v", "", "limestone", 2.71),
        ("DPHI.v/v", "MDEN.K/M3 2710 :\nMATR. SAND :", "limestone", 2.71),
        ("DPHI.v/v", "MATR. SAND :", "sandstone", 2.65),
        ("DPHI.v/v", "", None, None),
    ],
)
def test_density_porosity_keeps_its_values_and_knows_its_matrix(line, header, matrix, density):
    curves = read({line: 0.3}, header).curves
    assert curves["DPHI_LOG"].values == curves[line.partition(".")[0]].values == [0.3]
    assert (curves["DPHI_LOG"].scale.matrix, curves["DPHI_LOG"].scale.matrix_density) == (
        matrix,
        density,
    )


def test_density_porosities_are_spliced_on_one_matrix():
    bulk = 2.32
    files = [
        las({"DPHI.v/v : sandstone": [(2.65 - bulk) / 1.65] * 2}),
        las({"DPHI.v/v : limestone": [(2.71 - bulk) / 1.71] * 2}, top=102),
    ]
    assert_allclose(read_well([*map(LogInput, files)], Grid()).curves["DPHI_LOG"].values, 0.2)


def test_splicing_density_porosities_is_doubted_until_both_state_a_matrix():
    first, second = las({"DPHI.v/v : sandstone": [0.2] * 2}), las({"DPHI.v/v": [0.2] * 2}, top=102)
    doubted = read_well([LogInput(first), LogInput(second)], Grid())
    assert "density_porosity_matrix" in notes(doubted, "warning")
    told = LogInput(second, LogOptions(density_porosity_matrix="sandstone"))
    assert not notes(read_well([LogInput(first), told], Grid()), "warning")


def test_the_density_porosity_of_an_evaluation_is_no_log():
    logs = read({"PORD.v/v : Density porosity": 0.2, "PHID.v/v": 0.2, "SW.v/v": 0.5})
    assert standard_curves(logs) == []


def test_a_formula_gets_the_files_own_density_porosity(tmp_path):
    project = Project(tmp_path).set("parameters", "porosity", {"formula": "DPHI / 100"})
    project.add_curves("A", DEPTH=[1, 2], GR=[20, 20], DPHI=[25, 30])
    project.set("parameters", "shale", {"gr_clean": 20, "gr_shale": 120})
    assert_allclose(project.curves("A")["PHIE"], [0.25, 0.3])


@pytest.mark.parametrize(("line", "tool"), [("NPOR.v/v", "TNPH"), ("NPHI.v/v", "NPHI")])
def test_the_neutrons_tool_is_known(line, tool):
    assert read({line: 0.2}).curves["NPHI"].scale.tool == tool


def test_header_gives_numbers_in_standard_units_and_no_placeholders():
    header = read({"X.": 1}, "BHT.DEGF -999.25 :\nMRT.DEGF 212 :\nDFD. 10 :\nEKB. 30 :").header
    assert stated(header, "bottom_hole_temperature") == (100, "MRT 212 DEGF")
    assert stated(header, "mud_weight").value == pytest.approx(1.198, abs=1e-3)
    assert stated(header, "datum_elevation") is None


def test_unused_curves_that_might_serve_are_named_and_the_advice_works():
    curves = {"RES.ohmm": 12, "RW.ohmm": 0.05, "RES_S.ohmm": 9, "VSH.v/v": 0.2, "Q.gAPI": 50}
    have = {name: (c.unit, c.description) for name, c in read(curves).curves.items()}
    assert "Not used: RES (ohmm)." in (hint := unused_curves_hint("RT", have))
    assert read(curves, **advice_in(hint)).curves["RT"].values == [12]
    assert "Q (gAPI)" in unused_curves_hint("GR", have)
    assert unused_curves_hint("NPHI", have) == unused_curves_hint("PHIE", have) == ""


@pytest.mark.slow
def test_athabascas_wells_have_the_logs_that_its_notes_count(data):
    with ZipFile(data / "athabasca/athabasca.zip") as archive:
        files = [name for name in archive.namelist() if name.lower().endswith(".las")]
        wells = [{*standard_curves(read_log_file(Source(n, archive.read(n))))} for n in files]
    assert sum({"GR", "RT"} <= w and bool(w & {"RHOB", "DPHI_LOG", "DT"}) for w in wells) >= 675
