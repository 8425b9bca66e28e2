//! The prelude's methods against Rust's own, on all arguments of small types.

use std::cmp::Ordering::{self, Equal, Greater, Less};

/// A type with few values, each with its text.
trait Finite: Copy + PartialEq {
    fn all() -> Vec<Self>;
    fn text(self) -> String;
}

macro_rules! finite {
    ($($ty:ty, [$($generic:ident)*], $all:expr, |$this:ident| $text:expr;)*) => {$(
        impl<$($generic: Finite),*> Finite for $ty {
            fn all() -> Vec<Self> {
                $all.into_iter().collect()
            }

            fn text(self) -> String {
                let $this = self;
                format!("({})", $text)
            }
        }
    )*};
}

/// A function from `bool`.
#[derive(Clone, Copy, PartialEq)]
struct Table<T>(T, T);

impl<T: Finite> Table<T> {
    fn get(self) -> impl Fn(bool) -> T {
        move |argument| if argument { self.0 } else { self.1 }
    }
}

/// A function from `()`.
#[derive(Clone, Copy, PartialEq)]
struct Lazy<T>(T);

finite! {
    (), [], [()], |_unit| "";
    bool, [], [true, false], |b| b;
    Ordering, [], [Less, Equal, Greater], |o| format!("{o:?}");
    Option<T>, [T], T::all().into_iter().map(Some).chain([None]), |m| m.map_or("None".into(), |x| format!("Some {}", x.text()));
    Result<T, E>, [T E], T::all().into_iter().map(Ok).chain(E::all().into_iter().map(Err)),
        |r| r.map_or_else(|e| format!("Err {}", e.text()), |x| format!("Ok {}", x.text()));
    (T, U), [T U], T::all().into_iter().flat_map(|t| U::all().into_iter().map(move |u| (t, u))), |p| format!("{}, {}", p.0.text(), p.1.text());
    Table<T>, [T], <(T, T)>::all().into_iter().map(|(a, b)| Table(a, b)), |f| format!("λb. if b then {} else {}", f.0.text(), f.1.text());
    Lazy<T>, [T], T::all().into_iter().map(Lazy), |f| format!("λ(). {}", f.0.text());
}

type O = Option<bool>;
type R = Result<bool, bool>;

