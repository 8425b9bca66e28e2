//! The typing rules of the core syntax, one node at a time.

use super::{TypeId, Types};
use crate::primitive::Sort;
use crate::syntax::{Calculus, Data, DynType, Family, Hint, Index, Op, Pos, Scoped, Shape};
use std::sync::Arc;

/// Why a core term has no type, and at which of its nodes.
pub struct Fault {
    pub pos: Pos,
    pub cause: Cause,
}

pub enum Cause {
    /// The expected and the found type, whose unknowns are the atom `_`.
    Mismatch(DynType, DynType),
    Unbound(Index),
    Infinite,
    /// What is wrong with the form, where it stands.
    Misplaced(&'static str),
    ValueUnmatched,
    NothingToMatch,
    /// A variable of the polarized calculus has this type, which is no atom.
    NotMaximal(DynType),
}

/// A place in a table of lists of types.
#[derive(Clone, Copy)]
struct List(u32);

/// What a subterm must be: a pattern tree for `to_match`, if any, with terms of type `ty` below.
#[derive(Clone, Copy)]
struct Expected {
    ty: TypeId,
    to_match: Option<List>,
}

pub struct Rules<'a> {
    calculus: Calculus,
    context: &'a [TypeId],
    types: &'a mut Types,
    /// The data types that hints may name. Without them, hints are ignored.
    data: Option<&'a [Arc<Data>]>,
    found: Vec<TypeId>,
    /// Whether a literal has its own type, as it does in text only with a suffix.
    has_suffixes: bool,
    /// If a constructor may stand at a recursive type with no `Fold`, the places where one does.
    pub unfolded: Option<&'a mut Vec<(Pos, Family)>>,
    /// The unrolled form of each recursive type so far, so that a long list needs only one.
    unrolled: rustc_hash::FxHashMap<TypeId, TypeId>,
}

