// What the program says when a command line may not mean what it does.

#include "sandbox.hpp"

namespace actimax::test {
namespace {

struct Notices : Sandbox {
    Notices() {
        write("g.txt", "a b\nb c\nc a\nb a\nc d\n");
        write("plan.csv", "a,1\n");
    }

    std::string said(const std::string& arguments) const {
        succeed(arguments);
        return read("stderr");
    }

    /// For a plan that is made with some options and scored with others.
    std::string said_of(const std::string& made, const std::string& scored) const {
        write("plan.json", succeed("solve g.txt -k 1 --samples 200 --json " + made));
        return said("evaluate g.txt --runs 10 --plan plan.json " + scored);
    }
};

TEST_CASE_FIXTURE(Notices, "evaluate names each option that a JSON plan was made with") {
    write("people.txt", "a\nb\n");
    write("costs.csv", "b,2\n");
    write("given.csv", "d,0.2\n");
    write("offers.csv", "action,node,curve,rate,cap\na,b,linear,1,1\n");
    for (const auto& [options, remedy] : std::map<std::string, std::string>{
             {"--probability 0.01", "pass --probability 0.01"},
             {"--activity 2", "pass --activity 2"},
             {"--model lt", "pass --model lt"},
             {"--strategy seeds", "pass --strategy seeds"},
             {"--strategy offers.csv", "pass that file"},
             {"--objective influence", "pass --objective influence"},
             {"--rounds 0", "pass --rounds 0"},
             {"--audience people.txt", "pass the same --audience"},
             {"--costs costs.csv", "pass the same --costs"},
             {"--given given.csv", "pass the same --given"},
             {"--undirected", "pass --undirected"},
             {"--reverse", "give the same file, and check --reverse"}}) {
        const std::string notice = said_of(options, "");
        INFO(notice);
        CHECK(contains(notice, "; to match, " + remedy));
        CHECK(lines_of(notice).size() == 1);
        CHECK(said("evaluate g.txt --runs 10 --plan plan.json " + options) == "");
    }
    CHECK(said_of("--model lt --probability 0.1", "--rounds 2") ==
          "note: the plan was made with --probability 0.1, but is scored with --probability wc; to "
          "match, pass --probability 0.1\n"
          "note: the plan was made with --model lt, but is scored with --model ic; to match, pass "
          "--model lt\n"
          "note: the plan was made without --rounds, but is scored with --rounds 2; to match, "
          "leave out --rounds\n");
    CHECK(contains(said_of("--probability trivalency --seed 5", "--probability trivalency"),
                   "pass --seed 5"));
    CHECK(said_of("--probability 0.10 --seed 5", "--probability 0.1") == "");

    write("h.txt", "a b\nb c\nc a\nb a\nc d\nd e\n");
    CHECK(contains(said("evaluate h.txt --plan plan.json --probability 0.1"),
                   "a graph of 4 nodes and 5 arcs, but is scored on one of 5 and 6"));
    write("bare.json", R"({"plan": [{"action": "a", "amount": 1}]})");
    CHECK(said("evaluate g.txt --plan bare.json --model lt") == "");
}

TEST_CASE_FIXTURE(Notices, "a file that a repeated option leaves unused is named") {
    CHECK(said("evaluate g.txt --plan old.csv --plan plan.csv") ==
          "note: --plan is given more than once; only plan.csv is used, and not old.csv\n");
    CHECK(contains(said("solve g.txt -k 1 -o a.csv -o b.csv"), "only b.csv is used"));
    CHECK(said("evaluate g.txt --plan plan.csv --plan plan.csv --runs 5 --runs 9") == "");
}

TEST_CASE_FIXTURE(Notices, "an output's name that promises another format gets a notice") {
    const std::string solve = "solve g.txt -k 1 --samples 200 ";
    for (const auto& [command, notice] : std::map<std::string, std::string>{
             {solve + "--report x.pdf", "x.pdf is written as an HTML page despite its .pdf"},
             {solve + "-o x.JSON", "as CSV despite its .JSON; --json prints JSON"},
             {solve + "-o x.csv.gz", "despite its .gz; compress it"},
             {"evaluate g.txt --plan plan.csv --nodes x.xlsx", "end its name with .csv"},
             {"compare g.txt -k 1 --samples 200 -o x.html", "as CSV"},
             {"scale g.txt -k 1 --samples 200 --repeats 1 -o x.tsv", "as CSV"},
             {"convert g.txt -o x.graphml", "end its name with .amx"},
             {"generate --nodes 9 --arcs 20 -o x.amx", "as a plain edge list"}}) {
        INFO(command);
        CHECK(contains(said(command), notice));
    }
    for (const std::string names : {"-o x.csv --report x.HTM", "-o plan-0.5 --report -", "-o x"}) {
        CHECK(said(solve + names) == "");
    }
}

} // namespace
} // namespace actimax::test
