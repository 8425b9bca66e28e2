//! A first look at a macro's input, for what only Rust can resolve: paths, `mod`s and `cfg`s.

use crate::front::diagnostics::Span;
use crate::front::lex::{Kind, Token, lex};
use crate::front::parse::{Item, Mode, Parser, Used};
use crate::front::scope::Scope;
use crate::front::stack::{OF_ANY_THREAD, OF_LARGE_THREAD, with_enough_stack};
use crate::front::surface::{Host, Surface};
use crate::syntax::{Calculus, Name};
use rustc_hash::FxHashMap;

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
    with_enough_stack(OF_LARGE_THREAD, || {
        let (mut items, mut next, mut blocks) = (Vec::new(), 0, Vec::new());
        while tokens[next].kind != Kind::End
            && (mode == Mode::Items || matches!(tokens[next].text, "use" | "type" | "data"))
        {
            let mut surface = Surface::new(text, calculus, Host::Macro);
            let mut parser = Parser::new(&mut surface, &scope, &tokens, next, mode);
            parser.blocks.clone_from(&blocks);
            let item = parser.item();
            item.track(&mut blocks, next);
            let own = tokens[next].span.to(tokens[parser.next.max(next + 1) - 1].span);
            let span = if let Item::Open(block) = item { block } else { own };
            let kind = match item {
                Item::Use(Used::Path, path) => Outlined::Path(path),
                Item::Module { name, body } => Outlined::Module { name, body },
                Item::Input(_) => Outlined::Function,
                Item::Broken { is_type: false } if !parser.declares.is_empty() => {
                    Outlined::Function
                }
                _ => Outlined::Other,
            };
            items.push((span, kind));
            next = parser.next.max(next + 1);
        }
        items
    })
}

/// Where the last item that declares each name begins, among the items from token `next` on.
pub fn declarations(
    text: &str,
    tokens: &[Token<'_>],
    mut next: usize,
    calculus: Calculus,
    mode: Mode,
) -> FxHashMap<Name, usize> {
    let scope = Scope { is_incomplete: true, ..Scope::default() };
    let (mut starts, mut blocks) = (FxHashMap::default(), Vec::new());
    while tokens[next].kind != Kind::End {
        let (item, names, end) = with_enough_stack(OF_ANY_THREAD, || {
            let mut surface = Surface::new(text, calculus, Host::RunTime);
            let mut parser = Parser::new(&mut surface, &scope, tokens, next, mode);
            parser.blocks.clone_from(&blocks);
            (parser.item(), parser.declares, parser.next)
        });
        item.track(&mut blocks, next);
        starts.extend(
            names
                .into_iter()
                .filter(|_| blocks.is_empty())
                .map(|name| (name, tokens[next].span.start)),
        );
        next = end.max(next + 1);
    }
    starts
}

/// The `==` between the two terms of `text`, if it is an equation.
pub fn equation(text: &str, calculus: Calculus) -> Option<Span> {
    let tokens = lex(text, Span { start: 0, end: text.len() });
    let scope = Scope { is_incomplete: true, ..Scope::default() };
    with_enough_stack(OF_ANY_THREAD, || {
        let mut surface = Surface::new(text, calculus, Host::RunTime);
        Parser::new(&mut surface, &scope, &tokens, 0, Mode::File).equation()
    })
}
