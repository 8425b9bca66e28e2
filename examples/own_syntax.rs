//! Testing a compiler's passes on the compiler's own syntax tree, in a strict language that can print.
//!
//! It needs the `proptest` feature.

use nbe::generate::{Kind, Options};
use nbe::integer::Binary::{self, Add, Div, Lt, Mul, Sub};
use nbe::named::{Form, Named, Subterm};
use nbe::stlc::{DynTerm, arb_term_with};
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestRunner};

#[derive(Clone, Debug, PartialEq)]
enum Expr {
    Var(String),
    Int(i8),
    Bool(bool),
    Let(String, Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Op(Binary, Box<Expr>, Box<Expr>),
    /// Prints its operand, and gives the number of bytes that it wrote.
    Print(Box<Expr>),
}

// The glue: from `Expr` to a term, back again, and the test.

fn to_nbe(expr: &Expr) -> Named {
    Named::from(match expr {
        Expr::Var(x) => Form::Var(x.clone()),
        Expr::Int(value) => Form::Integer((*value).into()),
        Expr::Bool(value) => Form::Bool(*value),
        Expr::Let(x, bound, body) => Form::Let(x.clone(), to_nbe(bound), to_nbe(body)),
        Expr::If(test, yes, no) => Form::If(to_nbe(test), to_nbe(yes), to_nbe(no)),
        Expr::Op(op, left, right) => Form::Binary(*op, to_nbe(left), to_nbe(right)),
        Expr::Print(operand) => Form::App(Form::Var("print".into()).into(), to_nbe(operand)),
    })
}

fn from_nbe(term: Subterm) -> Box<Expr> {
    Box::new(match term.form().map(from_nbe) {
        Form::Var(x) => Expr::Var(x),
        Form::Integer(value) => Expr::Int(value.to_i128() as i8),
        Form::Bool(value) => Expr::Bool(value),
        Form::Let(x, bound, body) => Expr::Let(x, bound, body),
        Form::If(test, yes, no) => Expr::If(test, yes, no),
        Form::Binary(op, left, right) => Expr::Op(op, left, right),
        Form::App(_, operand) => Expr::Print(operand),
        other => unreachable!("the weights rule out {other:?}"),
    })
}

fn keeps_meaning(rule: Rule) -> Result<(), String> {
    // Random terms have the variables, the type and the operators of this one.
    let model: DynTerm =
        "print: i8 -> i8, n: i8 |- if n < 0 then n + n * n else n - n / n".parse().unwrap();
    let unwanted = [Kind::Redex, Kind::Projection, Kind::Abort, Kind::NewType];
    let options = unwanted.iter().fold(Options::default(), |all, &kind| all.with_weight(kind, 0));
    let config =
        Config { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&arb_term_with(Some(&model), &options), |term| {
        let after =
            model.with_named(&to_nbe(&from_nbe(term.walk_with_shadowing()).rewrite(rule)))?;
        let difference =
            term.with_effects(&["print"]).counterexample(&after.with_effects(&["print"]));
        difference.map_or(Ok(()), |why| {
            Err(TestCaseError::fail(format!("{term} became {after}\n{why}\n")))
        })
    });
    outcome.map_err(|failure| failure.to_string())
}

// The compiler.

/// A pass applies one of these everywhere.
type Rule = fn(Expr) -> Expr;

impl Expr {
    /// Applies `f` to each part, and tells it the variable that is bound there.
    fn map(&self, mut f: impl FnMut(&Expr, Option<&str>) -> Expr) -> Expr {
        let mut part = |expr: &Expr, bound| Box::new(f(expr, bound));
        match self {
            Expr::Let(x, bound, body) => {
                Expr::Let(x.clone(), part(bound, None), part(body, Some(x)))
            }
            Expr::If(test, yes, no) => Expr::If(part(test, None), part(yes, None), part(no, None)),
            Expr::Op(op, left, right) => Expr::Op(*op, part(left, None), part(right, None)),
            Expr::Print(operand) => Expr::Print(part(operand, None)),
            leaf => leaf.clone(),
        }
    }

    /// Applies `rule` everywhere, from the leaves up.
    fn rewrite(&self, rule: Rule) -> Expr {
        rule(self.map(|part, _| part.rewrite(rule)))
    }

    fn has(&self, is_wanted: &dyn Fn(&Expr) -> bool) -> bool {
        let mut found = is_wanted(self);
        self.map(|part, _| {
            found |= part.has(is_wanted);
            Expr::Int(0)
        });
        found
    }

