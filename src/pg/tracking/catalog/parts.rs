//! Finds whatever the catalog has of a tracking. Its parts name each other, so that they survive renames
//! and dumps, and so that any that are left can be found from the table of trees.
//!
//! | On | What | Names | Holds |
//! |---|---|---|---|
//! | The trees | Two constraint triggers that never fire | The log, and the source | Their own columns, and the settings |
//! | The source | Three triggers, and one that never fires | The trees | The time, key and value columns |
//! | The log, the state and the blocks | A CHECK constraint | The trees | |
//!
//! The triggers on a source, and the one that names it, have the same argument.
//! Anyone can name a table in a condition or a CHECK, so
//! a source counts only if the trees name it too, and any other table only if it has their owner.

use std::ffi::CStr;

use pgrx::pg_sys::{self, Oid};

use crate::pg::raw::encoding::from_server;
use crate::pg::raw::value::Value;
use crate::pg::spi::{Record, Spi, qualified_name};
use crate::pg::tracking::times;

/// The names of the triggers on the trees.
pub const LOG_LINK: &str = "segtree_log";
pub const SOURCE_LINK: &str = "segtree_source";

/// A row for each part of each tracking: its table of trees, its role, and its table and trigger.
const LINKS: &str = "
    SELECT link.tgrelid AS trees, 'source' AS role, link.tgconstrrelid AS relation, list.tgattr::int2[] AS columns,
           NULL AS settings, list.oid AS made
    FROM pg_trigger AS link
    LEFT JOIN pg_trigger AS list ON (list.tgrelid, list.tgfoid, list.tgargs) = (link.tgconstrrelid, link.tgfoid, link.tgargs)
                                AND list.tgattr::text <> ''
    WHERE link.tgname = 'segtree_source' AND link.tgfoid = 'platodb_internal.log_row'::regproc
    UNION ALL
    SELECT tgrelid, 'log', tgconstrrelid, tgattr::int2[], encode(tgargs, 'escape'), oid
    FROM pg_trigger WHERE tgname = 'segtree_log' AND tgfoid = 'platodb_internal.log_row'::regproc
    UNION ALL
    SELECT d.refobjid, role.conname::text, own.oid, NULL, NULL, own.oid
    FROM pg_depend AS d
    JOIN pg_constraint AS link ON link.oid = objid AND link.conname = 'segtree_trees'
    JOIN pg_constraint AS role ON role.conrelid = link.conrelid AND role.conname IN ('segtree_log', 'segtree_state', 'segtree_merged')
    JOIN pg_class AS own ON own.oid = link.conrelid
    JOIN pg_class AS trees ON trees.oid = refobjid AND trees.oid <> own.oid AND trees.relowner = own.relowner
    WHERE (classid, refclassid) = ('pg_constraint'::regclass, 'pg_class'::regclass)
    UNION ALL
    SELECT trees::oid, 'first layout', log::oid, NULL, NULL, 0 FROM platodb_internal.first_layout";

#[derive(Clone)]
pub struct Relation {
    pub oid: Oid,
    /// With its schema, and quoted.
    pub name: String,
}

impl Relation {
    /// `None` if there is none.
    pub fn new(oid: Oid) -> Option<Self> {
        Some(Self { oid, name: from_server(qualified_name(oid)?.to_bytes()) })
    }

    /// Takes a qualified name.
    pub fn named(name: &str) -> Self {
        let found =
            Spi::Latest.run_prepared("SELECT $1::regclass::oid", &[Value::text(Some(name))]);
        found[0][0].get().and_then(Self::new).expect("a cast finds its relation, or fails")
    }

    pub fn owner(&self, spi: Spi) -> Option<Oid> {
        let owner = "SELECT relowner FROM pg_class WHERE oid = $1";
        spi.run_prepared(owner, &[self.oid.into()]).first()?[0].get()
    }

    pub fn lock(&self, mode: u32) {
        // SAFETY: any number can be locked.
        unsafe { pg_sys::LockRelationOid(self.oid, mode as pg_sys::LOCKMODE) }
    }

    /// `None` if there is no such column.
    pub fn column(&self, number: i16) -> Option<Column> {
        // SAFETY: the lookups give a C string or null, and a type or none.
        unsafe {
            let (name, of_type) = (
                pg_sys::get_attname(self.oid, number, true),
                pg_sys::get_atttype(self.oid, number),
            );
            (number > 0 && of_type != Oid::INVALID && !name.is_null()).then(|| {
                let name = from_server(CStr::from_ptr(name).to_bytes());
                let (mut declared, mut modifier, mut collation) = (of_type, 0, Oid::INVALID);
                pg_sys::get_atttypetypmodcoll(
                    self.oid,
                    number,
                    &raw mut declared,
                    &raw mut modifier,
                    &raw mut collation,
                );
                Column {
                    quoted: quoted(&name),
                    name,
                    number,
                    of_type: times::base_type(of_type),
                    collation,
                }
            })
        }
    }

    /// Those of an array of numbers.
    pub fn columns(&self, numbers: Value) -> Option<Vec<Column>> {
        numbers.elements().map(|number| self.column(number.get()?)).collect()
    }
}

#[derive(Clone)]
pub struct Column {
    pub name: String,
    pub quoted: String,
    pub number: i16,
    /// With any domain taken off.
    pub of_type: Oid,
    pub collation: Oid,
}

impl Column {
    /// SQL that makes a `float8` of one of its values.
    pub fn cast(&self) -> &'static str {
        if self.of_type == pg_sys::BOOLOID { "::int4::float8" } else { "::float8" }
    }
}

pub fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

