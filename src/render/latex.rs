//! Names and text that are safe in LaTeX, and the document around an export.

use std::fmt::Write;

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

/// For math mode: `s3'` gets a subscript and a prime, and whatever is not that simple stays text.
pub fn name(name: &str) -> String {
    let unprimed = name.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
    let (number, primes) = (&unprimed[stem.len()..], &name[unprimed.len()..]);
    match stem.len() {
        _ if stem.is_empty() && !number.is_empty() => name.to_owned(),
        _ if stem.is_empty() || !stem.bytes().all(|byte| byte.is_ascii_alphabetic()) => {
            format!("\\textit{{{}}}", escape(name))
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
