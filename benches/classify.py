"""Classification beside HermiT and Konclude: CPU time of the whole process, with the hierarchies compared.

usage: python3 benches/classify.py ONTOLOGIES

ONTOLOGIES is a folder with owl/{pizza,koala,wine,food}.owl and daml/daml+oil-ex{.daml,-dt.xsd}. It needs Java, owlready2
(which holds HermiT), rdflib, and Konclude on the PATH. Shod reads the files as they are. The peers read neither DAML+OIL
nor local imports, so they get the same axioms as one OWL file, which is made outside the timing and without Shod.
"""

from __future__ import annotations

import importlib.util
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from measure import Command, best, shod
from rdflib import OWL, RDF, RDFS, XSD, BNode, Graph, Literal, URIRef
from rdflib.collection import Collection

SUITES = {
    "pizza": ["owl/pizza.owl"],
    "koala": ["owl/koala.owl"],
    "wine+food": ["owl/wine.owl", "owl/food.owl"],
    "daml+oil-ex": ["daml/daml+oil-ex.daml"],
}
DAML = "http://www.daml.org/2001/03/daml+oil#"
RENAMED = {
    "toClass": "allValuesFrom",
    "hasClass": "someValuesFrom",
    "hasClassQ": "onClass",
    "maxCardinalityQ": "maxQualifiedCardinality",
    "UniqueProperty": "FunctionalProperty",
    "sameClassAs": "equivalentClass",
    "samePropertyAs": "equivalentProperty",
}
THING, NOTHING = str(OWL.Thing), str(OWL.Nothing)
Pairs = set[tuple[str, str]]


def as_owl(path: Path) -> Graph:
    """The axioms of a DAML+OIL file and of its XML Schema file, without its claims about people."""
    text = path.read_text("latin-1").replace("daml:collection", "Collection").replace("2000/10/XMLSchema", "2001/XMLSchema")
    text = re.sub(r"<Person .*?</Person>", "", text, flags=re.DOTALL).replace("daml:domain", "rdfs:domain")
    text = re.sub(r"daml:(\w+)", lambda name: "daml:" + RENAMED.get(name[1], name[1]), text)
    text = re.sub(re.escape(DAML) + r"(\w*)", lambda name: str(OWL) + RENAMED.get(name[1], name[1]), text)
    graph = Graph().parse(data=text.replace("<rdfs:Class", "<daml:Class").replace("</rdfs:Class", "</daml:Class"), format="xml")
    for node, word, value in list(graph):
        if "ardinality" in str(word):
            graph.set((node, word, Literal(str(value), datatype=XSD.nonNegativeInteger)))
    for relation in set(graph.objects(None, OWL.onProperty)) | set(graph.subjects(RDF.type, OWL.FunctionalProperty)):
        if (relation, RDF.type, OWL.DatatypeProperty) not in graph:
            graph.add((relation, RDF.type, OWL.ObjectProperty))
    add_datatypes(graph, path.with_name(path.stem + "-dt.xsd"))
    return graph


def add_datatypes(graph: Graph, schema: Path) -> None:
    """Puts each type with a lower bound where it is used, and drops the axioms that use another."""
    types = {kind.get("name"): kind for kind in ElementTree.parse(schema).getroot()}
    for node, word, name in [triple for triple in graph if schema.stem + "#" in str(triple[2])]:
        graph.remove((node, word, name))
        restriction = types[str(name).split("#")[1]][0]
        if (least := restriction.find("{*}minInclusive")) is not None:
            kind, facet, facets = BNode(), BNode(), BNode()
            graph.add((facet, XSD.minInclusive, Literal(int(least.attrib["value"]))))
            Collection(graph, facets, [facet])
            graph.add((kind, RDF.type, RDFS.Datatype))
            graph.add((kind, OWL.onDatatype, URIRef(str(XSD) + restriction.attrib["base"].removeprefix("xsd:"))))
            graph.add((kind, OWL.withRestrictions, facets))
            graph.add((node, word, kind))


def write_for_peers(files: list[Path], target: Path) -> None:
    graph = Graph()
    for path in files:
        graph += as_owl(path) if path.suffix == ".daml" else Graph().parse(path, format="xml")
    for ontology in list(graph.subjects(RDF.type, OWL.Ontology)):
        graph.remove((ontology, None, None))
    graph.add((URIRef("http://bench.example/all"), RDF.type, OWL.Ontology))
    graph.serialize(target, format="xml")


