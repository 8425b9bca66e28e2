//! A first look at a macro's input, for what only Rust can resolve: paths, `mod`s and `cfg`s.

use super::diagnostic::Span;
use super::lex::{Kind, lex};
use super::parse::{Item, Mode, Parser, Used};
use super::scope::Scope;
use super::stack::{OF_RUSTC, with_enough_stack};
use super::surface::{Host, Surface};
use crate::syntax::Calculus;

/// What kind of item a macro has met.
#[derive(Clone, Copy)]
pub enum Outlined {
    /// `use path;`
    Path(Span),
    /// `mod name { body }`
    Module {
        /// Its name.
        name: Span,
        /// What is between its braces.
        body: Span,
    },
    /// A definition or a law.
    Function,
    /// Anything else, and anything with a mistake.
    Other,
}

/// The items within `range`, each with all of its text.
pub fn outline(text: &str, range: Span, calculus: Calculus, mode: Mode) -> Vec<(Span, Outlined)> {
    let (tokens, scope) = (lex(text, range), Scope { is_incomplete: true, ..Scope::default() });
    with_enough_stack(OF_RUSTC, || {
        let (mut items, mut next) = (Vec::new(), 0);
        while tokens[next].kind != Kind::End
            && (mode == Mode::Items || matches!(tokens[next].text, "use" | "type" | "data"))
        {
            let mut surface = Surface::new(text, calculus, Host::Macro);
            let mut parser = Parser::new(&mut surface, &scope, &tokens, next, mode);
            let kind = match parser.item() {
                Item::Use(Used::Path, path) => Outlined::Path(path),
                Item::Module { name, body } => Outlined::Module { name, body },
                Item::Input(_) => Outlined::Function,
                Item::Broken { is_type: false } if !parser.declares.is_empty() => {
                    Outlined::Function
                }
                _ => Outlined::Other,
            };
            items.push((tokens[next].span.to(tokens[parser.next.max(next + 1) - 1].span), kind));
            next = parser.next.max(next + 1);
        }
        items
    })
}
