//! Groups join every copy of a piece of code, whatever else its files share.

use std::collections::BTreeSet;

use crate::samples::*;
use crate::sandbox::*;

/// The files that groups lead to from the first, among the groups whose regions hold `TOTAL`.
fn linked(sandbox: &Sandbox, flags: &str) -> usize {
    let report = sandbox.json(flags);
    let holds_total = |region: &&serde_json::Value| {
        let offset = |end: &str| region[end]["offset"].as_u64().unwrap() as usize;
        sandbox.read(region["path"].as_str().unwrap())[offset("start")..offset("end")]
            .contains(TOTAL.trim())
    };
    let files =
        |group| regions(group).into_iter().filter(holds_total).map(|r| r["path"].to_string());
    let groups: Vec<BTreeSet<String>> =
        items(&report["groups"]).iter().map(|group| files(group).collect()).collect();
    let mut reached = BTreeSet::from(["\"0.c\"".to_owned()]);
    for group in groups.iter().cycle().take(groups.len() * groups.len()) {
        if !group.is_disjoint(&reached) {
            reached.extend(group.iter().cloned());
        }
    }
    reached.len()
}

#[test]
fn a_function_is_linked_across_files_that_share_other_functions_too() {
    let other =
        FLUSH.replace("while", "if").replace("+=", "*=").replace("&&", "||").replace("->", ".");
    for (copies, before) in [(2, false), (2, true), (30, false), (30, true)] {
        let sandbox = Sandbox::new();
        for number in 0..2 * copies {
            let own = if number < copies { FLUSH } else { &other };
            let text = if before { [own, TOTAL] } else { [TOTAL, own] };
            sandbox.write(format!("{number}.c"), text.concat());
        }
        assert_eq!([linked(&sandbox, ""), linked(&sandbox, "--max-gap 30")], [2 * copies; 2]);
    }
}

#[test]
fn a_thousand_copies_are_one_group() {
    Sandbox::with(&[("a.c", &TOTAL.repeat(1000))]).run("").prints("1 clone group with 999 copies");
}
