//! Warnings: text that is accepted, but probably does not say what its writer thinks.

use super::Parser;
use crate::front::diagnostics::{Diagnostic, Span};
use crate::front::lex::Token;
use crate::front::surface::TermId;

pub const NO_DERIVING: &str = "remove `deriving`: every data type can be compared and printed";

impl Parser<'_, '_> {
    fn warn(&mut self, span: Span, message: String, help: &str) {
        self.surface.warn(Diagnostic::new(span, message).help(help));
    }

    /// For an unknown name among the fields of the data type `data`.
    fn suspect_field(&mut self, data: &str, name: &str, span: Span) {
        if name == "deriving" {
            let message = "`deriving` and the words after it are fields here".to_owned();
            self.warn(span, message, NO_DERIVING);
        } else if name.chars().count() == 1 && name.starts_with(char::is_lowercase) {
            let parameters: String =
                self.types.variables.iter().map(|own| format!(" {own}")).collect();
            let help =
                format!("to make it a parameter, write `data {data}{parameters} {name} = …`");
            self.warn(span, format!("`{name}` is an atom here, one fixed type"), &help);
        }
    }

    /// For the name of a definition, which may be another language's keyword before the real name.
    pub(super) fn suspect_keyword(&mut self, word: Token<'_>) {
        let help = match word.text {
            _ if !self.at_name() => return,
            "def" | "defn" | "define" | "val" | "fn" | "func" | "function" | "Definition"
            | "Fixpoint" => "a definition has no keyword: `name x y = term;`",
            "newtype" | "enum" | "struct" | "datatype" | "inductive" | "Inductive" | "typedef"
            | "abbrev" => {
                "a definition has no keyword, and a type is declared with `data T = A | B field;` or `type T = A;`"
            }
            "theorem" | "lemma" | "axiom" | "Theorem" | "Lemma" | "Axiom" => {
                "a definition has no keyword, and a claim is written `law name x y: t == u;`"
            }
            _ => return,
        };
        let message =
            format!("this defines `{}`, with `{}` as its parameter", word.text, self.peek().text);
        self.warn(word.span, message, help);
    }

    /// Remembers a comment such as `--y` after `term`, which is a slip if that is an integer.
    pub(super) fn notice_dashes(&mut self, term: TermId) {
        let after = &self.surface.text[self.previous().span.end..];
        let rest = after.trim_start_matches(' ');
        if rest
            .strip_prefix("--")
            .is_some_and(|comment| comment.starts_with(|c: char| c.is_alphanumeric() || c == '('))
        {
            let start = self.surface.text.len() - rest.len();
            self.surface.before_dashes.push((term, Span { start, end: start + 2 }));
        }
    }

    /// For an unknown name in a type.
    pub(super) fn suspect_atom(&mut self, name: &str, span: Span) {
        if let Some((data, true)) = self.types.declared.clone() {
            self.suspect_field(&data, name, span);
        }
        let (meant, help) = match name {
            "bool" | "Boolean" | "boolean" => ("the type of `true` and `false`", "write `Bool`"),
            "unit" | "Unit" | "True" | "Truth" => ("the unit type", "write `1`"),
            "void" | "Void" | "empty" | "Empty" | "bot" | "Bot" | "Bottom" | "Never" | "False"
            | "Infallible" => ("the empty type", "write `0`"),
            _ => return,
        };
        self.warn(span, format!("`{}` is an atom here, not {meant}", name), help);
    }
}
