//! The recorder, which sits in front of any table of C functions.
