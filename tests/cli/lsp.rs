//! `--lsp`. tests/clients drives it with a real editor.

mod troubles;

use serde_json::{Value, json};

use crate::peer::Peer;
use crate::samples::*;
use crate::sandbox::*;

const SLIP: &str = "void copy(struct size *to, const struct size *from)\n{\n    to->width = from->width;\n    to->height = from->width;\n}\n";

struct Editor<'a> {
    peer: Peer,
    sandbox: &'a Sandbox,
    version: i32,
}

impl<'a> Editor<'a> {
    fn start(sandbox: &'a Sandbox) -> Self {
        Editor::with(sandbox, "", json!({}))
    }

    fn with(sandbox: &'a Sandbox, folder: &str, capabilities: Value) -> Self {
        let root = sandbox.address(folder);
        Editor::initialised(sandbox, "", json!({ "rootUri": root, "capabilities": capabilities }))
    }

    fn initialised(sandbox: &'a Sandbox, flags: &str, params: Value) -> Self {
        let mut peer = Peer::start(sandbox, &format!("--lsp {flags}"));
        assert_eq!(peer.ask("initialize", params)["error"], Value::Null);
        peer.notify("initialized", json!({}));
        Editor { peer, sandbox, version: 0 }
    }

    fn uri(&self, path: &str) -> String {
        self.sandbox.address(path)
    }

    /// The server answers in this spelling.
    fn standard_uri(&self, path: &str) -> String {
        lsp_types::Url::parse(&self.uri(path)).unwrap().into()
    }

    fn diagnostics(&mut self, path: &str, is_ready: impl Fn(&Value) -> bool) -> Vec<Value> {
        let uri = self.standard_uri(path);
        let published = self
            .peer
            .wait_for(|message| message["params"]["uri"] == uri && is_ready(&message["params"]));
        items(&published["params"]["diagnostics"]).into()
    }

    fn open(&mut self, path: &str, text: &str) -> Vec<Value> {
        let document =
            json!({ "uri": self.uri(path), "languageId": "c", "version": 0, "text": text });
        self.peer.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.diagnostics(path, |_| true)
    }

    fn send_change(&mut self, path: &str, change: Value) {
        self.version += 1;
        let document = json!({ "uri": self.uri(path), "version": self.version });
        self.peer.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    fn change(&mut self, path: &str, text: &str) -> Vec<Value> {
        self.send_change(path, json!({ "text": text }));
        let version = self.version;
        self.diagnostics(path, |published| published["version"] == version)
    }

    fn ask_at(&mut self, method: &str, path: &str, line: u32) -> Value {
        let (start, end) =
            (json!({ "line": line, "character": 6 }), json!({ "line": line, "character": 99 }));
        let params = json!({ "textDocument": { "uri": self.uri(path) }, "position": start, "range": { "start": start, "end": end }, "context": { "diagnostics": [], "includeDeclaration": true } });
        self.peer.ask(&format!("textDocument/{method}"), params)["result"].take()
    }

    /// The ASCII `text` of `target` after an action that is offered on a line of `path`.
    fn act(&mut self, (path, line): (&str, u32), title: &str, target: &str, text: &str) -> String {
        let actions = self.ask_at("codeAction", path, line);
        let action = items(&actions)
            .iter()
            .find(|action| action["title"].as_str().unwrap().starts_with(title))
            .unwrap();
        let mut result = String::from(text);
        for edit in items(&action["edit"]["changes"][self.standard_uri(target)]).iter().rev() {
            let [start, end] = ["start", "end"].map(|side| {
                let [line, column] = ["line", "character"]
                    .map(|key| edit["range"][side][key].as_u64().unwrap() as usize);
                text.split_inclusive('\n').take(line).map(str::len).sum::<usize>() + column
            });
            result.replace_range(start..end, edit["newText"].as_str().unwrap());
        }
        result
    }
}

/// Each as its rule, severity and first line.
fn brief(diagnostics: &[Value]) -> Vec<String> {
    let brief = |one: &Value| {
        format!(
            "{} {} {}",
            one["code"].as_str().unwrap(),
            one["severity"],
            one["range"]["start"]["line"]
        )
    };
    diagnostics.iter().map(brief).collect()
}

#[test]
fn a_paste_in_the_buffer_is_a_warning_and_an_old_clone_a_hint() {
    let files = [("a.c", TOTAL), ("b.c", FIND), ("c.c", FIND)];
    for sandbox in [Sandbox::repository(&files), Sandbox::with(&files)] {
        let (mut editor, pasted) = (Editor::start(&sandbox), format!("{FIND}{}", renamed_total()));
        assert_eq!(brief(&editor.open("b.c", FIND)), ["duplicate-code 4 0"]);
        let found = editor.change("b.c", &pasted);
        assert_eq!(brief(&found), ["duplicate-code 2 12", "duplicate-code 4 0"]);
        assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], editor.uri("a.c"));
        assert!(
            editor.ask_at("hover", "b.c", 14)["contents"]["value"]
                .as_str()
                .unwrap()
                .contains("`items` → `rows`")
        );
        assert_eq!(editor.ask_at("definition", "b.c", 14)[0]["uri"], editor.uri("a.c"));
        assert_eq!(editor.ask_at("references", "b.c", 2)[0]["uri"], editor.uri("c.c"));
        assert_eq!(editor.ask_at("definition", "b.c", 2), Value::Null);
        let marked = editor.act(("b.c", 14), "Mark", "b.c", &pasted);
        assert_eq!(brief(&editor.change("b.c", &marked)), ["duplicate-code 4 0"]);
        assert_eq!(sandbox.read("b.c"), FIND);
        editor.peer.ask("shutdown", Value::Null);
        editor.peer.notify("exit", Value::Null);
        assert_eq!(editor.peer.end(), Some(0));
    }
}

