//! What only the library can be asked for.

use std::sync::atomic::AtomicBool;

use clonefind::{Changes, Options, scan, scan_until};

use crate::samples::*;
use crate::sandbox::*;

fn options(sandbox: &Sandbox, buffers: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    options.selection.paths = vec![sandbox.path("")];
    let buffer = |(path, text): &(&str, &str)| (sandbox.path(path), text.as_bytes().into());
    options.selection.buffers = buffers.iter().map(buffer).collect();
    options
}

fn paths(options: &Options) -> Vec<String> {
    let report = scan(options).unwrap();
    let groups: Vec<_> = report.groups().collect();
    groups.iter().flat_map(|group| group.regions()).map(|region| region.path.into()).collect()
}

#[test]
fn a_buffer_stands_in_for_its_file() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL), ("b.c", FIND), (".gitignore", "x.c")]);
    assert_eq!(paths(&options(&sandbox, &[])), [""; 0]);
    assert_eq!(paths(&options(&sandbox, &[("b.c", TOTAL)])), ["a.c", "b.c"]);
    assert_eq!(paths(&options(&sandbox, &[("x.c", TOTAL), ("../y.c", TOTAL)])), [""; 0]);

    let mut unsaved = options(&sandbox, &[("new.c", FIND)]);
    unsaved.changes = Some(Changes::Since("HEAD".into()));
    assert_eq!(paths(&unsaved), ["b.c", "new.c"]);
    let mut xml = Vec::new();
    scan(&options(&sandbox, &[("0.c", FIND)]))
        .unwrap()
        .write(clonefind::report::Format::CpdXml, &mut xml)
        .unwrap();
    assert!(String::from_utf8(xml).unwrap().contains("table->misses++"));
}

#[test]
fn a_cancelled_scan_gives_no_partial_report() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL), ("b.c", TOTAL)]);
    let run = |cancelled| scan_until(&options(&sandbox, &[]), &AtomicBool::new(cancelled));
    assert_eq!(run(false).unwrap().summary.groups, 1);
    assert_eq!(run(true).err().unwrap().to_string(), "the scan was cancelled");
}
