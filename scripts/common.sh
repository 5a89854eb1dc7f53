#!/usr/bin/env bash
# Sourced by every script: messages, and the choice of a PostgreSQL installation.

set -euo pipefail
shopt -s nullglob inherit_errexit

# shellcheck disable=SC2034  # for the scripts that source this file
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
SUPPORTED_MAJORS=(18 17 16 15)
# Where `setup` unpacks PostgreSQL on a machine that has none.
UNPACKED=${XDG_CACHE_HOME:-$HOME/.cache}/platodb/postgresql

say() { echo "==> $*" >&2; }

die() {
    printf 'error: %s\n' "$1" >&2
    (($# == 1)) || printf '    %s\n' "${@:2}" >&2
    exit 1
}

# Prints the comment at the head of the running script.
usage() {
    sed -n '2,/^$/s/^# \?//p' "$0" >&2
    exit 2
}

has() { command -v "$1" >/dev/null; }

is_root() { ((EUID == 0)); }

can_be_root() { is_root || { has sudo && sudo true; }; }

pg_major() { "$1" --version | sed -E 's/^PostgreSQL ([0-9]+).*/\1/'; }

extension_version() { sed -n "s/^default_version = '\(.*\)'/\1/p" "$ROOT/platodb.control"; }

is_supported() { [[ " ${SUPPORTED_MAJORS[*]} " == *" $(pg_major "$1") "* ]]; }

has_headers() { [[ -f $("$1" --includedir-server)/postgres.h ]]; }

has_server() { [[ -x $("$1" --bindir)/initdb ]]; }

# Prints the pg_config of PG_CONFIG, or else of the newest complete installation, or else nothing.
# One installation always gets the same path, since a new path makes pgrx rebuild for minutes.
find_pg_config() {
    local candidate major candidates=(pg_config)
    if [[ -n ${PG_CONFIG:-} ]]; then
        has "$PG_CONFIG" || die "$PG_CONFIG was not found" "Set PG_CONFIG to your server's pg_config."
        is_supported "$PG_CONFIG" || die "$("$PG_CONFIG" --version) is not supported" "Use 15 to 18."
        echo "$("$PG_CONFIG" --bindir)/pg_config"
        return
    fi
    for major in "${SUPPORTED_MAJORS[@]}"; do
        candidates+=({,"$UNPACKED"}"/usr/lib/postgresql/$major/bin/pg_config")
    done
    for candidate in "${candidates[@]}"; do
        if has "$candidate" && is_supported "$candidate" 2>/dev/null &&
            has_headers "$candidate" && has_server "$candidate"; then
            echo "$("$candidate" --bindir)/pg_config"
            return
        fi
    done
}

# Settles PG_CONFIG for this script and all that it runs.
choose_postgres() {
    PG_CONFIG=$(find_pg_config)
    [[ -n $PG_CONFIG ]] || die "no PostgreSQL 15 to 18 with server headers was found" "Run: make build"
    export PG_CONFIG
}

# Starts a new Cargo folder as a copy of the default build, which saves compiling the dependencies again.
# Builds cannot share one folder, since each names its library libplatodb.so.
borrow_dependencies() {
    local source=$ROOT/target/release
    [[ ! -d $1/release && -d $source ]] || return 0
    rm -rf "$1/partial"
    mkdir -p "$1"
    flock "$source/.cargo-lock" cp --archive --reflink=auto "$source" "$1/partial"
    rm -rf "$1"/partial/{,deps/}libplatodb* "$1"/partial/.fingerprint/platodb-*
    mv "$1/partial" "$1/release"
}
