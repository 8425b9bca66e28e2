//! Extensional equality, against the interpreter in finite sets.

use crate::laws::apply_at;
use crate::laws::stlc::{Term, case, v};
use crate::support::model::{Denotes, Model, Value, hash};
use crate::support::{check, on_small_stack, power_of_ten, stlc};
use nbe::stlc::{View, arb_term_like};
use nbe::types::DynType;
use nbe::view::Binder;
use nbe::{Counterexample, DynTerm, LimitExceeded, Limits, assert_ext_eq, term};
use proptest::prelude::*;
use std::cell::RefCell;
use std::rc::Rc;

const WITHOUT_ATOMS: [&str; 6] = [
    "f: Bool -> Bool, x: Bool, y: Bool |- x",
    "h: (Bool -> Bool) -> Bool, f: Bool -> Bool, x: Bool |- x",
    "h: (Bool -> Bool + 0) -> Bool, k: (0 -> Bool) -> Bool, x: Bool + 0 |- λy: Bool. x",
    "f: 1 + Bool -> 1 + Bool, s: 1 + Bool |- (s, s)",
    "h: ((1 -> Bool) -> Bool) -> Bool, p: Bool * (0 + 1) |- true",
    "g: Bool -> 0 + 0, x: Bool |- x",
];

const WITH_ATOMS: [&str; 7] = [
    "h: (a -> Bool) -> Bool, f: a -> Bool, g: a -> Bool, x: Bool |- x",
    "h: (a -> b) -> Bool, k: a -> 0, f: a -> b, g: a -> b, y: b |- true",
    "h: (a + b -> b) -> b, s: a + b, f: a -> b + b, y: b |- y",
    "s: a + (a -> 0), k: b -> 0, t: a + b, h: (b -> a) -> Bool |- true",
    "f: a -> a + b, x: a, y: a |- λs: b + a. (s, x)",
    "h: (a -> a -> Bool) -> Bool, r: a -> a -> Bool, p: a -> Bool |- true",
    "h: ((a -> 0) -> Bool) -> Bool, g: (a -> Bool) -> a + b, x: Bool |- x",
];

/// One small change, which may or may not be well typed and may or may not matter.
fn mutation(term: &Term) -> Option<Term> {
    Some(match term.view() {
        View::Inl(t) => View::Inr(t).into(),
        View::Inr(t) => View::Inl(t).into(),
        View::Var(index) => v(index.get() ^ 1),
        View::Case(s, _, left, _, right) if left.size() % 2 == 0 => case(s, right, left),
        View::Case(s, _, left, _, _) => case(s, left.clone(), left),
        _ => return None,
    })
}

/// Unrelated terms of one type, and near misses.
fn pairs(signatures: &[&str]) -> impl Strategy<Value = [DynTerm; 2]> + use<> {
    let models: Vec<_> = signatures.iter().map(|signature| stlc(signature)).collect();
    let terms = prop::sample::select(models)
        .prop_flat_map(|model| [arb_term_like(&model), arb_term_like(&model)]);
    (terms, any::<[prop::sample::Index; 4]>(), 0..4).prop_map(
        |([left, unrelated], places, kind)| {
            let source = if kind == 1 { left.normalize().to_term() } else { left.clone() };
            let mutate = |place| {
                left.with_syntax(&apply_at(&source.syntax(), mutation, place, |_, new| new)?).ok()
            };
            let near_miss = places.into_iter().find_map(mutate).filter(|_| kind > 0);
            [near_miss.unwrap_or(unrelated), left]
        },
    )
}

fn differ(model: &Model, terms: &[DynTerm; 2], env: &[Value]) -> bool {
    let [left, right] =
        terms.each_ref().map(|term| model.observe(term.ty(), &term.syntax().denote(env)));
    left != right
}

/// Checks `property` given the verdict, and that every kind of verdict came up often.
fn check_verdicts(
    signatures: &[&str],
    property: impl Fn(&[DynTerm; 2], bool) -> Result<(), TestCaseError>,
) {
    let counts = RefCell::new([0; 3]);
    check(900, pairs(signatures), |terms| {
        let (same, equal) = (terms[0].equiv(&terms[1]), terms[0].ext_eq(&terms[1]));
        counts.borrow_mut()[usize::from(same) + usize::from(equal)] += 1;
        property(&terms, equal)
    });
    let counts = counts.into_inner();
    assert!(counts.iter().all(|&count| count >= 50), "distinct, equal, same: {counts:?}");
}

