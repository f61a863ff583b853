//! Which characters make up a name.

#[inline]
pub fn is_name_char(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_' || c == '\'';
    }
    is_curly_prime(c)
        || (c.is_alphanumeric() || unicode_ident::is_xid_continue(c))
            && !matches!(c, 'μ' | 'µ' | 'ν')
            && !is_blank(c)
}

pub fn is_curly_prime(c: char) -> bool {
    matches!(c, '’' | '′')
}

/// Spaces of any width, zero included, but not line ends.
pub fn is_blank(c: char) -> bool {
    c != '\n' && c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}' | '\u{2060}')
}
