"""The recipes of docs/integrations.md, each against the real extension."""

import shutil
import subprocess
import time
from contextlib import ExitStack

import psycopg
import pytest

from harness.examples import ROOT, examples, run_page
from harness.queries import one_row
from harness.server import throwaway_server

PAGE = "docs/integrations.md"


def install_package(server, name, folder):
    """Installing a Debian package would bring a cluster with it, so it is only unpacked."""
    with server.connect() as db:
        package = f"postgresql-{db.info.server_version // 10000}-{name}"
        folders = dict(db.execute("SELECT name, setting FROM pg_config").fetchall())
    subprocess.run([ROOT / "scripts/setup", "unpack", package, folder], check=True)
    for library in folder.rglob("*.so"):
        shutil.copy(library, folders["PKGLIBDIR"])
    scripts = next(folder.rglob("extension"))
    shutil.copytree(scripts, f"{folders['SHAREDIR']}/extension", dirs_exist_ok=True)


def skip_without(server, extension):
    """Only for an extension that a test cannot install, since neither Debian 12 nor PyPI has it."""
    with server.connect() as db:
        available = "SELECT FROM pg_available_extensions WHERE name = %s"
        if not db.execute(available, (extension,)).rowcount:
            pytest.skip(f"{extension} is not installed in the PostgreSQL of PG_CONFIG")


def restart_with(server, settings):
    with server.connect() as db:
        db.execute("DROP EXTENSION platodb")
    with (server.data_folder / "postgresql.conf").open("a") as file:
        file.writelines(f"{name} = '{value}'\n" for name, value in settings.items())
    server.stop()
    server.start()


@pytest.mark.long
def test_pg_cron_commits_what_it_can_and_reports_the_rest(own_server, tmp_path):
    install_package(own_server, "cron", tmp_path)
    settings = {"shared_preload_libraries": "pg_cron", "cron.host": own_server.host}
    restart_with(own_server, settings)
    run_page(own_server, PAGE, section="pg_cron")
    with own_server.connect() as db:
        db.execute("""INSERT INTO readings VALUES (1, '2031-01-01', 1), (2, '2031-01-01', 1),
                                                  (2, '2031-01-01', 2)""")
        # The page's own schedule may have started a run before those rows came.
        inserted = one_row(db, "SELECT now()")
        db.execute("SELECT cron.alter_job(jobid, schedule => '* * * * *') FROM cron.job")
        ended = """SELECT status, return_message FROM cron.job_run_details
                   WHERE start_time > %s AND end_time IS NOT NULL"""
        deadline = time.monotonic() + 600
        while not (run := db.execute(ended, inserted).fetchone()):
            assert time.monotonic() < deadline
            time.sleep(0.5)
        assert run.status == "failed"
        assert "appears more than once" in run.return_message
        assert db.execute("SELECT sensor FROM readings_trees").fetchall() == [(1,)]


def test_trees_outlive_the_partitions_that_pg_partman_drops(own_server, tmp_path):
    install_package(own_server, "partman", tmp_path)
    restart_with(own_server, {})
    run_page(own_server, PAGE, section="pg_partman")
    with own_server.connect() as db:
        assert one_row(db, "SELECT count(*) FROM readings")[0] < 200
        db.execute("""INSERT INTO readings VALUES (1, now() - interval '9 days', 0),
                                                  (1, now() + interval '1 min', 0)""")
        db.execute("CALL segtree_maintain('readings_trees')")
        points = "SELECT sum(n) FROM readings_trees, segtree_info(temperature)"
        assert one_row(db, points)[0] == 241


def check_refusal(db, conversion, cause):
    """Such a table is refused, even if it is empty. Leaves a tracked plain table, `later`."""
    db.execute(f"CREATE TABLE empty (LIKE readings); SELECT {conversion.format('empty')}")
    track = "SELECT segtree_track('{}', 'ts', '{{sensor}}', '{{temperature}}', '1 day')"
    for table in ("readings", "empty"):
        with pytest.raises(psycopg.errors.WrongObjectType, match=cause):
            db.execute(track.format(table))
    db.execute(f"CREATE TABLE later AS TABLE readings; {track.format('later')}")


