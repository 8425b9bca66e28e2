//! What a `type` or `data` item adds to a scope.

use crate::front::check::Checker;
use crate::front::diagnostics::{Diagnostic, Span};
use crate::front::limits::MAX_TYPE_SIZE;
use crate::front::parse::{Declaration, ITSELF};
use crate::front::scope::{Meaning, Scope, Template, Type, Value};
use crate::front::surface::{Surface, TypeExprId};
use crate::syntax::{Constructor, Data, Family, Label, Name, Polarity, Shape};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

enum Declared {
    Alias(Type),
    Data(Arc<Data>, Vec<Option<Polarity>>),
    Broken,
}

/// A declaration that has been checked, and not yet added.
pub struct Checked {
    declaration: Declaration,
    declared: Declared,
}

/// `shares_blanks` says that the users of an alias are checked together, so that a `_` in it can be
/// one type for them all.
pub fn check(
    declaration: Declaration,
    surface: &mut Surface<'_>,
    scope: &Scope,
    shares_blanks: bool,
) -> Checked {
    let is_data = !declaration.constructors.is_empty();
    let has_splice = |span: Span| {
        surface.splices.last().is_some_and(|(splice, _)| splice.span.start >= span.start)
    };
    let declared = match declaration.blank {
        Some(_) if shares_blanks && !is_data && declaration.parameters.is_empty() => {
            surface.shared.push(declaration.body);
            Declared::Alias(Type::Pending(surface.shared.len() - 1))
        }
        Some(span) if is_data || has_splice(span) => {
            let error = Diagnostic::new(span, "this declaration cannot leave a type open");
            surface.errors.push(error.help("give it a parameter for that type"));
            Declared::Broken
        }
        _ => match template(&declaration, declaration.body, surface, scope) {
            None => Declared::Broken,
            Some(template) if is_data => {
                let constructors = declaration
                    .constructors
                    .iter()
                    .map(|(constructor, _)| constructor.clone())
                    .collect();
                let data = Data::new(
                    declaration.name.0.clone(),
                    declaration.parameters.clone(),
                    constructors,
                    template.body,
                );
                let (count, fault) = (
                    data.parameters.len(),
                    declaration.recursion.and_then(|span| recursion_fault(&data, span)),
                );
                let declared = if fault.is_some() {
                    Declared::Broken
                } else {
                    Declared::Data(Arc::new(data), template.parameters[..count].into())
                };
                surface.errors.extend(fault);
                declared
            }
            Some(template) => Declared::Alias(Type::Template(Arc::new(template))),
        },
    };
    Checked { declaration, declared }
}

/// What is wrong with a data type that mentions itself at `span`, if anything is.
fn recursion_fault(data: &Data, span: Span) -> Option<Diagnostic> {
    #[derive(Clone, Copy)]
    struct Facts {
        mentions_itself: bool,

        is_under_arrow: bool,
        has_values: bool,
    }
    let Facts { is_under_arrow, has_values, .. } =
        data.body.fold_labelled(|shape: Shape<Facts>, label| {
            let (is_itself, any) = (
                matches!(label, Some(Label::Parameter(n)) if n as usize == data.parameters.len()),
                |fact: fn(&Facts) -> bool| shape.parts().any(fact),
            );
            let mentions_itself = is_itself || any(|part| part.mentions_itself);
            let is_arrow = matches!(shape, Shape::Fun(..))
                || matches!(shape, Shape::Rec(family, _) if family.data().body.holds_function());
            let has_values = match shape {
                Shape::Sum(a, b) => a.has_values || b.has_values,
                Shape::Prod(a, b) => a.has_values && b.has_values,
                // Another recursive type needs none of its arguments if it has a constructor with no fields.
                Shape::Rec(family, arguments) => {
                    !arguments.mentions_itself
                        || family.data().constructors.iter().any(|each| each.fields == 0)
                }
                _ => !is_itself && !matches!(shape, Shape::Void),
            };
            Facts {
                mentions_itself,
                is_under_arrow: (is_arrow && mentions_itself) || any(|part| part.is_under_arrow),
                has_values,
            }
        });
    let name = &data.name;
    if is_under_arrow {
        Some(
            Diagnostic::new(span, format!("`{name}` cannot mention itself inside a function type"))
                .note("its values must be finite, so that every term has a normal form"),
        )
    } else {
        (!has_values).then(|| {
            Diagnostic::new(span, format!("`{name}` has no finite values"))
                .help(format!("give it a constructor that holds no `{name}`"))
        })
    }
}

