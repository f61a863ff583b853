//! A tower as a picture and in words.

use crate::definable::Proof;
use crate::definable::tower::{Separation, Tower, members};
use crate::kripke::StateNames;
use crate::render::document::{Block, Figure, Inline, phrase};

/// `u`, `u'`, `v`, ...: the states of a class differ only in their primes.
fn layer_names(tower: &Tower) -> Vec<String> {
    let name = |state: usize| {
        let class = tower.layer[state].class;
        let primes = tower.layer[..state].iter().filter(|earlier| earlier.class == class).count();
        format!("{}{}", char::from(b'u' + class as u8), "'".repeat(primes))
    };
    (0..tower.layer.len()).map(name).collect()
}

/// The base and two layers.
pub fn figure(Proof { tower, separation }: &Proof) -> Figure {
    let layer = layer_names(tower);
    let mut names = StateNames::default();
    (0..tower.base.len()).for_each(|state| names.push(&format!("b{state}")));
    for height in 1..=2 {
        layer.iter().for_each(|name| names.push(&format!("{name}.{height}")));
    }
    let starts = members(separation.states.iter().fold(0, |mask, state| mask | 1 << state));
    let structure = tower.stacked(2, names).starting_at(starts.map(|state| tower.state(state, 2)));
    let row = |height| (0..layer.len()).map(|state| tower.state(state, height)).collect();
    let rows = vec![row(2), row(1), structure.states().take(tower.base.len()).collect()];
    Figure { rows, ..structure.into() }
}

pub fn describe(proof @ Proof { tower, separation }: &Proof) -> Vec<Block> {
    let layer = layer_names(tower);
    let [one, other] = separation.states.map(|state| Inline::state(format!("{}.n", layer[state])));
    let logic = tower.time.logic();
    let confusion = match separation.states[0] == separation.states[1] {
        true => {
            phrase![format!("For all large n, each {logic} formula has the same value at "), one.clone(), "."]
        }
        false => {
            phrase![
                format!("For all large n, each {logic} formula agrees on "),
                one.clone(),
                " and ",
                other.clone(),
                "."
            ]
        }
    };
    vec![
        Block::remark("Stack layers 3, 4, ... on this tower as layer 2 is stacked on layer 1."),
        Block::Remark(confusion),
        Block::Remark(contrast(separation, [one, other])),
        Block::Model("Tower", figure(proof)),
    ]
}

/// The heights at which the formula does what CTL cannot.
fn contrast(Separation { states, from, values }: &Separation, [one, other]: [Inline; 2]) -> Vec<Inline> {
    let heights = |offset: usize| match (from + offset, values.len()) {
        (1, 1) => "every n.".into(),
        (first, 1) => format!("every n from {first} on."),
        (first, period) => format!("n = {first}, {}, {}, ...", first + period, first + 2 * period),
    };
    if states[0] == states[1] {
        let [holds, fails] =
            [true, false].map(|wanted| values.iter().position(|[own, _]| *own == wanted).unwrap_or(0));
        return phrase![
            "But this formula holds there for ",
            heights(holds),
            " and fails for ",
            heights(fails)
        ];
    }
    let offset = values.iter().position(|[own, others]| own != others).unwrap_or(0);
    let (holds, fails) = if values[offset][0] { (one, other) } else { (other, one) };
    phrase!["But this formula holds at ", holds, " and fails at ", fails, " for ", heights(offset)]
}
