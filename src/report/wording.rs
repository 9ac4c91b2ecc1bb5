//! What an alert says. Users' text is kept apart from ours, so that each format can escape it.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::difference::{Difference, Side};
use super::escape::{code_span, log_safe, shortened};
use super::{CodeCopy, GapKind, Region, Rename, Suspect, Twin, UpstreamCommit};

/// An id is shown by this many digits, which `--show` takes.
pub(super) const ID_DIGITS: usize = 8;
pub(super) const LONGEST_TOKEN: usize = 60;
const LONGEST_PATH: usize = 200;
const MOST_RENAMES: usize = 12;
/// For mismatches, gaps and literals, each.
const MOST_DETAILS: usize = 5;
/// How many other copies a message names where they cannot be links.
pub(crate) const FEW_OTHERS: usize = 5;
/// The most places that a message names besides the other copies.
pub(super) const MOST_OWN_PLACES: usize = 1 + 3 * MOST_DETAILS;

pub(crate) enum Part<'a> {
    Prose(String),
    /// Short, on one line, and safe in a log.
    Code(String),
    /// With a few words on what is there.
    Place(Region<'a>, &'static str),
}

/// Sentences, the first of which can stand alone.
#[derive(Default)]
pub(crate) struct Message<'a> {
    pub parts: Vec<Part<'a>>,
}

impl<'a> Message<'a> {
    pub fn places(&self) -> impl Iterator<Item = (&Region<'a>, &'static str)> {
        self.parts.iter().filter_map(|part| match part {
            Part::Place(region, role) => Some((region, *role)),
            _ => None,
        })
    }

    /// One line that reads the same as plain text and as Markdown.
    pub fn line(&self) -> String {
        self.linked(None)
    }

    /// The same in Markdown, with each place as a link if the files have an `address`.
    pub fn linked(&self, address: Option<&str>) -> String {
        let spell = |part: &Part| match part {
            Part::Prose(prose) => prose.clone(),
            Part::Code(code) => code_span(code),
            Part::Place(region, _) => {
                let (label, path) = (code_span(&place_label(region)), path_in_uri(region.path));
                let lines = format!("L{}-L{}", region.start.line, region.end.line);
                address
                    .map_or(label.clone(), |address| format!("[{label}]({address}{path}#{lines})"))
            }
        };
        self.parts.iter().map(spell).collect()
    }

    pub fn say(&mut self, prose: impl Into<String>) -> &mut Self {
        self.parts.push(Part::Prose(prose.into()));
        self
    }

    fn code(&mut self, text: &str) -> &mut Self {
        self.parts.push(Part::Code(short_code(text)));
        self
    }

    /// Opens with where the alert stands, for a format that has no field for it.
    pub fn at(&mut self, region: Region<'a>) -> &mut Self {
        self.place(region, "This code").say(": ")
    }

    fn place(&mut self, region: Region<'a>, role: &'static str) -> &mut Self {
        self.parts.push(Part::Place(region, role));
        self
    }

