//! Recovers the type of every node of a core term from the type of the whole.

use super::{TypeId, Types};
use crate::print::{shorten, type_text};
use crate::syntax::{Calculus, DynType, Judgement, Op, Pos, Scoped, Shape, Word};
use std::fmt;

/// A term, or its type, is not what was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeError(pub(crate) String);

impl fmt::Display for TypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for TypeError {}

pub struct Annotated {
    pub term: Scoped,
    /// For a term, its type. For a node of a pattern tree, the type that it matches.
    types: Vec<DynType>,
}

impl Annotated {
    /// For a term that is known to be well typed.
    pub fn of(judgement: &Judgement) -> Annotated {
        Annotated::check(judgement).expect("judgements hold")
    }

    /// Finds the most general typing, and takes `o` for the types that nothing determines.
    pub fn check(judgement: &Judgement) -> Result<Annotated, TypeError> {
        let farthest =
            judgement.expr.fold(0, |_, index, _, [a, b]: [u32; 2]| index.0.max(a).max(b));
        if farthest >= Word::PAYLOADS {
            return Err(TypeError(format!("variable {farthest} is not in scope")));
        }
        let term = Scoped::new(&judgement.expr);
        let mut types = Types::default();
        let context: Vec<_> = judgement.context_types().map(|ty| types.import(ty)).collect();
        let mut rules = Rules { calculus: judgement.calculus, context, types, found: Vec::new() };
        let root = rules.types.import(&judgement.ty);
        let mut todo = vec![Expected { ty: root, to_match: None }];
        let mut lists = Vec::new();
        for pos in term.positions() {
            let expected = todo.pop().expect("every word but the root is a child");
            rules.apply(&term, pos, expected, &mut todo, &mut lists)?;
        }
        let infinite = || TypeError("the term would need an infinite type".into());
        let types = rules.types.export(&rules.found).ok_or_else(infinite)?;
        let annotated = Annotated { term, types };
        if judgement.calculus == Calculus::Polarized {
            annotated.check_maximal()?;
        }
        Ok(annotated)
    }

    pub fn ty(&self, pos: Pos) -> &DynType {
        &self.types[pos.at()]
    }

    fn check_maximal(&self) -> Result<(), TypeError> {
        let mut variables =
            self.term.positions().filter(|&pos| matches!(self.term.op(pos), Op::Hyp | Op::Var));
        match variables.find(|&pos| !matches!(self.ty(pos).view(), Shape::Atom(_))) {
            None => Ok(()),
            Some(pos) => Err(TypeError(format!(
                "a positive variable must be an atom, but one has type `{}`",
                self.ty(pos).text(200)
            ))),
        }
    }
}

/// A place in a table of lists of types.
#[derive(Clone, Copy)]
struct List(usize);

/// What a subterm must be: a pattern tree for `to_match`, if any, with terms of type `ty` below.
#[derive(Clone, Copy)]
struct Expected {
    ty: TypeId,
    to_match: Option<List>,
}

struct Rules {
    calculus: Calculus,
    context: Vec<TypeId>,
    types: Types,
    found: Vec<TypeId>,
}

impl Rules {
    /// The typing rule of the node at `pos`. Its premises go on `todo`, the first on top.
    fn apply(
        &mut self,
        term: &Scoped,
        pos: Pos,
        expected: Expected,
        todo: &mut Vec<Expected>,
        lists: &mut Vec<(TypeId, Option<List>)>,
    ) -> Result<(), TypeError> {
        let op = term.op(pos);
        let (own, rest) = match (expected.to_match, op.is_pattern()) {
            (Some(list), true) => lists[list.0],
            (None, false) => (expected.ty, None),
            (Some(_), false) => return Err(TypeError("a pattern leaves a value unmatched".into())),
            (None, true) => return Err(TypeError("a pattern has no value to match".into())),
        };
        self.found.push(own);
        let term_of = |ty| Expected { ty, to_match: None };
        let mut matching = |parts: &[TypeId], ty| {
            let to_match = parts.iter().rfold(rest, |rest, &part| {
                lists.push((part, rest));
                Some(List(lists.len() - 1))
            });
            Expected { ty, to_match }
        };
        // The rule's type variables. Most rules need fewer than two, and a large term has many nodes.
        let ty = expected.ty;
        let unknowns = match op {
            Op::Var
            | Op::NegVar
            | Op::Unit
            | Op::Top
            | Op::Force
            | Op::Hyp
            | Op::Branch0
            | Op::Split0 => 0,
            Op::App | Op::Match | Op::Bind | Op::Thunk | Op::Ret | Op::NegHyp => 1,
            _ => 2,
        };
        let [a, b] = [0, 1].map(|n| if n < unknowns { self.types.unknown() } else { ty });
        let product = if self.calculus == Calculus::Stlc { Shape::Prod } else { Shape::With };
        let types = &mut self.types;
        let (conclusion, premises): (_, &[Expected]) = match op {
            Op::Var | Op::NegVar => {
                let declared = match term.binder(pos) {
                    Ok(binder) => self.found[binder.at()],
                    Err(index) => {
                        *self.context.iter().nth_back(index.0 as usize).ok_or_else(|| {
                            TypeError(format!("variable {} is not in scope", index.0))
                        })?
                    }
                };
                let used = if op == Op::Var { ty } else { types.known(Shape::Thunk(ty)) };
                return self.require(used, declared, op);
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
            Op::Hyp => (None, &[matching(&[], ty)]),
            Op::NegHyp => (Some(Shape::Thunk(a)), &[matching(&[], ty)]),
            Op::Branch0 => (Some(Shape::Void), &[]),
            Op::Branch2 => (Some(Shape::Sum(a, b)), &[matching(&[a], ty), matching(&[b], ty)]),
            Op::Split0 => (Some(Shape::Unit), &[matching(&[], ty)]),
            Op::Split2 => (Some(Shape::Prod(a, b)), &[matching(&[a, b], ty)]),
        };
        todo.extend(premises.iter().rev());
        let Some(shape) = conclusion else { return Ok(()) };
        let found = self.types.known(shape);
        self.require(own, found, op)
    }

    fn require(&mut self, expected: TypeId, found: TypeId, op: Op) -> Result<(), TypeError> {
        self.types.unify(expected, found).map_err(|_| {
            let [expected, found] = [expected, found]
                .map(|ty| type_text(ty, 200, |&ty| self.types.shape(ty).ok_or("_".to_owned())));
            let message = format!("expected `{expected}`, found `{found}`, at a `{op:?}` node");
            TypeError(shorten(&message, 1000))
        })
    }
}
