//! `[[mirror]]`: sides that have to stay in step.

use crate::sandbox::*;

const CONFIG: &str = "[[mirror]]\npaths = [\"/client\", \"/client/aio\"]\n";
const SIDES: [&str; 2] = ["client/core.py", "client/aio/core.py"];

/// `«a|b»` is what the two sides write differently.
const BOTH: &str = r#"import json
import time


class «|Async»Client:
    retries = 3

    «|async »def connect(self, host, port):
        """Opens the connection."""
        self.link = «|await »«|Async»Link.open(host, port, timeout=5)
        if self.link is None:
            raise Refused("«|Async»Client cannot connect")
        self.started = time.time()
        return self.link

    «|async »def send(self, topic, payload):
        body = json.dumps({"topic": topic, "payload": payload})
        «|async »with self.lock:
            «|await »self.link.write(body)
            reply = «|await »self.link.read(1024)
        if len(reply) < 4:
            raise Short(topic, reply)
        return json.loads(reply)

    «|async »def close(self):
        «|await »self.link.write("bye")
        self.link = None
"#;

fn side(both: &str, side: usize) -> String {
    let choice = regex::Regex::new(r"«(.*?)\|(.*?)»").unwrap();
    choice.replace_all(both, format!("${{{}}}", side + 1)).into()
}

fn mirrored(both: &str) -> Sandbox {
    let texts = [0, 1].map(|number| side(both, number));
    Sandbox::repository(&[("clonefind.toml", CONFIG), (SIDES[0], &texts[0]), (SIDES[1], &texts[1])])
}

const EDITS: [(&str, &str); 12] = [
    ("< 4", "<= 4"),
    ("timeout=5", "timeout=10"),
    ("retries = 3", "retries = 4"),
    ("    retries = 3\n", "    retries = 3\n    verbose = False\n"),
    ("import time\n", "import time\nimport zlib\n"),
    ("        self.started = time.time()\n", ""),
    ("cannot connect", "was refused"),
    ("connection.\"\"\"\n", "connection.\"\"\"\n        port = int(port)\n"),
    (
        "        return json.loads",
        "        «|await »self.link.write(\"ack\")\n        return json.loads",
    ),
    (
        "        «|await »self.link.write(\"bye\")\n",
        "        try:\n            «|await »self.link.write(\"bye\")\n        except OSError:\n            pass\n",
    ),
    (
        "        self.link = None\n",
        "        self.link = None\n\n    «|async »def ping(self):\n        «|async »with self.lock:\n            return «|await »self.send(\"ping\", \"«|Async»Client\")\n",
    ),
    (
        "\n    «|async »def close(self):\n        «|await »self.link.write(\"bye\")\n        self.link = None\n",
        "",
    ),
];

/// The text that both sides are made from is the oracle.
fn check(edited: &str, own: usize) {
    let sandbox = mirrored(BOTH);
    sandbox.write(SIDES[own], side(edited, own));
    let run = sandbox.run("--since HEAD --fail-on clones --format json");
    let twins = run.json()["twins"].clone();
    assert!(
        run.status == 1 && items(&twins).iter().all(|twin| twin["mirror"] == true),
        "{edited}{twins}"
    );
    sandbox.run("--since HEAD --format patch -o fix.patch");
    assert_eq!(sandbox.try_git("apply fix.patch").stderr, "", "{edited}{twins}");
    assert_eq!(sandbox.read(SIDES[1 - own]), side(edited, 1 - own));
    sandbox.run("--since HEAD").expect(0);
}

#[test]
fn an_edit_to_either_side_fails_until_its_patch_is_applied() {
    for (from, to) in EDITS {
        assert!(BOTH.contains(from), "{from}");
        (0..2).for_each(|own| check(&BOTH.replace(from, to), own));
    }
}

#[test]
fn any_few_edits_are_carried_over_together() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..10 {
        let edits = rng.choose_multiple(EDITS[..EDITS.len() - 1].iter(), 3);
        check(
            &edits.iter().fold(BOTH.into(), |text: String, (from, to)| text.replace(from, to)),
            rng.usize(..2),
        );
    }
}