#[test]
fn a_suspect_can_be_corrected_or_marked() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL)]);
    let mut editor = Editor::start(&sandbox);
    assert_eq!(brief(&editor.open("unsaved.c", SLIP)), ["forgotten-rename 3 3"]);
    let [corrected, marked] =
        ["Change", "Mark"].map(|title| editor.act(("unsaved.c", 3), title, "unsaved.c", SLIP));
    assert!(
        corrected.contains("to->height = from->height;")
            && marked.contains("\n    // clonefind: ok\n    to->height")
    );
    assert!(
        editor.change("unsaved.c", &corrected).is_empty()
            && editor.change("unsaved.c", &marked).is_empty()
    );
}

#[test]
fn an_edit_can_be_carried_to_its_twin() {
    let twin = renamed(TOTAL, &[("total", "grand_total"), ("items", "rows")]);
    let sandbox = Sandbox::repository(&[("a.c", TOTAL), ("b.c", &twin)]);
    let mut editor = Editor::start(&sandbox);
    assert_eq!(brief(&editor.open("a.c", &TOTAL.replace("<= 0", "< 0")))[0], "missed-twin 3 4");
    let patched = editor.act(("a.c", 4), "Make this edit in grand_total", "b.c", &twin);
    assert_eq!(patched, twin.replace("<= 0", "< 0"));
    editor.open("b.c", &patched);
    assert_eq!(brief(&editor.diagnostics("a.c", |_| true)), ["duplicate-code 4 0"]);
}

#[test]
fn columns_are_in_the_encoding_that_the_editor_chose() {
    let sandbox = Sandbox::with(&[("a.c", &format!("/*é😀*/ {TOTAL}"))]);
    for (encoding, width) in [("utf-8", 11), ("utf-16", 8), ("utf-32", 7)] {
        let mut editor = Editor::with(
            &sandbox,
            "",
            json!({ "general": { "positionEncodings": ["utf-7", encoding] } }),
        );
        assert_eq!(editor.peer.log[0]["result"]["capabilities"]["positionEncoding"], encoding);
        editor.open("b.c", "/*😀é*/ /**/");
        let at = json!({ "line": 0, "character": width });
        editor.send_change("b.c", json!({ "range": { "start": at, "end": at }, "text": TOTAL }));
        let found = &editor.diagnostics("b.c", |published| published["version"] == 1)[0];
        assert_eq!(
            [
                &found["range"]["start"],
                &found["relatedInformation"][0]["location"]["range"]["start"]
            ],
            [&at; 2]
        );
    }
}

#[test]
fn changes_to_files_the_config_and_the_baseline_are_noticed_unasked() {
    let sandbox = Sandbox::repository(&[("a.c", FIND), (".gitignore", "ignored.c")]);
    let mut editor = Editor::start(&sandbox);
    assert!(editor.open("ignored.c", FIND).is_empty() && editor.open("b.c", TOTAL).is_empty());
    let mut next = || brief(&editor.diagnostics("b.c", |_| true));
    sandbox.write("c.c", TOTAL);
    assert_eq!(next(), ["duplicate-code 2 0"]);
    sandbox.write("b.c", TOTAL);
    sandbox.run("--write-baseline base");
    sandbox.write("clonefind.toml", "baseline = 'base'");
    assert_eq!(next(), ["duplicate-code 4 0"]);
    sandbox.write("clonefind.toml", "exclude = ['c.c']");
    assert!(next().is_empty());
    sandbox.write("clonefind.toml", "min-len = 'long'");
    let told = editor.peer.wait_for(|message| message["method"] == "window/showMessage");
    assert!(told["params"]["message"].as_str().unwrap().contains("clonefind.toml"));
}

