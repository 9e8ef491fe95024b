//! Scenarios that are generated from the API's description, so that no function or constant can be forgotten.
//!
//! Apart from what `MemoryGrew` answers they state no results: the rules judge them.

mod agl;
mod alone;
mod arguments;
mod copies;
mod formats;
mod memory;
mod renderers;
mod settings;
mod timing;

use cgltrace_api::{Constant, Group};

/// A scenario in the making.
struct Draft {
    name: String,
    header: String,
    calls: String,
}

impl Draft {
    fn new(name: impl Into<String>, about: impl AsRef<str>) -> Self {
        Self { name: name.into(), header: format!("about: {:?},", about.as_ref()), calls: String::new() }
    }

    fn needing(self, needs: &[&str]) -> Self {
        Self { header: format!("{} needs: {needs:?},", self.header), ..self }
    }

    fn in_dialect(self, dialect: &str) -> Self {
        Self { header: format!("{} dialect: {dialect:?},", self.header), ..self }
    }

    fn on_machine(self, machine: &str) -> Self {
        Self { header: format!("{} machine: {machine:?},", self.header), ..self }
    }

    fn standing_for(self, rule: &str) -> Self {
        Self { header: format!("{} properties: {{\"rule\": {rule:?}}},", self.header), ..self }
    }

    /// Adds one or more calls, in RON.
    fn add(&mut self, calls: impl AsRef<str>) {
        self.calls.extend([calls.as_ref().trim_end().trim_end_matches(','), ",\n"]);
    }

    fn with(mut self, calls: impl AsRef<str>) -> Self {
        self.add(calls);
        self
    }
}

/// The constants of a group, each value once.
fn members(group: &str) -> impl Iterator<Item = &'static Constant> {
    let group = Group::named(group).expect("the description has the group");
    group.members.iter().filter(|member| group.name_of(member.value) == Some(member.name))
}

/// The numbers on either side of a group's constants that are none of them, and some far off.
fn strangers(group: &str) -> Vec<i64> {
    let beside = members(group).flat_map(|member| [member.value - 1, member.value + 1]);
    let mut numbers: Vec<i64> = beside.chain([-1, 9999, i32::MAX.into()]).collect();
    numbers.retain(|number| members(group).all(|member| member.value != *number));
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// Names with their RON.
pub(crate) fn all() -> Vec<(String, String)> {
    let drafts = [
        agl::all(),
        alone::all(),
        arguments::all(),
        copies::all(),
        formats::all(),
        memory::all(),
        renderers::all(),
        settings::all(),
        timing::all(),
    ];
    drafts.into_iter().flatten().map(|it| (it.name, format!("Trace({} calls: [\n{}])", it.header, it.calls))).collect()
}
