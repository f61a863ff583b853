//! The numbers that tune the engine, each with its meaning.
//!
//! None of them can make an answer wrong. They decide how long a method tries, and so how short a result is and
//! how soon it comes. Results depend on them, so run `cargo bench` and `ctlforget --update` after a change.

/// A multiple of the effort that `:set effort` gives.
#[derive(Clone, Copy)]
pub struct Share {
    pub times: u64,
    pub over: u64,
}

impl Share {
    const fn part(over: u64) -> Self {
        Self { times: 1, over }
    }

    const fn times(times: u64) -> Self {
        Self { times, over: 1 }
    }
}

/// What a piece of work is charged, in steps of about ten nanoseconds.
pub mod cost {
    /// Comparing two entries.
    pub const COMPARISON: usize = 3;
    /// Reading one operand of a formula.
    pub const OPERAND: usize = 4;
    /// Visiting a node or a state.
    pub const VISIT: usize = 5;
    /// Passing one duty along an edge.
    pub const DUTY: usize = 6;
    /// Testing a candidate on a first word of the samples.
    pub const CANDIDATE: usize = 8;
    /// Looking an entry up in a table.
    pub const LOOKUP: usize = 10;
    /// Comparing two ways.
    pub const WAY: usize = 15;
    /// Adding an entry to a table.
    pub const INSERTION: usize = 20;
    /// Copying a formula with one change.
    pub const COPY: usize = 25;
    /// Making a formula node, or a state of an automaton.
    pub const NODE: usize = 30;
    /// Making a formula of a few nodes, or trying a tiny structure.
    pub const SMALL_FORMULA: usize = 40;
    /// Matching rules or laws at one node.
    pub const MATCH: usize = 60;
    /// One pass of a law over a node, or one move of the SAT solver or of a search.
    pub const PASS: usize = 100;
    /// Solving or inlining one equation.
    pub const EQUATION: usize = 200;
    /// Making or comparing a lemma or a near miss.
    pub const LEMMA: usize = 300;
    /// Setting up a question to the prover.
    pub const QUESTION: usize = 2000;
}

/// How much of the effort each search may spend.
pub mod share {
    use super::Share;

    /// The effort itself.
    pub const WHOLE: Share = Share::part(1);
    /// All clusters of conjuncts that are in CTL already.
    pub const EASY_CLUSTERS: Share = Share::part(3);
    /// One of those.
    pub const ONE_EASY_CLUSTER: Share = Share::part(6);
    /// Half of what the clusters with fixpoints divide among them.
    pub const HARD_CLUSTERS: Share = Share::part(3);
    /// Dropping the conjuncts that the others imply.
    pub const DROPPING_CONJUNCTS: Share = Share::part(2);
    /// The same in a long specification, where few are.
    pub const DROPPING_FROM_MANY: Share = Share::part(9);
    /// Bringing one group of derived rules back into the author's patterns.
    pub const RESTYLING: Share = Share::part(2);
    /// One proof on the way.
    pub const PROOF_OF_STYLE: Share = Share::part(15);
    /// Finding the rules that each derived rule of a group comes from.
    pub const PLACING: Share = Share::part(10);
    /// Pruning all conjuncts, each under the others.
    pub const PRUNING_IN_CONTEXT: Share = Share::part(5);
    /// Pruning one of them.
    pub const ONE_IN_CONTEXT: Share = Share::part(30);

    /// The proof that one conjunct is implied.
    pub const ONE_IMPLIED: Share = Share::part(20);
    /// One proof about a conjunct under the others.
    pub const PROOF_IN_CONTEXT: Share = Share::part(120);
    /// The test whether a specification contradicts itself.
    pub const CONTRADICTION: Share = Share::part(15);
    /// One proof while the rest of a result is pruned under its rules.
    pub const PROOF_UNDER_RULES: Share = Share::part(16);
    /// A formula that tells the states of a structure apart.
    pub const SEPARATOR: Share = Share::part(4);
    /// Shortening under a theory, before the usual shortening.
    pub const UNDER_THEORY: Share = Share::part(2);
    /// One proof while a formula is improved.
    pub const ONE_PROOF: Share = Share::part(4);
    /// Guessing a CTL form for fixpoints.
    pub const CTL_GUESS: Share = Share::part(4);

