//! The language server.

/// Serves one client on standard input and output.
pub fn run() -> anyhow::Result<std::process::ExitCode> {
    anyhow::bail!("this build has no language server")
}
