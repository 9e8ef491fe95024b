//! The implementation as a table of C functions.
