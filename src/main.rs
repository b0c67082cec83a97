//! The `budan` command.

#[global_allocator]
static ALLOCATOR: budan::Metered<mimalloc::MiMalloc> = budan::Metered(mimalloc::MiMalloc);

fn main() {
    budan::run_command_line(budan::Prover::new())
}
