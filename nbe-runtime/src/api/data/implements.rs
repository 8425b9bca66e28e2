//! `assert_implements!`: calling a Rust function on lists of nodes, and saying where it parts from a term.

use super::{Data, Reader, Samples, Writer};
use crate::api::Subject;
use crate::conform::{Difference, Node, difference, fit};
use crate::front::parse_judgement;
use crate::print::shorten;
use crate::syntax::{Calculus, DynType, Expr, Judgement, Op, Shape};
use std::cell::RefCell;
use std::fmt::{self, Debug};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{LazyLock, Once};

/// What a function under test can take.
#[diagnostic::on_unimplemented(
    message = "`assert_implements!` cannot make an argument of the type `{Self}`",
    note = "an argument is `nbe::Data` and `Debug`, or a `Box<dyn Fn(A) -> B>` of such types that are also `Clone` and `PartialEq`",
    note = "for a reference, pass a closure that owns the value, as in `|bytes: Vec<u8>| parse(&bytes)`"
)]
pub trait Argument {
    /// What a test chooses.
    type Choice: Data;
    fn parameter() -> DynType;
    fn from_choice(choice: Self::Choice) -> Self;
    fn show(choice: &Self::Choice) -> String;
}

#[diagnostic::do_not_recommend]
impl<T: Data + Debug> Argument for T {
    type Choice = T;

    fn parameter() -> DynType {
        T::ty()
    }

    fn from_choice(choice: T) -> T {
        choice
    }

    fn show(choice: &T) -> String {
        format!("{choice:?}")
    }
}

/// A function is chosen as a table, and a result for the arguments that are not in it.
#[diagnostic::do_not_recommend]
impl<A: Data + Debug + PartialEq, B: Data + Debug + Clone> Argument for Box<dyn Fn(A) -> B> {
    type Choice = (Vec<(A, B)>, B);

    fn parameter() -> DynType {
        DynType::new(Shape::Fun(A::ty(), B::ty()))
    }

    fn from_choice((table, otherwise): Self::Choice) -> Self {
        Box::new(move |x| {
            table.iter().find(|(key, _)| *key == x).map_or(&otherwise, |(_, result)| result).clone()
        })
    }

    fn show((table, otherwise): &Self::Choice) -> String {
        match String::from_iter(
            table.iter().map(|(key, result)| format!("{key:?} => {result:?}, ")),
        ) {
            arms if arms.is_empty() => format!("|_| {otherwise:?}"),
            arms => format!("|x| match x {{ {arms}_ => {otherwise:?} }}"),
        }
    }
}

/// The term that makes a function of such a table.
static LOOK_UP: LazyLock<Expr> = LazyLock::new(|| {
    let text = "data List a = [] | [a, ..List a];
        let rec look_up table otherwise x = case table of [] => otherwise | [(key, y), ..rest] => if key == x then y else look_up rest otherwise x
        in λ(table, otherwise). look_up table otherwise";
    parse_judgement(Calculus::Stlc, text).expect("it is well typed").expr
});

/// All the arguments of a function, as pairs that nest to the right and end in `()`.
pub trait Arguments {
    type Choices: Data;
    fn parameters() -> Vec<DynType>;
    fn from_choices(choices: Self::Choices) -> Self;
    fn show(choices: &Self::Choices) -> Vec<String>;
}

impl Arguments for () {
    type Choices = ();

    fn parameters() -> Vec<DynType> {
        Vec::new()
    }

    fn from_choices((): ()) {}

    fn show((): &()) -> Vec<String> {
        Vec::new()
    }
}

impl<A: Argument, Rest: Arguments> Arguments for (A, Rest) {
    type Choices = (A::Choice, Rest::Choices);

    fn parameters() -> Vec<DynType> {
        [vec![A::parameter()], Rest::parameters()].concat()
    }

    fn from_choices((first, rest): Self::Choices) -> Self {
        (A::from_choice(first), Rest::from_choices(rest))
    }

    fn show((first, rest): &Self::Choices) -> Vec<String> {
        [vec![A::show(first)], Rest::show(rest)].concat()
    }
}

#[diagnostic::on_unimplemented(
    message = "`assert_implements!` takes a function or a closure of up to 8 arguments, and this is a `{Self}`"
)]
pub trait Callable<A, R> {
    fn call(&mut self, arguments: A) -> R;
}

macro_rules! nested {
    () => { () };
    ($first:ident $($rest:ident)*) => { ($first, nested!($($rest)*)) };
}

