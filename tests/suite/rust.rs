//! Named fields, `derive(Data)` and `assert_implements!`.

use crate::support::{assert_contains, check, on_small_stack, panic_message};
use nbe::stlc::{DynTerm, Module};
use nbe::{Data, assert_implements, term};
use proptest::prelude::{Just, Strategy, any, prop_assert_eq, prop_oneof};
use std::cmp::Ordering;
use std::convert::Infallible;
use std::fmt::Debug;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

const RECORDS: &str = "use prelude;
    data P a = P { x: u8, y: a };
    data Q = Q { y: Bool, inner: P 1, type: u8, };
    data Chain = Chain { next: Option Chain };
    data Door = Open | Locked { code: u32, tries: u8 };";

#[test]
fn named_fields_are_built_matched_and_printed() {
    let module: Module = RECORDS.parse().unwrap();
    for (text, normal) in [
        ("P { y: true, x: 1 + 1 }", "P { x: 2, y: true }"),
        ("λ(x: u8) (y: a). P { y, x }", "λx y. P { x: x, y: y }"),
        ("let x = 7 in P { x: x + 1, ..P { x, y: x + 1u8 } }", "P { x: 8, y: 8 }"),
        ("(Q { y: true, inner: P 3 (), type: 4 }).inner.x", "3"),
        ("(λq. q.type) (Q true (P 3 ()) 4)", "4"),
        ("(λ(q: Q). q.y) (Q true (P 3 ()) 4)", "true"),
        ("Chain { next: Some (Chain None) }.next", "Some (Chain { next: None })"),
        (
            "λd. case d of Door::Locked { code, .. } => Option::Some code | Door::Open => None",
            "λd. case d of { Open => None | Locked { code, tries: _ } => Some code }",
        ),
    ] {
        let term = module.parse(text).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(term.normalize().pretty().to_string().replace("u8", ""), normal);
        for term in [term.normalize().to_term(), term] {
            assert_eq!(format!("{term:?}").parse(), Ok(term.clone()), "{term:?}");
        }
    }
    let order = "law l (f!: u8 -> u8): P { y: f 1, x: f 2 } == (let a = f 1 in P (f 2) a);";
    format!("{RECORDS} {order}").parse::<Module>().unwrap().laws()[0].check().unwrap();
}

#[test]
fn a_mistake_with_a_field_says_what_to_do() {
    for (text, part) in [
        ("P { x: 1 }", "lacks the field `y`"),
        ("λ(Locked { code }). code", "lacks the field `tries`"),
        ("Locked { cod: 1, tries: 2 }", "there is a field `code`"),
        ("P { x: 1, x: 2, y: () }", "given twice"),
        ("P { x = 1, y = 2 }", "write `x: …`"),
        ("Some { x: 1 }", "its fields have no names"),
        ("λd. Locked { code: 1, ..d }", "one constructor"),
        ("λ(d: Door). d.code", "take the field with a `case`"),
        ("λp. p.y", "both `P` and `Q`"),
        ("λ(q: Q). q.iner", "there is a field `inner`"),
        ("λ(n: u8). n.x", "the type `u8` has no field `x`"),
        ("λd. case d of Lockd { code, .. } => code | _ => 0", "there is a constructor `Locked`"),
        ("Door::Shut", "`Door` has no constructor `Shut`"),
        ("data R = R { x: u8, x: u8 }", "declared twice"),
    ] {
        let report = format!("{RECORDS} {text};").parse::<Module>().expect_err(text).to_string();
        assert_contains(&report, &[part]);
        assert_eq!(report.matches("error: ").count(), 1, "{report}");
    }
}

#[derive(Clone, Debug, PartialEq, Data)]
enum Json<N = i64>
where
    N: Copy,
{
    Null,
    Number(N),
    #[cfg(any())]
    Absent(f32),
    Array(Vec<Self>),
    Pair {
        r#type: Rc<(bool, Ordering)>,
        #[cfg(any())]
        absent: String,
        rest: Option<Box<Json<N>>>,
    },
    Wrapped(Result<inner::Wrapper<u128, String, 3>, Never>, Arc<()>),
}

#[derive(Clone, Debug, PartialEq, Data)]
enum Never {}

mod inner {
    #[cfg_attr(test, derive(nbe::Data))]
    #[derive(Clone, Debug, PartialEq)]
    pub struct Wrapper<T: Clone, Tag, const N: usize>(T, std::marker::PhantomData<Tag>);

