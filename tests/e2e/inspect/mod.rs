//! Looking inside a trace.
