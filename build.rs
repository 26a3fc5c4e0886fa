//! Generates the C header into `OUT_DIR`. `make header` refreshes the committed copy from it.

use std::env;
use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
    config.cpp_compat = true;
    config.sys_includes.push("stdint.h".into());
    config.export.item_types.push(cbindgen::ItemType::Constants);
    cbindgen::Builder::new()
        .with_config(config)
        .with_src("src/ffi/mod.rs")
        .generate()?
        .write_to_file(Path::new(&env::var("OUT_DIR")?).join("cooper.h"));

    // The tests ask `cc` for a compiler, and outside a build script it must be told the target.
    println!("cargo::rustc-env=COOPER_TARGET={}", env::var("TARGET")?);
    Ok(())
}
