#pragma once

#include <actimax/message.hpp>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace actimax {

/// Nodes are numbered from 0 in the order of their labels.
using NodeId = std::uint32_t;

/// What was read, and how it was understood.
struct GraphInfo {
    std::string source;               ///< The name that messages give the input.
    std::string format;               ///< As `LoadOptions::format` names it.
    std::string compression;          ///< Empty for a plain file.
    bool undirected = false;          ///< Whether each edge was taken both ways.
    std::vector<std::string> columns; ///< The columns beside the two ends, by name or number.
    std::vector<std::string> notices; ///< Warnings and hints that the user should see.
    std::uint64_t self_loops_dropped = 0;
    std::uint64_t repeats_merged = 0;
    std::string fingerprint; ///< A hash of the labels, arcs, probabilities and strengths.
    /// For each notice, the options that it names.
    std::vector<std::vector<OptionMention>> notice_options{};
};

/// An arc as its head sees it.
struct InArc {
    NodeId tail = 0;
    double probability = 0; ///< Under independent cascade.
};

struct GraphData;

/// A directed graph with a probability and an activity strength on each arc.
/// It never changes, copies share their storage, and any number of threads may use it.
class Graph {
public:
    /// For the library's use; callers get a graph from <actimax/load.hpp>.
    explicit Graph(std::shared_ptr<const GraphData> data);

    [[nodiscard]] NodeId node_count() const;
    [[nodiscard]] std::uint64_t arc_count() const;
    [[nodiscard]] double total_activity() const;
    [[nodiscard]] std::string label(NodeId node) const;
    [[nodiscard]] std::optional<NodeId> find(std::string_view label) const;
    [[nodiscard]] const GraphInfo& info() const;
    /// In the order of their tails.
    [[nodiscard]] std::vector<InArc> arcs_into(NodeId node) const;

    /// For the library's use.
    [[nodiscard]] const GraphData& data() const { return *data_; }

private:
    std::shared_ptr<const GraphData> data_;
};

/// How a cascade spreads: independent cascade or linear threshold.
enum class Model : std::uint8_t { ic, lt };

} // namespace actimax
