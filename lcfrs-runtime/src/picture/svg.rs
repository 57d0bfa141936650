//! Draws a picture as SVG.

use alloc::vec::Vec;
use core::fmt;

use super::{Mark, Picture};

/// A picture of a tree as an SVG document. Phrases with a gap are coloured, and a bar is broken
/// where it only crosses a line.
#[derive(Clone, Debug)]
pub struct Svg(pub(super) Picture);

/// In pixels: a character of the monospaced font, a level, and the margin.
const CHARACTER: usize = 8;
const LEVEL: usize = 40;
const MARGIN: usize = 16;

const INK: &str = "#222";
const GAP_INKS: [&str; 4] = ["#c2410c", "#1d4ed8", "#15803d", "#a21caf"];

impl Svg {
    /// The width and the height in pixels.
    pub fn size(&self) -> (usize, usize) {
        (self.columns().1 + 2 * MARGIN, self.baseline(0) + MARGIN)
    }

    fn columns(&self) -> (Vec<usize>, usize) {
        self.0.middles(CHARACTER, 12)
    }

    fn baseline(&self, level: usize) -> usize {
        MARGIN + 12 + (self.0.levels - level) * LEVEL
    }
}

impl fmt::Display for Svg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ((width, height), (middles, _), marks) = (self.size(), self.columns(), &self.0.marks);
        let x = |mark: &Mark| MARGIN + middles[mark.column];
        let bar = |mark: &Mark| self.baseline(mark.level) + 15;
        let mut colours = GAP_INKS.iter().cycle();
        let inks: Vec<_> = marks
            .iter()
            .map(|mark| if mark.has_gap { colours.next().unwrap_or(&INK) } else { INK })
            .collect();
        let nodes = || marks.iter().zip(&inks).filter(|(mark, _)| mark.level > 0);

        let size = alloc::format!(r#"width="{width}" height="{height}""#);
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}">"#
        )?;
        writeln!(f, r#"<rect {size} fill="white"/>"#)?;
        writeln!(f, r#"<g fill="none" stroke-width="1.3" stroke-linecap="square">"#)?;
        for (mark, ink) in nodes().filter(|(mark, _)| mark.children.len() > 1) {
            let [from, to] = [0, mark.children.len() - 1].map(|at| x(&marks[mark.children[at]]));
            writeln!(f, r#"<path d="M{from} {}H{to}" stroke="{ink}"/>"#, bar(mark))?;
        }
        for (mark, ink) in nodes() {
            for child in mark.children.iter().map(|&child| &marks[child]) {
                let top = if child.column == mark.column {
                    self.baseline(mark.level) + 6
                } else {
                    bar(mark)
                };
                let (x, bottom) = (x(child), self.baseline(child.level) - 15);
                if child.level + 1 < mark.level {
                    writeln!(
                        f,
                        r#"<path d="M{x} {}V{bottom}" stroke="white" stroke-width="9"/>"#,
                        bar(mark) + 12
                    )?;
                }
                writeln!(f, r#"<path d="M{x} {top}V{bottom}" stroke="{ink}"/>"#)?;
            }
            if mark.children.len() == 1 {
                // Another node's bar may pass right below this label.
                let (x, y) = (x(mark), bar(mark));
                writeln!(
                    f,
                    r#"<path d="M{} {y}h1m5 0h1" stroke="white" stroke-width="2.4"/>"#,
                    x as f32 - 3.5
                )?;
            }
        }
        writeln!(f, "</g>")?;
        writeln!(
            f,
            r#"<g font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="13" text-anchor="middle">"#
        )?;
        for (mark, ink) in marks.iter().zip(&inks) {
            let text = mark.text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            let weight = if mark.level == 0 { r#" font-weight="bold""# } else { "" };
            writeln!(
                f,
                r#"<text x="{}" y="{}" fill="{ink}"{weight}>{text}</text>"#,
                x(mark),
                self.baseline(mark.level)
            )?;
        }
        writeln!(f, "</g>\n</svg>")
    }
}
