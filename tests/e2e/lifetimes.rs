//! Whatever a program retains, releases and goes on using, each object has one id, and lives while it is referred to.

use cgltrace_api::HandleKind;
use cgltrace_api::cgl::{kCGLBadAddress, kCGLBadContext, kCGLBadDrawable, kCGLBadPixelFormat, kCGLBadValue};
use cgltrace_format::{Handle, Trace};
use cgltrace_tests::{Scratch, compile};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

const FORMAT: usize = 0;
const CONTEXT: usize = 1;
const KINDS: [(char, HandleKind); 3] =
    [('f', HandleKind::PixelFormat), ('c', HandleKind::Context), ('p', HandleKind::PBuffer)];

struct Object {
    /// The references that the program holds.
    held: u32,
    /// The format of a context, which the context retains.
    format: Option<usize>,
}

struct Step {
    argument: String,
    handle: Handle,
    /// For a use: whether the object is still there.
    is_alive: Option<bool>,
}

/// Leaves out the wishes that would retain or release an object which the program does not hold.
fn plan(wishes: &[(char, usize, Index)]) -> Vec<Step> {
    let (mut objects, mut steps): ([Vec<Object>; 3], _) = (Default::default(), Vec::new());
    for &(verb, kind, pick) in wishes {
        let among = if verb == 'n' && kind == CONTEXT { FORMAT } else { kind };
        let at = pick.index(objects[among].len().max(1));
        let held = objects[among].get(at).map(|object| object.held);
        let is_retained = |context: &Object| kind == FORMAT && context.held > 0 && context.format == Some(at);
        let is_alive = held > Some(0) || objects[CONTEXT].iter().any(is_retained);
        match (verb, held) {
            ('n', _) if kind != CONTEXT => objects[kind].push(Object { held: 1, format: None }),
            ('n', Some(1..)) => objects[kind].push(Object { held: 1, format: Some(at) }),
            ('+', Some(1..)) => objects[kind][at].held += 1,
            ('-', Some(1..)) => objects[kind][at].held -= 1,
            ('?', Some(_)) => {}
            _ => continue,
        }
        let id = if verb == 'n' { objects[kind].len() } else { at + 1 } as u32;
        steps.push(Step {
            argument: format!("{verb}{}{at}", KINDS[kind].0),
            handle: Handle { kind: KINDS[kind].1, id },
            is_alive: (verb == '?').then_some(is_alive),
        });
    }
    steps
}

fn wishes() -> impl Strategy<Value = Vec<(char, usize, Index)>> {
    let verb = prop_oneof![2 => Just('n'), 1 => Just('+'), 5 => Just('-'), 4 => Just('?')];
    prop::collection::vec((verb, 0..KINDS.len(), any::<Index>()), 100..300)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 6, max_shrink_iters: 50, rng_seed: RngSeed::Fixed(2007), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn objects_live_as_long_as_their_references(wishes in wishes()) {
        let (scratch, steps) = (Scratch::new(), plan(&wishes));
        let arguments: Vec<&str> = steps.iter().map(|step| step.argument.as_str()).collect();
        scratch.capture("t.cgltrace", &compile("clients/recording/lifetimes.c"), &arguments).success();
        let trace = Trace::read_all(&mut *cgltrace_format::open(&scratch.join("t.cgltrace")).unwrap()).unwrap();
        prop_assert_eq!(trace.calls.len(), steps.len());
        let refusals = [kCGLBadPixelFormat, kCGLBadContext, kCGLBadDrawable, kCGLBadAddress, kCGLBadValue];
        for (call, step) in trace.calls.iter().zip(&steps) {
            prop_assert_eq!(call.args.iter().rev().find_map(|value| value.as_handle()), Some(step.handle));
            let result = call.result.as_int().unwrap_or(0) as i32;
            match step.is_alive {
                Some(false) => prop_assert!(refusals.contains(&result), "{}: {}", step.argument, result),
                _ => prop_assert_eq!(result, 0, "{}", &step.argument),
            }
        }
        scratch.cgltrace(&["replay", "t.cgltrace"]).success();
    }
}
