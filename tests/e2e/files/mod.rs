//! The files that the verbs read and write.
