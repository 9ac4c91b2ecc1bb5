//! Turns the editor's addresses into paths and back.
//!
//! Some editors leave `[`, `^` or `é` unescaped. `Uri` refuses that, and the editor may not know its
//! file by another spelling. So such an address is wrapped in a valid one as it comes in, and
//! unwrapped as it goes out.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

const WRAPPER: &str = "clonefind-wrapped:";
const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':');

pub(super) fn wrap_invalid(message: &mut Value) {
    respell(message, &|address| match address.parse::<Uri>() {
        Ok(_) => address.into(),
        Err(_) => format!("{WRAPPER}{}", percent_encode(address.as_bytes(), NON_ALPHANUMERIC)),
    });
}

pub(super) fn unwrap_all(message: &mut Value) {
    respell(message, &|address| unwrapped(address).into());
}

fn unwrapped(address: &str) -> Cow<'_, str> {
    let inside = address.strip_prefix(WRAPPER);
    inside.map_or(address.into(), |inside| percent_decode_str(inside).decode_utf8_lossy())
}

fn respell(value: &mut Value, spell: &dyn Fn(&str) -> String) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| respell(item, spell)),
        Value::Object(fields) => fields.iter_mut().for_each(|field| match (&**field.0, field.1) {
            ("uri" | "rootUri" | "href", Value::String(address)) => *address = spell(address),
            ("changes", Value::Object(by_address)) => {
                let all = std::mem::take(by_address).into_iter();
                by_address.extend(all.map(|(address, edits)| (spell(&address), edits)));
            }
            (_, other) => respell(other, spell),
        }),
        _ => {}
    }
}

/// `None` unless it names a file on this machine.
pub(super) fn path_of(uri: &Uri) -> Option<PathBuf> {
    let address = unwrapped(uri.as_str());
    let rest = address.strip_prefix("file:")?;
    let path = rest.strip_prefix("//localhost").or_else(|| rest.strip_prefix("//")).unwrap_or(rest);
    let path = percent_decode_str(path.strip_prefix('/')?).decode_utf8().ok()?;
    Some(if cfg!(windows) { PathBuf::from(&*path) } else { Path::new("/").join(&*path) })
}

pub(super) fn uri_of(path: &Path) -> Option<Uri> {
    let path = crate::source::path_text(path);
    format!("file:///{}", percent_encode(path.trim_start_matches('/').as_bytes(), RESERVED))
        .parse()
        .ok()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_survives_being_an_address() {
        let path = Path::new("/a b/ü#%?[1].c");
        assert_eq!(path_of(&uri_of(path).unwrap()).unwrap(), path);
        assert_eq!(
            ["untitled:a", "file://host/a"].map(|uri| path_of(&uri.parse().unwrap())),
            [None, None]
        );
    }
}
