//! Walks the description and holds it against itself.

use cgltrace_api::*;

fn parameters_named_by(shape: Shape) -> Vec<&'static str> {
    let len = match shape {
        Shape::In(len) | Shape::Out(len) => len,
        Shape::Kept(size) => return vec![size],
        _ => return vec![],
    };
    match len {
        Len::Count(name, _) | Len::AtMost(name) | Len::ByName(name) | Len::CountedText(name) | Len::Texts(name) => {
            vec![name]
        }
        Len::Transfer(name) => vec![name],
        Len::Image1(w) => vec![w, "format", "type"],
        Len::Image2(w, h) => vec![w, h, "format", "type"],
        Len::Image3(w, h, d) => vec![w, h, d, "format", "type"],
        Len::Bitmap => vec!["width", "height"],
        Len::TextureImage => vec!["target", "level", "format", "type"],
        Len::CompressedTextureImage => vec!["target", "level"],
        Len::ProgramText => vec!["target"],
        Len::Indices => vec!["count", "type"],
        Len::IndexLists => vec!["count", "type", "drawcount"],
        Len::Lists => vec!["n", "type"],
        Len::Map1 => vec!["stride", "order"],
        Len::Map2 => vec!["ustride", "uorder", "vstride", "vorder"],
        _ => vec![],
    }
}

#[test]
fn every_pointer_has_a_length_rule_that_can_be_evaluated() {
    let mut pointers = 0;
    for function in &FUNCTIONS {
        for param in function.params.iter().filter(|param| param.c_type.contains('*')) {
            pointers += 1;
            let place = format!("{}.{}", function.name, param.name);
            assert!(param.shape != Shape::Value || param.handle_kind().is_some(), "{place} has no length rule");
            let is_unsized_input = matches!(param.shape, Shape::In(Len::Driver | Len::DriverImage | Len::AtMost(_)));
            assert!(!is_unsized_input || function.family == Family::Record, "{place} would not be captured");
            for name in parameters_named_by(param.shape) {
                assert!(function.position(name).is_some(), "{place} needs a parameter `{name}`");
            }
        }
    }
    assert!(pointers > 700, "only {pointers} pointers were seen");
}

#[test]
fn every_group_that_a_parameter_names_exists() {
    for function in &FUNCTIONS {
        for param in function.params.iter().chain([&function.result]) {
            if let (Meaning::Enum(group) | Meaning::Bits(group), _) | (_, Shape::In(Len::Attributes(group))) =
                (param.meaning, param.shape)
            {
                assert!(Group::named(group).is_some(), "{}.{} names {group}", function.name, param.name);
            }
        }
    }
}

#[test]
fn the_counts_are_those_of_the_documents() {
    assert_eq!(functions(Family::Cgl).count(), 55);
    assert_eq!(functions(Family::Cgl).filter(|function| function.origins == ["CGL Reference"]).count(), 35);
    assert_eq!(functions(Family::Gl).filter(|function| function.origins[0].starts_with("GL_VERSION")).count(), 858);
    assert_eq!(Group::named("CGLError").unwrap().members.len(), 1 + 18);
}

/// Traces store these ids and argument types. A line may be added, and never changed.
#[test]
fn pinned_function_ids_still_hold() {
    let listing = id_listing();
    let current: std::collections::HashSet<&str> = listing.lines().collect();
    let pinned = include_str!("../generated/function-ids.txt");
    assert!(pinned.lines().count() > 1200);
    for line in pinned.lines() {
        assert!(current.contains(line), "`{line}` changed or went away");
    }
}

#[test]
fn handle_kinds_are_listed_in_order() {
    for (at, (kind, _)) in HandleKind::ALL.iter().enumerate() {
        assert_eq!(*kind as usize, at);
    }
}
