//! `budan._native`: text goes in, and plain values come out. The package's Python gives them shape.

mod call;
mod report;
mod state;
mod value;
mod worker;

#[global_allocator]
static ALLOCATOR: budan::Metered<mimalloc::MiMalloc> = budan::Metered(mimalloc::MiMalloc);

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::report::{Report, Solution, examine};
    #[pymodule_export]
    use crate::state::{Goal, Solver};
    #[pymodule_export]
    use crate::value::Number;

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        // A panic becomes an exception, so it need not be printed too. No other module has this hook.
        std::panic::set_hook(Box::new(|_| {}));
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
