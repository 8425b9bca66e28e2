//! Making values without looking at what the term does with them.

use super::datum::{Datum, Node};
use super::sorts::{Sort, Sorts};
use crate::dice::Dice;
use crate::primitive::{IntType, Integer};
use crate::syntax::{Expr, Scoped, Side, TypeRef, functions_of};

impl Sorts {
    /// Builds a value of `sort` from the root down. Each node is made from a state, and gives one to each of its parts.
    fn unfold<S: Copy>(
        &self,
        sort: TypeRef,
        state: S,
        mut make: impl FnMut(TypeRef, S) -> (Node, [S; 2]),
    ) -> Datum {
        let (mut datum, mut waiting) = (Datum::new(), vec![(sort, state)]);
        while let Some((sort, state)) = waiting.pop() {
            let (node, [first, second]) = make(sort, state);
            match (&self[sort], node) {
                (&Sort::Pair(a, b), _) => {
                    waiting.push((b, second));
                    waiting.push((a, first));
                }
                (&Sort::Sum(a, b), Node::Inject(side)) => waiting.push((side.pick(a, b), first)),
                _ => {}
            }
            datum.push(node);
        }
        datum
    }

    /// The outermost node of the smallest value of `sort`, in which every number is `number`.
    fn plain(&self, sort: TypeRef, number: u64) -> Node {
        match self[sort] {
            Sort::Unit => Node::Unit,
            Sort::Pair(..) => Node::Pair,
            Sort::Sum(a, b) => Node::Inject(self.lesser(a, b)),
            Sort::Integer(ty) => Node::Number(Integer::wrapping(ty, number.into())),
            Sort::Atom(..) => Node::Number((number as usize).into()),
            Sort::Void => unreachable!("an empty type is never chosen"),
        }
    }

    /// It must have a value.
    pub fn smallest(&self, sort: TypeRef) -> Datum {
        self.unfold(sort, (), |sort, ()| (self.plain(sort, 0), [(); 2]))
    }

    /// The smallest value on one side of a sum, if it has any there.
    pub fn smallest_on(&self, side: Side, sum: TypeRef) -> Option<Datum> {
        let Sort::Sum(a, b) = self[sum] else { return None };
        (self.count(side.pick(a, b)) > 0)
            .then(|| [vec![Node::Inject(side)], self.smallest(side.pick(a, b))].concat())
    }

    /// The value at `place` among all those of the root, which are finitely many.
    pub fn nth(&self, place: u64) -> Datum {
        self.unfold(self.root, place, |sort, place| match self[sort] {
            Sort::Pair(_, b) => (Node::Pair, [place / self.count(b), place % self.count(b)]),
            Sort::Sum(a, _) if place < self.count(a) => (Node::Inject(Side::Left), [place; 2]),
            Sort::Sum(a, _) => (Node::Inject(Side::Right), [place - self.count(a); 2]),
            _ => (self.plain(sort, place), [0; 2]),
        })
    }
}

/// How the numbers of one value are chosen.
#[derive(Clone, Copy)]
enum Mood {
    Small,
    Extreme,
    /// Beside a literal of the term.
    Literal,
    /// With a random number of digits.
    Any,
    /// One of the others each time, or the number before it again.
    Mixed,
}

pub struct Generator<'a> {
    sorts: &'a Sorts,
    dice: Dice,
    literals: Vec<i128>,
    latest: u128,
}

impl<'a> Generator<'a> {
    const MOODS: [Mood; 7] = [
        Mood::Small,
        Mood::Extreme,
        Mood::Literal,
        Mood::Any,
        Mood::Mixed,
        Mood::Small,
        Mood::Mixed,
    ];

