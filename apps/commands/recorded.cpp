#include "commands/recorded.hpp"

#include "request/campaign.hpp"

#include <fmt/format.h>

#include <charconv>

namespace actimax::app {
namespace {

std::optional<double> number_in(const std::string& text) {
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc{} && end == text.data() + text.size() ? std::optional(number)
                                                                    : std::nullopt;
}

bool is_same(const std::string& a, const std::string& b) {
    return a == b || (number_in(a) && number_in(a) == number_in(b));
}

/// Gathers the notices. What a plan does not record, as an older one may not, makes none.
class Differences {
public:
    explicit Differences(const Recorded& recorded) : recorded_(recorded) {}

    /// An empty value stands for an option that is not given. Says whether there is a difference.
    bool compare(const std::string& option, const std::string& now) {
        const std::string* then = find("settings." + option);
        if (then == nullptr || is_same(*then, now)) {
            return false;
        }
        const auto with = [&](const std::string& value) {
            return value.empty()     ? "without " + mention(option)
                   : value == "file" ? "with a file as " + mention(option)
                                     : "with " + mention(option, value);
        };
        add(with(*then), with(now),
            then->empty()     ? "leave out " + mention(option)
            : *then == "file" ? "pass that file"
                              : "pass " + mention(option, *then));
        return true;
    }

    /// Of a table only the number of its nodes or actions is recorded.
    void compare_table(const std::string& option, const std::string& noun,
                       std::optional<std::size_t> now) {
        const std::string* size = find("settings." + option + "." + noun + "s");
        if (size == nullptr && find("settings." + option) == nullptr) {
            return;
        }
        const std::string then = size != nullptr ? *size : "";
        const std::string at_hand = now ? std::to_string(*now) : "";
        const auto with = [&](const std::string& count) {
            return count.empty()
                       ? "without " + mention(option)
                       : "with " + mention(option) +
                             fmt::format(" of {} {}{}", count, noun, count == "1" ? "" : "s");
        };
        if (!is_same(then, at_hand)) {
            add(with(then), with(at_hand),
                then.empty() ? "leave out " + mention(option) : "pass the same " + mention(option));
        }
    }

    /// The fingerprint covers the weights too, so equal ones settle it however those were asked
    /// for.
    void compare_graph(const Graph& graph, const LoadOptions& options) {
        const std::string* fingerprint = find("graph.fingerprint");
        if (fingerprint != nullptr && *fingerprint == graph.info().fingerprint) {
            return;
        }
        const bool other_chances =
            compare("probability", options.probability) ||
            (options.probability == "trivalency" && compare("seed", std::to_string(options.seed)));
        const bool other_strengths = compare("activity", options.activity);
        if (!compare_size(graph) && !other_chances && !other_strengths && fingerprint != nullptr) {
            add("for a graph of this size with other labels, arcs or weights", "on this one",
                "give the same file, and check " + mention("reverse"));
        }
    }

    std::vector<Message> notices;

private:
    [[nodiscard]] const std::string* find(const std::string& path) const {
        const auto found = recorded_.find(path);
        return found != recorded_.end() ? &found->second : nullptr;
    }

    bool compare_size(const Graph& graph) {
        const std::string* nodes = find("graph.nodes");
        const std::string* arcs = find("graph.arcs");
        if (nodes == nullptr || arcs == nullptr) {
            return false;
        }
        const bool same_nodes = is_same(*nodes, std::to_string(graph.node_count()));
        const double growth = number_in(*arcs).value_or(0) / static_cast<double>(graph.arc_count());
        if (same_nodes && growth == 1) {
            return false;
        }
        // Taking the arcs both ways makes up to twice as many.
        const bool undirected = graph.info().undirected;
        const bool may_be_direction =
            same_nodes && (undirected ? growth >= 0.5 && growth < 1 : growth > 1 && growth <= 2);
        add(fmt::format("for a graph of {} nodes and {} arcs", *nodes, *arcs),
            fmt::format("on one of {} and {}", graph.node_count(), graph.arc_count()),
            may_be_direction ? "pass " + mention(undirected ? "directed" : "undirected") +
                                   " if this is the same file"
                             : "give that graph");
        return true;
    }

    void add(const Message& then, const Message& now, const Message& remedy) {
        notices.push_back("the plan was made " + then + ", but is scored " + now + "; to match, " +
                          remedy);
    }

    const Recorded& recorded_;
};

} // namespace

std::vector<Message> differences(const Recorded& recorded, const Arguments& arguments,
                                 const Graph& graph) {
    const Campaign& campaign = arguments.solve.campaign;
    const auto if_any = [](std::size_t count) {
        return count > 0 ? std::optional(count) : std::nullopt;
    };
    Differences found(recorded);
    found.compare_graph(graph, arguments.load);
    found.compare("model", word(arguments.solve.model));
    found.compare("strategy", arguments.has_strategy_file() ? "file" : arguments.strategy);
    found.compare("objective", word(arguments.solve.objective));
    found.compare("rounds", campaign.rounds ? std::to_string(*campaign.rounds) : "");
    found.compare_table("audience", "node",
                        campaign.audience ? std::optional(member_count(*campaign.audience))
                                          : std::nullopt);
    found.compare_table("costs", "action", if_any(campaign.costs.size()));
    found.compare_table("given", "action",
                        campaign.given ? std::optional(funded_count(*campaign.given))
                                       : std::nullopt);
    found.compare_table("active", "node", if_any(campaign.active.size()));
    // These do not change a plan's value, but they bind its rivals in `compare`.
    if (!arguments.plans.empty()) {
        found.compare_table("exclude", "action", if_any(campaign.excluded.size()));
        found.compare_table("include", "action", if_any(funded_count(campaign.included)));
    }
    return std::move(found.notices);
}

} // namespace actimax::app
