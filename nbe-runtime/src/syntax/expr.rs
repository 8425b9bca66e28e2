//! A core term. It is stored as linked nodes if constructors built it, and as a flat array if a pass wrote
//! it. One term can have parts of both kinds.

use super::flat::{assert_writable, read_literal};
use super::ops::Ops;
use super::{Builder, Flat, Hint, Index, Op, Pos, Word};
use crate::primitive::Integer;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Building a node and taking a child both cost O(1). Equality ignores the names of binders.
#[derive(Clone)]
pub struct Expr(Repr);

#[derive(Clone)]
enum Repr {
    /// With the index of a variable, or what a literal carries.
    Leaf(Ops, u32),
    Linked(Ops, Arc<Parent>),
    Flat(Arc<Flat>, Pos),
}

/// A program can build millions of these, so they are kept small.
pub struct Parent {
    name: Option<Box<Hint>>,
    /// What its constructor carries, such as the bits of a literal.
    carried: u32,
    children: [Option<Expr>; 2],
}

impl From<Flat> for Expr {
    fn from(flat: Flat) -> Expr {
        Arc::new(flat).into()
    }
}

impl From<Arc<Flat>> for Expr {
    fn from(flat: Arc<Flat>) -> Expr {
        Expr(Repr::Flat(flat, Pos::ROOT))
    }
}

impl Expr {
    pub fn linked(
        op: Op,
        index: Index,
        name: Option<Hint>,
        mut children: [Option<Expr>; 2],
    ) -> Expr {
        if name.is_none()
            && let [Some(Expr(Repr::Leaf(ops, _) | Repr::Linked(ops, _))), None] = &mut children
            && let Some(wrapped) = ops.inside(op)
        {
            *ops = wrapped;
            return children[0].take().expect("it has just matched");
        }
        let carried = op.to_bits() >> Op::BITS;
        Expr(match children {
            [None, None] if name.is_none() => Repr::Leaf(Ops::new(op), index.0 | carried),
            _ => Repr::Linked(
                Ops::new(op),
                Arc::new(Parent { name: name.map(Box::new), carried, children }),
            ),
        })
    }

    /// The tuple of the `count` terms that stand one after another in `flat`.
    pub fn forest(flat: Flat, count: usize) -> Expr {
        let flat = Arc::new(flat);
        let starts = std::iter::successors(Some(Pos::ROOT), |&pos| {
            flat.words().get(pos.at()).map(|_| flat.end(pos))
        });
        let terms = starts.take(count).map(|pos| Expr(Repr::Flat(flat.clone(), flat.resolve(pos))));
        terms.fold(Expr::leaf(Op::Unit), |rest, term| Expr::binary(Op::Pair, term, rest))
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

    pub fn binder(op: Op, name: Option<Hint>, body: Expr) -> Expr {
        Expr::linked(op, Index(0), name, [Some(body), None])
    }

    pub fn binary(op: Op, first: Expr, second: Expr) -> Expr {
        Expr::linked(op, Index(0), None, [Some(first), Some(second)])
    }

    /// `λx. body`
    pub fn lam(x: Option<Hint>, body: Expr) -> Expr {
        Expr::unary(Op::Abs, Expr::binder(Op::Hyp, x, body))
    }

    /// `let x = bound in body`
    pub fn let_in(x: Option<Hint>, bound: Expr, body: Expr) -> Expr {
        Expr::linked(Op::App, Index(0), Some(Hint::Let), [Some(Expr::lam(x, body)), Some(bound)])
    }

    /// The variable with this index.
    pub fn var(index: usize) -> Expr {
        Expr::variable(Op::Var, Index(index as u32))
    }

    /// `function` applied to each of `arguments` in turn.
    pub fn call(function: Expr, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        arguments.into_iter().fold(function, |call, argument| Expr::binary(Op::App, call, argument))
    }

    /// `body` as a function of its `count` innermost variables.
    pub fn lambdas(count: usize, body: Expr) -> Expr {
        (0..count).fold(body, |body, _| Expr::lam(None, body))
    }

    /// `if test then yes else no`. It is a call, so that no part comes under a new binder.
    pub fn choose(test: Expr, yes: Expr, no: Expr) -> Expr {
        Expr::call(
            Expr::lambdas(3, Expr::case(Expr::var(2), (None, Expr::var(2)), (None, Expr::var(1)))),
            [test, yes, no],
        )
    }

    pub fn boolean(value: bool) -> Expr {
        let op = if value { Op::Inl } else { Op::Inr };
        Expr::linked(op, Index(0), Some(Hint::Bool), [Some(Expr::leaf(Op::Unit)), None])
    }

    pub fn literal(number: Integer) -> Expr {
        let words: Vec<_> = Op::spell(number).collect();
        let wrap = |higher, op| Some(Expr::linked(op, Index(0), None, [higher, None]));
        words.into_iter().rfold(None, wrap).expect("a literal has a word")
    }

    /// Its value, if it is a literal.
    pub fn number(&self) -> Option<Integer> {
        read_literal(
            std::iter::successors(Some(self.cursor()), |at| at.children().next()).map(Cursor::op),
        )
    }

    /// Whether any node has a constructor that `is_wanted`.
    pub fn has(&self, is_wanted: impl Fn(Op) -> bool) -> bool {
        self.fold(false, |op, _, _, [first, second]| first || second || is_wanted(op))
    }

    pub fn abort(scrutinee: Expr) -> Expr {
        Expr::binary(Op::Match, scrutinee, Expr::leaf(Op::Branch0))
    }

    pub fn case(scrutinee: Expr, left: (Option<Hint>, Expr), right: (Option<Hint>, Expr)) -> Expr {
        let [left, right] = [left, right].map(|(x, body)| Expr::binder(Op::Hyp, x, body));
        Expr::binary(Op::Match, scrutinee, Expr::binary(Op::Branch2, left, right))
    }

    /// `let (x, y) = scrutinee in body`
    pub fn split(scrutinee: Expr, [x, y]: [Option<Hint>; 2], body: Expr) -> Expr {
        let scope = Expr::binder(Op::Hyp, x, Expr::binder(Op::Hyp, y, body));
        Expr::binary(Op::Match, scrutinee, Expr::unary(Op::Split2, scope))
    }

    /// `let x <- first in body`
    pub fn bind(first: Expr, x: Option<Hint>, body: Expr) -> Expr {
        Expr::binary(Op::Bind, first, Expr::binder(Op::Hyp, x, body))
    }

    pub fn cursor(&self) -> Cursor<'_> {
        match &self.0 {
            Repr::Leaf(ops, index) => Cursor::Leaf(*ops, *index),
            Repr::Linked(ops, node) => Cursor::Linked(*ops, node),
            Repr::Flat(flat, pos) => Cursor::Flat { flat, pos: *pos, is_entry: true },
        }
    }

