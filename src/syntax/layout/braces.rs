//! Drops the braces around a body that is one expression, as in `x => { x + 1 }`.

use super::Stream;
use crate::syntax::layout_rules::Traits;

pub(super) fn drop_optional(stream: &mut Stream) {
    if !stream.usages.iter().any(|usage| usage.traits.intersects(Traits::BEFORE_OPTIONAL_BRACES)) {
        return;
    }
    // For each open bracket, its place for as long as it may be optional.
    let mut open: Vec<Option<usize>> = Vec::new();
    for at in 0..stream.tokens.len() {
        let traits = stream.usage(at).traits;
        if traits.intersects(Traits::OPENER) {
            let is_body = traits.intersects(Traits::BRACE)
                && stream.is(at.wrapping_sub(1), Traits::BEFORE_OPTIONAL_BRACES);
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
