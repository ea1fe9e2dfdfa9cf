#pragma once

#include "core/graph/labels.hpp"
#include "core/io/assembly/arc_table.hpp"
#include "parallel/load/loading.hpp"

namespace actimax {

/// Reorders ascending `keys` to follow their labels, and returns those.
Labels order_by_label(Buffer<Key>& keys, ArcTable& table, Loading& loading);

} // namespace actimax
