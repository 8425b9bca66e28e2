//! Congruence closure, kept up to date while the SAT solver searches.
//!
//! Say the solver has chosen `c = true`. Then `if c then x else y` is `x`, so `p (if c then x else y)`
//! is `p x`, and the two tests must agree. This file keeps the vertices in classes of those that are
//! known to be equal, tells the solver what follows, and undoes it all when the solver backtracks.
//! Each merge records its reason, so that it can be explained (Nieuwenhuis and Oliveras's proof forest).
//!
//! An explanation that names every test on the way rules out only one path through a program. So where
//! the solver has a variable for "these two values are equal", an explanation names that instead. A pair
//! that keeps being explained gets such a variable. This is known as dynamic Ackermann reduction.

use super::graph::{Vertex, VertexId};
use crate::sat::{Lit, Theory, TheoryArg, truth};
use rustc_hash::{FxHashMap, FxHashSet};

/// A test that holds is in the class of the first, and one that fails in that of the second.
const YES: VertexId = VertexId::TRUE;
const NO: VertexId = VertexId::ABSURD;

#[derive(Clone, Copy)]
enum Reason {
    Assigned(Lit),
    /// The two have one constructor and equal parts.
    Congruent(VertexId, VertexId),
    /// These two operands of a comparison are equal.
    Operands(VertexId, VertexId),
}

struct Member {
    vertex: Vertex,
    root: VertexId,
    /// The members of a class form a ring.
    next: VertexId,
    /// For a root, the size of its class.
    size: u32,
    /// The vertices that have this one as a part.
    users: Vec<VertexId>,
    /// The solver's literal for it, if it is a Boolean.
    literal: Option<Lit>,
    /// An edge of the proof forest.
    edge: Option<(VertexId, Reason)>,
    /// When it last joined the class of `YES` or `NO`, and the literal that says so. This is not undone on
    /// backtracking, so it counts only while the member is still in one of those classes.
    settled: Option<(Moment, Lit)>,
}

/// A count of the literals that have been settled. A literal may be explained only by earlier ones.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Moment(u64);

impl Moment {
    const LAST: Moment = Moment(u64::MAX);
}

enum Undo {
    /// The root that was merged away, and the ends of the new edge.
    Merge(VertexId, [VertexId; 2]),
    Signature(Vertex),
}

#[derive(Default)]
pub struct Closure {
    members: Vec<Member>,
    /// A vertex for each constructor over classes.
    signatures: FxHashMap<Vertex, VertexId>,
    /// For each of the solver's variables, the vertices that depend on it, with its literal for them.
    watchers: Vec<Vec<(VertexId, Lit)>>,
    /// For a pair of vertices, the lesser first, its *comparison*: the `Differ` or `Equal` vertex over it.
    comparisons: FxHashMap<[VertexId; 2], VertexId>,
    pending: Vec<(VertexId, VertexId, Reason)>,
    /// The merges that give a comparison its answer. They go before `pending`, so that the explanations of
    /// those merges can name the comparison.
    urgent: Vec<(VertexId, VertexId, Reason)>,
    now: Moment,
    /// For each pair without a comparison, how often an explanation has had to show that it is equal.
    explanations: FxHashMap<[VertexId; 2], u8>,
    /// The pairs that it has explained so often that they should get a comparison.
    pub unnamed: Vec<[VertexId; 2]>,
    undo: Vec<Undo>,
    /// For each decision, the lengths of `undo` and of the part of the solver's trail that was read.
    levels: Vec<(usize, usize)>,
    read: usize,
    explanation: Vec<Lit>,
    /// A literal that always holds.
    truth: Option<Lit>,
    /// The root of each vertex in the latest model.
    pub classes: Vec<VertexId>,
    /// Steps that have not been paid for yet.
    pub work: usize,
    /// Past so much work it does no more, and the model that the solver gives is not closed.
    pub allowed_work: usize,
}

impl Closure {
    const STEPS_PER_VISIT: usize = 6;

    pub fn bytes(&self) -> usize {
        (size_of::<Member>() + 64) * self.members.len() + 16 * self.explanations.capacity()
    }

    /// The class of `id` in the latest model.
    pub fn class(&self, id: VertexId) -> VertexId {
        self.classes.get(id.at()).copied().unwrap_or(id)
    }

    /// Adds a closed vertex, after its parts. `literal` is its own, or that of its test if it is an `If`.
    pub fn add(&mut self, id: VertexId, vertex: Vertex, literal: Option<Lit>) {
        for id in (self.members.len()..=id.at().max(NO.at())).map(VertexId::nth) {
            let (vertex, users) = (Vertex::Unit, Vec::new());
            self.members.push(Member {
                vertex,
                root: id,
                next: id,
                size: 1,
                users,
                literal: None,
                edge: None,
                settled: None,
            });
        }
        if vertex == Vertex::True {
            self.truth = literal;
            return;
        }
        self.members[id.at()].vertex = vertex;
        self.members[id.at()].literal = literal.filter(|_| !matches!(vertex, Vertex::If(..)));
        if let Some(literal) = literal {
            let variable = literal.var().idx() as usize;
            self.watchers.resize_with(self.watchers.len().max(variable + 1), Vec::new);
            self.watchers[variable].push((id, literal));
            // The solver may have fixed that variable already.
            self.read = 0;
        }
        if let Vertex::Differ(a, b) | Vertex::Equal(a, b) = vertex {
            self.comparisons.insert([a.min(b), a.max(b)], id);
        }
        vertex.map_operands(|part| {
            self.members[part.at()].users.push(id);
            part
        });
        self.revisit(id);
    }

