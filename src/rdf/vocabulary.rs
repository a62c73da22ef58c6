//! The words of RDF, RDFS, DAML+OIL and OWL. Each meaning is one [`Word`], whatever its namespace and year.

use crate::model::axiom::{Characteristic, XSD};
pub use crate::model::schema_org::{NAMESPACE as SCHEMA, name as schema_name, other_scheme};

pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
pub const OWL: &str = "http://www.w3.org/2002/07/owl#";
/// The namespace of axioms as objects, which is also written without its `#`.
pub const OBJECTS: &str = "http://ontoserver.aifb.uni-karlsruhe.de/schema/ontordf#";

/// The names that RDF/XML keeps for its own syntax, or once kept. No class or property may have one.
pub const SYNTAX_NAMES: [&str; 10] =
    ["RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype", "aboutEach", "aboutEachPrefix", "bagID"];

/// What the same authors say of an ontology beyond Dublin Core.
const DOCUMENTATION: &str = "http://ontoserver.aifb.uni-karlsruhe.de/schema/ontodoc";

const STANDARD: [&str; 6] = [
    RDF,
    RDFS,
    OWL,
    "http://www.w3.org/TR/1999/PR-rdf-schema-19990303#",
    "http://www.w3.org/TR/WD-rdf-schema#",
    "http://www.w3.org/TR/PR-rdf-schema#",
];
const DAML: [&str; 5] = [
    "http://www.daml.org/2001/03/daml+oil#",
    "http://www.daml.org/2000/12/daml+oil#",
    "http://www.daml.org/2000/10/daml-ont#",
    "http://www.daml.org/2000/11/daml-ont#",
    "http://www.w3.org/2001/10/daml+oil#",
];
const DATATYPES: [&str; 4] = [
    XSD,
    "http://www.w3.org/2000/10/XMLSchema#",
    "http://www.w3.org/1999/XMLSchema#",
    "http://www.w3.org/TR/xmlschema-2/#",
];

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Word {
    Type, First, Rest, Nil, Container, Item, Value, Label, Comment, Annotation,
    Ontology, Imports, VersionInfo, CompatibleWith,
    Class, Datatype, Property, AnnotationProperty, Is(Characteristic), Individual,
    /// A type that only repeats what a node's shape says, such as `Restriction`.
    Structure,
    Thing, Nothing, Literal,
    SubClassOf, EquivalentClass, DisjointWith, DisjointUnionOf, HasKey, AllDisjoint, Members,
    IntersectionOf, UnionOf, ComplementOf, OneOf, OnDatatype, WithRestrictions,
    OnProperty, SomeValuesFrom, AllValuesFrom, HasValue, HasSelf, OnClass,
    Min, Max, Exactly, MinQualified, MaxQualified, ExactlyQualified,
    SubPropertyOf, EquivalentProperty, InverseOf, PropertyDisjointWith, AllDisjointProperties, Chain,
    Domain, Range, DomainIncludes, RangeIncludes,
    SameAs, SameIndividualAs, DifferentFrom, AllDifferent,
    Negative, SourceIndividual, AssertionProperty, Target,
    Composition, Composee, FirstComponent, SecondComponent,
    LocalInverse, FirstDomain, FirstRelation, SecondDomain, SecondRelation,
    Partition, Partitionee, Parts, GeneralAxiom, Language, Text,
    /// A name in the namespace of OWL or DAML+OIL, or of a rule language, that has no meaning here.
    Unknown,
}