    impl<T: Clone, Tag, const N: usize> From<T> for Wrapper<T, Tag, N> {
        fn from(value: T) -> Self {
            Wrapper(value, std::marker::PhantomData)
        }
    }
}

/// Its names are those of the prelude.
#[derive(Clone, Copy, Debug, PartialEq, Data)]
enum Either<L, R> {
    Left(L),
    Right(R),
}

fn names() -> [String; 2] {
    ["ann".into(), "bo".into()]
}

#[derive(Clone, Debug, PartialEq, Data)]
struct Account<'a> {
    #[cfg_attr(test, nbe(opaque = names))]
    owner: String,
    #[nbe(opaque)]
    note: &'a str,
    balance: u8,
    marker: PhantomData<&'a ()>,
}

nbe::define! {
    mod model {
        use prelude;
        use super::Json;
        use super::Either;
        use super::Account;

        depth json: u8 = case json of
            | Array items => 1 + List::fold (List::map items depth) 0 u8::max
            | Pair { rest: Some rest, .. } => depth rest
            | _ => 0;
        swap e = case e of Left x => Right x | Either::Right y => Left y;
        law twice e: swap (swap e) == e;
        merge a b = if a.owner == b.owner then Some (Account { balance: u8::saturating_add a.balance b.balance, ..b }) else None;
    }
}

fn is_round_trip<T: Data + Debug + PartialEq>(value: T) -> proptest::test_runner::TestCaseResult {
    let term = value.to_term();
    prop_assert_eq!(T::from_term(&format!("{term:?}").parse().unwrap()), Ok(value));
    Ok(())
}

