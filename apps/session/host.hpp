#pragma once

#include <actimax/solve.hpp>

#include <atomic>
#include <optional>
#include <string>
#include <vector>

namespace actimax::app {

/// What a command leaves with its host.
struct Results {
    std::string text;
    std::string json;
    std::vector<NodeReach> nodes{};
};

/// Where a message points to another part of the front end. The defaults are the program's.
struct Phrases {
    std::string list_of_datasets = "`actimax download`";
    std::string writer_of_plans = "`actimax solve -o`";
    std::string for_the_whole_plan = "-o FILE writes the whole plan";
    std::string for_the_whole_ranking = "-o FILE writes them all";
    std::string same_request = "the same command";
};

/// A program that runs a command inside itself, as the Python package does. It takes the place of
/// the standard streams and the signals, and holds in memory what the command would load.
class Host {
public:
    virtual ~Host() = default;

    /// The message with its options as the host's users write them.
    [[nodiscard]] virtual std::string spelled(const Message& message) const = 0;

    /// These two come from any of the command's threads.
    virtual void show_progress(const std::string& line) = 0;
    virtual void notice(const std::string& text) = 0;

    Phrases phrases;
    std::atomic<bool> cancelled{false};
    double seconds_spent = 0; ///< Before the command began. They count as loading.
    std::optional<Strategy> strategy;
    std::optional<Plan> plan;
    Results results;
};

} // namespace actimax::app
