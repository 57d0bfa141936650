//! Reads files however they were saved, and writes them whole or not at all.
#![allow(missing_docs)]

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::Error;

/// How the file of a model begins.
pub(crate) const MODEL: &[u8] = b"lcfrs model ";

/// How to read bytes that carry no byte-order mark. Gzip and UTF-16 are always recognized.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8.
    #[default]
    Utf8,
    /// ISO 8859-1.
    Latin1,
}

/// A name for messages, and the text. The path `-` is standard input.
pub fn read(path: &Path, encoding: Encoding) -> Result<(String, String), Error> {
    let (mut bytes, is_stdin) = (Vec::new(), path == Path::new("-"));
    let name = if is_stdin { "standard input".into() } else { path.display().to_string() };
    let read = if is_stdin {
        io::stdin().read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    read.map_err(|error| Error::new(format!("{name}: cannot read it: {error}")))?;
    let may_be_model = bytes.starts_with(MODEL);
    match lcfrs_compiler::__private::decode(bytes, encoding == Encoding::Latin1) {
        Ok(text) => Ok((name, text)),
        Err(_) if may_be_model => Err(Error::new(format!(
            "{name}: this is a model, which only `parse` and `check` take, as a plain file"
        ))),
        Err(error) => {
            let line = if error.line > 0 { format!(":{}", error.line) } else { String::new() };
            let hint = if error.cause.contains("Latin-1") { "; `--latin1` reads it" } else { "" };
            Err(Error::new(format!("{name}{line}: {}{hint}", error.cause)))
        }
    }
}

/// A file that appears under its name only when it is finished.
pub struct Output {
    file: File,
    path: PathBuf,
    temporary: Option<TempPath>,
}

impl Output {
    pub fn create(path: &Path) -> Result<Self, Error> {
        let open = || -> io::Result<_> {
            let old = path.metadata().ok();
            // A device or a pipe cannot be replaced.
            if old.as_ref().is_some_and(|old| !old.is_file()) {
                return Ok((File::create(path)?, path.into(), None));
            }
            let path = if old.is_some() { path.canonicalize()? } else { path.into() };
            let folder = path
                .parent()
                .filter(|folder| !folder.as_os_str().is_empty())
                .unwrap_or(Path::new("."));
            folder.metadata()?;
            let (file, temporary) = tempfile::Builder::new()
                .prefix(".lcfrs-")
                .make_in(folder, |it| File::create_new(it))?
                .into_parts();
            old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
            Ok((file, path, Some(temporary)))
        };
        let (file, path, temporary) = open().map_err(|error| failed(path, &error))?;
        Ok(Self { file, path, temporary })
    }

    /// Writes some files, of which none appears unless all could be written.
    pub fn save(files: &[(&Path, &str)]) -> Result<(), Error> {
        let write = |&(path, text): &(&Path, &str)| {
            Self::create(path).and_then(|mut it| it.write(text).map(|()| it))
        };
        files
            .iter()
            .map(write)
            .collect::<Result<Vec<_>, _>>()?
            .into_iter()
            .try_for_each(Self::finish)
    }

    pub fn write(&mut self, text: &str) -> Result<(), Error> {
        self.write_bytes(text.as_bytes())
    }

    pub fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.file.write_all(bytes).map_err(|error| failed(&self.path, &error))
    }

    pub fn finish(self) -> Result<(), Error> {
        self.temporary.map_or(Ok(()), |temporary| {
            temporary.persist(&self.path).map_err(|error| failed(&self.path, &error.error))
        })
    }
}

fn failed(path: &Path, error: &io::Error) -> Error {
    Error::new(format!("{}: cannot write it: {error}", path.display()))
}
