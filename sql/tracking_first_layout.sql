-- What a dump of release 0.1.0 needs to be restored. The first refresh of each of its trackings migrates it.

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
COMMENT ON TABLE segtree_tracking IS 'trackings of release 0.1.0 that are still to be migrated';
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

CREATE VIEW platodb_internal.first_layout WITH (security_invoker) AS SELECT * FROM segtree_tracking;
GRANT SELECT, DELETE ON platodb_internal.first_layout TO PUBLIC;

-- Their triggers call these. No change need be logged, since a migration from a dump trusts no tree.
CREATE FUNCTION segtree_first_touch(log regclass, trees regclass, period bigint, VARIADIC "any")
    RETURNS boolean AS 'MODULE_PATHNAME' LANGUAGE C;
CREATE FUNCTION segtree_note_row(source oid, trigger_name name, changed record) RETURNS void
    LANGUAGE plpgsql AS 'BEGIN END';
CREATE FUNCTION segtree_note_truncate(emptied oid, trigger_name name) RETURNS void
    LANGUAGE plpgsql AS 'BEGIN END';
GRANT EXECUTE ON FUNCTION segtree_first_touch, segtree_note_row, segtree_note_truncate TO PUBLIC;
