//! Where results go, and in which form.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use lcfrs_cli::__private::{Output, write_with};
use lcfrs_cli::{Error, Format, Tree};
use lcfrs_runtime::__private::SvgStart;
use serde_json::Value;

/// Writes to standard output. If the reader has gone, as `head` does, the command ends quietly.
pub fn print(text: &str) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(0),
        result => {
            result.map_err(|error| Error::new(format!("cannot write to standard output: {error}")))
        }
    }
}

/// Writes to standard error, if that is still there.
pub fn report(message: std::fmt::Arguments) {
    let _ = io::stderr().write_all(message.to_string().as_bytes());
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Form {
    /// One tree on each line.
    Discbracket,
    /// Negra export, version 4.
    Export,
    /// CoNLL-U, for dependency trees.
    Conllu,
    /// One JSON object on each line.
    #[value(alias = "jsonl")]
    Json,
    /// Pictures for the terminal.
    Text,
    /// One picture of all the trees.
    Svg,
}

#[derive(Args)]
pub struct Destination {
    /// How to write trees [default: the extension of FILE if it is one of these, else discbracket].
    #[arg(short, long, value_enum)]
    format: Option<Form>,
    /// Write to this file and not to standard output. It appears only once it is whole.
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// Text, and for SVG its width and height.
pub struct Rendered(pub String, pub (usize, usize));

impl Form {
    pub fn render(
        self,
        tree: &Tree,
        number: usize,
        notes: &[(&str, Value)],
    ) -> Result<Rendered, String> {
        let format = match self {
            Self::Discbracket => Format::Brackets,
            Self::Export => Format::Export,
            Self::Conllu => Format::Conllu,
            Self::Json => Format::Json,
            Self::Text => {
                let notes: String =
                    notes.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
                return Ok(Rendered(format!("{notes}{}\n", tree.text()), (0, 0)));
            }
            Self::Svg => {
                let svg = tree.svg();
                return Ok(Rendered(svg.to_string(), svg.size()));
            }
        };
        write_with(format, tree, number, notes).map(|text| Rendered(text, (0, 0)))
    }
}

pub struct Sink {
    file: Option<Output>,
    /// The text not yet written. One SVG document needs its size first, so it is all kept.
    pending: String,
    size: Option<(usize, usize)>,
}

impl Destination {
    pub fn format(&self) -> Form {
        let named = || Form::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        self.format.or_else(named).unwrap_or(Form::Discbracket)
    }

    pub fn open(&self) -> Result<Sink, Error> {
        let size = (self.format() == Form::Svg).then_some((0, 0));
        Ok(Sink { size, ..self.open_plain()? })
    }

    /// For text that is in no format of trees, whatever the extension says.
    pub fn open_plain(&self) -> Result<Sink, Error> {
        let file = self
            .output
            .as_deref()
            .filter(|path| path.as_os_str() != "-")
            .map(Output::create)
            .transpose()?;
        Ok(Sink { file, pending: String::new(), size: None })
    }
}

impl Sink {
    pub fn push(&mut self, Rendered(text, (width, height)): Rendered) -> Result<(), Error> {
        if let Some(size) = &mut self.size {
            self.pending += &format!("<g transform=\"translate(0 {})\">\n{text}</g>\n", size.1);
            *size = (size.0.max(width), size.1 + height);
            return Ok(());
        }
        self.pending += &text;
        if self.pending.len() < 1 << 16 { Ok(()) } else { self.flush() }
    }

    fn flush(&mut self) -> Result<(), Error> {
        let text = std::mem::take(&mut self.pending);
        self.file.as_mut().map_or_else(|| print(&text), |file| file.write(&text))
    }

    pub fn finish(mut self) -> Result<(), Error> {
        if let Some((width, height)) = self.size {
            self.pending = format!("{}{}</svg>\n", SvgStart(width, height), self.pending);
        }
        self.flush()?;
        self.file.map_or(Ok(()), Output::finish)
    }
}
