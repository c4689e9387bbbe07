use ps2c_data::Format;

use crate::check::{column, notes, plain, reads, refuses};

#[test]
fn columns_are_found_by_their_usual_names() {
    reads(
        &plain(),
        &[
            ("id,value\np,1\np,2\nq,3\nq,5\n", "p#1 2; q#3 5"),
            ("unique_id,ds,y\np,2024-01-02,1\np,2024-01-01,2\n", "p#2 1"),
            ("series_id,t,x,y,z,class\n1,0,1,0,3,a\n1,1,4,0,6,a\n", "1#a=1 4/0 0/3 6"),
            ("id,step,ch1,ch2,y\np,0,1,2,1\np,1,3,4,1\n", "p#1=1 3/2 4"),
            ("id,time,0,1\np,0,1.5,2\np,1,3,4.5\n", "p#1.5 3/2 4.5"),
            ("id,time,T,fault\np,1,20.5,worn\np,0,21,worn\n", "p#worn=21 20.5"),
            ("subject,trial,time,v\n1,1,0,5\n1,1,1,6\n1,2,0,7\n1,2,1,8\n", "1/1#5 6; 1/2#7 8"),
            ("row_id,series_id,measurement_number,v\n0_0,0,0,5\n0_1,0,1,6\n", "0#5 6"),
            ("sensor_id,timestamp,v,label\np,0,5,a\np,1,6,\n", "p#a=5 6"),
            ("id,date,time,v\np,2024-01-02,00:10,2\np,2024-01-01,23:50,1\n", "p#1 2"),
            ("id,time,v,kind\np,0,1,a\np,1,2,a\nq,0,3,b\nq,1,4,b\n", "p#a=1 2; q#b=3 4"),
            ("id,recorded,v\np,2024-01-02,2\np,2024-01-01,1\n", "p#1 2"),
        ],
    );
}

#[test]
fn rows_may_come_in_any_order() {
    let rows = ["s2,0,1,a", "s2,9,2,a", "s2,10,3,a", "s10,0,4,b", "s10,9,,b", "s10,10,6,b"];
    for order in [[0, 1, 2, 3, 4, 5], [3, 0, 4, 1, 5, 2], [5, 1, 3, 2, 0, 4]] {
        let file = format!("id,time,v,label\n{}", order.map(|row| rows[row]).join("\n"));
        reads(&plain(), &[(file, "s2#a=1 2 3; s10#b=4 5 6")]);
    }
}

#[test]
fn a_column_may_name_each_rows_channel() {
    reads(
        &plain(),
        &[
            ("id,time,kind,value\np,0,y,5\np,0,x,1\np,1,x,2\np,2,y,7\np,2,x,3\n", "p#1 2 3/5 6 7"),
            ("case_id,dim_id,reading_id,value\n0,0,0,1\n0,0,1,2\n0,1,0,3\n0,1,1,4\n", "0#1 2/3 4"),
            ("id,channel,value\np,x,1\np,x,2\np,y,3\np,y,4\n", "p#1 2/3 4"),
        ],
    );
}

fn timed([first, second, third]: [&str; 3]) -> String {
    format!("id;time;v\np;{second};2\np;{third};3\np;{first};1\n")
}

#[test]
fn times_in_their_usual_spellings() {
    let spellings = [
        ["-1", "0.5", "1e1"],
        ["1700000000000000001", "1700000000000000002", "1700000000000000003"],
        ["2023-12-31", "2024-02-29", "2024-10-01"],
        ["2024/1/9", "2024/1/10", "2024/2/1"],
        ["2024-01-01T09:59:59.9Z", "2024-01-01 10:00", "2024-01-01T10:00:00.25"],
        ["2024-10-27T02:30:00+02:00", "2024-10-27T02:10:00+01:00", "2024-10-27 01:20 UTC"],
        ["20240131T235959", "20240201T000000", "20240201T000001"],
        ["31/12/2023", "02/01/2024", "01/02/2024"],
        ["12/31/2023", "1/2/2024", "2/1/2024"],
        ["01/02/2024", "01/03/2024", "01/04/2024"],
        ["02.01.2024", "01.02.2024", "01.03.2024"],
        ["31 Dec 2023", "2-Jan-24", "February 1st, 2024"],
        ["Sun Dec 31 10:00:00 2023", "Mon, 01 Jan 2024 09:00:00 GMT", "Apr 2024"],
        ["1/13/2024 12:30 AM", "1/13/2024 9:00 AM", "1/13/2024 12:15 PM"],
        ["9:59:59", "10:00:00", "10:00:00,5"],
        ["0 days 23:00:00", "2 days 01:00:00", "10 days 00:00:00"],
        ["2023Q4", "2024-02", "2024Q2"],
    ];
    reads(&plain(), &spellings.map(|times| (timed(times), "p#1 2 3")));
}

