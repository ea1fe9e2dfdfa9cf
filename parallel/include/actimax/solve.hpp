#pragma once

#include <actimax/campaign.hpp>
#include <actimax/control.hpp>
#include <actimax/graph.hpp>
#include <actimax/strategy.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace actimax {

enum class Objective : std::uint8_t { activity, influence };
enum class Method : std::uint8_t { certified, sandwich };
enum class StoppedBy : std::uint8_t { converged, samples, memory, time, interrupt };

/// A value to reach with the least money.
struct TargetValue {
    double value = 0;
    bool is_share = false; ///< Whether `value` is a share of the total, from 0 to 1.
};

struct SolveOptions {
    double budget = 10;         ///< With a target it is the most to spend, and may be infinite.
    std::optional<double> step; ///< By default the strategy's.
    Model model = Model::ic;
    Objective objective = Objective::activity;
    Method method = Method::certified;
    double epsilon = 0.1;
    double ell = 1;
    std::optional<double> delta;          ///< By default arcs^-ell, but at most 0.01.
    std::optional<std::uint64_t> samples; ///< A fixed pool size in place of the stopping rule.
    std::uint64_t seed = 1;
    /// Go on until the proved ratio is at least this, or else until it no longer rises.
    std::optional<double> ratio;
    Campaign campaign{};
    std::optional<TargetValue> target{};
};

struct Interval {
    double estimate = 0;
    double low = 0;
    double high = 0;
};

/// With probability `confidence` or more, all of this holds at once: the plan's value lies in
/// its interval, no plan is worth more than `optimum_at_most`, and the plan is worth at least
/// `ratio` times the best one.
struct Guarantee {
    double ratio = 0;
    double optimum_at_most = 0;
    double confidence = 0;
};

/// A greedy plan, with estimates of its value and of the two submodular bounds on that value.
struct Candidate {
    std::string name; ///< What it maximises: "lower", "direct" or "upper".
    Plan plan;
    double value = 0;
    double lower_bound = 0;
    double upper_bound = 0;
};

/// Wall-clock seconds.
struct PhaseSeconds {
    double sample = 0;
    double index = 0;
    double select = 0;
    double certify = 0;
    double evaluate = 0;
    double total = 0;
    /// The part of `total` that no number of threads would shorten. It is processor time, which
    /// other work on the machine does not stretch.
    double serial = 0;
};

/// One step of a plan, with the totals up to it.
struct PlanStep {
    std::string action;
    double spent = 0;
    double value = 0; ///< An estimate without an interval. The last is the plan's.
};

/// How a solve fared with its target. This too holds with the guarantee's confidence.
struct TargetResult {
    double value = 0; ///< In the objective's unit.
    /// Whether `Solution::value.low` is at least that. If so, the guarantee is about the plans that
    /// spend no more than this one; if not, about all within the budget.
    bool reached = false;
    double budget_at_least = 0; ///< No plan that spends less is worth the target.
};

struct Solution {
    Plan plan;                      ///< Largest amount first.
    std::vector<std::string> order; ///< The action of each step in turn; empty if all are full.
    double spent = 0;               ///< The sum of cost times amount.
    Interval value;                 ///< From draws that did not build the plan.
    Guarantee guarantee;
    std::vector<Candidate> candidates;
    std::size_t chosen = 0; ///< The candidate that became the plan.
    double step = 0;        ///< As used.
    double delta = 0;       ///< As used.
    std::uint64_t samples_drawn = 0;
    std::uint64_t sample_entries = 0;
    StoppedBy stopped_by = StoppedBy::converged;
    std::vector<std::string> notices; ///< What the user should know, such as budget left over.
    unsigned threads = 0;
    PhaseSeconds seconds;
    /// The best first. Empty if the budget fills every action, in more than 10,000 steps. Like
    /// `order`, it leaves out the campaign's included plan, but its totals start from there.
    std::vector<PlanStep> steps{};
    /// What the campaign's given plan is worth alone. `plan` holds only the new amounts, and
    /// `value` and `guarantee` are of the two together.
    std::optional<Interval> given{};
    /// For each notice, the options that it names.
    std::vector<std::vector<OptionMention>> notice_options{};
    double total = 0;   ///< The value if everyone were active.
    double already = 0; ///< The exact value of the campaign's active nodes. All values include it.
    /// For each action of `plan`, an estimate of what is lost if it alone is dropped. Empty if a
    /// limit left no room for them, or if `steps` is empty for the plan's length.
    std::vector<double> contributions{};
    std::optional<TargetResult> target{};
};

