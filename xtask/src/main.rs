fn main() {
    print!("{}", cgltrace_api::id_listing());
}
