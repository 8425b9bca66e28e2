//! Naming the repeated parts of a term with `let`s, for a reader or so that they are evaluated once.
//!
//! Each `let` stands just under the innermost binder that its part mentions.

use super::{Calculus, Expr, Hint, Level, Op, Piece, Slot, Slots, expand};
use rustc_hash::FxHashMap;

/// With more different parts than this, a term is left as it is.
const MAX_PARTS: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PartId(u32);

/// The innermost few free variables of a part, each as its level plus 1, in descending order. The
/// last stands for all the others too, so the first is never too low.
#[derive(Clone, Copy, Default)]
struct Reach([u32; 6]);

impl Reach {
    fn union(self, other: Reach) -> Reach {
        let below = |last: u32| {
            self.0.into_iter().chain(other.0).filter(|&reach| reach < last).max().unwrap_or(0)
        };
        let mut last = u32::MAX;
        // Below a bound, levels are no longer told apart.
        let bound = self.0[5].max(other.0[5]);
        Reach(std::array::from_fn(|_| {
            last = below(last);
            last.max(bound)
        }))
    }

    fn outside(self, depth: u32) -> Reach {
        let mut kept = self.0.into_iter().filter(|&reach| reach <= depth);
        Reach(std::array::from_fn(|_| kept.next().unwrap_or(self.0[5].min(depth))))
    }
}

struct Part {
    op: Op,
    /// Of a variable, or of the variable that a binder binds.
    level: u32,
    hint: Hint,
    children: [Option<PartId>; 2],
    size: usize,
    uses: usize,
    reach: Reach,
}

/// The different subterms, each after its children.
fn parts(expr: &Expr, context: u32) -> Option<Vec<Part>> {
    let (mut parts, mut results): (Vec<Part>, Vec<PartId>) = Default::default();
    let (mut by_address, mut by_content) = (FxHashMap::default(), FxHashMap::default());
    let mut todo = vec![(expr.cursor(), context, false)];
    while let Some((at, depth, children_done)) = todo.pop() {
        let (op, address) = (at.op(), at.address().map(|address| (address, depth)));
        if let Some(&known) = address.and_then(|address| by_address.get(&address)) {
            results.push(known);
        } else if children_done {
            let children = [0, 1].map(|n| if n < op.arity() { results.pop() } else { None });
            let level = if op.is_variable() {
                depth.checked_sub(at.index().get() + 1)?
            } else {
                depth * u32::from(op.binds())
            };
            let id = *by_content.entry((op, level, at.name(), children)).or_insert_with(|| {
                let (mut size, mut reach) = (usize::from(!op.is_pattern()), Reach::default());
                for child in children.iter().flatten() {
                    let child = &mut parts[child.0 as usize];
                    child.uses += 1;
                    (size, reach) = (size.saturating_add(child.size), reach.union(child.reach));
                }
                if op.is_variable() {
                    reach.0[0] = level + 1;
                }
                let reach = if op.binds() { reach.outside(level) } else { reach };
                parts.push(Part {
                    op,
                    level,
                    hint: at.name().cloned(),
                    children,
                    size,
                    uses: 0,
                    reach,
                });
                PartId(parts.len() as u32 - 1)
            });
            by_address.extend(address.map(|address| (address, id)));
            results.push(id);
        } else {
            todo.push((at, depth, true));
            todo.extend(at.children().map(|child| (child, depth + u32::from(op.binds()), false)));
        }
        if parts.len().max(by_address.len() / 4) > MAX_PARTS {
            return None;
        }
    }
    Some(parts)
}

/// A value or a pattern gets no name, so repeating it repeats the terms inside it.
fn pass_on_uses(parts: &mut [Part], is_term: impl Fn(Op) -> bool) {
    for at in (0..parts.len()).rev() {
        let Part { op, level, children, uses, .. } = parts[at];
        for child in children.into_iter().flatten().filter(|_| uses > 1 && !is_term(op)) {
            let child = &mut parts[child.0 as usize];
            child.uses += usize::from(!op.binds() || child.reach.0[0] <= level);
        }
    }
}

#[derive(Clone, Copy)]
struct DraftId(usize);

/// The body of a binder, where `let`s can go.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct HomeId(usize);

enum Step {
    /// A part at a depth, in a pattern that began at the other depth.
    Visit(PartId, u32, Option<u32>),
    Build(PartId, Slot),
    Name(PartId, HomeId),
    Close(HomeId),
}

struct Sharer {
    calculus: Calculus,
    drafts: Vec<(Op, Slot, Hint, [Option<DraftId>; 2])>,
    slots: Slots,
}

impl Sharer {
    fn draft(&mut self, op: Op, slot: Slot, hint: Hint, children: [Option<DraftId>; 2]) -> DraftId {
        self.drafts.push((op, slot, hint, children));
        DraftId(self.drafts.len() - 1)
    }

    fn node(&mut self, op: Op, first: DraftId, second: Option<DraftId>) -> DraftId {
        self.draft(op, Slot(0), None, [Some(first), second])
    }

