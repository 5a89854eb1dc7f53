-- Starting, steering and ending a tracking. tracking.sql describes the parts.

-- A period or a step as a user wrote it, in ticks.
CREATE FUNCTION segtree_length(axis regtype, name text, given text) RETURNS bigint
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    ticks bigint;
BEGIN
    IF axis = 'bigint'::regtype THEN
        ticks := given;
    ELSIF extract(year FROM given::interval) <> 0 OR extract(month FROM given::interval) <> 0 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('%s "%s" has months, which have no fixed length', name, given),
            HINT = 'Use days, such as ''30 days''. A day counts as 24 hours.';
    ELSE
        ticks := extract(epoch FROM given::interval) * 1000000;
    END IF;
    IF ticks <= 0 THEN
        RAISE invalid_parameter_value USING MESSAGE = format('%s must be positive, not %s', name, given),
            HINT = 'Pass an interval such as ''1 day'', or for an integer time a number.';
    END IF;
    RETURN ticks;
END $$;

-- Checks a source and its columns, and gives the type of its periods.
CREATE FUNCTION segtree_axis_of(source regclass, time_column text, other_columns text[]) RETURNS regtype
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    missing text;
    time_type regtype;
BEGIN
    IF NOT EXISTS (SELECT FROM pg_class WHERE oid = source AND relkind IN ('r', 'p') AND relpersistence <> 't')
        OR EXISTS (SELECT FROM pg_partition_tree(source) JOIN pg_class ON oid = relid WHERE relkind = 'f')
        OR EXISTS (SELECT FROM pg_inherits JOIN pg_class ON oid = inhparent WHERE oid = source AND relkind = 'r')
    THEN
        RAISE wrong_object_type USING MESSAGE = format('%s cannot be tracked', source),
            HINT = 'A source is a plain or partitioned table that is not temporary, with no foreign'
                   ' partition and no inheritance child. Track a foreign table on its own server.';
    END IF;
    IF NOT pg_has_role((SELECT relowner FROM pg_class WHERE oid = source), 'USAGE') THEN
        RAISE insufficient_privilege USING MESSAGE = format('must be owner of table %s', source);
    END IF;
    FOR missing IN SELECT unnest(time_column || other_columns)
                   EXCEPT SELECT attname::text FROM pg_attribute
                          WHERE attrelid = source AND attnum > 0 AND NOT attisdropped AND attgenerated <> 'v'
    LOOP
        RAISE undefined_column USING MESSAGE = format('%s has no stored column "%s"', source, missing),
            HINT = 'Write each name as it is spelled, with no quotes around it.';
    END LOOP;

    time_type := (SELECT atttypid FROM pg_attribute WHERE attrelid = source AND attname = time_column);
    WHILE (SELECT typtype FROM pg_type WHERE oid = time_type) = 'd' LOOP
        time_type := (SELECT typbasetype FROM pg_type WHERE oid = time_type);
    END LOOP;
    IF time_type <> ALL ('{timestamptz, timestamp, date, bigint, integer, smallint}'::regtype[]) THEN
        RAISE datatype_mismatch USING MESSAGE = format('time column "%s" is of type %s', time_column, time_type),
            HINT = 'A time is a timestamp, a date or an integer.';
    END IF;
    RETURN CASE WHEN time_type = 'timestamptz'::regtype THEN time_type
                WHEN time_type = ANY ('{timestamp, date}'::regtype[]) THEN 'timestamp' ELSE 'bigint' END;
END $$;

