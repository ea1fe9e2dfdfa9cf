#include "cli/syntax.hpp"

#include "commands/commands.hpp"

#include <algorithm>

namespace actimax::app {
namespace {

using A = Arguments&;
using V = const Value&;

template <typename Number, typename Read> std::vector<Number> ascending(V list, Read read) {
    std::vector<Number> numbers;
    for (const Value& item : list.items()) {
        numbers.push_back(read(item));
    }
    std::ranges::sort(numbers);
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    return numbers;
}

Command solve_syntax(const Shared& s) {
    const Option ratio{"--ratio",
                       "R",
                       "Go on until the plan is proved to reach this share of the best",
                       [](A a, V v) { a.solve.ratio = v.fraction(); },
                       false,
                       "--samples"};
    return {"solve",
            "Find a plan, its value, and a proof of how good it is",
            run_solve,
            "GRAPH",
            {problem({s.budget, s.step}), campaign(),
             accuracy({s.method, s.epsilon, s.samples, ratio}), reading(),
             running({s.seed, s.threads}), results({output("Write the plan as CSV"), s.report})},
            {"example", "graph.txt.gz -k 50 --model lt -o plan.csv --report plan.html",
             "graph.txt --objective influence --strategy seeds -k 50 --json",
             "graph.txt --audience customers.csv --costs fees.csv --given spring.csv --rounds 3"}};
}

Command evaluate_syntax(const Shared& s) {
    const Option plan{"--plan", "FILE", "action,amount rows, the JSON of solve, or bare labels",
                      [](A a, V v) { a.plan = v.text(); }, true};
    const Option gamma{"--gamma",
                       "G",
                       "Simulate until the relative error is at most G",
                       [](A a, V v) { a.evaluate.gamma = v.fraction(); },
                       false,
                       "--runs"};
    const Option nodes{"--nodes", "FILE", "Write each node's chances and mean round as CSV",
                       [](A a, V v) {
                           a.output = v.text();
                           a.evaluate.nodes = true;
                       }};
    return {"evaluate",
            "Score any plan by simulation",
            run_evaluate,
            "GRAPH",
            {problem({plan}), campaign(), accuracy({s.runs, gamma}), reading(),
             running({s.seed, s.threads}), results({nodes, s.report})},
            {"example --plan plan.csv", "graph.txt --plan plan.csv --rounds 3 --nodes reach.csv",
             "graph.txt --plan plan.json --gamma 0.01 --delta 0.001"}};
}

Command compare_syntax(const Shared& s) {
    const Option budgets{
        "-k,--budgets,--budget", "K,K,...", "The budgets to try [10,20,30]",
        [](A a, V v) { a.budgets = ascending<double>(v, std::mem_fn(&Value::positive)); }};
    Option method = s.method;
    method.help = "With sandwich, the paper's method runs as well [certified]";
    return {"compare",
            "Set the solver against the baselines, over budgets",
            run_compare,
            "GRAPH",
            {problem({budgets, s.step}), campaign(),
             accuracy({method, s.epsilon, s.samples, s.runs}), reading(),
             running({s.seed, s.threads}), results({output("Write the table as CSV"), s.report})},
            {"example --budgets 10,20,30", "graph.txt --method sandwich --report compare.html"}};
}

Command scale_syntax(const Shared& s) {
    const Option threads{"--threads", "N,N,...", "The counts to try [1, 2, 4, ... up to the cores]",
                         [](A a, V v) { a.thread_counts = ascending<unsigned>(v, thread_count); }};
    const Option repeats{"--repeats", "N", "Runs at each count [3]",
                         [](A a, V v) { a.repeats = static_cast<unsigned>(v.whole(1, 1000)); }};
    return {"scale",
            "Time each phase of one solve at several thread counts",
            run_scale,
            "GRAPH",
            {running({threads, repeats, s.seed}), problem({s.budget, s.step}), campaign(),
             accuracy({s.method, s.epsilon, s.samples}), reading(),
             results({output("Write the table as CSV"), s.report})},
            {"example --threads 1,2,4", "graph.amx -k 50 --repeats 5 --report scale.html"}};
}

Command generate_syntax(const Shared& s) {
    const OptionGroup shape{
        "The graph",
        {{"--nodes", "N", "How many nodes", [](A a, V v) { a.generate.nodes = v.whole(); }, true},
         {"--arcs", "M", "How many arcs; an undirected edge is two",
          [](A a, V v) { a.generate.arcs = v.whole(); }, true},
         {"--directed", "", "Write arcs (the default)", [](A, V) {}},
         {"--undirected", "", "Write edges", [](A a, V) { a.generate.undirected = true; }, false,
          "--directed"},
         {"--degrees", "LAW", "power or lognormal [power]",
          [](A a, V v) { a.generate.degrees = chosen<DegreeLaw>(v); }},
         {"--exponent", "X", "Of the degrees' power law [2.5]",
          [](A a, V v) {
              a.generate.exponent = v.positive();
              a.has_exponent = true;
          }},
         {"--sigma", "S", "Of the logarithm of log-normal degrees [1.5]",
          [](A a, V v) {
              a.generate.sigma = v.positive();
              a.has_sigma = true;
          }},
         {"--max-degree", "D", "The most that a node's expected degree may be [by the law]",
          [](A a, V v) { a.generate.max_degree = v.whole(); }}}};
    return {"generate",
            "Write a seeded random graph as SNAP text",
            run_generate,
            "",
            {shape, running({s.seed, s.threads}),
             results({output("Where to write; - is standard output", true)})},
            {"--nodes 100000 --arcs 2000000 -o graph.txt",
             "--nodes 1e6 --arcs 55e6 --undirected --degrees lognormal --max-degree 5214 -o -"}};
}

} // namespace

std::vector<Command> all_commands() {
    const Shared s = shared_options();
    return {solve_syntax(s),
            evaluate_syntax(s),
            compare_syntax(s),
            scale_syntax(s),
            {"info",
             "Show what was read, and how it was understood",
             run_info,
             "GRAPH",
             {reading(), running({s.seed, s.threads}), results({})},
             {"example", "edges.csv --undirected --activity column:weight"}},
            {"convert",
             "Write the binary graph, which loads at once",
             run_convert,
             "GRAPH",
             {reading(), running({s.seed, s.threads}),
              results({output("Where to write; - is standard output", true)})},
             {"graph.txt.gz -o graph.amx"}},
            generate_syntax(s),
            {"download",
             "List the known data sets, or fetch one into the cache",
             run_download,
             "NAME",
             {running({s.threads}), results({})},
             {"", "wiki-Vote"}}};
}

} // namespace actimax::app
