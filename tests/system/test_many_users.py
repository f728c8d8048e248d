"""Twenty users read and save while the network is being ranked."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta

import pytest

from tests.support.homes import Caller, wait_for

pytestmark = pytest.mark.system
USERS, BRIDGES, MOST_ROUNDS, MOST_SECONDS = 20, 12_000, 40, 240
PASSWORD = "a long test passphrase"


def test_nobody_sees_an_error(home_on_either, generated):
    home = home_on_either
    home.run("load", *generated(BRIDGES))
    home.run("worker", "--once")
    token = home.token()
    home.python(
        f"from core.models.accounts import User; User.objects.create_user('e', password='{PASSWORD}', role='engineer')"
    )
    url = home.serve().url
    admin, session = Caller(url, token), Caller(url).sign_in("e", PASSWORD).cookies
    job = admin.post("/api/v1/ranking/refresh/").json()["id"]
    wait_for(lambda: admin.jobs(status="running"))
    deadline = time.monotonic() + MOST_SECONDS

    def work(pk):
        browser, script, statuses = Caller(url), Caller(url, token), Counter()
        browser.cookies.update(session)
        for turn in range(MOST_ROUNDS):
            visit = {"date": date(2025, 1, 1) + timedelta(turn), "deck": 5, "submit": ""}
            visit |= {"defects-TOTAL_FORMS": 0, "defects-INITIAL_FORMS": 0}
            answers = [
                browser.get("/ranking/"),
                browser.submit(f"/bridges/{pk}/inspections/add/", visit, allow_redirects=False),
                script.patch(f"/api/v1/bridges/{pk}/", json={"adt": 1000 + turn}),
                browser.get(f"/bridges/{pk}/"),
            ]
            statuses[tuple(answer.status_code for answer in answers)] += 1
            if (
                time.monotonic() > deadline
                or script.get(f"/api/v1/jobs/{job}/").json()["status"] != "running"
            ):
                break
        return statuses

    with ThreadPoolExecutor(USERS) as pool:
        rounds = sum(pool.map(work, range(1, USERS + 1)), Counter())
    assert set(rounds) == {(200, 302, 200, 200)}
    assert admin.get("/api/v1/inspections/?status=submitted").json()["count"] == rounds.total()
    admin.wait_until_idle()
    assert not admin.jobs(status="failed")
    assert admin.get(f"/api/v1/ranking/?page_size=1&page={BRIDGES}").json()["results"][0]["rank"] == BRIDGES
