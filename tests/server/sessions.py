"""Roles, a hostile search path, and waiting for other sessions."""

import time

from harness.queries import one_row

HOSTILE_PATH = "trap, pg_temp, pg_catalog, public"

# A schema with an operator, a function or a type of each name that internal SQL could use. Any use
# of one is an error. The operators also have another result type than the built-in ones.
TRAPS = """
    CREATE SCHEMA trap; GRANT USAGE ON SCHEMA trap TO PUBLIC;
    CREATE FUNCTION trap.spring() RETURNS bigint LANGUAGE plpgsql
        AS $$ BEGIN RAISE 'a trap ran as %', current_user; END $$;
    DO $$
    DECLARE
        kind text;
        name text;
    BEGIN
        FOREACH kind IN ARRAY '{int2, int4, int8, oid, text, name, float8, numeric, timestamptz,
                                tid, regclass, jsonb}'::text[] LOOP
            EXECUTE format('CREATE FUNCTION trap.both(%1$s, %1$s) RETURNS bigint
                            RETURN trap.spring()', kind);
            FOREACH name IN ARRAY '{=, <>, <, >, <=, >=, ||, +, -, /, &}'::text[] LOOP
                EXECUTE format('CREATE OPERATOR trap.%s (LEFTARG = %2$s, RIGHTARG = %2$s,
                                                         FUNCTION = trap.both)', name, kind);
            END LOOP;
            FOREACH name IN ARRAY '{array_agg, abs, min, max, count}'::text[] LOOP
                EXECUTE format('CREATE FUNCTION trap.%s(%s) RETURNS bigint RETURN trap.spring()',
                               name, kind);
            END LOOP;
            EXECUTE format('CREATE DOMAIN trap.%1$I AS pg_catalog.%1$I CHECK (trap.spring() > 0)',
                           kind);
        END LOOP;
    END $$"""


def make_roles(database, *names):
    """Roles belong to the whole server, so each has the database's name in its own."""
    roles = [f"{database.dbname}_{name}" for name in names]
    with database.connect() as db:
        for role in roles:
            db.execute(f"CREATE ROLE {role}; GRANT ALL ON SCHEMA public TO {role}")
    return roles


def wait_until(db, query, parameters=None):
    """The deadline only ends a wait that hangs."""
    deadline = time.monotonic() + 120
    while not one_row(db, query, parameters)[0]:
        assert time.monotonic() < deadline
        time.sleep(0.01)


def wait_until_blocked(db, other):
    wait_until(db, "SELECT pg_blocking_pids(%s)", [other.info.backend_pid])


def terminate(db, pid):
    db.execute("SELECT pg_terminate_backend(%s)", [pid])
    wait_until(db, "SELECT count(*) = 0 FROM pg_stat_get_activity(%s)", [pid])
