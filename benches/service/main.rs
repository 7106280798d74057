//! `cargo bench --bench service [FILTER]`: real servers on loopback. It reads `/proc`, so it needs Linux.

mod client;
mod export;
mod import;
mod limits;
mod load;
mod neighbours;
mod store;
mod workbooks;

use benches::is_wanted;

fn main() {
    for (name, run) in [
        ("limits", limits::run as fn()),
        ("export", export::run),
        ("import", import::run),
        ("neighbours", neighbours::run),
        ("wrk", load::run),
    ] {
        if is_wanted(name) {
            run();
            println!();
        }
    }
}
