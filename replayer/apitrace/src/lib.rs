//! Import from and export to apitrace's format.
