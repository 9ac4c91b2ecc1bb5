//! `--mcp` and `--format agent`. tests/clients drives the server with the official SDK.

use serde_json::{Value, json};

use crate::peer::Peer;
use crate::samples::*;
use crate::sandbox::*;

fn start(sandbox: &Sandbox, arguments: &str) -> Peer {
    initialised(Peer::start(sandbox, &format!("--mcp {arguments}")))
}

fn initialised(mut peer: Peer) -> Peer {
    let client = json!({ "name": "test", "version": "1" });
    peer.ask(
        "initialize",
        json!({ "protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": client }),
    );
    peer.notify("notifications/initialized", json!({}));
    peer
}

/// The answer, or the tool's error.
fn call(peer: &mut Peer, name: &str, arguments: Value) -> Result<String, String> {
    let result = &peer.ask("tools/call", json!({ "name": name, "arguments": arguments }))["result"];
    let text = result["content"][0]["text"].as_str().unwrap().into();
    if result["isError"] == true { Err(text) } else { Ok(text) }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in:\n{text}"));
}

#[test]
fn find_existing_gives_the_signature_of_a_renamed_or_edited_copy() {
    let python = "def clamp(value,\n          low: int = 0, high=9) -> int:\n    return max(low, min(value, high))\n";
    let sandbox = Sandbox::with(&[("a.c", &[FIND, TOTAL, FLUSH].concat()), ("b.py", python)]);
    let mut peer = start(&sandbox, "");
    let mut find = |code: &str, language| {
        call(&mut peer, "find_existing", json!({ "code": code, "language": language }))
    };
    let expected = [
        "a.c:13-22 in `total`",
        "signature: long total(const struct line *items, int count)\n",
        "rows → items",
    ];
    assert_has(&find(&renamed_total(), "c").unwrap(), &expected);
    assert_has(
        &find(&renamed_total().replace("    return", "    log(\"sum\", amount);\n    return"), "c")
            .unwrap(),
        &expected,
    );
    let short = "def limit(x, a: int = 0, b=9) -> int:\n    return max(a, min(x, b))";
    assert_has(
        &find(short, "py").unwrap(),
        &["signature: def clamp(value, low: int = 0, high=9) -> int:\n"],
    );
    assert_has(&find(&function("f", 1, 5), "c").unwrap(), &["None of 2 files has this code.\n"]);
    assert_has(&find("+", "c").unwrap_err(), &["no word"]);
    assert_eq!(find(&renamed_total(), "c").unwrap().matches("in `total`").count(), 1);
    assert_has(&find(TOTAL, "cobol").unwrap_err(), &["unknown language"]);
}

#[test]
fn find_existing_gives_a_whole_signature_and_takes_none_for_a_copy() {
    let head =
        "function pick<T extends { id: string }>(rows: T[], key: string, limit: number): T[]";
    let body = "return rows.filter((row) => row.id.startsWith(key)).slice(0, limit);";
    let sandbox = Sandbox::with(&[("a.ts", &format!("{head} {{ {body} }}\n"))]);
    let mut peer = start(&sandbox, "");
    let mut find = |body: &str| {
        let code = format!("{} {{ {body} }}", head.replace("pick", "choose"));
        call(&mut peer, "find_existing", json!({ "code": code, "language": "ts" })).unwrap()
    };
    assert_has(&find(body), &["renamed copy", &format!("signature: {head}\n")]);
    let other = find("throw new Error();");
    assert!(!other.contains("renamed copy"), "{other}");
}

#[test]
fn find_existing_takes_a_description_a_signature_or_code_that_is_written_anew() {
    let sandbox = Sandbox::with(&[("a.c", &[FIND, TOTAL, FLUSH].concat())]);
    let mut peer = start(&sandbox, "");
    let mut find = |arguments| call(&mut peer, "find_existing", arguments);
    for arguments in [
        json!({ "description": "Sums the prices of an order's items" }),
        json!({ "code": "long totals(struct line *)", "language": "c" }),
        json!({ "code": crate::similar::REWRITTEN, "language": "c", "description": "adds up" }),
    ] {
        assert_has(
            &find(arguments).unwrap(),
            &[" 1. a.c:13-22 in `total`", "signature: long total("],
        );
    }
    assert_has(&find(json!({ "description": "flushing" })).unwrap(), &[" 1. a.c:23-33"]);
    assert_has(
        &find(json!({ "description": "Parses the JPEG header of an item", "language": "c" }))
            .unwrap(),
        &["Nothing is like it."],
    );
    assert_has(&find(json!({ "code": TOTAL })).unwrap_err(), &["`language`"]);
    assert_has(&find(json!({})).unwrap_err(), &["no word"]);
}

#[test]
fn check_changes_follows_the_disk_and_show_clone_gives_the_code() {
    let sandbox = Sandbox::repository(&[
        ("a.c", TOTAL),
        ("b.c", &TOTAL.replace("total", "other")),
        ("c.c", FIND),
    ]);
    let mut peer = start(&sandbox, "");
    assert_eq!(call(&mut peer, "check_changes", json!({})).unwrap(), "Nothing new in 3 files.\n");
    sandbox.write("a.c", TOTAL.replace("<= 0", "< 0"));
    sandbox.write("d.c", FIND.replace("slot ", "place ").replace("[slot]", "[place]"));
    let answer = call(&mut peer, "check_changes", json!({})).unwrap();
    assert_has(
        &answer,
        &[
            "b.c:5 in `other` lacks the edit at a.c:5",
            "c.c:1-12 in `find`, d.c:1-12 in `find` (new)",
        ],
    );
    assert_eq!(answer, sandbox.run("--since HEAD --format agent").expect(1).stdout);
    sandbox.commit();
    assert_eq!(call(&mut peer, "check_changes", json!({ "since": "HEAD~1" })).unwrap(), answer);
    let id = &answer.split("clone ").nth(1).unwrap()[..8];
    assert_has(
        &call(&mut peer, "show_clone", json!({ "id": id })).unwrap(),
        &["10|     table->misses++;", "slot → place"],
    );
    assert_has(
        &call(&mut peer, "check_changes", json!({ "since": "--output=x" })).unwrap_err(),
        &["no commit is named"],
    );
}

