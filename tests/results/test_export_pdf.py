"""Logs as PDF, measured from the coordinates in the file."""

import re
import zlib

import numpy as np
import pytest

from lithoflow.report.pdf import pen
from tests.projects import Project, command

MM = 72 / 25.4
DEPTH = np.arange(10_000, 11_501) / 10
GAMMA_GREEN = ".137255 .501961 .247059 RG"


def project_of(folder, name="A-1", **more):
    project = Project(folder, {"name": "Testfield", **more})
    gamma = np.where((DEPTH > 1020) & (DEPTH < 1022), np.nan, 30 + 45 * (np.arange(1501) % 2))
    project.add_curves(name, DEPTH=DEPTH, GR=gamma, RHOB=2.3, RT=20.0)
    top = "1100 m"
    project.set("wells", name, "tops", {"Upper": "1000 m", "Lower Fm.": [top, "1110 m"]}).ran()
    return project


@pytest.fixture
def project(tmp_path):
    return project_of(tmp_path)


def export(project, *options):
    return command("export", project.folder, "--format", "pdf", *options)


def pages(project, *options):
    """The drawing commands of each page."""
    done = export(project, *options)
    assert done.status == 0, done.err
    (file,) = (project.folder / "results/export/pdf").glob("*.pdf")
    streams = re.findall(rb"stream\r?\n(.*?)endstream", file.read_bytes(), re.S)
    texts = [zlib.decompress(stream).decode("latin-1") for stream in streams]
    return [text for text in texts if "(Page " in text]


def gamma_ray(page):
    """The points of each stretch of the curve, which alone is green and long."""
    paths = re.findall(rf"{GAMMA_GREEN}\n(?:.*\n){{1,4}}?((?:\S+ \S+ [ml] ){{5,}})S", page)
    return [np.array(re.findall(r"(\S+) (\S+) [ml]", path), float) for path in paths]


@pytest.mark.parametrize(("unit", "scale"), [("m", 200), ("m", 500), ("ft", 240)])
def test_ten_metres_of_log_are_true_to_scale_with_every_sample(tmp_path, unit, scale):
    (page,) = pages(
        project_of(tmp_path, depth_unit=unit), "--scale", f"1:{scale}", "--zone", "lower"
    )
    (points,) = gamma_ray(page)
    assert len(points) >= 101
    assert (points[0, 1] - points[100, 1]) / MM == pytest.approx(10_000 / scale, abs=0.01)
    assert f"(1:{scale}, when printed" in page and rf"(MD \({unit}\))" in page
    assert not re.search(r"(?<!1 0 0 1 0 0) cm\n[^Q]*? m ", page)  # no line is drawn rescaled


def test_curve_lies_at_its_value_and_depth_and_breaks_at_a_gap(project):
    (page,) = pages(project, "--top", 1000, "--base", 1030)
    left, top, right = map(float, re.search(r"(\S+) (\S+) m (\S+) .* W n", page).groups())
    above, below = gamma_ray(page)
    assert 150 * (above[:2, 0] - left) / (right - left) == pytest.approx([30, 75], abs=0.05)
    depths = 1000 + (top - np.array([above[0, 1], above[-1, 1], below[0, 1]])) / MM / 5
    assert depths == pytest.approx([1000, 1020, 1022], abs=0.002)


def test_long_log_is_cut_into_pages_that_each_have_the_header(project):
    drawn = pages(project)
    frames = [re.search(r"\S+ (\S+) m (?:\S+ \S+ l ){2}\S+ (\S+) l W n", page) for page in drawn]
    assert len(drawn) == 3
    assert sum(float(f[1]) - float(f[2]) for f in frames) / MM == pytest.approx(750, abs=0.02)
    for text in ("(A-1)", "(Testfield)", "(GR)", "(gAPI)", "(ohm.m)", "by lithoflow"):
        assert all(text in page for page in drawn), text
    assert "(Lower Fm., 1100.0)" in drawn[1] and "STALE" not in drawn[0]


def test_declared_track_and_stale_mark_are_drawn(project):
    project.set("plots", "tracks", {"Mine": {"curves": ["BVW"]}})
    project.set("parameters", "saturation", "n", 2.5)
    assert all("(Mine)" in page and "(STALE" in page for page in pages(project))


def test_letters_that_no_font_has_are_numbered_with_a_warning(tmp_path, monkeypatch):
    monkeypatch.setattr(pen, "_SYSTEM_FONTS", ())
    project = project_of(tmp_path, "井-1 (é)")
    assert r"([U+4E95]-1 \(\351\))" in pages(project, "--zone", "Lower")[0]
    done = export(project, "--zone", "Lower")
    assert "no font could print 井-1" in done.out + done.err


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--zone", "Uper"], "Did you mean 'Upper'?"),
        (["--top", 3000], "at those depths (in m)"),
        (["--top", 1050, "--base", 1010], "must be deeper"),
        (["--scale", 0], "whole number"),
        (["--format", "las", "--scale", 200], "are for --format pdf"),
    ],
)
def test_refusal_leaves_the_last_export(project, options, said):
    pages(project, "--zone", "Lower")
    done = export(project, *options)
    assert done.status and said in " ".join(done.err.split())
    assert (project.folder / "results/export/pdf/A-1.pdf").exists()


def test_annotated_pdf_is_not_replaced(project):
    pages(project, "--zone", "Lower")
    (file := project.folder / "results/export/pdf/A-1.pdf").write_bytes(b"%PDF with my notes")
    assert export(project, "--zone", "Lower").status
    assert file.read_bytes() == b"%PDF with my notes"