pub fn literal(text: &str) -> String {
    format!("E'{}'", text.replace('\\', "\\\\").replace('\'', "''"))
}

/// The name of a type, as SQL that searches only `pg_catalog` reads it.
pub fn type_name(of_type: Oid) -> String {
    // SAFETY: it gives a C string, or raises an error.
    from_server(unsafe { CStr::from_ptr(pg_sys::format_type_with_typemod(of_type, -1)) }.to_bytes())
}

pub fn tree_type(spi: Spi) -> Oid {
    let own = "SELECT t.oid FROM pg_type AS t JOIN pg_extension ON extnamespace = typnamespace
               WHERE (extname, typname) = ('platodb', 'segtree')";
    spi.run_prepared(own, &[])[0][0].get().unwrap_or_default()
}

/// What a tracking was asked to be. Lengths are in ticks.
#[derive(Clone)]
pub struct Settings {
    pub period: i64,
    pub key_count: usize,
    pub step: Option<i64>,
    /// As JSON.
    pub options: Option<String>,
}

impl Settings {
    /// The one argument of a source's triggers, which each statement copies. Its last number tells two
    /// trackings of a source apart.
    pub fn tag(&self, trees: Oid) -> String {
        format!("'{} {} {}'", self.period, self.key_count, trees.to_u32())
    }

    /// As the arguments of a trigger.
    pub fn arguments(&self) -> String {
        let step = self.step.map(|step| step.to_string());
        let all = [
            Some(self.period.to_string()),
            Some(self.key_count.to_string()),
            step,
            self.options.clone(),
        ];
        all.map(|argument| literal(&argument.unwrap_or_default())).join(", ")
    }

    fn parse(arguments: &str) -> Option<Self> {
        let [period, key_count, step, options, ""] = *arguments.split("\\000").collect::<Vec<_>>()
        else {
            return None;
        };
        Some(Self {
            period: period.parse().ok().filter(|&period| period > 0)?,
            key_count: key_count.parse().ok()?,
            step: step.parse().ok().filter(|&step| step > 0),
            options: (!options.is_empty()).then(|| options.into()),
        })
    }
}

pub struct Parts {
    pub spi: Spi,
    pub trees: Relation,
    pub owner: Oid,
    /// With the columns of the trees: the keys, the period and the values.
    pub settings: Option<(Settings, Vec<Column>)>,
    /// With its columns: the time, the keys and the values.
    pub source: Option<(Relation, Vec<Column>)>,
    pub log: Option<Relation>,
    pub state: Option<Relation>,
    pub merged: Option<Relation>,
    /// Whether it is still as release 0.1.0 made it.
    pub has_first_layout: bool,
}

impl Parts {
    /// `None` unless anything names the relation as its table of trees.
    pub fn of(spi: Spi, trees: Oid) -> Option<Self> {
        let own = format!(
            "SELECT role, relation, columns, settings FROM ({LINKS}) AS links WHERE trees = $1 ORDER BY made"
        );
        let (links, trees) = (spi.run_prepared(&own, &[trees.into()]), Relation::new(trees)?);
        let with_role = |role: &'static str| {
            links
                .iter()
                .filter(move |link: &&Record| link[0].get::<String>().as_deref() == Some(role))
        };
        let relation = |link: &Record| Relation::new(link[1].get()?);
        let marker = with_role("log").next();
        let settings = marker.and_then(|link| {
            Settings::parse(&link[3].get::<String>()?).zip(trees.columns(link[2]))
        });
        let source = with_role("source").find_map(|link| {
            let source = relation(link)?;
            source
                .columns(link[2])
                .filter(|columns| !columns.is_empty())
                .map(|columns| (source, columns))
        });
        let is_named =
            |log: &Relation| marker.is_none_or(|marker| marker[1].get() == Some(log.oid));
        Some(Self {
            spi,
            owner: trees.owner(spi).filter(|_| !links.is_empty())?,
            log: with_role("segtree_log").filter_map(relation).find(is_named),
            state: with_role("segtree_state").find_map(relation),
            merged: with_role("segtree_merged").find_map(relation),
            has_first_layout: marker.is_none() && with_role("first layout").next().is_some(),
            trees,
            settings,
            source,
        })
    }

    /// Those of a table of trees, or of the only tracking of a source.
    pub fn of_either(spi: Spi, relation: Oid) -> Option<Self> {
        let mut all = Self::all_of_either(spi, relation);
        all.pop().filter(|_| all.is_empty())
    }

    /// Those of a table of trees, or of each tracking of a source.
    pub fn all_of_either(spi: Spi, relation: Oid) -> Vec<Self> {
        if let Some(own) = Self::of(spi, relation) {
            return vec![own];
        }
        let all =
            "SELECT tgrelid FROM pg_trigger WHERE (tgconstrrelid, tgname) = ($1, 'segtree_source')
                   UNION
                   SELECT trees::oid FROM platodb_internal.first_layout
                   JOIN pg_depend ON (refobjid, classid) = (trees, 'pg_trigger'::regclass)
                   JOIN pg_trigger AS t ON t.oid = objid AND tgrelid = $1";
        let all = spi.run_prepared(all, &[relation.into()]);
        all.iter().filter_map(|row| Self::of(spi, row[0].get()?)).collect()
    }

    /// The tables of trees of all trackings.
    pub fn all(spi: Spi) -> Vec<Oid> {
        let all = format!("SELECT DISTINCT trees FROM ({LINKS}) AS links ORDER BY 1");
        spi.run_prepared(&all, &[]).iter().filter_map(|row| row[0].get()).collect()
    }
}
