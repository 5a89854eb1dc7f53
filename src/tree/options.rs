//! The options of a build, and their form in JSON.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::limits::MAX_POINTS;
use crate::model::{Family, MODELS};
use crate::series::{AxisKind, Bin, Fill};
use crate::{Error, Result};

const KEYS: [&str; 9] =
    ["model", "terms", "split", "tau", "kappa", "sample_bits", "bin", "fill", "max_gap"];
const SPLITS: [(&str, Split); 3] =
    [("aligned", Split::Aligned), ("l2", Split::L2), ("l1", Split::L1)];
const FILLS: [(&str, Fill); 4] = [
    ("none", Fill::None),
    ("previous", Fill::Previous),
    ("linear", Fill::Linear),
    ("hold", Fill::Hold),
];
const KAPPAS: RangeInclusive<u32> = 1..=MAX_POINTS;
const SAMPLE_BITS: RangeInclusive<u8> = 0..=32;

/// Where a segment is cut in two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Split {
    /// At the highest bit in which the first and the last time differ, so that any two trees share
    /// their boundaries.
    Aligned,
    /// Where the children's squared error is least.
    L2,
    /// The paper's: where the sum of the children's `L` is least.
    L1,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub family: Family,
    pub split: Split,
    /// A segment whose `L` is below this is not split.
    pub tau: f64,
    /// A segment of at most this many points is not split.
    pub kappa: u32,
    /// The most bits in a sample; 0 keeps no samples.
    pub sample_bits: u8,
    pub bin: Bin,
    pub fill: Fill,
    pub max_gap: Option<i64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            family: Family::LINEAR,
            split: Split::Aligned,
            tau: 0.0,
            kappa: 1536,
            sample_bits: 16,
            bin: Bin::Mean,
            fill: Fill::None,
            max_gap: None,
        }
    }
}

impl Options {
    /// Reads a JSON object. `parse_span` turns text such as `5 min` into ticks.
    pub fn parse(
        text: &str,
        kind: AxisKind,
        has_step: bool,
        parse_span: impl Fn(&str) -> Option<i64>,
    ) -> Result<Self> {
        let keys = || KEYS.join(", ");
        let Ok(Value::Object(given)) = serde_json::from_str(text) else {
            return Err(Error::MalformedOptions { found: excerpt(text), keys: keys() });
        };
        if let Some(key) = given.keys().find(|key| !KEYS.contains(&key.as_str())) {
            return Err(Error::UnknownOption { key: excerpt(key), keys: keys() });
        }
        let given = Given(given);
        let defaults = Self::default();
        let options = Self {
            family: given.family(defaults.family)?,
            split: given.choice("split", &SPLITS)?.unwrap_or(defaults.split),
            tau: given
                .read(
                    "tau",
                    || "numbers from 0 up".into(),
                    |tau| tau.as_f64().filter(|&tau| tau >= 0.0),
                )?
                .unwrap_or(defaults.tau),
            kappa: given.integer("kappa", KAPPAS)?.unwrap_or(defaults.kappa),
            sample_bits: given.integer("sample_bits", SAMPLE_BITS)?.unwrap_or(defaults.sample_bits),
            bin: given.choice("bin", &Bin::NAMES)?.unwrap_or(defaults.bin),
            fill: given.choice("fill", &FILLS)?.unwrap_or(defaults.fill),
            max_gap: match kind {
                AxisKind::Integer => given.integer("max_gap", 1..=i64::MAX)?,
                _ => given.read(
                    "max_gap",
                    || r#"positive intervals without months, such as "5 min""#.into(),
                    |gap| gap.as_str().and_then(&parse_span).filter(|&gap| gap > 0),
                )?,
            },
        };
        if options.fill != Fill::None && !has_step {
            return Err(Error::OptionNeeds { key: "fill", needs: "a step" });
        }
        if options.bin != Bin::Mean && (!has_step || options.fill == Fill::Hold) {
            return Err(Error::OptionNeeds {
                key: "bin",
                needs: if has_step { "a fill other than hold" } else { "a step" },
            });
        }
        if options.max_gap.is_some() && options.fill == Fill::None {
            return Err(Error::OptionNeeds { key: "max_gap", needs: "the fill option" });
        }
        Ok(options)
    }

