//! Naming the repeated parts of a term with `let`s, for a reader or so that they are evaluated once.
//!
//! Each `let` stands just under the innermost binder that its part mentions.

use super::{Calculus, DraftId, Drafts, Expr, Hint, Level, Op, Slot};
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
    hint: Option<Hint>,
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
            let id = *by_content.entry((op, level, at.hint(), children)).or_insert_with(|| {
                let (mut size, mut reach) = (usize::from(op.is_term()), Reach::default());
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
                    hint: at.hint().cloned(),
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

/// The body of a binder, where `let`s can go.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct HomeId(usize);

enum Task {
    /// A part at a depth, in a pattern that began at the other depth.
    Visit(PartId, u32, Option<u32>),
    Build(PartId, Slot),
    Name(PartId, HomeId),
    Close(HomeId),
}

/// A use of the part that `slot` names.
fn mention(drafts: &mut Drafts, calculus: Calculus, slot: Slot) -> DraftId {
    let variable = drafts.with_slot(
        if calculus == Calculus::Polarized { Op::NegVar } else { Op::Var },
        slot,
        &[],
    );
    if calculus == Calculus::Cbpv { drafts.node(Op::Force, &[variable]) } else { variable }
}

/// `body`, in which `slot` names the part `value`.
fn define(
    drafts: &mut Drafts,
    calculus: Calculus,
    (slot, value): (Slot, DraftId),
    body: DraftId,
) -> DraftId {
    let value = if calculus == Calculus::Stlc { value } else { drafts.node(Op::Thunk, &[value]) };
    if calculus != Calculus::Polarized {
        return drafts.let_in(slot, value, body);
    }
    let parts = [drafts.node(Op::Ret, &[value]), drafts.with_slot(Op::NegHyp, slot, &[body])];
    drafts.node(Op::Bind, &parts)
}

impl Expr {
    /// An equivalent term that has each repeated part of at least `min_size` nodes once, unless
    /// there are too many different parts.
    pub fn shared(&self, calculus: Calculus, context: Level, min_size: usize) -> Option<Expr> {
        share(self, calculus, context, min_size)
    }
}

fn share(expr: &Expr, calculus: Calculus, context: Level, min_size: usize) -> Option<Expr> {
    let is_term = |op: Op| op.is_term() && (calculus == Calculus::Stlc || !op.is_value());
    let mut parts = parts(expr, context.0).filter(|_| is_term(expr.op()))?;
    pass_on_uses(&mut parts, is_term);
    let mut drafts = Drafts::under(context);
    // By level, the slot of each variable in scope; by reach, the home of each part.
    let mut scope: Vec<Slot> = (0..context.0).map(Slot).collect();
    let mut homes = vec![HomeId(0); context.0 as usize + 1];
    let mut lets: Vec<Vec<(Slot, DraftId)>> = vec![Vec::new()];
    let (mut named, mut built) = (FxHashMap::default(), Vec::new());
    let mut todo =
        vec![Task::Close(HomeId(0)), Task::Visit(PartId(parts.len() as u32 - 1), context.0, None)];
    while let Some(step) = todo.pop().filter(|_| drafts.count() < 8 * MAX_PARTS) {
        match step {
            Task::Visit(id, depth, pattern) => {
                let part = &parts[id.0 as usize];
                if let Some(outer) = pattern.filter(|_| !part.op.is_pattern()) {
                    homes.truncate(outer as usize + 1);
                    homes.resize(depth as usize + 1, HomeId(lets.len()));
                    todo.push(Task::Close(HomeId(lets.len())));
                    lets.push(Vec::new());
                }
                if part.uses > 1 && part.size >= min_size && is_term(part.op) {
                    let home = homes[part.reach.0[0] as usize];
                    if let Some(&slot) = named.get(&(id, home)) {
                        built.push(mention(&mut drafts, calculus, slot));
                        continue;
                    }
                    todo.push(Task::Name(id, home));
                }
                let slot = if part.op.is_variable() {
                    scope[part.level as usize]
                } else if part.op.binds() {
                    drafts.slot(part.hint.clone())
                } else {
                    Slot(0)
                };
                if part.op.binds() {
                    scope.truncate(depth as usize);
                    scope.push(slot);
                }
                todo.push(Task::Build(id, slot));
                let pattern = part.op.is_pattern().then(|| pattern.unwrap_or(depth));
                let visit =
                    |&child| Task::Visit(child, depth + u32::from(part.op.binds()), pattern);
                todo.extend(part.children.iter().flatten().rev().map(visit));
            }
            Task::Build(id, slot) => {
                let part = &parts[id.0 as usize];
                let children = built.split_off(built.len() - part.op.arity());
                built.push(drafts.with_slot(part.op, slot, &children));
            }
            Task::Name(id, home) => {
                let slot = drafts.slot(Hint::named(format!("s{}", named.len() + 1)));
                named.insert((id, home), slot);
                lets[home.0].push((slot, built.pop()?));
                built.push(mention(&mut drafts, calculus, slot));
            }
            Task::Close(home) => {
                let (body, definitions) = (built.pop()?, std::mem::take(&mut lets[home.0]));
                built.push(definitions.into_iter().rfold(body, |body, definition| {
                    define(&mut drafts, calculus, definition, body)
                }));
            }
        }
    }
    let root = built.pop().filter(|_| todo.is_empty())?;
    Some(drafts.finish(context, root))
}
