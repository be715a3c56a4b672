"""The report in headless Chromium, opened from the disk."""

import contextlib
from pathlib import Path
from urllib.parse import urldefrag, urlparse
from urllib.request import url2pathname

import numpy as np
import pytest

from lithoflow.cli.report import build_report
from lithoflow.report import pages, rendering
from lithoflow.report.field import Field
from lithoflow.report.published import Frame, read_tables
from lithoflow.storage.folder import Folder
from tests.projects import Project, command, planted_project
from tests.report.pages import build
from tests.tasks.maps import dome

pytestmark = pytest.mark.xdist_group("browser")

HOSTILE = ["<script>alert(1)</script>", "../x", "a#b?c%20 \"d'"]

# For each track of a log, the share of its height at which its ink lies furthest to the right.
PEAKS = """(titles) => {
  const viewer = document.querySelector(".log").viewer, { body, placed } = viewer.sheet;
  const scale = viewer.canvas.width / viewer.canvas.clientWidth;
  return titles.map((title) => {
    const { x, width } = placed[0].columns.find((column) => column.track.title === title);
    const box = [x, body.y, width, body.height].map((length) => Math.round(length * scale));
    const { data } = viewer.canvas.getContext("2d").getImageData(...box);
    for (let column = box[2] - 1; column >= 0; column--) {
      for (let row = 0; row < box[3]; row++) {
        const pixel = data.subarray(4 * (row * box[2] + column)).slice(0, 3);
        if (Math.max(...pixel) - Math.min(...pixel) > 60) return row / box[3];
      }
    }
  });
}"""


