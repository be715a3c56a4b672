"""Pages and data files as text. Users' text is escaped here, and nowhere trusted."""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any

import jinja2

from lithoflow.report.blocks import Page, well_link
from lithoflow.storage.digests import digest_of


def page(
    content: Page,
    project: str,
    versions: str,
    root: str = "",
    links: Mapping[str, str] | None = None,
) -> str:
    """A page's HTML. ``root`` leads from it to the report's folder; ``links`` to other pages."""
    sections = [section for section in content.sections if section]
    kinds = {block.kind for section in sections for block in section.blocks}
    return _template().render(
        page=content,
        sections=sections,
        kinds=kinds,
        project=project,
        versions=versions,
        root=root,
        links=links or {},
    )


def log_script(stem: str, data: Mapping[str, Any]) -> str:
    """A well's curves as a script, which is all that a page on a disk is allowed to load."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    return f"wellData.set({json.dumps(stem)}, {text});\n"


def signed(file: str, text: str) -> bytes:
    """The text with a last line that marks it as ours, and so as ours to remove."""
    return text.encode(errors="replace") + _signature(file)


def is_ours(file: str, content: bytes) -> bool:
    """Whether the report wrote this file under this name. A user's renamed copy is not ours."""
    return content.endswith(_signature(file))


def _signature(file: str) -> bytes:
    mark = f"lithoflow {digest_of(file.casefold())}"
    return (f"// {mark}\n" if file.endswith(".js") else f"<!-- {mark} -->\n").encode()


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("lithoflow.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.globals["well_link"] = well_link
    return environment.get_template("page.html")
