//! The implementation as a table of C functions.

pub fn table() -> cgltrace_api::Table {
    cgltrace_api::Table::default()
}

pub fn use_machine(_spec: &str) -> Result<(), String> {
    Err("this build has no implementation".to_owned())
}

pub fn machine_text() -> String {
    String::new()
}
