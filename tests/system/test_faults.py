"""Power cuts and full disks. Nothing is half stored, the last ranking stays, and a job runs again or fails visibly."""

import os
import subprocess

import pytest

from tests.support.availability import unavailable
from tests.support.homes import Caller, wait_for

pytestmark = pytest.mark.system
FEW, MANY = 40, 15_000


def count(caller, what):
    return caller.get(f"/api/v1/{what}/?page_size=1").json()["count"]


def upload(caller, paths):
    return caller.post(
        "/api/v1/uploads/", files=[("files", (path.name, path.read_bytes())) for path in paths]
    )


def test_the_server_and_its_worker_are_killed_in_an_import_a_ranking_and_a_plan(home_on_either, generated):
    home = home_on_either
    home.run("load", *generated(FEW))
    home.run("worker", "--once")
    token = home.token()
    server = home.serve()
    caller = Caller(server.url, token)

    def cut_the_power_during(kind, check_the_wreck):
        nonlocal server, caller
        job = wait_for(lambda: caller.jobs(kind=kind, status="running"))[0]
        home.kill(server)
        server = home.serve()
        caller = Caller(server.url, token)
        assert caller.get(f"/api/v1/jobs/{job['id']}/").json()["status"] == "running"
        check_the_wreck()
        assert wait_for(
            lambda: caller.jobs(kind=kind, status="done")[:1] == caller.jobs(kind=kind)[:1], seconds=400
        )

    def nothing_is_imported():
        assert (count(caller, "bridges"), count(caller, "inspections"), count(caller, "ranking")) == (
            FEW,
        ) * 3

    def the_last_ranking_stays():
        assert (count(caller, "bridges"), count(caller, "ranking")) == (MANY, FEW)

    def there_is_no_part_of_a_plan():
        assert count(caller, "projects") == 0

    assert upload(caller, generated(MANY)).status_code == 202
    cut_the_power_during("load", nothing_is_imported)
    cut_the_power_during("ranking", the_last_ranking_stays)
    assert count(caller, "ranking") == MANY

    terms = {"name": "Test", "first_year": 2030, "years": 2, "budget": 5e7, "time_limit": 20}
    programme = caller.post("/api/v1/programmes/", json=terms).json()
    kind = caller.post(f"/api/v1/programmes/{programme['id']}/solve/").json()["kind"]
    cut_the_power_during(kind, there_is_no_part_of_a_plan)
    assert count(caller, "projects") > 0


def test_a_running_job_can_be_cancelled(make_home, generated):
    home = make_home(BETASPAN_CHUNK_SIZE="200")
    home.run("load", *generated(MANY))
    caller = Caller(home.serve().url, home.token())
    job = wait_for(lambda: caller.jobs(status="running"))[0]
    caller.post(f"/api/v1/jobs/{job['id']}/cancel/")
    caller.wait_until_idle()
    assert (caller.jobs()[0]["status"], count(caller, "ranking")) == ("cancelled", 0)


@pytest.fixture
def small_disk(tmp_path):
    """Where the first home of `make_home` will be. List this fixture first, so that it is unmounted last."""
    folder = tmp_path / "home-0"
    folder.mkdir()
    if os.geteuid() or subprocess.run(["mount", "-t", "tmpfs", "-o", "size=40m", "tmpfs", folder]).returncode:
        unavailable("mounting a small disk needs root")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def test_a_disk_that_fills_during_an_upload(small_disk, make_home, generated):
    home = make_home()
    home.run("load", *generated(FEW))
    caller, files = Caller(home.serve().url, home.token()), generated(MANY)
    caller.wait_until_idle()

    def leave_free(size):
        (small_disk / "ballast").unlink(missing_ok=True)
        disk = os.statvfs(small_disk)
        (small_disk / "ballast").write_bytes(bytes(disk.f_bavail * disk.f_bsize - size))

    leave_free(files[0].stat().st_size // 2)  # too little for the file
    refused = upload(caller, files)
    assert (refused.status_code, "disk is full" in refused.json()["detail"]) == (507, True)
    assert not [path for path in (small_disk / "uploads").rglob("*") if path.is_file()]

    leave_free(
        sum(path.stat().st_size for path in files) + 400_000
    )  # enough for the file, but not for its rows
    assert upload(caller, files).status_code == 202
    caller.wait_until_idle()
    assert "disk is full" in caller.jobs(status="failed")[0]["message"]
    assert (count(caller, "bridges"), count(caller, "ranking")) == (FEW, FEW)

    (small_disk / "ballast").unlink()
    upload(caller, files)
    wait_for(lambda: count(caller, "bridges") == MANY)
