"""Time lithoflow beside the script that it replaces, and print the tables of docs/performance.md.

Run nothing else meanwhile. The part `more_wells` needs about 20 GB of disk, under TMPDIR.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from types import ModuleType
from typing import NamedTuple

import in_process
import large_inputs
import long_wells
import short_wells
import workbench

from lithoflow.flows.server import local_server

HERE = Path(__file__).parent
QUICK_REPEATS = 3
"""How often each round times the cases that change a finished project."""


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float
    """The peak resident memory of the largest process."""


Row = tuple[str, str, str, str, str]


def once(*arguments: object, api: str | None = None) -> Cost:
    """Run Python as a whole process. A small go-between keeps our memory out of its peak."""
    environment = os.environ | ({"PREFECT_API_URL": api} if api else {})
    os.sync()  # so that it does not pay for the writes of the case before
    command = [sys.executable, HERE / "stopwatch.py", sys.executable, *arguments]
    output = subprocess.check_output(list(map(str, command)), env=environment)
    return Cost(*map(float, output.split()))


def lithoflow(*arguments: object, api: str | None = None) -> Cost:
    return once("-m", "lithoflow", *arguments, api=api)


def empty(field: Path) -> None:
    for folder in (".lithoflow", "results"):
        shutil.rmtree(field / folder, ignore_errors=True)


class Bench:
    """Each public method is a part, and yields its rows."""

    def __init__(self, scratch: Path, options: argparse.Namespace) -> None:
        self.scratch, self.options = scratch, options
        # As after an installation, the code is compiled and Prefect has its database.
        short_wells.write_field(first := scratch / "first", 2)
        lithoflow("run", first, "--report")
        once(HERE / short_wells.SCRIPT, first, scratch / "first script")

    def short_wells(self) -> Iterator[Row]:
        goals = {"prefect": 4, "direct": 8, "rw": 12, "well": 50, "nothing": 80}
        field = self._field(short_wells, self.options.short_wells)
        yield from self._against_script(short_wells, field, goals, api=None)
        run, pages = self._from_nothing(field, "--direct"), field / "results" / "report"
        report = self._after(lambda _: shutil.rmtree(pages, True), field, command="report")
        yield _growth("the report", report.seconds, "the run", run.seconds, "s", "1")
        empty(field)
        (field / "lithoflow.yaml").unlink()
        yield "`init`", f"{lithoflow('init', field).seconds:.1f} s", "", "", ""
        yield "then `run`, with no edit", f"{lithoflow('run', field).seconds:.1f} s", "", "", ""
        (field / "lithoflow.yaml").write_text(short_wells.PROJECT)
        few = self._from_nothing(
            self._field(short_wells, self.options.short_wells // 10), "--direct"
        )
        yield _growth(
            "peak memory", run.megabytes, "a tenth of the wells", few.megabytes, "MB", "1.5"
        )

    def long_wells(self) -> Iterator[Row]:
        goals = {"prefect": 5, "direct": 7, "rw": 12, "well": 25, "nothing": 50}
        field = self._field(long_wells, self.options.long_wells)
        with local_server(full=True) as api:
            yield from self._against_script(long_wells, field, goals, api)

    def more_wells(self) -> Iterator[Row]:
        wells = self.options.long_wells
        few = self._from_nothing(self._field(long_wells, wells), "--direct", repeats=1)
        many = lithoflow("run", large := self._field(long_wells, 10 * wells), "--direct")
        shutil.rmtree(large)
        case, other = f"{10 * wells:,} long wells", f"{wells} wells"
        yield _growth(f"{case}, time", many.seconds, other, few.seconds, "s", "11")
        goal = "1.5, and 1 GB"
        yield _growth(f"{case}, peak memory", many.megabytes, other, few.megabytes, "MB", goal)

    def more_depths(self) -> Iterator[Row]:
        seconds = []
        for depths in (long_wells.DEPTHS, 10 * long_wells.DEPTHS):
            long_wells.write_field(field := self.scratch / str(depths), 1, depths, every_stage=True)
            seconds.append(lithoflow("run", field, "--direct").seconds)
        case = "one well of 260,000 depths, every log stage"
        yield _growth(case, seconds[1], "26,000 depths", seconds[0], "s", "11")

    def large_inputs(self) -> Iterator[Row]:
        for write, count in ((large_inputs.zones, 30), (large_inputs.files, 20)):
            kind = write.__name__
            some, many = (self._of_input(write, n).processor_seconds for n in (count, 10 * count))
            case = f"{10 * count} {kind}, processor time"
            yield _growth(case, many, f"{count} {kind}", some, "s", "11")
        table, las = (self._of_input(large_inputs.wide_logs, kind, 1) for kind in ("csv", "las"))
        case = "1,000,000 depths of 25 curves as CSV"
        yield _growth(f"{case}, time", table.seconds, "LAS", las.seconds, "s", "")
        yield _growth(f"{case}, peak memory", table.megabytes, "LAS", las.megabytes, "MB", "")
        long, short = (self._of_input(large_inputs.workbook, row) for row in (1_048_576, 3))
        case = "two tops in a workbook formatted to its last row"
        yield _growth(case, long.seconds, "three rows", short.seconds, "s", "")

    def in_process(self) -> Iterator[Row]:
        for case, ours, other, theirs, goal in in_process.cases():
            ratio = f"{theirs / ours:.1f} times faster"
            yield case, f"{1000 * ours:.0f} ms", f"{other} {1000 * theirs:,.0f} ms", ratio, goal

    def workbench(self) -> Iterator[Row]:
        for case, project, zone in workbench.projects(self.scratch):
            lithoflow("run", project, "--direct")
            values, seconds = zip(*workbench.drags(project, zone), strict=True)
            edit = partial(workbench.write_drag, project, zone, values)
            run = self._after(edit, project, "--direct", repeats=len(values)).seconds
            drag = median(seconds)
            beside, ratio = f"`run --direct` {run:.2f} s", f"{run / drag:.1f} times faster"
            yield f"from a drag to the redrawn log, {case}", f"{drag:.3f} s", beside, ratio, "5"

    def _field(self, kind: ModuleType, wells: int) -> Path:
        if not (field := self.scratch / f"{wells} {kind.__name__}").exists():
            kind.write_field(field, wells)
        return field

    def _after(
        self,
        edit: Callable[[int], object],
        *arguments: object,
        api: str | None = None,
        repeats: int = 0,
        command: str = "run",
    ) -> Cost:
        """The median cost of a command, each time after an edit."""
        costs = []
        for repeat in range(repeats or self.options.repeats):
            edit(repeat)
            costs.append(lithoflow(command, *arguments, api=api))
        return Cost(*map(median, zip(*costs, strict=True)))

    def _from_nothing(
        self, field: Path, *options: str, api: str | None = None, repeats: int = 0
    ) -> Cost:
        return self._after(lambda _: empty(field), field, *options, api=api, repeats=repeats)

    def _of_input(self, write: Callable[..., None], size: object, repeats: int = 0) -> Cost:
        write(field := self.scratch / f"{write.__name__} {size}", size)
        cost = self._from_nothing(field, "--direct", repeats=repeats)
        shutil.rmtree(field)
        return cost

    def _against_script(
        self, kind: ModuleType, field: Path, goals: dict[str, int], api: str | None
    ) -> Iterator[Row]:
        output, project = self.scratch / f"script for {kind.__name__}", field / "lithoflow.yaml"
        times: dict[str, list[float]] = defaultdict(list)
        # The machine's speed drifts, so each round takes the script and every case in turn.
        for repeat in range(self.options.repeats):
            project.write_text(kind.PROJECT)
            shutil.rmtree(output, ignore_errors=True)
            times["script"].append(once(HERE / kind.SCRIPT, field, output).seconds)
            times["prefect"].append(self._from_nothing(field, api=api, repeats=1).seconds)
            times["direct"].append(self._from_nothing(field, "--direct", repeats=1).seconds)
            if not repeat:
                agreement = kind.check_agreement(field / "results", output)
                print(f"Product and script agree {agreement}.", file=sys.stderr)
            for change in range(QUICK_REPEATS):
                project.write_text(kind.PROJECT.replace(kind.RW, f"{kind.RW}{change + 1}"))
                times["rw"].append(lithoflow("run", field, "--direct").seconds)
                kind.change_a_well(field, repeat * QUICK_REPEATS + change)
                times["well"].append(lithoflow("run", field, "--direct").seconds)
            times["nothing"] += [lithoflow("run", field).seconds for _ in range(QUICK_REPEATS)]
        for name, each in times.items():
            print(f"{name}: {', '.join(f'{s:.2f}' for s in each)} s", file=sys.stderr)
        script = median(times["script"])
        server = "a running Prefect server" if api else "Prefect, its temporary server included"
        for name, case in {
            "prefect": f"from nothing, through {server}",
            "direct": "from nothing, `--direct`",
            "rw": "Rw changed in every well, `--direct`",
            "well": "one well changed, `--direct`",
            "nothing": "nothing changed, default mode",
        }.items():
            seconds = median(times[name])
            ratio = f"{script / seconds:.1f} times faster"
            yield case, f"{seconds:.2f} s", f"script {script:.1f} s", ratio, str(goals[name])


def _growth(case: str, large: float, other: str, small: float, unit: str, goal: str) -> Row:
    ratio = f"{large / small:.2f} times as much"
    return (
        case,
        f"{large:.1f} {unit}",
        f"{other} {small:.1f} {unit}",
        ratio,
        goal and f"at most {goal}",
    )


PARTS = [name for name in vars(Bench) if not name.startswith("_")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS)
    parser.add_argument("--short-wells", type=int, default=short_wells.WELLS)
    parser.add_argument("--long-wells", type=int, default=100)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    source = "Athabasca" if short_wells.ATHABASCA.is_file() else "synthetic"
    print(f"{options.short_wells:,} short wells ({source}), {options.long_wells} long wells;")
    print(f"medians of {options.repeats}; {os.cpu_count()} cores,", end=" ")
    print(f"{platform.machine()}, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("PREFECT_API_URL", "PYTHONDONTWRITEBYTECODE"):
            os.environ.pop(name, None)
        os.environ["PREFECT_HOME"] = os.path.join(scratch, "prefect")
        bench = Bench(Path(scratch), options)
        for part in options.only:
            print(
                f"\n{part}\n\n| case | lithoflow | beside | ratio | goal |\n|---|---|---|---|---|"
            )
            for row in getattr(bench, part)():
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
