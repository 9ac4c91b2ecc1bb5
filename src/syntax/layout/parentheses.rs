//! Drops the parentheses that precedence makes needless, as in `(a && b) || c` or `return (x)`.
//!
//! A pair is needless if the loosest operator inside it binds more tightly than those on either side.

use super::Stream;
use crate::matching::Class;
use crate::syntax::language::{Traits, Usage};

/// Tighter than any operator.
const ATOM: u8 = u8::MAX;
/// How far back the `<` of `f<T>(x)` is looked for.
const LONGEST_TYPE_ARGUMENTS: usize = 32;

/// How far back the `?.` of `(a?.b).c` is looked for.
const LONGEST_CHAIN: usize = 64;

struct Open {
    at: usize,
    /// The operator before it, if it groups and is not part of a call or a keyword's syntax.
    before: Option<Usage>,
    loosest: u8,
}

pub(super) fn drop_redundant(stream: &mut Stream) {
    let (comma, prefix_level) = (stream.rules.usage(","), stream.rules.prefix_level());
    if comma.level == 0 {
        return;
    }
    let statement = Usage { level: 1, traits: Traits::RIGHT_TO_LEFT };
    let mut open: Vec<Open> = Vec::new();
    // The operator that waits for an operand, or `None` after a value.
    let mut waiting = Some(statement);
    for at in 0..stream.tokens.len() {
        let (usage, is_bound) = (stream.usage(at), stream.is_bound(at));
        let before = if is_bound { Some(statement) } else { waiting };
        waiting = None;
        if usage.traits.intersects(Traits::OPENER) {
            // In a list, as in `f(a=(1, 2))`, whatever comes before binds at least as a comma does.
            let is_in_list = open.last().is_some_and(|outer| !stream.is(outer.at, Traits::BRACE));
            let is_raised = |before: &Usage| {
                is_in_list
                    && before.level < comma.level
                    && !before.traits.intersects(Traits::BINDERS)
            };
            let before = before.map(|before| if is_raised(&before) { comma } else { before });
            open.push(Open {
                at,
                before: before.filter(|_| usage.traits.intersects(Traits::PARENTHESIS)),
                loosest: ATOM,
            });
            waiting = Some(comma);
        } else if usage.traits.intersects(Traits::CLOSER) {
            let Some(pair) = open.pop().filter(|pair| is_redundant(stream, pair, at)) else {
                continue;
            };
            (stream.tokens[pair.at].is_dropped, stream.tokens[at].is_dropped) = (true, true);
            open.last_mut()
                .into_iter()
                .for_each(|outer| outer.loosest = outer.loosest.min(pair.loosest));
        } else if let Some(operator) = as_operator(stream, at, before.is_some(), prefix_level) {
            let level =
                if operator.traits.intersects(Traits::BINDERS) { 0 } else { operator.level };
            open.last_mut().into_iter().for_each(|inner| inner.loosest = inner.loosest.min(level));
            waiting = Some(operator);
        }
    }
}

fn as_operator(
    stream: &Stream,
    at: usize,
    expects_operand: bool,
    prefix_level: u8,
) -> Option<Usage> {
    let usage = stream.usage(at);
    if usage.level == 0 && !usage.traits.intersects(Traits::PREFIXES) {
        return None;
    }
    // After a dot, a keyword is a member's name.
    let is_member = stream.text(at).starts_with(char::is_alphabetic)
        && matches!(stream.text(at.wrapping_sub(1)), "." | "?.");
    if is_member || closes_type_arguments(stream, at) {
        None
    } else if usage.traits.intersects(Traits::TIGHTEST_PREFIXES) {
        Some(Usage { level: ATOM - 1, traits: Traits::empty() })
    } else if let Some(whole) = as_negated_operator(stream, at, expects_operand) {
        Some(whole)
    } else if expects_operand && usage.traits.intersects(Traits::PREFIXES) {
        Some(Usage { level: prefix_level, traits: Traits::RIGHT_TO_LEFT })
    } else {
        Some(usage).filter(|usage| usage.level > 0)
    }
}

