//! Draws a picture as SVG.

use alloc::vec::Vec;
use core::fmt;

use super::layout::{Glyph, Picture};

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
    #[inline]
    pub fn size(&self) -> (usize, usize) {
        (self.columns().1 + 2 * MARGIN, self.baseline(0) + MARGIN)
    }

    #[inline]
    fn columns(&self) -> (Vec<usize>, usize) {
        self.0.middles(CHARACTER, 12)
    }

    #[inline]
    fn baseline(&self, level: usize) -> usize {
        MARGIN + 12 + (self.0.levels - level) * LEVEL
    }
}

/// Displays as the opening tag and the background of a document of this width and height.
pub struct SvgStart(pub usize, pub usize);

impl fmt::Display for SvgStart {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self(width, height), space) = (self, r#"xmlns="http://www.w3.org/2000/svg""#);
        let size = alloc::format!(r#"width="{width}" height="{height}""#);
        writeln!(f, r#"<svg {space} {size} viewBox="0 0 {width} {height}">"#)?;
        writeln!(f, r#"<rect {size} fill="white"/>"#)
    }
}

impl fmt::Display for Svg {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ((width, height), (middles, _), glyphs) = (self.size(), self.columns(), &self.0.glyphs);
        let x = |glyph: &Glyph| MARGIN + middles[glyph.column];
        let bar = |glyph: &Glyph| self.baseline(glyph.level) + 15;
        let mut colours = GAP_INKS.iter().cycle();
        let inks: Vec<_> = glyphs
            .iter()
            .map(|glyph| if glyph.has_gap { colours.next().unwrap_or(&INK) } else { INK })
            .collect();
        let nodes = || glyphs.iter().zip(&inks).filter(|(glyph, _)| glyph.level > 0);

        SvgStart(width, height).fmt(f)?;
        writeln!(f, r#"<g fill="none" stroke-width="1.3" stroke-linecap="square">"#)?;
        for (glyph, ink) in nodes().filter(|(glyph, _)| glyph.children.len() > 1) {
            let [from, to] = [0, glyph.children.len() - 1].map(|at| x(&glyphs[glyph.children[at]]));
            writeln!(f, r#"<path d="M{from} {}H{to}" stroke="{ink}"/>"#, bar(glyph))?;
        }
        for (glyph, ink) in nodes() {
            for child in glyph.children.iter().map(|&child| &glyphs[child]) {
                let top = if child.column == glyph.column {
                    self.baseline(glyph.level) + 6
                } else {
                    bar(glyph)
                };
                let (x, bottom) = (x(child), self.baseline(child.level) - 15);
                if child.level + 1 < glyph.level {
                    writeln!(
                        f,
                        r#"<path d="M{x} {}V{bottom}" stroke="white" stroke-width="9"/>"#,
                        bar(glyph) + 12
                    )?;
                }
                writeln!(f, r#"<path d="M{x} {top}V{bottom}" stroke="{ink}"/>"#)?;
            }
            if glyph.children.len() == 1 {
                // Another node's bar may pass right below this label.
                let (x, y) = (x(glyph), bar(glyph));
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
        for (glyph, ink) in glyphs.iter().zip(&inks) {
            let text = glyph.text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            let weight = if glyph.level == 0 { r#" font-weight="bold""# } else { "" };
            writeln!(
                f,
                r#"<text x="{}" y="{}" fill="{ink}"{weight}>{text}</text>"#,
                x(glyph),
                self.baseline(glyph.level)
            )?;
        }
        writeln!(f, "</g>\n</svg>")
    }
}
