-- Rebuilding managed trees, and showing what is stale. tracking.sql describes the parts.

-- Calls task(trees) as the owner of the trees, whose privileges the caller must have.
CREATE FUNCTION segtree_as_owner(trees regclass, task regproc) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;

-- Rebuilds the trees of some whole periods, for the keys of some rows of the log or else for all.
-- It writes only the rows that change, and returns the number of periods that had or have a tree.
CREATE FUNCTION segtree_rebuild(t segtree_tracking_details, since bigint, until bigint, changes text)
RETURNS bigint LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET row_security = off AS $$
DECLARE
    names name[] := @extschema@.segtree_columns(t.trees);
    keys name[] := names[: t.key_count];
    period name := names[t.key_count + 1];
    trees name[] := names[t.key_count + 2 : t.key_count + 1 + cardinality(t.value_columns)];
    source_keys text := @extschema@.segtree_list(t.key_columns, 's.%s');
    source_period text := format('@extschema@.segtree_period(s.%I, %s)', t.time_column, t.period);
    -- Patterns for WHERE, of a time and a list of keys.
    wanted text := concat_ws(' AND ', 'true',
        CASE WHEN since IS NOT NULL THEN '%1$s >= ' || @extschema@.segtree_time_sql(t.axis, '$1') END,
        CASE WHEN until IS NOT NULL THEN '%1$s < ' || @extschema@.segtree_time_sql(t.axis, '$2') END,
        CASE WHEN changes IS NOT NULL THEN '(%2$s) IN (SELECT %3$s FROM unnest($3::%4$s[]) AS c)' END);
    logged_keys text := @extschema@.segtree_list((@extschema@.segtree_columns(t.log))[4 :], 'c.%s');
    aggregates text := @extschema@.segtree_list(t.value_columns, format(
        '@extschema@.segtree_agg(s.%s%s, s.%%s::float8, %s, $5)', replace(quote_ident(t.time_column), '%', '%%'),
        CASE t.axis WHEN 'bigint'::regtype THEN '::bigint' WHEN 'timestamp'::regtype THEN '::timestamp' END,
        CASE t.axis WHEN 'bigint'::regtype THEN '$4' ELSE '@extschema@.segtree_interval($4)' END));
    rebuilt bigint;
BEGIN
    -- Grouping finds the rows that are left over, since it takes NULL keys as equal.
    EXECUTE format($sql$
        WITH fresh (%1$s, %2$s) AS MATERIALIZED (
            SELECT %3$s, %4$s FROM %5$s AS s WHERE %6$s GROUP BY %7$s
        ), gone AS (
            DELETE FROM %8$s WHERE ctid = ANY (ARRAY(
                SELECT max(ctid) FROM (SELECT ctid, %1$s FROM %8$s WHERE %9$s
                                       UNION ALL SELECT NULL, %1$s FROM fresh) AS both_sides
                GROUP BY %1$s HAVING count(*) = count(ctid)))
            RETURNING %10$I
        ), written AS (
            INSERT INTO %8$s AS held (%1$s, %2$s) TABLE fresh
            ON CONFLICT (%1$s) DO UPDATE SET (%2$s) = ROW(%11$s)
            WHERE record_ne(ROW(%12$s), ROW(%11$s))
        )
        SELECT count(*) FROM (SELECT %10$I FROM fresh UNION TABLE gone) AS periods$sql$,
        @extschema@.segtree_list(keys || period), @extschema@.segtree_list(trees),
        concat_ws(', ', source_keys, @extschema@.segtree_time_sql(t.axis, source_period)), aggregates,
        CASE WHEN (SELECT relkind FROM pg_class WHERE oid = t.source) = 'r' THEN 'ONLY ' ELSE '' END || t.source,
        format(wanted, format('s.%I', t.time_column), source_keys, logged_keys, t.log)
            || CASE WHEN since IS NULL OR until IS NULL THEN format(' AND %s IS NOT NULL', source_period) ELSE '' END,
        concat_ws(', ', source_keys, source_period),
        t.trees, format(wanted, quote_ident(period), @extschema@.segtree_list(keys), logged_keys, t.log), period,
        @extschema@.segtree_list(trees, 'excluded.%s'), @extschema@.segtree_list(trees, 'held.%s'))
    INTO rebuilt USING since, until, changes, t.step, t.options;
    RETURN rebuilt;
END $$;

