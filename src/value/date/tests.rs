use super::*;

fn read(text: &str, dates: Option<DateOrder>, format: Option<&str>) -> Result<String, &'static str> {
    let conventions =
        Conventions { dates, formats: format.into_iter().map(String::from).collect(), ..Conventions::default() };
    date(text, &conventions).map(|date| date.to_string()).map_err(|finding| finding.code())
}

#[test]
fn dates_with_one_reading_need_no_setting() {
    for text in [
        "Sept. 13, 1997",
        "the 13th of September 1997",
        "13/9/1997",
        "9/13/1997",
        "1997.09.13",
        "13 IX 1997",
        "1997. IX. 13.",
        "Sat 13-SEP-1997",
    ] {
        assert_eq!(read(text, None, None).as_deref(), Ok("1997-09-13"), "{text}");
    }
}

#[test]
fn times_are_brought_to_utc() {
    for text in [
        "Sun, 06 Nov 1994 20:49:00 GMT",
        "1994-11-06T21:49:00+01:00",
        "Sun Nov  6 15:49:00 EST 1994",
        "Nov 6, 1994 at 8:49 p.m.",
        "6 Nov 1994, 8.49pm",
    ] {
        assert_eq!(read(text, None, None).as_deref(), Ok("1994-11-06T20:49:00Z"), "{text}");
    }
}

#[test]
fn nothing_is_guessed() {
    for text in ["03/04/1997", "3 Apr 97", "13/04/97"] {
        assert_eq!(read(text, None, None), Err("ambiguous-date"), "{text}");
    }
    let faulty = [
        "April 1997",
        "1997",
        "30 Feb 1997",
        "Mon, 3 Apr 1997",
        "3-5 April 1997",
        "3 Apr 1997 25:00",
        "3 Apr 1997 9:00-10:30",
        "3 Apr 1997?",
        "Sep 2001-02",
        "April 1997 (2)",
        "3 Apr 1997 9:00 EST-10:30",
    ];
    for text in faulty {
        assert_eq!(read(text, None, None), Err("bad-date"), "{text}");
    }
    assert_eq!(read("9/13/1997", Some(DateOrder::DayMonthYear), None), Err("bad-date"));
}

#[test]
fn a_format_gives_the_century() {
    assert_eq!(read("3/4/25", None, Some("%m/%d/19%y")).as_deref(), Ok("1925-03-04"));
    assert_eq!(read("3/4/1925", None, Some("%m/%d/19%y")).as_deref(), Ok("1925-03-04"));
    assert_eq!(read("3/4/25", None, Some("%m/%d/%Y")), Err("bad-date"));
    assert!(check_format("%m/%d/19%y", false).is_ok());
    assert!(check_format("%m/%d/%y", false).is_err() && check_format("%B %Y", false).is_err());
}

fn read_by(text: &str, conventions: &Conventions) -> Result<String, &'static str> {
    written_date(text, conventions).map(|date| date.to_string()).map_err(|finding| finding.code())
}

fn locale(tag: &str) -> Conventions {
    let mut conventions = Conventions::default();
    conventions.set_language(Language::of(tag).unwrap().into());
    conventions
}

#[test]
fn a_locale_gives_the_names_the_ordinals_the_digits_and_the_order() {
    let cases: [(&str, &[&str]); 14] = [
        (
            "de",
            &[
                "Samstag, den 1. März 1997",
                "1. MARZ 1997",
                "01.03.1997",
                "1. Mrz. 1997",
                "1.III.1997",
                "Sa., 1. Mär. 1997",
                "March 1, 1997",
            ],
        ),
        ("fr", &["le 1er mars 1997", "sam. 1 mars 1997"]),
        ("es", &["1.º de marzo de 1997", "1 mar 1997", "1° de marzo del 1997"]),
        ("sv", &["den 1:a mars 1997"]),
        ("pl", &["1 marca 1997 r.", "1 marzec 1997"]),
        ("ru", &["1-го марта 1997 года", "1 мар. 1997 г."]),
        ("el", &["1η Μαρτίου 1997", "1 ΜΑΡΤΙΟΥ 1997"]),
        ("he", &["יום שבת, 1 במרץ 1997"]),
        ("ar-EG", &["١ مارس ١٩٩٧", "١/٣/١٩٩٧"]),
        ("ja", &["1997年3月1日土曜日", "１９９７年３月１日（土）"]),
        ("vi", &["ngày 1 tháng 3 năm 1997"]),
        ("th", &["1 มีนาคม พ.ศ. 2540", "1 มี.ค. 1997"]),
        ("en-US", &["3/1/1997", "the 1st of March 1997"]),
        ("en_GB", &["1/3/1997"]),
    ];
    for (tag, texts) in cases {
        let conventions = locale(tag);
        for text in texts {
            assert_eq!(read_by(text, &conventions).as_deref(), Ok("1997-03-01"), "{text}");
        }
    }
    assert_eq!(read_by("mar, 4 mar 1997", &locale("es")).as_deref(), Ok("1997-03-04"));
    assert_eq!(read_by("3/1/1997", &locale("en")), Err("ambiguous-date"));
    for (tag, text) in
        [("fr", "1 jui 1997"), ("es", "1 de marzo de 1997 a. C."), ("fa", "1375/12/11"), ("de", "um 1. März 1997")]
    {
        assert_eq!(read_by(text, &locale(tag)), Err("bad-date"), "{text}");
    }
    assert!(Language::of("xx").is_err() && Language::of("German").is_err());
}

