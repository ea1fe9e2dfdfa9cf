// Adjacency lists, matrices, GEXF and JSON, and the formats that are refused by name.

#include "tests/input/support.hpp"

#include <fmt/format.h>

namespace actimax::test {
namespace {

const LoadOptions by_weight{.activity = "column:weight"};

std::string gexf(const std::string& graph, const std::string& body) {
    return "<?xml version='1.0'?>\n<gexf><graph " + graph + ">\n" + body + "</graph></gexf>";
}

} // namespace

TEST_CASE("an adjacency list gives every neighbour") {
    for (const std::string text :
         {"# note\n1 2 3 4\n2 3\n3\n4 1\n5\n", "1,2,3,4\r\n2,3,,\r\n3,,,\r\n4,1,,\r\n5",
          "1: 2 3 4\n2: 3\n3:\n4: 1\n5:\n", "1\t[2, 3, 4]\n2\t[3]\n4\t[1]\n5\t[]\n"}) {
        CAPTURE(text);
        const Graph graph = load(text);
        CHECK_EQ(graph.info().format, "adjlist");
        CHECK_EQ(arcs(graph), "1>2 1>3 1>4 2>3 4>1");
        CHECK_EQ(graph.node_count(), 5);
    }
    CHECK_EQ(arcs(load("A B;C D;\"E;F\"\n", {.format = "adjlist"})), "A B>C D A B>E;F");
    CHECK_EQ(arcs(load("a b c # note\n", {}, "g.adjlist")), "a>b a>c");
    std::string hub = "0";
    for (int node = 1; node <= 200000; ++node) {
        hub += fmt::format(" {}", node);
    }
    CHECK_EQ(load(hub, {.format = "adjlist"}).arc_count(), 200000);
    CHECK_EQ(refusal("a b {'w': 1}\n", {.format = "adjlist"}), Holds{"line 1: an adjacency list"});
}

TEST_CASE("SIF has a relation between the ends") {
    CHECK_EQ(arcs(load("a pp b c\nd\n", {}, "g.sif")), "a>b a>c");
    CHECK_EQ(labels(load("a 1\tknows of\tb 2\nc\n", {.format = "sif"})), "a 1|b 2|c");
    CHECK_EQ(refusal("a pp b\na b\n", {}, "g.sif"), Holds{"line 2: a SIF line"});
}

TEST_CASE("a dense matrix is read with or without its names") {
    for (const std::string text :
         {",a,b,c\na,0,2,0\nb,0,0,0.5\nc,1,0,0\n", "Ties;;;\nwho;a;b;c\nc;1;;\na;-;2;\nb;;;0,5\n",
          "\"a\" \"b\" \"c\"\n\"a\" NA 2 0\n\"b\" 0 NA 0.5\n\"c\" 1 0 NA\n",
          "\ta\tb\tc\na\t\t2\nb\t\t\t.5\nc\t1\n", "a,b,c\n0,2,0\n0,0,0.5\n1,0,0\n"}) {
        CAPTURE(text);
        CHECK_EQ(strengths(load(text, by_weight)), "a>b=2 b>c=0.5 c>a=1");
    }
    for (const std::string text :
         {"0 1 0\n1 0 0\n0 0 0\n", "3\n0.0e+00 1.0e+00 0\n1 0 0\n0 0 0\n",
          ",0,1,2\n0,0,1,0\n1,1,0,0\n2,0,0,0\n", "0,1,2\n0,1,0\n1,0,0\n0,0,0\n"}) {
        CAPTURE(text);
        const Graph graph = load(text);
        CHECK_EQ(arcs(graph), "0>1 1>0");
        CHECK_EQ(graph.node_count(), 3);
        CHECK(graph.info().columns.empty());
    }
    CHECK_EQ(arcs(load(",0,1\n0,7,8\n1,8,9\n")), "7>8 8>9");
    CHECK_EQ(refusal(",a,b\na,0,1\nb,1,0\nTotal,1,1\n"), Holds{"line 4: the row 'Total'"});
    CHECK_EQ(refusal(",a,b\na,0,n/a\nb,1,0\n"), Holds{"line 2: the matrix holds 'n/a'"});
    CHECK_EQ(arcs(load("1 2 3\n2 3 1\n3 1 2\n")), "1>2 2>3 3>1");
    check_refusals({{"0 1 0\n1 0 0\n", "2 rows and 3 columns"},
                    {"0 1\n1 0\n1 1\n", "line 3: the matrix has more rows"},
                    {"0 1\n1 0 1\n", "line 2: the row has 3 cells"},
                    {",a,b\na,0,1\nb,1\n", "line 3: the row has 1 cells"},
                    {",a,b\na,0,1\nc,1,0\n", "line 3: the row 'c'"},
                    {",a,a\na,0,1\n", "two columns"},
                    {",a,b\na,0,NA\nb,1,0\n", "line 2: the matrix holds 'NA'"}},
                   {.format = "matrix"});
}

TEST_CASE("numbers above a matrix are its names if they make one row too many") {
    const std::string cells = "0,2,0,5\n2,0,3,0\n0,3,0,0\n5,0,0,0\n";
    CHECK_EQ(strengths(load("0,1,2,3\n" + cells, by_weight)),
             "0>1=2 0>3=5 1>0=2 1>2=3 2>1=3 3>0=5");
    CHECK_EQ(labels(load("1,2,3,4\n" + cells)), "1|2|3|4");
    CHECK_EQ(labels(load("9,7,30,4\n" + cells, {.format = "matrix", .header = HeaderRow::yes})),
             "4|7|9|30");
    CHECK_EQ(strengths(load("0,1,2\n0,0,1\n0,0,0\n", by_weight)), "0>1=1 0>2=2 1>2=1");
    CHECK_EQ(refusal("0,1,2,3\n" + cells, {.format = "matrix", .header = HeaderRow::no}),
             Holds{"more rows"});
    constexpr int size = 300; // More than the opening holds.
    std::string large;
    for (int row = -1; row < size; ++row) {
        for (int column = 0; column < size; ++column) {
            large += fmt::format("{}{}",
                                 row < 0                      ? column
                                 : column == (row + 1) % size ? 7
                                                              : 0,
                                 column + 1 < size ? ',' : '\n');
        }
    }
    CHECK_EQ(load(large, by_weight).total_activity(), 7 * size);
}

TEST_CASE("a matrix that is not square is never read as rows of arcs") {
    for (const std::string text : {",e,f,g\na,0,1,1\nb,1,0,0\nc,1,1,0\nd,0,0,1\n",
                                   ",U1,U2,U3,U4,U5\nm1,3,1,0,0,0\nm2,2,0,4,1,0\n",
                                   ",U1,U2,U3,U4,U5\nm1,3,1,2,5,4\nm2,2,3,4,1,1\n",
                                   "meeting;ann;bob;cy\nm1;2;;1\nm2;;3;\nm3;1;;\nm4;;;5\n",
                                   "source,2,3,4,5\n1,1.5,,,\n2,,2.0,,\n7,,,1.0,3.0\n",
                                   "1 1 0 0\n0 0 1 1\n0 1 0 0\n1 0 0 1\n1 1 1 0\n1 0 0 0\n"}) {
        CAPTURE(text);
        CHECK_EQ(refusal(text), Holds{"a matrix that is not square"});
    }
    CHECK_EQ(arcs(load("0 1 0 0\n0 2 0 1\n0 3 1 0\n1 0 0 0\n2 0 0 0\n")), "0>1 0>2 0>3 1>0 2>0");
    CHECK_EQ(refusal("0,inf,1\n1,0,inf\n1,1,0\n"), Holds{"the matrix holds 'inf'"});
}

TEST_CASE("GEXF is read with its labels, weights and attributes") {
    const std::string nodes =
        R"(<attributes class="node"><attribute id="0" title="nick"/></attributes>
        <attributes class="edge"><attribute id="0" title="p"><default>0.5</default></attribute>
        </attributes><nodes>
        <node id="1" label="a"><attvalues><attvalue for="0" value="x"/></attvalues></node>
        <node id="2" label="b"/><node id="3" label="c"/></nodes>)";
    const std::string text = gexf("", nodes + R"(<edges><edge source="1" target="2"/>
        <edge source="2" target="3" type="directed" weight="4">
        <attvalues><attvalue for="0" value="0.25"/></attvalues></edge></edges>)");
    const Graph graph = load(text, {.probability = "column:p", .activity = "column:weight"});
    CHECK_EQ(strengths(graph), "a>b=1 b>a=1 b>c=4");
    CHECK_EQ(probabilities(graph), "a>b=0.5 b>a=0.5 b>c=0.25");
    CHECK_EQ(labels(load(text, {.labels = "id"})), "1|2|3");
    CHECK_EQ(labels(load(text, {.labels = "nick"})), "2|3|x");
    CHECK_EQ(notices(load(text, {.labels = "nick"})), Holds{"2 of the nodes had no nick"});
    const Graph plain = load(gexf("defaultedgetype='directed'", "<edge source='a' target='b'/>"));
    CHECK_EQ(arcs(plain), "a>b");
    CHECK(plain.info().columns.empty());
    check_refusals({{text.substr(0, text.size() - 9), "cut short"},
                    {gexf("", "<node id='a'/>\n<edge source='a' target='b'/>"), "line 4: an end"},
                    {gexf("", "<node id='a'/><node id='a'/>"), "another node has the id"},
                    {gexf("", repeated("<a>", 200)), "limit of 100"}});
}

