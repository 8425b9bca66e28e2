//! What is measured. Each workload is built at a size, so that it can also run at a tenth of it.

use crate::circuits::Pair;
use crate::corpus;
use nbe::view::{Binder, Index, Node, ValueView};
use nbe::{DynTerm, Limits, cbpv, polarized, stlc};

/// Does the work once, and returns an untimed way to get a check value from the result.
pub type Work = Box<dyn Fn() -> Box<dyn FnOnce() -> usize>>;

pub fn work<T: 'static>(run: impl Fn() -> T + 'static, check: fn(T) -> usize) -> Work {
    Box::new(move || {
        let result = run();
        Box::new(move || check(result))
    })
}

pub fn parse(text: &str) -> DynTerm {
    text.parse().unwrap()
}

/// The definitions of `Baseline.hs`, with one of its two spellings of ten.
fn church(ten: &str, body: &str) -> String {
    format!(
        "let two = λs z. s (s z) in let five = λs z. s (s (s (s (s z)))) in
         let times = λm n. λs z. m (n s) z in let next = λn. λs z. s (n s z) in
         let leaf = λl n. l in let double = λt. λl n. n (t l n) (t l n) in
         let tree = λdepth. depth double leaf in
         let yes = λt f. t in let negation = λb t f. b f t in
         let previous = λn s z. n (λg h. h (g s)) (λu. z) (λu. u) in
         let skewed = λdepth. depth (λt l n. n (t l n) (t l (λa b. n b a))) leaf in
         let ten = {ten} in let hundred = times ten ten in
         let million = times (times hundred hundred) hundred in {body}"
    )
}

/// The numeral for `size`, a power of ten, in the scope of [`church`].
fn power_of_ten(size: usize) -> String {
    (0..size.ilog10()).fold("(λs z. s z)".to_owned(), |power, _| format!("(times {power} ten)"))
}

/// The baseline's rows, and smaller ones of the same kinds.
pub fn baseline_terms(name: &str) -> [DynTerm; 2] {
    let (numeral, tree) = (": (o -> o) -> o -> o", ": o -> (o -> o -> o) -> o");
    let (body, ty) = match name {
        "nat-10k" => ("times hundred hundred", numeral),
        "nat-100k" => ("times (times hundred hundred) ten", numeral),
        "nat-1M" => ("million", numeral),
        "nat-5M" => ("times million five", numeral),
        "nat-10M" => ("times million ten", numeral),
        "tree-12" => ("tree (next (next ten))", tree),
        "tree-19" => ("tree (next (times two (λs z. s (s (s (s (five s z)))))))", tree),
        "tree-20" => ("tree (times two ten)", tree),
        "tree-21" => ("tree (next (times two ten))", tree),
        "tree-22" => ("tree (next (next (times two ten)))", tree),
        "negate-5M" => ("times million five negation yes", ""),
        "fold-22" => ("tree (next (next (times two ten))) yes (λa b t f. a (b t f) f)", ""),
        "paths-18" => (
            "λleft right n. times two (next (times two (times two two))) (λt way. n (t (left way)) (t (right way))) (λway. way)",
            ": (o -> o) -> (o -> o) -> (o -> o -> o) -> o -> o",
        ),
        "swap-2M" => {
            ("times million two (λp k. p (λa b. k b a)) (λk. k yes (negation yes)) yes", "")
        }
        "rotate-5M" => ("times million five (λe a b c. e b c a) (λa b c. a)", ""),
        "nand-20" => ("skewed (times two ten) yes (λa b t f. a (b f t) t)", ""),
        "previous-1M" => ("previous (previous million)", numeral),
        "power-22" => ("next (next (times two ten)) two negation yes", ""),
        "reverse-2M" => (
            "λa b cons nil. let step = λx k rest. k (cons x rest) in million (λk. step a (step b k)) (λx. x) nil",
            "",
        ),
        "leaves-20" => ("skewed (times two ten) (λs z. s z) (λm n s z. m s (n s z))", numeral),
        "map-1M" => (
            "λf g x. let map = λh l c n. l (λy. c (h y)) n in map f (map g (map f (λc. million (c x))))",
            "",
        ),
        "ternary-18" => (
            "λx n. times two (next (times two (times two two))) (λt l. n (t l) x (t (n l x x))) (λl. l) x",
            ": o -> (o -> o -> o -> o) -> o",
        ),
        "sum-1M" => ("million (λm s z. two s (m s z)) (λs z. z)", numeral),
        "state-1M" => (
            "λf g done x. million (λk s. k (g (f s) x)) done x",
            ": (o -> o) -> (o -> o -> o) -> (o -> o) -> o -> o",
        ),
        "filter-2M" => (
            "λc x n. times million two (λl p q. p (c x) (λr. r) (l q p)) (λp q. n) (λa b. a) (λa b. b)",
            ": (o -> o -> o) -> o -> o -> o",
        ),
        _ => panic!("no such row of the baseline: {name}"),
    };
    ["times two five", "times five two"].map(|ten| parse(&(church(ten, body) + ty)))
}

