// What each command answers.

#include "sandbox.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <random>

namespace actimax::test {
namespace {

using OrderedJson = nlohmann::ordered_json;

/// With a small graph in g.txt.
struct Commands : Sandbox {
    Commands() { succeed("generate --nodes 200 --arcs 800 -o g.txt"); }

    [[nodiscard]] OrderedJson json(const std::string& arguments,
                                   const std::string& before = "") const {
        return OrderedJson::parse(succeed(arguments + " --json", before));
    }

    /// The part that must not depend on the run.
    [[nodiscard]] std::string answer(const std::string& arguments,
                                     const std::string& before = "") const {
        OrderedJson document = json(arguments, before);
        REQUIRE(document.erase("run") == 1);
        for (OrderedJson& row : document["rows"]) {
            row.erase("seconds");
        }
        return document.dump();
    }
};

std::string keys(const OrderedJson& object) {
    std::string names;
    for (const auto& entry : object.items()) {
        names += (names.empty() ? "" : " ") + entry.key();
    }
    return names;
}

double number(const OrderedJson& value) {
    return value.get<double>();
}

TEST_CASE_FIXTURE(Commands, "solve's JSON has the documented fields") {
    const OrderedJson solved = json("solve g.txt -k 3 --threads 7");
    CHECK(keys(solved) ==
          "format graph settings plan spent value guarantee given total already added target runs "
          "spread outcomes groups steps candidates chosen samples stopped_by run");
    CHECK(keys(solved["graph"]) ==
          "nodes arcs total_activity self_loops_dropped repeats_merged fingerprint");
    CHECK(keys(solved["guarantee"]) == "ratio optimum_at_most confidence");
    CHECK(keys(solved["candidates"][2]) == "name plan value lower_bound upper_bound");
    CHECK(keys(solved["run"]["seconds"]) == "load sample index select certify evaluate total");
    CHECK(number(solved["run"]["threads"]) == 7);
    CHECK(number(solved["run"]["peak_bytes"]) > 1e6);
    CHECK(number(solved["settings"]["delta"]) == doctest::Approx(1.0 / 800).scale(0));

    double spent = 0;
    double previous = 1;
    for (const OrderedJson& row : solved["plan"]) {
        CHECK(row["action"].is_string());
        CHECK(number(row["amount"]) <= previous);
        previous = row["amount"];
        spent += previous;
    }
    CHECK(spent == doctest::Approx(3));
}

TEST_CASE_FIXTURE(Commands,
                  "the same seed gives the same JSON at any thread count and line order") {
    std::vector<std::string> lines = lines_of(read("g.txt"));
    std::erase_if(lines, [](const std::string& line) { return line.starts_with('#'); });
    std::ranges::shuffle(lines, std::mt19937(1));
    std::string shuffled;
    for (const std::string& line : lines) {
        shuffled += line + "\n";
    }
    write("shuffled.txt", shuffled);
    write("plan.txt", "1\n2\n3\n");
    for (const std::string command :
         {"solve -k 2", "solve -k 2 --model lt --method sandwich --epsilon 0.4",
          "solve --strategy seeds --objective influence --probability trivalency",
          "evaluate --plan plan.txt", "compare --budgets 1 --samples 2000 --runs 200"}) {
        INFO(command);
        const std::string expected = answer(command + " g.txt --threads 1");
        CHECK(answer(command + " g.txt --threads 2 --max-memory 4G --time-limit 999") == expected);
        CHECK(answer(command + " shuffled.txt --threads 7") == expected);
    }
    CHECK(json("solve g.txt --samples 500 --seed 2")["value"].dump() !=
          json("solve g.txt --samples 500")["value"].dump());
}

TEST_CASE_FIXTURE(Commands, "a converted or piped graph solves to the same JSON as its source") {
    const std::string options = " -k 2 --samples 3000";
    succeed("convert g.txt --undirected -o g.amx");
    const std::string expected = answer("solve g.txt --undirected" + options);
    CHECK(answer("solve g.amx" + options) == expected);
    CHECK(answer("solve - --undirected" + options, "cat g.txt |") == expected);
    CHECK(succeed("convert g.txt --undirected -o -") == read("g.amx"));

    succeed("convert example -o example.amx");
    CHECK(answer("solve example.amx" + options) == answer("solve example" + options));
}

TEST_CASE_FIXTURE(Commands, "evaluate reads both of solve's outputs and agrees with its value") {
    const std::string text = succeed("solve g.txt -k 2 -o plan.csv --json");
    write("plan.json", text);
    CHECK(answer("evaluate g.txt --plan plan.csv") == answer("evaluate g.txt --plan plan.json"));

    const OrderedJson scored = json("evaluate g.txt --plan plan.csv --gamma 0.02");
    const OrderedJson claimed = OrderedJson::parse(text)["value"];
    CHECK(keys(scored["spread"]) == "estimate low high standard_error");
    CHECK(number(scored["value"]["high"]) >= number(claimed["low"]));
    CHECK(number(scored["value"]["low"]) <= number(claimed["high"]));
    CHECK(contains(succeed("evaluate g.txt --plan plan.csv"), "approximate"));
    CHECK_FALSE(contains(succeed("evaluate g.txt --plan plan.csv --gamma 0.1"), "approximate"));
}

TEST_CASE_FIXTURE(Commands, "options of reading and of the problem reach the library") {
    write("arc.csv", "from,to,p,w\na,b,1,5\n");
    write("a.txt", "a\n");
    const auto value = [&](const std::string& options) {
        return number(json("evaluate arc.csv --plan a.txt " + options)["value"]["estimate"]);
    };
    CHECK(value("--probability column:p --activity column:w") == 5);
    CHECK(value("--reverse") == 0);
    CHECK(value("--undirected --activity 3") == 6);
    CHECK(value("--objective influence") == 2);
    CHECK(number(json("info arc.csv --header no")["graph"]["arcs"]) == 2);
    CHECK(number(json("solve g.txt -k 010 --seed 010 --samples 100")["settings"]["seed"]) == 10);

    write("s.csv", "action,node,curve,rate\nad,a,linear,1\n");
    const OrderedJson solved = json("solve arc.csv --strategy s.csv -k 1 --step 0.5");
    REQUIRE(solved["plan"].size() == 1);
    CHECK(solved["plan"][0].dump().starts_with(R"({"action":"ad","amount":1.0,)"));
    CHECK(solved["settings"]["strategy"].dump() == R"("file")");
}

TEST_CASE_FIXTURE(Commands, "awkward labels stay text in JSON and CSV and on a terminal") {
    const std::vector<std::string> labels{"=1+1", "@ann", "a\x1b[31m", "b\u009b", "张伟", "007"};
    std::string graph = "source,target\n";
    for (const std::string& label : labels) {
        graph += fmt::format("\"{}\",hub\n", label);
    }
    write("odd.csv", graph);
    const std::string command = "solve odd.csv -k 99 -o plan.csv";
    for (const std::string& printed : {succeed(command), succeed(command + " --json")}) {
        CHECK_FALSE(contains(printed, "\x1b"));
        CHECK_FALSE(contains(printed, "\u009b"));
    }
    const OrderedJson plan = json(command)["plan"];
    CHECK(contains(read("stderr"), "more than can be spent"));
    for (const std::string& label : labels) {
        CHECK(std::ranges::count_if(plan, [&](const OrderedJson& row) {
                  return row["action"] == label && row["amount"] == 1;
              }) == 1);
    }
    CHECK_FALSE(contains(read("plan.csv"), "\n="));
    CHECK(number(json("evaluate odd.csv --plan plan.csv")["spread"]["estimate"]) == 7);
}

TEST_CASE_FIXTURE(Commands, "compare scores every algorithm at every budget as evaluate would") {
    const std::string options = " --samples 5000 --method sandwich";
    const OrderedJson rows =
        json("compare g.txt --budgets 4,2 --runs 300 -o t.csv" + options)["rows"];
    std::string order;
    for (const OrderedJson& row : rows) {
        const std::string algorithm = row["algorithm"];
        order += fmt::format("{} {} ", number(row["budget"]), algorithm);
        CHECK(row["ratio"].is_number() == (algorithm == "certified" || algorithm == "sandwich"));
    }
    CHECK(order == "2 certified 2 sandwich 2 influence 2 degree 2 random 2 degree-tuned "
                   "4 certified 4 sandwich 4 influence 4 degree 4 random 4 degree-tuned ");
    CHECK(number(rows[0]["low"]) > number(rows[4]["high"]));
    CHECK(number(rows[0]["lower_bound"]) < number(rows[0]["upper_bound"]));
    CHECK(lines_of(read("t.csv")).size() == 13);

    // The largest budget comes first, and so is solved as it would be alone.
    const OrderedJson solved = json("solve g.txt -k 4 --samples 5000 -o plan.csv");
    CHECK(number(rows[6]["ratio"]) == number(solved["guarantee"]["ratio"]));
    CHECK(number(rows[6]["value"]) ==
          number(json("evaluate g.txt --plan plan.csv --runs 300")["value"]["estimate"]));
}

TEST_CASE_FIXTURE(Commands, "scale repeats one piece of work at each thread count") {
    const OrderedJson scaled =
        json("scale g.txt --threads 3,1 --samples 3000 --repeats 2 -o t.csv");
    CHECK(scaled["identical"].get<bool>());
    REQUIRE(scaled["rows"].size() == 2);
    const OrderedJson& one = scaled["rows"][0];
    const OrderedJson& three = scaled["rows"][1];
    CHECK(number(one["speedup"]) == 1);
    CHECK(number(three["repeats"]) == 2);
    CHECK(number(three["speedup"]) ==
          number(one["seconds"]["total"]) / number(three["seconds"]["total"]));
    CHECK(number(three["efficiency"]) == number(three["speedup"]) / 3);
    CHECK_FALSE(one["oversubscribed"].get<bool>());
    CHECK(three["oversubscribed"].get<bool>() == (number(scaled["run"]["cores"]) < 3));
    const OrderedJson& sample = three["phases"]["sample"];
    CHECK(number(sample["median"]) == (number(sample["fastest"]) + number(sample["slowest"])) / 2);
    CHECK(contains(read("t.csv"), "\n1,false,sample,"));

    const OrderedJson piped = json("scale - --samples 500 --repeats 2", "cat g.txt |");
    CHECK(number(piped["rows"].back()["threads"]) == number(piped["run"]["cores"]));
    CHECK(piped["rows"][0]["phases"]["load"].is_null());
}

TEST_CASE_FIXTURE(Commands, "generate writes what info then reads") {
    const std::string shape = "generate --nodes 300 --arcs 2e3 --undirected -o -";
    write("u.txt", succeed(shape + " --threads 1"));
    CHECK(succeed(shape + " --threads 7") == read("u.txt"));
    CHECK(succeed(shape + " --exponent 3") != read("u.txt"));
    const OrderedJson info = json("info u.txt");
    CHECK(number(info["graph"]["nodes"]) == 300);
    CHECK(number(info["graph"]["arcs"]) == 2000);
    CHECK(info["input"]["undirected"].get<bool>());
    CHECK(contains(succeed("info u.txt"), "Arcs       2,000"));
}

TEST_CASE_FIXTURE(Commands, "generate says which law it has used") {
    const std::string shape = "generate --nodes 300 --arcs 2e3 -o u.txt";
    CHECK(json(shape)["settings"]["max_degree"].is_null());
    const OrderedJson settings =
        json(shape + " --degrees lognormal --sigma 1 --max-degree 40")["settings"];
    CHECK(settings["degrees"].get<std::string>() == "lognormal");
    CHECK(number(settings["sigma"]) == 1);
    CHECK(number(settings["max_degree"]) == 40);
    CHECK(contains(read("u.txt"), "log-normal, sigma 1, max degree 40, seed 1"));
}

} // namespace
} // namespace actimax::test
