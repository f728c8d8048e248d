import os
import uuid
from urllib.parse import urlsplit

import numpy as np
import psycopg
import pytest

from betaspan.demo.generate import inventory
from tests.support.availability import unavailable
from tests.support.homes import Home


@pytest.fixture
def make_home(tmp_path):
    homes = []

    def make(**options):
        homes.append(Home(tmp_path / f"home-{len(homes)}", **options))
        return homes[-1]

    yield make
    for home in homes:
        home.stop()


@pytest.fixture
def postgres_url():
    """A new, empty database on the server that TEST_POSTGRES_URL names."""
    server = os.environ.get("TEST_POSTGRES_URL") or unavailable(
        "TEST_POSTGRES_URL names no PostgreSQL server"
    )
    name = f"betaspan_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        yield urlsplit(server)._replace(path=f"/{name}").geturl()
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def redis_url():
    return os.environ.get("TEST_REDIS_URL") or unavailable("TEST_REDIS_URL names no Redis server")


@pytest.fixture(params=["sqlite", "postgresql"])
def home_on_either(request, make_home):
    return make_home(
        **({"DATABASE_URL": request.getfixturevalue("postgres_url")} if request.param != "sqlite" else {})
    )


@pytest.fixture
def generated(tmp_path):
    """generated(count) writes a table of bridges and one of inspections."""

    def write(count):
        rng = np.random.default_rng(count)
        bridges = inventory(count, 2025, rng)
        visits = bridges[["bridge_id"]].assign(
            date="2024-05", superstructure=rng.integers(4, 9, count), substructure=7
        )
        paths = tmp_path / f"bridges-{count}.csv", tmp_path / f"inspections-{count}.csv"
        bridges.to_csv(paths[0], index=False)
        visits.to_csv(paths[1], index=False)
        return paths

    return write


@pytest.fixture(scope="session")
def demo_backup(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("demo"))
    home.python("from betaspan.demo.build import build; build(80)")
    home.run("backup", home.folder / "demo.zip")
    return home.folder / "demo.zip"


@pytest.fixture
def demo_home(make_home, demo_backup):
    home = make_home()
    home.run("restore", demo_backup)
    return home
