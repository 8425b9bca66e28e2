//! Recovers the type of every node of a core term from the type of the whole.

use super::rules::Rules;
use super::{TypeId, Types};
use crate::syntax::{Calculus, Data, DynType, Expr, Judgement, Label, Pos, Scoped, Shape};
use std::sync::Arc;

pub struct Annotated {
    pub term: Scoped,
    /// For a term, its type. For a node of a pattern tree, the type that it matches.
    types: Vec<DynType>,
}

impl Annotated {
    /// The most general typing of a judgement that holds, with `o` for the types that nothing
    /// determines.
    pub fn of(judgement: &Judgement) -> Annotated {
        Annotated::checked(judgement).expect("judgements hold")
    }

    /// The same for a judgement that may not hold.
    pub fn checked(judgement: &Judgement) -> Option<Annotated> {
        let (term, mut types) = (Scoped::new(&judgement.expr), Types::default());
        let signature = judgement.types().map(|ty| types.import(ty)).collect();
        Annotated::infer(judgement.calculus, term, types, signature, None)
    }

    /// The same for a closed term of STLC.
    pub fn closed(expr: &Expr, ty: &DynType) -> Option<Annotated> {
        Annotated::checked(&Judgement::new(Calculus::Stlc, [].into(), expr.clone(), ty.clone()))
    }

    /// The typing that text would get, in which the names of data types spread from the context, the
    /// type, and the hints that name one of `data`. There is none if the term mixes two names.
    ///
    /// The context may lack its outer variables, and a parameter in it is any type.
    pub fn named(judgement: &Judgement, data: &[Arc<Data>]) -> Option<Annotated> {
        let term = Scoped::new(&judgement.expr);
        let free = term
            .positions()
            .filter(|&pos| term.op(pos).is_variable())
            .filter_map(|pos| term.binder(pos).err());
        let needed = free.map(|index| index.0 as usize + 1).max().unwrap_or(0);
        let mut types = Types::default();
        let mut signature: Vec<_> =
            (judgement.context.len()..needed).map(|_| types.unknown()).collect();
        signature.extend(judgement.types().map(|ty| {
            types.import_named(&as_printed(ty), |types, label| {
                matches!(label, Label::Parameter(_)).then(|| types.unknown())
            })
        }));
        Annotated::infer(judgement.calculus, term, types, signature, Some(data))
    }

    /// [`named`](Self::named) if there is such a typing, or else any.
    pub fn hinted(judgement: &Judgement) -> Annotated {
        Annotated::named(judgement, &[]).unwrap_or_else(|| Annotated::of(judgement))
    }

    fn infer(
        calculus: Calculus,
        term: Scoped,
        mut types: Types,
        mut signature: Vec<TypeId>,
        data: Option<&[Arc<Data>]>,
    ) -> Option<Annotated> {
        let ty = signature.pop().expect("the last type is the term's");
        let found = Rules::new(calculus, &signature, &mut types, data).check(&term, ty).ok()?;
        let fallback = DynType::new(Shape::fallback());
        Some(Annotated { term, types: types.export(&found, |_| fallback.clone())? })
    }

    /// The term, rebuilt from its leaves up. `rule` gets each new node with its position.
    pub fn rewrite(&self, mut rule: impl FnMut(Pos, Expr) -> Expr) -> Expr {
        // An array is rewritten from its last word to its first.
        let mut positions = self.term.positions().rev();
        self.term
            .to_expr()
            .rewrite(|node| rule(positions.next().expect("each word is a node"), node))
    }

    pub fn ty(&self, pos: Pos) -> &DynType {
        &self.types[pos.at()]
    }
}

/// A `1 + 1` prints as `Bool`, which is a name.
fn as_printed(ty: &DynType) -> DynType {
    ty.fold_labelled(|shape, label| {
        let ty = DynType::labelled(shape, label);
        if ty.is_bool() { DynType::labelled(ty.view().clone(), Some(Label::Bool)) } else { ty }
    })
}
