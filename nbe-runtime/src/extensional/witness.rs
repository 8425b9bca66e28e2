//! Finding values that make a term of type `Bool` true, or two terms differ.

use super::form::Canon;
use super::search::Search;
use crate::limits::{Limited, Limits};
use crate::syntax::{Expr, Judgement, Level, Op, Piece, expand};
use crate::typing::specialize;

/// A closed term for each variable of `claim`, if there are any that make it true. Their types may hold
/// no function and no atom but integers. What it does is added to `steps`.
pub fn witness(claim: &Judgement, limits: &Limits, steps: &mut u64) -> Limited<Option<Vec<Expr>>> {
    let never = claim.with_expr(Expr::boolean(false));
    values_that_differ([claim, &never], &Vec::from_iter(0..claim.context.len()), limits, steps)
}

/// The same for the variables at `places`, where two terms differ and any third is true.
pub fn values_that_differ<const N: usize>(
    terms: [&Judgement; N],
    places: &[usize],
    limits: &Limits,
    steps: &mut u64,
) -> Limited<Option<Vec<Expr>>> {
    counted(terms, limits, steps, |search| search.values(places))
}

/// Whether `claim`, of type `Bool`, is true in every model. What that takes is added to `steps`.
pub fn is_valid(claim: &Judgement, limits: &Limits, steps: &mut u64) -> Limited<bool> {
    counted([claim, &claim.with_expr(Expr::boolean(true))], limits, steps, |search| {
        Ok(search.difference()?.is_none())
    })
}

fn counted<T, const N: usize>(
    terms: [&Judgement; N],
    limits: &Limits,
    steps: &mut u64,
    work: impl FnOnce(&mut Search) -> Limited<T>,
) -> Limited<T> {
    let mut search = Search::among(terms.map(specialize).each_ref(), Some(&[]), limits, limits)
        .inspect_err(|_| *steps += limits.steps)?;
    let outcome = work(&mut search);
    *steps += search.symbolic.machine.meter.steps;
    outcome
}

impl Search {
    fn values(&mut self, places: &[usize]) -> Limited<Option<Vec<Expr>>> {
        let Some(difference) = self.difference()? else { return Ok(None) };
        self.grant(self.full_steps.max(1_000_000));
        let variables: Vec<_> =
            places.iter().map(|&place| (self.context[place], self.context_types[place])).collect();
        let roots = variables
            .into_iter()
            .map(|(value, ty)| self.symbolic.reify(value, ty))
            .collect::<Limited<Vec<_>>>()?;
        roots.iter().for_each(|&root| self.send(root));
        self.extend_model(difference.claim)?;
        self.grant(1_000_000);
        // At a limit, the values are only less plain than they might be.
        _ = self.simplify(difference.claim, &roots);
        self.grant(self.full_steps.max(1_000_000));
        let Search { symbolic, solver: Some(solver), .. } = self else {
            unreachable!("a model was found")
        };
        let value = |root| {
            let form = solver.model.form(
                &symbolic.graph,
                &mut solver.circuit,
                root,
                &mut symbolic.machine.meter,
            )?;
            Ok(expand(Level(0), form, |form, out| match solver.model.forms[form] {
                Canon::Pair(a, b) => {
                    out.extend([Piece::Op(Op::Pair), Piece::Later(a), Piece::Later(b)])
                }
                Canon::Inject(side, payload) => {
                    out.extend([Piece::Op(side.injection()), Piece::Later(payload)])
                }
                other if let Some(number) = other.number() => {
                    out.extend(Op::spell(number).map(Piece::Op))
                }
                _ => out.push(Piece::Op(Op::Unit)),
            }))
        };
        roots.into_iter().map(value).collect::<Limited<_>>().map(Some)
    }
}
