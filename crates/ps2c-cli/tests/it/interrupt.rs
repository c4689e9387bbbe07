//! A signal during a save. No run of the command can be sure to get one at that moment, so the test
//! starts itself again, and the copy raises the signal inside the command's own guard.

#[path = "../../src/interrupt.rs"]
mod guard;

use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use signal_hook::consts::SIGINT;

use crate::sandbox::Sandbox;

#[test]
fn ctrl_c_during_a_save_ends_the_process_after_the_save() {
    if let Some(folder) = env::var_os("PS2C_INTERRUPTED_SAVE").map(PathBuf::from) {
        guard::deferred(|| {
            fs::write(folder.join(".temporary"), "new").unwrap();
            signal_hook::low_level::raise(SIGINT).unwrap();
            fs::rename(folder.join(".temporary"), folder.join("saved")).unwrap();
        });
        return;
    }
    let sandbox = Sandbox::new();
    let mut copy = Command::new(env::current_exe().unwrap());
    copy.arg("ctrl_c_during_a_save").env("PS2C_INTERRUPTED_SAVE", sandbox.path(""));
    assert_eq!(copy.output().unwrap().status.signal(), Some(SIGINT));
    assert_eq!(sandbox.files(), ["saved", "test.tsv", "train.tsv"]);
}
