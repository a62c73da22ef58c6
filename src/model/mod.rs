//! Terms, claims, rules and ontologies. Every reader gives these types; they know no syntax and no I/O.

mod alias;
pub mod axiom;
mod claim;
mod ground;
mod literal;
mod names;
mod number;
mod ontology;
mod rule;
pub mod schema_org;
mod scope;
mod source;
mod symbol;
mod term;
mod triple;
pub mod varint;

pub use claim::{Claim, Claims, Instance};
pub use ground::{Ground, Grounds, Place};
pub use literal::Literal;
pub use names::NameTable;
pub use number::Number;
pub use ontology::{Argument, Category, Constant, Definition, Ontology, Relation, Rename, Type, TypeDefinition};
pub use rule::{Atom, Comparison, Operand, Operator, Rule};
pub use scope::{Import, Scope};
pub use source::{Citation, ClaimSource, Ordered, Predicate, Stored};
pub use symbol::{OntologyName, Symbol};
pub use term::{Date, Term};
pub use triple::Triple;
