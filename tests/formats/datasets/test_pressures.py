"""Tables of formation tests. Expected values are from the definitions of the units."""

import pytest

from lithoflow.errors import InputError
from lithoflow.formats.datasets.pressures import pressure_tables, read_tests
from lithoflow.formats.datasets.recognition import recognise
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions

PSI, ATMOSPHERE = 0.0689475729, 1.01325  # bar


def read(text, **options):
    (table,) = pressure_tables(Source("p.csv", text.encode()), TableOptions(**options))
    return read_tests(table, "m"), table.notes


@pytest.mark.parametrize(
    ("header", "bar"),
    [
        ("Pressure (psia)", 2000 * PSI),
        ("Pressure (psig)", 2000 * PSI + ATMOSPHERE),
        ("Pressure (psi g)", 2000 * PSI + ATMOSPHERE),
        ("Formation pressure (psi(g))", 2000 * PSI + ATMOSPHERE),
        ("Pressure (bar abs)", 2000),
        ("formation_pressure_barg", 2000 + ATMOSPHERE),
        ("Pressure [kPa]", 20),
        ("Pressure (kPag)", 20 + ATMOSPHERE),
        ("Pressure (kgf/cm2)", 1961.33),
    ],
)
def test_units_of_pressure(header, bar):
    (test,), _ = read(f"TVDSS (m),Hydrostatic pressure (psia),{header}\n1500,2500,2000\n")
    assert test["PRESSURE"] == pytest.approx(bar)


@pytest.mark.parametrize(
    ("header", "values", "tvdss"),
    [
        ("TVDSS (m)", (2000, 2010), 2000),
        ("TVDSS (m)", (-2000, -2010), 2000),
        ("TVDSS (ft)", (-1000, -1030), 304.8),
        ("TVDSS (m)", (-210, -200), -210),
        ("Elevation (m)", (210, 200), -210),
        ("TVD (m),KB (m)", ("2030,30", "2040,"), 2000),
    ],
)
def test_depths_of_either_sign(header, values, tvdss):
    tests, _ = read(f"{header},Pressure (bara)\n{values[0]},50\n{values[1]},51\n")
    assert tests[0]["TVDSS"] == pytest.approx(tvdss)


def test_scatter_in_shallow_gas_does_not_turn_depths_over():
    rows = "".join(f"{900 + z},{p}\n" for z, p in enumerate([90.02, 90.01, 90, 90.2]))
    assert read(f"TVDSS (m),Pressure (bara)\n{rows}")[0][0]["TVDSS"] == 900


def test_remarks_and_words_in_place_of_numbers():
    tests, _ = read(
        "MD (m),Pressure (bara),Mobility (mD/cP),Comment\n2000,200,Good,not supercharged\n"
        "2001,Tight,,\n2002,250,1.5,Lost seal\n2003,0,,dry test\n2004,201,<0.1,\n"
        "2005,201,20,dry gas\n"
    )
    assert [test["REASON"] for test in tests] == [None, "tight", "no seal", "tight", None, None]
    assert tests[4]["MOBILITY"] < 0.1


def test_depth_without_a_unit_beside_psi_is_warned_of():
    _, notes = read("TVDSS,Pressure (psia)\n5000,2200\n")
    assert any(note.level == "warning" and "states no unit" in note.text for note in notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("MD (m),Pressure\n2000,200\n", "states no unit"),
        ("MD (m),Pressure (MPa)\n2000,3000\n", "p.csv:2: '3000' .* not a possible formation"),
        ("MD (m),Pressure (bar)\n2000,200\n,201\n", "p.csv:3: .* has no depth"),
        ("MD (m),Pressure (bar)\n-2000,200\n", "p.csv:2: .* put TVDSS in the header"),
        ("MD (m),Mud pressure (bar)\n2000,200\n", "no column for pressure"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_plugs_under_stress_are_no_formation_tests():
    source = Source("c.csv", b"Depth (m),Pressure (psi),Porosity (%)\n2000,800,21\n2001,800,22\n")
    assert [content.kind for content in recognise(source)] == ["core"]


@pytest.mark.parametrize("remark", ["no sign of supercharging", "Good, not tight", "without leak"])
def test_a_fault_that_a_remark_denies_is_none(remark):
    (test,), _ = read(f'TVDSS (m),Pressure (bara),Remark\n2000,200,"{remark}"\n')
    assert test["REASON"] is None


def test_a_fluid_that_is_not_understood_is_recorded():
    rows = "2000,200,O\n2010,201,Light oil\n2020,202,Water?\n"
    tests, notes = read(f"TVDSS (m),Pressure (bara),Fluid\n{rows}")
    assert [test["LABEL"] for test in tests] == ["oil", "oil", None]
    assert "'Water?' is taken as unknown" in str(notes)
