//! The toplevel, as the command line starts it.

/// The first words of the toplevel's commands.
pub fn command_names() -> Vec<&'static str> {
    "vars assert show build-gs e e1 check prove goals goal goalset opens pc cg cguc up status model"
        .split(' ')
        .collect()
}