/// The `not` of `a not in b` and of `a is not b` is half of a comparison.
fn as_negated_operator(stream: &Stream, at: usize, expects_operand: bool) -> Option<Usage> {
    let other = if expects_operand { at.wrapping_sub(1) } else { at + 1 };
    let is_half = stream.is(at, Traits::NEGATION) && stream.is(other, Traits::NEGATABLE);
    is_half.then(|| stream.usage(other))
}

/// Pairs that mean something whatever the operators around them.
fn is_syntax(stream: &Stream, opener: usize, closer: usize) -> bool {
    let (first, is_followed) = (stream.text(opener + 1), !stream.is_bound(closer + 1));
    let starts_body = stream.is_bound(opener) || stream.text(opener.wrapping_sub(1)) == "=>";
    let has_suffix = is_followed && stream.is(closer + 1, Traits::SUFFIXES);
    let is_optional = |at: usize| stream.text(at) == "?.";
    // An object would be a block, and a function a declaration.
    (stream.rules.has_angle_brackets && starts_body && first == "{")
        || (stream.is_bound(opener)
            && !is_followed
            && stream.is(opener + 1, Traits::DECLARING)
            && stream.text(closer - 1) == "}")
        || (has_suffix
            && stream.is(opener + 1, Traits::EMPTY_PARENTHESES_AFTER)
            && !stream.is(closer - 1, Traits::CLOSER))
        || (has_suffix
            && !is_optional(closer + 1)
            && (opener..closer).rev().take(LONGEST_CHAIN).any(is_optional))
}

/// Whether this is the `>` of `f<T>(x)`, after which a call follows.
fn closes_type_arguments(stream: &Stream, at: usize) -> bool {
    let is_logical = |at: usize| stream.is(at, Traits::LOGICAL) || stream.is_bound(at + 1);
    stream.rules.has_angle_brackets
        && stream.is(at + 1, Traits::PARENTHESIS)
        && stream.text(at).bytes().all(|byte| byte == b'>')
        && (0..at)
            .rev()
            .take(LONGEST_TYPE_ARGUMENTS)
            .take_while(|&at| !is_logical(at))
            .any(|at| stream.text(at) == "<")
}

fn is_redundant(stream: &Stream, pair: &Open, closer: usize) -> bool {
    let Some(before) = pair.before.filter(|_| pair.at + 1 < closer) else { return false };
    let after =
        if stream.is_bound(closer + 1) { Usage::default() } else { stream.usage(closer + 1) };
    let after =
        as_negated_operator(stream, closer + 1, false).filter(|_| after.level > 0).unwrap_or(after);
    if is_syntax(stream, pair.at, closer) {
        return false;
    } else if before.traits.intersects(Traits::BINDERS) {
        return after.level > 0 && !after.traits.intersects(Traits::COMMA);
    }
    let is_tag = stream.rules.has_angle_brackets
        && stream.text(pair.at + 1) == "<"
        && stream.class(closer - 1) == Some(Class::Static)
        && stream.text(closer - 1).ends_with('>');
    let inside = if is_tag { ATOM } else { pair.loosest };
    let holds_on_the_left = inside > before.level
        || (inside == before.level && before.traits.intersects(Traits::RIGHT_TO_LEFT));
    let is_tagged = !stream.is_bound(closer + 1) && stream.text(closer + 1).starts_with('`');
    let holds_on_the_right = if is_tagged || after.traits.intersects(Traits::SUFFIXES) {
        inside == ATOM
    } else {
        after.level == 0
            || after.traits.intersects(Traits::ENDS_OPERAND)
            || inside > after.level
            || (inside == after.level
                && !after
                    .traits
                    .intersects(Traits::RIGHT_TO_LEFT | Traits::COMMA | Traits::CHAINED))
    };
    holds_on_the_left && holds_on_the_right
}
