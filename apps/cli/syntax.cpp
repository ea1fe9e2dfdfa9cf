#include "cli/syntax.hpp"

#include "commands/commands.hpp"

#include <algorithm>

namespace actimax::app {
namespace {

using A = Arguments&;
using V = const Value&;

template <typename Number> void put_in_order(std::vector<Number>& numbers) {
    std::ranges::sort(numbers);
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

void store_budgets(A a, V list) {
    a.budgets.clear();
    for (const Value& item : list.items()) {
        std::ranges::copy(item.series(), std::back_inserter(a.budgets));
    }
    put_in_order(a.budgets);
    a.solve.budget = a.budgets.front();
    a.has_budget = true;
}

void store_target(A a, V value) {
    a.solve.target = value.target();
    a.solve.budget = a.has_budget ? a.solve.budget : std::numeric_limits<double>::infinity();
}

void store_probabilities(A a, V list) {
    for (const Value& item : list.items()) {
        if (std::string rule = probability_rule(item);
            std::ranges::count(a.probabilities, rule) == 0) {
            a.probabilities.push_back(std::move(rule));
        }
    }
}

void store_thread_counts(A a, V list) {
    std::ranges::transform(list.items(), std::back_inserter(a.thread_counts), thread_count);
    put_in_order(a.thread_counts);
}

void store_algorithms(A a, V list) {
    std::vector<std::string_view> words = algorithm_names();
    words.emplace_back("all");
    for (const Value& item : list.items()) {
        const std::string_view name = words.at(item.choice(words));
        for (const std::string_view meant : name == "all" ? algorithm_names() : std::vector{name}) {
            if (std::ranges::count(a.algorithms, meant) == 0) {
                a.algorithms.emplace_back(meant);
            }
        }
    }
}

void store_named_plan(A a, V value) {
    const std::string& text = value.text();
    const std::size_t equals = text.find('=');
    if (equals == 0 || equals >= text.size() - 1) {
        value.refuse("give a name for the row and a file, such as mine=plan.csv");
    }
    a.plans.push_back({text.substr(0, equals), text.substr(equals + 1)});
}

unsigned repeat_count(V value) {
    return static_cast<unsigned>(value.whole(1, 1000));
}

Command solve_syntax(const Shared& s) {
    const Option ratio{"--ratio",
                       "R",
                       "Go on until the plan is proved to reach this share of the best",
                       [](A a, V v) { a.solve.ratio = v.fraction(); },
                       false,
                       "--samples"};
    Option budget = s.budget;
    budget.help = "The most to spend [10; no limit with --target]";
    const Option target{"--target", "V|P%",
                        "Spend the least that is proved to reach this value or share",
                        store_target};
    Option runs = s.runs;
    runs.help = "Simulate the plan's outcomes with N cascades [up to 2000, if needed]";
    return {"solve",
            "Find a plan, its value, and a proof of how good it is",
            run_solve,
            "GRAPH",
            {problem({budget, target, s.step}), campaign({s.exclude, s.include}), people(),
             accuracy({s.method, s.epsilon, s.samples, ratio, runs}), reading(),
             running({s.seed, s.threads}),
             results({output("Write the plan as CSV"), s.report, s.charts})},
            {"example", "graph.txt.gz -k 50 --model lt -o plan.csv --report plan.html",
             "graph.txt --objective influence --strategy seeds -k 50 --json",
             "graph.txt --audience customers.csv --costs fees.csv --given spring.csv --rounds 3",
             "graph.txt --target 30% --people people.csv --group-by city --exclude staff.txt",
             "graph.txt -k 20 --active joined.txt"}};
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
            {problem({plan}), campaign({}), people(), accuracy({s.runs, gamma}), reading(),
             running({s.seed, s.threads}), results({nodes, s.report, s.charts})},
            {"example --plan plan.csv", "graph.txt --plan plan.csv --rounds 3 --nodes reach.csv",
             "graph.txt --plan plan.json --gamma 0.01 --delta 0.001"}};
}

Command compare_syntax(const Shared& s) {
    const Option budgets{"-k,--budgets,--budget", "K,K,...",
                         "The budgets to try, or a range such as 5:50:5 [10,20,30]", store_budgets};
    const OptionGroup rows{
        "The rows",
        {{"--algorithms", "A,B,...",
          "all, or some of certified, sandwich, influence, degree, random, degree-tuned, pagerank, "
          "degree-discount, k-shell and voterank [certified,influence,degree,random,degree-tuned]",
          store_algorithms},
         {"--plan", "NAME=FILE", "One more row for a plan of yours; may be repeated",
          store_named_plan, false, "", true},
         {"--repeats", "N", "Repeat with N seeds, from --seed on [1]",
          [](A a, V v) { a.seed_count = repeat_count(v); }},
         {"--probabilities", "A,B",
          "Plan under each probability, and score under all, at one budget [10]",
          store_probabilities}}};
    Option method = s.method;
    method.help = "With sandwich, the paper's method runs as well [certified]";
    return {"compare",
            "Set the solver against the baselines, over budgets",
            run_compare,
            "GRAPH",
            {problem({budgets, s.step}), rows, campaign({s.exclude, s.include}),
             accuracy({method, s.epsilon, s.samples, s.runs}), reading(),
             running({s.seed, s.threads}),
             results({output("Write the table as CSV"), s.report, s.charts})},
            {"example --budgets 10,20,30", "graph.txt --method sandwich --report compare.html",
             "graph.txt --budgets 5:50:5 --plan mine=plan.csv --repeats 5 --charts figures",
             "graph.txt -k 20 --probabilities 0.03,0.005,wc"}};
}

Command scale_syntax(const Shared& s) {
    const Option threads{"--threads", "N,N,...", "The counts to try [1, 2, 4, ... up to the cores]",
                         store_thread_counts};
    const Option repeats{"--repeats", "N", "Runs at each count [3]",
                         [](A a, V v) { a.repeats = repeat_count(v); }};
    const Option draw{"--draw",
                      "N",
                      "Time only the drawing of N whole samples, in place of a solve",
                      [](A a, V v) { a.draw = v.whole(); },
                      false,
                      "--samples"};
    return {"scale",
            "Time each phase of one solve at several thread counts",
            run_scale,
            "GRAPH",
            {running({threads, repeats, draw, s.seed}), problem({s.budget, s.step}),
             campaign({s.exclude, s.include}), accuracy({s.method, s.epsilon, s.samples}),
             reading(), results({output("Write the table as CSV"), s.report, s.charts})},
            {"example --threads 1,2,4", "graph.amx -k 50 --repeats 5 --report scale.html",
             "graph.amx --draw 1e6"}};
}

Command rank_syntax(const Shared& s) {
    const Option runs{"--runs", "N", "Cascades to simulate from every node [1000]",
                      [](A a, V v) { a.rank_runs = v.whole(); }};
    return {"rank",
            "Give every node's expected spread as the only seed",
            run_rank,
            "GRAPH",
            {{"The problem", {model(), rounds(), runs}},
             reading(),
             running({s.seed, s.threads}),
             results({output("Write every node's spread as CSV")})},
            {"example", "graph.txt --undirected --probability 0.05 -o spread.csv"}};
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
            rank_syntax(s),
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
