//! Checking that a recursive function ends, because each of its calls passes a smaller value.
//!
//! The body is run once for each parameter, on values that say only how they compare with that parameter.
//! It runs as a core term, so patterns, guards and helper functions need no rules of their own: when it calls
//! `List::map`, the body of that runs too, and so hands over an element.

use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::stack::deeper;
use crate::primitive::{Binary, Primitive};
use crate::syntax::{Address, Cursor, Expr, Family, Function, Op, not_a_term, not_in_stlc};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SizeId(usize);

const UNKNOWN: SizeId = SizeId(0);
const NEVER: SizeId = SizeId(1);

/// What is known of a value.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Size {
    Unknown,
    /// There is no such value.
    Never,
    /// The parameter. At a recursive type, it may also be a part of that.
    Same,
    /// A proper part of the parameter.
    Smaller,
    /// A list whose elements are all `Smaller`.
    Elements,
    /// An unsigned literal.
    Number(u128),
    /// The parameter minus such a literal.
    Minus(u128),
    Pair([SizeId; 2]),
    /// For each side, its payload, and the least that the parameter can be if that side is taken.
    Sum([(SizeId, u128); 2]),
    /// The body of a `λ`, and its environment.
    Closure(Address, SizeId),
    /// A recursive function that has not got all its arguments.
    Partial(Callee, Vec<SizeId>),
    /// An environment: its innermost value, and the rest.
    Env(SizeId, SizeId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Callee {
    /// The function being checked, at the place in its body that has this number.
    Checked(usize),
    Other(Function),
    /// Another function as its own body sees it, with its place in [`Run::calls`].
    Again(usize),
}

/// One run of the body, with one parameter as the guard.
struct Run<'a> {
    guard: usize,
    span: Span,
    sizes: Vec<Size>,
    ids: FxHashMap<Size, SizeId>,
    bodies: FxHashMap<Address, Cursor<'a>>,
    /// The arguments and the result that each call in progress is assumed to have, in all its rounds.
    calls: Vec<(Vec<SizeId>, SizeId)>,
    results: FxHashMap<(Function, Vec<SizeId>, u128), SizeId>,
    /// The least that the parameter can be, by the tests that led here.
    least: u128,
    /// For each place that mentions the function, whether it passes a smaller value, once that is known.
    verdicts: Vec<Option<bool>>,
    steps: usize,
}

impl<'a> Run<'a> {
    const MAX_STEPS: usize = 3_000_000;

    fn add(&mut self, size: Size) -> SizeId {
        *self.ids.entry(size).or_insert_with_key(|size| {
            self.sizes.push(size.clone());
            SizeId(self.sizes.len() - 1)
        })
    }