/// Finds a plan in the strategy's graph, and proves how good it is.
Solution solve(const Strategy& strategy, const SolveOptions& options = {},
               const Control& control = {});

/// From `degree_tuned` on, each ranks the actions by their targets for their cost, and gives the
/// best of them equal amounts. Simulation chooses that amount.
enum class Baseline : std::uint8_t {
    degree, ///< Fills the actions in turn, by their targets' out-degree for their cost.
    random, ///< Gives each step to an action drawn at random.
    degree_tuned,
    pagerank, ///< On the reversed arcs.
    degree_discount,
    k_shell,
    voterank,
};

/// A plan made without a pool, from the options' budget, step, campaign and seed. Those that
/// simulate also use the model and the objective.
Plan baseline_plan(const Strategy& strategy, Baseline baseline, const SolveOptions& options = {});

/// The same, within limits. Throws LimitError if one is met.
Plan baseline_plan(const Strategy& strategy, Baseline baseline, const SolveOptions& options,
                   const Control& control);

struct EvaluateOptions {
    Model model = Model::ic;
    Objective objective = Objective::activity;
    std::uint64_t runs = 2000;
    /// If set, in place of `runs`: go on until the value's relative error is at most gamma, with
    /// probability 1 - delta.
    std::optional<double> gamma;
    double ell = 1;
    std::optional<double> delta; ///< By default arcs^-ell, but at most 0.01.
    std::uint64_t seed = 1;
    Campaign campaign{};
    /// Whether to fill `Evaluation::nodes`, from `runs` runs even with `gamma`.
    bool nodes = false;
};

/// A mean over simulated cascades. With `gamma` the interval holds with probability 1 - delta.
/// With a fixed run count it is a normal approximation, which cannot see a cascade too rare to
/// have occurred.
struct Estimate : Interval {
    double standard_error = 0;
};

/// The means up to and including a round of spreading.
struct RoundTotal {
    std::uint32_t round = 0;
    double spread = 0;
    double value = 0;
};

/// How a node fared in the runs.
struct NodeReach {
    NodeId node = 0;
    double seeded = 0; ///< The chance of being a seed.
    double active = 0; ///< The share of the runs in which it ended active.
    double round = 0;  ///< The mean round in which it turned active, if it did.
};

/// What single cascades were worth.
struct Outcomes {
    std::vector<double> values; ///< In rising order, of up to the first 2^20 runs.

    /// The least value that this share of them, from 0 to 1, does not exceed. There must be some.
    [[nodiscard]] double quantile(double share) const;

    /// The share of them that are worth at least `value`. There must be some.
    [[nodiscard]] double share_reaching(double value) const;
};

struct Evaluation {
    Estimate value;         ///< Of the objective.
    Estimate spread;        ///< The number of active nodes, whatever the audience.
    std::uint64_t runs = 0; ///< With `gamma`, these may be samples in place of whole cascades.
    double delta = 0;       ///< As used.
    StoppedBy stopped_by = StoppedBy::converged;
    std::vector<std::string> notices;
    unsigned threads = 0;
    double seconds = 0;
    double spent = 0;                   ///< The sum of cost times amount, without the given plan.
    std::vector<RoundTotal> by_round{}; ///< From round 0. Empty with `gamma`, unless with `nodes`.
    std::vector<NodeReach> nodes{};     ///< Those that were ever active, likeliest first.
    Outcomes outcomes{};                ///< Empty whenever `by_round` is.
    double total = 0;                   ///< These two are as in `Solution`.
    double already = 0;
};

/// Scores any plan, on the lattice or off it, by simulation.
Evaluation evaluate(const Strategy& strategy, const Plan& plan, const EvaluateOptions& options = {},
                    const Control& control = {});

} // namespace actimax