    pub fn new(sorts: &'a Sorts, term: &Expr) -> Generator<'a> {
        let mut literals = Vec::new();
        for expr in functions_of([term])
            .into_iter()
            .map(|function| &function.written().body)
            .chain([term])
            .filter(|expr| expr.size() < 100_000)
        {
            let term = Scoped::new(expr);
            literals.extend(
                term.positions()
                    .filter(|&pos| matches!(term.op(pos), crate::syntax::Op::Literal(_)))
                    .filter_map(|pos| term.number(pos))
                    .map(Integer::to_i128),
            );
        }
        literals.push(0);
        literals.sort_unstable();
        literals.dedup();
        Generator { sorts, dice: Dice::default(), literals, latest: 0 }
    }

    fn number(&mut self, ty: IntType, mood: Mood) -> Integer {
        let (dice, one) = (&mut self.dice, 1u128);
        let bits = match mood {
            Mood::Mixed if dice.below(6) == 0 => self.latest,
            Mood::Mixed => {
                let mood = Generator::MOODS[dice.below(4)];
                return self.number(ty, mood);
            }
            Mood::Small => (dice.below(9) as u128).wrapping_sub(if ty.is_signed() { 3 } else { 0 }),
            Mood::Extreme => {
                [0, 0, ty.min().bits(), ty.max().bits(), one << dice.below(ty.bits() as usize)]
                    [dice.below(5)]
                .wrapping_add(dice.below(3) as u128)
                .wrapping_sub(1)
            }
            Mood::Literal => (self.literals[dice.below(self.literals.len())] as u128)
                .wrapping_add(dice.below(3) as u128)
                .wrapping_sub(1),
            Mood::Any => {
                (u128::from(dice.bits()) << 64 | u128::from(dice.bits()))
                    >> (127 - dice.below(ty.bits() as usize + 4).min(127))
            }
        };
        self.latest = bits;
        Integer::wrapping(ty, bits)
    }

    /// A value whose recursive parts have at most `size` constructors, or if it `is_exact`, as many as they can.
    fn value(&mut self, size: usize, is_exact: bool, mood: Mood) -> Datum {
        let sorts = self.sorts;
        sorts.unfold(sorts.root, size + 1, |sort, size| {
            let size = size.saturating_sub(usize::from(sorts.family(sort).is_some()));
            match sorts[sort] {
                Sort::Pair(a, b) if sorts.grows(a) && sorts.grows(b) => {
                    let first = if is_exact {
                        size * self.dice.below(2)
                    } else {
                        self.dice.below(size + 1)
                    };
                    (Node::Pair, [first, size - first])
                }
                Sort::Sum(a, b)
                    if sorts.count(a) > 0
                        && sorts.count(b) > 0
                        && (size > 0 || !sorts.grows(sort)) =>
                {
                    let weight = |part, width| {
                        if sorts.grows(part) {
                            width * if is_exact { 1 << 30 } else { 1 + size }
                        } else {
                            width
                        }
                    };
                    let (left, right) = (weight(a, 1), weight(b, sorts.width(sort) - 1));
                    (
                        Node::Inject(if self.dice.below(left + right) < left {
                            Side::Left
                        } else {
                            Side::Right
                        }),
                        [size; 2],
                    )
                }
                Sort::Integer(ty) => (Node::Number(self.number(ty, mood)), [0; 2]),
                Sort::Atom(_, samples) => (Node::Number(self.dice.below(samples).into()), [0; 2]),
                _ => (sorts.plain(sort, 0), [size; 2]),
            }
        })
    }

    /// Another number of the same type: a new one, or this one with some digits changed.
    pub fn beside(&mut self, number: Integer) -> Integer {
        let mood = [Mood::Any, Mood::Mixed][self.dice.below(2)];
        let other = self.number(number.ty(), mood);
        Integer::wrapping(
            number.ty(),
            other.bits() ^ if self.dice.below(2) == 0 { number.bits() } else { 0 },
        )
    }

    /// The later ones are larger.
    pub fn random(&mut self, number: usize) -> Datum {
        let size = 1 + self.dice.below(3 + number / 32);
        self.value(size, false, Generator::MOODS[number % Generator::MOODS.len()])
    }

    /// Values whose sizes are beside the literals of the term, since a length may be compared with one.
    pub fn long(&mut self) -> Vec<Datum> {
        const LONGEST: i128 = 1_100;
        let literals = self.literals.iter().filter(|&&literal| {
            self.sorts.grows(self.sorts.root) && (4..LONGEST).contains(&literal)
        });
        let sizes = Vec::from_iter(
            literals
                .flat_map(|&literal| {
                    [literal - 1, literal, literal + 1].map(|size| [size as usize; 2])
                })
                .flatten(),
        );
        sizes.into_iter().map(|size| self.value(size, true, Mood::Small)).collect()
    }
}
