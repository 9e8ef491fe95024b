//! Machines as data: displays, renderers, memory and dialect.
