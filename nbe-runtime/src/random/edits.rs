//! The simpler, well-typed terms that one edit leads to.

use super::collapse::collapse;
use crate::primitive::Integer;
use crate::show::Redex;
use crate::syntax::{
    Builder, Calculus, DynType, Entry, Expr, Flat, Image, Index, Judgement, Op, Pos, Scoped, Shape,
    Side,
};
use crate::typing::{Annotated, check};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The most replacements of each sort that one place tries. A test runner allows few tries in all.
const MAX_PARTS: usize = 8;
const MAX_VARIABLES: usize = 4;

pub struct Edits<'a> {
    pub judgement: &'a Judgement,
    pub annotated: Annotated,
    pub pos: Pos,
}

impl Edits<'_> {
    fn subterm(&self, pos: Pos) -> Expr {
        let (term, mut out) = (&self.annotated.term, Builder::default());
        copy(term, pos.0..term.end(pos).0, &mut out);
        out.finish().into()
    }

    /// Outermost first.
    fn binders_around(&self, pos: Pos) -> impl DoubleEndedIterator<Item = Pos> {
        let term = &self.annotated.term;
        (0..pos.0).map(Pos).filter(move |&at| term.op(at).binds() && term.end(at) > pos)
    }

    /// The variables in scope at `pos`, outermost first.
    fn context_at(&self, pos: Pos) -> Vec<Entry> {
        let entry = |at| Entry {
            name: self.annotated.term.name(at).cloned(),
            ty: self.annotated.ty(at).clone(),
        };
        let bound = self.binders_around(pos).map(entry);
        self.judgement.context.iter().cloned().chain(bound).collect()
    }

    /// The term with other subterms at these places, which are in order and apart.
    fn spliced(&self, parts: impl IntoIterator<Item = (Pos, Expr)>) -> Judgement {
        let (term, mut out, mut done) = (&self.annotated.term, Builder::default(), 0);
        for (pos, part) in parts {
            let part = part.flatten();
            copy(term, done..pos.0, &mut out);
            copy(&part, 0..part.end(Pos::ROOT).0, &mut out);
            done = term.end(pos).0;
        }
        copy(term, done..term.end(Pos::ROOT).0, &mut out);
        self.judgement.with_expr(out.finish().into())
    }

    fn replaced(&self, part: &Expr) -> Judgement {
        self.spliced([(self.pos, part.clone())])
    }

    /// This place and the later ones that repeat it in its scope, each with the number of binders
    /// between. A bug that needs a repetition survives only an edit of all of them.
    fn repetitions(&self) -> Vec<(Pos, u32)> {
        let (term, pos) = (&self.annotated.term, self.pos);
        let around = |pos| self.binders_around(pos);
        let scope = term.end(around(pos).next_back().unwrap_or(Pos::ROOT));
        let length = |pos: Pos| term.end(pos).0 - pos.0;
        (pos.0..scope.0)
            .map(Pos)
            .filter(|&at| length(at) == length(pos) && length(at) > 1)
            .map(|at| (at, (around(at).count() - around(pos).count()) as u32))
            .filter(|&(at, binders)| self.subterm(at) == weakened(&self.subterm(pos), binders))
            .collect()
    }

    fn is_computation(&self, pos: Pos) -> bool {
        self.judgement.calculus != Calculus::Stlc && !self.annotated.term.op(pos).is_value()
    }

    /// The type of a variable that could stand here, and its use.
    fn stand_in(&self, index: usize) -> (DynType, Expr) {
        let (ty, variable) =
            (self.annotated.ty(self.pos).clone(), |op| Expr::variable(op, Index(index as u32)));
        match self.judgement.calculus {
            _ if !self.is_computation(self.pos) => (ty, variable(Op::Var)),
            Calculus::Polarized => (DynType::new(Shape::Thunk(ty)), variable(Op::NegVar)),
            _ => (DynType::new(Shape::Thunk(ty)), Expr::unary(Op::Force, variable(Op::Var))),
        }
    }

    /// The subterm at `part`, moved out to here. For a variable that is bound on the way, it gets
    /// another of its type, if there is one.
    fn lifted(&self, part: Pos) -> Option<Expr> {
        let (outer, inner) = (self.context_at(self.pos), self.context_at(part));
        let (between, is_stuck) = ((inner.len() - outer.len()) as u32, std::cell::Cell::new(false));
        let lifted = self.subterm(part).substitute_all(|index| {
            let ty = &inner[inner.len() - 1 - index.0 as usize].ty;
            let other = || outer.iter().rev().position(|entry| entry.ty == *ty).map(|at| at as u32);
            match index.0.checked_sub(between).or_else(other) {
                Some(index) => Image::Variable(Index(index)),
                None => {
                    is_stuck.set(is_stuck.get() || !ty.is_bool());
                    Image::Value(Expr::boolean(true))
                }
            }
        });
        (!is_stuck.get()).then_some(lifted)
    }

    /// The largest subterms of the same type, smallest first.
    fn parts(&self) -> Vec<Expr> {
        let (term, pos) = (&self.annotated.term, self.pos);
        let fits = |&part: &Pos| {
            term.op(part).is_term()
                && term.op(part) != Op::Var
                && self.annotated.ty(part) == self.annotated.ty(pos)
                && self.is_computation(part) == self.is_computation(pos)
        };
        let mut parts: Vec<_> = (pos.0 + 1..term.end(pos).0).map(Pos).filter(fits).collect();
        parts.sort_by_key(|&part| std::cmp::Reverse(term.end(part).0 - part.0));
        let mut parts: Vec<_> =
            parts.into_iter().filter_map(|part| self.lifted(part)).take(MAX_PARTS).collect();
        parts.reverse();
        parts
    }

    /// What has another type, and so can stand here only if nothing looks at it. Functions and
    /// `()` are left out, since the user's language may have none.
    fn of_other_types(&self, context: &[Entry]) -> Vec<Expr> {
        let (term, pos) = (&self.annotated.term, self.pos);
        if matches!(self.annotated.ty(pos).view(), Shape::Unit) {
            return Vec::new();
        }
        let is_atom = |entry: &Entry| matches!(entry.ty.view(), Shape::Atom(_));
        let atom = context.iter().rev().rposition(is_atom).filter(|_| !self.is_computation(pos));
        let children = term.children(pos).filter(|&child| {
            term.op(child).is_term()
                && !matches!(self.annotated.ty(child).view(), Shape::Fun(..) | Shape::Unit)
                && self.is_computation(child) == self.is_computation(pos)
        });
        let atom = atom.map(|index| Expr::variable(Op::Var, Index(index as u32)));
        atom.into_iter().chain(children.map(|child| self.subterm(child))).collect()
    }

    /// At the first constructor of each type, the term without that type.
    fn collapses(&self) -> Vec<Expr> {
        let (term, ty) = (&self.annotated.term, self.annotated.ty(self.pos));
        let introduces = |pos: &Pos| {
            matches!(term.op(*pos), Op::Pair | Op::Record | Op::Inl | Op::Inr | Op::Abs)
                && self.annotated.ty(*pos) == ty
        };
        if ty.is_bool() || term.positions().find(introduces) != Some(self.pos) {
            return Vec::new();
        }
        let sides = [Side::Left, Side::Right].into_iter();
        sides.filter_map(|side| collapse(self.judgement, &self.annotated, ty, side)).collect()
    }

    /// Plainer literals for this place, if the term has any of its type.
    fn numbers(&self) -> Vec<Expr> {
        let (term, wanted) =
            (&self.annotated.term, self.annotated.ty(self.pos).view().as_integer());
        let Some(ty) = term
            .positions()
            .find_map(|pos| term.number(pos).map(Integer::ty).filter(|&ty| Some(ty) == wanted))
        else {
            return Vec::new();
        };
        let nearer = term.number(self.pos).map(|number| {
            [2, 16].map(|by| {
                if ty.is_signed() {
                    (number.to_i128() / by) as u128
                } else {
                    number.bits() / by as u128
                }
            })
        });
        [0, 1, 2]
            .into_iter()
            .chain(nearer.into_iter().flatten().rev())
            .map(|bits| Expr::literal(Integer::wrapping(ty, bits)))
            .collect()
    }

    pub fn candidates(&self, is_free: bool) -> Vec<Judgement> {
        let (term, pos, context) = (&self.annotated.term, self.pos, self.context_at(self.pos));
        let wanted = self.stand_in(0).0;
        let mut variables: Vec<_> = context
            .iter()
            .rev()
            .enumerate()
            .filter(|(_, entry)| entry.ty == wanted)
            .map(|(index, _)| self.stand_in(index).1)
            .collect();
        // The nearest, and the farthest.
        if variables.len() > MAX_VARIABLES {
            variables.drain(MAX_VARIABLES - 1..variables.len() - 1);
        }
        let result = self.annotated.ty(pos);
        let result = if let Shape::Comp(value) = result.view() { value } else { result };
        let constants = match result.view() {
            Shape::Unit => vec![Expr::leaf(Op::Unit)],
            Shape::Sum(..) => vec![Expr::boolean(true), Expr::boolean(false)],
            _ => self.numbers(),
        };
        let constants = constants.into_iter().map(|value| {
            if self.is_computation(pos) { Expr::unary(Op::Ret, value) } else { value }
        });
        let repetitions = self.repetitions();
        let others = self.parts().into_iter().chain(self.of_other_types(&context));
        let mut found = Vec::new();
        for part in variables.into_iter().chain(constants).chain(others) {
            if repetitions.len() > 1 {
                found.push(self.spliced(
                    repetitions.iter().map(|&(at, binders)| (at, weakened(&part, binders))),
                ));
            }
            found.push(self.replaced(&part));
        }
        let reduced = Redex::at(term, pos, "")
            .and_then(|redex| redex.contract(term, self.judgement.depth(), 4 * term.words().len()));
        found.extend(reduced.map(|expr| self.judgement.with_expr(expr)));
        found.extend(self.collapses().into_iter().map(|expr| self.judgement.with_expr(expr)));
        if is_free && term.op(pos).arity() > 0 {
            let calculus = self.judgement.calculus;
            if calculus == Calculus::Stlc || self.is_computation(pos) {
                found.insert(
                    0,
                    Judgement::new(
                        calculus,
                        context.clone().into(),
                        self.subterm(pos),
                        self.annotated.ty(pos).clone(),
                    ),
                );
            }
            let (ty, variable) = self.stand_in(context.len());
            let context = [Entry { name: None, ty }]
                .into_iter()
                .chain(self.judgement.context.iter().cloned())
                .collect();
            found.push(Judgement { context, ..self.replaced(&variable) });
        }
        let (present, mut seen) = (weight(self.judgement), FxHashSet::default());
        found.retain(|simpler| {
            weight(simpler) < present && seen.insert(simpler.expr.clone()) && check(simpler).is_ok()
        });
        found.into_iter().map(|term| if is_free { without_unused(&term) } else { term }).collect()
    }
}

