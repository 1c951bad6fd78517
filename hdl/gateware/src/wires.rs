//! Turns what is only a wire in rust-hdl's Verilog into a continuous assignment.
//!
//! rust-hdl puts all of a module's logic in one `always` block. A simulator then sees loops between
//! a module and its parts where there are none, and Verilator runs at half its speed.

use std::collections::{HashMap, HashSet};

const BLOCK: &str = "    always @(*) begin";
const BLOCK_END: &str = "    end";
const INDENT: usize = 8;

fn is_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || "_$".contains(letter)
}

/// The signal that a line assigns, and the expression.
fn assignment(line: &str) -> Option<(&str, &str)> {
    let (target, expression) = line.trim_start().split_once(" = ")?;
    Some((target.split(|letter| !is_name(letter)).next()?, expression))
}

/// The signals that a block assigns once, under no condition, from values that are already final.
fn wires<'a>(block: &[&'a str]) -> HashSet<&'a str> {
    let assignments = || {
        block
            .iter()
            .enumerate()
            .filter_map(|(n, line)| Some((n, assignment(line)?)))
    };
    let mut places: HashMap<&str, Vec<usize>> = HashMap::new();
    assignments().for_each(|(n, (target, _))| places.entry(target).or_default().push(n));
    let is_wire = |&(n, (target, expression)): &(usize, (&str, &str))| {
        let is_final = |name| {
            places
                .get(name)
                .is_none_or(|places| places.iter().all(|&place| place < n))
        };
        block[n][INDENT..].starts_with(&format!("{target} = "))
            && places[target].len() == 1
            && expression.split(|letter| !is_name(letter)).all(is_final)
    };
    assignments()
        .filter(is_wire)
        .map(|(_, (target, _))| target)
        .collect()
}

fn rewrite(module: &str) -> String {
    let lines = Vec::from_iter(module.lines());
    let Some(start) = lines.iter().position(|&line| line == BLOCK) else {
        return module.into();
    };
    let end = start
        + lines[start..]
            .iter()
            .position(|&line| line == BLOCK_END)
            .expect("a block ends");
    let wires = wires(&lines[start + 1..end]);
    let (moved, kept): (Vec<&str>, Vec<&str>) = lines[start + 1..end]
        .iter()
        .partition(|line| assignment(line).is_some_and(|(target, _)| wires.contains(target)));

    let declare = |line: &&str| match line.trim_end_matches(';').rsplit(' ').next() {
        Some(name) if wires.contains(name) => line.replacen(" reg ", " wire ", 1),
        _ => line.to_string(),
    };
    let mut text = Vec::from_iter(lines[..start].iter().map(declare));
    text.extend(
        moved
            .iter()
            .map(|line| format!("    assign {}", line.trim_start())),
    );
    if !kept.is_empty() {
        text.extend(
            [BLOCK]
                .iter()
                .chain(&kept)
                .chain(&[BLOCK_END])
                .map(|line| line.to_string()),
        );
    }
    text.extend(lines[end + 1..].iter().map(|line| line.to_string()));
    text.join("\n")
}

/// The same design, with its wires outside the `always` blocks.
pub fn separate(verilog: &str) -> String {
    verilog.split_inclusive("endmodule").map(rewrite).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_single_assignments_from_final_values_are_moved() {
        let block = |statements: &[&str]| {
            Vec::from_iter(statements.iter().map(|line| format!("        {line}"))).join("\n")
        };
        let (head, rest) = (
            "    output reg  [3:0] a;\n    reg  b$d;",
            ["x = i;", "early = x;", "if (i) begin", "    x = a;", "end"],
        );
        let before = block(&[&["a = i;"], &rest[..], &["b$d = x;"]].concat());
        let expected = format!(
            "{}\n    assign a = i;\n    assign b$d = x;\n{BLOCK}\n{}\n{BLOCK_END}\nendmodule",
            head.replace("reg", "wire"),
            block(&rest)
        );
        assert_eq!(
            separate(&format!(
                "{head}\n{BLOCK}\n{before}\n{BLOCK_END}\nendmodule"
            )),
            expected
        );
    }
}
