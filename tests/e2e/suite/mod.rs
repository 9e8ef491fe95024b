//! The conformance suite, on backends that are not ours.