TEST_CASE("node-link JSON is read as its writers have it") {
    for (
        const std::string text : {
            R"({"links": [{"source": "a", "target": "b", "weight": 2, "key": 0, "x": NaN}],
                 "nodes": [{"id": "a", "pos": [1, 2]}, {"id": "b"}, {"id": "c"}], "directed": true})",
            R"({"nodes": [{"name": "b"}, {"name": "a"}, {"name": "c"}],
                 "links": [{"source": 1, "target": 0, "weight": 2}]})",
            R"({"nodes": ["a", "b", "c"], "edges": [{"from": "a", "to": "b", "weight": "2"}]})",
            R"({"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}, {"data": {"id": "c"}}],
                 "edges": [{"data": {"source": "a", "target": "b", "weight": 2.0}}]}})",
            R"({"graph": {"nodes": {"a": {}, "b": {}, "c": {}},
                 "edges": [{"source": "a", "target": "b", "metadata": {"weight": 2}}]}})",
            R"([["a", "b", 2], ["c", "c", 1]])"}) {
        CAPTURE(text);
        const Graph graph = load(text, by_weight);
        CHECK_EQ(strengths(graph), "a>b=2");
        CHECK_EQ(labels(graph), "a|b|c");
    }
    CHECK_EQ(arcs(load(R"({"directed": false, "edges": [[7, 123456789012345678901234]]})")),
             "7>123456789012345678901234 123456789012345678901234>7");
    CHECK_EQ(arcs(load(R"({"nodes": [{"id": 2.0}, {"id": 1.0}, {"id": 0.5}],
                           "links": [{"source": 1, "target": 2.0}, [0.5, 1e0]]})")),
             "1>2 0.5>1");
    check_refusals(
        {{R"({"elements": {"edges": [{"data": {"source": [0, 0], "target": [1, 0]}}]}})", "tuple"},
         {R"({"elements": [{"data": {"source": [0, 0], "target": [1, 0]}}]})", "tuple"},
         {R"({"edges": [{"from": [0, 0], "to": [1, 0]}]})", "tuple"},
         {"{\"from\": 1, \"to\": 2}\r\n{\"from\": 2, \"to\": 3}", "JSON Lines"}});
    check_refusals({{R"({"a": ["b"]})", "no list of \"links\""},
                    {"{\"links\": [\n{\"source\": 1}]}", "line 2: this JSON edge lacks"},
                    {"{\"links\": [\n[1, 2],\n", "line 3: the JSON is malformed or cut short"},
                    {"{\"links\": [[1, 2]]}\n{\"links\": [[2, 3]]}", "as one document"},
                    {R"({"nodes": [{"id": [0, 1]}]})", "tuple"},
                    {R"({"nodes": [{"id": 1}], "links": [[1, 2]]})", "not the id of any node"},
                    {"{\"a\":" + std::string(1000, '['), "limit of 100"},
                    {"{\"" + std::string(2U << 20U, 'x'), "limit of 1 MiB"}});
}

