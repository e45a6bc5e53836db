//! Pipes, help and exit statuses.

use std::io::Write;

use crate::sandbox::{Sandbox, line_of};

#[test]
fn every_command_has_help_with_examples() {
    let sandbox = Sandbox::new();
    let help = sandbox.run("--help").succeeds();
    let listing = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let rows = listing.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    let commands: Vec<_> = rows.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"verify"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = sandbox.run(&format!("{command} --help")).succeeds();
        assert!(help.contains("Examples:") && help.contains(&format!("  udg {command}")), "{help}");
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().run(&format!("completions {shell}")).succeeds();
        assert!(script.contains("largest-component"));
    }
}

#[test]
fn the_catalogue_starts_each_command_with_auto() {
    let rows = Sandbox::new().json("algorithms");
    let rows = rows.as_array().unwrap();
    assert!(!rows.is_empty());
    for command in rows.chunk_by(|a, b| a["command"] == b["command"]) {
        assert_eq!(command[0]["name"], "auto");
    }
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command("relays - --range 1 --json").spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(line_of(5).as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn no_escape_reaches_a_pipe_even_from_an_id() {
    let sandbox = Sandbox::with("nodes.csv", "id,\x1b[1m_x,y\n\x1b[2J,0,0\n\x1b]0;t\x07,,\n");
    for line in ["inspect nodes.csv", "cover nodes.csv --range 1 --sites nodes"] {
        for strict in ["", "--strict"] {
            let outcome = sandbox.run(&format!("{line} {strict}"));
            assert!(outcome.stderr.contains(r"\u{1b}]0;t"), "{outcome:?}");
            assert!(!(outcome.stdout + &outcome.stderr).contains(['\x1b', '\x07']));
        }
    }
}

#[test]
fn warnings_go_to_standard_error_unless_quiet() {
    let sandbox = Sandbox::with("nodes.csv", "x,y\n8.50,47.30\n8.51,47.31\n8.52,47.30\n");
    assert!(sandbox.run("inspect nodes.csv --range 1").stderr.contains("--coords lonlat"));
    assert!(sandbox.run("inspect nodes.csv --range 0.001").stderr.contains("no two nodes"));
    assert_eq!(sandbox.run("inspect nodes.csv --range 0.001 --quiet").stderr, "");
}

#[test]
fn bad_usage_is_refused_by_name() {
    let sandbox = Sandbox::with("nodes.csv", line_of(3));
    sandbox.write("graph.gr", "p ds 2 1\n1 2\n");
    for (line, phrase) in [
        ("relays nodes.csv", "--range"),
        ("relays absent.csv --range 1", "absent.csv"),
        ("relays nodes.csv --range 1 --algorithm best", "choose from auto"),
        ("relays nodes.csv --range 1 --time-limit 0", "positive"),
        ("relays nodes.csv --range 1 --threads 0", "--threads"),
        ("relays nodes.csv --range 1 --x x", "--y"),
        ("relays nodes.csv --range 1 --willingness id", "nodes.csv, row 2"),
        ("relays graph.gr --range 1", "--range has no meaning"),
        ("inspect nodes.csv --seed 1", "--seed"),
    ] {
        sandbox.run(line).fails(2, &[phrase]);
    }
}

#[test]
fn too_many_links_are_refused_as_past_a_limit() {
    let sandbox = Sandbox::with("nodes.csv", line_of(100_000));
    let line = "dominate nodes.csv --range 1e9 --algorithm blocks";
    sandbox.run(line).fails(4, &["limit", "--range"]);
}

#[test]
fn nodes_are_linked_across_the_date_line_and_the_pole() {
    for rows in ["179.9995,-16.8\n-179.9995,-16.8\n", "0,89.9995\n180,89.9995\n"] {
        let sandbox = Sandbox::with("nodes.csv", format!("lon,lat\n{rows}"));
        assert_eq!(sandbox.json("inspect nodes.csv --range 150m")["network"]["links"], 1);
        assert_eq!(sandbox.plan("cover nodes.csv --range 60")["objective"], 1);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_a_search_that_has_no_time_limit() {
    use std::io::{BufRead, BufReader, Read};

    let mut rng = fastrand::Rng::with_seed(1);
    let rows = (0..5000).map(|_| format!("{},{}\n", rng.f64() * 40.0, rng.f64() * 40.0));
    let sandbox = Sandbox::with("nodes.csv", format!("x,y\nNA,NA\n{}", rows.collect::<String>()));
    let line = "cover nodes.csv --range 1 --sites nodes --time-limit inf -o plan.json";
    let mut child = sandbox.command(line).spawn().unwrap();

    // The warning about the skipped row comes just before the search.
    let (mut stderr, mut messages) = (BufReader::new(child.stderr.take().unwrap()), String::new());
    stderr.read_line(&mut messages).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(300));
    let signal = format!("kill -INT {}", child.id());
    std::process::Command::new("sh").args(["-c", &signal]).status().unwrap();
    stderr.read_to_string(&mut messages).unwrap();

    // On a very busy machine the signal can come before the first plan.
    match child.wait().unwrap().code() {
        Some(0) => drop(sandbox.run("verify nodes.csv plan.json").succeeds()),
        status => assert!(status == Some(4) && messages.contains("interrupted"), "{messages}"),
    }
}
