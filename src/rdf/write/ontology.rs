//! An ontology as triples: OWL 2's mapping to RDF, and axioms as objects for what OWL cannot say.

use std::borrow::Cow;

use super::{Object, Row, TYPE, Writer, escape};
use crate::diagnostic::{Finding, Span};
use crate::model::axiom::{
    Axiom, Characteristic, Class, DataRange, Declaration, Header, Kind, Property, Statement, XSD, is_individual,
};
use crate::model::{Symbol, Term};
use crate::rdf::literal;
use crate::rdf::vocabulary::{OBJECTS, OWL, RDF, RDFS, SCHEMA};

struct Triples<'a> {
    writer: &'a Writer,
    number: usize,
    blanks: usize,
    rows: Vec<Row<'static>>,
}

pub fn rows(
    writer: &Writer,
    header: &Header,
    declarations: &[Declaration],
    axioms: &[Axiom],
    number: usize,
) -> (Vec<Row<'static>>, Vec<Finding>) {
    let mut triples = Triples { writer, number, blanks: 0, rows: Vec::new() };
    triples.header(header);
    declarations.iter().for_each(|declaration| triples.declaration(declaration));
    let mut findings = Vec::new();
    for axiom in axioms {
        if let Statement::NotUnderstood(what) = &axiom.statement {
            findings
                .push(Finding::warning("lossy", format!("this is left out, since {what}")).at(axiom.origin.clone()));
        }
        triples.statement(&axiom.statement);
        if header.has_objects {
            triples.object_for(&axiom.statement);
        }
    }
    (triples.rows, findings)
}

/// The key of `prefix:name`.
fn word(short: &str) -> Term {
    let (prefix, name) = short.split_once(':').unwrap_or(("owl", short));
    let known = [("rdf", RDF), ("rdfs", RDFS), ("xsd", XSD), ("schema", SCHEMA), ("o", OBJECTS)];
    let namespace = known.into_iter().find(|(known, _)| *known == prefix).map_or(OWL, |(_, namespace)| namespace);
    Term::Key([namespace, name].concat().into())
}

