"""Setting and removing one entry of a project file, and leaving every other character alone.

The parser's marks place each change in the text. The outcome is read again, and is refused unless
that entry is all that differs. A value is text, or a list or mapping of such.
"""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import yaml

from lithoflow.errors import ProjectError
from lithoflow.parameters import document

Path = Sequence[str | int]
"""The keys and list places that lead to an entry."""

_PLAIN = re.compile(r"(?:-?[\w(.])(?:[\w .<>=+*/()%-]*[\w.)%])?")
_BREAK = re.compile("\r\n|[\r\n\x85\u2028\u2029]")
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff\ud800-\udfff]")
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@lru_cache(maxsize=8)
def parsed(text: str, file: str) -> Any:
    """The document in a text. It is shared, so it must not be changed."""
    return document.parse(text, file)


def value_at(data: Any, path: Path) -> Any:
    """The entry of a document; None if there is none."""
    for step in path:
        if isinstance(data, list) and isinstance(step, int):
            data = data[step] if step < len(data) else None
        else:
            data = data.get(step) if isinstance(data, dict) else None
    return data


def with_entry(text: str, path: Path, value: Any, file: str) -> str:
    """``text`` with a value at ``path``, or for None without that entry. Raises ProjectError.

    Missing parents are made. The place after the last of a list adds an item.
    """
    before = parsed(text, file)
    if value_at(before, path) == value:
        return text
    wanted = _changed(before, path, value)
    with suppress(yaml.YAMLError):
        edited = _Text(text).changed(path, wanted)
        yaml.compose(edited, Loader=_Loader)  # any other fault is the value's, and is told as such
        if _plain(parsed(edited, file)) == _plain(wanted):
            return edited
    cause = f"the layout of the file does not let {'.'.join(map(str, path))} be changed alone, "
    cause += "as when it is shared through an &anchor. Change it in an editor."
    raise ProjectError(cause, file, document.line_of(before, path, 1))


def _changed(data: Any, path: Path, value: Any) -> Any:
    if not path:
        return value
    step, new = path[0], _changed(value_at(data, path[:1]), path[1:], value)
    if isinstance(step, int):
        items = data if isinstance(data, list) else []
        return [*items[:step], *([] if new is None else [new]), *items[step + 1 :]]
    entries = {**(data if isinstance(data, dict) else {}), step: new}
    return {key: item for key, item in entries.items() if key != step or item is not None}


def _plain(data: Any) -> Any:
    """An empty mapping or list means the same as nothing."""
    if isinstance(data, dict):
        return {key: _plain(item) for key, item in data.items()} or None
    return ([*map(_plain, data)] or None) if isinstance(data, list) else data


