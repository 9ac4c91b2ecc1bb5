//! Workspaces that are unusual, change, or go wrong while they are served.

use super::*;

const NEW_COPY: [&str; 1] = ["duplicate-code 2 0"];

impl Editor<'_> {
    /// How many popups so far have had this text.
    fn popups(&self, text: &str) -> usize {
        self.peer.log.iter().filter(|message| is_popup(message, text)).count()
    }

    fn change_folders(&mut self, added: &[&str], removed: &[&str]) {
        let [added, removed] = [added, removed].map(|names| folders(self.sandbox, names));
        let event = json!({ "event": { "added": added, "removed": removed } });
        self.peer.notify("workspace/didChangeWorkspaceFolders", event);
    }
}

fn is_popup(message: &Value, text: &str) -> bool {
    message["method"] == "window/showMessage"
        && message["params"]["message"].as_str().unwrap().contains(text)
}

fn folders(sandbox: &Sandbox, names: &[&str]) -> Value {
    let folder = |name: &&str| json!({ "name": name, "uri": sandbox.address(name) });
    names.iter().map(folder).collect()
}

#[test]
fn a_partial_clone_fetches_what_it_lacks() {
    let origin = Sandbox::repository(&[("lib/a.c", TOTAL), ("b.c", FIND)]);
    let clone = origin.cloned("--filter=blob:none --sparse");
    assert_eq!(brief(&Editor::start(&clone).open("c.c", TOTAL)), NEW_COPY);
}

#[test]
fn a_file_is_reviewed_before_its_folder_exists_unless_that_would_be_ignored() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL), (".gitignore", "build/")]);
    let mut editor = Editor::start(&sandbox);
    assert!(editor.open("build/deep/b.c", TOTAL).is_empty());
    assert_eq!(brief(&editor.open("new/deep/b.c", TOTAL)), NEW_COPY);
    sandbox.write("new/deep/b.c", TOTAL);
    let saved = editor.change("new/deep/b.c", TOTAL);
    assert_eq!(items(&saved[0]["relatedInformation"]).len(), 1);
}

#[test]
fn an_address_with_raw_characters_is_served() {
    for folder in ["[id]", "a^b", "caf\u{e9}", "a b`{c} 100%"] {
        let sandbox = Sandbox::with(&[(&format!("{folder}/a.c"), TOTAL)]);
        let (mut editor, path) =
            (Editor::with(&sandbox, folder, json!({})), format!("{folder}/{folder}.c"));
        assert_eq!(brief(&editor.open(&path, TOTAL)), NEW_COPY);
        let marked = editor.act((&path, 2), "Mark", &path, TOTAL);
        assert!(editor.change(&path, &marked).is_empty(), "{folder}");
    }
}

#[test]
fn folders_may_be_missing_added_and_removed() {
    let sandbox = Sandbox::with(&[("one/a.c", TOTAL), ("two/a.c", FIND)]);
    let params =
        json!({ "workspaceFolders": folders(&sandbox, &["gone", "one"]), "capabilities": {} });
    let mut editor = Editor::initialised(&sandbox, "", params);
    let offered = &editor.peer.log[0]["result"]["capabilities"]["workspace"]["workspaceFolders"];
    assert_eq!(offered["changeNotifications"], true);
    assert_eq!(brief(&editor.open("one/b.c", TOTAL)), NEW_COPY);
    assert_eq!(editor.popups("gone"), 1);
    assert!(editor.open("two/b.c", FIND).is_empty());
    editor.change_folders(&["two"], &["one"]);
    assert!(editor.diagnostics("one/b.c", |_| true).is_empty());
    assert_eq!(brief(&editor.diagnostics("two/b.c", |_| true)), NEW_COPY);
    editor.change_folders(&["one"], &[]);
    assert_eq!(brief(&editor.diagnostics("one/b.c", |_| true)), NEW_COPY);
}

#[test]
fn without_a_folder_nothing_is_indexed() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL)]);
    let mut editor =
        Editor::initialised(&sandbox, "", json!({ "rootUri": null, "capabilities": {} }));
    assert!(editor.open("b.c", TOTAL).is_empty() && editor.open("c.c", FIND).is_empty());
    assert_eq!(editor.ask_at("hover", "b.c", 2), Value::Null);
    assert!(editor.popups("no folder is open") == 1 && !sandbox.cache().exists());
    editor.change_folders(&[""], &[]);
    assert_eq!(brief(&editor.diagnostics("b.c", |_| true)), NEW_COPY);
}

#[test]
fn what_is_not_searched_is_told_once_while_it_lasts() {
    let sandbox = Sandbox::repository(&[("a.c", FIND)]);
    let mut editor = Editor::start(&sandbox);
    editor.open("a.c", "");
    let marker = "// clonefind: off\n";
    for (first, popups) in [(marker, 1), (&format!("\n{marker}"), 1), ("", 1), (marker, 2)] {
        editor.change("a.c", &format!("{first}{TOTAL}"));
        assert_eq!(editor.popups("never closed"), popups, "{first}");
    }
    editor.change("a.c", BINARY);
    assert_eq!([editor.popups("never closed"), editor.popups("a.c is skipped")], [2, 1]);
}

#[test]
fn a_config_is_told_of_each_time_that_it_breaks() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL)]);
    let mut editor = Editor::start(&sandbox);
    editor.open("b.c", TOTAL);
    for times in 1..=2 {
        sandbox.write("clonefind.toml", "min-len = 'long'");
        editor.peer.notify("textDocument/didSave", json!({}));
        assert!(editor.change("b.c", TOTAL).is_empty() && editor.change("b.c", TOTAL).is_empty());
        assert_eq!(editor.popups("clonefind.toml"), times);
        sandbox.write("clonefind.toml", "");
        assert_eq!(brief(&editor.change("b.c", TOTAL)), NEW_COPY);
    }
}

#[test]
fn a_cache_that_cannot_be_written_is_told_of_once() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL)]);
    sandbox.block_cache();
    let mut editor = Editor::start(&sandbox);
    editor.open("b.c", "");
    assert_eq!(brief(&editor.change("b.c", TOTAL)), NEW_COPY);
    assert_eq!(editor.popups("the index is kept in a temporary folder"), 1);
    editor.peer.end();
}

#[test]
fn the_buffer_of_a_moved_file_is_no_copy_of_it() {
    for (from, to, moved) in [("old/a.c", "b.c", "b.c"), ("old", "new", "new/a.c")] {
        let sandbox = Sandbox::repository(&[("old/a.c", TOTAL)]);
        let mut editor = Editor::start(&sandbox);
        editor.open("old/a.c", TOTAL);
        sandbox.git(&format!("mv {from} {to}"));
        assert!(editor.open(moved, TOTAL).is_empty());
        assert_eq!(editor.ask_at("hover", "old/a.c", 2), Value::Null);
        sandbox.write("old/a.c", TOTAL);
        assert_eq!(brief(&editor.diagnostics(moved, |_| true)), NEW_COPY);
    }
}
