//! The tree, in which patterns and arms are nodes like any other.

use crate::primitive::{Integer, Primitive};
use crate::syntax::{Data, DynType, Name, Op, Side};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

/// A definition, with its closed term.
pub struct Defined {
    pub name: Name,
    pub body: Term,
}

/// How a match was written.
#[derive(Clone, Copy, PartialEq)]
pub enum Keyword {
    Case,
    If,
    Let,
    Abort,
    Bind,
}

#[derive(Clone)]
pub enum Form {
    Variable(Name),
    Defined(Arc<Defined>),
    /// A function in whose one part the name is the function itself, with the number of the argument that shrinks.
    Recursive(Name, usize),
    /// `()`, `<>`, or in a pattern `_` or `!`.
    Constant(&'static str),
    Boolean(bool),
    Constructor(Arc<Data>, usize),
    /// With its text.
    Literal(Integer, Name),
    /// The pattern for the ranks from one to another, with its text.
    Range([u128; 2], Name),
    /// `p | q`
    Either,
    /// `(t, u)` or `<t, u>`
    Pair(Op),
    /// `inl`, `fst`, `thunk` and the like.
    Prefix(Op),
    Field(Name),
    Apply,
    /// Its parts are arms.
    Lambda,
    /// Its parts are the scrutinee, and then arms.
    Match(Keyword),
    /// Its parts are the pattern, any guard, and the body unless the pattern is absurd.
    Arm,
    /// With the text of the type.
    Typed(Name),
    /// `&&` or `||`
    Logic(&'static str),
    /// With the name of its first operand's type.
    Operation(Primitive, Name),
}

#[derive(Clone)]
pub struct Term {
    pub form: Form,
    pub parts: Vec<Term>,
    /// Only a term that has just been read has types.
    pub ty: Option<DynType>,
}

pub type Bindings = BTreeMap<Name, Term>;

impl Term {
    pub const MAX_DEPTH: usize = 400;
    pub const MAX_SIZE: usize = 20_000;

    pub fn new(form: Form, parts: impl IntoIterator<Item = Term>) -> Term {
        Term { form, parts: parts.into_iter().collect(), ty: None }
    }

    pub fn leaf(form: Form) -> Term {
        Term::new(form, [])
    }

    pub fn with_parts(&self, parts: impl IntoIterator<Item = Term>) -> Term {
        Term::new(self.form.clone(), parts)
    }

    /// Its nodes in prefix order, each with its depth.
    pub fn nodes(&self) -> impl Iterator<Item = (&Term, usize)> {
        let mut todo = vec![(self, 0)];
        std::iter::from_fn(move || {
            todo.pop().inspect(|(term, depth)| {
                todo.extend(term.parts.iter().rev().map(|part| (part, depth + 1)))
            })
        })
    }

    pub fn is_small(&self) -> bool {
        self.nodes()
            .enumerate()
            .all(|(count, (_, depth))| count < Term::MAX_SIZE && depth < Term::MAX_DEPTH)
    }

    /// Itself without the annotations around it.
    pub fn bare(&self) -> &Term {
        if let Form::Typed(_) = self.form { self.parts[0].bare() } else { self }
    }

    /// The places of the parts that are terms and no patterns.
    pub fn subterms(&self) -> Range<usize> {
        usize::from(matches!(self.form, Form::Arm))..self.parts.len()
    }

    /// A constructor as the injections and pairs that it stands for.
    pub fn spelled_out(&self) -> Option<Term> {
        let (unit, inject) = (
            || Term::leaf(Form::Constant("()")),
            |payload, side: Side| Term::new(Form::Prefix(side.injection()), [payload]),
        );
        match &self.form {
            &Form::Boolean(holds) => {
                Some(inject(unit(), if holds { Side::Left } else { Side::Right }))
            }
            Form::Constructor(data, number) => {
                let padding =
                    (self.parts.is_empty() || self.parts.len() < data.width(*number)).then(unit);
                let tuple = self
                    .parts
                    .iter()
                    .cloned()
                    .chain(padding)
                    .rev()
                    .reduce(|rest, field| Term::new(Form::Pair(Op::Pair), [field, rest]))?;
                Some(data.path(*number).rfold(tuple, inject))
            }
            _ => None,
        }
    }

    /// The names that it binds in its subterms.
    fn bound(&self) -> BTreeSet<Name> {
        match &self.form {
            Form::Arm => self.parts[0].free(),
            Form::Recursive(name, _) => [name.clone()].into(),
            _ => BTreeSet::new(),
        }
    }

    /// The names that a binder around it must not take: its free variables, and its definitions.
    pub fn free(&self) -> BTreeSet<Name> {
        match &self.form {
            Form::Variable(name) => [name.clone()].into(),
            Form::Defined(defined) => [defined.name.clone()].into(),
            _ => &self.parts[self.subterms()].iter().flat_map(Term::free).collect() - &self.bound(),
        }
    }

    /// The same binder, with primes on those of its names that are `taken`.
    pub fn avoiding(&self, taken: &BTreeSet<Name>) -> Term {
        let bound = self.bound();
        if bound.is_disjoint(taken) {
            return self.clone();
        }
        let mut used: BTreeSet<_> =
            taken.iter().chain(&bound).cloned().chain(self.free()).collect();
        let mut fresh = |name: &Name| {
            (1..)
                .map(|primes| Name::from(format!("{name}{}", "'".repeat(primes))))
                .find(|name| used.insert(name.clone()))
                .expect("primes never run out")
        };
        let renaming: BTreeMap<Name, Name> =
            bound.intersection(taken).map(|name| (name.clone(), fresh(name))).collect();
        let bindings = renaming
            .iter()
            .map(|(old, new)| (old.clone(), Term::leaf(Form::Variable(new.clone()))))
            .collect();
        let form = if let Form::Recursive(name, guard) = &self.form {
            Form::Recursive(renaming[name].clone(), *guard)
        } else {
            Form::Arm
        };
        Term::new(
            form,
            self.parts.iter().map(|part| part.substitute(&bindings, &mut { usize::MAX })),
        )
    }

    /// The nodes that it puts in are taken from `room`. Once that is 0, the result is void.
    pub fn substitute(&self, bindings: &Bindings, room: &mut usize) -> Term {
        match &self.form {
            Form::Variable(name) if let Some(value) = bindings.get(name).filter(|_| *room > 0) => {
                *room = room.saturating_sub(value.nodes().count());
                value.clone()
            }
            Form::Arm | Form::Recursive(..) => {
                let free = self.free();
                let bindings: Bindings = bindings
                    .iter()
                    .filter(|(name, _)| free.contains(*name))
                    .map(|(name, value)| (name.clone(), value.clone()))
                    .collect();
                let mut binder = self.avoiding(&bindings.values().flat_map(Term::free).collect());
                for at in binder.subterms().filter(|_| !bindings.is_empty()) {
                    binder.parts[at] = binder.parts[at].substitute(&bindings, room);
                }
                binder
            }
            _ => self.with_parts(self.parts.iter().map(|part| part.substitute(bindings, room))),
        }
    }

    /// Gives a suffix to each literal whose place among the literals `needs_one`.
    pub fn add_suffixes(&mut self, needs_one: impl Fn(usize) -> bool) {
        let (mut todo, mut place) = (vec![self], 0);
        while let Some(Term { form, parts, .. }) = todo.pop() {
            if let Form::Literal(number, text) = form {
                *text = if needs_one(place) { format!("{number:?}").into() } else { text.clone() };
                place += 1;
            }
            todo.extend(parts.iter_mut().rev());
        }
    }

    pub fn literals(&self) -> Vec<Integer> {
        self.nodes()
            .filter_map(
                |(term, _)| {
                    if let Form::Literal(number, _) = term.form { Some(number) } else { None }
                },
            )
            .collect()
    }
}

/// A chain of definitions can be long.
impl Drop for Term {
    fn drop(&mut self) {
        let (mut orphans, mut next) = (
            Vec::new(),
            Some((std::mem::replace(&mut self.form, Form::Apply), std::mem::take(&mut self.parts))),
        );
        while let Some((form, parts)) = next {
            orphans.extend(parts);
            if let Form::Defined(defined) = form {
                orphans.extend(Arc::into_inner(defined).map(|defined| defined.body));
            }
            next = orphans.pop().map(|mut term: Term| {
                (std::mem::replace(&mut term.form, Form::Apply), std::mem::take(&mut term.parts))
            });
        }
    }
}
