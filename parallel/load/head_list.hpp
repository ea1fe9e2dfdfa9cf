#pragma once

#include <actimax/graph.hpp>

#include <algorithm>
#include <numeric>
#include <vector>

namespace actimax {

/// The heads that the generator has picked for one tail, and the room to sort them.
class HeadList {
public:
    /// An id says nothing of a node's weight, so the heads are spread evenly from `first` to
    /// `last`. Dealing them to as many bins as there are heads leaves little for an insertion sort.
    void sort(NodeId first, NodeId last) {
        const std::uint64_t scale = (std::uint64_t{ids.size()} << 32U) / (last - first);
        const auto bin = [=](NodeId id) { return (id - first) * scale >> 32U; };
        starts_.assign(ids.size(), 0);
        for (const NodeId id : ids) {
            ++starts_[bin(id)];
        }
        std::exclusive_scan(starts_.begin(), starts_.end(), starts_.begin(), NodeId{0});
        dealt_.resize(ids.size());
        for (const NodeId id : ids) {
            dealt_[starts_[bin(id)]++] = id;
        }
        for (std::size_t sorted = 0; sorted < ids.size(); ++sorted) {
            std::size_t place = sorted;
            for (; place > 0 && ids[place - 1] > dealt_[sorted]; --place) {
                ids[place] = ids[place - 1];
            }
            ids[place] = dealt_[sorted];
        }
    }

    /// Sorts heads of which the first are `sorted` already.
    void merge_in(std::ptrdiff_t sorted) {
        std::sort(ids.begin() + sorted, ids.end());
        std::inplace_merge(ids.begin(), ids.begin() + sorted, ids.end());
    }

    std::vector<NodeId> ids;

private:
    std::vector<NodeId> dealt_;
    std::vector<NodeId> starts_;
};

} // namespace actimax
