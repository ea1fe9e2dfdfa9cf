#include "tests/input/support.hpp"
#include "tests/real_graphs.hpp"

#include <fstream>
#include <sstream>

namespace actimax::test {
namespace {

const LoadOptions weighted{.activity = "column:weight"};

std::string graphml(const std::string& body) {
    return "<?xml version=\"1.0\"?>\n<graphml>\n" + body + "</graphml>\n";
}

} // namespace

TEST_CASE("Matrix Market is read as its publishers write it") {
    for (const std::string text : {
             "%%MatrixMarket matrix coordinate real symmetric\n% note\n4 4 2\n2 1 .5\n3 2 2",
             "%MatrixMarket matrix coordinate real symmetric \r\n% 4 4 2\r\n3 2 2\r\n2 1 .5\r\n",
             "%%matrixmarket matrix coordinate real\xC2\xA0Symmetric\n\n 4\t4 2\n02 1 5e-1\n3 2 "
             "2\n",
         }) {
        CAPTURE(text);
        const Graph graph = load(text, weighted);
        CHECK_EQ(graph.info().format, "mtx");
        CHECK_EQ(labels(graph), "1|2|3|4");
        CHECK_EQ(strengths(graph), "1>2=0.5 2>1=0.5 2>3=2 3>2=2");
        CHECK_EQ(arcs(load(text, {.direction = Direction::directed})), "2>1 3>2");
    }
    CHECK_EQ(arcs(load("3 3 1\n1 2\n", {}, "bare.mtx")), "1>2");
    CHECK_EQ(arcs(load("7 8\n8 9\n", {}, "edges.mtx")), "7>8 8>9");
}

TEST_CASE("numbers in a comment give way to a true size line") {
    const std::string banner = "%%MatrixMarket matrix coordinate real general\n";
    CHECK_EQ(labels(load(banner + "% 100 100 3\n3 3 2\n1 2 0.5\n2 3 1.5\n")), "1|2|3");
    CHECK_EQ(arcs(load(banner + "% 3 3 2\n1 1 1\n2 3 1\n")), "2>3");
}

TEST_CASE("a Pajek project's lists of values are passed over") {
    CHECK_EQ(arcs(load("*Vertices 2\n1 a\n2 b\n*Arcs\n1 2\n*Partition side\n*Vertices 2\n1\n2\n"
                       "*Vector size\n*vertices 2\n0.5\n0.2\n")),
             "a>b");
    CHECK_EQ(refusal("*Vertices 2\n*Arcs\n1 2\n*Network other\n"), Holds{"line 4: '*network'"});
}

TEST_CASE("GML's entities are those of ISO 8859-1") {
    CHECK_EQ(arcs(load("graph [ directed 1 node [ id 1 label \"Jos&eacute; &Ouml;&yuml;&iexcl;\" ] "
                       "node [ id 2 label \"&#X41;&bogus;\" ] edge [ source 1 target 2 ] ]")),
             "José Öÿ¡>A&bogus;");
}

TEST_CASE("GraphML is read in any encoding that it declares, and with a key for each type") {
    const auto declaring = [](const std::string& name, const std::string& label) {
        return arcs(load("<?xml version='1.0' encoding='" + name +
                         "'?><graphml><graph><edge source='" + label +
                         "' target='b'/></graph></graphml>"));
    };
    CHECK_EQ(declaring("utf8", "é"), "é>b");
    CHECK_EQ(declaring("UTF-16", "é"), "é>b");
    CHECK_EQ(declaring("KOI8-R", "\xF1"), "Я>b");
    CHECK_EQ(strengths(load(graphml(R"(<key id="d1" for="edge" attr.name="weight"/>
        <key id="d0" for="edge" attr.name="weight"/><graph>
        <edge source="a" target="b"><data key="d0">1</data></edge>
        <edge source="b" target="c"><data key="d1">2.5</data></edge></graph>)"),
                            weighted)),
             "a>b=1 b>c=2.5");
}

TEST_CASE("a broken Matrix Market file is refused") {
    const std::string banner = "%%MatrixMarket matrix coordinate pattern general\n";
    check_refusals({{banner + "3 3 2\n1 2\n", "promises 2 entries, but there are 1"},
                    {banner + "% 3 3 2\n1 2\n", "promises 2 entries, but there are 1"},
                    {banner + "3 3 1\n1 2\n2 3\n", "promises 1 entries, but there are 2"},
                    {banner + "3 3 2\n1 2\n2 4\n", "line 4: '4' is not one of the declared nodes"},
                    {banner + "3 3 1\n0 2\n", "line 3: '0' is not one of the declared nodes"},
                    {banner + "3 3 1\n2\n", "line 3: '2' has one field"},
                    {banner + "3 5 1\n1 2\n", "line 2: the matrix has 3 rows and 5 columns"},
                    {banner + "1 2\n", "line 2: the Matrix Market size line is missing"},
                    {banner + "9000000000 9000000000 1\n1 2\n", "more than the limit"},
                    {banner + "3 3 0\n", "no arcs"},
                    {"%%MatrixMarket matrix array real general\n2 2\n", "'array' is not read"}});
}

TEST_CASE("METIS is read with its weights and empty lines") {
    const Graph graph = load("% note\n4 2\n3\n\n1 4\n% note\n3\n");
    CHECK_EQ(graph.info().format, "metis");
    CHECK_EQ(labels(graph), "1|2|3|4");
    CHECK_EQ(arcs(graph), "1>3 3>1 3>4 4>3");
    CHECK_EQ(graph.info().repeats_merged, 0);
    CHECK_EQ(strengths(load("2 1 1\n2 7\n1 7\n", weighted, "a.graph")), "1>2=7 2>1=7");
    CHECK_EQ(strengths(load("2 1 111 2\n9 8 8 2 7\r9 8 8 1 7", weighted, "a.metis")),
             "1>2=7 2>1=7");
    CHECK_EQ(load("3 3\n2 3\n1 3\n1 2\n", {}, "triangle.graph").arc_count(), 6);
    CHECK_EQ(load("3 1\n2\n1\n", {.format = "metis"}).node_count(), 3);
    CHECK_EQ(load("1 2\n2 3\n3 4\n", {}, "edges.graph").info().format, "edges");
    check_refusals({{"3 3\n2 3\n1 3\n", "promises 6 neighbours"},
                    {"900000000 1\n2\n1\n", "promises 900000000 nodes' lines, but there are 2"},
                    {"2 1\n2\n1\n1\n", "line 4: the size line promises 2 nodes"},
                    {"2 1\n2\n3\n", "line 3: '3' is not one of the declared nodes"},
                    {"2 1 1\n2 7\n1\n", "line 3: a weight that the size line promises is missing"},
                    {"2 1 5\n2\n1\n", "line 1: a METIS file starts with"}},
                   {}, "a.graph");
}

TEST_CASE("Pajek is read in all its sections") {
    const Graph graph = load("% note\n*Network n\n*Vertices 4\n1 \"Ann Lee\" 0.1 0.2\n2 bob\n"
                             "*Arcs :1 \"likes\"\n1 2 2.5 c Red\n2 1 c Blue\n*EDGES\n2 3 4\n",
                             weighted);
    CHECK_EQ(labels(graph), "3|4|Ann Lee|bob");
    CHECK_EQ(strengths(graph), "3>bob=4 Ann Lee>bob=2.5 bob>3=4 bob>Ann Lee=1");
    const Graph lists = load("*vertices 4\n*arcslist\n1 2 3\n*edgeslist\n4 1\n");
    CHECK_EQ(arcs(lists), "1>2 1>3 1>4 4>1");
    CHECK(lists.info().columns.empty());
    CHECK_EQ(strengths(load("*Vertices 2\n*Matrix\n0 3\n0 0\n", weighted)), "1>2=3");
    const Graph twins = load("*Vertices 2\n1 a\n2 a\n*Arcs\n1 2\n");
    CHECK_EQ(arcs(twins), "1>2");
    CHECK_EQ(notices(twins), Holds{"share a label"});
    check_refusals({{"*Vertices 2\n*Arcs\n1 3\n", "line 3: '3' is not one of the declared nodes"},
                    {"*Vertices 2\n*Arcs\n1\n", "line 3: the line has one field"},
                    {"*Vertices 2\n1 \"a\n*Arcs\n1 2\n", "line 2: a quote is never closed"},
                    {"*Vertices 2\n*Matrix\n0 1\n", "promises 4 cells"},
                    {"*Vertices 2\n*Events\n", "line 2: '*events' is not expected"},
                    {"*Vertices 7000000000\n", "more than the limit"}});
}

TEST_CASE("GML is read with its labels and values") {
    const std::string items = "edge [ source 2 target 1 weight 2.5 graphics [ w 1 ] ]\n"
                              "node [ id 1 label \"A &amp; Zo&#235;\" ]\n# note\n"
                              "node[id 2 label \"b ] c\"] node [ id 3 ]\n"
                              "edge [ source 2 target 3 note \"x\" weight 1 ]\n";
    const Graph graph = load("Creator \"x\"\ngraph\n[\n" + items + "directed 1\n]\n", weighted);
    CHECK_EQ(labels(graph), "3|A & Zoë|b ] c");
    CHECK_EQ(strengths(graph), "b ] c>3=1 b ] c>A & Zoë=2.5");
    CHECK_EQ(load("graph [\n" + items + "node [ id 4 ] ]").node_count(), 4);
    CHECK_EQ(load("graph [\n" + items + "]").arc_count(), 4);
    check_refusals(
        {{"graph [\n" + items, "cut short"},
         {"graph [\n" + items + "edge [ source 1 target 9 ] ]", "line 7: an end of this edge"},
         {"graph [\n" + items + "node [ id 1 ] ]", "line 7: another node has the id '1'"},
         {"graph [\nedge [ source 1 ] ]", "line 2: this node or edge has no target"},
         {"graph [ ]\ngraph [ ]", "line 2: a second graph"},
         {"graph [ " + repeated("a [ ", 100000), "limit of 100"}});
}

TEST_CASE("GraphML is read with its keys and directions") {
    const Graph graph =
        load(graphml(R"(<key id="k" for="edge" attr.name="weight"><default>1</default></key>
        <key id="n" for="node" attr.name="weight"/>
        <graph edgedefault="undirected"><node id="alone"><data key="n">5</data></node>
          <edge source="a&amp;" target="b"><data key="k">
            2.5 </data></edge>
          <node id="c"><graph edgedefault="directed"><edge source="d" target="c"/></graph></node>
          <edge source="b" target="c" directed="true"/>
        </graph>)"),
             weighted);
    CHECK_EQ(labels(graph), "a&|alone|b|c|d");
    CHECK_EQ(strengths(graph), "a&>b=2.5 b>a&=2.5 b>c=1 d>c=1");
    CHECK_EQ(arcs(load("<?xml version='1.0' encoding='windows-1252'?><graphml><graph>"
                       "<edge source='\x80' target='b'/></graph></graphml>")),
             "€>b");
    check_refusals(
        {{"<graphml>\n<graph>\n<edge source='a' target='b'/>",
          "line 3: the XML is malformed or cut short"},
         {graphml("<graph><edge source='a'/></graph>"), "line 3: a node's label is empty"},
         {graphml("<graph><hyperedge/></graph>"), "hyperedges"},
         {graphml("<graph/><graph/>"), "a second graph"},
         {graphml(repeated("<a>", 200)), "limit of 100"},
         {graphml("<graph id='" + std::string(3U << 20U, 'x')), "limit of 1 MiB"},
         {"<!DOCTYPE graphml [<!ENTITY a 'aa'>]><graphml/>", "entities are not read"}});
}

TEST_CASE("every real graph gives the counts of its table") {
    const std::optional<std::string> root = real_graphs();
    if (!root) {
        return;
    }
    const std::string folder = *root + "data/";
    std::ifstream table(folder + "files.tsv");
    std::string row;
    REQUIRE(std::getline(table, row));
    int files = 0;
    for (; std::getline(table, row); ++files) {
        std::vector<std::string> cells(4);
        std::istringstream line(row);
        for (std::string& cell : cells) {
            std::getline(line, cell, '\t');
        }
        CAPTURE(row);
        if (cells[2] == "-") {
            CHECK_EQ(refusal_of([&] { load_graph(folder + cells[0]); }), Holds{"cut short"});
            continue;
        }
        const Direction direction =
            cells[1] == "--undirected" ? Direction::undirected : Direction::from_file;
        const Graph graph = load_graph(folder + cells[0], {.direction = direction});
        CHECK_EQ(std::to_string(graph.node_count()), cells[2]);
        CHECK_EQ(std::to_string(graph.arc_count()), cells[3]);
    }
    CHECK_GT(files, 0);
}

} // namespace actimax::test