#[test]
fn the_methods_are_those_of_std() {
    let (module, mut checked): (nbe::Module, _) = ("use prelude;".parse().unwrap(), Vec::new());
    macro_rules! agree {
        (@ [] $body:block) => { $body };
        (@ [$x:ident: $ty:ty $(, $y:ident: $more:ty)*] $body:block) => { for $x in <$ty>::all() { agree!(@ [$($y: $more),*] $body) } };
        ($($name:literal ($($x:ident: $ty:ty),*) $result:expr;)*) => {$(
            checked.push($name);
            agree!(@ [$($x: $ty),*] {
                let text = format!("if true then {} {} else {}", $name, [$($x.text()),*].join(" "), $result.text());
                let swapped = text.replacen("true", "false", 1);
                assert!(module.parse(&text).unwrap().equiv(&module.parse(&swapped).unwrap()), "{text}");
            });
        )*};
    }
    agree! {
        "Option::map_or" (m: O, d: bool, f: Table<bool>) m.map_or(d, f.get());
        "Option::map_or_else" (m: O, d: Lazy<bool>, f: Table<bool>) m.map_or(d.0, f.get());
        "Option::is_some" (m: O) m.is_some();
        "Option::is_none" (m: O) m.is_none();
        "Option::is_some_and" (m: O, p: Table<bool>) m.is_some_and(p.get());
        "Option::is_none_or" (m: O, p: Table<bool>) m.is_none_or(p.get());
        "Option::unwrap_or" (m: O, d: bool) m.unwrap_or(d);
        "Option::unwrap_or_else" (m: O, d: Lazy<bool>) m.unwrap_or(d.0);
        "Option::map" (m: O, f: Table<bool>) m.map(f.get());
        "Option::inspect" (m: O, f: Table<()>) m.inspect(|&x| f.get()(x));
        "Option::ok_or" (m: O, e: bool) m.ok_or(e);
        "Option::ok_or_else" (m: O, e: Lazy<bool>) m.ok_or(e.0);
        "Option::and" (m: O, n: O) m.and(n);
        "Option::and_then" (m: O, f: Table<O>) m.and_then(f.get());
        "Option::filter" (m: O, p: Table<bool>) m.filter(|&x| p.get()(x));
        "Option::or" (m: O, n: O) m.or(n);
        "Option::or_else" (m: O, n: Lazy<O>) m.or(n.0);
        "Option::xor" (m: O, n: O) m.xor(n);
        "Option::zip" (m: O, n: O) m.zip(n);
        "Option::unzip" (m: Option<(bool, bool)>) m.unzip();
        "Option::transpose" (m: Option<R>) m.transpose();
        "Option::flatten" (m: Option<O>) m.flatten();
        "Result::is_ok" (r: R) r.is_ok();
        "Result::is_err" (r: R) r.is_err();
        "Result::is_ok_and" (r: R, p: Table<bool>) r.is_ok_and(p.get());
        "Result::is_err_and" (r: R, p: Table<bool>) r.is_err_and(p.get());
        "Result::ok" (r: R) r.ok();
        "Result::err" (r: R) r.err();
        "Result::map" (r: R, f: Table<bool>) r.map(f.get());
        "Result::map_or" (r: R, d: bool, f: Table<bool>) r.map_or(d, f.get());
        "Result::map_or_else" (r: R, d: Table<bool>, f: Table<bool>) r.map_or_else(d.get(), f.get());
        "Result::map_err" (r: R, f: Table<bool>) r.map_err(f.get());
        "Result::inspect" (r: R, f: Table<()>) r.inspect(|&x| f.get()(x));
        "Result::inspect_err" (r: R, f: Table<()>) r.inspect_err(|&x| f.get()(x));
        "Result::and" (r: R, s: R) r.and(s);
        "Result::and_then" (r: R, f: Table<R>) r.and_then(f.get());
        "Result::or" (r: R, s: R) r.or(s);
        "Result::or_else" (r: R, f: Table<R>) r.or_else(f.get());
        "Result::unwrap_or" (r: R, d: bool) r.unwrap_or(d);
        "Result::unwrap_or_else" (r: R, f: Table<bool>) r.unwrap_or_else(f.get());
        "Result::transpose" (r: Result<O, bool>) r.transpose();
        "Result::flatten" (r: Result<R, bool>) r.flatten();
        "Ordering::is_eq" (o: Ordering) o.is_eq();
        "Ordering::is_ne" (o: Ordering) o.is_ne();
        "Ordering::is_lt" (o: Ordering) o.is_lt();
        "Ordering::is_gt" (o: Ordering) o.is_gt();
        "Ordering::is_le" (o: Ordering) o.is_le();
        "Ordering::is_ge" (o: Ordering) o.is_ge();
        "Ordering::reverse" (o: Ordering) o.reverse();
        "Ordering::then" (o: Ordering, p: Ordering) o.then(p);
        "Ordering::then_with" (o: Ordering, p: Lazy<Ordering>) o.then_with(|| p.0);
        "bool::then" (b: bool, x: Lazy<bool>) b.then_some(x.0);
        "bool::then_some" (b: bool, x: bool) b.then_some(x);
        "not" (b: bool) (!b);
        "and" (a: bool, b: bool) (a && b);
        "or" (a: bool, b: bool) (a || b);
        "xor" (a: bool, b: bool) (a ^ b);
    }
    let names = include_str!("../../nbe-runtime/src/front/scope/prelude.nbe")
        .lines()
        .filter_map(|line| line.split(' ').next());
    assert_eq!(names.filter(|name| name.contains("::")).find(|name| !checked.contains(name)), None);
}
