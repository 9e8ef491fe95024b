//! libcgl: the C exports.
