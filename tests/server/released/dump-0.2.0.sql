-- Dumped from release 0.2.0, by scripts/harness/releases.py.
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE EXTENSION IF NOT EXISTS platodb WITH SCHEMA public;
COMMENT ON EXTENSION platodb IS 'statistics over sensor series, with error bounds that always hold';
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.binned (
    sensor integer,
    ts timestamp with time zone,
    v double precision
);
ALTER TABLE public.binned OWNER TO keeper;
CREATE TABLE public.binned_trees (
    sensor integer,
    period timestamp with time zone NOT NULL,
    v public.segtree
);
ALTER TABLE ONLY public.binned_trees REPLICA IDENTITY FULL;
ALTER TABLE public.binned_trees OWNER TO keeper;
CREATE TABLE public.binned_trees_log (
    id bigint NOT NULL,
    cause text,
    since bigint,
    until bigint,
    all_keys boolean,
    problem text,
    key_1 integer,
    CONSTRAINT segtree_log CHECK ((cause = ANY (ARRAY['added'::text, 'changed'::text, 'doubted'::text, 'gone'::text, 'kept'::text]))),
    CONSTRAINT segtree_trees CHECK (('public.binned_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.binned_trees_log OWNER TO keeper;
COMMENT ON TABLE public.binned_trees_log IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.binned_trees_merged (
    id uuid NOT NULL,
    value_number smallint,
    since bigint,
    until bigint,
    head bytea,
    tree public.segtree,
    key_1 integer,
    CONSTRAINT segtree_merged CHECK ((since < until)),
    CONSTRAINT segtree_trees CHECK (('public.binned_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.binned_trees_merged OWNER TO keeper;
COMMENT ON TABLE public.binned_trees_merged IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.binned_trees_state (
    frozen_before bigint,
    freeze_after bigint,
    seen jsonb,
    is_merged boolean,
    CONSTRAINT segtree_state CHECK ((freeze_after > 0)),
    CONSTRAINT segtree_trees CHECK (('public.binned_trees'::regclass IS NOT NULL))
);
ALTER TABLE ONLY public.binned_trees_state REPLICA IDENTITY FULL;
ALTER TABLE public.binned_trees_state OWNER TO keeper;
COMMENT ON TABLE public.binned_trees_state IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.partitioned (
    sensor integer,
    ts timestamp with time zone,
    v double precision
)
PARTITION BY RANGE (ts);
ALTER TABLE public.partitioned OWNER TO keeper;
CREATE TABLE public.early (
    sensor integer,
    ts timestamp with time zone,
    v double precision
);
ALTER TABLE public.early OWNER TO keeper;
CREATE TABLE public.filled (
    sensor integer,
    ts timestamp with time zone,
    v double precision
);
ALTER TABLE public.filled OWNER TO keeper;
CREATE TABLE public.filled_trees (
    sensor integer,
    period timestamp with time zone NOT NULL,
    v public.segtree
);
ALTER TABLE ONLY public.filled_trees REPLICA IDENTITY FULL;
ALTER TABLE public.filled_trees OWNER TO keeper;
CREATE TABLE public.filled_trees_log (
    id bigint NOT NULL,
    cause text,
    since bigint,
    until bigint,
    all_keys boolean,
    problem text,
    key_1 integer,
    CONSTRAINT segtree_log CHECK ((cause = ANY (ARRAY['added'::text, 'changed'::text, 'doubted'::text, 'gone'::text, 'kept'::text]))),
    CONSTRAINT segtree_trees CHECK (('public.filled_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.filled_trees_log OWNER TO keeper;
COMMENT ON TABLE public.filled_trees_log IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.filled_trees_merged (
    id uuid NOT NULL,
    value_number smallint,
    since bigint,
    until bigint,
    head bytea,
    tree public.segtree,
    key_1 integer,
    CONSTRAINT segtree_merged CHECK ((since < until)),
    CONSTRAINT segtree_trees CHECK (('public.filled_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.filled_trees_merged OWNER TO keeper;
COMMENT ON TABLE public.filled_trees_merged IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.filled_trees_state (
    frozen_before bigint,
    freeze_after bigint,
    seen jsonb,
    is_merged boolean,
    CONSTRAINT segtree_state CHECK ((freeze_after > 0)),
    CONSTRAINT segtree_trees CHECK (('public.filled_trees'::regclass IS NOT NULL))
);
ALTER TABLE ONLY public.filled_trees_state REPLICA IDENTITY FULL;
ALTER TABLE public.filled_trees_state OWNER TO keeper;
COMMENT ON TABLE public.filled_trees_state IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.frozen (
    sensor integer,
    ts timestamp with time zone,
    v double precision
);
ALTER TABLE public.frozen OWNER TO keeper;
CREATE TABLE public.frozen_filled (
    sensor integer,
    ts timestamp with time zone,
    v double precision
);
ALTER TABLE public.frozen_filled OWNER TO keeper;
CREATE TABLE public.frozen_filled_trees (
    sensor integer,
    period timestamp with time zone NOT NULL,
    v public.segtree
);
ALTER TABLE ONLY public.frozen_filled_trees REPLICA IDENTITY FULL;
ALTER TABLE public.frozen_filled_trees OWNER TO keeper;
CREATE TABLE public.frozen_filled_trees_log (
    id bigint NOT NULL,
    cause text,
    since bigint,
    until bigint,
    all_keys boolean,
    problem text,
    key_1 integer,
    CONSTRAINT segtree_log CHECK ((cause = ANY (ARRAY['added'::text, 'changed'::text, 'doubted'::text, 'gone'::text, 'kept'::text]))),
    CONSTRAINT segtree_trees CHECK (('public.frozen_filled_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.frozen_filled_trees_log OWNER TO keeper;
COMMENT ON TABLE public.frozen_filled_trees_log IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.frozen_filled_trees_merged (
    id uuid NOT NULL,
    value_number smallint,
    since bigint,
    until bigint,
    head bytea,
    tree public.segtree,
    key_1 integer,
    CONSTRAINT segtree_merged CHECK ((since < until)),
    CONSTRAINT segtree_trees CHECK (('public.frozen_filled_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.frozen_filled_trees_merged OWNER TO keeper;
COMMENT ON TABLE public.frozen_filled_trees_merged IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.frozen_filled_trees_state (
    frozen_before bigint,
    freeze_after bigint,
    seen jsonb,
    is_merged boolean,
    CONSTRAINT segtree_state CHECK ((freeze_after > 0)),
    CONSTRAINT segtree_trees CHECK (('public.frozen_filled_trees'::regclass IS NOT NULL))
);
ALTER TABLE ONLY public.frozen_filled_trees_state REPLICA IDENTITY FULL;
ALTER TABLE public.frozen_filled_trees_state OWNER TO keeper;
COMMENT ON TABLE public.frozen_filled_trees_state IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.frozen_trees (
    sensor integer,
    period timestamp with time zone NOT NULL,
    v public.segtree
);
ALTER TABLE ONLY public.frozen_trees REPLICA IDENTITY FULL;
ALTER TABLE public.frozen_trees OWNER TO keeper;
CREATE TABLE public.frozen_trees_log (
    id bigint NOT NULL,
    cause text,
    since bigint,
    until bigint,
    all_keys boolean,
    problem text,
    key_1 integer,
    CONSTRAINT segtree_log CHECK ((cause = ANY (ARRAY['added'::text, 'changed'::text, 'doubted'::text, 'gone'::text, 'kept'::text]))),
    CONSTRAINT segtree_trees CHECK (('public.frozen_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.frozen_trees_log OWNER TO keeper;
COMMENT ON TABLE public.frozen_trees_log IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.frozen_trees_merged (
    id uuid NOT NULL,
    value_number smallint,
    since bigint,
    until bigint,
    head bytea,
    tree public.segtree,
    key_1 integer,
    CONSTRAINT segtree_merged CHECK ((since < until)),
    CONSTRAINT segtree_trees CHECK (('public.frozen_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.frozen_trees_merged OWNER TO keeper;
COMMENT ON TABLE public.frozen_trees_merged IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.frozen_trees_state (
    frozen_before bigint,
    freeze_after bigint,
    seen jsonb,
    is_merged boolean,
    CONSTRAINT segtree_state CHECK ((freeze_after > 0)),
    CONSTRAINT segtree_trees CHECK (('public.frozen_trees'::regclass IS NOT NULL))
);
ALTER TABLE ONLY public.frozen_trees_state REPLICA IDENTITY FULL;
ALTER TABLE public.frozen_trees_state OWNER TO keeper;
COMMENT ON TABLE public.frozen_trees_state IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.late (
    sensor integer,
    ts timestamp with time zone,
    v double precision
);
ALTER TABLE public.late OWNER TO keeper;
CREATE TABLE public.no_key (
    t integer,
    v integer
);
ALTER TABLE public.no_key OWNER TO postgres;
CREATE TABLE public.no_key_trees (
    period bigint NOT NULL,
    v public.segtree
);
ALTER TABLE public.no_key_trees OWNER TO postgres;
CREATE TABLE public.no_key_trees_log (
    id bigint NOT NULL,
    cause text,
    since bigint,
    until bigint,
    all_keys boolean,
    problem text,
    CONSTRAINT segtree_log CHECK ((cause = ANY (ARRAY['added'::text, 'changed'::text, 'doubted'::text, 'gone'::text, 'kept'::text]))),
    CONSTRAINT segtree_trees CHECK (('public.no_key_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.no_key_trees_log OWNER TO postgres;
COMMENT ON TABLE public.no_key_trees_log IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.no_key_trees_merged (
    id uuid NOT NULL,
    value_number smallint,
    since bigint,
    until bigint,
    head bytea,
    tree public.segtree,
    CONSTRAINT segtree_merged CHECK ((since < until)),
    CONSTRAINT segtree_trees CHECK (('public.no_key_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.no_key_trees_merged OWNER TO postgres;
COMMENT ON TABLE public.no_key_trees_merged IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.no_key_trees_state (
    frozen_before bigint,
    freeze_after bigint,
    seen jsonb,
    is_merged boolean,
    CONSTRAINT segtree_state CHECK ((freeze_after > 0)),
    CONSTRAINT segtree_trees CHECK (('public.no_key_trees'::regclass IS NOT NULL))
);
ALTER TABLE ONLY public.no_key_trees_state REPLICA IDENTITY FULL;
ALTER TABLE public.no_key_trees_state OWNER TO postgres;
COMMENT ON TABLE public.no_key_trees_state IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.partitioned_trees (
    sensor integer,
    period timestamp with time zone NOT NULL,
    v public.segtree
);
ALTER TABLE ONLY public.partitioned_trees REPLICA IDENTITY FULL;
ALTER TABLE public.partitioned_trees OWNER TO keeper;
CREATE TABLE public.partitioned_trees_log (
    id bigint NOT NULL,
    cause text,
    since bigint,
    until bigint,
    all_keys boolean,
    problem text,
    key_1 integer,
    CONSTRAINT segtree_log CHECK ((cause = ANY (ARRAY['added'::text, 'changed'::text, 'doubted'::text, 'gone'::text, 'kept'::text]))),
    CONSTRAINT segtree_trees CHECK (('public.partitioned_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.partitioned_trees_log OWNER TO keeper;
COMMENT ON TABLE public.partitioned_trees_log IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.partitioned_trees_merged (
    id uuid NOT NULL,
    value_number smallint,
    since bigint,
    until bigint,
    head bytea,
    tree public.segtree,
    key_1 integer,
    CONSTRAINT segtree_merged CHECK ((since < until)),
    CONSTRAINT segtree_trees CHECK (('public.partitioned_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.partitioned_trees_merged OWNER TO keeper;
COMMENT ON TABLE public.partitioned_trees_merged IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.partitioned_trees_state (
    frozen_before bigint,
    freeze_after bigint,
    seen jsonb,
    is_merged boolean,
    CONSTRAINT segtree_state CHECK ((freeze_after > 0)),
    CONSTRAINT segtree_trees CHECK (('public.partitioned_trees'::regclass IS NOT NULL))
);
ALTER TABLE ONLY public.partitioned_trees_state REPLICA IDENTITY FULL;
ALTER TABLE public.partitioned_trees_state OWNER TO keeper;
COMMENT ON TABLE public.partitioned_trees_state IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.plain (
    sensor integer,
    ts timestamp with time zone,
    v double precision
);
ALTER TABLE public.plain OWNER TO postgres;
CREATE TABLE public.plain_trees (
    sensor integer,
    period timestamp with time zone NOT NULL,
    v public.segtree
);
ALTER TABLE ONLY public.plain_trees REPLICA IDENTITY FULL;
ALTER TABLE public.plain_trees OWNER TO postgres;
CREATE TABLE public.plain_trees_log (
    id bigint NOT NULL,
    cause text,
    since bigint,
    until bigint,
    all_keys boolean,
    problem text,
    key_1 integer,
    CONSTRAINT segtree_log CHECK ((cause = ANY (ARRAY['added'::text, 'changed'::text, 'doubted'::text, 'gone'::text, 'kept'::text]))),
    CONSTRAINT segtree_trees CHECK (('public.plain_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.plain_trees_log OWNER TO postgres;
COMMENT ON TABLE public.plain_trees_log IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.plain_trees_merged (
    id uuid NOT NULL,
    value_number smallint,
    since bigint,
    until bigint,
    head bytea,
    tree public.segtree,
    key_1 integer,
    CONSTRAINT segtree_merged CHECK ((since < until)),
    CONSTRAINT segtree_trees CHECK (('public.plain_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.plain_trees_merged OWNER TO postgres;
COMMENT ON TABLE public.plain_trees_merged IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.plain_trees_state (
    frozen_before bigint,
    freeze_after bigint,
    seen jsonb,
    is_merged boolean,
    CONSTRAINT segtree_state CHECK ((freeze_after > 0)),
    CONSTRAINT segtree_trees CHECK (('public.plain_trees'::regclass IS NOT NULL))
);
ALTER TABLE ONLY public.plain_trees_state REPLICA IDENTITY FULL;
ALTER TABLE public.plain_trees_state OWNER TO postgres;
COMMENT ON TABLE public.plain_trees_state IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.readings (
    room text,
    ts timestamp with time zone,
    temperature double precision,
    humidity double precision
);
ALTER TABLE public.readings OWNER TO postgres;
CREATE TABLE public.readings_trees (
    room text,
    period timestamp with time zone NOT NULL,
    temperature public.segtree,
    humidity public.segtree
);
ALTER TABLE ONLY public.readings_trees REPLICA IDENTITY FULL;
ALTER TABLE public.readings_trees OWNER TO postgres;
CREATE TABLE public.readings_trees_log (
    id bigint NOT NULL,
    cause text,
    since bigint,
    until bigint,
    all_keys boolean,
    problem text,
    key_1 text,
    CONSTRAINT segtree_log CHECK ((cause = ANY (ARRAY['added'::text, 'changed'::text, 'doubted'::text, 'gone'::text, 'kept'::text]))),
    CONSTRAINT segtree_trees CHECK (('public.readings_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.readings_trees_log OWNER TO postgres;
COMMENT ON TABLE public.readings_trees_log IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.readings_trees_merged (
    id uuid NOT NULL,
    value_number smallint,
    since bigint,
    until bigint,
    head bytea,
    tree public.segtree,
    key_1 text,
    CONSTRAINT segtree_merged CHECK ((since < until)),
    CONSTRAINT segtree_trees CHECK (('public.readings_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.readings_trees_merged OWNER TO postgres;
COMMENT ON TABLE public.readings_trees_merged IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.readings_trees_state (
    frozen_before bigint,
    freeze_after bigint,
    seen jsonb,
    is_merged boolean,
    CONSTRAINT segtree_state CHECK ((freeze_after > 0)),
    CONSTRAINT segtree_trees CHECK (('public.readings_trees'::regclass IS NOT NULL))
);
ALTER TABLE ONLY public.readings_trees_state REPLICA IDENTITY FULL;
ALTER TABLE public.readings_trees_state OWNER TO postgres;
COMMENT ON TABLE public.readings_trees_state IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.removed (
    sensor integer,
    ts timestamp with time zone,
    v double precision
);
ALTER TABLE public.removed OWNER TO keeper;
CREATE TABLE public.two_keys (
    site integer,
    sensor integer,
    t integer,
    v integer
);
ALTER TABLE public.two_keys OWNER TO postgres;
CREATE TABLE public.two_keys_trees (
    site integer,
    sensor integer,
    period bigint NOT NULL,
    v public.segtree
);
ALTER TABLE ONLY public.two_keys_trees REPLICA IDENTITY FULL;
ALTER TABLE public.two_keys_trees OWNER TO postgres;
CREATE TABLE public.two_keys_trees_log (
    id bigint NOT NULL,
    cause text,
    since bigint,
    until bigint,
    all_keys boolean,
    problem text,
    key_1 integer,
    key_2 integer,
    CONSTRAINT segtree_log CHECK ((cause = ANY (ARRAY['added'::text, 'changed'::text, 'doubted'::text, 'gone'::text, 'kept'::text]))),
    CONSTRAINT segtree_trees CHECK (('public.two_keys_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.two_keys_trees_log OWNER TO postgres;
COMMENT ON TABLE public.two_keys_trees_log IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.two_keys_trees_merged (
    id uuid NOT NULL,
    value_number smallint,
    since bigint,
    until bigint,
    head bytea,
    tree public.segtree,
    key_1 integer,
    key_2 integer,
    CONSTRAINT segtree_merged CHECK ((since < until)),
    CONSTRAINT segtree_trees CHECK (('public.two_keys_trees'::regclass IS NOT NULL))
);
ALTER TABLE public.two_keys_trees_merged OWNER TO postgres;
COMMENT ON TABLE public.two_keys_trees_merged IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
CREATE TABLE public.two_keys_trees_state (
    frozen_before bigint,
    freeze_after bigint,
    seen jsonb,
    is_merged boolean,
    CONSTRAINT segtree_state CHECK ((freeze_after > 0)),
    CONSTRAINT segtree_trees CHECK (('public.two_keys_trees'::regclass IS NOT NULL))
);
ALTER TABLE ONLY public.two_keys_trees_state REPLICA IDENTITY FULL;
ALTER TABLE public.two_keys_trees_state OWNER TO postgres;
COMMENT ON TABLE public.two_keys_trees_state IS 'workings of a PlatoDB tracking, which segtree_untrack removes';
ALTER TABLE ONLY public.partitioned ATTACH PARTITION public.early FOR VALUES FROM (MINVALUE) TO ('2025-06-06 00:00:00+00');
ALTER TABLE ONLY public.partitioned ATTACH PARTITION public.late FOR VALUES FROM ('2025-06-06 00:00:00+00') TO (MAXVALUE);
COPY public.binned (sensor, ts, v) FROM stdin;
1	2025-06-01 00:00:00+00	6.25
2	2025-06-01 00:00:00+00	12.25
1	2025-06-01 03:00:00+00	6.75
2	2025-06-01 03:00:00+00	12.5
1	2025-06-01 06:00:00+00	7.75
2	2025-06-01 06:00:00+00	13.25
1	2025-06-01 09:00:00+00	9.25
2	2025-06-01 09:00:00+00	14.5
1	2025-06-01 12:00:00+00	11.25
2	2025-06-01 12:00:00+00	16.25
1	2025-06-01 15:00:00+00	6
2	2025-06-01 15:00:00+00	10.75
1	2025-06-01 18:00:00+00	9
2	2025-06-01 18:00:00+00	13.5
1	2025-06-01 21:00:00+00	4.75
2	2025-06-01 21:00:00+00	9
1	2025-06-02 00:00:00+00	8.75
2	2025-06-02 00:00:00+00	12.75
1	2025-06-02 03:00:00+00	5.5
2	2025-06-02 03:00:00+00	9.25
1	2025-06-02 18:00:00+00	4.5
2	2025-06-02 18:00:00+00	7
1	2025-06-02 21:00:00+00	4.25
2	2025-06-02 21:00:00+00	6.5
1	2025-06-03 00:00:00+00	4.5
2	2025-06-03 00:00:00+00	6.5
1	2025-06-03 03:00:00+00	5.25
2	2025-06-03 03:00:00+00	7
1	2025-06-03 06:00:00+00	6.5
2	2025-06-03 06:00:00+00	8
1	2025-06-03 09:00:00+00	8.25
2	2025-06-03 09:00:00+00	9.5
1	2025-06-03 12:00:00+00	2.75
2	2025-06-03 12:00:00+00	3.75
1	2025-06-03 15:00:00+00	5.5
2	2025-06-03 15:00:00+00	6.25
1	2025-06-03 18:00:00+00	1
2	2025-06-03 18:00:00+00	1.5
1	2025-06-03 21:00:00+00	4.75
2	2025-06-03 21:00:00+00	5
2	2025-06-04 00:00:00+00	1.25
2	2025-06-04 03:00:00+00	6.75
2	2025-06-04 06:00:00+00	5
2	2025-06-04 09:00:00+00	3.75
1	2025-06-04 12:00:00+00	2
2	2025-06-04 12:00:00+00	3
1	2025-06-04 15:00:00+00	1.5
2	2025-06-04 15:00:00+00	2.75
1	2025-06-04 18:00:00+00	1.5
2	2025-06-04 18:00:00+00	3
1	2025-06-04 21:00:00+00	2
2	2025-06-04 21:00:00+00	3.75
1	2025-06-05 00:00:00+00	3
2	2025-06-05 00:00:00+00	5
1	2025-06-05 03:00:00+00	4.5
2	2025-06-05 03:00:00+00	6.75
1	2025-06-05 06:00:00+00	6.5
2	2025-06-05 06:00:00+00	9
1	2025-06-05 09:00:00+00	9
2	2025-06-05 09:00:00+00	11.75
2	2025-06-05 12:00:00+00	7.25
1	2025-06-05 15:00:00+00	7.75
2	2025-06-05 15:00:00+00	11
1	2025-06-05 18:00:00+00	4
2	2025-06-05 18:00:00+00	7.5
1	2025-06-05 21:00:00+00	8.5
2	2025-06-05 21:00:00+00	12.25
1	2025-06-06 00:00:00+00	5.75
2	2025-06-06 00:00:00+00	9.75
1	2025-06-06 03:00:00+00	11.25
2	2025-06-06 03:00:00+00	15.5
1	2025-06-06 06:00:00+00	9.5
2	2025-06-06 06:00:00+00	14
1	2025-06-06 09:00:00+00	8.25
2	2025-06-06 09:00:00+00	13
2	2025-06-06 12:00:00+00	12.5
2	2025-06-06 15:00:00+00	12.5
2	2025-06-06 18:00:00+00	13
2	2025-06-06 21:00:00+00	14
2	2025-06-07 00:00:00+00	15.5
2	2025-06-07 03:00:00+00	17.5
2	2025-06-07 06:00:00+00	19
2	2025-06-07 09:00:00+00	13.25
1	2025-06-07 12:00:00+00	10.25
2	2025-06-07 12:00:00+00	15.75
1	2025-06-07 15:00:00+00	5.75
2	2025-06-07 15:00:00+00	11
1	2025-06-07 18:00:00+00	9.5
2	2025-06-07 18:00:00+00	14.5
1	2025-06-07 21:00:00+00	6
2	2025-06-07 21:00:00+00	10.75
1	2025-06-08 00:00:00+00	10.75
2	2025-06-08 00:00:00+00	15.25
1	2025-06-08 03:00:00+00	8.25
2	2025-06-08 03:00:00+00	12.5
1	2025-06-08 06:00:00+00	6.25
2	2025-06-08 06:00:00+00	10.25
1	2025-06-08 09:00:00+00	4.75
2	2025-06-08 09:00:00+00	8.5
1	2025-06-08 12:00:00+00	3.75
2	2025-06-08 12:00:00+00	7.25
1	2025-06-08 15:00:00+00	3.25
2	2025-06-08 15:00:00+00	6.5
2	2025-06-08 18:00:00+00	6.25
2	2025-06-08 21:00:00+00	6.5
2	2025-06-09 00:00:00+00	7.25
2	2025-06-09 03:00:00+00	8.5
2	2025-06-09 06:00:00+00	10.25
2	2025-06-09 09:00:00+00	4.75
2	2025-06-09 12:00:00+00	7.5
2	2025-06-09 15:00:00+00	3
2	2025-06-09 18:00:00+00	6.75
2	2025-06-09 21:00:00+00	3.25
1	2025-06-10 00:00:00+00	7.5
2	2025-06-10 00:00:00+00	8
1	2025-06-10 03:00:00+00	5.25
2	2025-06-10 03:00:00+00	5.5
1	2025-06-10 06:00:00+00	3.5
2	2025-06-10 06:00:00+00	3.5
1	2025-06-10 09:00:00+00	2.75
2	2025-06-10 09:00:00+00	3
1	2025-06-10 12:00:00+00	2.5
2	2025-06-10 12:00:00+00	3
1	2025-06-10 15:00:00+00	2.75
2	2025-06-10 15:00:00+00	3.5
1	2025-06-10 18:00:00+00	3.5
2	2025-06-10 18:00:00+00	4.5
1	2025-06-10 21:00:00+00	4.75
2	2025-06-10 21:00:00+00	6
1	2025-06-11 06:00:00+00	50
3	2025-06-05 00:00:00+00	7
1	2025-06-05 12:00:00+00	104.25
\.
COPY public.binned_trees (sensor, period, v) FROM stdin;
1	2025-06-01 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAIN4YdtkCAACoPy+F2QIAP1PzLgVSBwF0jt6gACDeGHbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAUAAAAAAAAaQAAAAAAAQCFAGwAAAAAADkADAAAAAEAfQA8AAAAAAO4/FgAAAAAA/j8BAAAAAIAEPQAAAAAAAPI/AAAAAAAA0D8EAAAABQMAAAAAAGS5QAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAADGAQ==
2	2025-06-01 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAIN4YdtkCAACoPy+F2QIAU+sZWyeyS/m7dO5rACDeGHbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAA0AAAAAAIAmQAAAAAAAwCtAIgAAAAAADkADAAAAAKAqQBYAAAAAAO4/HQAAAAAA/j8CAAAAAIALPQAAAAAAAPg/AAAAAAAA6L8EAAAAAwMAAAAAAPnFQAAAAAAAcHdAAAAAAAAAAAAAAAAAAAAAALsB
1	2025-06-02 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAIAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAgLU2itkCAAAIF02Z2QIAUfKVR07xMiULIxV2AIC1NorZAgAAiGEWDwAAAAAAAAAAAAAAAAAAAAIAAAAAAAAAAAIAAAAAAAAAJwAAAAUAAAAAAIARQAAAAAAAgBxABwAAAAAwAT0GAAAAAIAcQAYAAAAAMPE8Sa0aKIpO+DxJrRooik74PAAAAAAAAPY/AAAAAAAABsACAAAAAQMAAAAAABexQAAAAAAAfKVAAAAAAAAAAAAAAAAAAAAAAAE=
2	2025-06-02 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAIAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAgLU2itkCAAAIF02Z2QIAJQ7bTR85zZu3U8PRAIC1NorZAgAAiGEWDwAAAAAAAAAAAAAAAAAAAAIAAAAAAAAAAAIAAAAAAAAAJwAAAAUAAAAAAAAbQAAAAAAAACZADgAAAACQCj0EAAAAAAAmQAwAAAAAkPo8Lp0UfFPIAj0unRR8U8gCPQAAAAAAAAFAAAAAAAAAEcACAAAAAQIAAAAAABiFQAAAAAAAkHpAAAAAAAAAAAAAAAAAAAAAAAE=
1	2025-06-03 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAA4IxUntkCAABo7mqt2QIAVTSh4cj3wodMVsI2AOCMVJ7ZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAkAAAAAAAAHQAAAAAAAgB1A5czMzMzMEEDTzMzMzMwYQNfMzMzMzABAO9cT4utsBEABAAAAAIAWPQAAAAAAAP8/mpmZmZmZ/b8EAAAABQMAAAAAAHamQAAAAAAAQG9AAAAAAAAAAAAAAAAAAAAAAEgWAA==
2	2025-06-03 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAA4IxUntkCAABo7mqt2QIASw8y+Hv5Kw8qmhNqAOCMVJ7ZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAkAAAAAAAAKQAAAAAAAgCFA7czMzMzMEEBrZmZmZiYgQNrMzMzMzABAQ9cT4utsBEACAAAAAIAePQAAAAAAgAVAzczMzMzMBsAEAAAABQIAAAAAAFB0QAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAM4eAA==
1	2025-06-04 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAIAAAABAAAAAAAAAAEAAAAmAAAAAAAAAAAAAAAA8E+BvNkCAADIxYjB2QIAUTsf+L182BDxp3EvAPBPgbzZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAIAAAAAAAAAAAIAAAAAAAAAJgAAAP0AAAAAAAD8PwAAAAAAAPw/AAAAAAAAAAAAAAAAAAD8PwAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAACAAAAAAIAAAAAAOBlQAAAAAAAAPA/AAAAAAAAAAAAAAAAAAAAAA==
2	2025-06-04 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAQGRystkCAADIxYjB2QIAjsWsPscY5AqMmk+VAEBkcrLZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAAUAAAAAAAAHQAAAAAAAgBFA9MzMzMzM+D9pZmZmZqYQQKiZmZmZmeM/8km0pp3M6z8BAAAAAMAAPQAAAAAAAOk/mpmZmZmZ5b8EAAAABAMAAAAAAHamQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAMlA
1	2025-06-05 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAoDuQxtkCAAAonabV2QIAt8zAjC0ZP7fqLIysAKA7kMbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAkAAAAAAAAOQAAAAAAAAB9A48zMzMzMEEA4MzMzMzMbQNbMzMzMzABAOdcT4utsBEABAAAAAIAUPQAAAAAAgAFAZmZmZmZm8j8EAAAABQIAAAAAAHB3QAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAAAmBQ==
2	2025-06-05 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAoDuQxtkCAAAonabV2QIAIHOKml8EJmgK2zNGAKA7kMbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAkAAAAAAIAXQAAAAAAAwCRA6szMzMzMEECdmZmZmdkkQNnMzMzMzABAQNcT4utsBEACAAAAAIAbPQAAAAAAgAdAMzMzMzMzAUAEAAAABQMAAAAAAPO2QAAAAAAAQG9AAAAAAAAAAAAAAAAAAAAAAEA2CA==
1	2025-06-06 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAIAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAABOu2tkCAADYiLXf2QIAtkGY2za2YyFC5WLiAAATrtrZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAIAAAAAAAAAAAIAAAAAAAAAJwAAAP0AAAAAAAAhQAAAAAAAwCFACAAAAADA0jwBAAAAAMAhQAcAAAAAwMI8IhodoDmEyjwiGh2gOYTKPAAAAAAAAMg/AAAAAAAA2D8CAAAAAQMAAAAAAJrAQAAAAAAAcHdAAAAAAAAAAAAAAAAAAAAAAAI=
2	2025-06-06 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAABOu2tkCAACIdMTp2QIA5zs1c0o3iYVp3tqwAAATrtrZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAAUAAAAAAAApQAAAAAAAACtA6szMzMzM+D/PzMzMzIwqQKOZmZmZmeM/6Em0pp3M6z8BAAAAAID3PAAAAAAAAOE/zczMzMzM1D8EAAAABAMAAAAAAGrIQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAIGA
1	2025-06-07 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAIAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAENba+NkCAADoS+L92QIAddZFEbm9VAXsvOvzABDW2vjZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAIAAAAAAAAAAAIAAAAAAAAAJwAAAAUAAAAAAAAfQAAAAAAAACBADQAAAAAAyTwBAAAAAAAgQAsAAAAAALk8wWYTwHutwTzBZhPAe63BPAAAAAAAAMA/AAAAAAAA0L8CAAAAAQIAAAAAADiIQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAAE=
2	2025-06-07 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAYOrL7tkCAADoS+L92QIAdrGbs8+pwA94O5LVAGDqy+7ZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAABEAAAAAAEApQAAAAAAAgDBAYQAAAAAA/D8CAAAAANAwQCwAAAAAAOg/M+Tr7+/f7z8BAAAAAAAXPQAAAAAAQABAAAAAAAAAB8AEAAAABQMAAAAAgKjIQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAJ8bAA==
1	2025-06-08 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAwMHpAtoCAABIIwAS2gIA6vM5VOpYJCuxYD5+AMDB6QLaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAAkAAAAAAAAMQAAAAAAAACNAIgAAAAAAEEAEAAAAAAAhQBwAAAAAAPA/HwAAAAAAAEACAAAAAIAePQAAAAAAAABAAAAAAAAAEMAEAAAAAgEAAAAAAIBBQAAAAAAAADRAAAAAAAAAAAAAAAAAAAAAAAc=
2	2025-06-08 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAwMHpAtoCAABIIwAS2gIAw/1SQlw8f/I48Ty4AMDB6QLaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAABEAAAAAAIAZQAAAAAAAwCtAKQAAAAAAEEAGAAAAAMApQCMAAAAAAPA/JgAAAAAAAEABAAAAAOAiPQAAAAAAAAZAAAAAAAAAFMAEAAAABAMAAAAAAOe4QAAAAAAAQH9AAAAAAAAAAAAAAAAAAAAAAG8B
1	2025-06-09 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAIJkHF9oCAACo+h0m2gIAjM4ip5/hOevmMzZkACCZBxfaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAAUAAAAAAAAPQAAAAAAAgBZA/szMzMzM+D9qZmZmZqYWQK2ZmZmZmeM//Em0pp3M6z8BAAAAAMAFPQAAAAAAAO0/zczMzMzM8r8EAAAABAMAAAAAAEauQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAO0g
2	2025-06-09 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAIJkHF9oCAACo+h0m2gIAOMEIl7DTr4DLymFwACCZBxfaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAABEAAAAAAAAUQAAAAAAAgB9AFM3MzMzM+D82MzMzMxMgQLqZmZmZmeM/FEq0pp3M6z8BAAAAACARPQAAAAAAgPY/ZmZmZmZmAcAEAAAABQMAAAAAAIizQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAJcKAA==
1	2025-06-10 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAgHAlK9oCAAAI0js62gIADWNcdJfdalyagyDcAIBwJSvaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAA0AAAAAAAAFQAAAAAAAgBlAFQAAAAAAE0CemZmZmZkUQNvMzMzMzPQ/AMAOehwMA0ABAAAAAIARPQAAAAAAAPc/MzMzMzMz978EAAAABAMAAAAAAIKkQAAAAAAAQG9AAAAAAAAAAAAAAAAAAAAAAC9g
2	2025-06-10 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAgHAlK9oCAAAI0js62gIADKOW0/1KhMzvltYyAIBwJSvaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAAUAAAAAAAAKQAAAAAAAABtAFAAAAAAAFkA2MzMzMzMVQKeZmZmZmfk/geDVe7wpBkABAAAAAAAQPQAAAAAAAPY/zczMzMzM7L8EAAAAAwIAAAAAAFB0QAAAAAAAAElAAAAAAAAAAAAAAAAAAAAAAAcI
\.
COPY public.binned_trees_log (id, cause, since, until, all_keys, problem, key_1) FROM stdin;
-2841398503155005652	added	802915200000000	803001600000000	f	\N	1
-1935446163357511263	added	802396800000000	802483200000000	f	\N	3
3103494659149623059	changed	802396800000000	802483200000000	f	\N	1
-760837725257018466	changed	802656000000000	802742400000000	f	\N	1
7928174956892067606	changed	802742400000000	802828800000000	f	\N	1
\.
COPY public.binned_trees_merged (id, value_number, since, until, head, tree, key_1) FROM stdin;
bc09c5e8-0938-4acf-81e2-2ed7f2595f41	1	801792000000000	802483200000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABAAAAABAAAAAwAAAAEAAAAyAAAAAAAAAAAAAAAAIN4YdtkCAAAonabV2QIAsfru2BnslvXvkt5sACDeGHbZAgAA2HUHBQAAABQAAAAAAAAAAAAAABAAAAAAAAAA/5/PDxAAAAAAAAAAMgAAAAEAAAAAAAD8PwAAAAAAQCFARRsbGxsbPEBwaWlpaQkcQLqrq6urawpA3ydB9xaFH0ABAAAAAEAxPQAAAAAAQA5AOTk5OTk5+b8QAAAABgMAAAAAAFibQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAKZ9p2uVtVMCABAskg==	1
853031b2-0605-4918-b259-5755f85e4c36	1	802483200000000	802828800000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAwAAAABAAAAAgAAAAEAAAAvAAAAAAAAAAAAAAAAABOu2tkCAACo+h0m2gIAvrEGai0z/4O+HdqtAAATrtrZAgAA2HUHBQAAABAAAAAAAAAAAAAAAAwAAAAAAAAA/8P/DAAAAAAAAAAvAAAAAQAAAAAAAAxAAAAAAAAAI0AOrGCWlEMnQMlO7MROzCFAOAdEhnuVBECd5/128c4RQAIAAAAAACw9AAAAAACABUBa4+/mEaoHwAwAAAAGAwAAAAAAWKtAAAAAAABAX0AAAAAAAAAAAAAAAAAAAAAA6EqKMAQAUDQU	1
4821887d-8617-40d6-af1c-00d3a99a6059	1	801792000000000	802483200000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABIAAAABAAAAAwAAAAEAAAA2AAAAAAAAAAAAAAAAIN4YdtkCAAAonabV2QIAj/Ngy8oTZ7XyHTBwACDeGHbZAgAA2HUHBQAAABQAAAAAAAAAAAAAABIAAAAAAAAA/5//DxIAAAAAAAAANgAAAAEAAAAAAAAHQAAAAAAAwCtAbWIsmMDvSEDDg/gO4rslQBXrKaynsBNAf+WAXDY0KkACAAAAAAA9PTmO4ziOIxRAu/GFXa4MCcASAAAABwMAAAAAAHamQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAExsdRj8fF6RQYIBIGB4Mhw=	2
f6a645b8-596c-495d-9cbd-53673d3560e1	1	802483200000000	802828800000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABAAAAABAAAAAAAAAAEAAAA0AAAAAAAAAAAAAAAAABOu2tkCAACo+h0m2gIAZZqNNfbhIMDtreJsAAATrtrZAgAA2HUHBQAAAAAAAAAAAAAAAAAAABAAAAAAAAAAABAAAAAAAAAANAAAAAEAAAAAAAAUQAAAAAAAgDBA9bS0tLTUO0AlHh4eHqYvQEctLS0tLQ1AWWK1bkexIEACAAAAAIA+PQAAAAAAOBdA6+rq6upqFcAQAAAABwMAAAAAAIizQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAD0ij8jNDnvH0WNxoQgA	2
\.
COPY public.binned_trees_state (frozen_before, freeze_after, seen, is_merged) FROM stdin;
\N	\N	{"stamp": "16940 17046 17046 17054 17054 750", "leaves": [{"oid": 16940, "file": 16940, "stamp": 1533302611763464447, "periods": {"since": null, "until": null}, "is_watched": true}]}	t
\.
COPY public.early (sensor, ts, v) FROM stdin;
1	2025-06-01 00:00:00+00	6.25
2	2025-06-01 00:00:00+00	12.25
1	2025-06-01 03:00:00+00	6.75
2	2025-06-01 03:00:00+00	12.5
1	2025-06-01 06:00:00+00	7.75
2	2025-06-01 06:00:00+00	13.25
1	2025-06-01 09:00:00+00	9.25
2	2025-06-01 09:00:00+00	14.5
1	2025-06-01 12:00:00+00	11.25
2	2025-06-01 12:00:00+00	16.25
1	2025-06-01 15:00:00+00	6
2	2025-06-01 15:00:00+00	10.75
1	2025-06-01 18:00:00+00	9
2	2025-06-01 18:00:00+00	13.5
1	2025-06-01 21:00:00+00	4.75
2	2025-06-01 21:00:00+00	9
1	2025-06-02 00:00:00+00	8.75
2	2025-06-02 00:00:00+00	12.75
1	2025-06-02 03:00:00+00	5.5
2	2025-06-02 03:00:00+00	9.25
1	2025-06-02 18:00:00+00	4.5
2	2025-06-02 18:00:00+00	7
1	2025-06-02 21:00:00+00	4.25
2	2025-06-02 21:00:00+00	6.5
1	2025-06-03 00:00:00+00	4.5
2	2025-06-03 00:00:00+00	6.5
1	2025-06-03 03:00:00+00	5.25
2	2025-06-03 03:00:00+00	7
1	2025-06-03 06:00:00+00	6.5
2	2025-06-03 06:00:00+00	8
1	2025-06-03 09:00:00+00	8.25
2	2025-06-03 09:00:00+00	9.5
1	2025-06-03 12:00:00+00	2.75
2	2025-06-03 12:00:00+00	3.75
1	2025-06-03 15:00:00+00	5.5
2	2025-06-03 15:00:00+00	6.25
1	2025-06-03 18:00:00+00	1
2	2025-06-03 18:00:00+00	1.5
1	2025-06-03 21:00:00+00	4.75
2	2025-06-03 21:00:00+00	5
2	2025-06-04 00:00:00+00	1.25
2	2025-06-04 03:00:00+00	6.75
2	2025-06-04 06:00:00+00	5
2	2025-06-04 09:00:00+00	3.75
1	2025-06-04 12:00:00+00	2
2	2025-06-04 12:00:00+00	3
1	2025-06-04 15:00:00+00	1.5
2	2025-06-04 15:00:00+00	2.75
1	2025-06-04 18:00:00+00	1.5
2	2025-06-04 18:00:00+00	3
1	2025-06-04 21:00:00+00	2
2	2025-06-04 21:00:00+00	3.75
1	2025-06-05 00:00:00+00	3
2	2025-06-05 00:00:00+00	5
1	2025-06-05 03:00:00+00	4.5
2	2025-06-05 03:00:00+00	6.75
1	2025-06-05 06:00:00+00	6.5
2	2025-06-05 06:00:00+00	9
1	2025-06-05 09:00:00+00	9
2	2025-06-05 09:00:00+00	11.75
2	2025-06-05 12:00:00+00	7.25
1	2025-06-05 15:00:00+00	7.75
2	2025-06-05 15:00:00+00	11
1	2025-06-05 18:00:00+00	4
2	2025-06-05 18:00:00+00	7.5
1	2025-06-05 21:00:00+00	8.5
2	2025-06-05 21:00:00+00	12.25
3	2025-06-05 00:00:00+00	7
1	2025-06-05 12:00:00+00	104.25
\.
COPY public.filled (sensor, ts, v) FROM stdin;
1	2025-06-01 00:00:00+00	6.25
2	2025-06-01 00:00:00+00	12.25
1	2025-06-01 03:00:00+00	6.75
2	2025-06-01 03:00:00+00	12.5
1	2025-06-01 06:00:00+00	7.75
2	2025-06-01 06:00:00+00	13.25
1	2025-06-01 09:00:00+00	9.25
2	2025-06-01 09:00:00+00	14.5
1	2025-06-01 12:00:00+00	11.25
2	2025-06-01 12:00:00+00	16.25
1	2025-06-01 15:00:00+00	6
2	2025-06-01 15:00:00+00	10.75
1	2025-06-01 18:00:00+00	9
2	2025-06-01 18:00:00+00	13.5
1	2025-06-01 21:00:00+00	4.75
2	2025-06-01 21:00:00+00	9
1	2025-06-02 00:00:00+00	8.75
2	2025-06-02 00:00:00+00	12.75
1	2025-06-02 03:00:00+00	5.5
2	2025-06-02 03:00:00+00	9.25
1	2025-06-02 18:00:00+00	4.5
2	2025-06-02 18:00:00+00	7
1	2025-06-02 21:00:00+00	4.25
2	2025-06-02 21:00:00+00	6.5
1	2025-06-03 00:00:00+00	4.5
2	2025-06-03 00:00:00+00	6.5
1	2025-06-03 03:00:00+00	5.25
2	2025-06-03 03:00:00+00	7
1	2025-06-03 06:00:00+00	6.5
2	2025-06-03 06:00:00+00	8
1	2025-06-03 09:00:00+00	8.25
2	2025-06-03 09:00:00+00	9.5
1	2025-06-03 12:00:00+00	2.75
2	2025-06-03 12:00:00+00	3.75
1	2025-06-03 15:00:00+00	5.5
2	2025-06-03 15:00:00+00	6.25
1	2025-06-03 18:00:00+00	1
2	2025-06-03 18:00:00+00	1.5
1	2025-06-03 21:00:00+00	4.75
2	2025-06-03 21:00:00+00	5
2	2025-06-04 00:00:00+00	1.25
2	2025-06-04 03:00:00+00	6.75
2	2025-06-04 06:00:00+00	5
2	2025-06-04 09:00:00+00	3.75
1	2025-06-04 12:00:00+00	2
2	2025-06-04 12:00:00+00	3
1	2025-06-04 15:00:00+00	1.5
2	2025-06-04 15:00:00+00	2.75
1	2025-06-04 18:00:00+00	1.5
2	2025-06-04 18:00:00+00	3
1	2025-06-04 21:00:00+00	2
2	2025-06-04 21:00:00+00	3.75
1	2025-06-05 00:00:00+00	3
2	2025-06-05 00:00:00+00	5
1	2025-06-05 03:00:00+00	4.5
2	2025-06-05 03:00:00+00	6.75
1	2025-06-05 06:00:00+00	6.5
2	2025-06-05 06:00:00+00	9
1	2025-06-05 09:00:00+00	9
2	2025-06-05 09:00:00+00	11.75
2	2025-06-05 12:00:00+00	7.25
1	2025-06-05 15:00:00+00	7.75
2	2025-06-05 15:00:00+00	11
1	2025-06-05 18:00:00+00	4
2	2025-06-05 18:00:00+00	7.5
1	2025-06-05 21:00:00+00	8.5
2	2025-06-05 21:00:00+00	12.25
1	2025-06-06 00:00:00+00	5.75
2	2025-06-06 00:00:00+00	9.75
1	2025-06-06 03:00:00+00	11.25
2	2025-06-06 03:00:00+00	15.5
1	2025-06-06 06:00:00+00	9.5
2	2025-06-06 06:00:00+00	14
1	2025-06-06 09:00:00+00	8.25
2	2025-06-06 09:00:00+00	13
2	2025-06-06 12:00:00+00	12.5
2	2025-06-06 15:00:00+00	12.5
2	2025-06-06 18:00:00+00	13
2	2025-06-06 21:00:00+00	14
2	2025-06-07 00:00:00+00	15.5
2	2025-06-07 03:00:00+00	17.5
2	2025-06-07 06:00:00+00	19
2	2025-06-07 09:00:00+00	13.25
1	2025-06-07 12:00:00+00	10.25
2	2025-06-07 12:00:00+00	15.75
1	2025-06-07 15:00:00+00	5.75
2	2025-06-07 15:00:00+00	11
1	2025-06-07 18:00:00+00	9.5
2	2025-06-07 18:00:00+00	14.5
1	2025-06-07 21:00:00+00	6
2	2025-06-07 21:00:00+00	10.75
1	2025-06-08 00:00:00+00	10.75
2	2025-06-08 00:00:00+00	15.25
1	2025-06-08 03:00:00+00	8.25
2	2025-06-08 03:00:00+00	12.5
1	2025-06-08 06:00:00+00	6.25
2	2025-06-08 06:00:00+00	10.25
1	2025-06-08 09:00:00+00	4.75
2	2025-06-08 09:00:00+00	8.5
1	2025-06-08 12:00:00+00	3.75
2	2025-06-08 12:00:00+00	7.25
1	2025-06-08 15:00:00+00	3.25
2	2025-06-08 15:00:00+00	6.5
2	2025-06-08 18:00:00+00	6.25
2	2025-06-08 21:00:00+00	6.5
2	2025-06-09 00:00:00+00	7.25
2	2025-06-09 03:00:00+00	8.5
2	2025-06-09 06:00:00+00	10.25
2	2025-06-09 09:00:00+00	4.75
2	2025-06-09 12:00:00+00	7.5
2	2025-06-09 15:00:00+00	3
2	2025-06-09 18:00:00+00	6.75
2	2025-06-09 21:00:00+00	3.25
1	2025-06-10 00:00:00+00	7.5
2	2025-06-10 00:00:00+00	8
1	2025-06-10 03:00:00+00	5.25
2	2025-06-10 03:00:00+00	5.5
1	2025-06-10 06:00:00+00	3.5
2	2025-06-10 06:00:00+00	3.5
1	2025-06-10 09:00:00+00	2.75
2	2025-06-10 09:00:00+00	3
1	2025-06-10 12:00:00+00	2.5
2	2025-06-10 12:00:00+00	3
1	2025-06-10 15:00:00+00	2.75
2	2025-06-10 15:00:00+00	3.5
1	2025-06-10 18:00:00+00	3.5
2	2025-06-10 18:00:00+00	4.5
1	2025-06-10 21:00:00+00	4.75
2	2025-06-10 21:00:00+00	6
1	2025-06-11 06:00:00+00	50
3	2025-06-05 00:00:00+00	7
1	2025-06-05 12:00:00+00	104.25
\.
COPY public.filled_trees (sensor, period, v) FROM stdin;
1	2025-06-01 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAIN4YdtkCAACoPy+F2QIAP1PzLgVSBwFtxhv3ACDeGHbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAUAAAAAAAAaQAAAAAAAQCFAGwAAAAAADkADAAAAAEAfQA8AAAAAAO4/FgAAAAAA/j8BAAAAAIAEPQAAAAAAAPI/AAAAAAAA0D8EAAAABQMAAAAAAGS5QAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAADGAQ==
1	2025-06-02 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAgLU2itkCAAAIF02Z2QIAIbwf8sxrFrDojzqXAIC1NorZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAAUAAAAAAIARQAAAAAAAgBxAKAAAAAAABkA4MzMzM7MeQKuZmZmZmfE/RbbVAIwZ+D8BAAAAAAATPQAAAAAAgABAZmZmZmZm+r8EAAAAAQMAAAAAABexQAAAAAAAfKVAAAAAAAAAAAAAAAAAAAAAAAc=
1	2025-06-03 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAA4IxUntkCAABo7mqt2QIAVTSh4cj3wodVHgdhAOCMVJ7ZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAkAAAAAAAAHQAAAAAAAgB1A5czMzMzMEEDTzMzMzMwYQNfMzMzMzABAO9cT4utsBEABAAAAAIAWPQAAAAAAAP8/mpmZmZmZ/b8EAAAABQMAAAAAAHamQAAAAAAAQG9AAAAAAAAAAAAAAAAAAAAAAEgWAA==
1	2025-06-04 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAQGRystkCAADIxYjB2QIAlE05X/NjUXW+zgQvAEBkcrLZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAAUAAAAAAAD8PwAAAAAAAAdADc3MzMzM7D9rZmZmZuYHQLSZmZmZmdU/6PU7P4UZ4D8CAAAAAID9PAAAAAAAAOI/zczMzMzM7L8EAAAAAQMAAAAAAFibQAAAAAAAlJFAAAAAAAAAAAAAAAAAAAAAAAM=
1	2025-06-05 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAoDuQxtkCAAAonabV2QIAt8zAjC0ZP7fzZEn7AKA7kMbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAkAAAAAAAAOQAAAAAAAAB9A48zMzMzMEEA4MzMzMzMbQNbMzMzMzABAOdcT4utsBEABAAAAAIAUPQAAAAAAgAFAZmZmZmZm8j8EAAAABQIAAAAAAHB3QAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAAAmBQ==
1	2025-06-06 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAABOu2tkCAACIdMTp2QIAFjn34KrFklTrLAqdAAATrtrZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAP0AAAAAAAAhQAAAAAAAwCFALQAAAAAA2D9oZmZmZuYhQEUzMzMzM8M/1cZ0L2pKyj8BAAAAAEDkPAAAAAAAANI/zczMzMzMzD8EAAAAAQMAAAAAAJrAQAAAAAAAcHdAAAAAAAAAAAAAAAAAAAAAAA4=
1	2025-06-07 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAYOrL7tkCAADoS+L92QIA/8MMAlnNVW5NDRbsAGDqy+7ZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAA0AAAAAAAAfQAAAAAAAwCFAbDMzMzMz4z9pZmZmZgYiQIBmZmZmZtI/yc2aWpTo1j8CAAAAAMD7PAAAAAAAAOQ/MzMzMzMz678EAAAABAMAAAAAAEa+QAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAJkC
1	2025-06-08 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAwMHpAtoCAABIIwAS2gIA6vM5VOpYJCuoKPspAMDB6QLaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAAkAAAAAAAAMQAAAAAAAACNAIgAAAAAAEEAEAAAAAAAhQBwAAAAAAPA/HwAAAAAAAEACAAAAAIAePQAAAAAAAABAAAAAAAAAEMAEAAAAAgEAAAAAAIBBQAAAAAAAADRAAAAAAAAAAAAAAAAAAAAAAAc=
1	2025-06-09 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAIJkHF9oCAACo+h0m2gIAjM4ip5/hOev/e/MzACCZBxfaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAAUAAAAAAAAPQAAAAAAAgBZA/szMzMzM+D9qZmZmZqYWQK2ZmZmZmeM//Em0pp3M6z8BAAAAAMAFPQAAAAAAAO0/zczMzMzM8r8EAAAABAMAAAAAAEauQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAO0g
1	2025-06-10 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAgHAlK9oCAAAI0js62gIADWNcdJfdalyDy+WLAIBwJSvaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAA0AAAAAAAAFQAAAAAAAgBlAFQAAAAAAE0CemZmZmZkUQNvMzMzMzPQ/AMAOehwMA0ABAAAAAIARPQAAAAAAAPc/MzMzMzMz978EAAAABAMAAAAAAIKkQAAAAAAAQG9AAAAAAAAAAAAAAAAAAAAAAC9g
2	2025-06-01 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAIN4YdtkCAACoPy+F2QIAU+sZWyeyS/miPCs8ACDeGHbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAA0AAAAAAIAmQAAAAAAAwCtAIgAAAAAADkADAAAAAKAqQBYAAAAAAO4/HQAAAAAA/j8CAAAAAIALPQAAAAAAAPg/AAAAAAAA6L8EAAAAAwMAAAAAAPnFQAAAAAAAcHdAAAAAAAAAAAAAAAAAAAAAALsB
2	2025-06-02 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAgLU2itkCAAAIF02Z2QIAu/umVZ2j6Q7boeQEAIC1NorZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAAUAAAAAAAAbQAAAAAAAACZAHwAAAAAAEUA3MzMzM7MnQE4zMzMzM/s/1gxIjGCfAkACAAAAAIAcPQAAAAAAgAlAZmZmZmZmBMAEAAAAAQIAAAAAABiFQAAAAAAAkHpAAAAAAAAAAAAAAAAAAAAAAAc=
2	2025-06-03 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAA4IxUntkCAABo7mqt2QIASw8y+Hv5Kw8z0tY9AOCMVJ7ZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAkAAAAAAAAKQAAAAAAAgCFA7czMzMzMEEBrZmZmZiYgQNrMzMzMzABAQ9cT4utsBEACAAAAAIAePQAAAAAAgAVAzczMzMzMBsAEAAAABQIAAAAAAFB0QAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAM4eAA==
2	2025-06-04 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAQGRystkCAADIxYjB2QIAjsWsPscY5AqV0orCAEBkcrLZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAAUAAAAAAAAHQAAAAAAAgBFA9MzMzMzM+D9pZmZmZqYQQKiZmZmZmeM/8km0pp3M6z8BAAAAAMAAPQAAAAAAAOk/mpmZmZmZ5b8EAAAABAMAAAAAAHamQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAMlA
2	2025-06-05 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAoDuQxtkCAAAonabV2QIAIHOKml8EJmgTk/YRAKA7kMbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAkAAAAAAIAXQAAAAAAAwCRA6szMzMzMEECdmZmZmdkkQNnMzMzMzABAQNcT4utsBEACAAAAAIAbPQAAAAAAgAdAMzMzMzMzAUAEAAAABQMAAAAAAPO2QAAAAAAAQG9AAAAAAAAAAAAAAAAAAAAAAEA2CA==
2	2025-06-06 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAABOu2tkCAACIdMTp2QIA5zs1c0o3iYVwlh/nAAATrtrZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAAUAAAAAAAApQAAAAAAAACtA6szMzMzM+D/PzMzMzIwqQKOZmZmZmeM/6Em0pp3M6z8BAAAAAID3PAAAAAAAAOE/zczMzMzM1D8EAAAABAMAAAAAAGrIQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAIGA
2	2025-06-07 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAYOrL7tkCAADoS+L92QIAdrGbs8+pwA9hc1eCAGDqy+7ZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAABEAAAAAAEApQAAAAAAAgDBAYQAAAAAA/D8CAAAAANAwQCwAAAAAAOg/M+Tr7+/f7z8BAAAAAAAXPQAAAAAAQABAAAAAAAAAB8AEAAAABQMAAAAAgKjIQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAJ8bAA==
2	2025-06-08 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAwMHpAtoCAABIIwAS2gIAw/1SQlw8f/IhufnvAMDB6QLaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAABEAAAAAAIAZQAAAAAAAwCtAKQAAAAAAEEAGAAAAAMApQCMAAAAAAPA/JgAAAAAAAEABAAAAAOAiPQAAAAAAAAZAAAAAAAAAFMAEAAAABAMAAAAAAOe4QAAAAAAAQH9AAAAAAAAAAAAAAAAAAAAAAG8B
2	2025-06-09 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAIJkHF9oCAACo+h0m2gIAOMEIl7DTr4DSgqQnACCZBxfaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAABEAAAAAAAAUQAAAAAAAgB9AFM3MzMzM+D82MzMzMxMgQLqZmZmZmeM/FEq0pp3M6z8BAAAAACARPQAAAAAAgPY/ZmZmZmZmAcAEAAAABQMAAAAAAIizQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAJcKAA==
2	2025-06-10 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAgHAlK9oCAAAI0js62gIADKOW0/1KhMz23hNlAIBwJSvaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAAUAAAAAAAAKQAAAAAAAABtAFAAAAAAAFkA2MzMzMzMVQKeZmZmZmfk/geDVe7wpBkABAAAAAAAQPQAAAAAAAPY/zczMzMzM7L8EAAAAAwIAAAAAAFB0QAAAAAAAAElAAAAAAAAAAAAAAAAAAAAAAAcI
\.
COPY public.filled_trees_log (id, cause, since, until, all_keys, problem, key_1) FROM stdin;
2906224200641037593	added	802915200000000	803001600000000	f	\N	1
8018735240413558921	added	802396800000000	802483200000000	f	\N	3
-735057544073288622	changed	802396800000000	802483200000000	f	\N	1
-4676840432062713520	changed	802656000000000	802742400000000	f	\N	1
4464679385551642772	changed	802742400000000	802828800000000	f	\N	1
\.
COPY public.filled_trees_merged (id, value_number, since, until, head, tree, key_1) FROM stdin;
c4d24bc6-31f6-401d-9dd4-5b43cd336869	1	801792000000000	802483200000000	\N	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABQAAAABAAAAAAAAAAEAAAA1AAAAAAAAAAAAAAAAIN4YdtkCAAAonabV2QIAP+zlrX+hcmXM9cnQACDeGHbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAABQAAAAAAAAAABQAAAAAAAAANQAAAAEAAAAAAAD8PwAAAAAAQCFAW8YFGRdkQEDMV3zFV/wcQLgx1/mPGg5Aed9uuxi2IEABAAAAAAA0PWZmZmZmZg1A0+pOqzut/r8UAAAABgMAAAAAAFibQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAKZ9p+u6Vlk7JUkCABAskg==	1
7051b20c-4f60-45f8-94be-bed1ed3f21d5	1	802483200000000	802828800000000	\N	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABAAAAABAAAAAAAAAAEAAAAyAAAAAAAAAAAAAAAAABOu2tkCAACo+h0m2gIAwTL0haSD3E0huxmVAAATrtrZAgAA2HUHBQAAAAAAAAAAAAAAAAAAABAAAAAAAAAAABAAAAAAAAAAMgAAAAEAAAAAAAAMQAAAAAAAACNAr2NjY2MzLkDIw8PDw5sjQCESEhISsgZAKj56M4SGE0ABAAAAAIAxPQAAAAAA4ApAISEhISEhCcAQAAAABgMAAAAAAFirQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAOi6rutKijAEAFA0FA==	1
cad65f42-c8ab-4cd3-99a1-473b1cfec717	1	801792000000000	802483200000000	\N	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABQAAAABAAAAAAAAAAEAAAA4AAAAAAAAAAAAAAAAIN4YdtkCAAAonabV2QIAMkZFoUKBTpuGbYG6ACDeGHbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAABQAAAAAAAAAABQAAAAAAAAAOAAAAAEAAAAAAAAHQAAAAAAAwCtAMBSs6UlgSEDoK77iKz4nQNFXfMVXPBRA/Z8qmV94KUABAAAAAABAPQAAAAAAYBVAd1rdaXWnDMAUAAAABwMAAAAAAHamQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAExsdRgMBj+fV2SQYAAIGJ4MBw==	2
adb67021-e49b-43d4-9a81-1aa9e7664bea	1	802483200000000	802828800000000	\N	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABAAAAABAAAAAAAAAAEAAAA0AAAAAAAAAAAAAAAAABOu2tkCAACo+h0m2gIAZZqNNfbhIMD05Sc7AAATrtrZAgAA2HUHBQAAAAAAAAAAAAAAAAAAABAAAAAAAAAAABAAAAAAAAAANAAAAAEAAAAAAAAUQAAAAAAAgDBA9bS0tLTUO0AlHh4eHqYvQEctLS0tLQ1AWWK1bkexIEACAAAAAIA+PQAAAAAAOBdA6+rq6upqFcAQAAAABwMAAAAAAIizQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAD0ij8jNDnvH0WNxoQgA	2
\.
COPY public.filled_trees_state (frozen_before, freeze_after, seen, is_merged) FROM stdin;
\N	\N	{"stamp": "16943 17089 17089 17097 17097 750", "leaves": [{"oid": 16943, "file": 16943, "stamp": 2367332578923103666, "periods": {"since": null, "until": null}, "is_watched": true}]}	t
\.
COPY public.frozen (sensor, ts, v) FROM stdin;
2	2025-06-04 00:00:00+00	1.25
2	2025-06-04 03:00:00+00	6.75
2	2025-06-04 06:00:00+00	5
2	2025-06-04 09:00:00+00	3.75
1	2025-06-04 12:00:00+00	2
2	2025-06-04 12:00:00+00	3
1	2025-06-04 15:00:00+00	1.5
2	2025-06-04 15:00:00+00	2.75
1	2025-06-04 18:00:00+00	1.5
2	2025-06-04 18:00:00+00	3
1	2025-06-04 21:00:00+00	2
2	2025-06-04 21:00:00+00	3.75
1	2025-06-05 00:00:00+00	3
2	2025-06-05 00:00:00+00	5
1	2025-06-05 03:00:00+00	4.5
2	2025-06-05 03:00:00+00	6.75
1	2025-06-05 06:00:00+00	6.5
2	2025-06-05 06:00:00+00	9
1	2025-06-05 09:00:00+00	9
2	2025-06-05 09:00:00+00	11.75
2	2025-06-05 12:00:00+00	7.25
1	2025-06-05 15:00:00+00	7.75
2	2025-06-05 15:00:00+00	11
1	2025-06-05 18:00:00+00	4
2	2025-06-05 18:00:00+00	7.5
1	2025-06-05 21:00:00+00	8.5
2	2025-06-05 21:00:00+00	12.25
1	2025-06-06 00:00:00+00	5.75
2	2025-06-06 00:00:00+00	9.75
1	2025-06-06 03:00:00+00	11.25
2	2025-06-06 03:00:00+00	15.5
1	2025-06-06 06:00:00+00	9.5
2	2025-06-06 06:00:00+00	14
1	2025-06-06 09:00:00+00	8.25
2	2025-06-06 09:00:00+00	13
2	2025-06-06 12:00:00+00	12.5
2	2025-06-06 15:00:00+00	12.5
2	2025-06-06 18:00:00+00	13
2	2025-06-06 21:00:00+00	14
2	2025-06-07 00:00:00+00	15.5
2	2025-06-07 03:00:00+00	17.5
2	2025-06-07 06:00:00+00	19
2	2025-06-07 09:00:00+00	13.25
1	2025-06-07 12:00:00+00	10.25
2	2025-06-07 12:00:00+00	15.75
1	2025-06-07 15:00:00+00	5.75
2	2025-06-07 15:00:00+00	11
1	2025-06-07 18:00:00+00	9.5
2	2025-06-07 18:00:00+00	14.5
1	2025-06-07 21:00:00+00	6
2	2025-06-07 21:00:00+00	10.75
1	2025-06-08 00:00:00+00	10.75
2	2025-06-08 00:00:00+00	15.25
1	2025-06-08 03:00:00+00	8.25
2	2025-06-08 03:00:00+00	12.5
1	2025-06-08 06:00:00+00	6.25
2	2025-06-08 06:00:00+00	10.25
1	2025-06-08 09:00:00+00	4.75
2	2025-06-08 09:00:00+00	8.5
1	2025-06-08 12:00:00+00	3.75
2	2025-06-08 12:00:00+00	7.25
1	2025-06-08 15:00:00+00	3.25
2	2025-06-08 15:00:00+00	6.5
2	2025-06-08 18:00:00+00	6.25
2	2025-06-08 21:00:00+00	6.5
2	2025-06-09 00:00:00+00	7.25
2	2025-06-09 03:00:00+00	8.5
2	2025-06-09 06:00:00+00	10.25
2	2025-06-09 09:00:00+00	4.75
2	2025-06-09 12:00:00+00	7.5
2	2025-06-09 15:00:00+00	3
2	2025-06-09 18:00:00+00	6.75
2	2025-06-09 21:00:00+00	3.25
1	2025-06-10 00:00:00+00	7.5
2	2025-06-10 00:00:00+00	8
1	2025-06-10 03:00:00+00	5.25
2	2025-06-10 03:00:00+00	5.5
1	2025-06-10 06:00:00+00	3.5
2	2025-06-10 06:00:00+00	3.5
1	2025-06-10 09:00:00+00	2.75
2	2025-06-10 09:00:00+00	3
1	2025-06-10 12:00:00+00	2.5
2	2025-06-10 12:00:00+00	3
1	2025-06-10 15:00:00+00	2.75
2	2025-06-10 15:00:00+00	3.5
1	2025-06-10 18:00:00+00	3.5
2	2025-06-10 18:00:00+00	4.5
1	2025-06-10 21:00:00+00	4.75
2	2025-06-10 21:00:00+00	6
1	2025-06-11 06:00:00+00	50
3	2025-06-05 00:00:00+00	7
1	2025-06-05 12:00:00+00	104.25
\.
COPY public.frozen_filled (sensor, ts, v) FROM stdin;
2	2025-06-04 00:00:00+00	1.25
2	2025-06-04 03:00:00+00	6.75
2	2025-06-04 06:00:00+00	5
2	2025-06-04 09:00:00+00	3.75
1	2025-06-04 12:00:00+00	2
2	2025-06-04 12:00:00+00	3
1	2025-06-04 15:00:00+00	1.5
2	2025-06-04 15:00:00+00	2.75
1	2025-06-04 18:00:00+00	1.5
2	2025-06-04 18:00:00+00	3
1	2025-06-04 21:00:00+00	2
2	2025-06-04 21:00:00+00	3.75
1	2025-06-05 00:00:00+00	3
2	2025-06-05 00:00:00+00	5
1	2025-06-05 03:00:00+00	4.5
2	2025-06-05 03:00:00+00	6.75
1	2025-06-05 06:00:00+00	6.5
2	2025-06-05 06:00:00+00	9
1	2025-06-05 09:00:00+00	9
2	2025-06-05 09:00:00+00	11.75
2	2025-06-05 12:00:00+00	7.25
1	2025-06-05 15:00:00+00	7.75
2	2025-06-05 15:00:00+00	11
1	2025-06-05 18:00:00+00	4
2	2025-06-05 18:00:00+00	7.5
1	2025-06-05 21:00:00+00	8.5
2	2025-06-05 21:00:00+00	12.25
1	2025-06-06 00:00:00+00	5.75
2	2025-06-06 00:00:00+00	9.75
1	2025-06-06 03:00:00+00	11.25
2	2025-06-06 03:00:00+00	15.5
1	2025-06-06 06:00:00+00	9.5
2	2025-06-06 06:00:00+00	14
1	2025-06-06 09:00:00+00	8.25
2	2025-06-06 09:00:00+00	13
2	2025-06-06 12:00:00+00	12.5
2	2025-06-06 15:00:00+00	12.5
2	2025-06-06 18:00:00+00	13
2	2025-06-06 21:00:00+00	14
2	2025-06-07 00:00:00+00	15.5
2	2025-06-07 03:00:00+00	17.5
2	2025-06-07 06:00:00+00	19
2	2025-06-07 09:00:00+00	13.25
1	2025-06-07 12:00:00+00	10.25
2	2025-06-07 12:00:00+00	15.75
1	2025-06-07 15:00:00+00	5.75
2	2025-06-07 15:00:00+00	11
1	2025-06-07 18:00:00+00	9.5
2	2025-06-07 18:00:00+00	14.5
1	2025-06-07 21:00:00+00	6
2	2025-06-07 21:00:00+00	10.75
1	2025-06-08 00:00:00+00	10.75
2	2025-06-08 00:00:00+00	15.25
1	2025-06-08 03:00:00+00	8.25
2	2025-06-08 03:00:00+00	12.5
1	2025-06-08 06:00:00+00	6.25
2	2025-06-08 06:00:00+00	10.25
1	2025-06-08 09:00:00+00	4.75
2	2025-06-08 09:00:00+00	8.5
1	2025-06-08 12:00:00+00	3.75
2	2025-06-08 12:00:00+00	7.25
1	2025-06-08 15:00:00+00	3.25
2	2025-06-08 15:00:00+00	6.5
2	2025-06-08 18:00:00+00	6.25
2	2025-06-08 21:00:00+00	6.5
2	2025-06-09 00:00:00+00	7.25
2	2025-06-09 03:00:00+00	8.5
2	2025-06-09 06:00:00+00	10.25
2	2025-06-09 09:00:00+00	4.75
2	2025-06-09 12:00:00+00	7.5
2	2025-06-09 15:00:00+00	3
2	2025-06-09 18:00:00+00	6.75
2	2025-06-09 21:00:00+00	3.25
1	2025-06-10 00:00:00+00	7.5
2	2025-06-10 00:00:00+00	8
1	2025-06-10 03:00:00+00	5.25
2	2025-06-10 03:00:00+00	5.5
1	2025-06-10 06:00:00+00	3.5
2	2025-06-10 06:00:00+00	3.5
1	2025-06-10 09:00:00+00	2.75
2	2025-06-10 09:00:00+00	3
1	2025-06-10 12:00:00+00	2.5
2	2025-06-10 12:00:00+00	3
1	2025-06-10 15:00:00+00	2.75
2	2025-06-10 15:00:00+00	3.5
1	2025-06-10 18:00:00+00	3.5
2	2025-06-10 18:00:00+00	4.5
1	2025-06-10 21:00:00+00	4.75
2	2025-06-10 21:00:00+00	6
1	2025-06-11 06:00:00+00	50
3	2025-06-05 00:00:00+00	7
1	2025-06-05 12:00:00+00	104.25
\.
COPY public.frozen_filled_trees (sensor, period, v) FROM stdin;
1	2025-06-01 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAIN4YdtkCAACoPy+F2QIAP1PzLgVSBwFtxhv3ACDeGHbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAUAAAAAAAAaQAAAAAAAQCFAGwAAAAAADkADAAAAAEAfQA8AAAAAAO4/FgAAAAAA/j8BAAAAAIAEPQAAAAAAAPI/AAAAAAAA0D8EAAAABQMAAAAAAGS5QAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAADGAQ==
1	2025-06-02 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAgLU2itkCAAAIF02Z2QIAIbwf8sxrFrDojzqXAIC1NorZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAAUAAAAAAIARQAAAAAAAgBxAKAAAAAAABkA4MzMzM7MeQKuZmZmZmfE/RbbVAIwZ+D8BAAAAAAATPQAAAAAAgABAZmZmZmZm+r8EAAAAAQMAAAAAABexQAAAAAAAfKVAAAAAAAAAAAAAAAAAAAAAAAc=
1	2025-06-03 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAA4IxUntkCAABo7mqt2QIAVTSh4cj3wodVHgdhAOCMVJ7ZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAkAAAAAAAAHQAAAAAAAgB1A5czMzMzMEEDTzMzMzMwYQNfMzMzMzABAO9cT4utsBEABAAAAAIAWPQAAAAAAAP8/mpmZmZmZ/b8EAAAABQMAAAAAAHamQAAAAAAAQG9AAAAAAAAAAAAAAAAAAAAAAEgWAA==
1	2025-06-04 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAQGRystkCAADIxYjB2QIAlE05X/NjUXW+zgQvAEBkcrLZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAAUAAAAAAAD8PwAAAAAAAAdADc3MzMzM7D9rZmZmZuYHQLSZmZmZmdU/6PU7P4UZ4D8CAAAAAID9PAAAAAAAAOI/zczMzMzM7L8EAAAAAQMAAAAAAFibQAAAAAAAlJFAAAAAAAAAAAAAAAAAAAAAAAM=
1	2025-06-05 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAoDuQxtkCAAAonabV2QIAt8zAjC0ZP7fzZEn7AKA7kMbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAkAAAAAAAAOQAAAAAAAAB9A48zMzMzMEEA4MzMzMzMbQNbMzMzMzABAOdcT4utsBEABAAAAAIAUPQAAAAAAgAFAZmZmZmZm8j8EAAAABQIAAAAAAHB3QAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAAAmBQ==
1	2025-06-06 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAABOu2tkCAACIdMTp2QIAFjn34KrFklTrLAqdAAATrtrZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAP0AAAAAAAAhQAAAAAAAwCFALQAAAAAA2D9oZmZmZuYhQEUzMzMzM8M/1cZ0L2pKyj8BAAAAAEDkPAAAAAAAANI/zczMzMzMzD8EAAAAAQMAAAAAAJrAQAAAAAAAcHdAAAAAAAAAAAAAAAAAAAAAAA4=
1	2025-06-07 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAYOrL7tkCAADoS+L92QIA/8MMAlnNVW5NDRbsAGDqy+7ZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAA0AAAAAAAAfQAAAAAAAwCFAbDMzMzMz4z9pZmZmZgYiQIBmZmZmZtI/yc2aWpTo1j8CAAAAAMD7PAAAAAAAAOQ/MzMzMzMz678EAAAABAMAAAAAAEa+QAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAJkC
1	2025-06-08 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAwMHpAtoCAABIIwAS2gIA6vM5VOpYJCuoKPspAMDB6QLaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAAkAAAAAAAAMQAAAAAAAACNAIgAAAAAAEEAEAAAAAAAhQBwAAAAAAPA/HwAAAAAAAEACAAAAAIAePQAAAAAAAABAAAAAAAAAEMAEAAAAAgEAAAAAAIBBQAAAAAAAADRAAAAAAAAAAAAAAAAAAAAAAAc=
1	2025-06-09 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAIJkHF9oCAACo+h0m2gIAjM4ip5/hOev/e/MzACCZBxfaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAAUAAAAAAAAPQAAAAAAAgBZA/szMzMzM+D9qZmZmZqYWQK2ZmZmZmeM//Em0pp3M6z8BAAAAAMAFPQAAAAAAAO0/zczMzMzM8r8EAAAABAMAAAAAAEauQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAO0g
1	2025-06-10 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAgHAlK9oCAAAI0js62gIADWNcdJfdalyDy+WLAIBwJSvaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAA0AAAAAAAAFQAAAAAAAgBlAFQAAAAAAE0CemZmZmZkUQNvMzMzMzPQ/AMAOehwMA0ABAAAAAIARPQAAAAAAAPc/MzMzMzMz978EAAAABAMAAAAAAIKkQAAAAAAAQG9AAAAAAAAAAAAAAAAAAAAAAC9g
2	2025-06-01 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAIN4YdtkCAACoPy+F2QIAU+sZWyeyS/miPCs8ACDeGHbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAA0AAAAAAIAmQAAAAAAAwCtAIgAAAAAADkADAAAAAKAqQBYAAAAAAO4/HQAAAAAA/j8CAAAAAIALPQAAAAAAAPg/AAAAAAAA6L8EAAAAAwMAAAAAAPnFQAAAAAAAcHdAAAAAAAAAAAAAAAAAAAAAALsB
2	2025-06-02 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAAgLU2itkCAAAIF02Z2QIAu/umVZ2j6Q7boeQEAIC1NorZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAAUAAAAAAAAbQAAAAAAAACZAHwAAAAAAEUA3MzMzM7MnQE4zMzMzM/s/1gxIjGCfAkACAAAAAIAcPQAAAAAAgAlAZmZmZmZmBMAEAAAAAQIAAAAAABiFQAAAAAAAkHpAAAAAAAAAAAAAAAAAAAAAAAc=
2	2025-06-03 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAA4IxUntkCAABo7mqt2QIASw8y+Hv5Kw8z0tY9AOCMVJ7ZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAkAAAAAAAAKQAAAAAAAgCFA7czMzMzMEEBrZmZmZiYgQNrMzMzMzABAQ9cT4utsBEACAAAAAIAePQAAAAAAgAVAzczMzMzMBsAEAAAABQIAAAAAAFB0QAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAM4eAA==
2	2025-06-04 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAQGRystkCAADIxYjB2QIAjsWsPscY5AqV0orCAEBkcrLZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAAUAAAAAAAAHQAAAAAAAgBFA9MzMzMzM+D9pZmZmZqYQQKiZmZmZmeM/8km0pp3M6z8BAAAAAMAAPQAAAAAAAOk/mpmZmZmZ5b8EAAAABAMAAAAAAHamQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAMlA
2	2025-06-05 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAoDuQxtkCAAAonabV2QIAIHOKml8EJmgTk/YRAKA7kMbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAkAAAAAAIAXQAAAAAAAwCRA6szMzMzMEECdmZmZmdkkQNnMzMzMzABAQNcT4utsBEACAAAAAIAbPQAAAAAAgAdAMzMzMzMzAUAEAAAABQMAAAAAAPO2QAAAAAAAQG9AAAAAAAAAAAAAAAAAAAAAAEA2CA==
2	2025-06-06 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAABOu2tkCAACIdMTp2QIA5zs1c0o3iYVwlh/nAAATrtrZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAAUAAAAAAAApQAAAAAAAACtA6szMzMzM+D/PzMzMzIwqQKOZmZmZmeM/6Em0pp3M6z8BAAAAAID3PAAAAAAAAOE/zczMzMzM1D8EAAAABAMAAAAAAGrIQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAIGA
2	2025-06-07 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAYOrL7tkCAADoS+L92QIAdrGbs8+pwA9hc1eCAGDqy+7ZAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAABEAAAAAAEApQAAAAAAAgDBAYQAAAAAA/D8CAAAAANAwQCwAAAAAAOg/M+Tr7+/f7z8BAAAAAAAXPQAAAAAAQABAAAAAAAAAB8AEAAAABQMAAAAAgKjIQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAJ8bAA==
2	2025-06-08 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAwMHpAtoCAABIIwAS2gIAw/1SQlw8f/IhufnvAMDB6QLaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAABEAAAAAAIAZQAAAAAAAwCtAKQAAAAAAEEAGAAAAAMApQCMAAAAAAPA/JgAAAAAAAEABAAAAAOAiPQAAAAAAAAZAAAAAAAAAFMAEAAAABAMAAAAAAOe4QAAAAAAAQH9AAAAAAAAAAAAAAAAAAAAAAG8B
2	2025-06-09 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAIJkHF9oCAACo+h0m2gIAOMEIl7DTr4DSgqQnACCZBxfaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAABEAAAAAAAAUQAAAAAAAgB9AFM3MzMzM+D82MzMzMxMgQLqZmZmZmeM/FEq0pp3M6z8BAAAAACARPQAAAAAAgPY/ZmZmZmZmAcAEAAAABQMAAAAAAIizQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAJcKAA==
2	2025-06-10 00:00:00+00	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAoAAAAAAAAAAAAAAAAgHAlK9oCAAAI0js62gIADKOW0/1KhMz23hNlAIBwJSvaAgAA2HUHBQAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKAAAAAUAAAAAAAAKQAAAAAAAABtAFAAAAAAAFkA2MzMzMzMVQKeZmZmZmfk/geDVe7wpBkABAAAAAAAQPQAAAAAAAPY/zczMzMzM7L8EAAAAAwIAAAAAAFB0QAAAAAAAAElAAAAAAAAAAAAAAAAAAAAAAAcI
\.
COPY public.frozen_filled_trees_log (id, cause, since, until, all_keys, problem, key_1) FROM stdin;
3244141561388566945	added	802915200000000	803001600000000	f	\N	1
2459595386072118232	added	802396800000000	802483200000000	f	\N	3
5590636771613925464	changed	802396800000000	802483200000000	f	\N	1
-5910934435452210997	changed	802656000000000	802742400000000	f	\N	1
-3388520805926676042	changed	802742400000000	802828800000000	f	\N	1
\.
COPY public.frozen_filled_trees_merged (id, value_number, since, until, head, tree, key_1) FROM stdin;
5a0ecd8d-bdc5-4284-ac4e-a6f6b47fbede	1	801792000000000	802483200000000	\N	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABQAAAABAAAAAAAAAAEAAAA1AAAAAAAAAAAAAAAAIN4YdtkCAAAonabV2QIAP+zlrX+hcmXM9cnQACDeGHbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAABQAAAAAAAAAABQAAAAAAAAANQAAAAEAAAAAAAD8PwAAAAAAQCFAW8YFGRdkQEDMV3zFV/wcQLgx1/mPGg5Aed9uuxi2IEABAAAAAAA0PWZmZmZmZg1A0+pOqzut/r8UAAAABgMAAAAAAFibQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAKZ9p+u6Vlk7JUkCABAskg==	1
260c81e2-fc98-46d2-926a-1284aefa2581	1	802483200000000	802828800000000	\N	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABAAAAABAAAAAAAAAAEAAAAyAAAAAAAAAAAAAAAAABOu2tkCAACo+h0m2gIAwTL0haSD3E0huxmVAAATrtrZAgAA2HUHBQAAAAAAAAAAAAAAAAAAABAAAAAAAAAAABAAAAAAAAAAMgAAAAEAAAAAAAAMQAAAAAAAACNAr2NjY2MzLkDIw8PDw5sjQCESEhISsgZAKj56M4SGE0ABAAAAAIAxPQAAAAAA4ApAISEhISEhCcAQAAAABgMAAAAAAFirQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAOi6rutKijAEAFA0FA==	1
2aae9020-c701-44b9-9867-e640ae506cda	1	801792000000000	802483200000000	\N	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABQAAAABAAAAAAAAAAEAAAA4AAAAAAAAAAAAAAAAIN4YdtkCAAAonabV2QIAMkZFoUKBTpuGbYG6ACDeGHbZAgAA2HUHBQAAAAAAAAAAAAAAAAAAABQAAAAAAAAAABQAAAAAAAAAOAAAAAEAAAAAAAAHQAAAAAAAwCtAMBSs6UlgSEDoK77iKz4nQNFXfMVXPBRA/Z8qmV94KUABAAAAAABAPQAAAAAAYBVAd1rdaXWnDMAUAAAABwMAAAAAAHamQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAExsdRgMBj+fV2SQYAAIGJ4MBw==	2
0c3f0e1d-90da-4686-874d-50cfdae47d95	1	802483200000000	802828800000000	\N	UExUTwIAAAACAAAAAAAAAAEAAAABAhAAANh1BwUAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABAAAAABAAAAAAAAAAEAAAA0AAAAAAAAAAAAAAAAABOu2tkCAACo+h0m2gIAZZqNNfbhIMD05Sc7AAATrtrZAgAA2HUHBQAAAAAAAAAAAAAAAAAAABAAAAAAAAAAABAAAAAAAAAANAAAAAEAAAAAAAAUQAAAAAAAgDBA9bS0tLTUO0AlHh4eHqYvQEctLS0tLQ1AWWK1bkexIEACAAAAAIA+PQAAAAAAOBdA6+rq6upqFcAQAAAABwMAAAAAAIizQAAAAAAAQF9AAAAAAAAAAAAAAAAAAAAAAD0ij8jNDnvH0WNxoQgA	2
\.
COPY public.frozen_filled_trees_state (frozen_before, freeze_after, seen, is_merged) FROM stdin;
802310400000000	\N	{"stamp": "16949 17132 17132 17140 17140 750", "leaves": [{"oid": 16949, "file": 16949, "stamp": 6368995038774698477, "periods": {"since": null, "until": null}, "is_watched": true}]}	t
\.
COPY public.frozen_trees (sensor, period, v) FROM stdin;
1	2025-06-01 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAIN4YdtkCAACU+rKH2QIAz889zMoA+ORcarijACDeGHbZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAUAAAAAAAATQAAAAAAAgCZABXqe53keK0CwqqqqquoeQPJ5nud5Hg1ADNty+OxYFkABAAAAAIAhPQAAAAAAAAdAnud5nud5vr8IAAAABQIAAAAAALB9QAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAAYxqUsE
2	2025-06-01 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAIN4YdtkCAACU+rKH2QIANi1d9/hpLGfKRmeFACDeGHbZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAUAAAAAAAAiQAAAAAAAQDBADXqe53keK0BaVVVVVXUrQPZ5nud5Hg1AEdty+OxYFkABAAAAAIAmPQAAAAAAAA5Aep7neZ7n8b8IAAAABQIAAAAAACCMQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAM1F248E
1	2025-06-02 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAQAAAAEAAAApAAAAAAAAAAAAAAAAgLU2itkCAAD00dCb2QIACm6uvXSdEvRMABueAIC1NorZAgAA7LqDAgAAAAgAAAAAAAAAAAAAAAQAAAAAAAAA/8MEAAAAAAAAACkAAAAVAAAAAAAAEUAAAAAAAIAhQDMAAAAAAAhAOTMzMzOzH0BdMzMzMzPvPwdyOP+5l/g/AQAAAAAAFz0AAAAAAAD4PzMzMzMzMwfABAAAAAUCAAAAAACQekAAAAAAAAA5QAAAAAAAAAAAAAAAAAAAAACyBAA=
2	2025-06-02 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAQAAAAEAAAApAAAAAAAAAAAAAAAAgLU2itkCAAD00dCb2QIAdLX6IU9HQgEgwLTdAIC1NorZAgAA7LqDAgAAAAgAAAAAAAAAAAAAAAQAAAAAAAAA/8MEAAAAAAAAACkAAAARAAAAAAAAGkAAAAAAAIApQEUAAAAAAAhA0szMzMwMKEChZmZmZmbqPzHD6wMLEfg/AQAAAAAAID0AAAAAAAADQM3MzMzMzBDABAAAAAUCAAAAAABQhEAAAAAAAAA5QAAAAAAAAAAAAAAAAAAAAAB5CQA=
1	2025-06-03 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAA4IxUntkCAABUqe6v2QIA6tzYIKqwFNZEL7kgAOCMVJ7ZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAUAAAAAAADwPwAAAAAAgCBAJQAAAAAAK0CwqqqqquoXQLmqqqqqKgpAdqOTs6a+FUABAAAAAIAnPQAAAAAAgA5AVVVVVVVV9b8IAAAABQIAAAAAAABZQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAC7afiR4
2	2025-06-03 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAAsAAAAAAAAAAAAAAAA4IxUntkCAABUqe6v2QIAd7tfcGcCzH6lTCpuAOCMVJ7ZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAALAAAAAUAAAAAAAD4PwAAAAAAACNALQAAAAAAK0CzqqqqquofQLuqqqqqKgpAe6OTs6a+FUACAAAAAIAsPQAAAAAAwBFAq6qqqqqqAsAIAAAABgIAAAAAAMBiQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAJSlgckEOA==
1	2025-06-04 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAA8E+BvNkCAAC0gAzE2QIAoEVLWtPeKLXWd6VgAPBPgbzZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAAUAAAAAAAD4PwAAAAAAAABADAAAAAAA8D8DAAAAAAD8PwYAAAAAANA/CQAAAAAA4D8BAAAAAIDhPAAAAAAAANA/AAAAAAAAAAAEAAAAAQEAAAAAAAAuQAAAAAAAABRAAAAAAAAAAAAAAAAAAAAAAAk=
2	2025-06-04 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAQGRystkCAAC0gAzE2QIAVJSOalDYmJPHYJWPAEBkcrLZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAABUAAAAAAAD0PwAAAAAAABtAbVVVVVUVIkBaVVVVVRUQQLOqqqqqqgZA/bZZjtYpEUACAAAAAAAfPQAAAAAAQANAq6qqqqqq2r8IAAAABQIAAAAAAEBfQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAMA+dcxR
1	2025-06-05 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAoDuQxtkCAAAUWCrY2QIAaDlFkcll9CovJXiFAKA7kMbZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAUAAAAAAAAIQAAAAAAAACJAJQAAAAAAK0BcVVVVVZUdQLiqqqqqKgpAc6OTs6a+FUABAAAAAAAlPQAAAAAAgAdAq6qqqqqq+j8IAAAABQIAAAAAAMByQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAMA4XCax
2	2025-06-05 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAoDuQxtkCAAAUWCrY2QIAUlhXm0dXpEuWan0SAKA7kMbZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAkAAAAAAAAUQAAAAAAAgChAKwAAAAAAK0CvqqqqqkomQLyqqqqqKgpAeaOTs6a+FUACAAAAAAArPQAAAAAAgA5AVVVVVVVVBUAIAAAABQIAAAAAAEB/QAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAODAnbDq
1	2025-06-06 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAABOu2tkCAADEQzni2QIA3Vimawnn5PdBkwntAAATrtrZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAA0AAAAAAAAXQAAAAAAAgCZAIQAAAAAAG0CdmZmZmRkjQNjMzMzMzAZArvjPRe1ZDkACAAAAAIAaPQAAAAAAgAdAZmZmZmZm8j8EAAAABQIAAAAAAPiBQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAMA+BQ==
2	2025-06-06 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAABOu2tkCAAB0L0js2QIAJEu247cThFppOa2EAAATrtrZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAABEAAAAAAIAjQAAAAAAAAC9Ab1VVVVUVIkBaVVVVVRUrQLWqqqqqqgZAALdZjtYpEUABAAAAAIAiPQAAAAAAQApAq6qqqqqq4j8IAAAABQIAAAAAAHiOQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAODGtlaL
1	2025-06-07 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAENba+NkCAADUBmYA2gIALwZLlBEINgAfoUdTABDW2vjZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAUAAAAAAAAXQAAAAAAAgCRA7MzMzMzMGEA3MzMzM3MiQKSZmZmZmQRA1Gxn/acDDEACAAAAAIAZPQAAAAAAAAFAzczMzMzM/L8EAAAABQIAAAAAAPiBQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAABK8AA==
2	2025-06-07 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAAsAAAAAAAAAAAAAAAAYOrL7tkCAADUBmYA2gIAwotJeSDTKjvthgP6AGDqy+7ZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAALAAAAAkAAAAAAIAlQAAAAAAAADNADLdt27YtLUADAAAAAJAxQKQkSZIkyQhAlVuI/FMaFkACAAAAAIAtPQAAAAAAQA9AJUmSJEmSCsAIAAAABgIAAAAAAMyQQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAANMWKlTwAA==
1	2025-06-08 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAAqAAAAAAAAAAAAAAAAwMHpAtoCAAA03oMU2gIAQLH1nLDh8iLjuKt1AMDB6QLaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKgAAABEAAAAAAAAKQAAAAAAAgCVAJQAAAAAAIEAEAAAAAAAiQB8AAAAAAPw/lRImSkfsCUACAAAAAAAoPQAAAAAAAAJAAAAAAAAAEMAIAAAABAIAAAAAAFB0QAAAAAAAAElAAAAAAAAAAAAAAAAAAAAAAK82ARA=
2	2025-06-08 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAAsAAAAAAAAAAAAAAAAwMHpAtoCAAA03oMU2gIALL1tKz3W09UaPww+AMDB6QLaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAALAAAABkAAAAAAAAZQAAAAAAAgC5AKwAAAAAAIEAGAAAAAAArQCUAAAAAAPw/nxImSkfsCUACAAAAAAAtPQAAAAAAAAdAAAAAAAAAFMAIAAAABgIAAAAAAIiDQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAGQGJUQABA==
1	2025-06-09 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAIJkHF9oCAACUtaEo2gIAZP/zdUdOYiaZJwmdACCZBxfaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAkAAAAAAAD8PwAAAAAAgCBAqWEYhmHYKkCwqqqqquoYQJ4kSZIkyQZAsbtAtg3IFEABAAAAAAAlPQAAAAAAQAhAnud5nud5+r8IAAAABQIAAAAAAOBlQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAEzqEgEc
2	2025-06-09 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAIJkHF9oCAACUtaEo2gIASzlKPBpSwISTFAbyACCZBxfaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAkAAAAAAAAIQAAAAAAAgCRAr2EYhmHYKkBZVVVVVXUhQKEkSZIkyQZAtrtAtg3IFEACAAAAAAAqPQAAAAAAQAtAz/M8z/M8BcAIAAAABQIAAAAAAMByQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAANH2I8EL
1	2025-06-10 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAgHAlK9oCAAD0jL882gIApRcT4IsmCp74xk7wAIBwJSvaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAABUAAAAAAAAEQAAAAAAAAB5AGAAAAAAAI0BZVVVVVVUVQF5VVVVVVQFAG/HDhDinDkACAAAAAAAePQAAAAAAAPk/z/M8z/M8978IAAAABQIAAAAAAEBvQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAHSRAAJJ
2	2025-06-10 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAAqAAAAAAAAAAAAAAAAgHAlK9oCAAD0jL882gIAOZ6xmArruVqGKJoCAIBwJSvaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKgAAABEAAAAAAAAIQAAAAAAAACBAFgAAAAAAJkCuqqqqqqoVQLOqqqqqqgRASfAI+wLEEUACAAAAAAAdPQAAAAAAAPo/Pc/zPM/z7L8IAAAABAEAAAAAAAA+QAAAAAAAABRAAAAAAAAAAAAAAAAAAAAAAFoBEGM=
\.
COPY public.frozen_trees_log (id, cause, since, until, all_keys, problem, key_1) FROM stdin;
6136707017163980346	added	802915200000000	803001600000000	f	\N	1
6130769710735336416	added	802396800000000	802483200000000	f	\N	3
4061133078466300536	changed	802396800000000	802483200000000	f	\N	1
-4073492119524506508	changed	802656000000000	802742400000000	f	\N	1
-6152501665059213477	changed	802742400000000	802828800000000	f	\N	1
\.
COPY public.frozen_trees_merged (id, value_number, since, until, head, tree, key_1) FROM stdin;
dfc50b53-4a89-4b4d-94ba-8b6fdd1932ff	1	801792000000000	802483200000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAACAAAAABAAAABQAAAAEAAAA+AAAAAAAAAAAAAAAAIN4YdtkCAAAUWCrY2QIA3jUmQoVV7Uyu+T5xACDeGHbZAgAA7LqDAgAAACgAAAAAAAAAAAAAACAAAAAAAAAA///D//D/IAAAAAAAAAA+AAAAAQAAAAAAAPA/AAAAAACAJkBPddRRRz1PQMLooosuGhxA2UILLbRwEkD6s0T3+WsrQAIAAAAAgD49AAAAAAAgEkCuuOKKK674vyAAAAAGAgAAAAAAAFlAAAAAAAAAOUAAAAAAAAAAAAAAAAAAAAAA1bWFKQU+n+Q0TmR1hwQ8hCAQiGOBzcZ4	1
a222206e-16ae-4fa2-aa05-9cb1fa74db30	1	802483200000000	802828800000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABgAAAABAAAABAAAAAEAAAA4AAAAAAAAAAAAAAAAABOu2tkCAACUtaEo2gIA0RXKKmLQr3KhKffGAAATrtrZAgAA7LqDAgAAACAAAAAAAAAAAAAAABgAAAAAAAAA/w/w//8YAAAAAAAAADgAAAABAAAAAAAA/D8AAAAAAIAmQPOLumPg2EVAGa5H4Xo0IkBjc8N3Ta4NQJVSIykpHSRAAgAAAACAOz0AAAAAAMARQGxyQVN7VQjAGAAAAAYCAAAAAADgZUAAAAAAAAA5QAAAAAAAAAAAAAAAAAAAAACQ+Wki9EWkJjGIYSCMpBURAA0=	1
2869d84a-053d-42e5-b7bd-b1acbe83a620	1	801792000000000	802483200000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAACQAAAABAAAABQAAAAEAAABBAAAAAAAAAAAAAAAAIN4YdtkCAAAUWCrY2QIAU+UkVhylaaYbMNA7ACDeGHbZAgAA7LqDAgAAACgAAAAAAAAAAAAAACQAAAAAAAAA///D////JAAAAAAAAABBAAAAAQAAAAAAAPQ/AAAAAABAMEA7Hzag7hBaQF1B14iG1SVATGbnn/BjHUDM6JQagrM0QAIAAAAAAEo9OY7jOI6jGkDua0JQ9r4IwCQAAAAGAgAAAAAAQF9AAAAAAAAAOUAAAAAAAAAAAAAAAAAAAAAAbAvXvBl/LnhV1bWFChU8gPUoh3Eoj/Wp2Jmx	2
0e0d9e4a-cf1c-4bc9-b9ca-a7e023547720	1	802483200000000	802828800000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAACAAAAABAAAAAAAAAAEAAABCAAAAAAAAAAAAAAAAABOu2tkCAACUtaEo2gIA4wYp5HqdOXzT81/YAAATrtrZAgAA7LqDAgAAAAAAAAAAAAAAAAAAACAAAAAAAAAAACAAAAAAAAAAQgAAAAEAAAAAAAAIQAAAAAAAADNAGccbb7z7UEAbXXTRRQswQBkhhBBCWBlAl1BL3qH1LUACAAAAAMBKPQAAAAAAOB9AoogiiiiiFcAgAAAABwIAAAAAAMByQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAABsZC2UyoVgyHTA1A7k+MVPHEnE0HBFL5yABPAI=	2
\.
COPY public.frozen_trees_state (frozen_before, freeze_after, seen, is_merged) FROM stdin;
802310400000000	\N	{"stamp": "16946 17003 17003 17011 17011 750", "leaves": [{"oid": 16946, "file": 16946, "stamp": -311642349293002011, "periods": {"since": null, "until": null}, "is_watched": true}]}	t
\.
COPY public.late (sensor, ts, v) FROM stdin;
1	2025-06-06 00:00:00+00	5.75
2	2025-06-06 00:00:00+00	9.75
1	2025-06-06 03:00:00+00	11.25
2	2025-06-06 03:00:00+00	15.5
1	2025-06-06 06:00:00+00	9.5
2	2025-06-06 06:00:00+00	14
1	2025-06-06 09:00:00+00	8.25
2	2025-06-06 09:00:00+00	13
2	2025-06-06 12:00:00+00	12.5
2	2025-06-06 15:00:00+00	12.5
2	2025-06-06 18:00:00+00	13
2	2025-06-06 21:00:00+00	14
2	2025-06-07 00:00:00+00	15.5
2	2025-06-07 03:00:00+00	17.5
2	2025-06-07 06:00:00+00	19
2	2025-06-07 09:00:00+00	13.25
1	2025-06-07 12:00:00+00	10.25
2	2025-06-07 12:00:00+00	15.75
1	2025-06-07 15:00:00+00	5.75
2	2025-06-07 15:00:00+00	11
1	2025-06-07 18:00:00+00	9.5
2	2025-06-07 18:00:00+00	14.5
1	2025-06-07 21:00:00+00	6
2	2025-06-07 21:00:00+00	10.75
1	2025-06-08 00:00:00+00	10.75
2	2025-06-08 00:00:00+00	15.25
1	2025-06-08 03:00:00+00	8.25
2	2025-06-08 03:00:00+00	12.5
1	2025-06-08 06:00:00+00	6.25
2	2025-06-08 06:00:00+00	10.25
1	2025-06-08 09:00:00+00	4.75
2	2025-06-08 09:00:00+00	8.5
1	2025-06-08 12:00:00+00	3.75
2	2025-06-08 12:00:00+00	7.25
1	2025-06-08 15:00:00+00	3.25
2	2025-06-08 15:00:00+00	6.5
2	2025-06-08 18:00:00+00	6.25
2	2025-06-08 21:00:00+00	6.5
2	2025-06-09 00:00:00+00	7.25
2	2025-06-09 03:00:00+00	8.5
2	2025-06-09 06:00:00+00	10.25
2	2025-06-09 09:00:00+00	4.75
2	2025-06-09 12:00:00+00	7.5
2	2025-06-09 15:00:00+00	3
2	2025-06-09 18:00:00+00	6.75
2	2025-06-09 21:00:00+00	3.25
1	2025-06-10 00:00:00+00	7.5
2	2025-06-10 00:00:00+00	8
1	2025-06-10 03:00:00+00	5.25
2	2025-06-10 03:00:00+00	5.5
1	2025-06-10 06:00:00+00	3.5
2	2025-06-10 06:00:00+00	3.5
1	2025-06-10 09:00:00+00	2.75
2	2025-06-10 09:00:00+00	3
1	2025-06-10 12:00:00+00	2.5
2	2025-06-10 12:00:00+00	3
1	2025-06-10 15:00:00+00	2.75
2	2025-06-10 15:00:00+00	3.5
1	2025-06-10 18:00:00+00	3.5
2	2025-06-10 18:00:00+00	4.5
1	2025-06-10 21:00:00+00	4.75
2	2025-06-10 21:00:00+00	6
1	2025-06-11 06:00:00+00	50
\.
COPY public.no_key (t, v) FROM stdin;
1	1
2	2
3	3
4	4
5	5
6	6
7	0
8	1
9	2
10	3
11	4
12	5
13	6
14	0
15	1
16	2
17	3
18	4
19	5
20	6
\.
COPY public.no_key_trees (period, v) FROM stdin;
0	UExUTwIAAAAAAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAkAAAABAAAAAAAAAAEAAAAqAAAAAAAAAAAAAAABAAAAAAAAAAkAAAAAAAAAsr/76+wtN5nAgCyZAQAAAAAAAAABAAAAAAAAAAAAAAAAAAAAAAAAAAkAAAAAAAAAAAkAAAAAAAAAKgAAAAUAAAAAAAAAAAAAAAAAABhAEO/u7u7uLED17u7u7u4GQBoREREREQtAA2wivwaTFkABAAAAAAAiPVVVVVVVVQVAzczMzMzMzL8JAAAAAwAAAAAAAAAAAAAAAAAAAPA/AAAAAAAAAAAAAAAAAAAAANFYIwI=
10	UExUTwIAAAAAAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAoAAAABAAAAAAAAAAEAAAAqAAAAAAAAAAAAAAAKAAAAAAAAABMAAAAAAAAAWQV5I1RMblKkkECdCgAAAAAAAAABAAAAAAAAAAAAAAAAAAAAAAAAAAoAAAAAAAAAAAoAAAAAAAAAKgAAAAUAAAAAAAAAAAAAAAAAABhAMPKUIE8JLkAWa9+w9g0LQINKkKcEeQpAc0/IkTKnFkABAAAAAAAkPWZmZmZmZgpATBdddNFFt78KAAAAAwAAAAAAAAAAAAAAAAAAAPA/AAAAAAAAAAAAAAAAAAAAAGONaCw=
20	UExUTwIAAAAAAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAEAAAABAAAAAAAAAAEAAAAmAAAAAAAAAAAAAAAUAAAAAAAAABQAAAAAAAAA9Tlqf/dhVMmx4H2wFAAAAAAAAAABAAAAAAAAAAAAAAAAAAAAAAAAAAEAAAAAAAAAAAEAAAAAAAAAJgAAAP0AAAAAAAAYQAAAAAAAABhAAAAAAAAAAAAAAAAAAAAYQAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAABAAAAAAAAAAAAAAAYQAAAAAAAAPA/AAAAAAAAAAAAAAAAAAAAAA==
\.
COPY public.no_key_trees_log (id, cause, since, until, all_keys, problem) FROM stdin;
\.
COPY public.no_key_trees_merged (id, value_number, since, until, head, tree) FROM stdin;
\.
COPY public.no_key_trees_state (frozen_before, freeze_after, seen, is_merged) FROM stdin;
\N	\N	{"stamp": "16840 16846 16846 16853 16853 737", "leaves": [{"oid": 16840, "file": 16840, "stamp": 3167413325178376792, "periods": {"since": null, "until": null}, "is_watched": true}]}	t
\.
COPY public.partitioned_trees (sensor, period, v) FROM stdin;
1	2025-06-01 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAIN4YdtkCAACU+rKH2QIAz889zMoA+ORcarijACDeGHbZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAUAAAAAAAATQAAAAAAAgCZABXqe53keK0CwqqqqquoeQPJ5nud5Hg1ADNty+OxYFkABAAAAAIAhPQAAAAAAAAdAnud5nud5vr8IAAAABQIAAAAAALB9QAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAAYxqUsE
2	2025-06-01 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAIN4YdtkCAACU+rKH2QIANi1d9/hpLGfKRmeFACDeGHbZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAUAAAAAAAAiQAAAAAAAQDBADXqe53keK0BaVVVVVXUrQPZ5nud5Hg1AEdty+OxYFkABAAAAAIAmPQAAAAAAAA5Aep7neZ7n8b8IAAAABQIAAAAAACCMQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAM1F248E
1	2025-06-02 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAQAAAAEAAAApAAAAAAAAAAAAAAAAgLU2itkCAAD00dCb2QIACm6uvXSdEvRMABueAIC1NorZAgAA7LqDAgAAAAgAAAAAAAAAAAAAAAQAAAAAAAAA/8MEAAAAAAAAACkAAAAVAAAAAAAAEUAAAAAAAIAhQDMAAAAAAAhAOTMzMzOzH0BdMzMzMzPvPwdyOP+5l/g/AQAAAAAAFz0AAAAAAAD4PzMzMzMzMwfABAAAAAUCAAAAAACQekAAAAAAAAA5QAAAAAAAAAAAAAAAAAAAAACyBAA=
2	2025-06-02 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAQAAAAEAAAApAAAAAAAAAAAAAAAAgLU2itkCAAD00dCb2QIAdLX6IU9HQgEgwLTdAIC1NorZAgAA7LqDAgAAAAgAAAAAAAAAAAAAAAQAAAAAAAAA/8MEAAAAAAAAACkAAAARAAAAAAAAGkAAAAAAAIApQEUAAAAAAAhA0szMzMwMKEChZmZmZmbqPzHD6wMLEfg/AQAAAAAAID0AAAAAAAADQM3MzMzMzBDABAAAAAUCAAAAAABQhEAAAAAAAAA5QAAAAAAAAAAAAAAAAAAAAAB5CQA=
1	2025-06-03 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAA4IxUntkCAABUqe6v2QIA6tzYIKqwFNZEL7kgAOCMVJ7ZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAUAAAAAAADwPwAAAAAAgCBAJQAAAAAAK0CwqqqqquoXQLmqqqqqKgpAdqOTs6a+FUABAAAAAIAnPQAAAAAAgA5AVVVVVVVV9b8IAAAABQIAAAAAAABZQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAC7afiR4
2	2025-06-03 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAAsAAAAAAAAAAAAAAAA4IxUntkCAABUqe6v2QIAd7tfcGcCzH6lTCpuAOCMVJ7ZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAALAAAAAUAAAAAAAD4PwAAAAAAACNALQAAAAAAK0CzqqqqquofQLuqqqqqKgpAe6OTs6a+FUACAAAAAIAsPQAAAAAAwBFAq6qqqqqqAsAIAAAABgIAAAAAAMBiQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAJSlgckEOA==
1	2025-06-04 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAA8E+BvNkCAAC0gAzE2QIAoEVLWtPeKLXWd6VgAPBPgbzZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAAUAAAAAAAD4PwAAAAAAAABADAAAAAAA8D8DAAAAAAD8PwYAAAAAANA/CQAAAAAA4D8BAAAAAIDhPAAAAAAAANA/AAAAAAAAAAAEAAAAAQEAAAAAAAAuQAAAAAAAABRAAAAAAAAAAAAAAAAAAAAAAAk=
2	2025-06-04 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAQGRystkCAAC0gAzE2QIAVJSOalDYmJPHYJWPAEBkcrLZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAABUAAAAAAAD0PwAAAAAAABtAbVVVVVUVIkBaVVVVVRUQQLOqqqqqqgZA/bZZjtYpEUACAAAAAAAfPQAAAAAAQANAq6qqqqqq2r8IAAAABQIAAAAAAEBfQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAMA+dcxR
1	2025-06-05 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAoDuQxtkCAAAUWCrY2QIAaDlFkcll9CovJXiFAKA7kMbZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAUAAAAAAAAIQAAAAAAAACJAJQAAAAAAK0BcVVVVVZUdQLiqqqqqKgpAc6OTs6a+FUABAAAAAAAlPQAAAAAAgAdAq6qqqqqq+j8IAAAABQIAAAAAAMByQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAMA4XCax
2	2025-06-05 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAoDuQxtkCAAAUWCrY2QIAUlhXm0dXpEuWan0SAKA7kMbZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAkAAAAAAAAUQAAAAAAAgChAKwAAAAAAK0CvqqqqqkomQLyqqqqqKgpAeaOTs6a+FUACAAAAAAArPQAAAAAAgA5AVVVVVVVVBUAIAAAABQIAAAAAAEB/QAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAODAnbDq
1	2025-06-06 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAABOu2tkCAADEQzni2QIA3Vimawnn5PdBkwntAAATrtrZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAA0AAAAAAAAXQAAAAAAAgCZAIQAAAAAAG0CdmZmZmRkjQNjMzMzMzAZArvjPRe1ZDkACAAAAAIAaPQAAAAAAgAdAZmZmZmZm8j8EAAAABQIAAAAAAPiBQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAMA+BQ==
2	2025-06-06 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAABOu2tkCAAB0L0js2QIAJEu247cThFppOa2EAAATrtrZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAABEAAAAAAIAjQAAAAAAAAC9Ab1VVVVUVIkBaVVVVVRUrQLWqqqqqqgZAALdZjtYpEUABAAAAAIAiPQAAAAAAQApAq6qqqqqq4j8IAAAABQIAAAAAAHiOQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAODGtlaL
1	2025-06-07 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAApAAAAAAAAAAAAAAAAENba+NkCAADUBmYA2gIALwZLlBEINgAfoUdTABDW2vjZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAKQAAAAUAAAAAAAAXQAAAAAAAgCRA7MzMzMzMGEA3MzMzM3MiQKSZmZmZmQRA1Gxn/acDDEACAAAAAIAZPQAAAAAAAAFAzczMzMzM/L8EAAAABQIAAAAAAPiBQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAABK8AA==
2	2025-06-07 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAAsAAAAAAAAAAAAAAAAYOrL7tkCAADUBmYA2gIAwotJeSDTKjvthgP6AGDqy+7ZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAALAAAAAkAAAAAAIAlQAAAAAAAADNADLdt27YtLUADAAAAAJAxQKQkSZIkyQhAlVuI/FMaFkACAAAAAIAtPQAAAAAAQA9AJUmSJEmSCsAIAAAABgIAAAAAAMyQQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAANMWKlTwAA==
1	2025-06-08 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAAqAAAAAAAAAAAAAAAAwMHpAtoCAAA03oMU2gIAQLH1nLDh8iLjuKt1AMDB6QLaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKgAAABEAAAAAAAAKQAAAAAAAgCVAJQAAAAAAIEAEAAAAAAAiQB8AAAAAAPw/lRImSkfsCUACAAAAAAAoPQAAAAAAAAJAAAAAAAAAEMAIAAAABAIAAAAAAFB0QAAAAAAAAElAAAAAAAAAAAAAAAAAAAAAAK82ARA=
2	2025-06-08 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAAsAAAAAAAAAAAAAAAAwMHpAtoCAAA03oMU2gIALL1tKz3W09UaPww+AMDB6QLaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAALAAAABkAAAAAAAAZQAAAAAAAgC5AKwAAAAAAIEAGAAAAAAArQCUAAAAAAPw/nxImSkfsCUACAAAAAAAtPQAAAAAAAAdAAAAAAAAAFMAIAAAABgIAAAAAAIiDQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAGQGJUQABA==
1	2025-06-09 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAIJkHF9oCAACUtaEo2gIAZP/zdUdOYiaZJwmdACCZBxfaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAkAAAAAAAD8PwAAAAAAgCBAqWEYhmHYKkCwqqqqquoYQJ4kSZIkyQZAsbtAtg3IFEABAAAAAAAlPQAAAAAAQAhAnud5nud5+r8IAAAABQIAAAAAAOBlQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAEzqEgEc
2	2025-06-09 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAIJkHF9oCAACUtaEo2gIASzlKPBpSwISTFAbyACCZBxfaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAAAkAAAAAAAAIQAAAAAAAgCRAr2EYhmHYKkBZVVVVVXUhQKEkSZIkyQZAtrtAtg3IFEACAAAAAAAqPQAAAAAAQAtAz/M8z/M8BcAIAAAABQIAAAAAAMByQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAANH2I8EL
1	2025-06-10 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAArAAAAAAAAAAAAAAAAgHAlK9oCAAD0jL882gIApRcT4IsmCp74xk7wAIBwJSvaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKwAAABUAAAAAAAAEQAAAAAAAAB5AGAAAAAAAI0BZVVVVVVUVQF5VVVVVVQFAG/HDhDinDkACAAAAAAAePQAAAAAAAPk/z/M8z/M8978IAAAABQIAAAAAAEBvQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAAHSRAAJJ
2	2025-06-10 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAAqAAAAAAAAAAAAAAAAgHAlK9oCAAD0jL882gIAOZ6xmArruVqGKJoCAIBwJSvaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAAKgAAABEAAAAAAAAIQAAAAAAAACBAFgAAAAAAJkCuqqqqqqoVQLOqqqqqqgRASfAI+wLEEUACAAAAAAAdPQAAAAAAAPo/Pc/zPM/z7L8IAAAABAEAAAAAAAA+QAAAAAAAABRAAAAAAAAAAAAAAAAAAAAAAFoBEGM=
\.
COPY public.partitioned_trees_log (id, cause, since, until, all_keys, problem, key_1) FROM stdin;
-1453286147398083872	added	802915200000000	803001600000000	f	\N	1
8898373206890691869	added	802396800000000	802483200000000	f	\N	3
-1279992079942015752	changed	802396800000000	802483200000000	f	\N	1
-7446637466853353571	changed	802656000000000	802742400000000	f	\N	1
6750063241510696720	changed	802742400000000	802828800000000	f	\N	1
\.
COPY public.partitioned_trees_merged (id, value_number, since, until, head, tree, key_1) FROM stdin;
ccbb785d-2f1b-4318-947a-938e8a2546ff	1	801792000000000	802483200000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAACAAAAABAAAABQAAAAEAAAA+AAAAAAAAAAAAAAAAIN4YdtkCAAAUWCrY2QIA3jUmQoVV7Uyu+T5xACDeGHbZAgAA7LqDAgAAACgAAAAAAAAAAAAAACAAAAAAAAAA///D//D/IAAAAAAAAAA+AAAAAQAAAAAAAPA/AAAAAACAJkBPddRRRz1PQMLooosuGhxA2UILLbRwEkD6s0T3+WsrQAIAAAAAgD49AAAAAAAgEkCuuOKKK674vyAAAAAGAgAAAAAAAFlAAAAAAAAAOUAAAAAAAAAAAAAAAAAAAAAA1bWFKQU+n+Q0TmR1hwQ8hCAQiGOBzcZ4	1
2ff80a96-a9b6-4639-9841-46f03e051898	1	802483200000000	802828800000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABgAAAABAAAABAAAAAEAAAA4AAAAAAAAAAAAAAAAABOu2tkCAACUtaEo2gIA0RXKKmLQr3KhKffGAAATrtrZAgAA7LqDAgAAACAAAAAAAAAAAAAAABgAAAAAAAAA/w/w//8YAAAAAAAAADgAAAABAAAAAAAA/D8AAAAAAIAmQPOLumPg2EVAGa5H4Xo0IkBjc8N3Ta4NQJVSIykpHSRAAgAAAACAOz0AAAAAAMARQGxyQVN7VQjAGAAAAAYCAAAAAADgZUAAAAAAAAA5QAAAAAAAAAAAAAAAAAAAAACQ+Wki9EWkJjGIYSCMpBURAA0=	1
7ea3bf52-4c95-42ba-931c-8f02710c93e8	1	801792000000000	802483200000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAACQAAAABAAAABQAAAAEAAABBAAAAAAAAAAAAAAAAIN4YdtkCAAAUWCrY2QIAU+UkVhylaaYbMNA7ACDeGHbZAgAA7LqDAgAAACgAAAAAAAAAAAAAACQAAAAAAAAA///D////JAAAAAAAAABBAAAAAQAAAAAAAPQ/AAAAAABAMEA7Hzag7hBaQF1B14iG1SVATGbnn/BjHUDM6JQagrM0QAIAAAAAAEo9OY7jOI6jGkDua0JQ9r4IwCQAAAAGAgAAAAAAQF9AAAAAAAAAOUAAAAAAAAAAAAAAAAAAAAAAbAvXvBl/LnhV1bWFChU8gPUoh3Eoj/Wp2Jmx	2
24576a16-b60c-4b6c-bf75-dac496a2f595	1	802483200000000	802828800000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAACAAAAABAAAAAAAAAAEAAABCAAAAAAAAAAAAAAAAABOu2tkCAACUtaEo2gIA4wYp5HqdOXzT81/YAAATrtrZAgAA7LqDAgAAAAAAAAAAAAAAAAAAACAAAAAAAAAAACAAAAAAAAAAQgAAAAEAAAAAAAAIQAAAAAAAADNAGccbb7z7UEAbXXTRRQswQBkhhBBCWBlAl1BL3qH1LUACAAAAAMBKPQAAAAAAOB9AoogiiiiiFcAgAAAABwIAAAAAAMByQAAAAAAAADlAAAAAAAAAAAAAAAAAAAAAABsZC2UyoVgyHTA1A7k+MVPHEnE0HBFL5yABPAI=	2
\.
COPY public.partitioned_trees_state (frozen_before, freeze_after, seen, is_merged) FROM stdin;
\N	\N	{"stamp": "16931 16952 16952 16960 16960 750", "leaves": [{"oid": 16934, "file": 16934, "stamp": 5868369663968331126, "periods": {"since": null, "until": 802483200000000}, "is_watched": true}, {"oid": 16937, "file": 16937, "stamp": -3873026680903560137, "periods": {"since": 802483200000000, "until": null}, "is_watched": true}]}	t
\.
COPY public.plain (sensor, ts, v) FROM stdin;
1	2025-06-01 00:00:00+00	0.8928571428571429
2	2025-06-01 00:00:00+00	1.75
1	2025-06-01 03:00:00+00	0.9642857142857143
2	2025-06-01 03:00:00+00	1.7857142857142858
1	2025-06-01 06:00:00+00	1.1071428571428572
2	2025-06-01 06:00:00+00	1.8928571428571428
1	2025-06-01 09:00:00+00	1.3214285714285714
2	2025-06-01 09:00:00+00	2.0714285714285716
1	2025-06-01 12:00:00+00	1.6071428571428572
2	2025-06-01 12:00:00+00	2.3214285714285716
1	2025-06-01 15:00:00+00	0.8571428571428571
2	2025-06-01 15:00:00+00	1.5357142857142858
1	2025-06-01 18:00:00+00	1.2857142857142858
2	2025-06-01 18:00:00+00	1.9285714285714286
1	2025-06-01 21:00:00+00	0.6785714285714286
2	2025-06-01 21:00:00+00	1.2857142857142858
1	2025-06-02 00:00:00+00	1.25
2	2025-06-02 00:00:00+00	1.8214285714285714
1	2025-06-02 03:00:00+00	0.7857142857142857
2	2025-06-02 03:00:00+00	1.3214285714285714
1	2025-06-02 18:00:00+00	0.6428571428571429
2	2025-06-02 18:00:00+00	1
1	2025-06-02 21:00:00+00	0.6071428571428571
2	2025-06-02 21:00:00+00	0.9285714285714286
1	2025-06-03 00:00:00+00	0.6428571428571429
2	2025-06-03 00:00:00+00	0.9285714285714286
1	2025-06-03 03:00:00+00	0.75
2	2025-06-03 03:00:00+00	1
1	2025-06-03 06:00:00+00	0.9285714285714286
2	2025-06-03 06:00:00+00	1.1428571428571428
1	2025-06-03 09:00:00+00	1.1785714285714286
2	2025-06-03 09:00:00+00	1.3571428571428572
1	2025-06-03 12:00:00+00	0.39285714285714285
2	2025-06-03 12:00:00+00	0.5357142857142857
1	2025-06-03 15:00:00+00	0.7857142857142857
2	2025-06-03 15:00:00+00	0.8928571428571429
1	2025-06-03 18:00:00+00	0.14285714285714285
2	2025-06-03 18:00:00+00	0.21428571428571427
1	2025-06-03 21:00:00+00	0.6785714285714286
2	2025-06-03 21:00:00+00	0.7142857142857143
2	2025-06-04 00:00:00+00	0.17857142857142858
2	2025-06-04 03:00:00+00	0.9642857142857143
2	2025-06-04 06:00:00+00	0.7142857142857143
2	2025-06-04 09:00:00+00	0.5357142857142857
1	2025-06-04 12:00:00+00	0.2857142857142857
2	2025-06-04 12:00:00+00	0.42857142857142855
1	2025-06-04 15:00:00+00	0.21428571428571427
2	2025-06-04 15:00:00+00	0.39285714285714285
1	2025-06-04 18:00:00+00	0.21428571428571427
2	2025-06-04 18:00:00+00	0.42857142857142855
1	2025-06-04 21:00:00+00	0.2857142857142857
2	2025-06-04 21:00:00+00	0.5357142857142857
1	2025-06-05 00:00:00+00	0.42857142857142855
2	2025-06-05 00:00:00+00	0.7142857142857143
1	2025-06-05 03:00:00+00	0.6428571428571429
2	2025-06-05 03:00:00+00	0.9642857142857143
1	2025-06-05 06:00:00+00	0.9285714285714286
2	2025-06-05 06:00:00+00	1.2857142857142858
1	2025-06-05 09:00:00+00	1.2857142857142858
2	2025-06-05 09:00:00+00	1.6785714285714286
2	2025-06-05 12:00:00+00	1.0357142857142858
1	2025-06-05 15:00:00+00	1.1071428571428572
2	2025-06-05 15:00:00+00	1.5714285714285714
1	2025-06-05 18:00:00+00	0.5714285714285714
2	2025-06-05 18:00:00+00	1.0714285714285714
1	2025-06-05 21:00:00+00	1.2142857142857142
2	2025-06-05 21:00:00+00	1.75
1	2025-06-06 00:00:00+00	0.8214285714285714
2	2025-06-06 00:00:00+00	1.3928571428571428
1	2025-06-06 03:00:00+00	1.6071428571428572
2	2025-06-06 03:00:00+00	2.2142857142857144
1	2025-06-06 06:00:00+00	1.3571428571428572
2	2025-06-06 06:00:00+00	2
1	2025-06-06 09:00:00+00	1.1785714285714286
2	2025-06-06 09:00:00+00	1.8571428571428572
2	2025-06-06 12:00:00+00	1.7857142857142858
2	2025-06-06 15:00:00+00	1.7857142857142858
2	2025-06-06 18:00:00+00	1.8571428571428572
2	2025-06-06 21:00:00+00	2
2	2025-06-07 00:00:00+00	2.2142857142857144
2	2025-06-07 03:00:00+00	2.5
2	2025-06-07 06:00:00+00	2.7142857142857144
2	2025-06-07 09:00:00+00	1.8928571428571428
1	2025-06-07 12:00:00+00	1.4642857142857142
2	2025-06-07 12:00:00+00	2.25
1	2025-06-07 15:00:00+00	0.8214285714285714
2	2025-06-07 15:00:00+00	1.5714285714285714
1	2025-06-07 18:00:00+00	1.3571428571428572
2	2025-06-07 18:00:00+00	2.0714285714285716
1	2025-06-07 21:00:00+00	0.8571428571428571
2	2025-06-07 21:00:00+00	1.5357142857142858
1	2025-06-08 00:00:00+00	1.5357142857142858
2	2025-06-08 00:00:00+00	2.1785714285714284
1	2025-06-08 03:00:00+00	1.1785714285714286
2	2025-06-08 03:00:00+00	1.7857142857142858
1	2025-06-08 06:00:00+00	0.8928571428571429
2	2025-06-08 06:00:00+00	1.4642857142857142
1	2025-06-08 09:00:00+00	0.6785714285714286
2	2025-06-08 09:00:00+00	1.2142857142857142
1	2025-06-08 12:00:00+00	0.5357142857142857
2	2025-06-08 12:00:00+00	1.0357142857142858
1	2025-06-08 15:00:00+00	0.4642857142857143
2	2025-06-08 15:00:00+00	0.9285714285714286
2	2025-06-08 18:00:00+00	0.8928571428571429
2	2025-06-08 21:00:00+00	0.9285714285714286
2	2025-06-09 00:00:00+00	1.0357142857142858
2	2025-06-09 03:00:00+00	1.2142857142857142
2	2025-06-09 06:00:00+00	1.4642857142857142
2	2025-06-09 09:00:00+00	0.6785714285714286
2	2025-06-09 12:00:00+00	1.0714285714285714
2	2025-06-09 15:00:00+00	0.42857142857142855
2	2025-06-09 18:00:00+00	0.9642857142857143
2	2025-06-09 21:00:00+00	0.4642857142857143
1	2025-06-10 00:00:00+00	1.0714285714285714
2	2025-06-10 00:00:00+00	1.1428571428571428
1	2025-06-10 03:00:00+00	0.75
2	2025-06-10 03:00:00+00	0.7857142857142857
1	2025-06-10 06:00:00+00	0.5
2	2025-06-10 06:00:00+00	0.5
1	2025-06-10 09:00:00+00	0.39285714285714285
2	2025-06-10 09:00:00+00	0.42857142857142855
1	2025-06-10 12:00:00+00	0.35714285714285715
2	2025-06-10 12:00:00+00	0.42857142857142855
1	2025-06-10 15:00:00+00	0.39285714285714285
2	2025-06-10 15:00:00+00	0.5
1	2025-06-10 18:00:00+00	0.5
2	2025-06-10 18:00:00+00	0.6428571428571429
1	2025-06-10 21:00:00+00	0.6785714285714286
2	2025-06-10 21:00:00+00	0.8571428571428571
1	2025-06-11 06:00:00+00	50
3	2025-06-05 00:00:00+00	7
1	2025-06-05 12:00:00+00	100.60714285714286
\.
COPY public.plain_trees (sensor, period, v) FROM stdin;
1	2025-06-01 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAAIN4YdtkCAACU+rKH2QIA6Yj0vkz4UIjEOQbFACDeGHbZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAAAVu27Zt27blP27btm3btvk/42ZHLUL+/j+uqqqqqqrxP69FyF+zo+A/o4wVZTOK6T8BAAAAAAD1PJIkSZIkSdo/W4T8NTtqkb8IAAAAEABu27Zt27blPx4AsCT5tu0+AgBASdJt2z6ntQrfV1bmPhM7xU4ndjqx//87MWKnAAA=
2	2025-06-01 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAAIN4YdtkCAACU+rKH2QIAMq9k4ndMphIYda/DACDeGHbZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAAAUlSZIkSZL0PyVJkiRJkgJA6mZHLUL+/j8dhmEYhmH/P7NFyF+zo+A/qYwVZTOK6T8CAAAAAAD7PEiSJEmSJOE/HLUI+Wt2xL8IAAAAEAAlSZIkSZL0PxEA7LZZkvA+AgBASdJt2z7Qmh0KNw7jPsJylnsRljTC///LPeWeAAA=
1	2025-06-02 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAQAAAAEAAAAuAAAAAAAAAAAAAAAAgLU2itkCAAD00dCb2QIASQqjoQItlzv/VevFAIC1NorZAgAA7LqDAgAAAAgAAAAAAAAAAAAAAAQAAAAAAAAA/8MEAAAAAAAAAC4AAAAV27Zt27Zt4z8AAAAAAAD0PxS3bdu2bds/2EEd1EEd8j9bHdRBHdTBP75d97UdG8w/AgAAAAAA6jzdtm3btm3LPz2ogzqog9q/BAAAABAA27Zt27Zt4z8VAPC2XZLkPgIAQEnSbbs+BNPgcy1lwz7//xxHOQ4AAA==
2	2025-06-02 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAQAAAAEAAAAuAAAAAAAAAAAAAAAAgLU2itkCAAD00dCb2QIApE32u4rhFwfjLTWOAIC1NorZAgAA7LqDAgAAAAgAAAAAAAAAAAAAAAQAAAAAAAAA/8MEAAAAAAAAAC4AAAARbtu2bdu27T9JkiRJkiT9Pyu3bdu2bds/y1d8xVd8+z8B4yu+4iu+P1xxDSkxgcs/AQAAAAAA8jxt27Zt27bVPzMzMzMzM+O/BAAAABAAbtu2bdu27T8cAPi2ZZLsPgEAYJKE29Y+M1xUIzKO2T7//6NwexQAAA==
1	2025-06-03 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAA4IxUntkCAABUqe6v2QIAfvoLUjfOvoA2x8LLAOCMVJ7ZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAAAWSJEmSJEnCP7dt27Zt2/I/423btm3b/j9eVVVVVVXrP4qe53me590/P5ZfFuPZ6D8CAAAAAAD7PNy2bdu2beE/GoZhGIZhyL8IAAAAEACSJEmSJEnCPxEA7LZZkvA+AgBASdJt2z4pAbM8lBLmPpZ7EZY0wv//yz3lngAAaYQ=
2	2025-06-03 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAA4IxUntkCAABUqe6v2QIAReF+kQOsT7swB1ALAOCMVJ7ZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAAAXbtm3btm3LP27btm3btvU/623btm3b/j/U8zzP8zzyP5Ge53me590/RZZfFuPZ6D8BAAAAAIAAPZIkSZIkSeQ/VVVVVVVV1b8IAAAAEADbtm3btm3LPxMAgNs2SfI+AQARABAA4D4mnOYzR8vuPv+f/6//z///AEj/lwAAAHA=
1	2025-06-04 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAnAAAAAAAAAAAAAAAA8E+BvNkCAAC0gAzE2QIAaHKNJRG+v1Eu7eUVAPBPgbzZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAJwAAAAXbtm3btm3LP5IkSZIkSdI/oCRJkiRJwj8CAAAAAADQP5kkSZIkSaI/nSRJkiRJsj8BAAAAAAC2PJIkSZIkSaI/AAAAAAAAAAAEAAAAAQDbtm3btm3LP5IkSZIkSbI/AAAAAAAAAAAAAAAAAAAAAAk=
2	2025-06-04 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAAQGRystkCAAC0gAzE2QIANUpsquK0Ff/4yu/aAEBkcrLZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAABW3bdu2bdvGP7dt27Zt2+4/w6qqqqqq9D8dhmEYhmHiP4Oe53me59k/a2Mdfoed4z8BAAAAAIDxPAAAAAAAANY/oud5nud5rr8IAAAAEAC3bdu2bdvGPxkA0G2rJOk+AQCA2zZJ0j5Owe6elrbbPgAA//+Lrl10dFHRRXRRXXQ=
1	2025-06-05 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAAoDuQxtkCAAAUWCrY2QIAFjhSVyk72RlqpDXxAKA7kMbZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAAAXbtm3btm3bPyVJkiRJkvQ/4G3btm3b/j99nud5nufwP4me53me590/PZZfFuPZ6D8CAAAAAAD5PLdt27Zt29o/m+d5nud5zj8IAAAAEADbtm3btm3bPxwAQEnSbes+AgBASdJt2z6/1I0yg8fiPgAAAEBVlf//VTWqyqoqquo=
2	2025-06-05 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAAoDuQxtkCAAAUWCrY2QIAnOeBbrfDKMdyYVrcAKA7kMbZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAAAm3bdu2bdvmPwAAAAAAAPw/6G3btm3b/j+k53me53n5P4ye53me590/Q5ZfFuPZ6D8BAAAAAAAAPdy2bdu2beE/F4ZhGIZh2D8IAAAAEAC3bdu2bdvmPxAA7LZZkvA+AgC0JPm23T5J4RvUIs/nPgAAyz09jVfuck/c00ZY//8=
1	2025-06-06 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAAuAAAAAAAAAAAAAAAAABOu2tkCAADEQzni2QIAjwKy1oczUsqJZ/48AAATrtrZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAALgAAAA2SJEmSJEnqP27btm3btvk/3G3btm3b7j9FHdRBHdT1P/igDuqgDto/QNd2TPVX4T8BAAAAAADwPLht27Zt29o/dlAHdVAHxT8EAAAAEACSJEmSJEnqPxoA0G2rJOk+AQCA2zZJ0j5kQjn/pG3SPgAA//+Lrl10
2	2025-06-06 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAAABOu2tkCAAB0L0js2QIAMX+BOaT+7FTQ/yujAAATrtrZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAABGSJEmSJEn2P27btm3btgFAyKqqqqqq9D9Cz/M8z/P+P4ee53me59k/b2Mdfoed4z8BAAAAAAD1PAMAAAAAAN4/WFVVVVVVtT8IAAAAEACSJEmSJEn2PxwAiNs+Seo+AgDQbask2T7VXWRKLzHjPgAA//83vbKQb3pverKQN70=
1	2025-06-07 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAQAAAABAAAAAAAAAAEAAAA7AAAAAAAAAAAAAAAAENba+NkCAADUBmYA2gIAY9U6jV6I1Lb5XQlmABDW2vjZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAQAAAAAAAAAAAQAAAAAAAAAOwAAAAWSJEmSJEnqP9u2bdu2bfc/n8VXfMVX7D9i8RVf8RX1P7v4iq/4itc/C/Xx2RYC4D8CAAAAAADtPNy2bdu2bdM/UAd1UAd10L8EAAIAAQCSJEmSJEnqP5AkSZIkSaI/AAAAAAAAAAAAAAAAAAAAAAgAANu2bdu2bfc/AgBu27Zt27b1Pw==
2	2025-06-07 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAAYOrL7tkCAADUBmYA2gIArr+P13EALbTH+YSHAGDqy+7ZAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAAAklSZIkSZL4P27btm3btgVAB0RjfWisAEAoSZIkSRIEQCu8nIKXU9w/Y9abIKlC6T8BAAAAAAABPbZt27Zt2+E/mlPwcgpe3r8IAAAAEAAlSZIkSZL4PxMAXJKA2/I+AQDIbaMk4T6PNmAAUKjpPmSTdNH//5NNJpvCB110AAA=
1	2025-06-08 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAAwMHpAtoCAAA03oMU2gIA2QK/1ugZshiRM9PCAMDB6QLaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAABFu27Zt27bdPyVJkiRJkvg/vSRJkiRJ8j8pSZIkSZL0PxMAAAAAANA/PhVQeVGg3T8CAAAAAED7PCRJkiRJktQ/kyRJkiRJ4r8IAAAAEABu27Zt27bdPxIAyG2jJPE+AQAAAAAAsDwKAAAAAAC4PP//qqpmZjMzEREAAAAAERE=
2	2025-06-08 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAAwMHpAtoCAAA03oMU2gIALYy7dzlgTz6Q29oBAMDB6QLaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAABklSZIkSZLsP9u2bdu2bQFAxCRJkiRJ8j+9bdu2bdv+PxcAAAAAANA/RxVQeVGg3T8BAAAAAGAAPZAkSZIkSdo/t23btm3b5r8IAAAAEAAlSZIkSZLsPxQA8LZdkvQ+AQDKbaMk4T5qAP5MtXbyPv//xrHHcQBAchwcBwAAHAc=
1	2025-06-09 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAAIJkHF9oCAACUtaEo2gIAdK+9eV4WPEVNATmxACCZBxfaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAAAkAAAAAAADQP7dt27Zt2/I/VN0bUCau/j+l53me53nsP5OXU/ByCto/8LG3qw/A5z8CAAAAAAD5PG3btm3btts/kb9mRy1Czr8IAAAAEAAAAAAAAADQPx4AsCT5tu0+AQBgkoTb1j42POD8FhHhPid2OrH//zsxYqcAAImdih0=
2	2025-06-09 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAAIJkHF9oCAACUtaEo2gIAr23lWZ6Moqfbt9+3ACCZBxfaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAAAnbtm3btm3bP9u2bdu2bfc/Wt0bUCau/j9Bz/M8z/PzP5SXU/ByCto/87G3qw/A5z8CAAAAAID8PEiSJEmSJN8/EfLX7KhF2L8IAAAAEADbtm3btm3bPxAA7LZZkvA+AgBCSdJt2z53cdl25DbiPhGWNML//8s95Z4AAGmE1Ag=
1	2025-06-10 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAAgHAlK9oCAAD0jL882gIABlHRJ4Qq1QRo+ICPAIBwJSvaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAABW3bdu2bdvWP0mSJEmSJPE/itu2bdu29T8dhmEYhmHoP/w8z/M8z9M/WK7dSyCE4T8BAAAAAADyPCNJkiRJksw/oxYhf82Oyr8IAAAAEAC3bdu2bdvWPxYAYJKE2+Y+AQBgkoTbxj4IAGCShNvWPv//zIwzM80MAADNDDMzM3M=
2	2025-06-10 00:00:00+00	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAgAAAABAAAAAAAAAAEAAAA2AAAAAAAAAAAAAAAAgHAlK9oCAAD0jL882gIAZRT3VgIB4UIOfS8KAIBwJSvaAgAA7LqDAgAAAAAAAAAAAAAAAAAAAAgAAAAAAAAAAAgAAAAAAAAANgAAABHbtm3btm3bP5IkSZIkSfI/ZZIkSZIk+T81DMMwDMPoP+95nud5ntc/Cu53Q7pN5D8BAAAAAADxPG7btm3bts0/IOSv2VGLwL8IAAAAEADbtm3btm3bPxYAYJKE2+Y+AQBgkoTb1j4IAF+ShNvmPv//AICaGQAAAACaGc1MmZk=
\.
COPY public.plain_trees_log (id, cause, since, until, all_keys, problem, key_1) FROM stdin;
-3087194298700430501	added	802915200000000	803001600000000	f	\N	1
3762225415350608345	added	802396800000000	802483200000000	f	\N	3
3102840345471273044	changed	802396800000000	802483200000000	f	\N	1
-305525165619068892	changed	802656000000000	802742400000000	f	\N	1
353653517623978058	changed	802742400000000	802828800000000	f	\N	1
\.
COPY public.plain_trees_merged (id, value_number, since, until, head, tree, key_1) FROM stdin;
9b70143b-7be1-4015-93f3-43b2448d3b6b	1	801792000000000	802483200000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAACAAAAABAAAABQAAAAEAAAD3AAAAAAAAAAAAAAAAIN4YdtkCAAAUWCrY2QIAudFJMJbzNKOZb6FoACDeGHbZAgAA7LqDAgAAACgAAAAAAAAAAAAAACAAAAAAAAAA///D//D/IAAAAAAAAAD3AAAAAZIkSZIkScI/btu2bdu2+T9vRXpl/ygmQLCsssoqK/A/sOuJ3ud67z+nhE6I1Fb/PwIAAAAAgB49btu2bdu25D8T03AMxDTMvwgAAAAQAG7btm3btuU/HgCwJPm27T4CAEBJ0m3bPqe1Ct9XVuY+EzvFTid2OrH//zsxYqcAAAQAAAAQANu2bdu2beM/FQDwtl2S5D4CAEBJ0m27PgTT4HMtZcM+//8cRzkOAAAIAAAAEACSJEmSJEnCPxEA7LZZkvA+AgBASdJt2z4pAbM8lBLmPpZ7EZY0wv//yz3lngAAaYQEAAAAAQDbtm3btm3LP5IkSZIkSbI/AAAAAAAAAAAAAAAAAAAAAAkIAAAAEADbtm3btm3bPxwAQEnSbes+AgBASdJt2z6/1I0yg8fiPgAAAEBVlf//VTWqyqoqquo=	1
80db69de-5040-4094-b038-7708cf83e6ea	1	802483200000000	802828800000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAABgAAAABAAAABAAAAAEAAADVAAAAAAAAAAAAAAAAABOu2tkCAACUtaEo2gIA+9HHYoNEteV/V8qYAAATrtrZAgAA7LqDAgAAACAAAAAAAAAAAAAAABgAAAAAAAAA/w/w//8YAAAAAAAAANUAAAABAAAAAAAA0D9u27Zt27b5P4Eg2d9SJxxAtiDuYGwY9T9UrTx2JcvoP10VllPB/PY/AgAAAADAHz2SJEmSJEnkP6E5Jl9oz9u/BAAAABAAkiRJkiRJ6j8aANBtqyTpPgEAgNs2SdI+ZEI5/6Rt0j4AAP//i65ddAQAAgABAJIkSZIkSeo/kCRJkiRJoj8AAAAAAAAAAAAAAAAAAAAACAAA27Zt27Zt9z8CAG7btm3btvU/CAAAABAAbtu2bdu23T8SAMhtoyTxPgEAAAAAALA8CgAAAAAAuDz//6qqZmYzMxERAAAAABERCAAAABAAAAAAAAAA0D8eALAk+bbtPgEAYJKE29Y+Njzg/BYR4T4ndjqx//87MWKnAACJnYod	1
cc04c4b0-48aa-4032-b957-f0fae3f237af	1	801792000000000	802483200000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAACQAAAABAAAABQAAAAEAAAAGAQAAAAAAAAAAAAAAIN4YdtkCAAAUWCrY2QIAaVdXteDmbewYpTWWACDeGHbZAgAA7LqDAgAAACgAAAAAAAAAAAAAACQAAAAAAAAA///D////JAAAAAAAAAAGAQAAAbdt27Zt28Y/JUmSJEmSAkAMo3+Eb74xQGsClYBOJvk/UzsjZIe09j+3LqqwlKgHQAIAAAAAwCo9HMdxHMdx7j98xALu9EfcvwgAAAAQACVJkiRJkvQ/EQDstlmS8D4CAEBJ0m3bPtCaHQo3DuM+wnKWexGWNML//8s95Z4AAAQAAAAQAG7btm3btu0/HAD4tmWS7D4BAGCShNvWPjNcVCMyjtk+//+jcHsUAAAIAAAAEADbtm3btm3LPxMAgNs2SfI+AQARABAA4D4mnOYzR8vuPv+f/6//z///AEj/lwAAAHAIAAAAEAC3bdu2bdvGPxkA0G2rJOk+AQCA2zZJ0j5Owe6elrbbPgAA//+Lrl10dFHRRXRRXXQIAAAAEAC3bdu2bdvmPxAA7LZZkvA+AgC0JPm23T5J4RvUIs/nPgAAyz09jVfuck/c00ZY//8=	2
cb0fa3b6-8c09-4464-aa75-a8e0242a5417	1	802483200000000	802828800000000	\N	UExUTwIAAAACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAACAAAAABAAAAAAAAAAEAAADYAAAAAAAAAAAAAAAAABOu2tkCAACUtaEo2gIA38xiuiUGWfkx3VUdAAATrtrZAgAA7LqDAgAAAAAAAAAAAAAAAAAAACAAAAAAAAAAACAAAAAAAAAA2AAAAAHbtm3btm3bP27btm3btgVA1jKltf81KEDq3QlMeYcCQIBBEJ/KS/E/b8CYo6UeAUACAAAAAEAsPW7btm3b1vE/TOUC51K56L8IAAAAEACSJEmSJEn2PxwAiNs+Seo+AgDQbask2T7VXWRKLzHjPgAA//83vbKQb3pverKQN70IAAAAEAAlSZIkSZL4PxMAXJKA2/I+AQDIbaMk4T6PNmAAUKjpPmSTdNH//5NNJpvCB110AAAIAAAAEAAlSZIkSZLsPxQA8LZdkvQ+AQDKbaMk4T5qAP5MtXbyPv//xrHHcQBAchwcBwAAHAcIAAAAEADbtm3btm3bPxAA7LZZkvA+AgBCSdJt2z53cdl25DbiPhGWNML//8s95Z4AAGmE1Ag=	2
\.
COPY public.plain_trees_state (frozen_before, freeze_after, seen, is_merged) FROM stdin;
\N	\N	{"stamp": "16794 16797 16797 16805 16805 732", "leaves": [{"oid": 16794, "file": 16794, "stamp": -8663211058633508659, "periods": {"since": null, "until": null}, "is_watched": true}]}	t
\.
COPY public.readings_trees (room, period, temperature, humidity) FROM stdin;
attic	2025-06-01 00:00:00+00	UExUTwIAAQACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAMgCAAABAAAAWgAAAAEAAADuAgAAAAAAAAAAAAAAIN4YdtkCAAByji+K2QIAyyTgwwHAt4EAAAAAAQAAAAIAAAAOAAAASgAAADfhm0YAIN4YdtkCAAAOJwcAAAAA0AIAAAAAAAAAAAAAyAIAAAAAAAD/3///////////////v///////////////f/////////////////7///////////////3///////////////v///////////////f//////////////+//////yAIAAAAAAADuAgAAIQAAAAAAADRAKVyPwvWoN0DrkkjD7ASEQPNvi5+61TVABQRYuyxa/T/wyZJfwbo7QP1spYMQ5GQ9Tylpzl5I/T+ji3CuHFJzvwAAAAAAAAAAAAAAAAAAAAAAAAAAyALuApWS5uyF1DVAX0j9P8i6O0A/Qem67MoFO9um3rAJus2N0pQNF2yzs/4jpQRAD0zymp7WDjmUZ1LJtAgHER+l42ymTHhBK+20jvCPv7kwLEWG+Iwo8RXQAADABsWhWNyOTRJZBo3dKUNeKUnFrBU20hicwKN/2NA5MsvdqUYByAIAAAgCAAAAAABAn0AAAAAAAAAAQAAAAAAAAAAAAAAAAAAAAAC0tKyotLGrqbWvq6u3rqyotK6uprGvq6Wxsamlsq6opqignJyln52Zo5+fl6KgnJaiopqWo5+Zl6WdmZminJqWlJCQiJORjYeTk4uHlJCKiJaOioqTjYuHkY2NhZCOioSEgXt5hX97e4d+fHiEfn52gn97dYGBeXWCfnh2hHx4eHVvbWlzb29ncnBsZnJyamZzb2lndW1paXJsamZwbGxkY2FdV2NjW1dkYFpYZl5aWmNdW1dhXV1VYF5aVGBgWFRVT0tLV05MSFROTkZST0tFUVFJRVJOSEZUTEhIUUtJRUM/PzdCQDw2QkI6NkM/OTdFPTk5Qjw6NkA8PDQ/PTkzMzMrJzQwKig2LioqMy0rJzEtLSUwLiokMDAoJDEtJyUnHhwYJB4eFiIfGxUhIRkVIR4YFiQcGBghGxkVHxsbExIQDAYSEgoGEw8JBxUNCQkSDAoGEAwMBA8NCQMPDwcDBAQGDAYDBw8DAwkNAQQMDAAGCgwBCQkNAwcJDwYGChIQExsbDxUZGw8YGBwQFhgeEhUZIRMVGx8SFh4eEhgcHh8nJyshJSctJCQoMCIkKi4hJS0tIScrLSIqKi4kKCowMzM3PzEzOT0wNDw8MDY6PDE5OT0zNzk/NjY6QjQ2PEA/RUlLP0hITEBGSE5CRUlRRUVLT0JGTk5CSExOQ0tLT1FUUlFRUlRXVVRUVVdaWFdXWFpdW1paW11gXl1dXmBjYWBgYWNmZGNjZGZpZ2ZmZ2lsamlpamxvbWxsbW9ycG9vcHJ1c3JzdXh2dXV2eHt5eHh5e358e3t8foF/fn5/gYSCgYGChIeFhISFh4qIh4eIio2LioqLjZCOjY2OkJORkJCRk5aUk5OUlpmXlpaXmZyamZmanJ+dnJydn6Kgn5+goqWjoqOlqKalpaaoq6moqKmrrqyrq6yusa+urq+xtLKxsbK0t7W0	UExUTwIAAQACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAMgCAAABAAAAWgAAAAEAAAC+BQAAAAAAAAAAAAAAIN4YdtkCAAByji+K2QIAlIB9vqyxhOMAAAAAAQAAAAIAAAAOAAAASgAAAO5TpVQAIN4YdtkCAAAOJwcAAAAA0AIAAAAAAAAAAAAAyAIAAAAAAAD/3///////////////v///////////////f/////////////////7///////////////3///////////////v///////////////f//////////////+//////yAIAAAAAAAC+BQAAKdRBHdRBnU5AFl/xFV/xUUCyZDvdlgWXQH/dqUYUVlFAMGrCs9aFFkBva98FTGlQQCYYHJUFJno9bNySjwfsFEANYkOErB4HwAAAAAAAAAAAAAAAAAAAAAAAAAAAyAK+BYLS7mJhnVBA3D8VQGzUU0BbBOq27MoFR9un3rAJMM+N1JYNVwONzP3EXNtrwVZTAKC4AnlEqXQYbUN71tBVQlDoSnMBMpZ24Zhd6wODNzEX+r+OB+YaWzLrXyiLTD2maqR/jk6ZKS3EBIPEDD+xGcABAFAB1wA34ImncTwAyAIAABCA1EEd1EGdTkAmn5mTpAflPgEAAFOSHdQ+Ca6ccURXFD9ISAQAAoD//wAAuemwkFhI0Zv8//Kmm14UsrtpCVnddHfT/n8WMh+LQZbHQmGhbPqDrApZpLcqZEMWTW/mzW16hSyPhSnkr5DSm1hI8qb8/xOyml41vbxp0xvddHfT/n8WMh+LuelAlmKhbPqDrAlZpLcrZEIWTG/nzW56hSyOhSnksJDHQtGb86b8/xOyml41vbxp0xvddHfT/n8VMh+LuulAllhIYqGDrApZpLcrZEIWTG/nzW56hSyOhSnksJDHQtGba/ryphSyu2k0vd100xv+f3jTH4sVMkGWFLJiofz/gqyaXqW3QhZMb+bNbXqFLI+FKeSwkMhC0Ztr+vKmClkTsitkNb3TG910d9P+fxYyH4u56UGWWEhhofz/g6ybXqS3u2lDFubNbXqFLI+FKeSvkMdC0Zts+vOmCVkTsitkNb1Nb9Mbd9P+fxYyH4u56UCWWEhiofz/g6yaXqS3vGlCFt10582FLI6FKeSwkMdC0Ztr+vKmClkUsitkNb1Mb9Mbbnp30xUyQJa66WKhWEiDrPz/pLeaXkIWml7nzf5/hSwgiynkx0LRm2v68qYKWRSyK2Q0vUxv0xttenjTj4UVMrCQuulYSGKh/P+CrJpepLe7aUMW3XTmzf5/hSwfiynkQZbIQmv68qYKWROyK2Q1vUxv0xttenfTj4UWMrCQuenRm1hI/P+DrJtepLe7aUMW3XTmzf5/QxYfi+bNQZaFLGGhKeTHQtKb6U3ypgpZkAUqZDW9TW/TG216d9OPhRYyr5C56VhIAAB5U6S3m15DFrtp5s3ddIUsH4sp5EGWyEJhoehNClmRBStkNL1Mb9MbbXp404+FFTKwkLrp0ZtXSPKmelOaXqS3vGlCFtx0583+f4UsIIso5ECWyEJioehNAAAKWStkNb1Mb9Mbbnp3046FFTKwkLrp0ZtYSPKmeVORBZpevGlCFt10583+f4UsH4sp5ECWx0JioelNAAAJWaS3K2RMb9Mbbnp3046FFjKwkLnp0ZtYSPOmeVOQBZpeNb28ad10hSz+fynkH4vHQkCW6U1ioQpZpjcrZEMWTG/mzW16j4UWMrCQuenRm1hI8qZ5U5AFm141vbtp0xvddHfT/n8fiynkQZbIQmGh6E0AAApZpLcrZEMWTG/mzW16hSyPhbCQuunRm1hI8qZ5U5EFml40vbxp0xvcdHjT/n8VMiCLQJbHQmKh6E0AAApZpLcrZEIWTG/nzW56hSyOhSnksJDRm1hI8qZ5U5EFml41vbxp0xvddHfT/n8VMh+LuulAlmKhCVkAACtkpLdMb0IWbnrnzY6FsJCwkMdC0ZvpTfOmkAWbXjW9u2nTG910d9P+fxYyH4u56UGWWEhhoXlTAACkt0MW5s2FLCnkx0LpTQpZK2RMb216j4WwkNGb8qaQBTW90xt30xYyuelYSHlTm167ad10/n8fi0GWYaEAAKW3QhbmzYUsKeTIQuhNClkrZExvbXqPhbCQ0ZvyppEFNL3TG3jTFTK66VhIeVOaXrxp3HT+fyCLQJZioQAApLdCFufNhSwp5MdC6E03PUxvbnqOhbCQ0ZvyppEFNb3TG3fTFTK66VhIeVOaXrxp3XT+fx+LQJZioQAApLdCFufNhSwp5MdC6U0JWStkTW9teo+Fr5DRm/OmkAU1vdMbd9MWMvz/ml68adx0/n8gi0CWYqGCrKW3QhbnzYQsKeTIQmv6ClkrZExvbXqPhbCQ0ZvyphSyNL3TG3fTFjK56VhI/P+bXrtp3XT+fx+LQZZhoYOspLdDFubNhSwp5MdCbPoKWSpkTW9teo+Fr5DGwhOyNb3TG3fTFjK56VhI/P+aXrxp3XT+fx+LQJZioYOspLdCFufNhSwp5MdCbPoJWStkTG9ueo6FsJDRm/OmE7I1vdMb
cellar	2025-06-01 00:00:00+00	UExUTwIAAQACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAMgCAAABAAAAWgAAAAEAAABHAwAAAAAAAAAAAAAAIN4YdtkCAAByji+K2QIAlj2+Av/ew/8AAAAAAQAAAAIAAAAOAAAASgAAAGne7JEAIN4YdtkCAAAOJwcAAAAA0AIAAAAAAAAAAAAAyAIAAAAAAAD/v///////////////f/////////////////7///////////////3///////////////v///////////////f//////////////+///////////////9//////yAIAAAAAAABHAwAAJUjhehSuBzRA7FG4HoWrN0DBygPEZgSEQHx5FwkD3TVA97LWcElA/T//BXcEPLk7QPRrlDTF12Q9qovi/1BA/T/XPtDy2AV1vwAAAAAAAAAAAAAAAAAAAAAAAAAAyAJHAwMKeSSz2zVAUUD9P0S5O0BDROm67MoFZ9um3rAJds+Q0ZcNF2y0tf4jpQSAD0zymqLGDh9w7bE68ubR2pjr4lYWqiyxIvCTcLjMaMEmDiRrlIrnUBCiAABQBWHhReiL2UFGVEp+4TVtZwbpo9wUp3bWABNmeS3GLbzltwMByAIAAAkCAAAAAABMn0AAAAAAAADwPwAAAAAAAAAAAAAAAAAAAABlv15tZcl+XWe9cl1rtW5tZLFyjWyxSlVotV6Vab1GfeoUaE/6lOjNWrTnTKq0aMxKVGjMCjToTOpT6E3qEydMnCRRdpokPVqaJkd6mio7bpUjM2qYKy9ulSgvRpMnM1qE6PAfZNhwoFTokJ9USJAgZJgwIIQ4EKBM2C+gjNjv3r974849euO6vHnlxDx66bg8deKwvHfqrL1056y7cuawcXvWjFVbxsx1S9ZMaUs2bGVbhmxpeyYMQUPm61WDxguXLVek1y5bolitWaJXLFmk2KtZqNirVKFXLFemWC1UpUxtcsQ4UVK0QnFCxDZlQiQuYVJ0KmVyFCo9OtQuUXq0aE+dNqiPnjooEB05SA+cOEiQGznojxs0xw+cNucPnTNjyFiZYcpoaWG2TEljwGw5Z7RgOWCsXEloqGBpZag4MeJEBw2yhEcOogTIjLIkxwsSJEiLYsRHi8Kjxwuiw8cMFiJGVBogSGQYIDRIGCI+aBgmMlwTHypYFicmXBMkJjSQ0CBAYKBgQECQ4AAwoKABMAAAgUBwQIJgMCACKBBAAgUNHViDChtehQ8bTgQPHVyDDyFUAxEnUAQNLFCFECtUuNhhRNC4UYS8qGEE5KiRxOC4ESTk2IFk8AhCRNDgIWSIlS1eiBMrXEkVMFxJlC9eyRMwYsqTMWhKlC1jShUxbdisqdPavOFz4NTBY9DAsXPe6LGj1uTBI9Lo4VPS9BE0Z9AlTqjQo0sokaVQ6JEkUEgRpFCIEiRSaJIkToiSpVGfOnX6NCoVKVetXMVKBYuVKlWsYNmKtUvXLl+2euW6dStXr2G+kB1DtmyYMmPEiBlTBm1ZNWrVsEG7Ni1atGnXumETF05cuW7kwHnzBo5cuXfu3slTF6/dunXt4t2Tx28fv3/3/OnDh0+fP4L/EiJMyJDgwoMFCx5cGJGhxYoWM0bESFGiRIoYPWYcKXKkSY8lQ378GLLkSpMwX8KcuVKmS5YsXcrEObMnz55Acf7cmTPnzp9FgSpNqrQpU6RGjSJlKrXpVatXtUrNWnXq1KpZv2olO5bs2a9mxYIFK9Ys27M=	UExUTwIAAQACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAMgCAAABAAAAWgAAAAEAAAC+BQAAAAAAAAAAAAAAIN4YdtkCAAByji+K2QIAy21QDDziQ2YAAAAAAQAAAAIAAAAOAAAASgAAAF9sdbsAIN4YdtkCAAAOJwcAAAAA0AIAAAAAAAAAAAAAyAIAAAAAAAD/v///////////////f/////////////////7///////////////3///////////////v///////////////f//////////////+///////////////9//////yAIAAAAAAAC+BQAAKdRBHdRBnU5AFl/xFV/xUUDuQr7odwOXQKV51x83VlFAhCycRgSIFkCGsuHQZGdQQPAblwbh7Xk9zQKaCv3rFECY4P9MHiMHwAAAAAAAAAAAAAAAAAAAAAAAAAAAyAK+BeatsbpgnVBA5z8VQAzUU0BaBOq17MoFQ9ul3rAJJc+O1JYNVwONzP3EXNtrQVZTAKC4AoBEqXQYbUN71tBWQlDoSnMBMpaG4Zhd6wODNzEX+r+OB+YaWzLrXySLTD2maqR/jo6XKS3EBIPEDD/RGcABAFAB1wA31ImncTwAyAIAABCA1EEd1EGdTkAmn5mTpAflPgEAAFOSHdQ+K4kQC9pQFD9ISAQAAoD//wAAuemwkFhI0Zv8//Kmm14UsrtpNL3ddExv/n8WMh+LQZbHQmGhbPqDrApZpLcqZEMWTW/mzW16hSyPhSnkr5DSm1hI8qb8/xOyml41vbxp0xvddHfT/n8WMh+LuelAlmKhbPqDrAlZpLcrZEIWTG/nzW56hSyOhSnksJDHQtGb86b8/xOyml41vbxp0xvddHfT/n8VMh+LuulAllhIYqGDrApZpLcrZEIWTG/nzW56hSyOhSnksJDHQtGba/ryphSyu2k0vd100xv+f3jTH4sVMkGWuulioVbIgqyaXqW3QhZMb+bNbXqFLI+FKeSwkMhC0Ztr+vKmClkTsitkNb3TG910d9P+fxYyH4u56UGWWEhhofz/g6ybXqS3u2lDFubNbXqFLI+FKeSvkMdC0Zts+vOmCVkTsitkNb1Nb9Mbd9P+fxYyH4u56UCWWEhiofz/g6yaXqS3vGlCFt10582FLI6FKeSwkMdC0Ztr+vKmClkUsitkNb1Mb9Mbbnp30xUyQJa66WKhWEiDrPz/pLeaXkIWvGnnzdx0hSwgiynkx0LRm2v68qYKWRSyK2Q0vUxv0xttenjTj4UVMrCQuulYSGKh/P+CrJpepLe7aUMW3XTmzf5/hSwfiynkQZbIQmv68qYKWROyK2Q1vUxv0xttenfTj4UWMrCQuenRm1hI/P+DrJtepLe7aUMW3XTmzf5/QxYfi+bNQZaFLGGhKeTHQtKb6U3ypgpZkAUqZDW9TW/TG216d9OPhRYyr5C56VhIAAB5U6S3m15DFrtp5s3ddIUs/n8p5GKhyEJhoehNClmRBStkNL1Mb9MbbXp404+FFTKwkLrp0ZtXSPKmelOaXqS3vGlCFtx0583+f4UsIIso5ECWyEJioehNAAAKWStkNb1Mb9Mbbnp3046FFTKwkLrp0ZtYSPKmeVORBZpevGlCFt10583+f4UsH4sp5ECWx0JioelNAAAJWaS3K2RMb9Mbbnp3046FFjKwkLnp0ZtYSPOmeVOQBZpeNb28ad10hSz+fynkH4vHQkCW6U1ioQpZAAArZOlNTG/mzW16j4UWMrCQuenRm1hI8qZ5U5AFm141vbtp0xvddHfT/n8fiynkQZbIQmGh6E0AAApZpLcrZEMWTG/mzW16hSyPhbCQuunRm1hI8qZ5U5EFml40vbxp0xvcdHjT/n8VMiCLQJbHQmKh6E0AAApZpLcrZEIWTG/nzW56hSyOhSnksJDRm1hI8qZ5U5EFml41vbxp0xvddHfT/n8VMh+LuulAlmKhCVkAACtkpLdMb0IWbnrnzY6FhSywkPKm0ZvpTfOmkAWbXjW9u2nTG910d9P+fxYyH4u56UGWWEhhoXlTAACkt0MW5s2FLCnkx0LpTQpZK2RMb216j4WwkNGb8qaQBTW90xt30xYyuelYSHlTm167ad10/n8fi0GWYaEAAKW3QhbmzYUsKeTIQuhNClkrZExvbXqPhbCQ0ZvyppEFNL3TG3jTFTK66VhIeVOaXrxp3HT+fyCLQJZioQAApLdCFufNhSwp5MdC6E0KWXlTbnqOhbCQ0ZvyppEFNb3TG3fTFTK66VhIeVOaXrxp3XT+fx+LQJZioQAApLdCFufNhSwp5MdC6U0JWStkTW9teo+Fr5DRm/OmkAU1vdMbd9MWMvz/ml68adx0/n8gi0CWYqGCrKW3QhbnzYQsKeTIQmv6ClkrZExvbXqPhbCQ0ZvyphSyNL3TG3fTFjK56VhI/P+bXrtp3XT+fx+LQZZhoYOspLdDFubNhSwp5MdCbPoKWSpkTW9teo+Fr5DSmwfZNb3TG3fTFjK56VhI/P+aXrxp3XT+fx+LQJZioYOspLdCFufNhSwp5MdCbPoJWStkTG9ueo6FsJDRm/OmE7I1vdMb
attic	2025-06-02 00:00:00+00	UExUTwIAAQACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAMkCAAABAAAAWgAAAAEAAADvAgAAAAAAAAAAAAAAgLU2itkCAADSZU2e2QIAmmwq+LLoxsEAAAAAAQAAAAIAAAAOAAAASgAAAFneGxUAgLU2itkCAAAOJwcAAAAA0AIAAAAAAAAAAAAAyQIAAAAAAAD//////////9///////////////7///////////////3/////////////////+///////////////9///////////////7///////////////3////////////yQIAAAAAAADvAgAAIQAAAAAAADRAKVyPwvWoN0BUNXDunhOEQMe+2GzO1jVAvN3jNL9U/T+Qtghj2sY7QAUZCod8AGU9lzP4vq9T/T8cQBN/H0B5vwAAAAAAAAAAAAAAAAAAAAAAAAAAyQLvAjmD7/s61TVAsFP9P+bGO0BJP+m77MoFLNuq3rAJrc2N0pQNF2yzsfojpQQAj0vxlpbODjl0aIJJt5gGBR+m82y37HgxK+s0jwDQwuEwKiWGKI0vYRbyAADABr8BV4wOSPJYAg3Z0UJMSUexLBMW0e5bvAt/0fA45srOSUYByQIAAAgCAAAAAABAn0AAAAAAAAAAQAAAAAAAAAAAAAAAAAAAAAC0sq6otLSsqLWxq6m3r6urtK6sqLKurqaxr6ulsbGppaainJqooJycpZ+dmaOfn5eioJyWoqKal6OfmZmlnZmWlJCQiJORjYeTk4uHlJCKiJaOioqTjYuHkY2NhZCOioSEhHx4hYF7eYd/e3uEfnx4gn5+doF/e3WBgXl1gn54dnhwbGx1b21pc29vZ3JwbGZycmpmc29paXVtaWZybGpkY2FdV2NjW1dkYFpYZl5aWmNdW1dhXV1VYF5aVGBgWFRVUUtJV09LS1ROTEhSTk5GUU9LRVFRSUVSTkhGVExISEU/PTlDPz83QkA8NkJCOjZDPzk3RT05NkI8OjRAPDwzMzMrJzQwKig2LioqMy0rJzEtLSUwLiokMDAoJDEtJyUnHxsbJB4cGCIeHhYhHxsVISEZFSIeGBYkHBgYIRsZFRMPDwcSEAwGEhIKBhMPCQcVDQkJEgwKBBAMDAMPDQkDBAQGDAYDBw8DAwkNAQQMDAAGCgwBCQkNAwcJDwYGChIQEhgcDxMbGw8VGRsQGBgcEhYYHhUVGSETFRsfEhYeHh4kKCofJycrISUnLSQkKDAiJCouISUtLSEnKy4iKiowMzM3PzEzOT0wNDw8MDY6PDE5OT0zNzk/NjY6QjQ2PEA/Q0tLP0VJS0BISExCRkhORUVJUUNFS09CRk5OQkhMTk9RVFJRUVJUV1VUVFVXWlhXV1haXVtaWltdYF5dXmBjYWBgYWNmZGNjZGZpZ2ZmZ2lsamlpamxvbWxsbW9ycG9vcHJ1c3Jyc3V4dnV1dnh7eXh4eXt+fHt7fH6Bf35+f4GEgoGBgoSHhYSEhYeKiIeHiIqNi4qKi42Qjo2NkJORkJCRk5aUk5OUlpmXlpaXmZyamZmanJ+dnJydn6Kgn5+goqWjoqKjpaimpaWmqKupqKipq66sq6usrrGvrq6vsbSysbGytLe1tA==	UExUTwIAAQACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAMkCAAABAAAAWgAAAAEAAADABQAAAAAAAAAAAAAAgLU2itkCAADSZU2e2QIAwzVgsf6QirYAAAAAAQAAAAIAAAAOAAAASgAAAERhUCoAgLU2itkCAAAOJwcAAAAA0AIAAAAAAAAAAAAAyQIAAAAAAAD//////////9///////////////7///////////////3/////////////////+///////////////9///////////////7///////////////3////////////yQIAAAAAAADABQAAKUmSJEmSpE5AzczMzMzsUUCZeKyjxhmXQP7H9EtLVVFAwuR3In02FkCCdHXJw21QQGcmpnFZEXo9lOgDmXSuFECiswb4oQsHwAAAAAAAAAAAAAAAAAAAAAAAAAAAyQLABX/cy20wnVBAyPkUQBnUU0BZA+rD7MoFJ9up3rAJDM+L1JYNdwOO0AnlvJtswldUAKDoAo2Ep3wYblN89BBZmlD3SnZRMquG4uJd73uETVEfckCzJ+ic2zZjYUPLUa0menSAsg6c4S3apILkjDlBGrDBAwAA46Az/ImZMT8AyQIAABCASZIkSZKkTkBmn5mTpAflPgEAAFqSHdQ+NpPI2mNaFD8wlgQAAoD//wAA/n8WMh+LuelBllhIYaH8/4Osm16kt7tpQxbddObNhSyPhSnksJDHQtGbbPrypgpZE7IrZDW9TG/TG216d9MWMh+LuelAllhIYqH8/4Osml6kt7xpQxbddObN/n+FLCnksJDHQtGbbPrzpglZE7IrZDW9TG9Mb256FTKOhbrpWEhiofz/g6yaXqS3vGlCFt10583+f4UsH4sp5ECWx0Jr+vKmClkUsitkNL1Mb9Qbbnp3046FFTKwkLrp0ZtYSPz/gqyaXqW3vGlCFtx0583+f4QsIIsp5ECWyEJioWv6ClkUsitkNL1Mb9MbbXp304+FFjKwkLnp0ZtYSPKm/P+bXqS3u2lDFt105s3+f4UsH4sp5EGWx0JhoWz6g6wKWSpkNb1Nb9MbbXp304+FFjKvkLnp0ptWyPKmml4Tsrxp3XTnzf5/hSwfiynkQJbHQmKhbPqDrAlZpLcrZEIWTG9uenfTjoUVMrCQuunRm1hI86b8/xOyml41vbxp0xvddP5/hSwfiynkQJbHQmKha/qDrApZpLcrZEIWTG/nzW56joUVMrCQuunRm1hI8qb8/xSyml40vbtp0xvddHjT/n8fiynkQZbIQmKha/qCrApZpbcrZEIWTG/mzW16hSyPhbCQuenRm1hI8qb8/xOym141vbtp0xvddHfTH4sWMkGWYaFs+oOsCVmktytkQxZNb+bNK2SFLExvKeRtesdCj4WwkLnp0ZtYSPKmeVOQBZteNb27adMb3XR30/5/FjIfi0GWyEJhoehNAAAKWaW3K2RCFkxv5s1teoUsj4Up5LCQ0ZtYSPKmeVORBZpeNL28adMb3HR40/5/FTIgi7rpQJZioehNAAAKWaS3K2RCFkxv581ueoUsjoUp5LCQx0LRm/KmeVORBZpeNb28adMb3XR30/5/FTJhobrpYqFYSAAApLcrZEIWTW/nzW16hSyPhSnkr5DHQtGb6U3zpglZkAU1vbtp0xvddHfT/n8WMh+LuelBllhIYaF5UwAAm16kt0MWTG/mzW16hSyPhSnksJDHQtGb6U3ypgpZkQUrZDS90xvddHfT/n8WMh+LuelBllhIYaF5UwAAm16lt7tpQhbnzW16hCyPhSnksJDIQtGb6E3ypgpZkQUrZDS9TG/UG3fT/n8VMiCLuulAllhIYqF5UwAAml7oTbxp583cdIUsKeSwkMdC0ZvoTfKmClmRBStkNb1Mb9Mbbnp3046FFTK66UCWWEhioXlTAACaXqS3vGlDFt105s3+f4UsH4sp5MdC0ZvpTfOmCVmQBStkNb1Nb9MbbXp304+FFjKvkLnpWEhhoXlTAACbXqS3u2lDFt105s3+f4UsH4sp5EGWx0LpTQpZK2RMb216j4WwkNGb8qaRBTS90xt30xYyuelYSHpTml67ad10/n8fi0GWYqEAAKS3QhbnzYQs86boTQpZK2RMb216j4WwkNGb8qaRBTW90xt30xUyuulYSHlTml68adx0/n8gi0CWYqEAAKS3QhbnzYUsKeTHQuhNClkrZExvbnqOhbCQ0ZvyppEFNb3TG3fTFTK66VhIeVOaXrxp3XT+fx+LQJZioQAApLdDFubNhSwp5MdC6U0JWStkTW9teo+Fr5DRm/OmkAU1vdMbd9MWMrnpWEh5U5teu2nddP5/YqGDrKS3QhbnzYQsKeTIQmv6ClkrZExv/n+wkNGb8qYUsjS90xt30xYyuelYSPz/m167ad10/n8fi0GWYaGDrKS3QxbmzYUsKeTHQmz6ClkrZExvbXqPhbCQ0ZvyphOyNb3TG3fTFjK56VhI/P+aXrxp3XT+fx+LQJZioYOspLdDFubNhSwp5MdCbPoJWStkTG9ueo6FsJDRm/OmE7I1vdMbd9MVMrrpWEj8/5pevGk=
cellar	2025-06-02 00:00:00+00	UExUTwIAAQACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAMkCAAABAAAAWgAAAAEAAABJAwAAAAAAAAAAAAAAgLU2itkCAADSZU2e2QIAf5WIwcIKNa4AAAAAAQAAAAIAAAAOAAAASgAAAN4kXcYAgLU2itkCAAAOJwcAAAAA0AIAAAAAAAAAAAAAyQIAAAAAAAD//////////7///////////////3/////////////////+///////////////9///////////////7///////////////3///////////////v////////////yQIAAAAAAABJAwAAJcP1KFyPAjRAuB6F61G4N0AC85TO0xOEQJsOYQ893jVA8gFBwk2h/T8Nr6ryC8w7QHfqX6/fDWU98qmlUeuf/T/U3/tGkfl6vwAAAAAAAAAAAAAAAAAAAAAAAAAAyQJJA2JQQxGO3DVAPrz9PxnMO0BJQemy7MkFTtup3rAJX8+N0pcNGXStqe4TlQTAjkrtjIKmDgVw6OW54JbQjljfOlYTiioFouVzcbbMZckmG+RrbArsoBLaAAA4BXFhRoyLzNFGXsp3iTRXRwRto8Y0pTZW9ApkT+3CNbu9VwIByQIAAAkCAAAAAABEn0AAAAAAAADwPwAAAAAAAAAAAAAAAAAAAABzv47FcL9mjW/Des1wy2K1Zr1SrWvNSrVlx0plYcVSjbo0KU56FKnOWjSpz1r05816lOjPutQnz0pU587KFCdPmTI9ipsvPWKYLkF2li9JXpUlO06VKktGmCRFRpUgQ068qBDhhGjwYMRIEGGsSNCfpGhwoKyosN9cODCfhLjw3r146b4+e/G6P3juuj127b4/de7GPnXkuD526cg+eOPCgZOW7IWzVsxdezbscbs2rFmjVkxJm5aMQVMmDEF7psyYLVioGK5asBivV61XrVWsWK9UrZeuVKNXrlWolq5Xojx9iuQ4gaqEOFlyRDxtsiREVZokNkWSREY9moRAPUoUKFGdPMhQnTeo0B06yNAeN4gPHTUoEB80aE8eNegOHjdnuniBb7Z8oWy2VGlrumipbMJQkWK0QIlnxDiRYb44QdIECQ1ypAgNMoSIjRKkiI4SZMeMMgTIjnJEB44CxMaNHC1AeBcmOHQZLjR4Fis0UBQqOGQTK0BMEyEyPBQmQjRowODBeGDAQZgg4EFgAEDCoABAgYhAIAKIoKDBOFBgAYIPJE6DCx9KBA8pSgUNKE4EDClWBwwsYgYNJFgHDyts1KDhw9jAUQTk8BHkxMjxA+AY8mPQEBJkyBhSRMgwssQIky5lChMwYIkTLGqKlC9pCpYtasmULG1Kly1lCZcvbNDYqfPM3MljzOj5I9DI0QPY5CEE5NQZJNrMIWTuzDnE51AjTyhSo1AI0qNMKNIkUIhSJk6IESVNaJInTehRJ06gTIVapWqVK1OtUp06larVLFe4buHaNUuXLVq0bOkCtqtYMWTAjg0LFmzYsWbIpEWTVq0ZNWjOnEGjpq3aN2/fxGkL123btm7hzoljt47du3Pu1KFDp84dvXf58OXjR2/fvXr17u0LyM9gQYMJAyIkKFAgQYQOE06UONGiw4oRHz6MWHGjRZAfQY7cKNIjR48iUY5sybIlTJQvV6ZMufJlTZg6c+rsWZMnTps2cfIU2vOo0aNKhSYtOnRo0aRPlVKdSvXqU6tSoUKVapXr1bBgw5LlOvZr165fx6Yl67at27hpAQ==	UExUTwIAAQACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAMkCAAABAAAAWgAAAAEAAADABQAAAAAAAAAAAAAAgLU2itkCAADSZU2e2QIA6Wj92GrNua0AAAAAAQAAAAIAAAAOAAAASgAAAEBB5QgAgLU2itkCAAAOJwcAAAAA0AIAAAAAAAAAAAAAyQIAAAAAAAD//////////7///////////////3/////////////////+///////////////9///////////////7///////////////3///////////////v////////////yQIAAAAAAADABQAAKUmSJEmSpE5AzczMzMzsUUBAg5ArFBqXQB5SrJ0kVVFA9LDiyRM0FkAMQSnTMG5QQP4b9vfWH3o9VD4/UTCuFEDiIY8yUwcHwAAAAAAAAAAAAAAAAAAAAAAAAAAAyQLABbBBTiksnVBADfoUQErTU0BZA+rD7MoFIdup3rAJ686P1JYNdwON0AnlvJtswldVAKDoAo6Ep3wYa1N89BBZmlD3KnVRMquG4uJd73uETVEfckCzJ+iYGzdrYUPLUa0mfnSAsk6c4S3aRIPoDDpBGrABBAAA46AzAAqaQT8AyQIAABCASZIkSZKkTkBmn5mTpAflPgEAAFqSHdQ+FMvyD/1eFD8wlgQAAoD//wAA/n8WMh+LuelBllhIYaH8/4Osm16kt7tpQxbddObNhSyPhSnksJDHQtGbbPrypgpZE7IrZDW9TG/TG216d9MWMh+LuelAllhIYqH8/4Osml6kt7xpQxbddObN/n+FLCnksJDHQtGbbPrzpglZE7IrZDW9TG/TG256joWOhbrpWEhiofz/g6yaXqS3vGlCFt10583+f4UsH4sp5ECWx0Jr+vKmClkUsitkNL1Mb9Qbbnp3046FFTKwkLrp0ZtYSPz/gqyaXqW3vGlCFtx0583+f4QsIIsp5ECWyEJioWv6ClkUsitkNL1Mb9MbbXp304+FFjKwkLnp0ZtYSPKm/P+bXqS3u2lDFt105s3+f4UsH4sp5EGWx0JhoWz6g6wKWSpkNb1Nb9MbbXp304+FFjKvkLnp0ptYSPKmmN4Tsrxp3XTnzf5/hSwfiynkQJbHQmKhbPqDrAlZpLcrZEIWTG9uenfTjoUVMrCQuunRm1hI86b8/xOyml41vbxp0xvddP5/hSwfiynkQJbHQmKha/qDrApZpLcrZEIWTG/nzW56joUVMrCQuunRm1hI8qb8/xSyml40vbtp0xvddHjT/n8fiynkQZbIQmKha/qCrApZpbcrZEIWTG/mzW16hSyPhbCQuenRm1hI8qb8/xOym141vbtp0xvddHfTH4sWMkGWYaFs+oOsCVmktytkQxZNb+bNK2SFLExvKeRtesdCj4WwkLnp0ZtYSPKmeVOQBZteNb27adMb3XR30/5/FjIfi0GWyEJhoehNAAAKWaW3K2RCFkxv5s1teoUsj4Up5LCQ0ZtYSPKmeVORBZpeNL28adMb3HR40/5/FTIgi7rpQJZioehNAAAKWaS3K2RCFkxv581ueoUsjoUp5LCQx0LRm/KmeVORBZpeNb28adMb3XR30/5/FTIfi7rppLdYSAAApLcrZEIWTW/nzW16hSyPhSnkr5DHQtGb6U3zpglZkAU1vbtp0xvddHfT/n8WMh+LuelBllhIYaF5UwAAm16kt0MWTG/mzW16hSyPhSnksJDHQtGb6U3ypgpZkQUrZDS90xvddHfT/n8WMh+LuelBllhIYaF5UwAAm16lt7tpQhbnzW16hCyPhSnksJDIQtGb6E3ypgpZkQUrZDS9TG/UG3fT/n8VMiCLuulAllhIYqF5UwAAml6kt7xpK2TcdIUsKeSwkMdC0ZvoTfKmClmRBStkNb1Mb9Mbbnp3046FFTK66UCWWEhioXlTAACaXqS3vGlDFt105s3+f4UsH4sp5MdC0ZvpTfOmCVmQBStkNb1Nb9MbbXp304+FFjKvkLnpWEhhoXlTAACbXqS3u2lDFt105s3+f4UsH4sp5EGWx0LpTQpZK2RMb216j4WwkNGb8qaRBTS90xt30xYyuelYSHpTml67ad10/n8fi0GWYqEAAKS3QhbnzYQsKeSyEApZK2RMb216j4WwkNGb8qaRBTW90xt30xUyuulYSHlTml68adx0/n8gi0CWYqEAAKS3QhbnzYUsKeTHQuhNClkrZExvbnqOhbCQ0ZvyppEFNb3TG3fTFTK66VhIeVOaXrxp3XT+fx+LQJZioQAApLdDFubNhSwp5MdC6U0JWStkTW9teo+Fr5DRm/OmkAU1vdMbd9MWMrnpWEh5U5teu2nddP5/YqGDrKS3QhbnzYQsKeTIQmv6ClkrZExvbXpBltGb8qYUsjS90xt30xYyuelYSPz/m167ad10/n8fi0GWYaGDrKS3QxbmzYUsKeTHQmz6ClkrZExvbXqPhbCQ0ZvyphOyNb3TG3fTFjK56VhI/P+aXrxp3XT+fx+LQJZioYOspLdDFubNhSwp5MdCbPoJWStkTG9ueo6FsJDRm/OmE7I1vdMbd9MVMrrpWEj8/5pevGk=
attic	2025-06-03 00:00:00+00	UExUTwIAAQACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAMgCAAABAAAAWgAAAAEAAADuAgAAAAAAAAAAAAAA4IxUntkCAAAyPWuy2QIAgYSyuwxSwrcAAAAAAQAAAAIAAAAOAAAASgAAAHqrhLQA4IxUntkCAAAOJwcAAAAA0AIAAAAAAAAAAAAAyAIAAAAAAAD////v///////////////f//////////////+///////////////9//////////////////v///////////////f//////////////+///////////////9///yAIAAAAAAADuAgAAIQAAAAAAADRAKVyPwvWoN0BmNpxZBQKEQMNHIwFd1jVAzGdSrKRl/T8XyuXyj7c7QB5hfhtk52Q9SOF6FK5H/T9V3R8y1yx+vwAAAAAAAAAAAAAAAAAAAAAAAAAAyALuAhSuR+F61DVAr0f9P6C3O0BIQem67MoFPtup3rAJjc2N0pQNF2y0s/4jpQRAD0zymp7WDkEUaFZJtQgHE5+nw2ymTHhBK+1kj/LPv7kwLEWGLI0q8RXQAADABsChWNyOTRJZBs3ZQUNfSUnFrBVm0RCcwKt/2PA5BkvYqUYByAIAAAgCAAAAAABAn0AAAAAAAAAAQAAAAAAAAAAAAAAAAAAAAAC0sq6otLSsqbWxq6u3r6uotK6uprKuq6Wxr6mlsbGopqignJyln52Zo5+fl6KgnJaiopqWo5+Zl6WdmZminJqWlJCQiJORjYeTk4uHlJCKiJaOioqTjYuHkY2NhZCOioSEhHx5hYF7e4d/e3iEfnx2gn57dYF/eXWBgXh2gn54eHVvbWlzb29ncnBsZnJyamZzb2lndW1paXJsamZwbGxkY2FdV2NjW1dkYFpYZl5aWmNdW1dhXV1VYF5aVGBgWFRVUUtLV09LSFROTEZSTk5FUU9JRVFRSEZSTkhIVExJRUM/PzdCQDw2QkI6NkM/OTdFPTk5Qjw6NkA8PDQ/PTkzMzMrJzQwKig2LioqMy0rJzEtLSUwLiokMDAoJDEtJyUnHxsYJB4cFiIeHhUhHxsVISEYFiIeGBgkHBkVIRsbExIQDAYSEgoGEw8JBxUNCQkSDAoGEAwMBA8NCQMPDwcDBAQGDAYDBw8DAwkNAQQMDAAGCgwBCQkNAwcJDwYGChIQEhgbDxMbGw8VGRwQGBgeEhYZIRUVGx8TFR4eEhYcHh8nJyshJSctJCQoMCIkKi4hJS0tIScrLSIqKi4kKCowMzM3PzEzOT0wNDw8MDY6PDE5OT0zNzk/NjY6QjQ2PEA/Q0tLP0VJTEBISE5CRkhRRUVLT0NFTk5CRkxOQkhLT1FUUlFRUlRXVVRUVVdaWFdXWFpdW1paW11gXl1dXmBjYWBgYWNmZGNjZGZpZ2ZmZ2lsamlpamxvbWxsbW9ycG9vcHJ1c3Jyc3V4dnV1dnh7eXh4eX58e3t8foF/fn5/gYSCgYGChIeFhISFh4qIh4eIio2LioqLjZCOjY2OkJORkJCRk5aUk5OUlpmXlpaXmZyamZmanJ+dnJydn6Kgn5+goqWjoqKjpaimpaWmqKupqKipq6yrq6yusa+urq+xtLKxsbK0t7W0	UExUTwIAAQACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAMgCAAABAAAAWgAAAAEAAAC+BQAAAAAAAAAAAAAA4IxUntkCAAAyPWuy2QIA5uduPHkGOmYAAAAAAQAAAAIAAAAOAAAASgAAANpD8cYA4IxUntkCAAAOJwcAAAAA0AIAAAAAAAAAAAAAyAIAAAAAAAD////v///////////////f//////////////+///////////////9//////////////////v///////////////f//////////////+///////////////9///yAIAAAAAAAC+BQAAKZqZmZmZmU5AJUmSJEnyUUBt8X8cMw6XQEFPA13GVVFAMD3H9K7uFUBRsGlrJGtQQH5fPIX3+3k9fr7W4cwJFUD+AsJy5BMHwAAAAAAAAAAAAAAAAAAAAAAAAAAAyAK+BYc80ZppnVBA+k0VQArTU0BcCOqx7MoFatul3rAJ+86Q05YNVwOMyvm8TLsrQVZTAKDYAm/kphgYaVN50FBJQlDAqnRBMZgW3ozd3yuDAhEXYr+T1+MKWyuDXx0rSRUmW3R/RE6aUSzUpH3sjC3hGnQBBAAA4GAy5ImbAT4AyAIAABCAmpmZmZmZTkAmn5mTpAflPgEAAFSSHdQ+Py4kAI9NFD8PiwQAAoD//wAA5s3+f4UsH4sp5EGWyEJioWv6gqwKWaS3K2RDFkxvbXoWMo+FuemwkFhI0Zv8/wfZm141vbtp0xvddHfT/n8fiynkQZbHQmGhbPqDrAlZpLcrZEMWTW/mzW16hSyPha+QuenRm1hI86b8/xOyml41vbxp0xvddHfT/n8WMh+LQJbHQmKha/qDrApZpLcrZEIWTG/nzW56hSyOhSnksJDRm1hI8qb8/xSyml41vbxp0xvcdHfT/n8VMiCLuulAlmKha/qDrApZpLcrZEIWTG/nzW16hSyPhSjksJDIQtGb8qabXhSyu2k0vd100xv+f4+FH4u66UGWV0hhofz/g6yktytkQxZMb+bNbXqFLI+FKeSwkMhC0Ztr+vKmClkTsjW9u2nTG910d9P+fxYyH4u56UGWWEhhofz/g6ybXqS3QxZNb+bNbXqFLI+FKeSvkMdC0Zts+vOmCVkTsitkNb3TG910d9P+fxUyH4u66UCWWEhiofz/g6yaXqS3vGlCFufNbnqFLI6FKeSwkMdC0Ztr+vKmClkUsitkNb1Mb9Mbd9MgixUyQJa66WKhWEiDrJjepLe8aUIW3HTnzf5/hCwp5LCQyELRm2v68qYKWRSyK2Q0vUxv0xttenfTj4UWMrrpQZZXSGGh/P+DrJtepLe7aUMW3XTmzf5/hSwfiynkx0LRm2z68qYKWROyK2Q1vUxvkQVtejS9j4XTG7CQeNMVMiCLuulAlldIYqF6UwAAml6kt7xpQhbcdOfN/n+FLCjksJDIQtGb6E3ypgpZkQUrZDW9TG/TG256d9OOhRUyuulioVhIAAB5U6S3ml5CFpte583+f4UsH4sp5ECWx0LpTfOmCVmQBStkNb1Mb9Mbbnp3046FFjKwkLnp0ZtYSHlTAACaXqS3vGlDFt105s3+f4UsH4sp5ECWx0JioelNClmQBStkNb1Mb9MbbXp304+FFjKwkLnp0ZtYSPKmeVObXqS3u2lDFt105s3+f4UsH4sp5EGWyEJhoehNAAAKWStkNL1Mb9MbbXp404+FFTKwkLrp0ZtYSPKmeVORBZpevGnnzdx0hSz+fynkIIvHQqS36E0AAApZpLcrZEIWTG9uenfTjoUVMrCQuunRm1hI8qZ5U5EFml41vbxp0xvddP5/hSwfiynkQJbHQmKh6U0AAAlZpLcrZEIWTG/nzW56joUWMrCQuenRm1hI86Z5U5AFm141vbtp0xvddHfT/n8fiynkQZbHQmGh6U0AAApZpLcrZEMWTG/mzW16hSyPhbCQuenRm1hI8qZ5U5AFm141vbtp0xvddHfT/n8WMh+LQZboTWGhClkAACtkpbdMbypkbXqFLI+FKeSwkMhC0ZvyppEFNL3TG3jTFTK66VhIeVOaXrxp3HT+fyCLQJZioQAApLdCFufNhSwp5MdC6E0KWStkTG9ueo6FsJDRm/KmkQU1vdMbd9MVMrrpWEh5U5pevGnddP5/H4tAlmKhAACkt0IW582FLCnkx0LpTQlZK2RNb216j4WvkNGb86aQBTW90xt30xYyuelYSHlTm167ad10/n8fi0GWYaEAAKS3QxbmzYUsKeSyEApZK2RMb216j4WwkNGb8qaRBTS90xt30xYyuelYSHlTm167ad10/n8fi0GWYaEAAKW3QhbnzcdCa/oKWStkTG9teo+FsJDRm/KmFLI0vdMbeNMVMrrpWEj8/5peu2nddP5/H4tBlmKhgqykt0MW5s2FLCnkyEJr+gpZK2RMb216j4WwkNGb8qYTsjW90xt30xYyuelYSPz/m167ad10/n8fi0GWYaGDrKS3QxbmzYUsKeTHQmz6CVkrZE1vbXpAltGb86YTsjW90xt30xYyuelYSPz/ml68ad10/n8fi0CWYqGDrKS3
cellar	2025-06-03 00:00:00+00	UExUTwIAAQACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAMgCAAABAAAAWgAAAAEAAABHAwAAAAAAAAAAAAAA4IxUntkCAAAyPWuy2QIAg59REjZ1DLEAAAAAAQAAAAIAAAAOAAAASgAAAPzgEGcA4IxUntkCAAAOJwcAAAAA0AIAAAAAAAAAAAAAyAIAAAAAAAD////f//////////////+///////////////9//////////////////v///////////////f//////////////+///////////////9///////////////7///yAIAAAAAAABHAwAAJc3MzMzMDDRAcT0K16OwN0D9a+mesgOEQDQH42Gm3TVA9GNzUtcv/T9nTZx7Ark7QGFIweRV3GQ9q36jY/7t/D+gOqzwTqZ/vwAAAAAAAAAAAAAAAAAAAAAAAAAAyAJHA7gEB7Os2zVAc0/9PxS5O0BHQem77MoFSNuq3bAJNs+O0pcNF2yzs/4jpQRAD0zymp7ODjEw7MG6+KbSyhjtklcjyiu1IvqTcrKMaWknIiRrlAr2sBGkAADgBXUBReCL4cFHWIp8MTaDhwblI+D0p3YWADtmhq3H1TvkxwQByAIAAAkCAAAAAABUn0AAAAAAAADwPwAAAAAAAAAAAAAAAAAAAABsz05tZslOlWLHVmVgyWZFYLVKNWK/XjVms1pFX6teZVp0J0/aNGdPqjTnzJp0J86q9KdMChSny1oUKEv6sydLlytNSpklR0qVIUVSmR9HYpgfM0aXIT1mmCUxWpMeKVa0uNAfZEhQ34zIEB9cmBCfPIhQ3yyY0F8s+O/ePEjw37926sq+eOTEP3Xgwjx53sS9d96wO3fgurp35K66ct2mRaumrEVbNixNg7bsXVOG7EEzdixhI4asVSPmy1EzNszXLlWkly5WqdYuWKNWrFSfl61YnRcsV50Wq1aflypXozhJopRIQVIkQkF6pEBJSnRCWSpkLl0adDhRGtQsTSokiI+eNAhPnjXIjp43yA4cNAhPHTiIz5s2p84aNqhPmjZjtkSRaMY8mWLAPElevkRxXMBUQVysOCFetlgRYqpMEUIkCA+CZEcOEuQGDpKkRo5ipMaLUuSGC2Jkh4rCgwYKFCI0QBUnRDgXIT44Ex08QBcbPlAWGyo0FR00VBYhKEiIMADBkHCAgEAAQMBogECAOFCAgBhgAEEIkMBBCBAgwYQHI1CECBtGhAoiWoUNHlgDCxxaBRAcYIQPHlADECJerNDBI6ToIaSkqNFjrOBxZLzAYaTAsHEk6LCh5OTAIUQJFShkyBQpXAgVK2PIFS5fyJMrXYmVMF2JFDBfCZQwY9Kw0ZPIqNnT3KjxM9qwsePcwOmD4tjJc9LEuYPg7LmzZ9CiSEdRpUnIEKVLh1ClTogQJkzI0CVRSNGkUAhSJFGlOpEC5ckTKFKqSr1y9UqWqlitVq1qFeuWLF67eP265UsXLly6fBH7lQxZMmbElh0rVuzYsmjMrFWzli0aNmrSpFHD5i3bOHHjzHkrF+7bt3Dl1pmD9w7evHXy3LFj5w7fvH78+gHE929fvnz7/hUEqDChwoYFGSI0aBAhQ4kNL1q8qFFixooTJ1bM+FEjyZEkT340KRIkSJEmWZ6MCTMmTZYzX7Zs+XJmTpo+e/oMmhMoT506eQI1GnSp0qVOjTZNevRo0qZTnWK9inWqVqtUqVrVCnZrWbJl0YI9OzZs2LE=	UExUTwIAAQACAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAMgCAAABAAAAWgAAAAEAAAC+BQAAAAAAAAAAAAAA4IxUntkCAAAyPWuy2QIA40j1HEbXU/0AAAAAAQAAAAIAAAAOAAAASgAAAMH7KiEA4IxUntkCAAAOJwcAAAAA0AIAAAAAAAAAAAAAyAIAAAAAAAD////f//////////////+///////////////9//////////////////v///////////////f//////////////+///////////////9///////////////7///yAIAAAAAAAC+BQAAKZqZmZmZmU5AJUmSJEnyUUBn3NIXYg6XQDsF1s7MVVFAxJzyERbvFUBs09P8eWtQQNaVcqd9A3o9r1Fan8cJFUB+KRyAvRQHwAAAAAAAAAAAAAAAAAAAAAAAAAAAyAK+BZvJwUZpnVBAAE4VQIvTU0BaCeqw7MoFbdun3rAJ9c6P05YNVwOMyvm0TLsrQVZTAKDYAm+EphgYaVN50FBJalDAqnRBMZgW3pDd3yuDAhEXYr+T1+MKWyuDXx3rSBUmW3R/RE6aKSzUpH3sjC3hGnoBBAAA4GAy5AmbAT4AyAIAABCAmpmZmZmZTkAmn5mTpAflPgEAAFSSHdQ+j/SI2+RFFD8PiwQAAoD//wAA5s3+f4UsH4sp5EGWyEJioWv6gqwKWaS3K2RDFkxvbXoWMo+FuemwkFhI0Zv8//Kmm15K77tp0xvddHfT/n8fiynkQZbHQmGhbPqDrAlZpLcrZEMWTW/mzW16hSyPha+QuenRm1hI86b8/xOyml41vbxp0xvddHfT/n8WMh+LQJbHQmKha/qDrApZpLcrZEIWTG/nzW56hSyOhSnksJDRm1hI8qb8/xSyml41vbxp0xvcdHfT/n8VMiCLuulAlmKha/qDrApZpLcrZEIWTG/nzW16hSyPhSjksJDIQtGb8qabXhSyu2k0vd100xv+f3jTH4vRm0GWV0hhofz/g6yktytkQxZMb+bNbXqFLI+FKeSwkMhC0Ztr+vKmClkTsjW9u2nTG910d9P+fxYyH4u56UGWWEhhofz/g6ybXqS3QxZNb+bNbXqFLI+FKeSvkMdC0Zts+vOmCVkTsitkNb3TG910d9P+fxUyH4u66UCWWEhiofz/g6yaXqS3vGlCFufNbnqFLI6FKeSwkMdC0Ztr+vKmClkUsitkNb1Mb9Mbd9MgixUyQJa66WKhWEiDrPz/pLdYSEIW3HTnzf5/hCwp5LCQyELRm2v68qYKWRSyK2Q0vUxv0xttenfTj4UWMrrpQZZXSGGh/P+DrJtepLe7aUMW3XTmzf5/hSwfiynkx0LRm2z68qYKWROyK2Q1vUxvkQVtejS9j4XTG7CQeNMVMiCLuulAlldIYqF6UwAAml6kt7xpQhbcdOfN/n+FLCjksJDIQtGb6E3ypgpZkQUrZDW9TG/TG256d9OOhRUyuulioVhIAAB5U6S3ml5CFrxp583ddIUsH4sp5ECWx0LpTfOmCVmQBStkNb1Mb9Mbbnp3046FFjKwkLnp0ZtYSHlTAACaXqS3vGlDFt105s3+f4UsH4sp5ECWx0JioelNClmQBStkNb1Mb9MbbXp304+FFjKwkLnp0ZtYSPKmeVObXqS3u2lDFt105s3+f4UsH4sp5EGWyEJhoehNAAAKWStkNL1Mb9MbbXp404+FFTKwkLrp0ZtYSPKmeVORBZpevGnnzdx0hSz+fynkIIvHQkCW6E1kIQpZpLcrZEIWTG9uenfTjoUVMrCQuunRm1hI8qZ5U5EFml41vbxp0xvddP5/hSwfiynkQJbHQmKh6U0AAAlZpLcrZEIWTG/nzW56joUWMrCQuenRm1hI86Z5U5AFm141vbtp0xvddHfT/n8fiynkQZbHQmGh6U0AAApZpLcrZEMWTG/mzW16hSyPhbCQuenRm1hI8qZ5U5AFm141vbtp0xvddHfT/n8WMh+LQZboTWGhClkAACtkpbdMb0IWbXpteo+FKeSwkMhC0ZvyppEFNL3TG3jTFTK66VhIeVOaXrxp3HT+fyCLQJZioQAApLdCFufNhSwp5MdC6E0KWStkTG9ueo6FsJDRm/KmkQU1vdMbd9MVMrrpWEh5U5pevGnddP5/H4tAlmKhAACkt0IW582FLCnkx0LpTQlZK2RNb216j4WvkNGb86aQBTW90xt30xYyuelYSHlTm167ad10/n8fi0GWYaEAAKS3QxbmzYUsKeTHQvUmK2RMb216j4WwkNGb8qaRBTS90xt30xYyuelYSHlTm167ad10/n8fi0GWYaEAAKW3QhbnzcdCa/oKWStkTG9teo+FsJDRm/KmFLI0vdMbeNMVMrrpWEj8/5peu2nddP5/H4tBlmKhgqykt0MW5s2FLCnkyEJr+gpZK2RMb216j4WwkNGb8qYTsjW90xt30xYyuelYSPz/m167ad10/n8fi0GWYaGDrKS3QxbmzYUsKeTHQmz6CVkrZE1vbXqPhYKs86YTsjW90xt30xYyuelYSPz/ml68ad10/n8fi0CWYqGDrKS3
\.
COPY public.readings_trees_log (id, cause, since, until, all_keys, problem, key_1) FROM stdin;
\.
COPY public.readings_trees_merged (id, value_number, since, until, head, tree, key_1) FROM stdin;
\.
COPY public.readings_trees_state (frozen_before, freeze_after, seen, is_merged) FROM stdin;
\N	\N	{"stamp": "17178 17183 17183 17191 17191 792", "leaves": [{"oid": 17178, "file": 17178, "stamp": 7145148392558005687, "periods": {"since": null, "until": null}, "is_watched": true}]}	t
\.
COPY public.removed (sensor, ts, v) FROM stdin;
1	2025-06-01 00:00:00+00	6.25
2	2025-06-01 00:00:00+00	12.25
1	2025-06-01 03:00:00+00	6.75
2	2025-06-01 03:00:00+00	12.5
1	2025-06-01 06:00:00+00	7.75
2	2025-06-01 06:00:00+00	13.25
1	2025-06-01 09:00:00+00	9.25
2	2025-06-01 09:00:00+00	14.5
1	2025-06-01 12:00:00+00	11.25
2	2025-06-01 12:00:00+00	16.25
1	2025-06-01 15:00:00+00	6
2	2025-06-01 15:00:00+00	10.75
1	2025-06-01 18:00:00+00	9
2	2025-06-01 18:00:00+00	13.5
1	2025-06-01 21:00:00+00	4.75
2	2025-06-01 21:00:00+00	9
1	2025-06-02 00:00:00+00	8.75
2	2025-06-02 00:00:00+00	12.75
1	2025-06-02 03:00:00+00	5.5
2	2025-06-02 03:00:00+00	9.25
1	2025-06-02 18:00:00+00	4.5
2	2025-06-02 18:00:00+00	7
1	2025-06-02 21:00:00+00	4.25
2	2025-06-02 21:00:00+00	6.5
1	2025-06-03 00:00:00+00	4.5
2	2025-06-03 00:00:00+00	6.5
1	2025-06-03 03:00:00+00	5.25
2	2025-06-03 03:00:00+00	7
1	2025-06-03 06:00:00+00	6.5
2	2025-06-03 06:00:00+00	8
1	2025-06-03 09:00:00+00	8.25
2	2025-06-03 09:00:00+00	9.5
1	2025-06-03 12:00:00+00	2.75
2	2025-06-03 12:00:00+00	3.75
1	2025-06-03 15:00:00+00	5.5
2	2025-06-03 15:00:00+00	6.25
1	2025-06-03 18:00:00+00	1
2	2025-06-03 18:00:00+00	1.5
1	2025-06-03 21:00:00+00	4.75
2	2025-06-03 21:00:00+00	5
\.
COPY public.segtree_tracking (trees, log, key_count, period, step, options, frozen_before) FROM stdin;
\.
COPY public.two_keys (site, sensor, t, v) FROM stdin;
1	2	1	1
1	2	2	2
1	2	3	3
1	2	4	4
1	2	5	5
1	2	6	6
1	2	7	0
1	2	8	1
1	2	9	2
1	2	10	3
1	2	11	4
1	2	12	5
1	2	13	6
1	2	14	0
1	2	15	1
1	2	16	2
1	2	17	3
1	2	18	4
1	2	19	5
1	2	20	6
\.
COPY public.two_keys_trees (site, sensor, period, v) FROM stdin;
1	2	0	UExUTwIAAAAAAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAkAAAABAAAAAAAAAAEAAAAqAAAAAAAAAAAAAAABAAAAAAAAAAkAAAAAAAAAsr/76+wtN5nAgCyZAQAAAAAAAAABAAAAAAAAAAAAAAAAAAAAAAAAAAkAAAAAAAAAAAkAAAAAAAAAKgAAAAUAAAAAAAAAAAAAAAAAABhAEO/u7u7uLED17u7u7u4GQBoREREREQtAA2wivwaTFkABAAAAAAAiPVVVVVVVVQVAzczMzMzMzL8JAAAAAwAAAAAAAAAAAAAAAAAAAPA/AAAAAAAAAAAAAAAAAAAAANFYIwI=
1	2	10	UExUTwIAAAAAAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAoAAAABAAAAAAAAAAEAAAAqAAAAAAAAAAAAAAAKAAAAAAAAABMAAAAAAAAAWQV5I1RMblKkkECdCgAAAAAAAAABAAAAAAAAAAAAAAAAAAAAAAAAAAoAAAAAAAAAAAoAAAAAAAAAKgAAAAUAAAAAAAAAAAAAAAAAABhAMPKUIE8JLkAWa9+w9g0LQINKkKcEeQpAc0/IkTKnFkABAAAAAAAkPWZmZmZmZgpATBdddNFFt78KAAAAAwAAAAAAAAAAAAAAAAAAAPA/AAAAAAAAAAAAAAAAAAAAAGONaCw=
1	2	20	UExUTwIAAAAAAAAAAAAAAAAAAAABAhAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYAAAEAAAABAAAAAAAAAAEAAAAmAAAAAAAAAAAAAAAUAAAAAAAAABQAAAAAAAAA9Tlqf/dhVMmx4H2wFAAAAAAAAAABAAAAAAAAAAAAAAAAAAAAAAAAAAEAAAAAAAAAAAEAAAAAAAAAJgAAAP0AAAAAAAAYQAAAAAAAABhAAAAAAAAAAAAAAAAAAAAYQAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAABAAAAAAAAAAAAAAAYQAAAAAAAAPA/AAAAAAAAAAAAAAAAAAAAAA==
\.
COPY public.two_keys_trees_log (id, cause, since, until, all_keys, problem, key_1, key_2) FROM stdin;
\.
COPY public.two_keys_trees_merged (id, value_number, since, until, head, tree, key_1, key_2) FROM stdin;
\.
COPY public.two_keys_trees_state (frozen_before, freeze_after, seen, is_merged) FROM stdin;
\N	\N	{"stamp": "16843 16888 16888 16896 16896 737", "leaves": [{"oid": 16843, "file": 16843, "stamp": -7771211506190974638, "periods": {"since": null, "until": null}, "is_watched": true}]}	t
\.
ALTER TABLE ONLY public.binned_trees_log
    ADD CONSTRAINT binned_trees_log_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.binned_trees_merged
    ADD CONSTRAINT binned_trees_merged_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.binned_trees
    ADD CONSTRAINT binned_trees_sensor_period_key UNIQUE NULLS NOT DISTINCT (sensor, period);
ALTER TABLE ONLY public.filled_trees_log
    ADD CONSTRAINT filled_trees_log_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.filled_trees_merged
    ADD CONSTRAINT filled_trees_merged_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.filled_trees
    ADD CONSTRAINT filled_trees_sensor_period_key UNIQUE NULLS NOT DISTINCT (sensor, period);
ALTER TABLE ONLY public.frozen_filled_trees_log
    ADD CONSTRAINT frozen_filled_trees_log_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.frozen_filled_trees_merged
    ADD CONSTRAINT frozen_filled_trees_merged_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.frozen_filled_trees
    ADD CONSTRAINT frozen_filled_trees_sensor_period_key UNIQUE NULLS NOT DISTINCT (sensor, period);
ALTER TABLE ONLY public.frozen_trees_log
    ADD CONSTRAINT frozen_trees_log_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.frozen_trees_merged
    ADD CONSTRAINT frozen_trees_merged_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.frozen_trees
    ADD CONSTRAINT frozen_trees_sensor_period_key UNIQUE NULLS NOT DISTINCT (sensor, period);
ALTER TABLE ONLY public.no_key_trees_log
    ADD CONSTRAINT no_key_trees_log_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.no_key_trees_merged
    ADD CONSTRAINT no_key_trees_merged_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.no_key_trees
    ADD CONSTRAINT no_key_trees_period_key UNIQUE NULLS NOT DISTINCT (period);
ALTER TABLE ONLY public.no_key_trees REPLICA IDENTITY USING INDEX no_key_trees_period_key;
ALTER TABLE ONLY public.partitioned_trees_log
    ADD CONSTRAINT partitioned_trees_log_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.partitioned_trees_merged
    ADD CONSTRAINT partitioned_trees_merged_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.partitioned_trees
    ADD CONSTRAINT partitioned_trees_sensor_period_key UNIQUE NULLS NOT DISTINCT (sensor, period);
ALTER TABLE ONLY public.plain_trees_log
    ADD CONSTRAINT plain_trees_log_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.plain_trees_merged
    ADD CONSTRAINT plain_trees_merged_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.plain_trees
    ADD CONSTRAINT plain_trees_sensor_period_key UNIQUE NULLS NOT DISTINCT (sensor, period);
ALTER TABLE ONLY public.readings_trees_log
    ADD CONSTRAINT readings_trees_log_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.readings_trees_merged
    ADD CONSTRAINT readings_trees_merged_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.readings_trees
    ADD CONSTRAINT readings_trees_room_period_key UNIQUE NULLS NOT DISTINCT (room, period);
ALTER TABLE ONLY public.two_keys_trees_log
    ADD CONSTRAINT two_keys_trees_log_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.two_keys_trees_merged
    ADD CONSTRAINT two_keys_trees_merged_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.two_keys_trees
    ADD CONSTRAINT two_keys_trees_site_sensor_period_key UNIQUE NULLS NOT DISTINCT (site, sensor, period);
CREATE INDEX binned_trees_log_key_1_since_idx ON public.binned_trees_log USING btree (key_1, since);
CREATE INDEX binned_trees_merged_key_1_value_number_since_idx ON public.binned_trees_merged USING btree (key_1, value_number, since);
CREATE INDEX binned_trees_period_idx ON public.binned_trees USING btree (period);
CREATE INDEX filled_trees_log_key_1_since_idx ON public.filled_trees_log USING btree (key_1, since);
CREATE INDEX filled_trees_merged_key_1_value_number_since_idx ON public.filled_trees_merged USING btree (key_1, value_number, since);
CREATE INDEX filled_trees_period_idx ON public.filled_trees USING btree (period);
CREATE INDEX frozen_filled_trees_log_key_1_since_idx ON public.frozen_filled_trees_log USING btree (key_1, since);
CREATE INDEX frozen_filled_trees_merged_key_1_value_number_since_idx ON public.frozen_filled_trees_merged USING btree (key_1, value_number, since);
CREATE INDEX frozen_filled_trees_period_idx ON public.frozen_filled_trees USING btree (period);
CREATE INDEX frozen_trees_log_key_1_since_idx ON public.frozen_trees_log USING btree (key_1, since);
CREATE INDEX frozen_trees_merged_key_1_value_number_since_idx ON public.frozen_trees_merged USING btree (key_1, value_number, since);
CREATE INDEX frozen_trees_period_idx ON public.frozen_trees USING btree (period);
CREATE INDEX no_key_trees_log_since_idx ON public.no_key_trees_log USING btree (since);
CREATE INDEX no_key_trees_merged_value_number_since_idx ON public.no_key_trees_merged USING btree (value_number, since);
CREATE INDEX partitioned_trees_log_key_1_since_idx ON public.partitioned_trees_log USING btree (key_1, since);
CREATE INDEX partitioned_trees_merged_key_1_value_number_since_idx ON public.partitioned_trees_merged USING btree (key_1, value_number, since);
CREATE INDEX partitioned_trees_period_idx ON public.partitioned_trees USING btree (period);
CREATE INDEX plain_trees_log_key_1_since_idx ON public.plain_trees_log USING btree (key_1, since);
CREATE INDEX plain_trees_merged_key_1_value_number_since_idx ON public.plain_trees_merged USING btree (key_1, value_number, since);
CREATE INDEX plain_trees_period_idx ON public.plain_trees USING btree (period);
CREATE INDEX readings_trees_log_key_1_since_idx ON public.readings_trees_log USING btree (key_1, since);
CREATE INDEX readings_trees_merged_key_1_value_number_since_idx ON public.readings_trees_merged USING btree (key_1, value_number, since);
CREATE INDEX readings_trees_period_idx ON public.readings_trees USING btree (period);
CREATE INDEX two_keys_trees_log_key_1_key_2_since_idx ON public.two_keys_trees_log USING btree (key_1, key_2, since);
CREATE INDEX two_keys_trees_merged_key_1_key_2_value_number_since_idx ON public.two_keys_trees_merged USING btree (key_1, key_2, value_number, since);
CREATE INDEX two_keys_trees_period_idx ON public.two_keys_trees USING btree (period);
CREATE TRIGGER segtree_16797_columns AFTER UPDATE OF ts, sensor, v ON public.plain FOR EACH ROW WHEN (('public.plain_trees'::regclass IS NULL)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 16797');
CREATE TRIGGER segtree_16797_delete AFTER DELETE ON public.plain FOR EACH ROW WHEN (platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.sensor)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 16797');
ALTER TABLE public.plain ENABLE ALWAYS TRIGGER segtree_16797_delete;
CREATE TRIGGER segtree_16797_insert AFTER INSERT ON public.plain FOR EACH ROW EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 16797');
ALTER TABLE public.plain ENABLE ALWAYS TRIGGER segtree_16797_insert;
CREATE TRIGGER segtree_16797_update AFTER UPDATE ON public.plain FOR EACH ROW WHEN ((platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.sensor) OR platodb_internal.is_first_touch('86400000000'::bigint, new.ts, new.sensor))) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 16797');
ALTER TABLE public.plain ENABLE ALWAYS TRIGGER segtree_16797_update;
CREATE TRIGGER segtree_16846_columns AFTER UPDATE OF t, v ON public.no_key FOR EACH ROW WHEN (('public.no_key_trees'::regclass IS NULL)) EXECUTE FUNCTION platodb_internal.log_row('10 0 16846');
CREATE TRIGGER segtree_16846_delete AFTER DELETE ON public.no_key FOR EACH ROW WHEN (platodb_internal.is_first_touch('10'::bigint, old.t)) EXECUTE FUNCTION platodb_internal.log_row('10 0 16846');
ALTER TABLE public.no_key ENABLE ALWAYS TRIGGER segtree_16846_delete;
CREATE TRIGGER segtree_16846_insert AFTER INSERT ON public.no_key FOR EACH ROW EXECUTE FUNCTION platodb_internal.log_row('10 0 16846');
ALTER TABLE public.no_key ENABLE ALWAYS TRIGGER segtree_16846_insert;
CREATE TRIGGER segtree_16846_update AFTER UPDATE ON public.no_key FOR EACH ROW WHEN ((platodb_internal.is_first_touch('10'::bigint, old.t) OR platodb_internal.is_first_touch('10'::bigint, new.t))) EXECUTE FUNCTION platodb_internal.log_row('10 0 16846');
ALTER TABLE public.no_key ENABLE ALWAYS TRIGGER segtree_16846_update;
CREATE TRIGGER segtree_16888_columns AFTER UPDATE OF t, site, sensor, v ON public.two_keys FOR EACH ROW WHEN (('public.two_keys_trees'::regclass IS NULL)) EXECUTE FUNCTION platodb_internal.log_row('10 2 16888');
CREATE TRIGGER segtree_16888_delete AFTER DELETE ON public.two_keys FOR EACH ROW WHEN (platodb_internal.is_first_touch('10'::bigint, old.t, old.site, old.sensor)) EXECUTE FUNCTION platodb_internal.log_row('10 2 16888');
ALTER TABLE public.two_keys ENABLE ALWAYS TRIGGER segtree_16888_delete;
CREATE TRIGGER segtree_16888_insert AFTER INSERT ON public.two_keys FOR EACH ROW EXECUTE FUNCTION platodb_internal.log_row('10 2 16888');
ALTER TABLE public.two_keys ENABLE ALWAYS TRIGGER segtree_16888_insert;
CREATE TRIGGER segtree_16888_update AFTER UPDATE ON public.two_keys FOR EACH ROW WHEN ((platodb_internal.is_first_touch('10'::bigint, old.t, old.site, old.sensor) OR platodb_internal.is_first_touch('10'::bigint, new.t, new.site, new.sensor))) EXECUTE FUNCTION platodb_internal.log_row('10 2 16888');
ALTER TABLE public.two_keys ENABLE ALWAYS TRIGGER segtree_16888_update;
CREATE TRIGGER segtree_16952_columns AFTER UPDATE OF ts, sensor, v ON public.partitioned FOR EACH ROW WHEN (('public.partitioned_trees'::regclass IS NULL)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 16952');
CREATE TRIGGER segtree_16952_delete AFTER DELETE ON public.partitioned FOR EACH ROW WHEN (platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.sensor)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 16952');
ALTER TABLE public.partitioned ENABLE ALWAYS TRIGGER segtree_16952_delete;
CREATE TRIGGER segtree_16952_insert AFTER INSERT ON public.partitioned FOR EACH ROW EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 16952');
ALTER TABLE public.partitioned ENABLE ALWAYS TRIGGER segtree_16952_insert;
CREATE TRIGGER segtree_16952_update AFTER UPDATE ON public.partitioned FOR EACH ROW WHEN ((platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.sensor) OR platodb_internal.is_first_touch('86400000000'::bigint, new.ts, new.sensor))) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 16952');
ALTER TABLE public.partitioned ENABLE ALWAYS TRIGGER segtree_16952_update;
CREATE TRIGGER segtree_17003_columns AFTER UPDATE OF ts, sensor, v ON public.frozen FOR EACH ROW WHEN (('public.frozen_trees'::regclass IS NULL)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17003');
CREATE TRIGGER segtree_17003_delete AFTER DELETE ON public.frozen FOR EACH ROW WHEN (platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.sensor)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17003');
ALTER TABLE public.frozen ENABLE ALWAYS TRIGGER segtree_17003_delete;
CREATE TRIGGER segtree_17003_insert AFTER INSERT ON public.frozen FOR EACH ROW EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17003');
ALTER TABLE public.frozen ENABLE ALWAYS TRIGGER segtree_17003_insert;
CREATE TRIGGER segtree_17003_update AFTER UPDATE ON public.frozen FOR EACH ROW WHEN ((platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.sensor) OR platodb_internal.is_first_touch('86400000000'::bigint, new.ts, new.sensor))) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17003');
ALTER TABLE public.frozen ENABLE ALWAYS TRIGGER segtree_17003_update;
CREATE TRIGGER segtree_17046_columns AFTER UPDATE OF ts, sensor, v ON public.binned FOR EACH ROW WHEN (('public.binned_trees'::regclass IS NULL)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17046');
CREATE TRIGGER segtree_17046_delete AFTER DELETE ON public.binned FOR EACH ROW WHEN (platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.sensor)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17046');
ALTER TABLE public.binned ENABLE ALWAYS TRIGGER segtree_17046_delete;
CREATE TRIGGER segtree_17046_insert AFTER INSERT ON public.binned FOR EACH ROW EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17046');
ALTER TABLE public.binned ENABLE ALWAYS TRIGGER segtree_17046_insert;
CREATE TRIGGER segtree_17046_update AFTER UPDATE ON public.binned FOR EACH ROW WHEN ((platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.sensor) OR platodb_internal.is_first_touch('86400000000'::bigint, new.ts, new.sensor))) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17046');
ALTER TABLE public.binned ENABLE ALWAYS TRIGGER segtree_17046_update;
CREATE TRIGGER segtree_17089_columns AFTER UPDATE OF ts, sensor, v ON public.filled FOR EACH ROW WHEN (('public.filled_trees'::regclass IS NULL)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17089');
CREATE TRIGGER segtree_17089_delete AFTER DELETE ON public.filled FOR EACH ROW WHEN (platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.sensor)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17089');
ALTER TABLE public.filled ENABLE ALWAYS TRIGGER segtree_17089_delete;
CREATE TRIGGER segtree_17089_insert AFTER INSERT ON public.filled FOR EACH ROW EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17089');
ALTER TABLE public.filled ENABLE ALWAYS TRIGGER segtree_17089_insert;
CREATE TRIGGER segtree_17089_update AFTER UPDATE ON public.filled FOR EACH ROW WHEN ((platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.sensor) OR platodb_internal.is_first_touch('86400000000'::bigint, new.ts, new.sensor))) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17089');
ALTER TABLE public.filled ENABLE ALWAYS TRIGGER segtree_17089_update;
CREATE TRIGGER segtree_17132_columns AFTER UPDATE OF ts, sensor, v ON public.frozen_filled FOR EACH ROW WHEN (('public.frozen_filled_trees'::regclass IS NULL)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17132');
CREATE TRIGGER segtree_17132_delete AFTER DELETE ON public.frozen_filled FOR EACH ROW WHEN (platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.sensor)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17132');
ALTER TABLE public.frozen_filled ENABLE ALWAYS TRIGGER segtree_17132_delete;
CREATE TRIGGER segtree_17132_insert AFTER INSERT ON public.frozen_filled FOR EACH ROW EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17132');
ALTER TABLE public.frozen_filled ENABLE ALWAYS TRIGGER segtree_17132_insert;
CREATE TRIGGER segtree_17132_update AFTER UPDATE ON public.frozen_filled FOR EACH ROW WHEN ((platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.sensor) OR platodb_internal.is_first_touch('86400000000'::bigint, new.ts, new.sensor))) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17132');
ALTER TABLE public.frozen_filled ENABLE ALWAYS TRIGGER segtree_17132_update;
CREATE TRIGGER segtree_17183_columns AFTER UPDATE OF ts, room, temperature, humidity ON public.readings FOR EACH ROW WHEN (('public.readings_trees'::regclass IS NULL)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17183');
CREATE TRIGGER segtree_17183_delete AFTER DELETE ON public.readings FOR EACH ROW WHEN (platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.room)) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17183');
ALTER TABLE public.readings ENABLE ALWAYS TRIGGER segtree_17183_delete;
CREATE TRIGGER segtree_17183_insert AFTER INSERT ON public.readings FOR EACH ROW EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17183');
ALTER TABLE public.readings ENABLE ALWAYS TRIGGER segtree_17183_insert;
CREATE TRIGGER segtree_17183_update AFTER UPDATE ON public.readings FOR EACH ROW WHEN ((platodb_internal.is_first_touch('86400000000'::bigint, old.ts, old.room) OR platodb_internal.is_first_touch('86400000000'::bigint, new.ts, new.room))) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17183');
ALTER TABLE public.readings ENABLE ALWAYS TRIGGER segtree_17183_update;
CREATE CONSTRAINT TRIGGER segtree_log AFTER UPDATE OF sensor, period, v ON public.binned_trees FROM public.binned_trees_log NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000', '1', '21600000000', '');
CREATE CONSTRAINT TRIGGER segtree_log AFTER UPDATE OF sensor, period, v ON public.filled_trees FROM public.filled_trees_log NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000', '1', '21600000000', '{"fill": "previous"}');
CREATE CONSTRAINT TRIGGER segtree_log AFTER UPDATE OF sensor, period, v ON public.frozen_filled_trees FROM public.frozen_filled_trees_log NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000', '1', '21600000000', '{"fill": "previous"}');
CREATE CONSTRAINT TRIGGER segtree_log AFTER UPDATE OF sensor, period, v ON public.frozen_trees FROM public.frozen_trees_log NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000', '1', '', '');
CREATE CONSTRAINT TRIGGER segtree_log AFTER UPDATE OF period, v ON public.no_key_trees FROM public.no_key_trees_log NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('10', '0', '', '');
CREATE CONSTRAINT TRIGGER segtree_log AFTER UPDATE OF sensor, period, v ON public.partitioned_trees FROM public.partitioned_trees_log NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000', '1', '', '');
CREATE CONSTRAINT TRIGGER segtree_log AFTER UPDATE OF sensor, period, v ON public.plain_trees FROM public.plain_trees_log NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000', '1', '', '');
CREATE CONSTRAINT TRIGGER segtree_log AFTER UPDATE OF room, period, temperature, humidity ON public.readings_trees FROM public.readings_trees_log NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000', '1', '', '');
CREATE CONSTRAINT TRIGGER segtree_log AFTER UPDATE OF site, sensor, period, v ON public.two_keys_trees FROM public.two_keys_trees_log NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('10', '2', '', '');
CREATE CONSTRAINT TRIGGER segtree_source AFTER DELETE ON public.binned_trees FROM public.binned NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17046');
CREATE CONSTRAINT TRIGGER segtree_source AFTER DELETE ON public.filled_trees FROM public.filled NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17089');
CREATE CONSTRAINT TRIGGER segtree_source AFTER DELETE ON public.frozen_filled_trees FROM public.frozen_filled NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17132');
CREATE CONSTRAINT TRIGGER segtree_source AFTER DELETE ON public.frozen_trees FROM public.frozen NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17003');
CREATE CONSTRAINT TRIGGER segtree_source AFTER DELETE ON public.no_key_trees FROM public.no_key NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('10 0 16846');
CREATE CONSTRAINT TRIGGER segtree_source AFTER DELETE ON public.partitioned_trees FROM public.partitioned NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 16952');
CREATE CONSTRAINT TRIGGER segtree_source AFTER DELETE ON public.plain_trees FROM public.plain NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 16797');
CREATE CONSTRAINT TRIGGER segtree_source AFTER DELETE ON public.readings_trees FROM public.readings NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('86400000000 1 17183');
CREATE CONSTRAINT TRIGGER segtree_source AFTER DELETE ON public.two_keys_trees FROM public.two_keys NOT DEFERRABLE INITIALLY IMMEDIATE FOR EACH ROW WHEN (false) EXECUTE FUNCTION platodb_internal.log_row('10 2 16888');
GRANT CREATE ON SCHEMA public TO keeper;
