//! Turns `catalogue/*.ron` into a table and one constant a rule, so that a misspelt or unused rule does not compile clean.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use ron::extensions::Extensions;
use serde::Deserialize;

#[path = "ledger/build.rs"]
mod ledger;

#[derive(Debug, Deserialize)]
enum Basis {
    Documented,
    Observed,
    Inferred,
}

#[derive(Debug, Default, Deserialize)]
enum Party {
    #[default]
    Backend,
    Application,
}

#[derive(Debug, Deserialize)]
enum Dialect {
    Reference,
    Macos,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rule {
    id: String,
    says: String,
    source: String,
    basis: Basis,
    #[serde(default)]
    party: Party,
    #[serde(default)]
    dialect: Option<Dialect>,
    /// For a rule of AGL or NSOpenGL: the ids of CGL's rules that it says again of that layer.
    #[serde(default)]
    restates: String,
    /// No model decides it: the scenarios that name it state the values.
    #[serde(default)]
    stated: bool,
}

/// The prefixes of the layers' rules, in the order of `Layer`.
const LAYERS: [&str; 2] = ["agl.", "nsopengl."];

/// For each rule, the rule that stands for it in each layer.
fn restatements(rules: &[(String, String)]) -> Result<String, String> {
    let mut table: BTreeMap<&str, [Option<usize>; 2]> = rules.iter().map(|(id, _)| (&**id, [None; 2])).collect();
    for (at, (id, restates)) in rules.iter().enumerate() {
        let Some(layer) = LAYERS.iter().position(|prefix| id.starts_with(prefix)) else { continue };
        for other in restates.split_whitespace().chain([&**id]) {
            let row = table.get_mut(other).ok_or(format!("{id} restates {other}, which is no rule"))?;
            if row[layer].replace(at).is_some() {
                return Err(format!("{id} restates {other}, as another rule does"));
            }
        }
    }
    let rows: Vec<_> = rules.iter().map(|(id, _)| table[&**id]).collect();
    Ok(format!("static RESTATED: [[Option<usize>; 2]; {}] = {rows:?};\n", rows.len()))
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=catalogue");
    let files: BTreeSet<PathBuf> =
        fs::read_dir("catalogue")?.map(|it| it.map(|it| it.path())).collect::<Result<_, _>>()?;
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    let (mut table, mut constants, mut count) = (String::new(), String::new(), 0);
    let mut restated = Vec::new();
    for file in files {
        let rules: Vec<Rule> =
            options.from_str(&fs::read_to_string(&file)?).map_err(|error| format!("{}:{error}", file.display()))?;
        for Rule { id, says, source, basis, party, dialect, restates, stated } in rules {
            let (says, source) = (one_line(&says), one_line(&source));
            let dialect = dialect.map_or("None".to_owned(), |dialect| format!("Some(Dialect::{dialect:?})"));
            writeln!(
                table,
                "Rule {{ id: {id:?}, says: {says:?}, source: {source:?}, basis: Basis::{basis:?}, \
                 party: Party::{party:?}, dialect: {dialect} }},"
            )?;
            let name = id.to_uppercase().replace(['.', '-'], "_");
            constants += if stated || !restates.is_empty() { "#[allow(dead_code)]\n" } else { "" };
            restated.push((id, restates));
            writeln!(constants, "pub(crate) const {name}: RuleId = RuleId({count});")?;
            count += 1;
        }
    }
    let code = format!("pub static RULES: [Rule; {count}] = [\n{table}];\n{constants}{}", restatements(&restated)?);
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(folder.join("ledger.rs"), ledger::code(|id| restated.iter().any(|(known, _)| known == id))?)?;
    Ok(fs::write(folder.join("rules.rs"), code)?)
}
