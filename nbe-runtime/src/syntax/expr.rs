//! A core term: linked nodes where constructors built it, a flat array where a pass wrote it.

use super::{Builder, Flat, Hint, Index, Name, Op, Pos, Word};
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// Building a node and taking a child both cost O(1). Equality ignores the names of binders.
#[derive(Clone)]
pub struct Expr(Repr);

#[derive(Clone)]
enum Repr {
    Linked(Arc<Node>),
    Flat(Arc<Flat>, Pos),
}

struct Node {
    op: Op,
    index: Index,
    name: Hint,
    children: [Option<Expr>; 2],
}

impl From<Flat> for Expr {
    fn from(flat: Flat) -> Expr {
        Expr(Repr::Flat(Arc::new(flat), Pos::ROOT))
    }
}

impl Expr {
    fn linked(op: Op, index: Index, name: Hint, children: [Option<Expr>; 2]) -> Expr {
        Expr(Repr::Linked(Arc::new(Node { op, index, name, children })))
    }

    pub fn variable(op: Op, index: Index) -> Expr {
        Expr::linked(op, index, None, [None, None])
    }

    pub fn leaf(op: Op) -> Expr {
        Expr::variable(op, Index(0))
    }

    pub fn unary(op: Op, child: Expr) -> Expr {
        Expr::binder(op, None, child)
    }

    pub fn binder(op: Op, name: Hint, body: Expr) -> Expr {
        Expr::linked(op, Index(0), name, [Some(body), None])
    }

    pub fn binary(op: Op, first: Expr, second: Expr) -> Expr {
        Expr::linked(op, Index(0), None, [Some(first), Some(second)])
    }

    /// `λx. body`
    pub fn lam(x: Hint, body: Expr) -> Expr {
        Expr::unary(Op::Abs, Expr::binder(Op::Hyp, x, body))
    }

    pub fn abort(scrutinee: Expr) -> Expr {
        Expr::binary(Op::Match, scrutinee, Expr::leaf(Op::Branch0))
    }

    pub fn case(scrutinee: Expr, left: (Hint, Expr), right: (Hint, Expr)) -> Expr {
        let [left, right] = [left, right].map(|(x, body)| Expr::binder(Op::Hyp, x, body));
        Expr::binary(Op::Match, scrutinee, Expr::binary(Op::Branch2, left, right))
    }

    /// `let (x, y) = scrutinee in body`
    pub fn split(scrutinee: Expr, [x, y]: [Hint; 2], body: Expr) -> Expr {
        let scope = Expr::binder(Op::Hyp, x, Expr::binder(Op::Hyp, y, body));
        Expr::binary(Op::Match, scrutinee, Expr::unary(Op::Split2, scope))
    }

    /// `let x <- first in body`
    pub fn bind(first: Expr, x: Hint, body: Expr) -> Expr {
        Expr::binary(Op::Bind, first, Expr::binder(Op::Hyp, x, body))
    }

    pub fn op(&self) -> Op {
        match &self.0 {
            Repr::Linked(node) => node.op,
            Repr::Flat(flat, pos) => flat.op(*pos),
        }
    }

    pub fn index(&self) -> Index {
        match &self.0 {
            Repr::Linked(node) => node.index,
            Repr::Flat(flat, pos) => flat.index(*pos),
        }
    }

    pub fn hint(&self) -> Hint {
        match &self.0 {
            Repr::Linked(node) => node.name.clone(),
            Repr::Flat(flat, pos) => flat.hint(*pos),
        }
    }

    pub fn first(&self) -> Expr {
        self.child(0)
    }

    pub fn second(&self) -> Expr {
        self.child(1)
    }

    fn child(&self, n: usize) -> Expr {
        let child = match &self.0 {
            Repr::Linked(node) => node.children[n].clone(),
            Repr::Flat(flat, pos) => {
                flat.children(*pos).nth(n).map(|pos| Expr(Repr::Flat(flat.clone(), pos)))
            }
        };
        child.expect("the constructor has this child")
    }

    /// Identifies the subterm, if it may be reached along several paths.
    fn shared_address(&self) -> Option<(*const (), Pos)> {
        match &self.0 {
            Repr::Linked(node) if Arc::strong_count(node) == 1 => None,
            Repr::Linked(node) => Some((Arc::as_ptr(node).cast(), Pos::ROOT)),
            Repr::Flat(flat, pos) => Some((Arc::as_ptr(flat).cast(), *pos)),
        }
    }

