//! Turning a comparison of integers into a Boolean circuit.
//!
//! An integer stays a vertex of the graph until it is compared. Then its sums and products are first
//! written as polynomials, which settles the laws of a ring with no circuit at all, and gives equal
//! polynomials one circuit. Whatever else it is made of becomes a *word*: a list of bits, the lowest first.

use super::graph::{Bit, Graph, Vertex, VertexId};
use super::polynomial::{Polynomial, WordId};
use crate::limits::{Limited, Meter};
use crate::primitive::{Binary, Gates, IntType, Integer, Primitive, Unary, equal};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A comparison, and the bit that its circuit gives.
#[derive(Clone, Copy)]
pub struct Comparison {
    pub primitive: Primitive,
    pub operands: [VertexId; 2],
    pub bit: Bit,
}

/// All that is known of the integers in a graph.
#[derive(Default)]
pub struct Arithmetic {
    words: Vec<Rc<[Bit]>>,
    word_ids: FxHashMap<Rc<[Bit]>, WordId>,
    digits: FxHashMap<VertexId, WordId>,
    /// `None` for what is not a sum or a product, or is too large a one.
    polynomials: FxHashMap<VertexId, Option<Rc<Polynomial>>>,
    circuits: FxHashMap<Rc<Polynomial>, WordId>,
    representatives: FxHashMap<(IntType, Rc<Polynomial>), VertexId>,
    answers: FxHashMap<(Primitive, [VertexId; 2]), Bit>,
    pub comparisons: Vec<Comparison>,
    pub bytes: usize,
    /// Steps that have not been paid for yet.
    work: usize,
}

/// What must be worked out first.
#[derive(Clone, Copy)]
enum Need {
    Digits(VertexId),
    Polynomial(VertexId),
}

/// Builds circuits in a graph.
pub struct Builder<'a> {
    pub known: &'a mut Arithmetic,
    pub graph: &'a mut Graph,
    pub meter: &'a mut Meter,
}

/// One case in a split on the tests that two integers depend on.
struct Case {
    given: Vec<Bit>,
    /// A test that it met and that is not given.
    open: Option<Bit>,
    /// How many more vertices it may look at. This also bounds the depth of the recursion.
    fuel: usize,
}

fn constant(number: Integer) -> Vec<Bit> {
    (0..number.ty().bits()).map(|at| Bit::FALSE.negated_if(number.bits() >> at & 1 == 1)).collect()
}

/// The operands of `vertex` that are part of its polynomial, if it has one.
fn ring_operands(graph: &Graph, vertex: VertexId) -> Option<[VertexId; 2]> {
    match graph[vertex] {
        Vertex::Operation(Primitive::Binary(Binary::Add | Binary::Sub | Binary::Mul), a, b) => {
            Some([a, b])
        }
        Vertex::Operation(
            Primitive::Unary(Unary::Neg | Unary::Not) | Primitive::Binary(Binary::Shl),
            a,
            _,
        ) => Some([a, a]),
        Vertex::Operation(Primitive::Unary(Unary::Cast(ty)), a, _)
            if ty.bits() == graph.width(a) =>
        {
            Some([a, a])
        }
        _ => None,
    }
}

