//! Formulas that a program parses, builds, inspects and displays.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use super::{Error, ErrorKind, display};
use crate::base::Budget;
use crate::formula::{self as inner, Atom, Binary, Equation, Extremum, Junctor, Kind, Unary};
use crate::logic::{Sentence, exactly_quantified};
use crate::session::{self, Settings, Value};
use crate::simplify::Effort;
use crate::variables::Types;

/// A formula of CTL, LTL or CTL*, perhaps with fixpoints.
///
/// It is parsed from the shell's syntax, and displays in it. Cloning is cheap. Two formulas are equal if they are
/// written alike; [`Reasoner::entails`](crate::Reasoner::entails) compares meanings. Formulas share their parts
/// through a table of the thread that made them, so they are neither `Send` nor `Sync`: pass their text instead.
///
/// ```
/// use ctlforget::Formula;
///
/// let response: Formula = "A G (req => A F ack)".parse()?;
/// assert_eq!(response.to_string(), "AG(req -> AF ack)");
/// assert_eq!((response & !Formula::atom("req")).to_string(), "AG(req -> AF ack) & !req");
/// # Ok::<(), ctlforget::Error>(())
/// ```
#[derive(Clone)]
pub struct Formula {
    pub(super) tree: inner::Formula,
    pub(super) types: Types,
}

/// The paths that a temporal operator speaks of.
///
/// ```
/// use ctlforget::{Formula, Node, Quantifier};
///
/// let eventually = |quantifier| Formula::try_from(Node::Finally(quantifier, Formula::atom("p")));
/// assert_eq!(eventually(Quantifier::All)?.to_string(), "AF p");
/// assert_eq!(eventually(Quantifier::Path)?.to_string(), "F p");
/// # Ok::<(), ctlforget::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quantifier {
    /// `A`: all paths from the present state.
    All,
    /// `E`: some path from the present state.
    Exists,
    /// None is written: the one path at hand, as in LTL.
    Path,
}

/// The top operator of a [`Formula`], with its operands.
///
/// [`Formula::node`] takes a formula apart, and [`Formula::try_from`] builds one. Fixpoints are built by parsing only,
/// which checks their variables.
///
/// ```
/// use ctlforget::{Formula, Node, Quantifier};
///
/// let built = Formula::try_from(Node::Until(Quantifier::Exists, Formula::atom("p"), Formula::atom("q")))?;
/// assert_eq!(built, "E[p U q]".parse()?);
/// assert!(matches!(built.node(), Node::Until(_, hold, _) if hold == Formula::atom("p")));
/// # Ok::<(), ctlforget::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Node {
    /// `true` or `false`.
    Constant(bool),
    /// An atom, by its name. That of `x = v` is `"x = v"`.
    Atom(String),
    /// `!f`.
    Not(Formula),
    /// `f & g & ...`.
    And(Vec<Formula>),
    /// `f | g | ...`.
    Or(Vec<Formula>),
    /// `f -> g`.
    Implies(Formula, Formula),
    /// `f <-> g`.
    Iff(Formula, Formula),
    /// `AX f`, `EX f` or `X f`.
    Next(Quantifier, Formula),
    /// `AF f`, `EF f` or `F f`.
    Finally(Quantifier, Formula),
    /// `AG f`, `EG f` or `G f`.
    Globally(Quantifier, Formula),
    /// `A[f U g]`, `E[f U g]` or `f U g`.
    Until(Quantifier, Formula, Formula),
    /// `A[f W g]`, `E[f W g]` or `f W g`.
    WeakUntil(Quantifier, Formula, Formula),
    /// `A[f R g]`, `E[f R g]` or `f R g`.
    Release(Quantifier, Formula, Formula),
    /// `ltl(f)` or `E(f)`, for a path formula f.
    Quantified(Quantifier, Formula),
    /// `mu Z. f`.
    Least(String, Formula),
    /// `nu Z. f`.
    Greatest(String, Formula),
    /// `f where { ... }`. Each equation is a `Least` or a `Greatest`, and all its variables are bound in all of them.
    /// Earlier equations are the outer fixpoints.
    Equations(Formula, Vec<Formula>),
    /// A variable of a fixpoint around it.
    Variable(String),
}

impl Quantifier {
    fn inner(self) -> inner::Quantifier {
        match self {
            Self::All => inner::Quantifier::All,
            Self::Exists => inner::Quantifier::Exists,
            Self::Path => inner::Quantifier::Path,
        }
    }

