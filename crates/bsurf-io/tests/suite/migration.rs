//! Drawings of earlier versions, saved in today's.

use std::path::Path;

use bsurf::{Fallback, Traced};
use bsurf_io::job::{Make, Open, Opened};
use bsurf_io::save_drawing_with_mesh;

#[test]
fn they_stay_the_same_drawings_and_make_gives_what_their_options_gave() {
    let (released, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released"), tempfile::tempdir().unwrap());
    let files = ["version-1", "version-2"].into_iter().flat_map(|version| released.join(version).read_dir().unwrap());
    let mut files: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
    files.retain(|path| path.extension().is_some_and(|own| own == "bsurf"));
    assert_eq!(files.len(), 10);
    for path in files {
        let old = Open::default().run(&path).unwrap();
        save_drawing_with_mesh(folder.path().join("new.bsurf"), &old.model, &old.drawing).unwrap();
        let Opened { model, drawing, warnings, .. } = Open::default().run(folder.path().join("new.bsurf")).unwrap();
        assert_eq!((&drawing, warnings), (&old.drawing, vec![]), "{path:?}");

        let (surface, mut options) = (model.surface(), Make::default());
        let traced = Traced::new(surface, &drawing);
        let due: Vec<_> = match drawing.height {
            Some(height) => {
                let embossed = traced.emboss_with(surface, &drawing.making.emboss(height)).unwrap();
                [embossed.mesh].into_iter().chain(embossed.parts.into_iter().map(|part| part.mesh)).collect()
            }
            None => {
                options.fallback = Some(Fallback::Cut);
                let cut = traced.cut_with(surface, &drawing.making.cutting(surface).unwrap()).unwrap();
                cut.pieces.into_iter().map(|piece| piece.mesh).collect()
            }
        };
        let made = options.run(&model, &traced).unwrap();
        let solids = made.pieces.into_iter().map(|own| own.mesh).chain(made.parts.into_iter().map(|own| own.mesh));
        assert!(solids.eq(due), "{path:?}");
    }
}
