//! The input of `lcfrs parse`, a sentence at a time: a line, or a block of CoNLL-U.

use std::path::{Path, PathBuf};

use lcfrs_cli::__private::{Line, Lines, is_conllu};
use lcfrs_cli::{Encoding, Error, Format};

pub struct Sentences {
    lines: Lines,
    pub is_conllu: bool,
    max_bytes: usize,
    count: usize,
}

/// Refuses to take two of these from standard input.
pub fn read_once(paths: &[Option<&PathBuf>]) -> Result<(), Error> {
    match paths.iter().flatten().filter(|it| it.as_os_str() == "-").count() {
        0 | 1 => Ok(()),
        _ => Err(Error::new("only one file can come from standard input; name the others")),
    }
}

impl Sentences {
    pub fn open(
        path: &Path,
        encoding: Encoding,
        may_be_conllu: bool,
        max_bytes: usize,
    ) -> Result<Self, Error> {
        let lines = Lines::open(path, encoding, max_bytes)?;
        // The first release wrote lines of words under any name.
        let has_words =
            lines.beginning.lines().any(|it| !it.trim().is_empty() && !it.starts_with('#'));
        let is_named = Format::of_path(path) == Some(Format::Conllu)
            && (lines.beginning.contains('\t') || !has_words);
        let is_conllu = may_be_conllu && (is_named || is_conllu(&lines.beginning));
        Ok(Self { lines, is_conllu, max_bytes, count: 0 })
    }

    pub fn name(&self) -> &str {
        &self.lines.name
    }

    /// The next sentence with its number. Comments after the last one are a block too.
    pub fn next(&mut self) -> Result<Option<(Line, usize)>, Error> {
        let (mut sentence, mut has_words): (Option<Line>, _) = (None, false);
        while let Some(line) = self.lines.next_line()? {
            let is_blank = line.text.trim().is_empty() && !line.is_cut;
            has_words |= !is_blank && !line.text.trim_start().starts_with('#');
            match &mut sentence {
                None if is_blank => continue,
                None => sentence = Some(line),
                Some(_) if is_blank && has_words => break,
                Some(block)
                    if line.is_cut || block.text.len() + line.text.len() > self.max_bytes =>
                {
                    block.is_cut = true
                }
                Some(block) => block.text.extend(["\n", &line.text]),
            }
            if !self.is_conllu {
                break;
            }
        }
        self.count += 1;
        Ok(sentence.map(|it| (it, self.count)))
    }
}
