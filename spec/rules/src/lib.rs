//! The rules, and the checker that holds a call stream against them.
