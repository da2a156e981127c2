//! The fields of `ddlang grade --format json`.

use serde_json::{Value, json};

use super::Row;
use crate::classroom::{Assignment, Finding, Points, Subject};
use crate::text::Lang;

pub fn assignment(assignment: &Assignment, lang: Lang) -> Value {
    let mut exercises = Vec::new();
    for exercise in &assignment.exercises {
        let kind = match exercise.subject {
            Subject::Routine(_) => "routine",
            Subject::Implementation(_) => "implements",
        };
        exercises.push(json!({
            "name": exercise.name,
            kind: exercise.subject.name(),
            "points": exercise.points.as_number(),
        }));
    }
    json!({
        "title": assignment.title.get(lang),
        "maximum": assignment.maximum().as_number(),
        "exercises": exercises,
    })
}

pub fn student(row: Row, lang: Lang) -> Value {
    let mut exercises = Vec::new();
    for (exercise, mark) in row.exercises() {
        exercises.push(json!({
            "name": exercise.name,
            "points": mark.points.map(Points::as_number),
            "findings": findings(&mark.findings, lang),
        }));
    }
    json!({
        "student": row.student.name,
        "id": row.student.id,
        "total": row.marks.total().as_number(),
        "review": row.reasons_for_review(lang),
        "feedback": format!("feedback/{}.md", row.student.file_stem),
        "findings": findings(&row.marks.remarks, lang),
        "exercises": exercises,
    })
}

pub fn findings(findings: &[Finding], lang: Lang) -> Value {
    let one = |finding: &Finding| {
        let example = finding.counterexample.as_ref();
        let place = finding.place.as_ref();
        json!({
            "weight": finding.weight.name(),
            "code": finding.cause.name(),
            "message": finding.message.get(lang),
            "detail": finding.detail.as_ref().map(|detail| detail.get(lang)),
            "call": example.map(|example| &example.call),
            "got": example.and_then(|example| example.got.as_ref()),
            "expected": example.and_then(|example| example.expected.as_ref()),
            "file": place.map(|place| &place.file),
            "line": place.map(|place| place.line),
        })
    };
    findings.iter().map(one).collect()
}
