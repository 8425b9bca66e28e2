//! Printing types.

use crate::syntax::{DynType, Shape};
use std::fmt;

/// Prints the type at `root`, cut off with `…` after about `budget` bytes. Where `view` has no
/// former to show, it gives the text to print.
pub fn type_text<T: Clone>(
    root: T,
    budget: usize,
    mut view: impl FnMut(&T) -> Result<Shape<T>, String>,
) -> String {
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
        let (shape, required) = match item {
            Item::Text(text) => (Err(text.to_owned()), 0),
            Item::Type(ty, required) => (view(&ty), required),
        };
        let mut is_unit = |ty: &T| matches!(view(ty), Ok(Shape::Unit));
        let (left, operator, right, tightness) = match shape {
            Ok(Shape::Sum(a, b)) if is_unit(&a) && is_unit(&b) => (None, "Bool", None, 4),
            Ok(Shape::Unit) => (None, "1", None, 4),
            Ok(Shape::Void) => (None, "0", None, 4),
            Ok(Shape::Top) => (None, "Top", None, 4),
            Ok(Shape::Thunk(a)) => (None, "Thunk ", Some((a, 4)), 3),
            Ok(Shape::Comp(a)) => (None, "Comp ", Some((a, 4)), 3),
            Ok(Shape::Prod(a, b)) => (Some(a), " * ", Some((b, 2)), 2),
            Ok(Shape::With(a, b)) => (Some(a), " & ", Some((b, 2)), 2),
            Ok(Shape::Sum(a, b)) => (Some(a), " + ", Some((b, 1)), 1),
            Ok(Shape::Fun(a, b)) => (Some(a), " -> ", Some((b, 0)), 0),
            Ok(Shape::Atom(name)) => {
                out += &name;
                continue;
            }
            Err(text) => {
                out += &text;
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
        type_text(self.clone(), budget, |ty| Ok(ty.view().clone()))
    }
}

impl fmt::Display for DynType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text(usize::MAX))
    }
}

impl fmt::Debug for DynType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
