//! Semidefinite programs beside CSDP and SDPA. `benchmarks/semidefinite/run` starts it.

mod eigen;
mod programs;
mod sdplib;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome<()> {
    let parts: Vec<String> = std::env::args()
        .skip(1)
        .filter(|part| !part.starts_with('-'))
        .collect();
    let wanted = |name: &str| parts.is_empty() || parts.iter().any(|part| part == name);
    if wanted("sdplib") {
        sdplib::interior_point()?;
    }
    if wanted("simplex") {
        sdplib::simplex()?;
    }
    if wanted("eigen") {
        eigen::inverse_iteration()?;
    }
    Ok(())
}
