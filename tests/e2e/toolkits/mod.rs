//! Unchanged Linux programs, through the GLX and EGL layers.