    /// The error for options that are far too long to be valid.
    pub fn oversized(bytes: usize) -> Error {
        Error::OversizedOptions { bytes, keys: KEYS.join(", ") }
    }

    /// The options, in a form that [`parse`](Self::parse) reads.
    pub fn to_json(&self, kind: AxisKind) -> String {
        let mut object = json!({
            "model": self.family.model().name(),
            "terms": self.family.terms(),
            "split": name_of(self.split, &SPLITS),
            "tau": self.tau,
            "kappa": self.kappa,
            "sample_bits": self.sample_bits,
            "fill": name_of(self.fill, &FILLS),
        });
        if self.bin != Bin::Mean {
            object["bin"] = self.bin.name().into();
        }
        match (self.max_gap, kind) {
            (Some(gap), AxisKind::Integer) => object["max_gap"] = gap.into(),
            (Some(gap), _) => object["max_gap"] = kind.span(gap).to_string().into(),
            (None, _) => {}
        }
        object.to_string()
    }

    /// Whether [`parse`](Self::parse) could have returned these.
    pub fn is_well_formed(&self) -> bool {
        (0.0..f64::INFINITY).contains(&self.tau)
            && KAPPAS.contains(&self.kappa)
            && SAMPLE_BITS.contains(&self.sample_bits)
            && self.max_gap.is_none_or(|gap| gap > 0)
    }
}

/// The options as the user gave them. A JSON null stands for the default.
struct Given(Map<String, Value>);

impl Given {
    fn read<T>(
        &self,
        key: &'static str,
        valid: impl FnOnce() -> String,
        convert: impl FnOnce(&Value) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(value) = self.0.get(key).filter(|value| !value.is_null()) else {
            return Ok(None);
        };
        let invalid =
            || Error::InvalidOption { key, value: excerpt(&value.to_string()), valid: valid() };
        convert(value).map(Some).ok_or_else(invalid)
    }

    fn choice<T: Copy>(&self, key: &'static str, choices: &[(&str, T)]) -> Result<Option<T>> {
        let names = || choices.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
        self.read(key, names, |value| {
            let given = value.as_str()?;
            choices
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(given))
                .map(|&(_, choice)| choice)
        })
    }

    fn integer<T>(&self, key: &'static str, range: RangeInclusive<T>) -> Result<Option<T>>
    where
        T: TryFrom<i64> + PartialOrd + std::fmt::Display,
    {
        let valid = || match (range.start(), range.end()) {
            (least, most) if least == most => format!("only {least}"),
            (least, most) => format!("whole numbers from {least} to {most}"),
        };
        let is_whole = |number: &f64| number.fract() == 0.0 && number.abs() < 1e15;
        self.read(key, valid, |value| {
            let whole =
                value.as_i64().or(value.as_f64().filter(is_whole).map(|number| number as i64));
            T::try_from(whole?).ok().filter(|n| range.contains(n))
        })
    }

    fn family(&self, default: Family) -> Result<Family> {
        let models: Vec<(&str, u8)> = MODELS.iter().map(|model| model.name()).zip(0..).collect();
        let id = self.choice("model", &models)?.unwrap_or(default.id());
        let model = MODELS[usize::from(id)];
        let terms = self.integer("terms", model.terms())?.unwrap_or(model.default_terms());
        Ok(Family::new(id, terms).unwrap_or(default))
    }
}

fn name_of<T: PartialEq>(choice: T, choices: &[(&'static str, T)]) -> Option<&'static str> {
    choices.iter().find(|(_, other)| *other == choice).map(|&(name, _)| name)
}

/// The start of a user's text, short enough for a message.
fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}
