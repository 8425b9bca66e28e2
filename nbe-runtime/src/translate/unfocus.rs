//! The polarized calculus to CBPV: a pattern tree becomes a variable and the splits of it.

use super::{Source, translated};
use crate::syntax::Piece::{Later, Op as Node};
use crate::syntax::{Calculus, Hint, Judgement, Op, Piece, Pos, Scoped, Slot, expand};
use rustc_hash::FxHashMap;

/// A place in a table of lists of variables.
#[derive(Clone, Copy)]
struct List(usize);

/// A subterm, and the variables that its pattern tree has yet to match.
type Task = (Pos, Option<List>);

struct Unfocus<'a> {
    source: Source<'a>,
    lists: Vec<(Slot, Option<List>)>,
    /// The variable that each `hyp` turned out to name.
    named: FxHashMap<Slot, Slot>,
}

pub fn unfocus(judgement: &Judgement) -> Judgement {
    let term = Scoped::new(&judgement.expr);
    let mut unfocus = Unfocus {
        source: Source::new(judgement, &term),
        lists: Vec::new(),
        named: FxHashMap::default(),
    };
    let expr = expand(judgement.depth(), (Pos::ROOT, None), |(pos, pending), out| match pending {
        Some(list) => unfocus.pattern(pos, list, out),
        None => unfocus.term(pos, out),
    });
    translated(judgement, Calculus::Cbpv, Clone::clone, expr, judgement.ty.clone())
}

impl Unfocus<'_> {
    fn term(&mut self, pos: Pos, out: &mut Vec<Piece<Task>>) {
        match self.source.term.op(pos) {
            op if op.is_variable() => {
                let slot = self.source.slot_used_at(pos);
                out.extend((op == Op::NegVar).then_some(Node(Op::Force)));
                out.push(Piece::Variable(Op::Var, self.named.get(&slot).copied().unwrap_or(slot)));
            }
            op if op.is_pattern() => self.bind::<1>(pos, None, out),
            _ => self.source.keep(pos, |child| (child, None), out),
        }
    }

    /// Binds `N` variables for the tree at `pos` to match, before those of `rest`.
    fn bind<const N: usize>(&mut self, pos: Pos, rest: Option<List>, out: &mut Vec<Piece<Task>>) {
        let slots = [(); N].map(|()| self.source.slots.fresh());
        out.extend((0..N).map(|n| Piece::Binder(Op::Hyp, slots[n], self.name_of(pos, n))));
        let pending = slots.into_iter().rfold(rest, |rest, slot| {
            self.lists.push((slot, rest));
            Some(List(self.lists.len() - 1))
        });
        out.push(Later((pos, pending)));
    }

    /// The name that the tree at `pos` gives to the value it matches after `earlier` others.
    fn name_of(&self, pos: Pos, mut earlier: usize) -> Option<Hint> {
        const LOOKAHEAD: u32 = 64;
        for pos in (pos.0..pos.0 + LOOKAHEAD).map(Pos) {
            earlier = match self.source.term.op(pos) {
                _ if earlier == 0 => return self.source.term.hint(pos),
                Op::Split2 => earlier + 1,
                Op::Branch2 => earlier,
                Op::Branch0 => break,
                _ => earlier - 1,
            };
        }
        None
    }

    fn pattern(&mut self, pos: Pos, list: List, out: &mut Vec<Piece<Task>>) {
        let (variable, rest) = self.lists[list.0];
        let op = self.source.term.op(pos);
        if op.binds() || op == Op::Split0 {
            self.named.insert(self.source.slot_bound_at(pos), variable);
            return out.push(Later((pos.first(), rest)));
        }
        out.extend([Node(Op::Match), Piece::Variable(Op::Var, variable), Node(op)]);
        for child in self.source.term.children(pos) {
            if op == Op::Split2 {
                self.bind::<2>(child, rest, out)
            } else {
                self.bind::<1>(child, rest, out)
            }
        }
    }
}
