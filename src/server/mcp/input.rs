//! Answers the lines that are not JSON, which `rmcp` would drop and leave the client waiting.

use std::io::{self, Write};

use rmcp::ErrorData;
use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, DuplexStream};

/// A longer line is passed on unchecked, and `rmcp` refuses it.
const LONGEST_LINE: u64 = 16 << 20;
const PIPE_SIZE: usize = 1 << 16;

/// Standard input without those lines. Call it inside the runtime.
pub(super) fn json_lines() -> DuplexStream {
    let (checked, pipe) = tokio::io::duplex(PIPE_SIZE);
    tokio::spawn(pass_on(pipe));
    checked
}

async fn pass_on(mut pipe: DuplexStream) -> io::Result<()> {
    let (mut input, mut line, mut is_rest) =
        (BufReader::new(tokio::io::stdin()), Vec::new(), false);
    while (&mut input).take(LONGEST_LINE).read_until(b'\n', &mut line).await? > 0 {
        let is_cut = !line.ends_with(b"\n");
        let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii();
        match serde_json::from_slice::<Value>(text) {
            Err(error) if !is_cut && !is_rest && !text.is_empty() => {
                let error = ErrorData::parse_error(error.to_string(), None);
                let response = json!({ "jsonrpc": "2.0", "id": null, "error": error });
                writeln!(io::stdout().lock(), "{response}")?;
            }
            _ => pipe.write_all(&line).await?,
        }
        is_rest = is_cut;
        line.clear();
    }
    Ok(())
}
