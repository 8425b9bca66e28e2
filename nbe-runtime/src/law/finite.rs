//! Closed terms that work on all the values of a finite type.
//!
//! A type here has no atoms but integers. Each function recurses on its type, whose size the caller
//! has bounded by [`MAX_TYPE_SIZE`]. It gives `None` where there would be too many values to list.

use crate::primitive::{Binary, Primitive};
use crate::syntax::{DynType, Expr, Op, Shape};

pub const MAX_TYPE_SIZE: usize = 600;
const MAX_VALUES: usize = 300;
/// In the code of one unknown.
const MAX_CELLS: usize = 6_000;

pub fn all(tests: impl IntoIterator<Item = Expr>) -> Expr {
    tests
        .into_iter()
        .reduce(|earlier, test| Expr::choose(earlier, test, Expr::boolean(false)))
        .unwrap_or(Expr::boolean(true))
}

pub fn not(test: Expr) -> Expr {
    Expr::choose(test, Expr::boolean(false), Expr::boolean(true))
}

/// `λx. …`, which gives each of `results` for the value of `ty` in that place. They may use the
/// variables outside, shifted past `x`.
fn table(ty: &DynType, mut results: Vec<Expr>) -> Option<Expr> {
    let Some(last) = results.pop() else {
        return Some(Expr::lam(None, Expr::abort(Expr::call(refutation(ty)?, [Expr::var(0)]))));
    };
    let equal = equal(ty)?;
    let entries = values(ty)?.into_iter().zip(results);
    Some(Expr::lam(
        None,
        entries.rfold(last, |rest, (value, result)| {
            Expr::choose(Expr::call(equal.clone(), [Expr::var(0), value]), result, rest)
        }),
    ))
}

/// A function from `ty`, which has no values, to `0`.
fn refutation(ty: &DynType) -> Option<Expr> {
    let of = |ty: &DynType, value: Expr| Some(Expr::call(refutation(ty)?, [value]));
    let body = match ty.view() {
        Shape::Prod(a, _) if values(a)?.is_empty() => of(a, Expr::unary(Op::Fst, Expr::var(0)))?,
        Shape::Prod(_, b) => of(b, Expr::unary(Op::Snd, Expr::var(0)))?,
        Shape::Sum(a, b) => {
            Expr::case(Expr::var(0), (None, of(a, Expr::var(0))?), (None, of(b, Expr::var(0))?))
        }
        Shape::Fun(a, b) => of(b, Expr::call(Expr::var(0), [values(a)?.pop()?]))?,
        _ => Expr::var(0),
    };
    Some(Expr::lam(None, body))
}

/// All the values of `ty`, always in the same order.
pub fn values(ty: &DynType) -> Option<Vec<Expr>> {
    let values = match ty.view() {
        Shape::Void => Vec::new(),
        Shape::Unit => vec![Expr::leaf(Op::Unit)],
        Shape::Sum(a, b) => {
            let side =
                |op, ty| Some(values(ty)?.into_iter().map(move |value| Expr::unary(op, value)));
            side(Op::Inl, a)?.chain(side(Op::Inr, b)?).collect()
        }
        Shape::Prod(a, b) => tuples(&[values(a)?, values(b)?])?
            .into_iter()
            .map(|pair| Expr::binary(Op::Pair, pair[0].clone(), pair[1].clone()))
            .collect(),
        Shape::Fun(a, b) => tuples(&vec![values(b)?; values(a)?.len()])?
            .into_iter()
            .map(|results| table(a, results))
            .collect::<Option<_>>()?,
        _ => return None,
    };
    (values.len() <= MAX_VALUES).then_some(values)
}

/// Every way to take one from each list.
pub fn tuples<T: Clone>(lists: &[Vec<T>]) -> Option<Vec<Vec<T>>> {
    lists.iter().try_fold(vec![Vec::new()], |tuples, list| {
        let longer = tuples.iter().flat_map(|tuple| {
            list.iter().map(move |item| [&tuple[..], std::slice::from_ref(item)].concat())
        });
        (tuples.len() * list.len() <= MAX_VALUES).then(|| longer.collect())
    })
}

