//! Checking a law that has recursion.

use super::countermodel::{Countermodel, Finder};
use super::effects::equation;
use super::verdict::{Verdict, contradiction, headed, is_denial, vacuous};
use crate::extensional::Equation;
use crate::front::{Relation, Statement};
use crate::induction::{self, Known, Outcome, Skeleton};
use crate::limits::{Limited, Limits};
use crate::syntax::{Expr, Token, declarations_of, families_of};
use crate::translate::token_for;

struct Inquiry<'a> {
    statement: &'a Statement,
    law: Equation,
    known: Vec<Known>,
    limits: &'a Limits,
}

/// `statement` as an equation. Unless it is about assumptions, its given variables are like its others.
fn general(statement: &Statement, token: Token) -> Limited<Equation> {
    let givens = if statement.assumptions.is_empty() && !statement.setting.is_assumed {
        0
    } else {
        statement.setting.givens
    };
    Ok(Equation { givens, ..equation(statement, token)? })
}

impl Inquiry<'_> {
    fn refuted(&self, reason: &str) -> Verdict {
        let headline = match (self.statement.assumptions.is_empty(), &self.statement.premise) {
            _ if self.statement.relation == Relation::Different => return Verdict::Holds,
            (false, _) => "the law does not follow from the assumptions",
            (true, Some(_)) => "the premises can hold while the terms differ",
            (true, None) if self.statement.setting.has_effects() => "the terms do not run alike",
            (true, None) => "the terms are not extensionally equal",
        };
        Verdict::Fails(headed(headline, self.statement).paragraph(reason))
    }

    /// The verdict for sides that are equal, unless that is only because nothing meets the conditions.
    fn proved(&self, is_met: bool) -> Limited<Verdict> {
        let (statement, constant) =
            (self.statement, |value| self.law.premise.with_expr(Expr::boolean(value)));
        let is_never = |premise| {
            induction::is_evident(
                &Equation { sides: [false, true].map(constant), premise, givens: self.law.givens },
                &self.known,
                self.limits,
            )
        };
        Ok(if !statement.assumptions.is_empty() && is_never(constant(true))? {
            contradiction(statement)
        } else if statement.premise.is_some()
            && !is_met
            && !is_denial(statement)
            && is_never(self.law.premise.clone())?
        {
            vacuous(statement)
        } else if statement.relation == Relation::Different {
            Verdict::Fails(headed(
                "the terms are equal for all the values that were asked about",
                statement,
            ))
        } else {
            Verdict::Holds
        })
    }

    /// A countermodel to a law under assumptions, in which sizes and atoms are at most `bound`; or else whether all
    /// those were ruled out.
    fn countermodel(&self, bound: usize, limits: &Limits) -> Limited<Result<String, bool>> {
        let assumptions: Vec<_> = self
            .known
            .iter()
            .filter(|known| known.is_assumed)
            .map(|known| known.equation.clone())
            .collect();
        // A finite set can take the place of an atom only where no declaration has that atom built in.
        let families: Vec<_> =
            self.law.terms().iter().flat_map(|term| families_of(&term.expr)).collect();
        let declarations = declarations_of(self.law.sides[0].types().chain(&families));
        let has_own_atoms =
            declarations.iter().any(|data| data.is_recursive && data.body.has_atoms());
        let mut is_cleared = true;
        if has_own_atoms
            || self.law.premise.context_types().take(self.law.givens).any(|ty| ty.is_recursive())
        {
            return Ok(Err(false));
        }
        for size in 0..=bound {
            let Ok(skeleton) =
                induction::on_own_stack(|| Ok(Skeleton::new(&self.law.premise, size)))?
            else {
                return Ok(Err(false));
            };
            let Some(skeleton) = skeleton else { continue };
            let small = skeleton.restrict(&self.law, size, None);
            let mut finder = Finder::new(&small, &assumptions, 1..=bound.max(1));
            if let Some(Countermodel { sizes, values }) =
                finder.search(&small, &assumptions, limits, 2)?
            {
                let original = |value: &Expr| {
                    Expr::call(Expr::lambdas(values.len(), value.clone()), values.iter().cloned())
                };
                return Ok(Ok(Countermodel {
                    sizes,
                    values: skeleton.values.iter().map(original).collect(),
                }
                .describe(&self.law)));
            }
            is_cleared &= finder.cleared() == Some(bound.max(1));
        }
        Ok(Err(is_cleared))
    }

    fn verdict(&self) -> Limited<Verdict> {
        const SMALL: usize = 3;
        let has_assumptions = !self.statement.assumptions.is_empty();
        if let Some(bound) = self.statement.setting.bound.map(|bound| bound as usize) {
            let found = match has_assumptions {
                true => self
                    .countermodel(bound, &self.limits.clone().with_steps(self.limits.steps / 2))?,
                false => induction::exhaust(&self.law, bound, self.limits)?
                    .map(|counterexample| counterexample.to_string()),
            };
            match found {
                Ok(reason) => return Ok(self.refuted(&reason)),
                Err(true) => return self.proved(false),
                Err(false) => {}
            }
        }
        Ok(match induction::decide(&self.law, &self.known, self.limits)? {
            Outcome::Proved { is_met } => self.proved(is_met)?,
            Outcome::Refuted(counterexample) => self.refuted(&counterexample.to_string()),
            Outcome::Unknown(_)
                if has_assumptions
                    && let Ok(reason) = self.countermodel(
                        SMALL,
                        &self.limits.clone().with_steps(self.limits.steps / 40),
                    )? =>
            {
                self.refuted(&reason)
            }
            Outcome::Unknown(advice) => Verdict::Unknown(
                headed("neither a proof nor a counterexample was found", self.statement)
                    .paragraph(&advice.for_law(&self.statement.name)),
            ),
        })
    }
}

pub fn check(statement: &Statement, limits: &Limits) -> Limited<Verdict> {
    // Under assumptions, a proof must cover the calls that do not return.
    let token = if statement.assumptions.is_empty() {
        token_for(statement.sides[0].types())
    } else {
        Token::Partial
    };
    let mut known = Vec::new();
    for earlier in statement.assumptions.iter().chain(&statement.lemmas) {
        match general(earlier, token) {
            Ok(equation) => known.push(Known { equation, is_assumed: earlier.setting.is_assumed }),
            Err(limit) if earlier.setting.is_assumed => return Err(limit),
            Err(_) => {}
        }
    }
    Inquiry { statement, law: general(statement, token)?, known, limits }.verdict()
}
