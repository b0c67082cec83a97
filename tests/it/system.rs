//! Signals, processes, modes and the loader, as Linux has them.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::{BUDAN, Folder};

/// Passes the self-test, and then runs `work.sh`.
const SOLVER: &str =
    "case $(cat) in *get-value*) . ./work.sh ;; *4.0*) echo sat ;; *) echo unsat ;; esac";

/// Three processes that never answer: the plugin, its child, and one that leaves their group.
const HANG: &str = r"
sleep 900 & echo $$ $! > ids.part
timeout 900 sh -c 'echo $$ >> ids.part; mv ids.part ids; exec sleep 900'
";

fn with_plugin(work: &str) -> Folder {
    Folder::new()
        .with("a.strat", "defplugin other \"sh solver.sh\"")
        .with("solver.sh", SOLVER)
        .with("work.sh", work)
        .with("a.goal", "assert x^3 > y\ncheck\n")
}

#[track_caller]
fn wait_until(what: &str, holds: impl Fn() -> bool) {
    let mut tries = (0..6000).inspect(|_| std::thread::sleep(Duration::from_millis(10)));
    assert!(tries.any(|_| holds()), "it never came about that {what}");
}

/// Waits for the end of the processes that the file `ids` lists.
#[track_caller]
fn see_all_end(folder: &Folder) {
    for id in folder.read("ids").split_whitespace() {
        let status = || std::fs::read_to_string(format!("/proc/{id}/status"));
        wait_until("the plugin ended", || status().map_or(true, |text| text.contains("(zombie)")));
    }
}

/// Returns when the plugin is under way.
fn start(folder: &Folder, line: &str) -> Child {
    let mut command = Command::new(BUDAN);
    command.args(line.split(' ')).args(["-l", "a.strat", "-s", "other"]);
    command.current_dir(folder.path("")).stdout(Stdio::null()).stderr(Stdio::null());
    let child = command.stdin(std::fs::File::open(folder.path("a.goal")).unwrap()).spawn().unwrap();
    wait_until("the plugin started", || folder.path("ids").exists());
    child
}

fn send(child: &Child, signal: i32) {
    // SAFETY: the call takes no pointers.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, signal) }, 0);
}

#[test]
fn a_signal_that_ends_any_front_end_ends_its_plugins() {
    for line in ["check a.goal", "run a.goal", "-j 1", "-f x^3>y", "bench a.goal -t 900"] {
        for signal in [libc::SIGTERM, libc::SIGKILL] {
            let folder = with_plugin(HANG);
            let mut budan = start(&folder, line);
            send(&budan, signal);
            assert_eq!(budan.wait().unwrap().signal(), Some(signal), "{line}");
            see_all_end(&folder);
        }
    }
}

#[test]
fn an_interrupt_or_a_hang_up_ends_a_plugin_and_all_that_it_started() {
    for line in ["check a.goal", "bench a.goal -t 900"] {
        for signal in [libc::SIGINT, libc::SIGHUP] {
            let folder = with_plugin(HANG);
            let mut budan = start(&folder, line);
            send(&budan, signal);
            // Under `nohup` the hang-up is ignored, and the interrupt does the work.
            send(&budan, libc::SIGINT);
            budan.wait().unwrap();
            see_all_end(&folder);
        }
    }
}

#[test]
fn what_a_plugin_leaves_in_the_background_ends_with_its_answer() {
    let folder = with_plugin("sleep 900 > /dev/null & echo $! > ids; echo unsat");
    assert_eq!(folder.run("check -l a.strat -s other -f 'x^2 < 0'").success(), "unsat\n");
    see_all_end(&folder);
}

#[test]
fn the_library_runs_a_plugin_without_a_signal_handler() {
    let mut prover = budan::Prover::new();
    prover.define(&format!("defplugin other \"'{BUDAN}' check -\"")).unwrap();
    prover.set_strategy("other").unwrap();
    assert_eq!(prover.check("x^2 < 0").unwrap().to_string(), "unsat");
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
    let caught = u64::from_str_radix(caught.trim(), 16).unwrap();
    for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
        assert_eq!(caught & (1 << (signal - 1)), 0, "signal {signal} is caught");
    }
}

#[test]
fn the_memory_limit_counts_a_plugins_children() {
    // `dd` fills a block of 100 MiB, and waits with it for a reader.
    let hoard = "dd if=/dev/zero bs=100M count=1 | sleep 900";
    for work in [hoard.to_owned(), format!("timeout 900 sh -c '{hoard}'"), format!("({hoard}) &")] {
        let run = with_plugin(&work).run("check -l a.strat -s other --memory 50 -f 'x^3 > y'");
        assert!(run.out == "unknown\n" && run.err.contains("memory limit"), "{work}: {run:?}");
    }
}

fn mode(path: &Path) -> u32 {
    path.metadata().unwrap().permissions().mode() & 0o7777
}

#[test]
fn a_file_that_is_overwritten_keeps_its_mode() {
    let folder = Folder::new().with("a.goal", "x > 0");
    for (name, before, after, line, input) in [
        ("a.json", 0o600, 0o600, "check a.goal --certificate a.json", ""),
        ("a.csv", 0o664, 0o664, "bench a.goal --csv a.csv", ""),
        ("b.goal", 0o750, 0o750, "", "assert x > 0\nsave --force b.goal\n"),
        ("private", 0o700, 0o700, "compile -o private", ""),
        ("plain", 0o640, 0o750, "compile -o plain", ""),
    ] {
        let path = folder.path(name);
        std::fs::write(&path, "").unwrap();
        std::fs::set_permissions(&path, PermissionsExt::from_mode(before)).unwrap();
        folder.feed(line, input).success();
        assert!(path.metadata().unwrap().len() > 0);
        assert_eq!(mode(&path), after, "{name}");
    }
}

/// The dynamic loader of this very process, unless it is linked statically.
fn loader() -> Option<PathBuf> {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let mut paths = maps.lines().filter_map(|line| Some(Path::new(&line[line.find('/')?..])));
    paths
        .find(|path| path.file_name().unwrap().to_string_lossy().starts_with("ld-"))
        .map(Into::into)
}

#[test]
fn the_program_finds_itself_when_the_loader_runs_it() {
    let Some(loader) = loader() else { return eprintln!("skipped: there is no dynamic loader") };
    let folder = Folder::new().with("a.goal", "x^3 = 2");
    let through_loader = |line: &str| folder.execute(&loader, line, "").success();
    through_loader(&format!("'{BUDAN}' compile -s mcsat -o prover"));
    assert_eq!(folder.execute(&folder.path("prover"), "a.goal", "").success(), "sat\n");
    assert_eq!(through_loader("./prover --print-strategy"), "# The strategy: mcsat\n");
    let result = through_loader(&format!("'{BUDAN}' bench a.goal -t 100 --json"));
    assert!(result.contains(r#""answer":"sat""#), "{result}");
}

#[test]
fn a_prover_that_has_lost_its_strategy_says_so() {
    let folder = Folder::new();
    folder.run("compile -s mcsat -o prover").success();
    // `strip` drops all that follows the program. Cutting it short needs no such tool.
    folder.execute(Path::new("truncate"), "-s -1 prover", "").success();
    for line in ["", "-f 'x > 0'", "check -f 'x > 0'"] {
        let error = folder.execute(&folder.path("prover"), line, "").failure(1);
        assert!(error.contains("whose strategy is gone"), "{error}");
    }
}