impl<'a> Rules<'a> {
    pub fn new(
        calculus: Calculus,
        context: &'a [TypeId],
        types: &'a mut Types,
        data: Option<&'a [Arc<Data>]>,
    ) -> Rules<'a> {
        Rules {
            calculus,
            context,
            types,
            data,
            found: Vec::new(),
            has_suffixes: true,
            unfolded: None,
            unrolled: Default::default(),
        }
    }

    /// Leaves the type of each literal to its surroundings.
    pub fn without_suffixes(self) -> Rules<'a> {
        Rules { has_suffixes: false, ..self }
    }

    /// Gives `term` the type `ty`, and returns the type at each of its words.
    pub fn check(mut self, term: &Scoped, ty: TypeId) -> Result<Vec<TypeId>, Fault> {
        let mut todo = vec![Expected { ty, to_match: None }];
        let mut lists = Vec::new();
        for pos in term.positions() {
            let expected = todo.pop().expect("every word but the root is a child");
            self.apply(term, pos, expected, &mut todo, &mut lists)
                .map_err(|cause| Fault { pos, cause })?;
        }
        Ok(self.found)
    }

    /// The typing rule of the node at `pos`. Its premises go on `todo`, the first on top.
    fn apply(
        &mut self,
        term: &Scoped,
        pos: Pos,
        expected: Expected,
        todo: &mut Vec<Expected>,
        lists: &mut Vec<(TypeId, Option<List>)>,
    ) -> Result<(), Cause> {
        let (op, mut expected) = (term.op(pos), expected);
        if let (Some(unfolded), Op::Inl | Op::Inr | Op::Pair) = (&mut self.unfolded, op)
            && let Some(Shape::Rec(family, _)) = self.types.shape(expected.ty)
        {
            unfolded.push((pos, family));
            expected.ty = self.unroll(expected.ty);
        }
        let (own, rest) = match (expected.to_match, op.is_pattern()) {
            (Some(list), true) => lists[list.0 as usize],
            (None, false) => (expected.ty, None),
            (Some(_), false) => return Err(Cause::ValueUnmatched),
            (None, true) => return Err(Cause::NothingToMatch),
        };
        self.found.push(own);
        let term_of = |ty| Expected { ty, to_match: None };
        let mut matching = |parts: &[TypeId], ty| {
            let to_match = parts.iter().rfold(rest, |rest, &part| {
                lists.push((part, rest));
                Some(List(lists.len() as u32 - 1))
            });
            Expected { ty, to_match }
        };
        let (ty, so_far) = (expected.ty, self.types.shape(own));
        let [a, b] = self.variables(op, &so_far).map(|variable| variable.unwrap_or(ty));
        let product = if self.calculus == Calculus::Stlc { Shape::Prod } else { Shape::With };
        let types = &mut *self.types;
        let (conclusion, premises): (_, &[Expected]) = match op {
            Op::Var | Op::NegVar => {
                let declared = match term.binder(pos) {
                    Ok(binder) => self.found[binder.at()],
                    Err(index) => *self
                        .context
                        .iter()
                        .nth_back(index.0 as usize)
                        .ok_or(Cause::Unbound(index))?,
                };
                let used = if op == Op::Var { ty } else { types.known(Shape::Thunk(ty)) };
                return self.require(used, declared);
            }
            Op::Abs => (Some(Shape::Fun(a, b)), &[matching(&[a], b)]),
            Op::App => (None, &[term_of(types.known(Shape::Fun(a, ty))), term_of(a)]),
            Op::Unit => (Some(Shape::Unit), &[]),
            Op::Pair => (Some(Shape::Prod(a, b)), &[term_of(a), term_of(b)]),
            Op::Top => (Some(Shape::Top), &[]),
            Op::Record => (Some(Shape::With(a, b)), &[term_of(a), term_of(b)]),
            Op::Fst => (None, &[term_of(types.known(product(ty, b)))]),
            Op::Snd => (None, &[term_of(types.known(product(a, ty)))]),
            Op::Inl => (Some(Shape::Sum(a, b)), &[term_of(a)]),
            Op::Inr => (Some(Shape::Sum(a, b)), &[term_of(b)]),
            Op::Match => (None, &[term_of(a), matching(&[a], ty)]),
            Op::Thunk => (Some(Shape::Thunk(a)), &[term_of(a)]),
            Op::Force => (None, &[term_of(types.known(Shape::Thunk(ty)))]),
            Op::Ret => (Some(Shape::Comp(a)), &[term_of(a)]),
            Op::Bind => (None, &[term_of(types.known(Shape::Comp(a))), matching(&[a], ty)]),
            Op::Literal(limb) | Op::Limb(limb) => {
                (self.has_suffixes.then(|| Shape::integer(limb.ty())), &[term_of(ty)][..op.arity()])
            }
            Op::Primitive(primitive) => {
                let mut type_of = |sort| match sort {
                    Sort::Int | Sort::Divisor | Sort::Data => a,
                    Sort::Amount => b,
                    Sort::Fixed(ty) => types.integer(ty),
                    Sort::Bool => {
                        let unit = types.known(Shape::Unit);
                        types.known(Shape::Sum(unit, unit))
                    }
                };
                todo.extend(primitive.operands().iter().rev().map(|&sort| term_of(type_of(sort))));
                let result = type_of(primitive.result());
                return self.require(ty, result);
            }
            Op::Fold(family) => {
                if !matches!(so_far, Some(Shape::Rec(own, _)) if own == family) {
                    let found = types.recursive(family);
                    self.require(ty, found)?;
                }
                todo.push(term_of(self.unroll(ty)));
                return Ok(());
            }
            Op::Unfold(family) => {
                let whole = types.recursive(family);
                todo.push(term_of(whole));
                let found = self.unroll(whole);
                return self.require(ty, found);
            }
            Op::Fix(function) => {
                let found = types.instance(function.ty()).0;
                self.require(ty, found)?;
                if self.data.is_some() {
                    let named = self.types.instance(&function.written().named).0;
                    _ = self.types.unify(ty, named);
                }
                return Ok(());
            }
            Op::Link => unreachable!("a flattened term has no links"),
            Op::Hyp => (None, &[matching(&[], ty)]),
            Op::NegHyp => (Some(Shape::Thunk(a)), &[matching(&[], ty)]),
            Op::Branch0 => (Some(Shape::Void), &[]),
            Op::Branch2 => (Some(Shape::Sum(a, b)), &[matching(&[a], ty), matching(&[b], ty)]),
            Op::Split0 => (Some(Shape::Unit), &[matching(&[], ty)]),
            Op::Split2 => (Some(Shape::Prod(a, b)), &[matching(&[a, b], ty)]),
        };
        todo.extend(premises.iter().rev());
        let Some(shape) = conclusion else { return Ok(()) };
        if so_far.as_ref() != Some(&shape) {
            let found = self.types.known(shape);
            self.require(own, found)?;
        }
        let Some(data) = self.data else { return Ok(()) };
        let named = match term.hint(pos) {
            Some(Hint::Data(name))
                if let Some(data) = data.iter().rfind(|data| data.name == name) =>
            {
                self.types.data(data)
            }
            Some(Hint::Bool) => {
                let unit = self.types.known(Shape::Unit);
                self.types.known(Shape::Sum(unit, unit))
            }
            _ => return Ok(()),
        };
        // A hint is only a hint: if it does not fit, the type goes without a name.
        _ = self.types.unify(own, named);
        Ok(())
    }

    /// The type variables of the rule for `op`. A large term has many nodes, so it gets no more than
    /// it needs, and none if the type that it has `so_far` has the parts already.
    fn variables(&mut self, op: Op, so_far: &Option<Shape<TypeId>>) -> [Option<TypeId>; 2] {
        use Op::*;
        match (op, so_far) {
            (Abs, &Some(Shape::Fun(a, b)))
            | (Pair | Split2, &Some(Shape::Prod(a, b)))
            | (Record, &Some(Shape::With(a, b)))
            | (Inl | Inr | Branch2, &Some(Shape::Sum(a, b))) => [Some(a), Some(b)],
            (Thunk | NegHyp, &Some(Shape::Thunk(a))) | (Ret, &Some(Shape::Comp(a))) => {
                [Some(a), None]
            }
            (
                Var | NegVar | Unit | Top | Force | Hyp | Branch0 | Split0 | Literal(_) | Limb(_)
                | Fold(_) | Unfold(_) | Fix(_),
                _,
            ) => [None, None],
            (App | Match | Bind | Thunk | Ret | NegHyp, _) => [Some(self.types.unknown()), None],
            (
                Abs | Pair | Record | Fst | Snd | Inl | Inr | Link | Branch2 | Split2
                | Primitive(_),
                _,
            ) => [Some(self.types.unknown()), Some(self.types.unknown())],
        }
    }

    fn unroll(&mut self, ty: TypeId) -> TypeId {
        let unroll =
            |types: &mut Types| types.unroll(ty, self.data.is_some()).expect("it is recursive");
        *self.unrolled.entry(self.types.find(ty)).or_insert_with(|| unroll(self.types))
    }

    fn require(&mut self, expected: TypeId, found: TypeId) -> Result<(), Cause> {
        self.types.unify(expected, found).map_err(|_| {
            match self.types.export(&[expected, found], |_| DynType::new(Shape::Atom("_".into()))) {
                Some(types) => Cause::Mismatch(types[0].clone(), types[1].clone()),
                None => Cause::Infinite,
            }
        })
    }
}