#[test]
fn times_are_read_as_their_locale_writes_them() {
    let cases = [
        ("fr", "1 mars 1997 à 14h30"),
        ("fi", "1.3.1997 klo 14.30"),
        ("ko", "1997년 3월 1일 오후 2:30"),
        ("ja", "1997年3月1日 14時30分"),
        ("es-MX", "1/3/1997, 2:30 p. m."),
        ("de", "1.3.1997, 15:30 Uhr MEZ"),
        ("de", "1. März 1997, 14.30 Uhr"),
        ("nl", "1 maart 1997 om 14.30 uur"),
    ];
    for (tag, text) in cases {
        assert_eq!(read_by(text, &locale(tag)).as_deref(), Ok("1997-03-01T14:30:00Z"), "{text}");
    }
    let hours = [
        ("ja", "1997年3月1日 午後3時"),
        ("de", "1.3.1997, 15 Uhr"),
        ("fr", "1 mars 1997 à 15h"),
        ("en", "1 March 1997 3pm"),
    ];
    for (tag, text) in hours {
        assert_eq!(read_by(text, &locale(tag)).as_deref(), Ok("1997-03-01T15:00:00Z"), "{text}");
    }
}

#[test]
fn a_partial_date_is_kept_or_completed() {
    let read = |text, partial| read_by(text, &Conventions { partial: Some(partial), ..Conventions::default() });
    for text in ["Feb. 1904", "1904-02", "2/1904", "02.1904", "1904年2月"] {
        let all = [Partial::Keep, Partial::Start, Partial::End].map(|partial| read(text, partial).unwrap());
        assert_eq!(all, ["1904-02", "1904-02-01", "1904-02-29"], "{text}");
    }
    assert_eq!(read("987", Partial::Keep).as_deref(), Ok("0987"));
    assert_eq!(read("1837", Partial::End).as_deref(), Ok("1837-12-31"));
    for text in [
        "1830s",
        "c. 1837",
        "1837-",
        "-500",
        "1837–09",
        "1837-40",
        "2001-02",
        "3rd 1997",
        "1997 9:00",
        "May 97",
        ".376",
        "1902.5",
        "1902,5",
        "1902/",
        "1837 (2)",
        "1837 2",
        "1837-9",
        "(2) 1837",
    ] {
        assert!(read(text, Partial::Keep).is_err(), "{text}");
    }
}

#[test]
fn a_zone_is_known_or_settled_or_refused() {
    let read = |time: &str, zone: Option<&str>| {
        let conventions = Conventions { zone: zone.map(|name| Zone::parse(name).unwrap()), ..Conventions::default() };
        read_by(&format!("14 May 1996 {time}"), &conventions)
    };
    let cases = [
        ("13:00:00 +0100 (BST)", None),
        ("14:00 +0200 (MET DST)", None),
        ("08:00 -0400", None),
        ("14:00 CEST", None),
        ("21:00 (JST)", None),
        ("13:00 GMT+1", None),
        ("06:00 CST", None),
        ("14:00", Some("Europe/Berlin")),
        ("14:00", Some("+02:00")),
        ("12:00 GMT", Some("Europe/Berlin")),
        ("20:00 CST", Some("Asia/Shanghai")),
        ("17:30 IST", Some("Asia/Kolkata")),
        ("13:00 IST", Some("Europe/Dublin")),
    ];
    for (time, zone) in cases {
        assert_eq!(read(time, zone).as_deref(), Ok("1996-05-14T12:00:00Z"), "{time}");
    }
    assert_eq!(
        [read("12:00 IST", None), read("12:00 BST", Some("Asia/Tokyo"))],
        [Err("ambiguous-date"), Err("ambiguous-date")]
    );
    assert_eq!([read("12:00 XYZ", None), read("12:00 (XYZ)", Some("UTC"))], [Err("bad-date"), Err("bad-date")]);
    let berlin = Conventions { zone: Zone::parse("Europe/Berlin").ok(), ..Conventions::default() };
    assert_eq!(read_by("2021-10-31 02:30", &berlin), Err("ambiguous-date"));
    assert_eq!(read_by("2021-03-28 02:30", &berlin), Err("bad-date"));
    assert_eq!(read_by("2021-03-28", &berlin).as_deref(), Ok("2021-03-28"));
}