#[test]
fn values_become_terms_and_come_back() {
    let wrapped = any::<u128>().prop_map(|n| Json::Wrapped(Ok(n.into()), Arc::new(())));
    let json = prop_oneof![Just(Json::Null), any::<i64>().prop_map(Json::Number), wrapped]
        .prop_recursive(4, 20, 3, |inner| {
            let pair = (any::<(bool, Ordering)>(), proptest::option::of(inner.clone())).prop_map(
                |(tag, rest)| Json::Pair { r#type: tag.into(), rest: rest.map(Box::new) },
            );
            prop_oneof![proptest::collection::vec(inner, 0..4).prop_map(Json::Array), pair]
        });
    check(100, json, is_round_trip);
    check(50, any::<(i8, (usize,), Result<Option<()>, i128>, (bool, u16, isize))>(), is_round_trip);
    assert_eq!(
        Result::<u8, Infallible>::from_term(&term! { use prelude; Ok (1u8 + 2) }.into()),
        Ok(Ok(3))
    );
    assert_eq!(
        Either::<u8, ()>::Left(1).to_term().pretty().to_string().replace("u8", ""),
        "Left 1"
    );
    let refusal =
        |text: &str| u8::from_term(&text.parse::<DynTerm>().unwrap()).unwrap_err().to_string();
    assert_contains(&refusal("true"), &["`Bool`", "`u8`"]);
    assert_contains(&refusal("x: u8 |- x + 1"), &["no value"]);
}

#[test]
fn a_long_or_deep_value_needs_no_deep_stack() {
    #[derive(Data)]
    struct Link(Option<Box<Link>>);
    let length = |link: Link| {
        std::iter::successors(Some(link), |_| None)
            .map(|mut link| std::iter::from_fn(|| link.0.take().map(|next| link = *next)).count())
            .sum::<usize>()
    };
    on_small_stack(move || {
        let numbers = Vec::from_iter(0..1_000_000u32);
        assert!(Vec::from_term(&numbers.to_term()) == Ok(numbers));
        let chain = (0..100_000).fold(Link(None), |link, _| Link(Some(Box::new(link))));
        let again = Link::from_term(&chain.to_term()).unwrap();
        assert_eq!([chain, again].map(length), [100_000; 2]);
    });
}

fn depth(json: &Json) -> u8 {
    match json {
        Json::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Json::Pair { rest: Some(rest), .. } => depth(rest),
        _ => 0,
    }
}

#[test]
fn what_follows_its_model_passes() {
    assert_implements!(|json: Json| depth(&json), term! { use model; depth });
    assert_implements!(|| 3u8, term! { 1u8 + 2 });
    assert_implements!(u8::checked_add, term! { use prelude; u8::checked_add });
    assert_implements!(
        |a: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8, h: u8| a ^ h,
        term! { λ(a: u8) _ _ _ _ _ _ h. a ^ h }
    );
    assert_implements!(
        |x: Option<u32>, f: Box<dyn Fn(u32) -> bool>| x.filter(|&x| f(x)),
        term! { use prelude; Option::filter }
    );
    assert_implements!(
        |n: u32| (1..=n).fold(0, u32::wrapping_add),
        term! { let rec sum (n: u32) = if n == 0 then 0 else n + sum (n - 1) in sum }
    );
    let merge = |a: Account<'static>, b: Account<'static>| {
        (a.owner == b.owner).then(|| Account { balance: a.balance.saturating_add(b.balance), ..b })
    };
    assert_implements!(merge, term! { use model; merge });
}

#[test]
fn a_difference_is_shrunk_and_shown_as_rust_shows_it() {
    let report = || {
        panic_message(|| {
            assert_implements!(
                |a: u64, b: Vec<u64>| b.iter().any(|&x| x >= a),
                term! { use prelude; λ(a: u64) b. List::any b (λx. x > a) },
                "{}",
                7
            )
        })
    };
    assert_eq!(
        report(),
        "`assert_implements!` failed: 7\nthe function and the term differ when\n    argument 1 = 0\n    argument 2 = [0]\nthe function gives true\nthe term gives     false"
    );
    let panic =
        panic_message(|| assert_implements!(|a: u32, b: u32| a / b, term! { λa b: u32. a / b }));
    assert_contains(
        &panic,
        &[
            "argument 2 = 0",
            "the function panics at ",
            "rust.rs:",
            "divide by zero",
            "the term divides by 0",
        ],
    );
    let ignoring = panic_message(|| {
        assert_implements!(
            |x: u32, f: Box<dyn Fn(u32) -> u8>| f(x) == f(x ^ 1),
            term! { λ(x: u32) (f: u32 -> u8). true }
        )
    });
    assert_contains(&ignoring, &["argument 2 = |x| match x {"]);
    let owner = panic_message(|| {
        assert_implements!(
            |a: Account<'static>, b: Account<'static>| Some(Account {
                balance: a.balance.saturating_add(b.balance),
                ..b
            }),
            term! { use model; merge }
        )
    });
    assert_contains(&owner, &["owner: \"ann\"", "owner: \"bo\"", "the term gives     None"]);
}

#[test]
fn a_small_domain_is_tried_whole_and_a_long_list_is_tried_too() {
    let lone = panic_message(|| {
        assert_implements!(|a: u8, b: u8| (a, b) == (201, 77), term! { λa b: u8. false })
    });
    assert_contains(&lone, &["argument 1 = 201", "argument 2 = 77"]);
    let long = panic_message(|| {
        assert_implements!(
            |xs: Vec<bool>| xs.len() >= 64,
            term! { use prelude; λxs. List::len xs > 64 }
        )
    });
    assert_eq!(long.matches("true, ").count(), 63, "{long}");
    let hidden = panic_message(|| {
        assert_implements!(
            |_: u32, _: u32| false,
            term! { λa b: u32. a ^ u32::rotate_left b 7 == 0x5EED_1234 && a + b == 0x1234_5678 }
        )
    });
    assert_contains(&hidden, &["the term gives     true"]);
}

#[test]
fn a_term_of_another_type_is_refused() {
    let refusal = |term: DynTerm| panic_message(|| assert_implements!(|e: Either<u8, u8>| e, term));
    assert_contains(
        &refusal(term! { use model; λe: Either u8 u16. e }.into()),
        &["`Either u8 u16 -> Either u8 u16`", "`u16` where the function has `u8`"],
    );
    assert_contains(
        &refusal(term! { data Either a b = Right a | Left b; λe: Either u8 u8. e }.into()),
        &["different declarations"],
    );
    assert_contains(&refusal(term! { y: a |- λe: b. e }.into()), &["must be closed"]);
}

#[test]
fn planted_bugs_are_found() {
    for subject in crate::support::implementations::SUBJECTS {
        (subject.against_model)(0);
        for bug in subject.bugs[0].clone() {
            assert!(
                std::panic::catch_unwind(|| (subject.against_model)(bug)).is_err(),
                "bug {bug} of {}",
                subject.name
            );
        }
    }
}
