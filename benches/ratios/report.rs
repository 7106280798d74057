//! Prints measurements as Markdown tables.

use benches::duration;

/// The nanoseconds that conneg and one peer took for the same work.
pub struct Comparison {
    pub name: String,
    pub peer: &'static str,
    pub ours: f64,
    pub theirs: f64,
}

/// A line for each comparison.
pub fn list(comparisons: &[Comparison]) {
    println!("| Work | Against | conneg | Peer | Ratio |\n|---|---|--:|--:|--:|");
    for Comparison { name, peer, ours, theirs } in comparisons {
        let ratio = ours / theirs;
        println!("| {name} | {peer} | {} | {} | {ratio:.2} |", duration(*ours), duration(*theirs));
    }
}

/// A line for each work and peer, and a column for each kind of data. A name is "work, data".
pub fn matrix(comparisons: &[Comparison]) {
    const DATA: [&str; 4] = ["flat", "row", "prose", "numbers"];
    println!("| Work | Against | Flat | Row | Prose | Numbers |\n|---|---|--:|--:|--:|--:|");
    let mut lines: Vec<(&str, &str, [String; DATA.len()])> = Vec::new();
    for Comparison { name, peer, ours, theirs } in comparisons {
        let (work, data) = name.split_once(", ").expect("the name has a kind of data");
        let line = lines.iter().position(|line| (line.0, line.1) == (work, *peer));
        let line = line.unwrap_or_else(|| {
            lines.push((work, peer, Default::default()));
            lines.len() - 1
        });
        let column = DATA.iter().position(|known| *known == data).expect("a known kind of data");
        lines[line].2[column] = format!("{:.2} ({})", ours / theirs, duration(*ours));
    }
    for (work, peer, cells) in lines {
        println!("| {work} | {peer} | {} |", cells.join(" | "));
    }
}
