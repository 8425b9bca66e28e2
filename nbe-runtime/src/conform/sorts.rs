//! The types inside one type, in a form that is quick to walk, and how many values each has.

use crate::primitive::{IntType, Integer};
use crate::syntax::{DynType, Family, Name, Shape, Side, TypeRef, TypeTable};

/// One constructor of a value. A value of an atom is the number of one of its samples.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Unit,
    Pair,
    Inject(Side),
    Number(Integer),
}

/// A recursive type is the sum of its constructors here.
#[derive(Clone)]
pub enum Sort {
    Void,
    Unit,
    Pair(TypeRef, TypeRef),
    Sum(TypeRef, TypeRef),
    Integer(IntType),
    /// With the number of its samples.
    Atom(Name, usize),
}

#[derive(Clone)]
struct Facts {
    sort: Sort,
    family: Option<Family>,
    /// The number of values, up to `u64::MAX`.
    count: u64,
    /// The nodes in the smallest value, or `u64::MAX` if there is none.
    least: u64,
    /// Whether a recursive type stands in it.
    grows: bool,
    /// The number of alternatives in a sum that nests to the right.
    width: usize,
}

pub struct Sorts {
    facts: Vec<Facts>,
    pub root: TypeRef,
}

impl Sorts {
    /// `samples` says how many values each atom has.
    pub fn new(ty: &DynType, samples: impl Fn(&str) -> usize) -> Sorts {
        let mut table = TypeTable::default();
        let (root, unrolled) = (table.add(ty), table.unroll_all());
        let facts = |(own, &sum): (&Shape<TypeRef>, &TypeRef)| {
            let sort = match &table[sum] {
                shape if let Some(ty) = shape.as_integer() => Sort::Integer(ty),
                Shape::Atom(name) => Sort::Atom(name.clone(), samples(name)),
                Shape::Unit => Sort::Unit,
                &Shape::Prod(a, b) => Sort::Pair(a, b),
                &Shape::Sum(a, b) => Sort::Sum(a, b),
                _ => Sort::Void,
            };
            let family = if let Shape::Rec(family, _) = own { Some(*family) } else { None };
            Facts { sort, family, count: 0, least: u64::MAX, grows: family.is_some(), width: 1 }
        };
        let mut sorts =
            Sorts { facts: table.shapes.iter().zip(&unrolled).map(facts).collect(), root };
        while (0..sorts.facts.len()).filter(|&at| sorts.improve(at)).count() > 0 {}
        sorts
    }

    /// Works out the facts of one sort from those of its parts, and returns whether they changed.
    fn improve(&mut self, at: usize) -> bool {
        let (old, part) = (self.facts[at].clone(), |ty: TypeRef| &self.facts[ty.at()]);
        let (count, least, grows, width) = match old.sort {
            Sort::Void | Sort::Atom(_, 0) => (0, u64::MAX, false, 1),
            Sort::Unit => (1, 1, false, 1),
            Sort::Integer(ty) => (1u64.checked_shl(ty.bits()).unwrap_or(u64::MAX), 1, false, 1),
            Sort::Atom(_, samples) => (samples as u64, 1, false, 1),
            Sort::Pair(a, b) => (
                part(a).count.saturating_mul(part(b).count),
                part(a).least.saturating_add(part(b).least).saturating_add(1),
                part(a).grows || part(b).grows,
                1,
            ),
            Sort::Sum(a, b) => (
                part(a).count.saturating_add(part(b).count),
                part(a).least.min(part(b).least).saturating_add(1),
                part(a).grows || part(b).grows,
                if part(b).family.is_some() { 2 } else { 1 + part(b).width },
            ),
        };
        let (count, grows) = if old.family.is_some() {
            (if count == 0 { 0 } else { u64::MAX }, true)
        } else {
            (count, grows)
        };
        self.facts[at] = Facts { count, least, grows, width, ..old.clone() };
        (count, least, grows, width) != (old.count, old.least, old.grows, old.width)
    }

    pub fn count(&self, sort: TypeRef) -> u64 {
        self.facts[sort.at()].count
    }

    pub fn family(&self, sort: TypeRef) -> Option<Family> {
        self.facts[sort.at()].family
    }

    pub fn grows(&self, sort: TypeRef) -> bool {
        self.facts[sort.at()].grows
    }

    pub fn width(&self, sort: TypeRef) -> usize {
        self.facts[sort.at()].width
    }

    /// The side of a sum that its smallest value takes.
    pub fn lesser(&self, a: TypeRef, b: TypeRef) -> Side {
        if self.facts[a.at()].least <= self.facts[b.at()].least { Side::Left } else { Side::Right }
    }

    /// Adds the sorts of the parts of `node` to a stack, the first on top.
    pub fn push_parts(&self, sort: TypeRef, node: Node, waiting: &mut Vec<TypeRef>) {
        match (&self[sort], node) {
            (&Sort::Pair(a, b), _) => waiting.extend([b, a]),
            (&Sort::Sum(a, b), Node::Inject(side)) => waiting.push(side.pick(a, b)),
            _ => {}
        }
    }

    /// The sort of each node in a value of the root.
    pub fn of_nodes(&self, datum: &[Node]) -> Vec<TypeRef> {
        let mut waiting = vec![self.root];
        let sort = |&node: &Node| {
            let sort = waiting.pop().expect("it is one value");
            self.push_parts(sort, node, &mut waiting);
            sort
        };
        datum.iter().map(sort).collect()
    }
}

impl std::ops::Index<TypeRef> for Sorts {
    type Output = Sort;

    fn index(&self, sort: TypeRef) -> &Sort {
        &self.facts[sort.at()].sort
    }
}
