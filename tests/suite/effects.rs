//! Laws with effects, against an interpreter that really runs them and against the standard library.

use crate::support::{assert_contains, check, panic_message, stlc};
use nbe::stlc::Module;
use nbe::{assert_ext_eq, assert_not_ext_eq, term};
use proptest::prelude::{Just, Strategy, any, prop_assert_eq, prop_oneof};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

fn module(text: &str) -> Module {
    format!("use prelude;\n{text}").parse().unwrap_or_else(|error| panic!("{error}"))
}

fn failure(text: &str) -> String {
    module(text).laws()[0].check().expect_err(text).to_string()
}

/// A program of type `Bool`. Its variables are `x0` to `x2`, and its closures `k0` and `k1`.
#[derive(Clone, Debug)]
enum Program {
    Constant(bool),
    Variable(usize),
    Ask(Rc<Program>),
    Panic,
    Call(usize, Rc<Program>),
    Let(usize, [Rc<Program>; 2]),
    Discard([Rc<Program>; 2]),
    /// `let k = λx. … in …`
    Define(usize, usize, [Rc<Program>; 2]),
    If([Rc<Program>; 3]),
    And([Rc<Program>; 2]),
    Xor([Rc<Program>; 2]),
    /// A match on a pair, which tests the second part first.
    Second([Rc<Program>; 3]),
}

use Program::*;

fn programs() -> impl Strategy<Value = Rc<Program>> + Clone {
    let leaf = prop_oneof![4 => any::<bool>().prop_map(Constant), 8 => (0..3usize).prop_map(Variable), 1 => Just(Panic)];
    leaf.prop_map(Rc::new).prop_recursive(4, 14, 3, |part| {
        let (two, three) =
            ([part.clone(), part.clone()], [part.clone(), part.clone(), part.clone()]);
        prop_oneof![
            3 => part.clone().prop_map(Ask),
            2 => (0..2usize, part).prop_map(|(k, t)| Call(k, t)),
            1 => (0..3usize, two.clone()).prop_map(|(x, parts)| Let(x, parts)),
            1 => two.clone().prop_map(Discard),
            1 => (0..2usize, 0..3usize, two.clone()).prop_map(|(k, x, parts)| Define(k, x, parts)),
            1 => three.clone().prop_map(If),
            1 => two.clone().prop_map(And),
            1 => two.prop_map(Xor),
            1 => three.prop_map(Second),
        ]
        .prop_map(Rc::new)
    })
}

fn text(program: &Program) -> String {
    match program {
        Constant(value) => value.to_string(),
        Variable(x) => format!("x{x}"),
        Ask(t) => format!("(ask {})", text(t)),
        Panic => "(abort (panic ()) : Bool)".to_owned(),
        Call(k, t) => format!("(k{k} {})", text(t)),
        Let(x, [t, u]) => format!("(let x{x} = {} in {})", text(t), text(u)),
        Discard([t, u]) => format!("(let _ = {} in {})", text(t), text(u)),
        Define(k, x, [t, u]) => format!("(let k{k} (x{x}: Bool) = {} in {})", text(t), text(u)),
        If([t, u, v]) => format!("(if {} then {} else {})", text(t), text(u), text(v)),
        And([t, u]) => format!("({} && {})", text(t), text(u)),
        Xor([t, u]) => format!("({} ^ {})", text(t), text(u)),
        Second([t, u, v]) => {
            format!("(case ({}, {}) of (_, true) => {} | (y, _) => y)", text(t), text(u), text(v))
        }
    }
}

#[derive(Clone)]
struct Scope {
    values: [bool; 3],
    /// Each is the identity until it is defined.
    closures: [Option<Rc<(usize, Rc<Program>, Scope)>>; 2],
}

/// The answers that `ask` is to give, and the calls so far.
struct World {
    answers: Vec<bool>,
    calls: Vec<String>,
    wants_an_answer: bool,
}

