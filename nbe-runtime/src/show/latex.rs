//! A derivation as a LaTeX document.

use super::outline::{Outline, TooLarge};
use crate::syntax::{Calculus, continues_name, is_keyword, starts_name};
use std::collections::BTreeSet;
use unicode_normalization::UnicodeNormalization;

pub const MAX_WIDTH: usize = 1_500;
pub const MAX_HEIGHT: usize = 200;

const SYMBOLS: [(&str, &str); 29] = [
    (" && ", r" \mathbin{\&\&} "),
    (" || ", r" \mathbin{\|} "),
    ("::", "{:}{:}"),
    (" < ", " < "),
    (" > ", " > "),
    (" <= ", r" \le "),
    (" >= ", r" \ge "),
    (" == ", r" \equiv "),
    (" != ", r" \not\equiv "),
    (" << ", r" \ll "),
    (" >> ", r" \gg "),
    (" % ", r" \mathbin{\%} "),
    (" ^ ", r" \oplus "),
    (" - ", " - "),
    (" -> ", r" \to "),
    (" => ", r" \Rightarrow "),
    (" <- ", r" \leftarrow "),
    (" * ", r" \times "),
    (" + ", " + "),
    (" & ", r" \mathbin{\&} "),
    (" | ", r" \mid "),
    (" : ", " : "),
    (" = ", " = "),
    ("⊢ ", r"\vdash "),
    (": ", "{:}"),
    ("λ", r"\lambda "),
    ("<", r"\langle "),
    (">", r"\rangle "),
    ("…", r"\dots "),
];

/// From `α` to `ω`.
const GREEK: &str = r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega";
const CAPITAL_GREEK: &str = r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P - \Sigma T \Upsilon \Phi X \Psi \Omega";
const ACCENTS: [(char, &str); 8] = [
    ('\u{300}', "`"),
    ('\u{301}', "'"),
    ('\u{302}', "^"),
    ('\u{303}', "~"),
    ('\u{304}', "="),
    ('\u{308}', "\""),
    ('\u{30c}', "v"),
    ('\u{327}', "c"),
];

/// How pdfLaTeX, which has few fonts, can set a character.
fn glyph(c: char) -> Option<String> {
    let nth = |names: &str, first: char| {
        names.split(' ').nth(c as usize - first as usize).map(str::to_owned)
    };
    let math = match (c, &c.nfd().collect::<Vec<_>>()[..]) {
        ('α'..='ω', _) => nth(GREEK, 'α')?,
        ('Α'..='Ω', _) => nth(CAPITAL_GREEK, 'Α')?,
        ('₀'..='₉', _) => format!("{{}}_{}", c as u32 - '₀' as u32),
        ('⁺', _) => "{}^+".into(),
        ('⁻', _) => "{}^-".into(),
        ('→', _) => r"{\to}".into(),
        ('×', _) => r"{\times}".into(),
        ('∧', _) => r"{\land}".into(),
        ('∨', _) => r"{\lor}".into(),
        ('⊤', _) => r"\top".into(),
        ('⊥', _) => r"\bot".into(),
        ('′' | '’', _) => "{}'".into(),
        ('ß', _) => return Some(r"\ss{}".into()),
        (_, &[letter, mark]) if letter.is_ascii() => {
            let (_, accent) = ACCENTS.iter().find(|(known, _)| *known == mark)?;
            return Some(format!(r"\{accent}{{{letter}}}"));
        }
        _ => return None,
    };
    Some(format!(r"\ensuremath{{{math}}}"))
}

/// The same, or else its code point.
pub fn set(c: char) -> String {
    glyph(c).unwrap_or_else(|| format!(r"{{\tiny[U+{:04X}]}}", c as u32))
}

pub fn escaped(word: &str) -> String {
    word.replace('_', r"\_").replace('&', r"\&").replace('|', r"\ensuremath{|}")
}

pub fn math(mut text: &str) -> String {
    let mut out = String::new();
    while let Some(first) = text.chars().next() {
        let length = if let Some((symbol, command)) =
            SYMBOLS.iter().find(|(symbol, _)| text.starts_with(symbol))
        {
            out += command;
            symbol.len()
        } else if starts_name(first) {
            let word = &text[..text.find(|c| !continues_name(c)).unwrap_or(text.len())];
            let font = if is_keyword(word, Calculus::Cbpv) || first.is_uppercase() {
                "textsf"
            } else {
                "textit"
            };
            out += &format!(r"\{font}{{{}}}", escaped(word));
            word.len()
        } else {
            out.extend(matches!(first, ' ' | '{' | '}').then_some('\\').into_iter().chain([first]));
            first.len_utf8()
        };
        text = &text[length..];
    }
    out
}

fn check_size(tree: &Outline) -> Result<(), TooLarge> {
    let columns = |text: &str| {
        text.chars()
            .map(|c| if c.is_ascii() || "⊢λ".contains(c) || glyph(c).is_some() { 1 } else { 6 })
            .sum::<usize>()
    };
    let mut widths = vec![0; tree.0.len()];
    for (at, node) in tree.0.iter().enumerate().rev() {
        let premises = tree.children(at).map(|premise| widths[premise] + 3).sum();
        widths[at] = columns(&node.text).max(premises) + columns(&node.label);
    }
    let height = tree.0.iter().map(|node| node.depth + 1).max().unwrap_or(0);
    if widths[0] > MAX_WIDTH {
        Err(TooLarge(format!(
            "the page would be {} characters wide, and the limit is {MAX_WIDTH}",
            widths[0]
        )))
    } else if height > MAX_HEIGHT {
        Err(TooLarge(format!(
            "the page would be {height} rules high, and the limit is {MAX_HEIGHT}"
        )))
    } else {
        Ok(())
    }
}

/// The `prooftree` environment.
pub fn proof_tree(tree: &Outline) -> Result<String, TooLarge> {
    check_size(tree)?;
    // `ebproof` wants premises before their conclusion.
    let (mut rules, mut todo) = (Vec::new(), vec![0]);
    while let Some(at) = todo.pop() {
        let (node, premises) = (&tree.0[at], tree.children(at).count());
        rules.push(format!(
            "\\infer{{{premises}}}[\\textsf{{\\small {}}}]{{{}}}\n",
            escaped(&node.label),
            math(&node.text)
        ));
        todo.extend(tree.children(at));
    }
    Ok(format!(
        "\\begin{{prooftree}}\n{}\\end{{prooftree}}",
        String::from_iter(rules.into_iter().rev())
    ))
}

/// A document that uses `package`, with one page the size of `picture`.
pub fn document(package: &str, picture: &str) -> String {
    let declare =
        |c: char| format!("\\DeclareUnicodeCharacter{{{:04X}}}{{{}}}\n", c as u32, set(c));
    let characters: BTreeSet<char> = picture.chars().filter(|c| !c.is_ascii()).collect();
    let characters: String = characters.into_iter().map(declare).collect();
    format!(
        r"\documentclass{{article}}
\usepackage{{{package}}}
\ifdefined\DeclareUnicodeCharacter
{characters}\fi
\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
\newsavebox\tree
\begin{{document}}
\sbox\tree{{{picture}}}
\pdfpagewidth=\dimexpr\wd\tree+20pt\relax
\pdfpageheight=\dimexpr\ht\tree+\dp\tree+20pt\relax
\hoffset=\dimexpr10pt-1in\relax
\voffset=\hoffset
\shipout\box\tree
\end{{document}}"
    )
}
