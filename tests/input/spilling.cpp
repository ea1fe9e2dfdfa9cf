// Texts that outgrow the memory limit, held against the same texts with memory to spare.

#include "core/graph/graph_data.hpp"
#include "core/io/assembly/spool.hpp"
#include "core/support/random.hpp"
#include "tests/input/support.hpp"

#include <actimax/convert.hpp>

#include <fmt/format.h>

#include <cstdlib>
#include <numeric>
#include <sstream>

namespace actimax::test {
namespace {

constexpr std::uint64_t mebibyte = 1U << 20U;

/// While it lasts, whatever needs a temporary file fails. That shows who does.
class NoTemporaryFolder {
public:
    NoTemporaryFolder() { setenv("TMPDIR", "/dev/null/folder", 1); }
    NoTemporaryFolder(const NoTemporaryFolder&) = delete;
    NoTemporaryFolder& operator=(const NoTemporaryFolder&) = delete;
    ~NoTemporaryFolder() { setenv("TMPDIR", before_.c_str(), 1); }

private:
    std::string before_ = temporary_folder();
};

/// With repeats, reverses and self-loops. `form` gets a tail, a head and two numbers.
std::string random_rows(std::size_t count, std::string_view form) {
    Random random(count);
    std::string text;
    for (std::size_t row = 0; row < count; ++row) {
        const std::uint64_t head = random.below(5000);
        const std::uint64_t tail =
            random.below(2) == 0 ? head ^ random.below(8) : random.below(5000);
        const std::uint64_t first = random.below(100);
        text += fmt::format(fmt::runtime(form), tail, head, first, random.below(7));
    }
    return text;
}

void check_spilling(const std::string& text, const LoadOptions& options, std::uint64_t limit) {
    const TempFile file(text);
    std::ostringstream expected;
    const Graph graph = convert_graph(file.path(), expected, options);
    const Control tight{.threads = 2, .max_memory = limit};
    std::ostringstream bytes;
    const GraphSummary summary = write_binary_graph(file.path(), bytes, options, tight);
    CHECK((bytes.str() == expected.str()));
    CHECK_EQ(summary.info.fingerprint, graph.info().fingerprint);
    CHECK_EQ(summary.total_activity, graph.total_activity());
    CHECK_EQ(summary.arcs, graph.arc_count());
    const Control for_graph{.threads = 2,
                            .max_memory = std::max(limit, graph.data().bytes() + 4 * mebibyte)};
    CHECK_EQ(load_graph(file.path(), options, for_graph).info().fingerprint,
             graph.info().fingerprint);

    const NoTemporaryFolder none;
    CHECK_THROWS_WITH_AS(write_binary_graph(file.path(), bytes, options, tight),
                         doctest::Contains("set TMPDIR"), Error);
}

/// The whole that a refusal states, in bytes.
std::uint64_t stated_need(const std::function<void()>& load) {
    try {
        load();
    } catch (const LimitError& error) {
        const std::string message = error.what();
        INFO(message);
        REQUIRE_EQ(message, Holds{"needs at least"});
        REQUIRE_EQ(message, Holds{"MiB in all"});
        return static_cast<std::uint64_t>(std::stod(message.substr(message.find("about ") + 6)) *
                                          mebibyte);
    }
    FAIL("the load was not refused");
    return 0;
}

} // namespace

TEST_CASE("a spool gives back its bytes from memory and from disk") {
    Workspace memory(6 * mebibyte, {}, [] {});
    Spool spool(memory);
    std::vector<std::uint32_t> words(100'000);
    std::vector<std::uint32_t> found(words.size());
    const std::size_t bytes = words.size() * sizeof(words[0]);
    const auto check_all = [&](std::uint32_t pieces) {
        // Each read spans two writes.
        for (std::uint32_t piece = 1; piece < pieces; ++piece) {
            spool.read(piece * bytes - bytes / 2, std::as_writable_bytes(std::span(found)));
            std::iota(words.begin(), words.end(), piece * words.size() - words.size() / 2);
            CHECK((found == words));
        }
    };
    for (std::uint32_t piece = 0; piece < 5; ++piece) {
        std::iota(words.begin(), words.end(), piece * words.size());
        CHECK_EQ(spool.append(std::as_bytes(std::span(words))), piece * bytes);
        check_all(piece + 1);
        if (piece == 2) {
            CHECK_GT(memory.used(), 0);
            const Lease all(memory, memory.limit());
        }
    }
    CHECK_EQ(memory.used(), 0);
}

TEST_CASE("integers spill to the same bytes") {
    const std::string text = random_rows(400'000, "{0}\t{1}\n");
    check_spilling(text, {.probability = "trivalency"}, 4 * mebibyte);
    check_spilling(text, {.direction = Direction::undirected}, 4 * mebibyte);
}

TEST_CASE("wide ids and columns spill to the same bytes") {
    const std::string text = random_rows(150'000, "1{0:012},1{1:012},0.{2:02},{3}\n");
    check_spilling(text, {.reverse = true, .probability = "column:3", .activity = "column:4"},
                   6 * mebibyte);
    check_spilling(text, {.direction = Direction::undirected, .probability = "share:4"},
                   6 * mebibyte);
}

TEST_CASE("names spill to the same bytes") {
    check_spilling(random_rows(300'000, "user{0} {1} {3}\n"), {.activity = "column:3"},
                   6 * mebibyte);
}

TEST_CASE("a reverse is found wherever it lies") {
    // Each node has arcs from the next 40, and the lists do not fit at once.
    constexpr int nodes = 20'000;
    std::string text;
    for (int arc = 0; arc < 40 * nodes; ++arc) {
        text += fmt::format("{} {}\n", arc / 40 + arc % 40 + 1, arc / 40);
    }
    for (const int end : {-1, 0, nodes / 2, nodes - 1}) {
        const TempFile file(end < 0 ? text : fmt::format("{}{} {}\n", text, end, end + 40));
        std::ostringstream bytes;
        const GraphSummary summary =
            write_binary_graph(file.path(), bytes, {}, {.threads = 2, .max_memory = 3 * mebibyte});
        CHECK_EQ(summary.info.notices.size(), end < 0 ? 1 : 0);
    }
}

TEST_CASE("the memory that a refusal states is enough") {
    const LoadOptions options{.direction = Direction::undirected, .activity = "column:3"};
    const std::string numbers = random_rows(300'000, "{0} {1} {2}\n");
    const auto check_after = [&](const std::string& content, std::uint64_t limit,
                                 int most_refusals) {
        const TempFile file(content);
        const auto load = [&] {
            return load_graph(file.path(), options, {.threads = 2, .max_memory = limit});
        };
        const auto is_refused = [&] {
            try {
                load();
                return false;
            } catch (const LimitError&) {
                return true;
            }
        };
        limit = stated_need(load);
        for (int refusal = 1; refusal < most_refusals && is_refused(); ++refusal) {
            limit = stated_need(load);
        }
        CHECK_LT(limit, 64 * mebibyte + 8 * load().data().bytes());
    };
    for (const std::string& content : {numbers, converted(numbers, options)}) {
        check_after(content, mebibyte / 8, 1);
        check_after(content, 3 * mebibyte, 1);
    }
    // With no room to read a row, the first guess cannot know that nearly each has a new name.
    const std::string names = random_rows(200'000, "a-long-name-{0}-{2} b{1} {3}\n");
    check_after(names, 8 * mebibyte, 1);
    check_after(names, mebibyte / 8, 2);
}

TEST_CASE("probabilities are kept exactly, in the shortest form") {
    constexpr ArcId count = 1001;
    std::vector<std::uint64_t> tails(count);
    std::iota(tails.begin(), tails.end(), 1);
    const std::vector<std::uint64_t> heads(count);
    CHECK_EQ(
        build_graph({tails, heads}, {.probability = "trivalency"}).data().probabilities.bytes(),
        count / 4 + 1);
    const auto bytes_each = [&](double (*draw)(Random&)) {
        Random random(1);
        std::vector<double> values(count);
        std::ranges::generate(values, [&] { return draw(random); });
        const Graph graph = build_graph({tails, heads, values});
        for (ArcId arc = 0; arc < count; ++arc) {
            REQUIRE_EQ(graph.data().probabilities[arc], values[arc]);
        }
        return graph.data().probabilities.bytes() / count;
    };
    CHECK_EQ(
        bytes_each([](Random& random) { return std::stod(fmt::format("{:.9f}", random.unit())); }),
        4);
    CHECK_EQ(bytes_each([](Random& random) -> double { return static_cast<float>(random.unit()); }),
             4);
    CHECK_EQ(bytes_each([](Random& random) { return random.unit(); }), 8);
}

TEST_CASE("rows of bare words mean what quoted ones do") {
    const std::vector<std::string> labels{"ann",   "7",   "007",  "-3", "user10",
                                          "user9", "a{b", "x%",   "é",  "a!",
                                          "a#b",   "7x",  "nan0", "$",  "abcdefghijklmnopq"};
    for (const std::string separator : {",", "\t", " ", "|"}) {
        std::string bare;
        std::string quoted;
        for (const std::string& tail : labels) {
            for (const std::string& head : labels) {
                bare += fmt::format("{}{}{}\n", tail, separator, head);
                quoted += fmt::format("\"{}\"{}\"{}\"\r\n", tail, separator, head);
            }
        }
        const LoadOptions options{.format = "edges", .header = HeaderRow::no};
        const Graph graph = load(bare, options);
        CHECK_EQ(test::labels(graph),
                 "-3|007|7|$|7x|a!|a#b|abcdefghijklmnopq|ann|a{b|nan0|user10|user9|x%|é");
        CHECK_EQ(graph.info().fingerprint, load(quoted, options).info().fingerprint);
    }
}

} // namespace actimax::test
