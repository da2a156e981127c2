fn main() -> std::process::ExitCode {
    ddlang::cli::main()
}