/// `xor` of `count` Booleans, folded from the left or from the right.
fn parity(count: usize, from_left: bool) -> DynTerm {
    let names: Vec<_> = (0..count).map(|n| format!("b{n}")).collect();
    let fold = match from_left {
        true => names.iter().fold("false".to_owned(), |rest, b| format!("(xor {rest} {b})")),
        false => names.iter().rfold("false".to_owned(), |rest, b| format!("(xor {b} {rest})")),
    };
    let xor = "λa b. if a then (if b then false else true) else b";
    parse(&format!("let xor = {xor} in λ{}. {fold}", names.join(" ")))
}

fn negations(count: usize) -> DynTerm {
    parse(&church(
        "times two five",
        &format!("λx. {} (λb. if b then false else true) x", power_of_ten(count)),
    ))
}

fn var(index: usize) -> Node<stlc::View> {
    stlc::View::Var(Index::new(index as u32)).into()
}

/// `count` binds of `Option`, written out, in the context `f, x`.
fn simple_binds(count: usize, to_left: bool) -> DynTerm {
    use stlc::View::{App, Case, Inl, Inr, Unit};
    let call = |f| Node::from(App(var(f), var(0)));
    let bind = |first, then| {
        Node::from(Case(first, Binder::default(), Inl(Unit.into()).into(), Binder::default(), then))
    };
    let body = nest(count, to_left, Inr(var(0)).into(), call, bind);
    parse("f: a -> 1 + a, x: a |- f x").with_syntax(&body).unwrap()
}

/// `call` takes the index of `f`, and applies that to the innermost variable.
fn nest<T>(
    count: usize,
    to_left: bool,
    done: T,
    call: impl Fn(usize) -> T,
    bind: impl Fn(T, T) -> T,
) -> T {
    match to_left {
        true => (0..count).fold(done, |first, _| bind(first, call(2))),
        false => (0..count).rfold(done, |then, depth| bind(call(depth + 1), then)),
    }
}

/// The same with the binds of CBPV.
fn binds(count: usize, to_left: bool) -> cbpv::DynTerm {
    use cbpv::View::{App, Bind, Force, Ret};
    let var = |index: usize| Node::from(ValueView::Var(Index::new(index as u32)));
    let call = |f| Node::from(App(Force(var(f)).into(), var(0)));
    let bind = |first, then| Node::from(Bind(first, Binder::default(), then));
    let body = nest(count, to_left, Ret(var(0)).into(), call, bind);
    let model: cbpv::DynTerm = "f: Thunk (a -> Comp a), x: a |- force f x".parse().unwrap();
    model.with_syntax(&body).unwrap()
}

/// `f (λ_. f (λ_. … x))`, which uses the outermost variable under every binder.
fn binders(count: usize) -> DynTerm {
    use stlc::View::{App, Lam};
    let body = (0..count).rfold(var(count), |body, depth| {
        App(var(depth + 1), Lam(Binder::default(), body).into()).into()
    });
    parse("f: (a -> a) -> a, x: a |- x").with_syntax(&body).unwrap()
}

macro_rules! normalize_or_equiv {
    ($operation:expr, $terms:expr) => {{
        let terms: Vec<_> = $terms.into_iter().collect();
        match $operation {
            "normalize" => work(
                move || terms.iter().map(|term| term.normalize()).collect::<Vec<_>>(),
                |forms| forms.iter().map(|form| form.size()).sum(),
            ),
            _ => work(move || terms.iter().all(|term| term.equiv(term)), usize::from),
        }
    }};
}

pub fn with_sums(name: &str, calculus: &str, operation: &str, size: usize) -> Work {
    let to_left = name == "binds-left";
    let texts =
        || corpus::normal_forms(calculus).into_iter().cycle().take(size).map(|row| row[1].clone());
    let simple = || match name {
        "parity" => parity(size.ilog2() as usize, true),
        "negations" => negations(size),
        "binders" => binders(size),
        _ => simple_binds(size, to_left),
    };
    match (calculus, name) {
        ("stlc", "corpus") => normalize_or_equiv!(operation, texts().map(|text| parse(&text))),
        ("stlc", _) => normalize_or_equiv!(operation, [simple()]),
        ("cbpv", "corpus") => normalize_or_equiv!(
            operation,
            texts().map(|text| text.parse::<cbpv::DynTerm>().unwrap())
        ),
        ("cbpv", "binds-left" | "binds-right") => {
            normalize_or_equiv!(operation, [binds(size, to_left)])
        }
        ("cbpv", _) => normalize_or_equiv!(operation, [simple().polarize()]),
        (_, "corpus") => normalize_or_equiv!(
            operation,
            texts().map(|text| text.parse::<polarized::DynTerm>().unwrap())
        ),
        (_, "binds-left" | "binds-right") => {
            normalize_or_equiv!(operation, [binds(size, to_left).focus()])
        }
        // By name, since a pattern for 20 Booleans is as large as the normal form.
        _ => normalize_or_equiv!(operation, [simple().cbn().focus()]),
    }
}

