//! CGL as a safe Rust API over glutin and glow.
