//! A term as an array of words in prefix order: what the normalizer and every pass write.

use super::{Hint, Index, Level, Name, Op};
use crate::primitive::Integer;
use std::sync::OnceLock;

/// A place in a [`Flat`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pos(pub u32);

impl Pos {
    /// The first word.
    pub const ROOT: Pos = Pos(0);

    /// The place in an array that has an entry for each word.
    pub fn at(self) -> usize {
        self.0 as usize
    }

    /// The next word, which is the first child if there is one.
    pub fn first(self) -> Pos {
        Pos(self.0 + 1)
    }
}

/// A place in a table of names, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HintId(u32);

impl HintId {
    pub const ANONYMOUS: HintId = HintId(0);

    pub fn add(table: &mut Vec<Hint>, hint: Option<&Hint>) -> HintId {
        let Some(name) = hint else { return HintId::ANONYMOUS };
        table.push(name.clone());
        HintId(table.len() as u32)
    }

    pub fn lookup(self, table: &[Hint]) -> Option<&Hint> {
        table.get((self.0 as usize).checked_sub(1)?)
    }
}

/// An [`Op`] with the index of a variable or the name of a binder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word(u32);

impl Word {
    /// Indices and name handles stay below this.
    pub const PAYLOADS: u32 = 1 << (32 - Op::BITS);

    pub const fn plain(op: Op) -> Word {
        Word(op.to_bits())
    }

    pub fn variable(op: Op, index: Index) -> Word {
        Word(op.to_bits() | index.0 << Op::BITS)
    }

    pub fn binder(op: Op, name: HintId) -> Word {
        Word(op.to_bits() | name.0 << Op::BITS)
    }

    pub fn link(target: Pos) -> Word {
        Word(Op::Link.to_bits() | target.0 << Op::BITS)
    }

    pub fn op(self) -> Op {
        Op::from_bits(self.0)
    }

    /// Zero unless the word is a variable.
    pub fn index(self) -> Index {
        Index(if self.op().is_variable() { self.0 >> Op::BITS } else { 0 })
    }

    pub fn name(self) -> HintId {
        HintId(if self.op().is_named() { self.0 >> Op::BITS } else { 0 })
    }

    pub fn same_up_to_names(self, other: Word) -> bool {
        self == other || (self.op().is_named() && self.op() == other.op())
    }
}

/// The value of the literal that `ops` begin with, if they do.
pub(super) fn read_literal(mut ops: impl Iterator<Item = Op>) -> Option<Integer> {
    let Op::Literal(lowest) = ops.next()? else { return None };
    let higher = ops.map_while(|op| if let Op::Limb(limb) = op { Some(limb) } else { None });
    let limbs: Vec<_> = [lowest].into_iter().chain(higher).collect();
    limbs.into_iter().rfold(None, |higher, limb| Some(Integer::with_limb(limb, higher)))
}

/// Sharing lets a few constructor calls describe more nodes than a pass could write.
pub fn assert_writable(nodes: usize) {
    let limit = Word::PAYLOADS as usize;
    assert!(nodes < limit, "term too large: written out, it exceeds the limit of {limit} nodes");
}

/// A term in prefix order. Only an `Expr` reads one that has links.
pub struct Flat {
    words: Vec<Word>,
    names: Vec<Hint>,
    /// Where each subterm ends. Comparing, hashing and evaluating do without it.
    ends: OnceLock<Vec<Pos>>,
    has_links: bool,
    /// For each word, whether a link leads to it.
    targets: OnceLock<Vec<bool>>,
}

impl Flat {
    pub(crate) fn new(words: Vec<Word>, names: Vec<Hint>) -> Flat {
        Flat::linked(words, names, false)
    }

    pub(crate) fn linked(words: Vec<Word>, names: Vec<Hint>, has_links: bool) -> Flat {
        Flat { words, names, ends: OnceLock::new(), has_links, targets: OnceLock::new() }
    }

    pub(super) fn has_links(&self) -> bool {
        self.has_links
    }