    fn root(&self, id: VertexId) -> VertexId {
        self.members[id.at()].root
    }

    /// Draws the consequences of the classes that the parts of `id` are in now.
    fn revisit(&mut self, id: VertexId) {
        let (vertex, mut has_operands) = (self.members[id.at()].vertex, false);
        self.work += Closure::STEPS_PER_VISIT;
        match vertex {
            Vertex::Differ(a, b) | Vertex::Equal(a, b) if self.root(a) == self.root(b) => {
                let answer = if let Vertex::Equal(..) = vertex { YES } else { NO };
                self.urgent.push((id, answer, Reason::Operands(a, b)));
            }
            // It may be false though its operands differ, so two of these need not agree.
            Vertex::Differ(..) => {}
            _ => {
                let signature = vertex.map_operands(|part| {
                    has_operands = true;
                    self.root(part)
                });
                match self.signatures.get(&signature) {
                    _ if !has_operands => {}
                    Some(&twin) => self.pending.push((id, twin, Reason::Congruent(id, twin))),
                    None => {
                        self.signatures.insert(signature, id);
                        self.undo.push(Undo::Signature(signature));
                    }
                }
            }
        }
    }

    /// Runs `visit` on each member of the ring that `first` is in.
    fn for_class(&mut self, first: VertexId, mut visit: impl FnMut(&mut Closure, VertexId)) {
        let mut member = first;
        loop {
            visit(self, member);
            member = self.members[member.at()].next;
            if member == first {
                return;
            }
        }
    }

    /// Joins two rings, or parts them again.
    fn splice(&mut self, a: VertexId, b: VertexId) {
        let (after_a, after_b) = (self.members[a.at()].next, self.members[b.at()].next);
        (self.members[a.at()].next, self.members[b.at()].next) = (after_b, after_a);
    }

    fn merge(&mut self, a: VertexId, b: VertexId, reason: Reason, solver: &mut TheoryArg) {
        let weight = |id: VertexId| (id == YES || id == NO, self.members[id.at()].size);
        let (from, to) = if weight(self.root(a)) <= weight(self.root(b)) { (a, b) } else { (b, a) };
        let (old, new) = (self.root(from), self.root(to));
        if old == new {
            return;
        }
        // The edges on the way from `from` to its tree's root turn round, so that it can have a new one.
        let mut carried = (from, Some((to, reason)));
        while let Some((next, reason)) =
            std::mem::replace(&mut self.members[carried.0.at()].edge, carried.1)
        {
            self.work += 1;
            carried = (next, Some((carried.0, reason)));
        }
        self.for_class(old, |this, member| this.members[member.at()].root = new);
        let is_conflict = self.root(YES) == self.root(NO);
        self.for_class(old, |this, member| {
            this.work += Closure::STEPS_PER_VISIT;
            for at in (0..this.members[member.at()].users.len()).filter(|_| !is_conflict) {
                this.revisit(this.members[member.at()].users[at]);
            }
            if let Some(literal) = this.members[member.at()].literal
                && !is_conflict
                && (new == YES || new == NO)
            {
                this.settle(member, if new == YES { literal } else { !literal }, solver);
            }
        });
        self.splice(old, new);
        self.members[new.at()].size += self.members[old.at()].size;
        self.undo.push(Undo::Merge(old, [from, to]));
        if is_conflict {
            self.explain(YES, NO, Moment::LAST);
            // The solver mishandles a conflict of one literal, so each gets one more that is always false.
            let clause: Vec<_> =
                self.explanation.iter().chain(&self.truth).map(|&literal| !literal).collect();
            solver.raise_conflict(&clause, false);
        }
    }

    /// Tells the solver that `literal`, which is that of `id` or its negation, holds.
    fn settle(&mut self, id: VertexId, literal: Lit, solver: &mut TheoryArg) {
        let value = truth(solver.value(literal.var()), literal);
        if value.is_none() {
            solver.propagate(literal);
        }
        self.now.0 += 1;
        // If the solver has the opposite, the conflict shows when that part of its trail is read.
        self.members[id.at()].settled = (value != Some(false)).then_some((self.now, literal));
    }

    /// A literal that says that `a` and `b` are equal, if one has held since before `moment`.
    ///
    /// Elsewhere a false `Differ` promises nothing. Reading it as "equal" here loses no model, since every
    /// other clause about it still holds when it is true exactly if its operands differ.
    fn equation(&self, a: VertexId, b: VertexId, moment: Moment) -> Option<Lit> {
        let &id = self.comparisons.get(&[a.min(b), a.max(b)])?;
        let Member { vertex, root, literal, settled, .. } = self.members[id.at()];
        let equation = if let Vertex::Differ(..) = vertex { !literal? } else { literal? };
        let (since, known) = settled.filter(|_| root == YES || root == NO)?;
        (known == equation && since < moment).then_some(equation)
    }

