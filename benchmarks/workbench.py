"""Dragging the shale line of Volve F-12 in Chromium, and timing how soon the log is redrawn."""

import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from short_wells import DATA

from lithoflow.parameters.splicing import with_entry

WELL = "15/9-F-12"
MOVES = (-4, -4, -4, -4, -4, 2, 4)
"""In pixels. No place comes twice, so no answer is remembered."""

GIVEN = """\
wells:
  15/9-F-12:
    logs: F-12_logs.las
    survey: F-12_survey.txt
    datum_elevation: 54.9 m
    tops: {Hugin: 3126.0, Sleipner: 3280.34}
parameters:
  temperature: {value: 111 degC, at_tvdss: 2800 m, gradient: 26 degC/km}
  shale: {gr_clean: 16, gr_shale: 120}
  porosity: {matrix_density: 2.65, fluid_density: 0.9}
  saturation: {rw: 0.07, rw_temperature: 20 degC}
  pay: {net: VSH < 0.5 and PHIE > 0.1, pay: SW < 0.55}
"""

_QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
_STOPWATCH = """() => {
  window.redrawn = new Promise((done, fail) => addEventListener("pointerup", ({ timeStamp }) => {
    const observer = new PerformanceObserver((marks) => {
      if (!marks.getEntriesByName("log drawn").length) return;
      observer.disconnect();
      requestAnimationFrame(() => done(performance.now() - timeStamp));
    });
    observer.observe({ type: "mark" });
    setTimeout(fail, 30000, "the log was not redrawn");
  }, { once: true, capture: true }));
}"""
_VALUE = """(zone) =>
  shown.view.picks.find((pick) => pick.name === "gr_shale" && pick.zone === zone).points[0].GR"""


def projects(scratch: Path) -> Iterator[tuple[str, Path, str]]:
    """Each case, its project file, and what Hugin is called there."""
    if not (DATA.is_dir() and _chromium()):
        print("The workbench is not timed: it needs LITHOFLOW_DATA and Chromium.", file=sys.stderr)
        return
    (alone := scratch / "F-12").mkdir()
    for name in ("F-12_logs.las", "F-12_survey.txt"):
        shutil.copyfile(DATA / "volve" / name, alone / name)
    (alone / "lithoflow.yaml").write_text(GIVEN)
    yield "F-12 alone, parameters given", alone / "lithoflow.yaml", "Hugin"
    delivery, field = DATA / "volve_field" / "delivery", scratch / "Volve"
    for file in filter(Path.is_file, delivery.rglob("*")):  # copytree would keep them read-only
        (copy := field / file.relative_to(delivery)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)
    init = [sys.executable, "-m", "lithoflow", "init", field]
    subprocess.run(init, stdout=subprocess.DEVNULL, check=True)
    yield "F-12 in the field from `init`", field / "lithoflow.yaml", "Hugin Fm."


def drags(project: Path, zone: str) -> list[tuple[float, float]]:
    """The value that each drag gave, and the seconds from its end to the redrawn log."""
    from playwright.sync_api import sync_playwright

    found = []
    with (
        _serving(project) as address,
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=_chromium(), args=_QUIET)) as browser,
    ):
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.set_default_timeout(120_000)
        page.goto(f"{address}#{WELL}")
        line = page.locator(f'#log [data-name="gr_shale in {zone}"] .reach').first
        line.wait_for(state="attached")
        page.evaluate("(zone) => on.zone(zone)", zone)
        for move in MOVES:
            page.locator("body:not(.busy)").wait_for()
            page.wait_for_timeout(500)  # a hand is no quicker
            box = line.bounding_box()
            x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            page.evaluate(_STOPWATCH)
            page.mouse.move(x, y)
            page.mouse.down()
            page.mouse.move(x + move, y)
            page.mouse.up()
            seconds = page.evaluate("() => redrawn") / 1000
            found.append((page.evaluate(_VALUE, zone), seconds))
    if len({value for value, _ in found}) < len(found):
        raise RuntimeError(f"the drags did not each give a new value: {found}")
    return found


def write_drag(project: Path, zone: str, values: Sequence[float], which: int) -> None:
    """Make the change that one of the drags made."""
    path = ["wells", WELL, "zones", zone, "shale", "gr_shale"]
    project.write_text(with_entry(project.read_text(), path, f"{values[which]:g}", str(project)))


def _chromium() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def _serving(project: Path) -> Iterator[str]:
    command = [sys.executable, "-m", "lithoflow", "workbench", project, "--no-open"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()
