//! Findings past the cap, which are only counted.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::sync::Arc;

use express_runtime::Severity;

use crate::Finding;
use crate::topics::Topics;

/// Findings of one code and rule.
pub(crate) struct Omitted {
    pub severity: Severity,
    pub code: Cow<'static, str>,
    pub rule: Option<Cow<'static, str>>,
    /// Judged by the rule alone, where the instances are not known.
    pub topic: Arc<str>,
    pub count: usize,
}

impl Omitted {
    pub fn from_runtime(omitted: &express_runtime::Omitted, topics: &Topics<'_>) -> Omitted {
        let (code, rule) = (omitted.code, omitted.rule.as_deref().unwrap_or_default());
        Omitted {
            severity: code.severity(),
            code: code.name().into(),
            rule: omitted.rule.clone(),
            topic: topics.decide(code, rule, rule.split('.').next().unwrap_or(rule)).into(),
            count: omitted.count,
        }
    }
}

/// Keeps at most `most` findings, errors first and then the earliest, and counts the rest.
/// Those that the baseline has are neither counted against the cap nor dropped.
pub(crate) fn cap(findings: &mut Vec<Finding>, most: Option<usize>, omitted: &mut Vec<Omitted>) {
    let Some(most) = most else { return };
    let mut order: Vec<_> = (0..findings.len()).filter(|&at| !findings[at].is_known).collect();
    order.sort_by_key(|&at| Reverse(findings[at].severity));
    let mut is_kept = vec![true; findings.len()];
    for at in order.into_iter().skip(most) {
        let Finding { severity, code, rule, topic, .. } = findings[at].clone();
        match omitted.iter_mut().find(|it| it.code == code && it.rule == rule) {
            Some(same) => same.count += 1,
            None => omitted.push(Omitted { severity, code, rule, topic, count: 1 }),
        }
        is_kept[at] = false;
    }
    let mut is_kept = is_kept.into_iter();
    findings.retain(|_| is_kept.next() == Some(true));
}
