//! Passes with one bug each, to measure how well random terms find bugs.

use nbe::named::Form::{self, *};
use nbe::named::{Named, Subterm};
use nbe::stlc::{DynTerm, arb_term_like};
use proptest::prop_assert;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

pub const MODEL: &str =
    "add: int -> int -> int, zero: int, one: int, positive: int -> Bool, n: int |- n";

#[derive(Clone, PartialEq)]
pub struct Tree(Box<Form<Tree>>);

fn tree(form: Form<Tree>) -> Tree {
    Tree(Box::new(form))
}

/// What a substitution gets wrong.
#[derive(Clone, Copy, PartialEq)]
enum Slip {
    Captures,
    IgnoresShadowing,
    SkipsElse,
    SkipsBound,
    SkipsLambda,
}

impl Tree {
    fn of(term: &Subterm) -> Tree {
        tree(term.form().map(|part| Tree::of(&part)))
    }

    fn named(&self) -> Named {
        self.form().map(|part| part.named()).into()
    }

    fn form(&self) -> Form<Tree> {
        (*self.0).clone()
    }

    fn rewrite(&self, rule: Rule) -> Tree {
        let term = tree(self.form().map(|part| part.rewrite(rule)));
        rule(term.form()).unwrap_or(term)
    }

    fn mentions(&self, x: &str) -> bool {
        self.substitute(x, &tree(Unit), Slip::Captures) != *self
    }

    fn is_var(&self, x: &str) -> bool {
        matches!(&*self.0, Var(y) if y == x)
    }

    fn operands(&self) -> Option<[Tree; 2]> {
        let App(head, right) = self.form() else { return None };
        let App(add, left) = head.form() else { return None };
        add.is_var("add").then_some([left, right])
    }

    fn substitute(&self, x: &str, value: &Tree, slip: Slip) -> Tree {
        let go = |part: Tree| part.substitute(x, value, slip);
        let under = |y: &str, part: Tree| {
            if y == x && slip != Slip::IgnoresShadowing { part } else { go(part) }
        };
        tree(match self.form() {
            Var(y) if y == x => value.form(),
            If(test, yes, no) if slip == Slip::SkipsElse => If(go(test), go(yes), no),
            Lam(y, body) if slip == Slip::SkipsLambda => Lam(y, body),
            Lam(y, body) => Lam(y.clone(), under(&y, body)),
            Let(y, bound, body) => Let(
                y.clone(),
                if slip == Slip::SkipsBound { bound } else { go(bound) },
                under(&y, body),
            ),
            Case(sum, y, left, z, right) => {
                Case(go(sum), y.clone(), under(&y, left), z.clone(), under(&z, right))
            }
            other => other.map(go),
        })
    }
}

/// Inlines a closed term, so that `slip` is the only bug.
fn inline(term: Form<Tree>, slip: Slip) -> Option<Tree> {
    let Let(x, bound, body) = term else { return None };
    let is_closed = ["x", "x1", "x2", "x3", "x4", "x5"].iter().all(|y| !bound.mentions(y));
    is_closed.then(|| body.substitute(&x, &bound, slip))
}

pub type Rule = fn(Form<Tree>) -> Option<Tree>;

macro_rules! rule {
    ($pattern:pat $(if let $inner:pat = $value:expr)? $(, $guard:expr)? => $result:expr) => {
        |term| {
            let $pattern = term else { return None };
            $(let $inner = $value else { return None };)?
            (true $(&& $guard)?).then(|| $result)
        }
    };
}