#[test]
fn nothing_outside_the_folder_is_compared() {
    let sandbox = Sandbox::repository(&[("app/a.c", FIND), ("lib/b.c", TOTAL)]);
    let mut editor = Editor::with(&sandbox, "app", json!({}));
    assert!(editor.open("app/c.c", TOTAL).is_empty() && editor.open("lib/d.c", FIND).is_empty());
    assert_eq!(brief(&editor.change("app/c.c", FIND)), ["duplicate-code 2 0"]);
}

#[test]
fn indexing_shows_progress_only_once_the_editor_accepts_its_token() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL)]);
    let refusal = json!({ "code": -32603, "message": "no" });
    for (key, value, expected) in
        [("result", Value::Null, &["begin", "report", "end"][..]), ("error", refusal, &[])]
    {
        let sandbox = sandbox.cloned("");
        let mut editor =
            Editor::with(&sandbox, "", json!({ "window": { "workDoneProgress": true } }));
        let asked = editor.peer.wait_for(|it| it["method"] == "window/workDoneProgress/create");
        editor
            .peer
            .send_text(&json!({ "jsonrpc": "2.0", "id": asked["id"], key: value }).to_string());
        editor.open("b.c", TOTAL);
        let steps = editor.peer.log.iter().filter_map(|it| it["params"]["value"]["kind"].as_str());
        assert_eq!(Vec::from_iter(steps), expected);
    }
}

#[test]
fn a_burst_of_edits_gets_few_reviews() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL)]);
    let mut editor = Editor::with(&sandbox, "", json!({}));
    editor.open("b.c", "");
    (0..200).for_each(|length| {
        editor.send_change("b.c", json!({ "text": FIND.repeat(20) + &TOTAL[..length] }))
    });
    assert_eq!(brief(&editor.change("b.c", TOTAL)), ["duplicate-code 2 0"]);
    let log = &editor.peer.log;
    assert!(log.iter().filter(|message| message["params"]["diagnostics"].is_array()).count() < 100);
}

#[test]
fn bad_requests_and_broken_code_get_answers() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL)]);
    assert_eq!(
        Peer::start(&sandbox, "--lsp").ask("shutdown", Value::Null)["error"]["code"],
        -32002
    );
    let mut editor = Editor::start(&sandbox);
    for text in ["{]", "[]"] {
        editor.peer.send_text(text);
        editor.peer.wait_for(|message| message.to_string().contains("ignored a malformed message"));
    }
    assert_eq!(editor.peer.ask("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.peer.ask("textDocument/hover", json!(7))["error"]["code"], -32602);
    editor.peer.notify("textDocument/didOpen", json!({ "textDocument": 7 }));
    assert_eq!(editor.ask_at("hover", "closed.c", 0), Value::Null);
    assert!(editor.open("b.c", "\0}{ \"").is_empty());
    assert_eq!(
        brief(&editor.change("b.c", &format!("{TOTAL} int f( {{ \""))),
        ["duplicate-code 2 0"]
    );
    assert_eq!(editor.peer.end(), Some(1));
}

#[test]
fn any_function_of_the_buffer_offers_its_similar_ones_and_the_pick_is_opened() {
    let sandbox = Sandbox::with(&[("a.c", &[FIND, TOTAL].concat()), ("b.c", "")]);
    let mut editor =
        Editor::with(&sandbox, "", json!({ "window": { "showDocument": { "support": true } } }));
    editor.open("b.c", &format!("int limit;\n{}", crate::similar::REWRITTEN));
    assert_eq!(editor.ask_at("codeAction", "b.c", 0), json!([]));
    let command = editor.ask_at("codeAction", "b.c", 4)[0]["command"].take();
    let answer = editor.peer.ask("workspace/executeCommand", command);
    assert_eq!(answer["result"][0]["title"], "total in a.c:13");
    let offer = editor.peer.wait_for(|message| message["method"] == "window/showMessageRequest");
    editor.peer.send_text(
        &json!({ "jsonrpc": "2.0", "id": offer["id"], "result": offer["params"]["actions"][0] })
            .to_string(),
    );
    let opened = editor.peer.wait_for(|message| message["method"] == "window/showDocument");
    assert_eq!(opened["params"]["uri"], editor.uri("a.c"));
    assert_eq!(opened["params"]["selection"]["start"]["line"], 12);
    for arguments in [json!([editor.uri("b.c"), 0]), json!(["file:///gone.c", 1]), json!(7)] {
        let command = json!({ "command": "clonefind.similar", "arguments": arguments });
        assert!(editor.peer.ask("workspace/executeCommand", command)["error"].is_object());
    }
}
