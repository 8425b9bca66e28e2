//! Taking a checked term apart, with names for its variables and a type at each place.

use super::form::Form;
use crate::primitive::Primitive;
use crate::print::Printer;
use crate::syntax::{Calculus, DynType, Judgement, Op, Pos, not_a_term};
use crate::translate::unfocus;
use crate::typing::Annotated;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub enum Naming {
    Distinct,
    /// Names are used again where a careless pass would confuse them.
    Shadowing,
}

struct Whole {
    judgement: Judgement,
    annotated: Annotated,
    /// Outermost first.
    context: Vec<String>,
    names: FxHashMap<Pos, String>,
    uses: FxHashMap<Pos, Vec<Pos>>,
}

/// A place in a checked term. Cloning it is cheap.
#[derive(Clone)]
pub struct Subterm(Arc<Whole>, Pos);

impl Whole {
    fn choose_names(&mut self, naming: Naming) {
        let term = &self.annotated.term;
        let mut taken: FxHashSet<String> =
            self.context.iter().cloned().chain(["_".into()]).collect();
        let mut suffixes: FxHashMap<String, usize> = FxHashMap::default();
        let mut fresh = |stem: &str| loop {
            let suffix = suffixes.entry(stem.to_owned()).or_default();
            let name = if *suffix == 0 { stem.to_owned() } else { format!("{stem}{suffix}") };
            *suffix += 1;
            if taken.insert(name.clone()) {
                break name;
            }
        };
        // Each name that may be used again, with the binders in scope that have it.
        const MAX_REUSED: usize = 64;
        let mut pool: Vec<(String, Vec<Pos>)> = Vec::new();
        for pos in term.positions().filter(|&pos| term.op(pos).binds()) {
            let end = self.avoids_names_until(pos);
            let is_free = |(_, binders): &mut (String, Vec<Pos>)| {
                while binders.pop_if(|binder| term.end(*binder) <= pos).is_some() {}
                let uses = binders
                    .last()
                    .and_then(|binder| self.uses.get(binder))
                    .map_or(&[][..], Vec::as_slice);
                uses.get(uses.partition_point(|&at| at < pos)).is_none_or(|&at| at >= end)
            };
            let name = match naming {
                Naming::Distinct => fresh(term.name(pos).map_or("x", |name| name)),
                Naming::Shadowing => match pool.iter_mut().position(is_free) {
                    Some(free) => {
                        pool[free].1.push(pos);
                        pool[free].0.clone()
                    }
                    None => {
                        let name = fresh("x");
                        pool.extend((pool.len() < MAX_REUSED).then(|| (name.clone(), vec![pos])));
                        name
                    }
                },
            };
            self.names.insert(pos, name);
        }
    }

    /// `binder` may take no name that is used between it and the place returned: the end of its
    /// scope, or sometimes that of its value. In `let y = x in λz. y`, inlining can capture `x` only
    /// if `y` leaves that name for `z`.
    fn avoids_names_until(&self, binder: Pos) -> Pos {
        let term = &self.annotated.term;
        let is_redex = |at: &Pos| term.op(*at) == Op::App && term.op(at.first()) == Op::Abs;
        let redex = binder.0.checked_sub(2).map(Pos).filter(is_redex);
        let mut uses = self.uses.get(&binder).into_iter().flatten();
        let is_used_under_another = uses.any(|&at| term.index(at).0 > 0);
        term.end(redex.filter(|_| is_used_under_another).unwrap_or(binder))
    }

    fn name_used_at(&self, pos: Pos) -> &str {
        match self.annotated.term.binder(pos) {
            Ok(binder) => &self.names[&binder],
            Err(index) => &self.context[self.context.len() - 1 - index.0 as usize],
        }
    }
}

impl Subterm {
    pub(crate) fn root(term: &Judgement, naming: Naming) -> Subterm {
        let judgement =
            if term.calculus == Calculus::Polarized { unfocus(term) } else { term.clone() };
        let annotated = Annotated::hinted(&judgement);
        let (scoped, mut uses) = (&annotated.term, FxHashMap::<_, Vec<_>>::default());
        for pos in scoped.positions().filter(|&pos| scoped.op(pos).is_variable()) {
            scoped
                .binder(pos)
                .into_iter()
                .for_each(|binder| uses.entry(binder).or_default().push(pos));
        }
        let mut whole = Whole {
            judgement,
            annotated,
            context: term.names(),
            names: FxHashMap::default(),
            uses,
        };
        whole.choose_names(naming);
        Subterm(Arc::new(whole), Pos::ROOT)
    }

