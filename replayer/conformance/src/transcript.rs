//! The calls of a scenario as text that is the same on every driver.

use cgltrace_format::{Call, Printer};

pub(crate) fn write(printer: &Printer, calls: &[(u64, Call)]) -> String {
    calls.iter().map(|(number, call)| format!("{number} {}\n", printer.call(&call.without_the_driver()))).collect()
}
