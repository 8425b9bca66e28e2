//! A plain interpreter in finite sets, which shares nothing with the normalizers.
//!
//! `Comp` is the monad of a log and a failure, so the order and number of binds both show.

use nbe::types::{DynType, Shape};
use nbe::view::{Node, ValueView};
use nbe::{cbpv, polarized, stlc};
use std::cell::Cell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

#[derive(Clone)]
pub enum Value {
    Atom(u64),
    Unit,
    Pair(Rc<[Value; 2]>),
    /// `true` is the left side.
    Inject(bool, Rc<Value>),
    Function(Rc<dyn Fn(Value) -> Value>),
    /// What a computation logged, and what it returned unless it failed.
    Effect(Vec<u8>, Option<Rc<Value>>),
}

use Value::{Atom, Effect, Function, Inject, Pair, Unit};

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn pair(first: Value, second: Value) -> Value {
    Pair(Rc::new([first, second]))
}

/// A failure has every negative type, and ignores what is done to it.
impl Value {
    pub fn apply(&self, argument: Value) -> Value {
        if let Function(function) = self { function(argument) } else { self.clone() }
    }

    fn part(&self, n: usize) -> Value {
        if let Pair(parts) = self { parts[n].clone() } else { self.clone() }
    }

    fn side(&self) -> (bool, Value) {
        let Inject(is_left, payload) = self else { panic!("not an injection") };
        (*is_left, (**payload).clone())
    }

    fn bind(&self, then: impl FnOnce(Value) -> Value) -> Value {
        match self {
            Effect(log, Some(result)) => then((**result).clone()).after(log),
            failure => failure.clone(),
        }
    }

    /// The algebra of each negative type.
    fn after(self, earlier: &[u8]) -> Value {
        match self {
            Effect(log, result) => Effect([earlier, &log].concat(), result),
            Pair(_) => pair(self.part(0).after(earlier), self.part(1).after(earlier)),
            Function(function) => {
                let earlier = earlier.to_vec();
                Function(Rc::new(move |argument| function(argument).after(&earlier)))
            }
            top => top,
        }
    }
}

fn with(env: &[Value], values: impl IntoIterator<Item = Value>) -> Vec<Value> {
    env.iter().cloned().chain(values).collect()
}

fn lookup(env: &[Value], index: nbe::view::Index) -> Value {
    env[env.len() - 1 - index.get() as usize].clone()
}

fn closure(env: &[Value], body: impl Fn(&[Value], Value) -> Value + 'static) -> Value {
    let env = env.to_vec();
    Function(Rc::new(move |argument| body(&env, argument)))
}

pub trait Denotes {
    /// Whether negative types are computations with effects.
    const HAS_EFFECTS: bool = true;
    fn denote(&self, env: &[Value]) -> Value;
}

impl Denotes for Node<stlc::View> {
    const HAS_EFFECTS: bool = false;

    fn denote(&self, env: &[Value]) -> Value {
        use stlc::View as V;
        match self.view() {
            V::Var(index) => lookup(env, index),
            V::Lam(_, body) => closure(env, move |env, x| body.denote(&with(env, [x]))),
            V::App(t, u) => t.denote(env).apply(u.denote(env)),
            V::Unit => Unit,
            V::Pair(t, u) => pair(t.denote(env), u.denote(env)),
            V::Fst(t) => t.denote(env).part(0),
            V::Snd(t) => t.denote(env).part(1),
            V::Inl(t) => Inject(true, t.denote(env).into()),
            V::Inr(t) => Inject(false, t.denote(env).into()),
            V::Case(t, _, left, _, right) => {
                let (is_left, payload) = t.denote(env).side();
                (if is_left { left } else { right }).denote(&with(env, [payload]))
            }
            other => panic!("the empty type has no element to give {other:?}"),
        }
    }
}

impl<T: std::fmt::Debug> Denotes for Node<ValueView<T>>
where
    Node<T>: Denotes,
{
    fn denote(&self, env: &[Value]) -> Value {
        match self.view() {
            ValueView::Var(index) => lookup(env, index),
            ValueView::Thunk(t) => t.denote(env),
            ValueView::Pair(v, w) => pair(v.denote(env), w.denote(env)),
            ValueView::Inl(v) => Inject(true, v.denote(env).into()),
            ValueView::Inr(v) => Inject(false, v.denote(env).into()),
            _ => Unit,
        }
    }
}

