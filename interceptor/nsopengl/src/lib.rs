//! The behaviour of the NSOpenGL classes over any table of CGL functions.