/// Gives nothing if the run ends early.
fn run(program: &Program, scope: &Scope, world: &mut World) -> Option<bool> {
    let mut inner = scope.clone();
    match program {
        Constant(value) => Some(*value),
        Variable(x) => Some(scope.values[*x]),
        Ask(t) => {
            let question = run(t, scope, world)?;
            let answer = world.answers.get(world.calls.len()).copied();
            world.calls.push(format!("ask {question} {answer:?}"));
            world.wants_an_answer = answer.is_none();
            answer
        }
        Panic => {
            world.calls.push("panic".to_owned());
            None
        }
        Call(k, t) => {
            let argument = run(t, scope, world)?;
            let Some(closure) = &scope.closures[*k] else { return Some(argument) };
            inner = closure.2.clone();
            inner.values[closure.0] = argument;
            run(&closure.1, &inner, world)
        }
        Let(x, [t, u]) => {
            inner.values[*x] = run(t, scope, world)?;
            run(u, &inner, world)
        }
        Discard([t, u]) => run(t, scope, world).and_then(|_| run(u, scope, world)),
        Define(k, x, [t, u]) => {
            inner.closures[*k] = Some(Rc::new((*x, t.clone(), scope.clone())));
            run(u, &inner, world)
        }
        If([t, u, v]) => run(if run(t, scope, world)? { u } else { v }, scope, world),
        And([t, u]) => Some(run(t, scope, world)? && run(u, scope, world)?),
        Xor([t, u]) => Some(run(t, scope, world)? ^ run(u, scope, world)?),
        Second([t, u, v]) => match (run(t, scope, world)?, run(u, scope, world)?) {
            (_, true) => run(v, scope, world),
            (y, _) => Some(y),
        },
    }
}

/// Everything that `program` can do, on every input and with every run of answers.
fn behaviours(program: &Program) -> BTreeSet<([bool; 3], Vec<String>, Option<bool>)> {
    let mut found = BTreeSet::new();
    let mut todo: Vec<_> =
        (0..8).map(|bits| ([1, 2, 4].map(|bit| bits & bit != 0), Vec::new())).collect();
    while let Some((values, answers)) = todo.pop() {
        let mut world = World { answers, calls: Vec::new(), wants_an_answer: false };
        let result = run(program, &Scope { values, closures: [None, None] }, &mut world);
        if world.wants_an_answer {
            todo.extend(
                [true, false].map(|answer| (values, [&world.answers[..], &[answer]].concat())),
            );
        } else {
            found.insert((values, world.calls, result));
        }
    }
    found
}

#[test]
fn verdicts_agree_with_really_running_the_programs() {
    let (equal, part) = (std::cell::Cell::new(0), programs());
    // Random programs are seldom equal, so each pair is two arrangements of the same parts.
    let arrange = |[a, b, c]: [Rc<Program>; 3], how: usize| match how {
        0 => If([a, b, c]),
        1 => Let(2, [a, Rc::new(If([Rc::new(Variable(2)), b, c]))]),
        2 => Second([b, a, c]),
        3 => Discard([a, b]),
        4 => Discard([Rc::new(Xor([a, c])), b]),
        5 => Define(1, 2, [b, Rc::new(Call(1, a))]),
        _ => Let(2, [a, b]),
    };
    check(
        600,
        ([part.clone(), part.clone(), part], 0..7usize, 1..3usize),
        |(parts, how, apart)| {
            let sides = [how, (how + apart) % 7].map(|how| arrange(parts.clone(), how));
            let [left, right] = sides
                .each_ref()
                .map(|side| format!("(let k0 = id in let k1 = id in {})", text(side)));
            let law = format!(
                "law l (ask!: Bool -> Bool) (panic!: 1 -> 0) (x0 x1 x2: Bool): {left} == {right};"
            );
            let (verdict, is_equal) =
                (module(&law).laws()[0].check(), behaviours(&sides[0]) == behaviours(&sides[1]));
            prop_assert_eq!(verdict.is_ok(), is_equal, "{}", law);
            prop_assert_eq!(
                verdict.err().filter(|why| why.to_string().contains("world")
                    || why.to_string().contains("when\n    …")),
                None
            );
            equal.set(equal.get() + usize::from(is_equal));
            Ok(())
        },
    );
    assert!((60..540).contains(&equal.get()), "{}", equal.get());
}

