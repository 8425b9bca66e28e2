//! The `data` lines that some types need, so that their text stands alone.

use super::padding::padded_whole;
use super::ty::{Seen, type_text};
use crate::syntax::{Data, DynType, Family, Label, Name, Shape, declarations_of};
use rustc_hash::FxHashSet;
use std::fmt;
use std::sync::Arc;

/// Each comes after those that it mentions.
#[derive(Default)]
pub struct Declarations(pub Vec<Arc<Data>>);

impl Declarations {
    pub fn of<'a>(types: impl IntoIterator<Item = &'a DynType>) -> Declarations {
        Declarations(declarations_of(types))
    }

    /// The same, unless one name would mean two things among them, the atoms and `variables`.
    pub fn unambiguous<'a>(
        types: impl IntoIterator<Item = &'a DynType> + Clone,
        variables: impl IntoIterator<Item = Name>,
    ) -> Option<Declarations> {
        let declarations = Declarations::of(types.clone());
        let (mut type_names, mut values) = (FxHashSet::default(), FxHashSet::from_iter(variables));
        for ty in types.into_iter().filter(|_| !declarations.0.is_empty()) {
            ty.fold_labelled(|shape, _| {
                if let Shape::Atom(name) = shape {
                    type_names.insert(name);
                }
            });
        }
        let mut is_new = |data: &Arc<Data>| {
            type_names.insert(data.name.clone())
                && data
                    .constructors
                    .iter()
                    .all(|constructor| values.insert(constructor.name.clone()))
        };
        declarations.0.iter().all(&mut is_new).then_some(declarations)
    }
}

/// Each with a `; ` after it.
impl fmt::Display for Declarations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for data in &self.0 {
            if Family::of(data) == Some(Family::list()) {
                f.write_str("data List a = [] | [a, ..List a]; ")?;
                continue;
            }
            write!(f, "data {}", data.name)?;
            data.parameters.iter().try_for_each(|name| write!(f, " {name}"))?;
            for (number, constructor) in data.constructors.iter().enumerate() {
                // A constructor with its fields looks like a data type with its arguments.
                let view = |ty: &Option<DynType>| match ty.as_ref().map(|ty| (ty, ty.label())) {
                    None => Seen::Named(
                        constructor.name.clone(),
                        data.fields(number).into_iter().map(Some).collect(),
                    ),
                    Some((_, Some(Label::Parameter(n))))
                        if *n as usize == data.parameters.len() =>
                    {
                        Seen::Named(
                            data.name.clone(),
                            (0..*n as usize).map(|n| Some(DynType::parameter(n))).collect(),
                        )
                    }
                    Some((_, Some(Label::Parameter(n)))) => {
                        Seen::text(&data.parameters[*n as usize])
                    }
                    Some((ty, label)) => {
                        let some = |part: &DynType| Some(part.clone());
                        Seen::of(ty.view().map(some), label.map(|label| label.map(some)).as_ref())
                    }
                };
                f.write_str(if number == 0 { " = " } else { " | " })?;
                let labelled =
                    |(label, ty)| format!("{label}: {}", type_text(Some(ty), usize::MAX, view));
                match Vec::from_iter(
                    constructor.labels.iter().zip(data.fields(number)).map(labelled),
                )
                .join(", ")
                {
                    fields if fields.is_empty() => {
                        f.write_str(&type_text(None, usize::MAX, view))?
                    }
                    fields => write!(f, "{} {{ {fields} }}", constructor.name)?,
                }
            }
            f.write_str("; ")?;
        }
        Ok(())
    }
}

/// The type, after the declarations that it needs.
impl fmt::Debug for DynType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Declarations::unambiguous([self], []) {
            Some(declarations) => padded_whole(format_args!("{declarations}{self}"), f),
            None => padded_whole(
                format_args!("{}{}", Declarations::of([&self.spelled_out()]), self.spelled_out()),
                f,
            ),
        }
    }
}
