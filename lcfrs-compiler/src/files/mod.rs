//! Grammar files in other tools' formats.

mod discodop;
mod mcfg;
mod rustomata;
pub(crate) mod text;

use std::path::{Path, PathBuf};

use syn::LitStr;

use crate::diagnostic::{Diagnostics, Origin, abridged};
use crate::grammar::{Grammar, Kind, Rule, Symbol};
use crate::weight::Weight;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Discodop,
    Mcfg,
    Rustomata,
}

pub(crate) struct File {
    pub(crate) text: String,
    pub(crate) path: PathBuf,
    pub(crate) origin: Origin,
}

impl File {
    pub(crate) fn read(
        name: &LitStr,
        root: &Path,
        latin1: bool,
        within: &Origin,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let path = root.join(name.value());
        let origin = Origin { file: Some((name.value().into(), 0)), ..name.span().into() };
        let bytes = std::fs::read(&path).map_err(|error| {
            let hint = if Path::new(&name.value()).is_relative() {
                "; a relative path starts at the crate's root"
            } else {
                ""
            };
            diagnostics.error(
                within.token(name.span()),
                format!("cannot read {:?}: {error}{hint}", name.value()),
            );
        });
        let text = text::decode(bytes.ok()?, latin1).map_err(|error| {
            let hint =
                if error.cause.contains("Latin-1") { "; the option `latin1` reads it" } else { "" };
            diagnostics.error(origin.line(error.line), error.cause + hint);
        });
        Some(Self { text: text.ok()?, path, origin })
    }

    /// Reads each line that is not blank, and reports those that fail.
    fn each_line(
        &self,
        diagnostics: &mut Diagnostics,
        mut read: impl FnMut(&str, &Origin) -> Result<(), String>,
    ) -> bool {
        let (mut sound, mut empty) = (true, true);
        for (line, number) in self.text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty())
        {
            empty = false;
            if let Err(cause) = read(line.trim_matches([' ', '\t']), &self.origin.line(number)) {
                diagnostics.error(self.origin.line(number), cause);
                sound = false;
            }
        }
        if empty {
            diagnostics.error(self.origin.clone(), "the file is empty");
        }
        sound && !empty
    }
}

/// A rule as a file has it.
struct Entry {
    head: String,
    children: Vec<String>,
    components: Vec<Vec<Piece>>,
    weight: Weight,
    origin: Origin,
}

enum Piece {
    Word(String),
    Variable(usize, usize),
}

#[derive(Default)]
struct Content {
    entries: Vec<Entry>,
    initial: Vec<(String, Origin)>,
    weighted: bool,
}

/// Adds the files' rules and returns the start symbols that they name, or `None` if they could
/// not be read whole.
pub(crate) fn include(
    format: Format,
    files: &[File],
    grammar: &mut Grammar,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<(usize, Origin)>> {
    let content = match (format, files) {
        (Format::Discodop, [rules, lexicon]) => {
            discodop::read(rules, lexicon, grammar.options.tagged.is_some(), diagnostics)
        }
        (Format::Mcfg, [file]) => mcfg::read(file, diagnostics),
        (Format::Rustomata, [file]) => rustomata::read(file, diagnostics),
        _ => None,
    }?;
    grammar.options.weighted |= content.weighted;
    let mut heads = Vec::new();
    for entry in &content.entries {
        let head = grammar.named(&entry.head, &entry.origin);
        if format == Format::Discodop && grammar.nonterminals[head].kind != Kind::Treebank {
            grammar.nonterminals[head].kind = Kind::Treebank;
            grammar.nonterminals[head].label = discodop::label(&entry.head, entry.components.len());
        }
        grammar.define(head, &entry.origin);
        heads.push(
            grammar
                .use_at(head, entry.components.len(), &entry.origin, diagnostics)
                .then_some(head)
                .ok_or(head),
        );
    }
    for (entry, head) in content.entries.into_iter().zip(heads) {
        match head.and_then(|head| rule(head, entry, grammar, diagnostics).ok_or(head)) {
            Ok(rule) => grammar.rules.push(rule),
            Err(head) => grammar.nonterminals[head].broken = true,
        }
    }
    Some(
        content
            .initial
            .into_iter()
            .map(|(name, origin)| (grammar.named(&name, &origin), origin))
            .collect(),
    )
}

fn rule(
    head: usize,
    entry: Entry,
    grammar: &mut Grammar,
    diagnostics: &mut Diagnostics,
) -> Option<Rule> {
    let Entry { head: name, children: names, components, weight, origin } = entry;
    let children: Vec<_> = names.iter().map(|child| grammar.named(child, &origin)).collect();
    let mut fail = |cause: String| {
        diagnostics.error(origin.clone(), format!("this rule of `{name}` {cause}"));
        None
    };
    let mut used = vec![Vec::new(); children.len()];
    for piece in components.iter().flatten() {
        if let Piece::Variable(child, component) = *piece {
            let Some(used) = used.get_mut(child) else {
                return fail(format!(
                    "uses child {child}, which it does not have; children are numbered from 0"
                ));
            };
            used.push(component);
        }
    }
    for ((used, &child), name) in used.iter_mut().zip(&children).zip(&names) {
        let once = "in an LCFRS each component is used exactly once";
        used.sort_unstable();
        if let Some(pair) = used.windows(2).find(|pair| pair[0] == pair[1]) {
            return fail(format!(
                "is a copying rule: it repeats component {} of `{name}`; {once}",
                pair[0]
            ));
        }
        let fan_out = grammar.nonterminals[child].fan_out;
        if let Some(missing) =
            (0..fan_out.max(used.len()).max(1)).find(|&at| used.get(at) != Some(&at))
        {
            return fail(if fan_out > 0 && missing >= fan_out {
                format!(
                    "uses component {} of `{name}`, which has fan-out {fan_out}; components are numbered from 0",
                    used[missing]
                )
            } else {
                format!(
                    "is an erasing rule: it leaves out component {missing} of `{name}`, so their fan-outs differ; {once}"
                )
            });
        }
        grammar.nonterminals[child].fan_out = used.len();
    }
    let mut symbols = |piece| match piece {
        Piece::Word(word) => grammar.word(&word, format!("{word:?}")),
        Piece::Variable(child, component) => vec![Symbol::Variable { child, component }],
    };
    let components = components
        .into_iter()
        .map(|pieces| pieces.into_iter().flat_map(&mut symbols).collect())
        .collect();
    Some(Rule { weight, ..Rule::new(head, children, components, origin) })
}

/// A decimal or hexadecimal number that is finite and above 0.
fn positive(text: &str) -> Result<f64, String> {
    let hexadecimal = || {
        let digits = text.strip_prefix("0x")?;
        let (digits, exponent) = digits.split_once(['p', 'P']).unwrap_or((digits, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let mantissa = whole
            .chars()
            .chain(fraction.chars())
            .try_fold(0.0, |sum, it| Some(sum * 16.0 + f64::from(it.to_digit(16)?)))?;
        Some(mantissa / 16f64.powf(fraction.len() as f64) * 2f64.powi(exponent.parse().ok()?))
    };
    let number = text
        .parse()
        .ok()
        .or_else(hexadecimal)
        .filter(|number: &f64| number.is_finite() && *number > 0.0);
    number.ok_or_else(|| {
        format!("bad weight {:?}: a weight is a finite number above 0", abridged(text))
    })
}
