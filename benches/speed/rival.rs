//! The baseline's terms in the `lambda_calculus` crate.

use crate::workloads::{Work, baseline_terms, work};
use lambda_calculus::reduction::Order;
use lambda_calculus::{Term, Var, abs, app, beta};
use nbe::stlc::View;
use nbe::view::Node;

pub const ORDERS: [(&str, Order); 4] =
    [("NOR", Order::NOR), ("HNO", Order::HNO), ("APP", Order::APP), ("HAP", Order::HAP)];

fn untyped(term: &Node<View>) -> Term {
    match term.view() {
        View::Var(index) => Var(index.get() as usize + 1),
        View::Lam(_, body) => abs(untyped(&body)),
        View::App(function, argument) => app(untyped(&function), untyped(&argument)),
        other => unreachable!("{other:?} is not in the pure calculus"),
    }
}

/// Drops each `let` that is not used, which a strict order would otherwise evaluate.
fn without_unused_lets(term: &Node<View>) -> Node<View> {
    term.rewrite(|node| {
        let View::App(function, _) = node.view() else { return None };
        let View::Lam(_, body) = function.view() else { return None };
        let strengthened = body.substitute(&View::Unit.into());
        (strengthened.weaken(0) == body).then_some(strengthened)
    })
}

fn calls(term: Term) -> usize {
    term.to_string().matches(|c: char| c.is_alphabetic() && c != 'λ').count() - 3
}

pub fn normalize(name: &str, order: &str) -> Work {
    let [term, _] = baseline_terms(name);
    let term = untyped(&without_unused_lets(&term.syntax()));
    let (_, order) = *ORDERS.iter().find(|(name, _)| *name == order).expect("an order");
    work(move || beta(term.clone(), order, 0), calls)
}
