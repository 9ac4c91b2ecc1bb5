//! Drops optional commas and semicolons, and other punctuation that stands by itself.

use super::Stream;
use crate::matching::Class;
use crate::syntax::Marks;
use crate::syntax::language::{Semicolons, Traits};

/// What has been met inside one pair of brackets.
#[derive(Default)]
struct Level {
    is_parenthesis: bool,
    /// A lone comma makes a tuple in it: it is no call, or it is a subscript.
    may_be_tuple: bool,
    commas: usize,
    has_jump: bool,
    has_clause: bool,
    has_arm: bool,
    /// The last comma since an arm's arrow.
    comma_after_arm: Option<usize>,
}

pub(super) fn drop_optional(stream: &mut Stream) {
    let (mut outer, mut level) = (Vec::new(), Level::default());
    for at in 0..stream.tokens.len() {
        let traits = stream.usage(at).traits;
        if traits.is_empty() {
            continue;
        } else if traits.intersects(Traits::OPENER) {
            drop_if_empty(stream, at);
            level.has_clause &= !traits.intersects(Traits::BRACE);
            let is_parenthesis = traits.intersects(Traits::PARENTHESIS);
            let may_be_tuple = match follows_callee(stream, at) {
                true => stream.rules.has_bare_tuples && stream.text(at) == "[",
                false => is_parenthesis,
            };
            outer.push(std::mem::replace(
                &mut level,
                Level { is_parenthesis, may_be_tuple, ..Level::default() },
            ));
        } else if traits.intersects(Traits::CLOSER) {
            level = outer.pop().unwrap_or_default();
        } else if traits.intersects(Traits::COMMA) {
            if outer.is_empty() && stream.rules.has_bare_tuples {
                end_statement_at_line_end(stream, at);
            }
            level.commas += 1;
            level.comma_after_arm = level.has_arm.then_some(at);
            stream.tokens[at].is_dropped |= is_trailing(stream, at, &level);
        } else if traits.intersects(Traits::SEMICOLON) {
            stream.tokens[at].is_dropped |= is_optional_semicolon(stream, at, &level);
            (level.has_jump, level.has_clause) = (false, false);
        } else if traits.intersects(Traits::ARM) {
            level
                .comma_after_arm
                .take()
                .into_iter()
                .for_each(|comma| stream.tokens[comma].is_dropped = true);
            level.has_arm = true;
        } else if traits.intersects(Traits::LEADING) {
            stream.tokens[at].is_dropped |= stream.is(at.wrapping_sub(1), Traits::LEADING_AFTER);
        } else {
            level.has_jump |= traits.intersects(Traits::JUMPS);
            level.has_clause |= traits.intersects(Traits::TRAILING_COMMA_CLAUSE);
        }
    }
}

/// Python's grammar reads `a,` and `b = c` on two lines as one statement.
fn end_statement_at_line_end(stream: &mut Stream, comma: usize) {
    if stream.gap_after(comma).contains('\n') && !stream.gap_after(comma).contains('\\') {
        stream.tokens[comma].marks |= Marks::STATEMENT_END;
        stream.tokens[comma + 1].marks |= Marks::STATEMENT_START;
    }
}

fn follows_callee(stream: &Stream, at: usize) -> bool {
    let before = at.wrapping_sub(1);
    let starts_statement =
        || stream.is_bound(before) && stream.rules.statement_words.has(stream.text(before));
    !stream.is_bound(at)
        && !starts_statement()
        && (stream.class(before) == Some(Class::Name)
            || stream.is(before, Traits::CLOSER | Traits::CALLEES))
}

/// A pattern to search for may end where a closer follows in the code.
fn is_last(stream: &Stream, at: usize) -> bool {
    at > 0 && at + 1 == stream.tokens.len()
}

fn is_trailing(stream: &Stream, at: usize, level: &Level) -> bool {
    let table = stream.rules;
    let makes_tuple = table.lone_comma_makes_tuple
        && level.may_be_tuple
        && level.commas == 1
        && stream.is(at + 1, Traits::CLOSER);
    // As in `x = a,`, and in the array `[a,,]`.
    let ends_tuple =
        table.has_bare_tuples && stream.tokens[at].marks.intersects(Marks::STATEMENT_END);
    let makes_hole = stream.is(at.wrapping_sub(1), Traits::COMMA | Traits::BRACKET);
    if ends_tuple || makes_hole {
        return false;
    }
    is_last(stream, at)
        || (stream.is(at + 1, Traits::TRAILING_COMMA_BEFORE) && !makes_tuple)
        || (level.has_clause && stream.is(at + 1, Traits::BRACE))
}

fn is_optional_semicolon(stream: &Stream, at: usize, level: &Level) -> bool {
    let ends_block = stream.is(at + 1, Traits::CLOSER) || is_last(stream, at);
    match stream.rules.semicolons {
        Semicolons::None => level.has_jump && ends_block,
        Semicolons::BetweenStatements => {
            ends_block || stream.is_bound(at) || stream.is_bound(at + 1)
        }
        Semicolons::OutsideParentheses => !level.is_parenthesis,
    }
}

/// The brackets of `new Cart()`, and the `{" "}` that keeps a blank at the end of a line of JSX.
fn drop_if_empty(stream: &mut Stream, opener: usize) {
    if stream.is(opener, Traits::PARENTHESIS) && stream.is(opener + 1, Traits::CLOSER) {
        // `new Cart().total` is not `new Cart.total`.
        if stream.is(opener + 2, Traits::SUFFIXES) && !stream.is_bound(opener + 2) {
            return;
        }
        let mut name = opener.wrapping_sub(1);
        while stream.class(name) == Some(Class::Name) && stream.text(name.wrapping_sub(1)) == "." {
            name = name.wrapping_sub(2);
        }
        if stream.class(name) == Some(Class::Name)
            && stream.is(name.wrapping_sub(1), Traits::EMPTY_PARENTHESES_AFTER)
        {
            stream.tokens[opener..opener + 2].iter_mut().for_each(|token| token.is_dropped = true);
        }
    } else if stream.rules.has_angle_brackets
        && stream.is(opener + 2, Traits::CLOSER)
        && [stream.text(opener), stream.text(opener + 1)] == ["{", "\" \""]
        && stream.text(opener.wrapping_sub(1)) != "="
    {
        for token in &mut stream.tokens[opener..opener + 3] {
            token.is_dropped = true;
            token.marks.remove(Marks::STATEMENT_START | Marks::STATEMENT_END);
        }
    }
}

/// The braces around a body that is one expression, as in `x => { x + 1 }`.
pub(super) fn drop_optional_braces(stream: &mut Stream) {
    if !stream.rules.listed.intersects(Traits::OPTIONAL_BRACES_AFTER) {
        return;
    }
    // For each open bracket, its place for as long as it may be optional.
    let mut open: Vec<Option<usize>> = Vec::new();
    for at in 0..stream.tokens.len() {
        let traits = stream.usage(at).traits;
        if traits.intersects(Traits::OPENER) {
            let is_body = traits.intersects(Traits::BRACE)
                && stream.is(at.wrapping_sub(1), Traits::OPTIONAL_BRACES_AFTER);
            open.push(is_body.then_some(at));
        } else if traits.intersects(Traits::SEMICOLON) {
            open.last_mut().map(Option::take);
        } else if traits.intersects(Traits::CLOSER)
            && let Some(opener) = open.pop().flatten().filter(|&opener| opener + 1 < at)
        {
            (stream.tokens[opener].is_dropped, stream.tokens[at].is_dropped) = (true, true);
        }
    }
}
