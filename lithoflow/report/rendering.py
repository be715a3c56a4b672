"""Pages and data files as text. Users' text is escaped here, and nowhere trusted."""

import json
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from html import escape
from itertools import chain, repeat
from typing import Any

import jinja2
from markupsafe import Markup

from lithoflow.report.blocks import Cell, Grid, Map, Page, well_link
from lithoflow.storage.digests import digest_of
from lithoflow.storage.json_text import as_browser_json

_MOST_ROWS = 300  # of a table within a page of the field. The rest load when they are asked for.


def page(
    file: str, content: Page, project: str, versions: str, links: Mapping[str, str] | None = None
) -> dict[str, str]:
    """A page's HTML, and a file for each of its long tables. ``links`` lead to other pages."""
    root = "../" * file.count("/")
    sections = [section for section in content.sections if section]
    blocks = [block for section in sections for block in section.blocks]
    files, data_files = {}, {}
    long = (b for b in blocks if isinstance(b, Grid) and len(b.rows) > _MOST_ROWS and not root)
    for number, grid in enumerate(long, 1):
        data_files[id(grid)] = name = f"{file.removesuffix('.html')}.{number}.js"
        rest = _table_rows(grid.rows[grid.fold :], 0, root)
        files[name] = f"tableRows.set({json.dumps(name)}, {json.dumps(rest)});\n"
    for block in (block for block in blocks if isinstance(block, Map)):
        data_files[id(block)] = name = f"{file.removesuffix('.html')}.map.js"
        files[name] = f"drawMap({as_browser_json(block.data)});\n"
    files[file] = template().render(
        page=content,
        sections=sections,
        kinds={block.kind for block in blocks},
        project=project,
        versions=versions,
        root=root,
        links=links or {},
        data_files=data_files,
    )
    return files


def log_script(stem: str, data: Mapping[str, Any]) -> str:
    """A well's curves as a script, which is all that a page on a disk is allowed to load."""
    return f"wellData.set({json.dumps(stem)}, {as_browser_json(data)});\n"


def signed(file: str, text: str) -> bytes:
    """The text with a last line that marks it as ours, and so as ours to remove."""
    return text.encode(errors="replace") + _signature(file)


def is_ours(file: str, content: bytes) -> bool:
    """Whether the report wrote this file under this name. A user's renamed copy is not ours."""
    return content.endswith(_signature(file))


def _signature(file: str) -> bytes:
    mark = f"lithoflow {digest_of(file.casefold())}"
    return (f"// {mark}\n" if file.endswith(".js") else f"<!-- {mark} -->\n").encode()


def _table_rows(rows: Sequence[Sequence[Cell]], fold: int, root: str) -> Markup:
    """The rows of a table, hidden from ``fold`` on. A template would take five times as long."""
    starts = chain(repeat("<tr>", fold), repeat("<tr hidden>"))
    lines = (
        f"{start}{''.join([_table_cell(cell, root) for cell in row])}</tr>"
        for start, row in zip(starts, rows, strict=False)
    )
    return Markup("\n".join(lines))


@lru_cache(4096)  # most cells are the same in every well
def _table_cell(cell: Cell, root: str) -> str:
    start, text = "<td", escape(cell.text)
    if cell.style:
        start += f' class="{escape(cell.style)}"'
    if cell.hint:
        start += f' title="{escape(cell.hint)}"'
    if cell.order is not None:
        start += f' data-order="{cell.order}"'
    if cell.link:
        text = f'<a href="{root}{escape(cell.link)}">{text}</a>'
    if cell.tag:
        text += f' <mark class="{escape(cell.tag)}">{escape(cell.tag)}</mark>'
    return f"{start}>{text}</td>"


@cache
def template(name: str = "page.html", package: str = "lithoflow.report") -> jinja2.Template:
    """One of a package's templates. It can use the report's blocks."""
    loaders = [jinja2.PackageLoader(each) for each in (package, "lithoflow.report")]
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies.update({"json.dumps_function": as_browser_json, "json.dumps_kwargs": {}})
    environment.globals.update(well_link=well_link, table_rows=_table_rows, id=id)
    return environment.get_template(name)
