//! The terms that the search works on. Each knows its type, and equal terms have one handle.
//!
//! The search never looks for anything under a binder, so the terms that it moves about have no loose indices,
//! and putting one under a binder needs no renaming.

use crate::limits::{LimitExceeded, Limited, Limits, Meter};
use crate::primitive::{Binary, Integer, Primitive};
use crate::syntax::{DynType, Expr, Index, Op, Pos, Shape, TypeRef, TypeTable};
use crate::typing::Annotated;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{Hash, Hasher};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(pub u32);

/// Fills the place of a part that a node does not have.
pub const NOTHING: TermId = TermId(0);
pub const UNIT: TermId = TermId(1);
pub const TRUE: TermId = TermId(2);
pub const FALSE: TermId = TermId(3);

pub const EQUAL: Op = Op::Primitive(Primitive::Binary(Binary::Eq));

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Head {
    /// By the order in which a proof introduces them.
    Variable(usize),
    Bound(u32),
    /// By its place among the literals. In a test, it is also an element of an atom.
    Number(usize),
    /// In a test, the random function that has this seed.
    Sample(u64),
    /// The parts of `Abs` and `Branch2` are under one binder, with no `Hyp`.
    Op(Op),
}

impl Head {
    fn is_constructor(self) -> bool {
        matches!(
            self,
            Head::Number(_) | Head::Op(Op::Unit | Op::Pair | Op::Inl | Op::Inr | Op::Fold(_))
        )
    }
}

impl Hash for Head {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(match *self {
            Head::Variable(number) | Head::Number(number) => number as u64,
            Head::Bound(index) => index.into(),
            Head::Sample(seed) => seed,
            Head::Op(op) => op.to_bits().into(),
        });
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node {
    pub head: Head,
    pub parts: [TermId; 2],
    pub ty: TypeRef,
}

#[derive(Clone, Copy)]
struct Measures {
    /// Its variables, literals and constants, with a constructor of a recursive type counted once.
    size: u32,
    depth: u32,
    /// How many binders it needs around it.
    loose: u32,
    /// A bit for each of its variables. The last bit stands for all the later ones.
    variables: u64,
    /// Whether it is made of constructors and literals alone.
    is_value: bool,
}

pub struct Terms {
    nodes: Vec<(Node, Measures)>,
    ids: FxHashMap<Node, TermId>,
    numbers: Vec<Integer>,
    number_places: FxHashMap<Integer, usize>,
    pub types: TypeTable,
    unrolled: FxHashMap<TypeRef, TypeRef>,
    pub boolean: TypeRef,
    pub meter: Meter,
}

impl Terms {
    /// The functions here recurse on terms, so none may be deeper.
    const MAX_DEPTH: u32 = 600;
    const STEPS_PER_NODE: usize = 10;

    pub fn new(limits: &Limits) -> Terms {
        let mut types = TypeTable::default();
        let (unit, boolean) = (types.intern(Shape::Unit), types.add(&DynType::boolean()));
        let node = |op, first, ty| Node { head: Head::Op(op), parts: [first, NOTHING], ty };
        let first = [
            node(Op::Link, NOTHING, unit),
            node(Op::Unit, NOTHING, unit),
            node(Op::Inl, UNIT, boolean),
            node(Op::Inr, UNIT, boolean),
        ];
        let nodes = first
            .map(|node| {
                (
                    node,
                    Measures {
                        size: u32::from(node.ty == boolean),
                        depth: 0,
                        loose: 0,
                        variables: 0,
                        is_value: true,
                    },
                )
            })
            .into();
        let (ids, (numbers, number_places, unrolled)) =
            (first.into_iter().zip((0..).map(TermId)).collect(), Default::default());
        Terms {
            nodes,
            ids,
            numbers,
            number_places,
            types,
            unrolled,
            boolean,
            meter: Meter::new(limits),
        }
    }

    pub fn pay(&mut self, steps: usize) -> Limited {
        self.meter.pay(steps, 128 * self.nodes.len())
    }

