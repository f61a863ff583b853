//! The one place where files become text, and where text is written back.

use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::{Budget, Limit, ReadError};
use crate::syntax::words::is_blank;

/// The bytes by which UTF-16 without a byte-order mark is recognised.
const SNIFFED: usize = 4096;

/// How a file was stored, so that it can be rewritten in the same way.
#[derive(Clone, Copy)]
pub struct Storage {
    encoding: &'static Encoding,
    has_mark: bool,
    line_end: &'static str,
}

impl Default for Storage {
    fn default() -> Self {
        Self { encoding: UTF_8, has_mark: false, line_end: "\n" }
    }
}

/// The system's reason, without its error number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}

pub fn read_file(path: &Path, budget: &Budget) -> Result<(String, Storage), ReadError> {
    let file = fs::File::open(path).map_err(|error| ReadError::anywhere(reason(&error)))?;
    let length = file.metadata().map_or(0, |about| about.len());
    budget.admit_bytes(Limit::FileSize, length)?;
    read(file, length as usize, budget)
}

/// Text with `\n` line ends, from UTF-8, UTF-16 or else Latin-1.
pub fn read(input: impl Read, expected: usize, budget: &Budget) -> Result<(String, Storage), ReadError> {
    let mut bytes = Vec::with_capacity(expected + 1);
    let most = budget.limit(Limit::FileSize).saturating_mul(1_000_000);
    input
        .take(most.saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(|error| ReadError::anywhere(reason(&error)))?;
    budget.admit_bytes(Limit::FileSize, bytes.len() as u64)?;
    let zeros =
        |parity: usize| bytes.iter().take(SNIFFED).skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let even = zeros(0);
    let odd = zeros(1);
    // UTF-16 has a zero in every ASCII character; a few stray ones are damage.
    let (encoding, mark) =
        Encoding::for_bom(&bytes).unwrap_or(match 16 * even.max(odd) > bytes.len().min(SNIFFED) {
            true => (if odd > even { UTF_16LE } else { UTF_16BE }, 0),
            false => (if str::from_utf8(&bytes).is_ok() { UTF_8 } else { WINDOWS_1252 }, 0),
        });
    bytes.drain(..mark);
    let text = match encoding == UTF_8 {
        true => String::from_utf8(bytes).ok(),
        false => encoding.decode_without_bom_handling_and_without_replacement(&bytes).map(String::from),
    };
    let Some(mut text) = text else {
        return Err(ReadError::anywhere("this is not text in UTF-8, UTF-16 or Latin-1"));
    };
    if let Some(offset) = text.find('\0') {
        let line = line_number(&text, offset);
        return Err(ReadError::anywhere(format!("this is not text: line {line} has a NUL byte")));
    }
    // Old Windows tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1A}').len());
    let mut line_end = "\n";
    if text.contains('\r') {
        line_end = if text.contains("\r\n") { "\r\n" } else { "\r" };
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok((text, Storage { encoding, has_mark: mark > 0, line_end }))
}

/// Undoes a word processor's blanks and quotes. What stands within straight double quotes is data, and stays.
pub fn straightened(text: String) -> String {
    if text.is_ascii() {
        return text;
    }
    // Only HOA has strings of several lines. Elsewhere a quote that its line leaves open is in a comment.
    let is_hoa = text.trim_start().starts_with("HOA:");
    let mut straight = String::with_capacity(text.len());
    let mut is_quoted = false;
    let mut is_escaped = false;
    let mut is_comment = false;
    for (at, c) in text.char_indices() {
        if is_hoa && !is_quoted {
            is_comment = text[at..].starts_with("/*") || is_comment && !text[at..].starts_with("*/");
        }
        is_quoted ^= c == '"' && !is_escaped && !is_comment;
        is_quoted &= c != '\n' || is_hoa;
        is_escaped = c == '\\' && !is_escaped;
        straight.extend(match c {
            _ if is_quoted || c.is_ascii() => Some(c),
            '“' | '”' | '„' => Some('"'),
            '‘' | '’' | '′' => Some('\''),
            _ if is_blank(c) => c.is_whitespace().then_some(' '),
            _ => Some(c),
        });
    }
    straight
}

pub fn line_number(text: &str, offset: usize) -> usize {
    1 + text.as_bytes()[..offset.min(text.len())].iter().filter(|byte| **byte == b'\n').count()
}

/// Replaces the file in one step, so that it is never left half written.
pub fn write_file(path: &Path, text: &str, storage: Storage) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let bytes = encode(text, storage);
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|about| !about.is_file()) {
        return fs::write(path, bytes);
    }
    let directory = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |temporary: &Path| fs::OpenOptions::new().write(true).create_new(true).open(temporary);
    let mut file = tempfile::Builder::new().make_in(directory, create)?;
    file.write_all(&bytes)?;
    if let Some(about) = existing {
        file.as_file().set_permissions(about.permissions())?;
    }
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

fn encode(text: &str, storage: Storage) -> Vec<u8> {
    let text =
        [if storage.has_mark { "\u{FEFF}" } else { "" }, &text.replace('\n', storage.line_end)].concat();
    if storage.encoding == UTF_16LE {
        return text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    }
    if storage.encoding == UTF_16BE {
        return text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    }
    match storage.encoding.encode(&text) {
        (bytes, _, false) => bytes.into(),
        _ => text.into_bytes(),
    }
}