    /// Spelling out the only model of a formula.
    pub const SINGLE_MODEL: Share = Share::part(10);
    /// Pruning before the main guess.
    pub const FIRST_PRUNING: Share = Share::part(8);
    /// Mining rules from a formula that has no specification behind it.
    pub const MINING_A_FORMULA: Share = Share::part(4);

    /// Making a tower as small as it can be.
    pub const SIMPLEST_TOWER: Share = Share::part(2);
    /// The quick search for a tower.
    pub const QUICK_TOWER: Share = Share::part(4);
    /// The consequences that stand in for a long result at the prompt.
    pub const DIGEST: Share = Share::times(3);
    /// Mining a core whose exact result is short CTL already.
    pub const SHORT_CORE: Share = Share::part(4);
    /// Listing the small formulas for conditions under a structure.
    pub const PIECES: Share = Share::part(3);
    /// The check of the shortened consequences.
    pub const CHECKING_CONSEQUENCES: Share = Share::part(2);
    /// All automata that `consequences` builds.
    pub const ALL_AUTOMATA: Share = Share::times(2);
    /// One of them, or one question about it.
    pub const ONE_AUTOMATON: Share = Share::part(3);
    /// Trying computation trees as a difference.
    pub const TREES: Share = Share::part(2);
    /// Leaving one conjunct out of the rest of a result.
    pub const ONE_OMISSION: Share = Share::part(3);
    /// Writing a core that has no CTL form as claims about all paths.
    pub const PATH_CLAIMS: Share = Share::times(4);
    /// The search for CTL forms of the rules of one `ltl(...)`.
    pub const CTL_FOR_PATHS: Share = Share::times(2);
    /// The test whether forgetting gives another result on single paths.
    pub const PATHS_DIFFER: Share = Share::part(2);
    /// The search for a greatest repair.
    pub const REPAIR: Share = Share::times(25);
    /// The search for other greatest repairs, which may have shorter rules.
    pub const OTHER_REPAIRS: Share = Share::times(2);
    /// Listing the rules of one kind that a structure obeys, and again choosing among them.
    pub const HABITS: Share = Share::part(2);
    /// What a core still gets when the steps for all cores are spent.
    pub const LAST_CORE: Share = Share::part(24);
}

pub mod automaton {
    /// Leaves and duties that meet in a subformula stay close in the BDD order, unless they are more than
    /// this.
    pub const LARGEST_GROUP: usize = 8;
    /// Steps for merging the states of an automaton, which is optional.
    pub const MERGE_STEPS: u64 = 60_000_000;
    /// Simulation is quadratic in states and ways, so larger automata go without.
    pub const MOST_STATES_TO_SIMULATE: usize = 400;
}

pub mod decide {
    /// A move of the SAT solver is charged a step for so many of its variables.
    pub const VARIABLES_PER_STEP: usize = 8;
    /// Checking every rule on a larger counter-model costs more than it saves.
    pub const LARGEST_COUNTER_MODEL: usize = 5_000;
    /// Steps for a small one, where a verdict came with none or with a larger one.
    pub const COUNTER_MODEL_STEPS: u64 = 15_000_000;
    /// Up to so many `EX`, elimination considers all their combinations.
    pub const FEW_EXISTENTIALS: usize = 8;
    /// BDD nodes from which elimination frees those that it no longer needs. Unit tests must get there too.
    pub const SMALLEST_COLLECTION: usize = if cfg!(test) { 1 << 6 } else { 1 << 17 };
    /// Where fixpoints alternate, a simulation gets so many turns for one of the tableau.
    pub const SIMULATION_TURNS: u64 = 3;
    /// Elimination gets so many in a long round, while it keeps removing sets.
    pub const ELIMINATION_TURNS: u64 = 3;
    /// Local refutation gets so many while its games are cheap, since it is then the likeliest to succeed.
    pub const LOCAL_TURNS: u64 = 10;
    /// It joins in the round with these steps, since it would only slow the easy questions.
    pub const FIRST_LOCAL_TURN: u64 = 100_000;
    /// It looks for the cases of a claim through so many operators.
    pub const DEEPEST_CASE: usize = 4;
    /// A case joins its related conjuncts only if the premise has so many times more; else elimination does as well.
    pub const PREMISE_PER_RELATED: usize = 2;
    /// Untils that a game may have foretold. Each can double its sets of duties.
    pub const MOST_PROPHECIES: usize = 10;
    /// Steps from which a round counts as long.
    pub const LONG_TURN: u64 = 3_000_000;
    /// Steps for each method in the first round; they double from round to round.
    pub const FIRST_TURN: u64 = 30_000;
    /// States up to which the SAT solver looks for a model.
    pub const LARGEST_SAT_MODEL: usize = 5;
    /// The tableau stops taking turns at this size if elimination can finish the job.
    pub const LARGEST_TABLEAU: usize = 16_000_000;
    /// States up to which the models of independent parts are multiplied out.
    pub const LARGEST_PRODUCT: usize = 2_000;
    /// From this many temporal disjuncts on, each is decided by itself.
    pub const MANY_CASES: usize = 8;
    /// Steps for each attempt to make a model smaller.
    pub const SEARCH_STEPS: u64 = 3_000_000;
    /// Refuted sets of duties that the tableau remembers. Each new state is compared with all.
    pub const MOST_HOPELESS: usize = 400;
}

