//! What an expansion calls beside the constructors.

use super::stlc::Term;
use super::subject::{Splice, Wrapper};
use super::typed::{Typed, Whole};
use super::types::{DynType, Type};
use crate::syntax::{Label, Written, decode_expr, decode_types};
use std::sync::Arc;

/// The term in `#term`.
pub fn splice<S: Splice<Spliced = T> + ?Sized, T>(term: &S) -> T {
    term.spliced()
}

/// The type of a splice, with its labels.
pub fn type_of<W: Wrapper>(term: &W) -> DynType {
    term.typed().ty.clone()
}

/// A definition of a used module, which the macro has checked at the type `A`.
pub fn imported<A: Type, W: Wrapper<Type = A>>(term: &str) -> W {
    W::wrap(Typed::new(decode_expr(term), DynType::of::<A>()))
}

/// `term` under the `Fold` or `Unfold` that `outer` begins with, which the macro has checked at the type `B`.
pub fn retyped<B: Type, A, G>(outer: &str, term: Term<A, G>) -> Term<B, G> {
    Term::wrap(term.typed().clone().under(decode_expr(outer).op(), DynType::of::<B>()))
}

/// `term`, which runs as `strict` where there are effects.
pub fn by_value<W: Wrapper>(term: W, strict: W) -> W {
    let mut term = term.typed().clone();
    term.by_value = Some(strict.typed().strict().clone());
    W::wrap(term)
}

/// Gives a whole term what its Rust type does not say.
///
/// The first line of `written` is its text, and the others are its warnings. `signature` has the
/// types of its context, its own and those of its `splices`, with a parameter for each of `unknowns`.
pub fn finish<W: Wrapper>(
    term: W,
    written: &str,
    signature: &str,
    unknowns: &[DynType],
    splices: &[DynType],
) -> W {
    W::wrap(finished(term.typed(), written, signature, unknowns.to_vec(), splices))
}

fn finished(
    term: &Typed,
    written: &str,
    signature: &str,
    mut unknowns: Vec<DynType>,
    splices: &[DynType],
) -> Typed {
    let mut types = decode_types(signature);
    let wanted = types.split_off(types.len().saturating_sub(splices.len()));
    let mut todo: Vec<_> = wanted.iter().zip(splices).collect();
    while let Some((wanted, spliced)) = todo.pop() {
        match wanted.label() {
            Some(Label::Parameter(number)) if unknowns[*number as usize].label().is_none() => {
                unknowns[*number as usize] = spliced.clone()
            }
            _ => todo.extend(wanted.view().parts().zip(spliced.view().parts())),
        }
    }
    let image = |label: &Label| {
        if let Label::Parameter(number) = label {
            Some(unknowns[*number as usize].clone())
        } else {
            None
        }
    };
    let mut context: Vec<_> = types.iter().map(|ty| ty.replace(image)).collect();
    let mut lines = written.lines().map(str::to_owned);
    let written = Written {
        text: lines.next().filter(|text| !text.is_empty()),
        notes: lines.collect(),
        data: Arc::default(),
    };
    term.with_whole(
        context.pop().unwrap_or_else(|| term.ty.clone()),
        Whole { context, written: Some(Arc::new(written)) },
    )
}
