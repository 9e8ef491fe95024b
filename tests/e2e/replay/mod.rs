//! What the recorder stores, what a replay repeats, and what `diagnose` finds.
