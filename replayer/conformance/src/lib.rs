//! The conformance runner, explore and reduce.
