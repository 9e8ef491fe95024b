//! Holding a config against an attribute list.

/// `GLX_DONT_CARE` and `EGL_DONT_CARE`.
pub const DONT_CARE: i32 = -1;

/// A config's value of an attribute, with the way in which a wish for that attribute is met.
#[derive(Clone, Copy)]
pub enum Offer {
    Exactly(i32),
    AtLeast(i32),
    Bits(i32),
    /// It can be asked about, and plays no part in a choice.
    Ignored(i32),
}

impl Offer {
    pub fn value(self) -> i32 {
        let (Self::Exactly(value) | Self::AtLeast(value) | Self::Bits(value) | Self::Ignored(value)) = self;
        value
    }

    pub fn meets(self, wish: i32) -> bool {
        match self {
            _ if wish == DONT_CARE => true,
            Self::Exactly(value) => value == wish,
            Self::AtLeast(value) => value >= wish,
            Self::Bits(value) => value & wish == wish,
            Self::Ignored(_) => true,
        }
    }
}
