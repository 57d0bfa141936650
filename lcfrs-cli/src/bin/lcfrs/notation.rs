//! Tells the kinds of grammar files apart.

use std::path::Path;

use lcfrs_cli::__private::extension;

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    /// That of the macros.
    Own,
    /// Or bitpar's.
    Discodop,
    Mcfg,
    Rustomata,
    /// By its name.
    Unread(&'static str),
}

const RCG: Notation = Notation::Unread("a grammar in rparse's RCG format");
const GF: Notation = Notation::Unread("a grammar of Grammatical Framework");
const TREEBANK: Notation = Notation::Unread("a treebank, which `extract` and `train` take");

impl Notation {
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(match &*extension(path) {
            "lcfrs" | "rs" => Self::Own,
            "rules" => Self::Discodop,
            "mcfg" | "wmcfg" => Self::Mcfg,
            "pmcfg" => Self::Rustomata,
            "rcg" => RCG,
            "gf" | "pgf" => GF,
            "mg" => Self::Unread("a Minimalist Grammar, which must be compiled to MCFG first"),
            "lex" => Self::Unread("a lexicon, which goes with a file of rules"),
            "backtransform" => Self::Unread("disco-dop's table of fragments"),
            _ => return None,
        })
    }

    /// By the first line that is no comment.
    pub fn guess(text: &str) -> Self {
        let is_comment = |line: &str| line.starts_with('%') || line.starts_with("//");
        let first = text
            .lines()
            .map(str::trim)
            .find(|line| !line.is_empty() && !is_comment(line))
            .unwrap_or("");
        let (tabbed, words): (Vec<_>, Vec<_>) =
            (first.split('\t').take(7).collect(), first.split_whitespace().take(3).collect());
        let is_own = first.starts_with(['#', '/']) || first.ends_with([';', '{']);
        match words[..] {
            [rule, ":", _] if rule.starts_with("fun") && first.contains(" <- ") => {
                Self::Unread("a grammar in treetools' PMCFG format")
            }
            [count, ..] if count.starts_with("C:") && first.contains("-->") => RCG,
            ["abstract" | "concrete", _, "=" | "of"] => GF,
            ["#BOS" | "#FORMAT", ..] | ["#", "sent_id" | "text" | "newdoc", ..] => TREEBANK,
            _ if matches!(tabbed[..], [_, _, spelling, _] | [_, _, _, spelling, _] if spelling.starts_with(['0', '1'])) => {
                Self::Discodop
            }
            _ if is_own => Self::Own,
            _ if first.starts_with("initial:")
                || first.contains("→ [")
                || first.contains("-> [") && !first.contains("--> ") =>
            {
                Self::Rustomata
            }
            _ if first.contains("-->") || first.starts_with("(*") => Self::Mcfg,
            _ if first.starts_with(['(', '<']) || tabbed.len() > 6 => TREEBANK,
            [count, _, _] if count.parse::<f64>().is_ok() => Self::Discodop,
            _ => Self::Own,
        }
    }

    /// The start symbol of a file that does not say it.
    pub fn start(self, text: &str) -> Option<&str> {
        match self {
            Self::Rustomata if text.contains("initial:") => None,
            Self::Discodop => {
                // bitpar has a weight first, and starts with its first rule.
                let mut rules = text
                    .lines()
                    .map(|it| it.split_ascii_whitespace().take(2).collect::<Vec<_>>())
                    .filter(|it| it.len() == 2)
                    .peekable();
                let first = rules.peek().filter(|it| it[0].parse::<f64>().is_ok()).map(|it| it[1]);
                let heads: Vec<_> = rules.map(|it| it[usize::from(first.is_some())]).collect();
                ["ROOT", "TOP", "VROOT"]
                    .into_iter()
                    .find(|it| heads.contains(it))
                    .or(first)
                    .or(Some("ROOT"))
            }
            _ => Some("S"),
        }
    }
}
