//! How the names of one schema are written in the documents of a plan.

use std::sync::{Arc, OnceLock};

use fdt_xdr::declarations::Key;
use fdt_xdr::model::Schema;

use crate::engine::Plan;

pub(super) struct Spelling {
    pub schema: Arc<Schema>,
    pub key: Key,
    pub namespace: String,
    /// The conventional prefix, with its colon. It is empty if the schema has none.
    pub prefix: String,
    /// The prefix for where a document needs the conventional one, or the default namespace, for
    /// something else.
    pub spare_prefix: String,
    /// For each element, what is written before the value of each attribute, such as ` fdt:tag="`.
    pub attribute_openings: Vec<OnceLock<Vec<String>>>,
}

/// One for each schema of the plan, in its order.
pub(super) fn spellings_of(plan: &Plan) -> Vec<Spelling> {
    let mut spellings = Vec::new();
    for (index, planned) in plan.schemas.iter().enumerate() {
        spellings.push(Spelling {
            schema: planned.schema.clone(),
            key: planned.key,
            namespace: planned.namespace.clone(),
            prefix: planned.prefix.as_ref().map(|prefix| format!("{prefix}:")).unwrap_or_default(),
            spare_prefix: format!("schema.{index}:"),
            attribute_openings: vec![OnceLock::new(); planned.schema.elements.len()],
        });
    }
    spellings
}
