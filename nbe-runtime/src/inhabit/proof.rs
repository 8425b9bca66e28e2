//! A term from the clauses that the solver found enough.
//!
//! Facts are derived forwards. When that stalls, a sum is split; a split that a branch does not use
//! is dropped. A fact or a lemma that is used twice becomes a `let`.

use super::clauses::{Clauses, Rule};
use crate::limits::{Meter, Step};
use crate::machine::{Goal, GoalId, Goals};
use crate::syntax::{Expr, Level, Op, Piece, Slot, Slots, expand};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy)]
struct NodeId(usize);

#[derive(Clone, Copy)]
enum Node {
    Var(Slot),
    Op(Op, [Option<NodeId>; 2]),
    Hyp(Option<Slot>, NodeId),
    /// The slot has a definition.
    Let(Slot, NodeId),
}

struct Fact {
    ty: GoalId,
    /// The clause that gave it, unless it is assumed.
    clause: Option<usize>,
    slot: Option<Slot>,
}

/// A proof of the goal, and the places on the trail of the facts that it uses.
struct Closed(NodeId, BTreeSet<usize>);

struct Split {
    sum: usize,
    trail: usize,
    left: Option<Closed>,
}

struct Proof<'a> {
    goals: &'a Goals,
    clauses: &'a Clauses,
    meter: &'a mut Meter,
    /// For each type, the clauses that have it as a premise.
    users: Vec<Vec<usize>>,
    trail: Vec<Fact>,
    places: Vec<Option<usize>>,
    nodes: Vec<Node>,
    slots: Slots,
    definitions: FxHashMap<Slot, NodeId>,
    /// The lemmas that were used and are not proved yet.
    lemmas: BTreeMap<usize, Slot>,
}