    fn step<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.steps += 1;
        if self.steps > Run::MAX_STEPS {
            let error =
                Diagnostic::new(self.span, "this function is too large to check that it ends");
            return Err(error.note(format!("the limit is {} steps", Run::MAX_STEPS)));
        }
        deeper(self.span, || work(self))
    }

    /// Loses track of `value`. If it holds a function, that may now be called with anything.
    fn forget(&mut self, value: SizeId) -> Outcome<SizeId> {
        self.step(|run| match run.sizes[value.0] {
            Size::Pair([a, b]) | Size::Sum([(a, _), (b, _)]) => {
                run.forget(a).and_then(|_| run.forget(b))
            }
            Size::Closure(..) | Size::Partial(..) => {
                run.apply(value, UNKNOWN).and_then(|result| run.forget(result))
            }
            _ => Ok(UNKNOWN),
        })
    }

    /// What is known of a value that is one of these two.
    fn join(&mut self, a: SizeId, b: SizeId) -> Outcome<SizeId> {
        let size = match (self.sizes[a.0].clone(), self.sizes[b.0].clone()) {
            _ if a == b || b == NEVER => return Ok(a),
            (Size::Never, _) => return Ok(b),
            (Size::Same, Size::Smaller) | (Size::Smaller, Size::Same) => Size::Same,
            (Size::Elements, Size::Same | Size::Smaller)
            | (Size::Same | Size::Smaller, Size::Elements) => Size::Elements,
            (Size::Pair([a, b]), Size::Pair([c, d])) => {
                self.step(|run| Ok(Size::Pair([run.join(a, c)?, run.join(b, d)?])))?
            }
            (Size::Sum(first), Size::Sum(second)) => {
                let mut side = |n: usize| {
                    self.step(|run| {
                        Ok((run.join(first[n].0, second[n].0)?, first[n].1.min(second[n].1)))
                    })
                };
                Size::Sum([side(0)?, side(1)?])
            }
            _ => return self.forget(a).and_then(|_| self.forget(b)),
        };
        Ok(self.add(size))
    }

    fn apply(&mut self, function: SizeId, argument: SizeId) -> Outcome<SizeId> {
        let (callee, mut arguments) = match self.sizes[function.0].clone() {
            Size::Closure(body, env) => {
                let env = self.add(Size::Env(argument, env));
                return self.eval(self.bodies[&body], env);
            }
            Size::Partial(callee, arguments) => (callee, arguments),
            other => {
                return self
                    .forget(argument)
                    .map(|unknown| if other == Size::Never { NEVER } else { unknown });
            }
        };
        arguments.push(argument);
        match callee {
            Callee::Checked(place) if arguments.len() > self.guard => {
                let is_smaller = match self.sizes[argument.0] {
                    Size::Minus(amount) => (1..=self.least).contains(&amount),
                    ref other => matches!(other, Size::Smaller | Size::Never),
                };
                self.verdicts[place] = Some(is_smaller && self.verdicts[place] != Some(false));
                arguments.into_iter().try_fold(UNKNOWN, |_, argument| self.forget(argument))
            }
            Callee::Other(function) if arguments.len() == function.arity() => {
                self.call(function, arguments)
            }
            Callee::Again(call) if arguments.len() == self.calls[call].0.len() => {
                for (at, argument) in arguments.into_iter().enumerate() {
                    self.calls[call].0[at] = self.join(self.calls[call].0[at], argument)?;
                }
                Ok(self.calls[call].1)
            }
            Callee::Checked(_) | Callee::Other(_) | Callee::Again(_) => {
                Ok(self.add(Size::Partial(callee, arguments)))
            }
        }
    }

    /// Runs the body of another recursive function until its own calls teach nothing new.
    fn call(&mut self, function: Function, arguments: Vec<SizeId>) -> Outcome<SizeId> {
        let key = (function, arguments.clone(), self.least);
        if arguments
            .iter()
            .all(|argument| matches!(self.sizes[argument.0], Size::Unknown | Size::Number(_)))
        {
            return Ok(UNKNOWN);
        } else if let Some(&known) = self.results.get(&key) {
            return Ok(known);
        }
        let call = self.calls.len();
        self.calls.push((arguments, NEVER));
        let again = self.add(Size::Partial(Callee::Again(call), Vec::new()));
        let env = self.add(Size::Env(again, UNKNOWN));
        loop {
            let (before, body) =
                (self.calls[call].clone(), self.eval(function.written().body.cursor(), env)?);
            let mut result = before
                .0
                .iter()
                .try_fold(body, |function, &argument| self.apply(function, argument))?;
            // A function that it returns may call it again, after these rounds are over.
            if self.holds_function(result) {
                result = self.forget(result)?;
            }
            self.calls[call].1 = self.join(before.1, result)?;
            if self.calls[call] == before {
                // A function among the arguments may depend on a call that is still in progress.
                if !key.1.iter().any(|&argument| self.holds_function(argument)) {
                    self.results.insert(key, before.1);
                }
                return Ok(before.1);
            }
        }
    }

    fn holds_function(&self, value: SizeId) -> bool {
        let mut todo = vec![value];
        while let Some(value) = todo.pop() {
            match self.sizes[value.0] {
                Size::Pair([a, b]) | Size::Sum([(a, _), (b, _)]) => todo.extend([a, b]),
                Size::Closure(..) | Size::Partial(..) => return true,
                _ => {}
            }
        }
        false
    }

    /// What a comparison or a subtraction of the parameter and a literal tells.
    fn operate(&mut self, binary: Binary, a: SizeId, b: SizeId) -> Size {
        let (least, on) = (self.least, |lows: [u128; 2]| Size::Sum(lows.map(|low| (UNKNOWN, low))));
        let (operator, n) = match (&self.sizes[a.0], &self.sizes[b.0], binary) {
            (Size::Same, &Size::Number(n), _) => (binary, n),
            (&Size::Minus(earlier), &Size::Number(n), Binary::Sub) => {
                (binary, n.saturating_add(earlier))
            }
            (&Size::Number(n), Size::Same, Binary::Eq | Binary::Ne) => (binary, n),
            (&Size::Number(n), Size::Same, Binary::Lt) => (Binary::Gt, n),
            (&Size::Number(n), Size::Same, Binary::Le) => (Binary::Ge, n),
            (&Size::Number(n), Size::Same, Binary::Gt) => (Binary::Lt, n),
            (&Size::Number(n), Size::Same, Binary::Ge) => (Binary::Le, n),
            _ => return Size::Unknown,
        };
        let above = n.saturating_add(1);
        let other = if n == least { above } else { least };
        match operator {
            Binary::Sub => Size::Minus(n),
            Binary::Eq => on([n, other]),
            Binary::Ne => on([other, n]),
            Binary::Gt => on([above, 0]),
            Binary::Ge => on([n, 0]),
            Binary::Lt => on([0, n]),
            Binary::Le => on([0, above]),
            _ => Size::Unknown,
        }
    }

    fn choose(&mut self, scrutinee: SizeId, arms: Cursor<'a>, env: SizeId) -> Outcome<SizeId> {
        let sides = match self.sizes[scrutinee.0] {
            Size::Sum(sides) => sides,
            Size::Smaller | Size::Never => [(scrutinee, 0); 2],
            _ => [(UNKNOWN, 0); 2],
        };
        let (outside, mut result) = (self.least, NEVER);
        for (arm, (payload, least)) in arms.children().zip(sides) {
            self.least = outside.max(least);
            let env = self.add(Size::Env(payload, env));
            let value = self.eval(arm.child(0), env)?;
            self.least = outside;
            result = self.join(result, value)?;
        }
        Ok(result)
    }

    fn eval(&mut self, term: Cursor<'a>, env: SizeId) -> Outcome<SizeId> {
        self.step(|run| run.rule(term, env))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn rule(&mut self, term: Cursor<'a>, mut env: SizeId) -> Outcome<SizeId> {
        let mut parts = [UNKNOWN; 2];
        for (part, child) in
            parts.iter_mut().zip(term.children().filter(|child| child.op().is_term()))
        {
            *part = self.eval(child, env)?;
        }
        let [first, second] = parts;
        let size = match (term.op(), self.sizes[first.0].clone()) {
            (Op::Var, _) => {
                let mut value = UNKNOWN;
                for _ in 0..=term.index().0 {
                    let Size::Env(innermost, rest) = self.sizes[env.0] else {
                        unreachable!("terms are well scoped")
                    };
                    (value, env) = (innermost, rest);
                }
                return Ok(value);
            }
            (Op::Abs, _) => {
                let body = term.child(0).child(0);
                self.bodies.insert(body.address_even_if_unshared(), body);
                Size::Closure(body.address_even_if_unshared(), env)
            }
            (Op::App, _) => return self.apply(first, second),
            (Op::Match, _) => return self.choose(first, term.child(1), env),
            (Op::Fix(function), _) => Size::Partial(Callee::Other(function), Vec::new()),
            (Op::Pair, _) => Size::Pair(parts),
            (Op::Inl, _) => Size::Sum([(first, self.least), (NEVER, u128::MAX)]),
            (Op::Inr, _) => Size::Sum([(NEVER, u128::MAX), (first, self.least)]),
            (op @ (Op::Fst | Op::Snd), Size::Pair(parts)) => return Ok(parts[op.side() as usize]),
            (Op::Fst | Op::Snd | Op::Unfold(_), Size::Smaller | Size::Never) => return Ok(first),
            (Op::Unfold(_), Size::Same) => Size::Smaller,
            (Op::Unfold(_), Size::Elements) => {
                let element = self.add(Size::Smaller);
                Size::Sum([(UNKNOWN, 0), (self.add(Size::Pair([element, first])), 0)])
            }
            (Op::Fold(family), Size::Sum([_, (cons, _)]))
                if family == Family::list() && self.has_small_elements(cons) =>
            {
                Size::Elements
            }
            (Op::Literal(_), _)
                if let Some(n) = term.to_expr().number().filter(|n| !n.ty().is_signed()) =>
            {
                Size::Number(n.bits())
            }
            (Op::Primitive(Primitive::Binary(binary)), _) => self.operate(binary, first, second),
            (
                Op::Unit
                | Op::Fst
                | Op::Snd
                | Op::Fold(_)
                | Op::Unfold(_)
                | Op::Literal(_)
                | Op::Primitive(Primitive::Unary(_)),
                _,
            ) => return self.forget(first),
            (not_in_stlc!() | not_a_term!(), _) => unreachable!("only STLC has recursion"),
        };
        Ok(self.add(size))
    }

    /// For the head and the tail of a list.
    fn has_small_elements(&self, cons: SizeId) -> bool {
        let Size::Pair([head, tail]) = self.sizes[cons.0] else { return cons == NEVER };
        matches!(self.sizes[head.0], Size::Smaller | Size::Never)
            && matches!(
                self.sizes[tail.0],
                Size::Same | Size::Smaller | Size::Elements | Size::Never
            )
    }
}

