//! Looking for a term that uses everything it is given, each piece of data once.
//!
//! A parser's `<*>` has some thirty nodes, and the enumerator never gets that far: there are too
//! many smaller terms. Most of those use some value twice. Here a value is gone once it is used, as
//! in linear logic, which leaves few choices. Only a function that gives an atom may be used again.
//!
//! For each goal, the search keeps the best term for each set of resources that it uses up.

use super::enumerate::{Enumerator, Shell, TermId};
use super::waste::{Waste, Worth};
use crate::syntax::{Level, Op};
use crate::syntax::{Shape, TypeRef};
use std::collections::BTreeMap;

/// The search recurses, and gives up at this depth.
const MAX_DEPTH: usize = 40;

/// A set of places in [`Search::resources`].
type Set = u64;

#[derive(Clone, Copy)]
struct Candidate {
    /// What it drops of the variables that it binds, and then its size.
    cost: (Waste, usize),
    term: TermId,
}

type Candidates = BTreeMap<Set, Candidate>;

/// What a part of the term may do.
#[derive(Clone, Copy)]
struct Rights {
    available: Set,
    /// It may test the resources from this place on. Keeping to one order avoids repeats.
    tests_from: usize,
    binders: Level,
    depth: usize,
}

struct Search<'a> {
    terms: &'a mut Enumerator,
    worth: &'a Worth,
    /// The neutrals in scope, with pairs taken apart.
    resources: Vec<(TermId, TypeRef)>,
}

fn offer(found: &mut Candidates, used: Set, candidate: Candidate) {
    let best = found.entry(used).or_insert(candidate);
    if candidate.cost < best.cost {
        *best = candidate;
    }
}

