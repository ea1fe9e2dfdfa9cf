// Plans as JSON, which are read as they stream by.

#include "tests/input/support.hpp"

#include <fmt/format.h>

namespace actimax::test {
namespace {

struct JsonPlans {
    [[nodiscard]] Plan read(const std::string& text) {
        std::vector<std::string> notices;
        return load_plan_with_notices(TempFile(text, "plan.json").path(), strategy, notices,
                                      {.recorded = &recorded});
    }

    const Strategy strategy = Strategy::personal(load("Zoë,7\n7,true\n"));
    std::map<std::string, std::string> recorded;
};

TEST_CASE_FIXTURE(JsonPlans, "a JSON plan is found among whatever other fields") {
    const std::string entry = R"({"action": "Zoë", "amount": 0.5})";
    const Plan expected{{"Zoë", 0.5}};
    for (const std::string& other :
         std::vector<std::string>{R"("a \" ] } \\")", R"({"plan": [{"action": "7", "amount": 1}]})",
                                  R"([[], {}, "[", NaN])", "-Infinity", "null", "1e5",
                                  '"' + repeated("ë", 1'000'000) + '"'}) {
        INFO(other.substr(0, 50));
        CHECK(read(fmt::format(R"({{"a": {0}, "plan": [{1}], "z": {0}}})", other, entry)) ==
              expected);
        CHECK(read(fmt::format(R"([{{"note": {}, "amount": 5e-1, "action": "Zo\u00eb"}}])",
                               other)) == expected);
    }
    CHECK(read("[{\"action\": \"Zo\xEB\", \"amount\": 0.5}]") == expected);
    CHECK(read(R"([{"action": 7, "amount": 1}])") == Plan{{"7", 1}});
    // At one of these places the letter's two bytes lie in different blocks.
    for (std::size_t padding = 65'500; padding < 65'530; ++padding) {
        CHECK(read(fmt::format(R"([{{"x": "{}", {}])", std::string(padding, ' '),
                               entry.substr(1))) == expected);
    }
}

TEST_CASE_FIXTURE(JsonPlans, "a JSON plan's record of its problem is kept") {
    CHECK(read(R"({"graph": {"nodes": 3, "name": "x"}, "plan": [], "run": {"threads": 2},
                   "settings": {"model": "lt", "rounds": null, "audience": {"nodes": 2}}})")
              .empty());
    CHECK(recorded == std::map<std::string, std::string>{{"graph.nodes", "3"},
                                                         {"settings.model", "lt"},
                                                         {"settings.rounds", ""},
                                                         {"settings.audience.nodes", "2"}});
}

TEST_CASE_FIXTURE(JsonPlans, "a JSON plan that could mean something else is refused") {
    for (const Case& wrong : std::vector<Case>{
             {R"({"plan": [], "plan": []})", "a second \"plan\""},
             {R"({"plan": {"7": 1}})", "no \"plan\" array"},
             {R"([{"action": "7", "amount": 1, "amount": 0}])", "entry 1 of the plan: this is not"},
             {R"([{"action": true, "amount": 1}])", "not an allocation"},
             {R"([{"action": ["7"], "amount": 1}])", "not an allocation"},
             {R"([{"action": "7", "amount": "1"}])", "the amount '1' is text"},
             {R"([{"action": "7", "amount": NaN}])", "not an allocation"},
             {R"([{"action": "7", "amount": 1}, {"action": "Zoë"}])", "entry 2 of the plan"},
             {R"([{"action": "7", "amount": 1e999}])", "not finite"},
             {"{\"plan\": [], \"x\": [\n\n{]}}", "line 3: the JSON is malformed"},
             {R"({"plan": [], "x": ["cut)", "cut short"},
             {R"({"plan": [], "x" []})", "malformed"},
             {R"({"plan": []} {"plan": []})", "as one document"},
             {R"({"plan": [], "x": )" + repeated("[", 101), "nests deeper"}}) {
        INFO(wrong.text);
        CHECK(refusal_of([&] { (void)read(wrong.text); }) == Holds{wrong.expected});
    }
}

} // namespace
} // namespace actimax::test
