//! Says why a leftover is a suspect.

use super::leftovers::{Kind, Leftover};
use crate::find::suspects::scorer::Sign;

fn times(count: usize) -> String {
    match count {
        1 => "once".into(),
        2 => "twice".into(),
        _ => format!("{count} times"),
    }
}

impl Leftover<'_> {
    pub fn the_change(&self) -> String {
        let [from, to] = match self.kind {
            Kind::Name => [self.paste.spelling(self.found).into(), self.expected.clone()],
            _ => [&self.change.from, &self.change.to].map(|words| words.join(" ")),
        };
        let stayed = match self.times_kept {
            1 => "stayed only here".into(),
            count => format!("stayed {}, first here", times(count)),
        };
        let changed = times(self.changed.len());
        match self.kind {
            Kind::Name => format!("`{from}` became `{to}` {changed}, and {stayed}"),
            Kind::Repeat => {
                format!("it repeats the code before it, and the file also has `{}`", self.expected)
            }
            Kind::Axis => format!("the paste is for the other axis, and `{from}` {stayed}"),
            Kind::Words => {
                format!("`{from}` became `{to}` {changed} within names or strings, and {stayed}")
            }
        }
    }

    pub fn clause(&self, sign: Sign) -> Option<String> {
        let found = self.paste.spelling(self.found);
        let is_plain = |text: &str| {
            text.chars().all(|letter| letter.is_alphanumeric() || "_$".contains(letter))
        };
        let what = if self.kind == Kind::Name { "name" } else { "word" };
        Some(match sign {
            "kin" => format!("the two {what}s are counterparts"),
            "parallel" => "the two names are built alike".into(),
            "guarded" => format!("the `if` before it tests the new {what}"),
            "only-change" if self.kind != Kind::Repeat => match self.same_changes().next() {
                None => "no other name was changed".into(),
                Some([from, to]) if is_plain(from) && is_plain(to) => {
                    format!("likewise, `{from}` became `{to}`")
                }
                Some(_) => return None,
            },
            "neighbours" => "the two blocks are neighbours".into(),
            "alone" if is_plain(found) && self.surroundings().overlap(self.paste.source) == 0 => {
                format!("nothing else around it uses `{found}`")
            }
            _ => return None,
        })
    }
}
