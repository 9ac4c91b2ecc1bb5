//! Keeps a `<<` from opening a heredoc that would swallow the rest of the file.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashMap;

use super::Repaired;

static OPENER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"<<([-~]?)(?:(\w+)|'([^'\n]*)'|"([^"\n]*)"|`([^`\n]*)`|['"`])"#)
        .expect("the pattern is valid")
});

pub(super) fn repair(code: &str, unless_after: &[String], repaired: &mut Repaired) {
    let mut openers = OPENER.captures_iter(code).peekable();
    if openers.peek().is_none() {
        return;
    }
    // Where each line stands, by its text, and whether it is at the margin.
    let mut lines: FxHashMap<(&str, bool), Vec<usize>> = FxHashMap::default();
    let mut start = 0;
    for line in code.split_inclusive('\n') {
        lines.entry((line.trim(), false)).or_default().push(start);
        lines.entry((line.trim_end(), true)).or_default().push(start);
        start += line.len();
    }
    let mut body = 0..0;
    for opener in openers {
        let (at, end) = (opener.get_match().start(), opener.get_match().end());
        let name = opener.iter().skip(2).flatten().next().map(|name| name.as_str());
        let terminator = name.and_then(|name| {
            let places = lines.get(&(name, opener[1].is_empty()))?;
            places.get(places.partition_point(|&start| start < at)).copied()
        });
        let before = code[..at].trim_end_matches(' ');
        match terminator {
            _ if unless_after.iter().any(|word| before.ends_with(word)) => {}
            // It is the operator, as in `rows<<row`, and any other operator parses alike.
            None => (at..at + 2).for_each(|at| repaired.put(at, b'|')),
            // The grammar loses its place at a heredoc inside another, so that one stays text.
            Some(_) if body.contains(&at) && is_interpolated(before) => {
                repaired.blank(at..end);
                repaired.put(at, b'0');
            }
            Some(terminator) if !body.contains(&at) => {
                body = code[end..].find('\n').map_or(end, |length| end + length)..terminator;
            }
            Some(_) => {}
        }
    }
}

/// Whether the line so far has an open `#{`.
fn is_interpolated(before: &str) -> bool {
    let last = before.rfind(['\n', '{', '}']);
    last.is_some_and(|at| before[..=at].ends_with("#{"))
}