/// Checks that a method of the prelude calls `f` and `g` as the method of `std` calls its closures.
macro_rules! calls_as_std {
    ($($values:ident: $($text:literal |$it:ident, $f:ident, $g:ident| $rust:expr;)*)*) => {$($(
        for ($it, written) in $values {
            let log = RefCell::new(String::new());
            let note = |name: &str| log.borrow_mut().push_str(&format!("let _ = {name} () in "));
            let ($f, $g) = (|| note("f"), || note("g"));
            _ = (&$f, &$g, $rust);
            let law = format!("law l (f! g!: 1 -> 1): (let it = {written} in let _ = {} in ()) == ({}());", $text, log.borrow());
            assert_eq!(module(&law).laws()[0].check(), Ok(()), "{law}");
        }
    )*)*};
}

#[test]
#[allow(clippy::all, reason = "these calls are written out to be compared")]
fn the_prelude_calls_closures_when_std_does() {
    use std::cmp::Ordering::*;
    let options = [(None, "None"), (Some(()), "Some ()")];
    let results = [(Ok::<(), ()>(()), "Ok ()"), (Err(()), "Err ()")];
    let (booleans, orderings) = (
        [(true, "true"), (false, "false")],
        [(Less, "Less"), (Equal, "Equal"), (Greater, "Greater")],
    );
    let yes = |()| true;
    calls_as_std! { options:
        "Option::map it f" |it, f, g| it.map(|()| f());
        "Option::map_or it (g ()) f" |it, f, g| it.map_or(g(), |()| f());
        "Option::map_or_else it g f" |it, f, g| it.map_or_else(g, |()| f());
        "Option::inspect it f" |it, f, g| it.inspect(|()| f());
        "Option::is_some_and it (λx. f x == ())" |it, f, g| it.is_some_and(|()| yes(f()));
        "Option::is_none_or it (λx. f x == ())" |it, f, g| it.is_none_or(|()| yes(f()));
        "Option::filter it (λx. f x == ())" |it, f, g| it.filter(|()| yes(f()));
        "Option::unwrap_or it (f ())" |it, f, g| it.unwrap_or(f());
        "Option::unwrap_or_else it f" |it, f, g| it.unwrap_or_else(f);
        "Option::ok_or_else it f" |it, f, g| it.ok_or_else(f);
        "Option::and it (Some (f ()))" |it, f, g| it.and(Some(f()));
        "Option::and_then it (compose Some f)" |it, f, g| it.and_then(|()| Some(f()));
        "Option::or_else it (compose Some f)" |it, f, g| it.or_else(|| Some(f()));
    }
    calls_as_std! { results:
        "Result::map it f" |it, f, g| it.map(|()| f());
        "Result::map_err it f" |it, f, g| it.map_err(|()| f());
        "Result::map_or it (g ()) f" |it, f, g| it.map_or(g(), |()| f());
        "Result::map_or_else it g f" |it, f, g| it.map_or_else(|()| g(), |()| f());
        "Result::inspect it f" |it, f, g| it.inspect(|()| f());
        "Result::inspect_err it f" |it, f, g| it.inspect_err(|()| f());
        "Result::is_ok_and it (λx. f x == ())" |it, f, g| it.is_ok_and(|()| yes(f()));
        "Result::is_err_and it (λx. f x == ())" |it, f, g| it.is_err_and(|()| yes(f()));
        "Result::and_then it (compose Ok f)" |it, f, g| it.and_then(|()| Ok(f()));
        "Result::or_else it (compose Err f)" |it, f, g| it.or_else(|()| Err(f()));
        "Result::unwrap_or_else it f" |it, f, g| it.unwrap_or_else(|()| f());
    }
    calls_as_std! { booleans:
        "bool::then it f" |it, f, g| it.then(f);
        "bool::then_some it (f ())" |it, f, g| it.then_some(f());
    }
    calls_as_std! { orderings:
        "Ordering::then_with it (λx. let _ = f x in Less)" |it, f, g| it.then_with(|| { f(); Less });
    }
}

