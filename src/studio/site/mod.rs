//! One table of the records of all a wrapper's pages, the odd pages first.

mod oddity;
mod reading;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use self::oddity::{Norm, Oddity, Profile};
use self::reading::{Reading, Row};
use super::Studio;
use super::jobs::{self, Log, Product, Target};
use super::reply::Reply;
use crate::check::Checker;
use crate::diagnostic::{Error, Observer};
use crate::model::Claims;
use crate::pipeline::settings::Settings;
use crate::pipeline::sink::Sink;
use crate::pipeline::walk::{Visit, VisitReport};

/// Beyond this many rows, each further page has only its first one listed. All are counted.
const MOST_ROWS: usize = 100_000;

/// A wrapper's number and one of its parts: records that should be alike.
type RecordKind = (usize, usize);

/// How often a key is given.
struct KeyUse {
    records: usize,
    first_page: usize,
    is_on_several_pages: bool,
}

struct SiteSink<'c, 'w> {
    checker: &'c mut Checker<'w>,
    site: Site,
}

#[derive(Default)]
struct Site {
    pages: Vec<Reading>,
    rows: usize,
    keys: FxHashMap<Arc<str>, KeyUse>,
}

pub fn site(studio: &Studio, target: Target) -> Reply {
    jobs::start(studio, target, survey)
}

fn survey(target: &Target, settings: &Settings, log: &mut Log) -> Result<Product, Error> {
    let wrappers = target.load(settings, Some(&settings.catalog()?))?;
    let walk = target.walk(settings, &wrappers, log)?;
    let mut checker = settings.checker(&wrappers, log)?;
    let needs_claims = checker.needs_claims();
    let work = |visit: &Visit<'_>, bytes, report: &mut VisitReport| {
        let mut readings = Vec::new();
        let claims = visit.read_each(bytes, report, |reader, bytes, report| {
            // A page that fails has its row too.
            let mut reading = Reading::new(reader);
            let claims = visit.open(reader, bytes).and_then(|opened| reading.read(reader.wrapper, &opened, report));
            readings.extend((!reader.is_repeat).then_some(reading));
            claims
        });
        Some((readings, if needs_claims { visit.new_results(claims) } else { Vec::new() }))
    };
    let mut sink = SiteSink { checker: &mut checker, site: Site::default() };
    let summary = walk.run(work, &mut sink, log)?;
    let site = sink.site;
    if !summary.is_stopped {
        checker.finish(log)?;
    }
    let mut answer = site.table(log);
    answer["records"] = summary.records.into();
    answer["rejected"] = summary.rejected.into();
    answer["unreadable"] = summary.unreadable.into();
    Ok(Product { answer, file: None })
}

impl Sink for SiteSink<'_, '_> {
    type Product = (Vec<Reading>, Vec<Claims>);

    fn accept(&mut self, _: &Visit<'_>, (readings, claims): Self::Product, _: &mut dyn Observer) -> Result<(), Error> {
        claims.iter().for_each(|claims| self.checker.add(claims));
        readings.into_iter().for_each(|reading| self.site.add(reading));
        Ok(())
    }
}

impl Site {
    fn add(&mut self, mut reading: Reading) {
        let page = self.pages.len();
        for key in reading.rows.iter().filter_map(|row| row.key.as_ref()) {
            let unused = KeyUse { records: 0, first_page: page, is_on_several_pages: false };
            let used = self.keys.entry(Arc::clone(key)).or_insert(unused);
            used.records += 1;
            used.is_on_several_pages |= used.first_page != page;
        }
        reading.rows.truncate(MOST_ROWS.saturating_sub(self.rows).max(1));
        reading.rows.shrink_to_fit();
        self.rows += reading.rows.len();
        self.pages.push(reading);
    }

    fn norms(&self) -> IndexMap<RecordKind, Norm> {
        let mut profiles: IndexMap<RecordKind, Vec<&Profile>> = IndexMap::new();
        for page in &self.pages {
            for (part, profile) in page.profiles.iter().enumerate() {
                profiles.entry((page.wrapper, part)).or_default().push(profile);
            }
        }
        profiles.into_iter().map(|(kind, profiles)| (kind, Norm::of(&profiles))).collect()
    }

    fn table(&self, log: &Log) -> Value {
        let norms = self.norms();
        let columns: IndexSet<&str> = norms.values().flat_map(Norm::fields).collect();
        let mut pages: Vec<(Vec<Oddity>, &Reading)> =
            self.pages.iter().map(|page| (oddity::of_page(page, &norms, log), page)).collect();
        pages.sort_by_key(|(oddities, _)| (oddities.is_empty(), oddities.first().map(|oddity| oddity.sign)));
        let page = |(oddities, page): &(Vec<Oddity>, &Reading)| {
            let mut listed = json!({
                "name": page.name,
                "wrapper": page.wrapper_name,
                "odd": Vec::from_iter(oddities.iter().map(|oddity| &oddity.text)),
                "passed": page.passed_over,
                "unlisted": page.found - page.rows.len(),
            });
            listed["rows"] =
                page.rows.iter().map(|row| self.row(row, &columns, &norms[&(page.wrapper, row.part)])).collect();
            listed
        };
        let fill = |name: &&str| {
            let fills = norms.values().filter_map(|norm| norm.fill(name));
            let (filled, records) = fills.fold((0, 0), |sum, fill| (sum.0 + fill.filled, sum.1 + fill.records));
            json!({"name": name, "filled": filled, "records": records})
        };
        let shared = || self.keys.values().filter(|used| used.records > 1);
        let mut table = json!({
            "columns": Value::from_iter(columns.iter().map(fill)),
            "shared": {
                "keys": shared().count(),
                "records": shared().map(|used| used.records).sum::<usize>(),
                "acrossPages": shared().filter(|used| used.is_on_several_pages).count(),
            },
        });
        table["pages"] = pages.iter().map(page).collect();
        table
    }

    /// A cell is `null` where records of this kind have no such field.
    fn row(&self, row: &Row, columns: &IndexSet<&str>, norm: &Norm) -> Value {
        let cell = |name: &&str| row.cell(name).or_else(|| norm.fill(name).map(|_| ""));
        json!({
            "line": row.line,
            "start": row.units[0],
            "end": row.units[1],
            "refusal": row.refusal,
            "sharedKey": row.key.as_deref().filter(|key| self.keys[*key].records > 1),
            "cells": Vec::from_iter(columns.iter().map(cell)),
        })
    }
}