def exact_correlation(db):
    pairs = "(SELECT ts, temperature FROM readings WHERE sensor = {} OFFSET 0)"
    joined = f"{pairs.format(1)} AS a JOIN {pairs.format(2)} AS b USING (ts)"
    return one_row(db, f"SELECT corr(a.temperature, b.temperature) FROM {joined}")[0]


@pytest.mark.long
def test_continuous_aggregates_of_timescaledb_outlive_its_chunks(own_server):
    settings = {"shared_preload_libraries": "timescaledb", "timescaledb.max_background_workers": 0}
    skip_without(own_server, "timescaledb")
    restart_with(own_server, settings | {"timescaledb.telemetry_level": "off"})
    run_page(own_server, PAGE, section="TimescaleDB")
    with own_server.connect() as db:
        exact = exact_correlation(db)
        jobs = "SELECT job_id FROM timescaledb_information.jobs WHERE job_id >= 1000 ORDER BY 1"
        for (job,) in 2 * db.execute(jobs).fetchall():
            db.execute(f"CALL run_job({job})")
        assert one_row(db, "SELECT count(*) FROM readings")[0] < 2 * 32 * 144
        r = one_row(db, examples(PAGE, "TimescaleDB")[0].split("\n\n")[-1])
        assert abs(r.answer - exact) <= r.bound <= 0.01
        assert one_row(db, "SELECT sum(n) FROM months, segtree_info(temp)")[0] == 2 * 60 * 144
        conversion = "create_hypertable('{}', by_range('ts'), migrate_data => true)"
        check_refusal(db, conversion, "hypertable")
        before = db.execute("TABLE later_trees").rowcount
        db.execute(f"SELECT {conversion.format('later')}")
        with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState, match="hypertable"):
            db.execute("SELECT segtree_refresh('later_trees')")
        assert db.execute("TABLE later_trees").rowcount == before > 0
        db.execute("SELECT segtree_untrack('later_trees')")


def check_zones(db):
    """The documented forms of a range mean the same to a worker, whatever the client's zone."""
    db.execute("""CREATE TABLE plain (sensor integer, temp segtree);
                  SELECT create_distributed_table('plain', 'sensor', colocate_with => 'readings');
                  INSERT INTO plain SELECT sensor, segtree_agg(ts AT TIME ZONE 'UTC', temperature)
                                    FROM readings GROUP BY 1;
                  SET TimeZone = 'Asia/Tokyo'""")
    ranged = "plain, approx_sum(temp, 0.1, since => timestamp '2025-06-03 23:00')"
    text = "days, approx_query($$sum(a, '2025-06-04 08:00+09', 'infinity')$$, 0.1, temp)"
    for call in (ranged, text):
        assert one_row(db, f"SELECT sum(n) FROM {call}")[0] == 8 * 60
    db.execute("RESET TimeZone")


@pytest.mark.long
def test_the_workers_of_citus_build_and_merge_trees():
    with ExitStack() as stack:
        coordinator, *workers = servers = [stack.enter_context(throwaway_server()) for _ in "abc"]
        for server in servers:
            settings = {"shared_preload_libraries": "citus", "citus.local_hostname": server.host}
            skip_without(server, "citus")
            restart_with(server, settings | {"citus.enable_statistics_collection": "off"})
            with server.connect() as db:
                db.execute("CREATE EXTENSION citus")
        db = stack.enter_context(coordinator.connect())
        db.execute("SELECT citus_set_coordinator_host(%s)", (coordinator.host,))
        for worker in workers:
            db.execute("SELECT citus_add_node(%s, 5432)", (worker.host,))
        run_page(coordinator, PAGE, section="Citus")

        build, ask = examples(PAGE, "Citus")
        refresh = build.split("\n\n")[-1]
        assert "Citus INSERT" not in str(db.execute(f"EXPLAIN {refresh}").fetchall())
        db.execute(f"UPDATE readings SET temperature = 0 WHERE ts < '2025-06-02'; {refresh}")
        r = one_row(db, ask)
        assert abs(r.answer - exact_correlation(db)) <= r.bound <= 0.01
        check_zones(db)
        check_refusal(db, "create_distributed_table('{}', 'sensor')", "Citus")
        with pytest.raises(psycopg.Error, match="trigger"):
            db.execute("SELECT create_distributed_table('later', 'sensor')")
        db.execute("CALL segtree_maintain('later_trees')")
