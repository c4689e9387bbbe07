//! The `ps2c` program.

fn main() -> std::process::ExitCode {
    ps2c_cli::main(std::env::args_os()).into()
}
