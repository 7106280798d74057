//! What path extensions need to know of an application's resources: all that match a path.
//!
//! `ResourceMap::match_pattern` gives only the first, though a guard may turn that one down. No
//! middleware can ask a guard, so every resource that matches counts as one that may get the request.

use actix_web::dev::{Path, ResourceDef, ResourceMap};
use actix_web::http::Method;

use crate::web::adapters::debug_text::{self, Item};

/// The scopes and resources of an application, in the order in which they are tried.
pub(super) struct Routes(Vec<Node>);

struct Node {
    pattern: ResourceDef,
    /// `None` for a resource.
    children: Option<Vec<Node>>,
}

/// A resource that matches a path.
struct Match {
    /// Its place among all resources: the index in each scope that leads to it.
    order: Vec<usize>,
    /// Where the parameter starts that the path ends in, if it ends in one.
    last_parameter: Option<usize>,
    /// Whether that parameter can hold slashes.
    is_tail: bool,
    /// Whether it is a tail with nothing before it in its scope.
    is_catch_all: bool,
}

impl Routes {
    /// Should actix-web stop listing them, no extension comes off, and the tests of extensions fail.
    pub fn of(map: &ResourceMap) -> Self {
        Self(nodes(&debug_text::parse(map)))
    }

    /// Whether a request for `path` is meant for the resource of `stem`, which is `path` without its
    /// extension. Both are decoded, and the scopes so far have matched `routed` bytes.
    pub fn prefer_stem(&self, method: &Method, path: &str, stem: &str, routed: usize) -> bool {
        let (of_path, of_stem) = (self.matching(path, routed), self.matching(stem, routed));
        let targets: Vec<_> = of_stem.iter().filter(|target| !target.is_tail).collect();
        let is_in = |all: &[Match], one: &Match| all.iter().any(|it| it.order == one.order);
        let gives_way = |whole: &Match| {
            if !whole.is_tail {
                // Otherwise its pattern spells the extension out, or the dot before it.
                return is_in(&of_stem, whole)
                    && whole.last_parameter.is_some_and(|at| at <= stem.len());
            }
            // A resource after a catch-all shows that the catch-all has a guard, as one for OPTIONS
            // has. One before it that matches the whole path would get the request in any case.
            let wins = |target: &&Match| {
                (target.order > whole.order || is_in(&of_path, target))
                    && target.last_parameter != whole.last_parameter
            };
            whole.is_catch_all && method != Method::OPTIONS && targets.iter().any(wins)
        };
        !targets.is_empty() && of_path.iter().all(gives_way)
    }

    /// Whether only a resource's own pattern can have matched all of `path`, and no scope's.
    pub fn has_resource_only(&self, path: &str) -> bool {
        self.matching(path, path.len()).is_empty() && !self.matching(path, 0).is_empty()
    }

    /// The resources that match `path`, in the scopes that match its first `routed` bytes.
    fn matching(&self, path: &str, routed: usize) -> Vec<Match> {
        let mut search =
            Search { routed: routed.min(path.len()), order: Vec::new(), found: Vec::new() };
        search.visit(&self.0, &Path::new(path), routed == 0);
        search.found
    }
}

struct Search {
    routed: usize,
    order: Vec<usize>,
    found: Vec<Match>,
}

impl Search {
    fn visit(&mut self, nodes: &[Node], so_far: &Path<&str>, is_inside: bool) {
        let matched = |path: &Path<&str>| path.as_str().len() - path.unprocessed().len();
        for (index, node) in nodes.iter().enumerate() {
            if !node.pattern.is_match(so_far.unprocessed()) {
                continue;
            }
            let mut path = so_far.clone();
            node.pattern.capture_match_info(&mut path);
            self.order.push(index);
            match &node.children {
                Some(children) => {
                    self.visit(children, &path, is_inside || matched(&path) == self.routed);
                }
                None if is_inside => {
                    let order = self.order.clone();
                    self.found.push(Match::new(order, &node.pattern, matched(so_far), &path));
                }
                None => {}
            }
            self.order.pop();
        }
    }
}

impl Match {
    /// `resource` has matched `path` from `start` on.
    fn new(order: Vec<usize>, resource: &ResourceDef, start: usize, path: &Path<&str>) -> Self {
        let whole = path.as_str();
        let ends_path = |value: &&str| {
            value.as_bytes().as_ptr_range().end == whole.as_bytes().as_ptr_range().end
        };
        let last = path.iter().last().map(|(_, value)| value).filter(ends_path);
        let last_parameter = last.map(|value| whole.len() - value.len());
        let takes_more = |value| resource.is_match(&format!("{}/{value}", &whole[start..]));
        let is_tail = last.is_some_and(|value| value.contains('/') || takes_more(value));
        let is_catch_all = is_tail && last_parameter.is_some_and(|at| at <= start + 1);
        Self { order, last_parameter, is_tail, is_catch_all }
    }
}

/// Each `ResourceMap { pattern: ResourceDef { patterns, .. }, nodes, .. }` in `items`.
fn nodes(items: &[Item]) -> Vec<Node> {
    let node = |map: &[Item]| {
        let definition = first_group(after(map, "pattern"))?;
        let patterns = debug_text::texts(first_group(after(definition, "patterns"))?);
        // The last field is `Some([…])` for a scope, and `None` for a resource.
        let children = first_group(after(map, "nodes")).and_then(first_group).map(nodes);
        let pattern = match children {
            Some(_) => ResourceDef::prefix(patterns),
            None => ResourceDef::new(patterns),
        };
        Some(Node { pattern, children })
    };
    items.iter().filter_map(group).filter_map(node).collect()
}

/// What follows the name of a field.
fn after<'i>(fields: &'i [Item], name: &str) -> &'i [Item] {
    let at = fields.iter().position(|item| matches!(item, Item::Word(word) if word == name));
    at.map_or(&[], |at| &fields[at + 1..])
}

fn first_group(items: &[Item]) -> Option<&[Item]> {
    items.iter().find_map(group)
}

fn group(item: &Item) -> Option<&[Item]> {
    if let Item::Group(inner) = item { Some(inner) } else { None }
}
