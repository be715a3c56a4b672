import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from lithoflow.storage import disk, lock
from lithoflow.storage.folder import Folder
from tests.projects import command, planted_project


@pytest.mark.parametrize("remote", [False, True])
def test_holders_never_overlap(remote, request, tmp_path):
    folder = Folder(request.getfixturevalue("bucket") if remote else str(tmp_path))
    folder.write("count", b"0")

    def add_one(_):
        with lock.locked(folder, lambda: None):
            count = int(folder.read("count"))
            time.sleep(0.05)
            folder.write("count", b"%d" % (count + 1))

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(add_one, range(3)))
    assert folder.read("count") == b"3"


def test_claim_of_a_killed_run_expires(bucket, monkeypatch):
    folder = Folder(bucket)
    folder.write(f"locks/{0:032}", b"")
    with lock._lease(folder) as held:
        assert not held
    monkeypatch.setattr(lock, "LEASE_SECONDS", 1)
    with lock.locked(folder, lambda: None):
        assert not folder.exists(f"locks/{0:032}")
    assert folder.sizes() == {}


def test_holder_whose_claim_has_expired_never_takes_it_back(bucket):
    folder = Folder(bucket)
    with lock.locked(folder, lambda: None):
        lock.check_held(folder)
        (claim,) = folder.find("locks/*")
        assert not lock._is_alive(folder, claim, now_ns=time.time_ns() + 10**11)
        for attempt in (lambda: lock.check_held(folder), lambda: folder.write("a", b"")):
            with pytest.raises(OSError, match="lost its lock"):
                attempt()
        assert folder.sizes() == {}


@pytest.mark.parametrize("meanwhile", [b"revoked", None])
def test_write_with_a_condition_fails_if_the_file_changes_at_the_last_moment(
    bucket, s3, monkeypatch, meanwhile
):
    import s3fs

    folder, key = Folder(bucket), {"Bucket": bucket.removeprefix("s3://"), "Key": "claim"}
    folder.write("claim", b"first")
    assert folder.rewrite("claim", b"second", folder.stamp("claim"))

    async def call(self, method, *more, real=s3fs.S3FileSystem._call_s3, **options):
        if method == "put_object":
            s3.put_object(**key, Body=meanwhile) if meanwhile else s3.delete_object(**key)
        return await real(self, method, *more, **options)

    monkeypatch.setattr(s3fs.S3FileSystem, "_call_s3", call)
    assert not folder.rewrite("claim", b"third", folder.stamp("claim"))
    assert [folder.read(name) for name in folder.sizes()] == ([meanwhile] if meanwhile else [])


def test_users_file_among_the_claims_is_left_alone(bucket, monkeypatch):
    folder = Folder(bucket)
    folder.write("locks/gates.txt", b"mine")
    monkeypatch.setattr(lock, "LEASE_SECONDS", 1)
    with lock.locked(folder, lambda: None):
        assert folder.read("locks/gates.txt") == b"mine"


def test_run_that_wakes_from_a_long_pause_leaves_a_later_runs_results(
    tmp_path, bucket, monkeypatch
):
    project = planted_project(tmp_path, "A", samples=60).set("store", bucket)
    later = {}

    def pause_once_begun(path, data, real=disk.write):
        real(path, data)
        if path.endswith("UNFINISHED") and not later:
            later["begun"] = True
            for claim in Folder(bucket).find("locks/*"):  # as a run that finds it expired does
                Folder(bucket).remove(claim)
            project.set("parameters", "saturation", "n", 2.6).ran()
            later["results"] = project.published()
            monkeypatch.setattr(lock, "LEASE_SECONDS", 0.1)  # so the pause was longer than that

    monkeypatch.setattr(disk, "write", pause_once_begun)
    finished = command("run", tmp_path, "--direct", "--workers", 1)
    assert project.published() == later["results"]
    assert (finished.status, "lost its lock" in finished.err) == (1, True)