    pub fn add(&mut self, node: Node) -> Limited<TermId> {
        self.pay(Terms::STEPS_PER_NODE)?;
        if let Some(&known) = self.ids.get(&node) {
            return Ok(known);
        }
        let [a, b] = node.parts.map(|part| self.nodes[part.0 as usize].1);
        let mut measures = Measures {
            size: a.size.saturating_add(b.size),
            depth: 1 + a.depth.max(b.depth),
            loose: a.loose.max(b.loose),
            variables: a.variables | b.variables,
            is_value: a.is_value && b.is_value && node.head.is_constructor(),
        };
        match node.head {
            Head::Variable(number) => measures.variables = 1 << number.min(63),
            Head::Bound(index) => measures.loose = index + 1,
            Head::Op(Op::Abs | Op::Branch2) => measures.loose = measures.loose.saturating_sub(1),
            Head::Op(_) | Head::Number(_) | Head::Sample(_) => {}
        }
        measures.size = measures.size.saturating_add(u32::from(!matches!(
            node.head,
            Head::Op(Op::App | Op::Pair | Op::Inl | Op::Inr)
        )));
        if measures.depth > Terms::MAX_DEPTH {
            return Err(LimitExceeded::Unknown);
        }
        self.nodes.push((node, measures));
        Ok(*self.ids.entry(node).or_insert(TermId(self.nodes.len() as u32 - 1)))
    }

    pub fn leaf(&mut self, head: Head, ty: TypeRef) -> Limited<TermId> {
        if self.types[ty] == Shape::Unit {
            Ok(UNIT)
        } else {
            self.add(Node { head, parts: [NOTHING; 2], ty })
        }
    }

    /// A node, with `(fst p, snd p)` written as `p`, and `λx. f x` as `f`.
    pub fn node(&mut self, op: Op, parts @ [a, b]: [TermId; 2], ty: TypeRef) -> Limited<TermId> {
        match (op, self.op(a), self[a].parts) {
            (Op::Pair, Some(Op::Fst), [whole, _])
                if self.op(b) == Some(Op::Snd) && self[b].parts[0] == whole =>
            {
                Ok(whole)
            }
            (Op::Abs, Some(Op::App), [function, last])
                if self[last].head == Head::Bound(0) && self.is_closed(function) =>
            {
                Ok(function)
            }
            _ => self.add(Node { head: Head::Op(op), parts, ty }),
        }
    }

    pub fn with_parts(&mut self, term: TermId, parts: [TermId; 2]) -> Limited<TermId> {
        match self[term] {
            Node { head: Head::Op(op), parts: old, ty } if old != parts => self.node(op, parts, ty),
            _ => Ok(term),
        }
    }

    pub fn call(&mut self, function: TermId, arguments: &[TermId]) -> Limited<TermId> {
        arguments.iter().try_fold(function, |call, &argument| {
            self.node(Op::App, [call, argument], self.types.part(self[call].ty, 1))
        })
    }

    pub fn literal(&mut self, number: Integer, ty: TypeRef) -> Limited<TermId> {
        let place = *self.number_places.entry(number).or_insert_with(|| {
            self.numbers.push(number);
            self.numbers.len() - 1
        });
        self.leaf(Head::Number(place), ty)
    }

    /// `a == b`
    pub fn equation(&mut self, [a, b]: [TermId; 2]) -> Limited<TermId> {
        if b == TRUE { Ok(a) } else { self.node(EQUAL, [a, b], self.boolean) }
    }

    /// `if test then yes else no`, for Booleans with no loose index.
    pub fn choose(&mut self, test: TermId, branches: [TermId; 2]) -> Limited<TermId> {
        let arms = self.node(Op::Branch2, branches, self.boolean)?;
        self.node(Op::Match, [test, arms], self.boolean)
    }

    pub fn op(&self, term: TermId) -> Option<Op> {
        if let Head::Op(op) = self[term].head { Some(op) } else { None }
    }

    pub fn number(&self, term: TermId) -> Option<Integer> {
        if let Head::Number(place) = self[term].head { Some(self.numbers[place]) } else { None }
    }

    pub fn variable(&self, term: TermId) -> Option<usize> {
        if let Head::Variable(number) = self[term].head { Some(number) } else { None }
    }

