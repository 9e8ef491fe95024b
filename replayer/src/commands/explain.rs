//! `cgltrace explain`.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Result, bail};
use cgltrace_format::text::unknown;
use cgltrace_rules::{Basis, Party, RULES, Rule};

#[derive(clap::Args)]
pub struct Args {
    /// The id of a rule, or words of ids, sentences or sources, such as `pbuffer` or `CGLSetOffScreen`. Without it,
    /// every rule is listed
    rule: Option<String>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let mut out = io::stdout().lock();
    let all = || RULES.iter().chain(cgltrace_diagnose::RULES.iter().copied());
    let Some(wanted) = args.rule else {
        all().try_for_each(|it| writeln!(out, "{:44}{:12}{}", it.id, format!("{:?}", it.basis), it.says))?;
        return Ok(ExitCode::SUCCESS);
    };
    let words = wanted.to_lowercase();
    let mentions = |rule: &&Rule| [rule.id, rule.says, rule.source].iter().any(|it| it.to_lowercase().contains(&words));
    let rules =
        all().find(|rule| rule.id == wanted).map_or_else(|| all().filter(mentions).collect(), |rule| vec![rule]);
    if rules.is_empty() {
        bail!(unknown("rule", &wanted, all().map(|rule| rule.id)));
    }
    writeln!(out, "{}", rules.into_iter().map(describe).collect::<Vec<_>>().join("\n\n"))?;
    Ok(ExitCode::SUCCESS)
}

fn describe(rule: &Rule) -> String {
    let Rule { id, says, source, basis, .. } = rule;
    let meaning = match basis {
        Basis::Documented => "Apple's documents, or the OpenGL specification, say so",
        Basis::Observed => "a real Mac was seen to",
        Basis::Inferred => "our reading, where the documents are silent",
    };
    let binds = match (rule.party, basis) {
        (Party::Application, _) => "the program",
        (Party::Backend, Basis::Inferred) => "builtin; on another backend it is a warning",
        (Party::Backend, _) => "every backend",
    };
    let dialect = rule.dialect.map_or("both".to_owned(), |dialect| dialect.to_string());
    format!(
        "{id}\n  {says}\n  source:  {source}\n  basis:   {basis:?}: {meaning}\n  binds:   {binds}\n  dialect: {dialect}"
    )
}
