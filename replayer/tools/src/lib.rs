//! diff, trim and the C reproducer.
