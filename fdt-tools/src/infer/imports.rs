//! Which schemas each inferred schema imports, and under which prefixes.

use std::collections::{BTreeMap, BTreeSet};

use fdt_xdr::model::free_prefix;
use fdt_xdr::text::is_ncname;

use super::evidence::{ElementEvidence, Evidence};

/// The prefixes that every inferred schema declares for other purposes.
const RESERVED_PREFIXES: [&str; 2] = ["dt", "meta"];

/// For the key of each inferred schema, the keys of those that it imports.
type ImportGraph<'e> = BTreeMap<&'e str, BTreeSet<&'e str>>;

/// Microsoft's validator crashes on schemas that import each other, so an import that would close
/// a cycle is left out. The elements that needed it are open instead.
pub(super) fn acyclic_graph(evidence: &Evidence) -> ImportGraph<'_> {
    let mut graph = ImportGraph::new();
    for (key, vocabulary) in &evidence.vocabularies {
        let members = vocabulary.elements.values().flat_map(ElementEvidence::members);
        let mut imports: BTreeSet<_> =
            members.filter_map(|member| member.schema.as_deref()).collect();
        imports.retain(|import| !leads_to(&graph, import, key));
        graph.insert(key, imports);
    }
    graph
}

/// Whether `start` is `goal`, or imports it directly or not.
fn leads_to(graph: &ImportGraph<'_>, start: &str, goal: &str) -> bool {
    let mut seen = BTreeSet::new();
    let mut pending = vec![start];
    while let Some(key) = pending.pop() {
        if seen.insert(key)
            && let Some(imports) = graph.get(key)
        {
            pending.extend(imports);
        }
    }
    seen.contains(goal)
}

/// A distinct prefix for the key of each import.
pub(super) fn prefixes<'e>(
    evidence: &Evidence,
    imports: &BTreeSet<&'e str>,
) -> BTreeMap<&'e str, String> {
    let mut prefixes = BTreeMap::new();
    let mut taken = Vec::new();
    for &key in imports {
        let prefix = free_prefix(preferred_prefix(evidence, key), &taken, &RESERVED_PREFIXES);
        taken.push(Some(prefix.clone()));
        prefixes.insert(key, prefix);
    }
    prefixes
}

/// A prefix that the documents use, or else one that is made of the schema's name.
fn preferred_prefix<'e>(evidence: &'e Evidence, key: &'e str) -> &'e str {
    if let Some(prefix) = evidence.spellings[key].prefixes.first() {
        return prefix;
    }
    let name = key.trim_end_matches("schema");
    if is_ncname(name) && !name.starts_with("xml") { name } else { "other" }
}
