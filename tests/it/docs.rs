//! The shell transcripts in the documentation are what the program prints.

use std::path::Path;

use crate::support::{BUDAN, Folder};

#[test]
fn the_transcripts_of_the_command_line_page_are_true() {
    let folder = Folder::new();
    let blocks = include_str!("../../docs/cli.md").split("```console").skip(1);
    let exchanges =
        blocks.flat_map(|block| block.split("\n```").next().unwrap().split("\n$ ").skip(1));
    let mut count = 0;
    for exchange in exchanges {
        let (line, wanted) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let (name, arguments) = line.split_once(' ').unwrap();
        let program = if name == "budan" { Path::new(BUDAN).into() } else { folder.path(name) };
        assert_eq!(folder.execute(&program, arguments, "").success().trim_end(), wanted, "{line}");
        count += 1;
    }
    assert!(count > 0);
}