impl Denotes for Node<cbpv::View> {
    fn denote(&self, env: &[Value]) -> Value {
        use cbpv::View as V;
        match self.view() {
            V::Ret(v) => Effect(Vec::new(), Some(v.denote(env).into())),
            V::Force(v) => v.denote(env),
            V::Lam(_, body) => closure(env, move |env, x| body.denote(&with(env, [x]))),
            V::App(t, v) => t.denote(env).apply(v.denote(env)),
            V::Top => Unit,
            V::Record(t, u) => pair(t.denote(env), u.denote(env)),
            V::Fst(t) => t.denote(env).part(0),
            V::Snd(t) => t.denote(env).part(1),
            V::Bind(t, _, body) => t.denote(env).bind(|x| body.denote(&with(env, [x]))),
            V::Split(v, _, _, body) => {
                body.denote(&with(env, [0, 1].map(|n| v.denote(env).part(n))))
            }
            V::Case(v, _, left, _, right) => {
                let (is_left, payload) = v.denote(env).side();
                (if is_left { left } else { right }).denote(&with(env, [payload]))
            }
            other => panic!("the empty type has no element to give {other:?}"),
        }
    }
}

impl Denotes for Node<polarized::View> {
    fn denote(&self, env: &[Value]) -> Value {
        use polarized::View as V;
        match self.view() {
            V::Var(index) => lookup(env, index),
            V::Ret(v) => Effect(Vec::new(), Some(v.denote(env).into())),
            V::Force(v) => v.denote(env),
            V::Lam(arms) => closure(env, move |env, x| matching(&arms, vec![x], env)),
            V::App(t, v) => t.denote(env).apply(v.denote(env)),
            V::Record(t, u) => pair(t.denote(env), u.denote(env)),
            V::Fst(t) => t.denote(env).part(0),
            V::Snd(t) => t.denote(env).part(1),
            V::Bind(t, arms) => t.denote(env).bind(|x| matching(&arms, vec![x], env)),
            _ => Unit,
        }
    }
}

fn matching(
    arms: &Node<polarized::AddView<polarized::View>>,
    mut values: Vec<Value>,
    env: &[Value],
) -> Value {
    use polarized::AddView as A;
    match (arms.view(), values.pop()) {
        (A::Body(body), None) => body.denote(env),
        (A::HypPos(_, rest) | A::HypNeg(_, rest), value) => {
            matching(&rest, values, &with(env, value))
        }
        (A::Split0(rest), _) => matching(&rest, values, env),
        (A::Split2(rest), Some(value)) => {
            matching(&rest, with(&values, [value.part(1), value.part(0)]), env)
        }
        (A::Branch2(left, right), Some(value)) => {
            let (is_left, payload) = value.side();
            matching(if is_left { &left } else { &right }, with(&values, [payload]), env)
        }
        (other, _) => panic!("nothing matches {other:?}"),
    }
}

/// A size for each atom.
#[derive(Clone)]
pub struct Model {
    pub size: Rc<dyn Fn(&str) -> u64>,
    pub has_effects: bool,
}

impl Model {
    /// Sizes from 0 to 3.
    pub fn random(seed: u64, has_effects: bool) -> Model {
        Model {
            size: Rc::new(move |atom| [0, 1, 2, 2, 2, 3, 3, 3][hash((seed, atom)) as usize % 8]),
            has_effects,
        }
    }

    /// The number of elements of a type of STLC, or of a value type.
    pub fn count(&self, ty: &DynType) -> f64 {
        match ty.view() {
            Shape::Atom(name) => (self.size)(name) as f64,
            Shape::Void => 0.0,
            Shape::Unit => 1.0,
            Shape::Sum(a, b) => self.count(a) + self.count(b),
            Shape::Prod(a, b) => self.count(a) * self.count(b),
            Shape::Fun(a, b) => self.count(b).powf(self.count(a)).min(1e30),
            _ => 1e30,
        }
    }

    /// Every element of a type without thunks.
    pub fn elements(&self, ty: &DynType) -> Vec<Value> {
        match ty.view() {
            Shape::Atom(name) => (0..(self.size)(name)).map(Atom).collect(),
            _ if self.count(ty) == 0.0 => Vec::new(),
            Shape::Sum(a, b) => {
                let side = |is_left, ty| {
                    self.elements(ty).into_iter().map(move |x| Inject(is_left, x.into()))
                };
                side(true, a).chain(side(false, b)).collect()
            }
            Shape::Prod(a, b) => self
                .tuples([a, b])
                .into_iter()
                .map(|xs| pair(xs[0].clone(), xs[1].clone()))
                .collect(),
            Shape::Fun(a, b) => {
                let keys: Vec<_> = self.elements(a).iter().map(|x| self.observe(a, x)).collect();
                let table = |results: Vec<Value>| {
                    let (model, a, keys) = (self.clone(), a.clone(), keys.clone());
                    Function(Rc::new(move |x| {
                        let key = model.observe(&a, &x);
                        results[keys.iter().position(|known| *known == key).unwrap()].clone()
                    }))
                };
                self.tuples(keys.iter().map(|_| b)).into_iter().map(table).collect()
            }
            _ => vec![Unit],
        }
    }

