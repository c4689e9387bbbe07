//! A drawing that grows to hold whatever is put on it.

pub(super) const FONT_SIZE: f64 = 13.0;
pub(super) const LINE_HEIGHT: f64 = 18.0;
pub(super) const INK: &str = "#222";
pub(super) const ACCENT: &str = "#0b62a4";
pub(super) const FAINT: &str = "#ddd";
const MARGIN: f64 = 12.0;

pub(super) type Point = (f64, f64);

/// Which part of a text is at its position.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Default)]
pub(super) struct Canvas {
    body: String,
    /// The corners of the box around the origin and all that is drawn.
    least: Point,
    most: Point,
}

impl Canvas {
    fn cover(&mut self, (x, y): Point) {
        self.least = (self.least.0.min(x), self.least.1.min(y));
        self.most = (self.most.0.max(x), self.most.1.max(y));
    }

    pub(super) fn line(&mut self, points: &[Point], colour: &str, width: f64) {
        points.iter().for_each(|&point| self.cover(point));
        let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        let points = points.join(" ");
        self.body += &format!(
            "<polyline points=\"{points}\" fill=\"none\" stroke=\"{colour}\" \
             stroke-width=\"{width}\" stroke-linecap=\"round\"/>\n"
        );
    }

    /// A dot that shows `tooltip` under the pointer.
    pub(super) fn dot(&mut self, (x, y): Point, colour: &str, tooltip: &str) {
        self.cover((x, y));
        self.body += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3.5\" fill=\"{colour}\" \
             fill-opacity=\"0.7\"><title>{}</title></circle>\n",
            escape(tooltip)
        );
    }

    /// One line of text, centred vertically on `y`.
    pub(super) fn text(&mut self, (x, y): Point, anchor: Anchor, text: &str) {
        let (name, before) = match anchor {
            Anchor::Start => ("start", 0.0),
            Anchor::Middle => ("middle", 0.5),
            Anchor::End => ("end", 1.0),
        };
        let width = text_width(text);
        self.cover((x - before * width, y - LINE_HEIGHT / 2.0));
        self.cover((x + (1.0 - before) * width, y + LINE_HEIGHT / 2.0));
        let baseline = y + 0.35 * FONT_SIZE;
        self.body += &format!(
            "<text x=\"{x:.1}\" y=\"{baseline:.1}\" text-anchor=\"{name}\">{}</text>\n",
            escape(text)
        );
    }

    /// One line of text that reads upwards, centred on a point.
    pub(super) fn upright_text(&mut self, (x, y): Point, text: &str) {
        let reach = text_width(text) / 2.0;
        self.cover((x - LINE_HEIGHT, y - reach));
        self.cover((x + LINE_HEIGHT, y + reach));
        self.body += &format!(
            "<text transform=\"translate({x:.1} {y:.1}) rotate(-90)\" \
             text-anchor=\"middle\">{}</text>\n",
            escape(text)
        );
    }

    /// Writes `paragraphs` below the drawing, wrapped to its width, and closes the document.
    pub(super) fn finish(mut self, title: &str, paragraphs: &[&str]) -> String {
        let (centre, room) = ((self.least.0 + self.most.0) / 2.0, self.most.0 - self.least.0);
        let mut y = self.most.1 + LINE_HEIGHT / 2.0;
        for line in paragraphs.iter().flat_map(|paragraph| wrap(paragraph, room)) {
            y += LINE_HEIGHT;
            self.text((centre, y), Anchor::Middle, &line);
        }
        let (x, y) = ((self.least.0 - MARGIN).floor(), (self.least.1 - MARGIN).floor());
        let (width, height) =
            ((self.most.0 + MARGIN - x).ceil(), (self.most.1 + MARGIN - y).ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"{x} {y} {width} {height}\" role=\"img\" font-size=\"{FONT_SIZE}\" \
             font-family=\"Helvetica, Arial, sans-serif\" fill=\"{INK}\">\n<title>{}</title>\n\
             <rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n\
             {}</svg>\n",
            escape(title),
            self.body
        )
    }
}

/// An upper bound on a text's width. The viewer picks the font, so this allows for a wide one.
fn text_width(text: &str) -> f64 {
    let ems = |c: char| match c {
        ' ' | 'i' | 'j' | 'l' | '.' | ',' | ':' | ';' | '\'' => 0.34,
        'f' | 'r' | 't' | 'I' | '(' | ')' | '-' => 0.42,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 1.02,
        'a'..='z' | '0'..='9' => 0.64,
        _ if c.is_ascii() => 0.84,
        _ => 1.3,
    };
    FONT_SIZE * text.chars().map(ems).sum::<f64>()
}

/// Breaks a paragraph at spaces into lines no wider than `room`, where its words allow.
pub(super) fn wrap(paragraph: &str, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}")) <= room => {
                *line += &format!(" {word}");
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// XML cannot hold most control characters even as references, so they become spaces.
fn escape(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
