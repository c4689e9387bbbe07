//! A file with two readings is refused, and the flag that the message names settles it.

use ps2c_data::{DateOrder, DecimalMark, Format, ReadOptions};

use crate::check::{column, plain, reads, refuses};

#[track_caller]
fn check(file: impl AsRef<[u8]>, flag: &str, settled: &[(ReadOptions, &str)]) {
    refuses(&plain(), &[(&file, flag)]);
    for (options, expected) in settled {
        reads(options, &[(&file, *expected)]);
    }
}

fn label(text: &str) -> ReadOptions {
    plain().label(column(text))
}

#[test]
fn header() {
    check(
        "0,1,2\n5,3,8\n",
        "--header",
        &[(label("none").header(true), "5 3 8"), (label("none").header(false), "0 1 2; 5 3 8")],
    );
    check(
        "400,410,420,430,440\n0.5,0.1,0.4,0.2,0.3\n",
        "--header",
        &[(plain().header(true), "0.5 0.1 0.4 0.2 0.3")],
    );
}

#[test]
fn title() {
    check(
        "Rate,100\na,0.5,1.5,0.25\na,2.5,0.5,1.5\n",
        "--skip",
        &[
            (plain().skip(1), "a=0.5 1.5 0.25; a=2.5 0.5 1.5"),
            (plain().skip(0), "Rate=100; a=0.5 1.5 0.25; a=2.5 0.5 1.5"),
        ],
    );
}

#[test]
fn label_column() {
    check(
        "1,0.5,0.1,0\n2,0.2,0.3,1\n1,0.4,0.6,1\n2,0.9,0.7,0\n",
        "--label",
        &[
            (label("first"), "1=0.5 0.1 0; 2=0.2 0.3 1; 1=0.4 0.6 1; 2=0.9 0.7 0"),
            (label("last").ignore(["1"]), "0=0.5 0.1; 1=0.2 0.3; 1=0.4 0.6; 0=0.9 0.7"),
        ],
    );
    check(
        "label,target,t0,t1\na,b,1,2\n",
        "--label",
        &[(label("Target"), "b=1 2"), (label("none"), "1 2")],
    );
    check("x,a,0.5,1.5\nx,a,2.5,0.5\n", "--label", &[(label("2"), "a=0.5 1.5; a=2.5 0.5")]);
}

#[test]
fn decimal_mark() {
    let mark = |mark| plain().decimal(mark);
    check(
        "a;999;1,001\n",
        "--decimal",
        &[(mark(DecimalMark::Point), "a=999 1001"), (mark(DecimalMark::Comma), "a=999 1.001")],
    );
    check("a;999;1.001\n", "--decimal", &[(mark(DecimalMark::Comma), "a=999 1001")]);
    check("a\t0.5\t1,001\t0.25\n", "--decimal", &[(mark(DecimalMark::Point), "a=0.5 1001 0.25")]);
}

#[test]
fn encoding() {
    for (name, text) in [("windows-1251", "Кошка"), ("gbk", "正常"), ("shift_jis", "ねこ")]
    {
        let encoding = encoding_rs::Encoding::for_label(name.as_bytes()).unwrap();
        let options = plain().encoding(name.parse::<ps2c_data::Encoding>().unwrap());
        let file = format!("{text},0.5,1.5\n");
        check(encoding.encode(&file).0, "--encoding", &[(options, &format!("{text}=0.5 1.5"))]);
    }
}

#[test]
fn time() {
    check(
        "id,date,v\np,01/02/2024,1\np,02/01/2024,2\n",
        "--date-order",
        &[
            (plain().date_order(DateOrder::Dmy), "p#2 1"),
            (plain().date_order(DateOrder::Mdy), "p#1 2"),
        ],
    );
    check(
        "id,time,v\np,23:59,1\np,00:00,2\n",
        "--time none",
        &[(plain().time(column("none")), "p#1 2")],
    );
    check(
        "id,n,v\np,2,7\np,0,5\np,1,9\n",
        "--time",
        &[(plain().time(column("n")), "p#5 9 7"), (plain().time(column("none")), "p#2 0 1/7 5 9")],
    );
}

#[test]
fn wide_or_long() {
    let format = |format| plain().format(format);
    check(
        "id,f1,f2\np,1,2\np,3,4\n",
        "--format",
        &[(format(Format::Wide), "p#1 2; p#3 4"), (format(Format::Long), "p#1 3/2 4")],
    );
    check("time,x,y\n1,5,6\n0,7,8\n", "--id", &[(format(Format::Long), "7 5/8 6")]);
    check("0.5\n1.5\n0.25\n", "--format long", &[(format(Format::Long), "0.5 1.5 0.25")]);
    check(
        "1,0,0.5\n1,1,0.1\n1,2,0.4\n2,0,0.3\n2,1,0.9\n2,2,0.2\n",
        "--format",
        &[(plain().id(column("1")).time(column("2")), "1#0.5 0.1 0.4; 2#0.3 0.9 0.2")],
    );
}

#[test]
fn a_stated_header_may_mix_names_and_numbers() {
    reads(
        &plain().header(true).label(column("none")),
        &[
            ("a,b,1\n7,8,5\n", "7 8 5"),
            ("a,b,1\n7.5,8,5\n4.5,9,2\n", "7.5 8 5; 4.5 9 2"),
            ("Pump tests\n5,9,7\n7.5,8,5\n", "7.5 8 5"),
            ("Pump,bench,3\n0,1,2\n7.5,8,5\n", "7.5 8 5"),
        ],
    );
}
