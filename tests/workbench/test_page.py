"""The workbench in headless Chromium, worked with the mouse and the keys."""

import contextlib
import difflib

import numpy as np
import pytest
import yaml
from playwright.sync_api import expect

from lithoflow.demo import synthetic
from tests.projects import command, planted_project
from tests.workbench.serving import served

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=30_000)

MARKUP = '<img src=x onerror="alert(1)"><b>'


@pytest.fixture
def project(tmp_path):
    project = planted_project(tmp_path).set("parameters", "saturation", "m", 2)
    text = project.file.read_text().replace("  shale:\n", "\n  shale:   # from cuttings\n")
    project.file.write_text(f"# Our field\n{text}")
    return project


@pytest.fixture
def visit(browser):
    """Opens a well in a tab that fails its test on any error, dialog, or request elsewhere."""
    faults = []
    with contextlib.ExitStack() as stack:

        def visit(project, well="A", plots=True):
            address = stack.enter_context(served(project))
            context = browser.new_context(viewport={"width": 1366, "height": 768})
            page = stack.enter_context(contextlib.closing(context)).new_page()
            own = f"http://{address.netloc.decode()}/"
            page.on("console", lambda m: m.type == "error" and faults.append(m.text))
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
            page.on("request", lambda r: r.url.startswith(own) or faults.append(r.url))
            page.set_default_timeout(90_000)
            if not plots:  # plotly.js takes seconds to start
                page.route("**/api/plot*", lambda route: route.fulfill(json={"figure": None}))
            page.goto(str(address.copy_with(fragment=well)))
            settle(page)
            return page

        yield visit
    assert [fault for fault in faults if "status of 422" not in fault] == []


def settle(page):
    page.locator("body:not(.busy)").wait_for()


def click(page, selector):
    page.click(selector)
    settle(page)


def sweep(page, *path):
    page.mouse.move(*path[0])
    page.mouse.down()
    for point in path[1:]:
        page.mouse.move(*point, steps=2)
    page.mouse.up()
    settle(page)


def middle(page, name, within="#log"):
    box = page.locator(f'{within} [data-name="{name}"] .reach').first.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def drag(page, name, by, within="#log"):
    start = middle(page, name, within)
    sweep(page, start, start + by)


def field(page, key):
    return page.locator(f'[id="{key}"]')


def enter(page, key, text):
    field(page, key).fill(text)
    field(page, key).press("Enter")
    settle(page)


def figures(page):
    return page.locator("#zones tfoot .after").all_inner_texts()


def save(page):
    page.click("#reviewing [name=save]")
    expect(page.locator("#notice")).to_contain_text("Saved in")
    settle(page)