#[test]
fn a_difference_reads_as_a_trace() {
    let report = failure(
        "law l (read!: 1 -> Option u8) (print!: u8 -> 1) (flush!: 1 -> 1):
            (case read () of Some n => let _ = print n in if n > 9 then flush () else () | None => ())
            == (case read () of Some n => let _ = print n in if n > 9 then print 0 else () | None => ());",
    );
    assert!(report.ends_with("both sides call\n    read (), which gives Some 10\n    print 10\nand then\nleft calls   flush ()\nright calls  print 0"), "{report}");
    assert_contains(
        &failure(
            "law l (next!: 1 -> a): (let x = next () in let _ = next () in x) == (let _ = next () in next ());",
        ),
        &["next (), which gives r2", "left gives   r1"],
    );
    assert_contains(
        &failure("law l (now!: 1 -> a): (λ_: 1. now ()) == (let t = now () in λ_: 1. t);"),
        &["left gives   (λ…)", "right calls  now ()"],
    );
    assert_contains(
        &failure("law l (spawn!: (1 -> 1) -> 1) (f!: 1 -> 1): spawn f == spawn id;"),
        &["do different things"],
    );
    assert_contains(&failure("law l (f!: a -> 1): f == (λ_. ());"), &["later", "left calls   f x"]);
}

#[test]
fn a_call_that_cannot_return_proves_nothing_else() {
    assert_contains(&failure("law l (panic!: 1 -> 0) (x y: a): x == y;"), &["left gives   x"]);
    let law =
        "law l (panic!: 1 -> 0) (f!: 1 -> 1): (let _ = panic () in f ()) == abort (panic ());";
    assert_eq!(module(law).laws()[0].check(), Ok(()));
}

#[test]
fn effects_are_checked_for_sense() {
    for (law, part) in [
        ("(f!: 1 -> a) (twice: (1 -> a) -> a): twice f == f ()", "needs a `!` too"),
        ("(x!: u8): x == x", "`(x!: 1 -> u8)`"),
        ("(f!: 1 -> Bool): f () ==> true", "a premise has no effects"),
        ("(f!: 1 -> a): f () ~ f ()", "know nothing of effects"),
        (
            "(f!: 1 -> 1): (let k = (let _ = f () in id) in (k true, k ())) == (true, ())",
            "expected `Bool`",
        ),
    ] {
        assert_contains(
            &format!("use prelude; law l {law};").parse::<Module>().unwrap_err().to_string(),
            &[part],
        );
    }
}

#[test]
fn any_term_can_be_given_effects() {
    let [twice, once] = ["let _ = print x in print x", "print x"]
        .map(|body| stlc(&format!("print: a -> 1, x: a |- {body}")));
    assert_eq!(twice.to_string(), "print x");
    assert_ext_eq!(twice, once);
    assert_not_ext_eq!(twice.with_effects(&["print"]), once.with_effects(&["print"]));
    // What `let _ =` runs is kept through splices and substitution too.
    let ignore = term! { λ(k: a -> 1) x. let _ = k x in () };
    assert_ext_eq!(
        term! { print: a -> 1, x: a |- #ignore print x }.with_effects(&["print"]),
        once.with_effects(&["print"])
    );
    let [twice, once] = [&twice, &once]
        .map(|term| term.substitute("x", &stlc("y: a |- y")).unwrap().with_effects(&["print"]));
    assert_eq!(twice.counterexample(&once).unwrap().left(), "print y");
    assert_contains(
        &panic_message(|| stlc("x: a |- x").with_effects(&["print"])),
        &["no variable `print`"],
    );
}

nbe::define! {
    use prelude;
    tap f x = let _ = f x in x;
    law inspect_taps (log!: a -> 1) m: Option::inspect m log == Option::map m (tap log);
    law hoisting (print!: u8 -> 1) b x y: (if b then print x else print y) == print (if b then x else y);
    law eager_differs (f!: 1 -> a) m: Option::unwrap_or_else m f != Option::unwrap_or m (f ());
    #[should_panic(expected = "left calls   log x")]
    law tapping_does_nothing (log!: a -> 1) x: tap log x == x;
}

#[test]
fn a_long_run_of_calls_that_may_fail_is_decided() {
    let law = module(&crate::support::circuits::fallible_calls(200));
    assert_eq!(
        law.laws()[0].try_check(&nbe::Limits::default().with_steps(100_000_000)),
        Ok(Ok(()))
    );
}