    /// Where the link at `pos` leads, or `pos` if it is no link.
    pub(super) fn resolve(&self, mut pos: Pos) -> Pos {
        while self.op(pos) == Op::Link {
            pos = Pos(self.words[pos.at()].0 >> Op::BITS);
        }
        pos
    }

    pub(super) fn is_target(&self, pos: Pos) -> bool {
        let find = || {
            let mut targets = vec![false; self.words.len()];
            for link in self.positions().filter(|&pos| self.op(pos) == Op::Link) {
                targets[self.resolve(link).at()] = true;
            }
            targets
        };
        self.has_links && self.targets.get_or_init(find)[pos.at()]
    }

    pub(crate) fn words(&self) -> &[Word] {
        &self.words
    }

    /// Every position, parents before children.
    pub fn positions(&self) -> impl DoubleEndedIterator<Item = Pos> + use<> {
        (0..self.words.len() as u32).map(Pos)
    }

    pub(crate) fn subterm(&self, pos: Pos) -> &[Word] {
        if pos == Pos::ROOT { &self.words } else { &self.words[pos.at()..self.end(pos).at()] }
    }

    /// The constructor at `pos`.
    pub fn op(&self, pos: Pos) -> Op {
        self.words[pos.at()].op()
    }

    /// The index of the variable at `pos`, or 0.
    pub fn index(&self, pos: Pos) -> Index {
        self.words[pos.at()].index()
    }

    pub(crate) fn hint_of(&self, word: Word) -> Option<&Hint> {
        word.name().lookup(&self.names)
    }

    /// How the node at `pos` was written, if that is known.
    pub fn hint(&self, pos: Pos) -> Option<Hint> {
        self.hint_of(self.words[pos.at()]).cloned()
    }

    /// The name of the variable that the node at `pos` binds, if it has one.
    pub fn name(&self, pos: Pos) -> Option<&Name> {
        self.hint_of(self.words[pos.at()])?.variable()
    }

    /// The value of the term at `pos`, if it is a literal.
    pub fn number(&self, pos: Pos) -> Option<Integer> {
        read_literal(self.words[pos.at()..].iter().map(|word| word.op()))
    }

    /// The second child of the node at `pos`.
    pub fn second(&self, pos: Pos) -> Pos {
        self.end(pos.first())
    }

    /// The children of the node at `pos`.
    pub fn children(&self, pos: Pos) -> impl DoubleEndedIterator<Item = Pos> {
        (0..self.op(pos).arity()).map(move |n| if n == 0 { pos.first() } else { self.second(pos) })
    }

    /// The first position after the subterm at `pos`.
    pub fn end(&self, pos: Pos) -> Pos {
        self.ends.get_or_init(|| {
            let mut ends = vec![Pos::ROOT; self.words.len()];
            for pos in self.positions().rev() {
                ends[pos.at()] = (0..self.op(pos).arity()).fold(pos.first(), |at, _| ends[at.at()]);
            }
            ends
        })[pos.at()]
    }
}

/// Writes a term in prefix order, and knows how many binders surround the next word.
#[derive(Default)]
pub struct Builder {
    words: Vec<Word>,
    names: Vec<Hint>,
    depth: Level,
    /// The depth of each second child that has not begun.
    waiting: Vec<Level>,
}

impl Builder {
    pub fn under(depth: Level) -> Builder {
        Builder { depth, ..Builder::default() }
    }

    pub fn depth(&self) -> Level {
        self.depth
    }

    pub fn push(&mut self, op: Op, index: Index, name: Option<&Hint>) {
        assert_writable(self.words.len().max(index.0 as usize));
        self.words.push(match op {
            _ if op.is_named() => Word::binder(op, HintId::add(&mut self.names, name)),
            _ => Word::variable(op, index),
        });
        match op.arity() {
            0 => self.depth = self.waiting.pop().unwrap_or_default(),
            1 if op.binds() => self.depth = self.depth.next(),
            1 => {}
            _ => self.waiting.push(self.depth),
        }
    }

    pub fn finish(self) -> Flat {
        Flat::new(self.words, self.names)
    }
}
