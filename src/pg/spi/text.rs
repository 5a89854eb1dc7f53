//! Keeps values out of the text of a statement.

use crate::pg::raw::value::Value;

/// Gives each value of a statement its number.
#[derive(Default)]
pub struct Parameters(Vec<Value>);

impl Parameters {
    pub fn bind(&mut self, value: impl Into<Value>) -> String {
        self.0.push(value.into());
        format!("${}", self.0.len())
    }

    /// Gives their numbers with commas between them.
    pub fn bind_all<'v>(&mut self, values: impl IntoIterator<Item = &'v Value>) -> String {
        values.into_iter().map(|&value| self.bind(value)).collect::<Vec<_>>().join(", ")
    }
}

impl std::ops::Deref for Parameters {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.0
    }
}

/// Some text as a string constant, for DDL, which takes no parameters.
pub fn literal(text: &str) -> String {
    format!("E'{}'", text.replace('\\', "\\\\").replace('\'', "''"))
}