pub const BUGS: [(&str, Rule); 24] = [
    (
        "β captures",
        rule!(App(f, u) if let Lam(x, body) = f.form() => body.substitute(&x, &u, Slip::Captures)),
    ),
    (
        "inlining captures",
        rule!(Let(x, bound, body) => body.substitute(&x, &bound, Slip::Captures)),
    ),
    (
        "inlining captures, and keeps the `let`",
        rule!(Let(x, bound, body), !matches!(*bound.0, Var(_)) => {
            tree(Let(x.clone(), bound.clone(), body.substitute(&x, &bound, Slip::Captures)))
        }),
    ),
    (
        "substitution ignores shadowing",
        rule!(Let(x, bound, body), bound.is_var("n") => {
            tree(Let(x.clone(), bound.clone(), body.substitute(&x, &bound, Slip::IgnoresShadowing)))
        }),
    ),
    ("substitution skips `else`", |term| inline(term, Slip::SkipsElse)),
    ("substitution skips a bound term", |term| inline(term, Slip::SkipsBound)),
    ("substitution skips `λ`", |term| inline(term, Slip::SkipsLambda)),
    (
        "a `let` is dead if `then` ignores it",
        rule!(Let(x, _, body) if let If(test, yes, _) = body.form(), !test.mentions(&x) && !yes.mentions(&x) => body),
    ),
    (
        "`if` of `if` swaps arms",
        rule!(If(test, c, d) if let If(t, a, b) = test.form() => {
            tree(If(t, tree(If(a, c.clone(), d.clone())), tree(If(b, d, c))))
        }),
    ),
    (
        "`if` of `if` drops a test",
        rule!(If(test, c, d) if let If(t, a, _) = test.form() => {
            tree(If(t, tree(If(a, c, d.clone())), d))
        }),
    ),
    (
        "a repeated test is taken as false",
        rule!(If(test, yes, no) if let If(again, _, b) = yes.form(), again == test => tree(If(test, b, no))),
    ),
    (
        "a known `case` takes the other arm",
        rule!(Case(sum, _, _, y, right) if let Inl(u) = sum.form() => tree(Let(y, u, right))),
    ),
    (
        "a `let` floats out of a `let` and captures",
        rule!(Let(x, bound, body) if let Let(y, a, b) = bound.form() => tree(Let(y, a, tree(Let(x, b, body))))),
    ),
    (
        "a `let` floats out of an argument and captures",
        rule!(App(f, u) if let Let(y, a, b) = u.form() => tree(Let(y, a, tree(App(f, b))))),
    ),
    (
        "two `let`s change places",
        rule!(Let(x, a, rest) if let Let(y, b, body) = rest.form(), !b.mentions(&x) => tree(Let(y, b, tree(Let(x, a, body))))),
    ),
    (
        "common subexpressions are compared by their heads",
        rule!(If(_, yes, no) if let (App(f, _), App(g, _)) = (yes.form(), no.form()), f == g => yes),
    ),
    (
        "common subexpressions are compared by their last arguments",
        rule!(If(_, yes, no) if let (App(_, a), App(_, b)) = (yes.form(), no.form()), a == b => yes),
    ),
    (
        "a repeated binding is shared though a name in it is shadowed",
        rule!(Let(x, a, rest) if let Let(y, b, body) = rest.form(), a == b => {
            tree(Let(x.clone(), a, tree(Let(y, tree(Var(x)), body))))
        }),
    ),
    ("`add x x` is `x`", |term| tree(term).operands().filter(|[a, b]| a == b).map(|[a, _]| a)),
    ("`add (add a b) c` drops `b`", |term| {
        let [sum, c] = tree(term).operands()?;
        let [a, _] = sum.operands()?;
        Some(tree(App(tree(App(tree(Var("add".into())), a)), c)))
    }),
    (
        "a `let` sinks into `then` alone",
        rule!(Let(x, a, body) if let If(test, yes, no) = body.form(), !test.mentions(&x) => {
            tree(If(test, tree(Let(x, a, yes)), no))
        }),
    ),
    (
        "a `let` floats out of a test and captures",
        rule!(If(test, yes, no) if let Let(x, a, b) = test.form() => tree(Let(x, a, tree(If(b, yes, no))))),
    ),
    (
        "an `if` floats out of a `let` and loses `else`",
        rule!(Let(x, bound, body) if let If(test, a, _) = bound.form() => {
            tree(If(test, tree(Let(x, a, body.clone())), body))
        }),
    ),
    ("`add a (add b c)` is `add b c`", |term| {
        let [_, sum] = tree(term).operands()?;
        sum.operands().map(|_| sum)
    }),
];

/// The generator was not tuned with these.
pub const HELD_OUT: [(&str, Rule); 4] = [
    (
        "a `let` floats out of `else` and captures",
        rule!(If(test, yes, no) if let Let(x, a, b) = no.form() => tree(Let(x, a, tree(If(test, yes, b))))),
    ),
    (
        "an argument moves into a `let` and is captured",
        rule!(App(f, u) if let Let(x, a, b) = f.form() => tree(Let(x, a, tree(App(b, u))))),
    ),
    (
        "a call moves into an `if` and skips `else`",
        rule!(App(f, u) if let If(test, a, b) = u.form() => tree(If(test, tree(App(f, a)), b))),
    ),
    (
        "an `if` in `else` is merged though its test differs",
        rule!(If(test, yes, no) if let If(_, _, b) = no.form() => tree(If(test, yes, b))),
    ),
];

/// The shrunk term on which `rule` goes wrong, if one of 256 cases finds it.
pub fn catch(rule: Rule, seed: u64) -> Option<DynTerm> {
    let config =
        Config { rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&arb_term_like(&MODEL.parse().unwrap()), |term| {
        let after =
            term.with_named(&Tree::of(&term.walk_with_shadowing()).rewrite(rule).named())?;
        prop_assert!(after.ext_eq(&term));
        Ok(())
    });
    if let Err(TestError::Fail(_, term)) = outcome { Some(term) } else { None }
}