    pub fn is_constructor(&self, term: TermId) -> bool {
        self[term].head.is_constructor()
    }

    pub fn is_value(&self, term: TermId) -> bool {
        self.nodes[term.0 as usize].1.is_value
    }

    pub fn is_function(&self, term: TermId) -> bool {
        matches!(self.types[self[term].ty], Shape::Fun(..))
    }

    /// Whether it is an application that has all its arguments.
    pub fn is_call(&self, term: TermId) -> bool {
        self.op(term) == Some(Op::App) && !self.is_function(term)
    }

    pub fn is_recursive(&self, term: TermId) -> bool {
        matches!(self.types[self[term].ty], Shape::Rec(..))
    }

    pub fn size(&self, term: TermId) -> usize {
        self.nodes[term.0 as usize].1.size as usize
    }

    pub fn loose(&self, term: TermId) -> u32 {
        self.nodes[term.0 as usize].1.loose
    }

    pub fn is_closed(&self, term: TermId) -> bool {
        self.loose(term) == 0
    }

    pub fn variables(&self, term: TermId) -> u64 {
        self.nodes[term.0 as usize].1.variables
    }

    pub fn head_of(&self, mut term: TermId) -> TermId {
        while self.op(term) == Some(Op::App) {
            term = self[term].parts[0];
        }
        term
    }

    /// The function that `term` applies, and its arguments.
    pub fn spine(&self, mut term: TermId) -> (TermId, Vec<TermId>) {
        let mut arguments = Vec::new();
        while let Node { head: Head::Op(Op::App), parts: [function, argument], .. } = self[term] {
            arguments.push(argument);
            term = function;
        }
        arguments.reverse();
        (term, arguments)
    }

    /// The different nodes of `roots`, each before its parts unless those came earlier.
    pub fn subterms(&mut self, roots: &[TermId]) -> Vec<TermId> {
        let (mut seen, mut found, mut todo) =
            (FxHashSet::default(), Vec::new(), Vec::from_iter(roots.iter().rev().copied()));
        while let Some(term) = todo.pop() {
            if term != NOTHING && seen.insert(term) {
                found.push(term);
                todo.extend(self[term].parts.iter().rev());
            }
        }
        self.meter.steps += 8 * found.len() as u64;
        found
    }

    /// `term` with what `image` gives for its outermost parts that it has something for, but not inside a `λ`
    /// unless it `enters_functions`.
    pub fn replace(
        &mut self,
        term: TermId,
        enters_functions: bool,
        image: &impl Fn(TermId) -> Option<TermId>,
    ) -> Limited<TermId> {
        self.pay(2)?;
        match (image(term), self[term].parts) {
            (Some(new), _) => Ok(new),
            (None, [a, b])
                if a != NOTHING && (enters_functions || self.op(term) != Some(Op::Abs)) =>
            {
                let parts = [
                    self.replace(a, enters_functions, image)?,
                    self.replace(b, enters_functions, image)?,
                ];
                self.with_parts(term, parts)
            }
            _ => Ok(term),
        }
    }

    pub fn unroll(&mut self, ty: TypeRef) -> Option<TypeRef> {
        if !self.unrolled.contains_key(&ty) {
            let unrolled = self.types.unroll(ty, false)?;
            self.unrolled.insert(ty, unrolled);
        }
        Some(self.unrolled[&ty])
    }

