//! Why a call was refused, as the implementation and its driver tell it.

use cgltrace_rules::Rule;

#[derive(Clone, Debug)]
pub struct Reason {
    /// Zero where a shader is refused, which raises no error.
    pub code: u32,
    pub text: String,
    /// The rule of the machine's that refused it.
    pub rule: Option<&'static Rule>,
}

/// Whether every error comes with a reason, so that GL need not be asked after each call.
#[inline]
pub fn are_given() -> bool {
    false
}

#[inline]
pub fn any() -> bool {
    false
}

/// Those since this was last asked.
pub fn take() -> Vec<Reason> {
    Vec::new()
}
