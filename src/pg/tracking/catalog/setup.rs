//! Makes the tables and the triggers of a tracking, as [`parts`](super::parts) finds them.
//!
//! The caller makes the tables, since the owner may have no right to. Empty tables run nobody's code. DDL can only
//! name them, so their schema is locked first, which keeps other tables from taking those names.

use std::iter;

use pgrx::PgSqlErrorCode;
use pgrx::pg_sys::{self, Oid};

use super::parts::{LOG_LINK, SOURCE_LINK, Settings, tree_type};
use crate::pg::raw::catalog::{Column, Relation, quoted, type_name};
use crate::pg::raw::encoding::to_server;
use crate::pg::raw::report::Report;
use crate::pg::raw::value::Value;
use crate::pg::spi::{Sees, Sql, literal};
use crate::pg::tracking::tables::{log, merged, state};
use crate::series::AxisKind;

/// The most bytes of a table's name that leave room for a suffix.
const STEM_BYTES: usize = 56;

fn caller() -> Sql {
    Sql::as_current_role(Sees::Latest)
}

/// A schema, and the name of a table in it.
pub struct Place {
    pub schema: String,
    pub name: String,
}

impl Place {
    pub fn of(relation: &Relation) -> Self {
        let names = "SELECT nspname::text, relname::text FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = relnamespace
                     WHERE c.oid = $1";
        let (schema, name) = caller().prepared().one(names, &[relation.oid.into()]);
        Self { schema, name }
    }

    #[must_use]
    pub fn with_suffix(&self, suffix: &str, stem_bytes: usize) -> Self {
        let end =
            (0..=stem_bytes.min(self.name.len())).rfind(|&end| self.name.is_char_boundary(end));
        Self {
            schema: self.schema.clone(),
            name: format!("{}_{suffix}", &self.name[..end.unwrap_or(0)]),
        }
    }

    /// With a number too, if a user's table has that name.
    fn free_with_suffix(&self, suffix: &str) -> Self {
        let numbered =
            (1..).map(|number| self.with_suffix(&format!("{suffix}{number}"), STEM_BYTES - 4));
        let is_free = |place: &Self| {
            let taken = "SELECT WHERE to_regclass($1) IS NOT NULL";
            !caller().exists(taken, &[Value::text(Some(&place.sql()))])
        };
        let mut all = iter::once(self.with_suffix(suffix, STEM_BYTES)).chain(numbered);
        all.find(is_free).expect("a schema cannot have every name")
    }

    /// Keeps the schema from being renamed until the transaction ends. `ALTER SCHEMA` may take no lock but that on its row.
    fn lock_schema(&self) {
        let superuser = Sql::as_role(pg_sys::BOOTSTRAP_SUPERUSERID.into(), Sees::Latest);
        let row = "SELECT FROM pg_namespace WHERE nspname = $1::name FOR SHARE";
        if !superuser.exists(row, &[Value::text(Some(&self.schema))]) {
            let message = format!("schema {} does not exist", quoted(&self.schema));
            let hint = "Create it, or name another schema in trees_schema.";
            Report::new(PgSqlErrorCode::ERRCODE_INVALID_SCHEMA_NAME, message, hint).raise();
        }
    }

    fn sql(&self) -> String {
        format!("{}.{}", quoted(&self.schema), quoted(&self.name))
    }
}

fn list<'c>(
    columns: impl IntoIterator<Item = &'c Column>,
    each: impl Fn(&str) -> String,
) -> Vec<String> {
    columns.into_iter().map(|column| each(&column.quoted)).collect()
}

