#pragma once

#include "core/graph/graph_data.hpp"
#include "core/io/assembly/columns.hpp"

#include <optional>
#include <string>
#include <vector>

namespace actimax {

/// How many of the input's entries were taken both ways.
enum class Mirrored : std::uint8_t { none, some, all };

/// A graph with its repeats merged and its columns, before probabilities and strengths are chosen.
/// Every format is read to this, and the binary format stores it.
struct Network {
    Labels labels;
    Buffer<ArcId> in_offsets;
    ArcArray<NodeId> tails;
    std::vector<Column> columns;

    std::uint64_t self_loops_dropped = 0;
    std::uint64_t repeats_merged = 0;
    Mirrored mirrored = Mirrored::none;
    bool reciprocal = false;    ///< Whether some arc has a reverse.
    bool columns_saved = false; ///< Whether they have been written to a binary graph.
    /// A hash of the labels and arcs, where reading has already found it.
    std::optional<std::uint64_t> shape_digest;
    std::vector<Message> notices;

    [[nodiscard]] NodeId node_count() const { return static_cast<NodeId>(labels.numbers.size()); }
};

} // namespace actimax
