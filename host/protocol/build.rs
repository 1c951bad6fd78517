//! Sets `cfg(captures)` where the off-air recordings are. Without it their tests show as ignored.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(captures)");
    println!("cargo::rerun-if-env-changed=TWOSLOT_CAPTURES");
    if std::env::var_os("TWOSLOT_CAPTURES").is_some() {
        println!("cargo::rustc-cfg=captures");
    }
}