/// Why no parameter can be the guard.
pub struct Refusal {
    /// The parameter at which the most calls pass a smaller value, if any do.
    pub best: Option<usize>,
    /// The first place that does not.
    pub place: usize,
}

/// The first parameter of `body`, after those that are `captured`, at which every call passes a smaller value.
/// `body` has a variable for each of the `places` that mention the function, outermost first.
pub fn find_guard(
    body: &Expr,
    places: usize,
    captured: usize,
    span: Span,
) -> Outcome<Result<usize, Refusal>> {
    let (mut refusal, mut most) = (Refusal { best: None, place: 0 }, 0);
    for guard in captured..body.parameters() {
        let (sizes, ids, bodies, calls, results) = Default::default();
        let mut run = Run {
            guard,
            span,
            sizes,
            ids,
            bodies,
            calls,
            results,
            least: 0,
            verdicts: vec![None; places],
            steps: 0,
        };
        let [_, _, same] = [Size::Unknown, Size::Never, Size::Same].map(|size| run.add(size));
        let env = (0..places).fold(UNKNOWN, |env, place| {
            let function = run.add(Size::Partial(Callee::Checked(place), Vec::new()));
            run.add(Size::Env(function, env))
        });
        let function = run.eval(body.cursor(), env)?;
        let result = (0..=guard).try_fold(function, |function, at| {
            run.apply(function, if at == guard { same } else { UNKNOWN })
        })?;
        run.forget(result)?;
        let Some(place) = run.verdicts.iter().position(|verdict| *verdict != Some(true)) else {
            return Ok(Ok(guard));
        };
        let passed = run.verdicts.iter().filter(|verdict| **verdict == Some(true)).count();
        if passed > most {
            (refusal, most) = (Refusal { best: Some(guard), place }, passed);
        }
    }
    Ok(Err(refusal))
}