/// The oracle knows each function by its seed, whatever its name and place.
#[test]
fn functions_are_paired_in_any_order_and_under_any_names() {
    let (mut rng, mut order) = (fastrand::Rng::with_seed(1), Vec::from_iter(0..200));
    rng.shuffle(&mut order);
    let edited = rng.choose_multiple(0..200, 10);
    let text = |is_other: bool, edited: &[u64]| {
        let one = |(place, &seed): (usize, &u64)| {
            let (name, seed) = if is_other {
                (format!("g{place}"), seed)
            } else {
                (format!("f{}", 500 + place), place as u64)
            };
            let code = crate::samples::function(&name, seed, 4);
            if edited.contains(&seed) { code.replace("(x ", "(-x ") } else { code }
        };
        String::from_iter(order.iter().enumerate().map(one))
    };
    let config = "[[mirror]]\npaths = ['a.c', 'b.c']\n";
    let sandbox = Sandbox::repository(&[
        ("clonefind.toml", config),
        ("a.c", &text(false, &[])),
        ("b.c", &text(true, &[])),
    ]);
    sandbox.write("a.c", text(false, &edited));
    sandbox.run("--since HEAD --format patch -o fix.patch").expect(1);
    sandbox.git("apply fix.patch");
    assert_eq!(sandbox.read("b.c"), text(true, &edited));
}

#[test]
fn every_gate_fails_and_only_exit_zero_lets_it_pass() {
    let sandbox = mirrored(BOTH);
    sandbox.write(SIDES[0], side(BOTH, 0).replace("< 4", "<= 4"));
    sandbox.git("add -A");
    for flags in ["--staged", "hook", "--staged --no-twins --no-cache"] {
        let run = sandbox.run(flags).expect(1).prints("Mirror out of step: client/aio/core.py:21");
        run.prints("| +        if len(reply) <= 4:");
    }
    sandbox.run("--staged --format github").prints("::error file=client/core.py");
    sandbox.run("--staged --exit-zero").expect(0);
}

#[test]
fn a_side_that_made_only_one_of_two_edits_lacks_the_other() {
    let (sandbox, one) = (mirrored(BOTH), BOTH.replace("timeout=5", "timeout=9"));
    sandbox.write(SIDES[0], side(&one.replace("is None", "is False"), 0));
    sandbox.write(SIDES[1], side(&one, 1));
    let report = sandbox.json("--since HEAD");
    let [twin] = items(&report["twins"]) else { panic!("{report}") };
    assert_eq!(place(&twin["region"]), "client/aio/core.py:11-11");
}

#[test]
fn code_of_one_side_and_an_excused_edit_are_free() {
    let own = "\n    def fileno(self):\n        return self.link.socket.fileno() + 0\n";
    let sandbox = mirrored(BOTH);
    sandbox.write(SIDES[0], side(BOTH, 0) + own);
    sandbox.commit();
    for (from, to) in [
        ("+ 0", "+ 1"),
        ("< 4:", "<= 4:  # clonefind: ok"),
        ("        body =", "        # clonefind: ok\n        self.count += 1\n        body ="),
    ] {
        sandbox.write(SIDES[0], (side(BOTH, 0) + own).replace(from, to));
        sandbox.run("--since HEAD").expect(0);
    }
    let with_import = (side(BOTH, 0) + own)
        .replace("+ 0", "+ os.sep")
        .replace("import time", "import os\nimport time");
    sandbox.write(SIDES[0], with_import);
    sandbox.run("--since HEAD").expect(0);
}

#[test]
fn each_of_three_sides_gets_the_edit_in_its_own_names() {
    let code = |name: &str| {
        format!(
            "int {name}_add(struct loop *loop, int fd)\n{{\n    if (fd < 0)\n        return fail(\"{name}_add\");\n    loop->count++;\n    return {name}_sync(loop, fd);\n}}\n"
        )
    };
    let fixed = |name: &str| {
        code(name).replace(
            "    loop->count++;\n",
            &format!("    loop->count++;\n    {name}_wake(loop);\n"),
        )
    };
    let names = ["epoll", "kqueue", "select"];
    let sandbox = Sandbox::repository(&[]);
    sandbox.write("clonefind.toml", "[[mirror]]\npaths = ['epoll.c', 'kqueue.c', 'select.c']\n");
    names.iter().for_each(|name| sandbox.write(format!("{name}.c"), code(name)));
    sandbox.commit();
    sandbox.write("epoll.c", fixed("epoll"));
    sandbox.run("--since HEAD --format patch -o fix.patch").expect(1);
    sandbox.git("apply fix.patch");
    names.iter().for_each(|name| assert_eq!(sandbox.read(&format!("{name}.c")), fixed(name)));
}

#[test]
fn the_sides_clones_are_accepted_and_a_third_copy_is_not() {
    let sandbox = mirrored(&BOTH.replace("«|await »", "").replace("«|async »", ""));
    sandbox.run("").expect(0).prints("Accepted 1 group in the mirror /client, /client/aio");
    sandbox.write("tool.py", sandbox.read(SIDES[0]));
    let report = sandbox.run("--format json").expect(1).json();
    assert!(places(&report).iter().all(|group| group.contains("tool.py")), "{report}");
}

