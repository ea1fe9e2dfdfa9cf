#include "parallel/load/stages.hpp"
#include "tests/input/support.hpp"

#include <numeric>
#include <sstream>

namespace actimax::test {
namespace {

/// The source of version1.amx.
constexpr std::string_view source = "from,to,p,calls,note\n"
                                    "ann,007,0.5,3,x\n"
                                    "ann,007,0.25,4,y\n"
                                    "Zoë,ann,1,0.5,z\n"
                                    "12,12,0,1,x\n"
                                    "007,ann,0.125,2,x\n";

/// Node 0 has an arc from each other node, and node 1 one from node 0.
Network star(NodeId nodes) {
    Network network{.labels = {.numbers = Buffer<std::uint64_t>(nodes)},
                    .in_offsets = Buffer<ArcId>(nodes + 1),
                    .tails = ArcArray(Buffer<NodeId>(nodes))};
    std::iota(network.labels.numbers.begin(), network.labels.numbers.end(), 0);
    std::iota(network.tails.held.begin(), network.tails.held.end() - 1, 1);
    std::fill(network.in_offsets.begin() + 2, network.in_offsets.end(), nodes);
    network.in_offsets[1] = nodes - 1;
    return network;
}

/// With checksums that hold, whatever the network is.
std::string bytes_of(Network network) {
    const Control control;
    Loading loading(control);
    std::ostringstream out;
    write_binary(network, out, loading);
    return out.str();
}

} // namespace

TEST_CASE("a converted graph equals its source under every choice of values") {
    for (const Direction direction : {Direction::from_file, Direction::undirected}) {
        const std::string binary = converted(source, {.direction = direction});
        CHECK(converted(binary) == binary);
        for (const char* probability : {"wc", "0.1", "trivalency", "column:p", "share:4"}) {
            for (const char* activity : {"2", "column:calls", "column:3"}) {
                const LoadOptions options{
                    .direction = direction, .probability = probability, .activity = activity};
                const Graph original = load(source, options);
                const Graph copy = load(binary, options);
                CHECK_EQ(copy.info().format, "binary");
                CHECK_EQ(copy.info().fingerprint, original.info().fingerprint);
                CHECK_EQ(copy.info().columns, original.info().columns);
                CHECK_EQ(copy.info().undirected, original.info().undirected);
                CHECK_EQ(strengths(copy), strengths(original));
                CHECK_EQ(probabilities(copy, Model::ic), probabilities(original, Model::ic));
                CHECK_EQ(probabilities(copy, Model::lt), probabilities(original, Model::lt));
            }
        }
    }
}

TEST_CASE("a binary graph of version 1 reads for good") {
    const Graph graph = load_graph(ACTIMAX_SOURCE_DIR "/tests/input/version1.amx",
                                   {.probability = "column:p", .activity = "column:calls"});
    CHECK_EQ(labels(graph), "007|12|Zoë|ann");
    CHECK_EQ(strengths(graph), "007>ann=2 Zoë>ann=0.5 ann>007=7");
    CHECK_EQ(probabilities(graph, Model::ic), "007>ann=0.125 Zoë>ann=1 ann>007=0.625");
    CHECK_EQ(probabilities(graph, Model::lt), "007>ann=0.125 Zoë>ann=1 ann>007=0.75");
    CHECK_EQ(graph.info().self_loops_dropped, 1);
    CHECK_EQ(graph.info().repeats_merged, 1);
}

TEST_CASE("a binary graph refuses what its source would and a new direction") {
    const std::string binary = converted(source);
    CHECK_EQ(refusal(binary, {.probability = "column:calls"}),
             Holds{"on line 2 of its source, the probability in column calls is 3"});
    CHECK_EQ(refusal(binary, {.activity = "column:note"}), Holds{"'x', which is not a number"});
    CHECK_EQ(refusal(binary, {.direction = Direction::directed}), "accepted");
    CHECK_EQ(refusal(binary, {.direction = Direction::undirected}),
             Holds{"leave out --undirected"});
    CHECK_EQ(refusal(binary, {.reverse = true}), Holds{"leave out --reverse"});
    CHECK_EQ(refusal(converted("% sym\n7 8\n"), {.direction = Direction::directed}),
             Holds{"leave out --directed"});
    CHECK_EQ(arcs(load(converted("7 8\n", {.reverse = true}))), "8>7");
    CHECK_EQ(refusal(source, {.format = "binary"}), Holds{"not a binary graph"});
}

TEST_CASE("a binary graph is refused when any byte is cut or changed") {
    const std::string binary = converted(source);
    for (std::size_t at = 4; at < binary.size(); ++at) {
        CAPTURE(at);
        CHECK_EQ(refusal(binary.substr(0, at)), Holds{"cut short"});
        std::string damaged = binary;
        damaged[at] ^= 1;
        CHECK_EQ(refusal(damaged), Holds{"the binary graph"});
    }
    CHECK_EQ(refusal(binary + "x"), Holds{"other bytes follow"});
    std::string newer = binary;
    newer[8] = 2;
    CHECK_EQ(refusal(newer), Holds{"version 2, newer than this program's 1"});
}

TEST_CASE("a binary graph with true checksums must still be a graph") {
    constexpr NodeId nodes = 70000; // The hub's list spans two blocks.
    CHECK_EQ(load(bytes_of(star(nodes))).arc_count(), nodes);
    using Change = void (*)(Network&);
    for (const Change change : std::initializer_list<Change>{
             [](Network& n) { n.tails.held[nodes - 1] = nodes; },
             [](Network& n) { n.tails.held[nodes - 1] = 1; },
             [](Network& n) { n.tails.held[0] = 0; },
             [](Network& n) { n.tails.held[5] = n.tails.held[4]; },
             [](Network& n) { n.tails.held[65536] = n.tails.held[65535]; },
             [](Network& n) { n.in_offsets[0] = 1; },
             [](Network& n) { n.in_offsets[9] = 1; },
             [](Network& n) { n.in_offsets[nodes] += 1; },
             [](Network& n) { n.labels.numbers[65536] = 65535; },
             [](Network& n) { n.labels.text = Buffer<char>(3); },
             [](Network& n) {
                 n.columns.push_back({.number = 3, .sums = ArcArray(Buffer<double>(nodes))});
                 n.columns[0].sums.held[7] = 2;
             },
         }) {
        Network network = star(nodes);
        change(network);
        CHECK_EQ(refusal(bytes_of(std::move(network))), Holds{"do not form a graph"});
    }
    Network short_column = star(nodes);
    short_column.columns.push_back({.number = 3, .sums = ArcArray(Buffer<double>(5))});
    CHECK_EQ(refusal(bytes_of(std::move(short_column))), Holds{"catalogue is not valid"});
}

TEST_CASE("a stream that fails is an error") {
    std::ostream closed(nullptr);
    CHECK_THROWS_AS(convert_graph(TempFile(source).path(), closed), Error);
    CHECK_THROWS_AS(generate_graph({.nodes = 5, .arcs = 5}, closed), Error);
}

} // namespace actimax::test
