"""Planted plugs follow Sw = 0.1 + 0.9 min(1, 0.25 J^-0.8), worked out here in SI units."""

import numpy as np
import pandas as pd
import pytest

from tests.projects import Project, command

PLUGS = {"A": (0.25, 400.0), "B": (0.2, 60.0), "C": (0.15, 9.0)}
PSI = 6894.757
PROPERTIES = "Plug,Porosity (%),Permeability (mD)\nA,25,400\nB,20,60\nC,15,9\n"
MERCURY = np.geomspace(1, 3000, 24)


def planted(plug, psi, tension=367):
    porosity, perm = PLUGS[plug]
    j = psi * PSI * np.sqrt(perm * 9.869233e-16 / porosity) / (tension / 1000)
    return 0.1 + 0.9 * np.minimum(1, 0.25 * j**-0.8)


def long(header, psi=MERCURY, unit=1.0, value=planted):
    rows = (f"{plug},{p * unit:.6f},{value(plug, p):.6f}\n" for plug in PLUGS for p in psi)
    return header + "\n" + "".join(rows)


def wide(header, value=planted):
    rows = ([p, *(value(plug, p) for plug in PLUGS)] for p in MERCURY)
    return header + "\n" + "".join(",".join(f"{v:.6f}" for v in row) + "\n" for row in rows)


def project_of(folder, text, properties=PROPERTIES, **options):
    (folder / "pc.csv").write_text(text)
    (folder / "plugs.csv").write_text(properties)
    return Project(folder).set("capillary", [{"file": "pc.csv", **options}, "plugs.csv"])


def function_of(project):
    project.ran()
    return project.results.table("leverett_fits").iloc[0][["A", "B", "SWIRR"]].tolist()


def percent_mercury(plug, psi):
    return 100 * (1 - planted(plug, psi))


def percent_water(plug, psi):
    return 100 * planted(plug, psi)


def bulk_percent(plug, psi):
    return PLUGS[plug][0] * percent_mercury(plug, psi)


def air_brine(plug, psi):
    return planted(plug, psi, 72)


SOUND = long("Plug,PcHg (psi),Sw")
LAYOUTS = {
    "long": (SOUND, {}),
    "megapascals": (long("Sample,Pc (MPa),SHg (%PV)", MERCURY, PSI / 1e6, percent_mercury), {}),
    "bulk volume": (long("Plug,PcHg (psia),BVocc", value=bulk_percent), {}),
    "wide": (wide("Pc (psi),A,B,C", percent_mercury), {"method": "mercury"}),
    "wide bulk": (wide("PcHg (psi),A,B,C", bulk_percent), {"holds": "bulk_volume"}),
    "names above": (wide(",A,B,C\nPcHg (psi),Sw,Sw,Sw"), {}),
    "names like units": (wide(",Sw,Sw,Sw\nPcHg (psi),A,B,C"), {}),
    "names below": (wide("PcHg (psi),Sw (%),Sw (%),Sw (%)\n,A,B,C", percent_water), {}),
    "not converted": (
        "Mercury, for air-brine\n" + long("Plug,Pc (psi),Sw"),
        {"fluids": "air_mercury"},
    ),
    "withdrawal": (SOUND + "C,100,0.2\nC,10,0.5\n", {}),
    "downward": (long("Plug,PcHg (psi),Sw", MERCURY[::-1]), {}),
    "converted": (
        long("Plug,Air-brine Pc (psi),Sw", MERCURY / 5, 1, air_brine),
        {"method": "mercury"},
    ),
    "porous plate": (
        long("Porous plate (air-brine)\nPlug,Pc (bar),Sw", MERCURY / 5, PSI / 1e5, air_brine),
        {},
    ),
}


@pytest.mark.parametrize(("text", "options"), LAYOUTS.values(), ids=LAYOUTS)
def test_every_layout_gives_the_planted_function(tmp_path, text, options):
    project = project_of(tmp_path, text, **options)
    assert function_of(project) == pytest.approx([0.25, -0.8, 0.1], rel=2e-3)
    assert project.messages("warning") == ""


ABOVE = "Porosity (%),25,20,15\nPermeability (mD),400,60,9\n"


@pytest.mark.parametrize(
    ("header", "properties"),
    [
        ("PcHg (psi),1,2,3", "Plug,Porosity,Perm\n1,.25,400\n2,.2,60\n3,.15,9\n"),
        (",Sw,Sw,Sw\nPcHg (psi),P1,P2,P3", "Plug,Por,K\nP1,25,400\nP2,20,60\nP3,15,9\n"),
        (f"Plug,1,2,3\n{ABOVE}PcHg (psi),Sw,Sw,Sw", "Plug,Porosity\n9,20\n"),
        (f"{ABOVE}PcHg (psi),A,B,C", "Plug,Porosity\n9,20\n"),
    ],
)
def test_wide_tables_with_numbered_plugs_or_properties_above(tmp_path, header, properties):
    project = project_of(tmp_path, wide(header), properties)
    assert function_of(project) == pytest.approx([0.25, -0.8, 0.1], rel=2e-3)


