//! Checking a law under assumptions, which is not decidable.
//!
//! A proof and a countermodel are looked for in turn, with more steps each time. If neither turns up,
//! the verdict says so.

use super::countermodel::{Countermodel, Finder};
use super::effects::equation;
use super::verdict::{Verdict, contradiction, headed, is_denial, vacuous};
use crate::extensional::{Equation, follows};
use crate::front::{Relation, Statement};
use crate::limits::{Limited, Limits, WATCH};
use crate::syntax::{Expr, Token};
use crate::translate::token_for;

const FIRST_STEPS: u64 = 200_000;
const MAX_ELEMENTS: usize = 8;

/// A law and its assumptions, with their effects made explicit in one way.
struct Problem {
    law: Equation,
    assumptions: Vec<Equation>,
}

impl Problem {
    fn new(law: &Statement, token: Token) -> Limited<Problem> {
        let assumptions = law
            .assumptions
            .iter()
            .map(|assumption| equation(assumption, token))
            .collect::<Limited<_>>()?;
        Ok(Problem { law: equation(law, token)?, assumptions })
    }

    /// Running out of steps is no proof, and no error either.
    fn is_proved(&self, limits: &Limits) -> Limited<bool> {
        follows(&self.law, &self.assumptions, limits)
            .or_else(|limit| if WATCH.is_interrupted() { Err(limit) } else { Ok(false) })
    }

    fn finder(&self, least: usize, most: usize) -> Finder {
        Finder::new(&self.law, &self.assumptions, least..=most)
    }

    /// The claim that the premise never holds, or with `is_total` that nothing does.
    fn denial(&self, is_total: bool) -> Problem {
        let constant = |value| self.law.premise.with_expr(Expr::boolean(value));
        let premise = if is_total { constant(true) } else { self.law.premise.clone() };
        Problem {
            law: Equation { sides: [false, true].map(constant), premise, givens: 0 },
            assumptions: self.assumptions.clone(),
        }
    }
}

struct Inquiry<'a> {
    statement: &'a Statement,
    /// A proof must cover calls that do not return. A countermodel is plainer without them.
    general: Problem,
    plain: Problem,
}

impl Inquiry<'_> {
    fn refuted(&self, problem: &Problem, model: &Countermodel) -> Verdict {
        match self.statement.relation {
            Relation::Different => Verdict::Holds,
            _ => Verdict::Fails(
                headed("the law does not follow from the assumptions", self.statement)
                    .paragraph(&model.describe(&problem.law)),
            ),
        }
    }

    /// The verdict for sides that are equal, unless that is only because nothing meets the conditions.
    fn proved(&self, limits: &Limits) -> Limited<Verdict> {
        let (denial, quick) =
            (self.plain.denial(false), limits.clone().with_steps(limits.steps.min(FIRST_STEPS)));
        let is_met =
            denial.finder(1, 3).search(&denial.law, &denial.assumptions, &quick, 2)?.is_some();
        let is_vacuous = !is_met && self.general.denial(false).is_proved(limits)?;
        Ok(
            if is_vacuous
                && (self.statement.premise.is_none()
                    || self.general.denial(true).is_proved(limits)?)
            {
                contradiction(self.statement)
            } else if is_vacuous && !is_denial(self.statement) {
                vacuous(self.statement)
            } else if self.statement.relation == Relation::Different {
                Verdict::Fails(headed("the terms are equal under the assumptions", self.statement))
            } else {
                Verdict::Holds
            },
        )
    }

    fn unknown(&self, finder: &Finder) -> Verdict {
        let searched = match finder.cleared().filter(|&size| size > 0) {
            Some(size) => format!("there is no counterexample in which every atom has at most {size} element{}", if size == 1 { "" } else { "s" }),
            None => "no size of counterexample could be ruled out: the variables have too many values to list".to_owned(),
        };
        let advice = "the proof stopped at the law itself; state a step on the way as a law above it, and that is used as a lemma";
        Verdict::Unknown(
            headed("neither a proof nor a counterexample was found", self.statement)
                .paragraph(&searched)
                .note(advice),
        )
    }

    /// `#[up_to(bound)]`
    fn exhaust(&self, bound: usize, limits: &Limits) -> Limited<Verdict> {
        let (problem, mut finder) = (&self.general, self.general.finder(0, bound));
        if problem.is_proved(&limits.clone().with_steps(limits.steps.min(FIRST_STEPS)))? {
            return self.proved(&limits.clone().with_steps(limits.steps.min(FIRST_STEPS)));
        }
        Ok(match finder.search(&problem.law, &problem.assumptions, limits, 1)? {
            Some(model) => self.refuted(problem, &model),
            None if finder.cleared() != Some(bound) => self.unknown(&finder),
            None if self.statement.relation == Relation::Different => {
                Verdict::Fails(headed("the terms are equal in all sets that small", self.statement))
            }
            None => self.proved(&limits.clone().with_steps(limits.steps.min(FIRST_STEPS)))?,
        })
    }

    fn pursue(mut self, limits: &Limits) -> Limited<Verdict> {
        let mut finder = self.plain.finder(1, MAX_ELEMENTS);
        let mut lemmas: Vec<_> =
            self.statement.lemmas.iter().filter(|lemma| !lemma.has_recursion()).cloned().collect();
        // All the rounds together take under half of the steps.
        let budgets = std::iter::successors(Some(FIRST_STEPS.min(limits.steps / 8)), |steps| {
            steps.checked_mul(4).filter(|&steps| steps > 0 && steps <= limits.steps / 8)
        });
        let mut proved_lemmas = Vec::new();
        for (round, steps) in budgets.enumerate() {
            let share = limits.clone().with_steps(steps);
            let with_lemmas = Problem {
                law: self.general.law.clone(),
                assumptions: [&self.general.assumptions[..], &proved_lemmas].concat(),
            };
            // Lemmas lead to more instances, which may also get in the way.
            if self.general.is_proved(&share)?
                || (!proved_lemmas.is_empty() && with_lemmas.is_proved(&share)?)
            {
                self.general = with_lemmas;
                return self.proved(&share);
            } else if let Some(model) =
                finder.search(&self.plain.law, &self.plain.assumptions, &share, 2)?
            {
                return Ok(self.refuted(&self.plain, &model));
            }
            let share = limits.clone().with_steps(2 * steps / lemmas.len().max(2) as u64);
            for lemma in std::mem::take(&mut lemmas) {
                let mut problem = Problem::new(&lemma, Token::Partial)?;
                // What was proved further in may rest on assumptions that this lemma does not have, but
                // the law that it is to serve has them all.
                problem.assumptions.extend(
                    proved_lemmas
                        .iter()
                        .filter(|known: &&Equation| known.givens <= lemma.setting.givens)
                        .cloned(),
                );
                if round > 0 && problem.is_proved(&share)? {
                    proved_lemmas.push(problem.law)
                } else {
                    lemmas.push(lemma)
                }
            }
        }
        Ok(self.unknown(&finder))
    }
}

pub fn check(statement: &Statement, limits: &Limits) -> Limited<Verdict> {
    let everything =
        statement.assumptions.iter().map(|assumption| &**assumption).chain([statement]);
    let token = token_for(everything.flat_map(|statement| statement.sides[0].types()));
    let inquiry = Inquiry {
        statement,
        general: Problem::new(statement, Token::Partial)?,
        plain: Problem::new(statement, token)?,
    };
    match statement.setting.bound {
        Some(bound) => inquiry.exhaust(bound as usize, limits),
        None => inquiry.pursue(limits),
    }
}
