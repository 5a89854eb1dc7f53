\echo Use "ALTER EXTENSION platodb UPDATE" to load this file. \quit