#[test]
fn show_lists_the_drift_and_no_standing_difference() {
    let sandbox = mirrored(&BOTH.replace("< 4", "«<|<=» 4"));
    sandbox.write(SIDES[0], sandbox.read(SIDES[0]) + "\n    def fileno(self):\n        return 3\n");
    let first = sandbox.run("").stdout;
    let id = first.split("--show ").nth(1).unwrap().split(' ').next().unwrap();
    for name in [id, "client/aio"] {
        let run = sandbox.run(&format!("--show {name}")).prints("`send` at client/core.py:16-23");
        let run = run.prints("`<=` where client/core.py:21:23 has `<`").prints("`fileno`");
        run.prints("2 functions are in step, 1 drifted apart, and 1 on one side only");
    }
    assert_eq!(
        sandbox.json("--show client")["mirror"]["drifted"][0]["reference"]["function"],
        "send"
    );
}

#[test]
fn folders_that_mirror_each_other_get_a_table_that_works() {
    use crate::samples::{FIND, TOTAL};
    let files =
        [("a/find.c", FIND), ("b/find.c", FIND), ("a/total.c", TOTAL), ("b/total.c", TOTAL)];
    let (sandbox, paths) = (Sandbox::repository(&files), "paths = [\"/a\", \"/b\"]");
    sandbox.run("").prints(paths);
    sandbox.run("--init").prints(paths);
    sandbox.write("clonefind.toml", format!("[[mirror]]\n{paths}\n"));
    assert!(!sandbox.run("").expect(0).stdout.contains("[[mirror]]"));
}

#[test]
fn a_file_is_followed_when_either_side_or_both_are_renamed() {
    for renamed in [&[0][..], &[1], &[0, 1]] {
        for is_committed in [false, true] {
            let sandbox = mirrored(BOTH);
            sandbox.git("tag start");
            let path = |side| {
                SIDES[side as usize]
                    .replace("core", if renamed.contains(&side) { "link" } else { "core" })
            };
            renamed.iter().for_each(|&side| {
                _ = sandbox.git(&format!("mv {} {}", SIDES[side as usize], path(side)))
            });
            sandbox.run("--since start").expect(0);
            is_committed.then(|| sandbox.commit());
            sandbox.write(path(0), side(BOTH, 0).replace("< 4", "<= 4"));
            sandbox
                .run("--since start")
                .expect(1)
                .prints(&format!("Mirror out of step: {}:21", path(1)));
        }
    }
}

#[test]
fn a_side_that_is_one_file_is_followed_when_that_is_renamed() {
    let sandbox = mirrored(BOTH);
    sandbox.write("clonefind.toml", format!("[[mirror]]\npaths = {:?}\n", SIDES));
    sandbox.commit();
    sandbox.git(&format!("mv {} link.py", SIDES[0]));
    sandbox.write("link.py", side(BOTH, 0).replace("< 4", "<= 4"));
    sandbox.run("--since HEAD").expect(1).prints("Mirror out of step: client/aio/core.py:21");
}

#[test]
fn a_check_on_one_side_is_seen_on_a_line_that_both_change() {
    let (sandbox, both) = (mirrored(BOTH), BOTH.replace("< 4", "< 8"));
    (0..2).for_each(|own| sandbox.write(SIDES[own], side(&both, own)));
    sandbox.run("--since HEAD").expect(0);
    for checked in ["if not reply or len(reply) < 8", "if len(reply) < 8 and self.strict"] {
        sandbox.write(SIDES[0], side(&both.replace("if len(reply) < 8", checked), 0));
        sandbox.run("--since HEAD").expect(1).prints("Mirror out of step: client/aio/core.py:21");
    }
}

#[test]
fn a_file_that_one_side_adds_or_removes_is_reported() {
    let (sandbox, pool) = (mirrored(BOTH), "def size(pool):\n    return len(pool.links) + 1\n");
    sandbox.write("client/pool.py", pool);
    sandbox.git("add -A");
    sandbox
        .run("--staged")
        .expect(1)
        .prints("`client/pool.py` is new, and the other side has no such");
    sandbox.run("--show client").prints("1 on one side only");
    sandbox.write("client/pool.py", format!("# clonefind: ok\n{pool}"));
    sandbox.run("--since HEAD").expect(0);
    ["client/pool.py", "client/aio/pool.py"].iter().for_each(|path| sandbox.write(path, pool));
    sandbox.run("--since HEAD").expect(0);
    sandbox.commit();
    sandbox.git("rm -q client/pool.py");
    sandbox.run("--staged").expect(1).prints("the other side still has `client/aio/pool.py`");
    sandbox.git("rm -q client/aio/pool.py");
    sandbox.run("--staged").expect(0);
}
