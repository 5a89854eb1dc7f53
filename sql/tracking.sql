-- Managed trees: one row for each key and period of a source table, kept current by segtree_refresh.
-- docs/tracking.md is the reference. This file has the catalog and the triggers' side;
-- tracking_refresh.sql rebuilds trees, and tracking_setup.sql starts and ends a tracking.
--
-- A tracking is a table of trees, a log of changes, a trigger function, and triggers on the source:
--   *_new, *_old   log the first row of each key and period that a statement touches
--   *_truncate     logs the times of a table or partition that is emptied
--   *_columns      never fires; its column list keeps track of the source's columns through renames
-- Writers only ever append to the log, in their own transaction, so they never wait for each other
-- or for a refresh, and a change is logged if and only if it commits.

CREATE TABLE segtree_tracking (
    trees regclass PRIMARY KEY,
    log regclass NOT NULL,
    key_count integer NOT NULL,
    -- Lengths are in microseconds, or else in the units of an integer time.
    period bigint NOT NULL CHECK (period > 0),
    step bigint,
    options jsonb,
    frozen_before bigint
);
COMMENT ON TABLE segtree_tracking IS 'the settings of each tracking; segtree_tracked shows them';
SELECT pg_catalog.pg_extension_config_dump('segtree_tracking',
    'WHERE (SELECT pg_catalog.count(*) FROM pg_catalog.pg_class WHERE oid IN (trees, log)) = 2');

-- Row security would do, but would make pg_dump fail for all but superusers.
CREATE FUNCTION segtree_guard_tracking() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF EXISTS (SELECT FROM pg_class WHERE oid IN (OLD.trees, NEW.trees, NEW.log)
                                      AND NOT pg_has_role(relowner, 'USAGE'))
        OR TG_OP <> 'DELETE' AND (SELECT count(*) FROM pg_class WHERE oid IN (NEW.trees, NEW.log)) < 2
    THEN
        RAISE insufficient_privilege USING MESSAGE = format('must be owner of table %s', coalesce(OLD.trees, NEW.trees));
    END IF;
    RETURN coalesce(NEW, OLD);
END $$;
CREATE TRIGGER guard BEFORE INSERT OR UPDATE OR DELETE ON segtree_tracking
    FOR EACH ROW EXECUTE FUNCTION segtree_guard_tracking();
GRANT SELECT, INSERT, UPDATE, DELETE ON segtree_tracking TO PUBLIC;

-- Times -------------------------------------------------------------------------------------------

-- The ticks at which the period that holds t starts; NULL if there is none.
CREATE FUNCTION segtree_period(t anyelement, period bigint) RETURNS bigint
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_timestamp(ticks bigint) RETURNS timestamp
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION segtree_interval(ticks bigint) RETURNS interval LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN segtree_timestamp(ticks) - segtree_timestamp(0);

