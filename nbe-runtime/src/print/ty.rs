//! Printing types.

use crate::syntax::{DynType, Label, Name, Shape};
use std::fmt;

/// What the printer of types is told about one.
pub enum Seen<T> {
    Former(Shape<T>),
    /// A data type and its arguments, or any text with none.
    Named(Name, Vec<T>),
}

impl<T: Clone> Seen<T> {
    pub fn of(shape: Shape<T>, label: Option<&Label<T>>) -> Seen<T> {
        match label {
            Some(Label::Data(data, arguments)) if !data.is_recursive => {
                Seen::Named(data.name.clone(), arguments.clone())
            }
            _ => Seen::Former(shape),
        }
    }

    pub fn text(text: &str) -> Seen<T> {
        Seen::Named(text.into(), Vec::new())
    }
}

/// Prints the type at `root`, cut off with `…` after about `budget` bytes.
pub fn type_text<T: Clone>(root: T, budget: usize, mut view: impl FnMut(&T) -> Seen<T>) -> String {
    enum Item<T> {
        Text(&'static str),
        /// A type, and how tightly it must bind to go without parentheses.
        Type(T, u8),
    }
    let mut out = String::new();
    let mut todo = vec![Item::Type(root, 0)];
    while let Some(item) = todo.pop() {
        if out.len() > budget {
            return out + "…";
        }
        let (seen, required) = match item {
            Item::Text(text) => {
                out += text;
                continue;
            }
            Item::Type(ty, required) => (view(&ty), required),
        };
        let seen = match seen {
            Seen::Former(Shape::Rec(family, tuple)) => {
                let former =
                    |ty: &T| if let Seen::Former(shape) = view(ty) { Some(shape) } else { None };
                Seen::Named(family.name().into(), crate::syntax::arguments_in(tuple, former))
            }
            other => other,
        };
        let shape = match seen {
            Seen::Former(shape) => shape,
            Seen::Named(name, arguments) => {
                if required > 3 && !arguments.is_empty() {
                    out.push('(');
                    todo.push(Item::Text(")"));
                }
                out += &name;
                todo.extend(
                    arguments.into_iter().rev().flat_map(|ty| [Item::Type(ty, 4), Item::Text(" ")]),
                );
                continue;
            }
        };
        let mut is_unit = |ty: &T| matches!(view(ty), Seen::Former(Shape::Unit));
        let (left, operator, right, tightness) = match shape {
            Shape::Sum(a, b) if is_unit(&a) && is_unit(&b) => (None, "Bool", None, 4),
            Shape::Unit => (None, "1", None, 4),
            Shape::Void => (None, "0", None, 4),
            Shape::Top => (None, "Top", None, 4),
            Shape::Thunk(a) => (None, "Thunk ", Some((a, 4)), 3),
            Shape::Comp(a) => (None, "Comp ", Some((a, 4)), 3),
            Shape::Prod(a, b) => (Some(a), " * ", Some((b, 2)), 2),
            Shape::With(a, b) => (Some(a), " & ", Some((b, 2)), 2),
            Shape::Sum(a, b) => (Some(a), " + ", Some((b, 1)), 1),
            Shape::Fun(a, b) => (Some(a), " -> ", Some((b, 0)), 0),
            Shape::Rec(..) => unreachable!("it has been named"),
            Shape::Atom(name) => {
                out += &name;
                continue;
            }
        };
        if tightness < required {
            out.push('(');
            todo.push(Item::Text(")"));
        }
        todo.extend(right.map(|(ty, required)| Item::Type(ty, required)));
        todo.push(Item::Text(operator));
        todo.extend(left.map(|ty| Item::Type(ty, tightness + 1)));
    }
    out
}

/// `text`, cut off with `…` after about `budget` bytes.
pub fn shorten(text: &str, budget: usize) -> String {
    match text.floor_char_boundary(budget) {
        end if end < text.len() => format!("{}…", &text[..end]),
        _ => text.to_owned(),
    }
}

impl DynType {
    pub(crate) fn text(&self, budget: usize) -> String {
        type_text(self.clone(), budget, |ty| Seen::of(ty.view().clone(), ty.label()))
    }
}

impl fmt::Display for DynType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text(usize::MAX))
    }
}
