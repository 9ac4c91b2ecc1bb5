use std::fmt;

/* REMARK /* nested */ REMARK */
const RAW: &str = r#"a " // b /* c"#;
const QUOTE: char = '"';
const MILLION: u32 = 1_000_000;

/// REMARK: an apostrophe ' and a quote "
fn first<'a>(words: &'a [&'a str]) -> Vec<Vec<&'a str>> {
    'outer: loop {
        break 'outer vec![vec![words[0]]];
    }
}

fn last() -> u32 { sentinel }
