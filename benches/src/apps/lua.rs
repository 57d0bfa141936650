//! The Lua files that are installed, from tokens.

use std::path::Path;

use lcfrs_integrations::lua::Lua;
use lcfrs_integrations::lua::token::{T, read};
use logos::Logos;

use super::lua_peg::lua::block;
use super::lua_weighted::Lua as Weighted;
use super::{megabytes, row};

fn gather(path: &Path, sources: &mut Vec<String>) {
    let mut entries: Vec<_> = std::fs::read_dir(path).into_iter().flatten().flatten().collect();
    entries.sort_by_key(|entry| entry.path());
    for entry in entries {
        match entry.file_type() {
            Ok(kind) if kind.is_dir() => gather(&entry.path(), sources),
            Ok(kind)
                if kind.is_file() && entry.path().extension().is_some_and(|it| it == "lua") =>
            {
                sources.extend(read(&entry.path()));
            }
            _ => {}
        }
    }
}

/// The files under `LUA_FILES`, or else where Debian puts them, that the peg grammar takes.
pub fn sources() -> Vec<String> {
    let (folder, mut sources) =
        (std::env::var("LUA_FILES").unwrap_or("/usr/share/lua".into()), Vec::new());
    gather(folder.as_ref(), &mut sources);
    sources.retain(|source| T::lexer(source).all(|it| it.is_ok()) && block(&lex(source)).is_ok());
    if sources.is_empty() {
        eprintln!("there are no Lua files in {folder}; install some, or set LUA_FILES");
    }
    sources
}

pub fn lex(source: &str) -> Vec<T<'_>> {
    T::lexer(source).map(Result::unwrap).collect()
}

/// The sources as blocks of one file of at least this many bytes.
pub fn joined(sources: &[String], bytes: usize) -> String {
    let (mut whole, mut parts) = (String::new(), sources.iter().cycle());
    while whole.len() < bytes {
        whole += &format!("do\n{}\nend\n", parts.next().unwrap());
    }
    whole
}

pub fn rows() {
    let sources = sources();
    if sources.is_empty() {
        return;
    }
    let files: Vec<_> = sources.iter().map(|it| lex(it)).collect();
    let input = format!("{} files, {}", files.len(), megabytes(&sources.concat()));
    let peg = || files.iter().map(|it| block(it).unwrap()).collect();
    row::<Vec<_>>("Lua, with lookaheads", &input, &peg, &|| {
        files.iter().map(|it| Lua::parse(it).unwrap()).collect()
    });
    row("Lua, with a weight", &input, &peg, &|| {
        files.iter().map(|it| Weighted::parse(it).unwrap()).collect()
    });
    let whole = joined(&sources, 8_000_000);
    let (tokens, input) = (lex(&whole), format!("one file, {}", megabytes(&whole)));
    row("Lua, with lookaheads", &input, &|| block(&tokens).unwrap(), &|| {
        Lua::parse(&tokens).unwrap()
    });
    row("Lua, with a weight", &input, &|| block(&tokens).unwrap(), &|| {
        Weighted::parse(&tokens).unwrap()
    });
}
