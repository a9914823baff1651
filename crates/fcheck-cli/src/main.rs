fn main() -> std::process::ExitCode {
    fcheck_cli::main()
}
