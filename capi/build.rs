//! Gives the shared library the name under which `install` puts it.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let flag = match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("windows") => return,
        Ok("macos") => "-install_name,@rpath/libdyadix.0.dylib",
        _ => "-soname,libdyadix.so.0",
    };
    println!("cargo::rustc-cdylib-link-arg=-Wl,{flag}");
}
