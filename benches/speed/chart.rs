//! The bar chart of `docs/performance.md`.

/// Two bars for each row: its name, the baseline's milliseconds, and ours.
pub fn svg(rows: &[(String, f64, f64)]) -> String {
    const LEFT: f64 = 150.0;
    let scale = 480.0 / rows.iter().map(|(_, ghc, ours)| ghc.max(*ours)).fold(1.0, f64::max);
    let bar = |x: f64, y: usize, width: f64, colour: &str, label: &str| {
        format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width:.1}\" height=\"13\" fill=\"{colour}\"/>\
             <text x=\"{:.1}\" y=\"{}\">{label}</text>\n",
            x + width + 5.0,
            y + 11
        )
    };
    let (grey, blue) = ("#a8a8a8", "#1f66b0");
    let mut body =
        bar(LEFT, 10, 13.0, grey, "GHC closures") + &bar(LEFT + 130.0, 10, 13.0, blue, "nbe");
    for (number, (name, ghc, ours)) in rows.iter().enumerate() {
        let y = 40 + 36 * number;
        body += &format!(
            "<text x=\"{}\" y=\"{}\" text-anchor=\"end\">{name}</text>\n",
            LEFT - 8.0,
            y + 18
        );
        body += &bar(LEFT, y, ghc * scale, grey, &format!("{ghc:.0} ms"));
        body += &bar(LEFT, y + 14, ours * scale, blue, &format!("{ours:.0} ms"));
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"700\" height=\"{}\" font-family=\"sans-serif\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n",
        44 + 36 * rows.len()
    )
}