    fn mention(&mut self, slot: Slot) -> DraftId {
        let op = if self.calculus == Calculus::Polarized { Op::NegVar } else { Op::Var };
        let variable = self.draft(op, slot, None, [None; 2]);
        if self.calculus == Calculus::Cbpv {
            self.node(Op::Force, variable, None)
        } else {
            variable
        }
    }

    fn define(&mut self, (slot, hint, mut value): (Slot, Hint, DraftId), body: DraftId) -> DraftId {
        if self.calculus != Calculus::Stlc {
            value = self.node(Op::Thunk, value, None);
        }
        if self.calculus == Calculus::Polarized {
            let (first, scope) = (
                self.node(Op::Ret, value, None),
                self.draft(Op::NegHyp, slot, hint, [Some(body), None]),
            );
            return self.node(Op::Bind, first, Some(scope));
        }
        let scope = self.draft(Op::Hyp, slot, hint, [Some(body), None]);
        let function = self.node(Op::Abs, scope, None);
        self.node(Op::App, function, Some(value))
    }
}

impl Expr {
    /// An equivalent term that has each repeated part of at least `min_size` nodes once, unless
    /// there are too many different parts.
    pub fn shared(&self, calculus: Calculus, context: Level, min_size: usize) -> Option<Expr> {
        share(self, calculus, context, min_size)
    }
}

fn share(expr: &Expr, calculus: Calculus, context: Level, min_size: usize) -> Option<Expr> {
    let is_term = |op: Op| !op.is_pattern() && (calculus == Calculus::Stlc || !op.is_value());
    let mut parts = parts(expr, context.0).filter(|_| is_term(expr.op()))?;
    pass_on_uses(&mut parts, is_term);
    let mut sharer = Sharer { calculus, drafts: Vec::new(), slots: Slots(context.0) };
    // By level, the slot of each variable in scope; by reach, the home of each part.
    let mut scope: Vec<Slot> = (0..context.0).map(Slot).collect();
    let mut homes = vec![HomeId(0); context.0 as usize + 1];
    let mut lets: Vec<Vec<(Slot, Hint, DraftId)>> = vec![Vec::new()];
    let (mut named, mut built) = (FxHashMap::default(), Vec::new());
    let mut todo =
        vec![Step::Close(HomeId(0)), Step::Visit(PartId(parts.len() as u32 - 1), context.0, None)];
    while let Some(step) = todo.pop().filter(|_| sharer.drafts.len() < 8 * MAX_PARTS) {
        match step {
            Step::Visit(id, depth, pattern) => {
                let part = &parts[id.0 as usize];
                if let Some(outer) = pattern.filter(|_| !part.op.is_pattern()) {
                    homes.truncate(outer as usize + 1);
                    homes.resize(depth as usize + 1, HomeId(lets.len()));
                    todo.push(Step::Close(HomeId(lets.len())));
                    lets.push(Vec::new());
                }
                if part.uses > 1 && part.size >= min_size && is_term(part.op) {
                    let home = homes[part.reach.0[0] as usize];
                    if let Some(&slot) = named.get(&(id, home)) {
                        built.push(sharer.mention(slot));
                        continue;
                    }
                    todo.push(Step::Name(id, home));
                }
                let slot = if part.op.is_variable() {
                    scope[part.level as usize]
                } else {
                    sharer.slots.fresh()
                };
                if part.op.binds() {
                    scope.truncate(depth as usize);
                    scope.push(slot);
                }
                todo.push(Step::Build(id, slot));
                let pattern = part.op.is_pattern().then(|| pattern.unwrap_or(depth));
                let visit =
                    |&child| Step::Visit(child, depth + u32::from(part.op.binds()), pattern);
                todo.extend(part.children.iter().flatten().rev().map(visit));
            }
            Step::Build(id, slot) => {
                let part = &parts[id.0 as usize];
                let [second, first] = [1, 0].map(|n| part.children[n].and_then(|_| built.pop()));
                built.push(sharer.draft(part.op, slot, part.hint.clone(), [first, second]));
            }
            Step::Name(id, home) => {
                let slot = sharer.slots.fresh();
                named.insert((id, home), slot);
                lets[home.0].push((slot, Some(format!("s{}", named.len()).into()), built.pop()?));
                built.push(sharer.mention(slot));
            }
            Step::Close(home) => {
                let (body, definitions) = (built.pop()?, std::mem::take(&mut lets[home.0]));
                built.push(
                    definitions
                        .into_iter()
                        .rfold(body, |body, definition| sharer.define(definition, body)),
                );
            }
        }
    }
    let root = built.pop().filter(|_| todo.is_empty())?;
    Some(expand(context, root, |DraftId(id), out| {
        let (op, slot, hint, children) = &sharer.drafts[id];
        out.push(match op {
            _ if op.binds() => Piece::Binder(*op, *slot, hint.clone()),
            _ if op.is_variable() => Piece::Variable(*op, *slot),
            _ => Piece::Op(*op),
        });
        out.extend(children.iter().flatten().copied().map(Piece::Later));
    }))
}
