//! Loads a grammar from a file of any kind.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use lcfrs_cli::__private::read;
use lcfrs_cli::{Encoding, Error, Model};
use lcfrs_compiler::{Compiled, Diagnostics};

use crate::sink::report;

#[derive(Args)]
pub struct GrammarFile {
    /// What would stand inside one of the three macros, with or without the `grammar` line; or a
    /// disco-dop, MCFG or Rustomata file; or a model from `lcfrs train`.
    grammar: PathBuf,
    /// The lexicon of a disco-dop grammar [default: GRAMMAR with `.lex` for `.rules`].
    #[arg(long, value_name = "FILE")]
    lexicon: Option<PathBuf>,
    /// The start symbol of a disco-dop, MCFG or Rustomata file [default: ROOT, S, or its own].
    #[arg(long, value_name = "SYMBOL")]
    start: Option<String>,
    /// The engine, in place of the grammar's own choice.
    #[arg(long, value_parser = ["predictive", "bottom_up", "matrix", "sets"])]
    strategy: Option<String>,
    /// Where the paths of `include` begin [default: the folder of GRAMMAR].
    #[arg(long, value_name = "FOLDER")]
    root: Option<PathBuf>,
}

impl GrammarFile {
    /// The model, if the file is one.
    pub fn model(&self) -> Result<Option<Model>, Error> {
        // A pipe can be read only once.
        let mut beginning = Vec::new();
        if let Some(Ok(file)) = self.grammar.is_file().then(|| File::open(&self.grammar)) {
            let _ = file.take(64).read_to_end(&mut beginning);
        }
        if !Model::is_model(&beginning) {
            return Ok(None);
        } else if self.start.is_some()
            || self.lexicon.is_some()
            || self.strategy.is_some()
            || self.root.is_some()
        {
            return Err(Error::new(
                "`--start`, `--lexicon`, `--strategy` and `--root` are for grammars, and this is a model",
            ));
        }
        Model::open(&self.grammar).map(Some)
    }

    /// Reports the diagnostics. `None` if there are errors. `options` are for `#[lcfrs(…)]`.
    pub fn load(&self, encoding: Encoding, options: &[&str]) -> Result<Option<Compiled>, Error> {
        self.load_by(encoding, options, lcfrs_compiler::__private::compile_with, |it| &it.warnings)
    }

    /// The same, with another way to compile its text, options and root.
    pub fn load_by<T>(
        &self,
        encoding: Encoding,
        options: &[&str],
        compile: impl FnOnce(&str, &str, &Path) -> Result<T, Diagnostics>,
        warnings: impl FnOnce(&T) -> &Diagnostics,
    ) -> Result<Option<T>, Error> {
        let (name, text) = read(&self.grammar, encoding)?;
        let mut options: Vec<String> = options.iter().map(|&option| option.into()).collect();
        options.extend(self.strategy.iter().map(|strategy| format!("strategy = {strategy}")));
        options.extend((encoding == Encoding::Latin1).then(|| "latin1".into()));
        let (statements, root) = match self.include(&text)? {
            Some(statements) => {
                options.push("allow_ill_nested".into());
                (Some(statements), Path::new(""))
            }
            None if self.start.is_some() || self.lexicon.is_some() => {
                return Err(Error::new(format!(
                    "{name}: `--start` and `--lexicon` are for disco-dop, MCFG and Rustomata files; this one has its own `start`"
                )));
            }
            None => (None, self.root.as_deref().or(self.grammar.parent()).unwrap_or(Path::new(""))),
        };
        let compiled = compile(statements.as_deref().unwrap_or(&text), &options.join(", "), root);
        let diagnostics = compiled.as_ref().map_or_else(|errors| errors, warnings);
        show(diagnostics, &name, statements.is_none().then_some(&text));
        Ok(compiled.ok())
    }

    /// The statements that include the file, if it is in another tool's format.
    fn include(&self, text: &str) -> Result<Option<String>, Error> {
        let path = self.grammar.to_string_lossy();
        let plain = path.strip_suffix(".gz").unwrap_or(&path);
        let first = text
            .lines()
            .map(str::trim)
            .find(|line| !line.is_empty() && !line.starts_with('%'))
            .unwrap_or("");
        let is_tabular = matches!(first.split('\t').collect::<Vec<_>>()[..], [_, .., spelling, _] if spelling.starts_with(['0', '1']));
        let is_rustomata =
            first.starts_with("initial:") || first.contains("→ [") || first.contains("-> [");
        let (include, start) = if is_rustomata || plain.ends_with(".pmcfg") {
            (format!("rustomata({path:?})"), (!text.contains("initial:")).then_some("S"))
        } else if first.contains(" --> ") || first.starts_with("(*") || plain.ends_with(".mcfg") {
            (format!("mcfg({path:?})"), Some("S"))
        } else if is_tabular || plain.ends_with(".rules") {
            let stem = plain.strip_suffix(".rules").unwrap_or(plain);
            let beside = [".lex", ".lex.gz"]
                .map(|ending| PathBuf::from(format!("{stem}{ending}")))
                .into_iter()
                .find(|it| it.exists());
            let missing = || {
                Error::new(format!(
                    "{path}: these rules need a lexicon, and there is no {stem}.lex; name one with `--lexicon`"
                ))
            };
            (
                format!(
                    "discodop({path:?}, {:?})",
                    self.lexicon.clone().or(beside).ok_or_else(missing)?.to_string_lossy()
                ),
                Some("ROOT"),
            )
        } else {
            return Ok(None);
        };
        let start = self.start.as_deref().or(start).map(|start| format!("start {start:?};"));
        Ok(Some(format!("{} include {include};", start.unwrap_or_default())))
    }
}

/// With the `text` that they are about, diagnostics get their line and column.
fn show(diagnostics: &Diagnostics, name: &str, text: Option<&str>) {
    for diagnostic in diagnostics.iter() {
        let level = if diagnostic.is_error() { "error" } else { "warning" };
        let (origin, start) = (&diagnostic.origin, diagnostic.origin.first.start());
        let line = text
            .filter(|_| !origin.first.byte_range().is_empty() || start.line > 1)
            .and_then(|text| text.lines().nth(start.line.saturating_sub(1)));
        match line {
            _ if origin.file.is_some() => report(format_args!("{level}: {diagnostic}\n")),
            None => report(format_args!("{level}: {name}: {diagnostic}\n")),
            Some(line) => {
                let skipped = start.column.saturating_sub(60);
                let line: String = line
                    .chars()
                    .skip(skipped)
                    .take(120)
                    .map(|it| if it.is_control() { ' ' } else { it })
                    .collect();
                let (number, column, indent) =
                    (start.line, start.column + 1, " ".repeat(start.column - skipped));
                report(format_args!(
                    "{level}: {name}:{number}:{column}: {diagnostic}\n    {line}\n    {indent}^\n"
                ));
            }
        }
    }
}
