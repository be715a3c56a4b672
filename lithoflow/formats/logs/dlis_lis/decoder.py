"""Run dlisio in a process of its own, since one wrong byte in a file can crash it.

The process is kept for the next file. It is handed a folder with the file in it, and leaves the
frames there.
"""

import atexit
import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from lithoflow.errors import InputError, Note
from lithoflow.formats.logs.channels import Channel
from lithoflow.formats.logs.dlis_lis.frames import Frame, problem
from lithoflow.formats.source import Source

Reader = Callable[..., list[Frame]]
"""From a path, a dlisio error handler and any arrays that are wanted to the file's frames."""

_LOCK = threading.Lock()
_DECODERS: dict[int, "subprocess.Popen[bytes]"] = {}  # by process: a fork must not share one


def decode(
    source: Source, kind: str, reader: Reader, *arrays: str
) -> tuple[list[Frame], list[Note]]:
    """A file's frames, and warnings on what dlisio had to guess at."""
    with tempfile.TemporaryDirectory(prefix="lithoflow-") as name:
        folder = Path(name)
        (folder / "logs").write_bytes(source.data)
        if _ask([reader.__module__, reader.__name__, name, *arrays]):
            answer = json.loads((folder / "answer.json").read_bytes())
        else:
            answer = {"error": "the decoder stopped on it"}
        if "error" in answer:
            raise InputError(
                f"this {kind} file is damaged or cut short: {answer['error']}. Copy it again, or "
                "export it as LAS.",
                source.name,
            )
        frames = [_load(frame, folder / f"{n}.npy") for n, frame in enumerate(answer["frames"])]
    breach = f"{source.name}: this file breaks the {kind} standard"
    return frames, [Note("warning", f"{breach}: {doubt}.") for doubt in answer["doubts"]]


def _ask(request: list[str]) -> bool:
    """Whether the decoder lived to answer."""
    with _LOCK:
        decoder = _DECODERS.get(os.getpid())
        if decoder is None or decoder.poll() is not None:
            decoder = _DECODERS[os.getpid()] = _start()
        assert decoder.stdin and decoder.stdout
        answered = False
        try:
            with suppress(BrokenPipeError):
                decoder.stdin.write(json.dumps(request).encode() + b"\n")
                answered = bool(decoder.stdout.readline())
        finally:
            if not answered:
                _stop()
        return answered


def _start() -> "subprocess.Popen[bytes]":
    decoder = subprocess.Popen(
        [sys.executable, "-P", "-m", _serve.__module__],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        bufsize=0,
    )
    if not (decoder.stdout and decoder.stdout.readline()):
        decoder.communicate()
        raise InputError("dlisio, which reads DLIS and LIS, did not start. Install it again.")
    return decoder


@atexit.register
def _stop() -> None:
    if decoder := _DECODERS.pop(os.getpid(), None):
        with decoder:
            decoder.kill()


def _save(frame: Frame, file: Path) -> list[Any]:
    np.save(file, [channel.values for channel in frame.channels if channel.values.dtype != object])
    channels = [
        [c.mnemonic, c.unit, c.description, c.values.tolist() if c.values.dtype == object else None]
        for c in frame.channels
    ]
    return [frame.name, channels, frame.header, frame.null, frame.remarks]


def _load(saved: list[Any], file: Path) -> Frame:
    name, listed, header, null, remarks = saved
    numbers = iter(np.load(file))
    channels = [
        Channel(mnemonic, unit, title, next(numbers) if texts is None else np.array(texts, object))
        for mnemonic, unit, title, texts in listed
    ]
    entries = {key: (value, unit) for key, (value, unit) in header.items()}
    return Frame(name, channels, entries, null, [Note(*remark) for remark in remarks])


def _serve() -> None:
    from dlisio import common

    common.set_encodings(["cp1252", "latin1"])
    print("ready", flush=True)
    for line in sys.stdin.buffer:
        module, function, name, *arrays = json.loads(line)
        folder, doubts = Path(name), list[str]()
        try:
            reader: Reader = getattr(import_module(module), function)
            frames = reader(str(folder / "logs"), common.ErrorHandler(major=doubts.append), *arrays)
        # Damage surfaces as runtime, value, key, type and end-of-file errors.
        except Exception as error:
            answer: dict[str, Any] = {"error": problem(str(error))}
        else:
            saved = [_save(frame, folder / f"{n}.npy") for n, frame in enumerate(frames)]
            answer = {"frames": saved, "doubts": [*dict.fromkeys(map(problem, doubts))]}
        (folder / "answer.json").write_text(json.dumps(answer))
        print("done", flush=True)


if __name__ == "__main__":
    _serve()
