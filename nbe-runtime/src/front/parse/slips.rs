//! Warnings: text that is accepted, but probably does not say what its writer thinks.

use super::Parser;
use crate::front::diagnostic::{Diagnostic, Span};
use crate::front::limits::MAX_ERRORS;

impl Parser<'_, '_> {
    fn warn(&mut self, span: Span, message: String, help: &str) {
        if self.surface.warnings.len() < MAX_ERRORS {
            self.surface.warnings.push(Diagnostic::new(span, message).help(help));
        }
    }

    /// For an unknown name in a type.
    pub(super) fn suspect_atom(&mut self, name: &str, span: Span) {
        let (meant, help) = match name {
            "bool" | "Boolean" | "boolean" => ("the type of `true` and `false`", "write `Bool`"),
            "unit" | "Unit" => ("the unit type", "write `1`"),
            "void" | "Void" | "empty" | "Empty" | "bot" | "Bot" | "Bottom" | "Never" => {
                ("the empty type", "write `0`")
            }
            _ => return,
        };
        self.warn(span, format!("`{}` is an atom here, not {meant}", name), help);
    }

    /// For a name that an arm binds.
    pub(super) fn suspect_variable(&mut self, name: &str, span: Span) {
        let help = match name {
            "True" => "write `true`",
            "False" => "write `false`",
            "None" | "Less" | "Equal" | "Greater" => {
                "`use prelude;` makes it a constructor; to match anything, write `_`"
            }
            "Nothing" | "Nil" | "NONE" | "LT" | "EQ" | "GT" => {
                "declare it with `data`; to match anything, write `_`"
            }
            _ => return,
        };
        self.warn(span, format!("`{}` is a variable here, which matches everything", name), help);
    }
}
