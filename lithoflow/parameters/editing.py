"""Changing a project file's text, and nothing else in it."""

import codecs
import json
import re
from typing import Any, NamedTuple

import yaml

from lithoflow.errors import ProjectError
from lithoflow.parameters import document
from lithoflow.parameters.sections import as_list

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


class Encoding(NamedTuple):
    """How a project file's text is stored."""

    mark: bytes
    name: str

    def encode(self, text: str) -> bytes:
        """The bytes of a file with this text."""
        return self.mark + text.encode(self.name)


def decoded(data: bytes, file: str) -> tuple[str, Encoding]:
    """A project file's text with its own line ends, and how to store that again."""
    mark = next((mark for mark in _MARKS if data.startswith(mark)), b"")
    encoding = Encoding(mark, _MARKS.get(mark, "utf-8"))
    try:
        if "\0" not in (text := data[len(mark) :].decode(encoding.name)):
            return text, encoding
    except UnicodeDecodeError:
        pass
    cause = "only a project file in UTF-8 or UTF-16 can be changed. Save it as UTF-8."
    raise ProjectError(cause, file)


def with_item(text: str, key: str, item: str, file: str) -> str:
    """``text`` with one more item under a top-level key, which holds nothing, one, or a list."""
    typed = item if re.fullmatch(r"[\w./-]+", item) else json.dumps(item, ensure_ascii=False)
    end = "\r\n" if "\r\n" in text else "\n"
    root: Any = yaml.compose(text)
    entries = {name.value: (name, value) for name, value in root.value}
    if key in entries:
        edited = _extended(text, entries[key][1], typed, end)
    else:
        # Before the parameters, and before any comments that lead them.
        at = entries["parameters"][0].start_mark.index if "parameters" in entries else len(text)
        above = re.sub(r"(?m)(^[ \t]*(#.*)?\r?\n)*\Z", "", text[:at])
        gap = "" if above.endswith("\n") or not above else end
        edited = f"{above}{gap}{key}: {typed}{end}{text[len(above) :]}"
    before = document.parse(text, file)
    wanted = [*([] if before.get(key) is None else as_list(before[key])), item]
    try:
        after = document.parse(edited, file)
    except ProjectError:
        after = {}
    if as_list(after.get(key)) != wanted or {**after, key: None} != {**before, key: None}:
        cause = f"its layout does not let {key} be changed. Write `{key}: []` on a line of its own."
        raise ProjectError(cause, file)
    return edited


def _extended(text: str, value: Any, item: str, end: str) -> str:
    start, stop = value.start_mark.index, value.end_mark.index
    if isinstance(value, yaml.SequenceNode) and value.flow_style:
        at = value.value[-1].end_mark.index if value.value else start + 1
        return f"{text[:at]}{', ' if value.value else ''}{item}{text[at:]}"
    if isinstance(value, yaml.ScalarNode) and not value.value:
        return f"{text[:start]} {item}{text[stop:]}"
    if isinstance(value, yaml.ScalarNode) or value.flow_style:
        return f"{text[:start]}[{text[start:stop]}, {item}]{text[stop:]}"
    last, column = value, value.start_mark.column
    while isinstance(last, yaml.CollectionNode) and not last.flow_style:
        last = last.value[-1][1] if isinstance(last, yaml.MappingNode) else last.value[-1]
    at = last.end_mark.index + len(re.split(r"\r?\n", text[last.end_mark.index :])[0])
    entries = text[start:at]
    if isinstance(value, yaml.MappingNode):
        entries = "- " + entries.replace("\n", "\n  ")
    return f"{text[:start]}{entries}{end}{' ' * column}- {item}{text[at:]}"
