//! Backends and replay.
