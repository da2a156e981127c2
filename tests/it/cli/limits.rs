//! Past a limit there is a clear refusal, never a crash or a hang.

use super::sandbox::{BINARY, Done, Sandbox, finish};

const MANY: usize = 100_000;

/// Runs a command on `a.dd` in 2 GiB of address space.
fn capped(command: &str, source: impl AsRef<[u8]>) -> Done {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("a.dd", source);
    let script = format!("ulimit -v {}; exec \"$0\" {command}", 2 << 20);
    finish(sandbox.command("sh").args(["-c", &script, BINARY]), b"")
}

#[track_caller]
fn assert_refused(command: &str, source: &str, status: i32, code: &str) {
    let output = capped(command, source).exits(status).both();
    assert!(
        output.contains(&format!("error[{code}]")),
        "{command}: {}",
        &output[..output.floor_char_boundary(2_000)]
    );
    assert!(
        output.len() < 20_000,
        "{command} wrote {} bytes",
        output.len()
    );
}

#[test]
fn deep_nesting_and_long_sums_are_too_complex() {
    let nested = |open: &str, inside: &str, close: &str| {
        format!("{}{inside}{}", open.repeat(MANY), close.repeat(MANY))
    };
    for source in [
        format!("print({})", nested("(", "1", ")")),
        format!("print({})", nested("[", "1", "]")),
        format!("print({})", nested("- ", "1", "")),
        format!("print({})", nested("1 + ", "1", "")),
        format!("var p: {}", nested("pointer to ", "int", "")),
        nested("if true then\n", "skip\n", "fi\n"),
    ] {
        assert_refused("run a.dd", &source, 1, "too-complex");
    }
}

#[test]
fn every_command_survives_deep_nesting() {
    let source = format!(
        "proc test_it()\nprint({}1{})\nend proc\n",
        "(".repeat(MANY),
        ")".repeat(MANY)
    );
    for command in [
        "check a.dd",
        "fmt a.dd",
        "fix a.dd",
        "test a.dd",
        "cost a.dd test_it",
        "trace a.dd -e 'test_it()'",
    ] {
        assert_refused(command, &source, 1, "too-complex");
    }
    for command in ["type a.dd:2:150", "derive a.dd:2:150", "derive a.dd"] {
        let done = capped(command, &source);
        assert!(matches!(done.status, Some(0..=2)), "{command}: {done}");
    }
}

#[test]
fn many_lines_of_one_slip_are_all_read() {
    for line in ["var : int\n", "A where\n", "f()\n g()\n"] {
        capped("check --format short a.dd", line.repeat(MANY / 10)).exits(1);
    }
}

#[test]
fn what_is_just_inside_the_limits_runs() {
    let depth = ddlang::syntax::MAX_NESTING - 5;
    let terms = ddlang::syntax::MAX_EXPRESSION_DEPTH - 5;
    let source = format!(
        "{}print(0{})\n{}",
        "if true then\n".repeat(depth),
        " + 1".repeat(terms),
        "fi\n".repeat(depth)
    );
    assert_eq!(
        capped("run a.dd", source).exits(0).out,
        format!("{terms}\n")
    );
}

#[test]
fn a_type_that_doubles_sixty_times_is_refused() {
    let synonyms: String = (1..=60)
        .map(|n| format!("type T{n} = Pair of (T{0}, T{0})\n", n - 1))
        .collect();
    let source = format!(
        "type Pair of (A, B) = tuple a: A, b: B end tuple\ntype T0 = int\n{synonyms}var x: T60\n"
    );
    assert_refused("run a.dd", &source, 1, "too-complex");
    let tuples: String = (1..=60)
        .map(|n| format!("type T{n} = tuple a: T{0}, b: T{0} end tuple\n", n - 1))
        .collect();
    let done = capped("run a.dd", format!("type T0 = int\n{tuples}var x: T60\n"));
    assert!(
        done.err.contains("error[too-complex]") || done.err.contains("error[memory-limit]"),
        "{done}"
    );
}

#[test]
fn a_huge_array_passes_the_memory_limit() {
    assert_refused(
        "run a.dd",
        "var a: array[1..1000000000000] of int\na[1] := 1",
        3,
        "memory-limit",
    );
    assert_refused(
        "run a.dd",
        "var a: array[1..1000000, 1..1000000] of int\na[1, 1] := 1",
        3,
        "memory-limit",
    );
}

#[test]
fn endless_allocation_passes_the_memory_limit() {
    assert_refused(
        "run a.dd",
        "var p: pointer to array[1..10000] of int\nwhile true do alloc(p) od",
        3,
        "memory-limit",
    );
}

#[test]
fn a_doubling_string_passes_the_memory_limit() {
    assert_refused(
        "run a.dd",
        "var s: string\ns := \"ab\"\nwhile true do s := s + s od",
        3,
        "memory-limit",
    );
}

#[test]
fn endless_recursion_overflows_its_own_stack() {
    assert_refused(
        "run a.dd",
        "fun f(n: int) ret r: int\n    r := f(n + 1)\nend fun\nprint(f(0))",
        3,
        "stack-overflow",
    );
}

#[test]
fn an_endless_trace_ends() {
    let done = capped("trace a.dd", "while true do skip od").exits(3);
    assert!(done.err.contains("error[step-limit]"), "{}", done.err);
}

#[test]
fn a_number_of_five_thousand_digits_is_refused() {
    assert_refused(
        "run a.dd",
        &format!("print({})", "9".repeat(5_000)),
        1,
        "overflow",
    );
}

#[test]
fn what_is_not_a_source_file_is_refused() {
    let binary: Vec<u8> = (0..=255).cycle().take(4096).collect();
    capped("check a.dd", binary).exits(2).complains("binary");
    assert!(
        capped("check a.dd", vec![b' '; ddlang::text::MAX_FILE_BYTES + 1])
            .exits(2)
            .err
            .contains("16 MiB")
    );
    capped("check - < /dev/zero", "")
        .exits(2)
        .complains("16 MiB");
    capped("check /dev/zero", "")
        .exits(2)
        .complains("not a file");
}
