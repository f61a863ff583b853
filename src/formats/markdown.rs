//! Markdown: the code in a page, and plain text that must stay plain in one.

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

/// The page with all but its `ctl` blocks blanked, so that offsets agree. A quoted block is not the page's own.
pub fn ctl_blocks(page: &str) -> String {
    let blanked =
        |text: &str| String::from_iter(text.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    let mut code = String::with_capacity(page.len());
    let mut quotations = 0;
    let mut is_code = false;
    for (event, place) in Parser::new(page).into_offset_iter() {
        match event {
            Event::Start(Tag::BlockQuote(_)) => quotations += 1,
            Event::End(TagEnd::BlockQuote(_)) => quotations -= 1,
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                is_code = quotations == 0 && info.split_whitespace().next() == Some("ctl")
            }
            Event::End(TagEnd::CodeBlock) => is_code = false,
            Event::Text(_) if is_code && place.start >= code.len() => {
                // The margin of the line is kept, since a result is recorded with the same one.
                let margin = page[..place.start].trim_end_matches([' ', '\t']).len().max(code.len());
                code += &blanked(&page[code.len()..margin]);
                code += &page[margin..place.end];
            }
            _ => {}
        }
    }
    let rest = blanked(&page[code.len()..]);
    code + &rest
}

/// Markdown that shows this line as it is. Only pairs of backticks are markup.
pub fn from_plain(line: &str) -> String {
    let has_code = line.matches('`').count().is_multiple_of(2) && !line.contains("``");
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    let mut markdown = String::new();
    let mut is_code = false;
    for (at, c) in line.char_indices() {
        let rest = &line[at + c.len_utf8()..];
        let starts_block = match c {
            '#' | '>' | '+' | '-' | '=' | ':' => at == 0,
            '.' | ')' => at > 0 && at == digits,
            _ => false,
        };
        match c {
            '`' if has_code => {
                is_code = !is_code;
                markdown.push(c);
            }
            _ if is_code => markdown.push(c),
            '<' => markdown += "&lt;",
            '&' if rest.starts_with(|next: char| next == '#' || next.is_alphanumeric()) => {
                markdown += "&amp;"
            }
            // Jupyter reads a doubled backslash before a bracket as the start of mathematics.
            '\\' => markdown += "&#92;",
            _ if starts_block || "`*_[]~|$".contains(c) => markdown.extend(['\\', c]),
            _ => markdown.push(c),
        }
    }
    markdown
}