    /// Its outermost constructor. Where two would do, it is `Bool` before `Inl`, `If` before
    /// `Case`, and `Let` before `App` if it was written as a `let`.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn form(&self) -> Form<Subterm> {
        let (whole, pos) = (&*self.0, self.1);
        let term = &whole.annotated.term;
        let name = |binder: Pos| whole.names[&binder].clone();
        let (first, second) = (pos.first(), || term.second(pos));
        let form = match term.op(pos) {
            Op::Var => Form::Var(whole.name_used_at(pos).to_owned()),
            Op::Abs => Form::Lam(name(first), first.first()),
            Op::App if term.op(first) == Op::Abs && term.hint(pos).is_some() => {
                Form::Let(name(first.first()), second(), first.first().first())
            }
            Op::App => Form::App(first, second()),
            op @ (Op::Inl | Op::Inr) if self.ty().is_bool() && term.op(first) == Op::Unit => {
                Form::Bool(op == Op::Inl)
            }
            Op::Inl => Form::Inl(first),
            Op::Inr => Form::Inr(first),
            Op::Unit => Form::Unit,
            Op::Pair => Form::Pair(first, second()),
            Op::Fst => Form::Fst(first),
            Op::Snd => Form::Snd(first),
            Op::Thunk => Form::Thunk(first),
            Op::Force => Form::Force(first),
            Op::Ret => Form::Ret(first),
            Op::Literal(_) => Form::Integer(term.number(pos).expect("it is a literal")),
            Op::Primitive(Primitive::Unary(operator)) => Form::Unary(operator, first),
            Op::Primitive(Primitive::Binary(operator)) => Form::Binary(operator, first, second()),
            Op::Fold(family) => Form::Fold(family, first),
            Op::Unfold(family) => Form::Unfold(family, first),
            Op::Fix(function) => Form::Function(function),
            Op::Top => Form::Top,
            Op::Record => Form::Record(first, second()),
            Op::Bind => Form::Bind(name(second()), first, second().first()),
            Op::Match => {
                let (arms, left) = (second(), second().first());
                let is_unused = |binder: Pos| !whole.uses.contains_key(&binder);
                if term.op(arms) == Op::Branch0 {
                    Form::Abort(first)
                } else if term.op(arms) == Op::Split2 {
                    Form::Split(name(left), name(left.first()), first, left.first().first())
                } else if term.children(arms).all(is_unused) && whole.annotated.ty(first).is_bool()
                {
                    Form::If(first, left.first(), term.second(arms).first())
                } else {
                    let right = term.second(arms);
                    Form::Case(first, name(left), left.first(), name(right), right.first())
                }
            }
            Op::NegVar | not_a_term!() => unreachable!("a subterm is a term of STLC or CBPV"),
        };
        form.map(|pos| Subterm(self.0.clone(), pos))
    }

    /// Its type. One that nothing determines is the atom `o`.
    pub fn ty(&self) -> &DynType {
        self.0.annotated.ty(self.1)
    }

    /// The variables that it uses and does not bind, in the order of their first use.
    pub fn free_variables(&self) -> Vec<String> {
        let (term, mut seen) = (&self.0.annotated.term, FxHashSet::default());
        let variables =
            (self.1.0..term.end(self.1).0).map(Pos).filter(|&pos| term.op(pos).is_variable());
        let free = variables.filter(|&pos| !term.binder(pos).is_ok_and(|binder| binder > self.1));
        free.map(|pos| self.0.name_used_at(pos))
            .filter(|name| seen.insert(*name))
            .map(str::to_owned)
            .collect()
    }
}

impl fmt::Debug for Subterm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} : {}", Printer::of(&self.0.judgement).subterm(self.1, usize::MAX), self.ty())
    }
}