    /// A sentence that lists up to `most` of `count` items and counts the rest.
    fn list<T>(
        &mut self,
        label: &str,
        (items, count): (impl IntoIterator<Item = T>, usize),
        most: usize,
        tell: impl Fn(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        for (index, item) in items.into_iter().take(most).enumerate() {
            self.say(if index == 0 { format!(" {label}: ") } else { ", ".into() });
            tell(self, item);
        }
        match count {
            0 => self,
            _ if count > most => self.say(format!(", and {} more.", count - most)),
            _ => self.say("."),
        }
    }

    fn renames(&mut self, label: &str, renames: &[Rename], most: usize) -> &mut Self {
        self.list(label, all(renames), most, |message, Rename { from, to }| {
            message.code(from).say(" → ").code(to)
        })
    }

    pub fn suspect(&mut self, suspect: &Suspect<'a>) -> &mut Self {
        self.code(suspect.found).say(" may be a forgotten rename: ");
        self.say("the code that it was copied from suggests ").code(suspect.expected).say(". ");
        self.place(suspect.paste, "The paste").say(" looks copied from ");
        self.place(suspect.source, "The code that was copied").say(".");
        for (index, clause) in suspect.evidence.iter().enumerate() {
            self.say(if index == 0 { " Evidence: " } else { "; " }).clause(clause);
        }
        self.say(if suspect.evidence.is_empty() { "" } else { "." })
    }

    pub fn commit(&mut self, commit: &UpstreamCommit<'a>) -> &mut Self {
        let (id, tags) = (commit.commit, commit.tags());
        let state =
            if commit.state == super::State::Missing { "is missing here" } else { "needs a look" };
        self.say(format!("Upstream's commit {id:.10} {state} ({tags}): "));
        self.parts.push(Part::Code(log_safe(&shortened(commit.subject, LONGEST_PATH)).into()));
        self.say(".").list(
            "It also edits",
            all(&commit.regions[1..]),
            MOST_DETAILS,
            |message, at| message.place(*at, "Another place that it edits"),
        )
    }

    pub fn twin(&mut self, twin: &Twin<'a>) -> &mut Self {
        if twin.is_of_file {
            self.say("A mirror is out of step: ").clause(&twin.evidence.concat());
            return self.say(".");
        }
        self.say("You changed ");
        match twin.change.function {
            Some(name) => self.code(name),
            None => self.say("this code"),
        };
        self.say("; ");
        if let Some(name) = twin.region.function {
            self.code(name).say(" at ");
        }
        self.place(twin.region, "The copy that was not changed")
            .say(match twin.is_in_mirror {
                true => " is on another side of its mirror, and lacks that edit.",
                false => " has the same code and was not changed.",
            })
            .say(if twin.is_in_mirror { "" } else { " Does it need the same edit?" });
        self.renames("Names", &twin.bijection, MOST_RENAMES);
        let added: Vec<&str> = twin
            .printed_rows()
            .iter()
            .filter_map(|row| row.strip_prefix('+'))
            .map(str::trim)
            .collect();
        self.list("There it would read", all(&added), MOST_DETAILS, |message, line| {
            message.code(line)
        })
    }

    /// Evidence quotes names from the source, so all but plain words are set as code.
    fn clause(&mut self, clause: &str) {
        let is_plain = |word: &str| {
            let word = word.trim_start_matches('(').trim_end_matches([',', ';', ':', '.', ')']);
            word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"'-".contains(&byte))
        };
        for (index, piece) in shortened(clause, 4 * LONGEST_TOKEN).split('`').enumerate() {
            if index % 2 == 1 {
                self.code(piece);
                continue;
            }
            for (index, word) in piece.split(' ').enumerate() {
                self.say(if index == 0 { "" } else { " " });
                if is_plain(word) {
                    self.say(word)
                } else {
                    self.code(word)
                };
            }
        }
    }

    pub fn copy_of(&mut self, copy: &CodeCopy<'a>, original: Region<'a>) -> &mut Self {
        let (kind, edits) = (copy.kind(), copy.counts());
        self.say(match copy.region.is_new {
            true => format!("New {kind} of "),
            false => format!("{}{} of ", kind[..1].to_uppercase(), &kind[1..]),
        });
        self.place(original, "The code that this copies");
        self.say(format!(" ({} tokens{edits}).", copy.region.tokens)).differences(copy)
    }

    fn differences(&mut self, copy: &CodeCopy<'a>) -> &mut Self {
        let mismatches = copy.mismatches.len();
        let gaps = (copy.differences().skip(mismatches), copy.gaps.len());
        let most = MOST_DETAILS.min(mismatches);
        self.list("Mismatches", (copy.differences(), mismatches), most, Message::difference);
        self.list("Gaps", gaps, MOST_DETAILS, Message::difference);
        self.renames("Names", &copy.bijection, MOST_RENAMES);
        self.renames("Literals", &copy.literals, MOST_DETAILS)
    }