-- Makes the table of trees, the log and the trigger function. They belong to the source's owner, and
-- to nobody else whatever the default privileges say, since trees reveal the readings.
CREATE FUNCTION segtree_create_objects(source regclass, axis regtype, key_columns name[], value_columns name[],
                                       trees text, log text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    owner regrole := (SELECT relowner FROM pg_class WHERE oid = source);
    object text;
    grantee text;
BEGIN
    EXECUTE format('CREATE TABLE %s AS SELECT %s FROM %s WITH NO DATA', trees,
        concat_ws(', ', @extschema@.segtree_list(key_columns), format('NULL::%s AS period', axis),
                  @extschema@.segtree_list(value_columns, 'NULL::@extschema@.segtree AS %s')), source);
    EXECUTE format('ALTER TABLE %s ALTER period SET NOT NULL, ADD UNIQUE NULLS NOT DISTINCT (%s)',
        trees, @extschema@.segtree_list(key_columns || 'period'::name));
    IF key_columns <> '{}' THEN
        EXECUTE format('CREATE INDEX ON %s (period)', trees);
    END IF;
    -- COALESCE takes any domain off a key, whose constraint would refuse an entry for all keys.
    EXECUTE format('CREATE TABLE %s (since, until, all_keys%s) AS SELECT 0::bigint, 0::bigint, true%s FROM %s WITH NO DATA',
        log, (SELECT string_agg(', key_' || n, '') FROM generate_series(1, cardinality(key_columns)) AS n),
        ', ' || @extschema@.segtree_list(key_columns, 'coalesce(%s, NULL)'), source);
    -- A refresh deletes from the log, which a publication of all tables allows only with this.
    EXECUTE format('ALTER TABLE %s REPLICA IDENTITY FULL', log);
    EXECUTE format('ALTER TABLE %s REPLICA IDENTITY FULL', trees);
    EXECUTE format($sql$CREATE FUNCTION %s() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
                        SET search_path = pg_catalog, pg_temp AS $body$
        BEGIN
            CASE TG_ARGV[0]
                WHEN 'new' THEN PERFORM @extschema@.segtree_note_row(TG_RELID, TG_NAME, NEW);
                WHEN 'old' THEN PERFORM @extschema@.segtree_note_row(TG_RELID, TG_NAME, OLD);
                ELSE PERFORM @extschema@.segtree_note_truncate(TG_RELID, TG_NAME);
            END CASE;
            RETURN NULL;
        END $body$ $sql$, log);

    FOR object, grantee IN
        SELECT name, CASE acl.grantee WHEN 0 THEN 'PUBLIC' ELSE acl.grantee::regrole::text END
        FROM (SELECT 'TABLE ' || oid::regclass, relacl, relowner FROM pg_class WHERE oid IN (trees::regclass, log::regclass)
              UNION ALL
              SELECT 'FUNCTION ' || oid::regprocedure, coalesce(proacl, acldefault('f', proowner)), proowner
              FROM pg_proc WHERE oid = (log || '()')::regprocedure) AS made (name, privileges, maker),
             aclexplode(privileges) AS acl
        WHERE acl.grantee <> maker
    LOOP
        EXECUTE format('REVOKE ALL ON %s FROM %s', object, grantee);
    END LOOP;
    FOREACH object IN ARRAY ARRAY['TABLE ' || trees, 'TABLE ' || log, 'FUNCTION ' || log || '()'] LOOP
        EXECUTE format('ALTER %s OWNER TO %s', object, owner);
    END LOOP;
END $$;

CREATE FUNCTION segtree_create_triggers(t segtree_tracking, source regclass, time_column name,
                                        key_columns name[], value_columns name[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    prefix text := format('segtree_%s_', t.trees::oid);
    side text;
BEGIN
    FOREACH side IN ARRAY ARRAY['new', 'old'] LOOP
        -- Logical replication and session_replication_role skip all but ALWAYS triggers.
        EXECUTE format('CREATE TRIGGER %1$I AFTER %2$s OR UPDATE ON %3$s FOR EACH ROW'
                       ' WHEN (@extschema@.segtree_first_touch(%4$L, %5$L, %6$L, %7$s)) EXECUTE FUNCTION %4$s(%8$s);'
                       'ALTER TABLE %3$s ENABLE ALWAYS TRIGGER %1$I',
            prefix || side, CASE side WHEN 'new' THEN 'INSERT' ELSE 'DELETE' END, source, t.log, t.trees, t.period,
            @extschema@.segtree_list(time_column || key_columns, side || '.%s'), side);
    END LOOP;
    EXECUTE format('CREATE TRIGGER %I AFTER UPDATE OF %s ON %s WHEN (%L::regclass IS NULL) EXECUTE FUNCTION %s()',
        prefix || 'columns', @extschema@.segtree_list(time_column || key_columns || value_columns), source, t.trees, t.log);
END $$;

-- Drops a log and its trigger function, and with them the triggers.
CREATE FUNCTION segtree_drop_log(log regclass, recorder oid) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET client_min_messages = warning AS $$
BEGIN
    recorder := coalesce(recorder, to_regprocedure(log || '()'));
    IF recorder IS NOT NULL THEN
        EXECUTE format('DROP FUNCTION %s CASCADE', recorder::regprocedure);
    END IF;
    IF EXISTS (SELECT FROM pg_class WHERE oid = log) THEN
        EXECUTE format('DROP TABLE %s', log);
    END IF;
END $$;

-- Clears up after tables of trees that were dropped by hand.
CREATE FUNCTION segtree_sweep() RETURNS void
LANGUAGE sql SET search_path = pg_catalog, pg_temp AS $$
    WITH orphans AS (
        DELETE FROM @extschema@.segtree_tracking
        WHERE NOT EXISTS (SELECT FROM pg_class WHERE oid = trees)
          AND NOT EXISTS (SELECT FROM pg_class WHERE oid = log AND NOT pg_has_role(relowner, 'USAGE'))
        RETURNING log)
    SELECT count(@extschema@.segtree_drop_log(log, NULL)) FROM orphans JOIN pg_class ON oid = log
$$;

-- `period` and `step` are intervals for a timestamp or a date, and numbers for an integer time.
CREATE FUNCTION segtree_track(source regclass, time_column text, key_columns text[], value_columns text[],
    period anycompatible, step anycompatible = NULL, options jsonb = NULL,
    trees_name text = NULL, trees_schema text = NULL, populate boolean = true
) RETURNS regclass LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking;
    details @extschema@.segtree_tracking_details;
    axis regtype;
    trees text;
    log text;
BEGIN
    IF num_nulls(source, time_column, period, value_columns[1]) > 0 THEN
        RAISE null_value_not_allowed USING
            MESSAGE = 'a tracking needs a source, a time column, a value column and a period',
            HINT = 'For example: segtree_track(''readings'', ''ts'', ''{room}'', ''{temperature}'', ''1 day'').';
    END IF;
    key_columns := coalesce(key_columns, '{}');
    axis := @extschema@.segtree_axis_of(source, time_column, key_columns || value_columns);
    t.key_count := cardinality(key_columns);
    t.period := @extschema@.segtree_length(axis, 'period', period::text);
    t.step := @extschema@.segtree_length(axis, 'step', step::text);
    t.options := options;
    IF t.period % t.step <> 0 THEN
        RAISE invalid_parameter_value USING MESSAGE = format('period %s is not a multiple of step %s', period, step),
            HINT = 'Otherwise a bin would lie in two periods.';
    END IF;
    -- Bad options are refused now, even if there are no rows yet.
    IF axis = 'bigint'::regtype THEN
        PERFORM @extschema@.segtree_agg(0::bigint, 0, t.step, options);
    ELSE
        PERFORM @extschema@.segtree_agg(now(), 0, @extschema@.segtree_interval(t.step), options);
    END IF;

    PERFORM @extschema@.segtree_sweep();
    SELECT coalesce(trees_schema, nspname), coalesce(trees_name, left(relname, 50) || '_trees') INTO trees_schema, trees_name
    FROM pg_class JOIN pg_namespace AS n ON n.oid = relnamespace WHERE pg_class.oid = source;
    trees := format('%I.%I', trees_schema, trees_name);
    log := format('%I.%I', trees_schema, left(trees_name, 56) || '_log');
    PERFORM @extschema@.segtree_create_objects(source, axis, key_columns::name[], value_columns::name[], trees, log);
    t.trees := trees;
    t.log := log;
    INSERT INTO @extschema@.segtree_tracking SELECT t.*;
    PERFORM @extschema@.segtree_create_triggers(t, source, time_column, key_columns::name[], value_columns::name[]);

    details := @extschema@.segtree_lock(t.trees);
    PERFORM @extschema@.segtree_watch(details, leaf) FROM @extschema@.segtree_unwatched(details) AS leaf;
    PERFORM @extschema@.segtree_note_span(details, NULL, NULL);
    IF NOT EXISTS (SELECT FROM (SELECT indrelid, indkey[0] FROM pg_index
                                UNION ALL SELECT partrelid, partattrs[0] FROM pg_partitioned_table) AS leading_column
                   JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey
                   WHERE attrelid = source AND attname = time_column)
    THEN
        RAISE NOTICE 'no index of % starts with its time column, so a refresh may read the whole table', source
            USING HINT = format('A small one will do: CREATE INDEX ON %s USING brin (%I) WITH (autosummarize);', source, time_column);
    END IF;
    IF populate THEN
        PERFORM @extschema@.segtree_as_owner(t.trees, '@extschema@.segtree_populate_task');
    END IF;
    RETURN t.trees;
END $$;
COMMENT ON FUNCTION segtree_track IS 'keeps trees of a table, one row for each key and period';

-- Unlike a refresh, the first build fails on a bad reading, so that nothing is left half made.
CREATE FUNCTION segtree_populate_task(relation regclass) RETURNS jsonb
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_tracking_of(relation);
BEGIN
    EXECUTE format('DELETE FROM %s', t.log);
    RETURN to_jsonb(@extschema@.segtree_rebuild(t, NULL, NULL, NULL));
END $$;

CREATE FUNCTION segtree_untrack(trees regclass, keep_trees boolean = false) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_lock(trees);
BEGIN
    DELETE FROM @extschema@.segtree_tracking AS tracking WHERE tracking.trees = t.trees;
    PERFORM @extschema@.segtree_drop_log(t.log, t.recorder), @extschema@.segtree_sweep();
    IF NOT keep_trees THEN
        EXECUTE format('DROP TABLE %s', t.trees);
    END IF;
END $$;
COMMENT ON FUNCTION segtree_untrack IS 'removes a tracking: its triggers, its log and its trees';

CREATE FUNCTION segtree_invalidate(trees regclass, since anycompatible = NULL, until anycompatible = NULL)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_tracking_of(trees);
    first bigint := @extschema@.segtree_ticks(t.axis, since::text);
    last bigint := @extschema@.segtree_ticks(t.axis, until::text) - 1;
BEGIN
    IF (first > last) IS NOT TRUE THEN
        PERFORM @extschema@.segtree_note_span(t, first, last);
    END IF;
END $$;
COMMENT ON FUNCTION segtree_invalidate IS 'marks periods of managed trees as stale';

CREATE FUNCTION segtree_freeze(trees regclass, before anycompatible, discard_changes boolean = false)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    t @extschema@.segtree_tracking_details := @extschema@.segtree_lock(trees);
    boundary bigint := @extschema@.segtree_ticks(t.axis, before::text);
BEGIN
    IF boundary IS NULL OR boundary % t.period <> 0 THEN
        RAISE invalid_parameter_value USING MESSAGE = format('%s is not the start of a period', coalesce(before::text, 'NULL')),
            HINT = concat('Trees are frozen in whole periods.', ' The one that holds that time starts at '
                || @extschema@.segtree_show(t.axis, @extschema@.segtree_period(boundary, t.period)) || '.');
    END IF;
    IF discard_changes IS NOT TRUE AND (t.frozen_before >= boundary) IS NOT TRUE AND EXISTS (
        SELECT FROM jsonb_to_recordset(@extschema@.segtree_as_owner(t.trees, '@extschema@.segtree_stale_task')) AS stale (first bigint)
        WHERE (first >= boundary) IS NOT TRUE)
    THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format('%s is stale before %s', t.trees, before),
            HINT = 'Refresh it first. If the old rows are gone already, pass discard_changes => true instead,'
                   ' which keeps the trees as they are.';
    END IF;
    UPDATE @extschema@.segtree_tracking AS tracking SET frozen_before = greatest(frozen_before, boundary)
    WHERE tracking.trees = t.trees;
END $$;
COMMENT ON FUNCTION segtree_freeze IS 'keeps the managed trees before a time as they are, so that their rows can go';
