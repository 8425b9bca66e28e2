//! Text to tokens. The macros spell their Rust tokens out and come through here too.

use super::diagnostic::{Diagnostic, Outcome, Span};
use crate::syntax::{continues_name, starts_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name or a keyword.
    Word,
    Number,
    Symbol,
    Splice,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// In its plainest spelling: `->` for `→`.
    pub text: &'a str,
    pub span: Span,
}

/// Longer spellings come first.
const SYMBOLS: [&str; 22] = [
    "->", "=>", "<-", "|-", "λ", "(", ")", "{", "}", "<", ">", ",", ".", ":", ";", "=", "|", "!",
    "+", "*", "&", "#",
];

const SYNONYMS: [(char, Kind, &str); 8] = [
    ('\\', Kind::Symbol, "λ"),
    ('→', Kind::Symbol, "->"),
    ('⇒', Kind::Symbol, "=>"),
    ('←', Kind::Symbol, "<-"),
    ('×', Kind::Symbol, "*"),
    ('⊢', Kind::Symbol, "|-"),
    ('⊤', Kind::Word, "Top"),
    ('⊥', Kind::Number, "0"),
];

pub fn is_line_end(c: char) -> bool {
    matches!(c, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// The tokens of `text` within `range`, the last of which is [`Kind::End`].
pub fn lex(text: &str, range: Span) -> Outcome<Vec<Token<'_>>> {
    let mut tokens: Vec<Token<'_>> = Vec::new();
    let mut start = range.start;
    while let Some(first) = text[start..range.end].chars().next() {
        let rest = &text[start..range.end];
        let run = |from: usize, keep: fn(char) -> bool| {
            rest[from..].find(|c| !keep(c)).map_or(rest.len(), |length| from + length)
        };
        let spelled = |kind, length: usize| (kind, &rest[..length], length);
        let (kind, text, length) = if first.is_whitespace() || first == '\u{feff}' {
            start += first.len_utf8();
            continue;
        } else if rest.starts_with("//") {
            start += run(0, |c| !is_line_end(c));
            continue;
        } else if starts_name(first) {
            match run(0, continues_name) {
                3 if rest.starts_with("fun") => (Kind::Symbol, "λ", 3),
                length => spelled(Kind::Word, length),
            }
        } else if first.is_ascii_digit() {
            spelled(Kind::Number, run(0, continues_name))
        } else if rest.starts_with("#(") {
            let unclosed =
                Diagnostic::new(Span { start, end: start + 2 }, "this splice is not closed");
            (Kind::Splice, "#(…)", splice_length(rest).ok_or(unclosed)?)
        } else if first == '#' && rest[1..].starts_with(|c| starts_name(c) || c == 'λ') {
            spelled(Kind::Splice, run(1, unicode_ident::is_xid_continue))
        } else if let Some(&(_, kind, text)) = SYNONYMS.iter().find(|synonym| synonym.0 == first) {
            (kind, text, first.len_utf8())
        } else if let Some(symbol) = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
            spelled(Kind::Symbol, symbol.len())
        } else {
            return Err(unexpected(first, Span { start, end: start + first.len_utf8() }));
        };
        tokens.push(Token { kind, text, span: Span { start, end: start + length } });
        start += length;
    }
    let end = tokens.last().map_or(range.start, |token| token.span.end);
    tokens.push(Token { kind: Kind::End, text: "", span: Span { start: end, end } });
    Ok(tokens)
}

/// The first `count` tokens in `range`, spaced the same however they were written.
pub fn respace(text: &str, range: Span, count: usize) -> String {
    let mut out = String::new();
    let mut previous = "(";
    for token in lex(text, range).unwrap_or_default().iter().take(count) {
        let joined = matches!(previous, "(" | "<" | "λ")
            || matches!(token.text, ")" | ">" | "," | "." | ":" | ";" | "");
        out += if joined { "" } else { " " };
        out += token.text;
        previous = token.text;
    }
    out
}

fn splice_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let close = text.find(|c| {
        depth += i64::from(c == '(') - i64::from(c == ')');
        c == ')' && depth == 0
    });
    close.map(|at| at + 1)
}

fn unexpected(c: char, span: Span) -> Diagnostic {
    let message = match c {
        '!'..='~' => format!("unexpected character `{c}`"),
        _ => format!("unexpected character `{}` (U+{:04X})", c.escape_debug(), u32::from(c)),
    };
    let error = Diagnostic::new(span, message);
    match c {
        '\0' | '\u{fffd}' => {
            error.help("the text may have been saved in an encoding other than UTF-8")
        }
        '-' | '/' => error.help("a comment starts with `//`, and an arrow is `->`"),
        '‐'..='―' | '−' => error.help("an arrow is `->`, with a plain hyphen"),
        '[' | ']' => error.help("group with `(` and `)`"),
        '⟨' | '⟩' => error.help("a pair of computations is `<t, u>`"),
        '"' | '“' | '”' => error.help("a term holds no strings; write it without the quotes"),
        _ => error,
    }
}
