//! Text to tokens. The macros spell their Rust tokens out and come through here too.

use super::diagnostics::{Diagnostic, Span};
use crate::syntax::{continues_name, starts_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name or a keyword.
    Word,
    Number,
    Symbol,
    Splice,
    /// A file's name in quotes.
    Path,
    /// What [`Token::mistake`] explains.
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// In its plainest spelling: `->` for `→`.
    pub text: &'a str,
    pub span: Span,
    /// Whether it stands in the first column.
    pub starts_line: bool,
    /// For an opening bracket, the number of the token that closes it.
    pub closed_at: Option<u32>,
}

/// Longer spellings come first.
const SYMBOLS: [&str; 42] = [
    "[", "]", "==>", "..=", "..", "<=", ">=", "->", "=>", "<-", "|-", "==", "~>", "&&", "||", "::",
    ":=", "~", "⟨", "⟩", "λ", "(", ")", "{", "}", "<", ">", ",", ".", ":", ";", "=", "|", "!", "+",
    "*", "&", "#", "-", "/", "%", "^",
];

const SYNONYMS: [(char, Kind, &str); 9] = [
    ('↦', Kind::Symbol, "=>"),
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

const BLOCK_COMMENTS: [(&str, &str); 3] = [("/*", "*/"), ("(*", "*)"), ("{-", "-}")];

/// The tokens of `text` within `range`, the last of which is [`Kind::End`].
pub fn lex(text: &str, range: Span) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token<'_>> = Vec::new();
    let (mut start, mut starts_line) = (range.start, true);
    let mut brackets = Vec::new();
    while let Some(first) = text[start..range.end].chars().next() {
        let rest = &text[start..range.end];
        if let Some(length) = blank(rest, first) {
            starts_line = is_line_end(first) || (starts_line && first == '\u{feff}');
            start += length;
            continue;
        }
        let (kind, spelled, length) =
            token(rest, first, tokens.last().map_or("", |token| token.text));
        let span = Span { start, end: start + length };
        // `\lambda x. x` is LaTeX, but `\lambda. lambda` binds that name.
        if let [.., backslash, lambda] = &mut tokens[..]
            && (kind == Kind::Word || matches!(spelled, "(" | "⟨" | "{" | "!"))
            && text.get(backslash.span.start..lambda.span.end) == Some("\\lambda")
        {
            backslash.span.end = lambda.span.end;
            tokens.pop();
        }
        match spelled {
            "(" | "{" | "⟨" | "[" => brackets.push(tokens.len()),
            ")" | "}" | "⟩" | "]" if let Some(open) = brackets.pop() => {
                tokens[open].closed_at = Some(tokens.len() as u32)
            }
            _ => {}
        }
        tokens.push(Token { kind, text: spelled, span, starts_line, closed_at: None });
        (start, starts_line) = (span.end, false);
    }
    let end = tokens.last().map_or(range.start, |token| token.span.end);
    tokens.push(Token {
        kind: Kind::End,
        text: "",
        span: Span { start: end, end },
        starts_line: false,
        closed_at: None,
    });
    tokens
}

fn run(text: &str, from: usize, keep: fn(char) -> bool) -> usize {
    text[from..].find(|c| !keep(c)).map_or(text.len(), |length| from + length)
}

/// The length of the space or the comment that `text` begins with.
fn blank(text: &str, first: char) -> Option<usize> {
    if first.is_whitespace() || first == '\u{feff}' {
        return Some(first.len_utf8());
    } else if text.starts_with("//") || text.starts_with("--") {
        return Some(run(text, 0, |c| !is_line_end(c)));
    }
    let (open, close) = BLOCK_COMMENTS.into_iter().find(|(open, _)| text.starts_with(open))?;
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        let pair = text.as_bytes().get(at..at + 2)?;
        let change = i64::from(pair == open.as_bytes()) - i64::from(pair == close.as_bytes());
        (at, depth) = (at + if change == 0 { 1 } else { 2 }, depth + change);
    }
    Some(at)
}

/// The kind, the plainest spelling and the length of the token that `text` begins with.
fn token<'a>(text: &'a str, first: char, previous: &str) -> (Kind, &'a str, usize) {
    let spelled = |kind, length: usize| (kind, &text[..length], length);
    let invalid = |length: usize| (Kind::Invalid, &text[..text.len().min(length)], length);
    if starts_name(first) {
        let mut length = run(text, 0, continues_name);
        while text[length..].strip_prefix("::").is_some_and(|rest| rest.starts_with(starts_name)) {
            length = run(text, length + 2, continues_name);
        }
        if &text[..length] == "fun" { (Kind::Symbol, "λ", 3) } else { spelled(Kind::Word, length) }
    } else if first.is_ascii_digit() {
        spelled(Kind::Number, run(text, 0, continues_name))
    } else if text.starts_with("#(") {
        splice_length(text)
            .map_or((Kind::Invalid, "#(", text.len()), |length| (Kind::Splice, "#(…)", length))
    } else if first == '#' && text[1..].starts_with(|c| starts_name(c) || c == 'λ') {
        spelled(
            Kind::Splice,
            run(text, if text.starts_with("#r#") { 3 } else { 1 }, unicode_ident::is_xid_continue),
        )
    } else if first == '"' && previous == "use" {
        let end = run(text, 1, |c| c != '"' && !is_line_end(c));
        if text[end..].starts_with('"') { spelled(Kind::Path, end + 1) } else { invalid(end) }
    } else if let Some((open, _)) =
        BLOCK_COMMENTS.into_iter().find(|(open, _)| text.starts_with(open))
    {
        (Kind::Invalid, open, text.len())
    } else if text.starts_with("!=")
        && !text.starts_with("!=>")
        && !matches!(previous, "let" | "inl" | "inr")
    {
        spelled(Kind::Symbol, 2)
    } else if text.starts_with(">==") {
        // The end of `<t, u>`, before a law's relation.
        spelled(Kind::Symbol, 1)
    } else if let Some(&(_, kind, text)) = SYNONYMS.iter().find(|synonym| synonym.0 == first) {
        (kind, text, first.len_utf8())
    } else if let Some(symbol) = SYMBOLS.iter().find(|symbol| text.starts_with(**symbol)) {
        spelled(Kind::Symbol, symbol.len())
    } else {
        invalid(first.len_utf8())
    }
}