    pub fn op(&self) -> Op {
        self.cursor().op()
    }

    pub fn index(&self) -> Index {
        self.cursor().index()
    }

    pub fn hint(&self) -> Option<Hint> {
        self.cursor().hint().cloned()
    }

    pub fn first(&self) -> Expr {
        self.cursor().child(0).to_expr()
    }

    pub fn second(&self) -> Expr {
        self.cursor().child(1).to_expr()
    }

    /// Computes bottom-up, visiting a shared subterm once. `blank` fills in for absent children.
    pub fn fold<T: Copy>(
        &self,
        blank: T,
        mut combine: impl FnMut(Op, Index, Option<&Hint>, [T; 2]) -> T,
    ) -> T {
        // The first child's result ends up on top of the second's.
        let mut reduce = |results: &mut Vec<T>, op: Op, index, name: Option<&Hint>| {
            let mut children = [blank; 2];
            for child in &mut children[..op.arity()] {
                *child = results.pop().expect("children come first");
            }
            results.push(combine(op, index, name, children));
        };
        let mut known = FxHashMap::default();
        let mut results = Vec::new();
        let mut todo = vec![(self.cursor(), false)];
        while let Some((at, children_done)) = todo.pop() {
            let address = at.address().filter(|_| !todo.is_empty());
            if let Some(&result) = address.and_then(|address| known.get(&address)) {
                results.push(result);
                continue;
            }
            if let Some((flat, words)) = at.words() {
                for &word in words.iter().rev() {
                    reduce(&mut results, word.op(), word.index(), flat.hint_of(word));
                }
            } else if children_done {
                reduce(&mut results, at.op(), at.index(), at.hint());
            } else {
                todo.push((at, true));
                todo.extend(at.children().map(|child| (child, false)));
                continue;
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
            first.saturating_add(second).saturating_add(usize::from(op.is_term()))
        })
    }

