//! The command line.

mod arguments;
mod bench;
mod check;
mod compile;
mod executable;
mod input;
mod optimise;
mod output;
mod qe;
mod rahd;
mod report;
mod rocq;
mod solve;
mod toplevel;
mod trial;
mod tune;
mod verify;
mod watchdog;
mod why3;

use clap::{CommandFactory, Parser};

use crate::budget::Interrupt;
use crate::plugin::Plugin;
use crate::problem::{Diagnostic, Intent};
use crate::prover::Prover;

use output::Status;

/// Only the pages that are used take up memory.
const STACK_BYTES: usize = 64 << 20;

/// Decides whether polynomial equations and inequalities have a real solution. With no command,
/// it opens the toplevel.
#[derive(Parser)]
#[command(name = "budan", version, args_conflicts_with_subcommands = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    alone: rahd::Flags,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Prints sat, unsat or unknown
    Check(check::Check),
    /// Prints valid, invalid with a counterexample, or unknown
    Prove(check::Check),
    /// Prints an equivalent formula without quantifiers
    Qe(qe::Qe),
    /// Prints all the real solutions, or that there are infinitely many
    Solve(solve::Solve),
    /// Prints the least value of a term, and a point that has it
    Minimize(optimise::Optimise),
    /// Prints the greatest value of a term, and a point that has it
    Maximize(optimise::Optimise),
    /// Runs a script of toplevel commands, and stops at its first error
    Run(toplevel::Run),
    /// Checks a certificate against its problem
    Verify(verify::Verify),
    /// Writes an executable prover with a strategy built in
    Compile(compile::Compile),
    /// Compares strategies on a folder of problems
    Bench(bench::Bench),
    /// Searches for a strategy that suits a folder of problems
    Tune(tune::Tune),
    /// Writes drivers for Why3, and prints the lines for why3.conf
    Why3(why3::Why3),
    /// Prints a script that completes Budan's commands and options
    Completions { shell: clap_complete::Shell },
}

/// Runs the `budan` command with this prover's tactics and definitions, and ends the process.
pub fn run_command_line(prover: Prover) -> ! {
    std::panic::set_hook(Box::new(|panic| {
        output::remark(format!("internal error: {panic}"));
        output::exit(Status::Internal)
    }));
    Plugin::warn_with(|warning| output::remark(format!("warning: {warning}")));
    let work = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| {
        output::exit(run(prover).unwrap_or_else(|error| {
            output::report(&error);
            Status::BadInput
        }))
    });
    if let Err(cause) = work {
        output::report(&Diagnostic::new(format!("cannot start a thread: {cause}")));
        output::exit(Status::Internal)
    }
    watchdog::keep_watch()
}

fn run(prover: Prover) -> Result<Status, Diagnostic> {
    if let Some(trailer) = compile::Trailer::find()? {
        return trailer.run(prover);
    }
    let parsed = CommandLine::try_parse_from(rahd::respell(std::env::args_os()));
    let CommandLine { command, alone } = match parsed {
        Err(error) if let Some(refusal) = input::stray_formula(&error) => return Err(refusal),
        parsed => parsed.unwrap_or_else(|error| error.exit()),
    };
    let Some(command) = command else { return alone.run(prover) };
    match command {
        Command::Bench(_) | Command::Tune(_) => catch_interrupts(prover.interrupt(), || true),
        Command::Run(_) => catch_interrupts(prover.interrupt(), crate::repl::is_busy),
        _ => {}
    }
    match command {
        Command::Check(check) => check.run(prover, Intent::Check),
        Command::Prove(check) => check.run(prover, Intent::Prove),
        Command::Qe(qe) => qe.run(prover),
        Command::Solve(solve) => solve.run(prover),
        Command::Minimize(optimise) => optimise.run(prover, false),
        Command::Maximize(optimise) => optimise.run(prover, true),
        Command::Run(script) => script.run(prover),
        Command::Verify(verify) => verify.run(prover),
        Command::Compile(compile) => compile.run(prover),
        Command::Bench(bench) => bench.run(prover),
        Command::Tune(tune) => tune.run(prover),
        Command::Why3(why3) => why3.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "budan", &mut script);
            output::answer(String::from_utf8_lossy(&script).trim_end());
            Ok(Status::Success)
        }
    }
}

/// Ctrl-C stops the work if there is any, and otherwise the process.
fn catch_interrupts(interrupt: &Interrupt, is_busy: impl Fn() -> bool + Send + 'static) {
    let interrupt = interrupt.clone();
    let handler =
        move || if is_busy() { interrupt.raise() } else { output::exit(Status::Interrupted) };
    // Without a handler Ctrl-C ends the process, which is no reason to refuse the work.
    let _ = ctrlc::set_handler(handler);
}
