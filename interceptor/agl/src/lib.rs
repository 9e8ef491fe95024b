//! AGL over any table of CGL functions.