pub mod forget {
    /// An automaton or a question gets these steps at any effort.
    pub const LEAST_STEPS: u64 = 300_000;
    /// The search for rules may take so many times the effort, for all cores together.
    pub const EFFORTS_IN_ALL: u64 = 5;
    /// Shortening may take so many times the effort, for all groups of rules together.
    pub const EFFORTS_FOR_ALL_GROUPS: u64 = 2;
    /// A result of CTL forgetting with more distinct subformulas is not compared with claims about paths.
    pub const LARGEST_CLAIMED: usize = 400;
    /// Steps to find and prove a witness for one atom.
    pub const INSTANCE_STEPS: u64 = 3_000_000;
    /// Larger rules about one atom seldom have a witness.
    pub const LARGEST_INSTANTIATED: u64 = 100;
    /// Rules with an `ltl(...)` may be so many times larger, and get so many times the steps.
    pub const PATIENCE_WITH_PATHS: u64 = 12;
    /// An LTL form that spells a latch out may be so many times longer than its core.
    pub const LONGEST_UNLATCHED: u64 = 8;
    /// The search for rules for one core may take so many times the effort.
    pub const EFFORTS_FOR_ONE: u64 = 3;
    /// The consequences of a core may be so long at least and at most, and otherwise half as long again as it.
    pub const ROOM: std::ops::RangeInclusive<u64> = 24..=120;
    /// Under a structure, the conditions have at most so many nodes together.
    pub const ROOM_UNDER_STRUCTURE: u64 = 100;
    /// A CTL result up to this size is left to the shortener.
    pub const SHORT_ENOUGH: u64 = 16;
    /// Computation trees up to this depth are tried before a whole characterizing formula.
    pub const DEEPEST_TREE: usize = 12;
    /// Chains of `AX` or `EX` up to this length are among the small formulas.
    pub const LONGEST_CHAIN: usize = 8;
    /// What a look ahead costs, in nodes.
    pub const PRICE_OF_WAITING: u64 = 3;
    /// So many states are tried as the start of each case.
    pub const STARTS: usize = 12;
    /// Small formulas from which the conditions under a structure are put together.
    pub const MOST_PIECES: usize = 6_000;
    /// A connective without hidden atoms is looked into, so that guards can cancel, unless it is larger.
    pub const LARGEST_TRANSPARENT: u64 = 24;
    /// Steps to write a guard as a sum of products.
    pub const COVER_STEPS: u64 = 2_000_000;
    /// Fixpoints up to this size can be read without rules to introduce them.
    pub const PLAIN_ENOUGH: u64 = 24;
    /// On fewer clauses, substitution gives a result that is closer to the user's wording.
    pub const FEWEST_CLAUSES: usize = 6;
    /// Steps for resolution. Past them, decision diagrams do better.
    pub const RESOLUTION_STEPS: u64 = 300_000_000;
}

