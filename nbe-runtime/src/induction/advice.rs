//! What to say when neither a proof nor a counterexample was found.

use crate::extensional::Equation;
use crate::print::Pretty;
use crate::syntax::{DynType, Entry, Expr, Family, Judgement, Name, Op, Shape};

pub struct Advice {
    pub report: String,
    /// The goal at which the proof stopped, as the text that follows a law's name.
    pub goal: Option<String>,
}

impl Advice {
    /// The goal is named after the law, so that the goals of two laws can stand in one module.
    pub fn for_law(&self, name: &str) -> String {
        match &self.goal {
            Some(goal) => format!("{}\n    law {name}_step{goal}", self.report),
            None => self.report.clone(),
        }
    }
}

/// How far the search for a counterexample went, where `next` is the first size that it did not rule out.
pub fn searched(next: usize, counts_integers: bool) -> String {
    let integers =
        if counts_integers { ", and no number that a function counts down is greater" } else { "" };
    match next.checked_sub(1) {
        Some(size) => format!(
            "there is no counterexample in which each variable has at most {size} constructor{} with a recursive field{integers}",
            if size == 1 { "" } else { "s" }
        ),
        None => "no size of counterexample could be ruled out".to_owned(),
    }
}

fn names_for(ty: &DynType) -> [&'static str; 4] {
    match ty.view() {
        Shape::Rec(family, _) if *family == Family::list() => ["xs", "ys", "zs", "ws"],
        Shape::Rec(..) => ["t", "u", "v", "w"],
        Shape::Fun(..) => ["f", "g", "h", "k"],
        _ => ["x", "y", "z", "q"],
    }
}

/// The variables and the claim of `lemma`, as they would be written above `law`. The first variables of both are
/// those of the `given`s around it.
pub fn as_goal(lemma: &Equation, law: &Judgement) -> String {
    let mut context = law.context[..lemma.givens].to_vec();
    let functions = crate::syntax::functions_of(lemma.terms().map(|term| &term.expr));
    for ty in lemma.premise.context_types().skip(lemma.givens) {
        // The law's own types have the names of its data types.
        let ty = law.types().find(|own| *own == ty).unwrap_or(ty).clone();
        let numbered = (0..).flat_map(|round: usize| {
            names_for(&ty).map(|stem| {
                Name::from(if round == 0 { stem.to_owned() } else { format!("{stem}{round}") })
            })
        });
        let is_free = |name: &Name| {
            context.iter().all(|entry| entry.name.as_ref() != Some(name))
                && functions.iter().all(|function| function.name() != &**name)
        };
        context.push(Entry { name: numbered.into_iter().find(is_free), ty });
    }
    let variables: String = context[lemma.givens..]
        .iter()
        .map(|entry| format!(" ({}: {})", entry.name.as_deref().unwrap_or("_"), entry.ty))
        .collect();
    let text = |term: &Judgement, expr: Expr| {
        let is_loose = !matches!(
            expr.op(),
            Op::Var | Op::App | Op::Fold(_) | Op::Inl | Op::Inr | Op::Pair | Op::Literal(_)
        );
        let text =
            Pretty::new(&Judgement { context: context.clone().into(), expr, ..term.clone() })
                .to_string();
        if is_loose { format!("({text})") } else { text }
    };
    let (mut premises, mut rest) = (String::new(), lemma.premise.expr.clone());
    let arm = |test: &Expr, side: usize| {
        test.cursor().child(1).child(side).child(0).to_expr().substitute(&Expr::leaf(Op::Unit))
    };
    while rest != Expr::boolean(true) {
        let is_conjunction = rest.op() == Op::Match && arm(&rest, 1) == Expr::boolean(false);
        let (premise, next) = if is_conjunction {
            (rest.first(), arm(&rest, 0))
        } else {
            (rest, Expr::boolean(true))
        };
        let is_negation = premise.op() == Op::Match
            && arm(&premise, 0) == Expr::boolean(false)
            && arm(&premise, 1) == Expr::boolean(true);
        premises += &if is_negation {
            format!("!{} ==> ", text(&lemma.premise, premise.first()))
        } else {
            format!("{} ==> ", text(&lemma.premise, premise))
        };
        rest = next;
    }
    let [left, right] = lemma.sides.each_ref().map(|side| text(side, side.expr.clone()));
    format!(
        "{variables}: {premises}{left}{};",
        if right == "true" { String::new() } else { format!(" == {right}") }
    )
}
