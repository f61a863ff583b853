//! Whole numbers that depend on the variables of decision diagrams, with a diagram for each bit.

use super::bdd::{Bdd, Manager};
use crate::base::Limited;

/// In two's complement, the lowest bit first. The last bit is the sign, and repeats for ever.
#[derive(Clone, PartialEq, Eq)]
pub struct Number(Vec<Bdd>);

impl Number {
    pub fn signed(mut bits: Vec<Bdd>) -> Self {
        while matches!(bits[..], [.., below, top] if below == top) {
            bits.pop();
        }
        Self(bits)
    }

    pub fn unsigned(bits: impl IntoIterator<Item = Bdd>) -> Self {
        Self::signed(bits.into_iter().chain([Bdd::FALSE]).collect())
    }

    pub fn constant(value: i128) -> Self {
        let width = i128::BITS + 1 - (value ^ value >> (i128::BITS - 1)).leading_zeros();
        Self((0..width).map(|place| Bdd::constant(value >> place & 1 == 1)).collect())
    }

    pub fn width(&self) -> usize {
        self.0.len()
    }

    pub fn bit(&self, place: usize) -> Bdd {
        self.0[place.min(self.0.len() - 1)]
    }

    pub fn bits(&self, places: std::ops::Range<usize>) -> impl Iterator<Item = Bdd> {
        places.map(|place| self.bit(place))
    }

    pub fn is_negative(&self) -> Bdd {
        self.bit(usize::MAX)
    }

    /// Times two to the power of `places`, rounded down.
    pub fn shifted(&self, places: isize) -> Self {
        let bit =
            |place: usize| place.checked_add_signed(-places).map_or(Bdd::FALSE, |source| self.bit(source));
        Self::signed((0..self.width() + places.max(0).unsigned_abs()).map(bit).collect())
    }
}

impl Manager<'_> {
    pub fn not(&mut self, f: Bdd) -> Limited<Bdd> {
        self.minus(Bdd::TRUE, f)
    }

    pub fn xor(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        let only_f = self.minus(f, g)?;
        let only_g = self.minus(g, f)?;
        self.or(only_f, only_g)
    }

    pub fn choose(&mut self, condition: Bdd, yes: Bdd, no: Bdd) -> Limited<Bdd> {
        if yes == no {
            return Ok(yes);
        }
        let yes = self.and(yes, condition)?;
        let no = self.minus(no, condition)?;
        self.or(yes, no)
    }

    pub fn bitwise(
        &mut self,
        a: &Number,
        b: &Number,
        apply: impl Fn(&mut Self, Bdd, Bdd) -> Limited<Bdd>,
    ) -> Limited<Number> {
        let bits = (0..a.width().max(b.width())).map(|place| apply(self, a.bit(place), b.bit(place)));
        Ok(Number::signed(bits.collect::<Limited<_>>()?))
    }

    pub fn choose_number(&mut self, condition: Bdd, yes: &Number, no: &Number) -> Limited<Number> {
        self.bitwise(yes, no, |this, yes, no| this.choose(condition, yes, no))
    }

    pub fn equal(&mut self, a: &Number, b: &Number) -> Limited<Bdd> {
        (0..a.width().max(b.width())).try_fold(Bdd::TRUE, |so_far, place| {
            let differs = self.xor(a.bit(place), b.bit(place))?;
            self.minus(so_far, differs)
        })
    }

    pub fn less(&mut self, a: &Number, b: &Number) -> Limited<Bdd> {
        let top = a.width().max(b.width()) - 1;
        (0..=top).try_fold(Bdd::FALSE, |so_far, place| {
            let differs = self.xor(a.bit(place), b.bit(place))?;
            self.choose(differs, if place == top { a } else { b }.bit(place), so_far)
        })
    }

    /// `a + b` or `a - b`, of which only the lowest `width` bits need be right.
    fn ripple(&mut self, a: &Number, b: &Number, subtracts: bool, width: usize) -> Limited<Number> {
        let mut bits = Vec::new();
        let mut carry = Bdd::constant(subtracts);
        for place in 0..width.min(a.width().max(b.width()) + 1) {
            let other = if subtracts { self.not(b.bit(place))? } else { b.bit(place) };
            let differs = self.xor(a.bit(place), other)?;
            bits.push(self.xor(differs, carry)?);
            carry = self.choose(differs, carry, other)?;
        }
        Ok(Number::signed(bits))
    }

    pub fn add(&mut self, a: &Number, b: &Number) -> Limited<Number> {
        self.ripple(a, b, false, usize::MAX)
    }

    pub fn subtract(&mut self, a: &Number, b: &Number) -> Limited<Number> {
        self.ripple(a, b, true, usize::MAX)
    }

    /// Only the lowest `width` bits of the product are right.
    pub fn multiply(&mut self, a: &Number, b: &Number, width: usize) -> Limited<Number> {
        (0..b.width()).try_fold(Number::constant(0), |sum, place| {
            let row = self.choose_number(b.bit(place), &a.shifted(place as isize), &Number::constant(0))?;
            self.ripple(&sum, &row, place + 1 == b.width(), width)
        })
    }

    pub fn negate_if(&mut self, condition: Bdd, a: &Number) -> Limited<Number> {
        if condition == Bdd::FALSE {
            return Ok(a.clone());
        }
        let opposite = self.subtract(&Number::constant(0), a)?;
        self.choose_number(condition, &opposite, a)
    }

    /// The quotient, rounded towards zero, and the remainder. They mean nothing where `b` is zero.
    pub fn divide(&mut self, a: &Number, b: &Number) -> Limited<(Number, Number)> {
        let dividend = self.negate_if(a.is_negative(), a)?;
        let divisor = self.negate_if(b.is_negative(), b)?;
        let mut quotient = vec![Bdd::FALSE; dividend.width()];
        let mut rest = Number::constant(0);
        for place in (0..dividend.width()).rev() {
            rest = Number::signed([dividend.bit(place)].into_iter().chain(rest.0).collect());
            let smaller = self.subtract(&rest, &divisor)?;
            quotient[place] = self.not(smaller.is_negative())?;
            rest = self.choose_number(quotient[place], &smaller, &rest)?;
        }
        let signs_differ = self.xor(a.is_negative(), b.is_negative())?;
        Ok((
            self.negate_if(signs_differ, &Number::unsigned(quotient))?,
            self.negate_if(a.is_negative(), &rest)?,
        ))
    }
}
