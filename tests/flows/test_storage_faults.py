"""Each kind of storage call fails in turn during a run, on disk and in an object store.

The faults are made below lithoflow, in the calls to the system and to S3, so these tests hold
for any layout of the store. With LITHOFLOW_EVERY_FAULT=1, every call fails, not a seeded sample.
"""

import builtins
import errno
import io
import os
import random
import shutil
import time
import uuid
from collections import Counter
from dataclasses import dataclass, field

import pandas as pd
import pytest

from lithoflow.storage import folder as folders
from lithoflow.storage import lock
from lithoflow.storage.ownership import LEDGER
from tests.projects import command, planted_project

pytestmark = pytest.mark.slow

EVERY_FAULT = bool(os.environ.get("LITHOFLOW_EVERY_FAULT"))
MANNERS = ("once", "from then on", "once, after taking effect")


@dataclass
class Fault:
    """Counts calls, and fails that of one kind and number."""

    kind: str = ""
    number: int = 0
    manner: str = MANNERS[0]
    calls: Counter = field(default_factory=Counter)
    struck: list = field(default_factory=list)

    def is_due(self, kind, path):
        self.calls[kind] += 1
        late = self.calls[kind] - self.number
        due = kind == self.kind and (late >= 0 if self.manner == "from then on" else late == 0)
        if due:
            self.struck.append(path)
        return due

    @property
    def takes_effect(self):
        return self.manner == MANNERS[2] and self.kind in ("write", "rename", "remove")


class OnDisk:
    sample = 4

    def __init__(self, home):
        self.home = home

    def copy(self, path):
        return OnDisk(shutil.copytree(self.home, path))

    def results(self):
        folder = self.home / "results"
        files = (path for path in folder.rglob("*") if path.is_file())
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}

    def run(self, fault=None):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(folders, "RETRY_SECONDS", ())
            self.arm(patch, fault or Fault())
            return command("run", self.home, "--direct", "--workers", 1)

    def arm(self, patch, fault):
        def failing(module, name, kind_of):
            real = getattr(module, name)

            def call(path, *more, **options):
                ours = str(path).startswith(str(self.home))
                if not (ours and fault.is_due(kind_of(*more, **options), str(path))):
                    return real(path, *more, **options)
                if fault.takes_effect and (file := real(path, *more, **options)):
                    file.close()
                raise OSError(errno.EIO, os.strerror(errno.EIO), str(path))

            patch.setattr(module, name, call)

        for module in (builtins, io):
            failing(module, "open", lambda mode="r", *_, **__: "read" if "r" in mode else "write")
        kinds = {"scandir": "list", "listdir": "list", "stat": "stat", "replace": "rename"}
        kinds |= {"rename": "rename", "remove": "remove", "unlink": "remove"}
        for name, kind in kinds.items():
            failing(os, name, lambda *_, kind=kind, **__: kind)


class InBucket(OnDisk):
    """Logs, store and results at a URL. An object store has no renaming."""

    sample = 1

    def __init__(self, home, s3):
        self.home, self.s3, self.bucket = home, s3, f"field-{uuid.uuid4().hex}"
        self.held = None
        s3.create_bucket(Bucket=self.bucket)

    def objects(self, prefix=""):
        listed = self.s3.list_objects_v2(Bucket=self.bucket, Prefix=prefix).get("Contents", ())
        return {
            item["Key"].removeprefix(prefix): self.s3.get_object(
                Bucket=self.bucket, Key=item["Key"]
            )["Body"].read()
            for item in listed
        }

    def copy(self, path):
        """The same bucket, put back as it was at first: wells are remembered by their URLs."""
        if self.held is None:
            self.held = self.objects()
            time.sleep(1)  # S3's times are in seconds, and every copy must look equally new
        for item in self.s3.list_objects_v2(Bucket=self.bucket)["Contents"]:
            if item["Key"] not in self.held:
                self.s3.delete_object(Bucket=self.bucket, Key=item["Key"])
        for key, data in self.held.items():
            self.s3.put_object(Bucket=self.bucket, Key=key, Body=data)
        self.home = shutil.copytree(self.home, path)
        return self

    def results(self):
        return self.objects("results/")

    def arm(self, patch, fault):
        from aiobotocore.client import AioBaseClient
        from botocore.exceptions import ClientError

        kinds = {"ListObjectsV2": "list", "GetObject": "read", "HeadObject": "stat"}
        kinds |= {"PutObject": "write", "DeleteObject": "remove", "DeleteObjects": "remove"}

        async def call(client, operation, given, real=AioBaseClient._make_api_call):
            if not fault.is_due(kinds.get(operation), given.get("Key", given.get("Prefix"))):
                return await real(client, operation, given)
            if fault.takes_effect:
                await real(client, operation, given)
            raise ClientError({"Error": {"Code": "ServiceUnavailable"}}, operation)

        patch.setenv("FIELD", f"s3://{self.bucket}")
        patch.setattr(AioBaseClient, "_make_api_call", call)
        if not fault.kind:  # a claim that the last run could not remove has expired by now
            patch.setattr(lock, "_is_alive", lambda *_: False)


