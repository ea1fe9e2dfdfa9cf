#include "parallel/load/included.hpp"

#include "core/io/text/fault.hpp"
#include "core/io/text/words.hpp"
#include "core/math/rounding.hpp"
#include "core/support/precise_sum.hpp"

#include <fmt/format.h>

#include <unordered_set>

namespace actimax {
namespace {

/// Three steps of 0.1 make a little more than 0.3.
bool passes(double sum, double limit) {
    constexpr double rounding = 1e-9;
    return sum > limit * (1 + rounding);
}

} // namespace

void check_allowed(const Ledger& included, const Strategy& strategy, const Campaign& campaign) {
    const std::unordered_set<std::string_view> excluded(campaign.excluded.begin(),
                                                        campaign.excluded.end());
    std::vector<NodeId> active = campaign.active;
    std::ranges::sort(active);
    const auto is_active = [&](const Target& target) {
        return std::ranges::binary_search(active, target.node);
    };
    std::unordered_map<std::string_view, double> given;
    for (const auto& [action, amount] :
         campaign.given ? std::span(*campaign.given) : std::span<const Allocation>()) {
        given[action] = amount;
    }
    for (const auto& [action, amount, line] : included) {
        if (amount == 0) {
            continue;
        }
        const std::string required = quote(action) + " is required, but ";
        if (excluded.contains(action)) {
            throw Fault(line, required + "also ruled out by " + mention("exclude") +
                                  "; take it out of one of the two");
        }
        if (std::ranges::all_of(strategy.targets(action), is_active)) {
            throw Fault(line, required +
                                  "everyone whom it targets is active already; take it out "
                                  "here or of " +
                                  mention("active"));
        }
        if (const double cap = *strategy.cap(action); passes(given[action] + amount, cap)) {
            throw Fault(line,
                        required + fmt::format("{} on top of the {} in ", amount, given[action]) +
                            mention("given") + fmt::format(" passes its cap of {}; lower it", cap));
        }
    }
}

void check_affordable(const Ledger& included, const SolveOptions& options) {
    std::unordered_map<std::string_view, double> costs;
    for (const auto& [action, cost] : options.campaign.costs) {
        costs[action] = cost;
    }
    PreciseSum spent;
    const LedgerEntry* first_too_many = nullptr;
    for (const LedgerEntry& entry : included) {
        spent += entry.number * costs.try_emplace(entry.name, 1).first->second;
        if (first_too_many == nullptr && passes(spent.value(), options.budget)) {
            first_too_many = &entry;
        }
    }
    if (first_too_many != nullptr) {
        throw Fault(first_too_many->line,
                    fmt::format("with {}, the required actions cost more than the budget of {}; "
                                "they cost {} in all, so require less, or raise ",
                                quote(first_too_many->name), options.budget, tidy(spent.value())) +
                        mention("budget"));
    }
}

} // namespace actimax
