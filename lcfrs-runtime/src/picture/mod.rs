//! Pictures of trees, as SVG and as terminal text.
//!
//! Each token has a column, and each node stands in the column of one of its children, with a bar
//! below it that reaches the others. So nothing is drawn over a label, and branches meet only
//! where a bar crosses a vertical line.

mod svg;
mod text;

use alloc::{collections::BTreeMap, vec, vec::Vec};

pub use svg::Svg;
pub use text::Text;

use crate::tree::{Child, Drawing, Tree};

impl Tree {
    /// A picture that displays as an SVG document.
    pub fn svg(&self) -> Svg {
        Svg(Picture::new(self))
    }

    /// A picture that displays as lines of text, for a terminal.
    pub fn text(&self) -> Text {
        Text(Picture::new(self))
    }
}

impl Drawing {
    /// A picture that displays as an SVG document. Each label stands above its own word.
    pub fn svg(&self) -> Svg {
        self.tree().svg()
    }

    /// A picture that displays as lines of text, for a terminal.
    pub fn text(&self) -> Text {
        self.tree().text()
    }
}

#[derive(Clone, Debug)]
struct Picture {
    /// The tokens first, by column, and then the nodes, lowest first.
    marks: Vec<Mark>,
    /// Each column's width in characters.
    widths: Vec<usize>,
    levels: usize,
}

/// A token, at level 0, or a node.
#[derive(Clone, Debug)]
struct Mark {
    text: alloc::string::String,
    column: usize,
    level: usize,
    /// The children's marks, left to right.
    children: Vec<usize>,
    has_gap: bool,
}

/// How many cells of a terminal some text takes, roughly: marks combine, and ideographs are wide.
fn width(text: &str) -> usize {
    let cells = |character| match u32::from(character) {
        0x300..=0x36f | 0x200b..=0x200f | 0xfe00..=0xfe0f => 0,
        0x1100..=0x115f
        | 0x2e80..=0xa4cf
        | 0xac00..=0xd7a3
        | 0xf900..=0xfaff
        | 0xff00..=0xff60
        | 0x1f300..=0x1faff
        | 0x20000..=0x3fffd => 2,
        _ => 1,
    };
    text.chars().map(cells).sum()
}

/// Control characters would act on a terminal, and XML cannot hold them.
fn printable(text: &str) -> alloc::string::String {
    text.replace(
        |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}'),
        "\u{fffd}",
    )
}

impl Picture {
    fn new(tree: &Tree) -> Self {
        // A node without children gets a column of its own, among the tokens.
        let mut leaves = Vec::new();
        for node in tree.nodes() {
            leaves.extend(
                node.children()
                    .filter_map(Child::token)
                    .map(|token| (token.span().start, true, token.index(), token.text())),
            );
            leaves.extend(
                (node.children().len() == 0)
                    .then(|| (node.spans()[0].start, false, node.index(), "ε")),
            );
        }
        leaves.sort_unstable();
        let columns: BTreeMap<_, _> = leaves
            .iter()
            .zip(0..)
            .map(|(&(_, is_token, index, _), column)| ((is_token, index), column))
            .collect();
        let leaf = |(column, leaf): (usize, &(_, _, _, &str))| Mark {
            text: printable(leaf.3),
            column,
            level: 0,
            children: Vec::new(),
            has_gap: false,
        };
        let mut marks: Vec<_> = leaves.iter().enumerate().map(leaf).collect();

        let (runs, last) = (tree.runs(), marks.len() + tree.nodes().len() - 1);
        // For each level, its bars: where each begins and ends.
        let mut bars: Vec<BTreeMap<usize, usize>> = vec![BTreeMap::new()];
        for node in tree.nodes().rev() {
            let mark = |child| match child {
                Child::Node(node) => last - node.index(),
                Child::Token(token) => columns[&(true, token.index())],
            };
            let mut children: Vec<_> = node
                .children()
                .map(mark)
                .chain(columns.get(&(false, node.index())).copied())
                .collect();
            children.sort_unstable_by_key(|&child| marks[child].column);
            let [from, to] = [0, children.len() - 1].map(|at| marks[children[at]].column);
            let mut tokens = children.iter().filter(|&&child| child < leaves.len());
            let anchor = tokens
                .next()
                .filter(|_| tokens.next().is_none())
                .or(children.get((children.len() - 1) / 2));
            let column = anchor.map_or(from, |&anchor| marks[anchor].column);

            let mut level = children.iter().map(|&child| marks[child].level).max().unwrap_or(0) + 1;
            let is_taken = |bars: &BTreeMap<usize, usize>| {
                from < to && bars.range(..=to).next_back().is_some_and(|(_, &end)| end >= from)
            };
            while bars.get(level).is_some_and(is_taken) {
                level += 1;
            }
            bars.resize(bars.len().max(level + 1), BTreeMap::new());
            bars[level].extend((from < to).then_some((from, to)));
            let text = node.site().map_or(printable(node.label()), |site| {
                alloc::format!("{}@{site}", printable(node.label()))
            });
            marks.push(Mark {
                text,
                column,
                level,
                children,
                has_gap: runs[node.index()].len() > 1,
            });
        }
        let mut widths = vec![1; leaves.len()];
        marks
            .iter()
            .for_each(|mark| widths[mark.column] = widths[mark.column].max(width(&mark.text)));
        Self { marks, widths, levels: bars.len() - 1 }
    }

    /// The middle of each column, and the width of them all, with this much between two.
    fn middles(&self, scale: usize, between: usize) -> (Vec<usize>, usize) {
        let mut end = 0;
        let middle = |width: &usize| {
            end += width * scale + between;
            end - between - width * scale + (width * scale - 1) / 2
        };
        (self.widths.iter().map(middle).collect(), end - between)
    }
}
