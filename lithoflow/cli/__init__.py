"""The command line. Each command parses, calls and prints; heavy imports wait until it runs."""

import atexit
import gc
import os
import sys

import typer

from lithoflow import __version__
from lithoflow.cli import evaluate, explain, export, pin, report, runs, serve, start, workbench
from lithoflow.cli.terminal import complain
from lithoflow.errors import InputError, ProjectError

app = typer.Typer(
    help="Formation evaluation from well logs. It reruns only what changed.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    *(start.demo, start.init, evaluate.plan, evaluate.run, explain.inspect, explain.why),
    *(pin.pin, report.report, export.export, runs.history, runs.diff, runs.clean, serve.serve),
    workbench.workbench,
):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"lithoflow {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", help="Show the version.", callback=_show_version, is_eager=True
    ),
) -> None:
    pass


def _tune_process() -> None:
    """Settings that suit a process which is ours alone. Users' own environment wins."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the cores are taken by wells
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # it would scan every package
    gc.set_threshold(50_000, 20, 20)  # imports and plans make many objects, and few cycles
    atexit.register(gc.freeze)  # or Python spends seconds collecting what the exit frees anyway
    if sys.platform == "linux":
        _keep_freed_memory()


def _keep_freed_memory() -> None:
    """glibc would give each well's arrays back to the system, and fault them in for the next."""
    import ctypes

    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # Arrow then reuses it too
    trim_threshold, mmap_threshold = -1, -3  # from malloc.h
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(trim_threshold, 256 * 1024**2)
        mallopt(mmap_threshold, 32 * 1024**2)


def main(arguments: list[str] | None = None) -> None:
    """Exit with 0 if all is done, 1 if an input or a well failed, 2 if nothing could run."""
    if arguments is None:
        _tune_process()
    try:
        # On Windows, Typer stands in for the shell and turns wildcards into the names of files.
        # That is wanted in `inspect *.las`, and wrong in `run --wells "W-*"`.
        app(arguments, prog_name="lithoflow", windows_expand_args=sys.argv[1:2] == ["inspect"])
    except InputError as error:
        complain(str(error))
        sys.exit(2 if isinstance(error, ProjectError) else 1)
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}." if error.filename else str(error))
        sys.exit(1)
