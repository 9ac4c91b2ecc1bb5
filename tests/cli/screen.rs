//! The first screen, `--top`, `--show` and `--focus`.

use crate::readers::WITH_SUSPECT;
use crate::samples::*;
use crate::sandbox::*;

pub fn with_many_families(count: u64) -> Sandbox {
    let sandbox = Sandbox::new();
    for seed in 0..count {
        let code = |name: &str| function(&format!("{name}{seed}"), seed, 6);
        sandbox.write(format!("{seed}.c"), code("one") + &code("two"));
    }
    sandbox
}

fn on_terminal(sandbox: &Sandbox, flags: &str) -> String {
    let mut script = sandbox.command("script");
    let command = format!("{PROGRAM} {flags} 2>/dev/null");
    script.args(["-qec", &command, "/dev/null"]).env("NO_COLOR", "1");
    Run::of(&mut script).expect(1).stdout.replace('\r', "")
}

#[test]
#[cfg_attr(windows, ignore = "needs `script`")]
fn a_terminal_gets_one_screen_with_which_piped_output_ends() {
    let sandbox = with_many_families(30);
    (0..9).for_each(|number| sandbox.write(format!("damaged{number}.ipynb"), "{"));
    sandbox.write("z.c", WITH_SUSPECT);
    let (screen, piped) = (on_terminal(&sandbox, ""), sandbox.run("").stdout);
    assert!(screen.lines().count() <= 40 && !screen.contains("Clone 1:"), "{screen}");
    assert!(
        screen.contains("(10 of 30 that are worth it)") && screen.contains("and 8 more, which"),
        "{screen}"
    );
    assert_eq!(piped.matches(" tokens in 2 places (").count(), 30);
    assert!(
        piped.contains(screen.split("Suspect").next().unwrap())
            && screen.contains("1 | void one0(")
    );
    assert_eq!(on_terminal(&sandbox, "--top 0").matches(": saves ").count(), 30);
}

#[test]
fn top_keeps_the_first_families_and_the_whole_summary() {
    let sandbox = with_many_families(5);
    let (all, top) = (sandbox.json(""), sandbox.json("--top 2"));
    for kind in ["families", "groups"] {
        assert_eq!(items(&top[kind]), &items(&all[kind])[..2]);
    }
    assert_eq!((&top["summary"], sandbox.json("--top 0")), (&all["summary"], all.clone()));
}

#[test]
fn show_takes_the_start_of_any_id_and_says_what_a_helper_would_take() {
    let copy = renamed_total().replace("price", "cost").replace("* 2", "* 3").replace("<=", "<");
    let sandbox = Sandbox::with(&[("a.c", TOTAL), ("b.c", &copy), ("z.c", WITH_SUSPECT)]);
    let report = sandbox.json("");
    let show = |kind: &str| {
        sandbox.run(&format!("--show {}", &report[kind][0]["id"].as_str().unwrap()[..6]))
    };
    for kind in ["families", "groups"] {
        let run = show(kind).prints("a.c:1-10 beside b.c:1-10").prints(
            "  long helper(const struct line *items, int count, arg1, arg2)\nWhat differs between the copies:\n  \
             line 5: `<=` or `<`\n  arg1, at line 7: `price` or `cost`\n  arg2, at line 9: `2` or `3`\n",
        );
        assert!(!run.stdout.contains("z.c"));
    }
    assert!(!show("suspects").prints("Suspect: z.c:8").prints("!!!!!").stdout.contains("a.c"));
    sandbox.run("--show nothing").fails_with("`nothing` is no id");
    let many = with_many_families(17);
    let errors =
        "0123456789abcdef".chars().map(|digit| many.run(&format!("--show {digit}")).stderr);
    assert!(errors.collect::<String>().contains("give more of one"));
}

#[test]
fn show_gives_bots_the_helper_and_says_when_the_clone_is_gone() {
    let body = "    total = 0\n    for line in order.lines:\n        if line.is_void:\n            return None\n        \
                total += line.price * line.count * rate\n    count = len(order.lines) - order.voided(total, 1)\n";
    let code = |name: &str, end: &str| {
        format!("def {name}(order, rate):\n    {name}.check(rate, *[1])\n{body}    {end}\n")
    };
    let first = code("bill", "return total").replace("bill.check(rate, *[1])", "pass");
    let sandbox = Sandbox::with(&[("a.py", &first), ("b.py", &code("quote", "print(count)"))]);
    let show = format!("--show {}", sandbox.json("")["groups"][0]["id"].as_str().unwrap());
    let expected = serde_json::json!({
        "inputs": ["order", "rate"],
        "outputs": ["total", "count"],
        "exits": ["return"],
        "signature": "def helper(order, rate): … return total, count",
    });
    assert_eq!(sandbox.json(&show)["groups"][0]["helper"], expected);
    sandbox.run(&format!("{show} --format agent")).prints("def helper(order, rate)");
    sandbox.write("b.py", "");
    sandbox.run(&show).expect(0).prints("No such clone is left.");
}

#[test]
fn focus_compares_with_the_whole_tree_and_reports_what_touches_a_path() {
    let sandbox = Sandbox::with(&[
        ("a.c", TOTAL),
        ("new/b.c", TOTAL),
        ("c.c", FIND),
        ("newer/d.c", FIND),
        ("e.c", FLUSH),
    ]);
    assert_eq!(places(&sandbox.json("--focus new")), ["a.c:1-10 new/b.c:1-10"]);
    assert_eq!(places(&sandbox.json("--focus new --focus c.c")).len(), 2);
    for format in ["text", "markdown"] {
        let has_share =
            |flags| sandbox.run(&format!("--format {format} {flags}")).stdout.contains("%)");
        assert_eq!([has_share(""), has_share("--focus new")], [true, false], "{format}");
    }
    sandbox.run("--focus e.c").expect(0);
    sandbox.run("--focus gone.c").fails_with("gone.c");
    sandbox.run("new --focus c.c").fails_with("outside the scanned paths");
}

#[test]
fn a_suspect_in_tests_comes_after_the_clones() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL), ("b.c", TOTAL), ("tests/z.c", WITH_SUSPECT)]);
    let text = sandbox.run("").prints("Suspect:").stdout;
    assert!(text.starts_with("Clone 1:"), "{text}");
    assert_eq!(sandbox.alerts("sarif", "")[1].place, "tests/z.c:8-8");
}

#[test]
fn show_fits_two_screens_and_has_the_line_just_outside_the_match() {
    let code = |name: &str, guard: &str| {
        function(name, 1, 200).replacen("    v10", &format!("    {guard}\n    v10"), 1)
    };
    let sandbox = Sandbox::with(&[("a.c", &code("f", "if (!ready(x)) return -1;"))]);
    (0..20).for_each(|number| sandbox.write(format!("b{number}.c"), code("g", "lock(&all);")));
    let report = sandbox.json("");
    let with_first =
        items(&report["groups"]).iter().filter(|group| group["reference"]["path"] == "a.c");
    let id = with_first.max_by_key(|group| group["reference"]["tokens"].as_u64()).unwrap()["id"]
        .as_str()
        .unwrap();
    let brief = sandbox
        .run(&format!("--show {id}"))
        .prints("if (!ready(x)) return -1;")
        .prints("lock(&all);");
    let brief = brief.prints("lines not shown").prints("Add --top 0").stdout;
    assert!(brief.lines().count() <= 100, "{brief}");
    let all = sandbox.run(&format!("--show {id} --top 0")).prints("b9.c").stdout;
    assert!(all.lines().count() > 200 && !all.contains("not shown"));
}
