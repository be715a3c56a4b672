import pytest

from tests.projects import Project


@pytest.mark.parametrize(
    ("stations", "cause", "names_the_key"),
    [
        ("2000,60,0\n2100,60,0", "already inclined 60 degrees", True),
        ("0,0,0\n2100,180,0", "turns right back", False),
    ],
)
def test_tie_in_tvd_is_suggested_only_where_it_helps(tmp_path, stations, cause, names_the_key):
    (tmp_path / "survey.csv").write_text(f"MD (m),Inclination (deg),Azimuth (deg)\n{stations}\n")
    project = Project(tmp_path)
    project.add_curves("A", DEPTH=[2010, 2011, 2012], GR=[20, 50, 80])
    project.set("wells", "A", "survey", "survey.csv")
    (failure,) = project.run().failed
    assert cause in failure.reason
    assert ("tie_in_tvd" in failure.reason) is names_the_key
