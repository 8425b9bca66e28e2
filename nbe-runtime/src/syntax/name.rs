//! Names of variables and atoms, and what may be one.

use super::Calculus;
use std::sync::Arc;
use unicode_normalization::UnicodeNormalization;

/// A name as its writer spelled it.
pub type Name = Arc<str>;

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

/// In NFC, as rustc compares names.
pub fn normalized(text: &str) -> Name {
    if text.is_ascii() { text.into() } else { text.nfc().collect::<String>().into() }
}

pub fn is_capitalized(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// `a`, `b`, …, `z`, `a1`, …
pub fn letters() -> impl Iterator<Item = Name> {
    (0..).flat_map(|round: usize| {
        let suffix = if round == 0 { String::new() } else { round.to_string() };
        ('a'..='z').map(move |letter| format!("{letter}{suffix}").into())
    })
}
