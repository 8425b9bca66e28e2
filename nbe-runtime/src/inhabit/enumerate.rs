//! The β-normal terms of a type, by size.
//!
//! Tests come in a fixed order and as early as they can, so few of these are equal to each other.
//! The recursion is no deeper than three times [`MAX_SIZE`].

use super::problem::Problem;
use crate::limits::{Limited, Meter};
use crate::syntax::{Expr, Level, Op, Piece, Slot, expand};
use crate::syntax::{Shape, TypeRef};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub const MAX_SIZE: usize = 100;
const STEPS_PER_TERM: usize = 50;
const BYTES_PER_TERM: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);

/// Variables are levels, so a term stays the same in a larger context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shell {
    pub op: Op,
    pub level: Level,
    pub parts: [Option<TermId>; 2],
}

#[derive(Clone, Copy, Default)]
struct Facts {
    /// A bit for each free variable. Those past the last bit share it.
    free: u128,
    has_binder: bool,
}

/// The order of tests: by newest variable, then size, then age.
type Rank = (u32, usize, Option<TermId>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ScopeId(usize);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Scope {
    bound: Vec<TypeRef>,
    last_test: Option<Rank>,
    /// Whether the newest variable holds the later constructors of the value that was tested last.
    is_unfinished: bool,
}

type Neutrals = Arc<[(TermId, TypeRef)]>;

pub struct Enumerator {
    pub problem: Problem,
    pub meter: Meter,
    nodes: Vec<(Shell, Facts)>,
    ids: FxHashMap<Shell, TermId>,
    scopes: Vec<Scope>,
    scope_ids: FxHashMap<Scope, ScopeId>,
    terms: FxHashMap<(ScopeId, TypeRef, usize, bool), Arc<[TermId]>>,
    neutrals: FxHashMap<(ScopeId, usize), Neutrals>,
    stored: usize,
}

fn bit(level: Level) -> u128 {
    1 << level.0.min(127)
}

impl std::ops::Index<TermId> for Enumerator {
    type Output = Shell;

    fn index(&self, term: TermId) -> &Shell {
        &self.nodes[term.0 as usize].0
    }
}

impl Enumerator {
    pub fn new(problem: Problem, meter: Meter) -> Enumerator {
        let scopes = vec![Scope { bound: Vec::new(), last_test: None, is_unfinished: false }];
        let (nodes, ids, scope_ids, terms, neutrals) = Default::default();
        Enumerator { problem, meter, nodes, ids, scopes, scope_ids, terms, neutrals, stored: 0 }
    }

    pub fn of_size(&mut self, size: usize) -> Limited<Arc<[TermId]>> {
        self.terms(ScopeId(0), self.problem.goal, size, true)
    }

    pub fn expr(&self, term: TermId) -> Expr {
        let context = self.problem.hypotheses.len() as u32;
        expand(Level(context), term, |id, out| {
            let Shell { op, level, parts } = self[id];
            out.push(match op {
                Op::Var => Piece::Variable(op, Slot(level.0)),
                Op::Hyp => Piece::Binder(op, Slot(level.0), None),
                _ => Piece::Op(op),
            });
            out.extend(parts.into_iter().flatten().map(Piece::Later));
        })
    }

    fn facts(&self, term: TermId) -> Facts {
        self.nodes[term.0 as usize].1
    }

    fn pay(&mut self) -> Limited {
        self.stored += 1;
        self.meter.pay(STEPS_PER_TERM, BYTES_PER_TERM * self.stored)
    }

    pub fn intern(&mut self, node: Shell) -> Limited<TermId> {
        self.pay()?;
        let [first, second] =
            node.parts.map(|part| part.map(|part| self.facts(part)).unwrap_or_default());
        let mut facts = Facts {
            free: first.free | second.free,
            has_binder: first.has_binder | second.has_binder,
        };
        match node.op {
            Op::Var => facts.free = bit(node.level),
            Op::Hyp => facts = Facts { free: facts.free & !bit(node.level), has_binder: true },
            _ => {}
        }
        Ok(*self.ids.entry(node).or_insert_with(|| {
            self.nodes.push((node, facts));
            TermId(self.nodes.len() as u32 - 1)
        }))
    }

    pub fn node(&mut self, op: Op, parts: &[TermId]) -> Limited<TermId> {
        self.intern(Shell {
            op,
            level: Level(0),
            parts: [parts.first().copied(), parts.get(1).copied()],
        })
    }

    fn depth(&self, scope: ScopeId) -> Level {
        Level((self.problem.hypotheses.len() + self.scopes[scope.0].bound.len()) as u32)
    }

    fn bind(&mut self, scope: ScopeId, body: TermId) -> Limited<TermId> {
        self.intern(Shell { op: Op::Hyp, level: self.depth(scope), parts: [Some(body), None] })
    }

    fn under(&mut self, scope: ScopeId, ty: TypeRef, test: Option<Rank>, is_rest: bool) -> ScopeId {
        let outer = &self.scopes[scope.0];
        let is_unfinished = is_rest && matches!(self.problem.table[ty], Shape::Sum(..));
        let inner = Scope {
            bound: [&outer.bound[..], &[ty]].concat(),
            last_test: test.or(outer.last_test),
            is_unfinished,
        };
        *self.scope_ids.entry(inner).or_insert_with_key(|inner| {
            self.scopes.push(inner.clone());
            ScopeId(self.scopes.len() - 1)
        })
    }

    fn neutrals(&mut self, scope: ScopeId, size: usize) -> Limited<Neutrals> {
        if let Some(known) = self.neutrals.get(&(scope, size)) {
            return Ok(known.clone());
        }
        let mut found = Vec::new();
        if size == 1 {
            for (ty, level) in [&self.problem.hypotheses[..], &self.scopes[scope.0].bound]
                .concat()
                .into_iter()
                .zip(0..)
            {
                found.push((
                    self.intern(Shell { op: Op::Var, level: Level(level), parts: [None; 2] })?,
                    ty,
                ));
            }
        }
        for head_size in 1..size {
            for &(head, ty) in self.neutrals(scope, head_size)?.iter() {
                match self.problem.table[ty] {
                    Shape::Prod(a, b) if head_size + 1 == size => found.extend([
                        (self.node(Op::Fst, &[head])?, a),
                        (self.node(Op::Snd, &[head])?, b),
                    ]),
                    Shape::Fun(a, b) => {
                        for &argument in self.terms(scope, a, size - 1 - head_size, false)?.iter() {
                            found.push((self.node(Op::App, &[head, argument])?, b));
                        }
                    }
                    _ => {}
                }
                self.meter.pay(5, 0)?;
            }
        }
        self.pay()?;
        Ok(self.neutrals.entry((scope, size)).or_insert(found.into()).clone())
    }

    fn terms(
        &mut self,
        scope: ScopeId,
        goal: TypeRef,
        size: usize,
        may_test: bool,
    ) -> Limited<Arc<[TermId]>> {
        if size == 0 {
            return Ok(Arc::default());
        } else if let Some(known) = self.terms.get(&(scope, goal, size, may_test)) {
            return Ok(known.clone());
        }
        let (shape, mut found) = (self.problem.table[goal].clone(), Vec::new());
        if shape != Shape::Unit && !self.problem.pieces.contains(&goal) {
            found.extend(
                self.neutrals(scope, size)?
                    .iter()
                    .filter(|(_, ty)| *ty == goal)
                    .map(|(term, _)| *term),
            );
        }
        match shape {
            Shape::Unit if size == 1 => found.push(self.node(Op::Unit, &[])?),
            Shape::Fun(a, b) => {
                let inner = self.under(scope, a, None, false);
                for &body in self.terms(inner, b, size - 1, true)?.iter() {
                    let body = self.bind(scope, body)?;
                    found.push(self.node(Op::Abs, &[body])?);
                }
            }
            Shape::Sum(a, b) => {
                for (op, side) in [(Op::Inl, a), (Op::Inr, b)] {
                    for &payload in self.terms(scope, side, size - 1, false)?.iter() {
                        found.push(self.node(op, &[payload])?);
                    }
                }
            }
            Shape::Prod(a, b) => {
                for pair in self.pairs([(scope, a), (scope, b)], size - 1, false)? {
                    found.push(self.node(Op::Pair, &pair)?);
                }
            }
            _ => {}
        }
        if may_test && !matches!(shape, Shape::Unit | Shape::Fun(..)) {
            self.tests(scope, goal, size, &mut found)?;
        }
        self.pay()?;
        Ok(self.terms.entry((scope, goal, size, may_test)).or_insert(found.into()).clone())
    }

    fn pairs(
        &mut self,
        [left, right]: [(ScopeId, TypeRef); 2],
        size: usize,
        may_test: bool,
    ) -> Limited<Vec<[TermId; 2]>> {
        let mut pairs = Vec::new();
        for left_size in 1..size {
            // The smaller part first: if it has no term, the larger need not be looked for.
            let mut parts = [(left, left_size), (right, size - left_size)];
            parts.sort_by_key(|(_, size)| *size);
            if self.terms(parts[0].0.0, parts[0].0.1, parts[0].1, may_test)?.is_empty() {
                self.meter.pay(5, 0)?;
                continue;
            }
            let rights = self.terms(right.0, right.1, size - left_size, may_test)?;
            for &first in self.terms(left.0, left.1, left_size, may_test)?.iter() {
                for &second in rights.iter() {
                    self.pay()?;
                    pairs.push([first, second]);
                }
            }
        }
        Ok(pairs)
    }

    fn tests(
        &mut self,
        scope: ScopeId,
        goal: TypeRef,
        size: usize,
        found: &mut Vec<TermId>,
    ) -> Limited {
        let (Scope { last_test, is_unfinished, .. }, depth) =
            (self.scopes[scope.0].clone(), self.depth(scope));
        for test_size in 1..size {
            for &(test, ty) in self.neutrals(scope, test_size)?.iter() {
                let facts = self.facts(test);
                // One with binders has another handle at each depth, so it has no age.
                let rank = (
                    128 - facts.free.leading_zeros(),
                    test_size,
                    (!facts.has_binder).then_some(test),
                );
                let is_due = last_test.is_none_or(|last| {
                    rank > last || (facts.has_binder && (rank.0, rank.1) == (last.0, last.1))
                });
                match self.problem.table[ty] {
                    Shape::Void if test_size + 1 == size && ty != goal => {
                        let arms = self.node(Op::Branch0, &[])?;
                        found.push(self.node(Op::Match, &[test, arms])?);
                    }
                    Shape::Sum(a, b) if is_due => {
                        let goes_on = is_unfinished && test_size == 1 && rank.0 == depth.0;
                        if !goes_on && self.problem.pieces.contains(&ty) {
                            continue;
                        }
                        let rank = (!goes_on).then_some(rank);
                        let arms = [
                            (self.under(scope, a, rank, false), goal),
                            (self.under(scope, b, rank, true), goal),
                        ];
                        for [left, right] in self.pairs(arms, size - 1 - test_size, true)? {
                            if left != right || self.facts(left).free & bit(depth) != 0 {
                                let arms = [self.bind(scope, left)?, self.bind(scope, right)?];
                                let arms = self.node(Op::Branch2, &arms)?;
                                found.push(self.node(Op::Match, &[test, arms])?);
                            }
                        }
                    }
                    _ => self.meter.pay(5, 0)?,
                }
            }
        }
        Ok(())
    }
}