def _flow(value: Any) -> str:
    """A value on one line. Text that YAML could read as anything else is put in quotes."""
    if value is None:
        return "~"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(k)}: {_flow(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    if _PLAIN.fullmatch(value) and value.lower() != "null":
        return str(value)
    if "\\" in value and value.isprintable():  # in double quotes it would look like a slip
        return "'" + str(value).replace("'", "''") + "'"
    quoted = json.dumps(value, ensure_ascii=False)
    return _UNPRINTABLE.sub(lambda match: f"\\u{ord(match[0]):04x}", quoted)


def _block(step: str | int, value: Any, indent: int) -> list[str]:
    """The lines of an entry. The innermost mappings are on one line, as the manual has them."""
    if isinstance(step, int):
        return [f"- {_flow(value)}"]
    inner = value if isinstance(value, dict) else {}
    inner = dict(enumerate(value)) if isinstance(value, list) else inner
    if all(isinstance(item, str) for item in inner.values()):
        return [f"{_flow(step)}: {_flow(value)}"]
    lines = (line for entry in inner.items() for line in _block(*entry, indent))
    return [f"{_flow(step)}:", *(" " * indent + line for line in lines)]


def _entries(node: Any) -> list[tuple[str | int, Any, Any]]:
    """Each entry's key or place, the node with which it starts, and its value."""
    if isinstance(node, yaml.MappingNode):
        return [(key.value, key, value) for key, value in node.value]
    is_list = isinstance(node, yaml.SequenceNode)
    return [(place, item, item) for place, item in enumerate(node.value)] if is_list else []


class _Text:
    """A project file's text, and where its nodes are."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.lines = [0, *(match.end() for match in _BREAK.finditer(text)), len(text)]
        # An alias is read as a word, since its node would be that of its anchor.
        letters = list(text)
        for token in yaml.scan(text, Loader=_Loader):
            if isinstance(token, yaml.AliasToken):
                letters[self._at(token.start_mark)] = "_"
        self.root: Any = yaml.compose("".join(letters), Loader=_Loader)
        self.newline = "\r\n" if "\r\n" in text else "\n"
        inner = (v for _, _, v in _entries(self.root) if isinstance(v, yaml.MappingNode))
        self.indent = next((v.start_mark.column for v in inner if not v.flow_style), 2) or 2

    def changed(self, path: Path, wanted: Any) -> str:
        """The text with the entry at ``path`` as the document ``wanted`` has it."""
        parent, key, node = None, None, self.root
        for depth, step in enumerate(path):
            value = value_at(wanted, path[: depth + 1])
            if found := [entry[1:] for entry in _entries(node) if entry[0] == step]:
                parent, (key, node) = node, found[0]
            elif isinstance(node, yaml.CollectionNode):
                return self._added(node, step, value)
            elif isinstance(step, str) and (alias := self._alias(node)):
                return self._put(node, f"{{<<: {alias}, {_flow(step)}: {_flow(value)}}}")
            else:
                return self._filled(parent, key, node, value_at(wanted, path[:depth]))
        return self._removed(parent, key, node) if value is None else self._put(node, _flow(value))

    def _alias(self, node: Any) -> str:
        written = self.text[self._at(node.start_mark) : self._end(node)] if node else ""
        return written if written.startswith("*") else ""

    def _at(self, mark: Any) -> int:
        return int(self.lines[mark.line] + mark.column)

    def _end(self, node: Any) -> int:
        """Where its last value ends. A block's own mark lies beyond the comments that follow."""
        while isinstance(node, yaml.CollectionNode) and not node.flow_style:
            node = _entries(node)[-1][2]
        return len(self.text[: self._at(node.end_mark)].rstrip())

    def _line_end(self, at: int) -> int:
        match = _BREAK.search(self.text, at)
        return match.start() if match else len(self.text)

    def _spliced(self, start: int, end: int, new: str = "") -> str:
        return self.text[:start] + new + self.text[end:]

    def _below(self, at: int, column: int, lines: list[str]) -> str:
        """With more lines, after any comments that are indented as part of the entry above."""
        inner = re.compile(rf"(\r?\n {{{column + 1},}}#[^\r\n]*)*").match(
            self.text, self._line_end(at)
        )
        at = inner.end() if inner else at
        return self._spliced(at, at, "".join(self.newline + " " * column + each for each in lines))

    def _put(self, node: Any, written: str) -> str:
        start = self._at(node.start_mark)
        gap = " " if self.text[start - 1] == ":" else ""
        return self._spliced(start, max(start, self._end(node)), gap + written)

    def _filled(self, parent: Any, key: Any, node: Any, value: Any) -> str:
        """With a mapping or list in place of a word, or of nothing."""
        if parent is None:
            lines = [line for name in value for line in _block(name, value[name], self.indent)]
            return self._below(len(self.text.rstrip()), 0, lines)
        lines = _block(key.value, value, self.indent)[1:]
        if parent.flow_style or node.value or not lines:
            return self._put(node, _flow(value))
        return self._below(self._end(key), key.start_mark.column, lines)

    def _added(self, node: Any, step: str | int, value: Any) -> str:
        if node.flow_style:
            entry = _flow(value) if isinstance(step, int) else _flow({step: value})[1:-1]
            at = self._end(_entries(node)[-1][2]) if node.value else self._end(node) - 1
            return self._spliced(at, at, f", {entry}" if node.value else entry)
        lines, first = _block(step, value, self.indent), _entries(node)[0][1].start_mark
        if node is self.root:  # below the comments that end the file
            return self._below(len(self.text.rstrip()), first.column, lines)
        start = self.text[self.lines[first.line] : self._at(first)]
        column = len(start) - len(start.lstrip()) if isinstance(step, int) else first.column
        return self._below(self._end(node), column, lines)

    def _removed(self, parent: Any, key: Any, node: Any) -> str:
        start, end = self._at(key.start_mark), self._end(node)
        if parent.flow_style:
            if comma := re.compile(r"\s*,[ \t]*").match(self.text, end):
                return self._spliced(start, comma.end())
            return self._spliced(len(self.text[:start].rstrip(" \t").removesuffix(",")), end)
        line = self.lines[key.start_mark.line]
        rest = self.text[end : self._line_end(end)]
        if comment := rest.strip():  # it stays, on a line of its own
            margin = self.text[line:start].partition("-")[0]
            return self._spliced(line, end + len(rest), margin + comment)
        return self._spliced(len(self.text[:line].removesuffix(self.newline)), end + len(rest))
