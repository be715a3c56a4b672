import pytest

import lithoflow
from lithoflow.errors import ProjectError
from tests.projects import Project

START = "wells:\n  A: {logs: a.las, tops: {Sand: 10}}\n"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("name: a\nname: b", 4, "duplicated key 'name': it is also on line 3"),
        ("paramters: {}", 3, "Did you mean 'parameters'?"),
        ("shale: {}", 3, "Put it under parameters"),
        ("edits: []", 3, "Put it under a well"),
        ("parameters:\n porosity:\n  matrix_densty: 2.6", 5, "Did you mean 'matrix_density'?"),
        ("parameters:\n porosity:\n  matrix_density: 2650 g/cm3", 5, "Did you mean 2650 kg/m3?"),
        ("parameters:\n porosity:\n  matrix_density: 2650", 5, "is impossible"),
        ("parameters:\n porosity:\n  matrix_density: 2.65 m", 5, "porosity.matrix_density: "),
        ("parameters:\n porosity:\n  matrix_density: 2.65 furlongs", 5, "furlongs"),
        ("parameters:\n porosity:\n  fluid_density: 1,1", 5, "decimal point"),
        ("parameters:\n saturation: {rw: 0.1, m: 2,1}", 4, "decimal point"),
        ("parameters:\n saturation: {n: auto}", 4, "cannot be estimated"),
        ("parameters:\n saturation: {n: }", 4, "a number is needed"),
        ("parameters:\n saturation: {method: archy}", 4, "Did you mean 'archie'?"),
        ("parameters:\n saturation: {rw: 0.1, salinity: 9000}", 4, "rw or salinity, not both"),
        ("parameters:\n saturation: {method: waxman_smits}", 4, "needs qv"),
        ("parameters:\n pay: {net: PHIE > 10}", 4, "write 0.1 for 10 %"),
        ("parameters:\n pay: {net: 0.5}", 4, "a condition is needed"),
        ("parameters:\n temperature: {value: 20, gradient: 0.03}", 4, "with its unit"),
        ("parameters:\n shale: {gr_clean: 90}\nzones:\n Sand:\n  shale: {gr_shale: 80}", 7, "Sand"),
        ("zones:\n Sand:\n  temperature: {value: 80}", 5, "not for a zone"),
        ("zones:\n Sand: {}\n SAND: {}", 5, "are one name"),
        ("  B: {logs: b.las, zones: {Snd: {}}}", 3, "no zone 'Snd'"),
        ("  B: {logs: b.las, tops: {X: 10, Y: 10}}", 3, "overlap"),
        ("  B: {logs: b.las, survey: {file: s.csv, shet: 1}}", 3, "Did you mean 'sheet'?"),
        ("  B:\n    logs: ${NOT_SET_ANYWHERE}/b.las", 4, "NOT_SET_ANYWHERE is not set"),
        ("  B: {logs: b.las, parameters: {lab: on}}", 3, "not for a well"),
        ("logs: none/*.las", 3, "no file matches"),
        ("version: 2", 3, "Upgrade lithoflow"),
        ("name: !!python/object:os.system x", 3, "tags"),
        ("name:\n\tx", 4, "not tabs"),
        ("name: " + "[" * 40, 3, "nested more than"),
        (
            "a0: &a0 [x, x]\n"
            + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40)),
            21,
            "with its aliases",
        ),
        (
            "parameters:\n permeability: {formula: 100 * SW}\n saturation: {m: PERM}",
            5,
            "saturation -> permeability -> saturation: saturation reads PERM",
        ),
        ("parameters:\n porosity: {formula: PHIE * 2}", 4, "porosity -> porosity"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_fault_is_found_with_its_line_before_anything_runs(tmp_path, text, line, cause):
    (tmp_path / "lithoflow.yaml").write_text(START + text)
    with pytest.raises(ProjectError) as caught:
        lithoflow.run(tmp_path, direct=True)
    assert str(caught.value).startswith(f"{tmp_path / 'lithoflow.yaml'}:{line}: ")
    assert cause in str(caught.value)
    assert [path.name for path in tmp_path.iterdir()] == ["lithoflow.yaml"]


def test_names_stay_text_and_bare_depths_are_in_the_projects_unit(tmp_path):
    project = Project(tmp_path)
    project.add_curves("x", DEPTH=[30.0, 30.48, 31.0, 62.0], GR=[50] * 4)
    project.file.write_text(
        "depth_unit: ft\n"
        "wells: {007: {logs: curves0.las, tops: {NO: 100, 1.10: 61 m}}}\n"
        "parameters: {shale: &limits {gr_clean: 0, gr_shale: 100}, pay: {net: DEPTH > 101}}\n"
        "zones: {NO: {shale: {<<: *limits, gr_shale: 200}}}\n"
    )
    curves = project.curves("007")
    assert curves["ZONE"].fillna("-").tolist() == ["-", "NO", "NO", "1.10"]
    assert curves["VSH"].tolist() == [0.5, 0.25, 0.25, 0.5]
    assert curves["NET"].tolist() == [False, False, True, True]


def test_stage_can_be_off_in_a_zone(tmp_path):
    project = Project(tmp_path).set("parameters", "shale", {"gr_clean": 0, "gr_shale": 100})
    project.add_curves("A", DEPTH=[1, 2], GR=[50, 50])
    project.set("wells", "A", "tops", {"Salt": 2}).set("zones", "Salt", "shale", "off")
    assert project.curves("A")["VSH"].isna().tolist() == [False, True]
