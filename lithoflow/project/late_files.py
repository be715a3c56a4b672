"""Files that came after ``init``, and that a run would otherwise pass over in silence.

The inventory tells which files were there then. A project that has none is not watched.
"""

from collections.abc import Collection, Iterator, Mapping
from functools import partial
from itertools import accumulate, chain, pairwise

from lithoflow.errors import InputError, listed
from lithoflow.formats.archives import is_archive, splits
from lithoflow.parameters.files import File
from lithoflow.parameters.project import FILE_NAME
from lithoflow.project import folder_scan
from lithoflow.project.folder_scan import LEFT_OUT, USED
from lithoflow.project.input_files import Inputs
from lithoflow.project.well_matching import FoundWell
from lithoflow.storage import results
from lithoflow.storage.publication import Message

_KEYS = {
    "logs": "logs",
    "tops": "tops",
    "survey": "surveys",
    "core": "core",
    "pressures": "pressures",
    "capillary": "capillary",
    "electrical": "electrical",
}
"""The key of the project file for each kind of content."""
_MARKS_OF_OTHER_FOLDERS = (FILE_NAME, "wells.parquet")
_MOST_NAMES = 5


def report(
    inputs: Inputs, wells: Mapping[str, FoundWell], named: Collection[File]
) -> list[Message]:
    """Warnings on new inputs that are not used. ``named`` are the files of the project file."""
    try:
        if not (known := _inventoried(inputs)):
            return []
        new = {path for path in _files(inputs, known) if path not in known}
    except InputError as error:
        return [Message(None, None, "info", f"new files were not looked for: {error}")]
    for well in wells.values():
        _report_priority(well, new, known)
    unused: dict[str, list[str]] = {}
    for path in inputs.not_taken(sorted(new), named):
        for kind in _kinds(inputs, path):
            unused.setdefault(kind, []).append(path)
    return [Message(None, None, "warning", _advice(*each)) for each in unused.items()]


def _inventoried(inputs: Inputs) -> set[str]:
    """The paths that start the inventories' lines. A path may itself hold a colon."""
    known: set[str] = set()
    for name in inputs.find(f"{folder_scan.INVENTORY}*.txt"):
        text = inputs.read(inputs.locate(File(file=name))).data.decode(errors="replace")
        blocks = (block.splitlines() for block in text.replace("\r", "").split("\n\n"))
        lists = (lines[1:] for lines in blocks if lines[:1] in ([USED], [LEFT_OUT]))
        for line in chain.from_iterable(lists):
            parts = line.removeprefix("  ").split(": ")[:-1]
            known.update(accumulate(parts, lambda start, part: f"{start}: {part}"))
    return known | {archive for path in known for archive, _ in splits(path)}


def _files(inputs: Inputs, known: set[str]) -> Iterator[str]:
    """The files down to two folders below the delivery's, less results and other projects."""
    deepest = max(path.count("/") for path in known) + 2
    others = [f"{results.FOLDER}/", *(path for path in known if path.endswith("/"))]
    for depth in range(deepest + 1):
        found = inputs.find("*/" * depth + "*")
        for folder, _, name in (path.rpartition("/") for path in found):
            if folder and name in _MARKS_OF_OTHER_FOLDERS:
                others.append(f"{folder}/")
        skipped = tuple(others)
        yield from (path for path in found if not path.startswith(skipped))


def _kinds(inputs: Inputs, path: str) -> list[str]:
    if is_archive(path):
        return ["archive"]
    if not folder_scan.may_be_input(path):
        return []
    try:
        file = inputs.locate(File.model_construct(file=path))
    except InputError:
        return ["logs"] if folder_scan.is_named_as_logs(path) else []
    find = partial(folder_scan.kinds_in, path, partial(inputs.read, file))
    return [kind for kind in inputs.fact(file.digest, f"kinds in {path}", find) if kind in _KEYS]


def _advice(kind: str, paths: list[str]) -> str:
    key = f"`{_KEYS[kind]}`" if kind in _KEYS else "`logs`, `tops`, `surveys` or `core`"
    return (
        f"new since `init`, and not used: {listed(paths, _MOST_NAMES)}. Add each to {key} in the "
        "project file, or to `ignore`."
    )


def _report_priority(well: FoundWell, new: Collection[str], known: Collection[str]) -> None:
    """``init`` has not weighed a new file, which may be an interpretation or a repeat section."""
    for first, second in pairwise(well.entries):
        path, other = first.file.file, second.file.file
        if first.pattern and path in new and other in known:
            well.say(
                "warning",
                f"{path} is new since `init`, and has priority over {other} only by its name. "
                "List the better one first in `logs`, or add one to `ignore`.",
            )
