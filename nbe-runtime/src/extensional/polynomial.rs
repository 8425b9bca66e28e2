//! Polynomials whose coefficients wrap around, as those of an integer type do.
//!
//! Two sums or products that are equal by the laws of a ring have the same polynomial. A SAT solver that
//! sees only their circuits needs exponential time to find that out.

use std::collections::BTreeMap;

/// The handle of a list of bits. It is a variable of the polynomials.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WordId(pub u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Polynomial {
    /// A one for each bit of a coefficient.
    pub mask: u128,
    /// The coefficient of each sorted product of variables. None is 0.
    pub terms: BTreeMap<Vec<WordId>, u128>,
}

impl Polynomial {
    const MAX_TERMS: usize = 500;
    const MAX_DEGREE: usize = 32;

    fn of(mask: u128, summands: impl IntoIterator<Item = (Vec<WordId>, u128)>) -> Polynomial {
        let mut terms: BTreeMap<Vec<WordId>, u128> = BTreeMap::new();
        for (product, coefficient) in summands {
            let total = terms.entry(product).or_default();
            *total = total.wrapping_add(coefficient) & mask;
        }
        terms.retain(|_, coefficient| *coefficient != 0);
        Polynomial { mask, terms }
    }

    pub fn constant(mask: u128, value: u128) -> Polynomial {
        Polynomial::of(mask, [(Vec::new(), value)])
    }

    pub fn variable(mask: u128, word: WordId) -> Polynomial {
        Polynomial::of(mask, [(vec![word], 1)])
    }

    pub fn degree(&self) -> usize {
        self.terms.keys().map(Vec::len).max().unwrap_or(0)
    }

    /// Whether it is small enough to be worth keeping.
    pub fn is_small(&self) -> bool {
        self.terms.len() <= Polynomial::MAX_TERMS && self.degree() <= Polynomial::MAX_DEGREE
    }

    pub fn bytes(&self) -> usize {
        400 + self.terms.len() * 96
    }

    pub fn plus(&self, other: &Polynomial) -> Polynomial {
        Polynomial::of(self.mask, self.terms.clone().into_iter().chain(other.terms.clone()))
    }

    pub fn negated(&self) -> Polynomial {
        Polynomial::of(
            self.mask,
            self.terms
                .iter()
                .map(|(product, coefficient)| (product.clone(), coefficient.wrapping_neg())),
        )
    }

    pub fn minus(&self, other: &Polynomial) -> Polynomial {
        self.plus(&other.negated())
    }

    /// `None` if there would be too many terms.
    pub fn times(&self, other: &Polynomial) -> Option<Polynomial> {
        let products = self.terms.iter().flat_map(|(first, a)| {
            other.terms.iter().map(move |(second, b)| {
                let mut product = [&first[..], second].concat();
                product.sort_unstable();
                (product, a.wrapping_mul(*b))
            })
        });
        (self.terms.len() * other.terms.len() <= 4 * Polynomial::MAX_TERMS)
            .then(|| Polynomial::of(self.mask, products))
    }

    /// Two polynomials whose difference it is, and whose coefficients have as few ones as can be.
    pub fn parted(&self) -> [Polynomial; 2] {
        let is_plain = |coefficient: u128| {
            coefficient.count_ones() <= (coefficient.wrapping_neg() & self.mask).count_ones()
        };
        let [added, taken] = [true, false].map(|plain| {
            Polynomial::of(
                self.mask,
                self.terms
                    .clone()
                    .into_iter()
                    .filter(|&(_, coefficient)| is_plain(coefficient) == plain),
            )
        });
        [added, taken.negated()]
    }
}
