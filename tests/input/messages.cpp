#include "tests/input/support.hpp"

#include <actimax/solve.hpp>

#include <type_traits>

namespace actimax::test {
namespace {

static_assert(std::is_nothrow_copy_constructible_v<InputError>);

/// Such as "budget|model=ic|". It also checks that each stands where it says.
std::string options_of(const Message& message) {
    std::string listed;
    for (const auto& [name, value, start, length] : message.options()) {
        CHECK_EQ(message.text().substr(start, length), mention(name, value).text());
        listed.append(name).append(value.empty() ? "" : "=").append(value).append("|");
    }
    return listed;
}

std::string options_refused(const std::function<void()>& action) {
    try {
        action();
    } catch (const Error& error) {
        CHECK_EQ(error.message().text(), error.what());
        return options_of(error.message());
    }
    return "accepted";
}

} // namespace

TEST_CASE("a message keeps its options as it is joined") {
    Message message = "é --seed: " + mention("budget") + " or " + mention("model", "ic") + "; ";
    CHECK_EQ(message.text(), "é --seed: --budget or --model ic; ");
    CHECK_EQ(options_of(message), "budget|model=ic|");
    message += message;
    CHECK_EQ(options_of(message), "budget|model=ic|budget|model=ic|");
    CHECK_EQ(options_refused([] { throw InputError("give --budget"); }), "");
}

TEST_CASE("an error names its options, and none from the user's text") {
    const std::string graph = "from,to,--seed\n1,2,4\n2,1,1\n";
    CHECK_EQ(options_refused([&] { load(graph, {.probability = "column:3"}, " --model ic"); }),
             "probability=share:C|");
    CHECK_EQ(options_refused([&] { load(graph, {.activity = "column:--step"}); }), "activity|");
    CHECK_EQ(options_refused([&] { load(graph, {.format = "--ends"}); }), "format|");

    const Strategy strategy = Strategy::seeds(load(graph));
    for (const char* plan : {"action,amount\n--runs,1\n", R"([{"action":"--runs","amount":1}])"}) {
        CHECK_EQ(options_refused([&] { load_plan(TempFile(plan).path(), strategy); }), "strategy|");
    }
    CHECK_EQ(options_refused([&] { solve(strategy, {.budget = 0.1}); }), "budget|step|");
}

TEST_CASE("a limit names the option that sets it") {
    const TempFile file("1 2\n2 1\n");
    CHECK_EQ(options_refused([&] { load_graph(file.path(), {}, {.max_memory = 1}); }),
             "max-memory|");
    CHECK_EQ(options_refused([&] { load_graph(file.path(), {}, {.time_limit = 1e-12}); }),
             "time-limit|");
}

TEST_CASE("a fault that a binary graph has stored names its options again") {
    CHECK_EQ(options_refused([] { load(converted("1 2 4\n"), {.probability = "column:3"}); }),
             "probability=share:C|");
    CHECK_EQ(options_refused([] { load(converted("7 8\n1 2 4\n"), {.activity = "column:3"}); }),
             "size-line=yes|");
}

TEST_CASE("each notice of a graph has its options") {
    const GraphInfo info = load("from,to,a --seed\n1,2,4\n#3,4,1\n").info();
    REQUIRE_EQ(info.notice_options.size(), info.notices.size());
    std::string listed;
    for (std::size_t i = 0; i < info.notices.size(); ++i) {
        listed += options_of({info.notices[i], info.notice_options[i]});
    }
    CHECK_EQ(listed, "activity=column:a --seed|probability=column:a --seed|undirected|");
}

} // namespace actimax::test
