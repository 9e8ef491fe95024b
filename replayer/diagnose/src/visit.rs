//! One call, with all that a check needs to look at it and to report.

use cgltrace_api::NameKind;
use cgltrace_engine::Scene;
use cgltrace_format::{Call, Handle};

use crate::ask::Ask;
use crate::causes::Causes;
use crate::findings::{At, Draft, Findings, Id};
use crate::traits::Traits;

/// An object by the first context of its share group, and its name in the trace.
pub type Object = (Option<Handle>, NameKind, u32);

pub struct Visit<'v, 'p, 'a> {
    pub at: At<'v>,
    pub traits: Traits,
    pub scene: &'v mut Scene<'p, 'a>,
    pub findings: &'v mut Findings,
    pub causes: &'v mut Causes,
}

impl<'v, 'a> Visit<'v, '_, 'a> {
    pub fn call(&self) -> &'v Call {
        self.at.call
    }

    /// An argument that is a name or a constant.
    pub fn uint(&self, name: &str) -> u32 {
        self.call().int(name).unwrap_or(0) as u32
    }

    pub fn ask(&self) -> Ask<'a> {
        Ask { gl: self.scene.gl(), table: self.scene.table() }
    }

    pub fn report(&mut self, draft: Draft) -> Id {
        self.findings.add(self.at, draft)
    }

    pub fn object(&mut self, kind: NameKind, recorded: u32) -> Object {
        (self.scene.share_group(), kind, recorded)
    }

    pub fn live_object(&mut self, kind: NameKind, live: u32) -> Object {
        let recorded = self.scene.recorded_name(kind, live);
        self.object(kind, recorded)
    }

    /// The bound object that the call works on.
    pub fn subject(&mut self) -> Option<Object> {
        let kind = self.traits.works_on?;
        let live = self.ask().bound(kind, self.uint("target"))?;
        Some(self.live_object(kind, live))
    }

    /// What the trace calls a context.
    pub fn context_name(&self, context: Option<Handle>) -> String {
        context.map_or("an unknown context".to_owned(), |context| self.findings.printer().handle(context))
    }
}
