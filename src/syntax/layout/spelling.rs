//! One spelling for a literal that formatters respell.

/// Double quotes, no escapes before quotes, and a prefix in lower case. `text` may be one end of an
/// interpolated string.
pub(crate) fn of_string(text: &str) -> Option<String> {
    const QUOTES: [char; 2] = ['\'', '"'];
    let after_prefix = text.trim_start_matches(['r', 'b', 'f', 'u', 'R', 'B', 'F', 'U']);
    let after_prefix = if after_prefix.starts_with(QUOTES) { after_prefix } else { text };
    if !after_prefix.starts_with(QUOTES) && !text.ends_with(QUOTES) {
        return None;
    }
    let prefix = &text[..text.len() - after_prefix.len()];
    if prefix.is_empty() && !text.contains(['\'', '\\']) {
        return None;
    }
    let inside = after_prefix.replace("\\'", "'").replace("\\\"", "\"");
    let (opening, middle) =
        (inside.len() - inside.trim_start_matches(QUOTES).len(), inside.trim_matches(QUOTES));
    let closing = inside.len() - opening - middle.len();
    let prefix = prefix.to_ascii_lowercase().replace('u', "");
    Some([&prefix, &"\"".repeat(opening), middle, &"\"".repeat(closing)].concat())
        .filter(|new| new != text)
}

/// Lower case, one digit on either side of a point, and no `+` in an exponent.
pub(crate) fn of_number(text: &str) -> Option<String> {
    let lower = text.to_ascii_lowercase().replace("e+", "e");
    let spelling = match lower.split_once('.') {
        None => lower,
        Some((whole, rest)) => {
            let (fraction, exponent) =
                rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
            let [whole, fraction] = [whole, fraction.trim_end_matches('0')]
                .map(|digits| if digits.is_empty() { "0" } else { digits });
            format!("{whole}.{fraction}{exponent}")
        }
    };
    Some(spelling).filter(|new| new != text)
}