    fn count_explanation(&mut self, pair: [VertexId; 2]) {
        const PATIENCE: u8 = 4;
        if !self.comparisons.contains_key(&pair) {
            let count = self.explanations.entry(pair).or_default();
            *count = count.saturating_add(1);
            self.unnamed.extend((*count == PATIENCE).then_some(pair));
        }
    }

    fn assign(&mut self, assigned: Lit) {
        let Some(watchers) = self.watchers.get(assigned.var().idx() as usize) else { return };
        for &(id, literal) in watchers {
            let (holds, reason) = (literal == assigned, Reason::Assigned(assigned));
            match self.members[id.at()].vertex {
                Vertex::If(_, a, b) => self.pending.push((id, if holds { a } else { b }, reason)),

                Vertex::Differ(..) if !holds => {}
                Vertex::Equal(a, b) if holds => {
                    self.pending.extend([(a, b, reason), (id, YES, reason)])
                }
                _ => self.pending.push((id, if holds { YES } else { NO }, reason)),
            }
        }
    }

    /// Puts in `explanation` the literals that made `a` and `b` equal, all true since before `moment`.
    fn explain(&mut self, a: VertexId, b: VertexId, moment: Moment) {
        self.explanation.clear();
        let (mut todo, mut explained) = (vec![(a, b)], FxHashSet::default());
        let (mut first, mut second) = (Vec::new(), Vec::new());
        while let Some((a, b)) = todo.pop() {
            for (path, start) in [(&mut first, a), (&mut second, b)] {
                path.clear();
                path.extend(std::iter::successors(Some(start), |id| {
                    Some(self.members[id.at()].edge?.0)
                }));
            }
            self.work += first.len() + second.len();
            let common =
                first.iter().rev().zip(second.iter().rev()).take_while(|(a, b)| a == b).count();
            for &id in first[..first.len() - common].iter().chain(&second[..second.len() - common])
            {
                match self.members[id.at()].edge.filter(|_| explained.insert(id)) {
                    Some((_, Reason::Assigned(literal))) => self.explanation.push(literal),
                    Some((_, Reason::Operands(a, b))) => todo.push((a, b)),
                    Some((_, Reason::Congruent(a, b))) => {
                        let [a, b] = [a, b].map(|id| self.members[id.at()].vertex.operands());
                        for (a, b) in a.zip(b).filter(|(a, b)| a != b) {
                            match self.equation(a, b, moment) {
                                Some(literal) => self.explanation.push(literal),
                                None => {
                                    self.count_explanation([a.min(b), a.max(b)]);
                                    todo.push((a, b));
                                }
                            }
                        }
                    }
                    None => {}
                }
            }
        }
        self.work += Closure::STEPS_PER_VISIT * explained.len();
    }
}

impl Theory for Closure {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        while solver.is_ok() && (self.work < self.allowed_work || self.levels.is_empty()) {
            if let Some((a, b, reason)) = self.urgent.pop().or_else(|| self.pending.pop()) {
                self.merge(a, b, reason, solver);
            } else if let Some(&assigned) = solver.model().get(self.read) {
                self.read += 1;
                self.assign(assigned);
            } else {
                return;
            }
        }
    }

    fn final_check(&mut self, solver: &mut TheoryArg) {
        self.partial_check(solver);
        self.classes = self.members.iter().map(|member| member.root).collect();
    }

    fn create_level(&mut self) {
        self.levels.push((self.undo.len(), self.read));
    }

    fn pop_levels(&mut self, count: usize) {
        let Some(&(undo, read)) = self.levels.get(self.levels.len() - count) else { return };
        self.levels.truncate(self.levels.len() - count);
        self.pending.clear();
        self.urgent.clear();
        self.read = read;
        while let Some(step) = (self.undo.len() > undo).then(|| self.undo.pop()).flatten() {
            match step {
                Undo::Signature(signature) => _ = self.signatures.remove(&signature),
                Undo::Merge(old, [from, to]) => {
                    // Later merges may have turned the edge round.
                    let is_forward =
                        matches!(self.members[from.at()].edge, Some((end, _)) if end == to);
                    self.members[if is_forward { from } else { to }.at()].edge = None;
                    let new = self.root(old);
                    self.splice(old, new);
                    self.members[new.at()].size -= self.members[old.at()].size;
                    self.for_class(old, |this, member| this.members[member.at()].root = old);
                }
            }
        }
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, literal: Lit) -> &[Lit] {
        let (id, own, moment) = self.watchers[literal.var().idx() as usize]
            .iter()
            .find_map(|&(id, own)| Some((id, own, self.members[id.at()].settled?.0)))
            .expect("it was propagated for its vertex");
        self.explain(id, if own == literal { YES } else { NO }, moment);
        &self.explanation
    }
}