def test_what_is_dragged_and_saved_is_what_was_previewed(project, visit):
    project.run()
    text, published, tops = project.file.read_text(), project.published(), project.wells["A"].tops
    page = visit(project)
    saved = figures(page)
    page.click("#scope >> text=the field")

    # The clean and shale lines give the scale: a fifth of the way between them is known.
    clean, shale = (middle(page, f"gr_{rock} in Main Sand") for rock in ("clean", "shale"))
    drag(page, "gr_shale in Main Sand", (clean - shale) / 5)
    gr_shale = synthetic.GR_SHALE - (synthetic.GR_SHALE - synthetic.GR_CLEAN) / 5

    # So do the line's two points: they are 0.3 / 0.04 to the power m apart in RT.
    click(page, "#tabs >> text=Pickett")
    width = (middle(page, "water 2", "#figure") - middle(page, "water 1", "#figure"))[0]
    between = (middle(page, "water 1", "#figure") + middle(page, "water 2", "#figure")) / 2
    sweep(page, between, between + np.array([width * np.log(2) / np.log(7.5**2), 0]))
    drag(page, "water 2", [-width / 10, 0], "#figure")
    rw, m = 2 * synthetic.RW * 0.3 ** (1.8 - 2), 1.8

    start, end = (middle(page, f"top of {zone}") for zone in ("Main Sand", "Middle Shale"))
    sweep(page, start, start + (end - start) / 4)
    top = tops["Main Sand"] + (tops["Middle Shale"] - tops["Main Sand"]) / 4

    previewed = figures(page)
    drag(page, "pay 1 in Main Sand", [25, 0])
    assert saved != previewed != figures(page)
    for keys, is_undone in [("Control+z", True), ("Control+Shift+z", False), ("Control+z", True)]:
        page.keyboard.press(keys)
        settle(page)
        assert (figures(page) == previewed) is is_undone
    assert page.locator("#zones tfoot .before").all_inner_texts() == saved
    curve = page.evaluate("Array.from(log.panels[0].well.curves.SW)")

    page.keyboard.press("Control+s")
    expect(page.locator("#impact tbody tr")).to_have_count(2)
    expect(page.locator("#impact")).to_contain_text(f"{saved[1]} → {previewed[1]}")
    reviewed = page.locator("#diff :is(.added, .removed)").all_text_contents()
    assert (project.file.read_text(), project.published()) == (text, published)
    save(page)

    lines = difflib.ndiff(text.splitlines(), project.file.read_text().splitlines())
    changed = [line[0] + line[2:] for line in lines if line[0] in "+-"]
    assert sorted(changed) == sorted(reviewed)
    assert sorted(line.split()[1] for line in changed if line[0] == "-") == [
        "gr_shale:",
        "m:",
        "rw:",
    ]
    wanted = project.data
    wanted["parameters"]["shale"]["gr_shale"] = pytest.approx(gr_shale, abs=2)
    wanted["parameters"]["saturation"]["rw"] = pytest.approx(rw, rel=0.1)
    wanted["parameters"]["saturation"]["m"] = pytest.approx(m, abs=0.03)
    edit = {"move_top": "Main Sand", "depth": pytest.approx(top, abs=0.15)}
    wanted["wells"]["A"]["edits"] = [edit | {"reason": "picked in the workbench"}]
    assert yaml.safe_load(project.file.read_text()) == wanted

    sums = project.results.table("summary").query("WELL == 'A'")[["NET", "PAY", "HC_COLUMN"]].sum()
    assert [f"{value:.1f}" for value in sums] == previewed == figures(page)
    np.testing.assert_allclose(curve, project.results.curves("A")["SW"], rtol=1e-4)
    assert project.ran() == set()


def test_an_outside_edit_is_followed_and_never_overwritten(project, visit):
    page = visit(project, plots=False)
    page.click("#scope >> text=the field")
    enter(page, "shale.gr_shale", "111")
    enter(page, "saturation.n", "2.4")
    page.route("**/api/status*", lambda route: None)  # the page has not yet heard of the edit
    page.click("#review")
    expect(page.locator("#reviewing [name=save]")).to_be_enabled()
    text = project.set("parameters", "shale", "gr_shale", 140).file.read_text()
    page.click("#reviewing [name=save]")
    expect(page.locator("#reviewing .alert")).to_contain_text("nothing was saved")
    assert project.file.read_text() == text

    page.unroute("**/api/status*")
    page.reload()
    expect(field(page, "shale.gr_shale")).to_have_value("140")
    expect(page.locator("#fault")).to_contain_text("gr_shale = 111")
    project.set("parameters", "shale", "gr_clean", 33)
    expect(field(page, "shale.gr_clean")).to_have_value("33")
    page.click("#review")
    save(page)
    project.data["parameters"]["saturation"]["n"] = 2.4
    assert yaml.safe_load(project.file.read_text()) == project.data


