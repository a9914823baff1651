//! Runs the rules on a file, and then places, suppresses and sorts what they report.

use fcheck_sema::File;
use fcheck_sema::semantics::Semantics;
use fcheck_syntax::MAX_PROBLEMS;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::policy::Policy;
use crate::rule::Rule;
use crate::rules::{encoding, limit, syntax};
use crate::suppressions::Suppressions;
use crate::{dispatch, levels, slips, syntax_errors};

/// In position order.
pub fn diagnostics<'db>(
    sema: &'db Semantics<'db>,
    policy: &'db Policy,
    file: File,
) -> Vec<Diagnostic> {
    let _span = tracing::debug_span!("report", path = ?sema.path(file)).entered();
    let mut cx = Context::new(sema, file, policy);
    let suppressions = Suppressions::of(&cx);
    cx.has_suppressions = !suppressions.is_empty();
    let diagnostics = match run_rules(&mut cx) {
        Some(reported) => finish(&cx, reported, &suppressions),
        None => vec![limit::too_many_problems()],
    };
    sema.remember_reads(&cx.facts, cx.neighbours);
    diagnostics
}

/// `None` if the file has too many problems to list.
fn run_rules(cx: &mut Context<'_>) -> Option<Vec<Diagnostic>> {
    if cx.facts.finding_count() + cx.facts.syntax_errors().count() > MAX_PROBLEMS {
        return None;
    }
    // The order matters. Syntax errors silence what is near them, and the names that problems are
    // about are not also called unused.
    syntax_errors::report(cx);
    if let Some(notice) = cx.sema.notice(cx.file) {
        cx.report(encoding::check_notice(cx, notice));
        cx.report(limit::check_notice(notice));
    }
    if cx.sema.is_definitions(cx.file) {
        syntax::in_definitions(cx);
    } else {
        dispatch::problems(cx);
        cx.diagnostics.extend(slips::merged(std::mem::take(&mut cx.slips)));
        for check_file in Rule::all().filter_map(|rule| rule.check_file) {
            check_file(cx);
        }
    }
    (cx.diagnostics.len() <= MAX_PROBLEMS).then(|| std::mem::take(&mut cx.diagnostics))
}

fn finish(
    cx: &Context<'_>,
    mut diagnostics: Vec<Diagnostic>,
    suppressions: &Suppressions<'_>,
) -> Vec<Diagnostic> {
    diagnostics.sort_by(|a, b| {
        let place = |it: &Diagnostic| (it.primary.range.start(), it.severity);
        place(a).cmp(&place(b)).then_with(|| a.rule.position().cmp(&b.rule.position()))
    });
    diagnostics.retain(|it| it.severity == Severity::Error || !cx.syntax_errors.may_explain(it));
    suppressions.apply(cx, &mut diagnostics);
    let language = cx.facts.top_level.tree.language();
    levels::apply(cx.policy, language, levels::once_for_each_name(diagnostics))
}
