//! Figures from captured samples.

use dyadix::measure::Signal;
use dyadix::spec::MeasureSpec;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::Input;
use crate::codebook::Codebook;
use crate::error::{OrRaise, to_json};
use crate::spec::by_name;

/// The floats of all polarisations, whether they are complex, and how many polarisations there are.
type Capture<'py> = (Input<'py, f32>, bool, usize);

fn signal<'a>((values, is_complex, count): &'a Capture) -> PyResult<Signal<'a>> {
    Ok(Signal::new(values.as_slice()?, *is_complex, *count))
}

/// The report of each polarisation.
#[pyfunction]
pub fn measure(
    sent: Capture,
    received: Capture,
    code: Option<&Codebook>,
    keywords: &Bound<PyDict>,
) -> PyResult<Vec<String>> {
    let spec = MeasureSpec::new(by_name(keywords)?).or_raise()?;
    let (sent, received, code) = (signal(&sent)?, signal(&received)?, code.map(|it| &it.0));
    let all = keywords.py().detach(|| spec.measure(sent, received, code));
    all.and_then(|all| all.iter().map(to_json).collect())
        .or_raise()
}
