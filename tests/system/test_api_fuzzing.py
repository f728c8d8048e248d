"""schemathesis against the OpenAPI document, on a server with the demo's data."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.homes import Caller

pytestmark = pytest.mark.system


def test_the_schema_is_complete(make_home):
    assert "/api/v1/ranking/" in make_home().run("spectacular", "--fail-on-warn", "--validate").stdout


def test_no_request_causes_a_server_error(demo_home):
    token = demo_home.token()
    server = demo_home.serve("--no-worker")
    (demo_home.folder / "schema.yaml").write_bytes(Caller(server.url, token).get("/api/schema/").content)
    options = {
        "--url": server.url,
        "--header": f"Authorization: Token {token}",
        "--checks": "not_a_server_error",
        "--phases": "coverage,fuzzing",
        "--max-examples": "15",
        "--seed": "1",
        "--request-timeout": "120",
        "--suppress-health-check": "all",
        "--generation-database": "none",
    }
    command = [
        Path(sys.executable).with_name("schemathesis"),
        "run",
        "schema.yaml",
        *sum(options.items(), ()),
    ]
    done = subprocess.run(
        command,
        cwd=demo_home.folder,
        capture_output=True,
        text=True,
        env=demo_home.environment | {"NO_PROXY": "127.0.0.1"},
    )
    assert done.returncode == 0, f"{done.stdout[-12_000:]}\n{server.log.read_text()[-6_000:]}"