    pub fn tuples<'a>(&self, types: impl IntoIterator<Item = &'a DynType>) -> Vec<Vec<Value>> {
        types.into_iter().fold(vec![Vec::new()], |tuples, ty| {
            let elements = self.elements(ty);
            tuples
                .iter()
                .flat_map(|tuple| elements.iter().map(|x| with(tuple, [x.clone()])))
                .collect()
        })
    }

    /// Some element, as `seed` decides, unless the type is empty.
    pub fn sample(&self, ty: &DynType, seed: u64, is_negative: bool) -> Option<Value> {
        let is_computation = is_negative && self.has_effects;
        let part = |ty, n: u8, is_negative| self.sample(ty, hash((seed, n)), is_negative);
        let effect = |result: Option<Value>| {
            Effect(
                vec![(seed >> 8) as u8 % 3],
                result.filter(|_| !seed.is_multiple_of(7)).map(Rc::new),
            )
        };
        Some(match ty.view() {
            Shape::Atom(_) if is_computation => effect(part(ty, 0, false)),
            Shape::Atom(name) => Atom(seed.checked_rem((self.size)(name))?),
            Shape::Void => return None,
            Shape::Thunk(n) => part(n, 0, true)?,
            Shape::Comp(p) => effect(part(p, 0, false)),
            Shape::Prod(a, b) | Shape::With(a, b) => {
                pair(part(a, 0, is_negative)?, part(b, 1, is_negative)?)
            }
            Shape::Sum(a, b) => {
                let side = |is_left| {
                    Some(Inject(is_left, part(if is_left { a } else { b }, 0, false)?.into()))
                };
                side(seed & 1 == 0).or_else(|| side(seed & 1 == 1))?
            }
            Shape::Fun(..) if !is_computation && self.count(ty) == 0.0 => return None,
            Shape::Fun(a, b) => {
                let (model, a, b) = (self.clone(), a.clone(), b.clone());
                Function(Rc::new(move |x| {
                    model.sample(&b, hash((seed, model.observe(&a, &x))), true).unwrap()
                }))
            }
            _ => Unit,
        })
    }

    /// A digest of what `value` is. It is exact unless a function has over 64 arguments.
    pub fn observe(&self, ty: &DynType, value: &Value) -> u64 {
        match OBSERVATIONS_LEFT.get().checked_sub(1) {
            Some(left) => OBSERVATIONS_LEFT.set(left),
            None => resume_unwind(Box::new(GaveUp)),
        }
        match (ty.view(), value) {
            (Shape::Thunk(n), _) => self.observe(n, value),
            (Shape::Prod(a, b) | Shape::With(a, b), _) => {
                hash((self.observe(a, &value.part(0)), self.observe(b, &value.part(1))))
            }
            (Shape::Fun(a, b), _) => {
                let arguments = match self.count(a) <= 64.0 {
                    true => self.elements(a),
                    false => (0..3).filter_map(|seed| self.sample(a, hash(seed), false)).collect(),
                };
                hash(
                    arguments
                        .into_iter()
                        .map(|x| self.observe(b, &value.apply(x)))
                        .collect::<Vec<_>>(),
                )
            }
            (Shape::Top | Shape::Unit, _) => 0,
            (Shape::Comp(p), Effect(log, result)) => {
                hash((log, result.as_ref().map(|x| self.observe(p, x))))
            }
            (_, Effect(log, result)) => hash((log, result.as_ref().map(|x| self.observe(ty, x)))),
            (Shape::Sum(a, b), Inject(is_left, x)) => {
                hash((is_left, self.observe(if *is_left { a } else { b }, x)))
            }
            (_, Atom(element)) => *element,
            _ => panic!("the value does not have type {ty}"),
        }
    }

    pub fn environment(&self, context: &[(String, DynType)], seed: u64) -> Option<Vec<Value>> {
        context
            .iter()
            .enumerate()
            .map(|(n, (_, ty))| self.sample(ty, hash((seed, n)), false))
            .collect()
    }
}

thread_local! {
    static OBSERVATIONS_LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
}

struct GaveUp;

/// Comparing functions takes time exponential in how deeply they are nested in arguments, which
/// for one term in thousands is hours.
fn within_budget(work: impl FnOnce() -> bool) -> Option<bool> {
    OBSERVATIONS_LEFT.set(200_000);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    OBSERVATIONS_LEFT.set(u64::MAX);
    match outcome {
        Err(panic) if !panic.is::<GaveUp>() => resume_unwind(panic),
        outcome => outcome.ok(),
    }
}

/// Whether one of a few random models and environments tells the terms apart.
pub fn separates<T: Denotes>(context: &[(String, DynType)], ty: &DynType, terms: [T; 2]) -> bool {
    (0..6).any(|seed| {
        let model = Model::random(seed, T::HAS_EFFECTS);
        model.environment(context, seed).is_some_and(|env| {
            let observe = |term: &T| model.observe(ty, &term.denote(&env));
            within_budget(|| observe(&terms[0]) != observe(&terms[1])) == Some(true)
        })
    })
}
