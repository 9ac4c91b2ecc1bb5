//! Small inputs, made after bugs that people reported of clone detectors. `tests/cases/expected.tsv`
//! gives the one group that a default scan of each folder should report.

use crate::sandbox::*;

#[test]
fn each_case_gives_its_one_group_or_nothing() {
    let mut wrong = Vec::new();
    for line in include_str!("../cases/expected.tsv").lines().skip(1) {
        let (folder, expected) = line.split_once('\t').unwrap();
        let sandbox = Sandbox::new();
        for file in std::fs::read_dir(format!("tests/cases/{folder}")).unwrap().map(Result::unwrap)
        {
            sandbox.write(file.file_name(), std::fs::read(file.path()).unwrap());
        }
        let report = sandbox.json("");
        let sorted = |group: &String| {
            let mut regions: Vec<&str> = group.split(' ').collect();
            regions.sort_unstable();
            regions.join(" ")
        };
        let found: Vec<String> = places(&report).iter().map(sorted).collect();
        let is_right = found == Vec::from_iter(Some(expected).filter(|group| *group != "nothing"))
            && items(&report["suspects"]).is_empty();
        if !is_right {
            wrong.push(format!("{folder}: {found:?}"));
        }
    }
    assert_eq!(wrong, [""; 0]);
}