impl Proof<'_> {
    fn node(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() - 1)
    }

    fn op(&mut self, op: Op, parts: &[NodeId]) -> NodeId {
        self.node(Node::Op(op, [parts.first().copied(), parts.get(1).copied()]))
    }

    fn lam(&mut self, slot: Option<Slot>, body: NodeId) -> NodeId {
        let scope = self.node(Node::Hyp(slot, body));
        self.op(Op::Abs, &[scope])
    }

    fn know(&mut self, ty: GoalId, clause: Option<usize>, slot: Option<Slot>) {
        if self.places[ty.at()].is_none() {
            self.places[ty.at()] = Some(self.trail.len());
            self.trail.push(Fact { ty, clause, slot });
        }
    }

    fn refer(&mut self, ty: GoalId, needs: &mut BTreeSet<usize>) -> NodeId {
        if self.goals[ty] == Goal::Unit {
            return self.op(Op::Unit, &[]);
        }
        let place = self.places[ty.at()].expect("premises are facts");
        needs.insert(place);
        let slot = *self.trail[place].slot.get_or_insert_with(|| self.slots.fresh());
        self.node(Node::Var(slot))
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
                Rule::Unit => self.op(Op::Unit, &[]),
                Rule::Pair => self.op(Op::Pair, &parts),
                Rule::Project(side) => self.op(side.projection(), &parts),
                Rule::Inject(side) => self.op(side.injection(), &parts),
                Rule::Apply => self.op(Op::App, &parts),
                Rule::Constant => self.lam(None, parts[0]),
                Rule::Lemma => {
                    let lemma = *self.lemmas.entry(number).or_insert_with(|| self.slots.fresh());
                    let head = self.node(Node::Var(lemma));
                    parts.iter().fold(head, |head, &part| self.op(Op::App, &[head, part]))
                }
            };
            self.definitions.insert(slot, definition);
            body = self.node(Node::Let(slot, body));
        }
        (Closed(body, needs), assumption)
    }

    /// Draws the consequences of the facts from `next` on, until the goal or `0` is among them.
    fn saturate(&mut self, mut next: usize, goal: GoalId, usable: usize) -> Step<Option<Closed>> {
        let (mut needs, mut work) = (BTreeSet::new(), 0);
        while let Some(ty) =
            self.trail.get(next).map(|fact| fact.ty).filter(|&ty| self.goals[ty] != Goal::Void)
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
        self.meter.pay(work + self.trail.len() + 64, 160 * self.nodes.len())?;
        let proof = match self.trail.get(next) {
            _ if self.places[goal.at()].is_some() => self.refer(goal, &mut needs),
            Some(absurd) => {
                let parts = [self.refer(absurd.ty, &mut needs), self.op(Op::Branch0, &[])];
                self.op(Op::Match, &parts)
            }
            None => return Ok(None),
        };
        Ok(Some(Closed(proof, needs)))
    }

    fn sides(&self, place: usize) -> Option<[GoalId; 2]> {
        let ty = self.trail[place].ty;
        if let (Goal::Sum(a, b), true) = (self.goals[ty], self.clauses.is_assumed[ty.at()]) {
            Some([a, b])
        } else {
            None
        }
    }

    /// `goal` from `given` and the first `usable` clauses.
    fn prove(&mut self, given: &[(GoalId, Slot)], goal: GoalId, usable: usize) -> Step<NodeId> {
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
                let is_open =
                    |sides: &[GoalId; 2]| sides.iter().all(|side| self.places[side.at()].is_none());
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
                if assumption.is_none() {
                    continue;
                }
                closed.0 = self.node(Node::Hyp(assumption, closed.0));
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
                    self.op(Op::Branch2, &[left, closed.0]),
                ];
                closed.0 = self.op(Op::Match, &parts);
            }
        }
    }

    fn write(mut self, root: NodeId, context: Level) -> Expr {
        let (mut uses, mut todo) = (vec![0; self.slots.0 as usize], vec![root]);
        while let Some(id) = todo.pop() {
            match self.nodes[id.0] {
                Node::Var(slot) => {
                    uses[slot.0 as usize] += 1;
                    todo.extend(self.definitions.get(&slot).filter(|_| uses[slot.0 as usize] == 1));
                }
                Node::Op(_, parts) => todo.extend(parts.into_iter().flatten()),
                Node::Hyp(_, body) | Node::Let(_, body) => todo.push(body),
            }
        }
        expand(context, root, |id, out| match self.nodes[id.0] {
            Node::Var(slot) => out.push(match self.definitions.get(&slot) {
                Some(&definition) if uses[slot.0 as usize] == 1 => Piece::Later(definition),
                _ => Piece::Variable(Op::Var, slot),
            }),
            Node::Op(op, parts) => out.extend(
                [Piece::Op(op)].into_iter().chain(parts.into_iter().flatten().map(Piece::Later)),
            ),
            Node::Hyp(slot, body) => out.extend([
                Piece::Binder(Op::Hyp, slot.unwrap_or_else(|| self.slots.fresh()), None),
                Piece::Later(body),
            ]),
            Node::Let(slot, body) if uses[slot.0 as usize] < 2 => out.push(Piece::Later(body)),
            Node::Let(slot, body) => {
                out.extend([
                    Piece::Named(Op::App, Some("let".into())),
                    Piece::Op(Op::Abs),
                    Piece::Binder(Op::Hyp, slot, None),
                ]);
                out.extend([body, self.definitions[&slot]].map(Piece::Later));
            }
        })
    }
}

/// A term of `goal` in the context `hypotheses`.
pub fn term(
    goals: &Goals,
    clauses: &Clauses,
    hypotheses: &[GoalId],
    goal: GoalId,
    meter: &mut Meter,
) -> Step<Expr> {
    let mut users = vec![Vec::new(); goals.table.len()];
    for (number, clause) in clauses.flat.iter().enumerate() {
        clause.premises.iter().for_each(|premise| users[premise.at()].push(number));
    }
    let (trail, nodes, definitions, lemmas) = Default::default();
    let (places, context) = (vec![None; goals.table.len()], hypotheses.len() as u32);
    let mut proof = Proof {
        goals,
        clauses,
        meter,
        users,
        trail,
        places,
        nodes,
        slots: Slots(context),
        definitions,
        lemmas,
    };
    let given: Vec<_> = hypotheses.iter().copied().zip((0..).map(Slot)).collect();
    let mut root = proof.prove(&given, goal, clauses.flat.len())?;
    while let Some((number, slot)) = proof.lemmas.pop_last() {
        let lemma = &clauses.flat[number];
        let Goal::Fun(a, b) = goals[lemma.conclusion] else {
            unreachable!("a lemma makes a function")
        };
        let given: Vec<_> =
            lemma.premises.iter().chain([&a]).map(|&ty| (ty, proof.slots.fresh())).collect();
        let body = proof.prove(&given, b, number)?;
        let definition = given.iter().rfold(body, |body, &(_, slot)| proof.lam(Some(slot), body));
        proof.definitions.insert(slot, definition);
        root = proof.node(Node::Let(slot, root));
    }
    Ok(proof.write(root, Level(context)))
}