#[test]
fn without_atoms_the_verdict_is_the_interpreters() {
    let model = Model::random(0, false);
    check_verdicts(&WITHOUT_ATOMS, |terms, equal| {
        let environments = model.tuples(terms[0].context().iter().map(|(_, ty)| ty));
        prop_assert_eq!(equal, !environments.iter().any(|env| differ(&model, terms, env)));
        Ok(())
    });
}

/// Whether some model satisfies the counterexample's assumptions and separates the terms there.
fn is_realized(counterexample: &Counterexample, terms: &[DynTerm; 2]) -> bool {
    let (context, mut ty) = (terms[0].context(), terms[0].ty().clone());
    let mut hypotheses = context.clone();
    for name in counterexample.arguments() {
        let nbe::types::Shape::Fun(domain, codomain) = ty.view().clone() else {
            panic!("too many arguments")
        };
        hypotheses.push((name.to_owned(), domain));
        ty = codomain;
    }
    let assumptions: Vec<_> = counterexample.assumptions().collect();
    let test = |rest, (neutral, pattern): &(&str, &str)| {
        format!("case {neutral} of {{ {pattern} => {rest} | _ => false }}")
    };
    let condition =
        assumptions.iter().rfold("true".to_owned(), test).replace("unreachable", "(abort nothing)");
    let entries: String = hypotheses.iter().map(|(name, ty)| format!(", {name}: {ty}")).collect();
    let condition = stlc(&format!("nothing: 0{entries} |- {condition}")).syntax();

    let empty: Vec<String> = counterexample.empty_atoms().map(str::to_owned).collect();
    (0..50_000).any(|seed: u64| {
        let empty = empty.clone();
        let size = move |atom: &str| {
            if empty.iter().any(|name| name == atom) { 0 } else { 2 + hash((seed, atom)) % 3 }
        };
        let model = Model { size: Rc::new(size), has_effects: false };
        let env = model.environment(&hypotheses, seed).expect("the hypotheses have elements");
        let result = |term: &DynTerm| {
            let (context, arguments) = env.split_at(context.len());
            let function = term.syntax().denote(context);
            model.observe(&ty, &arguments.iter().fold(function, |f, x| f.apply(x.clone())))
        };
        matches!(condition.denote(&env), Value::Inject(true, _))
            && result(&terms[0]) != result(&terms[1])
    })
}

#[test]
fn with_atoms_models_separate_exactly_the_terms_called_distinct() {
    check_verdicts(&WITH_ATOMS, |terms, equal| {
        match terms[0].counterexample(&terms[1]) {
            Some(counterexample) => {
                prop_assert!(!equal && is_realized(&counterexample, terms), "{}", counterexample)
            }
            None => {
                let separates = |seed| {
                    let model = Model::random(seed, false);
                    model
                        .environment(&terms[0].context(), seed)
                        .is_some_and(|env| differ(&model, terms, &env))
                };
                prop_assert!(equal && !(0..40).any(separates));
            }
        }
        Ok(())
    });
}

/// `outer (λ…. inner (λ…. term))`, which binds the variables of `term` from each cut on.
fn inside_unknowns(term: &DynTerm, [first, second]: [usize; 2]) -> DynTerm {
    let context = term.context();
    let arrows = |entries: &[(String, DynType)]| -> String {
        entries.iter().map(|(_, ty)| format!("({ty}) -> ")).collect()
    };
    let (outer, inner) = (arrows(&context[first..second]), arrows(&context[second..]));
    let free: String = context[..first].iter().map(|(x, ty)| format!(", {x}: {ty}")).collect();
    let model = stlc(&format!(
        "outer: ({outer}Bool) -> Bool, inner: ({inner}{}) -> Bool{free} |- true",
        term.ty()
    ));
    let call = |function: usize, binders: usize, body: Term| -> Term {
        let argument = (0..binders).fold(body, |body, _| View::Lam(Binder::default(), body).into());
        View::App(v(function as u32), argument).into()
    };
    let inner = call(second, context.len() - second, term.syntax());
    model.with_syntax(&call(first + 1, second - first, inner)).unwrap()
}

