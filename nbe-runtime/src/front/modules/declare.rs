//! What a `type` or `data` item adds to a scope.

use crate::front::check::Checker;
use crate::front::diagnostics::{Diagnostic, Span};
use crate::front::limits::MAX_TYPE_SIZE;
use crate::front::parse::Declaration;
use crate::front::scope::{Meaning, Scope, Template, Type, Value};
use crate::front::surface::{Surface, TypeExprId};
use crate::syntax::{Constructor, Data, Name, Polarity};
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
                let constructor = |(name, _, fields): &(Name, _, usize)| Constructor {
                    name: name.clone(),
                    fields: *fields,
                };
                let constructors = declaration.constructors.iter().map(constructor).collect();
                let data = Data::new(
                    declaration.name.0.clone(),
                    declaration.parameters.clone(),
                    constructors,
                    template.body,
                );
                Declared::Data(Arc::new(data), template.parameters)
            }
            Some(template) => Declared::Alias(Type::Template(Arc::new(template))),
        },
    };
    Checked { declaration, declared }
}

fn template(
    declaration: &Declaration,
    body: TypeExprId,
    surface: &mut Surface<'_>,
    scope: &Scope,
) -> Option<Template> {
    let mut template = None;
    let checker = Checker::run(surface, scope, |checker| {
        checker.declaration(&declaration.parameters, body).map(|checked| template = Some(checked))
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
        if let (Declared::Data(data, _), Some(Meaning::Known(Type::Template(old)))) =
            (&self.declared, scope.types.own(&name))
            && old.body.data() == Some(data)
            && !redefines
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
        for (constructor, span, _) in &constructors {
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
                constructors
                    .into_iter()
                    .for_each(|(name, ..)| scope.values.declare(name, Meaning::<Value>::Broken));
            }
        }
        errors
    }
}
