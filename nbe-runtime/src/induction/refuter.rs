//! Looking for the smallest counterexample to a law about recursive types.
//!
//! For each size in turn, the solver looks at all the values of that size at once. What it finds is put into the
//! law, which the normalizer then evaluates. Only a difference that is still there afterwards is shown.

use super::skeleton::Skeleton;
use crate::extensional::{Counterexample, Equation, counterexample_given, values_that_differ};
use crate::limits::{LimitExceeded, Limited, Limits, WATCH};
use crate::normalize::normalize;
use crate::primitive::Integer;
use crate::print::{Pretty, shorten};
use crate::syntax::{
    DynType, Entry, Expr, Image, Index, Judgement, Name, Op, Scoped, Shape, functions_of,
};
use crate::translate::arguments;
use std::sync::Arc;

/// A search that can be taken up again with more steps.
pub struct Refuter<'a> {
    law: &'a Equation,
    /// No counterexample has a size below this in every variable.
    pub next: usize,
    /// The places of the variables that a function may count down. The solver cannot follow that for an unknown
    /// number, so each is tried at the values up to the size.
    counters: Vec<usize>,
    is_stuck: bool,
    /// No variable has a recursive type, so one size has covered every value.
    pub is_complete: bool,
    steps: u64,
}

/// Values for some variables of a skeleton, by their places.
type Values = Vec<(usize, Expr)>;

/// `term` with `values` put in. Those variables stay in its context, at the type `1`.
fn assign(term: &Judgement, values: &Values) -> Judgement {
    let mut images = vec![None; term.context.len()];
    values.iter().for_each(|(place, value)| images[*place] = Some(value));
    let entry = |(entry, image): (&Entry, &Option<_>)| Entry {
        name: entry.name.clone(),
        ty: image.map_or(entry.ty.clone(), |_| DynType::new(Shape::Unit)),
    };
    let expr = term.expr.substitute_all(|index| {
        images[images.len() - 1 - index.0 as usize]
            .map_or(Image::Variable(index), |value| Image::Value(value.clone()))
    });
    Judgement::new(
        term.calculus,
        term.context.iter().zip(&images).map(entry).collect(),
        expr,
        term.ty.clone(),
    )
}

