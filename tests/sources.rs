//! Files that other programs wrote. Each file in `fixtures/sources` and `fixtures/archives` is named after its writer.

mod support;

use support::{Folder, rows};

const TABLE: &str = "wrapper: 1\nrecords: {table: auto}\n";

fn extract(wrapper: &str, files: &str) -> support::Outcome {
    let folder = Folder::checkout();
    folder.write("w.yaml", wrapper);
    folder.write("staff.csv", STAFF);
    folder.sh(&format!("shod extract w.yaml {files}"))
}

const STAFF: &str = "Staff,,,,\n,,,,\nUnit,Name,Hired,Pay,Start\nNorth,Zoë Rook,1997-03-04,1.234,09:30:00\n\
    North,Ada Quill,1998-01-02T13:05:00,0.3,\nSouth,Ned Fenn,soon,3,36:00:00\n";

#[test]
fn a_sheet_gives_what_its_csv_file_gives() {
    let fields = ["Unit", "Name", "Hired", "Pay", "Start"].map(|name| format!("{name}: {{column: {name}}}")).join(", ");
    let wrapper = format!("wrapper: 1\nrecords: {{sheet: staff LIST}}\nfields: {{{fields}}}");
    let wanted = extract(&wrapper, "staff.csv").is(0, &["3 records"]).out;
    for kind in ["xlsx", "xls", "ods"] {
        assert_eq!(extract(&wrapper, &format!("fixtures/sources/libreoffice.{kind}")).is(0, &[]).out, wanted, "{kind}");
    }
    let uncomputed = extract(&wrapper, "- < fixtures/sources/openpyxl.xlsx").is(0, &["no-result", "#Staff list:6:4"]);
    assert_eq!(uncomputed.out, wanted.replace(",3,", ",,"));
}

#[test]
fn a_finding_leads_to_the_sheet_and_the_cell() {
    let wrapper = "wrapper: 1\nrecords: {sheet: 2}\nfields: {seats: {column: Seats, type: number}}";
    extract(wrapper, "fixtures/sources/libreoffice.xls --source").is(1, &["xls#1999,2,12", "xls#1999:3:2", "cell B3"]);
    extract(&wrapper.replace('2', "Staf list"), "fixtures/sources/libreoffice.ods")
        .is(1, &["did you mean `Staff list`"]);
}

#[test]
fn a_hidden_sheet_is_read_only_by_its_name_and_a_number_is_in_no_language() {
    let fields = "locale: de\nfields: {name: {column: Name}, pay: {column: Pay, type: number, optional: true}}";
    let shown = extract(&format!("{TABLE}{fields}"), "fixtures/sources/libreoffice.xlsx").is(0, &["Zoë Rook,1.234"]);
    assert!(!shown.out.contains("Ghost"));
    extract("wrapper: 1\nrecords: {sheet: Old}", "fixtures/sources/libreoffice.xlsx").is(0, &["Ghost,1"]);
}

#[test]
fn a_workbook_is_inspected_and_learnt() {
    let folder = Folder::checkout();
    let book = "fixtures/sources/libreoffice.ods";
    folder.sh(&format!("shod inspect {book}")).is(0, &["{sheet: Staff list}", "{sheet: '1999'}"]);
    folder.write("examples.csv", "room\nB2\n");
    folder
        .sh(&format!("shod learn {book} --examples examples.csv -o a.yaml && shod extract a.yaml"))
        .is(0, &["room\nB1\nB2\n"]);
    folder.sh(&format!("shod learn {book} -o b.yaml && shod extract b.yaml")).is(0, &["unit,name,hired", "3 records"]);
}

#[test]
fn a_workbook_that_repeats_a_cell_past_the_limit_is_refused() {
    let folder = Folder::new();
    folder.write("w.yaml", TABLE);
    let make = r#"import zipfile
with zipfile.ZipFile("a.ods", "w") as z:
    z.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    z.writestr("content.xml", '<table:table table:name="a"><table:table-row table:number-rows-repeated="9000">'
        '<table:table-cell table:number-columns-repeated="9000" office:value="1"/></table:table-row></table:table>')"#;
    folder.write("make.py", make);
    folder.sh("python3 make.py && shod extract w.yaml a.ods").is(1, &["error[limit]"]);
}

#[test]
fn the_archives_of_other_programs_give_their_pages() {
    for archive in ["py-wacz.wacz", "dictionary.warc.zst"] {
        let files = format!("fixtures/archives/warcio-revisit.warc.gz fixtures/archives/{archive} --source");
        let pages = "http://n.example/a,1,Ida,1\nhttp://n.example/z,1,Zed,1\nhttp://n.example/b,1,Ida,1\n";
        extract(TABLE, &files).is(0, &[pages, "2 other files passed over"]);
    }
    let saved = rows(&extract(TABLE, "fixtures/archives/chromium.mhtml").is(0, &[]).out);
    assert!(saved[1..].iter().map(|row| row[0].clone()).eq((0..40).map(|number| format!("Zoë {number}"))));
}
