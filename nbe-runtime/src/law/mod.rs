//! Checking a law.
//!
//! One with premises and effects is decided. One under assumptions that have variables may end with
//! neither a proof nor a counterexample.
//!
//! | Files | Job |
//! |---|---|
//! | `effects` | Make the effects of a law explicit |
//! | `assumed` | Look for a proof and for a countermodel in turn |
//! | `recursive` | Do the same for a law that has recursion |
//! | `countermodel`, `finite`, `tables` | Find a countermodel in small sets, and show it |

mod assumed;
mod countermodel;
mod effects;
mod finite;
mod recursive;
mod tables;
mod verdict;

pub use effects::run_by_value;
pub use verdict::Verdict;

use crate::assert::{Claim, Speaker, refute};
use crate::extensional::{Equation, counterexample_given, ext_eq};
use crate::front::{Relation, Statement};
use crate::limits::{Limited, Limits};
use crate::primitive::{Binary, Primitive};
use crate::syntax::{Expr, Op};
use crate::translate::token_for;
use finite::all;
use verdict::{contradiction, headed, is_denial, vacuous};

pub fn check(law: &Statement, limits: &Limits) -> Limited<Verdict> {
    let claim = match law.relation {
        Relation::Normalizes => Claim::NormalForm,
        Relation::Equivalent => Claim::Equiv,
        Relation::Equal => Claim::ExtEq,
        Relation::Different => Claim::NotExtEq,
    };
    let has_recursion =
        law.has_recursion() || law.assumptions.iter().any(|assumption| assumption.has_recursion());
    if has_recursion && matches!(claim, Claim::ExtEq | Claim::NotExtEq) {
        return recursive::check(law, limits);
    }
    let is_plain =
        law.premise.is_none() && law.assumptions.is_empty() && !law.setting.has_effects();
    let verdict = if is_plain || matches!(claim, Claim::NormalForm | Claim::Equiv) {
        refute(claim, Speaker::Law, law.sides.each_ref(), limits)?
            .map_or(Verdict::Holds, Verdict::Fails)
    } else if let Some(facts) =
        law.assumptions.iter().map(|assumption| fact(assumption, law)).collect()
    {
        decide(law, facts, limits)?
    } else {
        return assumed::check(law, limits);
    };
    // What fails in some model may still hold in all the small ones.
    let is_bounded =
        law.setting.bound.is_some() && !law.setting.blocks.is_empty() && claim == Claim::ExtEq;
    if is_bounded && matches!(verdict, Verdict::Fails(_)) {
        assumed::check(law, limits)
    } else {
        Ok(verdict)
    }
}

/// What may help when `law` ends at a limit.
pub fn advice(law: &Statement) -> Option<&'static str> {
    let is_hard = |op| {
        matches!(
            op,
            Op::Primitive(Primitive::Binary(
                Binary::Mul | Binary::Div | Binary::Rem | Binary::MulOverflows
            ))
        )
    };
    let is_arithmetic = law.sides.iter().chain(&law.premise).any(|term| term.expr.has(is_hard));
    is_arithmetic.then_some("help: products and quotients are hard for the solver; a narrower type, such as `u8` or `u16`, may do")
}

/// [`check`] at the default limits. The error says which limit was reached, and what may help.
pub fn check_by_default(law: &Statement) -> Result<Verdict, String> {
    check(law, &Limits::default()).map_err(|limit| {
        advice(law).map_or_else(|| limit.to_string(), |advice| format!("{limit}\n{advice}"))
    })
}

/// An assumption that has no variables is just one more premise. This is it, in the context of `law`.
fn fact(assumption: &Statement, law: &Statement) -> Option<Expr> {
    let ([left, right], givens) = (&assumption.sides, assumption.setting.givens);
    let is_ground = left.context.len() == givens
        && !left.ty.holds_function()
        && !assumption.setting.has_effects();
    let equal = Expr::binary(
        Op::Primitive(Primitive::Binary(Binary::Eq)),
        left.expr.clone(),
        right.expr.clone(),
    );
    let holds = assumption.premise.iter().fold(equal, |holds, premise| {
        Expr::choose(premise.expr.clone(), holds, Expr::boolean(true))
    });
    // With effects, the context ends in a token.
    let depth = law.sides[0].context.len() + usize::from(law.setting.has_effects());
    is_ground.then(|| {
        Expr::call(
            Expr::lambdas(givens, holds),
            (0..givens).map(|place| Expr::var(depth - 1 - place)),
        )
    })
}

fn decide(law: &Statement, facts: Vec<Expr>, limits: &Limits) -> Limited<Verdict> {
    let Equation { sides, premise, .. } = effects::equation(law, token_for(law.sides[0].types()))?;
    let (has_facts, facts) = (!facts.is_empty(), premise.with_expr(all(facts)));
    let conditions = if has_facts {
        premise.with_expr(all([facts.expr.clone(), premise.expr.clone()]))
    } else {
        premise
    };
    let is_never_true =
        |term| ext_eq(term, &facts.with_expr(Expr::boolean(false)), limits) == Ok(true);
    let headline = match (&law.premise, law.setting.has_effects()) {
        (Some(_), _) => "the premises can hold while the terms differ",
        (None, true) => "the terms do not run alike",
        (None, false) => "the law does not follow from the assumptions",
    };
    Ok(match counterexample_given(&conditions, sides.each_ref(), limits)? {
        Some(_) if law.relation == Relation::Different => Verdict::Holds,
        Some(counterexample) => {
            Verdict::Fails(headed(headline, law).paragraph(&counterexample.to_string()))
        }
        None if has_facts && is_never_true(&facts) => contradiction(law),
        None if law.premise.is_some() && !is_denial(law) && is_never_true(&conditions) => {
            vacuous(law)
        }
        None if law.relation == Relation::Different => {
            Verdict::Fails(headed("the terms are equal in every model", law))
        }
        None => Verdict::Holds,
    })
}