/// Its columns are the keys, the period and the values.
pub fn create_trees(
    place: &Place,
    source: &Relation,
    kind: AxisKind,
    [keys, values]: [&[Column]; 2],
    owner: Oid,
) -> Relation {
    place.lock_schema();
    let (name, tree_type) = (place.sql(), type_name(tree_type(caller())));
    let (keys, trees) =
        (list(keys, str::to_owned), list(values, |value| format!("NULL::{tree_type} AS {value}")));
    let columns =
        [keys.clone(), vec![format!("NULL::{kind} AS period")], trees].concat().join(", ");
    caller().on([source.oid]).command(&format!(
        "CREATE TABLE {name} AS SELECT {columns} FROM {} WITH NO DATA",
        source.name
    ));
    let unique = [&keys[..], &["period".into()]].concat().join(", ");
    caller().command(&format!(
        "ALTER TABLE {name} ALTER period SET NOT NULL, ADD UNIQUE NULLS NOT DISTINCT ({unique}), REPLICA IDENTITY FULL"
    ));
    if !keys.is_empty() {
        caller().command(&format!("CREATE INDEX ON {name} (period)"));
    }
    hand_over(&name, owner)
}

/// Makes the log, the state and the table of blocks, and gives the log. `keys` are those of the trees.
pub fn create_companions(trees: &Relation, keys: &[Column], owner: Oid) -> Relation {
    let place = Place::of(trees);
    place.lock_schema();
    let [log, state, merged] =
        ["log", "state", "merged"].map(|suffix| place.free_with_suffix(suffix).sql());
    let link =
        format!("CONSTRAINT segtree_trees CHECK ({}::regclass IS NOT NULL)", literal(&trees.name));
    // The constraint of a key's domain would refuse an entry for all keys.
    let own =
        |(key, number): (&Column, usize)| format!(", {} AS key_{number}", key.without_domain());
    let own: String = keys.iter().zip(1..).map(own).collect();
    let indexed: String = (1..=keys.len()).map(|number| format!("key_{number}, ")).collect();
    let of_log =
        log::COLUMNS.map(|(name, of_type)| format!("NULL::{} AS {name}", type_name(of_type)));
    let of_merged = merged::columns(&type_name(tree_type(caller())));
    for (table, fixed, constraint, index) in [
        (&log, of_log.join(", "), log::CONSTRAINT, "since"),
        (&merged, of_merged, merged::CONSTRAINT, "value_number, since"),
    ] {
        caller().on([trees.oid]).command(&format!(
            "CREATE TABLE {table} AS SELECT {fixed}{own} FROM {} WITH NO DATA",
            trees.name
        ));
        caller().command(&format!(
            "ALTER TABLE {table} ADD PRIMARY KEY (id), ADD CONSTRAINT {constraint}, ADD {link}"
        ));
        caller().command(&format!("CREATE INDEX ON {table} ({indexed}{index})"));
    }
    caller().command(&format!("CREATE TABLE {state} ({}, {link})", state::COLUMNS));
    caller().command(&format!("ALTER TABLE {state} REPLICA IDENTITY FULL"));
    let [.., log] = [state, merged, log].map(|table| {
        caller().command(&format!(
            "COMMENT ON TABLE {table} IS 'workings of a PlatoDB tracking, which segtree_untrack removes'"
        ));
        hand_over(&table, owner)
    });
    log
}

/// Nobody else gets a privilege, whatever the defaults say, since trees reveal the readings.
fn hand_over(name: &str, owner: Oid) -> Relation {
    let table = caller().prepared().one("SELECT $1::regclass::oid", &[Value::text(Some(name))]);
    let table = Relation::new(table).expect("a cast finds its relation, or fails");
    let revoke = "SELECT DISTINCT format('REVOKE ALL ON %s FROM %s', c.oid::regclass,
                                         CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)
                  FROM pg_class AS c, aclexplode(relacl) WHERE c.oid = $1 AND grantee <> relowner";
    caller().commands_of(revoke, &[table.oid.into()]);
    let give = "SELECT format('ALTER TABLE %s OWNER TO %s', $1::regclass, $2::regrole)";
    caller().commands_of(give, &[table.oid.into(), owner.into()]);
    table
}

