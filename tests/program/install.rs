//! Installation as a user does it, from a git URL.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Output};

fn succeed(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    output
}

/// Commits the working tree to a new repository. The same tree gives the same commit, so that
/// cargo can use its last build.
fn publish(repository: &Path) {
    let _ = fs::remove_dir_all(repository);
    succeed(Command::new("git").args(["init", "--bare"]).arg(repository));
    for line in [
        "add --all",
        "-c commit.gpgsign=false commit --no-verify --message=tree",
    ] {
        let mut git = Command::new("git");
        git.env("GIT_DIR", repository)
            .env("GIT_WORK_TREE", ".")
            .env_remove("GIT_INDEX_FILE");
        for role in ["AUTHOR", "COMMITTER"] {
            for (key, value) in [
                ("NAME", "test"),
                ("EMAIL", "test@localhost"),
                ("DATE", "2001-01-01T00:00:00Z"),
            ] {
                git.env(format!("GIT_{role}_{key}"), value);
            }
        }
        succeed(
            git.args(line.split(' '))
                .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/..")),
        );
    }
}

#[test]
#[ignore = "builds the program anew; `make install-test` runs it"]
fn program_installed_from_git_decodes_a_signal_in_an_empty_folder() {
    let kept = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (root, work) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    publish(&kept.join("twoslot.git"));

    // Tools that an installation must do without.
    let absent = kept.join("absent");
    fs::create_dir_all(&absent).unwrap();
    for tool in ["verilator", "c++", "g++", "make", "cmake", "python3"] {
        fs::write(absent.join(tool), "#!/bin/sh\nexit 127\n").unwrap();
        fs::set_permissions(absent.join(tool), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "install",
        "--locked",
        "--debug",
        "twoslot",
        "--git",
        &format!("file://{}/twoslot.git", kept.display()),
    ]);
    cargo
        .arg("--root")
        .arg(root.path())
        .arg("--target-dir")
        .arg(kept.join("install"));
    cargo.env(
        "PATH",
        format!("{}:{}", absent.display(), std::env::var("PATH").unwrap()),
    );
    // Optimizing would take minutes, and prove no more.
    succeed(
        cargo
            .envs(["OPT_LEVEL", "DEBUG"].map(|key| (format!("CARGO_PROFILE_DEV_{key}"), "0")))
            .current_dir(&work),
    );

    let twoslot = |line: &str| {
        let mut command = Command::new(root.path().join("bin/twoslot"));
        command.args(line.split(' ')).current_dir(&work).env_clear();
        command
    };
    succeed(&mut twoslot(
        "tx p25p2 --call group=100,source=7001 -o call.sigmf-data",
    ));
    let heard = succeed(&mut twoslot("rx call.sigmf-data")).stdout;
    assert!(String::from_utf8_lossy(&heard).contains("call start: group 100, source 7001"));
    let refusal = twoslot("rx call.sigmf-data --device sim").output().unwrap();
    assert!(
        !refusal.status.success()
            && String::from_utf8_lossy(&refusal.stderr).contains("--features sim")
    );
}
