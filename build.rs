//! Generates the C header into `OUT_DIR`, when the feature `capi` is on.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "capi")]
    header::generate()?;
    Ok(())
}

#[cfg(feature = "capi")]
mod header {
    use std::error::Error;
    use std::path::PathBuf;
    use std::{env, fs};

    /// The checked pointers of `src/capi/boundary`, and the raw pointers that they are to C.
    /// Left alone, cbindgen would give each use of them a typedef with a mangled name.
    const PLAIN: [(&str, &str); 2] =
        [("ErrorOut", "*mut *mut odbridge_error"), ("Text", "*const c_char")];
    const GENERIC: [(&str, &str); 4] =
        [("Handle", "*mut "), ("ConstHandle", "*const "), ("Out", "*mut "), ("In", "*const ")];

    const ANSWERS: &str = "src/jdbc/database_meta_data/table.rs";

    pub fn generate() -> Result<(), Box<dyn Error>> {
        println!("cargo::rerun-if-changed=cbindgen.toml");
        println!("cargo::rerun-if-changed=src/capi");
        println!("cargo::rerun-if-changed={ANSWERS}");
        let mut files = Vec::new();
        for entry in fs::read_dir("src/capi")? {
            files.push(entry?.path());
        }
        files.retain(|path| path.extension().is_some_and(|end| end == "rs"));
        files.retain(|path| !path.ends_with("mod.rs"));
        files.sort();

        let mut declarations = String::new();
        for file in files {
            let mut in_signature = false;
            for line in fs::read_to_string(file)?.lines().filter(|line| !line.starts_with("//!")) {
                in_signature |= line.contains("extern \"C\" fn odbridge_")
                    || line.starts_with("pub type odbridge_");
                declarations += &if in_signature { with_raw_pointers(line) } else { line.into() };
                declarations.push('\n');
                in_signature &= !line.ends_with(['{', ';']);
            }
        }

        declarations += &meta_data_keys(&fs::read_to_string(ANSWERS)?);

        let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
        fs::write(out.join("declarations.rs"), declarations)?;
        let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
        config.after_includes.get_or_insert_default().insert_str(0, &version_macros()?);
        cbindgen::Builder::new()
            .with_config(config)
            .with_src(out.join("declarations.rs"))
            .generate()?
            .write_to_file(out.join("odbridge.h"));
        Ok(())
    }

    fn version_macros() -> Result<String, Box<dyn Error>> {
        let mut macros =
            format!("\n#define ODBRIDGE_VERSION {:?}\n", env::var("CARGO_PKG_VERSION")?);
        let mut number = 0;
        for part in ["MAJOR", "MINOR", "PATCH"] {
            let value: i32 = env::var(format!("CARGO_PKG_VERSION_{part}"))?.parse()?;
            macros += &format!("#define ODBRIDGE_VERSION_{part} {value}\n");
            number = number * 1000 + value;
        }
        println!("cargo::rustc-env=ODBRIDGE_VERSION_NUMBER={number}");
        macros +=
            "/* A million times the major version, a thousand times the minor, and the patch. */\n";
        Ok(macros + &format!("#define ODBRIDGE_VERSION_NUMBER {number}\n"))
    }

    /// A constant for each row of the table, marked with the getter that takes it.
    fn meta_data_keys(table: &str) -> String {
        let (mut constants, mut getter, mut doc) = (String::new(), "", String::new());
        for line in table.lines().map(str::trim) {
            let mut words = line.split([' ', '(', ':']);
            match (words.next().unwrap_or_default(), words.next().unwrap_or_default()) {
                ("///", _) => doc += &line["///".len()..],
                (group, "{") => getter = group,
                (key, name) if key.parse::<i32>().is_ok() => {
                    let name = name.trim_start_matches("get_").to_uppercase();
                    constants += &format!("/// [{getter}]{}\n", std::mem::take(&mut doc));
                    constants += &format!("pub const ODBRIDGE_META_{name}: i32 = {key};\n");
                }
                _ => {}
            }
        }
        constants
    }

    fn with_raw_pointers(signature: &str) -> String {
        let is_break = |c: char| !c.is_alphanumeric() && c != '_';
        let mut raw = String::new();
        let mut open = 0;
        for piece in signature.split_inclusive(is_break) {
            let word = piece.trim_end_matches(is_break);
            let mut end = &piece[word.len()..];
            let find = |table: &[(&str, &'static str)]| {
                table.iter().find(|(name, _)| *name == word).map(|(_, pointer)| *pointer)
            };
            if let (Some(pointer), "<") = (find(&GENERIC), end) {
                open += 1;
                raw += pointer;
                continue;
            }
            if end == ">" && open > 0 {
                open -= 1;
                end = "";
            }
            raw += find(&PLAIN).unwrap_or(word);
            raw += end;
        }
        raw
    }
}
