import numpy as np
import pytest

import lithoflow
from lithoflow.demo.parts import special_core
from lithoflow.errors import ProjectError
from tests.projects import Project, command

PLANTED = {"Upper": (0.8, 1.9, 1.7), "Lower": (1.0, 2.3, 2.4)}  # a, m and n
FROM_PLUGS = {"rw": 0.05, "a": "plugs", "m": "plugs", "n": "plugs"}


@pytest.fixture
def project(tmp_path):
    rows = ["Sample,Zone,Porosity (%),Rw (ohm.m),Ro (ohm.m),Sw (%),Rt (ohm.m)"]
    for zone, (a, m, n) in PLANTED.items():
        for porosity in (10, 18, 27):
            ro = 0.1 * a * (porosity / 100) ** -m
            rows.append(f"{zone}{porosity},{zone},{porosity},0.1,{ro:.6f},100,{ro:.6f}")
            rows += [f",,,,,{sw},{ro * (sw / 100) ** -n:.6f}" for sw in (60, 30)]
    (tmp_path / "scal.csv").write_text("\n".join(rows))
    project = Project(tmp_path, {"electrical": "scal.csv"})
    depth = np.arange(1000.0, 1020)
    project.add_curves(
        "W", DEPTH=depth, GR=20 + depth % 3, RHOB=2.3 + depth % 2 / 50, RT=30 + depth % 4
    )
    project.set("wells", "W", "tops", {"Upper": 1000, "Lower": 1010})
    return project.set("parameters", "shale", {"gr_clean": 20, "gr_shale": 120})


def archie(curves, a, m, n):
    return ((a * 0.05 / (curves.PHIE**m * curves.RT)) ** (1 / n)).to_numpy()


def test_each_zone_takes_its_own_plugs_and_says_so(project):
    curves = project.set("parameters", "saturation", FROM_PLUGS).curves("W")
    for zone, planted in PLANTED.items():
        rows = curves[zone == curves.ZONE]
        assert rows.SW.to_numpy() == pytest.approx(archie(rows, *planted))
    assert "plugs" not in project.messages("warning")
    rows = project.results.table("parameters").query("PARAMETER == 'n' and ZONE == 'Lower'")
    assert rows.SOURCE.tolist() == ["fitted to 3 electrical plugs of Lower"]
    why = " ".join(command("why", "W", "SW", project.folder).out.split())
    assert "3 electrical plugs of Lower" in why
    assert "scal.csv" in why


def test_m_is_fitted_for_the_a_in_force(project):
    curves = project.set("parameters", "saturation", {"rw": 0.05, "a": 0.8, "m": "plugs"}).curves(
        "W"
    )
    assert curves.SW.to_numpy()[:10] == pytest.approx(archie(curves[:10], 0.8, 1.9, 2))


def test_a_zone_without_plugs_of_its_own_is_warned_of(project):
    project.set("wells", "W", "tops", {"Other": 1000})
    curves = project.set("parameters", "saturation", {"rw": 0.05, "n": "plugs"}).curves("W")
    assert curves.SW.to_numpy() == pytest.approx(archie(curves, 1, 2, 2.05))
    assert "the plugs of all types are used" in project.messages("warning")
    summary = project.results.table("summary").iloc[0]
    assert summary.HC_COLUMN_LOW < summary.HC_COLUMN < summary.HC_COLUMN_HIGH


def test_the_hydrocarbon_correction_and_pins_use_the_same_constants(project):
    project.set("parameters", "porosity", {"hydrocarbon_density": 0.5})
    project.set("parameters", "saturation", FROM_PLUGS)
    fitted = project.curves("W")[["PHIE", "SW"]].to_numpy()
    pinned = project.copied(project.folder / "copy")
    assert command("pin", pinned.folder).status == 0
    assert pinned.curves("W")[["PHIE", "SW"]].to_numpy() == pytest.approx(fitted)
    for zone, planted in PLANTED.items():
        project.set("zones", zone, "saturation", dict(zip("amn", planted, strict=True)))
    assert project.curves("W")[["PHIE", "SW"]].to_numpy() == pytest.approx(fitted)


def test_plugs_need_a_table_and_a_fixed_partner(project):
    project.set("parameters", "saturation", {"rw": 0.05, "a": "auto", "m": "plugs"})
    with pytest.raises(ProjectError, match="a and m hold as a pair"):
        project.run()
    project.set("parameters", "saturation", FROM_PLUGS).set("electrical", None)
    assert project.run().failed
    assert "electrical: plugs.csv" in project.messages("error")


def test_the_demos_plugs_alone_give_their_planted_values_and_a_page(tmp_path):
    (tmp_path / "lithoflow.yaml").write_text(special_core.write(tmp_path).top_level)
    assert not lithoflow.run(tmp_path, direct=True, workers=1).failed
    results = lithoflow.read_results(tmp_path)
    sand = results.table("electrical_fits").set_index("ROCK_TYPE").loc["Sand"]
    assert pytest.approx([1.85, 1.9], abs=0.03) == [sand.M, sand.N]
    assert results.table("capillary_plugs").PORE_SYSTEMS.tolist() == [1, 1, 1, 2, 2, 2]
    assert command("report", tmp_path).status == 0
    page = (tmp_path / "results/report/special-core.html").read_text(encoding="utf-8")
    for title in ("Saturation against height", "Pore throats", "The lines have an a of 1."):
        assert title in page
