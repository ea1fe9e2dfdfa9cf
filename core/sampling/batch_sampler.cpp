#include "core/sampling/batch_sampler.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace actimax {
namespace {

unsigned bits_of_node(NodeId node_count) {
    return static_cast<unsigned>(std::bit_width(node_count - 1));
}

} // namespace

Batch Walk::pack(std::uint32_t* words) const {
    std::uint32_t* offsets = words;
    Entry* entries = words + samples + 1;
    // Copies, which the stores below cannot be taken to change.
    const Walk walk = *this;
    std::fill_n(offsets, samples + 1, 0);
    for (std::size_t index = 0; index < walk.size(); ++index) {
        ++offsets[walk.sample(index)];
    }
    std::partial_sum(offsets, offsets + samples + 1, offsets);
    for (std::size_t index = 0; index < walk.size(); ++index) {
        entries[--offsets[walk.sample(index)]] = make_entry(walk.node(index), walk.parts[index]);
    }
    return {offsets, entries, samples};
}

BatchSampler::BatchSampler(NodeId node_count, const Roots& roots, const LiveArcs& live_arcs,
                           MemoryBudget& budget)
    : roots_(roots), live_arcs_(live_arcs), node_bits_(bits_of_node(node_count)), visited_(budget),
      picks_(budget), links_(budget), parts_(budget), last_links_(budget), queue_(budget) {}

std::uint32_t BatchSampler::largest_batch(NodeId node_count) {
    return (1U << (32 - std::max(1U, bits_of_node(node_count)))) - 1;
}

Walk BatchSampler::draw(Random random, std::uint32_t samples) {
    start(random, samples);
    for (std::size_t expanded = 0; expanded < visited_.keys().size();) {
        const std::size_t last = std::min(visited_.keys().size(), expanded + max_frontier);
        expand(expanded, last, random);
        expanded = last;
    }
    label_parts(samples);
    return {visited_.keys(), parts_.data(), node_bits_, samples};
}

Walk BatchSampler::draw_common(Random random, std::uint32_t samples) {
    Walk walk = draw(random, samples);
    queue_.ensure(walk.size());
    std::size_t kept = 0;
    for (std::size_t index = 0; index < walk.size(); ++index) {
        queue_[kept] = walk.keys[index];
        kept += walk.parts[index] == part_c ? 1 : 0;
    }
    std::fill_n(parts_.data(), kept, part_c);
    walk.keys = {queue_.data(), kept};
    return walk;
}

void BatchSampler::start(Random& random, std::uint32_t samples) {
    const unsigned pair_bit = roots_.per_sample() - 1;
    queue_.ensure(samples << pair_bit);
    const std::span<std::uint32_t> keys(queue_.data(), samples << pair_bit);
    roots_.draw(random, keys);
    for (std::uint32_t index = 0; index < keys.size(); ++index) {
        keys[index] |= index >> pair_bit << node_bits_;
    }
    visited_.clear();
    visited_.insert(keys);
    link_count_ = 0;
}

void BatchSampler::expand(std::size_t first, std::size_t last, Random& random) {
    const Frontier frontier{visited_.keys().subspan(first, last - first), (1U << node_bits_) - 1};
    live_arcs_.draw(frontier, random, picks_);
    const std::span<std::uint32_t> reached(picks_.tails.data(), picks_.size);
    const std::uint32_t* heads = picks_.heads.data();
    for (std::size_t pick = 0; pick < reached.size(); ++pick) {
        reached[pick] |= frontier.keys[heads[pick]] & ~frontier.node_mask;
    }
    visited_.insert(reached);
    if (roots_.per_sample() == 2) {
        links_.ensure(link_count_ + reached.size() + 1);
        Link* links = links_.data() + link_count_;
        for (std::size_t pick = 0; pick < reached.size(); ++pick) {
            links[pick] = {static_cast<std::uint32_t>(first) + heads[pick], reached[pick]};
        }
        link_count_ += reached.size();
    }
}

// The links come in the order of the walk, so one sweep carries each root's bit to nearly all
// that it reaches. It misses only what lies behind an entry that got its second bit late.
void BatchSampler::label_parts(std::uint32_t samples) {
    const std::size_t entries = visited_.keys().size();
    parts_.ensure(entries);
    Part* parts = parts_.data();
    if (roots_.per_sample() == 1) {
        std::fill_n(parts, entries, part_c);
        return;
    }
    std::fill_n(parts, entries, 0);
    for (std::size_t sample = 0; sample < samples; ++sample) {
        parts[2 * sample] = part_a;
        parts[2 * sample + 1] = part_b;
    }
    last_links_.ensure(entries);
    queue_.ensure(entries + 1);
    const Link* links = links_.data();
    std::uint32_t* last_links = last_links_.data();
    std::uint32_t* late = queue_.data();
    std::size_t late_count = 0;
    for (std::size_t index = 0, count = link_count_; index < count; ++index) {
        const auto [from, to] = links[index];
        const Part before = parts[to];
        const Part after = before | parts[from];
        parts[to] = after;
        last_links[from] = static_cast<std::uint32_t>(index);
        late[late_count] = to;
        late_count += std::size_t{after != before} & std::size_t{to < from};
    }
    spread_common(late_count);
}

void BatchSampler::spread_common(std::size_t queued) {
    const Link* links = links_.data();
    Part* parts = parts_.data();
    std::uint32_t* queue = queue_.data();
    const std::size_t link_count = link_count_;
    for (std::size_t next = 0; next < queued; ++next) {
        const std::uint32_t entry = queue[next];
        // An entry without links has a stale number here, which the loop's test rejects.
        for (std::size_t index = last_links_[entry];
             index < link_count && links[index].from == entry; --index) {
            const std::uint32_t to = links[index].to;
            queue[queued] = to;
            queued += parts[to] != part_c ? 1 : 0;
            parts[to] = part_c;
        }
    }
}

} // namespace actimax