pub mod simplify {
    /// Conjuncts that have this many atoms together are shortened as one.
    pub const FEW_ATOMS: usize = 3;
    /// Up to this many conjuncts are all each other's neighbours.
    pub const FEW_CONJUNCTS: usize = 48;
    /// What a result that is only printed waits for its proof.
    pub const CHEAP_PROOF: u64 = 1_000_000;
    /// Steps to write an `ltl(...)` as equations where that is optional.
    pub const CHEAP_EXPANSION: u64 = 1_000_000;
    /// Larger equations are not searched for a CTL form of an `ltl(...)`.
    pub const LARGEST_EXPANSION: u64 = 300;
    /// A larger result with an `ltl(...)` is shortened only on the inside.
    pub const LARGEST_CLAIM_GUESSED: u64 = 20;
    /// Steps to compare a short form with an `ltl(...)` on branching samples, before single paths must do.
    pub const BRANCHING_SAMPLES: u64 = 20_000_000;
    /// A CTL form may be this many times longer than the equations that it replaces.
    pub const CTL_ALLOWANCE: u64 = 3;
    /// It may have so many nodes on top of that.
    pub const CTL_BONUS: u64 = 20;
    /// With more equations left, substituting them all away is not tried.
    pub const MOST_EQUATIONS_FLATTENED: usize = 12;
    /// The uses of an equation are counted in so many others at most.
    pub const MOST_USERS_PRICED: usize = 64;
    /// An equation this small is written out even if that adds a little.
    pub const NEGLIGIBLE_GROWTH: u64 = 2;
    /// Subformulas that the pool of guesses starts from.
    pub const MOST_SEEDS: usize = 24;
    /// Beyond this, a formula that fits the samples is likelier to be chance than the answer.
    pub const LONGEST_GUESS: u64 = 70;
    /// The CTL form of a single model may be so many times longer than its equations.
    pub const LONGEST_FACTOR: u64 = 12;
    /// More conjuncts than this that fit the samples are likelier to be chance than the answer.
    pub const MOST_CHOSEN: usize = 23;
    /// Larger counter-models would slow every later evaluation.
    pub const LARGEST_SAMPLE: usize = 16;
    /// States above which a counter-model is shrunk before it becomes a sample.
    pub const SMALL_SAMPLE: usize = 5;
    /// Steps for that shrinking.
    pub const SHRINK_STEPS: u64 = 100_000;
    /// Formulas in the pool from which guesses are made.
    pub const MOST_ITEMS: usize = 200_000;
    /// With more atoms, the pool of replacements takes too long to build.
    pub const MOST_POOL_ATOMS: usize = 4;

    /// How deep a rule looks for what its context makes known.
    pub const LEVELS: usize = 6;
    /// Size up to which it looks at all.
    pub const LARGEST_SEARCHED: u64 = 10_000;
    /// Operands up to which a rule compares them in pairs.
    pub const MOST_COMPARED: usize = 24;
    /// Size up to which a disjunction is reworded as an implication.
    pub const LARGEST_PREMISE: u64 = 100;
}

/// The cost of reading, in tenths of a node, and the search for the author's patterns.
pub mod reading {
    /// An operator or a leaf.
    pub const NODE: u64 = 10;
    /// The whole premise of one of the author's rules. It is a little easier than any other.
    pub const KNOWN_PREMISE: u64 = 9;
    /// On top of that, a temporal operator that the author did not use. `AF` and `AG` are always familiar.
    pub const FOREIGN_OPERATOR: u64 = 40;
    /// On top of that, an until right under `AG`.
    pub const RIDDLE: u64 = 100;
    /// The subformulas of the input that may stand in for a hidden atom are at most so large.
    pub const LARGEST_PIECE: u64 = 12;
    /// There are at most so many of them.
    pub const MOST_PIECES: usize = 32;
    /// If there are at most so many, pairs of them are tried too.
    pub const MOST_PAIRED_PIECES: usize = 14;
    /// Witnesses for one atom that go to the prover.
    pub const WITNESSES_TRIED: usize = 6;
    /// A larger result is no pattern that its author would recognise.
    pub const LARGEST_RESTYLED: u64 = 300;
    /// The forms of one result from which the descent starts.
    pub const MOST_STARTS: usize = 6;
    /// A smaller part is only pruned, and not replaced.
    pub const SMALLEST_REPLACED: u64 = 4;
}