impl<'a> Refuter<'a> {
    pub fn new(law: &'a Equation) -> Refuter<'a> {
        const MAX_COUNTERS: usize = 3;
        let functions = functions_of(law.terms().map(|term| &term.expr));
        let counted: Vec<_> = functions
            .into_iter()
            .map(|function| arguments(function.ty()).0.remove(function.guard()))
            .filter(|ty| ty.view().as_integer().is_some())
            .collect();
        let counters = (0..law.premise.context.len())
            .filter(|&place| counted.contains(&law.premise.context[place].ty))
            .take(MAX_COUNTERS)
            .collect();
        Refuter { law, next: 0, counters, is_stuck: false, is_complete: false, steps: 0 }
    }

    /// Whether the sizes also bound some integers.
    pub fn counts_integers(&self) -> bool {
        !self.counters.is_empty()
    }

    /// Goes on up to the size `last`, for about as many steps as `limits` allow.
    pub fn search(&mut self, last: usize, limits: &Limits) -> Limited<Option<Counterexample>> {
        self.steps = 0;
        while self.next <= last && !self.is_stuck && !self.is_complete && self.steps < limits.steps
        {
            match self.attempt(limits) {
                Ok(None) => self.next += 1,
                Ok(found) => return Ok(found),
                Err(limit) if WATCH.is_interrupted() => return Err(limit),
                Err(LimitExceeded::Steps(_)) => break,
                Err(_) => self.is_stuck = true,
            }
        }
        Ok(None)
    }

    fn attempt(&mut self, limits: &Limits) -> Limited<Option<Counterexample>> {
        let Some(skeleton) =
            Skeleton::new(&self.law.premise, self.next).map_err(|_| LimitExceeded::Unknown)?
        else {
            return Ok(None);
        };
        let counters = self.counters.iter().fold(vec![Values::new()], |tuples, &place| {
            let ty =
                skeleton.context[place].ty.view().as_integer().expect("a counter is an integer");
            let longer = |tuple: &Values| {
                Vec::from_iter((0..=self.next as u128).map(|n| {
                    [tuple.clone(), vec![(place, Expr::literal(Integer::wrapping(ty, n)))]].concat()
                }))
            };
            tuples.iter().flat_map(longer).collect()
        });
        for fixed in counters {
            let Some(mut values) = self.solve(&skeleton, &fixed, None, limits)? else { continue };
            // At a limit, the counterexample is only larger than it might be.
            while let Some(total) = self
                .total(&skeleton, &values)
                .and_then(|total| total.checked_sub(1))
                .filter(|&total| total >= self.next)
                && let Ok(Some(smaller)) = self.solve(&skeleton, &fixed, Some(total), limits)
            {
                values = smaller;
            }
            return self.replay(&skeleton, &values).map(Some);
        }
        self.is_complete = skeleton.sizes.is_empty() && self.counters.is_empty();
        Ok(None)
    }

    /// Values for the variables that have no atom and no function in their types.
    fn solve(
        &mut self,
        skeleton: &Skeleton,
        fixed: &Values,
        total: Option<usize>,
        limits: &Limits,
    ) -> Limited<Option<Values>> {
        const STEPS_PER_NODE: u64 = 100;
        let law = skeleton.restrict(self.law, self.next, total).map(|term| assign(term, fixed));
        let is_plain = |ty: &DynType| {
            !ty.holds(|shape| {
                matches!(shape, Shape::Fun(..))
                    || matches!(shape, Shape::Atom(_)) && shape.as_integer().is_none()
            })
        };
        let places: Vec<_> = (0..skeleton.context.len())
            .filter(|&place| {
                is_plain(&skeleton.context[place].ty)
                    && fixed.iter().all(|(other, _)| *other != place)
            })
            .collect();
        let size =
            law.terms().iter().fold(0usize, |size, term| size.saturating_add(term.expr.size()));
        if size > crate::typing::MAX_SPECIALIZED_SIZE {
            return Err(LimitExceeded::Unknown);
        }
        self.steps += STEPS_PER_NODE * size as u64;
        let left = limits.clone().with_steps(limits.steps.saturating_sub(self.steps));
        Ok(values_that_differ(law.terms(), &places, &left, &mut self.steps)?
            .map(|values| places.into_iter().zip(values).chain(fixed.iter().cloned()).collect()))
    }

    fn evaluate(
        &self,
        skeleton: &Skeleton,
        values: &Values,
        expr: Expr,
        ty: DynType,
    ) -> Limited<Judgement> {
        let term = Judgement::new(self.law.premise.calculus, skeleton.context.clone(), expr, ty);
        normalize(&assign(&term, values), &Limits::default())
    }

    fn total(&self, skeleton: &Skeleton, values: &Values) -> Option<usize> {
        let ty = DynType::new(Shape::integer(super::skeleton::count(0).ty()));
        Some(self.evaluate(skeleton, values, skeleton.total()?, ty).ok()?.expr.number()?.bits()
            as usize)
    }

    /// Evaluates the law at `values`, and puts what is left of the difference into words.
    fn replay(&self, skeleton: &Skeleton, values: &Values) -> Limited<Counterexample> {
        let mut shown = Vec::new();
        let (originals, law) =
            (self.law.premise.named_context(), skeleton.restrict(self.law, self.next, None));
        let mut context = assign(&law.premise, values).context.to_vec();
        for (place, ((name, ty), value)) in originals.iter().zip(&skeleton.values).enumerate() {
            if value.op() != Op::Var
                || values.iter().any(|(other, _)| *other == place && *ty.view() != Shape::Unit)
                    && crate::syntax::Token::of(ty.view()).is_none()
            {
                let value = self.evaluate(skeleton, values, value.clone(), ty.clone())?;
                name_unknowns(&value.expr, name, &mut context);
                shown.push((name.clone(), value));
            }
        }
        let context: Arc<[Entry]> = context.into();
        let [left, right, premise] = law.terms().map(|term| {
            Ok(Judgement {
                context: context.clone(),
                ..self.evaluate(skeleton, values, term.expr.clone(), term.ty.clone())?
            })
        });
        let counterexample = counterexample_given(
            &premise?,
            [&left?, &right?],
            &Limits::default().with_steps(100_000_000),
        )?
        .ok_or(LimitExceeded::Unknown)?;
        let text = |(name, value): (String, Judgement)| {
            (name, shorten(&Pretty::new(&Judgement { context: context.clone(), ..value }), 1_500))
        };
        Ok(counterexample.with_values(shown.into_iter().map(text).collect()))
    }
}

/// Calls the unknowns in the `value` of the variable `xs` by the names `x1`, `x2` and so on.
fn name_unknowns(value: &Expr, variable: &str, context: &mut [Entry]) {
    let (term, stem) = (
        Scoped::new(value),
        variable.strip_suffix('s').filter(|stem| !stem.is_empty()).unwrap_or(variable),
    );
    for Index(index) in term
        .positions()
        .filter(|&pos| term.op(pos) == Op::Var)
        .filter_map(|pos| term.binder(pos).err())
    {
        let mut names = (1..).map(|number| Name::from(format!("{stem}{number}")));
        let name = names.find(|name| context.iter().all(|entry| entry.name.as_ref() != Some(name)));
        let entry = &mut context[context.len() - 1 - index as usize];
        entry.name = entry.name.take().or(name);
    }
}
