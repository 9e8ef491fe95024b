//! Makes a failing list of calls shorter and plainer for as long as it fails.

use std::collections::BTreeSet;

use anyhow::Result;
use cgltrace_api::{Group, Len, Life, Shape};
use cgltrace_format::{Call, Handle, Value};

fn created(call: &Call) -> impl Iterator<Item = Handle> {
    call.values().filter(|(param, _)| param.life == Life::Creates).filter_map(|(_, value)| value.as_handle())
}

/// The list without a range, and without the calls that use what the range made.
fn without(calls: &[Call], range: std::ops::Range<usize>) -> Vec<Call> {
    let (mut gone, mut kept) = (BTreeSet::new(), Vec::new());
    for (at, call) in calls.iter().enumerate() {
        if range.contains(&at) || call.args.iter().filter_map(Value::as_handle).any(|handle| gone.contains(&handle)) {
            gone.extend(created(call));
        } else {
            kept.push(call.clone());
        }
    }
    kept
}

/// The call on the first thread, with no share context, or with one attribute fewer.
fn plainer(call: &Call) -> Vec<Call> {
    let mut forms: Vec<Call> = (call.thread != 0).then(|| call.clone().on_thread(0)).into_iter().collect();
    for (at, (param, value)) in call.info().params.iter().zip(&call.args).enumerate() {
        let mut replace = |value| {
            forms.push(call.clone());
            forms.last_mut().into_iter().zip([value]).for_each(|(form, value)| form.args[at] = value);
        };
        match (param.shape, value.as_ints()) {
            (Shape::In(Len::Attributes(group)), Some(list)) => {
                let (take_value, mut start) = (Group::named(group).map_or(&[][..], |group| group.take_value), 0);
                while let Some(&attribute) = list.get(start).filter(|attribute| **attribute != 0) {
                    let end = (start + 1 + usize::from(take_value.contains(&attribute.into()))).min(list.len());
                    replace(Value::ints(&[&list[..start], &list[end..]].concat()));
                    start = end;
                }
            }
            _ if param.name == "share" && *value != Value::Null => replace(Value::Null),
            _ => {}
        }
    }
    forms
}

/// `fails` says at which call a list fails as the first did, if it does. `calls` ends with its failing call.
pub(crate) fn shrink(
    mut calls: Vec<Call>,
    mut fails: impl FnMut(&[Call]) -> Result<Option<usize>>,
) -> Result<Vec<Call>> {
    let mut adopt = |calls: &mut Vec<Call>, mut candidate: Vec<Call>| -> Result<bool> {
        let at = if candidate.is_empty() { None } else { fails(&candidate)? };
        candidate.truncate(at.map_or(0, |at| at + 1));
        Ok(at.map(|_| *calls = candidate).is_some())
    };
    let mut size = calls.len().div_ceil(2);
    loop {
        let (before, mut end) = (calls.clone(), calls.len().saturating_sub(1));
        // From the end, so that the users of an object go before it does.
        while end > 0 {
            let (start, candidate) = (end.saturating_sub(size), without(&calls, end.saturating_sub(size)..end));
            adopt(&mut calls, candidate)?;
            end = start.min(calls.len() - 1);
        }
        if size > 1 {
            size = size.div_ceil(2).min(calls.len());
            continue;
        }
        let on_one_thread: Vec<Call> = calls.iter().map(|call| call.clone().on_thread(0)).collect();
        if on_one_thread != calls {
            adopt(&mut calls, on_one_thread)?;
        }
        let mut at = 0;
        while let Some(call) = calls.get(at) {
            let mut has_changed = false;
            for form in plainer(call) {
                let candidate = [&calls[..at], &[form], &calls[at + 1..]].concat();
                has_changed = adopt(&mut calls, candidate)?;
                if has_changed {
                    break;
                }
            }
            at += usize::from(!has_changed);
        }
        if calls == before {
            return Ok(calls);
        }
    }
}
