//! The typing rules of terms.

use super::Checker;
use crate::front::diagnostics::{Outcome, Span};
use crate::front::stack::deeper;
use crate::front::surface::{MatchKind, Term, TermId, TypeExpr, TypeExprId, WITH_POLARITIES};
use crate::primitive::Primitive;
use crate::syntax::Polarity::{self, Negative, Positive};
use crate::syntax::{Calculus, Op, Shape};
use crate::typing::TypeId;

#[derive(Clone, Copy)]
pub struct Expected {
    pub ty: TypeId,
    pub reason: Reason,
}

/// What set an expectation.
#[derive(Clone, Copy)]
pub enum Reason {
    None,
    Annotation(TypeExprId),
    /// Argument number `position` of this application, given to a function of this type.
    Argument {
        call: TermId,
        position: u32,
        function: TypeId,
    },
    EarlierArm(TermId),
    /// The text of a law's left side.
    OtherSide(Span),
    /// An operand of this primitive, perhaps with the earlier one whose type it must have.
    Operand(Primitive, Option<TermId>),
    Premise,
    /// The term is all of a law.
    Assertion,
    /// The term is applied, projected, forced or bound, so its own type is what counts.
    Eliminated,
}

impl Checker<'_> {
    /// Whether `term` is a value or a computation, if its form says so.
    pub(super) fn polarity_of(&self, mut term: TermId) -> Option<Polarity> {
        let mut written = None;
        while let Term::Typed(inner, ty) = self.surface[term] {
            (term, written) = (inner, self.polarity_of_type(ty).or(written));
        }
        match &self.surface[term] {
            _ if self.surface.calculus == Calculus::Stlc => None,
            Term::Name(name, meaning) => self.polarity_of_name(name, meaning.as_ref()),
            Term::Hole | Term::Splice(_) => written,
            Term::Invalid => None,
            Term::Constant(op) | Term::Pair(op, ..) | Term::Prefix(op, _) => Some(match op {
                Op::Unit | Op::Pair | Op::Inl | Op::Inr | Op::Thunk => Positive,
                _ => Negative,
            }),
            Term::App(head, _) if self.takes_one_operand(*head).is_some() => None,
            _ => Some(Negative),
        }
    }

    pub(super) fn term(&mut self, term: TermId, place: Polarity, expected: Expected) -> Outcome {
        deeper(self.surface.span(term), || {
            let is_annotated = matches!(self.surface[term], Term::Typed(_, ty) if !matches!(self.surface[ty], TypeExpr::Bool | TypeExpr::Constructed(..)));
            match if is_annotated { None } else { self.polarity_of(term) } {
                Some(own) if own != place => self.misplaced(term, own, expected),
                _ => self.rule(term, place, expected),
            }
        })
    }

    fn misplaced(&mut self, term: TermId, own: Polarity, expected: Expected) -> Outcome {
        let found = self.infer(term, own)?;
        self.misplaced_term(term, own, found, expected);
        self.types.mark_as_error(expected.ty);
        Ok(())
    }

    fn rule(&mut self, term: TermId, place: Polarity, expected: Expected) -> Outcome {
        let surface = self.surface;
        let is_stlc = surface.calculus == Calculus::Stlc;
        self.term_types[term.at()] = Some(expected.ty);
        let found = match &surface[term] {
            Term::Invalid => self.types.error(),
            Term::Hole => {
                self.hole(surface.span(term), expected.ty);
                return Ok(());
            }
            Term::Name(name, meaning) => self.variable(term, name, meaning.as_ref(), place)?,
            Term::Splice(splice) => {
                let ty = self.types.global_unknown();
                self.splice_types[splice.at()] = Some(ty);
                self.splice_polarities[splice.at()] = place;
                ty
            }
            Term::Constant(Op::Top) if is_stlc => self.foreign(term, "`<>`"),
            Term::Pair(Op::Record, ..) if is_stlc => self.foreign(term, "`<t, u>`"),
            Term::Match(MatchKind::Bind, ..) if is_stlc => self.foreign(term, "`let … <-`"),
            Term::Constant(op) => {
                self.types.known(if *op == Op::Top { Shape::Top } else { Shape::Unit })
            }
            Term::Prefix(op @ (Op::Fst | Op::Snd | Op::Force), operand) => {
                self.projection(*op, *operand)?
            }
            Term::Prefix(Op::Fold(_), value) => {
                // The annotation around it has given it its type.
                let ty = self.types.unroll(expected.ty, true).unwrap_or(expected.ty);
                return self.term(*value, place, Expected { ty, ..expected });
            }
            Term::Prefix(Op::Unfold(family), operand) => {
                let ty = self.types.recursive(*family);
                self.term(*operand, place, Expected { ty, reason: Reason::None })?;
                self.types.unroll(ty, true).expect("it is recursive")
            }
            Term::Recursive(name, body) => {
                let (outside, mut bindings) = (self.bound.len(), Vec::new());
                self.recursive.insert(*name, false);
                self.pattern(*name, expected.ty, None, &mut bindings)?;
                self.bind_all(bindings, "this function");
                self.term(*body, place, expected)?;
                self.unbind_to(outside);
                return Ok(());
            }
            Term::Pair(..) | Term::Prefix(..) | Term::Lambda(_) => {
                return self.introduction(term, place, expected);
            }
            Term::Field(whole, label) => self.field(term, *whole, label)?,
            Term::App(head, arguments) => self.application(term, *head, arguments)?,
            Term::Literal(literal) => self.literal(*literal),
            Term::Operation(primitive, operands) => {
                self.operation(*primitive, operands, expected)?
            }
            Term::Match(form, scrutinee, arms) => {
                return self.elimination(*form, *scrutinee, *arms, expected);
            }
            Term::Typed(inner, written) => {
                self.annotated(term, *inner, *written, place, expected)?
            }
        };
        self.require(term, expected, found);
        Ok(())
    }

    fn annotated(
        &mut self,
        term: TermId,
        inner: TermId,
        written: TypeExprId,
        place: Polarity,
        expected: Expected,
    ) -> Outcome<TypeId> {
        // A term and an annotation that agree on the wrong polarity are one mistake.
        let own = self.polarity_of(term).filter(|&own| Some(own) == self.polarity_of_type(written));
        if let Some(own) = own.filter(|&own| own != place) {
            return self.misplaced(term, own, expected).map(|()| expected.ty);
        }
        let ty = self.annotation(written, place, expected.ty)?;
        if let Some(reason) = self.fits_constructor(written, ty, expected) {
            return self.term(inner, place, Expected { ty, reason }).map(|()| ty);
        }
        self.term(inner, place, Expected { ty, reason: Reason::Annotation(written) })?;
        Ok(ty)
    }

    /// Lets a constructor's fields know what is expected of them, so that a wrong one gets the blame.
    fn fits_constructor(
        &mut self,
        written: TypeExprId,
        ty: TypeId,
        expected: Expected,
    ) -> Option<Reason> {
        let is_known = matches!(self.surface[written], TypeExpr::Constructed(..))
            && self.types.label(expected.ty).is_some();
        (is_known && self.types.unify(expected.ty, ty).is_ok()).then_some(expected.reason)
    }

    fn foreign(&mut self, term: TermId, form: &str) -> TypeId {
        let span = match self.surface[term] {
            Term::Match(_, scrutinee, _) => {
                self.surface.span(term).to(self.surface.span(scrutinee))
            }
            _ => self.surface.span(term),
        };
        self.report(self.surface.foreign(span, form, WITH_POLARITIES));
        self.types.error()
    }

    fn require(&mut self, term: TermId, expected: Expected, found: TypeId) {
        if let Err(clash) = self.types.unify(expected.ty, found) {
            self.mismatch(term, expected, found, clash);
        }
    }

    fn introduction(&mut self, term: TermId, place: Polarity, expected: Expected) -> Outcome {
        let former = match self.surface[term] {
            Term::Pair(Op::Pair, ..) => Shape::Prod((), ()),
            Term::Pair(..) => Shape::With((), ()),
            Term::Prefix(Op::Thunk, _) => Shape::Thunk(()),
            Term::Prefix(Op::Ret, _) => Shape::Comp(()),
            Term::Prefix(..) => Shape::Sum((), ()),
            _ => Shape::Fun((), ()),
        };
        let Some([first, second]) = self.refine(expected.ty, former) else {
            let found = self.infer(term, place)?;
            self.require(term, expected, found);
            return Ok(());
        };
        let part = |ty| Expected { ty, ..expected };
        match self.surface[term] {
            Term::Pair(_, left, right) => {
                self.term(left, place, part(first))?;
                self.term(right, place, part(second))
            }
            Term::Prefix(Op::Thunk, body) => self.term(body, Negative, part(first)),
            Term::Prefix(Op::Inr, payload) => self.term(payload, Positive, part(second)),
            Term::Prefix(_, value) => self.term(value, Positive, part(first)),
            Term::Lambda(arms) => self.arms(arms, first, None, part(second)),
            _ => unreachable!("only introductions come here"),
        }
    }

    pub(super) fn infer_eliminated(&mut self, term: TermId, place: Polarity) -> Outcome<TypeId> {
        let ty = self.types.unknown();
        self.term(term, place, Expected { ty, reason: Reason::Eliminated }).map(|()| ty)
    }

    fn projection(&mut self, op: Op, operand: TermId) -> Outcome<TypeId> {
        if op == Op::Force && self.polarity_of(operand) == Some(Negative) {
            self.needless_force(operand);
            return self.infer(operand, Negative);
        }
        let (place, former) = match op {
            Op::Force => (Positive, Shape::Thunk(())),
            _ if self.surface.calculus == Calculus::Stlc => (Negative, Shape::Prod((), ())),
            _ => (Negative, Shape::With((), ())),
        };
        let ty = self.infer_eliminated(operand, place)?;
        Ok(match self.refine(ty, former) {
            Some([first, second]) => {
                if op == Op::Snd {
                    second
                } else {
                    first
                }
            }
            None => {
                self.cannot_eliminate(op, operand, ty);
                self.types.error()
            }
        })
    }

    /// The keyword and operand of a prefix whose result is never a function.
    pub(super) fn takes_one_operand(&self, term: TermId) -> Option<(&'static str, TermId)> {
        match self.surface[term] {
            Term::Prefix(Op::Inl, operand) => Some(("inl", operand)),
            Term::Prefix(Op::Inr, operand) => Some(("inr", operand)),
            Term::Prefix(Op::Ret, operand) => Some(("ret", operand)),
            Term::Prefix(Op::Thunk, operand) => Some(("thunk", operand)),
            _ => None,
        }
    }

    fn application(&mut self, call: TermId, head: TermId, arguments: &[TermId]) -> Outcome<TypeId> {
        if let Some((keyword, operand)) = self.takes_one_operand(head) {
            self.too_many_operands(call, keyword, operand);
            return Ok(self.types.error());
        }
        let mut function = self.infer_eliminated(head, Negative)?;
        for (position, &argument) in (0..).zip(arguments) {
            let [domain, codomain] =
                self.refine(function, Shape::Fun((), ())).unwrap_or_else(|| {
                    self.not_a_function(call, position, function);
                    [self.types.error(); 2]
                });
            let reason = Reason::Argument { call, position, function };
            self.term(argument, Positive, Expected { ty: domain, reason })?;
            function = codomain;
        }
        Ok(function)
    }
}