    fn of(quantifier: inner::Quantifier) -> Self {
        match quantifier {
            inner::Quantifier::All => Self::All,
            inner::Quantifier::Exists => Self::Exists,
            inner::Quantifier::Path => Self::Path,
        }
    }
}

impl Formula {
    /// The atom with this name, which may be any text.
    ///
    /// ```
    /// # use ctlforget::Formula;
    /// assert_eq!(Formula::atom("door open").to_string(), "\"door open\"");
    /// ```
    pub fn atom(name: &str) -> Self {
        Self { tree: inner::Formula::atom(Atom::new(name)), types: Types::default() }
    }

    /// Its top operator and operands. A result may use one part many times, so a walk over a large one should
    /// remember the parts that it has seen.
    ///
    /// ```
    /// # use ctlforget::{Formula, Node};
    /// let Node::Greatest(variable, body) = "nu Z. p & AX AX Z".parse::<Formula>()?.node() else { panic!() };
    /// assert_eq!((&*variable, &*body.to_string()), ("Z", "p & AX AX Z"));
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn node(&self) -> Node {
        let part = |tree: &inner::Formula| Self { tree: tree.clone(), types: self.types.clone() };
        match self.tree.kind() {
            Kind::Constant(value) => Node::Constant(*value),
            Kind::Atom(atom) => Node::Atom(atom.to_string()),
            Kind::Variable(variable) => Node::Variable(variable.0.to_string()),
            Kind::Not(operand) => Node::Not(part(operand)),
            Kind::Junction(Junctor::And, parts) => Node::And(parts.iter().map(part).collect()),
            Kind::Junction(Junctor::Or, parts) => Node::Or(parts.iter().map(part).collect()),
            Kind::Implies(left, right) => Node::Implies(part(left), part(right)),
            Kind::Iff(left, right) => Node::Iff(part(left), part(right)),
            Kind::Unary(quantifier, operator, operand) => {
                let node = match operator {
                    Unary::Next => Node::Next,
                    Unary::Finally => Node::Finally,
                    Unary::Globally => Node::Globally,
                };
                node(Quantifier::of(*quantifier), part(operand))
            }
            Kind::Binary(quantifier, operator, left, right) => {
                let node = match operator {
                    Binary::Until => Node::Until,
                    Binary::WeakUntil => Node::WeakUntil,
                    Binary::Release => Node::Release,
                };
                node(Quantifier::of(*quantifier), part(left), part(right))
            }
            Kind::Quantified(quantifier, path) => Node::Quantified(Quantifier::of(*quantifier), part(path)),
            Kind::Fixpoint(system) => match system.binder() {
                Some(Equation { extremum, variable, definition }) => {
                    let node = if *extremum == Extremum::Least { Node::Least } else { Node::Greatest };
                    node(variable.0.to_string(), part(definition))
                }
                None => {
                    let alone = |each: &Equation| {
                        part(&inner::Formula::fixpoint(each.extremum, each.variable, each.definition.clone()))
                    };
                    Node::Equations(part(&system.body), system.equations.iter().map(alone).collect())
                }
            },
        }
    }

    /// The names of its atoms, each once and in order.
    ///
    /// ```
    /// # use ctlforget::Formula;
    /// assert_eq!("AG(req -> AF ack)".parse::<Formula>()?.atoms(), ["ack", "req"]);
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn atoms(&self) -> Vec<String> {
        self.tree.atoms().iter().map(Atom::to_string).collect()
    }

    /// The number of its operators and leaves when it is written out; `u64::MAX` if there are more.
    ///
    /// ```
    /// # use ctlforget::Formula;
    /// assert_eq!("AG(p -> AF q)".parse::<Formula>()?.size(), 5);
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn size(&self) -> u64 {
        self.tree.size()
    }

    /// Whether it is written with the operators of CTL only.
    ///
    /// ```
    /// # use ctlforget::Formula;
    /// assert!("AG EF p".parse::<Formula>()?.is_ctl() && !"G F p".parse::<Formula>()?.is_ctl());
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn is_ctl(&self) -> bool {
        self.tree.is_plain_in(inner::Time::Branching)
    }

    /// Whether it is a path formula without fixpoints.
    ///
    /// ```
    /// # use ctlforget::Formula;
    /// assert!("G F p".parse::<Formula>()?.is_ltl() && !"AG AF p".parse::<Formula>()?.is_ltl());
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn is_ltl(&self) -> bool {
        self.tree.is_plain_in(inner::Time::Linear)
    }