/// Each method gives `None` when it meets a limit.
impl Search<'_> {
    fn node(&mut self, op: Op, parts: &[Candidate]) -> Option<Candidate> {
        let terms: Vec<_> = parts.iter().map(|part| part.term).collect();
        let cost = parts.iter().fold((Waste::default(), 1), |(waste, size), part| {
            (waste + part.cost.0, size + part.cost.1)
        });
        Some(Candidate { cost, term: self.terms.node(op, &terms).ok()? })
    }

    /// Adds `neutral` to the resources, or its components if it is a pair.
    fn add(&mut self, neutral: TermId, ty: TypeRef) -> Option<()> {
        let mut todo = vec![(neutral, ty)];
        while let Some((neutral, ty)) = todo.pop() {
            match self.terms.problem.table[ty] {
                Shape::Unit => {}
                Shape::Prod(a, b) => {
                    todo.push((self.terms.node(Op::Snd, &[neutral]).ok()?, b));
                    todo.push((self.terms.node(Op::Fst, &[neutral]).ok()?, a));
                }
                _ => self.resources.push((neutral, ty)),
            }
        }
        (self.resources.len() < Set::BITS as usize).then_some(())
    }

    /// The terms of `goal` that have `neutral` too. What they leave of it counts as waste.
    fn with(
        &mut self,
        neutral: TermId,
        ty: TypeRef,
        goal: TypeRef,
        rights: Rights,
    ) -> Option<Candidates> {
        let old = self.resources.len();
        self.add(neutral, ty)?;
        let new: Set = (1 << self.resources.len()) - (1 << old);
        let rights = Rights { available: rights.available | new, ..rights };
        let mut inner = Candidates::new();
        // The later constructors of a data type can only be told apart at once.
        if self.terms.problem.pieces.contains(&ty)
            && matches!(self.terms.problem.table[ty], Shape::Sum(..))
        {
            self.test(old, goal, rights, &mut inner)?;
        } else {
            inner = self.solve(goal, rights)?;
        }
        let mut found = Candidates::new();
        for (used, mut candidate) in inner {
            let unused = (old..self.resources.len()).filter(|at| used >> at & 1 == 0);
            candidate.cost.0.always +=
                unused.map(|at| self.worth.of(self.resources[at].1)).sum::<u64>();
            offer(&mut found, used & !new, candidate);
        }
        self.resources.truncate(old);
        Some(found)
    }

    /// The same under a new binder of the type `ty`.
    fn under(&mut self, ty: TypeRef, goal: TypeRef, rights: Rights) -> Option<Candidates> {
        let level = rights.binders;
        let variable = self.terms.intern(Shell { op: Op::Var, level, parts: [None; 2] }).ok()?;
        let mut found =
            self.with(variable, ty, goal, Rights { binders: level.next(), ..rights })?;
        for body in found.values_mut() {
            body.term = self
                .terms
                .intern(Shell { op: Op::Hyp, level, parts: [Some(body.term), None] })
                .ok()?;
        }
        Some(found)
    }

    fn solve(&mut self, goal: TypeRef, rights: Rights) -> Option<Candidates> {
        self.terms
            .meter
            .pay(20 + self.resources.len(), 0)
            .ok()
            .filter(|()| rights.depth < MAX_DEPTH)?;
        let (rights, mut found) = (Rights { depth: rights.depth + 1, ..rights }, Candidates::new());
        let (shape, as_value) =
            (self.terms.problem.table[goal].clone(), Rights { tests_from: usize::MAX, ..rights });
        match shape {
            Shape::Unit => return Some(Candidates::from([(0, self.node(Op::Unit, &[])?)])),
            Shape::Fun(a, b) => {
                for (used, body) in self.under(a, b, Rights { tests_from: 0, ..rights })? {
                    offer(&mut found, used, self.node(Op::Abs, &[body])?);
                }
                return Some(found);
            }
            Shape::Sum(a, b) => {
                for (op, side) in [(Op::Inl, a), (Op::Inr, b)] {
                    for (used, payload) in self.solve(side, as_value)? {
                        offer(&mut found, used, self.node(op, &[payload])?);
                    }
                }
            }
            Shape::Prod(a, b) => {
                // Ties go to the first that is found, which takes the resources from left to right.
                for (used, first) in self.solve(a, rights)? {
                    for (more, second) in self.solve(b, self.after(used, rights))? {
                        offer(&mut found, used | more, self.node(Op::Pair, &[first, second])?);
                    }
                }
            }
            _ => {}
        }
        for at in (0..self.resources.len()).filter(|at| rights.available >> at & 1 == 1) {
            self.eliminate(at, goal, rights, &mut found)?;
        }
        Some(found)
    }

    /// The rights that are left once the resources in `used` have been used.
    fn after(&self, used: Set, rights: Rights) -> Rights {
        let lasts = |&at: &usize| {
            let (parameters, result) = self.signature(self.resources[at].1);
            !parameters.is_empty() && matches!(self.terms.problem.table[result], Shape::Atom(_))
        };
        let lasting = (0..self.resources.len()).filter(lasts).fold(0, |set: Set, at| set | 1 << at);
        Rights { available: rights.available & (!used | lasting), ..rights }
    }

    fn signature(&self, mut ty: TypeRef) -> (Vec<TypeRef>, TypeRef) {
        let mut parameters = Vec::new();
        while let Shape::Fun(a, b) = self.terms.problem.table[ty] {
            parameters.push(a);
            ty = b;
        }
        (parameters, ty)
    }

    /// Adds the terms that begin by using the resource at `at`.
    fn eliminate(
        &mut self,
        at: usize,
        goal: TypeRef,
        rights: Rights,
        found: &mut Candidates,
    ) -> Option<()> {
        let (head, ty) = self.resources[at];
        let (parameters, result) = self.signature(ty);
        let has_parts =
            matches!(self.terms.problem.table[result], Shape::Sum(..) | Shape::Prod(..));
        let may_open = has_parts
            && if parameters.is_empty() {
                at >= rights.tests_from
            } else {
                rights.tests_from != usize::MAX
            };
        if result != goal && !may_open {
            return Some(());
        }
        let without = Rights { available: rights.available & !(1 << at), ..rights };
        let mut calls =
            Candidates::from([(1 << at, Candidate { cost: (Waste::default(), 1), term: head })]);
        for &parameter in &parameters {
            for (used, function) in std::mem::take(&mut calls) {
                let left = Rights { tests_from: usize::MAX, ..self.after(used, without) };
                for (more, argument) in self.solve(parameter, left)? {
                    offer(&mut calls, used | more, self.node(Op::App, &[function, argument])?);
                }
            }
        }
        for (used, call) in calls {
            if result == goal {
                offer(found, used, call);
            }
            if may_open && parameters.is_empty() {
                self.test(at, goal, rights, found)?;
            } else if may_open {
                let rest = Rights { tests_from: self.resources.len(), ..self.after(used, without) };
                for (more, mut body) in self.with(call.term, result, goal, rest)? {
                    body.cost = (body.cost.0 + call.cost.0, body.cost.1 + call.cost.1);
                    offer(found, used | more, body);
                }
            }
        }
        Some(())
    }

    /// Adds the terms that are a `case` on the resource at `at`.
    fn test(
        &mut self,
        at: usize,
        goal: TypeRef,
        rights: Rights,
        found: &mut Candidates,
    ) -> Option<()> {
        let (term, ty) = self.resources[at];
        let Shape::Sum(a, b) = self.terms.problem.table[ty] else { return Some(()) };
        let tests_from =
            if self.terms.problem.pieces.contains(&ty) { rights.tests_from } else { at + 1 };
        let rights = Rights {
            available: rights.available & !(1 << at),
            tests_from,
            depth: rights.depth + 1,
            ..rights
        };
        let (lefts, rights) = (self.under(a, goal, rights)?, self.under(b, goal, rights)?);
        for (used, &left) in &lefts {
            for (more, &right) in &rights {
                let mut arms = self.node(Op::Branch2, &[left, right])?;
                let is_dropped = |&(at, &(_, ty)): &(usize, &(TermId, TypeRef))| {
                    (used ^ more) >> at & 1 == 1
                        && !matches!(self.terms.problem.table[ty], Shape::Fun(..))
                };
                arms.cost.0.sometimes +=
                    self.resources.iter().enumerate().filter(is_dropped).count() as u64;
                offer(
                    found,
                    1 << at | used | more,
                    self.node(Op::Match, &[Candidate { cost: (Waste::default(), 1), term }, arms])?,
                );
            }
        }
        Some(())
    }
}

/// The term that wastes the least, among those that use no data twice.
pub fn thriftiest(terms: &mut Enumerator, worth: &Worth) -> Option<TermId> {
    let (hypotheses, goal) = (terms.problem.hypotheses.clone(), terms.problem.goal);
    let mut search = Search { terms, worth, resources: Vec::new() };
    for (&ty, level) in hypotheses.iter().zip(0..) {
        let variable = search
            .terms
            .intern(Shell { op: Op::Var, level: Level(level), parts: [None; 2] })
            .ok()?;
        search.add(variable, ty)?;
    }
    let available = (1 << search.resources.len()) - 1;
    let found = search.solve(
        goal,
        Rights { available, tests_from: 0, binders: Level(hypotheses.len() as u32), depth: 0 },
    )?;
    let cost =
        |candidate: &Candidate| (worth.wasted_by(candidate.term, search.terms), candidate.cost.1);
    found.into_values().min_by_key(cost).map(|best| best.term)
}
