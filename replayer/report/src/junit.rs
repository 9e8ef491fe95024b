//! JUnit XML: a suite for each folder of scenarios.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::Result;
use cgltrace_conformance::{Outcome, Run, ScenarioResult};
use cgltrace_format::text::printable;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use crate::escape::xml;
use crate::{details, reason, title};

fn case(folder: &str, scenario: &ScenarioResult) -> TestCase {
    let mut status = match (scenario.outcome, scenario.fails_the_run()) {
        (Outcome::Pass, false) => TestCaseStatus::success(),
        (_, false) => TestCaseStatus::skipped(),
        (Outcome::Crash | Outcome::Timeout, _) => TestCaseStatus::non_success(NonSuccessKind::Error),
        _ => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    let details = xml(&details(scenario, usize::MAX));
    status.set_message(xml(&printable(&reason(scenario)))).set_type(crate::status(scenario)).set_description(&details);
    let mut case = TestCase::new(xml(&printable(&scenario.name)), status);
    case.set_classname(folder).set_time(Duration::try_from_secs_f64(scenario.seconds).unwrap_or_default());
    if scenario.outcome == Outcome::Pass && !details.is_empty() {
        case.set_system_out(details);
    }
    case
}

pub fn junit(run: &Run) -> Result<String> {
    let mut suites: BTreeMap<String, TestSuite> = BTreeMap::new();
    for scenario in &run.scenarios {
        let folder = xml(&printable(scenario.name.rsplit_once('/').map_or("scenarios", |(folder, _)| folder)));
        suites.entry(folder.clone()).or_insert_with(|| TestSuite::new(&folder)).add_test_case(case(&folder, scenario));
    }
    let mut report = Report::new(xml(&printable(&format!("cgltrace conformance: {}", title(run)))));
    report.set_time(Duration::try_from_secs_f64(run.seconds).unwrap_or_default()).add_test_suites(suites.into_values());
    Ok(report.to_string()?)
}