    /// Computes bottom-up, visiting a shared subterm once. `blank` fills in for absent children.
    pub fn fold<T: Copy>(
        &self,
        blank: T,
        mut combine: impl FnMut(Op, Index, Option<&Name>, [T; 2]) -> T,
    ) -> T {
        // The first child's result ends up on top of the second's.
        let mut reduce = |results: &mut Vec<T>, op: Op, index, name: Option<&Name>| {
            let mut children = [blank; 2];
            for child in &mut children[..op.arity()] {
                *child = results.pop().expect("children come first");
            }
            results.push(combine(op, index, name, children));
        };
        let mut known = FxHashMap::default();
        let mut results = Vec::new();
        let mut todo = vec![(self, false)];
        while let Some((expr, children_done)) = todo.pop() {
            let address = expr.shared_address().filter(|_| !todo.is_empty());
            if let Some(&result) = address.and_then(|address| known.get(&address)) {
                results.push(result);
                continue;
            }
            match &expr.0 {
                Repr::Linked(node) if !children_done => {
                    todo.push((expr, true));
                    todo.extend(node.children.iter().flatten().map(|child| (child, false)));
                    continue;
                }
                Repr::Linked(node) => reduce(&mut results, node.op, node.index, node.name.as_ref()),
                Repr::Flat(flat, pos) => {
                    for &word in flat.subterm(*pos).iter().rev() {
                        reduce(&mut results, word.op(), word.index(), flat.name_of(word));
                    }
                }
            }
            if let (Some(address), Some(&result)) = (address, results.last()) {
                known.insert(address, result);
            }
        }
        results[0]
    }

    /// Rebuilds the term bottom-up, passing each new node through `rule`.
    pub fn rewrite(&self, mut rule: impl FnMut(Expr) -> Expr) -> Expr {
        let mut built: Vec<Expr> = Vec::new();
        let root = self.fold(usize::MAX, |op, index, name, children| {
            let children = children.map(|child| built.get(child).cloned());
            built.push(rule(Expr::linked(op, index, name.cloned(), children)));
            built.len() - 1
        });
        built.swap_remove(root)
    }

    /// The number of term constructors; patterns do not count.
    pub fn size(&self) -> usize {
        self.fold(0, |op, _, _, [first, second]: [usize; 2]| {
            first.saturating_add(second).saturating_add(usize::from(!op.is_pattern()))
        })
    }

    /// Sharing lets a few constructor calls describe more nodes than a pass could write.
    pub fn assert_writable(nodes: usize) {
        let limit = Word::PAYLOADS as usize;
        assert!(
            nodes < limit,
            "term too large: written out, it exceeds the limit of {limit} nodes"
        );
    }

    /// The same term as one array, with its sharing written out.
    pub fn flatten(&self) -> Arc<Flat> {
        if let Repr::Flat(flat, Pos::ROOT) = &self.0 {
            return flat.clone();
        }
        Expr::assert_writable(self.size());
        let mut builder = Builder::default();
        let mut todo = vec![self];
        while let Some(expr) = todo.pop() {
            match &expr.0 {
                Repr::Linked(node) => {
                    builder.push(node.op, node.index, node.name.as_ref());
                    todo.extend(node.children.iter().rev().flatten());
                }
                Repr::Flat(flat, pos) => {
                    for &word in flat.subterm(*pos) {
                        builder.push(word.op(), word.index(), flat.name_of(word));
                    }
                }
            }
        }
        Arc::new(builder.finish())
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        let mut seen = FxHashSet::default();
        let mut todo = vec![(self.clone(), other.clone())];
        while let Some((left, right)) = todo.pop() {
            // The clone in hand counts as one owner, and the parent as another.
            let shared = |expr: &Expr| match &expr.0 {
                Repr::Linked(node) => Arc::strong_count(node) > 2,
                Repr::Flat(..) => false,
            };
            let addresses = (left.shared_address(), right.shared_address());
            if (shared(&left) || shared(&right)) && !seen.insert(addresses) {
                continue;
            }
            if let (Repr::Flat(a, i), Repr::Flat(b, j)) = (&left.0, &right.0) {
                let (a, b) = (a.subterm(*i), b.subterm(*j));
                if a.len() != b.len() || !a.iter().zip(b).all(|(a, b)| a.same_up_to_names(*b)) {
                    return false;
                }
            } else if (left.op(), left.index()) == (right.op(), right.index()) {
                todo.extend((0..left.op().arity()).map(|n| (left.child(n), right.child(n))));
            } else {
                return false;
            }
        }
        true
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mix = |hash: u64, word: u64| {
            (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
        };
        state.write_u64(self.fold(1, |op, index, _, [first, second]| {
            mix(mix(mix(op as u64, u64::from(index.0) << 8), first), second)
        }));
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        fn unlink(node: &mut Node, orphans: &mut Vec<Node>) {
            for child in &mut node.children {
                if let Some(Expr(Repr::Linked(child))) = child.take() {
                    orphans.extend(Arc::into_inner(child));
                }
            }
        }
        let mut orphans = Vec::new();
        unlink(self, &mut orphans);
        while let Some(mut node) = orphans.pop() {
            unlink(&mut node, &mut orphans);
        }
    }
}
