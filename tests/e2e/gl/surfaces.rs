//! IOSurfaces.

use cgltrace_tests::compile;

use super::{pass, replay};

#[test]
fn surfaces_have_planes_and_reach_other_processes() {
    pass(&compile("clients/gl/surfaces.c"), "default", &["planes", "alignment", "pairs", "fences", "lookup"]);
}

#[test]
fn surfaces_with_planes_are_recorded_and_replayed() {
    replay(&compile("clients/gl/surfaces.c"), "default", &["planes", "alignment", "pairs", "fences"]);
}
