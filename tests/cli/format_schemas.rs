//! Validates reports against their readers' schemas, which are not ours to ship.

#![cfg(unix)]

use std::path::PathBuf;

use crate::readers::*;
use crate::samples::TOTAL;
use crate::sandbox::{Run, Sandbox, items};

fn schema(name: &str) -> PathBuf {
    let folder = std::env::var_os("CLONEFIND_SCHEMAS").expect("CLONEFIND_SCHEMAS is not set");
    PathBuf::from(folder).join(name).canonicalize().expect(name)
}

/// Of a clean tree, of mismatches, of gaps, of hostile text with a suspect, and past the limits.
fn reports(format: &str) -> Vec<Run> {
    let many = Sandbox::new();
    (0..102).for_each(|number| many.write(format!("{number}.c"), TOTAL));
    let cases = [
        (Sandbox::with(&[("a.c", TOTAL)]), ""),
        (three_copies(), ""),
        (with_gap(), GAP_FLAGS),
        (hostile(), ""),
        (many, "--pairs"),
    ];
    let report = |(sandbox, flags): (Sandbox, _)| {
        sandbox.run(&format!("{flags} --exit-zero --format {format}")).expect(0)
    };
    cases.map(report).into()
}

fn validator(name: &str) -> impl Fn(&serde_json::Value) {
    let (mut compiler, mut schemas) = (boon::Compiler::new(), boon::Schemas::new());
    compiler.enable_format_assertions();
    let index = compiler.compile(schema(name).to_str().unwrap(), &mut schemas).unwrap();
    move |value| schemas.validate(value, index).unwrap_or_else(|error| panic!("{error:#}"))
}

#[test]
#[ignore = "needs CLONEFIND_SCHEMAS, a folder with the readers' schemas"]
fn sarif_is_valid() {
    let validate = validator("sarif-schema-2.1.0.json");
    reports("sarif").iter().for_each(|report| validate(&report.json()));
}

#[test]
#[ignore = "needs CLONEFIND_SCHEMAS, a folder with the readers' schemas"]
fn rdjson_is_valid() {
    let validate_whole = validator("reviewdog-DiagnosticResult.json");
    let validate_one = validator("reviewdog-Diagnostic.json");
    for report in reports("rdjson").iter().map(Run::json) {
        validate_whole(&report);
        items(&report["diagnostics"]).iter().for_each(&validate_one);
    }
}

#[test]
#[ignore = "needs xmllint, and CLONEFIND_SCHEMAS, a folder with the readers' schemas"]
fn cpd_xml_is_valid() {
    let (schema, sandbox) = (schema("cpd-report_1_0_0.xsd"), Sandbox::new());
    for report in reports("cpd-xml") {
        sandbox.write("cpd.xml", report.stdout);
        let mut xmllint = sandbox.command("xmllint");
        Run::of(xmllint.args(["--noout", "--nonet", "--schema"]).arg(&schema).arg("cpd.xml"))
            .expect(0);
    }
}