    /// The types of the fields of each constructor of `ty`, in the checker's order.
    pub fn constructors(&mut self, ty: TypeRef) -> Vec<Vec<TypeRef>> {
        match (self.types[ty].clone(), self.unroll(ty)) {
            (Shape::Sum(a, b), _) => vec![vec![a], vec![b]],
            (Shape::Prod(a, b), _) => vec![vec![a, b]],
            (Shape::Rec(family, _), Some(unrolled)) => {
                let data = family.data();
                (0..data.constructors.len())
                    .map(|number| data.fields_by(unrolled, number, |&ty, n| self.types.part(ty, n)))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// Constructor `number` of `ty`, applied to `fields`.
    pub fn construct(&mut self, ty: TypeRef, number: usize, fields: &[TermId]) -> Limited<TermId> {
        let (Shape::Rec(family, _), Some(unrolled)) = (self.types[ty].clone(), self.unroll(ty))
        else {
            return match *fields {
                [payload] => self.node([Op::Inl, Op::Inr][number], [payload, NOTHING], ty),
                _ => self.node(Op::Pair, [fields[0], fields[1]], ty),
            };
        };
        let (data, mut sums) = (family.data(), vec![unrolled]);
        data.path(number)
            .for_each(|side| sums.push(self.types.part(sums[sums.len() - 1], side as usize)));
        let mut parts = fields
            .iter()
            .copied()
            .chain((fields.is_empty() || fields.len() < data.width(number)).then_some(UNIT))
            .rev();
        let mut value = parts.next().unwrap_or(UNIT);
        for part in parts {
            let ty = self.types.intern(Shape::Prod(self[part].ty, self[value].ty));
            value = self.add(Node { head: Head::Op(Op::Pair), parts: [part, value], ty })?;
        }
        for (side, &sum) in Vec::from_iter(data.path(number)).into_iter().zip(&sums).rev() {
            value = self.node(side.injection(), [value, NOTHING], sum)?;
        }
        self.node(Op::Fold(family), [value, NOTHING], ty)
    }

    /// The term of `annotated`, where its context of `depth` variables is the first that a proof introduces.
    pub fn import(&mut self, annotated: &Annotated, depth: usize) -> Limited<TermId> {
        let term = &annotated.term;
        let (mut ids, mut types) = (vec![NOTHING; term.words().len()], FxHashMap::default());
        for pos in term.positions().rev() {
            let ty = *types
                .entry(annotated.ty(pos).address())
                .or_insert_with(|| self.types.add(annotated.ty(pos)));
            let parts = [0, 1]
                .map(|n| term.children(pos).nth(n).map_or(NOTHING, |child: Pos| ids[child.at()]));
            ids[pos.at()] = match term.op(pos) {
                Op::Hyp => parts[0],
                Op::Limb(_) => NOTHING,
                Op::Var => self.leaf(
                    term.binder(pos).map_or_else(
                        |Index(index)| Head::Variable(depth - 1 - index as usize),
                        |_| Head::Bound(term.index(pos).0),
                    ),
                    ty,
                )?,
                Op::Literal(_) => self.literal(term.number(pos).expect("it is a literal"), ty)?,
                Op::Primitive(Primitive::Binary(Binary::Ne)) => {
                    let same = self.node(EQUAL, parts, ty)?;
                    self.choose(same, [FALSE, TRUE])?
                }
                op => self.node(op, parts, ty)?,
            };
        }
        Ok(ids[0])
    }

    /// A core term in which variable `n` has the index `index(n)`.
    pub fn export(&self, term: TermId, index: &impl Fn(usize) -> usize) -> Expr {
        self.export_under(term, 0, index)
    }

    fn export_under(&self, term: TermId, binders: usize, index: &impl Fn(usize) -> usize) -> Expr {
        let Node { head, parts, .. } = self[term];
        let part = |part: TermId| match head {
            Head::Op(Op::Abs | Op::Branch2) => {
                Expr::binder(Op::Hyp, None, self.export_under(part, binders + 1, index))
            }
            _ => self.export_under(part, binders, index),
        };
        match head {
            Head::Variable(number) => Expr::var(binders + index(number)),
            Head::Bound(index) => Expr::var(index as usize),
            Head::Number(place) => Expr::literal(self.numbers[place]),
            Head::Op(op) => Expr::linked(
                op,
                Index(0),
                None,
                parts.map(|each| (each != NOTHING).then(|| part(each))),
            ),
            Head::Sample(_) => unreachable!("the values of a test stay in it"),
        }
    }

    pub fn export_type(&self, ty: TypeRef) -> DynType {
        self.types.export(&[ty], |_| DynType::open()).remove(0)
    }
}

impl std::ops::Index<TermId> for Terms {
    type Output = Node;

    fn index(&self, term: TermId) -> &Node {
        &self.nodes[term.0 as usize].0
    }
}
