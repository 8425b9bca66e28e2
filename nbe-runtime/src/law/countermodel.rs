//! Looking for small finite sets in which the assumptions hold and a law does not.
//!
//! Each atom becomes a type with a few constructors. Each variable then has finitely many values, and
//! each assumption finitely many instances, so "the assumptions hold and the law fails" is one term of
//! type `Bool`, whose unknowns are the entries of the functions' tables. The solver fills those in.

use super::finite::{self, all, equal, for_all, not};
use crate::extensional::{Equation, witness};
use crate::limits::{LimitExceeded, Limited, Limits, WATCH};
use crate::normalize::normalize;
use crate::syntax::{
    Calculus, Constructor, Data, DynType, Entry, Expr, Judgement, Label, Name, Shape, Token,
};
use crate::typing::MAX_SPECIALIZED_SIZE;
use std::sync::Arc;

/// A number of elements for each atom.
#[derive(Clone)]
pub struct Sizes(pub Vec<(Name, usize)>);

impl Sizes {
    /// What to call the elements of `atom`, before their numbers.
    pub fn stem(atom: &Name) -> &str {
        if Token::of(&Shape::<()>::Atom(atom.clone())).is_some() { "state" } else { atom }
    }

    fn set(atom: &Name, size: usize) -> DynType {
        let units = std::iter::repeat_n(DynType::new(Shape::Unit), size);
        let Some(body) = units.reduce(|rest, unit| DynType::new(Shape::Sum(unit, rest))) else {
            return DynType::new(Shape::Void);
        };
        let element =
            |number| Constructor::positional(format!("{}{number}", Sizes::stem(atom)).into(), 0);
        let data =
            Data::new(atom.clone(), Vec::new(), (0..size).map(element).collect(), body.clone());
        DynType::labelled(body.view().clone(), Some(Label::Data(Arc::new(data), Vec::new())))
    }

    /// `ty` with a finite set for each atom.
    pub fn interpret(&self, ty: &DynType) -> DynType {
        ty.fold_labelled(|shape, label| {
            match self
                .0
                .iter()
                .find(|(atom, _)| matches!(&shape, Shape::Atom(name) if name == atom))
            {
                Some((atom, size)) => Sizes::set(atom, *size),
                None => DynType::labelled(shape, label),
            }
        })
    }

    fn bounded(&self, ty: &DynType) -> Option<DynType> {
        Some(self.interpret(ty)).filter(|ty| ty.size() <= finite::MAX_TYPE_SIZE)
    }

    /// Whether the sides of `equation` are equal, in its own context.
    fn agree(&self, Equation { sides: [left, right], .. }: &Equation) -> Option<Expr> {
        Some(Expr::call(equal(&self.bounded(&left.ty)?)?, [left.expr.clone(), right.expr.clone()]))
    }

    /// That every assumption holds and `law` fails, as a function of the variables of `law`.
    fn refutation(&self, law: &Equation, assumptions: &[Equation]) -> Option<Expr> {
        let (context, mut tests) = (&law.premise.context, Vec::new());
        let variable = |place: usize| Expr::var(context.len() - 1 - place);
        // The elements can be renamed, so the nth variable of an atom need only take one of the first n.
        for (place, entry) in context.iter().enumerate().filter(|(_, entry)| matches!(entry.ty.view(), atom @ Shape::Atom(_) if atom.as_integer().is_none())) {
            let (ty, rank) = (self.bounded(&entry.ty)?, context[..=place].iter().filter(|other| other.ty == entry.ty).count());
            let is = equal(&ty)?;
            tests.extend(finite::values(&ty)?.into_iter().skip(rank).map(|value| not(Expr::call(is.clone(), [variable(place), value]))));
        }
        for assumption in assumptions {
            let mut holds = Expr::choose(
                assumption.premise.expr.clone(),
                self.agree(assumption)?,
                Expr::boolean(true),
            );
            for entry in assumption.premise.context[assumption.givens..].iter().rev() {
                holds = Expr::call(for_all(&self.bounded(&entry.ty)?)?, [Expr::lambdas(1, holds)]);
            }
            tests.push(Expr::call(
                Expr::lambdas(assumption.givens, holds),
                (0..assumption.givens).map(variable),
            ));
        }
        tests.extend([law.premise.expr.clone(), not(self.agree(law)?)]);
        Some(Expr::lambdas(context.len(), all(tests)))
    }

