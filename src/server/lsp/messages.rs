//! Shows the user each trouble once for as long as it lasts.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::notification::ShowMessage;
use lsp_types::{MessageType, ShowMessageParams};

use super::wire;
use crate::Error;

pub(super) fn warn(text: &str) {
    show(MessageType::WARNING, text);
}

pub(super) fn inform(text: &str) {
    show(MessageType::INFO, text);
}

fn show(typ: MessageType, text: &str) {
    wire::notify::<ShowMessage>(ShowMessageParams { typ, message: format!("clonefind: {text}") });
}

/// What the user has been told about a folder, and still holds.
#[derive(Default)]
pub(super) struct Told {
    error: Option<Error>,
    /// The gists of the warnings of each file's last review.
    warnings: BTreeMap<PathBuf, Vec<String>>,
}

impl Told {
    pub fn failure(&mut self, error: &Error) {
        if self.error.replace(error.clone()).as_ref() != Some(error) {
            show(MessageType::ERROR, &error.to_string());
        }
    }

    /// Takes in the warnings of a review that succeeded.
    pub fn review(&mut self, file: &Path, warnings: &[String], is_open: impl Fn(&Path) -> bool) {
        let gists = Vec::from_iter(warnings.iter().map(|warning| gist(warning)));
        for (warning, gist) in warnings.iter().zip(&gists) {
            if !self.warnings.values().any(|told| told.contains(gist)) {
                warn(warning);
            }
        }
        self.error = None;
        self.warnings.insert(file.into(), gists);
        self.warnings.retain(|file, _| is_open(file));
    }
}

/// A warning without its counts and line numbers, which change as the user types.
fn gist(warning: &str) -> String {
    warning.split([' ', ':']).filter(|word| word.parse::<u64>().is_err()).collect()
}
