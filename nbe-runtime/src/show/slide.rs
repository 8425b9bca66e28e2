//! Derivations and reductions as LaTeX that fits on a slide, and needs nothing in the preamble but its package.

use super::derivation::Derivation;
use super::latex::{MAX_HEIGHT, MAX_WIDTH, document, escaped, math, proof_tree, set};
use super::outline::TooLarge;
use std::ops::Range;

/// One line of a reduction.
pub struct Shown {
    /// The term.
    pub text: String,
    /// The bytes of it that the next step rewrites.
    pub redex: Range<usize>,
    /// The law that led here. The first line has none.
    pub law: Option<String>,
    /// Whether the term is known to be the normal form.
    pub is_normal: bool,
}

fn finish(package: &str, picture: &str, is_fragment: bool) -> String {
    let spaced = picture
        .replace(r"\ \vdash", r" \vdash")
        .replace("{:}{:}", "{::}")
        .replace("{:}", r"\,{:}\,")
        .replace("[]", r"[\,]");
    let in_ascii = String::from_iter(spaced.chars().map(|c| match c {
        '\'' => set('′'),
        _ if c.is_ascii() => c.to_string(),
        _ => set(c),
    }));
    if is_fragment {
        format!("% This needs \\usepackage{{{package}}}.\n{in_ascii}")
    } else {
        document(package, &in_ascii)
    }
}

/// Each context that is worth it gets a name, and a legend below the tree.
pub fn latex_derivation(derivation: &Derivation, is_fragment: bool) -> Result<String, TooLarge> {
    /// A context that is no longer than its name and a comma stays as it is.
    const SHORT: usize = 6;
    let context = |text: &str| text.split('⊢').next().unwrap_or_default().trim_end().to_owned();
    let (mut tree, mut repeated) = (derivation.0.clone(), Vec::<String>::new());
    let contexts = Vec::from_iter(tree.0.iter().map(|row| context(&row.text)));
    for context in &contexts {
        if context.len() > SHORT
            && !repeated.contains(context)
            && contexts.iter().filter(|other| *other == context).count() > 1
        {
            repeated.push(context.clone());
        }
    }
    let digit = |c: char| char::from_u32('₀' as u32 + c.to_digit(10)?);
    let name = |number: usize| {
        format!(
            "Γ{}",
            String::from_iter(
                (number + 1).to_string().chars().filter(|_| repeated.len() > 1).filter_map(digit)
            )
        )
    };
    let abbreviated = |text: &str, among: &[String]| {
        let rests = among.iter().enumerate().filter_map(|(number, known)| {
            Some((
                number,
                text.strip_prefix(known)
                    .filter(|rest| rest.starts_with(", ") || rest.starts_with(" ⊢"))?,
            ))
        });
        rests
            .min_by_key(|(_, rest)| rest.len())
            .map_or_else(|| text.to_owned(), |(number, rest)| name(number) + rest)
    };
    tree.0.iter_mut().for_each(|row| row.text = abbreviated(&row.text, &repeated));
    let entry = |(number, context): (usize, &String)| {
        format!(
            "${}$",
            math(&format!("{} = {}", name(number), abbreviated(context, &repeated[..number])))
        )
    };
    let picture = match (
        proof_tree(&tree)?,
        Vec::from_iter(repeated.iter().enumerate().map(entry)).join(" \\\\\n"),
    ) {
        (tree, legend) if legend.is_empty() => tree,
        (tree, legend) => format!(
            "\\begin{{tabular}}{{@{{}}c@{{}}}}\n{tree} \\\\ \\\\\n\\begin{{tabular}}{{@{{}}l@{{}}}}\n{legend}\n\\end{{tabular}}\n\\end{{tabular}}"
        ),
    };
    Ok(finish("ebproof", &picture, is_fragment))
}

/// The lines under one another, each redex underlined, and any `remark` at the end.
pub fn latex_reduction(
    lines: &[Shown],
    remark: Option<&str>,
    is_fragment: bool,
) -> Result<String, TooLarge> {
    if lines.len() > MAX_HEIGHT + 1
        || lines.iter().any(|line| line.text.chars().count() > MAX_WIDTH)
    {
        return Err(TooLarge(format!(
            "a page has room for {MAX_HEIGHT} steps, of {MAX_WIDTH} characters each"
        )));
    }
    let small = |text: &str| format!("\\textsf{{\\small {}}}", escaped(text));
    let row = |Shown { text, redex, law, .. }: &Shown| {
        let term = match [&text[..redex.start], &text[redex.clone()], &text[redex.end..]].map(math)
        {
            [_, redex, _] if redex.is_empty() => math(text),
            [before, redex, after] => format!("{before}\\underline{{{redex}}}{after}"),
        };
        law.as_ref().map_or_else(
            || format!("& {term}"),
            |law| format!("\\longrightarrow\\; & {term} && {}", small(law)),
        )
    };
    let rows = Vec::from_iter(
        lines
            .iter()
            .map(row)
            .chain(remark.map(|remark| format!("& {}", small(&remark.replace('`', ""))))),
    );
    Ok(finish(
        "amsmath",
        &format!("$\\begin{{aligned}}\n{}\n\\end{{aligned}}$", rows.join(" \\\\\n")),
        is_fragment,
    ))
}
