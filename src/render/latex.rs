//! Names and text that are safe in LaTeX, and the document around an export.

use std::fmt::Write;

use super::Notation;
use super::structure::in_picture;

const GREEK: [(char, &str); 32] = [
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "varepsilon"),
    ('ζ', "zeta"),
    ('η', "eta"),
    ('θ', "theta"),
    ('ι', "iota"),
    ('κ', "kappa"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('ν', "nu"),
    ('ξ', "xi"),
    ('π', "pi"),
    ('ρ', "rho"),
    ('σ', "sigma"),
    ('τ', "tau"),
    ('υ', "upsilon"),
    ('φ', "varphi"),
    ('χ', "chi"),
    ('ψ', "psi"),
    ('ω', "omega"),
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Θ', "Theta"),
    ('Λ', "Lambda"),
    ('Π', "Pi"),
    ('Σ', "Sigma"),
    ('Φ', "Phi"),
    ('Ψ', "Psi"),
    ('Ω', "Omega"),
];

const SYMBOLS: [(char, &str); 11] = [
    ('∧', "land"),
    ('∨', "lor"),
    ('¬', "neg"),
    ('→', "rightarrow"),
    ('↔', "leftrightarrow"),
    ('⊤', "top"),
    ('⊥', "bot"),
    ('⊨', "models"),
    ('≡', "equiv"),
    ('≤', "leq"),
    ('≥', "geq"),
];

/// The command for a character that is set as mathematics.
fn math_command(c: char) -> Option<&'static str> {
    GREEK.iter().chain(&SYMBOLS).find(|(known, _)| *known == c).map(|(_, command)| *command)
}

/// Whether pdflatex takes the character as it stands.
fn has_glyph(c: char) -> bool {
    matches!(c, ' '..='~' | 'À'..='ÿ' | 'Ā'..='ĥ' | 'Ł'..='ň' | 'Ō'..='ť' | 'Ũ'..='ž')
}

/// For text mode. A character that pdflatex has no glyph for appears as its code point.
pub fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        let _ = match (c, math_command(c)) {
            (_, Some(command)) => write!(out, "\\ensuremath{{\\{command}}}"),
            ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => write!(out, "\\{c}"),
            ('\\', _) => write!(out, "\\textbackslash{{}}"),
            ('^', _) => write!(out, "\\textasciicircum{{}}"),
            ('~', _) => write!(out, "\\textasciitilde{{}}"),
            ('<', _) => write!(out, "\\textless{{}}"),
            ('>', _) => write!(out, "\\textgreater{{}}"),
            ('|', _) => write!(out, "\\textbar{{}}"),
            ('`', _) => write!(out, "\\textasciigrave{{}}"),
            ('\'', _) => write!(out, "\\textquotesingle{{}}"),
            // A paper may use TeX's old font encoding, which lacks the straight quote and these letters.
            ('"', _) => write!(out, "\\texttt{{\\char34}}"),
            _ if "ÐÞðþĄąĐđĘęŲų".contains(c) => {
                write!(out, "{{\\fontencoding{{T1}}\\selectfont {c}}}")
            }
            // The braces keep these from forming ligatures.
            ('-' | ',', _) => write!(out, "{c}{{}}"),
            _ if has_glyph(c) => write!(out, "{c}"),
            _ => write!(out, "[U+{:04X}]", u32::from(c)),
        };
    }
    out
}

/// Spells words in one way, and what stands between backticks in another.
pub fn with_code(text: &str, words: impl Fn(&str) -> String, code: impl Fn(&str) -> String) -> String {
    if !text.matches('`').count().is_multiple_of(2) {
        return words(text);
    }
    let part = |(index, part): (usize, &str)| if index % 2 == 1 { code(part) } else { words(part) };
    text.split('`').enumerate().map(part).collect()
}

/// A character as mathematics, if a browser or TeX could take it for markup in text.
fn web_sign(c: char) -> Option<String> {
    let sign = match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '<' | '>' | '|' | '[' | ']' => c.into(),
        '\\' => "\\backslash".into(),
        '~' => "\\sim".into(),
        '^' => "\\hat{\\ }".into(),
        '`' => "\\grave{\\ }".into(),
        '"' => "\\texttt{\"}".into(),
        _ => format!("\\{}", math_command(c)?),
    };
    Some(if c == '_' { sign } else { format!("{{{sign}}}") })
}

/// Text for math mode, in a browser and in TeX alike. They differ in what they read inside `\text`, so
/// whatever could be a command, or markup, stands outside it.
pub fn web_text(text: &str, command: &str) -> String {
    let is_sign = |c: char| web_sign(c).is_some();
    let run = |run: &str| {
        let plain = run.trim_end_matches(is_sign);
        let words = if plain.is_empty() { String::new() } else { format!("\\{command}{{{plain}}}") };
        words + &run[plain.len()..].chars().filter_map(web_sign).collect::<String>()
    };
    text.split_inclusive(is_sign).map(run).collect()
}

/// Whether pdflatex can set what was written for a browser.
pub fn is_portable(math: &str) -> bool {
    math.chars().all(|c| c == '\n' || has_glyph(c))
}

/// A printed formula whose first line stands level with what is beside it.
pub fn top_aligned(math: &str) -> String {
    math.replacen("\\begin{aligned}", "\\begin{aligned}[t]", 1)
}

/// For math mode: `s3'` gets a subscript and a prime, and whatever is not that simple stays text.
pub fn name(name: &str, notation: Notation) -> String {
    let name = &*in_picture(name);
    let unprimed = name.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = &unprimed[stem.len()..];
    let primes = &name[unprimed.len()..];
    match stem.len() {
        _ if stem.is_empty() && !number.is_empty() => name.to_owned(),
        _ if stem.is_empty() || !stem.bytes().all(|byte| byte.is_ascii_alphabetic()) => {
            if notation == Notation::Web {
                format!("{{{}}}", web_text(name, "textit"))
            } else {
                format!("\\textit{{{}}}", escape(name))
            }
        }
        1 if !number.is_empty() => format!("{stem}_{{{number}}}{primes}"),
        1 => name.to_owned(),
        _ => format!("\\mathit{{{unprimed}}}{primes}"),
    }
}

/// A whole document that needs only the standard packages. Its body can be pasted into a paper.
pub fn document(body: &str) -> String {
    let pictures = if body.contains("tikzpicture") { "\\usepackage{tikz}\n" } else { "" };
    format!(
        "\\documentclass{{article}}\n\\usepackage[T1]{{fontenc}}\n\\IfFileExists{{lmodern.sty}}{{\\usepackage{{lmodern}}}}{{}}\n\
         \\usepackage[margin=2.5cm]{{geometry}}\n\\usepackage{{amsmath}}\n{pictures}\\pagestyle{{empty}}\n\
         \\setlength{{\\parindent}}{{0pt}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    )
}
