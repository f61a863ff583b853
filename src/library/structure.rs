//! Kripke structures that a program parses, builds, inspects and displays.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use super::{Error, ErrorKind, display};
use crate::formula::Atom;
use crate::kripke::{self, Builder, Deadlocks, Kripke};
use crate::logic;
use crate::session::{self, Settings, Value};

/// A finite Kripke structure in which each state has a successor.
///
/// It is parsed from the shell's `model` syntax, and displays in it; [`Reasoner::read`](crate::Reasoner::read) takes
/// one from a file. Cloning is cheap. Like a [`Formula`](crate::Formula), it stays on the thread that made it.
///
/// ```
/// use ctlforget::Structure;
///
/// let door: Structure = "model Door { shut -> ajar; ajar {open} -> shut }".parse()?;
/// assert_eq!(door.states().len(), 2);
/// assert!(door.to_string().contains("ajar {open} -> shut"));
/// # Ok::<(), ctlforget::Error>(())
/// ```
#[derive(Clone)]
pub struct Structure(pub(super) logic::Structure);

/// One state of a [`Structure`].
///
/// ```
/// # use ctlforget::Structure;
/// let ring: Structure = "model { a -> b; b -> a }".parse()?;
/// let start = ring.initial_states().next().unwrap();
/// assert_eq!(start.successors().flat_map(|next| next.successors()).next(), Some(start));
/// # Ok::<(), ctlforget::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct State<'a> {
    structure: &'a Kripke,
    state: kripke::State,
}

impl Structure {
    /// The structure with these initial states, and with a row for each state: its name, its labels and the names
    /// of its successors. Without any initial state, the first row's is initial.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Operand`] if there is no row, or if a state has no row, two rows or no successor.
    ///
    /// ```
    /// # use ctlforget::Structure;
    /// let door = Structure::new(["shut"], [("shut", vec![], vec!["ajar"]), ("ajar", vec!["open"], vec!["shut", "ajar"])])?;
    /// assert_eq!(door.states().last().unwrap().successors().len(), 2);
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn new<N, L, S>(
        initial: impl IntoIterator<Item = N>,
        rows: impl IntoIterator<Item = (N, L, S)>,
    ) -> Result<Self, Error>
    where
        N: AsRef<str>,
        L: IntoIterator<Item: AsRef<str>>,
        S: IntoIterator<Item = N>,
    {
        let mut builder = Builder::default();
        initial.into_iter().for_each(|name| builder.initial(name.as_ref()));
        for (name, labels, successors) in rows {
            let successors = Vec::from_iter(successors);
            let labels = labels.into_iter().map(|label| Atom::new(label.as_ref()));
            builder.row(name.as_ref(), labels, successors.iter().map(AsRef::as_ref));
        }
        let kripke = builder
            .finish(Deadlocks::Refuse)
            .map_err(|error| Error::new(ErrorKind::Operand, error.to_string()))?;
        Ok(Self(kripke.into()))
    }

    /// All its states, in the order of their rows.
    ///
    /// ```
    /// # use ctlforget::Structure;
    /// let ring: Structure = "model { a -> b; b -> a }".parse()?;
    /// assert!(ring.states().map(|state| state.name()).eq(["a", "b"]));
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn states(&self) -> impl ExactSizeIterator<Item = State<'_>> {
        (0..self.0.kripke.state_count())
            .map(|index| State { structure: &self.0.kripke, state: kripke::State::new(index) })
    }

    /// Its initial states, of which there is one at least.
    ///
    /// ```
    /// # use ctlforget::Structure;
    /// let ring: Structure = "model { init b; a -> b; b -> a }".parse()?;
    /// assert!(ring.initial_states().map(|state| state.name()).eq(["b"]));
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn initial_states(&self) -> impl ExactSizeIterator<Item = State<'_>> {
        self.0.kripke.initial().iter().map(|&state| State { structure: &self.0.kripke, state })
    }

    /// The same structure with every state initial, which the shell writes `K@*`. A condition under it speaks of
    /// all states.
    ///
    /// ```
    /// # use ctlforget::Structure;
    /// let ring: Structure = "model { a -> b; b -> a }".parse()?;
    /// assert_eq!(ring.starting_anywhere().initial_states().len(), 2);
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    #[must_use]
    pub fn starting_anywhere(&self) -> Self {
        Self(self.0.starting_at(self.0.kripke.states().collect()))
    }

    pub(super) fn evaluated(
        text: &str,
        function: &str,
        settings: &Settings,
        kind: ErrorKind,
    ) -> Result<Self, Error> {
        match session::evaluate(text, function, settings).map_err(|error| Error::of_session(error, kind))? {
            Value::Structure(structure) => Ok(Self(structure)),
            other => Err(Error::new(kind, format!("expected a structure, found {}", other.description()))),
        }
    }
}

impl<'a> State<'a> {
    /// Its name, which no other state of the structure has.
    ///
    /// ```
    /// # use ctlforget::Structure;
    /// let single: Structure = "model { idle -> idle }".parse()?;
    /// assert_eq!(single.states().next().unwrap().name(), "idle");
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn name(self) -> Cow<'a, str> {
        self.structure.name(self.state)
    }

    /// The atoms that hold there. For a variable of an SMV file, that is one such as `"gate = up"`.
    ///
    /// ```
    /// # use ctlforget::Structure;
    /// let single: Structure = "model { s {p, q} -> s }".parse()?;
    /// assert!(single.states().flat_map(|state| state.labels()).eq(["p", "q"]));
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn labels(self) -> impl Iterator<Item = &'a str> {
        self.structure.labels(self.state).map(|atom| -> &'a str { atom.as_str() })
    }

    /// The states that it has an edge to, of which there is one at least.
    ///
    /// ```
    /// # use ctlforget::Structure;
    /// let fork: Structure = "model { a -> a, b; b -> b }".parse()?;
    /// assert!(fork.states().map(|state| state.successors().len()).eq([2, 1]));
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn successors(self) -> impl ExactSizeIterator<Item = State<'a>> {
        self.structure.successors(self.state).iter().map(move |&state| Self { state, ..self })
    }
}

/// No function can be called in the text.
impl FromStr for Structure {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::evaluated(text, "", &Settings::default(), ErrorKind::Syntax)
    }
}

impl fmt::Display for Structure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(out, &self.0.types, |printer| Value::Structure(self.0.clone()).text(printer))
    }
}

impl fmt::Debug for Structure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Structure").field("states", &self.0.kripke.state_count()).finish_non_exhaustive()
    }
}

impl fmt::Debug for State<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "State({})", self.name())
    }
}

/// Two states are equal if they are the same state, borrowed from the same structure.
impl PartialEq for State<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.structure, other.structure) && self.state == other.state
    }
}

impl Eq for State<'_> {}

impl std::hash::Hash for State<'_> {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.state.hash(hasher);
    }
}
