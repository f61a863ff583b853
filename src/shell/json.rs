//! A reply as one line of JSON, for `--json` and `--serve`.

use serde_json::json;

use super::console::status_of;
use crate::session::{Reply, ReplyKind};

pub fn object(reply: &Reply) -> String {
    let kind = match reply.kind {
        ReplyKind::Limit => "error".into(),
        kind => format!("{kind:?}").to_lowercase(),
    };
    let mut object = json!({"line": reply.line, "kind": kind, "text": reply.text});
    let excerpt = reply.excerpt.as_ref().filter(|excerpt| excerpt.file == reply.file);
    let extras = [
        ("file", reply.file.as_ref().map(|path| json!(path.to_string_lossy()))),
        ("cell", reply.cell.map(|cell| json!(cell.0))),
        ("verdict", reply.verdict().map(|verdict| json!(verdict))),
        ("number", reply.number().map(|number| json!(number))),
        ("column", excerpt.map(|excerpt| json!(excerpt.column))),
        ("status", reply.kind.is_fault().then(|| json!(status_of(reply) as u8))),
    ];
    extras.into_iter().for_each(|(key, value)| value.into_iter().for_each(|value| object[key] = value));
    // A value is JSON text already, and may be too deep for a parser with a stack.
    let mut line = object.to_string();
    line.pop();
    line.extend(reply.data.iter().map(|(field, text)| format!(",\"{field}\":{text}")));
    line + "}"
}
