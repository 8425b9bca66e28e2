//! Strategies for well-typed terms.
//!
//! A term is a function of a list of choices, in which 0 always picks the simplest option. So it
//! is the list that shrinks, and whatever it becomes is again a well-typed term.

mod choices;
mod generator;

use crate::front::parse_judgement;
use crate::print::{Printer, context_text};
use crate::syntax::{Calculus, Judgement};
use choices::FromChoices;
use generator::Generator;
use std::sync::Arc;

/// Completing patterns can multiply a term's size; such terms make poor test cases.
const MAX_SIZE: usize = 3_000;

/// What `write` makes of the longest prefix of `choices` that gives a term of moderate size.
fn moderate(
    calculus: Calculus,
    mut choices: &[u8],
    write: impl Fn(Generator<'_>) -> String,
) -> Judgement {
    loop {
        let text = write(Generator::new(calculus, choices));
        match parse_judgement(calculus, &text) {
            Ok(term) if term.expr.size() <= MAX_SIZE || choices.is_empty() => return term,
            Err(error) if !error.message().contains("too large") || choices.is_empty() => {
                unreachable!("the generator wrote `{text}`: {error}")
            }
            _ => choices = &choices[..choices.len() / 2],
        }
    }
}

pub fn terms(calculus: Calculus) -> FromChoices {
    FromChoices(Arc::new(move |choices| moderate(calculus, choices, |generator| generator.input())))
}

pub fn terms_like(model: &Judgement) -> FromChoices {
    let model = model.clone();
    FromChoices(Arc::new(move |choices| {
        moderate(model.calculus, choices, |generator| {
            let body = generator.within(&model.named_context(), &model.ty);
            let body = body.unwrap_or_else(|| Printer::of(&model).to_string());
            format!("{}{body} : {}", context_text(&model, usize::MAX), model.ty)
        })
    }))
}
