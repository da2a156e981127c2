//! The built-in course.

use std::path::Path;
use std::sync::Arc;

use ddlang::classroom::course::lessons;
use ddlang::classroom::{Cause, Marker, Points};
use ddlang::diagnostic::Code;
use ddlang::text::Lang;
use rayon::prelude::*;

use super::{assert_marks, mark};
use crate::cli::sandbox::Sandbox;

#[test]
fn each_reference_earns_full_points_and_its_typical_wrong_answer_none() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("course");
    let mut folders: Vec<_> = root
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    folders.retain(|folder| folder.is_dir());
    folders.sort();
    let lessons = lessons();
    assert!(lessons.len() >= 24);
    assert_eq!(
        lessons.len(),
        folders.len(),
        "a folder lacks its title or its topic"
    );
    lessons
        .par_iter()
        .zip(&folders)
        .for_each(|(lesson, folder)| {
            let name = lesson.name;
            let assignment = lesson
                .load()
                .unwrap_or_else(|mistake| panic!("{}", mistake.get(Lang::En)));
            let [exercise] = &assignment.exercises[..] else {
                panic!("{name} has several exercises");
            };
            let texts = exercise.hints.iter().chain(&assignment.statement);
            let translated = texts.filter(|text| text.get(Lang::En) != text.get(Lang::Es));
            assert!(
                translated.count() >= 3,
                "{name} lacks a statement or two hints"
            );

            let marker = Marker::new(Arc::new(assignment), &|| false).unwrap();
            let reference = marker.reference_mark(0).unwrap();
            let mut causes = reference.findings.iter().map(|finding| finding.cause);
            let leaks = causes.any(|cause| cause == Cause::Diagnostic(Code::Leak));
            assert!(reference.is_right() && !leaks, "{name}: {reference:#?}");
            assert!(marker.searches(0), "{name}");
            assert_marks(
                &marker,
                &[&marker.assignment.starter(Lang::Es)],
                "0 missing",
            );
            let wrong = mark(
                &marker,
                &[&std::fs::read_to_string(folder.join("wrong.dd")).unwrap()],
            );
            assert_eq!(wrong.points, Some(Points::ZERO), "{name}: {wrong:#?}");
            assert_ne!(wrong.findings[0].cause, Cause::Missing, "{name}");
        });
}

#[test]
fn the_list_reads_the_progress_of_version_1() {
    let stored = include_str!("practice-v1.json");
    let sandbox = Sandbox::with(&[(".home/ddlang/practice.json", stored)]);
    let done = sandbox.run(&["practice", "--list"]).exits(0);
    let solved: Vec<&str> = done.out.lines().filter(|line| line.contains('✓')).collect();
    assert!(
        matches!(solved[..], [only] if only.contains("selection-sort")),
        "{done}"
    );
    assert_eq!(done.out.lines().count(), 2 + lessons().len());
}