impl Word {
    pub fn of(iri: &str) -> Option<Self> {
        if let Some(name) = STANDARD.iter().chain(&DAML).find_map(|namespace| iri.strip_prefix(namespace)) {
            return standard(name).or_else(|| (iri.starts_with(OWL) || is_daml(iri)).then_some(Self::Unknown));
        }
        if let Some(name) = iri.strip_prefix(OBJECTS.trim_end_matches('#')) {
            return object(name.trim_start_matches('#'));
        }
        if let Some(name) = iri.strip_prefix(DOCUMENTATION) {
            return Some(if name.trim_start_matches('#') == "version" { Self::VersionInfo } else { Self::Annotation });
        }
        match schema_name(iri) {
            Some("domainIncludes") => Some(Self::DomainIncludes),
            Some("rangeIncludes") => Some(Self::RangeIncludes),
            _ => (iri == "http://www.w3.org/2003/11/swrl#Imp").then_some(Self::Unknown),
        }
    }
}

fn standard(name: &str) -> Option<Word> {
    use Word::*;
    Some(match name {
        "type" => Type,
        "first" => First,
        "rest" => Rest,
        "nil" | "Empty" => Nil,
        "Bag" | "Seq" | "Alt" => Container,
        _ if name.strip_prefix('_').is_some_and(|number| number.parse::<u32>().is_ok()) => Item,
        "value" => Value,
        "label" => Label,
        "comment" => Comment,
        "seeAlso" | "isDefinedBy" | "priorVersion" | "incompatibleWith" | "deprecated" | "versionIRI"
        | "annotatedSource" | "annotatedProperty" | "annotatedTarget" => Annotation,
        "Ontology" => Ontology,
        "imports" => Imports,
        "versionInfo" => VersionInfo,
        "backwardCompatibleWith" => CompatibleWith,
        "Class" | "DeprecatedClass" => Class,
        "Datatype" | "DataRange" => Datatype,
        "Property" | "DeprecatedProperty" => Property,
        "AnnotationProperty" | "OntologyProperty" => AnnotationProperty,
        "ObjectProperty" => Is(Characteristic::Object),
        "DatatypeProperty" => Is(Characteristic::Data),
        "FunctionalProperty" | "UniqueProperty" => Is(Characteristic::Functional),
        "InverseFunctionalProperty" | "UnambiguousProperty" => Is(Characteristic::InverseFunctional),
        "TransitiveProperty" => Is(Characteristic::Transitive),
        "SymmetricProperty" => Is(Characteristic::Symmetric),
        "AsymmetricProperty" => Is(Characteristic::Asymmetric),
        "ReflexiveProperty" => Is(Characteristic::Reflexive),
        "IrreflexiveProperty" => Is(Characteristic::Irreflexive),
        "NamedIndividual" => Individual,
        "Restriction" | "Qualification" | "List" | "Axiom" | "Annotation" => Structure,
        "Thing" | "Resource" => Thing,
        "Nothing" => Nothing,
        "Literal" => Literal,
        "subClassOf" | "restrictedBy" | "qualifiedBy" => SubClassOf,
        "equivalentClass" | "sameClassAs" => EquivalentClass,
        "disjointWith" | "disjointFrom" => DisjointWith,
        "disjointUnionOf" => DisjointUnionOf,
        "hasKey" => HasKey,
        "AllDisjointClasses" | "Disjoint" => AllDisjoint,
        "members" | "distinctMembers" => Members,
        "intersectionOf" => IntersectionOf,
        "unionOf" => UnionOf,
        "complementOf" | "datatypeComplementOf" => ComplementOf,
        "oneOf" => OneOf,
        "onDatatype" => OnDatatype,
        "withRestrictions" => WithRestrictions,
        "onProperty" => OnProperty,
        "someValuesFrom" | "hasClass" => SomeValuesFrom,
        "allValuesFrom" | "toClass" => AllValuesFrom,
        "hasValue" | "toValue" => HasValue,
        "hasSelf" => HasSelf,
        "onClass" | "onDataRange" | "hasClassQ" => OnClass,
        "minCardinality" | "mincardinality" => Min,
        "maxCardinality" | "maxcardinality" => Max,
        "cardinality" => Exactly,
        "minQualifiedCardinality" | "minCardinalityQ" => MinQualified,
        "maxQualifiedCardinality" | "maxCardinalityQ" => MaxQualified,
        "qualifiedCardinality" | "cardinalityQ" => ExactlyQualified,
        "subPropertyOf" | "subProperty" => SubPropertyOf,
        "equivalentProperty" | "samePropertyAs" => EquivalentProperty,
        "inverseOf" => InverseOf,
        "propertyDisjointWith" => PropertyDisjointWith,
        "AllDisjointProperties" => AllDisjointProperties,
        "propertyChainAxiom" => Chain,
        "domain" => Domain,
        "range" => Range,
        "sameAs" | "equivalentTo" => SameAs,
        "sameIndividualAs" => SameIndividualAs,
        "differentFrom" | "differentIndividualFrom" => DifferentFrom,
        "AllDifferent" => AllDifferent,
        "NegativePropertyAssertion" => Negative,
        "sourceIndividual" => SourceIndividual,
        "assertionProperty" => AssertionProperty,
        "targetIndividual" | "targetValue" => Target,
        _ => return None,
    })
}

