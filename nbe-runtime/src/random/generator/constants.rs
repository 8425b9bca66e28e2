//! Literals and operators. A random term has only those of its model, since the language that a user
//! converts it to may have no others.

use super::Generator;
use crate::primitive::{IntType, Integer, Primitive};
use crate::random::draft::Part;
use crate::syntax::{Judgement, Op, TypeRef};
use crate::typing::Annotated;
use proptest::prelude::Rng;

#[derive(Default)]
pub struct Constants {
    /// The types that have literals.
    literals: Vec<IntType>,
    /// Each primitive with the types of its operands and of its result.
    operators: Vec<(Primitive, Vec<TypeRef>, TypeRef)>,
}

impl Generator<'_> {
    pub(super) fn learn_constants(&mut self, model: &Judgement) {
        const MAX_MODEL_SIZE: usize = 100_000;
        if model.expr.size() > MAX_MODEL_SIZE || !model.expr.has(Op::is_constant) {
            return;
        }
        let annotated = Annotated::of(model);
        let term = &annotated.term;
        for pos in term.positions() {
            self.constants.literals.extend(term.number(pos).map(Integer::ty));
            if let Op::Primitive(primitive) = term.op(pos) {
                let operands = term
                    .children(pos)
                    .map(|operand| self.table.add(annotated.ty(operand)))
                    .collect();
                let operator = (primitive, operands, self.table.add(annotated.ty(pos)));
                if !self.constants.operators.contains(&operator) {
                    self.constants.operators.push(operator);
                }
            }
        }
    }

    pub(super) fn has_literals(&self, goal: TypeRef) -> bool {
        self.table[goal].as_integer().is_some_and(|ty| self.constants.literals.contains(&ty))
    }

    /// Mostly one of those at which arithmetic goes wrong.
    pub(super) fn literal(&mut self, goal: TypeRef) -> Option<Part> {
        let ty = self.table[goal].as_integer().filter(|_| self.has_literals(goal))?;
        let bits = match self.choose(16) {
            0..=2 => 0,
            3..=5 => 1,
            6 | 7 => u128::MAX,
            8 => ty.min().bits(),
            9 => ty.max().bits(),
            10 | 11 => 2,
            12 => 1 << self.choose(ty.bits() as usize),
            13 | 14 => (self.choose(24) as i128 - 8) as u128,
            _ => u128::from(self.rng.next_u64()) << 64 | u128::from(self.rng.next_u64()),
        };
        let words: Vec<_> = Op::spell(Integer::wrapping(ty, bits)).collect();
        words
            .into_iter()
            .rfold(None, |higher: Option<Part>, op| Some(self.draft.node(op, higher.as_slice())))
    }

    /// An operator that gives a `goal`, with its operands. It often gives none, so that there are calls too.
    pub(super) fn operation(&mut self, goal: TypeRef, size: u32) -> Option<Part> {
        let fitting: Vec<_> = self
            .constants
            .operators
            .iter()
            .filter(|operator| operator.2 == goal)
            .cloned()
            .collect();
        if fitting.is_empty() || self.choose(3) == 0 {
            return None;
        }
        let (primitive, types, _) = &fitting[self.choose(fitting.len())];
        let (mut left, mut operands) = (size.saturating_sub(1), Vec::new());
        for (at, &ty) in types.iter().enumerate() {
            let share = self.share(left, (types.len() - at) as u32);
            operands.push(self.term(ty, share)?);
            left = left.saturating_sub(operands[at].size);
        }
        Some(self.draft.node(Op::Primitive(*primitive), &operands))
    }
}
