//! Which of a Mac's two kinds of context answers a request for a version of GL.

use cgltrace_api::cgl::{kCGLOGLPVersion_GL3_Core, kCGLOGLPVersion_GL4_Core, kCGLOGLPVersion_Legacy};

const OFFER: &str = "a Mac has GL up to 2.1, and 3.2 to 4.1 in the core profile";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    Core,
    Compatibility,
    Embedded,
}

#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub version: (i32, i32),
    pub profile: Profile,
    pub is_forward_compatible: bool,
}

/// Why there is no context. Each window system has an error of its own for each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// No GL has it.
    Undefined,
    Version(String),
    Profile(String),
    Sharing(String),
    Memory,
}

impl Default for Request {
    fn default() -> Self {
        Self { version: (1, 0), profile: Profile::Core, is_forward_compatible: false }
    }
}

impl Request {
    /// The value of `kCGLPFAOpenGLProfile`.
    pub(crate) fn answer(&self) -> Result<i32, Failure> {
        let Self { version: version @ (major, minor), profile, is_forward_compatible } = *self;
        if profile == Profile::Embedded {
            return Err(Failure::Profile(format!("the program asks for OpenGL ES, and {OFFER}")));
        }
        let is_defined = matches!(version, (1, 0..=5) | (2, 0..=1) | (3, 0..=3) | (4, 0..=6));
        let refusal = |what: &str| format!("the program asks for GL {major}.{minor}{what}, and {OFFER}");
        match version {
            _ if !is_defined || (major < 3 && is_forward_compatible) => Err(Failure::Undefined),
            (..=2, _) => Ok(kCGLOGLPVersion_Legacy),
            (3, _) if is_forward_compatible => Ok(kCGLOGLPVersion_GL3_Core),
            (3, ..=1) => Err(Failure::Version(refusal(" without the forward-compatible flag"))),
            (4, 2..) => Err(Failure::Version(refusal(""))),
            _ if profile == Profile::Compatibility => Err(Failure::Profile(refusal(" in the compatibility profile"))),
            (3, _) => Ok(kCGLOGLPVersion_GL3_Core),
            _ => Ok(kCGLOGLPVersion_GL4_Core),
        }
    }
}

impl Failure {
    /// What to tell the user, if the cause is the Mac.
    pub fn reason(&self) -> Option<&str> {
        match self {
            Self::Version(reason) | Self::Profile(reason) | Self::Sharing(reason) => Some(reason),
            Self::Undefined | Self::Memory => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Profile::*;
    use super::*;

    #[test]
    fn requests_are_answered_as_on_a_mac() {
        let ask =
            |version, profile, is_forward_compatible| Request { version, profile, is_forward_compatible }.answer();
        assert_eq!(ask((2, 1), Core, false), Ok(kCGLOGLPVersion_Legacy));
        assert_eq!(ask((3, 0), Compatibility, true), Ok(kCGLOGLPVersion_GL3_Core));
        assert_eq!(ask((3, 3), Core, false), Ok(kCGLOGLPVersion_GL3_Core));
        assert_eq!(ask((4, 1), Core, true), Ok(kCGLOGLPVersion_GL4_Core));
        assert!(matches!(ask((3, 1), Core, false), Err(Failure::Version(_))));
        assert!(matches!(ask((4, 2), Core, true), Err(Failure::Version(_))));
        assert!(matches!(ask((3, 3), Compatibility, false), Err(Failure::Profile(_))));
        assert!(matches!(ask((2, 0), Embedded, false), Err(Failure::Profile(_))));
        assert_eq!(
            [ask((2, 2), Core, false), ask((2, 1), Core, true)],
            [Err(Failure::Undefined), Err(Failure::Undefined)]
        );
    }
}