def rows(results, well):
    """What the results say of a well: its summary and curves, without the marks of staleness."""
    summary = pd.read_parquet(io.BytesIO(results["summary.parquet"])).query("WELL == @well")
    curves = pd.read_parquet(io.BytesIO(results[f"curves/{well}.parquet"]))
    return [
        frame.drop(columns="STALE", errors="ignore").to_csv(index=False)
        for frame in (summary, curves)
    ]


def assert_right(results, clean):
    """The search for files that the project does not use may fail, if a message says so."""
    lines = results["messages.csv"].splitlines(keepends=True)
    others = b"".join(line for line in lines if b"new files were not looked for" not in line)
    if others != results["messages.csv"]:
        results = results | {"messages.csv": others}
        results |= {name: clean[name] for name in ("messages.parquet", LEDGER)}
    assert results == clean, "the status is 0"


def assert_whole_or_marked(results, before, clean):
    results = {name: data for name, data in results.items() if not name.endswith(".partial")}
    tables = {
        name: pd.read_parquet(io.BytesIO(data))
        for name, data in results.items()
        if name.endswith(".parquet")
    }
    if all(results.get(name) == data for name, data in before.items()):
        return
    status = tables["wells.parquet"].set_index("WELL")["STATUS"]
    # A new file that cannot be read fails under its own name, and has no results.
    assert status.get("run", "none") == "none"
    assert {"A", "B"} <= set(status.index) <= {"A", "B", "C", "D", "run"}
    for well in "AB":
        found, old, new = (rows(each, well) for each in (results, before, clean))
        if "UNFINISHED" in results:
            assert all(part in known for part, *known in zip(found, old, new, strict=True))
        elif status[well] == "stale":
            assert tables["summary.parquet"].query("WELL == @well")["STALE"].all()
            assert found[0] in (old[0], new[0])
            assert found[1] in (old[1], new[1])
        else:
            assert (status[well], found) == ("current", new)


@pytest.fixture(
    scope="module", params=["disk", pytest.param("s3", marks=pytest.mark.xdist_group("s3_faults"))]
)
def rollout(request, tmp_path_factory):
    """A field in which a parameter has changed, C has left and D has come; and clean results."""
    project = planted_project(tmp_path_factory.mktemp("field"), "ABCD", samples=60)
    logs = {
        f"logs/{well}/run.las": (project.folder / entry.pop("logs")).read_bytes()
        for well, entry in project.data["wells"].items()
    }
    project.set("wells", {"A": project.data["wells"]["A"]})
    remote = request.param == "s3"
    project.set("logs", "${FIELD}/logs/*/*.las" if remote else "logs/*/*.las")
    if remote:
        project.set("store", "${FIELD}/store").set("results", "${FIELD}/results")

    def with_logs(site, wells):
        root = folders.Folder(f"s3://{site.bucket}" if remote else str(site.home))
        for name, data in logs.items():
            root.write(name, data) if name.split("/")[1] in wells else root.remove(name)
        return site

    def new_site(home):
        return InBucket(home, request.getfixturevalue("s3")) if remote else OnDisk(home)

    empty = shutil.copytree(project.folder, tmp_path_factory.mktemp("clean") / "field")
    pending = with_logs(new_site(project.folder), "ABC")
    assert pending.run().status == 0
    project.set("parameters", "saturation", "n", 2.4)
    shutil.copy(project.file, empty)
    clean = with_logs(new_site(empty), "ABD")
    assert clean.run().status == 0
    before = pending.results()
    whole = with_logs(pending, "ABD").copy(tmp_path_factory.mktemp("whole") / "field")
    counted = Fault()
    assert whole.run(counted).status == 0
    assert whole.results() == clean.results()
    return pending, before, clean.results(), counted.calls


@pytest.mark.parametrize("kind", ["list", "stat", "read", "write", "rename", "remove"])
def test_run_ends_right_or_says_that_it_failed_and_the_next_is_clean(rollout, kind, tmp_path):
    pending, before, clean, calls = rollout
    if kind == "rename" and isinstance(pending, InBucket):
        assert not calls[kind]
        return
    faults = [Fault(kind, n + 1, manner) for n in range(calls[kind]) for manner in MANNERS]
    faults = [fault for fault in faults if fault.manner != MANNERS[2] or fault.takes_effect]
    if not EVERY_FAULT:
        faults = random.Random(16).sample(faults, min(pending.sample, len(faults)))
    wrong = []
    for fault in faults:
        site = pending.copy(tmp_path / uuid.uuid4().hex / "field")
        try:
            if site.run(fault).status == 0:
                assert_right(site.results(), clean)
            else:
                assert_whole_or_marked(site.results(), before, clean)
            assert (site.run().status, site.results()) == (0, clean), "the next run"
        except Exception as error:
            wrong.append(f"{kind} {fault.number} {fault.manner} {fault.struck[:1]}: {error!r:.300}")
    assert any(fault.struck for fault in faults)
    assert not wrong, "\n".join(wrong)
