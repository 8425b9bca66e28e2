//! A term from the clauses that the solver found enough.
//!
//! Facts are derived forwards. When that stalls, a sum is split; a split that a branch does not use
//! is dropped. A fact or a lemma that is used twice becomes a `let`.

use super::clauses::{Clauses, Rule};
use crate::limits::{Limited, Meter};
use crate::syntax::{Draft, DraftId, Drafts, Expr, Hint, Level, Op, Slot};
use crate::syntax::{Shape, TypeRef, TypeTable};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

struct Fact {
    ty: TypeRef,
    /// The clause that gave it, unless it is assumed.
    clause: Option<usize>,
    slot: Option<Slot>,
}

/// A proof of the goal, and the places on the trail of the facts that it uses.
struct Closed(DraftId, BTreeSet<usize>);

struct Split {
    sum: usize,
    trail: usize,
    left: Option<Closed>,
}

struct Proof<'a> {
    table: &'a TypeTable,
    clauses: &'a Clauses,
    meter: &'a mut Meter,
    /// For each type, the clauses that have it as a premise.
    users: Vec<Vec<usize>>,
    trail: Vec<Fact>,
    places: Vec<Option<usize>>,
    drafts: Drafts,
    definitions: FxHashMap<Slot, DraftId>,
    /// The lemmas that were used and are not proved yet.
    lemmas: BTreeMap<usize, Slot>,
}

impl Proof<'_> {
    /// `let slot = definition in body`
    fn define(&mut self, slot: Slot, definition: DraftId, body: DraftId) -> DraftId {
        self.definitions.insert(slot, definition);
        self.drafts.let_in(slot, definition, body)
    }

    fn know(&mut self, ty: TypeRef, clause: Option<usize>, slot: Option<Slot>) {
        if self.places[ty.at()].is_none() {
            self.places[ty.at()] = Some(self.trail.len());
            self.trail.push(Fact { ty, clause, slot });
        }
    }

    fn refer(&mut self, ty: TypeRef, needs: &mut BTreeSet<usize>) -> DraftId {
        if self.table[ty] == Shape::Unit {
            return self.drafts.node(Op::Unit, &[]);
        }
        let place = self.places[ty.at()].expect("premises are facts");
        needs.insert(place);
        let slot = *self.trail[place].slot.get_or_insert_with(|| self.drafts.slot(None));
        self.drafts.variable(slot)
    }

    /// Forgets the facts from `length` on, and defines those that `closed` uses. Also returns the
    /// variable of the first, if that is an assumption which it uses.
    fn unwind(
        &mut self,
        length: usize,
        Closed(mut body, mut needs): Closed,
    ) -> (Closed, Option<Slot>) {
        let (mut assumption, clauses) = (None, self.clauses);
        while let Some(fact) = (self.trail.len() > length).then(|| self.trail.pop()).flatten() {
            self.places[fact.ty.at()] = None;
            assumption = fact.slot.filter(|_| needs.remove(&self.trail.len()));
            let (Some(slot), Some(number)) = (assumption, fact.clause) else { continue };
            let clause = &clauses.flat[number];
            let parts: Vec<_> =
                clause.premises.iter().map(|&ty| self.refer(ty, &mut needs)).collect();
            let definition = match clause.rule {
                Rule::Unit => self.drafts.node(Op::Unit, &[]),
                Rule::Pair => self.drafts.node(Op::Pair, &parts),
                Rule::Project(side) => self.drafts.node(side.projection(), &parts),
                Rule::Inject(side) => self.drafts.node(side.injection(), &parts),
                Rule::Apply => self.drafts.node(Op::App, &parts),
                Rule::Constant => {
                    let unused = self.drafts.slot(None);
                    self.drafts.lam(unused, parts[0])
                }
                Rule::Lemma => {
                    let lemma =
                        *self.lemmas.entry(number).or_insert_with(|| self.drafts.slot(None));
                    let head = self.drafts.variable(lemma);
                    self.drafts.call(head, &parts)
                }
            };
            body = self.define(slot, definition, body);
        }
        (Closed(body, needs), assumption)
    }

    /// Draws the consequences of the facts from `next` on, until the goal or `0` is among them.
    fn saturate(
        &mut self,
        mut next: usize,
        goal: TypeRef,
        usable: usize,
    ) -> Limited<Option<Closed>> {
        let (mut needs, mut work) = (BTreeSet::new(), 0);
        while let Some(ty) =
            self.trail.get(next).map(|fact| fact.ty).filter(|&ty| self.table[ty] != Shape::Void)
        {
            if self.places[goal.at()].is_some() {
                break;
            }
            for at in 0..self.users[ty.at()].partition_point(|&number| number < usable) {
                let (number, clauses) = (self.users[ty.at()][at], self.clauses);
                if clauses.flat[number]
                    .premises
                    .iter()
                    .all(|premise| self.places[premise.at()].is_some())
                {
                    self.know(clauses.flat[number].conclusion, Some(number), None);
                }
                work += 4;
            }
            next += 1;
        }
        self.meter.pay(work + self.trail.len() + 64, 160 * self.drafts.count())?;
        let proof = match self.trail.get(next) {
            _ if self.places[goal.at()].is_some() => self.refer(goal, &mut needs),
            Some(absurd) => {
                let parts = [self.refer(absurd.ty, &mut needs), self.drafts.node(Op::Branch0, &[])];
                self.drafts.node(Op::Match, &parts)
            }
            None => return Ok(None),
        };
        Ok(Some(Closed(proof, needs)))
    }

    fn sides(&self, place: usize) -> Option<[TypeRef; 2]> {
        let ty = self.trail[place].ty;
        if let (&Shape::Sum(a, b), true) = (&self.table[ty], self.clauses.is_assumed[ty.at()]) {
            Some([a, b])
        } else {
            None
        }
    }

    /// `goal` from `given` and the first `usable` clauses.
    fn prove(
        &mut self,
        given: &[(TypeRef, Slot)],
        goal: TypeRef,
        usable: usize,
    ) -> Limited<DraftId> {
        given.iter().for_each(|&(ty, slot)| self.know(ty, None, Some(slot)));
        let clauses = self.clauses;
        for (number, clause) in clauses.flat[..usable]
            .iter()
            .enumerate()
            .filter(|(_, clause)| clause.premises.is_empty())
        {
            self.know(clause.conclusion, Some(number), None);
        }
        let (mut splits, mut next): (Vec<Split>, usize) = Default::default();
        loop {
            let Some(mut closed) = self.saturate(next, goal, usable)? else {
                let is_open = |sides: &[TypeRef; 2]| {
                    sides.iter().all(|side| self.places[side.at()].is_none())
                };
                let open = (0..self.trail.len())
                    .rev()
                    .find_map(|place| Some((place, self.sides(place).filter(is_open)?)));
                let (sum, [left, _]) =
                    open.expect("with every sum decided, the facts would be a model");
                next = self.trail.len();
                splits.push(Split { sum, trail: next, left: None });
                self.know(left, None, None);
                continue;
            };
            loop {
                let Some(split) = splits.pop() else { return Ok(self.unwind(0, closed).0.0) };
                let assumption;
                (closed, assumption) = self.unwind(split.trail, closed);
                let Some(assumption) = assumption else { continue };
                closed.0 = self.drafts.binder(assumption, closed.0);
                let Some(Closed(left, needs)) = split.left else {
                    self.sides(split.sum)
                        .into_iter()
                        .for_each(|[_, right]| self.know(right, None, None));
                    next = split.trail;
                    splits.push(Split { left: Some(closed), ..split });
                    break;
                };
                closed.1.extend(needs);
                let parts = [
                    self.refer(self.trail[split.sum].ty, &mut closed.1),
                    self.drafts.node(Op::Branch2, &[left, closed.0]),
                ];
                closed.0 = self.drafts.node(Op::Match, &parts);
            }
        }
    }

    /// The term at `root`, with each definition that is used only once put in its place.
    fn write(&self, root: DraftId, context: Level) -> Expr {
        let first = |id: DraftId| self.drafts[id].children[0].expect("it has a child");
        // The variable and the body of a `let`.
        let as_let = |id: DraftId| {
            (self.drafts[id].hint == Some(Hint::Let))
                .then(|| (self.drafts[first(first(id))].slot, first(first(first(id)))))
        };
        let (mut uses, mut todo) = (FxHashMap::<Slot, usize>::default(), vec![root]);
        while let Some(id) = todo.pop() {
            let Draft { op, slot, children, .. } = self.drafts[id];
            if op == Op::Var {
                *uses.entry(slot).or_default() += 1;
                todo.extend(self.definitions.get(&slot).filter(|_| uses[&slot] == 1));
            }
            todo.extend(
                as_let(id).map_or(children, |(_, body)| [Some(body), None]).into_iter().flatten(),
            );
        }
        let is_named = |slot: &Slot| uses.get(slot).is_some_and(|&count| count > 1);
        let simpler = |&id: &DraftId| match (as_let(id), &self.drafts[id]) {
            (Some((slot, body)), _) => (!is_named(&slot)).then_some(body),
            (None, Draft { op: Op::Var, slot, .. }) if !is_named(slot) => {
                self.definitions.get(slot).copied()
            }
            _ => None,
        };
        self.drafts.finish_with(context, root, |id| {
            std::iter::successors(Some(id), simpler).last().unwrap_or(id)
        })
    }
}

