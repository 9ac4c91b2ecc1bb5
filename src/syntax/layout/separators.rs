//! Puts a token between two statements that would otherwise read as one, as `return` and `f()` do.
//!
//! It stands for a line end and for a `;` alike, so a formatter's choice between them changes nothing.

use super::Stream;
use crate::matching::Class;
use crate::syntax::Marks;
use crate::syntax::builder::{Lexed, STATEMENT_END};
use crate::syntax::language::Traits;

/// Stands for the blank of Ruby's `f [1]` and `f -1`, which pass an argument.
const BLANK: &str = "<blank>";

pub(super) fn insert_needed(stream: &mut Stream) {
    if !stream.rules.listed.intersects(Traits::CONTINUES) {
        return;
    }
    let (mut places, mut openers) = (Vec::new(), Vec::new());
    for at in 0..stream.tokens.len().saturating_sub(1) {
        openers.extend(stream.is(at, Traits::OPENER).then_some(at));
        let opener = openers.pop_if(|_| stream.is(at, Traits::CLOSER));
        let ends_head = opener.is_some_and(|opener| {
            stream.is(opener, Traits::PARENTHESIS)
                && stream.is(opener.wrapping_sub(1), Traits::CONTROLS)
        });
        let is_in_block = || openers.last().is_none_or(|&opener| stream.is(opener, Traits::BRACE));
        let is_line_start = stream.is(at + 1, Traits::STARTS_LINE)
            && !ends_head
            && is_value(stream, at)
            && stream.gap_after(at).contains('\n')
            && is_in_block();
        let is_spaced = openers.last().is_some_and(|&opener| {
            !stream.rules.spaced_lists.0.is_empty()
                && stream.rules.spaced_lists.has(stream.text(opener))
        });
        if is_spaced {
            places.extend(between_elements(stream, at).map(|name| (at, name)));
        } else if is_line_start
            || (is_between_statements(stream, at, ends_head)
                && (ends_head || would_run_on(stream, at)))
        {
            places.push((at, STATEMENT_END));
        } else if stream.rules.calls_without_parentheses
            && stream.class(at) == Some(Class::Name)
            && stands_apart(stream, at)
        {
            places.push((at, BLANK));
        }
    }
    if places.is_empty() {
        return;
    }
    // From the back, so that each token moves once.
    let mut end = stream.tokens.len();
    stream.tokens.resize(end + places.len(), stream.tokens[0]);
    let mut symbols = [None; 2];
    for (earlier, (at, text)) in places.into_iter().enumerate().rev() {
        let symbol = *symbols[usize::from(text == BLANK)]
            .get_or_insert_with(|| stream.symbol(Class::Static, text));
        let token = stream.tokens[at];
        let marks = token.marks.difference(Marks::DEFINITION_BOUND | Marks::STATEMENT_START);
        stream.tokens.copy_within(at + 1..end, at + earlier + 2);
        stream.tokens[at + earlier + 1] =
            Lexed { symbol, written: symbol, start: token.end, marks, ..token };
        end = at + 1;
    }
}

fn is_value(stream: &Stream, at: usize) -> bool {
    stream.tokens[at].symbol.is_parameter() || stream.is(at, Traits::CLOSER)
}

/// A block has no start of its own, and the head of Ruby's `if a` no end.
fn is_between_statements(stream: &Stream, last: usize, ends_head: bool) -> bool {
    let has_ended = stream.tokens[last].marks.intersects(Marks::STATEMENT_END);
    match stream.tokens[last + 1].marks.intersects(Marks::STATEMENT_START) {
        true => {
            has_ended
                || (stream.rules.calls_without_parentheses
                    && !ends_head
                    && is_value(stream, last)
                    && !(stream.tokens[last].marks | stream.tokens[last + 1].marks)
                        .intersects(Marks::DEFINITION_START))
        }
        false => has_ended && stream.text(last + 1) == "{",
    }
}

fn would_run_on(stream: &Stream, last: usize) -> bool {
    let (next, table) = (last + 1, stream.rules);
    let is_name = |at: usize| stream.class(at) == Some(Class::Name);
    if stream.tokens[last].start == stream.tokens[last].end {
        return false;
    }
    stream.is(last, Traits::OPEN_ENDED | Traits::COMMA)
        || stream.is(next, Traits::CONTINUES)
        || (stream.class(next) == Some(Class::String) && stream.text(next).starts_with(['`', '/']))
        || (table.calls_without_parentheses && is_name(last) && !stream.is(next, Traits::CONTROLS))
        || (table.has_infix_names && is_name(next) && stream.is_bound(next + 1))
        || (table.has_infix_names
            && is_name(last)
            && !stream.is_bound(last)
            && is_value(stream, last - 1))
}

/// What the gap after a token of a matrix stands for.
fn between_elements(stream: &Stream, last: usize) -> Option<&'static str> {
    let starts_value =
        stream.tokens[last + 1].symbol.is_parameter() || stream.is(last + 1, Traits::CONTINUES);
    let gap = stream.gap_after(last);
    match is_value(stream, last) && starts_value {
        true if gap.contains('\n') && !gap.trim_start().starts_with("...") => Some(STATEMENT_END),
        true => stands_apart(stream, last).then_some(BLANK),
        false => None,
    }
}

/// Whether the blank after a token keeps the next from going on with it.
fn stands_apart(stream: &Stream, last: usize) -> bool {
    stream.is(last + 1, Traits::CONTINUES)
        && !stream.gap_after(last).is_empty()
        && match stream.text(last + 1) {
            "[" | "(" => true,
            "-" | "+" | "*" | "&" | "::" => stream.gap_after(last + 1).is_empty(),
            _ => false,
        }
}
