//! Names of variables and atoms, and what may be one.

use super::Calculus;
use std::sync::Arc;

/// A name as its writer spelled it.
pub type Name = Arc<str>;

/// The name a binder would like to be printed with. It never affects meaning.
pub type Hint = Option<Name>;

pub fn starts_name(c: char) -> bool {
    c == '_' || (c != 'λ' && unicode_ident::is_xid_start(c))
}

/// Includes primes and subscript digits, which Rust cannot lex.
pub fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c) || matches!(c, '\'' | '’' | '′' | '″' | '‴' | '₀'..='₉')
}

pub fn is_keyword(word: &str, calculus: Calculus) -> bool {
    match word {
        "_" | "abort" | "case" | "else" | "false" | "fst" | "fun" | "if" | "in" | "inl" | "inr"
        | "let" | "of" | "snd" | "then" | "true" | "type" => true,
        "bind" | "force" | "ret" | "thunk" => calculus != Calculus::Stlc,
        _ => false,
    }
}
