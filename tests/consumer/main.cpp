#include <actimax/actimax.hpp>

#include <iostream>

int main() {
    try {
        const actimax::Graph graph = actimax::example_graph(); // or load_graph("graph.txt.gz")
        const actimax::Strategy strategy = actimax::Strategy::personal(graph);
        const actimax::Solution solution = actimax::solve(strategy, {.budget = 5});

        for (const auto& [action, amount] : solution.plan) {
            std::cout << action << " gets " << amount << '\n';
        }
        std::cout << "worth " << solution.value.estimate << ", and at least "
                  << solution.guarantee.ratio << " of the best\n";
        std::cout << "simulated: " << actimax::evaluate(strategy, solution.plan).value.estimate
                  << '\n';
    } catch (const actimax::Error& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
