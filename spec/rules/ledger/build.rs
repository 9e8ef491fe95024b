//! The build script's part that turns the ledger into a table, and refuses a rule that does not exist.

use std::error::Error;
use std::fmt::Write;
use std::fs;

use serde::Deserialize;

const FILES: [&str; 5] = ["cgl", "agl", "nsopenglcontext", "nsopenglpixelbuffer", "guide"];

#[derive(Deserialize)]
enum Verdict {
    Rules(String),
    NoRule(String),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    title: String,
    sections: Vec<(String, Vec<(String, Verdict)>)>,
}

pub fn code(is_rule: impl Fn(&str) -> bool) -> Result<String, Box<dyn Error>> {
    println!("cargo::rerun-if-changed=ledger");
    let mut code = format!("pub static LEDGER: [Document; {}] = [\n", FILES.len());
    for file in FILES.map(|name| format!("ledger/{name}.ron")) {
        let document: Document =
            ron::from_str(&fs::read_to_string(&file)?).map_err(|error| format!("{file}:{error}"))?;
        writeln!(code, "Document {{ title: {:?}, statements: &[", document.title)?;
        for (section, statements) in &document.sections {
            for (says, verdict) in statements {
                let (rules, why_not): (Vec<&str>, &str) = match verdict {
                    Verdict::Rules(ids) => (ids.split_whitespace().collect(), ""),
                    Verdict::NoRule(reason) => (Vec::new(), reason),
                };
                if let Some(id) = rules.iter().find(|id| !is_rule(id)) {
                    return Err(format!("{file}: there is no rule {id}").into());
                }
                writeln!(
                    code,
                    "Statement {{ section: {section:?}, says: {says:?}, rules: &{rules:?}, why_not: {why_not:?} }},"
                )?;
            }
        }
        code += "] },\n";
    }
    Ok(code + "];\n")
}
