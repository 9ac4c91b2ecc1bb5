//! What the editor tells of itself in `initialize`.
//!
//! `InitializeParams` has hundreds of fields. Reading them all is slow to compile, and would turn
//! an editor away for a mistake in one that does not matter here.

use lsp_types::{PositionEncodingKind, Url, WorkspaceFolder};
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::report::ColumnUnit;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Client {
    pub workspace_folders: Option<Vec<WorkspaceFolder>>,
    pub root_uri: Option<Url>,
    pub root_path: Option<String>,
    capabilities: Map<String, Value>,
}

impl Client {
    fn capability(&self, section: &str, pointer: &str) -> &Value {
        self.capabilities.get(section).and_then(|it| it.pointer(pointer)).unwrap_or(&Value::Null)
    }

    pub fn shows_progress(&self) -> bool {
        self.capability("window", "/workDoneProgress") == true
    }

    pub fn opens_files(&self) -> bool {
        self.capability("window", "/showDocument/support") == true
    }

    pub fn watches_files(&self) -> bool {
        self.capability("workspace", "/didChangeWatchedFiles/dynamicRegistration") == true
    }

    /// The editor lists what it prefers first.
    pub fn encoding(&self) -> (PositionEncodingKind, ColumnUnit) {
        let known = [
            (PositionEncodingKind::UTF16, ColumnUnit::Utf16),
            (PositionEncodingKind::UTF8, ColumnUnit::Utf8),
            (PositionEncodingKind::UTF32, ColumnUnit::CodePoint),
        ];
        let offered = self.capability("general", "/positionEncodings").as_array();
        let if_known = |offered| known.iter().find(|(kind, _)| offered == kind.as_str());
        offered.into_iter().flatten().find_map(if_known).unwrap_or(&known[0]).clone()
    }
}
