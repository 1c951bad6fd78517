//! The real SoapySDR library, with a module of the test's own and no other.

use std::fs;

use serde_json::json;
use twoslot_channel::Iq;

use super::{call, converted, expected, words};
use crate::support::{Folder, Run};

#[test]
fn module_is_listed_set_up_and_read_and_its_faults_are_named() {
    let folder = Folder::new();
    fs::create_dir(folder.path("modules")).unwrap();
    let module = folder.compile(
        "c++",
        "player.cpp",
        include_str!("soapy_module.cpp"),
        &["-lSoapySDR"],
    );
    fs::rename(module, folder.path("modules/player.so")).unwrap();
    folder.write_cf32(
        "air.cf32",
        &[
            vec![Iq::ZERO; 2000],
            converted(&call(&folder), 240_000, 12_500.0),
        ]
        .concat(),
    );
    let run = |line: &str| {
        let mut command = folder.command(line);
        Run::of(
            command
                .env("SOAPY_SDR_ROOT", folder.path("none"))
                .env("SOAPY_SDR_PLUGIN_PATH", folder.path("modules")),
        )
    };
    let input = "soapy:driver=player,serial=7";
    assert!(
        run("devices --json")
            .events()
            .contains(&json!({"input": input, "description": "A player"}))
    );

    let heard = run(&format!(
        "rx {input} --center 851M --freq 851.0125M --gain 21 --ppm 2 --bias-tee --reconnect 0 --json"
    ));
    assert!(
        heard.stderr.contains("dropped 0.25 s") && heard.stderr.contains("STREAM_ERROR"),
        "{}",
        heard.stderr
    );
    assert_eq!(words(&heard.events()), expected(&folder));
    assert_eq!(
        folder.read("settings.txt"),
        b"rate 240000\nfrequency 850998298\ngain 21\nbias 1\n"
    );

    for (rest, cause) in [
        (
            "player --freq 851M --rate 2.4M",
            "these rates: 240000, 6000000",
        ),
        ("player --freq 3G", "out of range"),
        ("absent --freq 851M", "soapysdr-module"),
    ] {
        let run = run(&format!("rx soapy:driver={rest}"));
        assert!(
            matches!(run.code, Some(1 | 2)) && run.stderr.contains(cause),
            "{rest}: {}",
            run.stderr
        );
    }
}
