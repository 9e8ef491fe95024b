//! Scenarios that are generated from the API's description.

/// Names with their RON.
pub(crate) fn all() -> Vec<(String, String)> {
    Vec::new()
}
