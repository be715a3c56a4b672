"""Serving the page to one user on this machine, and to nobody else."""

import base64
import contextlib
import hashlib
import os
import re
import secrets
import socket
from collections.abc import Awaitable, Callable
from functools import wraps
from pathlib import Path
from types import FrameType
from typing import Any

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, PlainTextResponse

from lithoflow.errors import InputError, ProjectError
from lithoflow.report.rendering import template
from lithoflow.report.site import asset_files
from lithoflow.storage.json_text import as_browser_json
from lithoflow.workbench.server_routes import Overtaken, Routes
from lithoflow.workbench.session import Workbench

HOST = "127.0.0.1"

_MEDIA = {".js": "text/javascript", ".css": "text/css"}  # Windows's registry may say otherwise
# plotly.js adds its rules by script to an empty style element, and empties style attributes.
_EMPTY_STYLE = f"'unsafe-hashes' 'sha256-{base64.b64encode(hashlib.sha256().digest()).decode()}'"
_HEADERS = {
    "Content-Security-Policy": f"default-src 'none'; script-src 'self'; style-src 'self' "
    f"{_EMPTY_STYLE}; img-src data: blob:; connect-src 'self'; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Server(uvicorn.Server):
    """A workbench on a port of the loopback interface. It listens as soon as it is made."""

    def __init__(
        self, bench: Workbench, port: int = 0, tell: Callable[[str], None] = print
    ) -> None:
        """With port 0, any that is free. Raises ProjectError if the port cannot be had."""
        self._tell = tell
        try:
            self._socket = socket.create_server((HOST, port))
        except OSError as error:
            cause = f"cannot listen on port {port}: {os.strerror(error.errno or 0).lower()}."
            raise ProjectError(f"{cause} Choose another, or leave out --port.") from None
        # Or a small answer waits 40 ms for the acknowledgement of its headers.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://{HOST}:{port}/?token={token}"
        self._routes = Routes(bench)
        app = _application(self._routes, port, token)
        config = uvicorn.Config(app, log_level="error", ws="none", lifespan="off", loop="asyncio")
        super().__init__(config)

    def serve_until_interrupted(self) -> None:
        """Answer until Ctrl-C. A save is finished first, unless a second one stops its run."""
        with self._socket, contextlib.suppress(KeyboardInterrupt):
            self.run([self._socket])

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Uvicorn's own second Ctrl-C would leave a traceback, and the run still going."""
        routes = self._routes
        if routes.is_saving and not self.should_exit:
            self._tell("Finishing the save and its run. Ctrl-C again stops the run.")
        elif routes.is_saving and not routes.stops_run:
            routes.stops_run = True
            self._tell("Stopping the run. `lithoflow run` will finish it.")
            return
        super().handle_exit(sig, frame)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._routes.is_ending = True
        await super().shutdown(sockets)


def _application(routes: Routes, port: int, token: str) -> FastAPI:
    app = FastAPI(openapi_url=None)
    own = Path(__file__).with_name("static").iterdir()
    assets = {path.name: path for path in [*asset_files(), *own] if path.suffix in _MEDIA}

    @app.middleware("http")
    async def guard(request: Request, answer: Callable[[Request], Awaitable[Response]]) -> Response:
        refusal = _refusal(request, port, token)
        response = PlainTextResponse(refusal, 403) if refusal else await answer(request)
        response.headers.update(_HEADERS)
        return response

    @app.exception_handler(InputError)
    def refused(_: Request, error: InputError) -> Response:
        return _json({"error": str(error), "overtaken": isinstance(error, Overtaken)}, 422)

    @app.exception_handler(RequestValidationError)
    def malformed(_: Request, error: RequestValidationError) -> Response:
        first = error.errors()[0]
        return _json({"error": f"{first['loc'][-1]}: {first['msg']}."}, 422)

    @app.get("/")
    def page() -> Response:
        layout = template("workbench.html", "lithoflow.workbench")
        # Unless the page has these ids, plotly.js adds styles for maps, which the policy forbids.
        unused = re.findall(
            r'getElementById\("(\w{64})"\)', assets["plotly.min.js"].read_text("utf-8")
        )
        return HTMLResponse(
            layout.render(project=routes.bench.prepared.name, token=token, unused=unused)
        )

    @app.get("/assets/{name}")
    def asset(name: str) -> Response:
        if name not in assets:
            return PlainTextResponse("There is no such file.", 404)
        return Response(assets[name].read_bytes(), media_type=_MEDIA[assets[name].suffix])

    for name, route in routes.by_name().items():
        app.post(f"/api/{name}", response_model=None)(_answering(route))
    return app


def _refusal(request: Request, port: int, token: str) -> str | None:
    """Any site that is open in the browser can send requests here, also under its own name."""
    host = request.headers.get("host")
    if host not in (f"{HOST}:{port}", f"localhost:{port}"):
        return f"The workbench answers only at {HOST}:{port}."
    if request.headers.get("origin", f"http://{host}") != f"http://{host}":
        return "The workbench answers only its own page."
    if not secrets.compare_digest(request.query_params.get("token", "").encode(), token.encode()):
        return "Open the whole address that `lithoflow workbench` printed, with its token."
    return None


def _answering(route: Callable[..., Any]) -> Callable[..., Response]:
    """FastAPI's own encoder is slow on long lists, and refuses NaN."""
    return wraps(route)(lambda **arguments: _json(route(**arguments)))


def _json(value: Any, status: int = 200) -> Response:
    return Response(as_browser_json(value), status, media_type="application/json")
