//! The Debug Adapter Protocol, over `debugger`.

pub fn serve(_: impl std::io::BufRead, _: impl std::io::Write) -> std::io::Result<()> {
    Err(std::io::ErrorKind::Unsupported.into())
}