/// A term of `goal` in the context `hypotheses`.
pub fn term(
    table: &TypeTable,
    clauses: &Clauses,
    hypotheses: &[TypeRef],
    goal: TypeRef,
    meter: &mut Meter,
) -> Limited<Expr> {
    let mut users = vec![Vec::new(); table.shapes.len()];
    for (number, clause) in clauses.flat.iter().enumerate() {
        clause.premises.iter().for_each(|premise| users[premise.at()].push(number));
    }
    let (trail, definitions, lemmas) = Default::default();
    let (places, context) = (vec![None; table.shapes.len()], hypotheses.len() as u32);
    let mut proof = Proof {
        table,
        clauses,
        meter,
        users,
        trail,
        places,
        drafts: Drafts::under(Level(context)),
        definitions,
        lemmas,
    };
    let given: Vec<_> = hypotheses.iter().copied().zip((0..).map(Slot)).collect();
    let mut root = proof.prove(&given, goal, clauses.flat.len())?;
    while let Some((number, slot)) = proof.lemmas.pop_last() {
        let lemma = &clauses.flat[number];
        let Shape::Fun(a, b) = table[lemma.conclusion] else {
            unreachable!("a lemma makes a function")
        };
        let given: Vec<_> =
            lemma.premises.iter().chain([&a]).map(|&ty| (ty, proof.drafts.slot(None))).collect();
        let body = proof.prove(&given, b, number)?;
        let definition = given.iter().rfold(body, |body, &(_, slot)| proof.drafts.lam(slot, body));
        root = proof.define(slot, definition, root);
    }
    Ok(proof.write(root, Level(context)))
}
