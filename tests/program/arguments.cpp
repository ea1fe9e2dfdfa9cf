// Help, and what becomes of bad arguments, bad input and outputs that cannot be written.

#include "sandbox.hpp"

#include <sys/stat.h>
#include <unistd.h>

namespace actimax::test {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

const std::string source_folder = ACTIMAX_SOURCE_DIR;

TEST_CASE_FIXTURE(Sandbox, "every command has help with examples and every option is documented") {
    CHECK(succeed("--version") == "actimax " ACTIMAX_VERSION "\n");
    const std::string overview = succeed("--help");
    const std::string manual = read_file(source_folder + "/docs/commands.md");
    for (const std::string command : {"solve", "evaluate", "compare", "scale", "rank", "info",
                                      "convert", "generate", "download"}) {
        const std::string help = succeed(command + " --help");
        CHECK(contains(overview, "\n  " + command));
        CHECK(contains(help, "Examples:\n  actimax " + command));
        for (const std::string& line : lines_of(help)) {
            if (line.starts_with("  -")) {
                const std::size_t start = line.find("--");
                INFO(line);
                CHECK(contains(manual, line.substr(start, line.find(' ', start) - start)));
            }
        }
    }
}

TEST_CASE("the library's manual shows the consumer that is built") {
    CHECK(contains(read_file(source_folder + "/docs/library.md"),
                   read_file(source_folder + "/tests/consumer/main.cpp")));
}

TEST_CASE_FIXTURE(Sandbox, "a mistyped word gets a suggestion") {
    for (const auto& [arguments, meant] :
         Cases{{"slove example", "solve"},
               {"eval example", "evaluate"},
               {"solve exmaple", "example"},
               {"solve example --budgte 3", "--budget"},
               {"solve example --method sandwhich", "sandwich"},
               {"solve example --strategy seed", "seeds"},
               {"solve example --probability trivalancy", "trivalency"},
               {"solve example --activity colum:3", "column:C"},
               {"info example --format grapml", "graphml"}}) {
        expect_failure(arguments, 2, "did you mean '" + meant + "'?");
    }
}

TEST_CASE_FIXTURE(Sandbox, "numbers are read whole or refused") {
    for (const std::string option :
         {"--budget -1", "--budget nan", "--budget inf", "--budget 1x", "--budget 0x10",
          "--budget ''", "--step 0", "--epsilon 1", "--delta nan", "--seed -1", "--seed 1.5",
          "--seed 18446744073709551616", "--threads 0", "--samples 0", "--max-memory 8X",
          "--max-memory -1G", "--max-memory 1e30", "--time-limit -1"}) {
        expect_failure("solve example " + option, 2,
                       option.substr(0, option.find(' ')) + " cannot be");
    }
    expect_failure("compare example --budgets 1,,2", 2, "--budgets cannot be ''");
    expect_failure("scale example --threads 1,", 2, "--threads cannot be ''");
}

TEST_CASE_FIXTURE(Sandbox, "a command line that makes no sense gets status 2") {
    for (const auto& [arguments, words] :
         Cases{{"", "no command"},
               {"solve", "needs a GRAPH"},
               {"solve example more", "one argument too many"},
               {"solve example -k", "needs a value"},
               {"solve example -o --json", "needs a value"},
               {"solve example --json=no", "takes no value"},
               {"solve example --directed --undirected", "not both"},
               {"solve example -o - --json", "standard output"},
               {"evaluate example", "needs --plan"},
               {"evaluate - --plan -", "standard input"},
               {"evaluate example --plan p --runs 5 --gamma 0.1", "not both"},
               {"generate --nodes 5 --arcs 9 --sigma 1.5 -o -", "is for --degrees lognormal"},
               {"generate --nodes 5 --arcs 9 --degrees lognormal --exponent 3 -o -",
                "is for --degrees power"},
               {"generate --nodes 5 --arcs 11 --max-degree 2 -o -", "must be at least 3"},
               {"generate --nodes 5 -o g.txt", "needs --arcs"}}) {
        expect_failure(arguments, 2, words);
    }
}

TEST_CASE_FIXTURE(Sandbox, "bad input gets status 2 with the place and leaves old results alone") {
    write("short.txt", "1 2\n2 3\n4\n");
    write("weights.txt", "a c 0.7\nb c 1.5\n");
    write("empty.txt", "# nothing\n");
    write("unknown.csv", "action,amount\nnobody,1\n");
    write("plan.csv", "old");
    for (const auto& [arguments, words] :
         Cases{{"short.txt", "short.txt, line 3"},
               {"weights.txt --probability column:3", "weights.txt, line 2"},
               {"weights.txt --probability 0.7 --model lt", "'c'"},
               {"empty.txt", "empty.txt"},
               {"./missing.txt", "missing.txt"},
               {"\"$(printf 'a\\033b')\"", "a\\u001bb"},
               {"example -k 0.1", "step"}}) {
        expect_failure("solve -o plan.csv " + arguments, 2, words);
    }
    expect_failure("evaluate example --plan unknown.csv", 2, "unknown.csv, line 2");
    CHECK(read("plan.csv") == "old");
}

TEST_CASE_FIXTURE(Sandbox, "an output that cannot be written is found before the graph is read") {
    write("bad.txt", "1\n");
    expect_failure("solve bad.txt -o no/plan.csv", 2, "cannot write no/plan.csv");
    expect_failure("solve bad.txt -o plan.csv --report .", 2, "cannot write .");
    expect_failure("solve bad.txt -o same --report ./same", 2, "both name");
    expect_failure("solve bad.txt --report same --charts ./same", 2,
                   "--report and --charts both name");
    CHECK_FALSE(has("plan.csv"));
}

TEST_CASE_FIXTURE(Sandbox, "an output never replaces an input") {
    write("g.txt", "1 2\n");
    write("s.csv", "action,node,curve,rate\nad,1,linear,1\n");
    REQUIRE(symlink("g.txt", path("link").c_str()) == 0);
    for (const std::string arguments :
         {"convert g.txt -o ./g.txt", "solve g.txt --report link", "solve - -o g.txt <g.txt",
          "solve g.txt --strategy s.csv -o s.csv"}) {
        expect_failure(arguments, 2, "would be overwritten");
    }
    CHECK(read("g.txt") == "1 2\n");
}

TEST_CASE_FIXTURE(Sandbox, "an output follows a link and keeps its permissions") {
    write("real.csv", "old");
    REQUIRE(chmod(path("real.csv").c_str(), S_IRUSR | S_IWUSR) == 0);
    REQUIRE(symlink("real.csv", path("link").c_str()) == 0);
    succeed("solve example --samples 100 -o link");
    CHECK(read("real.csv") == succeed("solve example --samples 100 -o /dev/stdout"));
    struct stat file{};
    REQUIRE(stat(path("real.csv").c_str(), &file) == 0);
    CHECK((file.st_mode & ACCESSPERMS) == (S_IRUSR | S_IWUSR));
}

TEST_CASE_FIXTURE(Sandbox, "a failed write is an error and loses no other result") {
    expect_failure("info example >/dev/full", 1, "cannot write standard output");
    expect_failure("solve example --samples 100 -o plan.csv >&-", 1, "standard output");
    CHECK(read("plan.csv") == succeed("solve example --samples 100 -o -"));

    const Outcome full = run("solve example --samples 100 -o /dev/full");
    CHECK(full.status == 1);
    CHECK(contains(full.out, "Guarantee"));

    for (const std::string command : {"generate --nodes 999 --arcs 9999", "convert example"}) {
        expect_failure(command + " -o cut", 1, "cannot write", "ulimit -f 8;");
        CHECK_FALSE(has("cut"));
    }
}

} // namespace
} // namespace actimax::test
