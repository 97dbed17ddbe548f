//! A log-log plot as SVG.

pub(super) struct Series {
    pub(super) name: &'static str,
    /// Levels and seconds.
    pub(super) points: Vec<(f64, f64)>,
    pub(super) exponent: f64,
}

/// Colours that stay distinct under colour blindness.
const COLOURS: [&str; 6] = ["#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#d55e00"];

const LEFT: f64 = 70.0;
const RIGHT: f64 = 610.0;
const TOP: f64 = 45.0;
const BOTTOM: f64 = 445.0;

fn x(level: f64) -> f64 {
    LEFT + (RIGHT - LEFT) * (level / 10.0).log(125.0)
}

fn y(seconds: f64) -> f64 {
    BOTTOM - (BOTTOM - TOP) * (seconds / 5e-4).log(1e5)
}

fn line(points: &[(f64, f64)], style: &str) -> String {
    let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!("<polyline points=\"{}\" fill=\"none\" {style}/>\n", points.join(" "))
}

/// Lowers what follows `_` and raises what follows `^`, up to the next space.
fn typeset(text: &str) -> String {
    let Some(mark) = text.find(['_', '^']) else { return text.to_owned() };
    let (base, rest) = (&text[..mark], &text[mark + 1..]);
    let (script, rest) = rest.split_at(rest.find(' ').unwrap_or(rest.len()));
    let shift = if text[mark..].starts_with('_') { 4 } else { -5 };
    // Some viewers drop a plain space at the start of a span.
    let after = match rest {
        "" => String::new(),
        _ => {
            format!("<tspan dy=\"{}\">{}</tspan>", -shift, typeset(rest).replacen(' ', "&#160;", 1))
        }
    };
    format!("{base}<tspan dy=\"{shift}\" font-size=\"11\">{script}</tspan>{after}")
}

fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    let text = typeset(text);
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>\n")
}

pub(super) fn svg(all: &[Series]) -> String {
    let mut svg = "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 900 500\" font-family=\"sans-serif\" \
                   font-size=\"14\">\n<rect width=\"900\" height=\"500\" fill=\"white\"/>\n"
        .to_owned();
    let title = "Time for Φ_ℓ on one thread, over Z unless a modulus is named";
    svg += &label(LEFT, 25.0, "start", title);
    svg += &label(LEFT.midpoint(RIGHT), 490.0, "middle", "level ℓ");
    for level in [10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0] {
        svg += &line(&[(x(level), TOP), (x(level), BOTTOM)], "stroke=\"#ddd\"");
        svg += &label(x(level), BOTTOM + 20.0, "middle", &level.to_string());
    }
    for (seconds, text) in
        [(1e-3, "1 ms"), (1e-2, "10 ms"), (0.1, "0.1 s"), (1.0, "1 s"), (10.0, "10 s")]
    {
        svg += &line(&[(LEFT, y(seconds)), (RIGHT, y(seconds))], "stroke=\"#ddd\"");
        svg += &label(LEFT - 8.0, y(seconds) + 5.0, "end", text);
    }
    let legend = |index: usize, style: &str, text: &str| {
        let height = TOP + 15.0 + 26.0 * index as f64;
        line(&[(RIGHT + 20.0, height), (RIGHT + 45.0, height)], style)
            + &label(RIGHT + 53.0, height + 5.0, "start", text)
    };
    for (index, (series, colour)) in all.iter().zip(COLOURS).enumerate() {
        let points: Vec<_> =
            series.points.iter().map(|&(level, seconds)| (x(level), y(seconds))).collect();
        let style = format!("stroke=\"{colour}\" stroke-width=\"2\"");
        svg += &line(&points, &style);
        for (x, y) in points {
            svg += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3\" fill=\"{colour}\"/>\n");
        }
        svg += &legend(index, &style, &format!("{}: ℓ^{:.1}", series.name, series.exponent));
    }
    let dashed = "stroke=\"#555\" stroke-dasharray=\"6 4\"";
    svg += &line(&[(x(11.0), y(0.08)), (x(44.0), y(0.08 * 256.0))], dashed);
    svg + &legend(all.len(), dashed, "the slope of the paper's ℓ^4") + "</svg>\n"
}

#[test]
fn the_stored_plot_is_typeset_like_a_new_one() {
    let stored = std::fs::read_to_string(crate::shell::root().join("docs/scaling.svg")).unwrap();
    let new = svg(&[Series { name: "crt", points: vec![(11.0, 0.1)], exponent: 3.1 }]);
    assert!(!stored.contains(['_', '^']) && !new.contains(['_', '^']));
    assert_eq!(stored.lines().nth(2), new.lines().nth(2));
}
