//! `:help`, from the tables of functions, commands and options.

use std::borrow::Cow;

use crate::base::closest;
use crate::render::structure::table;
use crate::session::eval::builtins::{self, Builtin, EXAMPLE_STRUCTURE, SetRole};
use crate::session::settings::Setting;
use crate::syntax::command::COMMANDS;

pub const PAPER: &str = include_str!("../../../sessions/paper.ctl");

/// Other words under which a topic is found.
const SYNONYMS: [(&str, &[&str]); 7] = [
    (
        "operators",
        &[
            "AX",
            "EX",
            "AF",
            "EF",
            "AG",
            "EG",
            "A",
            "E",
            "U",
            "W",
            "R",
            "AU",
            "EU",
            "until",
            "ctl",
            "CTL",
            "release",
            "weak",
            "next",
            "always",
            "eventually",
            "globally",
            "finally",
            "AW",
            "EW",
            "AR",
            "ER",
        ],
    ),
    ("formulas", &["mu", "nu", "where", "xor", "fixpoint", "fixpoints", "syntax"]),
    ("questions", &["assert", "refute", "|=", "=="]),
    ("variables", &["var"]),
    ("names", &["let", "_"]),
    ("linear", &["LTL", "X", "F", "G", "path", "lasso", "CTL*"]),
    ("forget", &["forgetting"]),
];

const EXPORTS: &str = "
  .tex                    any value; without one, the whole session. A document for pdflatex whose body can be pasted into a paper.
  .svg .dot               a structure, a tree, the syntax tree of a formula, or an answer with a model or a path
  .yaml .json .hoa .smv   a structure, which `read` takes back";

const TOPICS: [(&str, &str); 9] = [
    (
        "operators",
        "A says `on all paths` and E `on some path`; a path starts at the present state.
  AX p  EX p          p holds at the next state
  AF p  EF p          p holds now or later
  AG p  EG p          p holds now and for ever
  A[p U q]  E[p U q]  until: q holds now or later, and p until then
  A[p W q]  E[p W q]  weak until: p holds until q does, or for ever
  A[p R q]  E[p R q]  release: q holds up to and including the first p, or for ever
Without A or E they are the operators of LTL; see `:help linear`.",
    ),
    (
        "linear",
        "Without a quantifier, the temporal operators make a path formula, as in G(req -> F ack).
  X p  F p  G p        next, sooner or later, always; they bind like !
  p U q  p W q  p R q  until, weak until, release; they bind tighter than &
  ltl(f)  E(f)         every path satisfies f; some path does
  paths(f)             the path formula that holds on the lassos of f's models
A statement with only path formulas is about single paths, and gives a path formula or a lasso.
Beside a structure or a CTL formula, a path formula f stands for ltl(f).",
    ),
    (
        "bisimulation",
        "Two states are V-bisimilar if they agree on all atoms outside V, and each step of either is matched by a step of the other into V-bisimilar states. No formula without V tells them apart, and forget(f, V) holds just where a V-bisimilar state satisfies f.
  bisim(K, L, V)   asks whether two structures are
  minimize(K)      gives the smallest bisimilar structure
  partition(K)     lists the classes of B_0, B_1, ..., which look 0, 1, ... steps ahead",
    ),
    (
        "variables",
        "var gear : {low, high}
var n : 0..3
From then on the variable has exactly one of its values at each state, in every question and function. Write gear = low and gear != low; in a set, its name stands for all its atoms. A formula from `spec` brings the types of its SMV file along.",
    ),
    (
        "names",
        "let NAME = VALUE   names a formula, a structure, a set or an answer
_ and _3           are the last result and the third
A word that is not bound is an atom. `:list` shows the names, and `:drop` removes them.",
    ),
    (
        "formulas",
        "From tightest to loosest:
  p  proc1.busy  \"any text\"  x = v  true  false
  E[p U q]  A[p W q]  A[p R q]     until, weak until and release, with E or A
  !  EX AX EF AF EG AG
  &
  |
  ->                               groups to the right
  <->  xor
  mu X. f   nu X. f                reach as far right as they can
  f where { nu X = g; T = h }      earlier equations are outer; T abbreviates
Spellings such as ~ && || => /\\ \\/ not and or, and their Unicode signs, work too.",
    ),
    (
        "models",
        "model K { init s0; s0 {d} -> s1; s1 {s} -> s0, s1 }
A row has a state, its atoms and its successors, and ends at `;` or a newline.
`init` may list several states; without it, the first state is initial.
`atoms {p, q}` declares atoms that label no state.
K@s1 is K started at s1, and K@* is K with every state initial.",
    ),
    (
        "questions",
        "K |= f     K satisfies f at all its initial states
f |= g     f entails g
x == y     formulas are equivalent; numbers or sets are equal; structures are bisimilar
The first word of an answer is yes or no, and evidence follows.
`assert Q` and `refute Q` are silent when the answer is yes, or no, as they expect.",
    ),
    (
        "sets",
        "V is {p, q}, a name bound to a set, one atom, or !{p} for all atoms but p.
As in the paper, some functions ignore V and the others keep it; `:help NAME` says which.
V & W, V | W and V & !W are intersection, union and difference.
The name of a variable stands for all its atoms.",
    ),
];

