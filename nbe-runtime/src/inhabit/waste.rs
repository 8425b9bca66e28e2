//! How much of what it is given a term ignores.
//!
//! Of the terms of a type, the useful one seldom drops anything. `λm k s. k (fst (m s)) s` uses all
//! its variables, but drops the state that `m` returns, and so is not State's `bind`.
//!
//! The recursion is no deeper than the enumerator's terms.

use super::enumerate::{Enumerator, Shell, TermId};
use crate::syntax::{Op, Shape, TypeRef, TypeTable};
use std::collections::BTreeSet;

/// For each type, how many things a value of it holds: tags, atoms and functions.
pub struct Worth(Vec<u32>);

/// What a term ignores. Less is better, and the first field counts before the second.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Waste {
    /// The worth of the variables that it never mentions, and of the halves of pairs that it never takes.
    pub always: u64,
    /// How often one arm of a `case` drops some data, or half of a variable, that the other arm uses.
    pub sometimes: u64,
}

impl std::ops::Add for Waste {
    type Output = Waste;

    fn add(self, other: Waste) -> Waste {
        Waste { always: self.always + other.always, sometimes: self.sometimes + other.sometimes }
    }
}

impl Worth {
    pub fn new(table: &TypeTable) -> Worth {
        let mut worth: Vec<u32> = Vec::new();
        for goal in &table.shapes {
            let of = |part: TypeRef| worth[part.at()];
            worth.push(match *goal {
                Shape::Unit => 0,
                Shape::Prod(a, b) => of(a).saturating_add(of(b)),
                Shape::Sum(a, b) => of(a).saturating_add(of(b)).saturating_add(1),
                Shape::Fun(_, b) => of(b).saturating_add(1),
                _ => 1,
            });
        }
        Worth(worth)
    }

    pub fn of(&self, ty: TypeRef) -> u64 {
        u64::from(self.0[ty.at()])
    }

    pub fn wasted_by(&self, term: TermId, terms: &Enumerator) -> Waste {
        let scope = terms.problem.hypotheses.iter().map(|&ty| (ty, 0)).collect();
        let mut walk = Walk {
            terms,
            scope,
            pairs: Vec::new(),
            dropped: Vec::new(),
            taken: Vec::new(),
            one_sided: 0,
        };
        walk.check(term, terms.problem.goal);
        let unused = walk.scope.into_iter().filter(|(_, uses)| *uses == 0).map(|(ty, _)| ty);
        let halves = walk.pairs.into_iter().flat_map(|(_, _, left_over)| left_over).flatten();
        let always = unused.chain(halves).chain(walk.dropped).map(|ty| self.of(ty)).sum();
        Waste { always, sometimes: walk.one_sided }
    }
}

struct Walk<'a> {
    terms: &'a Enumerator,
    /// By level, the type of each variable and how often it is mentioned.
    scope: Vec<(TypeRef, u32)>,
    /// See [`Waste::sometimes`].
    one_sided: u64,
    /// The neutrals of product types, each with the types of the halves that nothing has taken.
    pairs: Vec<(TermId, TypeRef, [Option<TypeRef>; 2])>,
    /// The types of the bound variables that were never mentioned.
    dropped: Vec<TypeRef>,
    /// The level of each variable that has been projected, and the side.
    taken: Vec<(usize, usize)>,
}

impl Walk<'_> {
    fn check(&mut self, term: TermId, ty: TypeRef) {
        let (Shell { op, parts, .. }, table) = (self.terms[term], &self.terms.problem.table);
        match (op, parts, table[ty].clone()) {
            (Op::Unit, ..) => {}
            (Op::Abs, [Some(binder), _], Shape::Fun(a, b)) => self.check_under(binder, a, b),
            (Op::Inl, [Some(payload), _], Shape::Sum(side, _))
            | (Op::Inr, [Some(payload), _], Shape::Sum(_, side)) => self.check(payload, side),
            (Op::Pair, [Some(first), Some(second)], Shape::Prod(a, b)) => {
                self.check(first, a);
                self.check(second, b);
            }
            (Op::Match, [Some(test), Some(arms)], _) => {
                if let (Shape::Sum(a, b), [Some(left), Some(right)]) =
                    (table[self.infer(test)].clone(), self.terms[arms].parts)
                {
                    let (before, start) = (self.scope.clone(), self.taken.len());
                    self.check_under(left, a, ty);
                    let (between, middle) = (self.scope.clone(), self.taken.len());
                    self.check_under(right, b, ty);
                    let [left, right] = [start..middle, middle..self.taken.len()].map(|range| {
                        BTreeSet::from_iter(
                            self.taken[range].iter().filter(|(level, _)| *level < before.len()),
                        )
                    });
                    self.one_sided += left.symmetric_difference(&right).count() as u64;
                    let is_one_sided = |&at: &usize| {
                        matches!(table[before[at].0], Shape::Atom(_))
                            && (before[at] == between[at]) != (between[at] == self.scope[at])
                    };
                    self.one_sided += (0..before.len()).filter(is_one_sided).count() as u64;
                }
            }
            _ => {
                self.infer(term);
                if let Some(halves) = self.halves(term, ty) {
                    *halves = [None; 2];
                }
            }
        }
    }

    fn check_under(&mut self, binder: TermId, bound: TypeRef, ty: TypeRef) {
        self.scope.push((bound, 0));
        self.check(self.terms[binder].parts[0].expect("a binder has a body"), ty);
        if let Some((_, 0)) = self.scope.pop() {
            self.dropped.push(bound);
        }
    }

    fn infer(&mut self, neutral: TermId) -> TypeRef {
        let Shell { op, level, parts: [head, argument] } = self.terms[neutral];
        let Some(head) = head else {
            let (ty, uses) = &mut self.scope[level.0 as usize];
            *uses += 1;
            return *ty;
        };
        let ty = self.infer(head);
        match (self.terms.problem.table[ty].clone(), argument) {
            (Shape::Fun(a, b), Some(argument)) => {
                self.check(argument, a);
                b
            }
            (Shape::Prod(a, b), _) => {
                let side = usize::from(op == Op::Snd);
                self.taken.extend(
                    (self.terms[head].op == Op::Var)
                        .then_some((self.terms[head].level.0 as usize, side)),
                );
                self.halves(head, ty).expect("it is a pair")[side] = None;
                [a, b][side]
            }
            _ => unreachable!("terms are well typed"),
        }
    }

    /// What is left over of `neutral`, if it is a pair.
    fn halves(&mut self, neutral: TermId, ty: TypeRef) -> Option<&mut [Option<TypeRef>; 2]> {
        let Shape::Prod(a, b) = self.terms.problem.table[ty] else { return None };
        let known = self.pairs.iter().position(|pair| (pair.0, pair.1) == (neutral, ty));
        let at = known.unwrap_or_else(|| {
            self.pairs.push((neutral, ty, [Some(a), Some(b)]));
            self.pairs.len() - 1
        });
        Some(&mut self.pairs[at].2)
    }
}