@pytest.fixture
def page(browser):
    """A tab that fails its test on any error, dialog, or request that leaves the disk."""
    faults = []
    with contextlib.closing(browser.new_context(offline=True)) as context:
        page = context.new_page()
        page.on("console", lambda m: m.type == "error" and faults.append(m.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        local = ("file:", "data:", "blob:")
        page.on("request", lambda r: r.url.startswith(local) or faults.append(r.url))
        yield page
    assert faults == []


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "demo"
    assert command("demo", folder, "--direct", "--workers", 1).status == 0
    return folder / "results/report"


def visit(page, path):
    page.goto(Path(path).as_uri())
    page.wait_for_function("!document.querySelector(':is(.log, .correlation):not(.drawn)')")


def draw_plot(page, index):
    figure = page.locator("figure").nth(index)
    figure.evaluate("(figure) => figure.scrollIntoView()")
    figure.locator(".main-svg").first.wait_for(state="attached")


def column(page, section, index):
    return page.locator(f"#{section} tbody tr:visible td:nth-child({index})").all_inner_texts()


def point_at(page, depth):
    """Where a depth is on the screen."""
    page.locator("canvas").first.scroll_into_view_if_needed()
    box = page.locator("canvas").first.bounding_box()
    body = page.evaluate("document.querySelector('.log').viewer.sheet.body")
    top, base = depths_shown(page)
    return box["x"] + 200, box["y"] + body["y"] + body["height"] * (depth - top) / (base - top)


def depths_shown(page):
    return [float(page.locator(f"[name={end}]").first.input_value()) for end in ("top", "base")]


def test_every_link_of_the_demo_leads_to_a_page_that_draws(page, demo):
    waiting, seen, titles = [demo / "index.html"], {demo / "index.html"}, set()
    while waiting:
        visit(page, waiting.pop())
        # A plot of each kind is drawn once, which keeps this quick.
        for index, title in enumerate(page.locator("figure h3").all_text_contents()):
            if title not in titles:
                draw_plot(page, index)
                titles.add(title)
        anchors = page.evaluate("['', ...[...document.querySelectorAll('[id]')].map((e) => e.id)]")
        for address in page.evaluate("[...document.links].map((link) => link.href)"):
            target, anchor = urldefrag(address)
            path = Path(url2pathname(urlparse(target).path))
            assert path.is_file()
            assert anchor in anchors
            if path.suffix == ".html" and path not in seen:
                seen.add(path)
                waiting.append(path)
    assert seen == set(demo.rglob("*.html"))
    assert titles >= {
        *("Gamma ray", "Density and neutron", "M-N", "Matrix identification (MID)", "Pickett"),
        *("Hingle", "Apparent water resistivity", "Probability plot of √P"),
        *("Porosity and permeability", "Predicted against core permeability", "Correlation matrix"),
        *("Sensitivity to the PHIE cut-off", "What moves the pay"),
        *("Drift", "Residuals", "Reduced gravity by pass", "Interval density", "The model's fit"),
        *("Porosity from gravity", "Gravity against the density log", "Density against 1 / RT"),
        *("Settling", "P velocity for a range of n"),
        *("P velocity against pressure", "P velocity over pressure and saturation"),
    }


def test_zooming_the_demos_log_repaints_every_track(page, demo):
    pictures = """() => {
      const { canvas, sheet: { body, placed } } = document.querySelector(".log").viewer;
      return placed[0].columns.map(({ x, width }) => canvas.getContext("2d")
        .getImageData(2 * x, 2 * body.y, 2 * width, 2 * body.height)
        .data.reduce((sum, byte) => (31 * sum + byte) | 0));
    }"""
    visit(page, demo / "index.html")
    page.locator("#pay").get_by_role("link", name="SYNTHETIC-1", exact=True).first.click()
    page.locator(".log.drawn").first.wait_for()
    whole = page.evaluate(pictures)
    page.locator("[name=zone]").first.select_option(label="Main Sand")
    assert len(whole) > 8
    assert all(a != b for a, b in zip(whole, page.evaluate(pictures), strict=True))
    page.locator("canvas").first.dblclick()
    assert page.evaluate(pictures) == whole


def test_a_planted_spike_stays_at_its_depth_in_every_track_and_reads_out(page, tmp_path):
    project, depth = Project(tmp_path), 1000 + 0.1 * np.arange(2001)
    spike = np.isclose(depth, 1150)
    curves = {"GR": (30, 120), "RT": (2, 500), "RHOB": (2.2, 2.7), "DT": (110, 60)}
    project.add_curves(
        "A", DEPTH=depth, **{n: np.where(spike, b, a) for n, (a, b) in curves.items()}
    )
    visit(page, Path(build(project).index).parent / "wells/A.html")
    tracks = ["Gamma ray, hole", "Resistivity", "Density, neutron", "Sonic"]
    assert page.evaluate(PEAKS, tracks) == pytest.approx([0.75] * 4, abs=0.005)

    page.mouse.move(*point_at(page, 1140))
    page.mouse.down()
    page.mouse.move(*point_at(page, 1180))
    page.mouse.up()
    assert depths_shown(page) == pytest.approx([1140, 1180], abs=0.5)
    assert page.evaluate(PEAKS, tracks) == pytest.approx([0.25] * 4, abs=0.015)

    for end, value in {"top": "1149", "base": "1151"}.items():
        page.fill(f"[name={end}]", value)
        page.press(f"[name={end}]", "Enter")
    page.mouse.move(*point_at(page, 1150))
    readings = page.locator(".readout span").all_text_contents()
    assert {"MD 1150.00 m", "GR 120 gAPI", "RT 500 Ω·m", "RHOB 2.7 g/cm³"} <= set(readings)


def test_a_log_is_saved_as_an_image_and_a_page_prints_its_plots(page, demo):
    visit(page, demo / "wells/SYNTHETIC-1.html")
    with page.expect_download() as saved:
        page.get_by_text("Save as image").first.click()
    assert saved.value.suggested_filename == "SYNTHETIC-1.png"
    assert Path(saved.value.path()).read_bytes().startswith(b"\x89PNG")
    assert page.locator("figure:not(.drawn)").count()
    page.pdf()
    assert not page.locator("figure:not(.drawn)").count()


def test_wells_hang_on_the_chosen_top(page, tmp_path):
    project = planted_project(tmp_path)
    visit(page, build(project).index)
    page.select_option("[name=datum]", "Lower Sand")
    page.get_by_text("Hung on the top of Lower Sand").wait_for()
    shifts = page.evaluate("document.querySelector('.correlation').viewer.panels.map(p => p.shift)")
    assert shifts == pytest.approx([well.tops["Lower Sand"] for well in project.wells.values()])


def test_wells_hang_in_vertical_depth_and_one_without_the_top_is_named(page, demo):
    visit(page, demo / "index.html")
    page.select_option("[name=add]", label="SYNTHETIC-CARBONATE")
    page.select_option("[name=axis]", "TVD")
    page.get_by_text("SYNTHETIC-CARBONATE is left out: it has no top of Main Sand").wait_for()
    panels = "document.querySelector('.correlation').viewer.panels"
    page.wait_for_function(f"{panels}[0].axis === 'TVD'")
    shifts = dict(page.evaluate(f"{panels}.map((panel) => [panel.well.well, panel.shift])"))
    tops = read_tables(Folder(str(demo.parent)), "m")["tops"].groups("WELL", "ZONE")
    deviated = tops["SYNTHETIC-2", "Main Sand"]
    assert shifts["SYNTHETIC-2"] == deviated.first("TOP_TVD") < deviated.first("TOP")


def test_a_zones_button_leaves_only_its_samples(page, demo):
    visit(page, demo / "wells/SYNTHETIC-1.html")
    page.locator("#crossplots").get_by_role("button", name="Lower Sand").click()
    page.wait_for_function(
        """() => document.querySelector("#crossplots .plot").data
          ?.filter((trace) => trace.type === "bar").map((trace) => trace.name) == "Lower Sand"
        """
    )


def test_names_are_text_and_write_nothing_outside_results(page, tmp_path):
    project = Project(tmp_path / "field").set("name", "</title><b>Field</b>")
    for seed, name in enumerate(HOSTILE):
        tops = project.add_synthetic("A", seed).tops.values()
        zones = {f"<b>{n}</b></script>": float(top) for n, top in enumerate(tops)}
        project.set("wells", name, project.data["wells"].pop("A") | {"tops": zones})
    project.ran()
    results = tmp_path / "field/results"
    before = {path for path in tmp_path.rglob("*") if results not in path.parents}
    index = build_report(project.folder).index
    assert {path for path in tmp_path.rglob("*") if results not in path.parents} == before

    for name in HOSTILE:
        visit(page, index)
        assert page.inner_text("h1") == "</title><b>Field</b>"
        page.locator("#wells").get_by_role("link", name=name).click()
        page.locator("#log .log.drawn").wait_for()
        assert page.inner_text("h1") == name
    draw_plot(page, page.locator("figure h3").all_text_contents().index("Pickett"))
    assert any(
        "<b>1</b></script>" in text for text in page.locator(".legendtext").all_text_contents()
    )


def test_an_index_of_1000_wells_folds_sorts_and_filters(page, tmp_path):
    project = planted_project(tmp_path, ["A"])
    index = Path(build(project).index)
    tables, names = read_tables(Folder(str(tmp_path / "results")), "m"), range(1000)
    for name, table in tables.items():
        columns = {key: np.tile(values, len(names)) for key, values in table.columns.items()}
        columns["WELL"] = np.repeat([f"W-{n}" for n in names], len(table)).astype(object)
        tables[name] = Frame(columns, table.meanings, name)
    tables["summary"]["PAY"][:] = np.arange(len(tables["summary"])) / 2
    stems = dict.fromkeys(tables["wells"]["WELL"], "A")
    field = Field("Large", "m", tables, stems, {well: {"DEPTH": 1, "GR": 1} for well in stems})
    _, make = pages.field_pages(field)["index.html"]
    for file, text in rendering.page("index.html", make(field), field.name, "").items():
        index.with_name(file).write_text(text, encoding="utf-8")
    assert index.stat().st_size < 300_000

    visit(page, index)
    assert len(column(page, "pay", 1)) == 40
    page.locator("#pay th", has_text="Pay").first.dblclick()
    page.wait_for_selector("#pay th[aria-sort=descending]")
    assert column(page, "pay", 7)[:2] == ["1,999.5", "1,999.0"]
    page.fill("#pay input", "w-123 ")
    assert column(page, "pay", 1) == ["W-123"] * 4


def test_every_link_of_the_bar_is_in_sight(page, demo):
    page.set_viewport_size({"width": 1300, "height": 800})
    page.goto((demo / "index.html").as_uri())
    assert page.evaluate("document.querySelector('nav').scrollWidth") <= 1300


def test_a_click_on_the_map_opens_the_well(page, tmp_path):
    points = dome.scattered(0, 4)
    project = dome.dome(tmp_path, points).set("parameters", "maps", {"zones": "Sand"})
    page.goto(Path(build(project).index).as_uri())
    place = page.evaluate("(at) => document.querySelector('.map').toScreen(...at)", list(points[5]))
    canvas, position = page.locator(".map canvas"), dict(zip("xy", place, strict=True))
    canvas.hover(position=position)
    name, column = page.inner_text(".map .readout").split()[:2]
    assert name == "W5:"
    assert float(column) == pytest.approx(0.16 * dome.oil_leg(points[5]), abs=0.05)
    assert "Gridded from 16 wells" in page.inner_text(".map .caption")
    canvas.click(position=position)
    page.wait_for_url("**/wells/W5.html")
