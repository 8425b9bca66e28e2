//! Strategies for well-typed terms: a generator that writes text from a type, and a shrinker.

mod generator;
mod options;
mod shrink;
mod spines;

pub use options::{Kind, Options};

use crate::front::parse_judgement;
use crate::print::context_text;
use crate::syntax::{Calculus, DynType, Judgement};
use generator::Generator;
use proptest::strategy::{NewTree, Strategy};
use proptest::test_runner::TestRunner;
use shrink::Shrinking;

/// Completing patterns can multiply a term's size; such terms make poor test cases.
const MAX_SIZE: usize = 3_000;
/// How often to start again before the model itself must do.
const ATTEMPTS: u32 = 8;

#[derive(Clone, Debug)]
pub struct Terms {
    pub calculus: Calculus,
    /// It fixes the context and the type.
    pub model: Option<Judgement>,
    pub options: Options,
}

impl Terms {
    fn attempt(&self, generator: Generator<'_>, size: u32) -> Option<Judgement> {
        let text = match &self.model {
            None => generator.input(size)?,
            Some(model) => {
                let model = model.map_types(DynType::spelled_out);
                let body = generator.within(&model.named_context(), &model.ty, size)?;
                format!("{}{body} : {}", context_text(&model, usize::MAX), model.ty)
            }
        };
        let term = match parse_judgement(self.calculus, &text) {
            Ok(term) => Some(term).filter(|term| term.expr.size() <= MAX_SIZE)?,
            Err(error) if error.message().contains("too ") => return None,
            Err(error) => unreachable!("the generator wrote `{text}`: {error}"),
        };
        Some(self.model.as_ref().unwrap_or(&term).with_expr(term.expr.clone()))
    }
}

impl Strategy for Terms {
    type Tree = Shrinking;
    type Value = Judgement;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let mut rng = runner.new_rng();
        let mut attempts = (0..ATTEMPTS).filter_map(|failures| {
            self.attempt(
                Generator::new(self.calculus, &self.options, &mut rng),
                self.options.size >> (failures / 2),
            )
        });
        let term =
            attempts.next().or_else(|| self.model.clone()).ok_or("every term was too large")?;
        Ok(Shrinking::new(term, self.model.is_none()))
    }
}
