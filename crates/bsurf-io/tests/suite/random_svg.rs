//! SVG files that mix strokes, transforms, clips, masks and white paper at random.

use fastrand::Rng;

pub fn random_svg(seed: u64) -> String {
    let mut writer = Writer { random: Rng::with_seed(seed), definitions: String::new(), names: 0 };
    let page = if writer.random.bool() { r#"<rect width="100" height="100" fill="white"/>"# } else { "" };
    let body: String = (0..writer.random.usize(2..6)).map(|_| writer.element(2)).collect();
    // The last shape makes sure that there is some ink.
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100"><defs>{}</defs>{page}{body}<rect x="4" y="4" width="9" height="7"/></svg>"#,
        writer.definitions
    )
}

struct Writer {
    random: Rng,
    definitions: String,
    names: usize,
}

impl Writer {
    fn number(&mut self, low: f64, high: f64) -> f64 {
        (10.0 * (low + (high - low) * self.random.f64())).round() / 10.0
    }

    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.random.usize(..words.len())]
    }

    fn point(&mut self) -> String {
        format!("{} {}", self.number(-5.0, 105.0), self.number(-5.0, 105.0))
    }

    /// An element's name and geometry.
    fn figure(&mut self) -> String {
        let [x, y, width, height] =
            [(15.0, 70.0), (15.0, 70.0), (12.0, 45.0), (12.0, 45.0)].map(|(low, high)| self.number(low, high));
        let [a, b, c, d] = [(); 4].map(|()| self.point());
        match self.random.u32(..7) {
            0 => format!(r#"rect x="{x}" y="{y}" width="{width}" height="{height}""#),
            1 => format!(r#"rect x="{x}" y="{y}" width="{width}" height="{height}" rx="5""#),
            2 => format!(r#"ellipse cx="{x}" cy="{y}" rx="{width}" ry="{height}""#),
            3 => format!(r#"path d="M{a}L{b}L{c}L{d}""#),
            4 => format!(r#"path d="M{a}L{b}L{c}L{d}Z""#),
            5 => format!(r#"path d="M{a}C{b} {c} {d}M{x} {y}h0""#),
            _ => format!(r#"path d="M{x} {y}q{width} -{height} {width} 0t-{width} {height}zM{a}L{b}""#),
        }
    }

    fn paint(&mut self) -> &'static str {
        self.pick(&["black", "#c22", "#06a", "black", "white", "#fbfbfb", "none", "transparent"])
    }

    fn style(&mut self) -> String {
        let mut style = format!(r#" fill="{}" fill-rule="{}""#, self.paint(), self.pick(&["nonzero", "evenodd"]));
        style += &format!(r#" stroke="{}" stroke-width="{}""#, self.paint(), self.number(1.0, 9.0));
        style += &format!(r#" stroke-linecap="{}""#, self.pick(&["butt", "round", "square"]));
        style += &format!(r#" stroke-linejoin="{}""#, self.pick(&["miter", "round", "bevel"]));
        style += self.pick(&["", "", r#" stroke-miterlimit="1.5""#, r#" stroke-miterlimit="10""#]);
        style += self.pick(&["", "", r#" paint-order="stroke""#]);
        if self.random.u32(..3) == 0 {
            let [dash, gap, offset] = [(2.0, 20.0), (4.0, 15.0), (-9.0, 9.0)].map(|(low, high)| self.number(low, high));
            style +=
                &format!(r#" stroke-dasharray="{dash} {gap}{}" stroke-dashoffset="{offset}""#, self.pick(&["", " 3"]));
        }
        style
    }

    fn transform(&mut self) -> String {
        let [turn, wide, tall] = [(-90.0, 90.0), (0.5, 1.5), (0.5, 1.5)].map(|(low, high)| self.number(low, high));
        let change = match self.random.u32(..6) {
            0 => format!("rotate({turn}) scale({wide})"),
            1 => format!("scale(-{wide} {tall})"),
            2 => format!("skewX({})", turn / 3.0),
            _ => return String::new(),
        };
        format!(r#" transform="translate(50 50) {change} translate(-50 -50)""#)
    }

    /// Perhaps the attribute of a new clip path or mask.
    fn window(&mut self, depth: u32, may_be_mask: bool) -> String {
        let kind = self.random.u32(..6);
        if depth == 0 || kind > u32::from(may_be_mask) {
            return String::new();
        }
        self.names += 1;
        let name = format!("w{}", self.names);
        let [first, second] = [(); 2].map(|()| self.figure());
        let definition = if kind == 0 {
            let [outer, inner] = [(); 2].map(|()| self.window(depth - 1, false));
            format!(
                r#"<clipPath id="{name}"{outer}{}><{first}{inner}/><{second} clip-rule="evenodd"/></clipPath>"#,
                self.transform()
            )
        } else {
            let ground = r#"<rect width="100" height="100" fill="white"/>"#;
            format!(
                r#"<mask id="{name}">{ground}<{first} stroke="black" stroke-width="3"/><{second} fill="white"/></mask>"#
            )
        };
        self.definitions += &definition;
        format!(r#" {}="url(#{name})""#, if kind == 0 { "clip-path" } else { "mask" })
    }

    fn element(&mut self, depth: u32) -> String {
        let common =
            self.transform() + &self.window(2, true) + if self.random.u32(..15) == 0 { r#" opacity="0""# } else { "" };
        if depth > 0 && self.random.u32(..4) == 0 {
            return format!("<g{common}>{}{}</g>", self.element(depth - 1), self.element(depth - 1));
        }
        format!("<{}{}{common}/>", self.figure(), self.style())
    }
}