pub fn topics() -> impl Iterator<Item = &'static str> {
    builtins::all()
        .map(|builtin| builtin.name)
        .chain(TOPICS.map(|(name, _)| name))
        .chain(COMMANDS.map(|(name, ..)| name))
}

fn command_rows(wanted: impl Fn(&str) -> bool) -> Vec<String> {
    let rows = COMMANDS.iter().filter(|(name, ..)| wanted(name));
    table(
        &rows
            .map(|(name, usage, purpose)| [Cow::from(format!(":{name} {usage} ")), Cow::from(*purpose)])
            .collect::<Vec<_>>(),
    )
}

pub fn overview() -> String {
    let group = |(title, functions): (&str, &[Builtin])| {
        [
            Cow::from(format!("{title} ")),
            functions.iter().map(|builtin| builtin.name).collect::<Vec<_>>().join(" ").into(),
        ]
    };
    let topics = [Cow::from("Topics"), TOPICS.map(|(name, _)| name).join(" ").into()];
    let functions: Vec<_> = builtins::GROUPS.into_iter().map(group).chain([topics]).collect();
    format!(
        "  model K {{ s0 {{p}} -> s1; s1 {{q}} -> s0, s1 }}   names a structure
  let f = AG(p -> AX q)                        names any value; _ is the last result
  K |= f                                       asks a question
  forget(f & AG(q -> r), {{q}})                  calls a function

{}

{}",
        table(&functions).join("\n"),
        command_rows(|_| true).join("\n")
    )
}

pub fn topic(name: &str) -> Result<String, String> {
    let is_command = name.starts_with(':');
    let name = name.trim_start_matches(':');
    let name = SYNONYMS.iter().find(|(_, words)| words.contains(&name)).map_or(name, |(topic, _)| topic);
    let found = (command(name).filter(|_| is_command))
        .or_else(|| builtins::find(name).ok().map(function))
        .or_else(|| {
            TOPICS
                .iter()
                .find(|(topic, _)| *topic == name || topic.strip_suffix('s') == Some(name))
                .map(|(_, text)| (*text).to_owned())
        })
        .or_else(|| command(name))
        .or_else(|| {
            Setting::named(name).ok().map(|setting| format!(":set {name} VALUE  {}", setting.meaning()))
        });
    found.ok_or_else(|| match closest(name, topics()) {
        Some(near) => format!("there is no help on `{name}`; did you mean `{near}`?"),
        None => format!("there is no help on `{name}`; `:help` lists the topics"),
    })
}

fn command(name: &str) -> Option<String> {
    let option = |setting: Setting| [Cow::from(format!("  {} ", setting.name())), setting.meaning().into()];
    let details = match name {
        "export" => EXPORTS.into(),
        "set" => format!("\n{}", table(&Vec::from_iter(Setting::all().map(option))).join("\n")),
        _ => String::new(),
    };
    Some(command_rows(|command| command == name).pop()? + &details)
}

fn function(builtin: &Builtin) -> String {
    let role = match builtin.role {
        SetRole::None => "",
        SetRole::Ignored => "\n  V is ignored.",
        SetRole::Kept => "\n  V is kept.",
    };
    let structure = builtin.example.contains('K').then_some(EXAMPLE_STRUCTURE);
    let example: Vec<&str> = structure.into_iter().chain(builtin.example.lines()).collect();
    format!(
        "{}\n  {}{role}\nExample:\n  {}",
        builtin.signatures().join("  "),
        builtin.summary,
        example.join("\n  ")
    )
}