impl Builder<'_> {
    const STEPS_PER_GATE: usize = 8;
    const STEPS_PER_TERM: usize = 20;

    /// The bit that says whether a primitive holds of two closed integers.
    pub fn compare(
        &mut self,
        primitive: Primitive,
        operands @ [a, b]: [VertexId; 2],
    ) -> Limited<Bit> {
        if let Some(&bit) = self.known.answers.get(&(primitive, operands)) {
            return Ok(bit);
        }
        let bit = match primitive {
            Primitive::Binary(Binary::Eq) => self.equal_by_cases(operands)?,
            Primitive::Binary(Binary::Ne) => !self.equal_by_cases(operands)?,
            _ => {
                let (ty, a, b) = (
                    self.graph.integer(a),
                    self.get(|this| this.digits(a))?,
                    self.get(|this| this.digits(b))?,
                );
                self.get(|this| Ok(primitive.circuit(this.graph, ty, &a, &b)[0]))?
            }
        };
        self.known.answers.insert((primitive, operands), bit);
        self.known.comparisons.push(Comparison { primitive, operands, bit });
        Ok(bit)
    }

    /// The first vertex to be asked about that has the same polynomial. An unknown function of `x + y` and of `y + x`
    /// is then one unknown, and all that is computed from it has one circuit.
    pub fn representative(&mut self, vertex: VertexId) -> Limited<VertexId> {
        let Some(ty) = self.graph.integer_type(vertex).filter(|_| self.graph.is_closed(vertex))
        else {
            return Ok(vertex);
        };
        let polynomial = self.get(|this| this.polynomial(vertex))?;
        Ok(*self.known.representatives.entry((ty, polynomial)).or_insert(vertex))
    }

    /// Splits on a few of the tests inside the operands, since in each case they may have one polynomial.
    fn equal_by_cases(&mut self, [a, b]: [VertexId; 2]) -> Limited<Bit> {
        const MAX_TESTS: usize = 3;
        let (mut todo, mut same, mut is_settled) = (vec![Vec::new()], Bit::FALSE, true);
        while let Some(given) = todo.pop() {
            let mut case = Case { given, open: None, fuel: 60 };
            let difference =
                self.polynomial_in(a, &mut case)?.minus(&*self.polynomial_in(b, &mut case)?);
            match case.open {
                _ if difference.terms.is_empty() => {
                    let holds =
                        case.given.iter().fold(Bit::TRUE, |all, &test| self.graph.and(all, test));
                    same = self.graph.or(same, holds);
                }
                _ if difference.degree() == 0 => {}
                Some(test) if case.given.len() < MAX_TESTS => {
                    todo.extend([test, !test].map(|test| [&case.given[..], &[test]].concat()))
                }
                _ => is_settled = false,
            }
        }
        let otherwise = if is_settled { Bit::FALSE } else { self.equal([a, b])? };
        Ok(self.graph.or(same, otherwise))
    }

    fn polynomial_in(&mut self, vertex: VertexId, case: &mut Case) -> Limited<Rc<Polynomial>> {
        case.fuel = case.fuel.saturating_sub(1);
        let found = match (self.graph[vertex], ring_operands(self.graph, vertex)) {
            _ if case.fuel == 0 => None,
            (Vertex::If(test, a, _), _) if case.given.contains(&test) => {
                return self.polynomial_in(a, case);
            }
            (Vertex::If(test, _, b), _) if case.given.contains(&!test) => {
                return self.polynomial_in(b, case);
            }
            (Vertex::If(test, ..), _) => {
                case.open = case.open.or(Some(test));
                None
            }
            // This vertex is reached only where the divisor is not 0.
            (Vertex::Operation(Primitive::Binary(Binary::Rem), a, b), _) => {
                let quotient =
                    self.graph.add(Vertex::Operation(Primitive::Binary(Binary::Div), a, b));
                let (a, b, quotient) = (
                    self.polynomial_in(a, case)?,
                    self.polynomial_in(b, case)?,
                    self.polynomial_in(quotient, case)?,
                );
                b.times(&quotient).map(|multiple| Rc::new(a.minus(&multiple)))
            }
            (_, Some([a, b])) => {
                let first = self.polynomial_in(a, case)?;
                let second = if a == b { first.clone() } else { self.polynomial_in(b, case)? };
                self.get(|this| this.combine(vertex, &first, &second))?
            }
            _ => None,
        };
        found.map_or_else(|| self.get(|this| this.polynomial(vertex)), Ok)
    }

    fn equal(&mut self, [a, b]: [VertexId; 2]) -> Limited<Bit> {
        let (ty, first, second) = (
            self.graph.integer(a),
            self.get(|this| this.polynomial(a))?,
            self.get(|this| this.polynomial(b))?,
        );
        let difference = first.minus(&second);
        let cancels = difference.terms.len() < first.terms.len() + second.terms.len();
        let [a, b] = match difference.degree() <= 1 && (cancels || second.terms.is_empty()) {
            true => difference.parted().map(|side| self.sum(ty, &side).into()),
            false => [self.get(|this| this.digits(a))?, self.get(|this| this.digits(b))?],
        };
        self.get(|this| Ok(equal(this.graph, &a, &b)))
    }

    /// What `attempt` gives, once all that it needs has been worked out. This also pays for the work.
    fn get<T>(&mut self, mut attempt: impl FnMut(&mut Self) -> Result<T, Need>) -> Limited<T> {
        let mut todo = Vec::new();
        loop {
            let size = self.graph.len();
            let outcome = match todo.last() {
                None => attempt(self).map(Some),
                Some(&Need::Digits(vertex)) => self.find_digits(vertex).map(|()| None),
                Some(&Need::Polynomial(vertex)) => self.find_polynomial(vertex).map(|()| None),
            };
            let work = 1
                + std::mem::take(&mut self.known.work)
                + Builder::STEPS_PER_GATE * (self.graph.len() - size);
            self.meter.pay(work, self.graph.bytes() + self.known.bytes)?;
            match outcome {
                Ok(Some(result)) => return Ok(result),
                Ok(None) => _ = todo.pop(),
                Err(need) => todo.push(need),
            }
        }
    }

    fn word(&mut self, bits: Vec<Bit>) -> WordId {
        let Arithmetic { words, word_ids, bytes, work, .. } = self.known;
        *work += bits.len();
        *word_ids.entry(bits.into()).or_insert_with_key(|bits| {
            *bytes += 100 + size_of_val(&**bits);
            words.push(bits.clone());
            WordId(words.len() as u32 - 1)
        })
    }

    fn digits(&self, vertex: VertexId) -> Result<Rc<[Bit]>, Need> {
        let word = self.known.digits.get(&vertex).ok_or(Need::Digits(vertex))?;
        Ok(self.known.words[word.0 as usize].clone())
    }

    fn polynomial(&mut self, vertex: VertexId) -> Result<Rc<Polynomial>, Need> {
        match self.known.polynomials.get(&vertex).ok_or(Need::Polynomial(vertex))? {
            Some(polynomial) => Ok(polynomial.clone()),
            None => Ok(Rc::new(
                self.variable(self.graph.integer(vertex), self.digits(vertex)?.to_vec()),
            )),
        }
    }

    /// The polynomial of a word. A word and its complement have one variable between them.
    fn variable(&mut self, ty: IntType, bits: Vec<Bit>) -> Polynomial {
        match bits.iter().find(|bit| bit.node() != VertexId::TRUE) {
            None => Polynomial::constant(
                ty.mask(),
                bits.iter().rfold(0, |high, &bit| high << 1 | u128::from(bit == Bit::TRUE)),
            ),
            Some(bit) if bit.is_negated() => {
                let complement = self.word(bits.iter().map(|&bit| !bit).collect());
                Polynomial::constant(ty.mask(), u128::MAX)
                    .minus(&Polynomial::variable(ty.mask(), complement))
            }
            Some(_) => Polynomial::variable(ty.mask(), self.word(bits)),
        }
    }

    /// The polynomial of `vertex`, from those of its [`ring_operands`].
    fn combine(
        &mut self,
        vertex: VertexId,
        a: &Polynomial,
        b: &Polynomial,
    ) -> Result<Option<Rc<Polynomial>>, Need> {
        let (Vertex::Operation(primitive, _, second), ty) =
            (self.graph[vertex], self.graph.integer(vertex))
        else {
            return Ok(None);
        };
        let result = match primitive {
            Primitive::Binary(Binary::Add) => Some(a.plus(b)),
            Primitive::Binary(Binary::Sub) => Some(a.minus(b)),
            Primitive::Binary(Binary::Mul) => a.times(b),
            Primitive::Unary(Unary::Neg) => Some(a.negated()),
            Primitive::Unary(Unary::Not) => {
                Some(Polynomial::constant(ty.mask(), u128::MAX).minus(a))
            }
            Primitive::Unary(Unary::Cast(_)) => Some(a.clone()),
            Primitive::Binary(Binary::Shl) => {
                let amount = self.digits(second)?;
                let power =
                    primitive.circuit(self.graph, ty, &constant(Integer::wrapping(ty, 1)), &amount);
                a.times(&self.variable(ty, power))
            }
            _ => None,
        };
        let size = result.as_ref().map_or(0, |result| result.terms.len());
        self.known.work += Builder::STEPS_PER_TERM * (a.terms.len() + b.terms.len() + 4 * size);
        Ok(result.filter(Polynomial::is_small).map(Rc::new))
    }

    fn find_polynomial(&mut self, vertex: VertexId) -> Result<(), Need> {
        let polynomial = match (self.graph.number(vertex), ring_operands(self.graph, vertex)) {
            (Some(number), _) => {
                Some(Rc::new(Polynomial::constant(number.ty().mask(), number.bits())))
            }
            (None, Some([a, b])) => {
                let (a, b) = (self.polynomial(a)?, self.polynomial(b)?);
                self.combine(vertex, &a, &b)?
            }
            (None, None) => None,
        };
        self.known.bytes += polynomial.as_ref().map_or(16, |polynomial| polynomial.bytes());
        self.known.polynomials.insert(vertex, polynomial);
        Ok(())
    }

    /// The circuit of a polynomial that has no product of two variables.
    fn sum(&mut self, ty: IntType, polynomial: &Polynomial) -> Vec<Bit> {
        let mut total = constant(Integer::wrapping(ty, 0));
        for (part, operator) in polynomial.parted().iter().zip([Binary::Add, Binary::Sub]) {
            // The constant comes last, so that sums that differ only in it share the rest.
            for (product, &coefficient) in part.terms.iter().rev() {
                let mut term = constant(Integer::wrapping(ty, coefficient));
                for word in product {
                    term = Primitive::Binary(Binary::Mul).circuit(
                        self.graph,
                        ty,
                        &self.known.words[word.0 as usize],
                        &term,
                    );
                }
                total = Primitive::Binary(operator).circuit(self.graph, ty, &total, &term);
            }
        }
        total
    }

    fn find_digits(&mut self, vertex: VertexId) -> Result<(), Need> {
        /// A longer sum is built as it was written, which shares its parts with the sums inside it.
        const MAX_SUMMANDS: usize = 6;
        let ty = self.graph.integer(vertex);
        let polynomial =
            self.known.polynomials.get(&vertex).ok_or(Need::Polynomial(vertex))?.clone();
        let bits = match (self.graph[vertex], &polynomial) {
            (_, Some(polynomial)) if let Some(word) = self.known.circuits.get(polynomial) => {
                self.known.words[word.0 as usize].to_vec()
            }
            (_, Some(polynomial))
                if polynomial.degree() <= 1 && polynomial.terms.len() <= MAX_SUMMANDS =>
            {
                self.sum(ty, polynomial)
            }
            (Vertex::Operation(primitive, a, b), _) => {
                let (ty, first) = (self.graph.integer(a), self.digits(a)?);
                let second = if let Primitive::Unary(_) = primitive {
                    first.clone()
                } else {
                    self.digits(b)?
                };
                primitive.circuit(self.graph, ty, &first, &second)
            }
            (Vertex::If(test, a, b), _) => {
                let (a, b) = (self.digits(a)?, self.digits(b)?);
                a.iter().zip(&*b).map(|(&a, &b)| self.graph.choose(test, a, b)).collect()
            }
            _ => self.graph.digits_of_unknown(vertex).collect(),
        };
        let word = self.word(bits);
        self.known.circuits.extend(polynomial.map(|polynomial| (polynomial, word)));
        self.known.digits.insert(vertex, word);
        Ok(())
    }
}
