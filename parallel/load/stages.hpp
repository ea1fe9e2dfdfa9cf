#pragma once

// The stages of loading, in order: text -> ArcTable -> Network -> Graph.

#include "core/io/assembly/network.hpp"
#include "core/io/formats/rows.hpp"
#include "core/io/text/input.hpp"
#include "parallel/load/loading.hpp"

#include <actimax/convert.hpp>
#include <actimax/load.hpp>

namespace actimax {

/// Parses the rest of `input` in blocks, while the next blocks are read and decompressed.
void read_rows(Input& input, const RowLayout& layout, ArcTable& table, Loading& loading);

/// Numbers the nodes, applies the direction, and sorts and merges the entries.
Network assemble(ArcTable& table, const LoadOptions& options, Loading& loading);

/// `file` is the input itself if that can be read at any offset, and null if not.
Network read_binary(Input& input, std::shared_ptr<const File> file, const Weighting& weighting,
                    bool keep_all_columns, Loading& loading);
void write_binary(Network& network, std::ostream& out, Loading& loading);

/// Gives the arcs their probabilities and strengths. `info` says where the network came from.
Graph weigh(Network network, const Weighting& weighting, const LoadOptions& options, GraphInfo info,
            Loading& loading);

/// The same for the network of a graph that was weighed before, and whose `info` still holds.
Graph weigh_again(Network network, const Weighting& weighting, std::uint64_t seed,
                  const GraphInfo& info, Loading& loading);

/// What `weigh` would tell of the graph, without holding anything for each arc.
GraphSummary summarize(Network network, const Weighting& weighting, const LoadOptions& options,
                       GraphInfo info, Loading& loading);

} // namespace actimax
