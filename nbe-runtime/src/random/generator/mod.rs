//! Making a term from its type, rich in what passes rewrite.
//!
//! A term of the polarized calculus is made in CBPV, to be focused afterwards. The recursion ends at
//! [`Generator::MAX_DEPTH`].

mod constants;
mod kinds;
mod scope;
mod types;

use super::draft::{Draft, Part};
use super::options::{Kind, Options};
use super::spines::Spine;
use crate::syntax::Polarity::Negative;
use crate::syntax::{Calculus, DynType, Entry, Expr, Hint, Judgement, Level, Shape};
use crate::syntax::{TypeRef, TypeTable};
use proptest::prelude::Rng;
use proptest::test_runner::TestRng;

pub struct Generator<'a> {
    calculus: Calculus,
    options: Options,
    rng: &'a mut TestRng,
    table: TypeTable,
    boolean: TypeRef,
    constants: constants::Constants,
    draft: Draft,
    context: Vec<TypeRef>,
    /// Whether the context may grow when nothing in scope will do.
    may_assume: bool,
    /// The ways to use the variables in scope.
    spines: Vec<Spine>,
    /// The subterms that can stand here again.
    earlier: Vec<(Part, TypeRef)>,
    /// The scrutinees of the `case`s around this place.
    tested: Vec<(Part, TypeRef)>,
    /// What the next term tries first.
    next_kind: Option<Kind>,
    /// The binders so far, and those around this place.
    binders: u32,
    level: Level,
    depth: u32,
    /// How many of the enclosing calls went over the size budget.
    calls_over_budget: u32,
    /// A search for a term can backtrack for ever.
    tries_left: u32,
}

impl<'a> Generator<'a> {
    /// A term binds at most two variables, so a [`Part`] has a bit for each level.
    const MAX_DEPTH: u32 = 60;
    const MAX_CALLS_OVER_BUDGET: u32 = 4;
    const MAX_TYPE_SIZE: usize = 200;

