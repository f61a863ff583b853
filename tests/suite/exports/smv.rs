//! An exported SMV model reads back as the same structure, with its variables, fairness and specifications.

use crate::program::Folder;
use crate::reference::machine::Machine;
use crate::smv::TOUR;
use crate::support::*;

/// Runs `checks` with `Part` made from the model `M`, and `Back` read from its export. Gives the exported text.
fn exported(model: &str, part: &str, checks: &str) -> String {
    let folder = Folder::with("in.smv", model);
    let (input, output) = (folder.reading("in.smv"), folder.reading("out.smv"));
    let path = folder.path("out.smv");
    holds(&format!(
        "let M = {input}; let Part = {part}\n:export {path:?} Part\nlet Back = {output}\n{checks}"
    ));
    folder.read("out.smv")
}

#[test]
fn parts_of_random_models_read_back() {
    let mut restricted = 0;
    trials(120, |rng| {
        let machine = Machine::random(rng);
        if machine.structure().is_none() {
            return;
        }
        let model = machine.to_string();
        exported(&model, "keep(M, {x0, x1})", "assert keep(Back, {x0, x1}) == Part");
        let rule = format!("AG(x0 = {} -> AX x1 != {})", rng.u8(..3), rng.u8(..3));
        let folder = Folder::with("in.smv", &model);
        if result(&format!("repair({}, {rule})", folder.reading("in.smv"))) != "false" {
            restricted += 1;
            exported(&model, &format!("restrict(M, {rule})"), "assert keep(Back, {x0, x1, x2}) == Part");
        }
    });
    assert!(restricted > 20);
}

#[test]
fn a_repaired_model_is_its_file_with_the_rules() {
    let model = include_str!("../../../sessions/tank.smv");
    let text =
        exported(model, "restrict(M, repair(M, spec(M), {pump}))", "assert Back == Part; assert specs(Back)");
    assert!(text.starts_with(model));
}

#[test]
fn rules_go_into_the_main_module_and_fairness_stays() {
    let model = include_str!("../../../sessions/mutex.smv");
    let part = "restrict(M, repair(M, spec(M, 3)))";
    exported(model, part, "assert Back == Part; assert specs(Back)");
    exported(TOUR, "restrict(M, mode = slow & AG level >= 0)", "assert Back == Part; assert specs(Back)");
}

#[test]
fn a_table_of_states_keeps_types_and_definitions() {
    let model = include_str!("../../../sessions/tank.smv");
    exported(
        model,
        "minimize(keep(M, {level}))",
        "assert Back |= AG(flood <-> \"level + 1 > 4\") & EF flood",
    );
}
