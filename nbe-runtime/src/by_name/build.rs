//! From named variables to a checked term.

use super::form::Form;
use crate::primitive::Primitive;
use crate::print::{Printer, describe_fault, padded_whole, shorten};
use crate::syntax::{
    Builder, Calculus, Cursor, DynType, Entry, Expr, Hint, Index, Judgement, Level, Name, Op,
    Polarity, Shape,
};
use crate::translate::try_focus;
use crate::typing::{TypeError, infer};
use rustc_hash::FxHashMap;

/// A larger term, with its sharing written out, is refused.
const MAX_SIZE: usize = 20_000_000;

/// An unchecked term with named variables. It is made from a [`Form`] with `into`, and checked by
/// `DynTerm::check` or `DynTerm::with_named`.
#[derive(Clone)]
pub struct Named(Expr);

impl std::fmt::Debug for Named {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0.size() > MAX_SIZE {
            return write!(f, "a term of {} nodes", self.0.size());
        }
        let (expr, free) = resolve(&self.0, &[]);
        padded_whole(Printer::as_built(Calculus::Stlc, &expr, &free), f)
    }
}

impl From<Form<Named>> for Named {
    fn from(form: Form<Named>) -> Named {
        let hint = |name: String| Hint::named(&*name).filter(|_| name != "_");
        Named(match form.map(|part| part.0) {
            Form::Var(x) => Expr::linked(Op::Var, Index(0), Hint::named(x), [None, None]),
            Form::Lam(x, body) => Expr::lam(hint(x), body),
            Form::App(t, u) => Expr::binary(Op::App, t, u),
            Form::Let(x, t, body) => Expr::let_in(hint(x), t, body),
            Form::Bool(value) => Expr::boolean(value),
            Form::If(t, u, v) => {
                let arms = [u, v].map(|arm| Some(Expr::binder(Op::Hyp, None, arm)));
                Expr::binary(
                    Op::Match,
                    t,
                    Expr::linked(Op::Branch2, Index(0), Some(Hint::Bool), arms),
                )
            }
            Form::Unit => Expr::leaf(Op::Unit),
            Form::Pair(t, u) => Expr::binary(Op::Pair, t, u),
            Form::Fst(t) => Expr::unary(Op::Fst, t),
            Form::Snd(t) => Expr::unary(Op::Snd, t),
            Form::Inl(t) => Expr::unary(Op::Inl, t),
            Form::Inr(t) => Expr::unary(Op::Inr, t),
            Form::Case(t, x, left, y, right) => Expr::case(t, (hint(x), left), (hint(y), right)),
            Form::Abort(t) => Expr::abort(t),
            Form::Thunk(t) => Expr::unary(Op::Thunk, t),
            Form::Force(t) => Expr::unary(Op::Force, t),
            Form::Ret(t) => Expr::unary(Op::Ret, t),
            Form::Bind(x, t, body) => Expr::bind(t, hint(x), body),
            Form::Split(x, y, t, body) => Expr::split(t, [hint(x), hint(y)], body),
            Form::Integer(number) => Expr::literal(number),
            Form::Unary(operator, t) => Expr::unary(Op::Primitive(Primitive::Unary(operator)), t),
            Form::Binary(operator, t, u) => {
                Expr::binary(Op::Primitive(Primitive::Binary(operator)), t, u)
            }
            Form::Fold(family, t) => Expr::unary(Op::Fold(family), t),
            Form::Unfold(family, t) => Expr::unary(Op::Unfold(family), t),
            Form::Function(function) => Expr::leaf(Op::Fix(function)),
            Form::Top => Expr::leaf(Op::Top),
            Form::Record(t, u) => Expr::binary(Op::Record, t, u),
        })
    }
}

