//! Testing a function against a term, on chosen inputs. It knows the function only by its results.
//!
//! | Files | Job |
//! |---|---|
//! | `datum`, `sorts` | Values as lists of nodes, and their types |
//! | `fit` | Give a term the type of the function |
//! | `inputs` | List the values of a type, or make random ones |
//! | `run`, `trace` | Evaluate the term on one input, plainly or with a record of what it tests |
//! | `paths`, `boundary` | Find inputs for the other paths, and for the edges of each comparison |
//! | `vary` | Find more inputs for one path |
//! | `shrink` | Make a failing input small |

mod boundary;
mod datum;
mod fit;
mod inputs;
mod paths;
mod run;
mod shrink;
mod sorts;
mod trace;
mod vary;

pub use datum::{Datum, Node};
pub use fit::fit;
pub use sorts::Sorts;

use crate::limits::{LimitExceeded, Limited};
use crate::syntax::Judgement;
use inputs::Generator;
use paths::Explorer;
use run::Runner;

/// With at most so many inputs, it tries them all.
const MAX_EXHAUSTED: u64 = 1 << 16;
const RANDOM_INPUTS: usize = 400;

/// What the term may take for one input. A chosen input that needs more, such as a large number to count down, is left out.
const STEPS_PER_CHOSEN_INPUT: u64 = 100_000;
const STEPS_PER_LISTED_INPUT: u64 = 100_000_000;

/// An input on which the function and the term part.
pub struct Difference {
    pub input: Datum,
    /// What the function gives, or the words of its panic.
    pub actual: Result<Datum, String>,
    /// There is none if the term divides by 0.
    pub expected: Option<Datum>,
}

struct Comparison<F> {
    runner: Runner,
    function: F,
    /// Whether the term has had a result for some input.
    has_compared: bool,
}

impl<F: FnMut(&[Node]) -> Result<Datum, String>> Comparison<F> {
    fn differ(&mut self, input: &[Node], steps: u64) -> Limited<Option<Difference>> {
        let expected = self.runner.run(input, steps)?;
        let actual = (self.function)(input);
        self.has_compared |= expected.is_some();
        let agrees = actual
            .as_ref()
            .is_ok_and(|actual| expected.as_ref().is_none_or(|expected| expected == actual));
        Ok((!agrees).then(|| Difference { input: input.to_vec(), actual, expected }))
    }

    fn differ_if_cheap(&mut self, input: &[Node]) -> Option<Difference> {
        self.differ(input, STEPS_PER_CHOSEN_INPUT).ok().flatten()
    }

    fn search(&mut self, model: &Judgement, sorts: &Sorts) -> Limited<Option<Difference>> {
        if let count @ ..=MAX_EXHAUSTED = sorts.count(sorts.root) {
            self.has_compared |= count == 0;
            return (0..count)
                .find_map(|place| {
                    self.differ(&sorts.nth(place), STEPS_PER_LISTED_INPUT).transpose()
                })
                .transpose();
        }
        let (mut generator, mut inputs) =
            (Generator::new(sorts, &model.expr), vec![sorts.smallest(sorts.root)]);
        inputs.extend((0..RANDOM_INPUTS).map(|number| generator.random(number)));
        inputs.extend(generator.long());
        let (mut explorer, limit) = (
            Explorer::new(model, sorts, generator),
            self.runner.steps() + 10 * STEPS_PER_CHOSEN_INPUT,
        );
        for (number, input) in inputs.into_iter().enumerate() {
            if self.runner.steps() > limit && self.has_compared {
                break;
            } else if let Some(difference) = self.differ_if_cheap(&input) {
                return Ok(Some(difference));
            } else if number < RANDOM_INPUTS / 4 {
                explorer.follow(input);
            }
        }
        Ok(explorer.find_map(|input| self.differ_if_cheap(&input)))
    }
}

/// A small input of `sorts` on which `function` panics, or gives another value than the closed function `model`.
pub fn difference(
    model: &Judgement,
    sorts: &Sorts,
    function: impl FnMut(&[Node]) -> Result<Datum, String>,
) -> Limited<Option<Difference>> {
    let model = crate::typing::specialize(model);
    let mut comparison = Comparison { runner: Runner::new(&model), function, has_compared: false };
    match comparison.search(&model, sorts)? {
        Some(mut difference) => {
            shrink::shrink(sorts, difference.input.clone(), |input| {
                comparison.differ_if_cheap(input).map(|smaller| difference = smaller).is_some()
            });
            Ok(Some(difference))
        }
        None if comparison.has_compared => Ok(None),
        None => Err(LimitExceeded::Steps(STEPS_PER_CHOSEN_INPUT)),
    }
}
