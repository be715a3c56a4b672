"""Run a large field of tiny synthetic wells on a local Dask cluster, and print the figures of
docs/clusters.md: what the scheduler, the client and a worker use. Run nothing else meanwhile.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil
from distributed import Client, LocalCluster

from lithoflow.demo.synthetic import synthetic_well
from lithoflow.flows.server import local_server

DEPTHS = 60
PROJECT = """\
name: Synthetic cluster benchmark
logs: logs/*.las
parameters:
  shale: {gr_clean: 25, gr_shale: 125}
  porosity: {matrix_density: 2.65, fluid_density: 1.0, shale_density: 2.45}
  saturation: {rw: 0.12}
"""


def write_field(folder: Path, wells: int) -> None:
    """Wells that are all different, so that none finds its results in another's."""
    (folder / "logs").mkdir(parents=True)
    for seed in range(wells):
        name = f"SYNTHETIC-{seed:06}"
        synthetic_well(name, seed, samples=DEPTHS).write_las(folder / "logs" / f"{name}.las")
    (folder / "lithoflow.yaml").write_text(PROJECT)


class Meter:
    """A process's peak memory, and its processor time since the meter was made."""

    def __init__(self, pid: int) -> None:
        self.process = psutil.Process(pid)
        self.start = sum(self.process.cpu_times()[:2])
        self.seconds = self.megabytes = 0.0

    def read(self) -> None:
        with suppress(psutil.NoSuchProcess):
            self.seconds = sum(self.process.cpu_times()[:2]) - self.start
            self.megabytes = max(self.megabytes, self.process.memory_info().rss / 1e6)


def measure(field: Path, api: str) -> list[str]:
    """The scheduler is in this process, which does nothing else while it waits."""
    options = {"host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        address = cluster.scheduler_address
        with Client(address) as client:
            workers = [Meter(pid) for pid in client.run(os.getpid).values()]
        scheduler, start = Meter(os.getpid()), time.perf_counter()
        command = [sys.executable, "-m", "lithoflow", "run", str(field), "--dask", address]
        environment = os.environ | {"PREFECT_API_URL": api}
        with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as program:
            run = Meter(program.pid)
            while program.poll() is None:
                for meter in (scheduler, run, *workers):
                    meter.read()
                time.sleep(0.2)
        seconds, tasks = time.perf_counter() - start, cluster.scheduler.n_tasks
    if program.returncode:
        sys.exit("The run failed.")
    busiest = max(workers, key=lambda meter: meter.megabytes)
    used = [f"{m.seconds:.0f} s, {m.megabytes:,.0f} MB" for m in (scheduler, run, busiest)]
    return [f"{seconds:.0f} s", f"{tasks:,}", *used]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wells", type=int, nargs="*", default=[2_000, 20_000])
    print("| wells | task runs | time | Dask tasks | scheduler | client | a worker |")
    print("|---" * 7 + "|")
    for wells in parser.parse_args().wells:
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["PREFECT_HOME"] = f"{scratch}/prefect"
            write_field(field := Path(scratch, "field"), wells)
            with local_server() as api:
                figures = measure(field, api)
                task_runs = httpx.post(f"{api}/task_runs/count", trust_env=False).json()
        print(f"| {wells:,} | {task_runs} | {' | '.join(figures)} |", flush=True)


if __name__ == "__main__":
    main()