    pub fn new(calculus: Calculus, options: &Options, rng: &'a mut TestRng) -> Generator<'a> {
        let mut table = TypeTable::default();
        let unit = table.intern(Shape::Unit);
        let (context, may_assume, spines, earlier, tested, next_kind) = Default::default();
        let (binders, level, depth, calls_over_budget) = Default::default();
        Generator {
            calculus,
            options: options.varied(|| rng.next_u32()),
            rng,
            boolean: table.intern(Shape::Sum(unit, unit)),
            table,
            constants: constants::Constants::default(),
            draft: Draft::new(),
            context,
            may_assume,
            spines,
            earlier,
            tested,
            next_kind,
            binders,
            level,
            depth,
            calls_over_budget,
            tries_left: 1_000 + 20 * options.size,
        }
    }

    /// A term of any type, whose assumptions are its context or its first arguments.
    pub fn any(mut self, size: u32) -> Option<Judgement> {
        self.may_assume = true;
        let goal = self.ty(Negative, 2);
        let body = self.term(goal, size)?;
        let types = self.table.export(&[&self.context[..], &[goal]].concat(), |_| DynType::open());
        let entry = |(number, ty): (usize, &DynType)| Entry {
            name: Some(format!("h{}", number + 1).into()),
            ty: ty.clone(),
        };
        let mut context: Vec<_> =
            types[..self.context.len()].iter().enumerate().map(entry).collect();
        let may_stay = |entry: &&Entry| {
            self.calculus != Calculus::Polarized
                || matches!(entry.ty.view(), Shape::Atom(_) | Shape::Thunk(_))
        };
        let open = context.iter().take_while(may_stay).count() * usize::from(self.choose(3) == 0);
        let body =
            (self.draft.finish(body, Level(context.len() as u32)), types[context.len()].clone());
        let (expr, ty) = context.drain(open..).rfold(body, |(body, ty), entry| {
            (
                Expr::lam(entry.name.map(Hint::Variable), body),
                DynType::new(Shape::Fun(entry.ty, ty)),
            )
        });
        Some(Judgement::new(self.calculus, context.into(), expr, ty))
    }

    /// A term with the context and the type of `model`, if one turns up.
    pub fn like(mut self, model: &Judgement, size: u32) -> Option<Judgement> {
        if model.depth().0 > Draft::MAX_CONTEXT
            || model.types().any(|ty| ty.size() > Self::MAX_TYPE_SIZE)
        {
            return None;
        }
        for ty in model.context_types() {
            let ty = self.table.add(ty);
            self.add_to_context(ty);
        }
        self.learn_constants(model);
        let goal = self.table.add(&model.ty);
        let body = self.term(goal, size)?;
        Some(model.with_expr(self.draft.finish(body, model.depth())))
    }

    fn choose(&mut self, options: usize) -> usize {
        self.rng.next_u32() as usize % options.max(1)
    }

    /// A share of `size` for the first of `parts` parts.
    fn share(&mut self, size: u32, parts: u32) -> u32 {
        if parts == 1 {
            size
        } else {
            size.min(self.choose((2 * size / parts + 1) as usize) as u32)
        }
    }

    fn is_stlc(&self) -> bool {
        self.calculus == Calculus::Stlc
    }

    fn weight(&self, kind: Kind) -> usize {
        self.options.weight(kind)
    }

    fn kind(&mut self) -> Option<Kind> {
        use Kind::*;
        if self.next_kind.is_some() {
            return self.next_kind.take();
        }
        let kinds = [Call, Introduction, Let, Case, Redex, Projection, Abort, Repeat];
        let mut left = self.choose(kinds.iter().map(|&kind| self.weight(kind)).sum());
        kinds
            .into_iter()
            .find(|&kind| left.checked_sub(self.weight(kind)).map(|rest| left = rest).is_none())
    }

    /// A term of STLC, or a computation.
    fn term(&mut self, goal: TypeRef, size: u32) -> Option<Part> {
        const TRIES: usize = 4;
        self.tries_left =
            self.tries_left.checked_sub(1).filter(|_| self.depth < Self::MAX_DEPTH)?;
        self.depth += 1;
        // A literal can end any term, so without this there would be few operators and calls.
        if size > 1
            && self.next_kind.is_none()
            && self.has_literals(goal)
            && self.weight(Kind::Call) > 0
            && self.choose(2) == 0
        {
            self.next_kind = Some(Kind::Call);
        }
        let tries = if size < 2 { 0 } else { TRIES };
        let large =
            (0..tries).find_map(|_| self.kind().and_then(|kind| self.of_kind(kind, goal, size)));
        let term = large.or_else(|| self.small(goal));
        self.depth -= 1;
        Some(self.remember(term?, goal))
    }

    fn small(&mut self, goal: TypeRef) -> Option<Part> {
        let is_negative = matches!(self.table[goal], Shape::Fun(..) | Shape::With(..) | Shape::Top);
        (is_negative || self.choose(if self.has_literals(goal) { 3 } else { 16 }) == 0)
            .then(|| self.introduction(goal, 0))
            .flatten()
            .or_else(|| self.call(goal, 0))
            // A constant leaves an arm of some `case` dead.
            .or_else(|| (self.choose(4) > 0).then(|| self.call_over_budget(goal)).flatten())
            .or_else(|| self.introduction(goal, 0))
            .or_else(|| if self.is_stlc() { self.assume(goal) } else { self.assume_forced(goal) })
            .or_else(|| self.call_over_budget(goal))
    }

    fn call_over_budget(&mut self, goal: TypeRef) -> Option<Part> {
        self.calls_over_budget += 1;
        let call = (self.calls_over_budget <= Self::MAX_CALLS_OVER_BUDGET)
            .then(|| self.call(goal, 2))
            .flatten();
        self.calls_over_budget -= 1;
        call
    }

    fn value(&mut self, goal: TypeRef, size: u32) -> Option<Part> {
        if self.is_stlc() {
            return self.term(goal, size);
        }
        (size > 2 || self.choose(2) == 1)
            .then(|| self.introduction(goal, size))
            .flatten()
            .or_else(|| self.variable(goal))
            .or_else(|| self.introduction(goal, 0))
            .or_else(|| self.assume(goal))
    }
}
