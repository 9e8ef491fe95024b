//! From each statement of Apple's documents to the rules that judge it. The data is in `ledger/`.

include!(concat!(env!("OUT_DIR"), "/ledger.rs"));

pub struct Document {
    pub title: &'static str,
    pub statements: &'static [Statement],
}

/// One thing that a document says of a backend, in our words.
pub struct Statement {
    pub section: &'static str,
    pub says: &'static str,
    /// Their ids.
    pub rules: &'static [&'static str],
    /// With no rules, the reason why there can be none.
    pub why_not: &'static str,
}

impl Document {
    /// How many statements have a rule that passes `test`.
    pub fn count(&self, test: impl Fn(&str) -> bool) -> usize {
        self.statements.iter().filter(|statement| statement.rules.iter().any(|id| test(id))).count()
    }
}
