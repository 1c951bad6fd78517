//! Talkgroup lists.

use serde_json::{Value, json};

use super::records::files;
use super::{SMALL, WIDE, recorded};
use crate::support::{Folder, pick};

/// A folder with only the control channel, which is quick to follow.
fn control_channel() -> Folder {
    let (folder, _) = recorded(SMALL);
    folder.succeed(&format!(
        "rx air.cf32 {WIDE} --freq 851.0125M --mode p25p1 --sigmf control"
    ));
    folder
}

const FOLLOW: &str = "p25 follow control.sigmf-data --talkgroups list.csv";

fn names(folder: &Folder, list: impl AsRef<[u8]>) -> Value {
    folder.write("list.csv", list);
    pick(&folder.events(FOLLOW), "call_start", &["group", "name"]).into()
}

#[test]
fn lists_read_the_same_however_they_were_saved() {
    let folder = control_channel();
    let plain = "Decimal,Hex,Alpha Tag,Mode,Description,Tag,Category\n100,064,\"Fire, Süd\",T,Fire,Fire,County\n200,0c8,,TE,Roads,,\n";
    let utf16 = [0xFF, 0xFE]
        .into_iter()
        .chain(plain.encode_utf16().flat_map(u16::to_le_bytes));
    for list in [
        plain.into(),
        format!("\u{FEFF}{}", plain.replace('\n', "\r\n")).into_bytes(),
        utf16.collect(),
        plain.chars().map(|c| c as u8).collect(),
        "County talkgroups\n\nMODE;description; DECIMAL ;ALPHA TAG\n;;;\n# a remark\nT;;100.0;Fire, Süd\n\nT;Roads;200".into(),
        "DEC\tMode\tName\n100\tA\tFire, Süd\n200\tDE\tRoads\n".as_bytes().to_vec(),
    ] {
        assert_eq!(names(&folder, list), json!([[100, "Fire, Süd"], [200, "Roads"], [300, null]]));
    }
}

#[test]
fn a_negative_priority_or_mode_b_locks_a_group_out() {
    let list = "Decimal,Mode,Description,Priority\n100,T,,-1\n200,B,,\n300,D,Buses,2\n";
    assert_eq!(names(&control_channel(), list), json!([[300, "Buses"]]));
}

#[test]
fn a_faulty_list_is_refused_with_its_line_and_cause() {
    let folder = Folder::new();
    for (list, cause) in [
        (
            "RFSS,Site Dec,Site Hex,Site NAC,Description,Frequencies\n1,1,1,293,Hill,851.0125c\n",
            "line 1: this is a list of sites",
        ),
        (
            "Decimal,Tag\n#N/A,Fire\n",
            "line 2: #N/A is a spreadsheet's error",
        ),
        ("100,064,Fire\n", "line 1: there is no header"),
        (
            "Decimal,Alpha Tag\n\n100,Fire\n\n0x64,Fire\n",
            "line 5: \"0x64\" is not a talkgroup",
        ),
        (
            "Title\nDecimal,Alpha Tag\n70000,Fire",
            "line 3: \"70000\" is not a talkgroup",
        ),
        (
            "Decimal,Priority\n100,high\n",
            "line 2: \"high\" is not a priority",
        ),
        (
            "Decimal,Alpha Tag\n100,Fire, north\n",
            "line 2: the row has more than",
        ),
        (
            "Decimal,Alpha Tag\n100,\"Fire\n200,Roads\n",
            "line 2: a quote is not closed",
        ),
    ] {
        folder.write("list.csv", list);
        folder.fail(FOLLOW, 1, &format!("list.csv: {cause}"));
    }
}

#[test]
fn names_stay_text() {
    let folder = control_channel();
    folder.write("list.csv", "Decimal,Alpha Tag,Category\n100,\x1b[2J\u{9b}H\x07Fire,x;=1+1\n200,../../../up,\n300,=1+1,@SUM(A1)\n");
    for form in ["", "--json", "--view"] {
        let shown = folder.succeed(&format!("{FOLLOW} {form}")).stdout;
        assert!(
            shown.contains("[2J H Fire") && !shown.contains(|c: char| c.is_control() && c != '\n')
        );
    }
    let before = files(&folder.path(".")).len();
    folder.succeed(&format!(
        "{FOLLOW} --out deep/down/calls --start 1970-01-01T00:00:00Z"
    ));
    assert_eq!(
        files(&folder.path(".")).len(),
        before + files(&folder.path("deep/down/calls")).len()
    );
    let written = folder.read("deep/down/calls/p25/talkgroups-0.csv");
    let text = String::from_utf8_lossy(&written);
    assert!(
        text.contains("300,12c,'=1+1,D,,,'@SUM(A1),") && !text.contains(';'),
        "{text}"
    );
    assert_eq!(
        names(&folder, written)[2],
        json!([300, "=1+1"]),
        "it can be read back"
    );
    folder.fail(
        &format!("{FOLLOW} --out calls --name ../up"),
        2,
        "letters, digits",
    );
}
