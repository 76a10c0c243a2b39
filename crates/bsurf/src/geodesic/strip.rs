//! Runs of faces in which each shares an edge with the next.

use crate::mesh::{FaceId, Mesh};

/// A way across the mesh. It never steps straight back, so equal ways have equal faces.
#[derive(Clone, Default)]
pub(crate) struct Strip(Vec<FaceId>);

impl Strip {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn reverse(&mut self) {
        self.0.reverse();
    }

    #[inline]
    pub fn push(&mut self, face: FaceId) {
        match *self.0.as_slice() {
            [.., last] if last == face => {}
            [.., before, _] if before == face => drop(self.0.pop()),
            _ => self.0.push(face),
        }
    }

    #[inline]
    pub fn extend(&mut self, faces: impl IntoIterator<Item = FaceId>) {
        faces.into_iter().for_each(|face| self.push(face));
    }

    /// Appends faces that are a strip already, which can only step back where they join.
    #[inline]
    pub fn append(&mut self, faces: &[FaceId]) {
        let mut rest = faces;
        while let [first, others @ ..] = rest {
            let before = self.0.len();
            self.push(*first);
            let settled = self.0.len() > before && rest.len() < faces.len();
            rest = others;
            if settled {
                break;
            }
        }
        self.0.extend_from_slice(rest);
    }

    /// Drops faces that are entered and left by the same edge, which only a junction allows.
    pub fn skip_idle_faces(&mut self, mesh: &Mesh) {
        if mesh.junctions.is_empty() {
            return;
        }
        for face in std::mem::take(&mut self.0) {
            while let [.., before, last] = *self.0.as_slice()
                && last != face
                && mesh[last].slot_facing(&mesh[before]) == mesh[last].slot_facing(&mesh[face])
            {
                self.0.pop();
            }
            self.push(face);
        }
    }
}

impl std::ops::Deref for Strip {
    type Target = [FaceId];

    fn deref(&self) -> &[FaceId] {
        &self.0
    }
}