pub mod mining {
    /// A rule up to this size is kept even if no sample needs it.
    pub const PLAIN_RULE: u64 = 5;
    /// So many such rules are put to a proof.
    pub const PLAIN_RULES_TRIED: usize = 32;
    /// Steps to compare rules that are already proved.
    pub const STEPS_PER_SMALL_PROOF: u64 = 1_000_000;
    /// Longer lemmas would not make a rule that a person can read.
    pub const LONGEST_LEMMA: u64 = 160;
    /// A rule must exclude one in so many near misses for each of its nodes.
    pub const LEAST_MERIT: u64 = 20_000;
    /// Larger connectives without hidden atoms are not looked into.
    pub const LARGEST_TRANSPARENT: u64 = 24;
    /// Steps to prove one mined rule.
    pub const STEPS_PER_PROOF: u64 = 10_000_000;
    /// Steps for a question to the prover before more samples are tried instead.
    pub const STEPS_BEFORE_WALKING: u64 = 3_000_000;
    /// Steps to turn one near miss into a lemma.
    pub const STEPS_PER_REFUTATION: u64 = 3_000_000;
    /// Near misses that are compared by size in one round of mining.
    pub const MISSES_COMPARED: usize = 48;
    /// The smallest of those that are then refuted.
    pub const MISSES_TRIED: usize = 6;
    /// Attempts to sharpen a rule, each with the counter-model of the one before.
    pub const SHARPENINGS: usize = 4;
    /// Guessed rules that go to the prover in one round.
    pub const GUESSES_TRIED: usize = 12;
    /// Size of the exact result up to which mining goes on when no sample satisfies it.
    pub const LONGEST_WITHOUT_MODELS: u64 = 1_000;
    /// Small rules that are guessed beside the mined ones.
    pub const SMALL_RULES: usize = 4;
    /// Subformulas that the pool of guesses starts from.
    pub const MOST_SEEDS: usize = 24;
    /// Variants of one rule that are tried.
    pub const MOST_VARIANTS: usize = 24;
}

pub mod repair {
    /// Orders of the steps in which a greatest repair is sought.
    pub const ATTEMPTS: u64 = 200;
    /// Rules up to this size are not worth another attempt.
    pub const PLAIN_ENOUGH: u64 = 6;
    /// So many atoms are weighed against each other for a rule. Any other is used only where it must be.
    pub const MOST_ATOMS: usize = 256;
    /// A rule may compare a variable with a bound, if that has at most so many values.
    pub const MOST_THRESHOLDS: u64 = 32;
    /// Such comparisons are not worth their labels beyond so many for all states together.
    pub const MOST_THRESHOLD_CELLS: usize = 2_000_000;
    /// Smallest sets of signals that `blame` lists.
    pub const MOST_BLAMED_SETS: usize = 6;
    /// Steps for all of those but the first.
    pub const OTHER_SETS_STEPS: u64 = 60_000_000;
    /// Steps to try a set of signals that is larger than the answer may be.
    pub const GROWTH_STEPS: u64 = 10_000_000;
}

pub mod habits {
    /// Invariants that are listed for a structure, and again rules about its steps.
    pub const MOST_INVARIANTS: usize = 16;
    /// Rules of each other kind.
    pub const MOST_OF_A_KIND: usize = 6;
    /// A rule says that a variable lacks a value only if it has at most so many.
    pub const FEW_VALUES: u64 = 4;
    /// With more literals, a premise is only one of them.
    pub const MOST_PAIRED: usize = 48;
    /// Rules are not compared with the characterizing formula of a larger structure.
    pub const LARGEST_CHARACTERIZED: usize = 200;
}

pub mod definable {
    /// Fresh starts of the search for a simpler tower.
    pub const RESTARTS: u64 = 12;
    /// Rounds without gain after which the search for a tower starts afresh.
    pub const PATIENCE: usize = 12;
}

pub mod session {
    /// A smaller condition under a structure can be read as it is.
    pub const SMALLEST_WITH_STAND_IN: u64 = 20;
    /// Steps for finding the states of a file as it is read. A larger model waits until its states are needed.
    pub const STEPS_ON_READING: u64 = 5_000_000;
    /// Steps for the evidence of an answer. A verdict does not wait longer.
    pub const EVIDENCE_STEPS: u64 = 60_000_000;
    /// Larger evidence does not go with an answer in JSON.
    pub const LARGEST_EVIDENCE_SENT: usize = 10_000;
    /// Steps to find the inputs of one step of a trace.
    pub const STEPS_FOR_INPUTS: u64 = 5_000_000;
    /// Steps that a function spends on exact forms before it turns to their short ones.
    pub const PATIENCE_WITH_EXACT: u64 = 20_000_000;
    /// The long search of `definable` takes so many times the effort.
    pub const EFFORTS_FOR_A_TOWER: u64 = 5;
}