-- SQL for the time, on an axis, that other SQL gives in ticks.
CREATE FUNCTION segtree_time_sql(axis regtype, ticks text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN pg_catalog.format(CASE axis::oid
    WHEN 'bigint'::regtype::oid THEN '%s'
    WHEN 'timestamp'::regtype::oid THEN '@extschema@.segtree_timestamp(%s)'
    ELSE 'timezone(''UTC'', @extschema@.segtree_timestamp(%s))'
END, ticks);

-- A time as a user wrote it, in ticks. It is read under the user's own settings.
CREATE FUNCTION segtree_ticks(axis regtype, given text) RETURNS bigint LANGUAGE sql STABLE
RETURN CASE axis::oid
    WHEN 'bigint'::regtype::oid THEN given::bigint
    WHEN 'timestamp'::regtype::oid THEN segtree_period(given::timestamp, 1)
    ELSE segtree_period(given::timestamptz, 1)
END;

CREATE FUNCTION segtree_show(axis regtype, ticks bigint) RETURNS text LANGUAGE sql STABLE
RETURN CASE axis::oid
    WHEN 'bigint'::regtype::oid THEN ticks::text
    WHEN 'timestamp'::regtype::oid THEN segtree_timestamp(ticks)::text
    ELSE (segtree_timestamp(ticks) AT TIME ZONE 'UTC')::text
END;

-- The catalog -------------------------------------------------------------------------------------

CREATE FUNCTION segtree_columns(relation regclass) RETURNS name[] LANGUAGE sql STABLE
RETURN ARRAY(SELECT attname FROM pg_catalog.pg_attribute
             WHERE attrelid = relation::oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum);

-- Column names, quoted, each put into a pattern, and joined by commas.
CREATE FUNCTION segtree_list(columns name[], pattern text = '%s') RETURNS text LANGUAGE sql IMMUTABLE
RETURN (SELECT pg_catalog.string_agg(pg_catalog.format(pattern, pg_catalog.quote_ident(name)), ', ' ORDER BY place)
        FROM pg_catalog.unnest(columns) WITH ORDINALITY AS c (name, place));

-- Each tracking with all that the catalog knows of it. The source's part is NULL once that is gone.
CREATE VIEW segtree_tracking_details AS
SELECT t.*, owned.relowner::regrole AS owner,
       (SELECT atttypid::regtype FROM pg_catalog.pg_attribute
        WHERE attrelid = t.trees::oid AND attname = (segtree_columns(t.trees))[t.key_count + 1]) AS axis,
       marker.tgrelid::regclass AS source, marker.tgfoid AS recorder,
       pg_catalog.left(marker.tgname, -pg_catalog.length('columns')) AS prefix,
       columns[1] AS time_column, columns[2 : t.key_count + 1] AS key_columns,
       columns[t.key_count + 2 :] AS value_columns,
       CASE WHEN marker.oid IS NULL THEN 'its source, or a tracked column, has been dropped'
            WHEN (SELECT pg_catalog.count(*) FROM pg_catalog.pg_trigger
                  WHERE tgrelid = marker.tgrelid AND tgfoid = marker.tgfoid
                    AND tgtype & 1 = 1 AND tgenabled <> 'D') < 2
            THEN 'its triggers are disabled or have been dropped'
       END AS problem
FROM segtree_tracking AS t
JOIN pg_catalog.pg_class AS owned ON owned.oid = t.trees::oid
LEFT JOIN LATERAL (
    SELECT g.*, ARRAY(SELECT attname FROM pg_catalog.unnest(g.tgattr) WITH ORDINALITY AS c (number, place)
                      JOIN pg_catalog.pg_attribute ON attrelid = g.tgrelid AND attnum = number
                      ORDER BY place) AS columns
    FROM pg_catalog.pg_depend AS d
    JOIN pg_catalog.pg_trigger AS g ON g.oid = d.objid
    JOIN pg_catalog.pg_proc AS p ON p.oid = g.tgfoid
    WHERE d.classid = 'pg_catalog.pg_trigger'::regclass::oid AND d.refclassid = 'pg_catalog.pg_class'::regclass::oid
      AND d.refobjid = t.trees::oid AND g.tgrelid <> t.trees::oid AND g.tgname LIKE 'segtree%columns'
      -- Anyone can name the trees in a trigger of their own.
      AND p.proowner = (SELECT relowner FROM pg_catalog.pg_class WHERE oid = t.log::oid)
      AND p.prosrc LIKE '%segtree\_note\_row%'
    ORDER BY g.oid LIMIT 1
) AS marker ON true;
GRANT SELECT ON segtree_tracking_details TO PUBLIC;

CREATE VIEW segtree_tracked AS
SELECT trees, source, time_column, key_columns, value_columns,
       CASE WHEN axis::oid = 'bigint'::regtype::oid THEN period::text ELSE segtree_interval(period)::text END AS period,
       CASE WHEN axis::oid = 'bigint'::regtype::oid THEN step::text ELSE segtree_interval(step)::text END AS step,
       options, segtree_show(axis, frozen_before) AS frozen_before, problem
FROM segtree_tracking_details;
COMMENT ON VIEW segtree_tracked IS 'every table of managed trees, and what keeps it from being refreshed';
GRANT SELECT ON segtree_tracked TO PUBLIC;

-- The tracking of a table of trees, or the only one of a source.
CREATE FUNCTION segtree_tracking_of(relation regclass) RETURNS segtree_tracking_details
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    matches @extschema@.segtree_tracking_details[] :=
        ARRAY(SELECT t FROM @extschema@.segtree_tracking_details AS t WHERE relation IN (t.trees, t.source));
BEGIN
    IF cardinality(matches) <> 1 THEN
        RAISE undefined_object USING
            MESSAGE = format('%s is not a table of managed trees', coalesce(relation::text, 'NULL')),
            HINT = 'Pass the table that segtree_track returned. The view segtree_tracked lists them.';
    END IF;
    RETURN matches[1];
END $$;

-- Logging -----------------------------------------------------------------------------------------
-- A row of the log is (since, until, all_keys, key, ...): the ticks of whole periods, NULL for no limit.

CREATE FUNCTION segtree_first_touch(log regclass, trees regclass, period bigint, VARIADIC "any")
    RETURNS boolean AS 'MODULE_PATHNAME' LANGUAGE C;
CREATE FUNCTION segtree_note_row(source oid, trigger_name name, changed record) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;

-- Logs all keys for the periods from the one that holds `first` to the one that holds `last`.
CREATE FUNCTION segtree_note_span(t segtree_tracking_details, first bigint, last bigint) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    until numeric := @extschema@.segtree_period(last, t.period)::numeric + t.period;
BEGIN
    EXECUTE format('INSERT INTO %s VALUES ($1, $2, true)', t.log)
    USING @extschema@.segtree_period(first, t.period), CASE WHEN until < 2::numeric ^ 63 THEN until::bigint END;
END $$;

-- Logs the times that a partition holds. It is read through the source, which has the privileges.
CREATE FUNCTION segtree_note_partition(t segtree_tracking_details, leaf regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET row_security = off
SET DateStyle = 'ISO' SET IntervalStyle = postgres SET extra_float_digits = 3 AS $$
DECLARE
    has_rows boolean;
    first bigint;
    last bigint;
BEGIN
    EXECUTE format('SELECT min(%1$I) IS NOT NULL, @extschema@.segtree_period(min(%1$I), 1),'
                   ' @extschema@.segtree_period(max(%1$I), 1) FROM %2$s WHERE %3$s',
                   t.time_column, t.source, coalesce(pg_get_partition_constraintdef(leaf), 'true'))
    INTO has_rows, first, last;
    IF has_rows THEN
        PERFORM @extschema@.segtree_note_span(t, first, last);
    END IF;
END $$;

CREATE FUNCTION segtree_note_truncate(emptied oid, trigger_name name) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details;
BEGIN
    -- A partition that has been detached keeps its trigger, and is nothing to the tracking.
    FOR t IN SELECT d.* FROM pg_trigger AS g JOIN @extschema@.segtree_tracking_details AS d ON d.recorder = g.tgfoid
             WHERE g.tgrelid = emptied AND g.tgname = trigger_name
               AND (d.source = emptied OR d.source IN (SELECT pg_partition_ancestors(emptied)))
    LOOP
        -- An older snapshot would not show all that is about to go.
        IF t.source = emptied OR current_setting('transaction_isolation') <> 'read committed'
            OR row_security_active(t.source) OR NOT has_table_privilege(t.source, 'SELECT')
        THEN
            PERFORM @extschema@.segtree_note_span(t, NULL, NULL);
        ELSE
            PERFORM @extschema@.segtree_note_partition(t, emptied);
        END IF;
    END LOOP;
END $$;

-- The tables that hold a source's rows, and would not tell the tracking if they were truncated.
-- Partitions inherit row triggers but no others, so a new one is among these until a refresh.
CREATE FUNCTION segtree_unwatched(t segtree_tracking_details) RETURNS SETOF regclass LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT oid::regclass FROM pg_catalog.pg_class AS c
    WHERE oid IN (SELECT relid::oid FROM pg_catalog.pg_partition_tree(t.source) UNION SELECT (t).source::oid)
      AND relkind <> 'p'
      AND NOT EXISTS (SELECT FROM pg_catalog.pg_trigger
                      WHERE tgrelid = c.oid AND tgfoid = (t).recorder AND tgtype & 32 = 32)
    ORDER BY oid;
END;
