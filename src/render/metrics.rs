//! Cuts the LaTeX that this program writes into tokens, and estimates how wide they are set.

/// Commands that take no room themselves.
const INVISIBLE: [&str; 9] =
    ["textit", "mathit", "mathsf", "text", "texttt", "mathcal", "ensuremath", "fontencoding", "selectfont"];

/// The length of the command at the start of the text, without its arguments.
fn command_length(tex: &str) -> usize {
    let letters = tex[1..].bytes().take_while(u8::is_ascii_alphabetic).count();
    1 + if letters > 0 { letters } else { tex[1..].chars().next().map_or(0, char::len_utf8) }
}

/// The length of the group in braces at the start of the text, or 0.
fn group_length(tex: &str) -> usize {
    if !tex.starts_with('{') {
        return 0;
    }
    let mut depth = 0;
    let mut is_escaped = false;
    for (at, byte) in tex.bytes().enumerate() {
        depth += if is_escaped { 0 } else { i32::from(byte == b'{') - i32::from(byte == b'}') };
        is_escaped = byte == b'\\' && !is_escaped;
        if depth == 0 {
            return at + 1;
        }
    }
    tex.len()
}

/// The smallest parts between which something may be put: a character, a command or a group, each with its
/// argument, its subscript and its primes.
pub fn tokens(mut tex: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut length = match tex.chars().next()? {
            '\\' => command_length(tex),
            '{' => 0,
            other => other.len_utf8(),
        };
        length += group_length(&tex[length..]);
        if tex[length..].starts_with('_') {
            length += 1 + group_length(&tex[length + 1..]);
        }
        length += tex[length..].bytes().take_while(|byte| *byte == b'\'').count();
        let (token, rest) = tex.split_at(length);
        tex = rest;
        Some(token)
    })
}

/// In points, in Computer Modern at ten points. It errs on the wide side.
pub fn width(mut tex: &str) -> f64 {
    let mut total = 0.0;
    while let Some(first) = tex.chars().next() {
        let (part, rest) = tex.split_at(if first == '\\' { command_length(tex) } else { first.len_utf8() });
        total += match first {
            '\\' => match &part[1..] {
                name if INVISIBLE.contains(&name) => 0.0,
                "," => 1.7,
                "{" | "}" => 5.0,
                "rightarrow" | "leftrightarrow" | "to" => 10.0,
                _ => 7.8,
            },
            '{' | '}' | '_' => 0.0,
            ' ' | '.' | ',' | ':' | ';' | '\'' | '[' | ']' | 'i' | 'l' | 't' => 3.3,
            '(' | ')' | 'j' | 'r' | 's' | '-' => 4.3,
            'M' | 'W' => 10.5,
            'm' | 'w' | '=' | '<' | '>' | '+' | '@' => 8.2,
            _ if first.is_uppercase() => 7.8,
            _ => 5.3,
        };
        tex = rest;
    }
    total
}