macro_rules! callable {
    ($($first:ident $($rest:ident)*)?) => {
        #[allow(non_snake_case, reason = "each argument has the name of its type")]
        impl<Function: FnMut($($first $(, $rest)*)?) -> R, R $(, $first $(, $rest)*)?> Callable<nested!($($first $($rest)*)?), R> for Function {
            fn call(&mut self, nested!($($first $($rest)*)?): nested!($($first $($rest)*)?)) -> R {
                self($($first $(, $rest)*)?)
            }
        }
        $(callable!($($rest)*);)?
    };
}

callable!(H G F E D C B A);

/// What `work` gives, or the words of its panic. The panic is not printed, since shrinking repeats it many times.
fn quietly<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    thread_local!(static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            match CAUGHT.try_with(|caught| {
                caught.borrow_mut().as_mut().map(|place| {
                    *place = info.location().map(|at| format!(" at {at}")).unwrap_or_default()
                })
            }) {
                Ok(Some(())) => {}
                Ok(None) | Err(_) => earlier(info),
            }
        }));
    });
    CAUGHT.set(Some(String::new()));
    let (outcome, place) =
        (panic::catch_unwind(AssertUnwindSafe(work)), CAUGHT.take().unwrap_or_default());
    outcome.map_err(|panic| {
        let words = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        format!("{place}: {}", words.unwrap_or("no message"))
    })
}

/// `term` as a function of the tuple of all its arguments, which has the type `choices`.
fn uncurried(
    term: &Judgement,
    parameters: &[DynType],
    choices: &DynType,
    result: DynType,
) -> Result<Judgement, String> {
    if !term.context.is_empty() {
        return Err(format!(
            "the term must be closed, but it has the context `{}`",
            term.signature(500)
        ));
    }
    let term = fit(term, &DynType::function(parameters.iter(), result.clone()), "function")
        .map_err(|error| error.to_string())?;
    let tails =
        std::iter::successors(Some(Expr::var(0)), |tail| Some(Expr::unary(Op::Snd, tail.clone())));
    let arguments = parameters.iter().zip(tails).map(|(ty, tail)| {
        match (ty.view(), Expr::unary(Op::Fst, tail)) {
            (Shape::Fun(..), table) => Expr::call(LOOK_UP.clone(), [table]),
            (_, value) => value,
        }
    });
    Ok(Judgement::new(
        Calculus::Stlc,
        [].into(),
        Expr::lambdas(1, Expr::call(term.expr, arguments)),
        DynType::new(Shape::Fun(choices.clone(), result)),
    ))
}

fn report<A: Arguments, R: Data + Debug>(
    Difference { input, actual, expected }: &Difference,
    samples: &Samples,
) -> String {
    const BUDGET: usize = 1_500;
    let arguments = A::show(&Reader::read(input, samples))
        .into_iter()
        .zip(1..)
        .map(|(text, number)| format!("    argument {number} = {}\n", shorten(&text, BUDGET)));
    let result =
        |datum: &[Node]| shorten(&format!("{:?}", Reader::read::<R>(datum, samples)), BUDGET);
    let actual = actual.as_ref().map_or_else(
        |panic| format!("panics{}", shorten(panic, BUDGET)),
        |datum| format!("gives {}", result(datum)),
    );
    let expected = expected
        .as_ref()
        .map_or("divides by 0".to_owned(), |datum| format!("gives     {}", result(datum)));
    format!(
        "the function and the term differ{}{}the function {actual}\nthe term {expected}",
        if input.len() > 1 { " when\n" } else { "\n" },
        String::from_iter(arguments)
    )
}

/// See `assert_implements!`.
#[track_caller]
pub fn assert_implements<A: Arguments, R: Data + Debug>(
    mut function: impl Callable<A, R>,
    term: &impl Subject,
    message: Option<fmt::Arguments<'_>>,
) {
    let (mut samples, term, choices) =
        (Samples::of::<(A::Choices, R)>(), term.subject(), A::Choices::ty());
    let sorts = samples.sorts(&choices);
    let failure = match uncurried(&term, &A::parameters(), &choices, R::ty()) {
        _ if term.calculus != Calculus::Stlc => {
            "only a term of STLC can be the model of a function".to_owned()
        }
        Err(reason) => reason,
        Ok(model) => {
            let call = |input: &[Node]| {
                let arguments = A::from_choices(Reader::read(input, &samples));
                quietly(|| function.call(arguments))
                    .map(|result| Writer::write(&result, &mut samples))
            };
            match difference(&model, &sorts, call) {
                Ok(None) => return,
                Ok(Some(difference)) => report::<A, R>(&difference, &samples),
                Err(_) => "nothing could be compared: the term takes too long to evaluate, or always divides by 0".to_owned(),
            }
        }
    };
    panic!(
        "`assert_implements!` failed{}\n{failure}",
        message.map(|message| format!(": {message}")).unwrap_or_default()
    )
}
