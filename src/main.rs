fn main() -> std::process::ExitCode {
    ctlforget::main()
}