fn template(
    declaration: &Declaration,
    body: TypeExprId,
    surface: &mut Surface<'_>,
    scope: &Scope,
) -> Option<Template> {
    let mut template = None;
    let parameters = [
        declaration.parameters.clone(),
        Vec::from_iter(declaration.recursion.map(|_| ITSELF.into())),
    ]
    .concat();
    let checker = Checker::run(surface, scope, |checker| {
        checker.declaration(&parameters, body).map(|checked| template = Some(checked))
    });
    // An alias that is huge only when written out, such as one of forty doublings, does no harm until
    // a term has that type. One that is large in memory too makes each later one slower.
    const MAX_STORED: usize = 10_000;
    let is_costly = !declaration.constructors.is_empty() || checker.types.count() > MAX_STORED;
    let mut errors = checker.errors;
    if is_costly && template.as_ref().is_some_and(|template| template.body.size() > MAX_TYPE_SIZE) {
        errors.push(Diagnostic::new(
            declaration.name.1,
            format!("this type is too large: the limit is {MAX_TYPE_SIZE} formers"),
        ));
    }
    let is_faulty = |error: &Diagnostic| error.span.start >= declaration.name.1.start;
    surface.errors.append(&mut errors);
    template.filter(|_| !surface.uses_broken_item && !surface.errors.iter().any(is_faulty))
}

/// The names that declarations have taken for atoms, so that none is declared afterwards.
#[derive(Default)]
pub struct Atoms {
    /// Each with the place where it stands, and the name of the declaration that it stands in.
    in_data: FxHashMap<Name, (Span, Name)>,
    /// The same, but only those since the last definition.
    pub in_aliases: FxHashMap<Name, (Span, Name)>,
}

pub fn defined_twice(kind: &str, name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("{kind}`{name}` is defined twice"))
}

impl Checked {
    /// Adds it to `scope`, where it replaces an earlier item only if `redefines`.
    pub fn add(self, scope: &mut Scope, atoms: &mut Atoms, redefines: bool) -> Vec<Diagnostic> {
        let Declaration { name: (name, span), constructors, atoms: own_atoms, mentions, .. } =
            self.declaration;
        // A file of stored terms declares a data type before each term that has it.
        let is_same = |old: &Template| match &self.declared {
            Declared::Data(data, _) => {
                old.body.data().or(old.body.family().map(Family::data)) == Some(data)
            }
            Declared::Alias(Type::Template(new)) => {
                new.body.family() == Some(Family::list())
                    && new.body.key() == old.body.key()
                    && &*name == "List"
            }
            Declared::Alias(Type::Pending(_)) | Declared::Broken => false,
        };
        if !redefines
            && matches!(scope.types.own(&name), Some(Meaning::Known(Type::Template(old))) if is_same(old))
        {
            return Vec::new();
        }
        let early = atoms
            .in_data
            .remove(&name)
            .map(|span| (span, true))
            .or(atoms.in_aliases.remove(&name).map(|span| (span, false)));
        let mut errors =
            Vec::from_iter(early.map(|((span, user), in_data)| match mentions.contains(&user) {
                true => Diagnostic::recursive_type(span, &name, in_data),
                false => Diagnostic::defined_later(span, &name),
            }));
        if constructors.is_empty() { &mut atoms.in_aliases } else { &mut atoms.in_data }
            .extend(own_atoms.into_iter().map(|(atom, span)| (atom, (span, name.clone()))));
        let is_repeated = scope.types.own(&name).is_some() && !redefines;
        errors.extend(is_repeated.then(|| defined_twice("the type ", &name, span)));
        let mut seen = FxHashSet::default();
        for (Constructor { name: constructor, .. }, span) in &constructors {
            if !seen.insert(constructor)
                || (scope.values.own(constructor).is_some() && !redefines && !is_repeated)
            {
                errors.push(defined_twice("the constructor ", constructor, *span));
            }
        }
        match self.declared {
            Declared::Alias(alias) if errors.is_empty() => {
                scope.types.declare(name, Meaning::Known(alias))
            }
            Declared::Data(data, parameters) if errors.is_empty() => {
                scope.declare_data(&data, parameters)
            }
            _ => {
                scope.types.declare(name, Meaning::Broken);
                constructors.into_iter().for_each(|(Constructor { name, .. }, _)| {
                    scope.values.declare(name, Meaning::<Value>::Broken)
                });
            }
        }
        errors
    }
}