impl Triples<'_> {
    fn object(&self, term: &Term) -> Object<'static> {
        match term {
            Term::Key(key) => Object::Node(escape::node(key).into_owned().into()),
            Term::Constant(symbol) => Object::Node(self.writer.iri(symbol).into_owned().into()),
            literal => Object::Literal(Cow::Owned(literal.clone())),
        }
    }

    fn triple(&mut self, subject: &Term, predicate: &Term, object: &Term) {
        if let (Object::Node(subject), Object::Node(predicate)) = (self.object(subject), self.object(predicate)) {
            self.rows.push(Row { subject, predicate, object: self.object(object), span: Span::default() });
        }
    }

    fn add(&mut self, subject: &Term, predicate: &str, object: &Term) {
        self.triple(subject, &word(predicate), object);
    }

    /// A blank node, with a type unless `kind` is empty.
    fn node(&mut self, kind: &str, properties: &[(&str, Term)]) -> Term {
        self.blanks += 1;
        let node = Term::Key(format!("_:b{}o{}", self.number, self.blanks).into());
        if !kind.is_empty() {
            self.triple(&node, &Term::Key(TYPE.into()), &word(kind));
        }
        properties.iter().for_each(|(predicate, object)| self.add(&node, predicate, object));
        node
    }

    fn list(&mut self, members: Vec<Term>) -> Term {
        members
            .into_iter()
            .rfold(word("rdf:nil"), |rest, first| self.node("", &[("rdf:first", first), ("rdf:rest", rest)]))
    }

    fn annotations(&mut self, subject: &Term, annotations: &[(Symbol, Term)]) {
        annotations.iter().for_each(|(symbol, value)| self.triple(subject, &Term::Constant(symbol.clone()), value));
    }

    fn header(&mut self, header: &Header) {
        let name = &header.name;
        let own = self.writer.namespaces.get(name).map(|namespace| namespace.trim_end_matches('#').to_owned());
        let iri =
            own.unwrap_or_else(|| if crate::value::is_absolute(&name.id) { name.id.to_string() } else { name.urn() });
        let node = Term::Key(iri.into());
        self.add(&node, "rdf:type", &word("Ontology"));
        if &*name.version != "1" {
            self.add(&node, "versionInfo", &Term::Text(name.version.clone()));
        }
        for (iri, _) in &header.imports {
            let renamed = self.writer.namespaces.iter().find(|(name, _)| name.urn() == *iri);
            self.add(&node, "imports", &Term::Key(renamed.map_or(&**iri, |(_, own)| own.trim_end_matches('#')).into()));
        }
        for earlier in &header.compatible_with {
            let term = if crate::value::is_absolute(earlier) { Term::Key } else { Term::Text };
            self.add(&node, "backwardCompatibleWith", &term(earlier.as_str().into()));
        }
        self.annotations(&node, &header.metadata);
    }

    fn declaration(&mut self, declaration: &Declaration) {
        let node = Term::Constant(declaration.symbol.clone());
        let kind = match declaration.kind {
            Kind::Class => "Class",
            Kind::Property => "rdf:Property",
            Kind::AnnotationProperty => "AnnotationProperty",
            Kind::Datatype => "rdfs:Datatype",
        };
        if declaration.is_described {
            self.add(&node, "rdf:type", &word(kind));
        }
        self.annotations(&node, &declaration.annotations);
        for (name, text) in [("label", &declaration.label), ("comment", &declaration.comment)] {
            if let Some(text) =
                text.as_deref().filter(|_| declaration.annotations.iter().all(|(symbol, _)| symbol.name() != name))
            {
                self.add(&node, &format!("rdfs:{name}"), &Term::Text(text.into()));
            }
        }
    }

    fn statement(&mut self, statement: &Statement) {
        use Statement as S;
        let (subject, predicate, object) = match statement {
            S::SubClass(a, b) => (self.class(a), "rdfs:subClassOf", self.class(b)),
            S::Equivalent(a, b) => (self.class(a), "equivalentClass", self.class(b)),
            S::Disjoint(pair) if pair.len() == 2 => (self.class(&pair[0]), "disjointWith", self.class(&pair[1])),
            S::Disjoint(classes) => (self.node("AllDisjointClasses", &[]), "members", self.classes(classes)),
            S::Partition { whole, parts } => (self.class(whole), "disjointUnionOf", self.classes(parts)),
            S::Key(class, properties) => (self.class(class), "hasKey", self.properties(properties)),
            S::Datatype(symbol, range) => (Term::Constant(symbol.clone()), "equivalentClass", self.class(range)),
            S::SubProperty(a, b) => (self.property(a), "rdfs:subPropertyOf", self.property(b)),
            S::EquivalentProperties(a, b) => (self.property(a), "equivalentProperty", self.property(b)),
            // `inverseOf` on a blank node would define that node.
            S::Inverse(a, b) if a.is_inverse => (self.property(&a.inverse()), "equivalentProperty", self.property(b)),
            S::Inverse(a, b) => (self.property(a), "inverseOf", self.property(b)),
            S::DisjointProperties(all) => (self.node("AllDisjointProperties", &[]), "members", self.properties(all)),
            S::Chain(links, property) => (self.property(property), "propertyChainAxiom", self.properties(links)),
            S::LocalInverse([(c, p), (d, q)]) => {
                let first = [("o:firstDomain", self.class(c)), ("o:firstRelation", self.property(p))];
                let second = [("o:secondDomain", self.class(d)), ("o:secondRelation", self.property(q))];
                (self.node("", &[first, second].concat()), "rdf:type", word("o:LocalInverse"))
            }
            S::Domain(property, class) => (self.property(property), "rdfs:domain", self.class(class)),
            S::Range(property, class) => (self.property(property), "rdfs:range", self.class(class)),
            S::DomainIncludes(property, class) => (self.property(property), "schema:domainIncludes", self.class(class)),
            S::RangeIncludes(property, class) => (self.property(property), "schema:rangeIncludes", self.class(class)),
            S::Is(property, characteristic) => (self.property(property), "rdf:type", word(kind(*characteristic))),
            S::Member(member, class) => (member.clone(), "rdf:type", self.class(class)),
            S::Related(from, property, to) => {
                let (from, to) = if property.is_inverse { (to, from) } else { (from, to) };
                return self.triple(from, &Term::Constant(property.symbol.clone()), to);
            }
            S::Unrelated(from, property, to) => {
                let said = [("sourceIndividual", from.clone()), ("assertionProperty", self.property(property))];
                let target = if is_individual(to) { "targetIndividual" } else { "targetValue" };
                (self.node("NegativePropertyAssertion", &said), target, to.clone())
            }
            S::Same(a, b) => (a.clone(), "sameAs", b.clone()),
            S::Different(terms) => (self.node("AllDifferent", &[]), "distinctMembers", self.list(terms.clone())),
            S::General { language, text } => {
                let language: Vec<_> =
                    language.iter().map(|name| ("o:lang", Term::Text(name.as_str().into()))).collect();
                (self.node("o:GeneralAxiom", &language), "o:text", Term::Text(text.as_str().into()))
            }
            S::NotUnderstood(_) => return,
        };
        self.add(&subject, predicate, &object);
    }

    /// The axiom once more, for the tools that know it as an object and not in OWL.
    fn object_for(&mut self, statement: &Statement) {
        match statement {
            Statement::Is(property, characteristic) => {
                use Characteristic::{Asymmetric, Irreflexive, Reflexive, Symmetric, Transitive};
                if matches!(characteristic, Symmetric | Asymmetric | Transitive | Reflexive | Irreflexive) {
                    let property = self.property(property);
                    self.add(&property, "rdf:type", &word(&format!("o:{characteristic:?}")));
                }
            }
            Statement::Inverse(a, b) if !a.is_inverse => {
                let (a, b) = (self.property(a), self.property(b));
                self.add(&a, "o:isInverseRelationOf", &b);
            }
            Statement::Chain(links, property) if links.len() == 2 => {
                let parts =
                    [("o:composee", property), ("o:firstComponent", &links[0]), ("o:secondComponent", &links[1])];
                let parts = parts.map(|(name, property)| (name, self.property(property)));
                self.node("o:Composition", &parts);
            }
            Statement::Partition { whole, parts } => {
                let bag = self.node("rdf:Bag", &[]);
                for (part, number) in parts.iter().zip(1..) {
                    let part = self.class(part);
                    self.add(&bag, &format!("rdf:_{number}"), &part);
                }
                let whole = self.class(whole);
                self.node("o:Partition", &[("o:partitionee", whole), ("o:parts", bag)]);
            }
            _ => {}
        }
    }

    fn property(&mut self, property: &Property) -> Term {
        let named = Term::Constant(property.symbol.clone());
        if property.is_inverse { self.node("", &[("inverseOf", named)]) } else { named }
    }

    fn properties(&mut self, properties: &[Property]) -> Term {
        let members = properties.iter().map(|property| self.property(property)).collect();
        self.list(members)
    }

    fn classes(&mut self, classes: &[Class]) -> Term {
        let members = classes.iter().map(|class| self.class(class)).collect();
        self.list(members)
    }

    fn class(&mut self, class: &Class) -> Term {
        let mut said = match class {
            Class::Thing => return word("Thing"),
            Class::Nothing => return word("Nothing"),
            Class::Data(DataRange::Any) => return word("rdfs:Literal"),
            Class::Named(symbol) | Class::Data(DataRange::Datatype(symbol)) => return Term::Constant(symbol.clone()),
            Class::And(parts) => vec![("intersectionOf", self.classes(parts))],
            Class::Or(parts) => vec![("unionOf", self.classes(parts))],
            Class::Not(part) => {
                vec![(if part.is_data() { "datatypeComplementOf" } else { "complementOf" }, self.class(part))]
            }
            Class::OneOf(terms) => vec![("oneOf", self.list(terms.clone()))],
            Class::Some(_, part) => vec![("someValuesFrom", self.class(part))],
            Class::All(_, part) => vec![("allValuesFrom", self.class(part))],
            Class::Value(_, value) => vec![("hasValue", value.clone())],
            Class::HasSelf(_) => vec![("hasSelf", Term::Truth(true))],
            Class::AtLeast(number, _, part) => {
                self.counted(["minCardinality", "minQualifiedCardinality"], *number, part)
            }
            Class::AtMost(number, _, part) => {
                self.counted(["maxCardinality", "maxQualifiedCardinality"], *number, part)
            }
            Class::Exactly(number, _, part) => self.counted(["cardinality", "qualifiedCardinality"], *number, part),
            Class::Data(DataRange::Restricted(base, facets)) => {
                let facets =
                    facets.iter().map(|facet| self.node("", &[(&format!("xsd:{}", facet.name), facet.value.clone())]));
                let facets = facets.collect();
                vec![("onDatatype", self.class(base)), ("withRestrictions", self.list(facets))]
            }
        };
        let Some(property) = class.property() else {
            return self.node(if class.is_data() { "rdfs:Datatype" } else { "Class" }, &said);
        };
        said.insert(0, ("onProperty", self.property(property)));
        self.node("Restriction", &said)
    }

    fn counted(
        &mut self,
        [plain, qualified]: [&'static str; 2],
        number: u32,
        class: &Class,
    ) -> Vec<(&'static str, Term)> {
        let number = literal::typed(&number.to_string(), &format!("{XSD}nonNegativeInteger"));
        match class {
            Class::Thing => vec![(plain, number)],
            _ => {
                vec![(qualified, number), (if class.is_data() { "onDataRange" } else { "onClass" }, self.class(class))]
            }
        }
    }
}

fn kind(characteristic: Characteristic) -> &'static str {
    match characteristic {
        Characteristic::Object => "ObjectProperty",
        Characteristic::Data => "DatatypeProperty",
        Characteristic::Functional => "FunctionalProperty",
        Characteristic::InverseFunctional => "InverseFunctionalProperty",
        Characteristic::Transitive => "TransitiveProperty",
        Characteristic::Symmetric => "SymmetricProperty",
        Characteristic::Asymmetric => "AsymmetricProperty",
        Characteristic::Reflexive => "ReflexiveProperty",
        Characteristic::Irreflexive => "IrreflexiveProperty",
        Characteristic::PartOf => "o:PartOfRel",
    }
}
