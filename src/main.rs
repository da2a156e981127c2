#[global_allocator]
static ALLOCATOR: ddlang::platform::Allocator = ddlang::platform::Allocator;

fn main() -> std::process::ExitCode {
    ddlang::cli::main()
}
