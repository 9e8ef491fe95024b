//! Tests of the installed command and library, as people use them. One binary, since each costs a link.

mod main_path;