/// An unknown function can tell any two different arguments apart, and no others. The tests above
/// vouch for the verdict outside it.
#[test]
fn the_verdict_is_the_same_under_lambdas_in_the_argument_of_an_unknown() {
    // Each `λ` raises the order, up to the fourth, and none of these may need much work.
    let limits = Limits::default().with_steps(20_000_000);
    check_verdicts(&[&WITHOUT_ATOMS[..], &WITH_ATOMS].concat(), |terms, equal| {
        let count = terms[0].context().len();
        for cuts in [[0, 0], [1, count - 1], [count - 1, count]] {
            let [left, right] = terms.each_ref().map(|term| inside_unknowns(term, cuts));
            let verdict = left.try_ext_eq(&right, &limits);
            prop_assert_eq!(verdict, Ok(equal), "{:?} and {}", left, right);
        }
        Ok(())
    });
}

fn explanation(left: &str, right: &str) -> String {
    stlc(left).counterexample(&stlc(right)).unwrap().to_string()
}

#[test]
fn a_counterexample_uses_the_writers_names_and_only_what_was_asked() {
    let ty = "(Bool -> Bool) -> Bool -> Bool -> Bool";
    assert_eq!(
        explanation(&format!("λf x unused. f (f x) : {ty}"), &format!("λg y z. g y : {ty}")),
        "applied to f x unused, the terms differ when\n    x       = true\n    f true  = false\n    f false = true\n\
         left gives   true\nright gives  false"
    );
    assert_eq!(
        explanation(
            "s: a + a |- case s of { inl here => inr here | inr there => inl there }",
            "s: a + a |- s"
        ),
        "the terms differ when\n    s = inl here\nleft gives   inr here\nright gives  inl here"
    );
    assert_eq!(
        explanation("k: a -> 0, p: x, q: x |- ((), p)", "k: a -> 0, p: x, q: x |- ((), q)"),
        "the terms differ when\n    the type a is empty\nleft gives   (_, p)\nright gives  (_, q)"
    );
    assert!(explanation("true", "()").contains("differ in context or type"));
}

#[test]
fn a_lambda_has_one_form_at_every_depth_and_in_every_order() {
    assert_ext_eq!(
        term! {
            h: (a -> Bool) -> Bool, f: a -> Bool, g: a -> Bool, k: (b -> Bool) -> c |-
            if h (λx. if f x then g x else false) then k (λy. h (λx. if g x then f x else false)) else k (λy. false)
        },
        term! { h: _, f: _, g: _, k: _ |- k (λy. h (λx. if f x then g x else false)) },
    );
}

#[test]
fn only_what_matters_is_asked() {
    let few = Limits::default().with_steps(200_000);
    let context = |entry: fn(usize) -> String| (0..40).map(entry).collect::<Vec<_>>().join(", ");
    let verdict = |context: &str, bodies: [&str; 2]| {
        let [left, right] = bodies.map(|body| stlc(&format!("{context} |- {body}")));
        left.try_ext_eq(&right, &few)
    };
    let booleans = context(|n| format!("b{n}: Bool"));
    assert_eq!(
        verdict(&booleans, ["if b3 then b37 else false", "if b37 then b3 else false"]),
        Ok(true)
    );
    let atoms = context(|n| format!("s{n}: a{n} + (a{n} -> 0)"))
        + ", k: a3 -> 0, h: (a3 -> Bool) -> (a7 -> Bool) -> r";
    assert_eq!(verdict(&atoms, ["h (λx. true) (λx. true)", "h (λx. false) (λx. true)"]), Ok(true));
    assert_eq!(verdict(&atoms, ["h (λx. true) (λx. true)", "h (λx. true) (λx. false)"]), Ok(false));
}

#[test]
fn past_the_limits_it_refuses() {
    let [left, right] = ["x * y / y", "x"].map(|body| {
        stlc(&format!("λx y: u16. if y == 0 then 0 else (λx y: u32. {body}) (x as u32) (y as u32)"))
    });
    let limits = Limits::default().with_steps(500_000);
    assert_eq!(left.try_ext_eq(&right, &limits), Err(LimitExceeded::Steps(500_000)));
    assert_eq!(left.try_counterexample(&right, &limits), Err(LimitExceeded::Steps(500_000)));
}

#[test]
fn a_large_numeral_needs_no_stack() {
    on_small_stack(|| {
        let numeral = power_of_ten(6);
        let left = stlc(&format!("b: Bool |- λs z. {numeral} s z"));
        assert!(
            left.ext_eq(&stlc(&format!("b: Bool |- λs z. {numeral} s (if true then z else s z)")))
        );
    });
}