def test_a_refused_value_has_the_message_of_the_command_line(project, visit):
    page = visit(project, plots=False)
    page.click("#scope >> text=the field")
    start = middle(page, "gr_shale in Main Sand")
    sweep(page, start, middle(page, "gr_clean in Main Sand") - [10, 0])
    expect(page.locator("#notice.alert")).to_contain_text("gr_clean")
    assert middle(page, "gr_shale in Main Sand") == pytest.approx(start)

    enter(page, "shale.gr_shale", "atuo")
    expect(page.locator("#notice.alert")).to_contain_text("there is no ATUO")
    click(page, "#undo")
    expect(page.locator("#notice")).to_be_hidden()

    enter(page, "saturation.n", "45")
    message = page.inner_text(".refusal:visible")
    expect(page.locator("#review")).to_be_disabled()
    project.file.write_text(project.file.read_text().replace(f" n: {synthetic.N}", " n: 45"))
    assert message == command("run", project.folder, "--direct").err.strip()


def test_a_late_answer_does_not_replace_a_newer_one(project, visit):
    page, held = visit(project, plots=False), []
    page.route("**/api/log*", lambda route: held.append(route), times=1)
    with page.expect_request("**/api/log*"):
        page.click("#wells button:has-text('B')")
    with page.expect_response("**/api/plot*"):
        page.click("#wells button:has-text('A')")
    held[0].continue_()
    settle(page)
    assert page.evaluate("log.panels[0].well.well") == "A"


def test_a_selection_shows_on_log_and_plot_and_can_be_edited(tmp_path, visit):
    """Names with markup stay text throughout."""
    project = planted_project(tmp_path, [MARKUP, "B"])
    tops = project.data["wells"][MARKUP]["tops"]
    project.set("wells", MARKUP, "tops", {z.replace("Main", MARKUP): d for z, d in tops.items()})
    project.set("wells", "B", "tops", project.data["wells"][MARKUP]["tops"])
    page, logs = visit(project, "B"), project.wells[MARKUP].logs
    click(page, f"#wells button:has-text('{MARKUP}')")
    click(page, f"#zones button:has-text('{MARKUP}')")
    top, base = tops["Main Sand"], tops["Middle Shale"]
    in_zone = (logs["DEPTH"] >= top) & (logs["DEPTH"] < base)

    clean, shale = (middle(page, f"gr_{rock}", "#figure") for rock in ("clean", "shale"))
    sweep(page, (clean + shale) / 2, shale + np.array([40, 0]))
    expect(page.locator("#selection")).to_contain_text("samples")  # plotly.js tells of it late
    settle(page)
    is_lit = np.searchsorted(np.ravel(page.evaluate("log.selection")), logs["DEPTH"]) % 2 == 1
    above = logs["GR"] - (synthetic.GR_CLEAN + synthetic.GR_SHALE) / 2
    assert is_lit.any()
    assert np.array_equal(is_lit[abs(above) > 1], (in_zone & (above > 0))[abs(above) > 1])

    click(page, "#tabs >> text=RHOB-NPHI")
    click(page, "#other-wells")
    box = page.locator("#log .handle.top .reach").first.bounding_box()
    start, end = (
        page.locator("#log .handle.top .knob").nth(n).bounding_box()["y"] + 3 for n in (0, 1)
    )
    sweep(page, *[(box["x"] - 25, start + share * (end - start)) for share in (0.25, 0.5)])
    ((first, last),) = page.evaluate("log.selection")
    assert [first, last] == pytest.approx(top + np.array([0.25, 0.5]) * (base - top), abs=0.1)
    traces = {trace["name"]: trace["y"] for trace in page.evaluate("plot.view.figure.data")}
    chosen = (logs["DEPTH"] > first) & (logs["DEPTH"] < last)
    assert traces["Selected"] == pytest.approx(logs["RHOB"][chosen], abs=1e-3)
    assert traces["B"]

    page.click("#selection [name=edit]")
    page.select_option("#editing [name=curve]", "RHOB")
    page.fill("#editing [name=reason]", MARKUP)
    click(page, "#editing .main")
    edited = np.array(page.evaluate("Array.from(log.panels[0].well.curves.RHOB)"), float)
    assert np.sum(np.isnan(edited) != chosen) <= 2  # the dialog rounds the depths
    page.click("#review")
    expect(page.locator("#impact")).to_contain_text(MARKUP)
    assert page.locator("img").count() == 0
