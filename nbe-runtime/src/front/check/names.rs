//! The typing rule of names, and what to say of one that is not in scope.

use super::{Checker, Target};
use crate::front::diagnostics::{Diagnostic, MOVE_IT_UP, Outcome, Span};
use crate::front::limits::{MAX_COPIED, too_many_copies};
use crate::front::scope::{Meaning, Type, Value, misspelt};
use crate::front::scope::{methods, prelude};
use crate::front::surface::{
    ArmsId, Host, Pattern, PatternId, Role, TermId, WITH_POLARITIES, Written,
};
use crate::print::shorten;
use crate::syntax::{Calculus, Family, Label, Name, Polarity, is_capitalized};
use crate::typing::TypeId;

impl Checker<'_> {
    pub(super) fn polarity_of_name(
        &self,
        name: &Name,
        meaning: Option<&Meaning<Value>>,
    ) -> Option<Polarity> {
        match (self.lookup(name), meaning) {
            (Some(binding), _) => Some(binding.polarity),
            (_, Some(Meaning::Known(Value::Definition(definition)))) => Some(definition.polarity),
            (_, None) if self.is_free(name) && self.surface.calculus == Calculus::Cbpv => {
                Some(Polarity::Positive)
            }
            _ => None,
        }
    }

    fn is_free(&self, name: &str) -> bool {
        let is_foreign = matches!(name, "thunk" | "force" | "ret" | "bind");
        self.has_free_variables
            && !self.module.is_incomplete
            && !is_capitalized(name)
            && !name.contains("::")
            && !is_foreign
    }

    pub(super) fn variable(
        &mut self,
        term: TermId,
        name: &Name,
        meaning: Option<&Meaning<Value>>,
        place: Polarity,
    ) -> Outcome<TypeId> {
        let (span, before) = (self.surface.span(term), self.types.count());
        let (target, (ty, instance)) = match (self.lookup(name), meaning) {
            (Some(binding), _) => {
                let generic = self.generics.get(&binding.target).map_or(&[][..], Vec::as_slice);
                let whole =
                    matches!(binding.target, Target::Definition(_)) && !self.module.data.is_empty();
                let is_copied = whole || !generic.is_empty();
                (
                    binding.target,
                    if is_copied {
                        self.types.instantiate(binding.ty, generic, whole)
                    } else {
                        (binding.ty, Vec::new())
                    },
                )
            }
            (_, Some(Meaning::Known(Value::Definition(definition)))) => {
                let instance: Vec<_> =
                    definition.needs.iter().map(|_| self.types.unknown()).collect();
                (Target::Imported, (self.types.fill(&definition.ty, &instance), instance))
            }
            (_, None) if self.is_free(name) => {
                let polarity = if self.surface.calculus == Calculus::Polarized {
                    place
                } else {
                    Polarity::Positive
                };
                let ty = self.types.global_unknown();
                (self.assume(name.clone(), ty, polarity, span).target, (ty, Vec::new()))
            }
            (_, meaning) => {
                match meaning {
                    Some(Meaning::Ambiguous(modules)) if self.unbound.insert(name.clone()) => {
                        self.report(Diagnostic::ambiguous(span, name, modules));
                    }
                    None if !self.module.is_incomplete => self.unbound_name(span, name),
                    _ => self.uses_broken_item = true,
                }
                return Ok(self.types.error());
            }
        };
        // A small type may be copied any number of times: that is linear in the text.
        self.copied += (self.types.count() - before).saturating_sub(32);
        if self.copied > MAX_COPIED {
            return Err(too_many_copies(span));
        }
        self.uses[term.at()] = Some((target, instance));
        if let Target::Pattern(pattern) = target {
            self.recursive.entry(pattern).and_modify(|is_used| *is_used = true);
        } else if let (Target::Imported, Some(Role::Definition(own))) =
            (target, self.input.map(|input| &input.head.role))
            && own == name
            && self.surface.calculus == Calculus::Stlc
        {
            self.suspect_own_name(name, span);
        }
        self.effect_uses.extend(self.has_effect(target).then_some(term));
        Ok(match (target, meaning) {
            (Target::Definition(number), _) => {
                self.pass_givens(term, self.checked[number].local, ty)
            }
            (Target::Imported, Some(Meaning::Known(Value::Definition(definition)))) => {
                self.pass_givens(term, definition.local, ty)
            }
            _ => ty,
        })
    }

    fn unbound_name(&mut self, span: Span, name: &Name) {
        if !self.wants_errors() || !self.unbound.insert(name.clone()) {
            return;
        }
        if matches!(&**name, "thunk" | "force" | "ret" | "bind") {
            return self.report(self.surface.foreign(span, &format!("`{name}`"), WITH_POLARITIES));
        }
        let short = shorten(name, 40);
        let error =
            Diagnostic::new(span, format!("cannot find `{short}` in this scope")).missing(name);
        if self.input.is_some_and(|input| input.head.role == Role::Definition(name.clone())) {
            return self.report(error.note("a definition can use itself only in STLC"));
        }
        let local = || self.bound.iter().rev().take(1000);
        let module = self.module;
        let declared = module.value_names().filter(|other| *other != name);
        let is_run = |other: &&Name| {
            name.chars().count() == 1
                && (2..=4).contains(&other.len())
                && other.contains(&**name)
                && other.chars().all(char::is_alphabetic)
        };
        let in_prelude = prelude::advice(name)
            .filter(|_| self.surface.calculus == Calculus::Stlc || is_capitalized(name));
        let in_macro = self.surface.host == Host::Macro;
        let mut letters = Vec::new();
        let is_law = self.input.is_some_and(|input| matches!(input.head.role, Role::Law(..)));
        let help = match self.habit(name) {
            Some(habit) => habit.to_owned(),
            _ if let Some(advice) = methods::advice(name, module.methods().is_some()) => advice,
            _ if module.ty(name).is_some() && module.value(name).is_none() => {
                return self
                    .report(error.help(format!("`{short}` is a type, and a term belongs here")));
            }
            _ if let Some(run) = local().find(is_run) => {
                let spaced: Vec<_> = run.chars().map(String::from).collect();
                // The other letters are the same mistake.
                letters.clone_from(&spaced);
                format!(
                    "`{run}` is one name; binders are separated by spaces: `λ{}. …`",
                    spaced.join(" ")
                )
            }
            _ if in_prelude.is_some() && name.contains(char::is_uppercase) => {
                in_prelude.unwrap_or_default().to_owned()
            }
            _ if self.module.value(name).is_some() => MOVE_IT_UP.to_owned(),
            _ if let Some(near) = misspelt(name, local().chain(declared.collect::<Vec<_>>())) => {
                format!("the nearest name in scope is `{}`", shorten(near, 40))
            }
            _ if let Some((_, last)) = name.rsplit_once("::") => match self.module.value(last) {
                _ if let Some(Meaning::Known(Type::Template(template))) =
                    module.ty(&name[..name.len() - last.len() - 2])
                    && let Some(data) =
                        template.body.data().or(template.body.family().map(Family::data))
                    && is_capitalized(last) =>
                {
                    format!("`{}` has no constructor `{last}`", data.name)
                }
                Some(_) if is_capitalized(last) => {
                    format!("a constructor stands without its type: `{last}`")
                }
                _ => "if a type is meant, it follows one colon: `t : A`".to_owned(),
            },
            _ if is_law && !is_capitalized(name) => {
                format!("add `{short}` to the law's variables, before the `:`")
            }
            _ if in_macro => format!(
                "bind it with `λ{short}. …`, assume it with `{short}: a |- …`, or splice a Rust variable with `#{short}`; \
     if it is from `define!`, splice it with `#({short}())`, or `use` its module"
            ),
            _ => format!("bind it with `λ{short}. …`, or assume it with `{short}: a |- …`"),
        };
        self.unbound.extend(letters.into_iter().map(Name::from));
        let also =
            in_prelude.filter(|advice| *advice != help && self.module.value("Some").is_none());
        self.report(also.into_iter().fold(error.help(help), Diagnostic::help));
    }

    /// Reports a capitalized variable that matches a data type, and returns whether there is one.
    pub(super) fn reject_misspelt_constructor(
        &mut self,
        arms: ArmsId,
        bound: &[(Name, PatternId, TypeId)],
    ) -> bool {
        let is_case = self.surface[arms].written == Written::Arms;
        let mut is_rejected = false;
        for (name, pattern, ty) in bound.iter().filter(|_| is_case) {
            let ty = self.types.unroll(*ty, true).unwrap_or(*ty);
            let label = self.types.label(ty);
            let (Some(Label::Data(data, _)), Pattern::Name(_)) =
                (label.as_deref(), &self.surface[*pattern])
            else {
                continue;
            };
            if Family::of(data) == Some(Family::list()) {
                continue;
            }
            let names = || data.constructors.iter().map(|constructor| &constructor.name);
            let help = match misspelt(name, names()) {
                Some(near) => format!("there is a constructor `{near}`"),
                None => shorten(
                    &format!(
                        "it has `{}`",
                        names().map(|name| &**name).collect::<Vec<_>>().join("`, `")
                    ),
                    300,
                ),
            };
            let error = Diagnostic::new(
                self.surface.span(*pattern),
                format!("`{}` has no constructor `{name}`", data.name),
            );
            self.report(error.help(help));
            is_rejected = true;
        }
        is_rejected
    }
}

impl Checker<'_> {
    /// What someone who writes the undefined `name` has in mind, if it is known from elsewhere.
    pub(super) fn habit(&self, name: &str) -> Option<&'static str> {
        let is_stlc = self.surface.calculus == Calculus::Stlc;
        Some(match name {
            "return" | "produce" | "pure" if !is_stlc => "to return a value, write `ret`",
            _ if !is_stlc
                && !is_capitalized(name.rsplit("::").next()?)
                && prelude::defines(name) =>
            {
                "the prelude's functions are STLC's; in this calculus it has only its types"
            }
            "Inl" => "the left injection is `inl`",
            "Inr" => "the right injection is `inr`",
            "Just" | "Nothing" => "with `use prelude;`, write `Some` and `None`",
            "True" | "False" => "write `true` and `false` in lower case",
            "return" | "produce" => "a computation of CBPV returns with `ret`",
            "absurd" => "to use a value of type `0`, write `abort z`",
            "as" => {
                "`as` converts only to an integer type, such as `u8`; an annotation is written `(t : A)`"
            }
            _ => return None,
        })
    }
}
