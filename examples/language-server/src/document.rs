//! An open file, and the conversion between its byte offsets and the protocol's positions.

use std::ops::Range;

use lsp_types::Position;

pub struct Document {
    pub text: String,
    line_starts: Vec<usize>,
}

impl Document {
    pub fn new(text: String) -> Self {
        let is_break =
            |&(at, sign): &(usize, &str)| sign == "\n" || !text[at..].starts_with("\r\n");
        let starts = text.match_indices(['\n', '\r']).filter(is_break).map(|(at, _)| at + 1);
        Self { line_starts: [0].into_iter().chain(starts).collect(), text }
    }

    /// The protocol counts columns in units of UTF-16.
    fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let column = self.text[self.line_starts[line]..offset].encode_utf16().count();
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, span: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end))
    }

    /// A position beyond the end of its line or of the text stands for that end.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(&start) = self.line_starts.get(line as usize) else { return self.text.len() };
        let (mut offset, mut column) = (start, 0);
        for next in self.text[start..].chars() {
            if column >= character as usize || matches!(next, '\n' | '\r') {
                break;
            }
            (offset, column) = (offset + next.len_utf8(), column + next.len_utf16());
        }
        offset
    }
}
