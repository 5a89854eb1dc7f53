"""A Superset of our own on loopback, with a database that is set up as docs/bi.md says."""

import json
import os
import secrets
import socket
import subprocess
import time
import urllib.error
import urllib.request

import pytest

from harness.examples import ROOT, run_page
from harness.server import PASSWORD, listening_server

PROGRAM = ROOT / "target/superset/bin/superset"


class Superset:
    def __init__(self, port):
        self.address, self.headers = (
            f"http://127.0.0.1:{port}",
            {"Content-Type": "application/json"},
        )
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def call(self, path, body=None):
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(f"{self.address}/api/v1/{path}", data, self.headers)
        try:
            return json.load(self.opener.open(request))
        except urllib.error.HTTPError as error:
            raise AssertionError(f"{path}: {error.read().decode()}") from None

    def log_in(self):
        account = {"username": "admin", "password": PASSWORD, "provider": "db"}
        deadline = time.monotonic() + 180
        while True:
            try:
                token = self.call("security/login", account)["access_token"]
                self.headers["Authorization"] = f"Bearer {token}"
                return
            except urllib.error.URLError:
                assert time.monotonic() < deadline, "Superset did not start"
                time.sleep(1)


@pytest.fixture(scope="session")
def server():
    with listening_server() as server:
        with server.connect() as db:
            db.execute("DROP EXTENSION platodb")
            run_page(server, "docs/bi.md")
            db.execute(f"ALTER ROLE dashboard LOGIN PASSWORD '{PASSWORD}'")
        yield server


@pytest.fixture(scope="session")
def superset(tmp_path_factory):
    home = tmp_path_factory.mktemp("superset")
    (home / "config.py").write_text(
        f"SECRET_KEY = {secrets.token_hex()!r}\n"
        "FEATURE_FLAGS = {'ENABLE_TEMPLATE_PROCESSING': True}\n"
        "WTF_CSRF_ENABLED = False\n"
    )
    environment = os.environ | {
        "SUPERSET_HOME": str(home),
        "SUPERSET_CONFIG_PATH": str(home / "config.py"),
        "FLASK_APP": "superset",
        "SCARF_ANALYTICS": "false",
    }
    names = ["--username=admin", "--firstname=a", "--lastname=a", "--email=admin@localhost"]
    for step in (
        ["db", "upgrade"],
        ["fab", "create-admin", *names, f"--password={PASSWORD}"],
        ["init"],
    ):
        subprocess.run([PROGRAM, *step], env=environment, check=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [PROGRAM, "run", "--host=127.0.0.1", f"--port={port}", "--no-reload"]
    with subprocess.Popen(command, env=environment) as process:
        try:
            client = Superset(port)
            client.log_in()
            yield client
        finally:
            process.terminate()


@pytest.fixture(scope="session")
def database(superset, server):
    """Its number in Superset, which connects as the documented role."""
    address = f"postgresql://dashboard:{PASSWORD}@127.0.0.1:{server.port}/postgres"
    return superset.call("database/", {"database_name": "sensors", "sqlalchemy_uri": address})["id"]
