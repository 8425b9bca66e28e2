//! The terms of a law as they are compared: with its effects made explicit, if it has any.

use crate::extensional::Equation;
use crate::front::Statement;
use crate::limits::{LimitExceeded, Limited, Limits};
use crate::syntax::{DynType, Expr, Judgement, Shape, Token};
use crate::translate::{
    MAX_SIZE_WITH_EFFECTS, arguments, beside_effects, can_have_effects, token_for, with_effects,
};
use crate::typing::{MAX_SPECIALIZED_SIZE, TypeError, needs_types};

pub fn equation(law: &Statement, token: Token) -> Limited<Equation> {
    let (effects, unit) = (&law.setting.effects, DynType::new(Shape::Unit));
    let truth = || Judgement {
        ty: DynType::new(Shape::Sum(unit.clone(), unit.clone())),
        ..law.sides[0].with_expr(Expr::boolean(true))
    };
    let (sides, premise, givens) =
        (law.sides.clone(), law.premise.clone().unwrap_or_else(truth), law.setting.givens);
    let is_too_large = |term: &Judgement| match law.setting.has_effects() {
        true => term.strict().expr.size() > MAX_SIZE_WITH_EFFECTS,
        false => term.expr.size() > MAX_SPECIALIZED_SIZE && term.expr.has(needs_types),
    };
    if sides.iter().chain([&premise]).any(is_too_large) {
        return Err(LimitExceeded::Memory(Limits::default().memory));
    } else if law.setting.has_effects() && !sides.iter().chain([&premise]).all(can_have_effects) {
        return Err(LimitExceeded::Unknown);
    }
    Ok(match law.setting.has_effects() {
        true => Equation {
            sides: sides.map(|side| with_effects(&side, effects, token)),
            premise: beside_effects(&premise, effects, token),
            givens,
        },
        false => Equation { sides, premise, givens },
    })
}

/// `term`, where the variables called `effects` have effects.
pub fn run_by_value(term: &Judgement, effects: &[&str]) -> Result<Judgement, TypeError> {
    let names = term.names();
    if let Some(name) = effects.iter().find(|&effect| !names.iter().any(|name| name == effect)) {
        return Err(TypeError(format!("the context has no variable `{name}`")));
    } else if !can_have_effects(term) {
        return Err(TypeError(
            "effects are not offered for a recursive type whose declaration holds a function"
                .into(),
        ));
    } else if term.strict().expr.size() > MAX_SIZE_WITH_EFFECTS {
        return Err(TypeError(format!(
            "the term is too large to run with effects: the limit is {MAX_SIZE_WITH_EFFECTS} nodes"
        )));
    }
    let marks: Vec<_> = names.iter().map(|name| effects.contains(&&**name)).collect();
    for ((name, ty), &has_effect) in names.iter().zip(term.context_types()).zip(&marks) {
        let (arguments, result) = arguments(ty);
        if !has_effect && arguments.iter().chain([&result]).any(DynType::holds_function) {
            return Err(TypeError(format!(
                "`{name}` takes or returns a function, so it must be among the effects too"
            )));
        } else if has_effect && !ty.holds_function() {
            return Err(TypeError(format!(
                "`{name}` is no function, so it can have no effect; one with no arguments takes `()`"
            )));
        } else if Token::of(ty.view()).is_some() {
            return Err(TypeError("the term has been given its effects already".into()));
        }
    }
    Ok(with_effects(term, &marks, token_for(term.types())))
}
