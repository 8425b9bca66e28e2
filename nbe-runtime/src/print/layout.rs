//! Breaking a stream of text into lines.

use crate::syntax::Pos;
use std::collections::VecDeque;
use std::fmt;
use unicode_width::UnicodeWidthStr;

pub const WIDTH: usize = 80;
/// Deeper nesting is not indented further, so that output stays linear in the term.
const MAX_INDENT: usize = 40;

#[derive(Clone, Copy)]
pub enum Token<'a> {
    Text(&'a str),
    /// A space, or a line break with this extra indentation if its group does not fit.
    Break(u8),
    /// The space before a lone argument, which stays beside its function if it can.
    Beside,
    /// Text that appears only if its group is broken.
    IfBroken(&'static str),
    Begin,
    End,
    /// The text of this node comes next.
    Node(Pos),
}

pub fn one_line<'a>(
    mut tokens: impl Iterator<Item = Token<'a>>,
    out: &mut impl fmt::Write,
) -> fmt::Result {
    tokens.try_for_each(|token| match token {
        Token::Text(text) => out.write_str(text),
        Token::Break(_) | Token::Beside => out.write_str(" "),
        _ => Ok(()),
    })
}

/// What [`wrapped`] writes.
pub enum Output<'a> {
    Text(&'a str),
    NewLine,
    Node(Pos),
}

pub fn wrapped<'a, E>(
    tokens: impl Iterator<Item = Token<'a>>,
    width: usize,
    mut write: impl FnMut(Output<'a>) -> Result<(), E>,
) -> Result<(), E> {
    const SPACES: &str = "                                        ";
    let mut tokens = Lookahead { tokens, buffer: VecDeque::new() };
    // For each open group, its indentation if it is broken.
    let mut groups: Vec<Option<usize>> = Vec::new();
    let (mut column, mut indent) = (0, 0);
    // In a file, an argument in the first column would begin another item, unless it is in brackets.
    let (mut brackets, mut continues) = (0, false);
    while let Some(token) = tokens.next() {
        let broken = groups.last().copied().flatten();
        continues |= matches!(token, Token::Beside) && brackets == 0;
        let token = if let Token::Beside = token { Token::Text(" ") } else { token };
        let (new_indent, text) = match (token, broken) {
            (Token::Beside, _) => continue,
            (Token::Begin, _) => {
                let inside_flat_group = matches!(groups.last(), Some(None));
                let fits = inside_flat_group || tokens.group_fits(width.saturating_sub(column));
                groups.push((!fits).then_some(indent));
                continue;
            }
            (Token::End, _) => {
                groups.pop();
                continue;
            }
            (Token::Node(pos), _) => {
                write(Output::Node(pos))?;
                continue;
            }
            (Token::IfBroken(_), None) => continue,
            (Token::Break(extra), Some(base)) => (Some(base + usize::from(extra)), ""),
            (Token::Break(_), None) => (None, " "),
            (Token::Text(text) | Token::IfBroken(text), _) => {
                // Long runs of binders or parentheses have no better place to break.
                let overflows = column + text.chars().count() > width && column > indent;
                let least = if continues { 2 } else { 0 };
                continues &= text == " ";
                brackets += i64::from(matches!(text, "(" | "{" | "<"))
                    - i64::from(matches!(text, ")" | "}" | ">"));
                let base = broken.unwrap_or(indent);
                (overflows.then_some(if base == 0 { least } else { base }), text)
            }
        };
        if let Some(new_indent) = new_indent {
            indent = new_indent.min(MAX_INDENT);
            column = indent;
            write(Output::NewLine)?;
            write(Output::Text(&SPACES[..indent]))?;
        }
        column += text.chars().count();
        write(Output::Text(text))?;
    }
    Ok(())
}

struct Lookahead<'a, I> {
    tokens: I,
    buffer: VecDeque<Token<'a>>,
}

impl<'a, I: Iterator<Item = Token<'a>>> Lookahead<'a, I> {
    fn next(&mut self) -> Option<Token<'a>> {
        self.buffer.pop_front().or_else(|| self.tokens.next())
    }

    /// Whether the group just begun, and what follows it up to a break, fits in `room` columns.
    fn group_fits(&mut self, room: usize) -> bool {
        const MAX_LOOKAHEAD: usize = 8 * WIDTH;
        let (mut width, mut depth, mut closed) = (0, 1, false);
        for ahead in 0..MAX_LOOKAHEAD {
            if ahead == self.buffer.len() {
                let Some(token) = self.tokens.next() else { return true };
                self.buffer.push_back(token);
            }
            match self.buffer[ahead] {
                Token::Break(_) if closed => return true,
                Token::Break(_) | Token::Beside => width += 1,
                Token::Text(text) => width += text.chars().count(),
                Token::Begin => depth += 1,
                Token::End => depth -= 1,
                Token::IfBroken(_) | Token::Node(_) => {}
            }
            closed |= depth == 0;
            if width > room {
                return false;
            }
        }
        closed
    }
}

/// How wide `text` is on a terminal.
pub fn columns(text: &str) -> usize {
    text.width()
}