/// Rust's strings and characters may hold parentheses that do not count.
fn splice_length(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (1, 0);
    loop {
        let rest = &text[at..];
        let mut chars = rest.chars();
        at += match chars.next()? {
            ')' if depth == 1 => return Some(at + 1),
            c @ ('(' | ')') => {
                depth += if c == '(' { 1 } else { -1 };
                1
            }
            '"' => {
                let before = text[..at].trim_end_matches('#');
                if before.ends_with('r') {
                    let close = format!("\"{}", &text[before.len()..at]);
                    1 + rest[1..].find(&close)? + close.len()
                } else {
                    let mut is_escaped = false;
                    2 + rest[1..].find(|c| {
                        !std::mem::replace(&mut is_escaped, false) && {
                            is_escaped = c == '\\';
                            c == '"'
                        }
                    })?
                }
            }
            '\'' if rest.starts_with("'\\\"'") => 4,
            '\'' if matches!((chars.next(), chars.next()), (Some('(' | ')' | '"'), Some('\''))) => {
                3
            }
            '/' if let Some(comment) = blank(rest, '/') => comment,
            c => c.len_utf8(),
        };
    }
}

/// The first `count` tokens in `range`, spaced the same however they were written. `splice` gives
/// the text of each splice.
pub fn respace(
    text: &str,
    range: Span,
    count: usize,
    splice: &dyn Fn(Span) -> Option<String>,
) -> String {
    let mut out = String::new();
    let (mut previous, mut end, mut is_prefix, mut has_operand) = ("(", 0, false, false);
    let tokens = lex(text, range);
    // Angle brackets are those of `<t, u>` if there are as many of each.
    let number_of = |symbol| tokens.iter().filter(|token| token.text == symbol).count();
    let has_records = number_of("<") == number_of(">")
        && (number_of(",") >= number_of("<") || text[range.start..range.end].contains("<>"));
    for token in tokens.iter().take(count) {
        let negates = is_prefix && (token.kind != Kind::Symbol || matches!(token.text, "(" | "!"));
        let is_shift =
            matches!(token.text, "<" | ">") && token.text == previous && token.span.start == end;
        let joined = negates
            || is_shift
            || matches!(previous, "(" | "⟨" | "[" | "λ" | "..=" | "..")
            || (has_records && (previous == "<" || token.text == ">"))
            || matches!(token.text, ")" | "⟩" | "]" | "," | "." | "..=" | ":" | ";" | "");
        is_prefix = token.text == "!" || (token.text == "-" && !has_operand);
        has_operand = token.text == ")"
            || (token.kind != Kind::Symbol
                && !matches!(token.text, "if" | "then" | "else" | "in" | "of" | "case"));
        end = token.span.end;
        previous =
            if &text[token.span.start..token.span.end] == "fun" { "fun" } else { token.text };
        out += if joined { "" } else { " " };
        out += (token.kind == Kind::Splice)
            .then(|| splice(token.span))
            .flatten()
            .as_deref()
            .unwrap_or(previous);
    }
    out
}

impl Token<'_> {
    /// Why this token of [`Kind::Invalid`] is so.
    pub fn mistake(&self) -> Diagnostic {
        let span = Span { end: self.span.start + self.text.len(), ..self.span };
        match (self.text, BLOCK_COMMENTS.into_iter().find(|(open, _)| *open == self.text)) {
            ("{-", _) => Diagnostic::new(span, "this comment is never closed")
                .help("add a `-}`; if a negative number is meant, put a space before it: `{ -1`"),
            (_, Some((_, close))) => Diagnostic::new(span, "this comment is never closed")
                .help(format!("add a `{close}`")),
            ("#(", _) => Diagnostic::new(span, "this splice is not closed"),
            (text, _) if text.starts_with('"') && text.len() > 1 => {
                Diagnostic::new(span, "this `\"` is never closed")
            }
            (text, _) => unexpected(text.chars().next().unwrap_or_default(), span),
        }
    }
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
        '≤' | '≥' | '≠' => error.help("the comparisons are written `<=`, `>=` and `!=`"),
        '‐'..='―' | '−' => {
            error.help("an arrow is `->` and a minus is `-`, with a plain hyphen")
        }

        '·' => error.help("to apply a function, put its argument after it: `s z`"),
        '∀' => {
            error.help("leave it out: a lower-case name in a type already stands for any type")
        }

        '\'' | '’' => error.help(
            "a type variable is written `a`, without the quote; `_` leaves a type to inference",
        ),
        '∧' | '∨' | '¬' => error
            .help("on types, write `a * b`, `a + b` and `a -> 0`; on Booleans, `&&`, `||` and `!`"),
        '"' | '“' | '”' => error.help("a term holds no strings; write it without the quotes"),
        _ => error,
    }
}
