//! `:help`, from the tables of functions, commands and options.

use std::borrow::Cow;

use super::builtins::{self, Builtin, EXAMPLE_STRUCTURE, SetRole};
use super::settings::Setting;
use crate::base::closest;
use crate::render::structure::table;
use crate::syntax::command::COMMANDS;

pub const PAPER: &str = include_str!("../../sessions/paper.ctl");

const TOPICS: [(&str, &str); 4] = [
    (
        "formulas",
        "From tightest to loosest:
  p  proc1.busy  \"any text\"  x = v  true  false
  E[p U q]  A[p W q]  A[p R q]     until, weak until and release, with E or A
  !  EX AX EF AF EG AG
  &
  |
  ->                               groups to the right
  <->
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
The name of an SMV variable stands for all its atoms.",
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
    let name = name.trim_start_matches(':');
    let found = (builtins::find(name).ok().map(function))
        .or_else(|| {
            TOPICS
                .iter()
                .find(|(topic, _)| *topic == name || topic.strip_suffix('s') == Some(name))
                .map(|(_, text)| (*text).to_owned())
        })
        .or_else(|| command_rows(|command| command == name).pop())
        .or_else(|| {
            Setting::named(name).ok().map(|setting| format!(":set {name} VALUE  {}", setting.meaning()))
        });
    found.ok_or_else(|| match closest(name, topics()) {
        Some(near) => format!("there is no help on `{name}`; did you mean `{near}`?"),
        None => format!("there is no help on `{name}`; `:help` lists the topics"),
    })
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