    fn difference(&mut self, Difference { copy, reference, gap }: Difference<'a>) -> &mut Self {
        if let (None, Some(here), Some(there)) = (gap, &copy, &reference) {
            self.excerpt(here).say(" for ").excerpt(there);
            return self.say(" at ").place(here.region, "A mismatch");
        }
        let sides = [copy.zip(Some("Only in the copy")), reference.zip(Some("Not in the copy"))];
        for (index, (side, role)) in sides.into_iter().flatten().enumerate() {
            self.say(if index == 0 { "" } else { " and " }).excerpt(&side);
            self.say(format!(" {} at ", role.to_lowercase())).place(side.region, role);
        }
        self.say(if gap == Some(GapKind::Moved) { " (moved)" } else { "" })
    }

    fn excerpt(&mut self, Side { region, code }: &Side) -> &mut Self {
        match code {
            Some(code) => self.code(code),
            None => self.say(counted(region.tokens, "token", "tokens")),
        }
    }

    /// `others` comes with its length.
    pub fn others(
        &mut self,
        others: (impl Iterator<Item = Region<'a>>, usize),
        most: usize,
    ) -> &mut Self {
        self.list("Other copies", others, most, |message, at| message.place(at, "Another copy"))
    }
}

fn all<T>(items: &[T]) -> (&[T], usize) {
    (items, items.len())
}

pub(crate) fn short_code(text: &str) -> String {
    shortened(&log_safe(&shortened(text, LONGEST_TOKEN)), LONGEST_TOKEN).into_owned()
}

/// Short code between backticks, for formats that are not read as Markdown.
pub(super) fn quoted_code(text: &str) -> String {
    format!("`{}`", short_code(text))
}

/// Such as `src/cart.c:3-14`. A very long path loses its start.
pub(super) fn place_label(region: &Region) -> String {
    let path = log_safe(region.path);
    let cut = path.char_indices().rev().nth(LONGEST_PATH).map(|(at, _)| at);
    let path = cut.map_or_else(|| path.to_string(), |at| format!("…{}", &path[at..]));
    format!("{path}:{}", line_range(region))
}

pub(super) fn path_in_uri(path: &str) -> String {
    const RESERVED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    utf8_percent_encode(path, RESERVED).to_string()
}

/// Makes a note into a sentence.
pub(super) fn sentence(note: &str) -> String {
    format!("This report has {note}.")
}

pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// Leaves out what there is none of.
pub(super) fn each_counted(kinds: &[(usize, &str, &str)]) -> Vec<String> {
    let present = kinds.iter().filter(|(count, ..)| *count > 0);
    present.map(|&(count, one, many)| counted(count, one, many)).collect()
}

/// Such as `1,270`.
pub(super) fn thousands(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", thousands(number / 1000), number % 1000),
    }
}

/// Such as `3-14`, or `3` for one line.
pub(super) fn line_range(region: &Region) -> String {
    let (first, last) = (region.start.line, region.end.line);
    if first == last { first.to_string() } else { format!("{first}-{last}") }
}

impl CodeCopy<'_> {
    /// Such as ", 1 mismatch, 2 gaps", or nothing.
    fn counts(&self) -> String {
        let edits = [(self.distance, "mismatch", "mismatches"), (self.gaps.len(), "gap", "gaps")];
        each_counted(&edits).iter().map(|edit| format!(", {edit}")).collect()
    }

    /// Such as "exact copy" or "renamed copy, 1 mismatch".
    pub(super) fn headline(&self) -> String {
        format!("{}{}", self.kind(), self.counts())
    }

    /// The headline with its colon, and the first renames after it, as in `a → b, 3 more`.
    pub(super) fn in_brief(&self, most: usize) -> [String; 2] {
        let pair =
            |Rename { from, to }: &Rename| format!("{} → {}", short_code(from), short_code(to));
        let listed = bounded(self.renames(), most, pair).join(", ");
        [self.headline() + if listed.is_empty() { "" } else { ": " }, listed]
    }
}

/// Some of a list, and how many more there are.
pub(super) fn bounded<T>(
    items: impl IntoIterator<Item = T>,
    most: usize,
    spell: impl Fn(T) -> String,
) -> Vec<String> {
    let mut items = items.into_iter();
    let mut listed = Vec::from_iter(items.by_ref().take(most).map(spell));
    let more = items.count();
    listed.extend((more > 0).then(|| format!("{more} more")));
    listed
}