/// `λp. p v₁ && p v₂ && …`
pub fn for_all(ty: &DynType) -> Option<Expr> {
    Some(Expr::lam(
        None,
        all(values(ty)?.into_iter().map(|value| Expr::call(Expr::var(0), [value]))),
    ))
}

/// `λa b. a == b`, where functions are equal if they are on every argument.
pub fn equal(ty: &DynType) -> Option<Expr> {
    let no = || Expr::boolean(false);
    let body = match ty.view() {
        Shape::Unit | Shape::Void => Expr::boolean(true),
        Shape::Prod(a, b) => {
            let part = |op, ty| {
                Some(Expr::call(equal(ty)?, [1, 0].map(|index| Expr::unary(op, Expr::var(index)))))
            };
            all([part(Op::Fst, a)?, part(Op::Snd, b)?])
        }
        Shape::Sum(a, b) => {
            let [left, right] = [
                Expr::call(equal(a)?, [Expr::var(1), Expr::var(0)]),
                Expr::call(equal(b)?, [Expr::var(1), Expr::var(0)]),
            ];
            Expr::case(
                Expr::var(1),
                (None, Expr::case(Expr::var(1), (None, left), (None, no()))),
                (None, Expr::case(Expr::var(1), (None, no()), (None, right))),
            )
        }
        Shape::Fun(a, b) => Expr::call(
            for_all(a)?,
            [Expr::lam(
                None,
                Expr::call(
                    equal(b)?,
                    [2, 1].map(|index| Expr::call(Expr::var(index), [Expr::var(0)])),
                ),
            )],
        ),
        _ => Expr::binary(Op::Primitive(Primitive::Binary(Binary::Eq)), Expr::var(1), Expr::var(0)),
    };
    Some(Expr::lambdas(2, body))
}

/// A type with no functions that has a value for each value of `ty`, and the function that gives that.
/// The code of a function is the tuple of its results.
pub fn code(ty: &DynType) -> Option<(DynType, Expr)> {
    let (shape, body) = match ty.view() {
        Shape::Fun(a, b) => {
            let (count, (cell, decode)) = (values(a)?.len(), code(b)?);
            let tuple = (0..count).fold(DynType::new(Shape::Unit), |rest, _| {
                DynType::new(Shape::Prod(cell.clone(), rest))
            });
            let rests = std::iter::successors(Some(Expr::var(1)), |rest| {
                Some(Expr::unary(Op::Snd, rest.clone()))
            });
            let results = rests
                .take(count)
                .map(|rest| Expr::call(decode.clone(), [Expr::unary(Op::Fst, rest)]));
            (tuple.view().clone(), table(a, results.collect())?)
        }
        Shape::Prod(a, b) | Shape::Sum(a, b) if ty.holds_function() => {
            let ((a, first), (b, second)) = (code(a)?, code(b)?);
            let [first, second] =
                [first, second].map(|decode| move |value| Expr::call(decode.clone(), [value]));
            if let Shape::Prod(..) = ty.view() {
                (
                    Shape::Prod(a, b),
                    Expr::binary(
                        Op::Pair,
                        first(Expr::unary(Op::Fst, Expr::var(0))),
                        second(Expr::unary(Op::Snd, Expr::var(0))),
                    ),
                )
            } else {
                (
                    Shape::Sum(a, b),
                    Expr::case(
                        Expr::var(0),
                        (None, Expr::unary(Op::Inl, first(Expr::var(0)))),
                        (None, Expr::unary(Op::Inr, second(Expr::var(0)))),
                    ),
                )
            }
        }
        data => (data.clone(), Expr::var(0)),
    };
    Some((DynType::new(shape), Expr::lam(None, body))).filter(|(code, _)| code.size() <= MAX_CELLS)
}
