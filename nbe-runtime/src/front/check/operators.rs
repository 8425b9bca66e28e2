//! The typing rules of literals and operators.
//!
//! The type of `1` or of `a & b` may be settled by anything later in its item. So these rules note what
//! is still to be done, and [`Checker::settle`] does it when the item ends.

use super::Checker;
use super::term::{Expected, Reason};
use crate::front::diagnostics::{Diagnostic, Outcome};
use crate::front::matrix::extent;
use crate::front::surface::{ArmsId, Literal, LiteralId, PatternId, Term, TermId};
use crate::primitive::{Binary, IntType, Integer, Primitive, Sort, Unary};
use crate::syntax::{Polarity, Shape};
use crate::typing::TypeId;

/// What waits for the end of an item.
#[derive(Default)]
pub struct Unsettled {
    literals: Vec<(LiteralId, TypeId)>,
    /// The types that must be integers, and those of them that are amounts of shifts.
    integers: Vec<TypeId>,
    amounts: Vec<TypeId>,
    /// The first operands of the operators that take Booleans too.
    overloaded: Vec<(Primitive, TermId, TypeId)>,
    pub ranges: Vec<PatternId>,
    /// The matches on integers, with the types of their scrutinees. Coverage depends on the width.
    pub matches: Vec<(ArmsId, TypeId)>,
}

fn takes_booleans(primitive: Primitive) -> bool {
    matches!(
        primitive,
        Primitive::Unary(Unary::Not | Unary::Cast(_))
            | Primitive::Binary(Binary::And | Binary::Or | Binary::Xor)
    )
}

