//! Where items begin and end, and what kind the next one is.

use super::{Mode, Parser};
use crate::front::lex::{Kind, Token};

/// What the tokens before an item's term say about it.
#[derive(PartialEq)]
pub enum Opening {
    Definition,
    Context,
    Term,
}

fn can_begin(token: Token<'_>) -> bool {
    match token.kind {
        Kind::Word => !matches!(token.text, "of" | "in" | "then" | "else"),
        Kind::Symbol => matches!(token.text, "λ" | "(" | "[" | "<" | "⟨" | "!" | "|-" | "-" | "#"),
        _ => matches!(token.kind, Kind::Splice | Kind::Number),
    }
}

fn can_end(token: Token<'_>) -> bool {
    match token.kind {
        Kind::Word => !matches!(token.text, "of" | "in" | "then" | "else" | "let" | "case" | "if"),
        Kind::Symbol => matches!(token.text, ")" | "]" | ">" | "⟩" | "}"),
        _ => true,
    }
}

fn nesting(token: Token<'_>) -> i64 {
    i64::from(matches!(token.text, "(" | "{" | "⟨" | "["))
        - i64::from(matches!(token.text, ")" | "}" | "⟩" | "]"))
}

impl Parser<'_, '_> {
    fn begins_line(&self, at: usize) -> bool {
        let token = self.token_at(at);
        self.mode == Mode::File && token.starts_line && at > self.start && can_begin(token)
    }

    /// Whether the item, which could end here, does so because the next line begins another.
    pub(super) fn at_boundary(&self) -> bool {
        self.unclosed == 0 && self.begins_line(self.next)
    }

    /// Whether the line that begins at `at` would begin another item, outside brackets.
    pub(super) fn is_between_items(&self, at: usize) -> bool {
        self.begins_line(at) && can_end(self.tokens[at - 1])
    }

    pub(super) fn opening(&self, from: usize) -> Opening {
        let (mut depth, mut has_colon, mut has_only_names) = (0, false, true);
        for at in from..self.limit {
            let token = self.tokens[at];
            match token.text {
                _ if depth == 0 && at > from && self.is_between_items(at) => {
                    break;
                }
                // Elsewhere it is a bitwise or, and a minus.
                "|-" if at == from
                    || has_colon
                    || (has_only_names
                        && !self.surface.text[token.span.end..]
                            .starts_with(char::is_alphanumeric)) =>
                {
                    return Opening::Context;
                }
                "=" | ":=" if depth == 0 && at > from => return Opening::Definition,
                // In the first place it may be a definition's name, which gets an error of its own.
                "λ" | "let" | "case" | "if" if at > from || self.token_at(at + 1).text != "=" => {
                    break;
                }
                ";" | "." | "=>" => break,
                "}" if depth == 0 => break,
                _ => depth += nesting(token),
            }
            has_colon |= depth == 0 && token.text == ":";
            has_only_names &= token.kind == Kind::Word || token.text == ",";
        }
        Opening::Term
    }

    /// Whether a law's relation is ahead, before anything that must be another item.
    pub(super) fn relation_follows(&self) -> bool {
        let mut at = self.next;
        loop {
            let is_item =
                || self.keyword_at(at).is_some() || self.opening(at) == Opening::Definition;
            match self.token_at(at).text {
                "==" | "!=" | "~" | "~>" | "==>" => return true,
                "" | ";" | "}" => return false,
                _ if self.is_between_items(at) && is_item() => return false,
                _ => at = self.closing(at).unwrap_or(at) + 1,
            }
        }
    }

    /// In a file, the first line before `self.next` that looks like the start of another item. A
    /// mistake after it is probably this item's lack of an end.
    pub(super) fn likely_end(&self) -> Option<usize> {
        (self.start + 1..=self.next).find(|&at| {
            let is_item =
                || self.keyword_at(at).is_some() || self.opening(at) == Opening::Definition;
            self.begins_line(at) && (can_end(self.tokens[at - 1]) || is_item())
        })
    }

    /// Moves past an item that has a mistake.
    pub(super) fn skip_item(&mut self) {
        let start = self.start;
        if let Some(open) = self.block_at(start) {
            self.next = self.closing(open).map_or(self.limit, |close| close + 1);
            return;
        }
        let mut depth: i64 = self.tokens[self.start..self.next].iter().copied().map(nesting).sum();
        let end = self
            .blocks
            .last()
            .and_then(|&block| self.closing(self.block_at(block)?))
            .unwrap_or(self.limit);
        self.next = self.next.min(end);
        while self.next < end && !self.begins_line(self.next) {
            let token = self.advance();
            depth += nesting(token);
            if token.text == ";" && depth <= 0 && self.mode != Mode::Term && self.mode != Mode::Type
            {
                break;
            }
        }
    }

    /// The token that closes the bracket at `open`.
    pub(super) fn closing(&self, open: usize) -> Option<usize> {
        self.token_at(open).closed_at.map(|at| at as usize).filter(|&at| at < self.limit)
    }
}
