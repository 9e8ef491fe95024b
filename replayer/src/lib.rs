//! Capture, check and replay programs that use CGL, AGL or the NSOpenGL classes.
