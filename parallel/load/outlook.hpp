#pragma once

// Estimates of what a whole load takes, for the message if it is refused on the way.

#include "core/io/assembly/arc_table.hpp"
#include "parallel/load/loading.hpp"

namespace actimax {

/// The most that the graph keeps for an arc under a weighting, its tail included.
double bytes_an_arc(const Weighting& weighting, bool has_repeats);

/// Notes that a graph of this size takes `bytes` to load.
void foresee(Loading& loading, const Weighting& weighting, double nodes, double arcs, double bytes);

/// For text that has its nodes numbered. `sorting` is the room of the largest bucket.
void foresee_numbered(Loading& loading, const Labels& labels, const ArcTable& table, double records,
                      double sorting);

/// How far the reading of a text has come, in bytes of its file.
struct ReadingPlace {
    std::uint64_t position = 0;
    std::uint64_t size = 0; ///< 0 for a pipe.
    bool packed = false;
    bool ended = false;
};

/// For text before that.
void foresee_text(Loading& loading, const ArcTable& table, bool mirrored, ReadingPlace place);

} // namespace actimax
