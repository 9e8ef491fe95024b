//! The window server: displays, windows and surfaces, on X11 or headless.
