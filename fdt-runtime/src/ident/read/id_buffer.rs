//! The ids of the device or entry that is being read.
//!
//! A scan can have very many devices with much the same ids. So the ids of a device that is no
//! longer needed are overwritten with those of the next, which saves allocating their strings
//! again.

use crate::ident::model::{Id, Key};

#[derive(Default)]
pub(super) struct IdBuffer {
    /// The ids so far, in the order of the document, and after them old ones to overwrite.
    ids: Vec<Id>,
    /// One for each id so far.
    places: Vec<Place>,
}

/// Sorting these gives the final order of the ids: by rank, and then as in the document.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    rank: usize,
    /// Where the id is in [`IdBuffer::ids`].
    index: usize,
}

impl IdBuffer {
    /// How many ids have been added.
    pub fn count(&self) -> usize {
        self.places.len()
    }

    /// Adds an id like the template, for the caller to give a value. Until then, its value is
    /// missing or empty.
    pub fn add(&mut self, rank: usize, template: &Id) -> &mut Id {
        let index = self.count();
        self.places.push(Place { rank, index });
        if index == self.ids.len() {
            self.ids.push(Id::new(template.key.clone()));
        }

        let id = &mut self.ids[index];
        match (&mut id.key, &template.key) {
            (Key::Named(old_name), Key::Named(name)) => old_name.clone_from(name),
            (old_key, key) => *old_key = key.clone(),
        }
        id.protocol_specific_name.clone_from(&template.protocol_specific_name);
        id.form.clone_from(&template.form);
        if let Some(old_value) = &mut id.value {
            old_value.clear();
        }
        id.patterns.clear();
        id
    }

    /// The ids that were added since [`count`](Self::count) was `first`.
    pub fn added_since(&mut self, first: usize) -> &mut [Id] {
        &mut self.ids[first..self.places.len()]
    }

    pub fn last_added(&mut self) -> Option<&mut Id> {
        self.added_since(0).last_mut()
    }

    /// Takes the ids out, in the order of their ranks.
    pub fn take(&mut self) -> Vec<Id> {
        self.ids.truncate(self.count());

        // An id is large, so only the small places are sorted. Then each id is swapped to where it
        // belongs.
        self.places.sort_unstable();
        for target in 0..self.places.len() {
            // An id that stood before `target` has been swapped away, and its old place says where
            // to.
            let mut source = self.places[target].index;
            while source < target {
                source = self.places[source].index;
            }
            self.places[target].index = source;
            if source != target {
                self.ids.swap(target, source);
            }
        }

        self.places.clear();
        std::mem::take(&mut self.ids)
    }

    /// Takes back the ids of a device that is no longer needed, to overwrite them.
    pub fn recycle(&mut self, ids: Vec<Id>) {
        self.ids = ids;
    }
}