    /// Looks for a countermodel of these sizes, and adds what that takes to `steps`. It is `Unknown` if
    /// the types have too many values.
    fn attempt(
        &self,
        law: &Equation,
        assumptions: &[Equation],
        limits: &Limits,
        steps: &mut u64,
    ) -> Limited<Option<Vec<Expr>>> {
        let codes: Option<Vec<_>> =
            law.premise.context_types().map(|ty| finite::code(&self.bounded(ty)?)).collect();
        let (codes, refutation) = codes
            .and_then(|codes| Some((codes, self.refutation(law, assumptions)?)))
            .ok_or(LimitExceeded::Unknown)?;
        let decoded = |values: Vec<Expr>| {
            Vec::from_iter(
                codes
                    .iter()
                    .zip(values)
                    .map(|((_, decode), value)| Expr::call(decode.clone(), [value])),
            )
        };
        let context = codes.iter().map(|(ty, _)| Entry { name: None, ty: ty.clone() }).collect();
        let unknowns = decoded((0..codes.len()).rev().map(Expr::var).collect());
        let claim = Judgement::new(
            Calculus::Stlc,
            context,
            Expr::call(refutation.clone(), unknowns),
            law.premise.ty.clone(),
        );
        if claim.expr.size() > MAX_SPECIALIZED_SIZE / 8 {
            return Err(LimitExceeded::Unknown);
        }
        *steps += 10 * claim.expr.size() as u64;
        let Some(values) = witness(&claim, limits, steps)?.map(decoded) else { return Ok(None) };
        // The evaluator, which knows nothing of the solver, checks every instance of every assumption.
        let replay = Judgement::new(
            Calculus::Stlc,
            [].into(),
            Expr::call(refutation, values.clone()),
            claim.ty,
        );
        let answer = normalize(&replay, &Limits::default())?.expr;
        assert!(answer != Expr::boolean(false), "a bug in nbe: a countermodel does not replay");
        // It is stuck if the model relies on a division by 0.
        if answer == Expr::boolean(true) { Ok(Some(values)) } else { Err(LimitExceeded::Unknown) }
    }
}

/// A finite set for each atom, and a closed term for each variable of a law.
pub struct Countermodel {
    pub sizes: Sizes,
    pub values: Vec<Expr>,
}

/// A search for a countermodel that can be taken up again with more steps.
pub struct Finder {
    /// The sizes that have not been ruled out, smallest first, and whether each can be tried at all.
    open: Vec<(Sizes, bool)>,
    /// The greatest size among those that it has set out to try.
    reach: usize,
}

impl Finder {
    const MAX_CASES: usize = 5_000;

    /// It tries the `range` of sizes for each atom, or as much of it as gives a bearable number of cases.
    pub fn new(
        law: &Equation,
        assumptions: &[Equation],
        range: std::ops::RangeInclusive<usize>,
    ) -> Finder {
        let mut atoms: Vec<Name> = Vec::new();
        for ty in
            [law].into_iter().chain(assumptions).flat_map(|equation| equation.sides[0].types())
        {
            ty.fold(|shape| match &shape {
                Shape::Atom(name) if shape.as_integer().is_none() && !atoms.contains(name) => {
                    atoms.push(name.clone())
                }
                _ => {}
            });
        }
        let is_bearable = |&most: &usize| {
            (most + 1 - range.start()).saturating_pow(atoms.len() as u32) <= Finder::MAX_CASES
        };
        let reach = range.clone().take_while(is_bearable).last().unwrap_or(*range.start());
        let cases = atoms.iter().fold(vec![Vec::new()], |cases, atom| {
            cases
                .iter()
                .flat_map(|case| {
                    (*range.start()..=reach)
                        .map(move |size| [&case[..], &[(atom.clone(), size)]].concat())
                })
                .collect()
        });
        let mut open: Vec<_> = cases.into_iter().map(|case| (Sizes(case), true)).collect();
        open.sort_by_key(|(sizes, _)| sizes.0.iter().map(|(_, size)| size * size).sum::<usize>());
        Finder { open, reach: if atoms.is_empty() { *range.end() } else { reach } }
    }

    /// Goes on for about as many steps as `limits` allow. One case gets at most a `share` of them.
    pub fn search(
        &mut self,
        law: &Equation,
        assumptions: &[Equation],
        limits: &Limits,
        share: u64,
    ) -> Limited<Option<Countermodel>> {
        let (mut steps, mut at, each) = (0, 0, limits.clone().with_steps(limits.steps / share));
        while steps < limits.steps
            && let Some((sizes, is_possible)) = self.open.get_mut(at)
        {
            steps += 1_000;
            match is_possible.then(|| sizes.attempt(law, assumptions, &each, &mut steps)) {
                Some(Ok(Some(values))) => {
                    return Ok(Some(Countermodel { sizes: sizes.clone(), values }));
                }
                Some(Ok(None)) => _ = self.open.remove(at),
                Some(Err(limit)) if WATCH.is_interrupted() => return Err(limit),
                Some(Err(LimitExceeded::Steps(_))) | None => at += 1,
                Some(Err(_)) => (*is_possible, at) = (false, at + 1),
            }
        }
        Ok(None)
    }

    /// There is no countermodel in which no atom has more elements than this. It is `None` if not even
    /// the smallest case is ruled out.
    pub fn cleared(&self) -> Option<usize> {
        let largest =
            |(sizes, _): &(Sizes, bool)| sizes.0.iter().map(|(_, size)| *size).max().unwrap_or(0);
        self.open.iter().map(largest).min().map_or(Some(self.reach), |size| size.checked_sub(1))
    }
}
