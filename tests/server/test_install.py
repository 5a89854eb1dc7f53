"""Installed from the package, or from a clone elsewhere, the README's first example runs."""

import os
import shutil
import subprocess
from pathlib import Path

import psycopg
import pytest

from harness.examples import ROOT, run_page
from harness.queries import one_row


@pytest.fixture
def folders(own_server):
    """Where the server looks for an extension's library and scripts, with ours taken away."""
    with own_server.connect() as db:
        db.execute("DROP EXTENSION platodb")
        known = dict(db.execute("SELECT name, setting FROM pg_config").fetchall())
        library, scripts = Path(known["PKGLIBDIR"]), Path(known["SHAREDIR"], "extension")
        for path in [*library.glob("platodb*"), *scripts.glob("platodb*")]:
            path.unlink()
        with pytest.raises(psycopg.Error, match="not available"):
            db.execute("CREATE EXTENSION platodb")
    return library, scripts


def check_first_example(server):
    assert "attic" in run_page(server, "README.md")
    with server.connect() as db:
        assert one_row(db, "SELECT every(met) FROM trees, approx_corr(temp, hum, 0.01)")[0]


@pytest.mark.long
def test_from_the_package(own_server, folders, tmp_path):
    package = subprocess.check_output([ROOT / "scripts/package"], text=True).strip()
    subprocess.run(["dpkg-deb", "--extract", package, tmp_path], check=True)
    for source, folder in zip(
        ("usr/lib/postgresql/*/lib", "usr/share/postgresql/*/extension"), folders, strict=True
    ):
        shutil.copytree(next(tmp_path.glob(source)), folder, dirs_exist_ok=True)
    check_first_example(own_server)


@pytest.mark.usefixtures("folders")
@pytest.mark.long
def test_from_a_clone(own_server, tmp_path):
    """The clone is of the files as they are now. It borrows the compiled dependencies."""
    origin = tmp_path / "origin"
    shutil.copytree(ROOT, origin, ignore=shutil.ignore_patterns(".git", "target"))
    author = ["-c", "user.name=test", "-c", "user.email=test@invalid", "-c", "commit.gpgsign=false"]
    for command in (
        ["init", "--quiet"],
        ["add", "."],
        ["commit", "--quiet", "--message=PlatoDB"],
        ["clone", "--quiet", origin.as_uri(), tmp_path / "clone"],
    ):
        subprocess.run(["git", *author, *command], cwd=origin, check=True)
    shutil.copytree(ROOT / "target/release", tmp_path / "clone/target/release")
    pg_config = subprocess.check_output(
        ["bash", "-c", "source scripts/common.sh; find_pg_config"], cwd=ROOT, text=True
    ).strip()
    install = [
        "make",
        "install",
        f"PG_CONFIG={pg_config}",
        f"DESTDIR={own_server.folder / 'install'}",
    ]
    environment = os.environ | {"MAKEFLAGS": "", "PLATODB_UNOPTIMISED": "platodb"}
    subprocess.run(install, cwd=tmp_path / "clone", check=True, env=environment)
    check_first_example(own_server)