fn object(name: &str) -> Option<Word> {
    use Word::*;
    Some(match name {
        "Relation" => Property,
        "Symmetric" => Is(Characteristic::Symmetric),
        "Asymmetric" => Is(Characteristic::Asymmetric),
        "Transitive" => Is(Characteristic::Transitive),
        "Reflexive" => Is(Characteristic::Reflexive),
        "Irreflexive" => Is(Characteristic::Irreflexive),
        "PartOfRel" => Is(Characteristic::PartOf),
        "isInverseRelationOf" => InverseOf,
        "Composition" => Composition,
        "composee" => Composee,
        "firstComponent" => FirstComponent,
        "secondComponent" => SecondComponent,
        "LocalInverse" => LocalInverse,
        "firstDomain" => FirstDomain,
        "firstRelation" => FirstRelation,
        "secondDomain" => SecondDomain,
        "secondRelation" => SecondRelation,
        "Partition" => Partition,
        "partitionee" => Partitionee,
        "parts" => Parts,
        "GeneralAxiom" => GeneralAxiom,
        "lang" => Language,
        "text" => Text,
        "" => return None,
        _ => Unknown,
    })
}

/// Whether an IRI is a word of RDFS or OWL under an earlier name.
pub fn is_early_word(iri: &str) -> bool {
    Word::of(iri).is_some()
        && schema_name(iri).is_none()
        && ![RDF, RDFS, OWL].iter().any(|today| iri.starts_with(today))
}

pub fn is_daml(iri: &str) -> bool {
    DAML.iter().any(|namespace| iri.starts_with(namespace))
}

/// Whether an IRI names one of the languages themselves. An import of it needs no file.
pub fn is_built_in(iri: &str) -> bool {
    let mut namespaces = STANDARD.iter().chain(&DAML).chain(&DATATYPES).chain([&OBJECTS]);
    let iri = iri.trim_end_matches('#').trim_end_matches(".daml");
    namespaces.any(|namespace| namespace.trim_end_matches('#') == iri)
}

/// The name of an XML Schema datatype or facet, in any of the namespaces, with or without the `#`.
pub fn xsd_name(iri: &str) -> Option<&str> {
    let name = DATATYPES.iter().find_map(|namespace| iri.strip_prefix(namespace.trim_end_matches('#')))?;
    Some(name.trim_start_matches('#')).filter(|name| !name.is_empty() && name.chars().all(char::is_alphanumeric))
}

/// Today's IRI of a built-in datatype.
pub fn datatype(iri: &str) -> Option<String> {
    let of_rdf = matches!(iri.strip_prefix(RDF), Some("XMLLiteral" | "HTML" | "JSON" | "langString" | "PlainLiteral"));
    let of_owl = matches!(iri.strip_prefix(OWL), Some("real" | "rational"));
    xsd_name(iri).map(|name| format!("{XSD}{name}")).or_else(|| (of_rdf || of_owl).then(|| iri.into()))
}
