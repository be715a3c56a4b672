"""The carbonate stages on real wells, and the manual's examples."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.carbonates import add_carbonate
from tests.projects import Project, command

DOCS = Path(__file__).parents[3] / "docs"
EVERYTHING = {
    "lithology": {"preset": "density_neutron"},
    "minerals": {"components": ["calcite", "dolomite", "clay", "water"]},
    "porosity": {"matrix": "limestone", "matrix_density": "auto"},
    "saturation": {"rw": 0.05, "m": "auto", "compare": ["rasmus", "ppw"]},
    "fractures": "on",
}
COMMON = {"LITH", "RHOMAA", "V_CALCITE", "SW"}
WITH_SONIC = COMMON | {"MN_M", "SW_RASMUS", "SW_PPW"}
DILLSON = ["lis/dillson-1_density_spectral.lis", "dipmeter/dillson-1_hdt.las"]
WELLS = {
    "Wellington": (
        ["carbonate/wellington_1-32_las3.las"],
        COMMON | {"UMAA"},
        "shallow flushed density drho pef uranium",
    ),
    "F03-02": (["carbonate/F03-02.las"], WITH_SONIC, "oval shallow flushed density m"),
    "Wolfcamp": (
        ["carbonate/wolfcamp_42303347740000.las"],
        WITH_SONIC,
        "oval shallow density m pef",
    ),
    "Dillson-1": (DILLSON, COMMON - {"SW"}, "pads oval rotation density drho pef uranium"),
}


@pytest.mark.parametrize("name", WELLS)
def test_each_well_uses_what_it_has(tmp_path, data, name):
    files, curves, indicators = WELLS[name]
    project = Project(tmp_path).set("parameters", EVERYTHING)
    found = project.set("wells", name, {"logs": [str(data / f) for f in files]}).curves(name)
    assert curves <= set(found.dropna(axis=1, how="all"))
    used = project.results.table("fracture_indicators").query("SAMPLES > 0")
    assert list(used.INDICATOR) == indicators.split()
    volumes = found.filter(regex="^V_").dropna()
    np.testing.assert_allclose(volumes.sum(axis=1), 1)


COSTA = {
    "density": ({"porosity": {"matrix": "limestone"}}, (-0.33, 5.27, 0.34, 2.82)),
    "mineral_pair": ({"porosity": {"method": "mineral_pair"}}, (-0.45, 5.16, 0.55, 3.07)),
    "minerals": (
        {"porosity": {"method": "minerals"}, "minerals": EVERYTHING["minerals"]},
        (-1.09, 4.80, -0.35, 2.58),
    ),
    "pooled fit": (
        {"porosity": EVERYTHING["porosity"], "matrix_fit": {"scope": "field"}},
        (2.34, 5.79, 3.02, 4.09),
    ),
}


def test_porosity_against_costa_cores_is_as_the_manual_says(tmp_path, data):
    """The bias and rms, in porosity units, of the validation page: all wells, then less HW-3."""
    project = Project(tmp_path, {"logs": str(data / "carbonate/costa/*.las")})
    for parameters, figures in COSTA.values():
        project.set("parameters", dict.fromkeys(("shale", "saturation", "pay"), "off") | parameters)
        project.ran()
        rows = pd.concat(map(project.results.curves, project.results.table("wells").WELL))
        rows = rows.dropna(subset=["CORE_POR", "PHIE_IN", "RHOB", "NPHI"])
        # The files call it a fraction, but it is in percent.
        core = rows.CORE_POR * (1 if rows.CORE_POR.median() > 1 else 100)
        assert len(rows) == 3957
        for curve, expected in (("PHIE", figures), ("PHIE_IN", (-0.03, 2.36, 0.14, 2.24))):
            error = 100 * rows[curve] - core
            errors = error, error[rows.WELL != "HW-3"]
            found = [value for e in errors for value in (e.mean(), np.sqrt(np.mean(e**2)))]
            assert found == pytest.approx(expected, abs=0.02)
    assert "the wells' own fits run from 2.73 to 2.81" in project.messages("warning")


@pytest.mark.parametrize(("page", "curve"), [("lithology", "V_CLAY"), ("carbonates", "SW_PPW")])
def test_the_manuals_examples_run(tmp_path, page, curve):
    project = Project(tmp_path)
    add_carbonate(project, "A")
    text = (DOCS / f"{page}.md").read_text(encoding="utf-8")
    project.file.write_text(re.search(r"```yaml\n(.*?)```", text, re.S)[1], encoding="utf-8")
    assert command("run", tmp_path, "--direct", "--workers", 1).status == 0
    assert project.results.curves("A")[curve].notna().all()
    assert "no effect" not in project.messages("warning")
