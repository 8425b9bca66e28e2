//! A context and a type to find terms for.

use super::nominal::Nominal;
use crate::syntax::{Builder, Calculus, DynType, Entry, Expr, Hint, Judgement, Name, Shape};
use crate::syntax::{TypeRef, TypeTable};
use crate::typing::Annotated;
use rustc_hash::FxHashSet;
use std::sync::Arc;

pub struct Problem {
    pub context: Arc<[Entry]>,
    pub ty: DynType,
    pub table: TypeTable,
    /// The pieces of data types, which no variable may stand for.
    pub pieces: FxHashSet<TypeRef>,
    pub hypotheses: Vec<TypeRef>,
    pub goal: TypeRef,
}

impl Problem {
    pub fn new(context: Arc<[Entry]>, ty: DynType) -> Problem {
        let mut types = Nominal::default();
        let hypotheses = context.iter().map(|entry| types.add(&entry.ty)).collect();
        let goal = types.add(&ty);
        Problem { context, ty, table: types.table, pieces: types.pieces, hypotheses, goal }
    }

    pub fn judgement(&self, expr: Expr) -> Judgement {
        Judgement::new(Calculus::Stlc, self.context.clone(), expr, self.ty.clone())
    }

    /// Type-checks a term that was found, and names its variables after their types.
    pub fn answer(&self, expr: Expr) -> Judgement {
        let annotated = Annotated::of(&self.judgement(expr));
        let (term, mut out, mut counts) = (&annotated.term, Builder::default(), [0; 3]);
        let used: FxHashSet<_> = term
            .positions()
            .filter(|&pos| term.op(pos).is_variable())
            .map(|pos| term.binder(pos))
            .collect();
        let mut fresh = |ty: &DynType| loop {
            let (sort, letters) = match ty.view() {
                Shape::Fun(..) => (0, ["f", "g", "h", "k"]),
                Shape::Prod(..) | Shape::Sum(..) => (1, ["p", "q", "r", "s"]),
                _ => (2, ["x", "y", "z", "w"]),
            };
            let (letter, round) = (letters[counts[sort] % 4], counts[sort] / 4);
            counts[sort] += 1;
            let name =
                Name::from(if round == 0 { letter.to_owned() } else { format!("{letter}{round}") });
            if self.context.iter().all(|entry| entry.name.as_ref() != Some(&name)) {
                break name;
            }
        };
        for pos in term.positions() {
            let name = used
                .contains(&Ok(pos))
                .then(|| Hint::Variable(fresh(annotated.ty(pos))))
                .or_else(|| term.hint(pos));
            out.push(term.op(pos), term.index(pos), name.as_ref());
        }
        self.judgement(out.finish().into())
    }
}
