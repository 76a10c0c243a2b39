//! What was distorted, dropped or approximated, in a form that programs can tell apart.

use glam::DVec3;

/// How much a warning matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The result is as asked, and there is something to know about it.
    Notice,
    /// The result differs from what was asked, or would not print as it looks.
    Caution,
    /// A solid is not closed, or cuts through itself.
    Unsound,
}

/// What a warning is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topic {
    /// Reading art and setting text.
    Art,
    /// How art and curves lie on the surface.
    Placing,
    /// Making a part or a flat pattern.
    Making,
    /// Opening and writing files.
    File,
}

macro_rules! codes {
    ($($topic:ident { $($variant:ident = $word:literal, $severity:ident, $meaning:literal;)+ })+) => {
        /// The kind of a warning. Its [name](Self::name) never changes, as the message may.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[doc = $meaning] $variant,)+)+
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$($(Self::$variant,)+)+];

            /// Words with hyphens between, such as `breaks-through`.
            pub fn name(self) -> &'static str {
                match self { $($(Self::$variant => $word,)+)+ }
            }

            /// How much it matters.
            pub fn severity(self) -> Severity {
                match self { $($(Self::$variant => Severity::$severity,)+)+ }
            }

            /// What it is about.
            pub fn topic(self) -> Topic {
                match self { $($(Self::$variant => Topic::$topic,)+)+ }
            }
        }
    };
}

codes! {
    Art {
        ArtApproximated = "art-approximated", Caution, "Something in the art was skipped or simplified.";
        FontSubstituted = "font-substituted", Caution, "Another font stands in.";
        MissingCharacters = "missing-characters", Caution, "No font has some characters.";
        SpecksDropped = "specks-dropped", Notice, "Tracing a picture left out its specks.";
        UnsureSize = "unsure-size", Caution, "The file's true size depends on its dots per inch.";
    }
    Placing {
        FarFromSurface = "far-from-surface", Caution, "A position was moved a long way on to the surface.";
        Stretched = "stretched", Caution, "Art is visibly stretched or torn.";
        Clipped = "clipped", Caution, "Art reaches over a hole or the surface's end.";
        MayNotScan = "may-not-scan", Caution, "A QR code is too stretched, bent or clipped to be read.";
        Detours = "detours", Caution, "Curves go round broken parts of the mesh.";
        OverlapsItself = "overlaps-itself", Caution, "Art meets itself round the part.";
        PastGuide = "past-guide", Caution, "Art is longer than its guide.";
        CopiesFailed = "copies-failed", Caution, "The copies of a symmetry cannot be made.";
        ShapeVanished = "shape-vanished", Caution, "An offset left nothing of a shape.";
        EnclosesNothing = "encloses-nothing", Caution, "A filled shape has no inside.";
        CurveDiffers = "curve-differs", Caution, "A curve is not all that its points ask for.";
        CurveFitted = "curve-fitted", Notice, "A curve was replaced by a cubic spline that follows it.";
    }
    Making {
        HeightChanged = "height-changed", Caution, "A new height changes earlier art too.";
        NoRole = "no-role", Caution, "A shape was left out, as nothing says what it does.";
        EdgeReduced = "edge-reduced", Caution, "A stored bevel or round is larger than the height.";
        TooThin = "too-thin", Caution, "Lines or gaps are narrower than the nozzle.";
        BlankSlab = "blank-slab", Caution, "All colours have one height.";
        BelowBed = "below-bed", Caution, "The part would stand on raised art.";
        BreaksThrough = "breaks-through", Caution, "A pocket is as deep as its wall.";
        StopsShort = "stops-short", Caution, "A cut through a wall ends inside it.";
        LooseIslands = "loose-islands", Caution, "Islands would fall out.";
        NothingLeft = "nothing-left", Caution, "The model, or the part of a colour, is gone.";
        HiddenByDetail = "hidden-by-detail", Caution, "The surface's own texture is deeper than a relief.";
        HolesClosed = "holes-closed", Notice, "Cracks in the mesh were closed under a relief.";
        CutLeftOut = "cut-left-out", Caution, "A cut line was not cut along.";
        CutEvened = "cut-evened", Notice, "A cut keeps to the mean course of its line.";
        PartAcrossCut = "part-across-cut", Caution, "An inlay or a raised part lies on two pieces.";
        PinsLeftOut = "pins-left-out", Caution, "A cut has no room for a pin, or no direction for one.";
        PatternSlit = "pattern-slit", Notice, "A flat pattern was slit.";
        PatternStretched = "pattern-stretched", Caution, "A flat pattern does not keep its lengths or its layout.";
        NotWatertight = "not-watertight", Unsound, "A solid is not closed.";
        SelfCrossing = "self-crossing", Unsound, "A solid cuts through itself.";
        Unresolved = "unresolved", Unsound, "A relief could not be united with the body, or taken from it.";
    }
    File {
        ModelMoved = "model-moved", Notice, "The model was moved, turned or scaled, and the drawing went with it.";
        MeshChanged = "mesh-changed", Caution, "The drawing was put on another mesh by position.";
        Ignored = "ignored", Caution, "A field or an option has no effect.";
        UnitConverted = "unit-converted", Notice, "The file cannot state the model's unit.";
        DigitsLost = "digits-lost", Caution, "The file has too few digits.";
        NotKept = "not-kept", Caution, "The file lacks something that the model or the drawing has.";
        ColorsMerged = "colors-merged", Caution, "There are more colours than filaments.";
        FilamentStandsIn = "filament-stands-in", Caution, "The project's printer has no filament of a colour.";
        Texture = "texture", Caution, "A texture is missing, or cannot take the drawing as it is.";
        StaleFiles = "stale-files", Caution, "Numbered files of an earlier run are still there.";
    }
}

/// Something that the user should know of a result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// Its kind, which also tells its severity.
    pub code: Code,
    /// What happened and what to do, for people.
    pub message: String,
    /// The index of the shape that it concerns, if there is one.
    pub shape: Option<usize>,
    /// Where on the model to look, if that is one place.
    pub place: Option<DVec3>,
}

impl Warning {
    /// With no shape and no place.
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), shape: None, place: None }
    }

    /// The same, of a shape.
    pub fn of_shape(self, shape: usize) -> Self {
        Self { shape: Some(shape), ..self }
    }

    /// The same, at a place.
    pub fn at(self, place: DVec3) -> Self {
        Self { place: Some(place), ..self }
    }

    /// The messages alone.
    pub fn messages<'a>(warnings: impl IntoIterator<Item = &'a Self>) -> Vec<String> {
        warnings.into_iter().map(|warning| warning.message.clone()).collect()
    }
}

impl std::fmt::Display for Warning {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::fmt::Display for Severity {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Notice => "notice",
            Self::Caution => "caution",
            Self::Unsound => "unsound",
        })
    }
}
