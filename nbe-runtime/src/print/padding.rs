//! Widths and precisions in format strings.

use std::fmt::{self, Alignment, Display};

fn text(value: &impl Display, f: &fmt::Formatter<'_>) -> String {
    if f.alternate() { format!("{value:#}") } else { value.to_string() }
}

/// For `Display`: pads and cuts the whole text, as it would a `str`.
pub fn padded(value: impl Display, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if f.width().is_some() || f.precision().is_some() {
        f.pad(&text(&value, f))
    } else {
        value.fmt(f)
    }
}

/// For `Debug`: pads the whole text, and cuts nothing, since it may be stored.
pub fn padded_whole(value: impl Display, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let text = text(&value, f);
    let room = f.width().unwrap_or(0).saturating_sub(text.chars().count());
    let before = match f.align() {
        Some(Alignment::Right) => room,
        Some(Alignment::Center) => room / 2,
        _ => 0,
    };
    let [before, after] = [before, room - before].map(|count| f.fill().to_string().repeat(count));
    write!(f, "{before}{text}{after}")
}
