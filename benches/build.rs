//! Generates the lalrpop peer, and looks for the shared data.

fn main() {
    lalrpop::Configuration::new()
        .emit_rerun_directives(true)
        .process()
        .expect("the lalrpop grammar is sound");
    println!("cargo::rustc-check-cfg=cfg(shared_data)");
    if std::path::Path::new("../../shared/data").exists() {
        println!("cargo::rerun-if-changed=../../shared/data");
        println!("cargo::rustc-cfg=shared_data");
    }
}
