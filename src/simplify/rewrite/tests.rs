//! Each rule alone: it fires, and it keeps the meaning, whatever its operands are like.

use fastrand::Rng;

use super::*;
use crate::decide::entails;
use crate::testing::{Operands, assert_same_meaning};

const SEEDS: u64 = 300;

fn all_rules() -> impl Iterator<Item = Compiled> {
    [&CONSTANTS].into_iter().chain(RULES).copied().map(Compiled::new)
}

fn rules_in_each_time() -> impl Iterator<Item = (Compiled, Time)> {
    let in_time = |time| all_rules().filter_map(move |own| Some((Compiled::in_time(own.rule, time)?, time)));
    [Time::Branching, Time::Linear].into_iter().flat_map(in_time)
}

/// The pattern with random operands. If `is_sloppy`, a placeholder may differ from one place to the next, which
/// gives formulas that only nearly match.
fn instance(pattern: &Formula, operands: &mut Operands, rng: &mut Rng, is_sloppy: bool) -> Formula {
    match pattern.kind() {
        Kind::Atom(_) if is_sloppy && rng.u8(..3) == 0 => operands.any(rng),
        Kind::Atom(placeholder) => operands.named(*placeholder, rng),
        Kind::Junction(junctor, parts) => {
            let mut parts: Vec<Formula> =
                parts.iter().map(|part| instance(part, operands, rng, is_sloppy)).collect();
            if is_sloppy {
                parts.extend(
                    [parts[rng.usize(..parts.len())].clone(), operands.any(rng)]
                        .into_iter()
                        .take(rng.usize(..3)),
                );
                rng.shuffle(&mut parts);
            }
            Formula::junction(*junctor, parts)
        }
        _ => pattern.map_children(|child| instance(child, operands, rng, is_sloppy)),
    }
}

#[test]
fn the_two_sides_of_each_rule_are_equivalent() {
    let budget = Budget::default();
    for Compiled { rule, left, right } in all_rules() {
        let proves = |one, other| entails(one, other, &budget).unwrap();
        assert!(proves(&left, &right) && proves(&right, &left), "{}", rule.name);
    }
}

#[test]
fn each_rule_alone_turns_its_left_side_into_its_right() {
    let budget = Budget::default();
    let frozen = Style::default();
    for Compiled { rule, left, right } in all_rules() {
        let long = |side: &Formula| match rule.method {
            Method::Match { saving: 1.. } => {
                side.replace_atom(crate::formula::Atom::new("f"), &parse("EX EX f"))
            }
            _ => side.clone(),
        };
        let rules = Rules::new(&[rule]);
        let result = Rewriter::with_rules(Rc::new(rules), &frozen, &budget).rewrite(&long(&left));
        assert_eq!(result.unwrap(), long(&right), "{}", rule.name);
    }
}

#[test]
fn each_rule_alone_fires_and_keeps_the_meaning() {
    let budget = Budget::default();
    for (compiled, time) in rules_in_each_time() {
        let rules = Rc::new(Rules::new(&[compiled.rule]));
        let mut firings = 0;
        for seed in 0..SEEDS {
            let rng = &mut Rng::with_seed(seed);
            let mut operands = Operands::default();
            let formula = time.adopt(&instance(&compiled.left, &mut operands, rng, seed % 2 == 1));
            let frozen = Style::protecting(operands.in_own_words(rng));
            let mut rewriter = Rewriter::with_rules(rules.clone(), &frozen, &budget);
            if let Some(result) = rewriter.apply(&compiled, &formula).unwrap() {
                firings += 1;
                assert_same_meaning(&formula, &result, compiled.rule.name);
            }
        }
        assert!(firings >= SEEDS / 20, "`{}` fired {firings} times", compiled.rule.name);
    }
}

#[test]
fn all_rules_together_keep_the_meaning() {
    let budget = Budget::default();
    for (left, time, seed) in rules_in_each_time()
        .flat_map(|(compiled, time)| (0..SEEDS / 4).map(move |seed| (compiled.left.clone(), time, seed)))
    {
        let rng = &mut Rng::with_seed(seed);
        let mut operands = Operands::default();
        let formula = time.adopt(&instance(&left, &mut operands, rng, true));
        let result =
            Rewriter::new(&Style::protecting(operands.in_own_words(rng)), &budget).rewrite(&formula).unwrap();
        assert_same_meaning(&formula, &result, "all rules");
    }
}

#[test]
fn the_manual_lists_every_rule() {
    let page = include_str!("../../../docs/rewriting.md").replace("\\|", "|");
    for Compiled { rule, .. } in all_rules() {
        let row = format!("| {} | `{}` | `{}` |", rule.name, rule.left, rule.right);
        assert!(page.contains(&row), "docs/rewriting.md lacks the row\n{row}");
    }
}
