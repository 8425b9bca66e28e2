//! The laws that a proof may rest on. One is proved when a proof first uses it, and only then believed.

use super::checker::Ground;
use super::probes::first_order;
use super::proof::Proof;
use super::search::{Search, Tested};
use crate::extensional::Equation;
use crate::front::{prelude_function, prelude_laws};
use crate::limits::{LimitExceeded, Limited, Limits, WATCH};
use crate::syntax::{Function, functions_of};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{LazyLock, Mutex, PoisonError};

/// An equation that is in scope for a law.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Known {
    pub equation: Equation,
    /// Otherwise it is an earlier law, which follows from those before it if it is true at all.
    pub is_assumed: bool,
}

pub fn prelude_lemmas() -> &'static [Known] {
    static LEMMAS: LazyLock<Vec<Known>> = LazyLock::new(|| {
        let laws = prelude_laws(include_str!("lemmas.nbe")).into_iter();
        laws.map(|law| Known { equation: Equation::plain(law.sides), is_assumed: false }).collect()
    });
    &LEMMAS
}

fn functions(equation: &Equation) -> Vec<Function> {
    functions_of(equation.terms().map(|term| &term.expr))
}

/// The prelude's lemmas if anything speaks of its lists, and then `known`, each with data for its sides.
pub fn in_scope(law: &Equation, known: &[Known]) -> Vec<Known> {
    let has_lists = known
        .iter()
        .map(|known| &known.equation)
        .chain([law])
        .flat_map(functions)
        .any(|function| function.name().starts_with("List::"));
    let all = if has_lists { prelude_lemmas() } else { &[] }.iter().chain(known);
    all.filter_map(|known| Some(Known { equation: first_order(&known.equation)?, ..*known }))
        .collect()
}

/// The search for a proof of one law, whose sides are data.
pub struct Prover<'a> {
    law: &'a Equation,
    known: &'a [Known],
    /// Which of those are worth trying, and have not turned out to be unproved.
    is_usable: Vec<bool>,
    length: Option<Function>,
    limits: &'a Limits,
    pub search: Search,
}

/// How hard to try. Each takes up where the one before it stopped.
#[derive(Clone, Copy)]
pub enum Effort {
    /// Induction, and lemmas that generalize its goals.
    Quick,
    /// Also deeper lemmas, and small laws about the functions.
    Full,
}

impl<'a> Prover<'a> {
    /// The search takes this part of the steps, since one of its own takes longer than one of the machine's.
    const SHARE: u64 = 6;

