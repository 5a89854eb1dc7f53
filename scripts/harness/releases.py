"""Earlier releases of the extension, and what they store.

`python -m harness.releases VERSION` has that release write its fixtures in tests/server/released.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from harness.examples import ROOT, run_script
from harness.server import Server, throwaway_server

RELEASED = ROOT / "tests" / "server" / "released"
# The variables of trackings.sql in the committed dumps.
SPARSE = {"spacing": "3 h", "step": "6 h"}


def build_release(version: str) -> Path:
    """Gives the folder of the release's library, control file and scripts."""
    script = ROOT / "scripts" / "old-release"
    return Path(subprocess.check_output([script, version], text=True).strip())


def install_files(server: Server, built: Path) -> None:
    """Copies a build's files over those that a server has, and restarts the server."""
    with server.connect() as db:
        folders = dict(db.execute("SELECT name, setting FROM pg_config").fetchall())
    server.stop()
    for file in built.iterdir():
        is_library = file.suffix == ".so"
        folder = folders["PKGLIBDIR"] if is_library else f"{folders['SHAREDIR']}/extension"
        Path(shutil.copy(file, folder)).chmod(0o755 if is_library else 0o644)
    server.start()


def go_back_to(server: Server, version: str) -> None:
    """Replaces the extension of an empty server by an earlier release, library and all."""
    with server.connect() as db:
        db.execute("DROP EXTENSION platodb")
    install_files(server, build_release(version))
    with server.connect() as db:
        db.execute("CREATE EXTENSION platodb")


def store_trackings(server: Server, variables: dict[str, str]) -> None:
    run_script(server, "CREATE ROLE keeper;" + (RELEASED / "trackings.sql").read_text(), variables)


def write_fixtures(version: str) -> None:
    shutil.copy(build_release(version) / f"platodb--{version}.sql", RELEASED)
    with throwaway_server() as server:
        go_back_to(server, version)
        store_trackings(server, SPARSE)
        track = "segtree_track('readings', 'ts', '{room}', '{temperature, humidity}', '1 day')"
        run_script(server, f"{(RELEASED / 'readings.sql').read_text()} SELECT {track}")
        # The rows of readings.sql are many, and a test can make them again.
        dump = server.client("pg_dump", "--exclude-table-data=readings").decode()
    statements = re.sub(r"^(--.*|\\(un)?restrict .*|)\n", "", dump, flags=re.MULTILINE)
    heading = f"-- Dumped from release {version}, by scripts/harness/releases.py.\n"
    (RELEASED / f"dump-{version}.sql").write_text(heading + statements)


if __name__ == "__main__":
    write_fixtures(sys.argv[1])
