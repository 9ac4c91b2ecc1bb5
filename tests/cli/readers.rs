//! Reads each format back as its consumer would, and holds trees that several tests scan.

use serde_json::Value;

use crate::samples::{TOTAL, renamed_total};
use crate::sandbox::{Sandbox, items};

pub const ALERT_FORMATS: [&str; 4] = ["sarif", "gitlab", "rdjson", "github"];
pub const ALL_FORMATS: [&str; 9] =
    ["text", "json", "sarif", "gitlab", "rdjson", "github", "cpd-xml", "markdown", "html"];

/// The eighth line has `width` for `height`.
pub const WITH_SUSPECT: &str = include_str!("../../fixtures/shop/label.c");
/// Flags under which `with_gap` joins its pieces.
pub const GAP_FLAGS: &str = "--max-gap 30 --min-len 18";

#[cfg(unix)]
pub const HOSTILE_NAME: &str =
    " ::a,b%20 [x](1) {0}|`@team` ##[error]<&\"--\u{1b}[31m\n::stop-commands::é.c";
#[cfg(unix)]
pub const HOSTILE_STRING: &str = "\"]]></script>`@all`|f[1](0){0}##[error]\u{1b}[2J\u{202e}%0A\"";

#[derive(Debug)]
pub struct Alert {
    /// `path:first-last`.
    pub place: String,
    pub message: String,
    pub fingerprint: Option<String>,
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no string"))
}

pub fn alerts(format: &str, report: &str) -> Vec<Alert> {
    if format == "github" {
        return report
            .lines()
            .filter(|line| !line.starts_with("::notice"))
            .map(annotation)
            .collect();
    }
    let (list, pointers) = match format {
        "sarif" => (
            "/runs/0/results",
            [
                "/locations/0/physicalLocation/artifactLocation/uri",
                "/locations/0/physicalLocation/region/startLine",
                "/locations/0/physicalLocation/region/endLine",
                "/message/text",
                "/partialFingerprints",
            ],
        ),
        "gitlab" => (
            "",
            [
                "/location/path",
                "/location/lines/begin",
                "/location/lines/end",
                "/description",
                "/fingerprint",
            ],
        ),
        _ => (
            "/diagnostics",
            [
                "/location/path",
                "/location/range/start/line",
                "/location/range/end/line",
                "/message",
                "/none",
            ],
        ),
    };
    let alert = |item: &Value| {
        let [path, first, last, message, fingerprint] = pointers.map(|at| item.pointer(at));
        Alert {
            place: format!("{}:{}-{}", text(path.unwrap()), first.unwrap(), last.unwrap()),
            message: text(message.unwrap()).into(),
            fingerprint: fingerprint.map(Value::to_string),
        }
    };
    let report: Value = serde_json::from_str(report).unwrap();
    items(report.pointer(list).unwrap()).iter().map(alert).collect()
}

fn annotation(line: &str) -> Alert {
    let (command, message) = line.strip_prefix("::").unwrap().split_once("::").unwrap();
    let properties = command.split_once(' ').unwrap().1;
    let property = |key| properties.split(',').find_map(|pair| pair.strip_prefix(key)).unwrap();
    let place = format!("{}:{}-{}", property("file="), property("line="), property("endLine="));
    Alert { place, message: message.into(), fingerprint: None }
}

impl Sandbox {
    pub fn alerts(&self, format: &str, arguments: &str) -> Vec<Alert> {
        alerts(format, &self.run(&format!("--format {format} {arguments}")).expect(1).stdout)
    }
}

pub fn alert_places(alerts: &[Alert]) -> Vec<&str> {
    alerts.iter().map(|alert| alert.place.as_str()).collect()
}

/// The elements of an XML report that have a name.
pub fn elements<'a>(document: &'a roxmltree::Document, name: &str) -> Vec<roxmltree::Node<'a, 'a>> {
    document.descendants().filter(|node| node.has_tag_name(name)).collect()
}

/// A group of three, in which `src/b.c` is renamed and has a mismatch on line 5.
pub fn three_copies() -> Sandbox {
    let changed = renamed_total().replace("<= 0", "< 0");
    Sandbox::repository(&[("src/a.c", TOTAL), ("src/b.c", &changed), ("src/c.c", TOTAL)])
}

/// `b.c` has one more statement, on line 7.
pub fn with_gap() -> Sandbox {
    let longer = TOTAL.replace("continue;\n", "continue;\n        audit(count);\n");
    Sandbox::with(&[("a.c", TOTAL), ("b.c", &longer)])
}

#[cfg(unix)]
pub fn hostile_code() -> String {
    let statement = format!("puts({HOSTILE_STRING}); /*\n  ::error::]]]>\u{85}\n##[group] */");
    TOTAL.replace("continue;", &statement)
}

#[cfg(unix)]
pub fn hostile() -> Sandbox {
    use std::os::unix::ffi::OsStrExt;

    let plain =
        crate::samples::renamed(TOTAL, &[("sum", "amount")]).replace("continue;", "puts(\"\");");
    let sandbox = Sandbox::with(&[(HOSTILE_NAME, &hostile_code()), ("plain.c", &plain)]);
    sandbox.write(format!("z/{HOSTILE_NAME}"), hostile_code());
    sandbox.write(format!("suspect{HOSTILE_NAME}"), WITH_SUSPECT);
    sandbox.write(format!("binary{HOSTILE_NAME}"), "\0\0\0\0");
    sandbox.write(std::ffi::OsStr::from_bytes(b"latin\xe9.c"), hostile_code());
    sandbox
}
