//! Selectors, as the `selectors` crate parses them and matches them with a document's elements.

use std::fmt;

use cssparser::{ParseError, ToCss};
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::bloom::BloomFilter;
use selectors::context::{
    MatchingContext, MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode, SelectorCaches,
};
use selectors::matching::ElementSelectorFlags;
use selectors::parser::{Component, ParseRelative, SelectorParseErrorKind};
use selectors::{OpaqueElement, SelectorList};
use usvg::roxmltree::{Document, Node};

pub type Selector = selectors::parser::Selector<Svg>;

/// `None` if any of the list is not valid or not understood.
pub fn parse(list: &str) -> Option<Vec<Selector>> {
    let list = SelectorList::parse(&Svg, &mut cssparser::Parser::new(list), ParseRelative::No).ok()?;
    Some(list.slice().to_vec())
}

/// An id or a class that an element must have for the selector to match it.
pub fn key(selector: &Selector) -> Option<&str> {
    selector.iter().find_map(|component| match component {
        Component::ID(name) | Component::Class(name) => Some(&*name.0),
        _ => None,
    })
}

pub struct Matcher<'a, 'input> {
    /// By their ids. The crate tells elements apart by their addresses.
    nodes: Vec<Node<'a, 'input>>,
    caches: SelectorCaches,
}

impl<'a, 'input> Matcher<'a, 'input> {
    pub fn new(document: &'a Document<'input>) -> Self {
        Self { nodes: document.descendants().collect(), caches: SelectorCaches::default() }
    }

    pub fn matches(&mut self, selector: &Selector, node: Node<'a, 'input>) -> bool {
        let mut context = MatchingContext::new(
            MatchingMode::Normal,
            None,
            &mut self.caches,
            QuirksMode::NoQuirks,
            NeedsSelectorFlags::No,
            MatchingForInvalidation::No,
        );
        selectors::matching::matches_selector(selector, 0, None, Element { node, all: &self.nodes }, &mut context)
    }
}

#[derive(Clone, Debug)]
pub struct Svg;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Name(String);

impl From<&str> for Name {
    fn from(name: &str) -> Self {
        Self(name.into())
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl ToCss for Name {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl precomputed_hash::PrecomputedHash for Name {
    fn precomputed_hash(&self) -> u32 {
        xxhash_rust::xxh3::xxh3_64(self.0.as_bytes()) as u32
    }
}

/// A state, such as `:hover`, that a picture is never in.
impl selectors::parser::NonTSPseudoClass for Name {
    fn is_active_or_hover(&self) -> bool {
        false
    }

    fn is_user_action_state(&self) -> bool {
        false
    }
}

/// Such as `::before`, which SVG does not draw.
impl selectors::parser::PseudoElement for Name {}

impl selectors::SelectorImpl for Svg {
    type ExtraMatchingData<'a> = ();
    type AttrValue = Name;
    type Identifier = Name;
    type LocalName = Name;
    type NamespaceUrl = Name;
    type NamespacePrefix = Name;
    type BorrowedNamespaceUrl = Name;
    type BorrowedLocalName = Name;
    type NonTSPseudoClass = Name;
    type PseudoElement = Name;
}

impl selectors::Parser<'_> for Svg {
    type Impl = Self;
    type Error = SelectorParseErrorKind;

    fn parse_nth_child_of(&self) -> bool {
        true
    }

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_has(&self) -> bool {
        true
    }

    fn parse_non_ts_pseudo_class(&self, name: &str) -> Result<Name, ParseError<Self::Error>> {
        let states = ["hover", "active", "focus", "focus-visible", "focus-within", "visited", "target", "host"];
        let state = states.into_iter().find(|own| name.eq_ignore_ascii_case(own));
        state.map(Name::from).ok_or_else(ParseError::unexpected_token)
    }

    fn parse_pseudo_element(&self, name: &str) -> Result<Name, ParseError<Self::Error>> {
        let known = ["before", "after", "selection"].into_iter().find(|own| name.eq_ignore_ascii_case(own));
        known.map(Name::from).ok_or_else(ParseError::unexpected_token)
    }
}

#[derive(Clone, Copy, Debug)]
struct Element<'a, 'input> {
    node: Node<'a, 'input>,
    all: &'a [Node<'a, 'input>],
}

impl<'a, 'input> Element<'a, 'input> {
    fn at(&self, node: Option<Node<'a, 'input>>) -> Option<Self> {
        node.map(|node| Self { node, all: self.all })
    }
}

impl selectors::Element for Element<'_, '_> {
    type Impl = Svg;

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(&self.all[self.node.id().get_usize()])
    }

    fn parent_element(&self) -> Option<Self> {
        self.at(self.node.parent_element())
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.at(self.node.prev_sibling_element())
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.at(self.node.next_sibling_element())
    }

    fn first_element_child(&self) -> Option<Self> {
        self.at(self.node.first_element_child())
    }

    fn has_local_name(&self, name: &Name) -> bool {
        self.node.tag_name().name() == name.0
    }

    fn has_namespace(&self, namespace: &Name) -> bool {
        self.node.tag_name().namespace().unwrap_or_default() == namespace.0
    }

    fn is_same_type(&self, other: &Self) -> bool {
        self.node.tag_name() == other.node.tag_name()
    }

    fn attr_matches(
        &self,
        namespace: &NamespaceConstraint<&Name>,
        name: &Name,
        test: &AttrSelectorOperation<&Name>,
    ) -> bool {
        let mut named = self.node.attributes().filter(|own| own.name() == name.0);
        named.any(|own| {
            (matches!(namespace, NamespaceConstraint::Any) || own.namespace().is_none()) && test.eval_str(own.value())
        })
    }

    fn has_id(&self, id: &Name, _: CaseSensitivity) -> bool {
        self.node.attribute("id") == Some(&id.0)
    }

    fn has_class(&self, class: &Name, _: CaseSensitivity) -> bool {
        self.node.attribute("class").is_some_and(|all| all.split_ascii_whitespace().any(|own| own == class.0))
    }

    fn is_empty(&self) -> bool {
        self.node.children().all(|child| child.is_comment())
    }

    fn is_root(&self) -> bool {
        self.node.parent_element().is_none()
    }

    // The rest is for HTML and for pages that change.

    fn parent_node_is_shadow_root(&self) -> bool {
        false
    }

    fn containing_shadow_host(&self) -> Option<Self> {
        None
    }

    fn is_pseudo_element(&self) -> bool {
        false
    }

    fn is_html_element_in_html_document(&self) -> bool {
        false
    }

    fn match_non_ts_pseudo_class(&self, _: &Name, _: &mut MatchingContext<Svg>) -> bool {
        false
    }

    fn match_pseudo_element(&self, _: &Name, _: &mut MatchingContext<Svg>) -> bool {
        false
    }

    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}

    fn is_link(&self) -> bool {
        false
    }

    fn is_html_slot_element(&self) -> bool {
        false
    }

    fn has_custom_state(&self, _: &Name) -> bool {
        false
    }

    fn imported_part(&self, _: &Name) -> Option<Name> {
        None
    }

    fn is_part(&self, _: &Name) -> bool {
        false
    }

    fn add_element_unique_hashes(&self, _: &mut BloomFilter) -> bool {
        false
    }
}
