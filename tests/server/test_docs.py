"""Every SQL example in the README and the docs runs."""

import re
import shutil
import subprocess
import time

import pytest

from harness.examples import ROOT, examples, run_page
from harness.queries import one_row

PAGES = ["README.md", *(f"docs/{path.name}" for path in sorted((ROOT / "docs").glob("*.md")))]
# These have tests of their own: below, and in test_shards.py.
RUN_ELSEWHERE = {"docs/scaling.md", "docs/tracking.md", "docs/bi.md"}
PLAIN_TYPES = {"text", "float8", "int8", "int4", "bool", "timestamptz", "interval"}


@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page) and page not in RUN_ELSEWHERE]
)
def test_the_examples_of_a_page_run_in_order(database, db, page):
    db.execute("DROP EXTENSION platodb")
    run_page(database, page)
    assert one_row(db, "SELECT count(*) FROM pg_extension WHERE extname = 'platodb'")[0] == 1


def test_a_bi_tool_that_samples_every_view_meets_only_plain_columns(database, db):
    db.execute("DROP EXTENSION platodb")
    run_page(database, "docs/bi.md")
    db.execute("SET ROLE dashboard")
    views = db.execute(
        "SELECT table_name FROM information_schema.tables WHERE table_schema = 'reports'"
    ).fetchall()
    assert len(views) >= 4
    for (view,) in views:
        sample = db.execute(f"SELECT * FROM reports.{view} LIMIT 100")
        assert sample.rowcount > 0
        assert {column.type_display for column in sample.description} <= PLAIN_TYPES


def test_pg_cron_refreshes_as_the_docs_say(own_server, tmp_path):
    with own_server.connect() as db:
        major = db.info.server_version // 10000
        folders = dict(db.execute("SELECT name, setting FROM pg_config").fetchall())
        db.execute("DROP EXTENSION platodb")
        db.execute("ALTER SYSTEM SET shared_preload_libraries = pg_cron")
    # Installing the package would bring a cluster with it, so it is only unpacked.
    subprocess.run(
        [ROOT / "scripts/setup", "unpack", f"postgresql-{major}-cron", tmp_path], check=True
    )
    shutil.copy(next(tmp_path.rglob("pg_cron.so")), folders["PKGLIBDIR"])
    shutil.copytree(
        next(tmp_path.rglob("extension")), f"{folders['SHAREDIR']}/extension", dirs_exist_ok=True
    )
    with (own_server.data_folder / "postgresql.conf").open("a") as settings:
        settings.write("cron.use_background_workers = on\n")
    own_server.stop()
    own_server.start()

    run_page(own_server, "docs/tracking.md", until="segtree_untrack(")
    with own_server.connect() as db:
        db.execute("INSERT INTO readings VALUES ('attic', '2031-01-01', 1, 1)")
        db.execute("SELECT cron.alter_job(jobid, schedule => '* * * * *') FROM cron.job")
        deadline = time.monotonic() + 130
        while db.execute("TABLE segtree_stale").rowcount:
            assert time.monotonic() < deadline, db.execute("TABLE cron.job_run_details").fetchall()
            time.sleep(0.5)
        db.execute(examples("docs/tracking.md")[-1])
        assert db.execute("TABLE segtree_tracked").rowcount == 0


@pytest.mark.parametrize("page", PAGES)
def test_the_links_of_a_page_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]*)", (ROOT / page).read_text()):
        assert ((ROOT / page).parent / target).exists(), target
