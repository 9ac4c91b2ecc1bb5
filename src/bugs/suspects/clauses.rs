//! Says why a leftover is a suspect.

use super::leftovers::{Kind, Leftover};
use crate::bugs::scorer::Sign;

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

    pub fn clause(&self, sign: Sign, signs: &[Sign]) -> Option<String> {
        let found = self.paste.spelling(self.found);
        let is_plain = |text: &str| {
            text.chars().all(|letter| letter.is_alphanumeric() || "_$".contains(letter))
        };
        Some(match sign {
            "counterparts" => "the two names are counterparts".into(),
            "opposite-words" => "the two words are counterparts".into(),
            "parallel" => "the two names are built alike".into(),
            "breaks-mirror" if self.kind == Kind::Name => {
                format!("the source sets `{found}` from `{found}`")
            }
            "breaks-mirror" => "the source has the word on both sides of its assignment".into(),
            "string-spells-name" => "the string spells out the old name".into(),
            "guarded" => format!(
                "the `if` before it tests the new {}",
                if self.kind == Kind::Name { "name" } else { "word" }
            ),
            "overwrites" => "it sets again what the source set".into(),
            "same-change" => {
                let [from, to] =
                    self.same_changes().find(|names| names.iter().all(|name| is_plain(name)))?;
                format!("likewise, `{from}` became `{to}`")
            }
            "only-change" if self.kind != Kind::Repeat && self.same_changes().next().is_none() => {
                "no other name was changed".into()
            }
            "neighbours" => "the two blocks are neighbours".into(),
            "alone" if is_plain(found) && signs.contains(&"apart") => {
                format!("nothing else around it uses `{found}`")
            }
            _ => return None,
        })
    }
}