fn copy(flat: &Flat, range: Range<u32>, out: &mut Builder) {
    range.map(Pos).for_each(|at| out.push(flat.op(at), flat.index(at), flat.hint(at).as_ref()));
}

fn weakened(term: &Expr, binders: u32) -> Expr {
    term.reindex(|index| Index(index.0 + binders))
}

/// Of two terms of one size, that with fewer uses of bound variables is nearer to losing a binder.
/// After that, smaller numbers are plainer.
fn weight(term: &Judgement) -> (usize, usize, u128) {
    let scoped = Scoped::new(&term.expr);
    let is_bound = |&pos: &Pos| scoped.op(pos).is_variable() && scoped.binder(pos).is_ok();
    let magnitudes =
        scoped.positions().filter_map(|pos| scoped.number(pos)).map(Integer::magnitude);
    (
        term.expr.size(),
        scoped.positions().filter(is_bound).count(),
        magnitudes.fold(0, u128::saturating_add),
    )
}

fn without_unused(term: &Judgement) -> Judgement {
    let scoped = Scoped::new(&term.expr);
    let variables = scoped.positions().filter(|&pos| scoped.op(pos).is_variable());
    let used = std::collections::BTreeSet::from_iter(
        variables.filter_map(|pos| scoped.binder(pos).err()).map(|index| index.0),
    );
    let context = used
        .iter()
        .rev()
        .map(|&index| term.context[term.context.len() - 1 - index as usize].clone())
        .collect();
    Judgement {
        context,
        ..term.with_expr(term.expr.reindex(|index| Index(used.range(..index.0).count() as u32)))
    }
}