impl Checker<'_> {
    fn open_integer(&mut self) -> TypeId {
        let ty = self.types.integral();
        self.unsettled.integers.push(ty);
        ty
    }

    pub(super) fn literal(&mut self, literal: LiteralId) -> TypeId {
        let ty = match self.surface[literal].suffix {
            Some(suffix) => self.types.integer(suffix),
            None => self.open_integer(),
        };
        self.unsettled.literals.push((literal, ty));
        ty
    }

    /// Returns the type of the result.
    pub(super) fn operation(
        &mut self,
        primitive: Primitive,
        operands: &[TermId],
        expected: Expected,
    ) -> Outcome<TypeId> {
        let sorts = primitive.operands();
        let first = match sorts[0] {
            Sort::Data => self.types.unknown(),
            _ if takes_booleans(primitive) => self.types.global_unknown(),
            _ => self.open_integer(),
        };
        match (primitive, &self.surface[operands[0]]) {
            (Primitive::Unary(Unary::Cast(target)), &Term::Literal(literal))
                if self.surface[literal].suffix.is_none() =>
            {
                self.types.default_to(first, target)
            }
            _ => {}
        }
        self.term(
            operands[0],
            Polarity::Positive,
            Expected { ty: first, reason: Reason::Operand(primitive, None) },
        )?;
        if takes_booleans(primitive) && !self.settle_overloaded(primitive, operands[0], first) {
            self.unsettled.overloaded.push((primitive, operands[0], first));
        }
        if let Some(&second) = operands.get(1) {
            let (ty, like) = match sorts[1] {
                Sort::Amount => (self.open_integer(), None),
                Sort::Fixed(ty) => (self.types.integer(ty), None),
                Sort::Int | Sort::Divisor | Sort::Data | Sort::Bool => (first, Some(operands[0])),
            };
            self.unsettled.amounts.extend((sorts[1] == Sort::Amount).then_some(ty));
            self.term(
                second,
                Polarity::Positive,
                Expected { ty, reason: Reason::Operand(primitive, like) },
            )?;
        }
        if self.types.is_error(first) && primitive.result() == Sort::Int {
            self.types.mark_as_error(expected.ty);
        }
        Ok(match primitive.result() {
            Sort::Bool => self.types.boolean(),
            Sort::Fixed(ty) => self.types.integer(ty),
            Sort::Int | Sort::Divisor | Sort::Amount | Sort::Data => first,
        })
    }

    /// Checks that `ty` is `Bool` or an integer type. Returns false if it is still unknown.
    fn settle_overloaded(&mut self, primitive: Primitive, operand: TermId, ty: TypeId) -> bool {
        let wanted = match self.types.shape(ty) {
            None => return self.types.is_integral(ty) || self.types.is_error(ty),
            Some(Shape::Atom(_)) if let Some(integer) = self.types.as_integer(ty) => {
                self.types.integer(integer)
            }
            Some(_) => self.types.boolean(),
        };
        if self.types.unify(ty, wanted).is_err() {
            let error = self.has_wrong_type(
                &format!("`{}` needs a `Bool` or an integer", primitive.text()),
                self.surface.span(operand),
                ty,
            );
            self.report_clash(error, [wanted, ty]);
        }
        true
    }

    /// Gives the types that the item has left open their defaults, and checks what had to wait for that.
    pub(super) fn settle(&mut self) -> Outcome {
        let Unsettled { literals, mut integers, amounts, mut overloaded, ranges, matches } =
            std::mem::take(&mut self.unsettled);
        // `!` makes an open type `Bool`, and only then do the others make one an integer.
        overloaded.sort_by_key(|(primitive, ..)| *primitive != Primitive::Unary(Unary::Not));
        for (primitive, operand, ty) in overloaded {
            if !self.settle_overloaded(primitive, operand, ty) {
                let default = if primitive == Primitive::Unary(Unary::Not) {
                    self.types.boolean()
                } else {
                    self.types.integral()
                };
                _ = self.types.unify(ty, default);
                integers.push(ty);
            }
        }
        amounts.into_iter().for_each(|ty| self.types.default_to(ty, IntType::U32));
        self.suspect_open_widths();
        integers.into_iter().for_each(|ty| self.types.default_to(ty, IntType::I32));
        let errors = self.errors.len();
        for (literal, ty) in literals {
            self.numbers[literal.at()] =
                self.types.as_integer(ty).and_then(|ty| self.number(literal, ty));
        }
        for range in ranges {
            if extent(&self.surface[range], &self.numbers).is_none() && self.errors.is_empty() {
                self.report(
                    Diagnostic::new(self.surface.span(range), "this range is empty")
                        .help("the lower bound comes first, and `..=` includes the upper one"),
                );
            }
        }
        if errors == self.errors.len() {
            matches.into_iter().try_for_each(|(arms, ty)| self.cover_integers(arms, ty))?;
        }
        Ok(())
    }

    fn number(&mut self, literal: LiteralId, ty: IntType) -> Option<Integer> {
        let Literal { is_negative, magnitude, suffix } = self.surface[literal];
        let number = Integer::exactly(ty, is_negative, magnitude);
        if number.is_none() {
            let (span, name) = (self.surface.span(literal), ty.name());
            let error = Diagnostic::new(
                span,
                format!("`{}` does not fit in `{name}`", self.surface.quote(span)),
            );
            let error =
                error.note(format!("the range of `{name}` is `{}..={}`", ty.min(), ty.max()));
            let same_bits = Integer::wrapping(
                ty,
                if is_negative { magnitude.wrapping_neg() } else { magnitude },
            );
            let wider = IntType::ALL
                .into_iter()
                .filter(|&wider| Integer::exactly(wider, is_negative, magnitude).is_some());
            let help = match wider
                .min_by_key(|wider| (wider.is_signed() != ty.is_signed(), wider.bits()))
            {
                _ if is_negative && !ty.is_signed() && magnitude <= ty.mask() => {
                    Some(format!("the `{name}` with those bits is `{same_bits}`"))
                }
                Some(wider) if suffix.is_none() => Some(format!("it fits in `{}`", wider.name())),
                _ => None,
            };
            self.report(help.into_iter().fold(error, Diagnostic::help));
        }
        number
    }
}
