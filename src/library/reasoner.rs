//! The operations, under limits that the caller sets.

use std::path::Path;
use std::time::Duration;

use super::{Answer, Error, ErrorKind, Evidence, Formula, Limit, Repair, Structure};
use crate::base::Budget;
use crate::forget::conditions::Condition;
use crate::formula::Atom;
use crate::logic::{self, Assumption, Exhibit, Fault, Remarks, Scope, Sentence, Set, SetRole, Workspace};
use crate::repair::Rank;
use crate::session::Settings;
use crate::simplify::Effort;
use crate::syntax::words;
use crate::variables::Types;

/// The operations on formulas and structures, each under the limits that are set here.
///
/// They are those of the shell. A set is given by the names of atoms, or of the variables or modules of an SMV file.
/// If one formula is a path formula and there is no branching formula and no structure, an operation ranges over
/// single paths; anywhere else a path formula speaks of all paths. An atom that a structure lacks is false in it.
///
/// # Errors
///
/// Each operation fails with [`ErrorKind::Timeout`] or [`ErrorKind::Limit`] if it would exceed a limit, and with
/// [`ErrorKind::Operand`] if a formula has no meaning by itself, or if two operands give one name two types.
///
/// ```
/// use std::time::Duration;
///
/// let reasoner = ctlforget::Reasoner::new().with_timeout(Duration::from_secs(60));
/// let result = reasoner.forget(&"G(req -> F ack) & G(ack -> X done)".parse()?, ["ack"])?;
/// assert_eq!(result.to_string(), "G(req -> F X done)");
/// # Ok::<(), ctlforget::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reasoner(Settings);

/// What a condition is taken under. A reference to a formula or to a structure converts into it.
///
/// ```
/// # use ctlforget::{Reasoner, Structure, Theory};
/// let ring: Structure = "model { a {p} -> b; b {q} -> a }".parse()?;
/// let anywhere = ring.starting_anywhere();
/// let condition = Reasoner::new().wsc(&"AX q".parse()?, ["p"], Theory::Structure(&anywhere))?;
/// assert!(Reasoner::new().satisfies(&ring, &condition)?.holds());
/// # Ok::<(), ctlforget::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Theory<'a> {
    /// All models of a formula (Theorem 8 of the paper).
    Formula(&'a Formula),
    /// The initial states of a structure (Theorem 9).
    Structure(&'a Structure),
}

impl<'a> From<&'a Formula> for Theory<'a> {
    fn from(formula: &'a Formula) -> Self {
        Self::Formula(formula)
    }
}

impl<'a> From<&'a Structure> for Theory<'a> {
    fn from(structure: &'a Structure) -> Self {
        Self::Structure(structure)
    }
}

fn set(names: impl IntoIterator<Item: AsRef<str>>, role: SetRole) -> Option<(Set, SetRole)> {
    Some((Set::typed(names.into_iter().map(|name| Atom::new(name.as_ref()))), role))
}

/// A result in its short form, with the types of the operands.
fn worded(result: &Sentence, scope: &Scope) -> Result<Formula, Fault> {
    Ok(Formula { tree: result.worded(scope.budget)?, types: scope.types.of_files() })
}

