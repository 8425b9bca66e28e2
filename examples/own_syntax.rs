//! Testing a compiler's inliner, on the compiler's own syntax tree.
//!
//! It needs the `proptest` feature.

use nbe::generate::{Kind, Options};
use nbe::named::{Form, Named, Subterm};
use nbe::stlc::{DynTerm, arb_term_with};
use proptest::prop_assert;
use proptest::test_runner::{Config, RngSeed, TestRunner};

#[derive(Clone, Debug)]
enum Expr {
    Var(String),
    Int(i64),
    Bool(bool),
    Let(String, Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
    Positive(Box<Expr>),
}

/// Primitives and literals are variables of the context.
const MODEL: &str =
    "add: int -> int -> int, positive: int -> Bool, int0: int, int1: int, n: int |- n";

fn to_nbe(expr: &Expr) -> Named {
    let var = |name: &str| Named::from(Form::Var(name.into()));
    let app = |function, argument: &Expr| Named::from(Form::App(function, to_nbe(argument)));
    match expr {
        Expr::Var(x) => var(x),
        Expr::Int(value) => var(&format!("int{value}")),
        Expr::Bool(value) => Form::Bool(*value).into(),
        Expr::Let(x, bound, body) => Form::Let(x.clone(), to_nbe(bound), to_nbe(body)).into(),
        Expr::If(test, yes, no) => Form::If(to_nbe(test), to_nbe(yes), to_nbe(no)).into(),
        Expr::Add(left, right) => app(app(var("add"), left), right),
        Expr::Positive(operand) => app(var("positive"), operand),
    }
}

fn from_nbe(term: &Subterm) -> Expr {
    let part = |term| Box::new(from_nbe(&term));
    match term.form() {
        Form::Var(x) => x
            .strip_prefix("int")
            .and_then(|digits| digits.parse().ok())
            .map_or(Expr::Var(x), Expr::Int),
        Form::Bool(value) => Expr::Bool(value),
        Form::Let(x, bound, body) => Expr::Let(x, part(bound), part(body)),
        Form::If(test, yes, no) => Expr::If(part(test), part(yes), part(no)),
        Form::App(head, last) => match head.form() {
            Form::App(_, first) => Expr::Add(part(first), part(last)),
            _ => Expr::Positive(part(last)),
        },
        other => unreachable!("the weights rule out {other:?}"),
    }
}

impl Expr {
    /// Applies `f` to each part, and tells it the variable that is bound there.
    fn map(&self, mut f: impl FnMut(&Expr, Option<&str>) -> Expr) -> Expr {
        let mut part = |expr: &Expr, bound| Box::new(f(expr, bound));
        match self {
            Expr::Let(x, bound, body) => {
                Expr::Let(x.clone(), part(bound, None), part(body, Some(x)))
            }
            Expr::If(test, yes, no) => Expr::If(part(test, None), part(yes, None), part(no, None)),
            Expr::Add(left, right) => Expr::Add(part(left, None), part(right, None)),
            Expr::Positive(operand) => Expr::Positive(part(operand, None)),
            leaf => leaf.clone(),
        }
    }

    /// It does not rename binders, so they can capture the variables of `value`.
    fn substitute(&self, x: &str, value: &Expr) -> Expr {
        match self {
            Expr::Var(y) if y == x => value.clone(),
            _ => self.map(
                |part, bound| {
                    if bound == Some(x) { part.clone() } else { part.substitute(x, value) }
                },
            ),
        }
    }
}

/// From the inside out, so that no binder is left to capture anything.
fn inline(expr: &Expr) -> Expr {
    match expr.map(|part, _| inline(part)) {
        Expr::Let(x, bound, body) => body.substitute(&x, &bound),
        other => other,
    }
}

/// A mistake: it leaves each `let` for a later pass to remove, so there are binders to capture.
fn capturing(expr: &Expr) -> Expr {
    match expr.map(|part, _| capturing(part)) {
        Expr::Let(x, bound, body) => {
            let body = Box::new(body.substitute(&x, &bound));
            Expr::Let(x, bound, body)
        }
        other => other,
    }
}

fn keeps_meaning(pass: fn(&Expr) -> Expr) -> Result<(), String> {
    let model: DynTerm = MODEL.parse().unwrap();
    let unwanted = [Kind::Redex, Kind::Projection, Kind::Abort, Kind::NewType];
    let options =
        unwanted.into_iter().fold(Options::default(), |options, kind| options.with_weight(kind, 0));
    let config =
        Config { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&arb_term_with(Some(&model), &options), |term| {
        let before = from_nbe(&term.walk_with_shadowing());
        let after = model.with_named(&to_nbe(&pass(&before)))?;
        prop_assert!(after.ext_eq(&term), "{:?} became `{}`", before, after.pretty());
        Ok(())
    });
    outcome.map_err(|failure| failure.to_string())
}

fn main() {
    keeps_meaning(inline).unwrap();
    println!("`inline` keeps the meaning.");
    println!("`capturing` does not:\n{}", keeps_meaning(capturing).unwrap_err());
}
