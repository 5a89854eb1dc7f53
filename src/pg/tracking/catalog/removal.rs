//! Ends a tracking, with whichever of its parts are left. Each part is dropped by its own owner, and without CASCADE.

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys::Oid;

use super::parts::{Parts, tree_type};
use crate::pg::spi::{self, Sees, Sql};

pub fn untrack(parts: &Parts, keeps_trees: bool) {
    drop_triggers(parts.owner, parts.trees.oid);
    let has_trees = "SELECT FROM pg_attribute WHERE (attrelid, atttypid) = ($1, $2)";
    let is_of_trees = parts.has_companion()
        || parts.sql.exists(has_trees, &[parts.trees.oid.into(), tree_type(parts.sql).into()]);
    let own = [&parts.log, &parts.state, &parts.merged].into_iter().flatten();
    for table in own.chain((is_of_trees && !keeps_trees).then_some(&parts.trees)) {
        parts.sql.command(&format!("DROP TABLE {}", table.name));
    }
    sweep(parts.owner);
}

/// Drops the triggers of a tracking from those of its tables that a role owns. A trigger depends on the trees,
/// or after a restore has the argument of their link.
pub fn drop_triggers(owner: Oid, trees: Oid) {
    let triggers = "SELECT format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass)
                    FROM pg_trigger AS t JOIN pg_class AS c ON c.oid = tgrelid
                    WHERE tgparentid = 0 AND pg_has_role(relowner, 'USAGE')
                      AND tgfoid IN ('platodb_internal.log_row'::regproc, 'platodb_internal.log_truncation'::regproc)
                      AND (t.oid IN (SELECT objid FROM pg_depend
                                     WHERE (classid, refclassid, refobjid) = ('pg_trigger'::regclass, 'pg_class'::regclass, $1))
                           OR (tgrelid, tgargs) IN (SELECT tgconstrrelid, tgargs FROM pg_trigger
                                                    WHERE (tgrelid, tgname) = ($1, 'segtree_source')))";
    Sql::as_role(owner, Sees::Latest).commands_of(triggers, &[trees.into()]);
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
                     AND NOT EXISTS (SELECT FROM pg_trigger
                                     WHERE (tgconstrrelid, tgname, tgargs) = (t.tgrelid, 'segtree_source', t.tgargs))
                   UNION ALL
                   SELECT format('DROP TRIGGER IF EXISTS %I ON %s', tgname, tgrelid::regclass)
                   FROM pg_trigger AS t JOIN pg_class AS c ON c.oid = tgrelid
                   WHERE tgfoid = 'platodb_internal.log_truncation'::regproc AND relowner = $1
                     AND NOT EXISTS (SELECT FROM pg_trigger AS own JOIN pg_trigger AS link USING (tgfoid, tgargs)
                                     WHERE (own.tgrelid, link.tgname) = (t.tgrelid, 'segtree_source'))";
    let is_in_the_way = |code| {
        matches!(
            code,
            Code::ERRCODE_DEPENDENT_OBJECTS_STILL_EXIST | Code::ERRCODE_INSUFFICIENT_PRIVILEGE
        )
    };
    let sql = Sql::as_role(owner, Sees::Latest);
    for drop in sql.rows::<String>(orphans, &[owner.into()]) {
        _ = spi::attempt(is_in_the_way, || sql.command(&drop));
    }
}

/// The owner of a table that has such triggers and no tracking, as a dump of it alone leaves it.
pub fn owner_of_remains(table: Oid) -> Option<Oid> {
    let owner = "SELECT relowner FROM pg_class AS c JOIN pg_trigger ON tgrelid = c.oid
                 WHERE c.oid = $1 AND tgfoid = 'platodb_internal.log_row'::regproc AND (tgparentid, tgconstrrelid) = (0, 0)
                   AND NOT EXISTS (SELECT FROM pg_trigger WHERE (tgconstrrelid, tgname) = ($1, 'segtree_source'))";
    Sql::as_current_role(Sees::Latest).row(owner, &[table.into()])
}