    /// The same term as one array, with its sharing written out.
    pub fn flatten(&self) -> Arc<Flat> {
        if let Repr::Flat(flat, Pos::ROOT) = &self.0
            && !flat.has_links()
        {
            return flat.clone();
        }
        assert_writable(self.size());
        let mut builder = Builder::default();
        let mut todo = vec![self.cursor()];
        while let Some(at) = todo.pop() {
            if let Some((flat, words)) = at.words() {
                for &word in words {
                    builder.push(word.op(), word.index(), flat.hint_of(word));
                }
            } else {
                builder.push(at.op(), at.index(), at.hint());
                todo.extend(at.children().rev());
            }
        }
        Arc::new(builder.finish())
    }
}

/// Identifies a subterm for as long as its term lives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Address {
    Leaf(Ops, u32),
    Linked(Ops, usize),
    Flat(usize, Pos),
}

/// A borrowed place in an [`Expr`], which sees through links.
#[derive(Clone, Copy)]
pub enum Cursor<'a> {
    Leaf(Ops, u32),
    Linked(Ops, &'a Arc<Parent>),
    Flat { flat: &'a Arc<Flat>, pos: Pos, is_entry: bool },
}

impl<'a> Cursor<'a> {
    pub fn op(self) -> Op {
        match self {
            Cursor::Leaf(ops, carried) => ops.outermost(carried),
            Cursor::Linked(ops, node) => ops.outermost(node.carried),
            Cursor::Flat { flat, pos, .. } => flat.op(pos),
        }
    }

    pub fn index(self) -> Index {
        match self {
            Cursor::Leaf(ops, index) if ops.inner().is_none() && self.op().is_variable() => {
                Index(index)
            }
            Cursor::Leaf(..) | Cursor::Linked(..) => Index(0),
            Cursor::Flat { flat, pos, .. } => flat.index(pos),
        }
    }

    pub fn hint(self) -> Option<&'a Hint> {
        match self {
            Cursor::Linked(ops, node) if ops.inner().is_none() => node.name.as_deref(),
            Cursor::Leaf(..) | Cursor::Linked(..) => None,
            Cursor::Flat { flat, pos, .. } => flat.hint_of(flat.words()[pos.at()]),
        }
    }

    pub fn child(self, n: usize) -> Cursor<'a> {
        match self {
            Cursor::Leaf(ops, index) => {
                Cursor::Leaf(ops.inner().expect("the constructor has this child"), index)
            }
            Cursor::Linked(ops, node) if let Some(inner) = ops.inner() => {
                Cursor::Linked(inner, node)
            }
            Cursor::Linked(_, node) => {
                node.children[n].as_ref().expect("the constructor has this child").cursor()
            }
            Cursor::Flat { flat, pos, .. } => {
                let child = if n == 0 { pos.first() } else { flat.second(pos) };
                Cursor::Flat { flat, pos: flat.resolve(child), is_entry: false }
            }
        }
    }

    pub fn children(self) -> impl DoubleEndedIterator<Item = Cursor<'a>> {
        (0..self.op().arity()).map(move |n| self.child(n))
    }

    pub fn address_even_if_unshared(self) -> Address {
        match self {
            Cursor::Leaf(ops, index) => Address::Leaf(ops, index),
            Cursor::Linked(ops, node) => Address::Linked(ops, Arc::as_ptr(node).addr()),
            Cursor::Flat { flat, pos, .. } => Address::Flat(Arc::as_ptr(flat).addr(), pos),
        }
    }

    /// `None` if only one path leads here, or if there is nothing to share.
    pub fn address(self) -> Option<Address> {
        let may_be_shared = match self {
            Cursor::Leaf(..) => false,
            Cursor::Linked(_, node) => Arc::strong_count(node) > 1,
            Cursor::Flat { flat, pos, is_entry } => is_entry || flat.is_target(pos),
        };
        may_be_shared.then(|| self.address_even_if_unshared())
    }

    /// The whole subterm, if it is written out in one array.
    pub fn words(self) -> Option<(&'a Flat, &'a [Word])> {
        match self {
            Cursor::Flat { flat, pos, .. } if !flat.has_links() => Some((flat, flat.subterm(pos))),
            _ => None,
        }
    }

    pub fn to_expr(self) -> Expr {
        Expr(match self {
            Cursor::Leaf(ops, index) => Repr::Leaf(ops, index),
            Cursor::Linked(ops, node) => Repr::Linked(ops, node.clone()),
            Cursor::Flat { flat, pos, .. } => Repr::Flat(flat.clone(), pos),
        })
    }
}

impl Drop for Parent {
    fn drop(&mut self) {
        fn unlink(node: &mut Parent, orphans: &mut Vec<Parent>) {
            for child in &mut node.children {
                if let Some(Expr(Repr::Linked(_, child))) = child.take() {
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
