#include "python/offers.hpp"

#include <actimax/error.hpp>

#include <algorithm>
#include <utility>

namespace actimax::python {
namespace {

/// The library asks h about whole lists of nodes without looking at the clock, which is too long
/// for a function in Python. After a stop it gets this much time, so that the few questions that
/// finish a result are answered and Ctrl-C still takes less than a second.
constexpr double grace_seconds = 0.3;

class Asker {
public:
    Asker(const Offers& offers, Graph graph, const app::Session& session)
        : offers_(offers), graph_(std::move(graph)), session_(session) {
        for (std::size_t action = 0; action < offers.actions.size(); ++action) {
            for (const Target& target : offers.actions[action].targets) {
                reach_.emplace_back(target.node, action);
            }
        }
        std::ranges::sort(reach_);
    }

    double operator()(NodeId node, std::span<const double> amounts) {
        give_up_if_late();
        Plan own;
        for (const auto& [target, action] :
             std::ranges::equal_range(reach_, node, {}, &Reach::first)) {
            own.push_back({offers_.actions[action].name, amounts[action]});
        }
        return offers_.chance(graph_.label(node), own);
    }

private:
    using Reach = std::pair<NodeId, std::size_t>;

    void give_up_if_late() {
        const std::optional<StoppedBy> reason = session_.stop_reason();
        if (reason && !deadline_) {
            deadline_ = session_.seconds() + grace_seconds;
        } else if (reason && session_.seconds() > *deadline_) {
            deadline_.reset();
            throw LimitError(
                std::string(reason == StoppedBy::time ? "time ran out" : "interrupted") +
                " while calling the strategy's function, before there was a result");
        }
    }

    const Offers& offers_;
    Graph graph_;
    const app::Session& session_;
    std::vector<Reach> reach_; ///< Each target with its action, by node.
    std::optional<double> deadline_;
};

} // namespace

Strategy Offers::over(const Graph& graph, const app::Session& session) const {
    return chance ? Strategy::custom(graph, actions, Asker(*this, graph, session))
                  : Strategy::independent(graph, actions);
}

} // namespace actimax::python
