"""Printing. Users' text is never read as markup or as control codes."""

import json
import math
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_COLOURS = {"error": "31", "warning": "33", "heading": "1"}
_REDRAW_SECONDS = 0.1


def say(text: str = "", style: str | None = None, *, file: Any = None) -> None:
    """Print a line, in the colour of ``style`` on a terminal."""
    import typer

    file = file or sys.stdout
    encoding = getattr(file, "encoding", None) or "utf-8"
    text = _CONTROL.sub("?", text).encode(encoding, "replace").decode(encoding)
    typer.echo(f"\x1b[{_COLOURS[style]}m{text}\x1b[0m" if style in _COLOURS else text, file=file)


def remark(text: str) -> None:
    """Print to standard error, which keeps standard output for results."""
    say(text, file=sys.stderr)


def complain(text: str) -> None:
    """Print an error."""
    say(text, "error", file=sys.stderr)


def say_json(value: Any) -> None:
    """Print a value as JSON."""
    print(json.dumps(value, indent=2))


def say_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], right: Sequence[int] = ()
) -> None:
    """Print aligned columns, those at the indices ``right`` to the right. Nothing is cut."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for number, line in enumerate(lines):
        cells = [
            cell.rjust(width) if index in right else cell.ljust(width)
            for index, (cell, width) in enumerate(zip(line, widths, strict=True))
        ]
        say("  ".join(cells).rstrip(), None if number else "heading")


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Yields what is told how many are done, and of how many. It shows on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    # Without a thread to refresh it, work can still be done in forked processes.
    bar = Progress(
        title,
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
    )
    task = bar.add_task(title, start=False)

    drawn = -math.inf

    def show(done: int, total: int) -> None:
        nonlocal drawn
        if 0 < done < total and time.monotonic() - drawn < _REDRAW_SECONDS:
            return  # drawing it takes as long as a short well's stage
        drawn = time.monotonic()
        bar.start_task(task)
        bar.start()
        bar.update(task, completed=done, total=total, refresh=True)
        if done == total:
            bar.stop()

    try:
        yield show
    finally:
        bar.stop()
