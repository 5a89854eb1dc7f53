//! Ends a tracking, with whichever of its parts are left. All of this runs as the owner, and without CASCADE.

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys::Oid;

use super::parts::Parts;
use crate::pg::spi::{Spi, command, commands_of, scope};

pub fn untrack(parts: &Parts, keeps_trees: bool) {
    // Those of a source that has another owner by now can go only with the trees.
    let triggers = "SELECT DISTINCT format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass)
                    FROM pg_depend JOIN pg_trigger AS t ON t.oid = objid JOIN pg_class AS c ON c.oid = tgrelid
                    WHERE (classid, refclassid, refobjid) = ('pg_trigger'::regclass, 'pg_class'::regclass, $1)
                      AND tgparentid = 0 AND pg_has_role(relowner, 'USAGE')
                      AND tgfoid IN ('platodb_internal.log_row'::regproc, 'platodb_internal.log_truncation'::regproc)";
    commands_of(triggers, &[parts.trees.oid.into()]);
    let own = [&parts.log, &parts.state, &parts.merged].into_iter().flatten();
    for table in own.chain((!keeps_trees).then_some(&parts.trees)) {
        command(&format!("DROP TABLE {}", table.name));
    }
    sweep(parts.owner);
}

/// Drops those of an owner's triggers and tables of workings whose trees are gone, unless anything depends on them.
pub fn sweep(owner: Oid) {
    let orphans = "SELECT format('DROP TABLE IF EXISTS %s', c.oid::regclass)
                   FROM pg_constraint JOIN pg_class AS c ON c.oid = conrelid
                   WHERE conname IN ('segtree_log', 'segtree_state', 'segtree_merged') AND contype = 'c' AND relowner = $1
                     AND NOT EXISTS (SELECT FROM pg_constraint WHERE (conrelid, conname) = (c.oid, 'segtree_trees'))
                   UNION ALL
                   SELECT format('DROP TRIGGER IF EXISTS %I ON %s', tgname, tgrelid::regclass)
                   FROM pg_trigger AS t JOIN pg_class AS c ON c.oid = tgrelid
                   WHERE tgfoid = 'platodb_internal.log_row'::regproc AND relowner = $1
                     AND tgparentid = 0 AND tgconstrrelid = 0
                     AND NOT EXISTS (SELECT FROM pg_trigger WHERE (tgconstrrelid, tgargs) = (t.tgrelid, t.tgargs))";
    let is_in_the_way = |code| {
        matches!(
            code,
            Code::ERRCODE_DEPENDENT_OBJECTS_STILL_EXIST | Code::ERRCODE_INSUFFICIENT_PRIVILEGE
        )
    };
    for drop in
        Spi::Latest.run(orphans, &[owner.into()]).iter().filter_map(|row| row[0].get::<String>())
    {
        _ = scope::attempt(is_in_the_way, || command(&drop));
    }
}

/// The owner of a table that has such triggers and no tracking, as a dump of it alone leaves it.
pub fn owner_of_remains(table: Oid) -> Option<Oid> {
    let owner = "SELECT relowner FROM pg_class AS c JOIN pg_trigger ON tgrelid = c.oid
                 WHERE c.oid = $1 AND tgfoid = 'platodb_internal.log_row'::regproc AND (tgparentid, tgconstrrelid) = (0, 0)
                   AND NOT EXISTS (SELECT FROM pg_trigger WHERE (tgconstrrelid, tgname) = ($1, 'segtree_source'))";
    Spi::Latest.run(owner, &[table.into()]).first()?[0].get()
}
