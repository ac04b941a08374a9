//! The `coccinella` command.

fn main() -> std::process::ExitCode {
    coccinella::command_line()
}
