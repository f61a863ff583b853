//! Names and text that are safe in LaTeX, and the document around an export.

use std::fmt::Write;

use unicode_width::UnicodeWidthChar;

use super::Notation;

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

/// For text mode. A character that pdflatex has no glyph for appears as its code point.
pub fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        let _ = match (c, GREEK.iter().chain(&SYMBOLS).find(|(known, _)| *known == c)) {
            (_, Some((_, command))) => write!(out, "\\ensuremath{{\\{command}}}"),
            ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => write!(out, "\\{c}"),
            ('\\', _) => write!(out, "\\textbackslash{{}}"),
            ('^', _) => write!(out, "\\textasciicircum{{}}"),
            ('~', _) => write!(out, "\\textasciitilde{{}}"),
            ('<', _) => write!(out, "\\textless{{}}"),
            ('>', _) => write!(out, "\\textgreater{{}}"),
            ('|', _) => write!(out, "\\textbar{{}}"),
            ('`', _) => write!(out, "\\textasciigrave{{}}"),
            ('\'', _) => write!(out, "\\textquotesingle{{}}"),
            // The braces keep these from forming ligatures.
            ('-' | ',', _) => write!(out, "{c}{{}}"),
            (' '..='~' | 'À'..='ÿ' | 'Ā'..='ĥ' | 'Ł'..='ň' | 'Ō'..='ť' | 'Ũ'..='ž', _) => {
                write!(out, "{c}")
            }
            _ => write!(out, "[U+{:04X}]", u32::from(c)),
        };
    }
    out
}

/// How many characters wide the text is set.
pub fn width(text: &str) -> usize {
    let own = |c: char| {
        if escape(c.encode_utf8(&mut [0; 4])).starts_with("[U+") { 10 } else { c.width().unwrap_or(1) }
    };
    text.chars().map(own).sum()
}

/// Words for text mode. What stands between backticks is code.
pub fn prose(text: &str) -> String {
    if !text.matches('`').count().is_multiple_of(2) {
        return escape(text);
    }
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 1 { format!("\\texttt{{{}}}", escape(part)) } else { escape(part) }
    };
    text.split('`').enumerate().map(part).collect()
}

/// Text for a browser's math mode. Browsers differ in what they read inside `\text`, so whatever could be a
/// command, or markup, stands outside it as its code point.
pub fn web_text(text: &str, command: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || " .,:;!?()=+-/*@'".contains(c);
    let run = |run: &str| {
        let plain = run.trim_end_matches(|c| !is_plain(c));
        let words = if plain.is_empty() { String::new() } else { format!("\\{command}{{{plain}}}") };
        let sign =
            |c: char| if c == '_' { "\\_".into() } else { format!("{{\\unicode{{x{:X}}}}}", u32::from(c)) };
        words + &run[plain.len()..].chars().map(sign).collect::<String>()
    };
    text.split_inclusive(|c| !is_plain(c)).map(run).collect()
}

/// A printed formula whose first line stands level with what is beside it.
pub fn top_aligned(math: &str) -> String {
    math.replacen("\\begin{aligned}", "\\begin{aligned}[t]", 1)
}

/// For math mode: `s3'` gets a subscript and a prime, and whatever is not that simple stays text.
pub fn name(name: &str, notation: Notation) -> String {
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

/// A printed formula as a display. One of several lines may break across pages.
pub fn display(math: &str) -> String {
    match math.strip_prefix("\\begin{aligned}").and_then(|rest| rest.strip_suffix("\\end{aligned}")) {
        Some(lines) => format!("\\begin{{align*}}{lines}\\end{{align*}}\n"),
        None => format!("\\[ {math} \\]\n"),
    }
}

/// Lines in typewriter type, with their spaces kept.
pub fn listing(text: &str) -> String {
    let line = |line: &str| format!("\\mbox{{}}{}", escape(line).replace(' ', "\\ "));
    format!(
        "\\begin{{flushleft}}\\ttfamily\\small\\frenchspacing\n{}\n\\end{{flushleft}}\n",
        text.lines().map(line).collect::<Vec<_>>().join("\\\\\n")
    )
}

/// A whole document that needs only the standard packages. Its body can be pasted into a paper.
pub fn document(body: &str) -> String {
    let pictures = if body.contains("tikzpicture") { "\\usepackage{tikz}\n" } else { "" };
    format!(
        "\\documentclass{{article}}\n\\usepackage[T1]{{fontenc}}\n\\IfFileExists{{lmodern.sty}}{{\\usepackage{{lmodern}}}}{{}}\n\
         \\usepackage[margin=2.5cm]{{geometry}}\n\\usepackage{{amsmath}}\n{pictures}\\allowdisplaybreaks\n\\pagestyle{{empty}}\n\
         \\setlength{{\\parindent}}{{0pt}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    )
}