    fn is_pure(&self) -> bool {
        !self.has(&|part| matches!(part, Expr::Print(_)))
    }

    fn mentions(&self, x: &str) -> bool {
        self.has(&|part| matches!(part, Expr::Var(y) if y == x))
    }

    /// Whether a binder in it would capture a variable of `value`.
    fn captures(&self, value: &Expr) -> bool {
        self.has(&|part| matches!(part, Expr::Let(y, ..) if value.mentions(y)))
    }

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

/// Inlines a `let` if `may` says so of its definition and its body.
fn inline(expr: Expr, may: fn(&Expr, &str, &Expr) -> bool) -> Expr {
    match expr {
        Expr::Let(x, bound, body) if may(&bound, &x, &body) => body.substitute(&x, &bound),
        other => other,
    }
}

/// Swaps the operands of `+` and `*` if `may` says so of them.
fn commute(expr: Expr, may: fn(&Expr, &Expr) -> bool) -> Expr {
    match expr {
        Expr::Op(op @ (Add | Mul), left, right) if may(&left, &right) => Expr::Op(op, right, left),
        other => other,
    }
}

/// Folds constants. `extra` is tried first, on an operator and its operands.
fn fold(expr: Expr, extra: fn(Binary, &Expr, &Expr) -> Option<Expr>) -> Expr {
    use Expr::Int;
    let Expr::Op(op, left, right) = &expr else { return expr };
    extra(*op, left, right).unwrap_or(match (op, &**left, &**right) {
        (Add, &Int(a), &Int(b)) => Int(a.wrapping_add(b)),
        (Sub, &Int(a), &Int(b)) => Int(a.wrapping_sub(b)),
        (Mul, &Int(a), &Int(b)) => Int(a.wrapping_mul(b)),
        (Div, &Int(a), &Int(b)) if b != 0 => Int(a.wrapping_div(b)),
        (Lt, &Int(a), &Int(b)) => Expr::Bool(a < b),
        (Add | Sub, x, Int(0)) | (Mul | Div, x, Int(1)) => x.clone(),
        (Mul, x, Int(0)) if x.is_pure() => Int(0),
        _ => expr.clone(),
    })
}

const RIGHT: [(&str, Rule); 4] = [
    ("inlining what is pure", |e| {
        inline(e, |bound, _, body| bound.is_pure() && !body.captures(bound))
    }),
    ("dropping what is pure and unused", |e| {
        inline(e, |bound, x, body| bound.is_pure() && !body.mentions(x))
    }),
    ("swapping operands if one is pure", |e| {
        commute(e, |left, right| left.is_pure() || right.is_pure())
    }),
    ("folding constants", |e| fold(e, |_, _, _| None)),
];

const WRONG: [(&str, Rule); 8] = [
    ("swapping any operands", |e| commute(e, |_, _| true)),
    ("dropping whatever is unused", |e| inline(e, |_, x, body| !body.mentions(x))),
    ("inlining whatever is used", |e| {
        inline(e, |bound, x, body| body.mentions(x) && !body.captures(bound))
    }),
    ("inlining under any binder", |e| inline(e, |bound, _, _| matches!(bound, Expr::Var(_)))),
    ("folding 0 - x to x", |e| {
        fold(e, |op, a, b| (op == Sub && *a == Expr::Int(0)).then(|| b.clone()))
    }),
    ("folding x / x to 1", |e| {
        fold(e, |op, a, b| (op == Div && a == b && a.is_pure()).then_some(Expr::Int(1)))
    }),
    ("folding any x * 0 to 0", |e| {
        fold(e, |op, _, b| (op == Mul && *b == Expr::Int(0)).then_some(Expr::Int(0)))
    }),
    ("folding with saturation", |e| {
        fold(e, |op, a, b| match (op, a, b) {
            (Sub, Expr::Int(a), Expr::Int(b)) => Some(Expr::Int(a.saturating_sub(*b))),
            (Mul, Expr::Int(a), Expr::Int(b)) => Some(Expr::Int(a.saturating_mul(*b))),
            _ => None,
        })
    }),
];

fn main() {
    for (name, rule) in RIGHT {
        keeps_meaning(rule).unwrap_or_else(|why| panic!("{name}: {why}"));
        println!("{name} keeps the meaning.");
    }
    for (name, rule) in WRONG {
        println!("\n{name} does not:\n{}", keeps_meaning(rule).expect_err(name));
    }
}
