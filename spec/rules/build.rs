//! Turns `catalogue/*.ron` into a table and one constant a rule, so that a misspelt or unused rule does not compile clean.

use std::collections::BTreeSet;
use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use ron::extensions::Extensions;
use serde::Deserialize;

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
    for file in files {
        let rules: Vec<Rule> =
            options.from_str(&fs::read_to_string(&file)?).map_err(|error| format!("{}:{error}", file.display()))?;
        for Rule { id, says, source, basis, party, dialect } in rules {
            let (says, source) = (one_line(&says), one_line(&source));
            let dialect = dialect.map_or("None".to_owned(), |dialect| format!("Some(Dialect::{dialect:?})"));
            writeln!(
                table,
                "Rule {{ id: {id:?}, says: {says:?}, source: {source:?}, basis: Basis::{basis:?}, \
                 party: Party::{party:?}, dialect: {dialect} }},"
            )?;
            let name = id.to_uppercase().replace(['.', '-'], "_");
            writeln!(constants, "pub(crate) const {name}: RuleId = RuleId({count});")?;
            count += 1;
        }
    }
    let code = format!("pub static RULES: [Rule; {count}] = [\n{table}];\n{constants}");
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("rules.rs"), code)?)
}