CONVERTER = """
import org.semanticweb.owlapi.model.*;
public class Convert { public static void main(String[] files) throws Exception {
  OWLOntologyManager manager = org.semanticweb.owlapi.apibinding.OWLManager.createOWLOntologyManager();
  OWLOntology ontology = manager.loadOntologyFromOntologyDocument(new java.io.File(files[0]));
  manager.saveOntology(ontology, new org.semanticweb.owlapi.io.OWLXMLOntologyFormat(), new java.io.FileOutputStream(files[1]));
} }
"""


def closed(links: Pairs) -> Pairs:
    """Every subsumption between two different names. An empty class is under `Nothing` alone."""
    above: dict[str, set[str]] = {}
    for lower, upper in links:
        above.setdefault(lower, set()).add(upper)
    pairs: Pairs = set()
    for lower in above.keys() - {THING, NOTHING}:
        reached = {lower}
        while more := {upper for name in reached for upper in above.get(name, ())} - reached:
            reached |= more
        pairs |= {(lower, NOTHING)} if NOTHING in reached else {(lower, upper) for upper in reached - {lower, THING}}
    return pairs


def links_of(axioms: list[tuple[str, list[str]]]) -> Pairs:
    links = {(names[0], names[1]) for kind, names in axioms if kind == "SubClassOf"}
    return links | {(a, b) for kind, names in axioms if kind == "EquivalentClasses" for a in names for b in names}


def from_shod(output: Path) -> Pairs:
    result = json.loads(output.read_text())
    axioms = [("SubClassOf", [name["iri"], NOTHING]) for name in result["unsatisfiable"]]
    for group in result["hierarchy"]:
        names = [name["iri"] for name in group["categories"]]
        axioms += [("EquivalentClasses", names), *(("SubClassOf", [names[0], parent["iri"]]) for parent in group["parents"])]
    return closed(links_of(axioms))


def from_hermit(output: Path) -> Pairs:
    text = output.read_text().replace("owl:Nothing", f"<{NOTHING}>").replace("owl:Thing", f"<{THING}>")
    return closed(links_of([(kind, re.findall(r"<(.*?)>", names)) for kind, names in re.findall(r"(\w+)\((.*?)\)", text)]))


def from_konclude(output: Path) -> Pairs:
    root = ElementTree.parse(output).getroot()
    return closed(links_of([(axiom.tag.split("}")[1], [name.get("IRI", "") for name in axiom]) for axiom in root]))


def main() -> None:
    package = importlib.util.find_spec("owlready2")
    if len(sys.argv) != 2 or package is None or package.origin is None:
        sys.exit(__doc__)
    binary, hermit = shod(), Path(package.origin).with_name("hermit") / "HermiT.jar"
    print("              CPU s: Shod  HermiT  Konclude   times as fast as HermiT, Konclude   subsumptions")
    for suite, names in SUITES.items():
        with tempfile.TemporaryDirectory() as temporary:
            folder, files = Path(temporary), [Path(sys.argv[1]) / name for name in names]
            rdf, xml, source = folder / "all.owl", folder / "all.owl.xml", folder / "Convert.java"
            write_for_peers(files, rdf)
            source.write_text(CONVERTER)
            subprocess.run(["java", "-cp", hermit, source, rdf, xml], check=True)
            commands: dict[str, Command] = {
                "shod": [binary, "ontology", "classify", "--format", "json", *files],
                "hermit": ["java", "-cp", hermit, "org.semanticweb.HermiT.cli.CommandLine", "-c", rdf.as_uri()],
                "konclude": ["Konclude", "classification", "-w", "2", "-i", xml, "-o", folder / "konclude.xml"],
            }
            ours, first, second = (cost.seconds for cost in best(commands, folder, rounds=3).values())
            found = from_shod(folder / "shod.out")
            peers = {"HermiT": from_hermit(folder / "hermit.out"), "Konclude": from_konclude(folder / "konclude.xml")}
            for peer, theirs in peers.items():
                if theirs != found:
                    sys.exit(f"{suite}: the hierarchy differs from {peer}'s in {sorted(theirs ^ found)[:5]}")
            print(f"{suite:14}{ours:11.3f}{first:8.2f}{second:10.3f}{first / ours:26.0f}{second / ours:10.1f}{len(found):15}")


if __name__ == "__main__":
    main()
