//! Takes GL's commands and constants from Khronos's registry.

use std::collections::{HashMap, HashSet};

use roxmltree::{Document, Node};

use crate::description::{Api, Command, Declarator, Group, Text};

type Element = Node<'static, 'static>;

/// The registry's groups that hold flags, or values so small that several names share them.
const USEFUL_GROUPS: &str = "AttribMask ClientAttribMask ClearBufferMask BufferAccessMask UseProgramStageMask \
    SyncObjectMask Boolean PrimitiveType BlendingFactor StencilOp ErrorCode DrawBufferMode";

fn children(parent: Element, tag: Text) -> impl Iterator<Item = Element> {
    parent.children().filter(move |child| child.has_tag_name(tag))
}

fn name(element: Element) -> Text {
    element.attribute("name").expect("the registry names this element")
}

fn declarator(element: Element) -> Declarator {
    let text: String = element.descendants().filter(Node::is_text).filter_map(|node| node.text()).collect();
    Declarator { len: element.attribute("len"), group: element.attribute("group"), ..Declarator::parse(text.leak()) }
}

fn is_desktop(element: &Element) -> bool {
    matches!(element.attribute("api"), None | Some("gl"))
}

/// The names of the `item`s that a version or extension lists under `require` or `remove`.
fn listed(source: Element, list: Text, item: Text) -> impl Iterator<Item = Text> {
    children(source, list).filter(is_desktop).flat_map(move |list| children(list, item)).map(name)
}

fn parse_value(text: &str) -> Option<i64> {
    match text.strip_prefix("0x") {
        Some(hex) => u64::from_str_radix(hex, 16).ok().map(|value| value as i64),
        None => text.parse().ok(),
    }
}

pub fn add_registry(api: &mut Api) {
    let xml = std::str::from_utf8(khronos_api::GL_XML).expect("gl.xml is UTF-8").trim_start_matches('\u{feff}');
    let document: &'static Document = Box::leak(Box::new(Document::parse(xml).expect("gl.xml is XML")));
    let root = document.root_element();
    let nested = |outer: Text, inner: Text| children(root, outer).flat_map(move |list| children(list, inner));

    let values: HashMap<Text, i64> = nested("enums", "enum")
        .filter(is_desktop)
        .filter_map(|element| Some((name(element), parse_value(element.attribute("value")?)?)))
        .collect();
    let group = |name: Text, members: &mut dyn Iterator<Item = Text>| {
        let mut seen = HashSet::new();
        let members = members.filter(|member| seen.insert(*member));
        let members = members.filter_map(|member| Some((member, *values.get(member)?))).collect();
        Group { name, header: "", is_type: false, members, take_value: "" }
    };

    let versions: Vec<Element> = children(root, "feature")
        .filter(|feature| is_desktop(feature) && feature.attribute("number").is_some_and(|number| number <= "4.1"))
        .collect();
    let extensions = api.extensions.iter().map(|wanted| {
        let found = nested("extensions", "extension").find(|extension| name(*extension) == *wanted);
        found.unwrap_or_else(|| panic!("gl.ron: the registry has no {wanted}"))
    });
    let sources: Vec<Element> = versions.iter().copied().chain(extensions).collect();

    let mut core = HashSet::new();
    for &version in &versions {
        core.extend(listed(version, "require", "command").chain(listed(version, "require", "enum")));
        for removed in listed(version, "remove", "command").chain(listed(version, "remove", "enum")) {
            core.remove(removed);
        }
    }

    let definitions: HashMap<Text, Element> = nested("commands", "command")
        .filter_map(|command| Some((declarator(children(command, "proto").next()?).name, command)))
        .collect();
    let mut positions: HashMap<Text, usize> = HashMap::new();
    let mut groups = Vec::new();
    for &source in &sources {
        groups.push(group(name(source), &mut listed(source, "require", "enum")));
        for command in listed(source, "require", "command") {
            let at = *positions.entry(command).or_insert_with(|| {
                let definition = definitions[command];
                api.commands.push(Command {
                    origins: Vec::new(),
                    alias: children(definition, "alias").next().map(name),
                    core: core.contains(command),
                    result: declarator(children(definition, "proto").next().expect("a command has a prototype")),
                    params: children(definition, "param").map(declarator).collect(),
                });
                api.commands.len() - 1
            });
            api.commands[at].origins.push(name(source));
        }
    }

    let taken: Vec<Text> = groups.iter().flat_map(|group| &group.members).map(|member| member.0).collect();
    groups.push(group("CoreProfile", &mut taken.iter().copied().filter(|member| core.contains(member))));
    let taken: HashSet<Text> = taken.into_iter().collect();
    for useful in nested("groups", "group").filter(|it| USEFUL_GROUPS.split_whitespace().any(|one| one == name(*it))) {
        groups.push(group(name(useful), &mut children(useful, "enum").map(name).filter(|one| taken.contains(one))));
    }
    for mut own in std::mem::take(&mut api.groups) {
        match groups.iter_mut().find(|group| group.name == own.name) {
            Some(group) => group.members.append(&mut own.members),
            None => groups.push(own),
        }
    }
    api.groups = groups;
}
