#pragma once

#include "core/support/budget.hpp"

#include <actimax/graph.hpp>

#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

namespace actimax {

/// Sets bits of a word which, if `Shared`, other threads are setting too.
template <bool Shared, typename Word> void set_bits(Word& word, Word bits) {
    if constexpr (Shared) {
        const std::atomic_ref shared(word);
        if ((shared.load(std::memory_order_relaxed) & bits) != bits) {
            shared.fetch_or(bits, std::memory_order_relaxed);
        }
    } else {
        word |= bits;
    }
}

/// A bit for each node. It is read by blocks, in the order of the nodes, whatever the order in
/// which they came. Threads may work on different blocks at once.
class NodeSet {
public:
    using Block = std::uint32_t;
    using Blocks = std::span<const Block>;

    /// A cache line of bits.
    static constexpr NodeId block_size = 512;
    static constexpr std::size_t max_batch = std::size_t{2} * block_size;

    NodeSet(MemoryBudget& budget, NodeId nodes)
        : used_(budget, nodes / block_size + 1), words_(budget, used_.size() * block_words) {}

    /// Adds nodes. It holds its own pointers, which a store of a byte would have reloaded.
    template <bool Shared> class Inserter {
    public:
        explicit Inserter(NodeSet& set) : used_(set.used_.data()), words_(set.words_.data()) {}

        void operator()(NodeId node) const {
            set_bits<Shared>(words_[node / 64], std::uint64_t{1} << node % 64);
            if constexpr (Shared) {
                set_bits<true>(used_[node / block_size], std::uint8_t{1});
            } else {
                used_[node / block_size] = 1;
            }
        }

    private:
        std::uint8_t* used_;
        std::uint64_t* words_;
    };

    /// Finds the blocks that hold a node.
    void list(std::vector<Block>& blocks) const {
        blocks.clear();
        const auto next_used = [&](const std::uint8_t* from) {
            return static_cast<const std::uint8_t*>(std::memchr(from, 1, used_.end() - from));
        };
        for (const auto* at = next_used(used_.begin()); at != nullptr; at = next_used(at + 1)) {
            blocks.push_back(static_cast<Block>(at - used_.begin()));
        }
    }

    /// Calls `visit` with the nodes of some blocks, in batches.
    template <typename Visit> void for_batches(Blocks blocks, Visit visit) const {
        // Few bits of a word are set, and fewer words have any. Branches on either would be
        // mispredicted, so the words are listed first, and their first bits taken unseen.
        constexpr unsigned unseen_bits = 3;
        constexpr std::size_t chunk = 32;
        std::array<NodeId, max_batch> nodes;
        std::array<NodeId, chunk * block_words> used;
        std::size_t size = 0;
        for (std::size_t first = 0; first < blocks.size(); first += chunk) {
            std::size_t count = 0;
            for (const Block block :
                 blocks.subspan(first, std::min(chunk, blocks.size() - first))) {
                for (NodeId word = 0; word < block_words; ++word) {
                    used[count] = block * block_words + word;
                    count += words_[block * block_words + word] != 0 ? 1 : 0;
                }
            }
            for (const NodeId word : std::span(used).first(count)) {
                if (size + 64 >= max_batch) {
                    visit(std::span<const NodeId>(nodes.data(), std::exchange(size, 0)));
                }
                std::uint64_t bits = words_[word];
                do {
                    for (unsigned taken = 0; taken < unseen_bits; ++taken, bits &= bits - 1) {
                        nodes[size] = 64 * word + std::countr_zero(bits | 1ULL << 63U);
                        size += bits != 0 ? 1 : 0;
                    }
                } while (bits != 0);
            }
        }
        visit(std::span<const NodeId>(nodes.data(), size));
    }

    void add(const NodeSet& other, Blocks blocks) {
        for (const Block block : blocks) {
            used_[block] = 1;
            for (NodeId word = block * block_words; word < (block + 1) * block_words; ++word) {
                words_[word] |= other.words_[word];
            }
        }
    }

    void clear(Blocks blocks) {
        for (const Block block : blocks) {
            used_[block] = 0;
            std::fill_n(&words_[std::size_t{block} * block_words], block_words, 0);
        }
    }

private:
    static constexpr NodeId block_words = block_size / 64;

    Array<std::uint8_t> used_;
    Array<std::uint64_t> words_;
};

} // namespace actimax