pub fn baseline_row(name: &str, operation: &str) -> Work {
    let [left, right] = baseline_terms(name);
    match operation {
        // Besides its leading `λ`s and its last variable, a normal form has two nodes for each call.
        "normalize" => work(
            move || left.normalize(),
            |form| {
                let body = |node: &Node<stlc::View>| {
                    if let stlc::View::Lam(_, body) = node.view() { Some(body) } else { None }
                };
                (form.size() - std::iter::successors(Some(form.to_term().syntax()), body).count())
                    / 2
            },
        ),
        _ => work(move || left.equiv(&right), usize::from),
    }
}

pub fn front_end(name: &str, size: usize) -> Work {
    let text = match name {
        "lets" => {
            (0..size)
                .map(|n| format!("let x{} = f x{n} in ", n + 1))
                .fold("λf x0. ".to_owned(), |a, b| a + &b)
                + "x0"
        }
        "tuple" => format!("λx. (x{})", ", (λy. y) x".repeat(size)),
        _ => {
            let bits = size.ilog2();
            let arm = |n: usize| {
                (0..bits).map(|bit| (n >> bit & 1 == 1).to_string()).collect::<Vec<_>>().join(", ")
            };
            format!(
                "λ{{ {} }}",
                (0..1 << bits).map(|n| format!("| ({}) => ()", arm(n))).collect::<String>()
            )
        }
    };
    // The check value is the length, by which the growth is judged.
    work(move || (parse(&text), text.len()), |(_, length)| length)
}

pub fn extensional(name: &str, size: usize) -> Work {
    let many = |item: fn(usize) -> String| (0..40).map(item).collect::<Vec<_>>().join(", ");
    let [left, right] = match name {
        "row" => [2, 3].map(|column| parse(&corpus::equations()[size][column])),
        "parity-16" => [true, false].map(|from_left| parity(16, from_left)),
        "booleans-40" => ["if b3 then b37 else false", "if b37 then b3 else false"]
            .map(|body| parse(&format!("{} |- {body}", many(|n| format!("b{n}: Bool"))))),
        "atoms-40" => {
            ["h (λx. f3 x) (λx. g x)", "h (λx. abort (k x)) (λx. abort (j x))"].map(|body| {
                let others = many(|n| format!("f{n}: a{n} -> a{n} + 0"));
                let used =
                    "k: a3 -> 0, j: a37 -> 0, g: a37 -> r, h: (a3 -> a3 + 0) -> (a37 -> r) -> r";
                parse(&format!("{others}, {used} |- {body}"))
            })
        }
        _ => baseline_terms(name),
    };
    work(move || left.ext_eq(&right), usize::from)
}

/// `operation` on a pair of circuits, or on the first with a copy of itself.
pub fn circuit(family: &str, size: usize, operation: &str) -> Work {
    let [left, right] = Pair::new(family, size, operation == "changed").terms();
    match operation {
        "normalize" => work(move || left.normalize(), |form| usize::from(form.size() > 0)),
        "equiv" => work(move || left.equiv(&right), usize::from),
        "itself" => work(move || left.equiv(&left), usize::from),
        "pretty" => {
            let form = left.normalize();
            work(move || form.pretty().len(), |length| length)
        }
        _ => work(
            move || left.try_ext_eq(&right, &Limits::default()),
            |verdict| verdict.map_or(UNDECIDED, usize::from),
        ),
    }
}

/// The check value of a question that ends at a limit. Otherwise it is 1 for yes and 0 for no.
pub const UNDECIDED: usize = 2;

/// The last law of a module, with its counterexample if it has one.
pub fn law(text: &str) -> Work {
    let law = text.parse::<stlc::Module>().unwrap().laws().last().unwrap().clone();
    work(
        move || law.try_check(&Limits::default()),
        |verdict| verdict.map_or(UNDECIDED, |verdict| usize::from(verdict.is_ok())),
    )
}

/// Normalizes the term at the end of a module. The check is the number that it gives, or else how often the
/// parameters of its normal form occur.
pub fn program(text: &str) -> Work {
    let term = text.parse::<stlc::Module>().unwrap().terms()[0].clone();
    work(
        move || term.normalize(),
        |normal| {
            let text = normal.to_string();
            text.parse().unwrap_or_else(|_| {
                let words = || text.split(|c: char| !c.is_alphanumeric() || c == 'λ');
                let parameters = Vec::from_iter(
                    text.split(' ').map_while(|word| word.strip_prefix('λ')?.strip_suffix('.')),
                );
                words().filter(|word| parameters.contains(word)).count() - parameters.len()
            })
        },
    )
}

pub fn refusal(name: &str) -> Work {
    let tower = "let two = λs z. s (s z) in two two two two two";
    let limits = Limits::default();
    let term =
        parse(&format!("{tower} {}", if name == "memory" { "two" } else { "(λb. !b) true" }));
    work(move || term.try_normalize(&limits).is_err(), usize::from)
}