#[test]
fn options_name_the_columns() {
    let file = "pump,n,a,b,c,worn\n7,1,1,2,3,1\n7,0,4,5,6,1\n";
    let options = plain().id(column("PUMP")).time(column("n")).label(column("last"));
    reads(&options, &[(file, "7#1=4 1/5 2/6 3")]);
    reads(&options.clone().channels(["c", "a"]), &[(file, "7#1=6 3/4 1")]);
    reads(&options.clone().ignore(["b"]), &[(file, "7#1=4 1/6 3")]);
    reads(&options.clone().channels(["c", "C*", "*a*"]), &[(file, "7#1=6 3/4 1")]);
    reads(&options.clone().ignore(["b*"]), &[(file, "7#1=4 1/6 3")]);
    refuses(&options.clone().ignore(["d*"]), &[(file, "--ignore names no column: got `d*`")]);
    refuses(&options.clone().channels(["d"]), &[(file, "--channels names no column: got `d`")]);
    refuses(&options.ignore(["n"]), &[(file, "`n` two roles")]);
}

#[test]
fn contradictions_are_refused() {
    refuses(
        &plain(),
        &[
            (
                "id,time,v,label\np,0,1,a\np,1,2,b\n".into(),
                "line 3: series `p` has both the labels",
            ),
            (
                "id,time,v\np,0,1\np,1,2\np,1.0,3\n".into(),
                "line 4: series `p` has two rows with this time",
            ),
            ("id,time,v\np,0,1\np,1,2\n,2,3\n".into(), "line 4: column 1 is empty"),
            ("id,time,v\np,0,1\np,1,2\np,2\n".into(), "line 4: the file has 3 columns"),
            ("id,time,v\np,0,1\np,1,inf\n".into(), "line 3: series `p` holds an infinite value"),
            ("id,time,v\np,0,1\np,1,2\nq,0,NA\n".into(), "line 4: row 2 has no values"),
            ("id,time,v,w\np,0,1,2 V\np,1,2,3 V\n".into(), "`2 V` in column 4 is not a number"),
            (timed(["1", "2024-01-01", "2024-01-02"]), "line 4: the times mix"),
            (timed(["2023-02-29", "2024-01-01", "2024-01-02"]), "`2023-02-29` is not"),
            (timed(["13/01/2024", "01/14/2024", "01/15/2024"]), "--date-order"),
        ],
    );
}

#[test]
fn a_gap_in_the_first_row_is_not_a_row_of_units() {
    let file =
        |first| format!("id,time,v,label\n{first}\np,2024-01-26,2,worn\np,2024-01-27,3,worn\n");
    reads(&plain(), &[(file("p,2024-01-25,,worn"), "p#worn=2 2 3")]);
    reads(&plain(), &[(file(",day,mm,"), "p#worn=2 3")]);
    refuses(&plain(), &[(file(",when,how far,"), "units")]);
}

#[test]
fn accents_are_the_same_composed_or_not() {
    reads(&plain(), &[("id,time,v,label\np,0,1,Café\np,1,2,Cafe\u{301}\n", "p#Café=1 2")]);
}

#[test]
fn a_table_without_ids_can_be_one_series() {
    let (lone, long) = (",0\n0,5.5\n1,6\n2,4\n", plain().format(Format::Long));
    refuses(&plain(), &[(lone, "give --format long if the file is one series")]);
    reads(&long, &[(lone, "5.5 6 4")]);
    reads(&plain().id(column("none")), &[("time,v\n1,6\n0,5\n", "5 6")]);
    refuses(&long, &[("time,v,label\n0,5,a\n1,6,b\n", "the series has both the labels")]);
}

#[test]
fn likely_misreadings_are_noted() {
    notes(
        &plain(),
        &[
            ("id,t,v,code,label\np,0,1,7,a\np,1,2,7,a\nq,0,3,8,b\nq,1,5,8,b\n", "series: `code`;"),
            ("id,t,v,w,label\np,0,1,7,a\np,1,2,7,a\nq,0,3,8,b\nq,1,5,9,b\n", ""),
            ("flow,load,label\n0.5,1.5,a\n0.7,1.1,b\n", "each row is read as a series of 2"),
            ("t0,t1,t2,label\n0.5,1.5,2,a\n0.7,1.1,2,b\n", ""),
        ],
    );
}

#[test]
fn rows_far_down_a_file_keep_their_places_and_their_line_numbers() {
    let file = |odd: &str| {
        let row = |t: usize| format!("{}p,{t},{t}\n", if t == 700 { odd } else { "" });
        format!("id,time,v\n{}", String::from_iter((0..1000).map(row)))
    };
    let values = Vec::from_iter((0..1000).map(|t| t.to_string())).join(" ");
    reads(&plain(), &[(file(""), &*format!("p#{values}")), (file(",,\n"), &format!("p#{values}"))]);
    refuses(&plain(), &[(file("p,0.5,oops\n"), "line 702")]);
}
