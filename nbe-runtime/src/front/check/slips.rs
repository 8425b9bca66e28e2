//! The warnings that need types or scopes: text that is accepted, but probably does not say what its
//! writer thinks.

use super::{Assumed, Checker, Target};
use crate::front::diagnostics::{Diagnostic, Span};
use crate::front::limits::MAX_ERRORS;
use crate::front::scope::prelude;
use crate::front::scope::{Meaning, Value, misspelt};
use crate::front::surface::{
    Head, Input, Pattern, PatternId, Relation, Role, Term, TypeExpr, Written,
};
use crate::primitive::{IntType, Primitive, Unary};
use crate::syntax::{Name, Op, is_capitalized};
use crate::typing::TypeId;
use rustc_hash::FxHashSet;

/// What to say when the sides of a comparison have narrowed an open type to `narrow`.
pub fn narrowing(span: Span, narrow: &str, signature: &str) -> Diagnostic {
    let message =
        format!("the sides agree only if an open type is `{narrow}`, which has at most one value");
    Diagnostic::new(span, message)
        .note(format!("so they are compared only at `{signature}`, where a mistake may not show"))
        .help("if that type is meant, write it in an annotation")
}

impl Checker<'_> {
    fn warn(&mut self, slip: Diagnostic) {
        if self.warnings.len() < MAX_ERRORS
            && self.errors.iter().all(|error| error.span != slip.span)
        {
            self.warnings.push(slip);
        }
    }

    /// Gives two sides of a law one type, and warns if that leaves an open type with a single value.
    pub(super) fn join_sides(&mut self, span: Span, [left, right]: [TypeId; 2]) {
        let context: Vec<_> = self.assumed.iter().map(|entry| entry.ty).collect();
        let open = self.types.open_inputs(&context, &[left, right]);
        _ = self.types.unify(left, right);
        let written: FxHashSet<_> =
            self.annotations.iter().map(|&ty| self.types.find(ty)).collect();
        let is_narrowed =
            |&ty: &TypeId| self.types.is_trivial(ty) && !written.contains(&self.types.find(ty));
        let Some(narrow) = open.into_iter().find(is_narrowed) else { return };
        let shown = self.show_all(&[&[narrow, left], &context[..]].concat());
        let entries =
            self.assumed.iter().zip(&shown[2..]).map(|(entry, ty)| format!("{}: {ty}", entry.name));
        let turnstile = if context.is_empty() { "" } else { " |- " };
        let signature =
            format!("{}{turnstile}{}", entries.collect::<Vec<_>>().join(", "), shown[1]);
        self.warn(narrowing(span, &shown[0], &signature));
    }

    /// Warns of a law's variables whose integer types are about to become `i32`.
    pub(super) fn suspect_open_widths(&mut self) {
        let is_law = self.input.is_some_and(|input| matches!(input.head.role, Role::Law(..)));
        for Assumed { name, span, ty, .. } in if is_law { self.assumed.clone() } else { Vec::new() }
        {
            let mut open = self.types.inside(&[ty]);
            open.retain(|&part| self.types.is_integral(part));
            open.iter().for_each(|&part| self.types.default_to(part, IntType::I32));
            if !open.is_empty() {
                let [ty] = self.show([ty]);
                let slip = Diagnostic::new(
                    span,
                    format!("nothing gives `{name}` a width, so the law is checked only at `i32`"),
                );
                self.warn(slip.help(format!("write the type that is meant: `({name}: {ty})`")));
            }
        }
    }

    /// Warns of `!=` as the relation between integers, which is easily taken for the comparison.
    pub(super) fn suspect_inequality(&mut self, head: &Head, relation: Relation, ty: TypeId) {
        let is_constant = |(term, span): &(Term, Span)| match term {
            _ if span.start > head.span.end => false,
            Term::Name(_, Some(Meaning::Known(Value::Definition(definition)))) => {
                definition.expr.has(Op::is_constant)
            }
            Term::Operation(primitive, _) => *primitive != Primitive::Unary(Unary::Not),
            other => matches!(other, Term::Literal(_)),
        };
        // Without a constant, `u8` is an atom like any other.
        if relation == Relation::Different
            && self.types.as_integer(ty).is_some()
            && self.surface.terms.iter().any(is_constant)
        {
            let [left, right] = [0, 1].map(|side| self.surface.quote(head.texts[side]));
            let slip = Diagnostic::new(
                head.name,
                "this law says only that its sides are different for some values",
            );
            self.warn(slip.help(format!("for \"different for all values\", write `({left} != {right})`")).help("for \"different for some\" without this warning, compare functions or tuples: `(t, ()) != (u, ())`"));
        }
    }

    /// Warns of a definition that seems to call itself, but uses another of the same `name`.
    pub(super) fn suspect_own_name(&mut self, name: &Name, span: Span) {
        let slip = Diagnostic::new(
            span,
            format!(
                "this `{name}` is the one that was in scope before, and not the one being defined"
            ),
        );
        self.warn(slip.help(format!("for a recursive function, write `{name} = let rec f x = … in f`, or choose another name")));
    }

    /// Warns of `x --y`, where `x` is an integer.
    pub(super) fn suspect_dashes(&mut self) {
        for &(term, span) in &self.surface.before_dashes {
            if self.term_types[term.at()].is_some_and(|ty| self.types.as_integer(ty).is_some()) {
                self.warn(Diagnostic::new(span, "`--` begins a comment here").help(
                    "to subtract a negation, write `x - -y`; for a comment, put a space after `--`",
                ));
            }
        }
    }

    /// Warns of capitalized variables, which are often misspelt constructors.
    pub(super) fn suspect_variables(&mut self, inputs: &[Input]) {
        let surface = self.surface;
        let used: FxHashSet<_> = self.uses.iter().flatten().map(|(target, _)| *target).collect();
        // After an error, some uses may not have been seen.
        let is_whole = self.errors.is_empty() && !self.uses_broken_item;
        let is_unused = |pattern| is_whole && !used.contains(&Target::Pattern(pattern));
        for input in inputs {
            for hypothesis in &input.context {
                if let Pattern::Name(name) = &surface[hypothesis.pattern]
                    && is_capitalized(name)
                    && (self.is_constructor(name)
                        || (matches!(input.head.role, Role::Law(..))
                            && is_unused(hypothesis.pattern)))
                {
                    let message = format!("`{name}` is a variable here, not a constructor");
                    self.warn(
                        Diagnostic::new(surface.span(hypothesis.pattern), message)
                            .help("give the variable a name in lower case"),
                    );
                }
            }
        }
        // Each pattern with whether a constructor could stand in its place.
        let mut todo: Vec<(PatternId, bool)> = Vec::new();
        for (arms, _) in &surface.arm_lists {
            todo.extend(arms.arms.iter().map(|arm| (arm.pattern, arms.written == Written::Arms)));
        }
        while let Some((pattern, is_tested)) = todo.pop() {
            match &surface[pattern] {
                Pattern::Name(name) if is_tested || is_unused(pattern) => {
                    self.suspect_variable(name, surface.span(pattern))
                }
                Pattern::Typed(inner, ty) => todo
                    .push((*inner, is_tested || matches!(surface[*ty], TypeExpr::Constructed(..)))),
                Pattern::Inject(_, inner) | Pattern::Skip(_, inner) | Pattern::Folded(_, inner) => {
                    todo.push((*inner, true))
                }
                Pattern::Pair(first, second) | Pattern::Either(first, second) => {
                    todo.extend([(*first, is_tested), (*second, is_tested)])
                }
                Pattern::Name(_)
                | Pattern::Wildcard
                | Pattern::Absurd
                | Pattern::Unit
                | Pattern::Range(..)
                | Pattern::Thunk(_) => {}
            }
        }
    }

    fn is_constructor(&self, name: &str) -> bool {
        matches!(self.module.value(name), Some(Meaning::Known(Value::Constructor(..))))
    }

    fn suspect_variable(&mut self, name: &Name, span: Span) {
        if self.warnings.len() >= MAX_ERRORS || !is_capitalized(name) {
            return;
        }
        let booleans = [Name::from("True"), Name::from("False")];
        let constructors = self.module.value_names().filter(|other| self.is_constructor(other));
        let help = match misspelt(name, constructors.chain(&booleans)) {
            Some(near) if booleans.contains(near) && !self.is_constructor(near) => {
                format!("write `{}`", near.to_lowercase())
            }
            Some(near) => format!("there is a constructor `{near}`"),
            None if prelude::advice(name).is_some() => {
                "`use prelude;` makes it a constructor; to match anything, write `_`".to_owned()
            }
            None => "declare it with `data`; to match anything, write `_` or a name in lower case"
                .to_owned(),
        };
        let message = format!("`{name}` is a variable here, which matches everything");
        self.warn(Diagnostic::new(span, message).help(help));
    }
}