-- SQL that turns some rows of a log, `entries`, into work: spans in order of time, each with the
-- entries whose keys it is for, or NULL for all keys. A span inside another of all keys is left out.
-- The entries are an array as text, since PL/pgSQL needs a field to be of one type for every log.
CREATE FUNCTION segtree_work_sql(t segtree_tracking_details) RETURNS text
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT format($sql$
        SELECT since, until, changes::text, cardinality(changes) AS keys, count(*) OVER () AS total FROM (
            SELECT *, max(coalesce(until, 'Infinity'::numeric)) FILTER (WHERE changes IS NULL) OVER (
                ORDER BY since NULLS FIRST, until DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS covered
            FROM (SELECT since, until, CASE WHEN NOT bool_or(all_keys OR %s) THEN array_agg(e::%s) END AS changes
                  FROM (SELECT DISTINCT * FROM entries) AS e GROUP BY since, until) AS spans
        ) AS spans
        WHERE (coalesce(until, 'Infinity'::numeric) <= covered) IS NOT TRUE
        ORDER BY since NULLS FIRST$sql$,
        -- A list of keys is matched with pg_catalog's =, which finds no NULL and is not every type's own.
        CASE WHEN t.key_count = 0 OR EXISTS (
                SELECT FROM pg_attribute JOIN pg_type AS y ON y.oid = atttypid
                WHERE attrelid = t.log AND attnum > 0 AND y.typtype <> 'e'
                  AND y.typnamespace <> 'pg_catalog'::regnamespace)
            THEN 'true'
            ELSE format('num_nulls(%s) > 0', @extschema@.segtree_list((@extschema@.segtree_columns(t.log))[4 :]))
        END, t.log)
$$;

-- The log is emptied before any row of the source is read. Each rebuild therefore sees all of the
-- changes that were in it, and any change that it does not see has left an entry of its own.
CREATE FUNCTION segtree_refresh_task(relation regclass) RETURNS jsonb
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
SET DateStyle = 'ISO' SET IntervalStyle = postgres SET extra_float_digits = 3 AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_tracking_of(relation);
    work record;
    done bigint := 0;
    rebuilt bigint := 0;
    ignored bigint := 0;
    reported timestamptz := clock_timestamp();
    hint text;
BEGIN
    PERFORM @extschema@.segtree_note_unwatched(t.trees);
    FOR work IN EXECUTE format('WITH entries AS (DELETE FROM %s RETURNING *) %s', t.log, @extschema@.segtree_work_sql(t))
    LOOP
        IF done = 0 THEN
            RAISE NOTICE 'refreshing %: % stale %', t.trees, work.total, CASE work.total WHEN 1 THEN 'span' ELSE 'spans' END;
        ELSIF clock_timestamp() > reported + interval '5 s' THEN
            RAISE NOTICE 'refreshing %: % of % spans done', t.trees, done, work.total;
            reported := clock_timestamp();
        END IF;
        done := done + 1;
        ignored := ignored + (work.since < t.frozen_before IS TRUE)::integer;
        CONTINUE WHEN work.until <= t.frozen_before;
        BEGIN
            rebuilt := rebuilt + @extschema@.segtree_rebuild(t, greatest(work.since, t.frozen_before), work.until, work.changes);
        EXCEPTION WHEN data_exception OR cardinality_violation OR program_limit_exceeded THEN
            -- One bad reading must not hold up every other period.
            GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
            RAISE WARNING USING ERRCODE = SQLSTATE, HINT = coalesce(nullif(hint, ''), 'Correct the rows, and refresh again.'),
                MESSAGE = format('%s stays stale%s: %s', t.trees, ' from ' || @extschema@.segtree_show(t.axis, work.since), SQLERRM);
            IF work.changes IS NULL THEN
                EXECUTE format('INSERT INTO %s VALUES ($1, $2, true)', t.log) USING work.since, work.until;
            ELSE
                EXECUTE format('INSERT INTO %1$s SELECT * FROM unnest($1::%1$s[])', t.log) USING work.changes;
            END IF;
        END;
    END LOOP;
    IF ignored > 0 THEN
        RAISE NOTICE 'ignored the changes before %, where % is frozen', @extschema@.segtree_show(t.axis, t.frozen_before), t.trees;
    END IF;
    RETURN to_jsonb(rebuilt);
END $$;

-- Nothing is known of what such a table held before now, or whether it will be truncated.
CREATE FUNCTION segtree_note_unwatched(relation regclass) RETURNS jsonb
LANGUAGE sql SET search_path = pg_catalog, pg_temp AS $$
    SELECT to_jsonb(count(@extschema@.segtree_note_partition(t, leaf)))
    FROM @extschema@.segtree_tracking_of(relation) AS t, @extschema@.segtree_unwatched(t) AS leaf
$$;

-- Gives a table its TRUNCATE trigger. Naming the trees ties the trigger's life to theirs.
CREATE FUNCTION segtree_watch(t segtree_tracking_details, leaf regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    EXECUTE format('CREATE TRIGGER %1$I BEFORE TRUNCATE ON %2$s WHEN (%3$L::regclass IS NOT NULL) EXECUTE FUNCTION %4$s;'
                   'ALTER TABLE %2$s ENABLE ALWAYS TRIGGER %1$I',
                   t.prefix || 'truncate', leaf, t.trees, t.recorder::regprocedure);
END $$;

-- Watches the partitions that are new, but for any that writers keep busy. Says whether it watched all.
CREATE FUNCTION segtree_watch_new(t segtree_tracking_details) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET lock_timeout = '100ms' AS $$
DECLARE
    leaf regclass;
    watched_all boolean := true;
BEGIN
    FOR leaf IN SELECT @extschema@.segtree_unwatched(t) LOOP
        BEGIN
            PERFORM @extschema@.segtree_watch(t, leaf);
        EXCEPTION WHEN lock_not_available OR insufficient_privilege OR wrong_object_type THEN
            RAISE NOTICE 'partition % stays stale until it can be given a trigger: %', leaf, SQLERRM;
            watched_all := false;
        END;
    END LOOP;
    RETURN watched_all;
END $$;

-- Takes the locks that keep other refreshes out, and the list of partitions still. Neither holds up
-- a reader or a writer.
CREATE FUNCTION segtree_lock(relation regclass) RETURNS segtree_tracking_details
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_tracking_of(relation);
    parent regclass;
BEGIN
    IF NOT pg_has_role(t.owner, 'USAGE') THEN
        RAISE insufficient_privilege USING MESSAGE = format('must be owner of table %s', t.trees);
    END IF;
    IF current_setting('transaction_isolation') NOT IN ('read committed', 'read uncommitted') THEN
        RAISE feature_not_supported USING
            MESSAGE = format('managed trees cannot be maintained at isolation level %s', current_setting('transaction_isolation')),
            HINT = 'Use BEGIN ISOLATION LEVEL READ COMMITTED. Readers and writers may use any level.';
    END IF;
    EXECUTE format('LOCK TABLE %s IN SHARE UPDATE EXCLUSIVE MODE', t.trees);
    FOR parent IN SELECT relid FROM pg_partition_tree(t.source) WHERE NOT isleaf ORDER BY level, relid LOOP
        EXECUTE format('LOCK TABLE ONLY %s IN SHARE UPDATE EXCLUSIVE MODE', parent);
    END LOOP;
    RETURN @extschema@.segtree_tracking_of(t.trees);
END $$;

CREATE FUNCTION segtree_refresh(trees regclass) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_lock(trees);
    rebuilt bigint;
BEGIN
    IF t.problem IS NOT NULL THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('%s cannot be refreshed: %s', t.trees, t.problem),
            HINT = 'After enabling the triggers, call segtree_invalidate. To stop tracking and keep the trees,'
                   ' call segtree_untrack with keep_trees => true.';
    END IF;
    rebuilt := @extschema@.segtree_as_owner(t.trees, '@extschema@.segtree_refresh_task');
    -- This comes last, since a new trigger keeps writers out until the transaction ends.
    IF NOT @extschema@.segtree_watch_new(t) THEN
        PERFORM @extschema@.segtree_as_owner(t.trees, '@extschema@.segtree_note_unwatched');
    END IF;
    RETURN rebuilt;
END $$;
COMMENT ON FUNCTION segtree_refresh IS 'rebuilds the stale periods of managed trees, and counts them';

CREATE FUNCTION segtree_stale_task(relation regclass) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_tracking_of(relation);
    spans jsonb;
BEGIN
    EXECUTE format($sql$WITH entries AS (TABLE %s)
                   SELECT jsonb_agg(jsonb_build_object('first', greatest(since, $1), 'last', until, 'keys', keys))
                   FROM (%s) AS work WHERE (until <= $1) IS NOT TRUE$sql$, t.log, @extschema@.segtree_work_sql(t))
    INTO spans USING t.frozen_before;
    RETURN coalesce(spans, '[]')
        || (SELECT coalesce(jsonb_agg(jsonb_build_object('leaf', leaf::oid)), '[]') FROM @extschema@.segtree_unwatched(t) AS leaf);
END $$;

CREATE VIEW segtree_stale AS
SELECT t.trees,
       CASE WHEN NOT is_integer THEN segtree_show(t.axis, first)::timestamptz END AS since,
       CASE WHEN NOT is_integer THEN segtree_show(t.axis, last)::timestamptz END AS until,
       CASE WHEN is_integer THEN first END AS start, CASE WHEN is_integer THEN last END AS stop,
       keys, leaf::regclass AS new_partition
FROM (SELECT *, axis::oid = 'bigint'::regtype::oid AS is_integer FROM segtree_tracking_details
      WHERE pg_catalog.pg_has_role(owner::oid, 'USAGE') AND source IS NOT NULL OFFSET 0) AS t,
     pg_catalog.jsonb_to_recordset(segtree_as_owner(t.trees, 'segtree_stale_task'))
         AS spans (first bigint, last bigint, keys integer, leaf oid);
COMMENT ON VIEW segtree_stale IS 'what the next segtree_refresh will rebuild, of the trees that you own';
GRANT SELECT ON segtree_stale TO PUBLIC;
