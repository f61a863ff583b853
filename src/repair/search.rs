//! Chooses the steps to forbid with a SAT solver. The problem is NP-complete (Attie and Saklawi, arXiv:0710.3332).
//!
//! There is a variable for each step, and one that claims each position of the game for the verifier. Plain clauses
//! say what a claim needs in the next move, which is all that a greatest fixpoint asks. Where the game shows that
//! claims only support each other round a losing cycle, a clause is added against that, as answer-set solvers do.
//! Fairness and path formulas are fixpoints like any other. Once there is a repair, one with more steps is asked for.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::game::{Game, Move, Round};
use super::safety::Choices;
use super::steps::Steps;
use crate::base::{Budget, Limited};
use crate::formula::Formula;
use crate::kripke::edges::EdgeSet;
use crate::kripke::{Kripke, State, StateSet};
use crate::solver::parity::{Player, Solution};
use crate::solver::sat::{Lit, Sat};
use crate::tuning::cost;

pub struct Search<'a> {
    structure: &'a Kripke,
    steps: &'a Steps,
    choices: &'a Choices,
    /// No repair reaches any other state.
    safe: &'a StateSet,
    game: Game,
    hopeless: Vec<usize>,
    budget: &'a Budget,
}

struct Encoding<'a> {
    solver: Sat<'a>,
    /// For each step, that it is allowed.
    allows: Vec<Lit>,
    /// For each position, that the verifier wins from it.
    claims: Vec<Lit>,
    /// For each move of the verifier, that it is open and leads to a claimed position.
    supports: Vec<Vec<Lit>>,
}

impl<'a> Search<'a> {
    pub fn new(
        structure: &'a Kripke,
        steps: &'a Steps,
        choices: &'a Choices,
        safe: &'a StateSet,
        (goal, starts): (&Formula, &[State]),
        budget: &'a Budget,
    ) -> Limited<Self> {
        let game = Game::new(structure, steps, goal, starts, budget)?;
        Ok(Self { structure, steps, choices, safe, hopeless: game.hopeless(budget)?, game, budget })
    }

    /// Puts ever larger repairs into `best`, starting from the one that is there, and ends when there is no larger one. Each `attempt` tries the steps in
    /// another order.
    pub fn run(&self, attempt: u64, best: &mut Option<EdgeSet>) -> Limited<()> {
        let mut encoding = self.encode(attempt)?;
        best.iter().for_each(|kept| self.ask_for_more(kept, &mut encoding));
        loop {
            self.budget.report(
                if best.is_some() { "allowing more steps" } else { "looking for a repair" },
                None,
                None,
            );
            if !encoding.solver.solve()? {
                return Ok(());
            }
            let allowed = Vec::from_iter(encoding.allows.iter().map(|step| encoding.solver.holds(*step)));
            let round = self.game.under(&allowed);
            let solution = round.solve(self.budget)?;
            if (0..self.game.start_count).all(|start| solution.verifier_wins(start)) {
                let kept = self.structure.edges_where(|edge, _, _| allowed[self.steps.of(edge).index()]);
                self.ask_for_more(&kept, &mut encoding);
                *best = Some(kept);
            } else {
                self.exclude_traps(&round, &solution, &mut encoding)?;
            }
        }
    }