enum Task<'a> {
    Visit(Cursor<'a>),
    Leave(&'a Name),
}

/// The term with indices. A name that is not in scope joins `context` at its outer end.
fn resolve(named: &Expr, context: &[Entry]) -> (Expr, Vec<Option<Name>>) {
    let mut levels: FxHashMap<&Name, Vec<Level>> = FxHashMap::default();
    for (entry, level) in context.iter().zip(0..) {
        entry.name.iter().for_each(|name| levels.entry(name).or_default().push(Level(level)));
    }
    let (mut out, mut unbound) = (Builder::under(Level(context.len() as u32)), Vec::new());
    let mut numbers: FxHashMap<&Name, u32> = FxHashMap::default();
    let mut todo = vec![Task::Visit(named.cursor())];
    while let Some(task) = todo.pop() {
        match task {
            Task::Leave(name) => _ = levels.entry(name).or_default().pop(),
            Task::Visit(at) if let (Op::Var, Some(Hint::Variable(name))) = (at.op(), at.hint()) => {
                let index = match levels.get(name).and_then(|levels| levels.last()) {
                    Some(level) => level.index_at(out.depth()),
                    None => {
                        let number = *numbers.entry(name).or_insert_with(|| {
                            unbound.push(Some(name.clone()));
                            unbound.len() as u32 - 1
                        });
                        Index(out.depth().0 + number)
                    }
                };
                out.push(Op::Var, index, None);
            }
            Task::Visit(at) => {
                if let Some(Hint::Variable(name)) = at.hint() {
                    levels.entry(name).or_default().push(out.depth());
                    todo.push(Task::Leave(name));
                }
                out.push(at.op(), Index(0), at.hint());
                todo.extend(at.children().rev().map(Task::Visit));
            }
        }
    }
    (out.finish().into(), unbound)
}

/// Whether `ty` is a type of `calculus`, and of `polarity` if that has polarities.
fn is_type_of(calculus: Calculus, ty: &DynType, polarity: Polarity) -> bool {
    let own = ty.fold(|shape: Shape<Option<Option<Polarity>>>| {
        let mut fits = calculus != Calculus::Stlc
            || !matches!(shape, Shape::Top | Shape::Thunk(_) | Shape::Comp(_) | Shape::With(..));
        if let Shape::Rec(_, arguments) = shape {
            return arguments.filter(|_| calculus == Calculus::Stlc);
        }
        shape.map_polarized(|part, wanted| {
            fits &= part.is_some_and(|own| own.is_none_or(|own| own == wanted))
        });
        fits.then(|| shape.polarity().filter(|_| calculus != Calculus::Stlc))
    });
    own.is_some_and(|own| own.is_none_or(|own| own == polarity))
}

/// Checks `named` in `context`, and at `ty` if there is one.
pub fn check(
    calculus: Calculus,
    context: Vec<Entry>,
    named: &Named,
    ty: Option<&DynType>,
) -> Result<Judgement, TypeError> {
    for Entry { name, ty } in &context {
        let is_hypothesis = calculus != Calculus::Polarized
            || matches!(ty.view(), Shape::Atom(_) | Shape::Thunk(_));
        if !is_hypothesis || !is_type_of(calculus, ty, Polarity::Positive) {
            let name = name.as_deref().unwrap_or("_");
            return Err(TypeError(format!(
                "in `{}`, the variable `{name}` cannot have type `{}`",
                calculus.name(),
                ty.text(200)
            )));
        }
    }
    if named.0.size() > MAX_SIZE {
        return Err(TypeError(format!("the term is too large: the limit is {MAX_SIZE} nodes")));
    }
    let (expr, unbound) = resolve(&named.0, &context);
    if let Some(Some(name)) = unbound.first() {
        return Err(TypeError(format!(
            "cannot find the variable `{}` in this scope",
            shorten(name, 200)
        )));
    }
    let own = if calculus == Calculus::Stlc { calculus } else { Calculus::Cbpv };
    let mut term = Judgement::new(own, context.into(), expr, DynType::open());
    term.ty = infer(&term, ty).map_err(|fault| describe_fault(&term, fault))?;
    if calculus == Calculus::Polarized { try_focus(&term) } else { Ok(term) }
}
