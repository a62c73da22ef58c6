//! Reads the parameters of SHACL's own constraint components.

use rustc_hash::FxHashSet;

use super::Reader;
use super::syntax::bad;
use crate::diagnostic::Finding;
use crate::shacl::graph::{Node, Triple};
use crate::shacl::shape::{Bound, Condition, Shape, ShapeId};
use crate::shacl::values::{NodeKinds, ValueTest};

/// The parameters that a shape may have only once.
const SINGLE: &[&str] = &[
    "datatype",
    "nodeKind",
    "minCount",
    "maxCount",
    "minExclusive",
    "minInclusive",
    "maxExclusive",
    "maxInclusive",
    "minLength",
    "maxLength",
    "pattern",
    "languageIn",
    "in",
    "qualifiedMinCount",
    "qualifiedMaxCount",
];
/// Those that mean nothing without a path.
const OF_PROPERTIES: &[&str] = &["minCount", "maxCount", "uniqueLang", "lessThan", "lessThanOrEquals"];

impl Reader<'_> {
    /// The conditions that one triple of a shape gives.
    pub(super) fn conditions(&mut self, triple: &Triple, shape: &Shape) -> Result<Vec<Condition>, Finding> {
        let syntax = self.syntax;
        let Some(name) = syntax.word_of(triple.predicate) else { return Ok(Vec::new()) };
        if SINGLE.contains(&name) {
            syntax.only(shape.node, name)?;
        }
        if OF_PROPERTIES.contains(&name) && shape.path.is_none() {
            let finding = bad(format!("`sh:{name}` stands in a shape that has no `sh:path`"));
            return Err(syntax.at(finding.advise("write it inside `sh:property [ sh:path … ]`"), triple));
        }
        if let Some(test) = self.value_test(name, triple)? {
            return Ok(vec![Condition::Each(test)]);
        }
        Ok(vec![match name {
            "class" => Condition::Class(syntax.iri(triple)?),
            "in" => Condition::In(syntax.list(triple)?.iter().map(|member| member.object).collect()),
            "hasValue" => Condition::HasValue(triple.object),
            "minCount" => Condition::MinCount(syntax.count(triple)?),
            "maxCount" => Condition::MaxCount(syntax.count(triple)?),
            "uniqueLang" if syntax.is_set(shape.node, name)? => Condition::UniqueLang,
            "equals" => Condition::Equals(syntax.iri(triple)?),
            "disjoint" => Condition::Disjoint(syntax.iri(triple)?),
            "lessThan" => Condition::LessThan { other: syntax.iri(triple)?, or_equals: false },
            "lessThanOrEquals" => Condition::LessThan { other: syntax.iri(triple)?, or_equals: true },
            "closed" if syntax.is_set(shape.node, name)? => Condition::Closed(self.allowed_predicates(shape.node)?),
            "not" => Condition::Not(self.referred(triple)?),
            "and" => Condition::And(self.listed_shapes(triple)?),
            "or" => Condition::Or(self.listed_shapes(triple)?),
            "xone" => Condition::Xone(self.listed_shapes(triple)?),
            "node" => Condition::Node(self.referred(triple)?),
            "property" => Condition::Property(self.property_shape(triple)?),
            "qualifiedMinCount" => return self.qualified(triple, Bound::AtLeast(syntax.count(triple)?)),
            "qualifiedMaxCount" => return self.qualified(triple, Bound::AtMost(syntax.count(triple)?)),
            "sparql" => return Ok(Vec::from_iter(self.query_condition(triple, shape)?)),
            _ => return Ok(Vec::new()),
        }])
    }

    fn value_test(&self, name: &str, triple: &Triple) -> Result<Option<ValueTest>, Finding> {
        let syntax = self.syntax;
        Ok(Some(match name {
            "datatype" => ValueTest::Datatype(syntax.graph.term(syntax.iri(triple)?).text().into()),
            "nodeKind" => {
                let wanted = "`sh:IRI`, `sh:BlankNode`, `sh:Literal`, or a pair such as `sh:BlankNodeOrIRI`";
                let kinds = syntax.word_of(triple.object).and_then(NodeKinds::named);
                ValueTest::Kind(kinds.ok_or_else(|| syntax.refuse(triple, wanted))?)
            }
            "minExclusive" | "minInclusive" | "maxExclusive" | "maxInclusive" => {
                ValueTest::range(name, syntax.literal(triple)?.clone())
            }
            "minLength" => ValueTest::MinLength(syntax.count(triple)?),
            "maxLength" => ValueTest::MaxLength(syntax.count(triple)?),
            "pattern" => {
                let flags = syntax.only(triple.subject, "flags")?.map(|flags| syntax.text(flags)).transpose()?;
                let test = ValueTest::pattern(syntax.text(triple)?, flags.unwrap_or_default());
                test.map_err(|finding| syntax.at(finding, triple))?
            }
            "languageIn" => {
                let members = syntax.list(triple)?;
                let ranges = members.iter().map(|member| syntax.text(member).map(str::to_ascii_lowercase));
                ValueTest::LanguageIn(ranges.collect::<Result<_, _>>()?)
            }
            _ => return Ok(None),
        }))
    }

    fn listed_shapes(&mut self, triple: &Triple) -> Result<Vec<ShapeId>, Finding> {
        self.syntax.list(triple)?.iter().map(|member| self.referred(member)).collect()
    }

    fn property_shape(&mut self, triple: &Triple) -> Result<ShapeId, Finding> {
        let node = self.syntax.resource(triple)?;
        if self.syntax.all(node, "path").is_empty() && !self.syntax.is_set(node, "deactivated")? {
            let finding = bad("this property shape has no `sh:path`");
            return Err(self.syntax.at(finding.advise("give it one; or refer to a node shape with `sh:node`"), triple));
        }
        self.referred(triple)
    }

    fn allowed_predicates(&self, shape: Node) -> Result<FxHashSet<Node>, Finding> {
        let syntax = self.syntax;
        let paths = syntax.all(shape, "property").iter().flat_map(|property| syntax.all(property.object, "path"));
        let mut allowed: FxHashSet<Node> = paths.map(|path| path.object).collect();
        if let Some(ignored) = syntax.only(shape, "ignoredProperties")? {
            for member in syntax.list(ignored)? {
                allowed.insert(syntax.iri(&member)?);
            }
        }
        Ok(allowed)
    }

    fn qualified(&mut self, count: &Triple, bound: Bound) -> Result<Vec<Condition>, Finding> {
        let syntax = self.syntax;
        let Some(own) = syntax.only(count.subject, "qualifiedValueShape")? else {
            let finding =
                Finding::warning("idle-shape", "this count has no `sh:qualifiedValueShape`, so it is not checked");
            self.findings.push(syntax.at(finding.advise("add the shape of the values that are to be counted"), count));
            return Ok(Vec::new());
        };
        let mut siblings = Vec::new();
        if syntax.is_set(count.subject, "qualifiedValueShapesDisjoint")? {
            let parents =
                syntax.word("property").into_iter().flat_map(|it| syntax.graph.incoming(it, Some(count.subject)));
            let properties = parents.flat_map(|parent| syntax.all(parent.subject, "property"));
            let others = properties.flat_map(|property| syntax.all(property.object, "qualifiedValueShape"));
            for other in others.filter(|other| other.object != own.object) {
                siblings.push(self.referred(other)?);
            }
        }
        Ok(vec![Condition::Qualified { shape: self.referred(own)?, siblings, bound }])
    }
}
