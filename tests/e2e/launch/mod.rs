//! Starting programs, and building and installing for them.