def test_heights_and_entry_are_for_the_reservoirs_fluids(tmp_path):
    project = project_of(tmp_path, SOUND).set("depth_unit", "ft")
    fluids = {"sigma_cos_theta": 50, "density_contrast": 0.8, "max_height": 100}
    project.set("parameters", "capillary", fluids).ran()
    points, plug = (project.results.table(f"capillary_{name}") for name in ("curves", "plugs"))
    metres = points.PC_LAB * PSI * 50 / 367 / (800 * 9.80665)
    assert points.HEIGHT.to_numpy() == pytest.approx(metres, rel=1e-5)
    assert points.USED.tolist() == (metres < 30.48).tolist()
    entry = 0.25**1.25 * 0.05 / np.sqrt(400 * 9.869233e-16 / 0.25) / (800 * 9.80665)
    assert [plug.ENTRY_HEIGHT[0], plug.LAMBDA[0]] == pytest.approx([entry, 0.8], rel=1e-3)


def test_a_centrifuges_average_is_turned_into_the_inlets_saturation(tmp_path):
    radius = np.linspace(0.7, 1, 2001)[:-1]

    def average(plug, psi):
        return air_brine(plug, psi * (1 - radius**2) / (1 - 0.7**2)).mean()

    text = long("Plug,Pc (psi),Sw", np.geomspace(0.25, 256, 21), 1, average)
    options = {"fluids": "air_brine", "saturation_at": "average", "radius_ratio": 0.7}
    (project := project_of(tmp_path, text, method="centrifuge", **options)).ran()
    points = project.results.table("capillary_curves").query("PLUG == 'B'")
    *others, corner = np.sort(np.abs(points.SW - air_brine("B", points.PC_LAB)))
    # A step's mean differs from its middle by the curve's bend, or in one step by its corner.
    # These are the leading terms of validation.md; a quarter is allowed for the others.
    step = np.log(2) / 2
    assert max(others) < 1.25 * 0.9 * 0.8 * (2 - 0.8) * step**2 / 24
    assert corner < 1.25 * 0.9 * 0.8 * step / 8


def test_imbibition_is_left_out_or_doubted(tmp_path):
    back = MERCURY[::-1], 1, lambda plug, psi: min(planted(plug, psi), 0.6)
    project = project_of(tmp_path, long("Plug,PcHg (psi),Sw", *back))
    project.ran()
    assert "plug A is read as drainage" in project.messages("warning")
    (tmp_path / "back.csv").write_text(long("Mercury withdrawal\nPlug,PcHg (psi),Sw", *back))
    (tmp_path / "pc.csv").write_text(wide("PcHg (psi),A,B,A imbibition"))
    project.set("capillary", ["pc.csv", "back.csv"]).ran()
    assert project.results.table("capillary_plugs").PLUG.tolist() == ["A", "B"]


def test_init_points_out_special_core_and_takes_it_for_no_cores(tmp_path):
    depth = np.arange(1000.0, 1020)
    logs = {"DEPTH": depth, "GR": 20 + depth % 3, "RHOB": 2.3 + depth % 2 / 50}
    pd.DataFrame(logs).to_csv(tmp_path / "W.csv", index=False)
    header, *rows = SOUND.splitlines()
    rows = [f"Well,Depth,Porosity,Permeability,{header}", *(f"W,1005,20,60,{r}" for r in rows)]
    (tmp_path / "long.csv").write_text("\n".join(rows))
    (tmp_path / "wide.csv").write_text(wide("Pc (psi),1,2,3"))
    (tmp_path / "ff.csv").write_text("Plug,Porosity,FF\nA,20,25\nB,10,100\n")
    confined = (f"W,{n},{1000 + n},{20 + n},{9 * n},800\n" for n in (1, 2, 5))
    (tmp_path / "rca.csv").write_text("".join(["Well,Plug,Depth,Por,Perm,Pc (psi)\n", *confined]))
    said = " ".join(command("init", tmp_path).out.split())
    assert "Core analyses of 1 well are from rca.csv" in said
    for name, what in (("long", "capillary"), ("wide", "capillary"), ("ff", "electrical")):
        assert f"{name}.csv is left out: it holds {what}" in said
        assert f"{name}.csv" not in (tmp_path / "lithoflow.yaml").read_text()