#[test]
fn a_format_goes_with_a_locale_and_a_zone() {
    let read = |text, format: &str| read_by(text, &Conventions { formats: vec![format.into()], ..locale("de") });
    assert_eq!(read("Stand: 3. März 97", "Stand: %d. %B 19%y").as_deref(), Ok("1997-03-03"));
    assert_eq!(read("3. Okt. 97, 14:30", "%d. %b. 19%y,").as_deref(), Ok("1997-10-03T14:30:00Z"));
    assert_eq!(read("19970303 1430 CET", "%Y%m%d %H%M CET").as_deref(), Ok("1997-03-03T13:30:00Z"));
    assert_eq!(read("19970303 1430 XYZ", "%Y%m%d %H%M XYZ"), Err("bad-date"));
}

#[test]
fn a_zone_that_a_format_spells_out_counts() {
    let read = |rest: &str, zone: Option<&str>| {
        let zone = zone.map(|name| Zone::parse(name).unwrap());
        let conventions =
            Conventions { formats: vec![format!("%Y-%m-%d %H:%M{rest}")], zone, ..Conventions::default() };
        read_by(&format!("2020-01-05 10:00{rest}"), &conventions).map(|moment| moment[11..16].to_owned())
    };
    let cases = [
        (" GMT+2", None, "08:00"),
        ("+00:00", Some("Europe/Berlin"), "10:00"),
        (" -0330", None, "13:30"),
        ("Z", Some("Europe/Berlin"), "10:00"),
        (" HRS", None, "10:00"),
        (" Europe/Berlin", None, "09:00"),
        (" ET", Some("America/New_York"), "15:00"),
        (" EST", Some("Australia/Brisbane"), "00:00"),
    ];
    for (rest, zone, time) in cases {
        assert_eq!(read(rest, zone).as_deref(), Ok(time), "{rest}");
    }
    assert_eq!([read(" ET", None), read(" Pacific Time", None)], [Err("bad-date"), Err("bad-date")]);
    let first = Conventions { formats: vec!["CET %Y-%m-%d %H:%M".into()], ..Conventions::default() };
    assert_eq!(read_by("CET 2020-01-05 10:00", &first).as_deref(), Ok("2020-01-05T09:00:00Z"));
}

#[test]
fn a_format_keeps_the_calendar_of_its_locale() {
    let read = |text, tag| read_by(text, &Conventions { formats: vec!["%d/%m/%Y".into()], ..locale(tag) });
    assert_eq!(read("29/02/2543", "th").as_deref(), Ok("2000-02-29"));
    assert_eq!([read("04/03/1402", "fa"), read("04/03/1445", "ar-SA")], [Err("bad-date"), Err("bad-date")]);
}

#[test]
fn no_word_that_changes_a_date_is_passed_over() {
    for text in ["1 May 2020 3:00 GMT+1 PM", "1 May 2020 10:00 EST (Australia)", "1.bis März 1871"] {
        assert_eq!(read_by(text, &locale("de")), Err("bad-date"), "{text}");
    }
    let swedish = Conventions { partial: Some(Partial::Keep), ..locale("sv") };
    assert_eq!(read_by("2010/11", &swedish), Err("ambiguous-date"));
}

#[test]
fn no_mixture_of_the_parts_of_values_panics() {
    let parts = [
        "1", "12", "97", "1997", "0", " ", " ", ".", ",", ":", "-", "/", "(", ")", "+01", "T", "März", "mar", "月",
        "١", "½", "€", "%", "UTC", "pm", "h", "é", "İ", "下午", "e", "9:30", "$", "US", "\u{301}",
    ];
    let formatted = Conventions { formats: vec!["%d. %B 19%y".into(), "é%Y %% %H:%M CET %j".into()], ..locale("de") };
    let all = [Conventions::default(), locale("es"), locale("fi"), locale("zh"), formatted];
    let all = all.map(|conventions| Conventions { partial: Some(Partial::End), ..conventions });
    let mut rng = fastrand::Rng::with_seed(7);
    let mut understood = 0;
    for round in 0..6000 {
        let text: String = (0..rng.usize(1..8)).map(|_| *rng.choice(&parts).unwrap()).collect();
        let conventions = &all[round % all.len()];
        understood += usize::from(date(&text, conventions).is_ok());
        understood += usize::from(crate::value::number(&text, conventions).is_ok());
        understood += usize::from(crate::value::duration(&text, conventions).is_ok());
    }
    assert!(understood > 100);
}
