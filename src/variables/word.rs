//! Words: numbers of a fixed width, whose arithmetic wraps round.

use std::fmt;

pub const WIDEST: u8 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub is_signed: bool,
    pub width: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word {
    pub shape: Shape,
    pub bits: u64,
}

impl Shape {
    pub fn new(is_signed: bool, width: i64) -> Result<Self, String> {
        let width = u8::try_from(width).ok().filter(|width| (1..=WIDEST).contains(width));
        Ok(Self { is_signed, width: width.ok_or(format!("a word has from 1 to {WIDEST} bits"))? })
    }

    /// The word with the lowest bits of the number.
    pub fn wrap(self, number: i128) -> Word {
        Word { shape: self, bits: number as u64 & u64::MAX >> (WIDEST - self.width) }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}signed word[{}]", if self.is_signed { "" } else { "un" }, self.width)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.number() < 0 { "-" } else { "" };
        let letter = if self.shape.is_signed { 's' } else { 'u' };
        write!(out, "{sign}0{letter}d{}_{}", self.shape.width, self.number().abs())
    }
}

impl Word {
    /// A constant such as `0ud8_200` or `0b_1010`.
    pub fn parse(text: &str) -> Option<Self> {
        let (head, digits) = text.strip_prefix('0')?.split_once('_')?;
        let is_signed = head.starts_with('s');
        let head = head.strip_prefix(['s', 'u']).unwrap_or(head);
        let (base, width) = head.split_at_checked(1)?;
        let radix: u32 = [("b", 2), ("o", 8), ("d", 10), ("h", 16)]
            .iter()
            .find(|(letter, _)| base.eq_ignore_ascii_case(letter))?
            .1;
        let digits = digits.replace('_', "");
        let width = match width {
            "" if radix != 10 => digits.len() as i64 * i64::from(radix.ilog2()),
            _ => width.parse().ok()?,
        };
        let shape = Shape::new(is_signed, width).ok()?;
        let number = i128::from_str_radix(&digits, radix).ok()?;
        // The least signed number is written as minus its size.
        let largest = if is_signed && radix == 10 { 1 << (width - 1) } else { (1 << width) - 1 };
        (number <= largest).then(|| shape.wrap(number))
    }

    pub fn number(self) -> i128 {
        let is_negative = self.shape.is_signed && self.bits >> (self.shape.width - 1) == 1;
        i128::from(self.bits) - (i128::from(is_negative) << self.shape.width)
    }

    /// A signed word keeps its sign, even when it loses bits.
    pub fn resized(self, shape: Shape) -> Self {
        let sign = if shape.is_signed { -1 << (shape.width - 1) } else { 0 };
        shape.wrap(if self.number() < 0 { self.number() | sign } else { self.number() & !sign })
    }
}
