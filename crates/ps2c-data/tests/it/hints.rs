//! Labelled and unlabelled files, read for a model.

use ps2c_data::{Hints, ReadOptions};

use crate::check::{notes, plain, reads, refuses};

fn model() -> ReadOptions {
    plain().hints(Hints::new(["0", "1"], 3..=3))
}

#[test]
fn the_training_length_and_classes_find_the_label() {
    reads(
        &model(),
        &[
            ("1,5,3,8\n", "1=5 3 8"),
            ("5,3,8,1\n", "1=5 3 8"),
            ("1,5,3\n0,2,9\n", "1 5 3; 0 2 9"),
            ("0,0.5,0.25\n", "0 0.5 0.25"),
            ("0.5,0.1,0.2,0.4\n", "0.5 0.1 0.2 0.4"),
            ("7,0.1,0.2,0.4\n7,0.3,0.2,0.1\n", "7=0.1 0.2 0.4; 7=0.3 0.2 0.1"),
            ("1,0.1,0.2\n0,0.3,0.2,0.1,0.7,0.5\n", "1=0.1 0.2; 0=0.3 0.2 0.1 0.7 0.5"),
            ("p,0.1,0.2,0.4\nq,0.3,0.2,0.1\n", "p#0.1 0.2 0.4; q#0.3 0.2 0.1"),
            ("label,t0,t1,t2\n1,4,5,6\n,7,8,9\n", "4 5 6; 7 8 9"),
        ],
    );
}

#[test]
fn doubt_is_refused() {
    refuses(
        &model(),
        &[
            ("1,0,1,0\n0,1,1,1\n", "--label"),
            ("7,5,3,8\n", "--label"),
            ("1,0.5,0.1\n0,0.2,0.3\n1,0.4,0.6\n0,0.9,0.7\n1,0.8,0.1\n", "--label"),
        ],
    );
}

#[test]
fn labels_can_be_required() {
    let cases = [
        ("0.5,1.5,0.25\n", "found no labels; give --label"),
        ("label,t0,t1\na,1,2\n,3,4\n", "line 3: row 2 has no label"),
    ];
    refuses(&plain().require_labels(true), &cases);
    refuses(&model().require_labels(true), &cases);
}

#[test]
fn channels_are_matched_by_name() {
    let train = plain().read_from(&b"id,time,x,y\np,0,1,2\np,1,3,4\n"[..], "train").unwrap();
    let options = plain().hints(Hints::of(&train));
    reads(
        &options,
        &[("id,time,Y,X\np,0,2,1\np,1,4,3\n", "p#1 3/2 4"), ("y0,y1,x0,x1\n2,4,1,3\n", "1 3/2 4")],
    );
    let reversed = plain().hints(Hints::of(&train).channel_names(["y", "x"]));
    reads(&reversed, &[("id,kind,value\np,x,1\np,x,3\np,y,2\np,y,4\n", "p#2 4/1 3")]);
    refuses(
        &options,
        &[
            ("id,time,x\np,0,1\np,1,3\n", "channels `x` and the training data had `x`, `y`"),
            ("id,time,x,z\np,0,1,2\np,1,3,4\n", "--channels"),
        ],
    );
}

#[test]
fn another_name_for_a_lone_channel_is_noted() {
    notes(
        &plain().hints(Hints::new(["a"], 2..=2).channel_names(["flow"])),
        &[
            ("id,time,Flow\np,0,1\np,1,3\n", ""),
            ("id,time,load\np,0,1\np,1,3\n", "is `load`, but the training data had `flow`"),
        ],
    );
}

#[test]
fn a_file_of_just_the_models_channels_is_one_recording() {
    let trained =
        |names: &[&str]| plain().hints(Hints::new(["a"], 2..=2).channel_names(names.to_vec()));
    let options = trained(&["flow", "load"]);
    reads(
        &options,
        &[("time,Load,flow\n1,4,3\n0,2,1\n", "1 3/2 4"), ("flow,load\n1,2\n3,4\n", "1 3/2 4")],
    );
    reads(&trained(&["flow"]), &[("time,flow\n0,1\n1,3\n", "1 3")]);
    refuses(&options, &[("pump,time,flow,load\n7,0,1,2\n8,1,3,4\n", "give --id")]);
}