TEST_CASE("nodes can be named by an attribute") {
    const auto graphml = [](const std::string& second) {
        return "<graphml><key id='k' for='node' attr.name='name'/><graph><node id='n0'><data "
               "key='k'>ann</data></node>\n<node id='n1'><data key='k'>" +
               second + "</data></node><edge source='n0' target='n1'/></graph></graphml>";
    };
    for (
        const std::string& text :
        {graphml("bob"),
         std::string("graph [ directed 1 node [ id 0 name \"ann\" ] node [ id 1 name \"bob\" ] "
                     "edge [ source 0 target 1 ] ]"),
         std::string(
             R"({"nodes": [{"id": 0, "name": "ann"}, {"id": 1, "name": "bob"}], "links": [[0, 1]]})")}) {
        CAPTURE(text);
        CHECK_EQ(notices(load(text)), Holds{"pass --labels name"});
        CHECK_EQ(arcs(load(text, {.labels = "name"})), "ann>bob");
        CHECK_EQ(refusal(text, {.labels = "nom"}), Holds{"choose among id, name"});
    }
    CHECK_EQ(refusal(graphml("ann"), {.labels = "name"}),
             Holds{"line 2: two nodes have the name 'ann'"});
    CHECK_EQ(refusal("7 8\n", {.labels = "name"}), Holds{"--labels is for GraphML"});
}

TEST_CASE("rarer formats are refused by name") {
    check_refusals({{"# ann\nbob 2\ncy\n# bob\ncy\n", "LGL"},
                    {"1 ann\n2 bob\n#\n1 2\n", "TGF"},
                    {"nodedef>name VARCHAR\na\n", "GDF"},
                    {"AdjacencyGraph\n2\n1\n0\n1\n1\n", "AdjacencyGraph format"},
                    {"DL n=2\nformat = edgelist1\ndata:\n1 2\n", "UCINET"},
                    {"LEDA.GRAPH\nstring\n", "LEDA"},
                    {"a 1\nb {}\n", "multiline adjacency list"},
                    {"/* by igraph */\ndigraph {\n0 -> 1;\n}\n", "DOT"},
                    {"PAR1\x15\x04", "Parquet"},
                    {"\xD0\xCF\x11\xE0", "xls"}});
    CHECK_EQ(arcs(load("# one\n7 8\n#\n# two\n8 9\n")), "7>8 8>9");
}

} // namespace actimax::test