def test_closure_is_found_or_given_or_left(tmp_path):
    psi = np.geomspace(0.1, 3000, 30)

    def rough(plug, psi):
        return planted(plug, psi) - 0.05 * (1 - np.exp(-psi / 0.2))

    text = long("Plug,PcHg (psi),Sw", psi, 1, rough)
    project = project_of(tmp_path, text)
    assert function_of(project) == pytest.approx([0.25, -0.8, 0.1], rel=0.01)
    project.set("parameters", "capillary", {"closure": "none"})
    assert function_of(project)[2] < 0.07
    header, *rows = text.splitlines()
    picked = [f"{header},Closure pressure (psi)", *(f"{row},2" for row in rows)]
    (tmp_path / "pc.csv").write_text("\n".join(picked))
    assert function_of(project) == pytest.approx([0.25, -0.8, 0.1], rel=0.01)


def test_a_wrong_permeability_is_doubted_and_can_be_left_out(tmp_path):
    project = project_of(tmp_path, SOUND, PROPERTIES.replace("B,20,60", "B,20,0.006"))
    project.ran()
    assert "plug B: the permeability is over 100 times off" in project.messages("warning")
    project.set("parameters", "capillary", {"exclude": "B"})
    assert function_of(project) == pytest.approx([0.25, -0.8, 0.1], rel=2e-3)
    assert project.set("parameters", "capillary", {"exclude": "b2"}).run().failed


def test_without_properties_there_are_fits_but_no_function(tmp_path):
    project = project_of(tmp_path, SOUND).set("capillary", "pc.csv")
    project.ran()
    assert project.results.table("capillary_plugs").LAMBDA.tolist() == pytest.approx(
        [0.8] * 3, 1e-3
    )
    assert "there is no J" in project.messages("warning")


PLATE = {"method": "porous_plate", "fluids": "air_brine"}
FAULTS = [
    (long("Plug,Pc (psi),Sw"), {}, "'method: mercury' or"),
    (long("Plug,Pc (psi),Sw"), {"method": "porous_plate"}, "'fluids: air_brine' or"),
    (long("Plug,Pc (psi),Sw"), PLATE | {"method": "centrifuge"}, "average or the inlet's"),
    ("Mercury, as air-brine\n" + long("Plug,Pc (psi),Sw"), {}, "'fluids: air_mercury'"),
    (long("Plug,Reservoir Pc (psi),Sw"), PLATE, "give the 'sigma_cos_theta'"),
    (long("Plug,Pc,Sw"), PLATE, "states no unit"),
    (long("Plug,PcHg (psi),Sw", value=percent_mercury), {}, "takes up water"),
    (wide("PcHg (psi),A,B,C", bulk_percent), {}, "saturations or bulk volumes"),
    (SOUND + "A,5,1\nA,4000,0.1\n", {}, "pc.csv:74: '5' in column 'PcHg (psi)' is below"),
    (SOUND + "C,4000,35\n", {}, "pc.csv:74: '35' in column 'Sw' is impossible"),
]


@pytest.mark.parametrize(("text", "options", "cause"), FAULTS, ids=[f[2] for f in FAULTS])
def test_what_cannot_be_known_is_refused(tmp_path, text, options, cause):
    project = project_of(tmp_path, text, **options)
    assert project.run().failed
    assert cause in project.messages("error")


@pytest.mark.slow
def test_costas_curves_against_phillips(tmp_path, data):
    project = Project(tmp_path).set("capillary", str(data / "capillary/costa_micp.xlsx"))
    project.ran()
    ours = project.results.table("capillary_plugs").set_index("PLUG")
    his = pd.read_excel(data / "capillary/costa_thomeer.xlsx", engine="openpyxl")
    his = his.set_index(his.SAMPLE_NO.astype(str))
    single = his.index[his.NO_PORE_SYS == 1]
    assert (len(ours), len(single)) == (110, 86)
    assert ours.THOMEER_RMS.median() < 0.02
    assert np.log10(ours.PD1[single] / his.PD1[single]).abs().median() < 0.04
    assert (ours.PORE_SYSTEMS[his.index] == his.NO_PORE_SYS).sum() >= 95
    misses = np.log10(ours.PERM_THOMEER / ours.PERM)[ours.PERM > 0.1]
    assert misses.abs().median() < 0.2
    assert misses.index[misses.abs() > 2].tolist() == ["57", "96", "101", "102", "103"]
    assert np.sqrt(np.mean(misses[misses.abs() < 2] ** 2)) < 0.5
    assert np.log10(ours.PD2 / his.PD2).abs().median() < 0.1
    assert (ours.PORE_SYSTEMS[his.index[his.NO_PORE_SYS == 2]] == 2).sum() >= 12
