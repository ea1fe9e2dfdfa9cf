#include "core/rank/realization.hpp"

namespace actimax {

void Realization::draw(Luck luck, const Check& check) {
    std::array<Waiting, max_frontier> frontier;
    Pacer pacer(check);
    for (NodeId first = 0; first < node_count(); first += max_frontier) {
        const auto count = std::min<NodeId>(max_frontier, node_count() - first);
        for (NodeId place = 0; place < count; ++place) {
            frontier[place] = {luck, first + place, place};
        }
        in_arcs_.draw({frontier.data(), count}, picks_);

        // The picks come in any order, so they are sorted by counting.
        std::array<ArcId, max_frontier> cursors{};
        for (const Pick pick : picks_.all()) {
            ++cursors[pick.tag];
        }
        ArcId end = offsets_[first];
        for (NodeId place = 0; place < count; ++place) {
            const ArcId picked = std::exchange(cursors[place], end);
            end += picked;
            offsets_[first + place + 1] = end;
        }
        tails_.ensure(end);
        for (const Pick pick : picks_.all()) {
            tails_[cursors[pick.tag]++] = pick.node;
        }
        pacer.count(count + picks_.size);
    }
}

} // namespace actimax
