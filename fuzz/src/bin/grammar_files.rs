//! Any bytes as an included file. The first chooses the format, and `~` ends the first file.
#![no_main]

const STATEMENTS: [&str; 4] = [
    r#"start ROOT; include discodop("first", "second");"#,
    r#"start S; include mcfg("first");"#,
    r#"include rustomata("first");"#,
    r#"include "first";"#,
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((format, rest)) = bytes.split_first() else { return };
    if rest.windows(7).any(|word| word == b"include") {
        return;
    }
    let (folder, mut files) = (tempfile::tempdir().unwrap(), rest.splitn(2, |&byte| byte == b'~'));
    for name in ["first", "second"] {
        std::fs::write(folder.path().join(name), files.next().unwrap_or_default()).unwrap();
    }
    let text = format!("#[lcfrs(allow_ill_nested)] {}", STATEMENTS[usize::from(format % 4)]);
    lcfrs_fuzz::explore(&lcfrs_fuzz::programs(&text, folder.path()));
});
