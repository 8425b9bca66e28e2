//! Literals and operators to core terms. On Booleans, an operator becomes the `if` that it stands for.

use super::Elaborator;
use super::copies::CopyId;
use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::matrix::Runs;
use crate::front::surface::TermId;
use crate::primitive::{Binary, Integer, Primitive, Sort, Unary};
use crate::syntax::{DraftId, Hint, Op, Shape, Side, TypeRef};
use rustc_hash::FxHashSet;

impl Elaborator<'_> {
    pub(super) fn boolean_type(&mut self) -> TypeRef {
        let unit = self.grounds.intern(Shape::Unit);
        self.grounds.intern(Shape::Sum(unit, unit))
    }

    fn boolean(&mut self, value: bool) -> DraftId {
        let (unit, other) = (self.drafts.node(Op::Unit, &[]), self.grounds.intern(Shape::Unit));
        let side = if value { Side::Left } else { Side::Right };
        let injection = self.drafts.noted(side.injection(), &[unit], super::Note::Type(other));
        self.drafts.hinted(injection, Some(Hint::Bool))
    }

    /// `if test then … else …`
    pub(super) fn choose(&mut self, test: DraftId, branches: [DraftId; 2]) -> DraftId {
        let arms = branches.map(|body| {
            let slot = self.drafts.slot(None);
            self.drafts.binder(slot, body)
        });
        let tree = self.drafts.node(Op::Branch2, &arms);
        self.drafts.hinted(tree, Some(Hint::Bool));
        self.drafts.node(Op::Match, &[test, tree])
    }

    fn not(&mut self, operand: DraftId) -> DraftId {
        let branches = [false, true].map(|value| self.boolean(value));
        self.choose(operand, branches)
    }

    /// Whether the integer `value`, which is cheap to repeat, is among `runs`.
    pub(super) fn is_within(&mut self, value: DraftId, runs: &Runs) -> DraftId {
        let mut tests = Vec::new();
        for &[low, high] in runs {
            let mut compare = |binary, bound: Integer| {
                let bound = self.drafts.literal(bound);
                self.drafts.node(Op::Primitive(Primitive::Binary(binary)), &[value, bound])
            };
            tests.push(match (low == low.ty().min(), high == high.ty().max()) {
                _ if low == high => compare(Binary::Eq, low),
                (true, _) => compare(Binary::Le, high),
                (_, true) => compare(Binary::Ge, low),
                _ => {
                    let (above, below) = (compare(Binary::Ge, low), compare(Binary::Le, high));
                    let no = self.boolean(false);
                    self.choose(above, [below, no])
                }
            });
        }
        let yes = self.boolean(true);
        tests
            .into_iter()
            .rev()
            .reduce(|rest, test| self.choose(test, [yes, rest]))
            .expect("there is a run")
    }

    /// Refuses a type that holds a function, and notes that its unknowns may hold none.
    pub(super) fn require_data(&mut self, ty: TypeRef, span: Span, user: &str) -> Outcome {
        let (mut todo, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(part) = todo.pop() {
            if let Shape::Fun(..) = self.grounds[part] {
                let text = crate::print::shorten(&self.grounds.text_within(ty, 300), 300);
                let error = Diagnostic::new(
                    span,
                    format!("{user} cannot compare at the type `{text}`, which holds a function"),
                );
                return Err(error.help("compare what the functions give; as the relation of a law, `==` takes functions too"));
            }
            self.compared.extend(self.grounds.is_unknown(part).then_some(part));
            todo.extend(self.grounds[part].parts().filter(|&&inner| seen.insert(inner)));
        }
        Ok(())
    }

    pub(super) fn operation(
        &mut self,
        primitive: Primitive,
        operands: &[TermId],
        copy: CopyId,
        span: Span,
    ) -> Outcome<DraftId> {
        let ty = self.type_of(operands[0], copy);
        let drafts = operands
            .iter()
            .map(|&operand| self.term(operand, copy))
            .collect::<Outcome<Vec<_>>>()?;
        if primitive.operands()[0] == Sort::Data {
            self.require_data(ty, span, &format!("`{}`", primitive.text()))?;
        } else if let Shape::Sum(..) = self.grounds[ty] {
            return self.on_booleans(primitive, &drafts, span);
        }
        Ok(self.drafts.node(Op::Primitive(primitive), &drafts))
    }

    fn on_booleans(
        &mut self,
        primitive: Primitive,
        operands: &[DraftId],
        span: Span,
    ) -> Outcome<DraftId> {
        let binary = match primitive {
            Primitive::Unary(Unary::Cast(target)) => {
                let branches =
                    [1, 0].map(|bits| self.drafts.literal(Integer::wrapping(target, bits)));
                return Ok(self.choose(operands[0], branches));
            }
            Primitive::Unary(_) => return Ok(self.not(operands[0])),
            Primitive::Binary(binary) => binary,
        };
        // Unlike `&&`, these run both operands, in order.
        let slots: Vec<_> = operands
            .iter()
            .map(|&operand| (!self.drafts.is_cheap(operand)).then(|| self.drafts.slot(None)))
            .collect();
        let [a, b] =
            [0, 1].map(|n| slots[n].map_or(operands[n], |slot| self.drafts.variable(slot)));
        let branches = match binary {
            Binary::And => [b, self.boolean(false)],
            Binary::Or => [self.boolean(true), b],
            _ => [self.not(b), b],
        };
        let (mut body, ty) = (self.choose(a, branches), self.boolean_type());
        for (slot, &value) in
            slots.into_iter().zip(operands).rev().filter_map(|(slot, value)| Some((slot?, value)))
        {
            let tree = self.drafts.binder(slot, body);
            body = self.redex(span, ty, tree, value)?;
        }
        Ok(body)
    }
}