    /// A law that will serve as a lemma must hold for lists of every length.
    pub fn new(
        law: &'a Equation,
        known: &'a [Known],
        is_lemma: bool,
        limits: &'a Limits,
    ) -> Limited<Prover<'a>> {
        let mut relevant = FxHashSet::from_iter(functions(law));
        let length = (!is_lemma && relevant.iter().any(|function| function.name() == "List::len"))
            .then(|| prelude_function("List::len"));
        let mut is_usable: Vec<_> = known.iter().map(|known| known.is_assumed).collect();
        // A lemma about one of the law's functions may bring in others, but not through `List::append`, which all have.
        for (is_usable, known) in is_usable
            .iter_mut()
            .zip(known)
            .rev()
            .filter(|(_, known)| known.equation.givens <= law.givens)
        {
            let (left, all) =
                (functions_of([&known.equation.sides[0].expr]), functions(&known.equation));
            let is_about = |functions: &[Function]| {
                functions
                    .iter()
                    .filter(|function| functions.len() == 1 || function.name() != "List::append")
                    .any(|function| relevant.contains(function))
            };
            *is_usable |= all.is_empty() || is_about(&left) || is_about(&all);
            relevant.extend(all.into_iter().filter(|_| *is_usable));
        }
        let search = Prover::start(law, known, &is_usable, length, limits)?;
        Ok(Prover { law, known, is_usable, length, limits, search })
    }

    fn start(
        law: &Equation,
        known: &[Known],
        is_usable: &[bool],
        length: Option<Function>,
        limits: &Limits,
    ) -> Limited<Search> {
        let usable: Vec<_> = known
            .iter()
            .zip(is_usable)
            .map(|(known, is_usable)| is_usable.then_some(&known.equation))
            .collect();
        Search::new(law, &usable, length, &limits.clone().with_steps(limits.steps / Prover::SHARE))
    }

    fn find(&mut self, effort: Effort) -> Limited<Option<Proof>> {
        // Each attempt has a depth of conjectured lemmas, and a number that divides the steps that it may take.
        // `None` stands for exploring small laws about the functions.
        let attempts = match effort {
            Effort::Quick => [Some((0, 20)), Some((1, 9)), Some((2, 9))].to_vec(),
            Effort::Full => [None, Some((3, 1))].to_vec(),
        };
        for attempt in attempts {
            let found = match attempt {
                Some((depth, share)) => self.search.attempt(depth, share),
                None => self.search.explore(),
            };
            match found {
                Ok(None) | Err(LimitExceeded::Unknown) => {}
                Err(_) if !WATCH.is_interrupted() => break,
                found => return found,
            }
        }
        Ok(None)
    }

    /// Whether it finds a proof that the checker accepts, and whose lemmas are proved.
    pub fn prove(&mut self, effort: Effort) -> Limited<bool> {
        let mut found = self.find(effort)?;
        while let Some(proof) = found {
            let mut is_grounded = true;
            for number in proof.known() {
                self.is_usable[number] = is_true(&self.known[..=number], self.limits)?;
                is_grounded &= self.is_usable[number];
            }
            if is_grounded {
                let known: Vec<_> = self.known.iter().map(|known| known.equation.clone()).collect();
                return Ok(Ground {
                    law: self.law,
                    known: &known,
                    length: self.length,
                    limits: &self.limits.clone().with_steps(self.limits.steps / 20),
                }
                .accepts(&proof));
            }
            self.search =
                Prover::start(self.law, self.known, &self.is_usable, self.length, self.limits)?;
            found = self.find(Effort::Quick)?;
            if let (None, Effort::Full) = (&found, effort) {
                found = self.find(effort)?;
            }
        }
        Ok(false)
    }
}

/// Whether the last of `known` is assumed, or is proved from the others.
pub fn is_true(known: &[Known], limits: &Limits) -> Limited<bool> {
    /// The equations, and the limits on steps and memory.
    type Question = (Vec<Known>, u64, usize);
    /// An answer depends on nothing but its question, so it is the same whichever test asks first.
    static ANSWERS: LazyLock<Mutex<FxHashMap<Question, bool>>> = LazyLock::new(Mutex::default);
    let (lemma, earlier) = known.split_last().expect("there is a lemma");
    let (key, answers) = ((known.to_vec(), limits.steps, limits.memory), || {
        ANSWERS.lock().unwrap_or_else(PoisonError::into_inner)
    });
    if let Some(answer) = lemma.is_assumed.then_some(true).or_else(|| answers().get(&key).copied())
    {
        return Ok(answer);
    }
    // A law outside a `given` does not have its assumptions.
    let earlier: Vec<_> = earlier
        .iter()
        .filter(|known| {
            known.equation.givens <= lemma.equation.givens
                && (!known.is_assumed || lemma.equation.givens > 0)
        })
        .cloned()
        .collect();
    let answer = match Prover::new(&lemma.equation, &earlier, true, limits)
        .and_then(|mut prover| Ok((prover.search.test()?, prover)))
    {
        Ok((tested, mut prover)) => {
            tested != Tested::Fails
                && (prover.prove(Effort::Quick)? || prover.prove(Effort::Full)?)
        }
        Err(limit) if WATCH.is_interrupted() => return Err(limit),
        Err(_) => false,
    };
    answers().insert(key, answer);
    Ok(answer)
}
