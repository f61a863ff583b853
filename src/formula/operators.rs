//! The vocabulary of formulas: variables and operators, with their duals.

use crate::base::Name;

/// A fixpoint variable, or a hole that is filled before a formula is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub Name);

impl Variable {
    /// `Z`, `Y`, `Z1`, `Z2`, ... There is no `X`, since `AX X` reads badly.
    pub fn supply() -> impl Iterator<Item = Self> {
        let letters = ["Z", "Y"].into_iter().map(Name::new);
        letters.chain((1..).map(|number: u64| Name::new(&format!("Z{number}")))).map(Self)
    }

    /// A variable that no user can write.
    pub fn hole(number: usize) -> Self {
        Self(Name::new(&format!("#{number}")))
    }
}

/// Declares an enum of two operators that negation exchanges.
macro_rules! dual_pair {
    ($name:ident: $one:ident, $other:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name {
            $one,
            $other,
        }

        impl $name {
            /// Itself if `positive`, else its dual.
            pub fn signed(self, positive: bool) -> Self {
                if (self == Self::$one) == positive { Self::$one } else { Self::$other }
            }

            pub fn dual(self) -> Self {
                self.signed(false)
            }
        }
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Quantifier {
    Exists,
    All,
    /// None is written: the operator speaks of the one path at hand. It is its own dual, and has the laws of both.
    Path,
}

impl Quantifier {
    /// Itself if `positive`, else its dual.
    pub fn signed(self, positive: bool) -> Self {
        if positive { self } else { self.dual() }
    }

    pub fn dual(self) -> Self {
        match self {
            Self::Exists => Self::All,
            Self::All => Self::Exists,
            Self::Path => Self::Path,
        }
    }

    /// Whether the laws of `A` hold for it.
    pub fn is_universal(self) -> bool {
        self != Self::Exists
    }

    /// Whether the laws of `E` hold for it.
    pub fn is_existential(self) -> bool {
        self != Self::All
    }
}

dual_pair!(Junctor: And, Or);
dual_pair!(Extremum: Least, Greatest);

impl Junctor {
    /// The value of the empty junction.
    pub fn neutral(self) -> bool {
        self == Self::And
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Next,
    Finally,
    Globally,
}

impl Unary {
    pub fn dual(self) -> Self {
        match self {
            Self::Next => Self::Next,
            Self::Finally => Self::Globally,
            Self::Globally => Self::Finally,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Until,
    WeakUntil,
    Release,
}
