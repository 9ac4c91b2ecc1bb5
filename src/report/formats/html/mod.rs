//! One page that needs no other file.
//!
//! The page holds an index of all findings as JSON, and their code in gzipped packs that its script
//! opens on demand. `script/types.js` describes both.

mod code;
mod index;
mod shares;

use std::io::{self, Write};

use super::json::json_line;
use crate::report::alerts::describe_left_out;
use crate::report::{Notes, Presentation, Report};

/// For groups and for suspects, each.
const MOST_LISTED: usize = 25_000;

const HEAD: &str = include_str!("head.html");
const BODY: &str = include_str!("body.html");
const STYLES: [&str; 6] = [
    include_str!("style/theme.css"),
    include_str!("style/frame.css"),
    include_str!("style/overview.css"),
    include_str!("style/families.css"),
    include_str!("style/findings.css"),
    include_str!("style/code.css"),
];
/// Each module comes after those that it imports.
const MODULES: [&str; 22] = [
    include_str!("script/dom.js"),
    include_str!("script/data.js"),
    include_str!("script/route.js"),
    include_str!("script/names.js"),
    include_str!("script/history.js"),
    include_str!("script/families.js"),
    include_str!("script/folders.js"),
    include_str!("script/pairs.js"),
    include_str!("script/treemap.js"),
    include_str!("script/tiles.js"),
    include_str!("script/overview.js"),
    include_str!("script/code.js"),
    include_str!("script/between.js"),
    include_str!("script/comparison.js"),
    include_str!("script/position.js"),
    include_str!("script/filters.js"),
    include_str!("script/group.js"),
    include_str!("script/list.js"),
    include_str!("script/clones.js"),
    include_str!("script/suspects.js"),
    include_str!("script/twins.js"),
    include_str!("script/main.js"),
];

pub(super) fn write(
    report: &Report,
    presentation: &Presentation,
    out: &mut dyn Write,
) -> io::Result<Notes> {
    write!(out, "{HEAD}<style>\n{}</style>\n{BODY}", STYLES.concat())?;
    let lacking = |count: usize| count.saturating_sub(MOST_LISTED);
    let groups = (lacking(report.groups.len()), "clone group", "clone groups");
    let why = format!("the page lists at most {MOST_LISTED}");
    let mut notes =
        Notes::from_iter(describe_left_out(lacking(report.suspicions.len()), groups, &why));
    notes.extend(code::write_packs(report, out)?);

    let index = json_line(&index::of(report, presentation, &notes))?.get().replace('<', r"\u003c");
    writeln!(out, r#"<script type="application/json" id="index">{index}</script>"#)?;
    // An inline script cannot import, so the modules are joined into one.
    writeln!(out, r#"<script type="module">"#)?;
    let lines = MODULES.iter().flat_map(|module| module.lines());
    for line in lines.filter(|line| !line.starts_with("import ")) {
        writeln!(out, "{line}")?;
    }
    writeln!(out, "</script>")?;
    Ok(notes)
}