/// Constraint triggers go with the table that they name, which takes the TRIGGER privilege on it. But on a
/// source they would stay with a partition that is detached.
pub fn link_trees(
    owner: Sql,
    trees: &Relation,
    columns: &[Column],
    log: &Relation,
    source: Option<&Relation>,
    settings: &Settings,
) {
    let links = [
        (LOG_LINK, update_of(columns), Some(log), settings.arguments()),
        (SOURCE_LINK, "DELETE".into(), source, settings.tag(trees.oid)),
    ];
    for (name, event, other, arguments) in links {
        let Some(other) = other else { continue };
        owner.command(&format!(
            "CREATE CONSTRAINT TRIGGER {name} AFTER {event} ON {} FROM {} FOR EACH ROW WHEN (false)
             EXECUTE FUNCTION platodb_internal.log_row({})",
            trees.name, other.name, arguments
        ));
    }
}

/// PostgreSQL keeps a trigger's list right through renames, and guards the columns in it.
fn update_of(columns: &[Column]) -> String {
    format!("UPDATE OF {}", list(columns, str::to_owned).join(", "))
}

/// The columns are the time, the keys and the values.
///
/// A condition keeps a large update or delete from queueing all of its rows. But it is parsed again for each
/// statement, which takes over half as long as inserting one row, so inserts have none.
pub fn link_source(
    owner: Sql,
    source: &Relation,
    columns: &[Column],
    trees: &Relation,
    settings: &Settings,
) {
    let [old, new] = ["old", "new"].map(|row| {
        let own = list(&columns[..=settings.key_count], |column| format!("{row}.{column}"));
        format!("platodb_internal.is_first_touch('{}', {})", settings.period, own.join(", "))
    });
    let never = format!("{}::regclass IS NULL", literal(&trees.name));
    let triggers = [
        ("columns", update_of(columns), format!("WHEN ({never})")),
        ("insert", "INSERT".into(), String::new()),
        ("update", "UPDATE".into(), format!("WHEN ({old} OR {new})")),
        ("delete", "DELETE".into(), format!("WHEN ({old})")),
    ];
    for (suffix, event, condition) in triggers {
        let name = format!("segtree_{}_{suffix}", trees.oid.to_u32());
        owner.command(&format!(
            "CREATE TRIGGER {name} AFTER {event} ON {} FOR EACH ROW {condition}
             EXECUTE FUNCTION platodb_internal.log_row({})",
            source.name,
            settings.tag(trees.oid)
        ));
        go_with(source, &name, trees);
    }
    always_fire(owner, source, trees.oid);
}

/// Has a trigger dropped with the trees. A dump forgets this, after which a sweep has to find it.
fn go_with(table: &Relation, trigger: &str, trees: &Relation) {
    let address =
        |class, object| pg_sys::ObjectAddress { classId: class, objectId: object, objectSubId: 0 };
    // SAFETY: both objects exist, and are locked.
    unsafe {
        let trigger = pg_sys::get_trigger_oid(table.oid, to_server(trigger).as_ptr(), false);
        let (trigger, trees) = (
            address(pg_sys::TriggerRelationId, trigger),
            address(pg_sys::RelationRelationId, trees.oid),
        );
        pg_sys::recordDependencyOn(&trigger, &trees, pg_sys::DependencyType::DEPENDENCY_AUTO);
    }
}

/// Replication skips all other triggers, and `ENABLE TRIGGER` makes one such again.
pub fn always_fire(owner: Sql, source: &Relation, trees: Oid) {
    let own = "SELECT string_agg('ENABLE ALWAYS TRIGGER ' || quote_ident(t.tgname), ', ')
               FROM pg_trigger AS t JOIN pg_trigger AS link USING (tgfoid, tgargs)
               WHERE (t.tgrelid, link.tgrelid, link.tgname) = ($1, $2, 'segtree_source') AND t.tgattr::text = ''";
    if let Some(changes) =
        owner.prepared().one::<Option<String>>(own, &[source.oid.into(), trees.into()])
    {
        owner.command(&format!("ALTER TABLE {} {changes}", source.name));
    }
}
