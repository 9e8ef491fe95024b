fn main() -> std::process::ExitCode {
    cgltrace::run_command_line()
}
