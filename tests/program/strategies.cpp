// Strategy files, through the program.

#include "sandbox.hpp"

namespace actimax::test {

TEST_CASE_FIXTURE(Sandbox, "the manual's worked strategy gives the plan that it shows") {
    const std::map<std::string, std::string> blocks = blocks_of("strategies.md");
    for (const std::string file : {"friends.txt", "offers.csv"}) {
        write(file, blocks.at("text " + file));
    }
    const std::string command = lines_of(blocks.at("sh")).at(0);
    succeed(command.substr(command.find(' ')));
    CHECK(read("plan.csv") == blocks.at("text plan.csv"));
}

TEST_CASE_FIXTURE(Sandbox, "personal written out as a file gives the same plan") {
    std::string arcs;
    std::string strategy = "action,node,curve,rate\n";
    for (int node = 40; node > 0; --node) {
        const std::string label = std::to_string(node);
        arcs.append(std::to_string(node * node % 7 + 1)).append(" ").append(label).append("\n");
        strategy.append(label).append(",").append(label).append(",quadratic,\n");
    }
    write("g.txt", arcs);
    write("personal.csv", strategy);
    for (const std::string method : {"certified", "sandwich"}) {
        const std::string command = "solve g.txt -k 3 -o - --method " + method;
        const std::string plan = succeed(command);
        CHECK(lines_of(plan).size() > 3);
        CHECK(succeed(command + " --strategy personal.csv") == plan);
    }
}

} // namespace actimax::test
