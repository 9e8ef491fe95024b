//! Which functions, error codes and rules a run reached. It counts what happened, never what a scenario claims.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write};

use cgltrace_api::{Family, Group, functions};
use cgltrace_rules::{Document, LEDGER, RULES};

use crate::ScenarioResult;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    /// The functions that were called, each with the error codes that it returned.
    pub functions: BTreeMap<String, BTreeSet<String>>,
    /// The rules that fired, each with the scenarios in which it did.
    pub rules: BTreeMap<String, BTreeSet<String>>,
    /// Those that were broken, if only as a warning.
    pub broken: BTreeSet<String>,
}

impl Coverage {
    pub fn of<'a>(scenarios: impl IntoIterator<Item = &'a ScenarioResult>) -> Self {
        let mut coverage = Self::default();
        for scenario in scenarios {
            for (function, codes) in &scenario.functions {
                coverage.functions.entry(function.clone()).or_default().extend(codes.iter().cloned());
            }
            coverage.broken.extend(scenario.findings.iter().filter_map(|finding| finding.rule.clone()));
            for rule in scenario.fired.keys() {
                coverage.rules.entry(rule.clone()).or_default().insert(scenario.name.clone());
            }
        }
        coverage
    }

    /// The code for success, and then the error codes, of a family that has any.
    pub fn result_codes(family: Family) -> Vec<&'static str> {
        let group = [(Family::Cgl, "CGLError"), (Family::Agl, "AGLError")].into_iter().find(|it| it.0 == family);
        group.and_then(|(_, name)| Group::named(name)).iter().flat_map(|it| it.members).map(|code| code.name).collect()
    }

    /// How many functions of a family were called, and how many it has.
    pub fn function_count(&self, family: Family) -> (usize, usize) {
        (functions(family).filter(|it| self.functions.contains_key(it.name)).count(), functions(family).count())
    }

    /// How many error codes of a family were returned, and how many it has.
    pub fn error_count(&self, family: Family) -> (usize, usize) {
        let errors = || Self::result_codes(family).into_iter().skip(1);
        (errors().filter(|code| self.functions.values().any(|codes| codes.contains(*code))).count(), errors().count())
    }

    /// How many rules fired, and how many there are.
    pub fn rule_count(&self) -> (usize, usize) {
        (RULES.iter().filter(|rule| self.rules.contains_key(rule.id)).count(), RULES.len())
    }

    /// How many statements a document has, how many of them a rule judges, did judge in this run, and found broken.
    pub fn statement_counts(&self, document: &Document) -> [usize; 4] {
        let (fired, broken) = (|id: &str| self.rules.contains_key(id), |id: &str| self.broken.contains(id));
        [document.statements.len(), document.count(|_| true), document.count(fired), document.count(broken)]
    }

    /// The counts, then the documents, then every function with its results, then every rule.
    pub fn table(&self) -> String {
        let mut table = format!("{self}\n\nstatements  with a rule  judged  broken\n");
        for document in &LEDGER {
            let [all, ruled, judged, broken] = self.statement_counts(document);
            _ = writeln!(table, "{all:10}{ruled:13}{judged:8}{broken:8}  {}", document.title);
        }
        table.push('\n');
        for function in [Family::Cgl, Family::Agl, Family::NsOpenGl].into_iter().flat_map(functions) {
            let codes = self.functions.get(function.name).map_or("NOT CALLED".to_owned(), |codes| {
                codes.iter().map(|code| code.trim_start_matches("kCGL")).collect::<Vec<_>>().join(" ")
            });
            _ = writeln!(table, "{}", format!("{:29} {codes}", function.name).trim_end());
        }
        table.push('\n');
        for rule in &RULES {
            let state = if self.rules.contains_key(rule.id) { "fired" } else { "NOT FIRED" };
            _ = writeln!(table, "{:44}{:12}{state}", rule.id, format!("{:?}", rule.basis));
        }
        table
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let of = |(some, all): (usize, usize)| format!("{some} of {all}");
        let [cgl, agl, nsopengl] = [Family::Cgl, Family::Agl, Family::NsOpenGl].map(|it| of(self.function_count(it)));
        writeln!(out, "rules:       {} fired", of(self.rule_count()))?;
        writeln!(out, "functions:   {cgl} called (AGL {agl}, NSOpenGL {nsopengl})")?;
        let [cgl, agl] = [Family::Cgl, Family::Agl].map(|it| of(self.error_count(it)));
        write!(out, "error codes: {cgl} returned (AGL {agl})")
    }
}