#[test]
fn lists_are_bounded_and_keep_to_the_folder_and_its_rules() {
    let sandbox = Sandbox::repository(&[
        ("lib/a.c", TOTAL),
        ("app/a.c", TOTAL),
        ("app/clonefind.toml", "exclude = ['x*']\noutput = 'out'"),
    ]);
    for (seed, name) in (0..14).flat_map(|seed| ["f", "g", "x"].map(|name| (seed, name))) {
        sandbox.write(format!("app/{name}{seed}/{name}{seed}.c"), function(name, seed, 6));
    }
    let mut peer = start(&sandbox, "app --no-cache");
    let mut list = |arguments| call(&mut peer, "list_clones", arguments);
    let all = list(json!({})).unwrap();
    assert_has(&all, &["In 29 files: 14 families of clones.", "Left out: 4 families"]);
    assert_eq!(list(json!({ "limit": 2 })).unwrap().matches("clone ").count(), 2);
    assert_has(&list(json!({ "path": "f3" })).unwrap(), &["g3/g3.c", ": 1 family"]);
    for path in ["../lib", "/etc", "missing"] {
        assert_has(&list(json!({ "path": path })).unwrap_err(), &["no such file or folder"]);
    }
    assert!(
        !all.contains("lib/") && !sandbox.path("app/out").exists() && !sandbox.cache().exists()
    );
}

#[test]
fn bad_calls_get_errors_and_the_server_goes_on() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL)]);
    let mut peer = start(&sandbox, "");
    for line in ["{]", "hello", r#"{"id": 1"#] {
        peer.send_text(line);
    }
    assert!(peer.ask("tools/call", json!({ "name": "rewrite" }))["error"].is_object());
    for (tool, arguments) in [
        ("show_clone", json!({})),
        ("show_clone", json!({ "id": "" })),
        ("list_clones", json!({ "limit": -1 })),
        ("check_changes", json!({})),
    ] {
        assert!(call(&mut peer, tool, arguments).is_err(), "{tool}");
    }
    assert!(call(&mut peer, "list_clones", json!({ "wait_for_previous": true })).is_ok());
    assert_eq!(items(&peer.ask("tools/list", json!({}))["result"]["tools"]).len(), 4);
    assert_eq!(peer.end(), Some(0));
    sandbox.run("--mcp missing").fails_with("missing");
}

#[test]
fn check_changes_fetches_what_a_partial_clone_lacks() {
    let origin = Sandbox::repository(&[("lib/a.c", TOTAL), ("b.c", FLUSH)]);
    origin.write("b.c", TOTAL);
    origin.commit();
    for flags in ["--filter=blob:none", "--filter=blob:none --sparse", "--filter=tree:0"] {
        let clone = origin.cloned(flags);
        let answer = call(&mut start(&clone, ""), "check_changes", json!({ "since": "HEAD~1" }));
        assert_has(&answer.unwrap(), &["b.c:1-10 in `total` (new)"]);
    }
}

#[test]
fn show_clone_outlives_the_ref_of_an_earlier_check() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL)]);
    sandbox.git("branch base");
    sandbox.write("b.c", TOTAL);
    let mut peer = start(&sandbox, "");
    let answer = call(&mut peer, "check_changes", json!({ "since": "base" })).unwrap();
    sandbox.git("branch -D base");
    let mut show = |id: &str| call(&mut peer, "show_clone", json!({ "id": id }));
    assert_has(&show(&answer["clone ".len()..][..8]).unwrap(), &["long sum = 0;"]);
    assert_has(&show("00000000").unwrap_err(), &["no single finding", "`base`"]);
}

#[test]
fn check_changes_tells_what_it_could_not_search() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL)]);
    (0..12).for_each(|number| sandbox.write(format!("b{number}.c"), BINARY));
    let answer = call(&mut start(&sandbox, ""), "check_changes", json!({})).unwrap_err();
    assert_has(&answer, &["b0.c is skipped", "11 more"]);
}

#[cfg(unix)]
#[test]
fn a_temporary_cache_is_removed_however_the_server_ends() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL)]);
    sandbox.block_cache();
    for (flags, signal) in [("--no-cache", Some("TERM")), ("", Some("HUP")), ("--no-cache", None)] {
        let temporary = tempfile::tempdir().unwrap();
        let folders = || temporary.path().read_dir().unwrap().count();
        let mut command = sandbox.clonefind(&format!("--mcp {flags}"));
        let mut peer = initialised(Peer::of(command.env("TMPDIR", temporary.path())));
        let answer = call(&mut peer, "list_clones", json!({})).unwrap();
        assert_eq!((folders(), answer.contains("cannot be written")), (1, flags.is_empty()));
        let status = match signal {
            Some(name) => peer.signal(name).code(),
            None => peer.end(),
        };
        assert_eq!((folders(), status), (0, signal.is_none().then_some(0)));
    }
}
