//! `--serve`: one session for a program that writes requests to standard input, and reads replies from standard output.

use std::io::{self, BufRead, Read, Write};

use serde_json::json;

use super::console::Status;
use super::json;
use crate::session::{Audience, Flow, Reply, Session};

const USAGE: &str = r#"a request is one line such as {"code": "sat(AG p)"}"#;

/// The replies to one request, as JSON.
struct Replies(Vec<String>);

impl Audience for Replies {
    fn takes_data(&self) -> bool {
        true
    }

    fn hear(&mut self, reply: Reply) {
        self.0.push(json::object(&reply));
    }
}

/// Ends with the input, or after `:quit`.
pub fn serve(session: &mut Session) -> io::Result<()> {
    let mut input = io::stdin().lock();
    let mut output = io::stdout().lock();
    loop {
        let longest = session.longest_text();
        let mut line = Vec::new();
        if input.by_ref().take(longest).read_until(b'\n', &mut line)? == 0 {
            return Ok(());
        }
        let request = if line.len() as u64 == longest && !line.ends_with(b"\n") {
            input.skip_until(b'\n')?;
            Err((
                Status::Limit,
                format!("the request has more than {longest} bytes; raise the limit with `:set filesize N`"),
            ))
        } else {
            code_of(&line).map_err(|reason| (Status::BadInput, format!("{reason}; {USAGE}")))
        };
        let mut replies = Replies(Vec::new());
        let flow = match request {
            Ok(code) => session.run_for(&code, &mut replies),
            Err((status, text)) => {
                replies.0.push(
                    json!({"line": 1, "kind": "error", "status": status as u8, "text": text}).to_string(),
                );
                Flow::Failed
            }
        };
        writeln!(output, "{{\"replies\":[{}]}}", replies.0.join(","))?;
        output.flush()?;
        if flow == Flow::Quit {
            return Ok(());
        }
    }
}

fn code_of(line: &[u8]) -> Result<String, String> {
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    let request: serde_json::Value =
        serde_json::from_slice(line).map_err(|error| format!("this is not JSON ({error})"))?;
    request
        .get("code")
        .and_then(|code| code.as_str())
        .map(String::from)
        .ok_or("this has no string `code`".into())
}