impl Reasoner {
    /// One with the shell's default effort and limits, and with no time limit.
    ///
    /// ```
    /// let result = ctlforget::Reasoner::new().forget(&"p & q".parse()?, ["q"])?;
    /// assert_eq!(result.to_string(), "p");
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// The same, with a time limit for each operation.
    ///
    /// ```
    /// # use ctlforget::{ErrorKind, Reasoner};
    /// let hasty = Reasoner::new().with_timeout(std::time::Duration::ZERO);
    /// let hard = "AG(go -> AF h) & AG(h -> p & EX !h)".parse()?;
    /// assert_eq!(hasty.forget(&hard, ["h"]).unwrap_err().kind(), ErrorKind::Timeout);
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self(Settings { timeout: Some(timeout), ..self.0 })
    }

    /// The same, with so many thousand steps for finding a short form or a repair. The default is 30,000. A result is
    /// exact at any effort, and is the same on every machine.
    ///
    /// ```
    /// # use ctlforget::Reasoner;
    /// let hard = "AG(go -> AF h) & AG(h -> p & EX !h)".parse()?;
    /// assert!(Reasoner::new().forget(&hard, ["h"])?.is_ctl());
    /// assert!(!Reasoner::new().with_effort(0).forget(&hard, ["h"])?.is_ctl());
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    #[must_use]
    pub fn with_effort(self, effort: u64) -> Self {
        Self(Settings { effort: Effort(effort), ..self.0 })
    }

    /// The same, with another value for one limit.
    ///
    /// ```
    /// # use ctlforget::{Limit, Reasoner};
    /// let reasoner = Reasoner::new().with_limit(Limit::States, 24);
    /// assert!(reasoner.read("sessions/mutex.smv").is_ok());
    /// ```
    #[must_use]
    pub fn with_limit(mut self, limit: Limit, value: u64) -> Self {
        self.0.limits.set(limit.inner(), value);
        self
    }

    /// The structure in a `.yaml`, `.yml`, `.json`, `.hoa` or `.smv` file. One from an SMV file keeps its variables,
    /// definitions and fairness constraints.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::File`] if it cannot be read, besides the limits.
    ///
    /// ```
    /// let mutex = ctlforget::Reasoner::new().read("sessions/mutex.smv")?;
    /// assert_eq!(mutex.states().len(), 24);
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Structure, Error> {
        let name =
            path.as_ref().to_str().ok_or_else(|| Error::new(ErrorKind::File, "the path is not Unicode"))?;
        Structure::evaluated(&format!("read({})", words::quote(name)), "read", &self.0, ErrorKind::File)
    }

    /// The strongest consequence of the formula without the `hidden` atoms. It is exact, and has fixpoints where no
    /// form without them is found.
    ///
    /// ```
    /// let clock = "q & AG(q -> p & AX !q) & AG(!q -> AX q)".parse()?;
    /// assert_eq!(ctlforget::Reasoner::new().forget(&clock, ["q"])?.to_string(), "nu Z. p & AX AX Z");
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn forget(
        &self,
        formula: &Formula,
        hidden: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Formula, Error> {
        self.run(&[formula], &[], set(hidden, SetRole::Ignored), |scope, operands| {
            worded(&scope.forget(&operands[0])?, scope)
        })
    }

    /// The strongest necessary condition of the formula on the `kept` atoms, under a theory.
    ///
    /// ```
    /// # use ctlforget::{Formula, Reasoner};
    /// let theory: Formula = "AG(q -> AF b)".parse()?;
    /// assert_eq!(Reasoner::new().snc(&Formula::atom("q"), ["b"], &theory)?.to_string(), "AF b");
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn snc<'a>(
        &self,
        formula: &Formula,
        kept: impl IntoIterator<Item: AsRef<str>>,
        theory: impl Into<Theory<'a>>,
    ) -> Result<Formula, Error> {
        self.condition(Condition::StrongestNecessary, formula, set(kept, SetRole::Kept), theory.into())
    }

    /// The weakest sufficient condition of the formula on the `kept` atoms, under a theory.
    ///
    /// ```
    /// # use ctlforget::{Formula, Reasoner};
    /// let theory: Formula = "AG(smoke -> AF alarm) & AG(test -> AX alarm)".parse()?;
    /// let condition = Reasoner::new().wsc(&"AF alarm".parse()?, ["smoke", "test"], &theory)?;
    /// assert_eq!(condition.to_string(), "AF(smoke | test)");
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn wsc<'a>(
        &self,
        formula: &Formula,
        kept: impl IntoIterator<Item: AsRef<str>>,
        theory: impl Into<Theory<'a>>,
    ) -> Result<Formula, Error> {
        self.condition(Condition::WeakestSufficient, formula, set(kept, SetRole::Kept), theory.into())
    }

    /// Whether each model of the premise satisfies the conclusion. The evidence of a no is a counter-model.
    ///
    /// ```
    /// let reasoner = ctlforget::Reasoner::new();
    /// assert!(reasoner.entails(&"AF AG p".parse()?, &"F G p".parse()?)?.holds());
    /// assert!(!reasoner.entails(&"F G p".parse()?, &"AF AG p".parse()?)?.holds());
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn entails(&self, premise: &Formula, conclusion: &Formula) -> Result<Answer, Error> {
        self.run(&[premise, conclusion], &[], None, |scope, sides| {
            Ok(Answer(scope.entails(&sides[0].exact(), &sides[1].exact())?))
        })
    }

    /// Whether the formula holds at all initial states. As with the shell's `|=`, all paths count, fair or not.
    ///
    /// ```
    /// let ring = "model { a {p} -> b; b -> a }".parse()?;
    /// assert!(ctlforget::Reasoner::new().satisfies(&ring, &"AG AF p".parse()?)?.holds());
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn satisfies(&self, structure: &Structure, formula: &Formula) -> Result<Answer, Error> {
        self.run(&[formula], &[structure], None, |scope, operands| {
            scope.satisfies(&structure.0, &operands[0].exact()).map(Answer)
        })
    }

    /// Whether the two are bisimilar if the `ignored` atoms do not count. The evidence of a no is a formula.
    ///
    /// ```
    /// let blinking = "model { a {p, q} -> b; b {p} -> a }".parse()?;
    /// let steady = "model { s {p} -> s }".parse()?;
    /// assert!(ctlforget::Reasoner::new().bisimilar(&blinking, &steady, ["q"])?.holds());
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn bisimilar(
        &self,
        one: &Structure,
        other: &Structure,
        ignored: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Answer, Error> {
        self.run(&[], &[one, other], set(ignored, SetRole::Ignored), |scope, _| {
            scope.are_bisimilar([&one.0, &other.0], None).map(Answer)
        })
    }

    /// Rules under which the structure satisfies the goal, over its fair paths, when only the next values of the
    /// `steered` signals can be narrowed. It is `None` only if it is proved that there are none.
    ///
    /// # Errors
    ///
    /// Also [`ErrorKind::Effort`], if the search neither finds a repair nor rules one out.
    ///
    /// ```
    /// let reasoner = ctlforget::Reasoner::new();
    /// let job = "model { wait -> wait, end; end {done} -> end }".parse()?;
    /// assert!(reasoner.repair(&job, &"AF done".parse()?, ["done"])?.is_some());
    /// assert!(reasoner.repair(&job, &"AF done".parse()?, ["other"])?.is_none());
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn repair(
        &self,
        structure: &Structure,
        goal: &Formula,
        steered: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Option<Repair>, Error> {
        self.run(&[goal], &[structure], set(steered, SetRole::Kept), |scope, operands| {
            let Some(found) = scope.repair(&structure.0, &operands[0])? else { return Ok(None) };
            let is_greatest = found.rank == Rank::Greatest;
            Ok(Some(Repair {
                rules: worded(&found.rules, scope)?,
                structure: Structure(found.structure),
                is_greatest,
            }))
        })
    }

    /// What is behind an answer, which may take longer to find than the answer did. A yes to an entailment or to a
    /// bisimulation has nothing behind it, nor has a difference whose formula would have thousands of parts.
    ///
    /// ```
    /// # use ctlforget::{Evidence, Reasoner};
    /// let reasoner = Reasoner::new();
    /// let claim = "AG AF p".parse()?;
    /// let answer = reasoner.entails(&"AG EF p".parse()?, &claim)?;
    /// let Some(Evidence::Structure(counter_model)) = reasoner.evidence(&answer)? else { panic!() };
    /// assert!(!reasoner.satisfies(&counter_model, &claim)?.holds());
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn evidence(&self, answer: &Answer) -> Result<Option<Evidence>, Error> {
        self.run(&[], &[], None, |scope, _| {
            Ok(match scope.exhibit(&answer.0)? {
                Some(Exhibit::Structure(structure)) => Some(Evidence::Structure(Structure(*structure))),
                Some(Exhibit::Formula(sentence)) => Some(Evidence::Formula(worded(&sentence, scope)?)),
                None => None,
            })
        })
    }

    fn condition(
        &self,
        condition: Condition,
        formula: &Formula,
        kept: Option<(Set, SetRole)>,
        theory: Theory,
    ) -> Result<Formula, Error> {
        let find = |scope: &Scope, formula, assumption| {
            worded(&scope.condition(condition, &formula, &assumption)?, scope)
        };
        match theory {
            Theory::Formula(assumed) => self.run(&[formula, assumed], &[], kept, |scope, operands| {
                find(scope, operands[0].clone(), Assumption::Formula(operands[1].clone()))
            }),
            Theory::Structure(structure) => self.run(&[formula], &[structure], kept, |scope, operands| {
                find(scope, operands[0].clone(), Assumption::Structure(structure.0.clone()))
            }),
        }
    }

    /// Does one operation under a fresh budget. It gets the formulas as they are meant beside the other operands.
    fn run<T>(
        &self,
        formulas: &[&Formula],
        structures: &[&Structure],
        set: Option<(Set, SetRole)>,
        operation: impl FnOnce(&Scope, &[Sentence]) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        let budget = &Budget::new(self.0.limits, self.0.timeout, Default::default(), None);
        let workspace = Workspace {
            declared: &Types::default(),
            effort: self.0.effort,
            budget,
            remarks: &Remarks::default(),
        };
        let mut sentences =
            formulas.iter().map(|formula| formula.sentence()).collect::<Result<Vec<_>, _>>()?;
        let structures: Vec<logic::Structure> =
            structures.iter().map(|structure| structure.0.clone()).collect();
        let outcome = workspace
            .lift(sentences.iter_mut().collect(), !structures.is_empty())
            .and_then(|()| Scope::new(workspace, sentences.clone(), structures, set))
            .and_then(|scope| operation(&scope, &sentences));
        outcome.map_err(Error::of_fault)
    }
}
