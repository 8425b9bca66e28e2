//! Giving a term the type of a Rust value or function.

use crate::syntax::{DynType, Judgement, Label, Name, OpenId, Shape};
use crate::typing::{TypeError, check};
use rustc_hash::FxHashMap;

/// The parts of `found` and `wanted` that stand in one place and cannot be made one type.
fn clash(found: &DynType, wanted: &DynType) -> Option<[DynType; 2]> {
    let (mut images, mut todo) =
        (FxHashMap::<(Name, Option<OpenId>), &DynType>::default(), vec![(found, wanted)]);
    while let Some((found, wanted)) = todo.pop() {
        let fits = match (found.view(), found.label()) {
            (shape @ Shape::Atom(name), label) if shape.as_integer().is_none() => {
                let image = *images
                    .entry((
                        name.clone(),
                        if let Some(Label::Open(id)) = label { Some(*id) } else { None },
                    ))
                    .or_insert(wanted);
                if image != wanted || image.to_string() != wanted.to_string() {
                    return Some([image.clone(), wanted.clone()]);
                }
                continue;
            }
            (_, Some(Label::Data(data, _))) => wanted.data() == Some(data),
            (_, Some(Label::Bool)) => wanted.is_bool(),
            (shape, _) => shape.same_former(wanted.view()),
        };
        if !fits {
            return Some([found.clone(), wanted.clone()]);
        }
        todo.extend(found.view().parts().rev().zip(wanted.view().parts().rev()));
    }
    None
}

/// `term` at the type `wanted`, which may be put for its atoms and open types. The error calls that type `owner`'s.
pub fn fit(term: &Judgement, wanted: &DynType, owner: &str) -> Result<Judgement, TypeError> {
    const BUDGET: usize = 1_000;
    let fitted = Judgement { ty: wanted.clone(), ..term.clone() };
    let reason = match clash(&term.ty, wanted).map(|types| types.map(|ty| ty.text(BUDGET))) {
        Some([found, wanted]) if found == wanted => format!("the two `{found}`s are different declarations; `use` the Rust type in the model, in place of its own"),
        Some([found, wanted]) => format!("the term has `{found}` where the {owner} has `{wanted}`"),
        None if check(&fitted).is_ok() => return Ok(fitted),
        None => "the term cannot be used at that type: it compares functions, or a variable of its context has another type".to_owned(),
    };
    Err(TypeError(format!(
        "the term has the type `{}`, and the {owner} `{}`\n{reason}",
        term.ty.text(BUDGET),
        wanted.text(BUDGET)
    )))
}