    /// As an operand, which must have a meaning by itself.
    pub(super) fn sentence(&self) -> Result<Sentence, Error> {
        let refusal = |message| Err(Error::new(ErrorKind::Operand, message));
        if !self.tree.is_closed() {
            return refusal("the formula has a fixpoint variable that is bound outside it");
        }
        if !self.tree.time().admits(&self.tree) {
            return refusal(
                "a path formula is joined with one that has `A` or `E`; put the whole under a quantifier",
            );
        }
        Ok(Sentence::from(self.tree.clone()).with_types(&self.types))
    }

    fn joined(parts: &[Self], join: impl FnOnce(Vec<inner::Formula>) -> inner::Formula) -> Self {
        let mut types = Types::default();
        parts.iter().for_each(|part| types.absorb(&part.types));
        Self { tree: join(parts.iter().map(|part| part.tree.clone()).collect()), types }
    }

    fn unary(quantifier: Quantifier, operator: Unary, operand: Self) -> Result<Self, Error> {
        Self::joined(&[operand], |all| all[0].under(inner::Quantifier::Path, operator)).under(quantifier)
    }

    fn binary(quantifier: Quantifier, operator: Binary, sides: [Self; 2]) -> Result<Self, Error> {
        let until = |all: Vec<_>| inner::Formula::binary(inner::Quantifier::Path, operator, &all[0], &all[1]);
        Self::joined(&sides, until).under(quantifier)
    }

    fn under(self, quantifier: Quantifier) -> Result<Self, Error> {
        if quantifier == Quantifier::Path {
            return Ok(self);
        }
        let tree = exactly_quantified(quantifier.inner(), &self.tree, &Budget::default())
            .map_err(Error::of_fault)?;
        Ok(Self { tree, ..self })
    }
}

/// A quantifier before an operator takes all of a path formula under it, so `Globally(Exists, F p)` is `E(G F p)`.
///
/// # Errors
///
/// [`ErrorKind::Operand`] for a fixpoint or a variable.
impl TryFrom<Node> for Formula {
    type Error = Error;

    fn try_from(node: Node) -> Result<Self, Error> {
        match node {
            Node::Constant(value) => Ok(Self::joined(&[], |_| inner::Formula::constant(value))),
            Node::Atom(name) => Ok(Self::atom(&name)),
            Node::Not(operand) => Ok(!operand),
            Node::And(parts) => Ok(Self::joined(&parts, inner::Formula::all)),
            Node::Or(parts) => Ok(Self::joined(&parts, inner::Formula::any)),
            Node::Implies(left, right) => Ok(Self::joined(&[left, right], |all| all[0].implies(&all[1]))),
            Node::Iff(left, right) => Ok(Self::joined(&[left, right], |all| all[0].iff(&all[1]))),
            Node::Next(quantifier, operand) => Self::unary(quantifier, Unary::Next, operand),
            Node::Finally(quantifier, operand) => Self::unary(quantifier, Unary::Finally, operand),
            Node::Globally(quantifier, operand) => Self::unary(quantifier, Unary::Globally, operand),
            Node::Until(quantifier, left, right) => Self::binary(quantifier, Binary::Until, [left, right]),
            Node::WeakUntil(quantifier, left, right) => {
                Self::binary(quantifier, Binary::WeakUntil, [left, right])
            }
            Node::Release(quantifier, left, right) => {
                Self::binary(quantifier, Binary::Release, [left, right])
            }
            Node::Quantified(quantifier, path) => path.under(quantifier),
            Node::Least(..) | Node::Greatest(..) | Node::Equations(..) | Node::Variable(_) => {
                Err(Error::new(ErrorKind::Operand, "a fixpoint is built by parsing its text"))
            }
        }
    }
}

/// No function but `ltl` can be called in the text, and an `ltl(...)` is not searched for a CTL form.
impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let settings = Settings { effort: Effort(0), ..Settings::default() };
        match session::evaluate(text, "ltl", &settings)
            .map_err(|error| Error::of_session(error, ErrorKind::Syntax))?
        {
            Value::Formula(sentence) => Ok(Self { tree: sentence.exact(), types: sentence.types().clone() }),
            other => Err(Error::new(
                ErrorKind::Syntax,
                format!("expected a formula, found {}", other.description()),
            )),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(out, &self.types, |printer| printer.formula(&self.tree))
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Formula({self})")
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.tree == other.tree
    }
}

impl Eq for Formula {}

impl Hash for Formula {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.tree.hash(state);
    }
}

impl std::ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self { tree: self.tree.not(), ..self }
    }
}

impl std::ops::BitAnd for Formula {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self::joined(&[self, other], inner::Formula::all)
    }
}

impl std::ops::BitOr for Formula {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self::joined(&[self, other], inner::Formula::any)
    }
}
