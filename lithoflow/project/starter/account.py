"""What became of each file of a folder: a few lines for the screen, and the whole for a file."""

from collections.abc import Sequence

from lithoflow.errors import counted, listed
from lithoflow.project.discovery import Discovery
from lithoflow.project.field_tables import CORES, SURVEYS, TOPS, Kind
from lithoflow.project.folder_scan import LEFT_OUT, USED, Item
from lithoflow.tasks.evaluation.nmr.delivered import telltales

_MOST_ON_SCREEN = 5
_MOST_NAMES = 8
_TITLES = {TOPS: "tops", SURVEYS: "survey", CORES: "core analyses"}


class Account:
    """Reports what a run of the new project file will do with each file."""

    def __init__(self, items: Sequence[Item], found: Discovery) -> None:
        self._items, self._found = items, found
        self._wells_of: dict[str, dict[str, list[str]]] = {}
        """For each file and each of its uses, the wells."""
        for name, well in found.wells.items():
            for entry in well.entries:
                self._use(entry.file.file, "logs", name)
        for kind, shares in found.shares.items():
            for name, share in shares.items():
                self._use(share.file.file, _TITLES[kind], name)
        for file in found.pressure_files:
            self._wells_of.setdefault(file, {})["formation pressures"] = []
        located = found.project.scope.layer.sections.get("locations") or {}
        if "table" in located:
            self._wells_of.setdefault(located["table"].value.file, {})["locations"] = []
        self._used = [item for item in items if item.path in self._wells_of]
        self._left_out = [item for item in items if item.path not in self._wells_of]

    def _use(self, file: str, use: str, well: str) -> None:
        self._wells_of.setdefault(file, {}).setdefault(use, []).append(well)

    def summary(self, inventory: str) -> list[str]:
        """A few lines, however large the folder."""
        lines, remarks = self._totals(), self._remarks()
        lines += remarks[:_MOST_ON_SCREEN]
        if more := remarks[_MOST_ON_SCREEN:]:
            lines.append(f"{inventory} has {counted(len(more), 'more remark')}.")
        if quiet := [item.path for item in self._left_out if not item.needs_attention]:
            lines.append(f"Not used: {listed(quiet)}.")
        return lines

    def text(self) -> str:
        """The whole inventory."""
        lacking = [
            f"{name}: no {' and no '.join(lacks)}"
            for name in self._found.wells
            if (lacks := [_TITLES[kind] for kind in (TOPS, SURVEYS) if self._lacks(name, kind)])
        ]
        parts = {
            "What `lithoflow init` found. Keep this file: a run knows by it which files are new.": (
                self._totals()
            ),
            "To look at": self._remarks(),
            LEFT_OUT: [f"{item.path}: {_reason(item)}." for item in self._left_out],
            USED: [f"{item.path}: {self._uses(item)}." for item in self._used],
            "Wells that lack what others have": lacking,
        }
        blocks = [[title, *(f"  {_one_line(x)}" for x in lines)] for title, lines in parts.items()]
        return "\n\n".join("\n".join(block) for block in blocks if block[1:]) + "\n"

    def _lacks(self, well: str, kind: Kind) -> bool:
        shares = self._found.shares.get(kind)
        return bool(shares) and well not in (shares or {})

    def _files_for(self, use: str) -> list[str]:
        return [item.path for item in self._used if use in self._wells_of[item.path]]

    def _totals(self) -> list[str]:
        wells = self._found.wells
        logs = counted(len(self._files_for("logs")), "log file")
        lines = [f"Found {logs} of {counted(len(wells), 'well')}."]
        spliced = {name: well.logs for name, well in wells.items() if well.logs[1:]}
        if len(spliced) > 2:
            lines.append(f"{counted(len(spliced), 'well')} are spliced from several files.")
        else:
            for name, runs in spliced.items():
                order = listed([run.file for run in runs], _MOST_NAMES)
                lines.append(f"{name} is spliced from {order}, in that order of priority.")
        for kind, title in ((TOPS, "Tops"), (SURVEYS, "Surveys"), (CORES, "Core analyses")):
            if shares := self._found.shares.get(kind):
                files = self._files_for(_TITLES[kind])
                source = listed(files) if len(files) < 3 else counted(len(files), "file")
                line = f"{title} of {counted(len(shares), 'well')} are from {source}."
                if kind != CORES and (rest := [name for name in wells if name not in shares]):
                    line += f" There are none for {listed(rest)}."
                lines.append(line)
            elif kind == TOPS:
                lines.append("No tops were found, so each well is one zone.")
            elif kind == SURVEYS:
                lines.append("No surveys were found: a well is vertical unless its logs have TVD.")
        if files := self._found.pressure_files:
            lines.append(f"Formation pressures are from {listed(files)}.")
        nmr = {
            item.path: [n for t in item.logs for n in telltales(t.others)] for item in self._used
        }
        if files := [path for path, names in nmr.items() if names]:
            lines.append(
                f"There is NMR in {listed(files)}, such as {nmr[files[0]][0]}. To evaluate it, add "
                "`nmr: {}` under parameters, and name its T2 bins there if it has them."
            )
        lines += [f"Well locations are from {file}." for file in self._files_for("locations")]
        return lines

    def _remarks(self) -> list[str]:
        """What may cost a well, or change its numbers."""
        used = (fault for item in self._used for fault in item.faults)
        problems = (str(well.problem[1]) for well in self._found.wells.values() if well.problem)
        remarks = [
            f"{fault} That well will fail until this is mended."
            for fault in dict.fromkeys([*used, *problems])
        ]
        for item in self._left_out:
            if item.needs_attention:
                remarks.append(f"{item.path} is left out: {item.reason}.")
        # The readers' own remarks are left for the run; these are on the choice between files.
        remarks += [message.text for message in self._found.choices if message.level == "assumed"]
        for tops in self._found.project.tops.files:
            if unit := tops.units.get("depth"):
                remarks.append(f"{tops.file} states no unit; {unit} fits the logs' depths best.")
        for item in self._used:
            if item.well:
                remarks.append(f"{item.path} names no well, and is taken as logs of {item.well}.")
        for well in self._found.wells.values():
            warnings = (m for m in well.messages if m.level == "warning" and m.stage == "ingest")
            remarks += [f"{well.name}: {message.text}" for message in warnings]
        return remarks

    def _uses(self, item: Item) -> str:
        uses = [
            f"{use} of {listed(wells, _MOST_NAMES)}" if wells else use
            for use, wells in self._wells_of[item.path].items()
        ]
        if item.is_logs and (computed := item.computed):
            uses.append(f"it also holds earlier results ({listed(computed, 5)})")
        return "; ".join(uses)


def _reason(item: Item) -> str:
    if not item.needs_attention and any(each.kind == "locations" for each in item.contents):
        return "it holds locations, but of other wells, or of fewer than another table"
    return item.reason or "its wells have other files"


def _one_line(text: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in text)
