//! The GL of a described Mac, and Apple's extensions.