    fn encode(&self, attempt: u64) -> Limited<Encoding<'a>> {
        self.budget.spend(cost::NODE * (self.game.moves.item_count() + self.structure.edge_count()))?;
        let mut solver = Sat::new(self.budget);
        // The solver decides on early variables first, and so allows the early steps.
        let mut allows = Vec::from_iter((0..self.steps.count()).map(|_| solver.leaning_to(true)));
        match attempt {
            0 => {}
            1 => allows.reverse(),
            _ => Rng::with_seed(attempt).shuffle(&mut allows),
        }
        self.keep_choices(&allows, &mut solver);
        let claims = Vec::from_iter(self.game.owners.iter().map(|_| solver.fresh()));
        claims[..self.game.start_count].iter().for_each(|claim| solver.add([*claim]));
        self.hopeless.iter().for_each(|position| solver.add([!claims[*position]]));
        let mut supports = Vec::new();
        for (position, &claim) in claims.iter().enumerate() {
            let mut options = Vec::new();
            for own in self.game.moves.row(position) {
                let target = claims[own.to.index()];
                let step = own.step.map(|step| allows[step.index()]);
                match (self.game.owners[position], step) {
                    (Player::Refuter, _) => {
                        solver.add([!claim, target].into_iter().chain(step.map(|step| !step)))
                    }
                    (Player::Verifier, None) => options.push(target),
                    (Player::Verifier, Some(step)) => {
                        let support = solver.fresh();
                        solver.add([!support, step]);
                        solver.add([!support, target]);
                        options.push(support);
                    }
                }
            }
            if self.game.owners[position] == Player::Verifier {
                solver.add(options.iter().copied().chain([!claim]));
            }
            supports.push(options);
        }
        Ok(Encoding { solver, allows, claims, supports })
    }

    /// A state that is reached keeps an edge of each of its choices.
    fn keep_choices(&self, allows: &[Lit], solver: &mut Sat) {
        let allows = |edge| allows[self.steps.of(edge).index()];
        let reached = Vec::from_iter(self.structure.states().map(|_| solver.fresh()));
        self.structure.initial().iter().for_each(|state| solver.add([reached[state.index()]]));
        self.safe.zeroes().for_each(|state| solver.add([!reached[state]]));
        for (edge, from, to) in self.structure.edges() {
            solver.add([!reached[from.index()], !allows(edge), reached[to.index()]]);
        }
        for (state, edges) in self.choices.all() {
            solver.add(edges.into_iter().map(allows).chain([!reached[state.index()]]));
        }
    }

    /// A larger repair keeps each step that this one reaches, and one more from a state that this one reaches.
    fn ask_for_more(&self, kept: &EdgeSet, encoding: &mut Encoding) {
        let mut frontier = Vec::new();
        for state in self.structure.reached_by(kept).ones().map(State::new) {
            for (edge, _) in self.structure.edges_from(state) {
                let step = encoding.allows[self.steps.of(edge).index()];
                if kept.contains(edge.index()) { encoding.solver.add([step]) } else { frontier.push(step) }
            }
        }
        encoding.solver.add(frontier);
    }

    /// A position in a trap can be won only if the refuter loses a step in it, or the verifier gains a way out. The
    /// last trap that the claims lead into has neither, so the solver cannot give the same answer again.
    fn exclude_traps(&self, round: &Round, solution: &Solution, encoding: &mut Encoding) -> Limited<()> {
        self.budget.spend(cost::LOOKUP * self.game.moves.item_count())?;
        let mut traps = round.traps(solution);
        traps.retain(|members| {
            members.iter().any(|position| encoding.solver.holds(encoding.claims[*position]))
        });
        for members in traps {
            let inside: FxHashSet<usize> = members.iter().copied().collect();
            let is_way_out = |own: &Move| !round.is_open(own) || !inside.contains(&own.to.index());
            let is_claimed = encoding.solver.fresh();
            let mut remedies = vec![!is_claimed];
            for &position in &members {
                encoding.solver.add([!encoding.claims[position], is_claimed]);
                if self.game.owners[position] == Player::Refuter {
                    let steps = round.plays(position, solution).filter_map(|own| own.step);
                    remedies.extend(steps.map(|step| !encoding.allows[step.index()]));
                } else {
                    let moves = self.game.moves.row(position).iter().zip(&encoding.supports[position]);
                    remedies.extend(moves.filter(|(own, _)| is_way_out(own)).map(|(_, support)| *support));
                }
            }
            encoding.solver.add(remedies);
        }
        Ok(())
    }
}
